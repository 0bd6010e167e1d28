// The GPU's half of the clipmap (src/world/stream/clipmap.rs): reads the terrain from the atlas that
// src/draw/atlas.rs fills.
#define level_origin(level) u_clipmap(level).xy
#define level_radius(level) u_clipmap(level).z
#define level_step(level) u_clipmap(level).w

uniform sampler2D terrain_map;

// The texel of a point at a level, in the tile that holds `inside`. Tiles repeat their shared edges, and
// only the one under `inside` is sure to be built.
vec2 texel_of(int level, vec2 at, vec2 inside) {
    vec2 tile = floor((inside / level_step(level) + level_origin(level)) / QUADS);
    vec2 block = vec2(level, 0) * TILES + mod(tile, TILES);
    return block * (QUADS + 1.0) + (at / level_step(level) + level_origin(level) - tile * QUADS);
}

// A layer's four bytes at one vertex.
vec4 bytes_at(float layer, vec2 texel) {
    return floor(texelFetch(terrain_map, ivec2(texel + vec2(0.0, layer * TILES * (QUADS + 1.0))), 0) * MAX_BYTE + 0.5);
}

vec4 bilinear(float layer, vec2 texel) {
    return textureLod(terrain_map, (texel + vec2(0.5, 0.5 + layer * TILES * (QUADS + 1.0))) / ATLAS, 0.0);
}

// The height and garden plot at one vertex.
vec2 relief_at(vec2 texel) {
    vec4 bytes = bytes_at(RELIEF_LAYER, texel);
    return vec2(dot(bytes.rgb, vec3(1.0, 256.0, 65536.0)) / HEIGHT_STEPS + FLOOR, (bytes.a - 128.0) / PLOT_STEPS);
}

float plot_at(vec2 texel) {
    return (bilinear(RELIEF_LAYER, texel).a * MAX_BYTE - 128.0) / PLOT_STEPS;
}

// The height on a level's triangles.
float level_height(vec2 texel) {
    vec2 corner = floor(texel), f = texel - corner;
    vec2 side = f.x > f.y ? vec2(1.0, 0.0) : vec2(0.0, 1.0);
    float most = max(f.x, f.y), least = min(f.x, f.y);
    vec3 heights = vec3(relief_at(corner).x, relief_at(corner + side).x, relief_at(corner + 1.0).x);
    return heights.x * (1.0 - most) + heights.y * (most - least) + heights.z * least;
}

// Inland water's depth, and its flow east and south, at one vertex.
vec3 water_at(vec2 texel) {
    vec4 bytes = bytes_at(WATER_LAYER, texel);
    return vec3((bytes.x + 256.0 * bytes.y) / DEPTH_STEPS + DRY, (bytes.zw - 128.0) * (MAX_FLOW_SPEED / 127.0));
}

// The same on a level's triangles.
vec3 level_water(vec2 texel) {
    vec2 corner = floor(texel), f = texel - corner;
    vec2 side = f.x > f.y ? vec2(1.0, 0.0) : vec2(0.0, 1.0);
    float most = max(f.x, f.y), least = min(f.x, f.y);
    return water_at(corner) * (1.0 - most) + water_at(corner + side) * (most - least) + water_at(corner + 1.0) * least;
}

// How far a point of a level has geomorphed onto the next level's surface, from 0 to 1.
float geomorph(int level, vec2 at) {
    float out_share = distance(at, u_eye.xz) / level_radius(level);
    return clamp((out_share - GEOMORPH_START) / (GEOMORPH_END - GEOMORPH_START), 0.0, 1.0);
}

int level_at(vec2 at) {
    int level = 0;
    float dist = distance(at, u_eye.xz);
    while (level < MAX_LEVELS - 1 && dist >= level_radius(level)) level++;
    return level;
}

// The height of the ground as it is drawn now.
float ground_height(vec2 at) {
    int level = level_at(at);
    float morph = geomorph(level, at), height = level_height(texel_of(level, at, at));
    return morph > 0.0 ? mix(height, level_height(texel_of(level + 1, at, at)), morph) : height;
}

// The way to the middle of the nearest trail in metres, a lower bound on its length, and the share of needles in the
// litter. Distance has a crease along the trail that vertices would miss, and the way there has none.
vec4 floor_at(int level, vec2 texel) {
    vec4 texels = bilinear(FLOOR_LAYER, texel);
    vec3 steps = vec3((2.0 * texels.xy - 1.0) * TRAIL_RANGE, texels.z * TRAIL_RANGE - 0.7);
    return vec4(steps * level_step(level), texels.w);
}

// In metres, from the first three of those.
float trail_distance(vec3 way) {
    return max(length(way.xy), way.z);
}

// The normal from a texel of SURFACE_LAYER.
vec3 normal_of(vec4 surface) {
    vec2 level = surface.xy * 2.0 - 1.0;
    return vec3(level.x, sqrt(max(1.0 - dot(level, level), 0.0)), level.y);
}

#ifdef VERTEX
// One vertex of a patch of ground. `position` counts quads from the patch's corner.

struct PatchVertex {
    vec3 world;
    vec4 surface;
    vec4 tint;
    vec4 underfoot;
    float plot;
    vec3 water;
};

PatchVertex patch_vertex() {
    int level = int(patch_level);
    float metres = level_step(level);
    vec2 steps = position.xz * patch_quad;
    // Between these shares of the deep snow's radius, a tessellated patch geomorphs onto half quads and whole ones.
    // Slivers would be shaded many times over, and T-junctions would leave pinholes.
    const vec2 HALVES = vec2(0.14, 0.22), WHOLES = vec2(0.42, 0.58);
    float out_share = distance(patch_corner + steps, u_eye.xz) / (DEEP_SNOW * level_radius(0));
    vec2 halves = mix(steps, floor(2.0 * steps) / 2.0, ramp(HALVES, out_share));
    steps = mix(halves, floor(steps), ramp(WHOLES, out_share));
    vec2 at = patch_corner + steps * metres, inside = patch_corner + metres;
    float morph = geomorph(level, at);
    if (morph >= 1.0) {
        // Become the coarser level's own vertex, bit for bit, so that no crack can open.
        at = patch_corner + floor(steps / 2.0) * 2.0 * metres;
        level++;
        morph = 0.0;
    }
    vec2 texel = texel_of(level, at, inside), relief = relief_at(texel + 0.5);
    vec4 surface = bilinear(SURFACE_LAYER, texel), tint = bilinear(TINT_LAYER, texel);
    vec4 underfoot = floor_at(level, texel);
    vec3 water = water_at(texel + 0.5);
    if (patch_quad < 1.0) {
        relief = vec2(level_height(texel), plot_at(texel));
        water = level_water(texel);
    }
    if (morph > 0.0) {
        texel = texel_of(level + 1, at, inside);
        water = mix(water, level_water(texel), morph);
        relief = mix(relief, vec2(level_height(texel), 0.0), morph);
        surface = mix(surface, bilinear(SURFACE_LAYER, texel), morph);
        tint = mix(tint, bilinear(TINT_LAYER, texel), morph);
        underfoot = mix(underfoot, floor_at(level + 1, texel), morph);
    }
    return PatchVertex(vec3(at.x, relief.x, at.y), surface, tint, underfoot, relief.y, water);
}
#endif
