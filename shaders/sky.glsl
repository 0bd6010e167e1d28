// Sky, sun, moon, stars and clouds, drawn wherever nothing else was; or the open SEA below the horizon.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

VARYING vec3 v_ray;

#ifdef VERTEX
void main() {
    // The camera never rolls, so the horizon is a level line that splits the picture in two.
    float horizon = clamp(-u_forward.y / max(u_up.y, 1e-6), -1.0, 1.0);
#if defined(SEA)
    float y = min(position.y, horizon);
#elif defined(MIRROR)
    float y = position.y;
#else
    float y = max(position.y, horizon);
#endif
    v_ray = u_forward.xyz + position.x * u_right.xyz + y * u_up.xyz;
    gl_Position = vec4(position.x, y, 1.0, 1.0);
}
#else
#include "lib/water.glsl"

float stars(vec3 ray) {
    vec3 at = ray * 150.0, cell = floor(at);
    float pick = hash(cell), off = length(at - cell - 0.5);
    return smoothstep(0.975, 1.0, pick) * (1.0 - smoothstep(0.0, 0.5, off)) * (0.8 + 0.2 * sin(u_eye.w * 2.0 + pick * 9e3));
}

vec3 heavens(vec3 ray) {
    vec3 light = sky_color(ray);
    float clear = 1.0 - u_horizon.w * u_horizon.w, to_sun = distance(ray, u_sun.xyz), to_moon = distance(ray, u_moon.xyz);
    light += clear * u_sun.w * (u_light.rgb + u_glow.rgb) * (8.0 * (1.0 - smoothstep(0.018, 0.024, to_sun)) + 0.0014 / (0.002 + to_sun * to_sun));
#ifdef NIGHT
    float disc = 1.0 - smoothstep(0.026, 0.029, to_moon), seas = COARSE_NOISE(ray.xy + ray.zz, 0.5, 1.0).r;
    vec3 moon = vec3(1.0, 1.0, 0.92) * disc * (1.5 + seas) + vec3(0.5, 0.65, 1.0) * 0.0012 / (0.006 + to_moon * to_moon);
    light += clear * u_zenith.w * (moon + stars(ray) * (1.0 - disc) * smoothstep(0.0, 0.25, ray.y) * 1.3);
#endif

    // A flat sheet of cloud, lit where it thins towards the sun.
    vec2 at = ray.xz / (ray.y + 0.2) * 260.0 + u_drift.xy;
    float lod = -0.4 - 1.1 * log2(ray.y + 0.2);
    vec4 billow = COARSE_NOISE(at, WRAP / 4.0, max(lod - 1.0, 0.0)), puffs = COARSE_NOISE(at.yx + u_drift.xy, WRAP / 14.0, lod);
    float body = billow.r + 0.22 * puffs.r + mix(-0.28, 0.9, u_horizon.w) + 0.3 * u_glow.w;
    float lit = clamp(1.0 - dot(0.4 * billow.ba + 0.09 * puffs.ab, u_key.xz) * (1.0 - 0.75 * u_horizon.w) - 1.1 * body / (1.0 + 2.0 * u_horizon.w), 0.0, 1.0);
    vec3 shade = mix(u_horizon.rgb, u_zenith.rgb, 0.3) * 0.4 + u_ambient.rgb * 0.6 * (1.0 - u_zenith.w * 0.85);
    vec3 shine = u_light.rgb * 1.1 * (1.0 - 0.8 * u_zenith.w) + u_horizon.rgb * 0.35 + u_glow.rgb * (0.15 + 0.6 / (1.0 + 4.0 * to_sun * to_sun));
    // Rain veils the clouds with the same haze as the land.
    return mix(light, shade + lit * lit * shine, (1.0 - 0.25 * u_glow.w) * smoothstep(0.0, 0.2, body) * smoothstep(0.01, 0.18, ray.y));
}

void main() {
    vec3 ray = normalize(v_ray);
#ifdef SEA
    vec3 hit = u_eye.xyz + ray * max(u_eye.y - u_water.x, 0.1) / max(-ray.y, 1e-6);
    pixel = shown(open_water(vec3(0.0), hit, 1e3, 12.0), haze(hit));
#else
    pixel = vec4(tone(heavens(vec3(ray.x, abs(ray.y), ray.z))), 1.0);
#endif
}
#endif
