// What is soft in the sky, behind the cumulus: cirrus, far rain, lightning and the Milky Way.
#include "lib/fog.glsl"

// The axis of the Milky Way.
const vec3 GALAXY = vec3(0.69, 0.33, 0.644);

float in_galaxy(vec3 ray) {
    float off = dot(ray, GALAXY);
    return exp(-28.0 * off * off);
}

// The radiance of its edge and its heart, and how narrow and how dark its rift of dust is.
const vec3 GALAXY_EDGE = vec3(0.025, 0.033, 0.07), GALAXY_HEART = vec3(0.062, 0.06, 0.075);
const float RIFT_SHARPNESS = 500.0, RIFT_DARKNESS = 0.75;

vec3 milky_way(vec3 ray) {
    vec4 dust = COARSE_NOISE(ray.xz / (1.0 + ray.y), 1.1, 0.0);
    float rift = dot(ray, GALAXY) + 0.07 * dust.r;
    float glow = in_galaxy(ray) * (0.75 + 0.8 * dust.g) * (1.0 - RIFT_DARKNESS * exp(-RIFT_SHARPNESS * rift * rift));
    return mix(GALAXY_EDGE, GALAXY_HEART, glow) * glow * smoothstep(0.0, 0.3, ray.y);
}

// Its height in metres and its opacity. It shows between these values of two noises, and these sines of elevation.
const float CIRRUS_HEIGHT = 2400.0, CIRRUS_OPACITY = 0.13;
const vec2 CIRRUS_PATCHES = vec2(-0.1, 0.7), CIRRUS_STRANDS = vec2(-0.6, 0.8), CIRRUS_RISE = vec2(0.04, 0.4);

// High, thin and combed out by the wind. The layer curves down to the horizon.
float cirrus(vec3 ray) {
    vec2 at = (ray.xz / (ray.y + 0.16) * CIRRUS_HEIGHT + u_cloud_drift) / WRAP;
    vec4 patches = COARSE_NOISE(at, 1.0, 2.0);
    float strands = COARSE_NOISE(vec2(at.x + at.y, 5.0 * (at.x - at.y) + 0.25 * patches.r), 1.0, 0.7).g;
    return CIRRUS_OPACITY * ramp(CIRRUS_PATCHES, patches.g) * ramp(CIRRUS_STRANDS, strands) * ramp(CIRRUS_RISE, ray.y);
}

// The share of the sky that curtains of far rain hide.
float far_rain(vec3 ray) {
    const float SLANT = 0.3, OPACITY = 0.75;
    const vec2 CURTAINS = vec2(-0.1, 0.4), TOP = vec2(0.12, 0.36);
    vec2 bearing = normalize(ray.xz + 1e-5) + ray.y * SLANT * u_downwind;
    float curtain = COARSE_NOISE(bearing + u_cloud_drift / 896.0, 4.0, 0.0).r;
    float low = smoothstep(0.0, 0.2, ray.y) * (1.0 - ramp(TOP, ray.y));
    return u_rain * OPACITY * ramp(CURTAINS, curtain) * low;
}

// Sheet lightning: a glow inside the far clouds.
vec3 lightning(vec3 ray) {
    const vec3 RADIANCE = vec3(2.4, 2.4, 3.4), FLATTENING = vec3(1.0, 2.2, 1.0);
    const float ELEVATION = 0.17, SHARPNESS = 14.0;
    float brightness = length(u_lightning);
    vec3 off = (ray - vec3(u_lightning / (brightness + 1e-5), ELEVATION).xzy) * FLATTENING;
    return RADIANCE * brightness * exp(-SHARPNESS * dot(off, off));
}
