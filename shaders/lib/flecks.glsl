// The gaps in the canopy, for the shaders that cast its shadow. They line up along the sun's rays through every crown,
// so that flecks and pools of light reach the floor, and they drift with the wind.

// Flecks are this many times finer than pools, and their noise weighs this much. The wind sways them by some metres.
const float FLECK_SCALE = 7.0, FLECK_WEIGHT = 1.3, FLECK_SWAY = 0.05;
// The sum of the noises over which there is a gap, and the range of that over which it opens.
const float GAP_LEVEL = 1.33, GAP_SOFTNESS = 0.2;

// The place of the shadow map's first texel, in periods of the noise.
COORDINATE vec2 v_gaps;

#ifdef VERTEX
void place_gaps() {
    vec2 middle = vec2(0.5 + u_is_near_cascade, 0.5) / u_shadow_texel;
    v_gaps = u_gap_origin - middle * u_gap_texel + FLECK_SWAY / FLECK_PERIOD * u_wind * sin(u_clock * vec2(0.9, 1.3));
}
#else
// An ordered dither from -0.5 to 0.5. A shadow map holds only whole shadow, so penumbras are dithered into it.
float penumbra() {
    vec2 odd = fract(0.5 * floor(gl_FragCoord.xy + u_texel_parity));
    return 0.5 * odd.x + fract(odd.x + odd.y) - 0.375;
}

// Above 0 in a gap.
float gap() {
    vec2 at = v_gaps + gl_FragCoord.xy * u_gap_texel;
    float pools = textureLod(noise_map, at, 0.0).g, flecks = textureLod(noise_map, at * FLECK_SCALE, 2.0).r;
    return pools + FLECK_WEIGHT * flecks - GAP_LEVEL - GAP_SOFTNESS * penumbra();
}
#endif
