// Where ground.glsl meets water: shingle, wet sand, the water itself, and foam. It reads that file's varyings.

#ifdef INLAND
// The beds and banks of lakes and rivers: pebbles, each a cell of a grid that the noise has bent. In some places they
// spread up the bank, and in others the turf comes down to the water.
vec3 shingle(vec3 albedo, vec2 at) {
    vec3 stones = shingle_color(fine.g) * grain.a;
#ifdef NEAR
    vec2 stone = at * 4.0 + 1.6 * close.rg + 0.18 * close.ba;
    stone.x += 0.618 * floor(mod(stone.y, 56.0));
    vec4 pick = textureLod(noise_map, floor(stone) * 0.371, 0.0);
    vec2 off = (fract(stone) - pick.ba) * (1.4 + 2.0 * pick.g);
    // Between them is finer gravel.
    float pebble = 1.0 - dot(off, off), shade = (1.9 * pick.r - 0.1) * (0.8 + 0.5 * pebble - 0.25 * off.y);
    shade = mix(grain.b * clamp(0.45 - 0.5 * pebble, 0.45, 0.9), shade, clamp(8.0 * pebble, 0.0, 1.0));
    stones *= mix(0.85, shade, near * near);
#endif
    float beach = clamp(0.12 + 0.7 * fine.r + 0.5 * broad.g, -0.02, 0.5);
    return mix(albedo, stones, smoothstep(-0.07, 0.02, v_depth + beach + 0.1 * close.r + 0.12 * fringe));
}
#endif

#ifdef WET
vec3 shore(vec3 light, vec2 at) {
    sun_visibility = v_sun;
    float level = u_water_level, depth = level - v_world.y, surf = 0.5, white = 0.0;
    vec2 stir = vec2(0.0);
#ifdef INLAND
    // Inland water is sheltered.
    if (v_depth > depth) surf = 0.15;
    level = u_eye.y + v_level;
    depth = max(depth, v_depth);
    float speed = length(v_flow);
#ifdef NEAR
    vec4 ripples = flow_map(at, v_flow, v_dist);
    stir = ripples.ba * (0.05 * min(speed, 2.0));
#else
    vec4 ripples = fine;
#endif
    // A torrent is a stair of white steps and dark pools.
    white = white_water(ripples, speed * clamp(0.68 + 1.3 * fine.a, 0.35, 1.0));
#endif
    depth += v_swell;
    light *= 1.0 - WET_SHORE * smoothstep(-0.2, -0.03, depth + 0.06 * fine.r);
    if (depth > 0.0) {
        // A river may lie above the eye, on the hill ahead.
        vec3 hit = u_eye.y > level + 0.1 ? water_hit(v_world, level) : vec3(v_world.x, level, v_world.z);
        light = mix(light, open_water(light, hit, distance(hit, v_world), depth, stir), min(depth / 0.08, 1.0));
    }
    float foam = 1.0 - smoothstep(0.0, 0.075, depth + 0.05 * fine.b - 0.06 * (grain.b - 1.0));
    foam = max(foam * surf / (1.0 + v_dist * 0.02), white * min(depth / 0.12, 1.0));
    foam *= clamp(60.0 * depth + 0.7, 0.0, 1.0);
    return mix(light, u_ambient + u_direct * (v_sun * u_key.y * 0.8), foam);
}
#endif
