// A blob shadow on the ground at the foot of each near trunk.
#include "lib/mesh.glsl"

VARYING vec2 v_at;
VARYING vec4 v_color;

#ifdef VERTEX
#include "lib/terrain_light.glsl"

void main() {
    v_at = position.xy;
    vec3 world = impostor_foot + vec3(position.x, 0.0, position.y) * mix(0.42, 0.15, u_is_branching) * impostor_scale;
    world.y = ground_height(world.xz) + 0.05;
    float near = 1.0 - smoothstep(0.2, 0.4, distance(impostor_foot, u_eye) / u_shadow_distance);
    v_color = vec4(0.0, 0.0, 0.0, 0.36 * near * impostor_grounded * (1.0 - 0.5 * u_mist_on_sky));
    project(v_color.a > 0.0 ? world : impostor_foot);
}
#else
void main() {
    float soft = max(1.0 - length(v_at), 0.0);
    frag_color = v_color * soft * min(2.0 * soft, 1.0);
}
#endif
