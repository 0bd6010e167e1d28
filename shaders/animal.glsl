// Animals, animated and lit per vertex; or their SHADOW. src/shapes/animals.rs says how they are jointed.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

VARYING vec3 v_color;

#ifdef VERTEX
#include "lib/terrain_light.glsl"

vec3 point, facing;

vec2 rotate_2d(vec2 v, float angle) {
    return vec2(v.x * cos(angle) - v.y * sin(angle), v.x * sin(angle) + v.y * cos(angle));
}

// Tips what is above a joint forward, and swings what is below it back.
void nod(vec2 joint, float angle) {
    point.yz = joint + rotate_2d(point.yz - joint, angle);
    facing.yz = rotate_2d(facing.yz, angle);
}

void roll(float height, float angle) {
    point.xy = vec2(0.0, height) + rotate_2d(point.xy - vec2(0.0, height), angle);
    facing.xy = rotate_2d(facing.xy, angle);
}

bool is(float part) {
    return abs(vertex_layer - part) < 0.5;
}

// An effort of 1 is a walk, on opposite corners in turn. At 2 it bounds, on the fore legs and then the hind.
void move_leg(float bounding) {
    // In radians: the phase between the sides and between the ends, and a leg's swing, for a walk and for a bound.
    const vec2 SIDES = vec2(1.57, 0.15), ENDS = vec2(0.8, -1.3), SWING = vec2(0.3, 0.75);
    // The knee's height as a share of the hip's, and the shares of that between which the leg bends.
    const float KNEE = 0.48;
    const vec2 JOINT = vec2(0.8, 1.15);
    float fore = sign(vertex_uv.y), side = sign(position.x);
    float phase = animal_phase;
    phase += mix(SIDES.x * side + ENDS.x * fore, SIDES.x + ENDS.y * fore + SIDES.y * side, bounding);
    float effort = min(animal_effort, 1.0), knee = KNEE * vertex_uv.x;
    float below_knee = 1.0 - ramp(JOINT, position.y / knee);
    float bend = effort * (0.7 + 0.7 * bounding) * max(-cos(phase), 0.0) * below_knee;
    nod(vec2(knee, position.z), bend * (0.3 + 0.7 * fore));
    nod(vertex_uv, effort * mix(SWING.x, SWING.y, bounding) * sin(phase));
}

void move_head() {
    if (is(ANTLER) && animal_coat > 0.01) point = vec3(0.0, vertex_uv);
    float turn = -animal_gaze * vertex_weight * vertex_weight * smoothstep(0.0, 0.5, point.y / vertex_uv.x - 1.0);
    float pivot = 1.65 * vertex_uv.y;
    point.xz = vec2(0.0, pivot) + rotate_2d(point.xz - vec2(0.0, pivot), turn);
    facing.xz = rotate_2d(facing.xz, turn);
    float chewing = 0.03 * sin(5.0 * u_clock + 9.0 * animal_coat);
    nod(vertex_uv, vertex_weight * (animal_bow * (2.0 + chewing) + 0.14 * animal_effort));
}

// A flier's bow folds its wings.
void move_wing() {
    // In radians: a butterfly's and a bird's beat, and how far each holds its wings up.
    const vec2 BEAT = vec2(0.9, 0.45), DIHEDRAL = vec2(0.5, 0.12);
    float sweep = is(PAINTED) ? BEAT.x : BEAT.y + 0.4 * vertex_weight;
    float beat = animal_effort * sin(animal_phase - vertex_weight) * sweep;
    point.z -= animal_bow * abs(point.x) * 0.5;
    point.x *= 1.0 - 0.85 * animal_bow;
    roll(vertex_uv.x, sign(position.x) * (beat + (is(PAINTED) ? DIHEDRAL.x : DIHEDRAL.y)));
}

vec3 coat() {
    if (!is(PAINTED)) return vertex_color * (0.85 + 0.4 * animal_coat);
    float pick = animal_coat;
    const vec3 ORANGE = vec3(1.3, 0.4, 0.03), YELLOW = vec3(1.3, 1.15, 0.2), BLUE = vec3(0.25, 0.5, 1.4);
    return vertex_color * (pick < 0.35 ? ORANGE : pick < 0.6 ? YELLOW : pick < 0.8 ? BLUE : vec3(1.3));
}

void main() {
    point = position;
    facing = normal;
    float bounding = max(animal_effort - 1.0, 0.0);
    if (is(LEG)) move_leg(bounding);
    if (is(HEAD) || is(ANTLER)) move_head();
    if (vertex_layer > WING - 0.5) move_wing();
    roll(0.0, animal_roll);
    float level = point.z * sin(animal_pitch);
    nod(vec2(0.0), -animal_pitch - 0.16 * bounding * cos(animal_phase - 0.6));
    vec3 world = animal_foot + rotate_y(point) * animal_scale;
    if (is(LEG)) {
        // Each foot reaches for its own piece of ground.
        float rise = ground_height(world.xz) - animal_foot.y - level * animal_scale;
        world.y += clamp(rise, -0.3, 0.3) * (1.0 - bounding) * max(1.0 - position.y / vertex_uv.x, 0.0);
    }
#ifndef SHADOW
    vec3 n = rotate_y(facing), ray = normalize(world - u_eye);
    float above = max(world.y - ground_height(world.xz), 0.0);
    sample_terrain_light(world, above);
    float sun = shadow_factor(world + u_key * 0.7);
    // Light wraps round fur and feathers, and catches their edge.
    float edge = 1.0 - abs(dot(n, ray));
    vec3 soft = u_direct * sun_visibility * sun * (0.15 + 0.5 * edge * edge);
    v_color = fog_and_tone_map(coat() * (lighting(world, n, 0.8 * sun) + soft), haze(world)).rgb;
#endif
    project(world);
}
#else
void main() {
#ifdef SHADOW
    frag_color = vec4(1.0);
#else
    frag_color = vec4(v_color, 1.0);
#endif
}
#endif
