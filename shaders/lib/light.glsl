// Lighting: the sun or moon with its shadow map, the sky through the canopy, bounce light, and two point lights.
#include "lib/fog.glsl"

#if SHADOWS
uniform sampler2DShadow shadow_map;

// A point's place in the far cascade, from -1 to 1; its depth; and how far the map is to be trusted there.
vec4 in_shadow_map(vec3 world) {
    const vec2 FADES = vec2(0.72, 0.96);
    vec3 at = (u_shadow * vec4(world, 1.0)).xyz;
    float inside = 1.0 - ramp(FADES, max(length(at.xy), distance(world, u_eye) / u_shadow_distance));
    return vec4(at.xy, at.z * 0.5 + 0.5, inside);
}

// Percentage-closer filtering: 1 in the sun, and 0 in shadow. Its taps are a texel apart, which averages out the dither
// of lib/flecks.glsl. The map has no mipmaps. Direct3D would refuse a vertex shader that named one with textureLod.
float shadow_pcf(vec3 at) {
    vec3 spread = vec3(0.25 * u_shadow_texel, 0.0, 0.0);
    return 0.5 * (texture(shadow_map, at + spread) + texture(shadow_map, at - spread));
}
#else
#define in_shadow_map(world) vec4(0.0)
#define shadow_pcf(at) 1.0
#endif

// The texture coordinates of a place in one of the cascades, which lie side by side.
vec3 in_cascade(vec4 place, bool is_near) {
    vec2 at = is_near ? place.xy * CASCADE_ZOOM + vec2(3.0, 1.0) : place.xy + 1.0;
    return vec3(at * vec2(0.25, 0.5), place.z);
}

// How far the near cascade stands in for the far one.
float near_share(vec4 place) {
    return clamp(2.3 - 2.5 * CASCADE_ZOOM * CASCADE_ZOOM * dot(place.xy, place.xy), 0.0, 1.0);
}

// The sun's share by both cascades. Beyond them it is `beyond`.
float shadow_at(vec4 place, float beyond) {
    float far = shadow_pcf(in_cascade(place, false)), near = shadow_pcf(in_cascade(place, true));
    return mix(beyond, mix(far, near, near_share(place)), place.w);
}

// In metres: the side of a texel of whichever cascade may shade a point. Offsets against shadow acne go by it.
float shadow_texel_at(vec3 world) {
    float far_share = smoothstep(0.6, 0.9, distance(world, u_eye) * CASCADE_ZOOM / u_shadow_distance);
    return 2.0 * u_shadow_distance * u_shadow_texel * mix(1.0 / CASCADE_ZOOM, 1.0, far_share);
}

// A normal offset of a texel and a half prevents shadow acne.
vec3 off_surface(vec3 world, vec3 n) {
    return world + (n + u_key * 0.5) * 1.6 * shadow_texel_at(world);
}

// The share of the sun that reaches what stands under the canopy, where there is no shadow map.
float mean_flecks() {
    return max(1.0 - canopy_cover, FLECKS);
}

float shadow_factor(vec3 world) {
    return shadow_at(in_shadow_map(world), mean_flecks());
}

// Ambient occlusion by the ground, some metres above it.
float foot_occlusion(float above) {
    float low = clamp(1.0 - above / FOOT_HEIGHT, 0.0, 1.0);
    return 1.0 - FOOT_OCCLUSION * low * low;
}

// The diffuse light that comes down on a point: the sky's, or what the canopy makes of the sky's and the sun's.
vec3 skylight() {
    vec3 filtered = u_ambient * CANOPY_SKY + u_direct * (sun_visibility * u_key.y) * CANOPY_SUN;
    return mix(u_ambient, filtered, canopy_cover) * sky_visibility;
}

// Hemisphere lighting: skylight from above, and from below what the ground throws back of that and of the sun.
vec3 ambient(vec3 n) {
    vec3 sky = skylight(), sun = u_direct * (sun_visibility * sky_visibility * u_key.y * mean_flecks());
    vec3 bounce = (sky + sun) * mix(TURF_ALBEDO, SNOW_ALBEDO, u_snow_around);
    return mix(bounce, sky * (1.0 + SUNWARD_SKY * dot(n.xz, u_key.xz)), n.y * 0.42 + 0.58);
}

// What the ambient light of near rock is multiplied by, among snow.
float snow_bounce(vec3 world, vec3 n) {
    float snow = max(u_winter, clamp((world.y - u_alpine) * u_per_zone_blend + 1.5, 0.0, 1.0));
    return 1.0 + SNOW_BOUNCE * snow * (1.0 - abs(n.y)) / (1.0 + 0.01 * distance(world, u_eye));
}

// Multiple scattering between blades of grass, as a multiple of their albedo. It grows as skylight outweighs the sun.
vec3 sward_scatter() {
    float diffuse = u_ambient.g / (u_ambient.g + u_direct.g * sun_visibility * u_key.y);
    return mix(vec3(1.0), SWARD_SCATTER, smoothstep(0.0, 0.85, diffuse) * (1.0 - canopy_cover) * (1.0 - u_night));
}

float point_light(vec3 to, vec3 n, float radius, float falloff) {
    float dist2 = dot(to, to), fall = max(1.0 - dist2 / (radius * radius), 0.0);
    return fall * fall * max(dot(n, to) * inversesqrt(dist2) * 0.8 + 0.2, 0.0) / (1.0 + dist2 * falloff);
}

// The nearest cabin's lamp, and the player's lantern.
vec3 lamplight(vec3 world, vec3 n) {
    const float LAMP_RADIUS = 11.0;
    vec3 light = u_lamp_color * point_light(u_lamp - world, n, LAMP_RADIUS, u_lamp_falloff);
    return light + u_lantern_color * point_light(u_lantern - world, n, u_lantern_radius, u_lantern_falloff);
}

// `sun` is from the shadow map.
vec3 lighting(vec3 world, vec3 n, float sun) {
    return ambient(n) + u_direct * (sun * sun_visibility * max(dot(n, u_key), 0.0)) + lamplight(world, n);
}

// The same for a bumped normal, when the `sky`'s light was worked out per vertex for a `smooth_n`. That is brightest
// overhead and on the sun's side.
vec3 relit(vec3 n, vec3 smooth_n, vec3 sky, float sun, float snow) {
    float tilt = dot(n - smooth_n, vec3(SUNWARD_SKY * u_key.xz, 0.5).xzy);
    sky *= max(1.0 + 1.4 * tilt, 0.3) * (1.0 + SNOW_SCATTER * snow);
    return sky + u_direct * (sun * max(dot(n, u_key), 0.0));
}

// THE BACKFACE FIX. Leaves are drawn two-sided, and ordinary lighting would turn their backfaces black. So the normal
// is never flipped: it points out of the crown, whichever face shows. These two give a leaf its light, from the sky and
// from the sun, as wrapped diffuse reflection and as transmission towards an eye that looks along `ray`.
vec3 leaf_shade(vec3 n, vec3 ray) {
    return ambient(n) + skylight() * LEAF_TRANSMITTANCE * (0.15 + 0.6 * max(ray.y, 0.0));
}

vec3 leaf_sun(vec3 n, vec3 ray) {
    // The wrapped diffuse term's gain and lift, and the share that is transmitted from any side and against the sun.
    const vec2 WRAPPED = vec2(0.7, 0.12), THROUGH = vec2(0.04, 0.8);
    float facing = max(dot(n, u_key) * WRAPPED.x + WRAPPED.y, 0.0), against = dot(ray, u_key) * 0.5 + 0.5;
    float through = THROUGH.x + THROUGH.y * against * against * against;
    return u_direct * sun_visibility * (facing + LEAF_TRANSMITTANCE * through);
}

// How nearly a surface reflects the sun along a `ray`: a broad Blinn-Phong lobe, stronger at a grazing angle.
float highlight(vec3 n, vec3 ray) {
    float lobe = dot(n, normalize(u_key - ray));
    lobe *= lobe;
    lobe *= lobe;
    return lobe * lobe * (1.0 + 0.8 * dot(ray, u_key));
}

// The share of the sky's light that a film of rain reflects, after Schlick's Fresnel term.
float wet_sheen(vec3 n, vec3 ray) {
    float grazing = 1.0 - abs(dot(n, ray));
    grazing *= grazing;
    return u_wetness * WET_GLOSS * (0.03 + grazing * grazing) * max(n.y + 0.2, 0.0);
}

// Rain darkens a colour.
vec3 wetted(vec3 albedo) {
    return albedo * u_wet_tint;
}

// The share of a bough that snow covers, given which way it faces and a shade of its leaves around 0.5.
float snow_on_boughs(float up, float shade) {
    return u_winter * smoothstep(0.42, 0.62, up * 0.62 + shade * 0.4);
}
