// Cave walls with their ore and rivers, or a sky island if ALOFT.
#include "lib/mesh.glsl"
#include "lib/terrain.glsl"
#include "lib/light.glsl"

const vec3 SLATE = vec3(0.24, 0.25, 0.28), SANDSTONE = vec3(0.42, 0.31, 0.22), GLOOM = vec3(0.04, 0.1, 0.18);
const vec3 SHALLOW_ORE = vec3(0.05, 0.55, 0.9), DEEP_ORE = vec3(1.0, 0.45, 0.06), RIVER_GLOW = vec3(0.03, 0.17, 0.19);
// Daylight fades between these distances from a mouth.
const vec2 DAYLIGHT = vec2(8.0, 34.0);

COORDINATE vec3 v_world;
VARYING vec3 v_normal;
VARYING float v_buried, v_by_river;
VARYING vec4 v_fog;

#ifdef VERTEX
void main() {
    v_world = model_foot + position * model_scale;
    v_normal = normal;
    v_buried = vertex_uv.x;
    v_by_river = vertex_uv.y;
    v_fog = haze(v_world);
    project(v_world);
}
#else
#include "lib/water.glsl"

// A texture laid on from three sides.
vec4 all_round(sampler2D map, vec3 at, vec3 n) {
    vec3 share = n * n * n * n;
    share /= dot(share, vec3(1.0));
    return texture(map, at.zy) * share.x + texture(map, at.xz) * share.y + texture(map, at.xy) * share.z;
}

// Ore runs in thin veins, which widen and turn from blue to gold with depth. Its facets glint.
vec3 ore(vec3 light, vec3 albedo, vec3 at, vec4 crag, vec4 strata, float far) {
    float rich = 1.0 - smoothstep(u_bedrock, u_deep_band_top + 90.0, at.y);
    float off_vein = abs(crag.g + 0.3 * strata.g) / (0.012 + 0.03 * rich);
    float lode = smoothstep(0.0, 0.15, strata.g + crag.r * 0.6 - 0.15 + 0.4 * rich) * smoothstep(10.0, 25.0, v_buried);
    float glint = sin(hash(floor(at * 14.0)) * 40.0 + dot(normalize(v_world - u_eye), vec3(9.0, 11.0, 7.0)));
    vec3 color = mix(SHALLOW_ORE, DEEP_ORE, smoothstep(0.3, 0.7, rich + 0.5 * strata.r));
    float vein = lode * (1.0 - smoothstep(0.3, 1.0, off_vein));
    light = mix(light, color * (0.6 + 3.0 * pow(max(glint, 0.0), 16.0) / (1.0 + far * 0.1)), vein);
    return light + albedo * color * lode * 0.5 / (1.0 + 0.2 * off_vein * off_vein);
}

vec3 river(vec3 bed, vec3 gloom, float far) {
    vec3 hit = water_hit(v_world, u_river_level), n = water_normal(hit, far);
    float grazing = 1.0 - max(dot(normalize(u_eye - v_world), n), 0.0);
    vec3 body = vec3(0.012, 0.12, 0.14) * (1.0 + 5.0 * (n.x + n.z)) + lamplight(hit, n) * vec3(0.005, 0.03, 0.04);
    vec3 water = mix(body, bed, exp(-distance(hit, v_world) * vec3(0.8, 0.4, 0.35)));
    water = mix(water, gloom * 0.5, 0.7 * pow(max(grazing, 0.0), 5.0));
    return mix(bed, water, smoothstep(0.0, 0.08, u_river_level - v_world.y));
}

vec4 cave(vec3 albedo, vec3 n, vec3 at, vec4 crag, vec4 strata) {
    if (v_buried < 4.0 && v_world.y > ground_height(v_world.xz) - 0.01) discard;
    float far = distance(v_world, u_eye);
    float open = 1.0 - smoothstep(DAYLIGHT.x, DAYLIGHT.y, distance(v_world, u_mouth_from));
    vec3 gloom = GLOOM * (0.7 + 0.5 * n.y + 0.3 * n.x) * (1.0 - 0.8 * open);
    vec3 daylight = ambient(n) + u_direct * max(dot(n, u_key), 0.0) * (1.0 - smoothstep(1.0, 4.0, v_buried));
    vec3 light = albedo * (gloom + daylight * open * open * 0.7 + lamplight(v_world, n));
    light = ore(light, albedo, at, crag, strata, far) + albedo * RIVER_GLOW * v_by_river;
    if (v_by_river > 0.5 && v_world.y < u_river_level) light = river(light, gloom, far);
    light = mix(light, CAVE_DARK, smoothstep(0.15, 1.0, far / CAVE_SIGHT) * (1.0 - open));
    return shown(light, mix(vec4(0.0, 0.0, 0.0, 1.0), v_fog, open));
}

void main() {
    vec3 at = vec3(wrapped(v_world), v_world.y).xzy, n = normalize(v_normal);
    vec4 crag = all_round(noise_map, at / 28.0, n) * 2.0 - 1.0, grain = all_round(skin, at / 3.5, n) * 2.0;
    vec4 strata = NOISE(vec2(at.x + at.z, at.y * 9.0 + crag.g * 5.0), 448.0);
    vec3 albedo = mix(SLATE, SANDSTONE, strata.r + 0.4) * (1.0 + 0.3 * crag.r) * grain.a;
    float top = smoothstep(0.72, 0.86, n.y + 0.12 * crag.g);
    // Part of each triangle's own normal makes the smooth mesh look broken.
    vec3 facet = normalize(cross(dFdx(v_world), dFdy(v_world)));
    n = normalize(n + (0.8 * facet + 0.4 * vec3(crag.b, 0.5 * (crag.a - crag.b), crag.a)) * (1.0 - 0.85 * top));
#ifdef ALOFT
    albedo = wetted(mix(albedo, MEADOW * (0.85 + 0.2 * crag.g) * grain.r, top));
    vec3 skylight = u_horizon * 0.25 * (1.0 - top);
    pixel = shown(albedo * (lighting(v_world, n, sunlit(v_world + n * 0.3, 1.0)) + skylight), v_fog);
#else
    pixel = cave(albedo, n, at, crag, strata);
#endif
}
#endif
