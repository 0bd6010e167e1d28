// The depth of snow near the eye, by which ground.glsl displaces its tessellated patches. Only the drawing has it: a
// walker wades through.

// In metres: the least depth, what a drift adds, and what a buried bush does.
const float SNOW_DEPTH = 0.16, DRIFT_HEIGHT = 0.3, HUMMOCK_HEIGHT = 0.42;
// Metres over which a trail's trench rises to the snow beside it.
const float TRENCH_WALL = 0.5;

// `margin` is the snow's, and `way` leads to the nearest trail.
float snow_depth(vec2 at, float margin, vec3 way, float canopy) {
    vec4 fine = COARSE_NOISE(at, FINE, 1.0), close = COARSE_NOISE(at, CLOSEST, 2.0);
    float hummock = smoothstep(-0.1, 0.7, close.g) * (0.35 + 0.65 * canopy);
    float drift = (0.5 + 0.6 * close.r) * smoothstep(-0.4, 0.4, fine.r);
    float depth = SNOW_DEPTH + DRIFT_HEIGHT * drift + HUMMOCK_HEIGHT * hummock;
    float trench = smoothstep(0.0, TRENCH_WALL, trail_distance(way) - 0.7 * worn_width(fine, close));
    return depth * trench * smoothstep(0.0, 0.9, margin - fraying(fine, close));
}

// The depth, and its slope east and south. It fades out with distance, and by whatever is built.
vec3 snow_relief(vec3 world, float margin, vec3 way, float canopy, float plot) {
    const vec2 STEP = vec2(0.2, 0.0);
    float share = 1.0 - smoothstep(0.5, 1.0, distance(world.xz, u_eye.xz) / (DEEP_SNOW * level_radius(0)));
    share *= max(u_winter, smoothstep(0.0, u_zone_blend, world.y - u_treeline)) * clamp(1.0 + 4.0 * plot, 0.0, 1.0);
    vec2 at = wrapped(world);
    float here = snow_depth(at, margin, way, canopy);
    float east = snow_depth(at + STEP.xy, margin, way - STEP.xyy, canopy);
    float south = snow_depth(at + STEP.yx, margin, way - STEP.yxy, canopy);
    return vec3(here, (vec2(east, south) - here) / STEP.x) * share;
}
