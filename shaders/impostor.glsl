// Tree impostors: a billboard that faces the eye, or faces the sun to cast a SHADOW. A FAR one is lit per vertex.
// src/shapes/impostors.rs bakes the atlas and the billboards' outlines.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

const vec2 NORMALS = vec2(0.5, 0.0);
// The range of alpha over which a shadow's edge is soft.
const float PENUMBRA = 0.7;

// Its place in the atlas, and within its cell, from -1 to 1.
COORDINATE vec4 v_uv;
#ifdef SHADOW
#include "lib/flecks.glsl"
// The threshold of the alpha test, which rises as the tree's own mesh takes over.
COORDINATE float v_cutoff;
#else
VARYING vec3 v_tint, v_toward;
// The visibility of the sun and of the sky, and whether snow can lie on it.
VARYING vec3 v_light;
VARYING vec4 v_fog;
#endif

#ifndef SHADOW
// The light on a texel whose packed normal is `facing`, with its leaves' tint or their snow.
vec3 lit(vec4 facing) {
    vec3 right = normalize(vec3(v_toward.z, 0.0, -v_toward.x) + 1e-5);
    vec3 n = mat3(right, cross(v_toward, right), v_toward) * (facing.xyz * 2.0 - 1.0);
    sun_visibility = v_light.x;
    sky_visibility = v_light.y;
    canopy_cover = 0.0;
    vec3 tint = mix(v_tint, u_snow_on_conifers, v_light.z * snow_on_boughs(n.y, 0.5));
    // A crown shades its own far side.
    float sun = mix(LEAF_SCATTER, 0.85, clamp(0.55 + dot(n, u_key), 0.0, 1.0) * facing.w);
    vec3 light = leaf_shade(n, -v_toward) + leaf_sun(n, -v_toward) * sun;
    return wetted(mix(vec3(1.0), tint, facing.w)) * light;
}
#endif

#ifdef VERTEX
#include "lib/terrain_light.glsl"
#include "lib/wind.glsl"

void main() {
    vec3 foot = impostor_foot;
    float within = 1.0 - distance(foot.xz, u_eye.xz) / u_tree_draw_distance;
    float scale = impostor_scale * clamp(within / (1.0 - SHRINKING), 0.0, 1.0);
#ifdef SHADOW
    vec3 toward = u_key;
#else
    if (impostor_grounded > 0.0) foot.y = ground_height(foot.xz) - 0.15;
    vec3 toward = normalize(u_eye - foot - vec3(0.0, MIDDLE * scale, 0.0));
#endif
    vec3 right = normalize(vec3(toward.z, 0.0, -toward.x) + 1e-5), up = cross(toward, right);
    float view = clamp(floor(asin(toward.y) / VIEW_STEP + 0.3 + 0.4 * fract(impostor_rotation * 7.0)), 0.0, 3.0);
    float cell = VIEWS * impostor_model + view;
    ivec2 outline = ivec2(cell * CORNERS + vertex_layer, textureSize(material_map, 0).y - int(OUTLINES));
    vec2 place = texelFetch(material_map, outline, 0).xy * MAX_BYTE / 64.0 - 2.0;
    // The impostor's foot is put on the tree's foot, whatever the angle between the eye and the baked view.
    // In a LOD transition it shrinks into the mesh: a lobed tree to its heart, and a branching one to its trunk.
    vec2 shrunk = mix(vec2(0.62), vec2(0.05, 1.0), u_is_branching);
#ifdef SHADOW
    shrunk = vec2(1.0);
#endif
    vec2 corner = place * vec2(impostor_half_width, HALF_HEIGHT) * mix(shrunk, vec2(1.0), impostor_grown);
    float rise = corner.y + MIDDLE * cos(view * VIEW_STEP);
    vec3 local = right * corner.x + (up + tree_lean(impostor_rotation)) * rise + toward * (MIDDLE * toward.y);
    vec3 world = foot + (local + canopy_sway(vec3(0.0, rise, 0.0), foot)) * scale;
    vec2 middle = vec2(mod(cell, COLUMNS), floor(cell / COLUMNS)) + 0.5;
    v_uv = vec4((middle + 0.5 * place) * u_impostor_cell, place);
#ifdef SHADOW
    place_gaps(world);
    // Sprays are thin, and need less cover to cast a shadow. Bare twigs need more.
    v_cutoff = 0.5 - 0.625 * PENUMBRA - u_is_branching * (0.14 - 0.25 * u_winter);
    v_cutoff += u_is_near_cascade * (1.0 - impostor_grown);
    if (impostor_grown < u_is_near_cascade * 0.01) world = foot;
#else
    v_tint = impostor_tint;
    sample_terrain_light(world, max(rise * scale, 0.0) + 1e3 * (1.0 - impostor_grounded));
    // The lower part of a tree is in the shade of its neighbours.
    v_light = vec3(vec2(sun_visibility, sky_visibility) * min(0.3 + 0.4 * rise, 1.05), impostor_model < u_evergreens);
    v_toward = toward;
    v_fog = haze(world);
#endif
#ifdef FAR
    // The mipmap that averages normals, and the square roots of two albedos. The tone map nearly undoes the atlas's
    // square root, so a straight line through those can stand in for it.
    const float LOD = 5.0, DARK = 0.15, PALE = 0.45;
    // The mean normal of this corner's part of the crown.
    vec2 part = (middle + vec2(0.0, 0.075) + normalize(place) * 0.2) * u_impostor_cell;
    v_tint = lit(textureLod(material_map, part + NORMALS, LOD) / max(textureLod(material_map, part, LOD).a, 0.01));
    vec3 dark = fog_and_tone_map(DARK * DARK * v_tint, v_fog).rgb;
    v_tint = (fog_and_tone_map(PALE * PALE * v_tint, v_fog).rgb - dark) / (PALE - DARK);
    v_fog.rgb = dark - DARK * v_tint;
#endif
    // A tree on the slope below a high lake has no reflection in it.
    if (u_is_reflection > 0.0 && foot.y < u_reflection_level - REFLECTION_TOLERANCE) world = foot;
    project(world);
}
#elif defined(SHADOW)
void main() {
    vec4 texel = textureLod(material_map, v_uv.xy, u_is_branching);
    // Above 0 on bark, which has no gaps.
    float bark = 1.1 * texel.r - texel.g;
    float margin = min(texel.a - v_cutoff - PENUMBRA * penumbra(), max(-gap(), bark));
    if (margin < 0.0) discard;
    frag_color = vec4(1.0);
}
#else
void main() {
    vec4 texel = texture(material_map, v_uv.xy);
    vec3 albedo = texel.rgb / max(texel.a, 0.01);
#ifdef FAR
    vec3 color = v_fog.rgb + v_tint * albedo;
#else
    vec3 light = lit(texture(material_map, v_uv.xy + NORMALS) / max(texel.a, 0.01));
    vec3 color = fog_and_tone_map(albedo * albedo * light, v_fog).rgb;
#endif
    // It stops short of the cell's edge, where small mipmaps blend in the next cell.
    if (texel.a < u_alpha_cutoff || max(abs(v_uv.z), abs(v_uv.w)) > 0.94) discard;
    frag_color = vec4(color, texel.a * 2.0 - 0.2);
}
#endif
