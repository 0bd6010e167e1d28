// A blob shadow: the ambient occlusion of the ground by a near trunk, stone or plant, whose radius is its half width.
#include "lib/mesh.glsl"

VARYING vec2 v_at;
VARYING vec4 v_color;

#ifdef VERTEX
#include "lib/terrain_light.glsl"

void main() {
    v_at = position.xy;
    vec3 world = impostor_foot + vec3(position.x, 0.0, position.y) * impostor_half_width;
    world.y = ground_height(world.xz) + 0.05;
    float near = 1.0 - smoothstep(0.2, 0.4, distance(impostor_foot, u_eye) / u_shadow_distance);
    // Mist and snow light it from every side.
    float bounced = 0.9 - 0.4 * max(u_mist_on_sky, u_snow_around);
    v_color = vec4(0.0, 0.0, 0.0, FOOT_OCCLUSION * near * impostor_grounded * bounced);
    project(v_color.a > 0.0 ? world : impostor_foot);
}
#else
void main() {
    float soft = max(1.0 - length(v_at), 0.0);
    frag_color = v_color * soft * min(2.0 * soft, 1.0);
}
#endif
