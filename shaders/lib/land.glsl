// The colours of the land by height. Spec::ground_color follows them for maps, and a test compares the two.

// The normal's y between which rock gives way to turf.
const vec2 CLIFF = vec2(0.68, 0.78);

// How far into an altitude zone a height is.
float zone(float start, float height) {
    return smoothstep(-1.0, 1.0, (height - start) * u_per_zone_blend);
}

// How dry the grass is, from -1 to 1, by three sizes of noise.
float dryness(float broad, vec4 fine, float close) {
    return 0.8 * broad + 0.9 * fine.g + 0.5 * fine.b + 0.5 * close;
}

// Turf is a deep green where it is damp, and olive and then hay where it is `dry`. What is already straw stays as it
// is.
vec3 withered(vec3 turf, float dry) {
    float red = clamp(0.39 * turf.g, 0.6 * turf.r, 0.9 * turf.r);
    vec3 olive = vec3(red, 0.58 * turf.g, min(0.8 * turf.b, 0.6 * turf.b + 0.02));
    vec3 green = mix(turf * vec3(0.35, 0.41, 0.52), olive, smoothstep(-0.9, 1.0, dry));
    return mix(green, olive.ggg * vec3(1.02, 0.9, 0.36), clamp(0.8 * dry - 0.5, 0.0, 0.3));
}

vec3 sand_color(float mottle) {
    return u_color_sand * vec3(1.0, 0.95, 0.8) * (0.52 + mottle);
}

vec3 shingle_color(float mottle) {
    return mix(u_color_alpine, u_color_dirt, 0.15 + 0.25 * mottle) * 0.8;
}

// From 0 among the blades of grass to 1 well beyond them.
float far_share(float dist) {
    return clamp(dist / 180.0 - 0.15, 0.0, 1.0);
}

// Living ground. `ragged` is the height as the zones' borders see it.
vec3 turf(float height, float ragged, vec3 tint) {
    vec3 green = mix(u_color_low, u_color_mid, smoothstep(u_low_green, u_mid_green, height));
    green = mix(green, u_color_high, smoothstep(u_mid_green, u_high_green, height));
    green = mix(green, u_color_subalpine, zone(u_subalpine, ragged)) * tint * u_turf;
    return mix(green, u_color_treeline * vec3(0.72, 0.85, 0.72), zone(u_treeline, ragged));
}

// The ground's normal's y, as the borders of cliffs and snow see it.
float ragged_upright(float upright, float fine, float broad) {
    return upright + 0.07 * fine + 0.04 * broad;
}

// How bare the ground is, high up and on cliffs. Rock shows from about 0.4.
float bareness(float ragged, float upright) {
    return max(zone(u_alpine, ragged), 1.0 - smoothstep(CLIFF.x, CLIFF.y, upright));
}

// Tall worlds take their ragged borders from the broader noise.
float ragged_height(float height, float fine, float broad) {
    return height - u_ragged * mix(fine, broad + 0.3 * fine, smoothstep(2.0, 30.0, u_ragged));
}

