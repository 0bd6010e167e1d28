// Puts the finished frame in the window, with an UPSCALE if it is smaller; or, as the MINIMAP, a disc of the ground.
#include "lib/mesh.glsl"

VARYING vec2 v_at;
VARYING float v_radius, v_opacity;

#ifdef VERTEX
void main() {
    v_at = position.xy;
    v_radius = overlay_metres;
    v_opacity = 1.0 - overlay_faded;
    gl_Position = vec4(overlay_middle + position.xy * overlay_half, 0.0, 1.0);
}
#elif defined(MINIMAP)
#include "lib/land.glsl"
#include "lib/clipmap.glsl"

// Hillshading is from the north-west, and is never darker than this. Pale ground is dimmed, so that it shows there too.
const vec3 HILLSHADE = vec3(-0.55, 0.6, -0.55), SHALLOWS = vec3(0.1, 0.33, 0.42);
const float DARKEST = 0.15, DIMMED = 0.7;
// The edges of a cliff or a shore, of a beach in its heights, and of snow in the normal's y.
const vec2 CRISP = vec2(-0.05, 0.05), BEACH = vec2(0.3, 0.9), SNOW_LIES = vec2(0.6, 0.85);

void main() {
    vec2 at = u_eye.xz + v_at * vec2(1.0, -1.0) * v_radius;
    int level = level_at(u_eye.xz + v_radius * 0.71);
    vec2 texel = texel_of(level, at, at);
    vec4 surface = bilinear(SURFACE_LAYER, texel), tint = bilinear(TINT_LAYER, texel);
    vec3 n = normal_of(surface);
    float height = level_height(texel), depth = max(u_water_level - height, level_water(texel).x);
    vec3 grass = withered(turf(height, height, tint.rgb * 2.0), 0.0);
    vec3 color = mix(grass, (u_far_woods + u_far_leaves) * 0.6, surface.z * 0.85);
    float beach = 1.0 - ramp(BEACH, (height - u_shore_level) / u_beach_height);
    color = mix(color, u_color_sand * DIMMED, max(tint.w, beach));
    color = mix(color, u_color_alpine * DIMMED, max(zone(u_alpine, height), 1.0 - ramp(CRISP, n.y - CLIFF.x)));
    float steps_to_trail = trail_distance(floor_at(level, texel).xyz) / level_step(level);
    color = mix(color, u_color_dirt, clamp(1.0 - steps_to_trail, 0.0, 0.7));
    float snow = max(zone(u_snowline, height), u_winter * (1.0 - tint.w) * (1.0 - 0.7 * surface.z));
    color = mix(color, u_color_snow * DIMMED, snow * ramp(SNOW_LIES, n.y));
    color *= max(DARKEST + 1.1 * dot(n, HILLSHADE), DARKEST);
    vec3 water = mix(SHALLOWS, u_color_deep * 0.8, min(depth * 0.4, 1.0));
    color = mix(color, water, ramp(CRISP, depth));
    // A soft shoulder, and a gamma of 2.
    color = sqrt(color * inversesqrt(color * color + 0.81));
    frag_color = vec4(color, 1.0) * v_opacity * (1.0 - smoothstep(0.985, 1.0, length(v_at)));
}
#elif defined(UPSCALE)
// A Catmull-Rom filter, which stays sharp where bilinear would blur. Bilinear fetches share out the middle two of its
// four taps each way, and the corners weigh so little that they are left out.
void main() {
    vec2 size = vec2(textureSize(material_map, 0)), at = (v_at * 0.5 + 0.5) * size;
    vec2 second = floor(at - 0.5) + 0.5, f = at - second;
    vec2 before = -0.5 * f * (1.0 - f) * (1.0 - f), after = -0.5 * f * f * (1.0 - f), inner = 1.0 - before - after;
    vec2 middle = (second + f * (0.5 + f * (2.0 - 1.5 * f)) / inner) / size;
    vec2 low = (second - 1.0) / size, high = (second + 2.0) / size;
    vec4 sum = vec4(textureLod(material_map, middle, 0.0).rgb, 1.0) * inner.x * inner.y;
    sum += vec4(textureLod(material_map, vec2(low.x, middle.y), 0.0).rgb, 1.0) * before.x * inner.y;
    sum += vec4(textureLod(material_map, vec2(high.x, middle.y), 0.0).rgb, 1.0) * after.x * inner.y;
    sum += vec4(textureLod(material_map, vec2(middle.x, low.y), 0.0).rgb, 1.0) * inner.x * before.y;
    sum += vec4(textureLod(material_map, vec2(middle.x, high.y), 0.0).rgb, 1.0) * inner.x * after.y;
    frag_color = sum / sum.a;
}
#else
void main() {
    frag_color = vec4(texture(material_map, v_at * 0.5 + 0.5).rgb, 1.0);
}
#endif
