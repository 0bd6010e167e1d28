// Lays the cumulus over the sky and over the land, from the map that lib/cumulus.glsl has marched.

// The map holds a distance as so many octaves over so many metres.
const float CLOUD_OCTAVES = 11.0, NEAREST_CLOUD = 20.0;

uniform sampler2D cloud_map;

// Each tap is the mean of four texels, which cancels the pattern of the march's jitter.
vec4 clouds_at(vec2 screen) {
    vec3 off = vec3(0.5, -0.5, 0.5) / vec2(textureSize(cloud_map, 0)).xyy;
    vec4 sum = textureLod(cloud_map, screen + off.xy, 0.0) + textureLod(cloud_map, screen - off.xy, 0.0);
    return 0.25 * (sum + textureLod(cloud_map, screen + off.xz, 0.0) + textureLod(cloud_map, screen - off.xz, 0.0));
}

float cloud_distance(vec4 clouds) {
    return NEAREST_CLOUD * exp2(clouds.b * CLOUD_OCTAVES);
}

// The light of some `clouds`, premultiplied. Far ones sink into the colour of the `sky` behind them.
vec3 cloud_light(vec4 clouds, vec3 ray, vec3 sky) {
    float sunward = max(dot(ray, u_key), 0.0), rim = sunward * sunward;
    rim *= rim;
    // Thin edges are silver against the sun.
    vec3 shine = (u_cloud_shine + u_glow * 0.4 * rim) * (1.0 + 2.5 * rim * rim * clouds.r / (clouds.a + 0.01));
    vec3 light = u_cloud_shade * 1.5 * clouds.g + shine * clouds.r;
    return mix(sky * clouds.a, light, exp(-cloud_distance(clouds) / u_cloud_period * (0.4 + 0.2 * u_cloud)));
}

// Adds to the `fog` in front of a point whatever part of the clouds is nearer than it, as soft particles do.
vec4 through_clouds(vec4 fog, vec3 world, vec2 screen) {
    if (max(world.y, u_eye.y) < u_cloud_base - CLOUD_FRINGE) return fog;
    vec4 clouds = clouds_at(screen);
    float dist = distance(world, u_eye) + 1e-3;
    float share = 1.0 - exp2(-pow(clamp(dist / cloud_distance(clouds), 0.0, 8.0), 1.2 + 11.0 * clouds.b * clouds.b));
    // All of the cloud is behind a point under the layer if the eye is under it too, and otherwise all is in front.
    // The fringe begins no lower than such an eye, or the horizon would cut it.
    float fringe = clamp(u_eye.y - u_cloud_base, -CLOUD_FRINGE, 0.0);
    vec2 within = smoothstep(fringe, 2.0 * CLOUD_FRINGE, vec2(world.y, u_eye.y) - u_cloud_base);
    share = mix(within.y, share, within.x);
    vec3 ray = (world - u_eye) / dist;
    vec3 light = cloud_light(clouds, ray, u_horizon + u_glow * 1.2 * towards_sun(ray));
    return fog * (1.0 - share * clouds.a) + vec4(light * share, 0.0);
}

// The same, roughly, for a vertex. Most shaders have this, so it must be quick to compile.
vec4 through_near_clouds(vec4 fog, vec3 world) {
    vec4 clip = u_view_projection * vec4(world, 1.0);
    vec4 clouds = textureLod(cloud_map, clip.xy / max(clip.w, 0.01) * 0.5 + 0.5, 0.0);
    float share = 1.0 + (clip.w / cloud_distance(clouds) - 1.1) * (0.9 + 5.0 * clouds.b * clouds.b);
    share = clamp(min(share, (max(world.y, u_eye.y) - u_cloud_base) / CLOUD_FRINGE + 1.0), 0.0, 1.0);
    vec3 light = u_cloud_shade * 1.5 * clouds.g + u_cloud_shine * clouds.r;
    return fog * (1.0 - share * clouds.a) + vec4(light * share, 0.0);
}
