// The gaps in the canopy, for the shaders that cast its shadow. They line up along the sun's rays through every crown,
// so that flecks and pools of light reach the floor, and they drift with the wind.

// The noise over which there is a gap, and the metres by which the wind moves the small ones.
const float GAP_LEVEL = 0.3, FLECK_SWAY = 0.07;

// The place of a pool, and that of a fleck, in periods of the noise.
COORDINATE vec4 v_gaps;

#ifdef VERTEX
void place_gaps(vec3 world) {
    vec2 at = (u_shadow * vec4(world, 1.0)).xy * u_shadow_distance + u_shadow_scroll;
    vec2 sway = FLECK_SWAY * u_wind * sin(u_clock * vec2(0.9, 1.3));
    v_gaps = vec4(at + 0.5 * sway, 7.0 * (at.yx - sway)) / FLECK_PERIOD;
}
#else
// Above 0 in a gap.
float gap() {
    float fleck = COARSE_NOISE(v_gaps.zw, 1.0, 2.6).r;
    return COARSE_NOISE(v_gaps.xy, 1.0, 0.0).g + fleck - GAP_LEVEL;
}
#endif
