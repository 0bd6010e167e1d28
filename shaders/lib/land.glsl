// The colours of the land by height. Spec::ground_color follows them for maps, and a test compares the two.

// The normal's y under which rock shows: among turf, and in the alpine zone.
const vec2 CLIFF = vec2(0.71, 0.83);
// What a world's greens are multiplied by to be turf, and what drought adds to that.
const vec3 TURF = vec3(0.5, 0.49, 0.62), DROUGHT = vec3(0.19, 0.085, 0.07);
const vec3 MOSS = vec3(0.08, 0.13, 0.035);

// How far into an altitude zone a height is.
float zone(float start, float height) {
    return smoothstep(-1.0, 1.0, (height - start) * u_per_zone_blend);
}

// Turf is a deep green where `dry` is -1, and olive where it is 1.
vec3 withered(vec3 turf, float dry) {
    return turf * (TURF + DROUGHT * clamp(dry, -0.8, 1.2));
}

vec3 sand_color(float mottle) {
    return u_color_sand * vec3(1.0, 0.95, 0.8) * (0.52 + mottle);
}

vec3 shingle_color() {
    return mix(u_color_alpine, u_color_dirt, 0.2) * 0.95;
}

// Living ground. `ragged` is the height as the zones' borders see it.
vec3 turf(float height, float ragged, vec3 tint) {
    vec3 green = mix(u_color_low, u_color_mid, smoothstep(u_low_green, u_mid_green, height));
    green = mix(green, u_color_high, smoothstep(u_mid_green, u_high_green, height));
    green = mix(green, u_color_subalpine, zone(u_subalpine, ragged));
    // High pasture is tawny already, so the season changes it less.
    vec3 pasture = u_color_treeline * vec3(0.76, 0.84, 0.7) * (0.55 + 0.45 * u_turf);
    return mix(green * tint * u_turf, pasture, zone(u_treeline, ragged));
}
