// Billboard particles, with premultiplied alpha: smoke, rain, snow, leaves, fireflies, orbs, and on water its rings,
// wakes and far falls.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

// The place within it, from -1 to 1 and in metres.
VARYING vec2 v_at, v_metres;
VARYING float v_shape, v_phase;
VARYING vec4 v_color;

// The metres over which a fall moves onto the drawn ground, and the depth biases that lift a wake and a ring clear.
const vec2 FAR_FALL = vec2(60.0, 160.0);
const float WAKE_BIAS = 0.03, RING_BIAS = 0.06;
// Foam's repeats for each metre across and along, and for each wrap of the clock.
const vec3 FALL_FOAM = vec3(0.14, 0.018, 130.0), WAKE_FOAM = vec3(0.45, -0.14, 70.0);
// The radii of a glow's heart and of its bead's edge, and the radians of ripple across a ring.
const vec2 GLOW_HEART = vec2(0.04, 0.23), GLOW_BEAD = vec2(0.19, 0.23);
const float RING_RIPPLES = 26.0;
// The foam between which a fall and a wake turn white.
const vec2 FALL_WHITENS = vec2(0.05, 1.2), WAKE_WHITENS = vec2(0.15, 0.9);

#ifdef VERTEX
#include "lib/terrain_light.glsl"

// A wake lies flat. A fall lies on the ground as that is drawn, which far away is not where the true ground is.
void white_water() {
    bool is_fall = v_shape == FALL;
    vec3 across = normalize(cross(sprite_streak, is_fall ? sprite_middle - u_eye : Y));
    vec3 world = sprite_middle + across * position.x * sprite_radius + sprite_streak * position.y;
    float dist = distance(world, u_eye);
    vec3 axis = sprite_middle + sprite_streak * position.y;
    if (is_fall) world.y += (ground_height(axis.xz) - axis.y) * ramp(FAR_FALL, dist);
    sample_terrain_light(world, 1.0);
    vec3 light = 0.75 * (u_ambient * 1.2 + u_direct * sun_visibility * (0.15 + 0.4 * u_key.y));
    v_color = vec4(fog_and_tone_map(light, haze(world)).rgb, sprite_alpha);
    v_metres = position.xy * vec2(sprite_radius, length(sprite_streak));
    // A depth bias lifts it clear of the bed.
    project(mix(world, u_eye, is_fall ? min(0.012 + 1.5 / dist, 0.3) : WAKE_BIAS));
}

void main() {
    v_at = position.xy;
    v_shape = floor(sprite_shape);
    v_phase = 10.0 * fract(sprite_shape);
    v_metres = vec2(0.0);
    if (v_shape >= WAKE) {
        white_water();
        return;
    }
    vec3 ray = normalize(sprite_middle - u_eye);
    bool streak = sprite_streak.y > 0.0;
    vec3 across = normalize(cross(ray, streak ? sprite_streak : u_up));
    vec3 along = streak ? sprite_streak : cross(across, ray) * sprite_radius;
    mist_height = u_eye_rise;
    // A leaf is lit like those on the boughs. Rain and smoke come lit as in the open, and a glow keeps its colour.
    vec3 light = sprite_light * (v_shape == GLOW ? 2.0 / u_pre_exposure : mix(1.0, CANOPY_SKY.g, u_in_wood));
    if (v_shape == LEAF) {
        canopy_cover = u_in_wood;
        sun_visibility = sample_cascade(0, sprite_middle.xz, 2.0).x * (1.0 - u_cloud);
        light = sprite_light * (leaf_shade(Y, ray) + leaf_sun(Y, ray) * shadow_factor(sprite_middle));
    }
    v_color = vec4(tone_map(light), sprite_alpha * haze(sprite_middle).a);
    vec3 upright = sprite_middle + across * position.x * sprite_radius + along * position.y;
    // A ring lies flat. It is drawn nearer than it is, which lifts it clear of the waves.
    project(v_shape == RING ? mix(sprite_middle + position.xzy * sprite_radius, u_eye, RING_BIAS) : upright);
}
#else
void main() {
    float radius = length(v_at), soft = max(1.0 - radius, 0.0);
    if (v_shape > WAKE - 0.5) {
        // Streaks of foam run down a fall, and away from a stone.
        bool is_fall = v_shape > FALL - 0.5;
        vec3 repeats = is_fall ? FALL_FOAM : WAKE_FOAM;
        vec2 at = v_metres * repeats.xy + v_phase;
        at.y += u_clock / CLOCK * repeats.z;
        float foam = COARSE_NOISE(at, 1.0, 0.0).g + 0.6 * COARSE_NOISE(at, 1.0 / 3.0, 0.0).r;
        float fall = ramp(FALL_WHITENS, (1.0 - abs(v_at.x)) * (0.9 + 2.0 * foam));
        fall *= min(1.4 - 1.4 * abs(v_at.y), 1.0);
        float wake = ramp(WAKE_WHITENS, soft * (0.55 - 0.6 * v_at.y + 2.2 * foam)) * 0.75;
        frag_color = vec4(v_color.rgb, 1.0) * v_color.a * (is_fall ? fall : wake);
    } else if (abs(v_shape - PUFF) < 0.5) {
        float wisps = COARSE_NOISE(v_at + v_phase, 9.0, 1.0).r;
        frag_color = vec4(v_color.rgb, 1.0) * v_color.a * smoothstep(0.0, 1.0, soft * (1.2 + wisps));
    } else if (abs(v_shape - GLOW) < 0.5) {
        // A bright bead in a halo.
        float bead = 1.0 - ramp(GLOW_BEAD, radius);
        vec3 heart = mix(0.5 + 0.45 * v_color.rgb, v_color.rgb, ramp(GLOW_HEART, radius));
        frag_color = mix(vec4(v_color.rgb, 1.0) * soft * soft * soft, vec4(heart, 1.0), bead) * v_color.a;
    } else if (abs(v_shape - LEAF) < 0.5) {
        vec2 at = mat2(cos(v_phase), sin(v_phase), -sin(v_phase), cos(v_phase)) * v_at;
        float inside = (1.0 - at.x * at.x) * (0.35 + 0.25 * sin(2.0 * v_phase)) - abs(at.y);
        frag_color = vec4(v_color.rgb, 1.0) * v_color.a * smoothstep(0.0, 0.1, inside);
    } else if (abs(v_shape - RING) < 0.5) {
        float crests = smoothstep(0.1, 1.0, -cos(soft * RING_RIPPLES));
        frag_color = vec4(v_color.rgb, 1.0) * v_color.a * crests * radius * min(12.0 * soft, 1.0);
    } else {
        frag_color = vec4(v_color.rgb, 1.0) * v_color.a * min(2.0 * soft, 1.0);
    }
}
#endif
