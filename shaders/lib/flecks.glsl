// The gaps in the canopy, for the shaders that cast its shadow. They line up along the sun's rays through every crown,
// so that flecks and pools of light reach the floor, and they drift with the wind.

// Flecks are this many times finer than pools, and their noise weighs this much. The wind sways them by some metres.
const float FLECK_SCALE = 7.0, FLECK_WEIGHT = 1.3, FLECK_SWAY = 0.05;
// The sum of the noises over which there is a gap, and the range of that over which it opens.
const float GAP_LEVEL = 1.205, GAP_SOFTNESS = 0.2;

// The place across the sun's rays, in periods of the noise.
COORDINATE vec2 v_gaps;

#ifdef VERTEX
void place_gaps(vec3 world) {
    vec2 metres = (u_shadow * vec4(world, 1.0)).xy * u_shadow_distance + u_shadow_scroll;
    v_gaps = (metres + FLECK_SWAY * u_wind * sin(u_clock * vec2(0.9, 1.3))) / FLECK_PERIOD;
}
#else
// A shadow map holds only whole shadow, so penumbras are dithered. This chequer is what its two taps average exactly.
float penumbra() {
    vec2 at = 0.5 * gl_FragCoord.xy + u_texel_parity;
    return 0.25 + fract(at.x + at.y + 0.125);
}

// Above 0 in a gap.
float gap() {
    float pools = textureLod(noise_map, v_gaps, 0.0).g, flecks = textureLod(noise_map, v_gaps * FLECK_SCALE, 2.0).r;
    return pools + FLECK_WEIGHT * flecks - GAP_LEVEL - GAP_SOFTNESS * penumbra();
}
#endif
