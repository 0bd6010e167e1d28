// Ray-marches the layer of cumulus, with Beer-Lambert absorption, into the low-resolution map that lib/clouds.glsl
// reads. The march knows nothing of the land. It records how far off the cloud is, so that each surface can tell
// whether it stands in front.

// The layer's optical depth if it were solid, the transmittance at which a march ends, and a period over its depth.
const float OPTICAL_DEPTH = 34.0, OPAQUE = 0.01, ASPECT = 15.0;
// Billows to a period and up through the layer, how deep they cut, and their mean. A LOD bias blurs them.
const vec2 BILLOWS = vec2(11.0, 7.0);
const float BILLOW_DEPTH = 0.3, MEAN_BILLOW = 0.19, BLUR = 2.6;
// Sunlight is sampled this share of the layer's depth towards the sun. It and skylight fade at these rates in cloud.
const float SUN_STEP = 0.2, SUN_EXTINCTION = 7.0, SKY_EXTINCTION = 2.4;
// In metres: the farthest cloud, and the most of a level ray that is marched.
const float FARTHEST_CLOUD = 36000.0, LONGEST_MARCH = 14000.0;

// 3D noise from the 2D map: each level slice is another part of it, and two slices are blended.
float sliced_noise(vec2 at, float slice, float lod) {
    const vec2 SHIFT = vec2(0.37, 0.61);
    at += floor(slice) * SHIFT;
    float below = textureLod(noise_map, at, lod).g, above = textureLod(noise_map, at + SHIFT, lod).g;
    return mix(below, above, fract(slice)) * 2.0 - 1.0;
}

// Above 0 in cloud. `at` is in periods and `up` is the share of the way through the layer.
float cloud_body(vec2 at, float up, float lod) {
    // The radians by which the puffs' noises turn up through the layer, and the puffs' weight at its base.
    const float TWIST = 7.0, PUFFS = 0.12;
    // What a cloud loses with height and with its square, and how much and how sharply it is cut at its base.
    const float TAPER = 0.14, DOME = 0.42, BASE = 0.2, FLATNESS = 22.0;
    float heap = COARSE_NOISE(at, 1.0, lod + 1.5).r;
    // Two noises take turns on the way up, which stands in for a 3D one.
    vec2 both = COARSE_NOISE(at.yx + up * 0.013, 4.0 / ASPECT, lod + BLUR).rg;
    float puffs = dot(both, vec2(cos(TWIST * up), sin(TWIST * up)));
    // The base is flat. Even a full sky has a top that billows.
    float taper = (TAPER + DOME * up) * up + BASE * exp(-FLATNESS * up);
    taper += max(u_cloud_cover + 0.2, 0.0) * up * up * 1.3;
    return heap * (1.0 - 0.4 * max(u_cloud_cover, 0.0)) + PUFFS * (1.0 + up) * puffs + u_cloud_cover - taper;
}

// Returns the sunlight and the skylight that the cloud gives, the code of its distance, and its opacity.
vec4 cumulus(vec3 ray) {
    float climb = abs(ray.y) < 1e-4 ? 1e-4 : ray.y;
    vec2 crossings = (u_cloud_base + vec2(0.0, u_cloud_depth) - u_eye.y) / climb;
    float enter = max(min(crossings.x, crossings.y), 0.0);
    float span = min(max(crossings.x, crossings.y) - enter, LONGEST_MARCH);
    if (span <= 0.0 || enter > FARTHEST_CLOUD) return vec4(0.0, 0.0, 1.0, 0.0);

    // Interleaved sampling: four neighbouring pixels share out each step, and clouds_at() averages just those four.
    ivec2 pixel = ivec2(gl_FragCoord.xy) & 1;
    float jitter = (float(2 * (pixel.x ^ pixel.y) + pixel.y) + 0.5) / 4.0;
    // Steps are even through a far layer, and from inside it they begin short.
    float even = enter / (enter + 0.5 * span);
    vec3 to_sun = u_key * SUN_STEP / vec3(ASPECT, 1.0, ASPECT);
    vec2 light = vec2(0.0), distances = vec2(0.0);
    float through = 1.0;
    for (float n = jitter; n < u_cloud_steps && through > OPAQUE; n++) {
        float share = n / u_cloud_steps, dist = enter + span * share * mix(share, 1.0, even);
        float stride = span / u_cloud_steps * mix(2.0 * share, 1.0, even);
        vec3 world = u_eye + ray * dist;
        vec2 at = world.xz / u_cloud_period + u_cloud_origin;
        float up = (world.y - u_cloud_base) / u_cloud_depth;
        float code = log2(max(dist / NEAREST_CLOUD, 1.0)), lod = max(code + log2(NEAREST_CLOUD / u_cloud_period), 0.0);
        // Billows, from folded noise, fray its edge.
        float billows = abs(sliced_noise(at * BILLOWS.x, BILLOWS.y * up, lod + BLUR));
        float smooth_body = cloud_body(at, up, lod);
        float body = smooth_body + BILLOW_DEPTH * (billows - MEAN_BILLOW);
        // A wisp near the eye thins out, so that flying in is soft.
        float density = max(body, 0.0) * min(body * 12.0 + dist * 0.0005, 1.0) * min(8.0 - 8.0 * up, 1.0);
        float opacity = through * (1.0 - exp(-density * stride * OPTICAL_DEPTH / u_cloud_depth));
        // What is nearly cloud counts a little, so that the distance is smooth across a cloud's edge.
        distances += vec2(code, 1.0) * (opacity + through * 0.002 * exp2(20.0 * min(body, 0.0)));
        if (body <= 0.0) continue;
        float behind = cloud_body(at + to_sun.xz, up + to_sun.y, lod + 0.5) + 0.9 * (smooth_body - body) + 0.13;
        float skylit = 0.26 + 0.42 * exp(-SKY_EXTINCTION * max(body - 0.45 * u_rain, 0.0)) + 0.16 * up;
        light += opacity * vec2(exp(-SUN_EXTINCTION * max(behind, 0.0)), skylit);
        through -= opacity;
    }
    float fading = 1.0 - smoothstep(0.5, 1.0, enter / FARTHEST_CLOUD);
    vec4 sum = vec4(light, 0.0, min((1.0 - through) / (1.0 - OPAQUE), 1.0)) * fading;
    sum.b = distances.x / (distances.y + 1e-20) / CLOUD_OCTAVES;
    return sum + (jitter - 0.5) / MAX_BYTE;
}
