// The spray of a fall, as billboards with premultiplied alpha. It has a rainbow where the sun is behind the eye.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

// The place within it from -1 to 1, and in the noise.
VARYING vec4 v_at;
VARYING vec4 v_color;
VARYING vec3 v_ray;
VARYING float v_bow;

#ifdef VERTEX
#include "lib/terrain_light.glsl"

void main() {
    float dist = distance(sprite_middle, u_eye);
    vec3 ray = (sprite_middle - u_eye) / dist, across = normalize(cross(ray, u_up));
    vec3 world = sprite_middle + (across * position.x + cross(across, ray) * position.y) * sprite_radius;
    sample_terrain_light(sprite_middle, 3.0);
    sun_visibility *= shadow_factor(sprite_middle + Y * sprite_radius);
    vec3 light = 1.2 * ambient(Y) + u_direct * sun_visibility * (0.35 + 0.3 * towards_sun(ray));
    v_color = vec4(tone_map(light), 1.0) * sprite_alpha * haze(sprite_middle).a;
    v_at = vec4(position.xy, position.xy + 9.0 * sprite_shape);
    v_ray = world - u_eye;
    v_bow = sun_visibility * (1.0 - u_cloud) * min(4.5 * v_color.a, 0.38);
    // It is drawn nearer than it is, or the rock would cut it with a hard edge.
    project(mix(world, u_eye, min(0.8 * sprite_radius / dist, 0.5)));
}
#else
void main() {
    float soft = max(1.0 - length(v_at.xy), 0.0), wisps = COARSE_NOISE(v_at.zw, 9.0, 1.0).r;
    frag_color = v_color * smoothstep(0.0, 1.0, soft * (1.2 + wisps));
    // It also dims what is behind it, or it would not show against white water.
    vec3 bow = rainbow(normalize(v_ray)) * (v_bow * soft);
    frag_color += vec4(bow, 0.6 * max(bow.r, max(bow.g, bow.b)));
}
#endif
