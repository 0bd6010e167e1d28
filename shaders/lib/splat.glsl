// The layers that ground.glsl splats over each other: soil, rock, snow and the far woods. It reads that file's
// varyings.
#include "lib/rock.glsl"

// The normal's y between which snow comes to lie.
const vec2 SNOW_HOLDS = vec2(0.6, 0.85);

// The depth of the grain's relief, and the step towards the sun over which its slope is found, in texture repeats.
const float EMBOSS = 2.6, EMBOSS_STEP = 0.007;

// Old leaves and moss are this much darker than the world's own dirt.
const float LITTER_ALBEDO = 0.76;

// What every layer reads, set by sample_ground(). `grain` is grass, sand, dirt and rock, around 1, and `fringe` is the
// grass's alone, around 0, to fray borders with.
vec4 fine, close = vec4(0.0), grain = vec4(1.0);
vec2 broad;
float near = 0.0, fringe;
// How far the grain is tilted towards the sun, how much of that the surface has, and how well it holds a film of rain.
float emboss = 0.0, pebbly = 0.35, gloss = 0.12;
Landform form;
GroundCover cover;

void sample_ground(vec2 at) {
    fine = NOISE(at, FINE);
#ifdef NEAR
    broad = v_broad;
    near = v_near;
    // A second sample, rotated and scaled, hides the tiling.
    vec2 rotated = mat2(0.8775826, 0.4794255, -0.4794255, 0.8775826) * v_world.xz * (0.5 * 1.7) + u_rotated_origin;
    close = NOISE(at, NEAREST) * (near / (1.0 + v_dist * 0.03));
    float second = clamp(0.35 + 2.0 * close.r, 0.0, 0.8);
    vec4 first = texture(material_map, at * 0.5, u_lod_bias);
    vec4 both = mix(first, texture(material_map, rotated, u_lod_bias), second);
    // Emboss bump mapping, by the stones and leaves of the dirt.
    float sunward = texture(material_map, at * 0.5 + u_key.xz * EMBOSS_STEP, u_lod_bias).b;
    emboss = (first.b - sunward) * (1.0 - second) * EMBOSS;
    grain += (both - 0.5) * (2.4 * near);
#else
    // It fades with distance, before its repeat can be seen.
    fine /= 1.0 + v_dist * 0.0009;
    broad = NOISE(at, BROAD).rg;
#endif
#ifdef FORM_PER_VERTEX
    form = Landform(v_normal, v_curvature, 0.0);
    cover = GroundCover(v_cover.x, v_cover.y, v_cover.z, v_cover.w);
#else
    form = landform(v_normal, v_fine_place, v_middle_place, v_coarse_place);
    // Until the mesh is coarser than the map, its own normal is the finer.
    form.normal = mix(v_normal, form.normal, clamp(v_dist / 130.0 - 1.0, 0.0, 1.0));
    float ragged = ragged_height(v_world.y, fine.r, broad.r);
    cover = cover_of(form, ragged, ragged_upright(form.normal.y, fine.g, broad.g), far_share(v_dist));
#endif
    fringe = grain.r - 1.0;
}

// Under crowns: fallen leaves and needles, and cushions of moss where it is damp.
vec3 litter() {
    vec3 rotted = vec3(0.44, 0.46, 0.58), fresh = vec3(0.28 + 0.42 * u_turf.r, 0.64, 0.62);
    vec3 leaves = mix(rotted, fresh, smoothstep(0.7, 1.4, grain.b + 0.4 * close.g));
    float damp = v_moss * (0.45 + 0.15 * u_is_branching) + 0.6 * close.r + 0.2 * close.b + 0.35 * fine.g;
    // The palest leaves are those on top, which lie over the moss.
    float moss = smoothstep(0.4, 0.55, damp + 0.3 * fringe - 0.55 * max(grain.b - 1.1, 0.0));
    vec3 tips = vec3(0.18, 0.26 - 0.1 * u_winter, 0.07);
    vec3 cushions = mix(vec3(0.06, 0.13, 0.05), tips, clamp(0.5 + close.g, 0.0, 1.0));
    cushions *= grain.r * grain.g * (0.3 + 0.7 * grain.a) + 0.8 * close.b;
    // From afar, the floor under tall trees is the green of the plants that are no longer drawn.
    moss = max(moss, u_is_branching * clamp(0.024 * v_dist - 0.36, 0.0, 0.6 + 0.25 * u_is_mixed));
    return mix(u_color_dirt * leaves * (1.15 * grain.b), cushions, moss) * LITTER_ALBEDO;
}

// The slope of the ripples that wind leaves in dry sand, at two sizes.
vec2 sand_ripples(vec2 at) {
    float along = dot(at, vec2(2.0, 1.0));
    vec2 phase = fract(vec2(along + 0.8 * close.r + 3.0 * fine.g, along / 16.0 + 1.2 * fine.r));
    vec2 slope = min(phase / 0.7, (1.0 - phase) / 0.3) - 0.5;
    return vec2(0.9, 0.45) * (0.42 * near * near * slope.x + 0.14 * slope.y / (1.0 + v_dist * 0.004));
}

// Turf, the floor of a wood, a garden's beds, and sand.
vec3 soil(vec2 at, inout vec3 n) {
    float dry = dryness(broad.g * max(1.0 - v_dist * 0.0004, 0.25), fine, close.g);
    // Green follows the damp.
    dry -= 2.2 * form.curvature * far_share(v_dist);
    vec3 albedo = withered(v_turf, dry);
    // Among the blades the ground is their shade and dead thatch. Beyond them, tussocks mottle it.
    float blades = clamp(1.15 - v_dist / u_grass_draw_distance, 0.0, 1.0);
    albedo *= mix(vec3(1.0 + 0.6 * fine.a + 0.4 * close.b), vec3(0.64, 0.68, 0.62) + 0.5 * fringe, blades);
    float heather = v_moss * (1.0 - v_canopy) * smoothstep(-0.5, 0.2, fine.r + 0.5 * fine.b + 0.4 * close.r);
    albedo = mix(albedo, (u_heather + 0.06) * (0.38 + 0.2 * fine.a), heather * (0.9 - 0.35 * near)) * grain.r;
    float frayed = 0.2 * fine.r + 0.25 * close.r + 0.3 * fringe;
    float littered = smoothstep(0.5, 0.85, v_canopy + frayed);
    albedo = mix(albedo, litter(), littered);
#ifdef NEAR
    // A plot is a bed above 0, and a path below it.
    float bed = smoothstep(-0.17, 0.13, v_plot + 0.12 * fine.b + 0.25 * fringe - PLOT_MARGIN);
    albedo = mix(albedo, u_color_dirt * 0.36 * grain.b, near * bed);
#endif
    float ashore = (v_world.y - u_shore_level) / u_beach_height + 0.14 * fine.g + 0.12 * close.r + 0.3 * fringe;
    // A desert begins in patches.
    float desert = v_sand + 1.3 * frayed * min(4.0 * v_sand, 1.0);
    float sand = clamp(max((0.8 - ashore) / 0.12, (desert - 0.36) / 0.16), 0.0, 1.0);
#ifndef REFLECTION
    if (v_sand > 0.6) n.xz += sand_ripples(at) * (2.5 * v_sand - 1.5);
#endif
    pebbly = max(pebbly - 0.2 * sand, littered);
    return mix(albedo, sand_color(0.1 * fine.r + 0.11 * close.g) * grain.g, sand);
}

// Lays rock and scree over an albedo, and tilts the normal by the rock's fractures.
vec3 bare_rock(vec3 albedo, vec2 at, inout vec3 n) {
    Projection side = projection(at, v_world.y, form.normal, fine.b + close.r);
    // The beds dip and fold, which also hides the map's repeat.
    side.uv.y += 14.0 * broad.r + 0.5 * fine.g;
    // Each size fades out where its texels would be large enough to blur.
    vec3 relief = vec3(0.0);
#if defined(NEAR)
    // The grain crumbles the edges of the largest.
    vec3 weights = clamp(vec3(0.12, 0.4, 0.8) + vec3(0.05, 0.13, -0.09) * v_dist, 0.2, 0.85);
    relief = fractures(side.uv + 0.1 * close.ba, 14.0, weights.x);
    relief += fractures(side.uv, 3.5, weights.y * near) + fractures(side.uv, 0.875, weights.z * near);
#elif !defined(REFLECTION)
    vec2 shares = clamp((v_dist - vec2(u_shadow_distance, 300.0)) / vec2(150.0, 700.0), 0.0, 0.8);
    relief = fractures(side.uv, 14.0, 0.85) + fractures(side.uv, 64.0, shares.x);
    relief += fractures(side.uv * vec2(1.0, 0.55), 256.0, shares.y);
#endif
#ifdef HIGHLAND
    float rock = 1.0;
#else
    float at_edge = min(4.0 * cover.bare, min(1.0, 4.0 - 3.5 * cover.bare));
    float frayed = 0.4 * close.r + 0.3 * fine.b + 0.5 * fringe + 0.2 * relief.y;
    float rock = smoothstep(0.3, 0.55, cover.bare + frayed * at_edge);
#endif
    float scree = smoothstep(0.35, 0.6, cover.scree * (1.0 - v_canopy) * (1.0 + 0.7 * (close.r + fine.r)));
#ifdef NEAR
    // Grit gathers wherever rock is nearly level.
    float grit = 22.0 * form.normal.y - 19.0 + 5.0 * (fine.g + close.r) - relief.z;
    scree = max(scree, rock * near * clamp(grit, 0.0, 0.9));
#endif
    vec3 stone = fractured(n, side, relief * (rock * (1.0 - 0.85 * scree)), v_world.y, fine.g + 1.2 * broad.g);
    stone *= mix(1.0 - 0.45 * clamp(form.curvature, -0.4, 0.7), 1.2 * grain.b, scree);
#ifdef NEAR
    stone = lichened(stone * grain.g, close.g + 0.5 * (grain.b - 1.0) + 0.2 * relief.x);
#endif
    gloss += 0.4 * rock;
    pebbly = max(pebbly * (1.0 - rock), scree);
    return mix(albedo, stone, max(rock, scree));
}

#ifdef NEAR
// Lays a path over an albedo. Its edges are frayed, its middle is worn pale, and it is gravel where the land is bare.
vec3 trodden(vec3 albedo, inout vec3 n) {
    float inside = 0.12 * fine.b + 0.4 * close.r + 0.2 * close.b + 0.3 * fringe - v_plot - PLOT_MARGIN;
    float path = near * smoothstep(-0.15, 0.15, inside), worn = smoothstep(0.1, 0.7, inside - 0.5 * close.g);
    vec3 earth = u_color_garden * vec3(1.05, 0.88, 1.3) * (1.0 - 0.32 * v_canopy * u_is_mixed);
    earth = mix(earth, vec3(0.36, 0.33, 0.29), min(cover.bare + cover.scree, 0.8));
    // Stones show through it.
    float stones = smoothstep(1.12, 1.3, grain.a + 0.5 * close.b) * worn;
    earth = mix(earth * grain.b * (0.72 + 0.3 * worn + 0.35 * close.g), vec3(0.26, 0.25, 0.23) * grain.g, 0.7 * stones);
    // Rain pools in its hollows.
    float puddle = u_wetness * worn * smoothstep(0.12, 0.2, -close.r - 0.15 * (grain.b - 1.0)) * step(0.96, v_normal.y);
    earth *= 1.0 - 0.55 * puddle;
    pebbly = max(pebbly, path) * (1.0 - puddle);
    gloss += path * (0.9 * max(grain.b - 0.7 + emboss, 0.0) + 2.5 * puddle);
    n = mix(n, form.normal, path);
    return mix(albedo, earth, path);
}
#endif

// Snow lies where it is flat enough, and on ledges, and ends in ragged patches. `n` has the rock's tilt.
float snow_cover(vec3 n) {
    float fallen = max(cover.snowfall, v_winter);
#ifdef NEAR
    // A path is trampled, and worn through in patches.
    float wear = clamp(-2.0 * v_plot - 0.9, 0.0, 1.0);
    fallen *= 1.0 - near * wear * clamp(0.6 + 0.9 * close.g + 0.4 * fine.b + 0.35 * (grain.a - 1.0), 0.0, 0.85);
#endif
#ifdef INLAND
    fallen *= clamp(-6.0 * v_depth - 0.3, 0.0, 1.0);
#endif
    float upright = mix(form.normal.y, n.y * inversesqrt(dot(n, n)), 0.24 - 0.1 * near) + cover.snow_grip;
    float snow = 1.1 * fallen * smoothstep(SNOW_HOLDS.x, SNOW_HOLDS.y, upright);
    float drifted = 0.3 * (0.4 * fine.b + close.b - fine.r) - 0.25 * close.r + 0.15 * fringe;
    snow += drifted * min(3.0 * snow, 1.0) * max(1.15 - snow, 0.0);
    return clamp((snow - 0.46) * (11.0 + 4.0 * near) + 0.5, 0.0, 1.0);
}

#ifndef NEAR
// The share of the ground that woods would hide, which is more from a low angle.
float woods_cover() {
    float slant = 1.9 - abs(dot(v_world - u_eye, form.normal)) / v_dist;
    float wooded = v_canopy * slant + (0.45 * fine.r + 0.2 * broad.g) * min(8.0 * v_canopy, 1.0);
    return v_woods.a * smoothstep(0.32, 0.5, wooded);
}

// Crowns with dark gaps between. A wood's nearer edge is the shade under it, and its farther is lit.
vec3 far_woods(vec2 at, float crowns) {
#ifdef REFLECTION
    return v_woods.rgb;
#else
    // The crowns stand upright to the eye, like billboards. A direction in whole numbers keeps their pattern repeating
    // with WRAP, and keeps it still as the eye moves.
    vec2 away = v_world.xz - u_eye.xz;
    away = floor(away * (2.0 / max(abs(away.x), abs(away.y))) + 0.5);
    vec2 uv = vec2(at.x * away.y - at.y * away.x, 2.0 * v_world.y + 0.25 * dot(at, away));
    uv /= mix(224.0, 448.0, u_is_mixed);
    float tops = textureLod(detail_map, uv, log2(v_dist * u_pixel.y)).a;
    float edge = clamp(dFdy(crowns) * 3.0, -0.25, 0.7);
    return v_woods.rgb * ((0.25 + 2.0 * tops) * (1.0 + 0.5 * fine.g + 0.4 * broad.r) * (1.0 - edge));
#endif
}
#endif
