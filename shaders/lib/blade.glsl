// One vertex of a blade of grass. It takes its colour and height from the ground at its root, and bends to the wind.
// src/shapes/plants.rs says what the mesh holds.

// What a blade's height is multiplied by: in the thinnest and the lushest drifts, on high pasture, and in a tussock.
const vec2 SWARD_HEIGHT = vec2(0.7, 2.05);
const float PASTURE_HEIGHT = 0.7, TUSSOCK_HEIGHT = 1.9;
// The share of clumps that are tussocks, in a valley and on high pasture, and their colour.
const vec2 TUSSOCKS = vec2(0.06, 0.16);
const vec3 STRAW = vec3(1.45, 1.1, 1.15);
// What the turf's colour is multiplied by at each end of a blade.
const vec3 ROOT = vec3(0.5, 0.58, 0.55), TIP = vec3(1.5, 1.62, 1.3);
// A blade's flutter: how far, its radians a second, and its radians from one blade to the next.
const vec3 QUIVER = vec3(0.05, 3.5, 2.4);
// The noise between which a drift is thin and lush, and the least width of a blade for a pixel of 1 m.
const vec2 LUSHNESS = vec2(-0.5, 0.6);
const float LEAST_WIDTH = 110.0;
// How far a tip moves for each metre of its height: in a gust, and beside a trail.
const float GUST_BEND = 0.32, TRAIL_BEND = 0.7;

void grow_blade(out vec3 world, out vec3 n, out vec3 albedo, out float exposed) {
    float along = vertex_weight, pasture = zone(0.5 * (u_subalpine + u_treeline), model_foot.y) * (1.0 - grass_aloft);
    vec3 dice = fract(vec3(37.0, 5.0, 11.0) * model_rotation);
    // A mown lawn's small clumps are never tussocks, and all that stand out of winter's snow are.
    float tussock = step(dice.x, mix(TUSSOCKS.x, TUSSOCKS.y, pasture) + u_winter) * step(0.8, model_scale);
    vec3 root = rotate_y(vec3(vertex_uv.x, 0.0, vertex_uv.y)) * (1.0 - tussock * (0.55 + 0.3 * dice.y));
    vec2 splay = root.xz * (3.0 * tussock);
    root += model_foot + Y * dot(model_lean, root.xz);

    vec2 at = wrapped(root);
    vec4 fine = LAND_NOISE(at, FINE), close = COARSE_NOISE(at, CLOSEST, 1.0);
    read_climate(root, fine, LAND_NOISE(at, BROAD));
    vec2 texel = texel_of(0, root.xz, root.xz);
    vec3 trail = floor_at(0, texel).xyz;
    // Metres outside a trail, or a garden's beds and paths.
    float verge = trail_distance(trail) - worn_width(fine, close);
    verge = min(verge, 3.0 * (PLOT_MARGIN - abs(plot_at(texel))));
    float lush = ramp(LUSHNESS, 0.9 * close.r - 0.7 * fine.g + 0.35 * fine.r);
    float height = mix(SWARD_HEIGHT.x, SWARD_HEIGHT.y, lush) * mix(1.0, PASTURE_HEIGHT, pasture);
    height = mix(height, TUSSOCK_HEIGHT * (0.45 + 0.8 * dice.z), tussock);
    float rooted = clamp(5.0 * verge + 0.25 - 2.0 * u_winter, 0.0, 1.0);
    rooted *= clamp(0.55 - 2.0 * bald_patch(fine, close), 0.0, 1.0);
    if (root.y > u_subalpine) {
        vec4 cover = cover_under(root, inversesqrt(1.0 + dot(model_lean, model_lean)), fine);
        cover.xyz += fraying(fine, close) * vec3(1.0, 1.0, -1.0);
        rooted *= unburied(cover.z + 0.3) * clamp(0.5 + tussock - 3.0 * max(cover.x, cover.y), 0.0, 1.0);
        dryness -= GREEN_GULLIES * curvature;
    }
    albedo = withered(turf(root.y, ragged, model_tint), dryness + 0.7 * close.g + 0.5 - lush);
    albedo *= (1.0 + 0.3 * close.a) * mottling(fine);
    if (grass_aloft > 0.0) {
        // On a sky island it brings its own colour.
        albedo = model_tint;
        rooted = 1.0;
    }

    // Continuous LOD: the last blades thin away, and the rest widen and straighten to match the next mesh.
    float width = clamp(5.0 - 5.0 * vertex_layer / grass_blades, 0.0, 1.0);
    // None is under about a pixel wide, or it would shimmer.
    width *= max(sqrt(BLADES.x / grass_blades), LEAST_WIDTH * u_pixel.y * distance(root, u_eye));
    float curved = clamp((grass_blades - BLADES.y) / (0.5 * BLADES.y), 0.0, 1.0);
    vec3 spine = rotate_y(position - normal), side = rotate_y(normal) * width * min(3.0 * rooted * model_scale, 1.0);
    float wave = gust_wave(at), flutter = sin(u_clock * QUIVER.y + QUIVER.z * vertex_layer + model_rotation);
    vec2 bend = splay + u_downwind * (GUST_BEND * (0.6 + wave) + QUIVER.x * u_wind * flutter);
    bend += trail.xy * (TRAIL_BEND * clamp(1.2 - 1.5 * verge, 0.0, 1.0));
    spine.xz = (spine.xz + bend * spine.y) * mix(1.0, along, curved);
    spine.y *= inversesqrt(1.0 + 0.7 * dot(bend, bend));
    spine *= height * rooted * model_scale;

    world = root + spine + side;
    n = normalize(Y + vec3(0.8 * spine.xz / (spine.y + 0.05) - model_lean, 0.0).xzy);
    // Blades shade each other's roots, the more where they are tall. From afar only their tops show.
    float shown = max(along, 0.42 * BLADES.z / grass_blades);
    albedo *= vertex_color * mix(ROOT, TIP * mix(vec3(1.0), STRAW, tussock) * (1.0 + WAVE_SHEEN * wave), shown);
    exposed = mix(0.8 - 0.35 * min(height, 1.5), 1.0, shown);
}
