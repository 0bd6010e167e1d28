// Water: Fresnel reflection over absorption by depth, with a planar reflection and normals from sines and noise.
//
// It has no mesh. Whatever lies under it shades the surface too, at the point where its ray crosses that plane. So
// water cannot z-fight with the land, and it is never drawn through a cave.
#include "lib/light.glsl"

uniform sampler2D picture_map;

// The waves' height, and their slope east and south. Each fits a whole number of times into 256 m.
vec3 waves(vec2 at) {
    const float UNIT = 6.2831853 / 256.0;
    const vec2 A = vec2(17.0, 9.0) * UNIT, B = vec2(-13.0, 31.0) * UNIT, C = vec2(59.0, -37.0) * UNIT;
    vec3 phase = vec3(dot(at, A), dot(at, B), dot(at, C)) + u_clock * vec3(0.9, 1.3, 1.9);
    vec3 size = vec3(0.04, 0.023, 0.012) * u_waves, slope = size * cos(phase);
    return vec3(dot(size, sin(phase)), A * slope.x + B * slope.y + C * slope.z);
}

// Where the ray to `world` meets a level plane of water.
vec3 water_hit(vec3 world, float level) {
    return mix(u_eye, world, clamp((u_eye.y - level) / max(u_eye.y - world.y, 1e-4), 0.0, 1.0));
}

#ifdef FRAGMENT
// The slope of the ring that spreads from the last raindrop in each half-metre square.
vec2 rain_rings(vec2 at) {
    vec2 square = floor(at * 2.0);
    float time = u_clock * (5.0 / 3.14159265) + 9.0 * textureLod(noise_map, square * 0.371, 0.0).b, age = fract(time);
    vec2 off = fract(at * 2.0) - textureLod(noise_map, (square + floor(time)) * 0.371, 0.0).ba;
    float ring = (length(off) - 0.28 * age) * 30.0;
    return off * (6.0 * ring * exp2(-ring * ring) * (1.0 - age));
}

float ripple_lod(float dist) {
    return log2(1.0 + dist * 0.05);
}

// A current may `stir` its slope.
vec3 water_normal(vec3 hit, float dist, vec2 stir) {
    vec2 at = wrapped(hit);
    // Drifts that cover whole periods in the time that the clock takes to wrap.
    float drift = u_clock / CLOCK, lod = ripple_lod(dist);
    vec2 ripples = COARSE_NOISE(at + drift * vec2(112.0, 56.0), 14.0, lod + 0.7).ba;
    ripples += COARSE_NOISE(at.yx - drift * vec2(128.0, 64.0), 32.0, lod).ab;
    vec2 slope = waves(at).yz * (0.6 / (1.0 + dist * 0.02)) + ripples * (0.06 * u_waves) + stir;
#ifdef NEAR
    if (u_rain > u_winter) slope += rain_rings(at) * (u_rain * max(1.0 - dist / 30.0, 0.0));
#endif
    return normalize(vec3(-slope.x, 1.0, -slope.y));
}

// Open water at `hit`, over a lit `bed` that is `path` metres further along the ray and `depth` down.
vec3 open_water(vec3 bed, vec3 hit, float path, float depth, vec2 stir) {
    vec3 ray = hit - u_eye;
    float squared = dot(ray, ray) + 1e-8, per_metre = inversesqrt(squared), dist = squared * per_metre;
    ray *= per_metre;
    vec3 n = water_normal(hit, dist, stir), bounced = reflect(ray, n);
    bounced.y = abs(bounced.y);

    vec3 daylight = u_ambient + u_direct * (sun_visibility * u_key.y * 0.6);
    vec3 body = mix(u_color_deep * 0.45, vec3(0.018, 0.108, 0.09), 0.6 * exp(-0.25 * depth)) * daylight;
    // A bed is brighter than a wet shore, which loses its light to a film of water.
    vec3 below = mix(body, bed * vec3(1.4, 1.3, 1.2), exp(-(depth + 0.28 * path) * vec3(0.75, 0.34, 0.3)));

    vec3 sky = clear_sky(bounced).rgb, above = sky;
    float planar = clamp(1.4 - abs(hit.y - u_reflection_level) * (1.4 / REFLECTION_TOLERANCE), 0.0, 1.0);
    // Water that has no planar reflection is darkened low down, where it would show its shores.
    if (hit.y > u_water_level + 0.3) above *= max(vec3(0.16, 0.17, 0.07), min(2.4 * bounced.y - 0.15, 1.0));
    if (planar > 0.0) {
        vec2 wobble = clamp(n.xz * 8.6, -1.0, 1.0) * WOBBLE * (min(depth, 1.0) / (1.0 + dist * 0.01));
        vec2 at = vec2(1.0, 0.0) + vec2(-1.0, 1.0) * gl_FragCoord.xy * u_pixel + wobble;
        above = mix(above, inverse_tone_map(textureLod(picture_map, at, 0.0).rgb), planar);
    }
    float grazing = 1.0 - max(dot(-ray, n), 0.0), grazing2 = grazing * grazing;
    // The sun breaks up on ripples too small to bend the rest, and not where land is reflected.
    vec2 facets = COARSE_NOISE(wrapped(hit) + u_clock / CLOCK * vec2(70.0, -112.0), 3.5, 1.35 * ripple_lod(dist)).ba;
    vec3 miss = bounced + facets.xyy * vec3(0.4, 0.24, -0.4) - u_key;
    float specular = exp2(-600.0 * dot(miss, miss));
    specular *= 9.0 * (1.0 - u_cloud) * clamp(2.5 * above.b / sky.b - 0.75, 0.0, 1.0);
    // Rings catch the sky even where the eye looks straight down.
    float fresnel = min(0.04 + 0.8 * grazing2 * grazing2 + u_rain * 9.0 * max(0.99 - n.y, 0.0), 1.0);
    return mix(below, above, fresnel) + u_direct * (sun_visibility * specular);
}
#endif

// Running water, by a flow map: two samples of noise are carried downstream, half a cycle apart, and cross-faded.
// See <https://catlikecoding.com/unity/tutorials/flow/texture-distortion/>. Ours keeps the flow in the terrain's
// vertices.

// Metres a second at which it begins to break white, and is all white.
const vec2 RAPIDS = vec2(1.1, 3.4);

vec4 flow_map(vec2 at, vec2 flow, float dist) {
    // A whole number of turns fits in the time that the clock takes to wrap.
    float turn = fract(u_clock / CLOCK * 420.0), lod = log2(1.0 + dist * 0.2);
    vec2 travel = flow * (CLOCK / 420.0);
    vec4 first = COARSE_NOISE(at - travel * turn, 3.5, lod);
    vec4 second = COARSE_NOISE(at - travel * fract(turn + 0.5) + 1.3, 3.5, lod);
    return mix(first, second, abs(2.0 * turn - 1.0));
}

// Metres of height from one step of a torrent to the next.
const float TORRENT_STEP = 1.7;

// A torrent breaks white at each step, and clears below it. Lines of equal depth run down the stream, so noise of the
// depth makes streaks. `bent` is a noise that bends the steps.
float white_water(vec4 ripples, float speed, float level, float depth, float bent) {
    float step_share = fract(level / TORRENT_STEP + 0.9 * bent + 0.15 * ripples.g);
    float stepped = step_share * step_share * min(12.0 * (1.0 - step_share), 1.0);
    float streaks = COARSE_NOISE(vec2(depth + bent, 0.1 * level + u_clock / CLOCK * 80.0), 2.0, 1.0).g;
    float broken = smoothstep(RAPIDS.x, RAPIDS.y, speed);
    float froth = 0.35 * ripples.g + 0.2 * ripples.a + 0.5 * streaks + broken * (0.25 + 0.9 * stepped) - 0.2;
    return smoothstep(0.0, 1.0, froth) * min(0.25 * speed * speed, 0.4 + 0.35 * broken);
}
