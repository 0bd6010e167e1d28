// The passes of src/draw/post.rs. The METER measures the frame. BRIGHT is the bright pass, which also puts the open sky
// round the sun in alpha. ACROSS and the default are a separable Gaussian blur of the colour, and a radial blur of the
// alpha for god rays. GRADE exposes the frame, with any BLOOM, and gives it its toe and shoulder.
#include "lib/mesh.glsl"
#include "lib/optics.glsl"

uniform sampler2D picture_map, cloud_map;
#define meter_map cloud_map

// The meter holds the stops of its reading in two bytes, over this range.
const vec2 METERED = vec2(-12.0, 4.0);
// The bloom's target holds exposed light up to this.
const float MOST_BLOOM = 4.0;

// The share of the bright light that blooms, and of the sun's that god rays add.
const float BLOOM_SHARE = 0.07, GOD_RAYS = 0.025;
// The toe takes this share from the darkest tones, and half as much from those at this share of the middle one.
const float TOE = 0.83, TOE_WIDTH = 0.5;
// What dim light looks like to the night's eye, and the share of its own colour that it loses.
const vec3 SCOTOPIC = vec3(0.5, 1.04, 2.1);
const float SCOTOPIC_SHARE = 0.5;

COORDINATE vec2 v_at;
// The sun's position on the screen, and how squarely the eye faces it.
COORDINATE vec3 v_sun;
// The exposure; the exposed light at which the toe takes half; and the exposure over the pre-exposure.
COORDINATE vec3 v_exposure;
COORDINATE float v_rays, v_scotopic;

float reading(sampler2D meter) {
    return mix(METERED.x, METERED.y, dot(texelFetch(meter, ivec2(0), 0).rg, vec2(1.0, 1.0 / MAX_BYTE)));
}

#ifdef VERTEX
void main() {
    float ahead = dot(u_sun, u_forward);
    vec2 sun = vec2(dot(u_sun, u_right) / dot(u_right, u_right), dot(u_sun, u_up) / dot(u_up, u_up)) / max(ahead, 0.1);
    v_sun = vec3(sun * 0.5 + 0.5, smoothstep(0.35, 0.7, ahead));
    v_at = position.xy * 0.5 + 0.5;
    float stops = reading(meter_map), mood = NIGHT_STOPS * u_night + RAIN_STOPS * u_rain + SNOW_STOPS * u_snow_around;
    float exposure = NORMAL_EXPOSURE * exp2(ADAPTED_SHARE * (log2(NORMAL_LIGHT) - stops) + mood * (1.0 - u_in_cave));
    float palest = mix(PALEST_MIDDLE, PALEST_SNOW, u_snow_around);
    exposure = min(min(exposure, palest / exp2(stops)), mix(MOST_EXPOSURE, CAVE_EXPOSURE, u_in_cave));
    v_exposure = exposure * vec3(u_brightness, TOE_WIDTH * exp2(stops), u_brightness / u_pre_exposure);
    v_rays = GOD_RAYS * (1.0 + 4.0 * u_in_wood) * (1.0 - u_night) * u_brightness;
    v_scotopic = SCOTOPIC_SHARE * u_night * (1.0 - u_in_cave);
    gl_Position = vec4(position.xy, 0.0, 1.0);
}
#elif defined(METER)
// The mean of the square root of luminance, which minds a bright sky more than a logarithm would, and a fleck less than
// a plain mean would. The taps follow the R2 low-discrepancy sequence, and favour the ground.
void main() {
    const float TAPS = 300.0;
    float sum = 0.0;
    for (float n = 0.0; n < TAPS; n++) {
        vec2 at = fract(n * R2);
        at.y *= 0.7 + 0.3 * at.y;
        sum += sqrt(luminance(inverse_tone_map(textureLod(picture_map, at, 0.0).rgb)));
    }
    float stops = mix(reading(material_map), 2.0 * log2(sum / TAPS + 1e-3), u_adaptation);
    float code = MAX_BYTE * clamp((stops - METERED.x) / (METERED.y - METERED.x), 0.0, 1.0);
    frag_color = vec4(floor(code) / MAX_BYTE, fract(code), 0.0, 1.0);
}
#elif defined(BRIGHT)
// The noise between which a ray shows, and the radians from the sun over which rays form.
const vec2 STREAKS = vec2(-0.35, 0.55), RAYS_FORM = vec2(0.03, 0.15);
// Exposed light begins to bloom at the first, and does so in full at the second.
const vec2 THRESHOLD = vec2(0.7, 2.5);

void main() {
    vec4 sum = vec4(0.0);
    for (int n = 0; n < 4; n++) {
        sum += 0.25 * textureLod(picture_map, v_at + (vec2(n % 2, n / 2) * 2.0 - 1.0) * u_pixel, 0.0);
    }
    sum = vec4(min(inverse_tone_map(sum.rgb) * v_exposure.x, MOST_BLOOM), 1.0 - sum.a);
    sum.rgb *= ramp(THRESHOLD, max(sum.r, sum.g)) / MOST_BLOOM;
    vec3 ray = normalize(u_forward + (v_at.x * 2.0 - 1.0) * u_right + (v_at.y * 2.0 - 1.0) * u_up);
    float off = distance(ray, u_sun);
    // Uneven air breaks even an open sun into rays.
    float rays = ramp(STREAKS, COARSE_NOISE(normalize(ray - u_sun * dot(ray, u_sun) + 1e-5).yz, 2.0, 2.0).r);
    frag_color = vec4(sum.rgb, sum.a * exp(-5.0 * off * off) * mix(0.6, 0.2 + 0.8 * rays, ramp(RAYS_FORM, off)));
}
#elif defined(GRADE)
void main() {
    // The light is `light` over `room`, which is inverse_tone_map() with its division put off.
    vec4 stored = textureLod(picture_map, v_at, 0.0);
    vec3 light = stored.rgb * stored.rgb, room = 1.0 + 1.0 / WHITE_POINT - light;
    light *= v_exposure.z;
#ifdef BLOOM
    vec4 glow = textureLod(material_map, v_at, 0.0);
    light += room * (glow.rgb * (MOST_BLOOM * BLOOM_SHARE) + u_direct * (v_rays * glow.a * glow.a * stored.a));
#endif
    float grey = luminance(light), dimness = v_exposure.y / (v_exposure.y + grey);
    // What a flame lights is red and bright, and keeps its colour.
    float moonlit = 1.3 * light.b / (light.r + 1e-6);
    light = mix(light, grey * SCOTOPIC, v_scotopic * min(moonlit * moonlit + 1.4 * dimness, 1.0));
    light *= 1.0 - TOE * dimness;
    frag_color = vec4(sqrt(light * inversesqrt(light * light + room * room)) + dither() / MAX_BYTE, 1.0);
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
    // The taps on each side and in all, and the Gaussian's falloff and the peak that makes it sum to 1.
    const int RADIUS = 6;
    const float TAPS = 13.0, FALLOFF = 0.09, PEAK = 0.17;
    vec2 stride = DIRECTION * u_pixel * 8.0, sunward = (v_sun.xy - v_at) * RAY_LENGTH / TAPS;
    frag_color = vec4(0.0);
    for (int n = -RADIUS; n <= RADIUS; n++) {
        float weight = exp(-FALLOFF * float(n * n)) * PEAK;
        frag_color.rgb += textureLod(material_map, v_at + stride * float(n), 0.0).rgb * weight;
        frag_color.a += textureLod(material_map, v_at + sunward * float(n + RADIUS), 0.0).a / TAPS;
    }
#ifdef ACROSS
    // A square root keeps faint rays from banding in 8 bits.
    frag_color.a = sqrt(frag_color.a * v_sun.z);
#endif
}
#endif
