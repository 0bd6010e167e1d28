// Ledges, boulders and loose stones, in the rock of the bare ground. A cliff may fill a frame with them twice over, so
// all but their texture and shadow is worked out per vertex. A model's `grown` is 0 if it is too small to hold soil.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

COORDINATE vec3 v_world;
VARYING vec3 v_normal, v_tint, v_ambient, v_growth_color;
// Centroid sampling is too coarse for this on some drivers, and would shade every edge of the mesh.
COORDINATE vec4 v_shadow;
VARYING vec4 v_fog;
VARYING float v_sun, v_flecks, v_sheen, v_stain;
// The margins of what grows on it and of snow, as in lib/cover.glsl.
VARYING vec2 v_cover;

#ifdef VERTEX
#include "lib/terrain_light.glsl"
#include "lib/cover.glsl"

// In metres: how deep snow buries a small stone, and how high it is heaped on a large one.
const float BURIED = 0.16, HEAPED = 0.16;
// The heights at scale 1 over which that heap rises, and the facing up that turf and snow need.
const vec2 CAP = vec2(0.25, 0.45), NEEDS = vec2(0.66, 0.6);

void main() {
    vec3 world = model_to_world(position, model_stretch), n = rotate_y(normal);
    n.xz -= model_lean * n.y;
    vec4 fine = LAND_NOISE(wrapped(world), FINE), broad = LAND_NOISE(wrapped(world), BROAD);
    read_climate(world, fine, broad);
    float snow = max(u_winter, clamp(cover_under(world, 1.0, fine).z + 0.3, 0.0, 1.0));
    float cap = snow * ramp(CAP, position.y) * model_grown * fract(7.0 * model_rotation);
    world.y += HEAPED * cap - BURIED * snow * (1.0 - model_grown);
    float over_ground = max(world.y - ground_height(world.xz), 0.0) * land_normal.y;
    sample_terrain_light(world, over_ground);

    // Turf and moss grow on its ledges, and climb its foot. Snow drifts against that.
    float foot = max(1.0 - over_ground / (0.2 + 0.35 * snow), 0.0);
    float soil = (1.0 - zone(u_alpine, ragged)) * (0.55 + 0.45 * canopy_cover) * min(model_scale + 0.4, 1.0);
    v_cover.x = soil * model_grown * (n.y + 0.5 * foot) - NEEDS.x;
    v_cover.y = snow * (n.y * (1.0 + 0.5 * foot) + 0.35 * foot) + 0.55 * cap - NEEDS.y;
    vec3 green = withered(turf(world.y, ragged, vec3(1.0)), dryness - 0.5) * sward_scatter() * 0.6;
    v_growth_color = wetted(mix(green, MOSS, min(1.5 * canopy_cover, 1.0)));
    v_tint = wetted(vertex_color * model_tint);
    v_stain = stain(fine, broad) + ALGAE * canopy_cover;

    sky_visibility *= mix(foot_occlusion(0.1 + 1.2 * over_ground), 1.0, snow);
    v_ambient = ambient(n) * snow_bounce(world, n) + lamplight(world, n);
    v_sheen = 0.5 * wet_sheen(n, normalize(world - u_eye));
    v_sun = sun_visibility;
    v_flecks = mean_flecks();
    v_shadow = in_shadow_map(off_surface(world, n));
    v_fog = haze(world);
    v_normal = n;
    v_world = world;
    project(world);
}
#else
#include "lib/rock.glsl"

void main() {
    vec3 n = v_normal;
    float patchy = NOISE(wrapped(v_world) + v_world.y, 7.0).g;
    project_textures(v_world, abs(n.y) + 0.2 * patchy < 0.75, abs(n.x) + 0.5 * patchy > abs(n.z));
    vec3 relief = fractures(uv, BLOCKS, 0.3) + fractures(uv, CRACKS, 0.7);
    vec2 soils = 1.0 + 2.0 * PROJECTED(material_map, uv, 2.0).rg;
    vec3 albedo = v_tint * weathered(rock_color(relief.z, v_stain), soils.g);

    vec2 frayed = vec2(0.9, 0.3) * (patchy - 0.4 * relief.y + 0.3 * (soils.r - 1.2));
    vec2 cover = clamp(8.0 * (v_cover + frayed) + 0.5, 0.0, 1.0);
    albedo = mix(mix(albedo, v_growth_color * soils.r, cover.x), u_color_snow * SNOW_ALBEDO, cover.y);
    n = normalize(n - (uv_across * relief.x + uv_up * relief.y) * (1.0 - 0.85 * cover.y));
    vec3 light = relit(n, v_normal, v_ambient, v_sun * shadow_at(v_shadow, v_flecks), cover.y);
    frag_color = fog_and_tone_map(albedo * light + v_ambient * v_sheen, v_fog);
}
#endif
