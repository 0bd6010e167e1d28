// The terrain, splatted by height, slope, curvature and canopy, and the water over it. Each switch adds something:
// - NEAR: textures, gardens and the shadow map. Without it there are the normal map and the far woods.
// - WET: the shore and the sea
// - INLAND: lakes and rivers
// - CUT: the hole for a cave's mouth
// - REFLECTION: a clip plane at the water. It is seen through ripples, so it has less detail.
// LOWLAND leaves out cliffs, rock and snow, and HIGHLAND leaves out soil. LAKE_BED leaves out all that does not show
// under still water. CLOUDED is a second pass, which only lays the clouds in front of far ground.
//
// The ground fills most of a frame, so whatever varies slowly is worked out per vertex.
#include "lib/mesh.glsl"
#include "lib/land.glsl"
#include "lib/water.glsl"
#include "lib/landform.glsl"

// Periods of the three noises, in metres.
const float BROAD = WRAP / 16.0, FINE = 64.0, NEAREST = 7.0;
// The share of light that wet sand loses.
const float WET_SHORE = 0.42;

COORDINATE vec3 v_world;
VARYING vec3 v_normal, v_turf, v_ambient;
VARYING vec4 v_fog;
VARYING float v_dist, v_sun, v_flecks, v_canopy, v_moss, v_sand, v_winter;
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
// The fields of a GroundCover.
VARYING vec4 v_cover;
VARYING float v_curvature;
#else
// Centroid sampling is too coarse for these on some drivers, and would draw every edge of the mesh.
COORDINATE vec3 v_fine_place, v_middle_place, v_coarse_place;
#endif
#ifdef NEAR
COORDINATE float v_plot;
VARYING vec4 v_shadow;
VARYING vec2 v_broad;
VARYING float v_sheen;
// It falls to 0 where textures end.
VARYING float v_near;
#else
// The colour of the far woods, and how far the ground stands in for them.
VARYING vec4 v_woods;
#endif

#ifdef VERTEX
#include "lib/terrain_light.glsl"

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
    vec4 broad = COARSE_NOISE(wrapped(world), BROAD, log2(1.0 + v_dist * 0.01));
    vec4 fine = COARSE_NOISE(wrapped(world), FINE, log2(1.0 + v_dist * 0.1));
    float ragged = ragged_height(world.y, fine.r, broad.r);
    v_turf = turf(world.y, ragged, ground.tint.rgb * 2.0);
    // A desert begins among turf that has withered.
    v_turf *= 1.0 + vec3(0.25, -0.2, 0.7) * min(2.0 * v_sand, 1.0);
    v_winter = u_winter * smoothstep(0.0, 0.6, world.y - u_water_level) * (1.0 - v_sand) * (1.0 - 0.3 * v_canopy);

    vec2 inside = patch_corner + 0.5;
    vec3 fine_place = in_normal_map(0, world.xz, inside), middle_place = in_normal_map(1, world.xz, inside);
    vec3 coarse_place = in_normal_map(2, world.xz, inside);
#ifdef FORM_PER_VERTEX
    Landform form = landform(v_normal, fine_place, middle_place, coarse_place);
    form.normal = v_normal;
    GroundCover cover = cover_of(form, ragged, ragged_upright(v_normal.y, fine.g, broad.g), far_share(v_dist));
    v_cover = vec4(cover.bare, cover.scree, cover.snowfall, cover.snow_grip);
    v_curvature = form.curvature;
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
    v_broad = broad.rg;
    v_sheen = wet_sheen(v_normal, (world - u_eye) / v_dist);
    v_near = 1.0 - smoothstep(0.6, 1.0, v_dist / u_shadow_distance);
    v_shadow = in_shadow_map(world + v_normal * 0.02);
    // Shadows fade out towards the sea and under a lake.
    v_shadow.w *= smoothstep(-0.3, 0.5, world.y - u_water_level) * (1.0 - smoothstep(0.3, 0.7, ground.water.x));
#else
    // Where the impostors end, the ground stands in for the woods, and rises to be their top.
    float past_trees = distance(world.xz, u_eye.xz) / u_tree_draw_distance;
    v_woods = vec4(stand_color(world, broad), smoothstep(0.65, 0.95, past_trees));
    canopy_cover *= 1.0 - v_woods.a;
    float wooded = smoothstep(0.3, 0.7, v_canopy) * smoothstep(0.7, 3.0, world.y - level);
    world.y += smoothstep(0.8, 1.2, past_trees) * wooded * TALLEST_WOODS * (0.45 + 0.55 * u_is_mixed);
#endif
#ifdef FORM_PER_VERTEX
    v_fog = haze(seen);
#else
    v_fog = aerial_perspective(seen);
#endif
    v_ambient = ambient(v_normal) + lamplight(world, v_normal);
#ifdef LAKE_BED
    // Here it is the bed's whole radiance, for a grain of 1.
    v_ambient += u_direct * (v_sun * u_key.y);
    v_ambient *= wetted(v_depth > 0.0 ? shingle_color(0.0) : sand_color(0.0)) * (2.0 * (1.0 - WET_SHORE));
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
    vec4 grain = texture(material_map, wrapped(v_world) * 0.5);
    vec3 bed = v_ambient * (v_depth > 0.0 ? grain.a : grain.g);
    // The eye is over the water, or the bed would not be seen.
    vec3 surface = water_hit(v_world, level);
    vec3 light = open_water(bed, surface, distance(surface, v_world), level - v_world.y + v_swell, vec2(0.0));
    frag_color = fog_and_tone_map(light, v_fog);
}
#else
#include "lib/splat.glsl"
#include "lib/shore.glsl"

vec3 bump_normal(vec3 n, float snow) {
    vec2 bumps = 0.16 * fine.ba + 0.2 * close.ba;
#if defined(NEAR) && !defined(LOWLAND)
    // Wind cuts snow into drifts with sharp crests, by folding each noise over where it crosses 0.
    vec2 folds = clamp(vec2(close.r, fine.r) * 30.0, -1.0, 1.0);
    bumps += snow * (close.ba * (0.36 * folds.x - 0.2) + fine.ba * (0.34 * folds.y + 0.1));
#endif
    return normalize(n - vec3(bumps.x, 0.0, bumps.y));
}

vec3 illumination(vec3 n, float sun, float snow) {
    emboss *= mix(pebbly, 0.2, snow);
    // The sky's light was worked out for the mesh's normal. It is brightest overhead and on the sun's side.
    float tilt = dot(n - v_normal, vec3(SUNWARD_SKY * u_key.xz, 0.5).xzy) + 0.4 * emboss;
    float sky = max(1.0 + 1.4 * tilt - 0.35 * form.curvature * (1.0 - near), 0.3);
    float facing = dot(n, u_key);
    sky *= 1.0 + SNOW_SCATTER * snow;
    return v_ambient * sky + u_direct * (sun * v_sun * max(facing + emboss * clamp(3.0 * facing, 0.0, 1.0), 0.0));
}

// Whether a mouth's crag takes the ground's place here.
bool is_cut() {
    vec2 ahead = normalize(u_mouth_to.xz - u_mouth_from.xz), off = v_world.xz - u_mouth_from.xz;
    vec2 on_axis = ahead * clamp(dot(off, ahead), MOUTH_CUT.y, MOUTH_CUT.z);
    return u_mouth_is_open > 0.0 && distance(off, on_axis) < MOUTH_CUT.x;
}

void main() {
    vec2 at = wrapped(v_world);
    sample_ground(at);
    vec3 n = form.normal;
    float snow = 0.0;
#ifdef HIGHLAND
    vec3 albedo = vec3(0.0);
#else
    vec3 albedo = soil(at, n);
#endif
#ifndef LOWLAND
    vec3 smooth_n = n;
    albedo = bare_rock(albedo, at, n);
#endif
#ifdef INLAND
    albedo = shingle(albedo, at);
#endif
#ifdef NEAR
    albedo = trodden(albedo, n);
#endif
    albedo = wetted(albedo);
#ifndef LOWLAND
    snow = snow_cover(n);
    // Light that has scattered through snow comes out blue, most of all in its hollows.
    float hollow = clamp(0.3 - 0.8 * fine.r - 0.8 * close.r, 0.0, 1.0);
    albedo = mix(albedo, u_color_snow * SNOW_ALBEDO * (0.85 + 0.35 * grain.g - hollow * vec3(0.58, 0.48, 0.32)), snow);
    n = mix(n, smooth_n, 0.85 * snow);
#ifdef NEAR
    // Trampled snow is grey and pitted.
    albedo *= 1.0 - snow * near * clamp(-2.0 * v_plot - 0.7 + close.r, 0.0, 1.0) * (0.75 - 0.45 * grain.a);
#endif
#endif
#ifdef NEAR
    float sun = shadow_at(v_shadow, v_flecks);
#else
    float crowns = woods_cover(), sun = v_flecks;
    albedo = mix(albedo, far_woods(at, crowns), crowns);
#endif
    vec3 light = albedo * illumination(bump_normal(n, snow), sun, snow);
#ifdef NEAR
    light += v_ambient * (v_sheen * gloss * (1.0 - snow));
#endif
#ifdef WET
    light = shore(light, at);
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
