// The colours of the land by height. Spec::ground_color is the same, for maps and exports.

// How far into an altitude zone a height is.
float zone(float start, float height) {
    return smoothstep(start - u_greens.w, start + u_greens.w, height);
}

// Living ground. `ragged` is the height as the zones' borders see it, and `mottle` a noise.
vec3 turf(float height, float ragged, vec3 tint, float mottle) {
    vec3 green = mix(u_color(LOW).rgb, u_color(MID).rgb, smoothstep(u_greens.x, u_greens.y, height));
    green = mix(green, u_color(HIGH).rgb, smoothstep(u_greens.y, u_greens.z, height));
    green = mix(green, u_color(SUBALPINE).rgb, zone(u_zones.x, ragged)) * tint;
    return mix(green, u_color(TREELINE).rgb * 0.8, zone(u_zones.y, ragged)) * (vec3(0.56, 0.62, 0.55) + mottle * vec3(0.27, 0.15, -0.02));
}

// Tall worlds take their ragged borders from the broader noise.
float ragged_height(float height, float fine, float broad) {
    return height - u_drift.z * mix(fine, broad + 0.3 * fine, smoothstep(2.0, 30.0, u_drift.z));
}

// The sky that reaches the ground under crowns.
vec3 under_trees(float canopy) {
    return mix(vec3(1.0), vec3(0.78, 0.8, 0.68), canopy);
}
