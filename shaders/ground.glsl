// The terrain, splatted by height, slope, curvature and canopy, and the water over it. Each switch adds something:
// - NEAR: textures, gardens and the shadow map. Without it there are the normal map and the far woods.
// - WET: the shore and the sea
// - INLAND: lakes and rivers
// - CUT: the hole for a cave's mouth
// - REFLECTION: a clip plane at the water. It is seen through ripples, so it has less detail.
// LOWLAND leaves out rock, scree and snow, TORRENT snow and reflections, and LAKE_BED all that does not show under
// still water.
// CLOUDED is a second pass, which only lays the clouds in front of far ground.
//
// The ground fills most of a frame, so whatever varies slowly is worked out per vertex.
#include "lib/mesh.glsl"
#include "lib/water.glsl"
#include "lib/clipmap.glsl"
#include "lib/cover.glsl"

#if !defined(LOWLAND) && !defined(TORRENT) && !defined(LAKE_BED)
#define SNOW
#endif

// The share of light that wet sand loses.
const float WET_SHORE = 0.42;
// What withering adds to turf where a desert begins.
const vec3 PARCHED = vec3(0.25, -0.2, 0.7);
// Shadows fade out between these heights over the sea and these depths of a lake, in metres.
const vec2 SHADOW_ASHORE = vec2(-0.3, 0.5), SHADOW_DROWNED = vec2(0.3, 0.7);
// The shares of the trees' draw distance over which the ground takes the woods' colour, and rises to their top.
const vec2 WOODS_COLOR = vec2(0.65, 0.95), WOODS_RISE = vec2(0.8, 1.2);
// It rises between these covers of canopy, and these metres over water.
const vec2 WOODED = vec2(0.3, 0.7), WOODS_ASHORE = vec2(0.7, 3.0);
// The albedo of a heath as a share of its flowers', before it is withered().
const vec3 HEATHER = 0.38 / TURF;

COORDINATE vec3 v_world;
VARYING vec3 v_normal, v_turf, v_ambient;
VARYING vec4 v_fog;
VARYING float v_dist, v_sun, v_flecks, v_canopy, v_moss, v_sand;
// From floor_at().
VARYING vec4 v_trail;
#ifdef WET
// The level is not worked out from the depth, or a lake would be as rough as the errors in its bed's height.
// It counts from the eye. Some drivers' centroid sampling keeps only three figures of it, which would draw the mesh
// on a sea that is far below.
COORDINATE float v_level;
VARYING float v_depth, v_swell;
VARYING vec2 v_flow;
#endif
#if defined(NEAR) || defined(REFLECTION)
#define FORM_PER_VERTEX
// The margins of rock, scree and snow.
VARYING vec3 v_cover;
// How far the rock's beds are folded, in metres, and its stain.
COORDINATE vec2 v_beds;
#else
// Centroid sampling is too coarse for these on some drivers, and would draw every edge of the mesh.
COORDINATE vec3 v_fine_place, v_middle_place, v_coarse_place;
#endif
#ifdef NEAR
// Centroid sampling is too coarse for the second on some drivers, and would shade every edge of the mesh.
COORDINATE float v_plot;
COORDINATE vec4 v_shadow;
VARYING float v_sheen, v_near;
#else
// The colour of the far woods, and how far the ground stands in for them.
VARYING vec4 v_woods;
#endif

// The margins of rock, scree and snow, with the winter's. Water, sand and crowns keep some of it off.
vec3 seasonal_cover(vec3 world, float up, vec4 fine) {
    vec4 cover = cover_at(world, up, fine);
    float winter = min(3.0 * u_winter - 1.6 - 3.0 * v_sand - 0.55 * v_canopy, 3.0 * (world.y - u_water_level) - 1.0);
    return vec3(cover.x - 0.7 * v_canopy, cover.y - 2.0 * v_canopy, max(cover.z, min(winter, cover.w)));
}

// The most margin that snow can have by inland water of some depth.
float ashore(float depth) {
    return -3.0 * depth - 0.5;
}

#ifdef WET
vec3 bed_color() {
    return v_depth > 0.0 ? shingle_color() : sand_color(0.0);
}
#endif

vec2 beds(vec4 fine, vec4 broad) {
    return vec2(7.0 * broad.r + 0.8 * fine.g, stain(fine, broad));
}

#ifdef VERTEX
#include "lib/terrain_light.glsl"
#include "lib/drifts.glsl"

// The CLOUDED pass must land on the very same depths.
#ifndef FORM_PER_VERTEX
invariant gl_Position;
#endif

// In a mixed forest, broadleaves give way to conifers with height and on shaded faces (src/world/place/trees.rs).
vec3 stand_color(vec3 world, vec4 broad) {
    float altitude = (world.y - u_water_level) / (u_treeline - u_water_level);
    float lowland = u_is_mixed * (1.6 - 2.7 * altitude + 0.6 * v_normal.z);
    float stand = COARSE_NOISE(wrapped(world), WRAP / 4.0, 0.0).g + 0.6 * broad.g;
    return wetted(mix(u_far_woods, u_far_leaves, smoothstep(-0.3, 0.4, stand + lowland)));
}

void main() {
    PatchVertex ground = patch_vertex();
    vec3 world = ground.world, seen = world;
    v_normal = normal_of(ground.surface);
    v_dist = distance(world, u_eye);
    v_canopy = ground.surface.z;
    v_moss = ground.surface.w;
    v_sand = ground.tint.w;
    v_trail = ground.underfoot;
    noise_spacing = max(0.025 * v_dist, 1.0);
    vec4 broad = LAND_NOISE(wrapped(world), BROAD), fine = LAND_NOISE(wrapped(world), FINE);
    read_climate(world, fine, broad);
    v_turf = turf(world.y, ragged, ground.tint.rgb * 2.0) * mottling(fine);
    float heather = v_moss * (1.0 - v_canopy) * clamp(0.7 + 1.5 * fine.r, 0.0, 0.85);
    v_turf = mix(v_turf, (u_heather + 0.06) * HEATHER, heather);
    v_turf *= 1.0 + PARCHED * min(2.0 * v_sand, 1.0);

    vec2 inside = patch_corner + 0.5;
    vec3 fine_place = in_normal_map(0, world.xz, inside), middle_place = in_normal_map(1, world.xz, inside);
    vec3 coarse_place = in_normal_map(2, world.xz, inside);
#ifdef FORM_PER_VERTEX
    read_landform(v_normal, fine_place, middle_place, coarse_place);
    v_cover = seasonal_cover(world, v_normal.y, fine);
    v_beds = beds(fine, broad);
#if defined(NEAR) && defined(SNOW)
    if (patch_quad < 1.0) {
        vec3 snow = snow_relief(world, min(v_cover.z, ashore(ground.water.x)), v_trail.xyz, v_canopy, ground.plot);
        world.y += snow.x;
        ground.water.x -= snow.x;
        v_normal = normalize(v_normal - vec3(snow.y, 0.0, snow.z) * v_normal.y);
    }
#endif
    v_turf = withered(v_turf, dryness - GREEN_GULLIES * curvature);
#else
    v_fine_place = fine_place;
    v_middle_place = middle_place;
    v_coarse_place = coarse_place;
#endif

    // On a cliff the edge of a hill's shadow would show each step of its grid.
    penumbra_scale = 1.0 + 14.0 * (1.0 - v_normal.y) * (1.0 - v_normal.y);
    canopy_cover = 0.9 * v_canopy;
    sample_terrain_light(world, max(ground.water.x, 0.0));
    v_sun = sun_visibility;
    v_turf *= sward_scatter();
#ifdef INLAND
    // A vertex high on a steep shore does not know the water's level. It is most likely that of the reflection.
    float over_lake = world.y - u_reflection_level;
    bool is_steep_shore = ground.water.x < -1.0 && over_lake < 4.0 * level_step(int(patch_level));
    if (is_steep_shore) ground.water.x = min(ground.water.x, -over_lake);
#endif
    float level = max(u_water_level, world.y + ground.water.x);
#ifdef WET
    v_level = level - u_eye.y;
    v_depth = ground.water.x;
    v_flow = ground.water.yz;
    v_swell = waves(wrapped(world)).x / (1.0 + v_dist * 0.02) * (level > u_water_level + 0.3 ? 0.3 : 1.0);
    // Under water, the haze is that of the surface.
    if (level > world.y && level < u_eye.y) seen = water_hit(world, level);
#endif

#ifdef NEAR
    v_plot = ground.plot;
    // Moss takes the litter's place in a gap between crowns.
    v_moss += v_canopy * max(0.8 - 3.0 * canopy_cover, 0.0);
    v_beds.y += ALGAE * canopy_cover;
    v_sheen = wet_sheen(v_normal, (world - u_eye) / v_dist);
    v_near = 1.0 - smoothstep(0.6, 1.0, v_dist / u_shadow_distance);
    v_turf *= 1.0 + WAVE_SHEEN * v_near * gust_wave(wrapped(world));
    v_shadow = in_shadow_map(world + v_normal * 0.02);
    v_shadow.w *= ramp(SHADOW_ASHORE, world.y - u_water_level) * (1.0 - ramp(SHADOW_DROWNED, ground.water.x));
#else
    // Where the impostors end, the ground stands in for the woods, and rises to be their top.
    float past_trees = distance(world.xz, u_eye.xz) / u_tree_draw_distance;
    v_woods = vec4(stand_color(world, broad), ramp(WOODS_COLOR, past_trees));
    canopy_cover *= 1.0 - v_woods.a;
    float wooded = ramp(WOODED, v_canopy) * ramp(WOODS_ASHORE, world.y - level);
    world.y += ramp(WOODS_RISE, past_trees) * wooded * TALLEST_WOODS * (0.45 + 0.55 * u_is_mixed);
#endif
#ifdef FORM_PER_VERTEX
    v_fog = haze(seen);
#else
    v_fog = aerial_perspective(seen);
#endif
    v_ambient = ambient(v_normal) * snow_bounce(world, v_normal) + lamplight(world, v_normal);
#ifdef LAKE_BED
    // Here it is the bed's whole radiance, for a grain of 1.
    v_ambient += u_direct * (v_sun * u_key.y);
    v_ambient *= wetted(bed_color()) * (2.0 * (1.0 - WET_SHORE));
#endif
    v_flecks = mean_flecks();
    v_world = world;
    project(world);
}
#elif defined(CLOUDED)
void main() {
    vec4 clouds = through_clouds(vec4(0.0, 0.0, 0.0, 1.0), v_world, gl_FragCoord.xy * u_pixel);
    float opacity = 1.0 - clouds.a;
    // Blending is done after the tone map, where a thin cloud would seem thinner than it is.
    frag_color = vec4(tone_map(clouds.rgb / (opacity + 1e-4)), 1.0) * opacity * (1.5 - 0.5 * opacity);
}
#elif defined(LAKE_BED)
void main() {
    sun_visibility = v_sun;
    float level = u_eye.y + v_level;
    vec3 bed = v_ambient * texture(material_map, wrapped(v_world) * 0.5).g;
    // The eye is over the water, or the bed would not be seen.
    vec3 surface = water_hit(v_world, level);
    vec3 light = open_water(bed, surface, distance(surface, v_world), level - v_world.y + v_swell, vec2(0.0));
    frag_color = fog_and_tone_map(light, v_fog);
}
#else
#include "lib/splat.glsl"
#include "lib/shore.glsl"

// The normal's y under which textures are projected from the side.
#ifdef NEAR
const float SIDE_PROJECTION = 0.74;
#else
const float SIDE_PROJECTION = 0.82;
#endif
// How far ribs tilt the far ground, and the margin of snow that a ledge of the rock gains.
const float RIB_RELIEF = 0.7, LEDGE_SNOW = 0.9;
// The ambient occlusion of far ground, for each unit of curvature.
const float GULLY_SHADE = 0.55;

// Lays every layer that shows, by the margins of rock, scree and snow.
void splat(vec3 green, vec3 cover, vec2 strata) {
#ifdef NEAR
    sample_soils();
#endif
    if (v_canopy > 0.1) sample_litter();
    float stony = 0.0;
#ifdef LOWLAND
    soil(green);
#else
    cover += fraying(fine, close) * vec3(1.0, 1.0, -1.0);
    stony = clamp(max(cover.x, cover.y) + 0.7, 0.0, 1.0);
    // Snow may be cleared off a ledge or a shore, so it takes more to hide what is under it.
    float hiding = cover.z - 1.0;
    if (max(max(cover.x, cover.y), hiding) < EDGE_ZONE) soil(green);
    if (cover.y > -EDGE_ZONE && max(cover.x, hiding) < EDGE_ZONE) scree(cover.y, strata.y);
    if (cover.x > -EDGE_ZONE && hiding < EDGE_ZONE) {
        // Close by, the meshes of ledges hold the snow.
        cover.z += LEDGE_SNOW * (1.0 - 0.8 * near) * bedrock(cover.x, strata.x, strata.y);
    }
#endif
#ifdef INLAND
    shingle();
    cover.z = min(cover.z, ashore(v_depth));
#endif
    float trodden = worn_width(fine, close) + WIDER * max(v_canopy, stony) - trail_distance(v_trail.xyz);
    // In plan, a trail may overlap the wall under it.
    trodden -= 8.0 * max(CLIFF.x - v_normal.y, 0.0);
#ifdef NEAR
    // A plot below 0 is a garden's path.
    trodden = max(trodden, 0.3 * close.r - v_plot - PLOT_MARGIN);
    // Under a cabin's floor it is far below, and no snow falls there.
    cover.z += 8.0 * min(v_plot + 1.1, 0.0);
#endif
#ifndef REFLECTION
    if (trodden > -0.25) trail(trodden, stony);
#endif
    albedo = wetted(albedo);
#ifdef SNOW
    if (cover.z > -EDGE_ZONE) snow(cover.z, trodden);
#endif
}

// Whether a mouth's crag takes the ground's place here.
bool is_cut() {
    vec2 ahead = normalize(u_mouth_to.xz - u_mouth_from.xz), off = v_world.xz - u_mouth_from.xz;
    vec2 on_axis = ahead * clamp(dot(off, ahead), MOUTH_CUT.y, MOUTH_CUT.z);
    return u_mouth_is_open > 0.0 && distance(off, on_axis) < MOUTH_CUT.x;
}

void main() {
    vec2 at = wrapped(v_world);
    vec3 n = v_normal, green = v_turf;
    fine = NOISE(at, FINE);
#ifndef NEAR
    vec4 broad = NOISE(at, BROAD);
#endif
#ifdef FORM_PER_VERTEX
    vec3 cover = v_cover;
    vec2 strata = v_beds;
#else
    // It fades with distance, before its repeat can be seen.
    fine /= 1.0 + v_dist * 0.0007;
    read_landform(v_normal, v_fine_place, v_middle_place, v_coarse_place);
    // Until the mesh is coarser than the map, its own normal is the finer.
    float far = clamp(v_dist / 130.0 - 0.8, 0.0, 1.0);
    n = mix(n, land_normal, far);
    read_climate(v_world, fine, broad);
    vec3 cover = seasonal_cover(v_world, n.y, fine);
    vec2 strata = beds(fine, broad);
    // Boulders dot high pasture.
    cover.y = max(cover.y, 0.45 * far * zone(u_subalpine, ragged) - 0.9 - v_canopy);
    green = withered(green, dryness - GREEN_GULLIES * curvature);
    n.xz -= RIB_RELIEF * far * rib_slope;
#endif
#ifdef LOWLAND
    project_textures(v_world, false, false);
#else
    bool is_steep = n.y + 0.1 * fine.b < SIDE_PROJECTION;
#ifdef NEAR
    // A tread at the foot of a wall shares its normals, so the triangle's own must agree.
    vec3 facet = cross(dFdx(v_world), dFdy(v_world));
    is_steep = is_steep && facet.y * facet.y < SIDE_PROJECTION * dot(facet, facet);
#endif
    project_textures(v_world, is_steep, abs(n.x) + 0.3 * fine.b > abs(n.z));
#endif
#ifdef NEAR
    near = v_near;
    close = NOISE(at, CLOSEST) * near;
    float crowns = 0.0, sun = shadow_at(v_shadow, v_flecks);
#else
    float crowns = woods_cover(broad.g), sun = v_flecks;
#endif
#ifdef WET
    // Deep water hides all but the colour of its bed.
    float drowned = clamp(max(v_depth, u_water_level - v_world.y) - 0.5, 0.0, 1.0);
    if (max(crowns, drowned) < 1.0) splat(green, cover, strata);
    lay(wetted(bed_color()), vec2(0.0), 0.0, drowned);
#else
    if (crowns < 1.0) splat(green, cover, strata);
#endif
#ifndef NEAR
#ifndef REFLECTION
    albedo *= 1.0 - GULLY_SHADE * far * clamp(curvature, -0.4, 0.7);
#endif
    lay(far_woods(at, crowns, broad.r), 0.16 * fine.ba, 0.0, crowns);
#endif
    n = normalize(n - uv_across * slope.x - uv_up * slope.y);
    vec3 light = albedo * relit(n, v_normal, v_ambient, sun * v_sun, snowy);
#ifdef NEAR
    light += v_ambient * (v_sheen * gloss);
#ifdef SNOW
    // Each of the brightest grains is a crystal, which flashes as the eye moves.
    float flash = step(0.85, fract(9.0 * close.g + 0.7 * v_dist));
    light += u_direct * (SPARKLE * snowy * sun * v_sun * flash * max(grit - 1.3, 0.0));
#endif
#endif
#ifdef WET
    // No wave or damp reaches higher above the water than this many metres.
    if (max(v_depth, u_water_level - v_world.y) > -0.5) light = shore(light, at);
#endif
#ifdef CUT
    if (is_cut()) discard;
#endif
#ifdef REFLECTION
    if (v_world.y < u_reflection_level) discard;
#endif
    frag_color = fog_and_tone_map(light, v_fog);
}
#endif
