// Cave walls with their ore and rivers, or a sky island if ALOFT.
// uv.x is the depth under the ground, and uv.y is 1 where a river may cover the rock.
#include "lib/mesh.glsl"
#include "lib/terrain.glsl"
#include "lib/light.glsl"

COORDINATE vec3 v_world;
VARYING vec3 v_normal;
VARYING vec2 v_uv;
VARYING vec4 v_fog;

#ifdef VERTEX
void main() {
    v_world = place.xyz + position * place.w;
    v_normal = normal;
    v_uv = uv.xy;
    v_fog = haze(v_world);
    project(v_world);
}
#else
#include "lib/water.glsl"

// A texture laid on from three sides.
vec4 all_round(sampler2D map, vec3 at, vec3 n, float period) {
    vec3 share = n * n * n * n;
    at /= period;
    return (texture(map, at.zy) * share.x + texture(map, at.xz) * share.y + texture(map, at.xy) * share.z) / dot(share, vec3(1.0));
}

void main() {
    vec3 world = v_world, at = vec3(wrapped(world), world.y).xzy, n = normalize(v_normal);
    vec4 crag = all_round(noise_map, at, n, 28.0) * 2.0 - 1.0, grain = all_round(skin, at, n, 3.5) * 2.0;
    vec4 strata = NOISE(vec2(at.x + at.z, at.y * 9.0 + crag.g * 5.0), 448.0);
    vec3 albedo = mix(vec3(0.24, 0.25, 0.28), vec3(0.42, 0.31, 0.22), strata.r + 0.4) * (1.0 + 0.3 * crag.r) * grain.a;
    float top = smoothstep(0.72, 0.86, n.y + 0.12 * crag.g);
    // Part of each triangle's own normal makes the smooth mesh look broken.
    vec3 facet = normalize(cross(dFdx(world), dFdy(world)));
    n = normalize(n + (0.8 * facet + 0.4 * vec3(crag.b, 0.5 * (crag.a - crag.b), crag.a)) * (1.0 - 0.85 * top));

#ifdef ALOFT
    albedo = mix(albedo, MEADOW * (0.85 + 0.2 * crag.g) * grain.r, top);
    vec3 skylight = u_horizon.rgb * 0.25 * (1.0 - top);
    pixel = shown(wetted(albedo) * (lighting(world, n, sunlit(world + n * 0.3, 1.0)) + skylight), v_fog);
#else
    if (v_uv.x < 4.0 && world.y > ground_height(world.xz) - 0.01) discard;
    float far = distance(world, u_eye.xyz);
    float open = 1.0 - smoothstep(8.0, 34.0, distance(world, u_mouth_from.xyz));
    vec3 gloom = vec3(0.04, 0.1, 0.18) * (0.7 + 0.5 * n.y + 0.3 * n.x) * (1.0 - 0.8 * open);
    vec3 daylight = (ambient(n) + u_light.rgb * max(dot(n, u_key.xyz), 0.0) * (1.0 - smoothstep(1.0, 4.0, v_uv.x))) * open * open * 0.7;
    vec3 light = albedo * (gloom + daylight + lamplight(world, n));

    // Ore runs in thin veins, which widen and turn from blue to gold with depth. Its facets glint.
    float rich = 1.0 - smoothstep(u_deep.y, u_deep.z + 90.0, world.y);
    float off_vein = abs(crag.g + 0.3 * strata.g) / (0.012 + 0.03 * rich);
    float lode = smoothstep(0.0, 0.15, strata.g + crag.r * 0.6 - 0.15 + 0.4 * rich) * smoothstep(10.0, 25.0, v_uv.x);
    float vein = lode * (1.0 - smoothstep(0.3, 1.0, off_vein));
    float glint = sin(hash(floor(at * 14.0)) * 40.0 + dot(normalize(world - u_eye.xyz), vec3(9.0, 11.0, 7.0)));
    vec3 ore = mix(vec3(0.05, 0.55, 0.9), vec3(1.0, 0.45, 0.06), smoothstep(0.3, 0.7, rich + 0.5 * strata.r));
    light = mix(light, ore * (0.6 + 3.0 * pow(max(glint, 0.0), 16.0) / (1.0 + far * 0.1)), vein);
    light += albedo * ore * lode * 0.5 / (1.0 + 0.2 * off_vein * off_vein);

    // A river glows faintly, and lights its banks.
    float depth = u_deep.x - world.y;
    light += albedo * vec3(0.03, 0.17, 0.19) * v_uv.y;
    if (v_uv.y > 0.5 && depth > 0.0) {
        vec3 hit = water_hit(world, u_deep.x), ray = normalize(world - u_eye.xyz), surface = water_normal(hit, far);
        float grazing = 1.0 - max(dot(-ray, surface), 0.0);
        vec3 body = vec3(0.012, 0.12, 0.14) * (1.0 + 5.0 * (surface.x + surface.z)) + lamplight(hit, surface) * vec3(0.005, 0.03, 0.04);
        vec3 water = mix(body, light, exp(-distance(hit, world) * vec3(0.8, 0.4, 0.35)));
        light = mix(light, mix(water, gloom * 0.5, 0.7 * pow(max(grazing, 0.0), 5.0)), smoothstep(0.0, 0.08, depth));
    }
    light = mix(CAVE_DARK, light, 1.0 - smoothstep(0.15, 1.0, far / CAVE_SIGHT) * (1.0 - open));
    pixel = shown(light, mix(vec4(0.0, 0.0, 0.0, 1.0), v_fog, open));
#endif
}
#endif
