// The crown of a branching tree, as an alpha-tested card for each spray; or the SHADOW of its sprays and wood. A SNOWY
// one holds snow.
//
// Crowns are many layers deep, so the light is worked out per vertex, and even tone mapped there. A pixel only mixes
// shade, sun and highlight, by its own leaf's tilt and the near cascade of the shadow map.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

COORDINATE vec2 v_uv;
VARYING float v_opacity;
#ifdef SHADOW
#include "lib/flecks.glsl"
// What is taken from the gaps, so that they leave low boughs and the wood whole.
VARYING float v_whole;
#else
// The colour of a texel whose shade is 0, its gain with shade, and what the sun adds to that gain.
VARYING vec3 v_black, v_gain, v_sun;
// Its place in the shadow map, and the sun's share by the far cascade.
VARYING vec4 v_shadow;
// What a highlight adds, and the near cascade's share.
VARYING float v_gloss, v_near;
#ifdef SNOWY
VARYING vec4 v_snow;
#endif
#endif

#ifdef VERTEX
#include "lib/terrain_light.glsl"
#include "lib/wind.glsl"

// Metres of height between which the gaps of the canopy open.
const vec2 GAPS_OPEN = vec2(3.0, 8.0);

void main() {
    bool is_spray = vertex_layer >= SPRAY;
    vec3 local = rotate_y(position * vec3(model_stretch, 1.0, model_stretch)) + tree_lean(model_rotation) * position.y;
    float flutter = sin(u_clock * 5.3 + vertex_weight * 60.0 + model_rotation) * max(vertex_layer - SPRAY, 0.0);
    vec3 world = model_foot + (local + branching_sway(rotate_y(position), model_foot)) * model_scale;
    world += (gust(0.015, 0.0) + Y * 0.03 * u_wind) * flutter;
    v_uv = vertex_uv;
    // In a LOD transition the cards dissolve one after another.
    float dissolved = clamp(model_grown * 4.0 - 3.0 * vertex_weight, 0.0, 1.0), above = position.y * model_scale;
#ifdef SHADOW
    place_gaps(world);
    v_opacity = is_spray ? dissolved : -1.0;
    v_whole = is_spray ? 1.0 - smoothstep(GAPS_OPEN.x, GAPS_OPEN.y, above) : 1.0;
#else
    // So do those in the eye's face.
    v_opacity = dissolved * smoothstep(0.3, 0.9, distance(world, u_eye));
    vec3 n = rotate_y(normal), ray = normalize(world - u_eye);
    sample_terrain_light(world, above);
    v_shadow = in_shadow_map(world + u_key * 6.0 * shadow_texel_at(world));
    v_near = near_share(v_shadow) * smoothstep(0.6, 1.0, 2.0 - distance(model_foot, u_eye) / (0.6 * u_mesh_shadow_distance + 1e-3));
    float far = mix(0.7 * mean_flecks(), shadow_tap(v_shadow, false, vec2(0.0)), v_shadow.w);
    v_shadow.w = mix(LEAF_SCATTER, 1.0, far);

    vec4 fog = haze(world);
    fog.rgb += skylight() * (0.15 * wet_sheen(n, ray) * fog.a);
    vec3 shade = leaf_shade(n, ray) + lamplight(world, n), sun = leaf_sun(n, ray);
    vec3 albedo = wetted(vertex_color * model_tint) * fog.a, dark = tone_map(0.66 * albedo * shade + fog.rgb);
    vec3 pale = tone_map(1.26 * albedo * shade + fog.rgb), lit = tone_map(1.26 * albedo * (shade + sun) + fog.rgb);
    v_gain = (pale - dark) / (0.63 - 0.33);
    v_black = dark - 0.33 * v_gain;
    v_sun = (lit - pale) / 0.63;
    v_gloss = sqrt(LEAF_GLOSS * highlight(n, ray) * u_direct.g * sun_visibility * u_pre_exposure) * (1.0 - lit.g);
#ifdef SNOWY
    v_snow.rgb = tone_map(u_color_snow * SNOW_ALBEDO * (shade + 0.6 * sun.ggg * v_shadow.w) * fog.a + fog.rgb);
    // From below, less of it shows.
    v_snow.a = n.y + 0.25 * sin(9.0 * position.x + 7.0 * position.z + model_rotation) - 0.9 * max(ray.y, 0.0);
#endif
#endif
    // A card that has dissolved is collapsed to a point.
    project(dissolved > 0.0 || !is_spray ? world : model_foot);
}
#elif defined(SHADOW)
void main() {
    float cover = textureLod(material_map, v_uv, 1.5).a * v_opacity;
    if (v_opacity >= 0.0 && (cover < 0.4 || gap() > v_whole)) discard;
    frag_color = vec4(1.0);
}
#else
void main() {
    vec4 leaves = texture(material_map, v_uv);
    float cover = leaves.a * v_opacity, shade = leaves.g;
    float sun = mix(v_shadow.w, max(shadow_tap(v_shadow, true, vec2(0.0)), LEAF_SCATTER), v_near);
    // A leaf that tilts one way takes more light, and one that tilts another catches the highlight.
    shade *= 0.55 + 0.9 * leaves.r;
    vec3 color = v_black + (v_gain + v_sun * sun) * shade + v_gloss * sun * clamp(3.0 * leaves.b - 1.6, 0.0, 1.0);
#ifdef SNOWY
    color = mix(color, v_snow.rgb * (0.92 + 0.16 * shade), snow_on_boughs(v_snow.a, leaves.g));
#endif
    if (cover < u_alpha_cutoff) discard;
    frag_color = vec4(color, cover * 2.0 - 0.2);
}
#endif
