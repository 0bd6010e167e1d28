// GRASS and other plants, lit per vertex, with both faces alike; or a plant's SHADOW. Snow buries what is ALPINE.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

VARYING vec3 v_color;

#ifdef VERTEX
#include "lib/terrain_light.glsl"
#include "lib/cover.glsl"
#include "lib/wind.glsl"

// A plant's own colours darken its foot already, so it counts as this many metres higher.
const float LOW_PLANT = 0.15;
// The share of its leaves that catch a highlight.
const float GLOSS = 0.13;

// The share of its height that stands out of the snow, by that one's margin.
float unburied(float snow) {
    return clamp(0.8 - 1.6 * snow, 0.0, 1.0);
}

#ifdef GRASS
#include "lib/blade.glsl"
#endif

void main() {
    // How much of the light gets down to it.
    float exposed = 1.0;
#ifdef GRASS
    vec3 world, n, albedo;
    grow_blade(world, n, albedo, exposed);
    float height = 0.25 * exposed;
    bool aloft = grass_aloft > 0.0;
#else
    vec3 local = position;
#ifdef ALPINE
    if (model_foot.y > u_subalpine) {
        vec4 fine = LAND_NOISE(wrapped(model_foot), FINE);
        read_climate(model_foot, fine, LAND_NOISE(wrapped(model_foot), BROAD));
        local *= unburied(cover_under(model_foot, 0.9, fine).z - fraying(fine, vec4(0.0)) + 0.3);
    }
#endif
    vec3 world = model_to_world(local, model_stretch) + plant_sway(local, model_foot) * model_scale;
    vec3 n = normalize(rotate_y(normal) - vec3(model_lean.x, 0.0, model_lean.y));
    vec3 albedo = vertex_color * mix(vec3(1.0), model_tint, vertex_weight);
    float height = local.y * model_scale;
    bool aloft = false;
#endif
#ifndef SHADOW
    // What grows on a sky island is far above any shade.
    sample_terrain_light(world, aloft ? 1e3 : 0.2);
    sky_visibility *= foot_occlusion(LOW_PLANT + 2.0 * height) * (0.45 + 0.55 * exposed);
    float sun = exposed * shadow_factor(world + (u_key + Y) * 1.5 * shadow_texel_at(world));
#ifdef GRASS
    albedo *= sward_scatter();
#endif
    vec3 ray = normalize(world - u_eye), light = leaf_shade(n, ray) + leaf_sun(n, ray) * sun + lamplight(world, n);
    vec3 gloss = u_direct * (sun * sun_visibility * GLOSS * LEAF_GLOSS * highlight(n, ray));
    gloss += skylight() * (GLOSS * 2.0 * wet_sheen(n, ray));
    // Winter withers what is green, and frosts it.
    albedo = mix(wetted(albedo), albedo.ggg * vec3(1.0, 0.8, 0.55) + 0.1, 0.7 * u_winter);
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
