// What is soft in the sky, behind the cumulus: cirrus, far rain, lightning and the Milky Way.
#include "lib/fog.glsl"

// The axis of the Milky Way.
const vec3 GALAXY = vec3(0.69, 0.33, 0.644);

float in_galaxy(vec3 ray) {
    float off = dot(ray, GALAXY);
    return exp(-28.0 * off * off);
}

vec3 milky_way(vec3 ray) {
    vec4 dust = COARSE_NOISE(ray.xz / (1.0 + ray.y), 1.1, 0.0);
    float rift = dot(ray, GALAXY) + 0.07 * dust.r;
    float glow = in_galaxy(ray) * (0.75 + 0.8 * dust.g) * (1.0 - 0.75 * exp(-500.0 * rift * rift));
    return mix(vec3(0.025, 0.033, 0.07), vec3(0.062, 0.06, 0.075), glow) * glow * smoothstep(0.0, 0.3, ray.y);
}

// High, thin and combed out by the wind. The layer curves down to the horizon.
float cirrus(vec3 ray) {
    vec2 at = (ray.xz / (ray.y + 0.16) * 2400.0 + u_cloud_drift) / WRAP;
    vec4 patches = COARSE_NOISE(at, 1.0, 2.0);
    float strands = COARSE_NOISE(vec2(at.x + at.y, 5.0 * (at.x - at.y) + 0.25 * patches.r), 1.0, 0.7).g;
    return 0.13 * smoothstep(-0.1, 0.7, patches.g) * smoothstep(-0.6, 0.8, strands) * smoothstep(0.04, 0.4, ray.y);
}

// The share of the sky that curtains of far rain hide.
float far_rain(vec3 ray) {
    vec2 bearing = normalize(ray.xz + 1e-5) + ray.y * 0.3 * u_downwind;
    float curtain = COARSE_NOISE(bearing + u_cloud_drift / 896.0, 4.0, 0.0).r;
    float low = smoothstep(0.0, 0.2, ray.y) * (1.0 - smoothstep(0.12, 0.36, ray.y));
    return u_rain * 0.75 * smoothstep(-0.1, 0.4, curtain) * low;
}

// Sheet lightning: a glow inside the far clouds.
vec3 lightning(vec3 ray) {
    float brightness = length(u_lightning);
    vec3 off = (ray - vec3(u_lightning / (brightness + 1e-5), 0.17).xzy) * vec3(1.0, 2.2, 1.0);
    return vec3(2.4, 2.4, 3.4) * brightness * exp(-14.0 * dot(off, off));
}
