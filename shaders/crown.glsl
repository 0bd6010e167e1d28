// The crown of a lobed tree: the opaque CORE, or the alpha-tested leaf cards round it. A SNOWY one holds snow.
// They are lit per vertex, which is soft and leaves the pixels cheap. Cards are two-sided: see the backface fix in
// lib/light.glsl.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

// The heights between which a crown lies at scale 1, and the metres by which its boughs clear an eye under them.
const vec2 CROWN = vec2(0.8, 2.45);
const float HEADROOM = 0.5;
// The share of the sky that a crown hides from its own underside.
const float UNDERSIDE = 0.8;

COORDINATE vec3 v_uv;
// Crowns are many layers deep, so even the tone map is done per vertex. A pixel's colour is then taken to be linear in
// its texel's shade: this is that of a shade of 0, and its gain.
VARYING vec3 v_black, v_gain;
VARYING float v_opacity;
#ifdef SNOWY
VARYING vec4 v_snow;
#endif

#ifdef VERTEX
#include "lib/terrain_light.glsl"
#include "lib/wind.glsl"

// How far behind the core a card fades, and the distances at scale 1 over which the spare ones do.
const vec2 BEHIND = vec2(0.1, 0.35), THINNING = vec2(2.0, 7.5);
// At scale 1: how far from the stem, and how high, an eye is when boughs stop lifting for it.
const vec2 UNDER_BOUGHS = vec2(0.7, 1.7), OVER_BOUGHS = vec2(1.7, 2.3);
// The size from which a crown grows in a LOD transition, and the two shades between which the tone map is a line.
const float SHRUNK = 0.62, DARK = 0.33, PALE = 0.63;

// How much of a card to draw. Those on the far side of the core fade, unless the eye looks steeply enough to see past
// it. So do some of the rest as the tree grows small, on the way to LOD 1.
float card_opacity() {
    if (vertex_layer != FLANK_CARD_LOD0 && vertex_layer != FLANK_CARD_LOD1) return 1.0;
    vec3 direction = model_foot + vec3(0.0, HEART * model_scale, 0.0) - u_eye, ray = normalize(direction);
    float bearing = vertex_weight;
    float behind = dot(rotate_y(vec3(cos(bearing), 0.0, sin(bearing))), ray) - 0.6 * ray.y * ray.y;
    float opacity = 1.0 - ramp(BEHIND, behind);
    if (vertex_layer == FLANK_CARD_LOD1) return opacity;
    float spare = ramp(THINNING, length(direction) / model_scale) * 0.6 - fract(bearing * 37.0);
    return opacity * (1.0 - smoothstep(0.0, 0.12, spare));
}

// A height in the crown, which lifts its boughs over an eye that has come in under them.
float lifted(float y) {
    vec3 eye = (u_eye + Y * HEADROOM - model_foot) / model_scale;
    float under = (1.0 - ramp(UNDER_BOUGHS, length(eye.xz))) * (1.0 - ramp(OVER_BOUGHS, eye.y));
    return y + under * clamp(eye.y - CROWN.x, 0.0, 0.7) * (CROWN.y - y) / (CROWN.y - CROWN.x);
}

// Where a vertex of a lobed crown is, and how much of its card to draw.
vec4 on_lobe() {
    // In a LOD transition the crown shrinks, until it is hidden inside the other LOD.
    vec3 local = mix(vec3(0.0, HEART, 0.0), position, mix(SHRUNK, 1.0, model_grown));
    if (vertex_layer != TWIG_CARD) local.y = lifted(local.y);
    vec3 stem = model_foot + (Y + tree_lean(model_rotation)) * local.y * model_scale;
    // The lumps' radians for each unit of the model, and for each radian of its rotation.
    const vec2 RIPPLE = vec2(4.0, 5.0), SHIFT = vec2(11.0, 17.0);
    vec2 lumps = LUMPS * 0.7 * sin(RIPPLE * (local.y + local.zx) + SHIFT * model_rotation);
    vec3 arm = (rotate_y(vec3(local.x, 0.0, local.z)) * model_stretch + vec3(lumps, 0.0).xzy) * model_scale;
    // What is in the eye's face, and not over its head, thins away: cards fade, and the core draws in to the stem.
    // A small tree gives less room, or nothing would be left of it but a spike.
    vec3 off = stem + arm - u_eye;
    float clearance = min(CAMERA_CLEARANCE, 1.1 * model_scale);
    float clear = smoothstep(0.3 * clearance, clearance, length(vec3(off.x, max(off.y * 2.4, -off.y), off.z)));
    if (vertex_layer <= 0.5) arm *= 0.1 + 0.9 * clear;
    float opacity = card_opacity();
    return vec4(stem + arm, opacity > 0.1 ? max(opacity * min(1.6 * clear, 1.0), 1e-3) : 0.0);
}

void main() {
    vec4 placed = on_lobe();
    vec3 local = position, n = rotate_y(normal), world = placed.xyz + canopy_sway(position, model_foot) * model_scale;
    sample_terrain_light(world, local.y * model_scale);
    canopy_cover = mix(canopy_cover, 1.0, UNDERSIDE * (1.0 - smoothstep(0.9, 2.0, local.y)));
    float sun = mix(LEAF_SCATTER, 1.0, shadow_factor(world + u_key * 0.3 * model_scale));
    vec3 ray = normalize(world - u_eye);
    vec4 fog = haze(world);
    v_uv = vec3(vertex_uv, min(vertex_layer, 1.0));
    vec3 light = leaf_shade(n, ray) + leaf_sun(n, ray) * sun + lamplight(world, n);
    vec3 leaf = wetted(vertex_color * model_tint) * light * fog.a * 2.0, dark = tone_map(DARK * leaf + fog.rgb);
    v_gain = (tone_map(PALE * leaf + fog.rgb) - dark) / (PALE - DARK);
    v_black = dark - DARK * v_gain;
#ifdef SNOWY
    v_snow.rgb = tone_map(u_color_snow * SNOW_ALBEDO * light * fog.a + fog.rgb);
    v_snow.a = n.y + 0.25 * sin(9.0 * local.x + 7.0 * local.z + model_rotation);
#endif
    v_opacity = placed.w;
    // A card that has faded is collapsed to a point.
    project(placed.w > 0.0 ? world : model_foot);
}
#else
vec3 shaded(float shade) {
#ifdef SNOWY
    return mix(v_black + v_gain * shade, v_snow.rgb * (0.92 + 0.16 * shade), snow_on_boughs(v_snow.a, shade));
#else
    return v_black + v_gain * shade;
#endif
}

#ifdef CORE
void main() {
    frag_color = vec4(shaded(texture(material_map, v_uv.xy).r), 1.0);
}
#else
void main() {
    vec4 leaves = texture(material_map, v_uv.xy);
    // The layer is 1 on a card and 0 on a lobe, and falls below 0 towards a hem, where the lobe frays.
    float card = clamp(v_uv.z, 0.0, 1.0);
    float cover = mix(min(6.0 * (leaves.r + 0.9 * v_uv.z) + 0.3, 1.0), leaves.a * v_opacity, card);
    if (cover < u_alpha_cutoff) discard;
    frag_color = vec4(shaded(mix(leaves.r, leaves.g, card)), cover * 2.0 - 0.2);
}
#endif
#endif
