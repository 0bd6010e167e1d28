// One vertex of a patch of ground. `position` counts steps from the patch's corner.
#include "lib/terrain.glsl"

struct Ground {
    vec3 world;
    vec4 surface;
    vec4 tint;
    float plot;
    vec3 water;
};

Ground patch_vertex() {
    int level = int(patch_level);
    float metres = ring_step(level);
    vec2 at = patch_corner + position.xz * metres, inside = patch_corner + metres;
    float slid = morph(level, at);
    if (slid >= 1.0) {
        // Become the coarser level's own vertex, bit for bit, so that no crack can open.
        at = patch_corner + floor(position.xz / 2.0) * 2.0 * metres;
        level++;
        slid = 0.0;
    }
    vec2 texel = texel_of(level, at, inside), relief = relief_at(texel + 0.5);
    vec4 surface = filtered(surface_map, texel), tint = filtered(tint_map, texel);
    vec3 water = water_at(texel + 0.5);
    if (slid > 0.0) {
        texel = texel_of(level + 1, at, inside);
        water = mix(water, level_water(texel), slid);
        relief = mix(relief, vec2(level_height(texel), 0.0), slid);
        surface = mix(surface, filtered(surface_map, texel), slid);
        tint = mix(tint, filtered(tint_map, texel), slid);
    }
    return Ground(vec3(at.x, relief.x, at.y), surface, tint, relief.y, water);
}
