// Where ground.glsl meets water: shingle, wet sand, the water itself, and foam. It reads that file's varyings.

#ifdef INLAND
// The beds and banks of lakes and rivers. In some places pebbles spread up the bank, and in others the turf comes down
// to the water.
void shingle() {
    float margin = 4.0 * (v_depth + clamp(0.25 + 0.9 * fine.r, 0.05, 0.6) + 0.1 * close.r);
    if (margin > -EDGE_ZONE) stones(shingle_color(), near > 0.0 ? stones_at(SHINGLE_PERIOD) * near : vec4(0.0), margin);
}
#endif

#ifdef WET
// Depths in metres: over which spray and waves wet a bank, at which water hides its shore, and at which foam ends.
const vec2 SPRAYED = vec2(-0.5, -0.2), LAPPED = vec2(-0.2, -0.03);
const float WATERLINE = 0.08, FOAM_DEPTH = 0.075;
// The foam on a sheltered shore, and what a torrent's water multiplies its bed by.
const float INLAND_SURF = 0.15;
const vec3 TORRENT_TINT = vec3(0.35, 0.7, 0.7);

vec3 shore(vec3 light, vec2 at) {
    sun_visibility = v_sun;
    float level = u_water_level, depth = level - v_world.y, surf = 0.5, white = 0.0;
    vec2 stir = vec2(0.0);
#ifdef INLAND
    if (v_depth > depth) surf = INLAND_SURF;
    level = u_eye.y + v_level;
    depth = max(depth, v_depth);
    float speed = length(v_flow);
#ifdef NEAR
    vec4 ripples = flow_map(at, v_flow, v_dist);
    stir = ripples.ba * (0.05 * min(speed, 2.0));
#else
    vec4 ripples = fine;
#endif
    white = white_water(ripples, speed, level, v_depth, fine.r + 0.3 * close.r);
    light *= 1.0 - WET_SHORE * ramp(RAPIDS, speed) * ramp(SPRAYED, v_depth);
#endif
    depth += v_swell;
    light *= 1.0 - WET_SHORE * ramp(LAPPED, depth + 0.06 * fine.r);
#ifdef TORRENT
    light *= mix(vec3(1.0), TORRENT_TINT, clamp(6.0 * depth, 0.0, 1.0));
#else
    if (depth > 0.0) {
        // A river may lie above the eye, on the hill ahead.
        vec3 hit = u_eye.y > level + 0.1 ? water_hit(v_world, level) : vec3(v_world.x, level, v_world.z);
        light = mix(light, open_water(light, hit, distance(hit, v_world), depth, stir), min(depth / WATERLINE, 1.0));
    }
#endif
    float foam = 1.0 - smoothstep(0.0, FOAM_DEPTH, depth + 0.05 * fine.b - 0.06 * (leaves - 1.0));
    foam = max(foam * surf / (1.0 + v_dist * 0.02), white * min(depth / 0.12, 1.0));
    foam *= clamp(60.0 * depth + 0.7, 0.0, 1.0);
    return mix(light, u_ambient + u_direct * (v_sun * u_key.y * 0.8), foam);
}
#endif
