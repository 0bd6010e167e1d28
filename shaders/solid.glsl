// A TRUNK; or logs, cabins and other built things, or their SHADOW. A vertex's weight is 1 indoors.
#include "lib/mesh.glsl"
#include "lib/light.glsl"
#include "lib/land.glsl"

#ifndef SHADOW
COORDINATE vec3 v_uv;
COORDINATE vec3 v_world;
VARYING vec3 v_normal, v_albedo;
#ifdef TRUNK
// Its tone mapped colour in shade, what the sun adds if it faces that, and how far bark shows through the fog.
VARYING vec3 v_dark, v_sun;
VARYING float v_contrast;
// The way to the sun along the bark's u, v and normal, and the sun's share beyond the shadow map.
VARYING vec4 v_to_sun, v_shadow;
#else
// The visibility of the sun and of the sky, the canopy's cover, and the snow's.
VARYING vec4 v_visibility;
VARYING float v_indoors;
#endif
VARYING vec4 v_fog;
#endif

// The share of the sky's light that comes indoors, and of the fire's that the walls throw back.
const float INDOORS = 0.2, ROOM_BOUNCE = 0.014;

// The share of the way to the eye by which a vertex is moved, so that a floor does not z-fight with the ground 2 cm
// below it.
const float DEPTH_BIAS = 0.002;
// The normal's y between which snow settles on bark and on what is built, and moss on stone.
const vec2 SNOW_ON_BARK = vec2(0.45, 0.7), SNOW_ON_ROOFS = vec2(0.5, 0.62), MOSS_ON_STONE = vec2(0.5, 0.8);
// How much the colour of bark differs from tree to tree, and the scale and contrast of sawn wood's grain.
const vec3 BARK_VARIES = vec3(0.02, 0.14, 0.24), SAWN_GRAIN = vec3(1.7, 0.13, 0.55);
// The shares of the sky's radiance, the ambient light and the fire's that a pane shows.
const vec3 PANE = vec3(0.035, 0.16, 1.7);

#ifdef VERTEX
#include "lib/terrain_light.glsl"
#include "lib/wind.glsl"

void main() {
#ifdef TRUNK
    // In a LOD transition the trunk thins, until it is hidden inside the other LOD.
    vec3 local = (position - normal * vertex_weight * (1.0 - model_grown)) * vec3(model_stretch, 1.0, model_stretch);
    vec3 bent = rotate_y(local) + tree_lean(model_rotation) * local.y + trunk_sway(position, model_foot);
    vec3 world = model_foot + bent * model_scale;
    float roots = mix(0.14, 0.1, u_is_branching);
    if (position.y < roots && dot(position.xz, position.xz) < mix(1.0, 0.16, u_is_branching)) {
        // Roots follow the ground, unless that is far below a sky island.
        float rise = ground_height(world.xz) - 0.15 - model_foot.y;
        world.y += rise * step(-9.0, rise) * (1.0 - smoothstep(0.5 * roots, roots, position.y));
    }
#else
    vec3 world = model_to_world(position, model_stretch);
#endif
#ifdef SHADOW
    // Glass casts none.
    project(vertex_layer > 3.5 ? model_foot : world);
#else
    v_world = world;
    float above = max(world.y - model_foot.y, 0.0);
    sample_terrain_light(world, above);
    v_normal = rotate_y(normal);
#ifndef TRUNK
    // What is sheared to lie along a slope faces down it.
    v_normal.xz -= model_lean * v_normal.y;
#endif
    v_uv = uv_layer;
    v_fog = haze(world);
#ifdef TRUNK
    // A trunk has vertices enough to be lit per vertex. Only its shadows and relief need every pixel.
    // A tree's tint is for its leaves. Its bark is greyer or redder by its rotation.
    v_albedo = wetted(vertex_color * (1.0 + sin(model_rotation * 3.0) * BARK_VARIES));
    v_albedo = mix(v_albedo, u_color_snow * SNOW_ALBEDO, u_winter * ramp(SNOW_ON_BARK, v_normal.y));
    // It is mottled with lichen, and moss climbs its foot, highest on the north side.
    vec4 mottle = COARSE_NOISE(vec2(above, 2.0 * normal.x) + 9.0 * model_rotation, 28.0, 1.0);
    float moss = clamp(0.9 - 0.6 * v_normal.z + 1.2 * mottle.g - 0.9 * above, 0.0, 0.85) * u_is_branching;
    v_albedo = mix(v_albedo * (0.92 + 0.55 * mottle.r), MOSS, moss * (1.0 - u_winter));
    sky_visibility *= foot_occlusion(0.5 * above);
    vec3 shade = v_albedo * lighting(world, v_normal, 0.0) * v_fog.a;
    // Rim light: rough bark catches the sky at a grazing angle.
    float rim = 1.0 - abs(dot(v_normal, normalize(world - u_eye)));
    shade *= 0.8 + 1.3 * rim * rim * rim;
    v_dark = tone_map(shade + v_fog.rgb);
    v_sun = tone_map(shade + v_albedo * u_direct * (sun_visibility * v_fog.a) + v_fog.rgb) - v_dark;
    v_contrast = shade.g / (shade.g + v_fog.g + 1e-6);
    v_to_sun = vec4(clamp(3.0 * dot(cross(v_normal, Y), u_key), -1.0, 1.0), 0.8, dot(v_normal, u_key), mean_flecks());
    v_shadow = in_shadow_map(off_surface(world, v_normal));
#else
    v_albedo = mix(wetted(vertex_color), vertex_color, vertex_weight) * model_tint;
    float snow = max(u_winter, smoothstep(-1.0, 0.5, (model_foot.y - u_snowline) / u_zone_blend));
    float sky = sky_visibility * mix(foot_occlusion(0.25 + 1.5 * above), INDOORS, vertex_weight);
    v_visibility = vec4(sun_visibility, sky, canopy_cover, snow * (1.0 - vertex_weight));
    v_indoors = vertex_weight;
    if (vertex_layer == SAWN) v_uv.xy *= SAWN_GRAIN.xy;
#endif
    project(mix(world, u_eye, DEPTH_BIAS));
#endif
}
#elif defined(SHADOW)
void main() {
    frag_color = vec4(1.0);
}
#elif defined(TRUNK)
// The depth of bark's relief, and the step towards the sun over which its slope is found, in texture repeats.
const float RELIEF = 2.4, STEP = 0.004;
// The detail map is the same bark, this much finer.
const vec2 DETAIL = vec2(5.0, 7.0);

void main() {
    // The bark's shade, around a half, is also its height. Birch has the second channel, and no relief.
    vec2 plates = texture(material_map, v_uv.xy).rg, ahead = v_to_sun.xy * STEP;
    float flakes = texture(material_map, v_uv.xy * DETAIL).r;
    // Emboss bump mapping: what falls away towards the sun faces it, and faces the brighter side of the sky.
    float slope = plates.r - texture(material_map, v_uv.xy + ahead).r;
    slope += 0.6 * (flakes - texture(material_map, v_uv.xy * DETAIL + 1.5 * ahead).r);
    // The fraction of a bark's layer smooths it.
    float rough = max(1.0 - 2.0 * v_uv.z, 0.0);
    float grain = v_uv.z > 0.75 ? plates.g + 0.15 * flakes - 0.575 : rough * (plates.r + 0.7 * flakes - 0.85);
    // Smooth bark is blotched with lichen, by the birch's marks.
    grain -= (1.0 - rough) * step(v_uv.z, 0.75) * 0.45 * (plates.g - 0.5);
    slope *= RELIEF * rough;
    float facing = v_to_sun.z + slope * clamp(4.0 * v_to_sun.z + 0.5, 0.0, 1.0);
    float sun = shadow_at(v_shadow, v_to_sun.w) * sqrt(clamp(facing, 0.0, 1.0));
    // Furrows see less of the sky.
    frag_color = vec4(v_dark * (1.0 + v_contrast * (1.7 * grain + 0.8 * slope)) + v_sun * (sun * (1.0 + grain)), 1.0);
}
#else
void main() {
    vec3 n = normalize(v_normal), world = v_world;
    sun_visibility = v_visibility.x;
    sky_visibility = v_visibility.y;
    canopy_cover = v_visibility.z;
    float sun = shadow_factor(off_surface(world, n));
    vec4 channel = vec4(lessThan(abs(v_uv.z - vec4(0.0, 1.0, 2.0, 3.0)), vec4(0.5)));
    float contrast = abs(v_uv.z - SAWN) < 0.1 ? SAWN_GRAIN.z : 1.0;
    float grain = 1.0 + contrast * dot(2.0 * texture(material_map, v_uv.xy) - 1.0, channel);
    // In a wood, moss caps the stones.
    float moss = channel.z * v_visibility.z * (1.0 - v_indoors) * ramp(MOSS_ON_STONE, n.y + 1.1 * (1.0 - grain));
    vec3 albedo = mix(v_albedo * (1.0 - 0.35 * channel.z * v_visibility.z), MOSS * 1.3, moss) * grain;
    float snow = max(v_visibility.w - v_indoors, 0.0) * ramp(SNOW_ON_ROOFS, n.y + 0.25 * (1.0 - grain));
    albedo = mix(albedo, u_color_snow * SNOW_ALBEDO * (1.15 + 0.15 * min(grain, 1.0)), snow);
    vec3 light = albedo * (lighting(world, n, sun) + u_lamp_color * (ROOM_BOUNCE * v_indoors));
    light += skylight() * (wet_sheen(n, normalize(world - u_eye)) * (0.5 - 0.5 * v_indoors));
    if (v_uv.z > 3.5) {
        vec3 sky = sky_color(reflect(normalize(world - u_eye), n));
        // A pane has only an outer face, which shows the fire. From indoors it is clear.
        light = sky * PANE.x + v_albedo * (PANE.y * u_ambient + PANE.z * u_lamps);
    }
    frag_color = fog_and_tone_map(light, v_fog);
}
#endif
