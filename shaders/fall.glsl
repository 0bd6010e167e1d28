// The water of a cascade, with premultiplied alpha: a pool, and the sheet that falls from its lip. The mesh is a square
// whose y is below 0 along the pool, and above it the share of the time of the fall.
//
// Foam is noise that scrolls at a steady rate through that time, so it speeds up and is drawn out as it drops.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

// Metres across, and seconds of flow from the lip.
COORDINATE vec2 v_flow;
COORDINATE vec4 v_shadow;
// The place on the square, how far the water is broken into foam, and the share of the sky that it reflects.
VARYING vec4 v_state;
VARYING vec4 v_fog;
VARYING vec3 v_shade, v_sun, v_sky;
VARYING float v_flecks, v_ice, v_ropes;

// The clock's wrap holds this many of the foam's.
const float FOAM_WRAPS = 16.0;
// The sun's share in foam that faces away from it and towards it, and water's reflectance head on and at a graze.
const vec2 FOAM_SUN = vec2(0.22, 0.4), FRESNEL = vec2(0.04, 0.35);
// The least and the most shade of a clot of foam, and the opacity of clear water.
const float DARKEST = 0.22, PALEST = 1.2, CLEAR = 0.8;
// The speed of a pool in metres a second, and the metres over which its foam dies away for each metre of drop.
const float POOL_SPEED = 1.4, FOAM_LASTS = 0.5;
// The albedos of foam, ice and a pool's depths.
const vec3 FOAM = vec3(0.8, 0.86, 0.88), ICE = vec3(0.33, 0.58, 0.85), DEPTHS = vec3(0.02, 0.075, 0.06);

#ifdef VERTEX
#include "lib/terrain_light.glsl"

void main() {
    // Where the lip is from the middle row, half of gravity in m/s/s, and how much the sheet and the pool widen.
    const float LIP = 0.3, HALF_GRAVITY = 4.9, SPREAD = 0.45, POOL_BULGE = 0.35;
    float along = position.y * (1.0 - LIP) + LIP, fallen = max(along, 0.0), back = max(-along / 0.4, 0.0);
    float height = fall_drop * (1.0 - fallen * fallen), seconds = sqrt(fall_drop / HALF_GRAVITY);
    vec4 lumps = COARSE_NOISE(vec2(position.x * fall_half_width, 0.4 * fallen) + 9.0 * fall_phase, 9.0, 2.0);
    float half_width = fall_half_width * (1.0 + SPREAD * fallen + POOL_BULGE * sin(3.0 * back));
    float thrown = fall_throw * fallen * (1.0 + 0.3 * lumps.r + 0.25 * fall_ropes - 0.3 * position.x * position.x);
    vec3 local = vec3(position.x * half_width, height - 0.25 * fallen * fallen, thrown - fall_throw - back * fall_run);
    // A pool spills over its sides, down to the brook under it.
    float spill = pow(abs(position.x), 6.0) * min(fall_drop * (1.0 - back), 0.6);
    local.y -= spill;
    vec3 world = fall_foot + rotate_y(local), ray = normalize(world - u_eye);
    vec3 n = normalize(rotate_y(vec3(0.5 * position.x * fallen, 1.0 - 0.6 * fallen, 2.0 * sqrt(fallen))));

    float churned = exp(-(1.0 - back) * fall_run / (FOAM_LASTS * (fall_drop + 0.8)));
    float broken = back > 0.0 ? max(churned, spill) : smoothstep(-0.1, 0.5, fallen * sqrt(fall_drop));
    float grazing = 1.0 - abs(dot(n, ray));
    v_state = vec4(position.x, along, broken, FRESNEL.x + FRESNEL.y * grazing * grazing * grazing);
    v_flow = vec2(position.x * fall_half_width, fallen * seconds - back * fall_run / POOL_SPEED) + 37.0 * fall_phase;
    v_flow += vec2(3.7 * fall_ropes, (fall_ice - 1.0) * mod(u_clock, CLOCK / FOAM_WRAPS));
    v_ice = fall_ice;
    v_ropes = fall_ropes;

    sample_terrain_light(world, height + 1.0);
    // Foam scatters light through itself, so it is bright from every side.
    v_shade = (1.7 - 0.7 * u_night) * ambient(normalize(n + Y)) + lamplight(world, n);
    v_sun = u_direct * sun_visibility * (FOAM_SUN.x + FOAM_SUN.y * max(dot(n, u_key), 0.0));
    v_sky = skylight() * 1.6;
    v_shadow = in_shadow_map(world + 0.4 * u_key);
    v_flecks = mean_flecks();
    v_fog = haze(world);
    project(world);
}
#else
void main() {
    // Each pattern fits a whole number of times into the time in which `v_flow` wraps.
    vec2 at = v_flow * vec2(1.0, FOAM_WRAPS / CLOCK);
    bool is_pool = v_state.y < 0.0;
    // Repeats for each metre across, and for each wrap along.
    const vec2 ROPES = vec2(0.16, 4.0), STRANDS = vec2(0.6, 17.0), DROPS = vec2(0.9, 90.0);
    // How far each pattern warps the next, and the froth between which water turns white.
    const vec2 WARP = vec2(0.015, 0.03), WHITENS = vec2(-0.2, 0.9);
    vec4 ropes = NOISE(at * ROPES, 1.0), strands = NOISE(at * STRANDS + WARP.x * ropes.ba, 1.0);
    vec4 drops = NOISE(at * DROPS + WARP.y * strands.ba, 1.0);
    float broken = max(v_state.z, v_ice), fallen = max(v_state.y, 0.0);
    float body = 0.8 * ropes.g + 0.5 * strands.r + (0.2 + 0.4 * fallen) * drops.g * (1.0 - v_ice);
    float foam = ramp(WHITENS, (is_pool ? 0.7 * drops.r + 0.6 * strands.g : body) + 1.5 * broken - 0.5);
    // It is ragged at its edges, and parts into ropes as it falls, with a veil between them.
    float inside = min(2.2 * (1.0 - abs(v_state.x)), 1.0), loose = sqrt(fallen);
    float thickness = inside - 0.3 - 0.35 * loose - 0.5 * v_ropes + body * (0.45 + 0.9 * loose);
    float cover = mix(smoothstep(-0.25 * loose, 0.4 + 0.35 * loose, thickness), step(0.1, thickness), v_ice);
    cover *= min(4.0 * inside, 1.0) * mix(1.0, min(5.0 * fallen, 1.0), v_ropes);

    vec3 light = v_shade + v_sun * shadow_at(v_shadow, v_flecks);
    // Its thin parts are blue, and each clot shades what is under it.
    vec3 white = mix(ICE, FOAM, clamp(0.95 - 0.6 * v_ice + 1.1 * body, 0.0, 1.0));
    white *= clamp(0.62 + 0.6 * body + 0.25 * drops.a + 0.3 * strands.a, DARKEST, PALEST);
    vec3 clear = DEPTHS * light + v_sky * v_state.w * (1.0 + 1.2 * drops.a);
    frag_color = fog_and_tone_map(mix(clear, white * light, foam), v_fog) * cover * mix(CLEAR, 1.0, foam);
}
#endif
