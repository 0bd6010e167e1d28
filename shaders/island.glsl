// A sky island, with its bushes, roots and water. The land far below lights its underside.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

COORDINATE vec3 v_world;
VARYING vec3 v_normal, v_color, v_uv;
VARYING vec4 v_fog;

#ifdef VERTEX
void main() {
    v_world = model_foot + position * model_scale;
    v_normal = normal;
    v_color = vertex_color;
    v_uv = uv_layer;
    mist_height = 20.0;
    v_fog = aerial_perspective(v_world);
    project(v_world);
}
#else
#include "lib/stone.glsl"

// The tint of its rock, the albedo of its moss, and the share of the sun's light that the land throws up at it.
const vec3 OCHRE = vec3(0.72, 0.62, 0.42), HANGING_MOSS = vec3(0.07, 0.22, 0.035), LAND_BOUNCE = vec3(0.4, 0.36, 0.24);
// In metres: how far moss hangs down its sides, and the distances over which its falls are lost.
const vec2 MOSS_HANGS = vec2(9.0, 20.0), SPRAY_LOST = vec2(150.0, 600.0);

void main() {
    vec3 at = vec3(wrapped(v_world), v_world.y).xzy, n = normalize(v_normal);
    vec3 albedo = stone(at, normalize(cross(dFdx(v_world), dFdy(v_world))), n) * OCHRE;
    float streaks = NOISE(vec2(v_uv.x * 2.0, v_uv.y * 3.0 - u_clock / CLOCK * 200.0), 1.0).r;
    float moss = 1.0 - ramp(MOSS_HANGS, v_uv.x + 26.0 * crag.r);
    albedo = mix(albedo, HANGING_MOSS * grain.r * (1.0 + 0.4 * crag.g), moss);
    albedo = mix(albedo, MEADOW * (0.85 + 0.2 * crag.g) * grain.r, top);
    if (is_layer(v_uv.z, LIVING)) {
        albedo = v_color * grain.r * (0.8 + 0.9 * crag.g + 0.5 * crag.a);
        n = normalize(v_normal + 0.6 * crag.bga);
    }
    vec3 land_light = u_direct * LAND_BOUNCE + u_horizon * 0.2;
    vec3 from_below = land_light * (0.35 - 0.35 * n.y) * (1.4 + dot(n.xz, u_key.xz));
    vec3 light = wetted(albedo) * (lighting(v_world, n, shadow_factor(v_world + n * 0.3)) + from_below);
    if (is_layer(v_uv.z, WATER)) {
        // It breaks into spray as it falls, and from afar that is lost against the sky.
        float dist = ramp(SPRAY_LOST, distance(v_world, u_eye));
        if (streaks * 0.6 + 1.0 < (1.25 + 1.5 * dist) * v_uv.y) discard;
        light = mix((u_ambient + 0.6 * u_direct) * (1.1 + 0.5 * streaks), u_horizon, 0.8 * dist);
    }
    // Haze is thin this high up, so a far island also fades into the sky and clouds behind it.
    float lost = smoothstep(0.5, 1.0, distance(v_world, u_eye) / ISLAND_DRAW_DISTANCE);
    vec2 screen = gl_FragCoord.xy * u_pixel;
    vec3 ray = normalize(v_world - u_eye), sky = sky_color(ray);
    vec4 clouds = clouds_at(screen), behind = vec4(sky * (1.0 - clouds.a) + cloud_light(clouds, ray, sky), 0.0);
    frag_color = fog_and_tone_map(light, mix(through_clouds(v_fog, v_world, screen), behind, lost));
}
#endif
