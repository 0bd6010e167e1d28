// Water: Fresnel reflection over absorption by depth, with a planar reflection and normals from sines and noise.
//
// It has no mesh. Whatever lies under it shades the surface too, at the point where its ray crosses that plane. So
// water cannot z-fight with the land, and it is never drawn through a cave.
#include "lib/light.glsl"

uniform sampler2D picture_map;

// Three waves' heights in metres, and their radians a second.
const vec3 WAVE_HEIGHTS = vec3(0.04, 0.023, 0.012), WAVE_SPEEDS = vec3(0.9, 1.3, 1.9);

// The waves' height, and their slope east and south. Each fits a whole number of times into 256 m.
vec3 waves(vec2 at) {
    const float UNIT = 6.2831853 / 256.0;
    const vec2 A = vec2(17.0, 9.0) * UNIT, B = vec2(-13.0, 31.0) * UNIT, C = vec2(59.0, -37.0) * UNIT;
    vec3 phase = vec3(dot(at, A), dot(at, B), dot(at, C)) + u_clock * WAVE_SPEEDS;
    vec3 size = WAVE_HEIGHTS * u_waves, slope = size * cos(phase);
    return vec3(dot(size, sin(phase)), A * slope.x + B * slope.y + C * slope.z);
}

// Where the ray to `world` meets a level plane of water.
vec3 water_hit(vec3 world, float level) {
    return mix(u_eye, world, clamp((u_eye.y - level) / max(u_eye.y - world.y, 1e-4), 0.0, 1.0));
}

#ifdef FRAGMENT
// The slope of the ring that spreads from the last raindrop in each half-metre square.
vec2 rain_rings(vec2 at) {
    // Drops a second, a ring's last radius as a share of its square, and the sharpness and slope of its crest.
    const float RATE = 5.0 / 3.14159265, RADIUS = 0.28, SHARPNESS = 30.0, STEEPNESS = 6.0;
    vec2 square = floor(at * 2.0);
    float time = u_clock * RATE + 9.0 * textureLod(noise_map, square * SCRAMBLE, 0.0).b, age = fract(time);
    vec2 off = fract(at * 2.0) - textureLod(noise_map, (square + floor(time)) * SCRAMBLE, 0.0).ba;
    float ring = (length(off) - RADIUS * age) * SHARPNESS;
    return off * (STEEPNESS * ring * exp2(-ring * ring) * (1.0 - age));
}

float ripple_lod(float dist) {
    return log2(1.0 + dist * 0.05);
}

// Ripples of three sizes: their periods in metres, and their drifts, which are whole periods as the clock wraps.
const vec3 RIPPLE_PERIODS = vec3(32.0, 14.0, 3.5);
const vec2 LONG_DRIFT = vec2(128.0, 64.0), SHORT_DRIFT = vec2(112.0, 56.0), FACET_DRIFT = vec2(70.0, -112.0);
const float RIPPLE_SLOPE = 0.06;

// A current may `stir` its slope.
vec3 water_normal(vec3 hit, float dist, vec2 stir) {
    vec2 at = wrapped(hit);
    float drift = u_clock / CLOCK, lod = ripple_lod(dist);
    vec2 ripples = COARSE_NOISE(at + drift * SHORT_DRIFT, RIPPLE_PERIODS.y, lod + 0.7).ba;
    ripples += COARSE_NOISE(at.yx - drift * LONG_DRIFT, RIPPLE_PERIODS.x, lod).ab;
    vec2 slope = waves(at).yz * (0.6 / (1.0 + dist * 0.02)) + ripples * (RIPPLE_SLOPE * u_waves) + stir;
#ifdef NEAR
    if (u_rain > u_winter) slope += rain_rings(at) * (u_rain * max(1.0 - dist / 30.0, 0.0));
#endif
    return normalize(vec3(-slope.x, 1.0, -slope.y));
}

// Absorption for each metre, and the albedo of shallow water's own body.
const vec3 ABSORPTION = vec3(0.75, 0.34, 0.3), SHALLOWS = vec3(0.018, 0.108, 0.09);
// A bed is this much brighter than a wet shore, which loses its light to a film of water.
const vec3 BED_GAIN = vec3(1.4, 1.3, 1.2);
// Water that has no planar reflection is darkened to this low down, where it would show its shores.
const vec3 SHORES = vec3(0.16, 0.17, 0.07);
// The sun's glints: how far facets scatter them, their specular exponent, and their radiance as a share of its light.
const vec3 FACET_TILT = vec3(0.4, 0.24, -0.4);
const float GLINT_EXPONENT = 600.0, GLINT = 9.0;
// Reflectance from straight above, and what a grazing angle adds.
const vec2 FRESNEL = vec2(0.04, 0.8);

// Open water at `hit`, over a lit `bed` that is `path` metres further along the ray and `depth` down.
vec3 open_water(vec3 bed, vec3 hit, float path, float depth, vec2 stir) {
    vec3 ray = hit - u_eye;
    float squared = dot(ray, ray) + 1e-8, per_metre = inversesqrt(squared), dist = squared * per_metre;
    ray *= per_metre;
    vec3 n = water_normal(hit, dist, stir), bounced = reflect(ray, n);
    bounced.y = abs(bounced.y);

    vec3 daylight = u_ambient + u_direct * (sun_visibility * u_key.y * 0.6);
    vec3 body = mix(u_color_deep * 0.45, SHALLOWS, 0.6 * exp(-0.25 * depth)) * daylight;
    vec3 below = mix(body, bed * BED_GAIN, exp(-(depth + 0.28 * path) * ABSORPTION));

    vec3 sky = clear_sky(bounced).rgb, above = sky;
    float planar = clamp(1.4 - abs(hit.y - u_reflection_level) * (1.4 / REFLECTION_TOLERANCE), 0.0, 1.0);
    if (hit.y > u_water_level + 0.3) above *= max(SHORES, min(2.4 * bounced.y - 0.15, 1.0));
    if (planar > 0.0) {
        vec2 wobble = clamp(n.xz * 8.6, -1.0, 1.0) * WOBBLE * (min(depth, 1.0) / (1.0 + dist * 0.01));
        vec2 at = vec2(1.0, 0.0) + vec2(-1.0, 1.0) * gl_FragCoord.xy * u_pixel + wobble;
        above = mix(above, inverse_tone_map(textureLod(picture_map, at, 0.0).rgb), planar);
    }
    float grazing = 1.0 - max(dot(-ray, n), 0.0), grazing2 = grazing * grazing;
    // The sun breaks up on ripples too small to bend the rest, and not where land is reflected.
    vec2 drifted = wrapped(hit) + u_clock / CLOCK * FACET_DRIFT;
    vec2 facets = COARSE_NOISE(drifted, RIPPLE_PERIODS.z, 1.35 * ripple_lod(dist)).ba;
    vec3 miss = bounced + facets.xyy * FACET_TILT - u_key;
    float specular = exp2(-GLINT_EXPONENT * dot(miss, miss));
    specular *= GLINT * (1.0 - u_cloud) * clamp(2.5 * above.b / sky.b - 0.75, 0.0, 1.0);
    // Rings catch the sky even where the eye looks straight down.
    float fresnel = min(FRESNEL.x + FRESNEL.y * grazing2 * grazing2 + u_rain * 9.0 * max(0.99 - n.y, 0.0), 1.0);
    return mix(below, above, fresnel) + u_direct * (sun_visibility * specular);
}
#endif

// Running water, by a flow map: two samples of noise are carried downstream, half a cycle apart, and cross-faded.
// See <https://catlikecoding.com/unity/tutorials/flow/texture-distortion/>. Ours keeps the flow in the terrain's
// vertices.

// Metres a second at which it begins to break white, and is all white.
const vec2 RAPIDS = vec2(1.1, 3.4);

vec4 flow_map(vec2 at, vec2 flow, float dist) {
    // The turns in the time that the clock takes to wrap, and the noise's period in metres.
    const float TURNS = 420.0, PERIOD = 3.5;
    float turn = fract(u_clock / CLOCK * TURNS), lod = log2(1.0 + dist * 0.2);
    vec2 travel = flow * (CLOCK / TURNS);
    vec4 first = COARSE_NOISE(at - travel * turn, PERIOD, lod);
    vec4 second = COARSE_NOISE(at - travel * fract(turn + 0.5) + 1.3, PERIOD, lod);
    return mix(first, second, abs(2.0 * turn - 1.0));
}

// Metres of height from one step of a torrent to the next.
const float TORRENT_STEP = 1.7;

// A torrent breaks white at each step, and clears below it. Lines of equal depth run down the stream, so noise of the
// depth makes streaks. `bent` is a noise that bends the steps.
float white_water(vec4 ripples, float speed, float level, float depth, float bent) {
    // What two ripples and the streaks add to the froth, and the streaks' periods in the time that the clock wraps in.
    const vec3 FROTH = vec3(0.35, 0.2, 0.5);
    const float STREAK_DRIFT = 80.0;
    float step_share = fract(level / TORRENT_STEP + 0.9 * bent + 0.15 * ripples.g);
    float stepped = step_share * step_share * min(12.0 * (1.0 - step_share), 1.0);
    float streaks = COARSE_NOISE(vec2(depth + bent, 0.1 * level + u_clock / CLOCK * STREAK_DRIFT), 2.0, 1.0).g;
    float broken = ramp(RAPIDS, speed);
    float froth = dot(FROTH, vec3(ripples.ga, streaks)) + broken * (0.25 + 0.9 * stepped) - 0.2;
    return smoothstep(0.0, 1.0, froth) * min(0.25 * speed * speed, 0.4 + 0.35 * broken);
}
