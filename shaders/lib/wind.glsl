// Vertex wind: sums of sines, scaled by height so that roots stay put, with a phase that travels over the land.
// Each function takes a vertex of a model at scale 1 and its instance's foot, and gives an offset at scale 1 along the
// world's axes.

// Each wave is an amplitude, radians a second, and a multiple of the land's phase.
const vec3 BOLE_ALONG = vec3(0.0019, 0.7, 1.0), BOLE_ACROSS = vec3(0.0007, 1.1, 5.0), LIMB_NOD = vec3(1.0, 1.9, 7.0);
const vec3 TRUNK_ALONG = vec3(0.015, 1.2, 1.0), TRUNK_ACROSS = vec3(0.005, 3.5, 3.0);
const vec3 CROWN_ALONG = vec3(0.025, 1.2, 1.0), CROWN_ACROSS = vec3(0.004, 7.0, 2.0), FLUTTER = vec3(0.01, 4.0, 4.0);
const vec3 PLANT_ALONG = vec3(0.025, 2.5, 1.0), PLANT_ACROSS = vec3(0.008, 5.0, 3.0), PLANT_BOW = vec3(0.1, 1.6, -4.0);
// Radians of phase for each metre east and south, and for each unit across a branching tree and a lobed crown.
const vec2 PHASE_OVER_LAND = vec2(0.07, 0.09), PHASE_OVER_CROWN = vec2(10.0, 15.0);
const vec3 PHASE_OVER_LIMBS = vec3(7.0, 9.0, -6.0);
// The steady bend of a bole and of a plant, and how far a limb nods downwind and up.
const float BOLE_BEND = 0.0012, PLANT_BEND = 0.07, NOD_ALONG = 0.018, NOD_UP = 0.028;

float swing(vec3 wave, vec3 foot, float offset) {
    float phase = dot(PHASE_OVER_LAND, foot.xz) + u_origin_wind_phase;
    return wave.x * sin(u_clock * wave.y + phase * wave.z + offset);
}

vec3 gust(float along, float across) {
    return u_wind * vec3(u_downwind * along + vec2(-u_downwind.y, u_downwind.x) * across, 0.0).xzy;
}

// A branching tree's trunk bends slowly as a whole, and each limb nods about it. `v` has been rotated into the world.
vec3 branching_sway(vec3 v, vec3 foot) {
    vec3 trunk = gust(BOLE_BEND + swing(BOLE_ALONG, foot, 0.0), swing(BOLE_ACROSS, foot, 0.0)) * v.y * v.y;
    float nod = swing(LIMB_NOD, foot, dot(v, PHASE_OVER_LIMBS)) * min(dot(v.xz, v.xz), 0.35);
    return trunk + (gust(NOD_ALONG, 0.0) + Y * NOD_UP * u_wind) * nod;
}

vec3 trunk_sway(vec3 v, vec3 foot) {
    if (u_is_branching > 0.0) return branching_sway(rotate_y(v), foot);
    return gust(swing(TRUNK_ALONG, foot, 0.0), swing(TRUNK_ACROSS, foot, 0.0)) * smoothstep(0.0, 1.25, v.y);
}

vec3 canopy_sway(vec3 v, vec3 foot) {
    if (u_is_branching > 0.0) return branching_sway(rotate_y(v), foot);
    vec2 offset = v.xz * PHASE_OVER_CROWN;
    float along = swing(CROWN_ALONG, foot, 0.0) + swing(FLUTTER, foot, offset.x);
    return gust(along, swing(CROWN_ACROSS, foot, offset.y)) * smoothstep(0.0, 1.0, v.y);
}

vec3 plant_sway(vec3 v, vec3 foot) {
    // What is tall also bows to waves that roll over the land.
    float bow = v.y * v.y * (PLANT_BEND + swing(PLANT_BOW, foot, 0.0)) / (0.5 + 0.5 * u_wind);
    return gust(swing(PLANT_ALONG, foot, 0.0) + bow, swing(PLANT_ACROSS, foot, 0.0)) * smoothstep(0.0, 0.15, v.y);
}

// The lasting lean, which meshes and impostors share: how far a tree is moved aside for each metre up.
// Few lean much, and none by more than u_tree_lean.
vec3 tree_lean(float rotation) {
    float share = fract(rotation * 5.0);
    return vec3(cos(rotation), 0.0, sin(rotation)) * u_tree_lean * share * share;
}
