// Tree crowns. They are lit at their vertices, which is soft and leaves the pixels cheap.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

COORDINATE vec3 v_uv;
VARYING vec3 v_light;
VARYING vec3 v_haze;

#ifdef VERTEX
#include "lib/wind.glsl"

void main() {
    // A model that is giving way to another level of detail draws in, until it is hidden inside that one.
    vec3 local = mix(vec3(0.0, 1.4, 0.0), position, 0.62 + 0.38 * tint.w), n = turned(normal);
    vec3 world = placed(local) + canopy_sway(position, place.xyz) * place.w;
    float sun = mix(0.25, 1.0, sunlit(world + u_key.xyz * 0.3 * place.w, 0.8)) * cloud_shade(place.xyz);
    vec4 fog = haze(world);
    v_uv = uv;
    v_light = wetted(color.rgb * tint.rgb) * (leaf_lighting(n, normalize(world - u_eye.xyz), sun) + lamplight(world, n)) * fog.a * 2.0;
    v_haze = fog.rgb;
    project(world);
}
#else
void main() {
    vec4 leaves = texture(skin, v_uv.xy);
    // The layer is 1 on a card and 0 on a lobe, and falls below 0 towards a hem, where the lobe frays.
    float card = clamp(v_uv.z, 0.0, 1.0), cover = mix(min(6.0 * (leaves.r + 0.9 * v_uv.z) + 0.3, 1.0), leaves.a, card);
    if (cover < u_screen.z) discard;
    pixel = vec4(tone(v_light * mix(leaves.r, leaves.g, card) + v_haze), cover * 2.0 - 0.2);
}
#endif
