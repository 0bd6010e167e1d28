// A shaft of sun between crowns: a soft billboard along the light, which shows where the shadow map lets the sun by.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

VARYING vec2 v_at;
VARYING vec3 v_color, v_shadow;
VARYING float v_opacity;

#ifdef VERTEX
#include "lib/terrain_light.glsl"

void main() {
    v_at = position.xy;
    vec3 foot = sprite_middle - sprite_streak, ray = normalize(sprite_middle - u_eye);
    sample_terrain_light(foot, 3.0);
    // It shows more when the eye looks up along it.
    v_opacity = sprite_alpha * sun_visibility * (0.2 + 1.2 * towards_sun(ray));
    v_color = tone_map(0.3 * u_direct);
    vec3 world = sprite_middle + normalize(cross(ray, u_key)) * position.x * sprite_radius + sprite_streak * position.y;
    v_shadow = in_cascade(in_shadow_map(world), false);
    project(v_opacity > 0.004 ? world : foot);
}
#else
void main() {
    vec2 soft = 1.0 - v_at * v_at;
    frag_color = vec4(v_color, 1.0) * (v_opacity * soft.x * soft.y * soft.y * shadow_pcf(v_shadow));
}
#endif
