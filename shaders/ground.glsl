// The ground, and the water over it. NEAR adds textures, gardens and shadows, WET the shore and water,
// and CUT the mouth of a cave. MIRROR is for reflections.
#include "lib/mesh.glsl"
#include "lib/land.glsl"
#include "lib/light.glsl"

COORDINATE vec4 v_world;   // w is the garden plot
VARYING vec4 v_normal;  // w is the sun past the clouds
VARYING vec2 v_cover;   // canopy and bare earth
VARYING vec4 v_tint;    // w is sand
VARYING vec4 v_fog;

#ifdef VERTEX
#include "lib/patch.glsl"

void main() {
    Ground ground = patch_vertex();
    v_world = vec4(ground.world, ground.plot);
    v_normal = vec4(normal_of(ground.surface), cloud_shade(ground.world));
    v_cover = ground.surface.zw;
    v_tint = ground.tint * vec4(2.0, 2.0, 2.0, 1.0);
    v_fog = haze(ground.world);
    project(ground.world);
}
#else
#include "lib/water.glsl"

// Grass, sand, dirt and rock, around 1. A second, turned and scaled sample hides the repeat.
vec4 grain(vec3 world) {
    vec2 turned = mat2(0.8775826, 0.4794255, -0.4794255, 0.8775826) * world.xz * (0.5 * 1.7) + u_origin.zw;
    return 2.0 * mix(texture(skin, wrapped(world) * 0.5, -0.6), texture(skin, turned, -0.6), 0.35);
}

void main() {
    vec3 world = v_world.xyz, n = normalize(v_normal.xyz), ray = world - u_eye.xyz;
    float height = world.y, far = length(ray), canopy = v_cover.x;
    vec2 at = wrapped(world);
    // The fine noise fades with distance, before its repeat can be seen.
    vec4 fine = NOISE(at, 64.0) / (1.0 + far * 0.0009), broad = NOISE(at, WRAP / 16.0), close = vec4(0.0), detail = vec4(1.0);
    float near = 0.0;
#ifdef NEAR
    near = 1.0 - smoothstep(0.6, 1.0, far / u_ranges.x);
    detail = mix(detail, grain(world), near * 1.35);
    close = NOISE(at, 7.0) * near / (1.0 + far * 0.03);
    // Seen from above a cliff's texture would smear, so it takes stone from the side.
    float cliff = near * (1.0 - smoothstep(0.6, 0.75, n.y));
    vec2 side = vec2(abs(n.x) > abs(n.z) ? at.y : at.x, height) / 4.0;
    detail = mix(detail, 2.0 * textureLod(skin, side, log2(far * 0.1)).aaaa, cliff);
    close *= 1.0 - cliff;
#endif

    float ragged = ragged_height(height, fine.r, broad.r), fringe = detail.r - 1.0;
    vec3 albedo = turf(height, ragged, v_tint.rgb, 0.6 * fine.g + 0.6 * broad.g + 0.35 * close.g) * detail.r;
    albedo = mix(albedo, u_color(DIRT).rgb * 0.8 * detail.b, v_cover.y * 0.6);
#ifdef NEAR
    float plot = v_world.w + 0.12 * fine.b + 0.25 * fringe;
    albedo = mix(albedo, u_color(DIRT).rgb * 0.36 * detail.b, near * smoothstep(-0.1, 0.1, plot - PLOT_MARGIN));
    albedo = mix(albedo, u_color(GARDEN).rgb * vec3(1.05, 0.88, 1.3) * detail.b, near * smoothstep(-0.2, 0.15, -plot - PLOT_MARGIN));
#endif
    float beach = 1.0 - smoothstep(0.68, 0.8, (height - u_water.y) / u_ranges.z + 0.14 * fine.g + 0.12 * close.r + 0.3 * fringe);
    float sand = max(beach, smoothstep(0.3, 0.7, v_tint.w + 0.25 * fine.r + 0.2 * fringe));
    albedo = mix(albedo, u_color(SAND).rgb * vec3(1.0, 0.95, 0.8) * (0.52 + 0.1 * fine.r + 0.11 * close.g) * detail.g, sand);

    // Rock shows high up and on cliffs, in strata. Snow lies on it only where it is flat enough.
    float upright = n.y + 0.07 * fine.g + 0.05 * broad.g;
    float rock = max(zone(u_zones.z, ragged), 1.0 - smoothstep(0.68, 0.78, upright + 0.1 * fringe));
    vec4 strata = NOISE(vec2(at.x + 0.5 * at.y, height * 14.0 + broad.r * 60.0 + fine.g * 9.0), WRAP / 8.0);
    strata = mix(0.5 * (fine + broad), strata, smoothstep(0.03, 0.25, 1.0 - n.y));
    albedo = mix(albedo, u_color(ALPINE).rgb * (0.56 + 0.26 * strata.r + 0.1 * strata.a + 0.1 * close.g) * detail.a, rock);
    float snow = zone(u_zones.w, ragged) * smoothstep(0.6, 0.85, upright - 0.42 * max(fine.r + 0.6 * close.r, 0.0) / (1.0 + far * 0.004));
    snow += 0.3 * (detail.a - 1.0) + 0.12 * strata.g;
    // Rock is dark with meltwater where snow lies close, so that it reads as standing out of it.
    albedo *= 1.0 - 0.6 * smoothstep(0.08, 0.4, snow);
    snow = smoothstep(0.35, 0.6, snow);
    albedo = mix(wetted(albedo), u_color(SNOW).rgb * (0.46 + 0.2 * detail.g + 0.07 * fine.b + 0.05 * close.a), snow);

    // Past the last trees the ground stands in for them. Crowns hide more of it from a low angle.
    float stand_in = smoothstep(0.7, 0.98, length(ray.xz) / u_fog.z);
    float crowns = stand_in * smoothstep(0.1, 0.6, canopy * (1.9 - abs(dot(ray, n)) / far) + 0.3 * fine.r * min(8.0 * canopy, 1.0));
    albedo = mix(albedo, wetted(u_crowns.rgb) * (1.0 + 0.5 * fine.g + 0.35 * fine.b + 0.25 * broad.g), crowns);

    float relief = 0.1 + 0.16 * rock + 0.14 * snow + 0.7 * crowns;
    vec2 bumps = fine.ba * relief + close.ba * (0.12 + 0.25 * rock - 0.19 * snow) + broad.ba * (0.04 + 1.2 * rock * min(1.0 - n.y, 0.2)) * smoothstep(60.0, 500.0, far);
    n = normalize(n - vec3(bumps.x, 0.0, bumps.y));

    float sun = 1.0 - 0.72 * canopy * (1.0 - stand_in);
#ifdef NEAR
    // Shadows fade out towards the water and do not fall under it.
    sun = mix(1.0, sunlit(world + n * 0.05, sun), smoothstep(u_water.x - 0.3, u_water.x + 0.5, height));
#endif
    vec3 sky = ambient(n) * under_trees(canopy) * mix(vec3(1.0), vec3(0.62, 0.8, 1.0), snow * (1.0 - u_horizon.w) * (1.0 - 0.7 * u_light.w));
    // Snow turns from the sun sooner than other ground, which keeps its relief from washing out.
    float facing = max(dot(n, u_key.xyz), 0.0);
    vec3 light = albedo * (sky + u_light.rgb * sun * v_normal.w * facing * mix(1.0, facing * facing * 2.0, snow) + lamplight(world, n));

#ifdef CUT
    vec3 axis = u_mouth_to.xyz - u_mouth_from.xyz, off = world - u_mouth_from.xyz;
    float outside = length(off - axis * clamp(dot(off, axis) / dot(axis, axis), 0.0, 1.0)) - u_mouth_to.w;
    // The hole is a little narrower than the tunnel, so the turf overhangs and no gap shows.
    if (outside < -0.3 && u_mouth_from.w > 0.0) discard;
    vec3 rim = u_color(ALPINE).rgb * 0.4 * detail.a * lighting(world, n, sun) * (gl_FrontFacing ? smoothstep(-1.2, -0.3, outside) : 0.3);
    light = mix(rim, light, gl_FrontFacing ? smoothstep(0.9, 1.4, outside + 0.8 * fringe + 0.9 * close.r) : 0.0);
#endif

    vec4 fog = v_fog;
#ifdef WET
    float depth = u_water.x + waves(at).x / (1.0 + far * 0.02) - height;
    light *= 1.0 - 0.42 * smoothstep(-0.32, -0.1, depth + 0.06 * fine.r);
    if (depth > 0.0) {
        vec3 hit = water_hit(world, u_water.x);
        light = mix(light, open_water(light, hit, distance(hit, world), depth), smoothstep(0.0, 0.06, depth));
        fog = haze(hit);
    }
    float foam = smoothstep(-0.012, 0.004, depth) * (1.0 - smoothstep(0.0, 0.075, depth + 0.05 * fine.b - 0.06 * (detail.b - 1.0)));
    light = mix(light, u_ambient.rgb + u_light.rgb * u_key.y * 0.8, 0.5 * foam / (1.0 + far * 0.02));
#endif
#ifdef MIRROR
    if (height < u_water.x) discard;
#endif
    pixel = shown(light, fog);
}
#endif
