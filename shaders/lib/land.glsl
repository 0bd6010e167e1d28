// The colours of the land by height. Spec::ground_color follows them for maps, and a test compares the two.

// The normal's y between which rock gives way to turf.
const vec2 CLIFF = vec2(0.68, 0.78);

// How far into an altitude zone a height is.
float zone(float start, float height) {
    return smoothstep(start - u_zone_blend, start + u_zone_blend, height);
}

// Living ground. `ragged` is the height as the zones' borders see it, and `mottle` a noise.
vec3 turf(float height, float ragged, vec3 tint, float mottle) {
    vec3 green = mix(u_color_low, u_color_mid, smoothstep(u_low_green, u_mid_green, height));
    green = mix(green, u_color_high, smoothstep(u_mid_green, u_high_green, height));
    green = mix(green, u_color_subalpine, zone(u_subalpine, ragged)) * tint * u_turf;
    green = mix(green, u_color_treeline * 0.8, zone(u_treeline, ragged));
    return green * (vec3(0.56, 0.62, 0.55) + mottle * vec3(0.27, 0.15, -0.02));
}

// The ground's normal's y, as the borders of cliffs and snow see it.
float ragged_upright(float upright, vec4 fine, vec4 broad) {
    return upright + 0.07 * fine.g + 0.05 * broad.g;
}

// How bare the ground is, high up and on cliffs. Rock shows from about 0.4.
float bareness(float ragged, float upright) {
    return max(zone(u_alpine, ragged), 1.0 - smoothstep(CLIFF.x, CLIFF.y, upright));
}

// Tall worlds take their ragged borders from the broader noise.
float ragged_height(float height, float fine, float broad) {
    return height - u_ragged * mix(fine, broad + 0.3 * fine, smoothstep(2.0, 30.0, u_ragged));
}

