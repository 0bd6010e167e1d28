// The gaps in the canopy, for the shaders that cast its shadow. They line up along the sun's rays through every crown,
// so that flecks and pools of light reach the floor, and they drift with the wind.

// The noise over which there is a gap, how many times finer flecks are than pools, and the metres that they sway.
const float GAP_LEVEL = 0.3, FLECK_SCALE = 7.0, FLECK_SWAY = 0.05;

// The place of the shadow map's first texel, in periods of the noise.
COORDINATE vec2 v_gaps;

#ifdef VERTEX
void place_gaps() {
    vec2 middle = vec2(0.5 + u_is_near_cascade, 0.5) / u_shadow_texel;
    v_gaps = u_gap_origin - middle * u_gap_texel + FLECK_SWAY / FLECK_PERIOD * u_wind * sin(u_clock * vec2(0.9, 1.3));
}
#else
// Above 0 in a gap.
float gap() {
    vec2 at = v_gaps + gl_FragCoord.xy * u_gap_texel;
    return textureLod(noise_map, at, 0.0).g + textureLod(noise_map, at * FLECK_SCALE, 2.6).r - (1.0 + 0.5 * GAP_LEVEL);
}
#endif
