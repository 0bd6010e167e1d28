// Cave walls with their ore, glow-worms, crystals, fungi and rivers, and the crag that a mouth opens in.
#include "lib/mesh.glsl"
#include "lib/terrain_light.glsl"
#include "lib/land.glsl"
#include "lib/light.glsl"

const vec3 GLOOM = vec3(0.055, 0.11, 0.2), RIVER_GLOW = vec3(0.03, 0.17, 0.19), WORMS = vec3(0.25, 1.1, 1.25);
const vec3 QUARTZ = vec3(0.62, 0.6, 0.56), COPPER = vec3(0.16, 0.3, 0.28), GOLD = vec3(0.95, 0.58, 0.12);
// What lights a cave is this much dimmer than its colours say, for an exposure of CAVE_EXPOSURE.
const float CAVE_DIMMING = 0.5;
// The shares of the sky's light that a mouth lets in, of the worms' that falls on the walls, and of a lamp's that metal
// throws back, with its specular exponent.
const float MOUTH_LIGHT = 0.4, WORM_LIGHT = 0.035, METAL_SHINE = 3.0, METAL_EXPONENT = 14.0;
// The way that a crystal's brightest facet faces.
const vec3 CRYSTAL_KEY = vec3(0.6, 0.5, 0.6);
// Daylight fades between these distances from a mouth.
const vec2 DAYLIGHT = vec2(0.0, 26.0);

COORDINATE vec3 v_world;
VARYING vec3 v_normal, v_glow;
// Metres under the ground, or less than 0 on the outside of a crag.
VARYING float v_buried, v_by_river, v_layer, v_on_route, v_is_crag, v_sun;
VARYING vec4 v_fog;

#ifdef VERTEX
void main() {
    v_world = model_foot + position * model_scale;
    v_normal = normal;
    v_glow = vertex_color;
    v_buried = vertex_uv.x;
    v_by_river = vertex_uv.y;
    v_layer = vertex_layer;
    v_on_route = vertex_weight;
    v_is_crag = float(vertex_layer > CRAG_ROCK - 0.5);
    sample_terrain_light(v_world, 2.0);
    v_sun = sun_visibility;
    v_fog = aerial_perspective(v_world);
    bool opened = vertex_layer > DARKNESS - 0.5 && u_mouth_is_open > 0.0 && distance(v_world, u_mouth_from) < 20.0;
    project(opened ? model_foot : v_world);
}
#else
#include "lib/water.glsl"
#include "lib/stone.glsl"

// Seams of quartz, studded with copper and, deeper down, with gold. Returns how much of it is metal.
float ore(inout vec3 albedo, inout vec3 n, vec3 at) {
    // In metres: ore is richer below this height over the deep band, and begins between these depths.
    const float RICH_BELOW = 90.0;
    const vec2 COVER = vec2(10.0, 25.0);
    // Grains to a metre, and the share of a seam that is metal.
    const float GRAINS = 14.0, ASSAY = 0.55;
    const vec2 LODES = vec2(0.1, 0.3), QUARTZ_SHOWS = vec2(0.1, 0.7), GOLD_SHOWS = vec2(0.15, 0.4);
    float rich = 1.0 - smoothstep(u_bedrock, u_deep_band_top + RICH_BELOW, at.y);
    float lode = ramp(LODES, strata.g + crag.r * 0.6 + 0.4 * rich) * ramp(COVER, v_buried);
    float off_seam = abs(crag.g + 0.3 * strata.g) + 0.05 * (grain.b - 1.0);
    float seam = lode * (1.0 - smoothstep(0.02, 0.09 + 0.08 * rich, off_seam));
    // Grains are the cells of a skewed grid, each with a face of its own.
    vec3 cell = floor((at + 0.5 * at.yzx + 0.12 * crag.bab) * GRAINS);
    float pick = hash(cell), metal = step(1.0 - ASSAY * seam, pick);
    albedo = mix(albedo, QUARTZ * grain.a * 0.7, 0.55 * ramp(QUARTZ_SHOWS, seam));
    vec3 alloy = mix(COPPER, GOLD, ramp(GOLD_SHOWS, rich + 0.4 * strata.r));
    albedo = mix(albedo, alloy * (0.5 + 0.6 * hash(cell.zxy)), metal);
    n = normalize(n + metal * (fract(pick * vec3(37.0, 91.0, 53.0)) - 0.5));
    return metal;
}

// Beads on the roof of the way down, in drifts. Far ones merge into a haze.
vec3 glow_worms(vec3 at, vec3 n, float dist) {
    // Beads to a metre, radians a second of their pulse, and the radiance of their haze as a share of a bead's.
    const float BEADS = 3.0, PULSE = 0.7, HAZE = 0.022;
    // They begin where the roof faces down by this much, and lies this many metres deep.
    const vec2 OVERHANG = vec2(0.35, 0.8), COVER = vec2(6.0, 14.0);
    vec2 cell = floor(at.xz * BEADS);
    float pick = hash(cell.xyx), off = length(fract(at.xz * BEADS) - 0.25 - 0.5 * fract(pick * vec2(71.0, 113.0)));
    float spot = 1.0 - smoothstep(0.02, 0.07 + 0.004 * dist, off);
    float bead = step(0.5 - 0.6 * crag.r, pick) * spot / (1.0 + 0.04 * dist);
    float pulse = 0.75 + 0.25 * sin(u_clock * PULSE + pick * 40.0);
    float roof = v_on_route * ramp(OVERHANG, -n.y) * ramp(COVER, v_buried);
    return WORMS * roof * (2.0 * bead * pulse + HAZE * (1.0 + crag.r));
}

vec3 river(vec3 bed, float dist) {
    // Its own radiance, its albedo under a lamp, and its absorption for each metre.
    const vec3 BODY = vec3(0.012, 0.12, 0.14), ALBEDO = vec3(0.005, 0.03, 0.04), EXTINCTION = vec3(0.8, 0.4, 0.35);
    vec3 hit = water_hit(v_world, u_river_level), n = water_normal(hit, dist, vec2(0.0));
    float grazing = 1.0 - max(dot(normalize(u_eye - v_world), n), 0.0);
    vec3 body = BODY * (1.0 + 5.0 * (n.x + n.z)) + lamplight(hit, n) * ALBEDO;
    vec3 water = mix(body, bed, exp(-distance(hit, v_world) * EXTINCTION));
    water = mix(water, GLOOM * 0.4, 0.7 * pow(max(grazing, 0.0), 5.0));
    return mix(bed, water, smoothstep(0.0, 0.08, u_river_level - v_world.y));
}

// A crag is of the world's own rock, with turf on its ledges.
vec3 outside(vec3 n, float sun) {
    // Its shade, what its strata and crags add, and the metres over the mouth at which turf begins.
    const vec3 SHADE = vec3(0.55, 0.3, 0.18);
    const vec2 TURF_BEGINS = vec2(0.3, 1.2);
    vec3 albedo = u_color_alpine * dot(SHADE, vec3(1.0, strata.r, crag.r)) * grain.a;
    float over_mouth = v_world.y - u_mouth_from.y + float(u_mouth_is_open < 0.5) * 1e3;
    float grass = top * ramp(TURF_BEGINS, over_mouth + 2.0 * crag.r);
    albedo = mix(albedo, withered(turf(v_world.y, v_world.y, vec3(1.0)), crag.g) * grain.r, grass);
    return wetted(albedo) * lighting(v_world, n, sun * v_sun);
}

void main() {
    vec3 at = vec3(wrapped(v_world), v_world.y).xzy, smooth_n = normalize(v_normal), n = smooth_n;
    vec3 facet = normalize(cross(dFdx(v_world), dFdy(v_world))), albedo = stone(at, facet, n);
    float sun = shadow_factor(v_world + smooth_n * 0.4);
    float dist = distance(v_world, u_eye), metal = ore(albedo, n, at);
    if (v_is_crag < 0.5 && v_buried < 4.0 && v_world.y > ground_height(v_world.xz) - 0.3) discard;

    // The gloom's share on a wall, and what facing up and east adds.
    const vec3 FORM = vec3(0.7, 0.4, 0.3);
    float open = max(1.0 - ramp(DAYLIGHT, distance(v_world, u_mouth_from)), step(v_buried, -0.5));
    vec3 lamp = lamplight(v_world, n), gloom = GLOOM * dot(FORM, vec3(1.0, n.yx)) * (1.0 - 0.8 * open);
    vec3 light = gloom + ambient(n) * open * open * open * open * MOUTH_LIGHT + lamp + v_glow * (0.5 + 0.25 * n.y);
    light = albedo * (light + RIVER_GLOW * v_by_river + WORMS * WORM_LIGHT * v_on_route * (1.0 - open));
    light += metal * albedo * lamp * METAL_SHINE * pow(max(dot(n, normalize(u_eye - v_world)), 0.0), METAL_EXPONENT);
    light += glow_worms(at, smooth_n, dist);
    if (is_layer(v_layer, CRYSTAL)) {
        light = v_glow * (0.55 + 0.4 * dot(facet, CRYSTAL_KEY)) + 0.1 * lamplight(v_world, facet);
    }
    if (is_layer(v_layer, LIVING)) light = v_glow * 0.6 * grain.b + 0.12 * lamp;
    if (v_by_river > 0.5 && v_world.y < u_river_level) light = river(light, dist);
    light = mix(light * CAVE_DIMMING, CAVE_DARK, smoothstep(0.25, 1.0, dist / CAVE_DRAW_DISTANCE) * (1.0 - open));
    light = mix(light, outside(n, sun), (1.0 - smoothstep(-3.0, 0.0, v_buried)) * v_is_crag);
    if (is_layer(v_layer, DARKNESS)) light = CAVE_DARK;
    frag_color = fog_and_tone_map(light, mix(vec4(0.0, 0.0, 0.0, 1.0), v_fog, max(open, v_is_crag)));
}
#endif
