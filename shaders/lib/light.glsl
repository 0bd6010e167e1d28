// Lighting: the sun or moon with its shadow map, a hemisphere of ambient light, and two point lights.
#include "lib/fog.glsl"

#if SHADOWS
uniform sampler2DShadow shadow_map;

// A point's place in the shadow map, and how far the map is to be trusted there.
vec4 in_shadow_map(vec3 world) {
    vec3 at = (u_shadow * vec4(world, 1.0)).xyz;
    float inside = 1.0 - smoothstep(0.72, 0.96, max(length(at.xy), distance(world, u_eye) / u_shadow_distance));
    return vec4(at * 0.5 + 0.5, inside);
}

// Percentage-closer filtering of the shadow map: 1 in the sun, and 0 in shadow. Beyond the map it is `beyond`.
// The map has no mipmaps. Direct3D would refuse a vertex shader that named one with textureLod.
float shadow_at(vec4 place, float beyond) {
    vec3 at = place.xyz;
    vec3 spread = vec3(0.9, 0.4, 0.0) * u_shadow_texel;
    float lit = 0.5 * (texture(shadow_map, at + spread) + texture(shadow_map, at - spread));
#ifdef FRAGMENT
    // A pixel takes four taps on a rotated grid. Two are enough for a vertex.
    spread = vec3(-spread.y, spread.x, 0.0);
    lit = 0.5 * lit + 0.25 * (texture(shadow_map, at + spread) + texture(shadow_map, at - spread));
#endif
    return mix(beyond, lit, place.w);
}
#else
vec4 in_shadow_map(vec3 world) {
    return vec4(0.0);
}

float shadow_at(vec4 place, float beyond) {
    return beyond;
}
#endif

float shadow_factor(vec3 world, float beyond) {
    return shadow_at(in_shadow_map(world), beyond);
}

// Blue from the sky above, and warm green thrown back by the ground below. The sky is brighter on the
// sun's side, which keeps relief in shade and at dusk. Crowns let a little of it through, and that is green.
vec3 ambient(vec3 n) {
    vec3 bounce = u_ambient * vec3(0.5, 0.5, 0.32) + u_direct * sun_visibility * vec3(0.08, 0.09, 0.035);
    vec3 open = mix(vec3(1.0), u_under_crowns * canopy_gap, canopy_cover) * sky_visibility;
    open *= 1.0 + (0.3 + 0.3 * canopy_cover) * dot(n.xz, u_sun.xz);
    // What hides the sun hides the brightest of the sky too.
    float loss = u_shade_loss * (1.0 - sun_visibility) * max(n.y, 0.0);
    return mix(bounce, u_ambient, n.y * 0.5 + 0.5) * open * (1.0 - loss);
}

float point_light(vec3 to, vec3 n, float radius, float falloff) {
    float dist2 = dot(to, to), fall = max(1.0 - dist2 / (radius * radius), 0.0);
    return fall * fall * max(dot(n, to) * inversesqrt(dist2) * 0.8 + 0.2, 0.0) / (1.0 + dist2 * falloff);
}

// The nearest cabin's lamp, and the player's lantern.
vec3 lamplight(vec3 world, vec3 n) {
    vec3 light = u_lamp_color * point_light(u_lamp - world, n, 11.0, 0.16);
    return light + u_lantern_color * point_light(u_lantern - world, n, u_lantern_radius, u_lantern_falloff);
}

vec3 lighting(vec3 world, vec3 n, float sun) {
    return ambient(n) + u_direct * sun * sun_visibility * max(dot(n, u_key), 0.0) + lamplight(world, n);
}

// Rim light: the moon silvers the edges that are turned to it.
float moonlit_edge(vec3 n, vec3 ray) {
    float edge = 1.0 - abs(dot(n, ray));
    return u_night * 2.6 * edge * edge * max(dot(n, u_key) + 0.2, 0.0);
}

// THE BACKFACE FIX. Leaf cards are drawn two-sided, and ordinary lighting would turn their backfaces black. So the
// normal is never flipped: it points out of the crown, whichever face shows. Wrapped diffuse light and translucency
// then keep the side away from the sun lit.
vec3 leaf_lighting(vec3 n, vec3 ray, float sun) {
    float facing = max(dot(n, u_key) * 0.76 + 0.24, 0.0);
    float through = max(dot(ray, u_key), 0.0);
    vec3 glow = vec3(0.3, 0.32, 0.08) * (0.15 + through * through * (0.2 + 1.1 * sun));
    // It takes this tint to turn green leaves silver. Snow needs none.
    vec3 silver = moonlit_edge(n, ray) * mix(vec3(1.8, 1.0, 2.4), vec3(0.5), u_winter);
    return ambient(n) + u_direct * sun_visibility * (sun * (facing + silver) + glow);
}

// Rain darkens a colour and cools it.
vec3 wetted(vec3 albedo) {
    return albedo * u_wet_tint;
}

// The share of a bough that snow covers, given which way it faces and a shade of its leaves around 0.5.
float snow_on_boughs(float up, float shade) {
    return u_winter * smoothstep(0.42, 0.62, up * 0.62 + shade * 0.4);
}
