// Where rock, scree and snow lie, by the form of the land. The ground, its stones and its plants all ask here, so they
// agree. The form is from the terrain's normal map (src/world/stream/normal_map.rs).
//
// A layer's cover is a margin: above 0 it shows, and the finer noises move its edge by up to about a half.
#include "lib/land.glsl"

uniform sampler2D normal_map;

// Periods of the three noises, in metres.
const float BROAD = WRAP / 16.0, FINE = 64.0, CLOSEST = 14.0;
// The normal's y under which snow slides off.
const float SNOW_HOLDS = 0.72;
// The margin that a change of 1 in the normal's y is worth.
const float BY_SLOPE = 9.0;
// How far ribs and gullies that are too small for the heights to have move the layers' edges.
const float RIBBING = 1.5;
// The stain that algae add to rock under crowns.
const float ALGAE = 1.1;
// How much less dry turf is for each unit of curvature, and the share by which a gust makes it paler.
const float GREEN_GULLIES = 0.9, WAVE_SHEEN = 0.16;

#ifdef VERTEX
// In a vertex shader a noise has no detail under about a metre.
#define LAND_NOISE(at, period) COARSE_NOISE(at, period, log2(256.0 * noise_spacing / (period)))
float noise_spacing = 1.0;
#else
#define LAND_NOISE NOISE
#endif

// Set by read_landform(). Curvature is above 0 in a gully, and seldom passes 1. The rise is the steepest nearby.
vec3 land_normal;
float curvature, nearby_rise;
// Set by cover_at(): the height as the zones' borders see it, how dry the turf is, and the slope of the ribs.
float ragged, dryness;
vec2 rib_slope;

// A point's texture coordinates at a level, and that level's weight, which fades out towards its rim. They are those of
// the tile that holds `inside`. A patch lies within one tile, so they can be interpolated across it.
vec3 in_normal_map(int level, vec2 at, vec2 inside) {
    vec4 frame = u_normals(level);
    vec2 tile = floor((inside / frame.w + frame.xy) / QUADS);
    vec2 block = vec2(level % 2, level / 2) * NORMAL_TILES + mod(tile, NORMAL_TILES);
    vec2 texel = block * (QUADS + 1.0) + (at / frame.w + frame.xy - tile * QUADS);
    return vec3((texel + 0.5) / NORMAL_ATLAS, clamp(4.0 - 4.0 * distance(at, u_eye.xz) / frame.z, 0.0, 1.0));
}

// Lays one level over the `sum` of the coarser ones. Curvature of every size counts.
vec4 refined(vec4 sum, vec3 place, float curvature_weight) {
    vec4 texel = textureLod(normal_map, place.xy, 0.0);
    return mix(sum, vec4(texel.xy, 0.7 * sum.z + (texel.z - 0.5) * curvature_weight, texel.w), place.z);
}

void read_landform(vec3 mesh_normal, vec3 fine, vec3 middle, vec3 coarse) {
    vec4 sum = vec4(mesh_normal.xz * 0.5 + 0.5, 0.0, 0.0);
    // What curvature counts for at the coarse, the middle and the fine level.
    const vec3 WEIGHTS = vec3(5.2, 5.2, 3.2);
    sum = refined(refined(refined(sum, coarse, WEIGHTS.x), middle, WEIGHTS.y), fine, WEIGHTS.z);
    vec2 level = sum.xy * 2.0 - 1.0;
    float up_squared = max(1.0 - dot(level, level), 0.0);
    land_normal = vec3(level.x, sqrt(up_squared), level.y);
    // On a cliff a texel is stretched into a stripe, so its curvature counts for less.
    curvature = sum.z * min(3.0 * up_squared, 1.0);
    nearby_rise = 2.0 * sum.w;
}

// Noise that is drawn out down the fall line: its slope, and its height. It is a blend of the nearest axis and the
// nearest diagonal. Each flips only where it has no weight, so there is no seam.
vec3 ribs(vec2 at) {
    // In metres: the period of each noise across the slope. Down it, they are this many times as long.
    const float STRAIGHT = 112.0, SLANTED = 128.0, LONGER = 4.0;
    vec2 squares = land_normal.xz * land_normal.xz;
    float axial = (squares.x - squares.y) / (squares.x + squares.y + 1e-4);
    vec2 axis = axial > 0.0 ? vec2(0.0, 1.0) : vec2(1.0, 0.0);
    vec2 diagonal = vec2(1.0, land_normal.x * land_normal.z > 0.0 ? -1.0 : 1.0);
    vec2 straight = LAND_NOISE(vec2(dot(at, axis), dot(at, axis.yx) / LONGER), STRAIGHT).br;
    vec2 slanted = LAND_NOISE(vec2(dot(at, diagonal), (at.x - at.y * diagonal.y) / LONGER), SLANTED).br;
    return mix(vec3(0.7 * diagonal * slanted.x, slanted.y), vec3(axis * straight.x, straight.y), axial * axial);
}

// Tall worlds take their ragged borders from the broader noise.
void read_climate(vec3 world, vec4 fine, vec4 broad) {
    ragged = world.y - u_ragged * mix(fine.r, broad.r + 0.2 * fine.r, smoothstep(2.0, 30.0, u_ragged));
    dryness = 0.7 * broad.g + 1.1 * fine.g;
}

// The margins of rock, scree and lasting snow, and of the slope that any snow needs. `up` is the normal's y.
// Rock shows on cliffs and ribs. Scree fans out under it, and takes the turf's place high up. Snow comes lower in
// gullies and on faces that the sun misses.
vec4 cover_at(vec3 world, float up, vec4 fine) {
    // The margins that a gully adds to scree and to snow's hold, that a rib takes from a fan, and that a north face
    // adds to snow.
    const float GULLY_SCREE = 0.3, GULLY_HOLD = 0.6, RIB_PARTS_FAN = 2.2, NORTH_SNOW = 1.6;
    vec3 rib = ribs(wrapped(world)) * clamp(7.0 - 7.0 * land_normal.y, 0.0, 1.0);
    rib_slope = rib.xy;
    float gully = clamp(3.5 * curvature, -1.0, 2.0) - RIBBING * rib.z;
    float alpine = (ragged - u_alpine) * u_per_zone_blend;
    float high = clamp(0.8 + 0.3 * alpine, 0.0, 1.0);
    float rock = (mix(CLIFF.x, CLIFF.y, high) - up) * BY_SLOPE - (0.3 + 0.4 * high) * gully;
    float under_cliff = 3.0 * (nearby_rise - 1.0) + GULLY_SCREE * gully - RIB_PARTS_FAN * rib.z;
    float fan = min(under_cliff, (ragged - u_subalpine) * u_per_zone_blend - 1.5);
    float scree = max(0.6 * alpine + GULLY_SCREE * gully + fine.g, fan);
    float snow = (ragged - u_snowline) * u_per_zone_blend + gully - NORTH_SNOW * land_normal.z + 0.5;
    // In winter, and far above the snowline, it clings to steeper faces.
    float clings = u_snow_clings * clamp(0.2 * snow, 0.6 * u_winter, 1.0);
    float holds = (up + clings - SNOW_HOLDS) * BY_SLOPE + GULLY_HOLD * gully;
    return vec4(rock, scree, min(0.7 * snow, holds), holds);
}

// How far rock is stained with iron, from about -1 to 1.
float stain(vec4 fine, vec4 broad) {
    return broad.g + 0.7 * fine.g;
}

// What moves the edges of rock and scree one way, and that of snow the other.
float fraying(vec4 fine, vec4 close) {
    const vec3 WEIGHTS = vec3(0.5, 0.55, 0.45);
    const float MOST = 0.55;
    return clamp(dot(WEIGHTS, vec3(fine.ra, close.r)), -MOST, MOST);
}

#ifdef VERTEX
// All of the above, for something that stands on the ground.
vec4 cover_under(vec3 foot, float up, vec4 fine) {
    vec2 at = foot.xz;
    read_landform(Y, in_normal_map(0, at, at), in_normal_map(1, at, at), in_normal_map(2, at, at));
    return cover_at(foot, up, fine);
}

// What turf is multiplied by, in patches. It is worked out per vertex, since mipmaps would hide it at a low angle.
vec3 mottling(vec4 fine) {
    const vec3 CONTRAST = vec3(0.6, 0.42, 0.3);
    return 1.0 + fine.r * CONTRAST;
}

// From -1 to 1, as gusts pass over a meadow in waves.
float gust_wave(vec2 at) {
    const float PERIOD = 56.0, LOD = 2.5, STRONGEST = 1.3;
    float swell = COARSE_NOISE(at + 0.5 * u_cloud_drift, PERIOD, LOD).g;
    return clamp(2.2 * swell, -1.0, 1.0) * min(u_wind, STRONGEST);
}
#endif

// Where turf is worn through to the earth, as a margin.
float bald_patch(vec4 fine, vec4 close) {
    return 1.8 * close.g + 0.5 * fine.g + 0.5 * close.b - 1.32;
}

// Half the width in metres of the bare line that a trail wears in turf.
float worn_width(vec4 fine, vec4 close) {
    const float MEAN = 0.43;
    const vec2 WANDER = vec2(0.24, 0.32);
    return MEAN + dot(WANDER, vec2(fine.r, close.g));
}
