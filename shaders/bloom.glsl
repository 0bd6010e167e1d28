// The passes of src/draw/bloom.rs. BRIGHT is the bright pass, which also puts the open sky round the sun in alpha.
// ACROSS and the default are a separable Gaussian blur of the colour, and a radial blur of the alpha for god rays.
// FINISH lays both over the frame.
#include "lib/mesh.glsl"

COORDINATE vec2 v_at;
// The sun's position on the screen, and how squarely the eye faces it.
COORDINATE vec3 v_sun;

#ifdef VERTEX
void main() {
    float ahead = dot(u_sun, u_forward);
    vec2 sun = vec2(dot(u_sun, u_right) / dot(u_right, u_right), dot(u_sun, u_up) / dot(u_up, u_up)) / max(ahead, 0.1);
    v_sun = vec3(sun * 0.5 + 0.5, smoothstep(0.35, 0.7, ahead));
    v_at = position.xy * 0.5 + 0.5;
    gl_Position = vec4(position.xy, 0.0, 1.0);
}
#elif defined(BRIGHT)
void main() {
    vec4 sum = vec4(0.0);
    for (int n = 0; n < 4; n++) {
        vec4 color = textureLod(material_map, v_at + (vec2(n % 2, n / 2) * 2.0 - 1.0) * u_pixel, 0.0);
        // The threshold is lower in the dark.
        float peak = max(max(color.r, color.g), color.b) + 0.08 * u_lamps;
        sum += vec4(color.rgb * color.rgb * smoothstep(0.84, 1.0, peak) * (0.2 + 0.8 * color.a), 1.0 - color.a) * 0.25;
    }
    vec3 ray = normalize(u_forward + (v_at.x * 2.0 - 1.0) * u_right + (v_at.y * 2.0 - 1.0) * u_up);
    float off = distance(ray, u_sun);
    // Uneven air breaks even an open sun into rays.
    float rays = smoothstep(-0.35, 0.55, COARSE_NOISE(normalize(ray - u_sun * dot(ray, u_sun) + 1e-5).yz, 2.0, 2.0).r);
    frag_color = vec4(sum.rgb, sum.a * exp(-5.0 * off * off) * mix(0.6, 0.2 + 0.8 * rays, smoothstep(0.03, 0.15, off)));
}
#elif defined(FINISH)
uniform sampler2D picture_map;

void main() {
    vec4 frame = textureLod(picture_map, v_at, 0.0), glow = textureLod(material_map, v_at, 0.0);
    vec3 light = glow.rgb * (0.16 + 0.5 * u_lamps) + u_god_rays * glow.a * glow.a * (0.1 + 0.9 * frame.a);
    vec3 base = frame.rgb * frame.rgb;
    frag_color = vec4(sqrt(base + min(light, 1.0) * (1.0 - base)), 1.0);
}
#else
void main() {
#ifdef ACROSS
    const vec2 DIRECTION = vec2(1.0, 0.0);
    const float RAY_LENGTH = 0.92;
#else
    // The second blur fills the gaps between the samples of the first.
    const vec2 DIRECTION = vec2(0.0, 1.0);
    const float RAY_LENGTH = 0.08;
#endif
    vec2 stride = DIRECTION * u_pixel * 8.0, sunward = (v_sun.xy - v_at) * RAY_LENGTH / 13.0;
    frag_color = vec4(0.0);
    for (int n = -6; n <= 6; n++) {
        float weight = exp(-0.09 * float(n * n)) * 0.17;
        frag_color.rgb += textureLod(material_map, v_at + stride * float(n), 0.0).rgb * weight;
        frag_color.a += textureLod(material_map, v_at + sunward * float(n + 6), 0.0).a / 13.0;
    }
#ifdef ACROSS
    // A square root keeps faint rays from banding in 8 bits.
    frag_color.a = sqrt(frag_color.a * v_sun.z);
#endif
}
#endif
