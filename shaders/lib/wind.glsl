// Vertex wind: sums of sines, scaled by height so that roots stay put, with a phase that travels over the land.
// Each function takes a vertex of a model at scale 1 and its instance's foot, and gives an offset at scale 1 along the
// world's axes.

float wind_phase(vec3 foot) {
    return 0.07 * foot.x + 0.09 * foot.z + u_origin_wind_phase;
}

vec3 gust(float along, float across) {
    return u_wind * vec3(u_downwind * along + vec2(-u_downwind.y, u_downwind.x) * across, 0.0).xzy;
}

// A branching tree's trunk bends slowly as a whole, and each limb nods about it. `v` has been rotated into the world.
vec3 branching_sway(vec3 v, vec3 foot) {
    float t = u_clock, phase = wind_phase(foot), radius2 = dot(v.xz, v.xz);
    vec3 trunk = gust(0.0012 + 0.0019 * sin(t * 0.7 + phase), 0.0007 * sin(t * 1.1 + phase * 5.0)) * v.y * v.y;
    float nod = sin(t * 1.9 + phase * 7.0 + dot(v, vec3(7.0, 9.0, -6.0))) * min(radius2, 0.35);
    return trunk + (gust(0.018, 0.0) + Y * 0.028 * u_wind) * nod;
}

vec3 trunk_sway(vec3 v, vec3 foot) {
    if (u_is_branching > 0.0) return branching_sway(rotate_y(v), foot);
    float t = u_clock, phase = wind_phase(foot);
    return gust(sin(t * 1.2 + phase) * 0.015, sin(t * 3.5 + phase * 3.0) * 0.005) * smoothstep(0.0, 1.0, v.y * 0.8);
}

vec3 canopy_sway(vec3 v, vec3 foot) {
    if (u_is_branching > 0.0) return branching_sway(rotate_y(v), foot);
    float t = u_clock, phase = wind_phase(foot);
    float along = sin(t * 1.2 + phase) * 0.025 + sin(t * 4.0 + phase * 4.0 + v.x * 10.0) * 0.01;
    return gust(along, sin(t * 7.0 + v.z * 15.0 + phase * 2.0) * 0.004) * smoothstep(0.0, 0.5, v.y * 0.5);
}

vec3 plant_sway(vec3 v, vec3 foot) {
    float t = u_clock, phase = wind_phase(foot);
    // What is tall also bows to waves that roll over the land.
    float bow = v.y * v.y * (0.07 + 0.1 * sin(t * 1.6 - phase * 4.0)) / (0.5 + 0.5 * u_wind);
    return gust(sin(t * 2.5 + phase) * 0.025 + bow, sin(t * 5.0 + phase * 3.0) * 0.008) * smoothstep(0.0, 0.15, v.y);
}

// The lasting lean, which meshes and impostors share: how far a tree is moved aside for each metre up.
// Few lean much, and none by more than u_tree_lean.
vec3 tree_lean(float rotation) {
    float share = fract(rotation * 5.0);
    return vec3(cos(rotation), 0.0, sin(rotation)) * u_tree_lean * share * share;
}
