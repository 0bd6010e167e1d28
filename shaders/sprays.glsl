// The crown of a branching tree, as an alpha-tested card for each spray; or the SHADOW of its sprays and wood. A SNOWY
// one holds snow.
//
// Crowns are many layers deep, so the light is worked out per vertex, and even tone mapped there. A pixel shades that
// by its own leaf's tilt. NEAR ones also take their sun from the near cascade of the shadow map, and have highlights.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

COORDINATE vec2 v_uv;
VARYING float v_opacity;
#ifdef SHADOW
#include "lib/flecks.glsl"
// What is taken from the gaps, so that they leave low boughs and the wood whole.
VARYING float v_whole;
#else
// Its colour, and how far a texel's shade shows through the fog.
VARYING vec3 v_color;
VARYING float v_contrast;
#ifdef NEAR
// What the sun and a highlight add to that, and its place in the near cascade.
VARYING vec3 v_sun, v_shadow;
VARYING float v_gloss;
#endif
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
    v_whole = is_spray ? 1.0 - ramp(GAPS_OPEN, above) : 1.0;
#else
    // So do those in the eye's face.
    v_opacity = dissolved * smoothstep(0.3, 1.3, distance(world, u_eye));
    vec3 n = rotate_y(normal), ray = normalize(world - u_eye);
    sample_terrain_light(world, above);
    vec4 place = in_shadow_map(world + u_key * 6.0 * shadow_texel_at(world));
#ifdef NEAR
    // Farther off its caster is an impostor, whose shadow would cut the crown in two if each pixel saw it.
    float far_off = smoothstep(0.6, 0.8, distance(model_foot, u_eye) / u_mesh_shadow_distance);
    float near = near_share(place) * (1.0 - far_off);
#else
    float near = 0.0;
#endif
    float sun = mix(LEAF_SCATTER, 1.0 - near, mix(0.7 * mean_flecks(), shadow_pcf(in_cascade(place, false)), place.w));

    vec4 fog = haze(world);
    vec3 sunlight = leaf_sun(n, ray), light = leaf_shade(n, ray) + lamplight(world, n) + sunlight * sun;
    vec3 albedo = wetted(vertex_color * model_tint) * fog.a, veil = fog.rgb + skylight() * 0.08 * wet_sheen(n, ray);
    albedo += LEAF_REFLECTANCE * vertex_color.g * fog.a;
    v_color = tone_map(albedo * light + veil);
    v_contrast = (1.0 - v_color.g * v_color.g) * albedo.g * light.g / (albedo.g * light.g + veil.g + 1e-6);
#ifdef NEAR
    v_shadow = in_cascade(place, true);
    v_sun = tone_map(albedo * (light + sunlight * near) + veil) - v_color;
    v_gloss = near * min(sqrt(LEAF_GLOSS * highlight(n, ray) * u_direct.g * sun_visibility * u_pre_exposure), 0.4);
#endif
#ifdef SNOWY
    v_snow.rgb = tone_map(u_color_snow * SNOW_ALBEDO * light.g * vec3(0.9, 1.0, 1.15) * fog.a + fog.rgb);
    // From below, less of it shows.
    v_snow.a = n.y + 0.25 * sin(9.0 * position.x + 7.0 * position.z + model_rotation) + 0.12 - 0.55 * max(ray.y, 0.0);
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
// How each colour varies with a leaf's shade. The palest leaves are the newest, and the yellowest.
const vec3 NEW_GROWTH = vec3(2.3, 1.8, 1.3);

void main() {
    vec4 leaves = texture(material_map, v_uv);
    // A leaf that tilts one way takes more light, and one that tilts another catches the highlight.
    float cover = leaves.a * v_opacity, shade = leaves.g + 0.5 * leaves.r - 0.75;
#ifdef NEAR
    float sun = shadow_pcf(v_shadow), glint = clamp(3.0 * leaves.b - 1.7, 0.0, 1.0);
    vec3 color = (v_color + v_sun * sun) * (1.0 + v_contrast * shade * NEW_GROWTH) + v_gloss * sun * glint;
#else
    vec3 color = v_color * (1.0 + v_contrast * shade * NEW_GROWTH.g);
#endif
#ifdef SNOWY
    color = mix(color, v_snow.rgb * (1.0 + 0.16 * shade), snow_on_boughs(v_snow.a, leaves.g));
#endif
    if (cover < u_alpha_cutoff) discard;
    frag_color = vec4(color, cover * 2.0 - 0.2);
}
#endif
