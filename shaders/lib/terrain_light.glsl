// Terrain shadows, cloud shadows and ambient occlusion: how much of the sun and of the sky reaches a point.
#include "lib/fog.glsl"
#include "lib/clipmap.glsl"

uniform sampler2D terrain_shadow_map;

// Ground that is this many depths of mist over its valley has as little as any.
const float CLEAR_OF_MIST = 6.0;

// What the width of the penumbra is multiplied by.
float penumbra_scale = 1.0;

// From one cascade of src/scene/terrain_shadow.rs: the visibility of the sun and of the sky, the valley floor and,
// on the finest, the canopy's cover. On the rest that is `canopy_cover` as it stands.
vec4 sample_cascade(int cascade, vec2 at, float above) {
    vec3 frame = u_cascades(cascade).xyz;
    vec2 cell = clamp((at - frame.xy) / frame.z, 0.0, CASCADES.x - 1.0) + vec2(0.5, 0.5 + CASCADES.x * float(cascade));
    vec4 texel = textureLod(terrain_shadow_map, cell / vec2(CASCADES.x, CASCADES.x * CASCADES.y), 0.0);
    float buried = (texel.r * MAX_BYTE - SHADOW_CODE.y) / SHADOW_CODE.x - above / frame.z;
    // The penumbra is wider on a coarser cascade. Centred on the shadow's edge, it does not move that.
    float sun = 1.0 - smoothstep(-u_penumbra, min(u_penumbra * penumbra_scale, 4.0), buried);
    return vec4(sun, texel.g * 1.25, texel.b, cascade == 0 ? texel.a : canopy_cover);
}

// The share of the sun that gets past the clouds of lib/cumulus.glsl.
float cloud_shade(vec3 world) {
    float under = u_cloud_base + 0.25 * u_cloud_depth - world.y;
    vec2 at = (world.xz + u_cloud_run * under) / u_cloud_period + u_cloud_origin;
    float cloud = COARSE_NOISE(at, 1.0, 1.0).r + u_cloud_cover;
    // The moon's light would be missed more than the sun's, and a low sun shines in under the clouds.
    float opacity = (1.0 - CLOUD_TRANSMITTANCE) * (1.0 - 0.6 * u_night) * smoothstep(0.15, 0.4, u_key.y);
    float below = clamp(1.0 + 2.0 * under / u_cloud_depth, 0.0, 1.0);
    return 1.0 - opacity * smoothstep(0.03, 0.2, cloud) * below;
}

// Sets the globals of lib/fog.glsl for a point some metres `above` the ground. What is CLOSE needs only the finest
// cascade.
void sample_terrain_light(vec3 world, float above) {
#ifdef CLOSE
    vec4 terrain = sample_cascade(0, world.xz, above);
#else
    float level = clamp(log(distance(world.xz, u_eye.xz) / CASCADES.z + 1e-3) / log(3.0) + 1.0, 0.0, CASCADES.y - 1.0);
    float coarser = smoothstep(0.5, 1.0, fract(level));
    vec4 terrain = sample_cascade(int(level), world.xz, above);
    if (coarser > 0.0) terrain = mix(terrain, sample_cascade(int(level) + 1, world.xz, above), coarser);
#endif
    sun_visibility = terrain.x * cloud_shade(world);
    sky_visibility = terrain.y;
    float under = clamp(1.15 - above / (9.0 + 21.0 * u_is_mixed), 0.0, 1.0);
    canopy_cover = terrain.w * under * mix(1.0, BARE_CANOPY, u_winter);
    float rise = (world.y - above - u_water_level) / u_mist_depth - terrain.z * terrain.z * HIGHEST_FLOOR;
    mist_height = clamp(rise, 0.0, CLEAR_OF_MIST) + above / u_mist_depth;
}
