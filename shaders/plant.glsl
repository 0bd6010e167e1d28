// GRASS and other plants, lit at their vertices. Grass takes the colour of the ground under it.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

VARYING vec3 v_color;

#ifdef VERTEX
#include "lib/hills.glsl"
#include "lib/land.glsl"
#include "lib/wind.glsl"

void main() {
    // The uv is the place of a tuft within its clump. The outer tufts, in layer 1, grow in as the eye nears.
    vec3 tuft = turned(vec3(vertex_uv.x, 0.0, vertex_uv.y)), local = position * mix(1.0, model_grown, vertex_layer);
    tuft.y = dot(model_lean, tuft.xz);
    vec3 world = placed(local) + tuft + plant_sway(local, model_foot + tuft * 9.0) * model_scale;
    vec3 n = normalize(turned(normal) - vec3(model_lean.x, 0.0, model_lean.y)), hue = model_tint;
#ifdef GRASS
    vec4 fine = COARSE_NOISE(wrapped(world), 64.0, 0.0), broad = COARSE_NOISE(wrapped(world), WRAP / 16.0, 0.0);
    // A negative blue marks grass on a sky island, which brings its own colour.
    float ragged = ragged_height(model_foot.y, fine.r, broad.r);
    hue = hue.b < 0.0 ? abs(hue) : turf(model_foot.y, ragged, hue, 0.6 * fine.g + 0.6 * broad.g);
    // Lighter and darker drifts, a stride or two wide.
    hue *= 1.0 + COARSE_NOISE(wrapped(model_foot + tuft), 14.0, 1.0).g * vec3(0.55, 0.36, 0.15);
#endif
    // What grows on a sky island is far above any shade.
    locate(world, model_tint.b < 0.0 ? 1e3 : 0.2);
    canopy_here = model_tint.b < 0.0 ? 0.0 : canopy_at(0, world) * (1.0 - 0.5 * u_winter);
    float sun = sunlit(world + vec3(0.0, 0.05, 0.0), 1.0);
    float through = max(dot(normalize(world - u_eye), u_key), 0.0);
    vec3 light = lighting(world, n, sun) + u_direct * sun * sun_here * through * through * min(position.y * 2.5, 0.5);
    vec3 albedo = wetted(vertex_color * mix(vec3(1.0), hue, vertex_weight));
    // Winter withers what is green, and frosts it.
    albedo = mix(albedo, albedo.ggg * vec3(1.0, 0.8, 0.55) + 0.1, 0.7 * u_winter);
    v_color = shown(albedo * light, haze(world)).rgb;
    project(world);
}
#else
void main() {
    pixel = vec4(v_color, 1.0);
}
#endif
