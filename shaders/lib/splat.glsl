// The layers that ground.glsl splats over each other, from the bottom up. Each has its numbers, and then its function.
// It reads that file's varyings.
//
// Edges are height-blended: what stands proud in a layer's own texture comes through first.
#include "lib/rock.glsl"

uniform sampler2D stones_map;

// Beyond this margin either way, a layer is absent or hides all beneath it, and one of them need not be shaded.
const float EDGE_ZONE = 0.55;

// The surface so far: its albedo, its slope in the projection, how well it holds a film of rain, and its
// share of snow.
vec3 albedo = vec3(0.0);
vec2 slope = vec2(0.0);
float gloss = 0.0, snowy = 0.0;

// What every layer reads. `grain` is the soils of src/shapes/textures.rs, around 1.
vec4 fine = vec4(0.0), close = vec4(0.0), grain = vec4(1.0);
#define thatch grain.r
#define grit grain.g
#define leaves grain.b
#define needles grain.a
// It falls to 0 where textures end.
float near = 0.0;

// The gloss of each layer in rain.
const float TURF_GLOSS = 0.12, STONE_GLOSS = 0.6, TREAD_GLOSS = 0.9, PUDDLE_GLOSS = 2.4;

void lay(vec3 color, vec2 its_slope, float its_gloss, float share) {
    albedo = mix(albedo, color, share);
    slope = mix(slope, its_slope, share);
    gloss = mix(gloss, its_gloss, share);
}

// The share of a pixel that a layer with some margin covers.
float edge(float margin) {
    return clamp(margin * 9.0 + 0.5, 0.0, 1.0);
}

// The soils' period in metres, the depth of their relief, and the metres towards the sun over which that is found.
const float SOIL_PERIOD = 2.0, EMBOSS = 0.9, EMBOSS_STEP = 0.009;

void sample_soils() {
    // Domain warping hides the tiling.
    vec2 at = uv + 0.25 * close.rg;
    vec4 here = PROJECTED(material_map, at, SOIL_PERIOD);
    // Emboss bump mapping: what falls away towards the sun faces it.
    vec4 sunward = PROJECTED(material_map, at + u_key.xz * EMBOSS_STEP, SOIL_PERIOD);
    // The same again, larger, takes over where mipmaps have smoothed it away.
    vec4 coarse = TURNED(material_map, at, 3.5 * SOIL_PERIOD) * min(0.2 + 0.13 * v_dist, 1.8);
    grain = max(1.0 + ((2.0 + EMBOSS) * here - EMBOSS * sunward + coarse) * near, 0.35);
}

// These multiply the world's dirt.
const vec3 EARTH = vec3(0.42, 0.42, 0.5), OLD_LEAVES = vec3(0.4, 0.38, 0.42), NEEDLES = vec3(0.38, 0.36, 0.44);
const vec3 DEAD_GRASS = vec3(0.8, 0.98, 0.7);
// What autumn adds to the palest leaves, and what a cushion of moss gains at its top.
const vec3 FRESH_LEAVES = vec3(0.9, 0.35, -0.1), MOSS_TOPS = vec3(1.3, 0.9, 0.4);

// Fallen leaves or needles, by the trees overhead. Autumn's are brighter.
vec3 litter = vec3(0.0);

void sample_litter() {
#ifdef NEAR
    float needled = clamp(0.5 + 5.0 * (v_trail.w - 0.5) + 2.0 * (close.r + 1.0 - leaves), 0.0, 1.0);
    float shade = mix(leaves, needles, needled);
    vec3 fresh = FRESH_LEAVES * ((u_turf.r - 0.9) * max(shade - 0.7, 0.0));
    litter = u_color_dirt * (mix(OLD_LEAVES, NEEDLES, needled) + fresh) * (shade * (1.0 + 0.5 * close.g));
#else
    litter = u_color_dirt * NEEDLES;
#endif
}

// The slope of the ripples that wind leaves in dry sand, at two sizes.
vec2 sand_ripples() {
    // The share of a ripple that is its windward side, how many make a large one, and the slope of each size.
    const float WINDWARD = 0.7, LARGE = 16.0;
    const vec2 STEEPNESS = vec2(0.42, 0.14), DOWNWIND = vec2(0.9, 0.45);
    float along = dot(uv, vec2(2.0, 1.0));
    vec2 phase = fract(vec2(along + 1.2 * close.r + 3.0 * fine.g, along / LARGE + 1.2 * fine.r));
    vec2 sides = min(phase / WINDWARD, (1.0 - phase) / (1.0 - WINDWARD)) - 0.5;
    return DOWNWIND * (STEEPNESS.x * near * near * sides.x + STEEPNESS.y * sides.y / (1.0 + v_dist * 0.004));
}

// The share of the light that the ground loses among blades of grass, and the metres over which tussocks repeat.
const float SWARD_SHADE = 0.45, TUSSOCK_PERIOD = 56.0;

// Turf, the floor of a wood, and sand.
void soil(vec3 green) {
    // How far the fine noise, the close one and the thatch fray an edge, and the slope that each noise gives turf.
    const vec3 FRAYING = vec3(0.2, 0.3, 0.25);
    const vec2 BUMPS = vec2(0.16, 0.25);
    // What moss and three noises add to the damp in which moss grows.
    const vec4 DAMP = vec4(0.42, 0.7, 0.35, 0.3);
    // Among the blades the ground is in their shade. Beyond them, tussocks mottle it.
    float blades = clamp(1.1 - v_dist / u_grass_draw_distance, 0.0, 1.0);
    float tussocks = PROJECTED(material_map, uv + 0.8 * fine.rg, TUSSOCK_PERIOD).g * (1.0 - blades);
    float mottle = max(0.9 + 0.45 * (fine.a + fine.g) + 0.4 * close.b + 3.0 * tussocks, 0.4);
    albedo = green * (mottle * thatch * mix(1.0, thatch * (1.0 - SWARD_SHADE), blades));
    slope = BUMPS.x * fine.ba + BUMPS.y * close.ba;
    gloss = TURF_GLOSS;
    float frayed = dot(FRAYING, vec3(fine.r, close.r, thatch - 1.0));
#ifdef NEAR
    // A plot above 0 is a garden's bed.
    float bare = max(bald_patch(fine, close), 2.0 * (v_plot - PLOT_MARGIN)) + 0.5 * (1.0 - thatch);
    if (bare > -0.17) {
        vec3 earth = mix(DEAD_GRASS * thatch * thatch, EARTH * grit, clamp(0.6 * bare + 2.0 * v_plot, 0.0, 1.0));
        albedo = mix(albedo, u_color_dirt * earth, near * min(3.0 * bare + 0.5, 1.0));
    }
#endif
    float wooded = clamp(3.5 * (v_canopy + frayed) - 1.9, 0.0, 1.0);
    if (wooded > 0.0) {
        // The palest leaves lie on top of the moss.
        float damp = dot(DAMP, vec4(v_moss, close.r, fine.g, close.b)) - 0.7 * max(leaves - 0.95, 0.0);
        float moss = clamp(7.0 * damp - 2.9, 0.0, 1.0) * (1.0 - u_winter);
        // It grows in cushions, which are dark at their edges and yellow on top.
        vec3 cushions = MOSS * grit * thatch * (0.55 + MOSS_TOPS * clamp(2.0 * damp - 0.8, 0.0, 0.7));
        vec3 floor_color = mix(litter, cushions, moss);
        // From afar it stands in for the plants that are not drawn.
        float overgrown = u_is_branching * clamp(0.024 * v_dist - 0.36 + tussocks, 0.0, 0.75) * (1.0 - u_winter);
        albedo = mix(albedo, mix(floor_color, 0.4 * (u_undergrowth + MOSS), overgrown), wooded);
        slope += 0.3 * wooded * close.ba;
    }
    float beach = (0.8 - (v_world.y - u_shore_level) / u_beach_height) * 8.0 - 4.0 * frayed;
    // A desert begins in patches.
    float sand = clamp(max(beach, 6.0 * v_sand + 8.0 * frayed * min(4.0 * v_sand, 1.0) - 2.2), 0.0, 1.0);
    if (sand > 0.0) {
        albedo = mix(albedo, sand_color(0.1 * fine.r + 0.11 * close.g) * (0.4 + 0.6 * grit), sand);
#ifndef REFLECTION
        if (v_sand > 0.6) slope -= sand_ripples() * (2.5 * v_sand - 1.5);
#endif
    }
}

// The periods of the stones' texture in metres, and their albedo as a share of the world's alpine colour.
const float SCREE_PERIOD = 3.5, GRAVEL_PERIOD = 2.0, SHINGLE_PERIOD = 4.0, BOULDERS_PERIOD = 32.0;
const vec3 STONE_ALBEDO = vec3(0.64, 0.64, 0.63);

// A texel of the stones: their slope, shade and height, each around 0.
vec4 stones_at(float period) {
    return PROJECTED(stones_map, uv + 0.03 * period * close.rg, period) + vec4(0.0, 0.0, 0.0, 0.12);
}

// Loose stones. The largest show at a margin of about -0.4, and all of them at 0.4.
void stones(vec3 color, vec4 stone, float margin) {
    // The slope of a stone and of a lump, and the contrast of their shade, by which the palest are the warmest.
    const float STONE_SLOPE = 2.6, LUMP_SLOPE = 1.4;
    const vec3 CONTRAST = vec3(2.7, 2.3, 1.8);
    // Those that are buried still make lumps.
    float buried = clamp(2.0 * margin + 1.0, 0.0, 1.0);
    albedo *= 1.0 + buried * stone.b;
    slope += buried * LUMP_SLOPE * stone.rg;
    color *= (1.0 + CONTRAST * stone.b) * (0.5 + 0.5 * grit);
    lay(color, STONE_SLOPE * stone.rg, STONE_GLOSS, edge(margin + stone.a));
}

// From afar only its boulders show.
void scree(float margin, float stain) {
    vec4 stone = stones_at(BOULDERS_PERIOD) * 0.8;
#ifdef NEAR
    stone = mix(stone, stones_at(SCREE_PERIOD), clamp(1.4 - 0.04 * v_dist, 0.0, near));
#endif
    // Grit lies between its stones, and spreads beyond them.
    float gritty = near * clamp(4.0 * margin + 2.8 - 2.0 * thatch, 0.0, 0.9);
    albedo = mix(albedo, (u_color_dirt * 0.15 + u_color_alpine * 0.25) * grit, gritty);
    stone.a *= 1.0 - 0.5 * near;
    stones(u_color_alpine * (STONE_ALBEDO + 0.5 * STAIN * stain), stone, margin);
}

// Each size of fracture fades out where its texels would be large enough to blur. Returns how much the rock faces up.
float bedrock(float margin, float fold, float stain) {
    // The most weight of a size of fracture, the metres over which the two largest fade in, and the largest's gain.
    const float BOLDEST = 0.85;
    const vec2 FADE_IN = vec2(100.0, 400.0);
    const vec3 BUTTRESS_RELIEF = vec3(6.0, 3.0, 1.8);
    // The beds dip and fold, which also hides the map's repeat.
    vec2 at = vec2(uv.x, uv.y + fold);
    vec3 relief = vec3(0.0);
#if defined(NEAR)
    relief = fractures(at, BLOCKS, min(0.55 + 0.02 * v_dist, BOLDEST)) + fractures(at, CRACKS, 0.9 * near);
#elif !defined(REFLECTION)
    vec2 shares = clamp((v_dist - vec2(u_shadow_distance, 120.0)) / FADE_IN, 0.0, BOLDEST);
    relief = fractures(at, BLOCKS, BOLDEST) + fractures(at, LEDGES, 0.7 * shares.x);
    // The largest are turned on end, as buttresses and chimneys.
    relief += (TURNED(detail_map, at, BUTTRESSES).grb * shares.y) * BUTTRESS_RELIEF;
#endif
    vec3 color = rock_color(relief.z, stain);
#ifdef NEAR
    color = mix(color, weathered(color, grit), near);
#endif
    float share = edge(margin + clamp(0.7 * relief.z + 0.35 * relief.y, -0.45, 0.45));
    lay(color, relief.xy, 0.5, share);
    return -relief.y * uv_up.y * share;
}

// Metres that a trail is wider on each side where there is no turf, and the most of its tread that is gravel.
const float WIDER = 0.22, GRAVEL = 0.4;
// Its dry and dusty middle as a share of the world's garden colour, and what mud multiplies that by.
const vec3 DUST = vec3(0.96, 0.84, 1.22), MUD = vec3(0.86, 0.83, 0.8);

// A tread of whatever is there: earth in turf, litter under crowns, and gravel among rocks. `inside` is in metres.
void trail(float inside, float stony) {
    // Its mean shade from afar, the margin for each metre of its edge and of a puddle's, and how hollow it is worn.
    const float FAR_SHADE = 0.78, CRISP = 14.0, HOLLOW = 0.9;
    // Rain pools where a hollow's margin passes the first, less the second for each unit that the normal's y falls.
    const vec2 POOLS = vec2(11.0, 160.0);
    vec3 gravel = u_color_alpine * STONE_ALBEDO, earth = mix(u_color_garden * DUST, gravel, 0.7 * stony) * grit;
#ifndef NEAR
    albedo = mix(albedo, earth * FAR_SHADE, clamp(4.0 * inside, 0.0, 1.0));
#else
    float worn = clamp(2.5 * inside - 0.3 + close.r, 0.0, 1.0);
    earth *= mix(FAR_SHADE, 0.6 + 0.4 * worn * (1.0 - 0.5 * v_canopy), near);
    float swept = clamp(worn + 2.5 * close.g + 1.5 * (1.0 - max(leaves, needles)) - 0.2, 0.0, 0.85);
    earth = mix(earth, 1.7 * litter, clamp(2.0 * v_canopy - 0.6, 0.0, 1.0) * (1.0 - swept));
    // Grass creeps over its edges.
    float share = clamp(CRISP * inside + 3.0 * (2.0 - thatch - leaves) + 1.5 * close.b, 0.0, 1.0);
    lay(earth, 0.3 * close.ba - HOLLOW * (1.0 - worn) * v_trail.xy, TREAD_GLOSS, share);
    float strewn = GRAVEL * (stony + fine.r + 0.6 * close.b - 0.3 * v_canopy);
    stones(mix(gravel, earth, 0.5), stones_at(GRAVEL_PERIOD) * near, strewn + share - 1.02);
    if (u_wetness == 0.0) return;
    // Rain turns its hollows to mud, and pools in them where it is level.
    float hollow = u_wetness * (worn - 1.6 * close.r + 0.5 * close.b - 0.35 * grit) * (1.0 - 0.6 * stony);
    float puddle = clamp(CRISP * hollow - POOLS.x - POOLS.y * (1.0 - v_normal.y), 0.0, 1.0) * share;
    albedo *= mix(vec3(1.0), MUD, clamp(1.6 * hollow, 0.0, 1.0) * share);
    lay(albedo * 0.5, vec2(0.0), PUDDLE_GLOSS, puddle);
#endif
}

// The steepness of drifts, the roughness of the crust, and the radiance of a glint as a share of the sun's light.
const float DRIFTS = 0.42, CRUST = 0.3, SPARKLE = 2.5;
// Metres between footprints.
const float STRIDE = 0.4375;
// What it loses in its hollows, and what treading multiplies it by.
const vec3 SNOW_HOLLOWS = vec3(0.52, 0.39, 0.2), TRODDEN_SNOW = vec3(0.68, 0.73, 0.82);

// `trodden` is in metres inside a trail.
void snow(float margin, float trodden) {
    // The sharpness of a drift's crest, and the slope of the crust, of a footprint's side and of the snow's rim.
    const float CREST = 25.0, CRUST_SLOPE = 1.6, PRINT_SLOPE = 2.5, RIM_SLOPE = 1.3;
    // How trodden a trench and a footprint look.
    const vec2 TREADING = vec2(0.35, 1.2);
    float hollow = clamp(0.3 - 0.8 * fine.r - 0.7 * close.r, 0.0, 1.0);
    vec3 color = u_color_snow * SNOW_ALBEDO * (0.96 + 0.16 * grit - hollow * SNOW_HOLLOWS);
    // Wind cuts it into drifts with sharp crests, by folding each noise over where it crosses 0.
    vec2 folds = clamp(vec2(close.r, fine.r) * CREST, -1.0, 1.0);
    vec2 drifts = DRIFTS * (close.ba * (0.25 + 0.7 * folds.x) + fine.ba * (0.7 + folds.y) * (1.0 - 0.35 * near));
    drifts += 0.35 * (grit - 1.0);
#ifdef NEAR
    // Its crust is granular, and on a trail it is churned into clods.
    float trench = clamp(5.0 * trodden, 0.0, 1.0);
    vec4 crust = stones_at(trench > 0.0 ? SCREE_PERIOD : 1.0) * (near * (CRUST + 0.4 * trench));
    drifts += CRUST_SLOPE * crust.rg;
    color *= 1.0 + crust.b * (0.5 + SNOW_HOLLOWS);
    if (trench > 0.0) {
        // Each cell of a grid may have the print of a boot, which points along the trail.
        vec4 pick = textureLod(noise_map, floor(uv / STRIDE) * SCRAMBLE, 0.0);
        vec2 off = fract(uv / STRIDE) - 0.1 - 0.8 * pick.ba;
        off += 1.1 * dot(off, v_trail.xy) * v_trail.xy / (dot(v_trail.xy, v_trail.xy) + 0.003);
        float print = smoothstep(0.0, 0.6, 0.9 - 4.0 * dot(off, off) - 1.5 * crust.a) * trench * near * pick.g;
        drifts += PRINT_SLOPE * print * off;
        color *= mix(vec3(1.0), TRODDEN_SNOW, dot(TREADING, vec2(trench, print)));
    }
#endif
    // It thins at its edge, where it is grey with what is under it, and its rim is rounded and casts a shade.
    margin += 0.1 * (1.0 - thatch);
    float rim = near * clamp(1.0 - 3.0 * abs(margin), 0.0, 1.0);
    albedo *= 1.0 - 0.5 * rim;
    snowy = edge(margin);
    lay(color * (1.0 - rim * SNOW_HOLLOWS), drifts - RIM_SLOPE * rim * (close.ba + 0.3 * fine.ba), 0.0, snowy);
}

#ifndef NEAR
// The share of the ground that woods would hide, which is more from a low angle.
float woods_cover(float broad) {
    float slant = 1.9 - abs(dot(v_world - u_eye, v_normal)) / v_dist;
    float wooded = v_canopy * slant + (0.45 * fine.r + 0.2 * broad) * min(8.0 * v_canopy, 1.0);
    return v_woods.a * smoothstep(0.32, 0.5, wooded);
}

// Crowns with dark gaps between. A wood's nearer edge is the shade under it, and its farther is lit.
vec3 far_woods(vec2 at, float crowns, float broad) {
#ifdef REFLECTION
    return v_woods.rgb;
#else
    // The metres over which the crowns repeat, in a plain forest and a mixed one.
    const vec2 PERIODS = vec2(224.0, 448.0);
    // The crowns stand upright to the eye, like billboards. A direction in whole numbers keeps their pattern repeating
    // with WRAP, and keeps it still as the eye moves.
    vec2 away = v_world.xz - u_eye.xz;
    away = floor(away * (2.0 / max(abs(away.x), abs(away.y))) + 0.5);
    vec2 upright = vec2(at.x * away.y - at.y * away.x, 2.0 * v_world.y + 0.25 * dot(at, away));
    upright /= mix(PERIODS.x, PERIODS.y, u_is_mixed);
    float tops = textureLod(detail_map, upright, log2(2.0 * v_dist * u_pixel.y)).a;
    float rim = clamp(dFdy(crowns) * 3.0, -0.25, 0.7);
    return v_woods.rgb * ((0.25 + 2.0 * tops) * (1.0 + 0.5 * fine.g + 0.4 * broad) * (1.0 - rim));
#endif
}
#endif
