// The sky's colour, aerial perspective, and height fog.
//
// Fog is Beer-Lambert transmittance over a density that is integrated along the ray, as in
// <https://matejlou.blog/2025/02/11/analytic-fog-rendering-with-volumetric-primitives>. Our mist thins with height over
// each valley's own floor, and is worked out per vertex.
#include "lib/optics.glsl"

// What reaches the point that is being drawn, as lib/terrain_light.glsl finds it: the visibility of the sun and of the
// sky, the canopy's cover, and its height over its valley in mist depths.
float sun_visibility = 1.0, sky_visibility = 1.0, canopy_cover = 0.0, mist_height = 0.0;

float towards_sun(vec3 ray) {
    float sunward = max(dot(ray, u_sun) * 0.5 + 0.5, 0.0);
    sunward *= sunward;
    return sunward * sunward;
}

vec3 mist_light(float sunward, float sun) {
    float lit = 0.25 + 0.75 * sun, glare = 0.2 * lit * sunward * sunward;
    return u_mist_shade + u_direct * (0.1 * lit + 1.2 * glare) + u_glow * glare;
}

// The sky with no mist, and how low in it the ray is.
vec4 clear_sky(vec3 ray) {
    float low = 1.0 - max(ray.y, 0.0), sunward = towards_sun(ray);
    low *= low;
    float lowest = low * low * low;
    return vec4(mix(u_zenith, u_horizon, low * low) + u_glow * (sunward * (0.15 + sunward * 0.35 + lowest)), lowest);
}

vec3 sky_color(vec3 ray) {
    vec4 sky = clear_sky(ray);
    return mix(sky.rgb, mist_light(towards_sun(ray), 1.0), u_mist_on_sky * sky.a * sky.a);
}

// Red lies 42 degrees from the point opposite the sun, and the sky inside the bow is paler.
vec3 rainbow(vec3 ray) {
    // The cosine of that and the bow's width in it. Then each colour's place across the bow, sharpness and strength.
    const float COSINE = 0.7431, WIDTH = 0.03;
    const vec3 PLACES = vec3(0.1, 0.42, 0.75), SHARPNESS = vec3(3.6, 4.2, 3.4), STRENGTHS = vec3(0.3, 0.22, 0.4);
    float inward = (dot(ray, -u_sun) - COSINE) / WIDTH;
    vec3 off = (inward - PLACES) * SHARPNESS;
    vec3 bands = max(1.0 - 0.4 * off * off, 0.0);
    float pale = 0.045 * clamp(min(inward - 0.5, 1.0 - 0.05 * inward), 0.0, 1.0);
    return u_direct * (bands * bands * STRENGTHS + pale);
}

// The transmittance of height fog in valleys.
float through_mist(vec3 ray, float dist) {
    float top = max(mist_height, min(u_eye_rise, 1.0) + 0.5 * ray.y / u_mist_depth), span = top - u_eye_rise;
    float thickness = abs(span) > 0.01 ? (exp(-u_eye_rise) - exp(-top)) / span : exp(-top);
    // Its density at the eye; the mist depths in which it thickens, and the most that count; its least transmittance.
    const float THINNEST = 0.2, THICKENS = 70.0, LONGEST = 90.0, LEAST_SEEN = 0.08;
    // It is thinner close by, so that whoever stands in it can still see their way.
    float path = dist * (THINNEST + smoothstep(0.0, THICKENS * u_mist_depth, dist));
    path /= 1.0 + dist / (LONGEST * u_mist_depth);
    return mix(LEAST_SEEN, 1.0, exp(-u_mist * thickness * path));
}

// The shares of the draw distance between which the land fades out, and the metres between which a view leaves a wood.
const vec2 EDGE_FADE = vec2(0.6, 0.98), OUT_OF_WOOD = vec2(100.0, 500.0);

// The clear air in front of a point: its in-scattered light, and its transmittance.
vec4 aerial_perspective(vec3 world) {
    vec3 ray = world - u_eye;
    float dist = length(ray), unmisted = through_mist(ray, dist);
    // Air thins with height, so summits stand clear and the land shows from above.
    float thickness = 1.0 / (1.0 + max(0.5 * (world.y + u_eye.y) - u_water_level, 0.0) * u_thinning);
    float edge_fade = ramp(EDGE_FADE, length(ray.xz) / u_ground_draw_distance);
    float clear = exp(-dist * thickness * (u_haze + LOW_HAZE / (dist + LOW_HAZE_DISTANCE))) * (1.0 - edge_fade);
    // Thin haze is bluer than the horizon that it finally becomes, and dimmer in a hill's shadow.
    vec3 light = (u_zenith * 0.6 + u_horizon * 0.3) * (0.5 + 0.5 * sun_visibility);
#ifdef CLOSE
    light = mix(u_horizon, light, 0.6);
#else
    light = mix(sky_color(ray / dist), light, clear * (0.6 + 0.4 * clear * (1.0 - sun_visibility)));
#endif
    float sunward = towards_sun(ray / dist);
    vec3 mist = mist_light(sunward, sun_visibility), wood_air = WOOD_AIR + WOOD_GLOW * (sunward * sun_visibility);
    // The air under crowns is in their shade, though that of a far view out of the wood is not.
    light = light * (1.0 - clear) + mist * clear * (1.0 - unmisted);
    light *= mix(vec3(1.0), WOOD_AIR, u_in_wood * (1.0 - ramp(OUT_OF_WOOD, dist)));
    // A wood's own haze is thin close by, and ends with the wood.
    float wooded = u_in_wood * u_in_wood * WOOD_HAZE * dist * min(dist / 50.0, 100.0 / (50.0 + dist));
    return vec4(light + mist * wood_air * wooded, clear * unmisted) / (1.0 + wooded);
}

#include "lib/clouds.glsl"

// The same with the clouds, for a vertex.
vec4 haze(vec3 world) {
    return through_near_clouds(aerial_perspective(world), world);
}

vec4 fog_and_tone_map(vec3 light, vec4 fog) {
    return vec4(tone_map(light * fog.a + fog.rgb), 1.0);
}
