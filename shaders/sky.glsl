// Sky, sun, moon, stars and clouds, drawn wherever nothing else was; or the open SEA below the horizon.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

// The radii between which the two discs fade, in radians.
const vec2 SUN = vec2(0.018, 0.024), MOON = vec2(0.026, 0.029);
// How high the clouds seem, and what is added to their noise in fair weather and in foul.
const float CLOUD_HEIGHT = 260.0, FAIR = -0.28, FOUL = 0.9;

VARYING vec3 v_ray;

#ifdef VERTEX
void main() {
    // The camera never rolls, so the horizon is a level line. It splits the tiles that it crosses.
    float horizon = -u_forward.y / max(u_up.y, 1e-6);
    vec2 at = overlay_middle + position.xy * overlay_half;
#if defined(SEA)
    at.y = min(at.y, horizon);
#elif !defined(MIRROR)
    at.y = max(at.y, horizon);
#endif
    v_ray = u_forward + at.x * u_right + at.y * u_up;
    gl_Position = vec4(at, 1.0, 1.0);
}
#else
#include "lib/water.glsl"

vec3 sun(float off) {
    float disc = 1.0 - smoothstep(SUN.x, SUN.y, off);
    return u_sun_is_up * (u_direct + u_glow) * (8.0 * disc + 0.0014 / (0.002 + off * off));
}

float stars(vec3 ray) {
    vec3 at = ray * 150.0, cell = floor(at);
    float pick = hash(cell), twinkle = 0.8 + 0.2 * sin(u_clock * 2.0 + pick * 9e3);
    return smoothstep(0.975, 1.0, pick) * (1.0 - smoothstep(0.0, 0.5, length(at - cell - 0.5))) * twinkle;
}

vec3 moon_and_stars(vec3 ray) {
    float off = distance(ray, u_moon), disc = 1.0 - smoothstep(MOON.x, MOON.y, off);
    float seas = COARSE_NOISE(ray.xy + ray.zz, 0.5, 1.0).r;
    vec3 moon = vec3(1.0, 1.0, 0.92) * disc * (1.5 + seas) + vec3(0.5, 0.65, 1.0) * 0.0012 / (0.006 + off * off);
    return moon + stars(ray) * (1.0 - disc) * smoothstep(0.0, 0.25, ray.y) * 1.3;
}

// A flat sheet of cloud over the `sky`, lit where it thins towards the sun.
vec3 clouded(vec3 sky, vec3 ray, float off_sun) {
    vec2 at = ray.xz / (ray.y + 0.2) * CLOUD_HEIGHT + u_cloud_drift;
    float lod = -0.4 - 1.1 * log2(ray.y + 0.2);
    vec4 billow = COARSE_NOISE(at, WRAP / 4.0, max(lod - 1.0, 0.0));
    vec4 puffs = COARSE_NOISE(at.yx + u_cloud_drift, WRAP / 14.0, lod);
    float body = billow.r + 0.22 * puffs.r + mix(FAIR, FOUL, u_cloud) + 0.3 * u_rain;
    float thickening = dot(0.4 * billow.ba + 0.09 * puffs.ab, u_key.xz) * (1.0 - 0.75 * u_cloud);
    float lit = clamp(1.0 - thickening - 1.1 * body / (1.0 + 2.0 * u_cloud), 0.0, 1.0);
    vec3 shade = mix(u_horizon, u_zenith, 0.3) * 0.4 + u_ambient * 0.6 * (1.0 - u_night * 0.85);
    vec3 shine = u_direct * 1.1 * (1.0 - 0.8 * u_night) + u_horizon * 0.35;
    shine += u_glow * (0.15 + 0.6 / (1.0 + 4.0 * off_sun * off_sun));
    // Rain veils the clouds with the same haze as the land.
    float cover = (1.0 - 0.25 * u_rain) * smoothstep(0.0, 0.2, body) * smoothstep(0.01, 0.18, ray.y);
    return mix(sky, shade + lit * lit * shine, cover);
}

vec3 heavens(vec3 ray) {
    float off_sun = distance(ray, u_sun);
    vec3 lights = sun(off_sun);
#ifdef NIGHT
    lights += u_night * moon_and_stars(ray);
#endif
    return clouded(sky_color(ray) + (1.0 - u_cloud * u_cloud) * lights, ray, off_sun);
}

void main() {
    vec3 ray = normalize(v_ray);
#ifdef SEA
    vec3 hit = u_eye + ray * max(u_eye.y - u_water_level, 0.1) / max(-ray.y, 1e-6);
    pixel = shown(open_water(vec3(0.0), hit, 1e3, 12.0, vec2(0.0)), haze(hit));
#else
    pixel = vec4(tone(heavens(vec3(ray.x, abs(ray.y), ray.z))), 1.0);
#endif
}
#endif
