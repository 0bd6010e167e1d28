// The sky, drawn wherever nothing else was; or the open SEA below the horizon. It has the sun. A FULL one also has
// the moon and stars, and what rain brings. Its CLOUDS are marched first, into a low-resolution target.
// A reflection is one whole quad.
#include "lib/mesh.glsl"

#ifdef VERTEX
void main() {
    // The camera never rolls, so the horizon is a level line. It splits the tiles that it crosses.
    float horizon = -u_forward.y / max(u_up.y, 1e-6);
    vec2 at = overlay_middle + position.xy * overlay_half;
#if defined(SEA)
    at.y = min(at.y, horizon);
#elif defined(CLOUDS)
    if (u_is_reflection == 0.0 && u_eye.y < u_cloud_base) at.y = max(at.y, horizon);
    // A margin, for filtering.
    at += position.xy * 6.0 * u_pixel;
#else
    if (u_is_reflection == 0.0) at.y = max(at.y, horizon);
#endif
    gl_Position = vec4(at, 1.0, 1.0);
}
#else
#include "lib/water.glsl"
#include "lib/heavens.glsl"
#include "lib/cumulus.glsl"

// The sun's radiance as a multiple of its light, and the strength and squared radius of its glare.
const float SUN_DISC = 8.0, GLARE = 0.0014, GLARE_SPREAD = 0.002;
// Cells to a radian, and the share of them that have a star, outside the Milky Way and more within it.
const float STAR_CELLS = 190.0, STARRY = 0.025, GALAXY_STARRY = 0.09;
// The colours of the moon and its halo, the share of its light that earthshine gives, and its terminator's edges.
const vec3 MOONLIGHT = vec3(1.0, 1.0, 0.92), HALO = vec3(0.5, 0.65, 1.0);
const float EARTHSHINE = 0.012;
const vec2 TERMINATOR = vec2(-0.03, 0.22);
// The radii between which the two discs fade, in radians.
const vec2 SUN = vec2(0.018, 0.024), MOON = vec2(0.026, 0.029);

vec3 sun(float off) {
    float disc = 1.0 - ramp(SUN, off);
    return u_sun_is_up * (u_direct + u_glow) * (SUN_DISC * disc + GLARE / (GLARE_SPREAD + off * off));
}

float stars(vec3 ray) {
    vec3 at = ray * STAR_CELLS, cell = floor(at);
    float pick = hash(cell), twinkle = 0.8 + 0.2 * sin(u_clock * 2.0 + pick * 9e3);
    float size = smoothstep(1.0 - STARRY - GALAXY_STARRY * in_galaxy(ray), 1.0, pick);
    return size * size * (1.0 - smoothstep(0.0, 0.5, length(at - cell - 0.5))) * twinkle;
}

vec3 moon_and_stars(vec3 ray) {
    float off = distance(ray, u_moon), disc = 1.0 - ramp(MOON, off);
    float seas = COARSE_NOISE(ray.xy + ray.zz, 0.5, 1.0).r;
    // It is a sphere, which the sun goes round once a month. Earthshine shows the rest.
    float east = dot(ray - u_moon, normalize(vec3(-u_moon.z, -0.4, u_moon.x))) / MOON.y;
    float nearer = sqrt(max(1.0 - off * off / (MOON.y * MOON.y), 0.0));
    float lit = EARTHSHINE + ramp(TERMINATOR, east * sin(u_moon_phase) - nearer * cos(u_moon_phase));
    vec3 halo = HALO * (0.0007 - 0.0005 * cos(u_moon_phase)) / (0.006 + off * off);
    vec3 moon = MOONLIGHT * disc * lit * (1.5 + seas) + halo;
    return moon + stars(ray) * (1.0 - disc) * smoothstep(0.0, 0.25, ray.y) * 0.5;
}

void main() {
    vec2 at = gl_FragCoord.xy * u_pixel;
    vec3 ray = normalize(u_forward + (2.0 * at.x - 1.0) * u_right + (2.0 * at.y - 1.0) * u_up);
#if defined(SEA)
    vec3 hit = u_eye + ray * max(u_eye.y - u_water_level, 0.1) / max(-ray.y, 1e-6);
    vec4 fog = through_clouds(aerial_perspective(hit), hit, at);
    frag_color = fog_and_tone_map(open_water(vec3(0.0), hit, 1e3, 12.0, vec2(0.0)), fog);
#elif defined(CLOUDS)
    frag_color = cumulus(ray);
#else
    vec4 clouds = clouds_at(at);
    vec3 bare = sky_color(ray), lights = sun(distance(ray, u_sun));
    vec3 sky = mix(bare, u_cloud_shade + u_cloud_shine, cirrus(ray) * (1.0 - 0.7 * u_night));
#ifdef FULL
    if (u_night > 0.0) {
        sky += u_night * milky_way(ray);
        lights += u_night * moon_and_stars(ray);
    }
#endif
    // Past the last cloud that is marched, an overcast still hides the sun.
    float clear = (1.0 - clouds.a) * (1.0 - u_cloud * (1.0 - smoothstep(0.0, 0.12, ray.y)));
    sky = sky * (1.0 - clouds.a) + cloud_light(clouds, ray, bare) + lights * clear * clear;
#ifdef FULL
    if (u_wetness + u_rain > 0.0) {
        sky = mix(sky, u_cloud_shade * 0.62, far_rain(ray));
        sky += rainbow(ray) * (u_rainbow * smoothstep(0.0, 0.06, ray.y));
        sky += lightning(ray) * clouds.g * clouds.g;
    }
#endif
    // Dither hides banding. Alpha is 0 where the sun could shine through, for the god rays of post.glsl.
    frag_color = vec4(tone_map(sky) + dither() / MAX_BYTE, 1.0 - clear);
#endif
}
#endif
