// A tree as one quad that faces the eye, or faces the sun to cast a SHADOW.
// src/shapes/impostors.rs makes the pictures.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

COORDINATE vec2 v_uv;
#ifdef SHADOW
VARYING vec2 v_floor;
#else
VARYING vec3 v_tint, v_toward;
VARYING float v_sun;
VARYING vec4 v_fog;
#endif

#ifdef VERTEX
#include "lib/terrain.glsl"
#include "lib/wind.glsl"

void main() {
    vec3 foot = tree_foot;
#ifdef SHADOW
    vec3 toward = u_key;
    float size = 1.0;
#else
    if (tree_grounded > 0.0) foot.y = ground_height(foot.xz) - 0.15;
    vec3 toward = normalize(u_eye - foot - vec3(0.0, MIDDLE * tree_scale, 0.0));
#ifdef MIRROR
    float size = 1.0;
#else
    float size = tree_grown > 0.0 ? 0.62 + 0.38 * tree_grown : 0.0;
#endif
#endif
    vec3 right = normalize(vec3(toward.z, 0.0, -toward.x) + 1e-5), up = cross(toward, right);
    float view = clamp(floor(asin(toward.y) / VIEW_STEP + 0.3 + 0.4 * fract(tree_turn * 7.0)), 0.0, 3.0);
    // The picture's foot is put on the tree's foot, whatever the angle between the view and the picture.
    // The quad stops short of the cell's edge, where small mipmaps blend in the next picture.
    vec2 corner = position.xy * 0.94 * HALF * size;
    float rise = corner.y + MIDDLE * cos(view * VIEW_STEP);
    vec3 local = right * corner.x + up * rise + toward * (MIDDLE * toward.y);
    vec3 world = foot + (local + canopy_sway(vec3(0.0, rise, 0.0), foot)) * tree_scale;
    v_uv = (vec2(view, tree_species) + position.xy * 0.47 + 0.5) / vec2(8.0, 4.0);
#ifdef SHADOW
    v_floor = wrapped(world - toward * (world.y - foot.y) / toward.y);
#else
    v_tint = tree_tint;
    v_sun = 0.85 * cloud_shade(foot);
    v_toward = toward;
    v_fog = haze(world);
#endif
    project(world);
}
#else
void main() {
#ifdef SHADOW
    vec4 picture = texelFetch(skin, ivec2(v_uv * vec2(textureSize(skin, 0))), 0);
    // Gaps that line up along the sun's rays through every crown, so pools of light reach the floor.
    bool gap = texelFetch(noise_map, ivec2(fract(v_floor / 7.0) * 64.0) & 63, 2).g > 0.6;
    if (picture.a < 0.5 || (gap && picture.g > picture.r * 1.1)) discard;
    pixel = vec4(1.0);
#else
    vec4 picture = texture(skin, v_uv), facing = texture(skin, v_uv + vec2(0.5, 0.0));
    if (picture.a < u_cutoff) discard;
    facing /= picture.a;
    vec3 right = normalize(vec3(v_toward.z, 0.0, -v_toward.x) + 1e-5), albedo = picture.rgb / picture.a;
    vec3 n = mat3(right, cross(v_toward, right), v_toward) * (facing.xyz * 2.0 - 1.0);
    albedo = wetted(albedo * albedo * mix(vec3(1.0), v_tint, facing.w));
    vec3 light = albedo * leaf_lighting(n, -v_toward, v_sun * (0.3 + 0.7 * facing.w));
    pixel = vec4(shown(light, v_fog).rgb, picture.a * 2.0 - 0.2);
#endif
}
#endif
