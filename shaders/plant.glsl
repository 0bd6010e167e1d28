// GRASS and other plants, lit per vertex, with both faces alike; or a plant's SHADOW.
// Grass takes the colour of the ground under it.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

VARYING vec3 v_color;

#ifdef VERTEX
#include "lib/terrain_light.glsl"
#include "lib/land.glsl"
#include "lib/wind.glsl"

// A plant's own colours darken its foot already, so it counts as this many metres higher.
const float LOW_PLANT = 0.15;
// The share of its leaves that catch a highlight.
const float GLOSS = 0.13;
// The height at scale 1 over which grass is in the full sun.
const float SWARD_DEPTH = 0.32;

// The colour of the grass that is rooted at a point, and how tall it grows there.
vec4 sward(vec3 root) {
    vec2 at = wrapped(root);
    vec4 fine = COARSE_NOISE(at, 64.0, 0.0), broad = COARSE_NOISE(at, WRAP / 16.0, 0.0);
    // Drifts a stride or two wide are lighter or darker, and taller or shorter.
    vec4 drift = COARSE_NOISE(at, 14.0, 1.0);
    vec4 varied = vec4(1.0 + drift.g * vec3(0.3, 0.25, 0.15), 1.0 + 0.45 * drift.r);
    // Grass on a sky island brings its own colour.
    if (grass_aloft > 0.0) return vec4(model_tint, 1.0) * varied;
    float ragged = ragged_height(root.y, fine.r, broad.r);
    float upright = ragged_upright(inversesqrt(1.0 + dot(model_lean, model_lean)), fine.g, broad.g);
    float soil = 1.0 - smoothstep(0.15, 0.5, bareness(ragged, upright) + 0.2 * fine.b);
    return vec4(withered(turf(root.y, ragged, model_tint), dryness(broad.g, fine, drift.g)), soil) * varied;
}

void main() {
    // The uv is the place of a tuft within its clump. The outer tufts, in layer 1, grow in as the eye nears.
    vec3 tuft = rotate_y(vec3(vertex_uv.x, 0.0, vertex_uv.y)), local = position * mix(1.0, model_grown, vertex_layer);
    tuft.y = dot(model_lean, tuft.xz);
    vec3 n = normalize(rotate_y(normal) - vec3(model_lean.x, 0.0, model_lean.y)), hue = model_tint;
#ifdef GRASS
    vec4 grass = sward(model_foot + tuft);
    hue = grass.rgb;
    local *= vec2(min(grass.a, 1.0), grass.a).xyx;
    bool aloft = grass_aloft > 0.0;
    float stretch = 1.0;
#else
    bool aloft = false;
    float stretch = model_stretch;
#endif
    vec3 world = model_to_world(local, stretch) + tuft + plant_sway(local, model_foot + tuft * 9.0) * model_scale;
#ifndef SHADOW
    // What grows on a sky island is far above any shade.
    sample_terrain_light(world, aloft ? 1e3 : 0.2);
    sky_visibility *= foot_occlusion(LOW_PLANT + 2.0 * local.y * model_scale);
    float sun = shadow_factor(world + (u_key + Y) * 1.5 * shadow_texel_at(world));
#ifdef GRASS
    // Blades shade each other's roots.
    float exposed = min(0.2 + position.y / SWARD_DEPTH, 1.0);
    sun *= exposed;
    sky_visibility *= 0.45 + 0.6 * exposed;
    hue *= sward_scatter();
#endif
    vec3 ray = normalize(world - u_eye), light = leaf_shade(n, ray) + leaf_sun(n, ray) * sun + lamplight(world, n);
    vec3 gloss = u_direct * (sun * sun_visibility * GLOSS * LEAF_GLOSS * highlight(n, ray));
    gloss += skylight() * (GLOSS * 2.0 * wet_sheen(n, ray));
    vec3 albedo = wetted(vertex_color * mix(vec3(1.0), hue, vertex_weight));
    // Winter withers what is green, and frosts it.
    albedo = mix(albedo, albedo.ggg * vec3(1.0, 0.8, 0.55) + 0.1, 0.7 * u_winter);
    v_color = fog_and_tone_map(albedo * light + gloss * min(vertex_color.g * 3.0, 1.0), haze(world)).rgb;
#endif
    project(world);
}
#elif defined(SHADOW)
void main() {
    frag_color = vec4(1.0);
}
#else
void main() {
    frag_color = vec4(v_color, 1.0);
}
#endif
