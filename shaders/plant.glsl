// Ferns, flowers and GRASS, lit at their vertices. Grass takes the colour of the ground under it.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

VARYING vec3 v_color;

#ifdef VERTEX
#include "lib/land.glsl"
#include "lib/wind.glsl"

void main() {
    // uv.xy is the place of a tuft within its clump. The outer tufts, in layer 1, grow in as the eye nears.
    vec3 tuft = turned(vec3(uv.x, 0.0, uv.y)), local = position * mix(1.0, tint.w, uv.z);
    tuft.y = dot(pose.yz, tuft.xz);
    vec3 world = placed(local) + tuft + plant_sway(local, place.xyz + tuft * 9.0) * place.w;
    vec3 n = normalize(turned(normal) - vec3(pose.y, 0.0, pose.z)), hue = tint.rgb;
#ifdef GRASS
    vec4 fine = COARSE_NOISE(wrapped(world), 64.0, 0.0), broad = COARSE_NOISE(wrapped(world), WRAP / 16.0, 0.0);
    // A negative blue marks grass on a sky island, which brings its own colour.
    hue = hue.b < 0.0 ? abs(hue) : turf(place.y, ragged_height(place.y, fine.r, broad.r), hue, 0.6 * fine.g + 0.6 * broad.g);
    // Lighter and darker drifts, a stride or two wide.
    hue *= 1.0 + COARSE_NOISE(wrapped(place.xyz + tuft), 14.0, 1.0).g * vec3(0.55, 0.36, 0.15);
#endif
    float sun = sunlit(world + vec3(0.0, 0.05, 0.0), 1.0) * cloud_shade(world);
    float through = max(dot(normalize(world - u_eye.xyz), u_key.xyz), 0.0);
    vec3 light = lighting(world, n, sun) + u_light.rgb * sun * through * through * min(position.y * 2.5, 0.5);
    v_color = shown(wetted(color.rgb * mix(vec3(1.0), hue, color.w)) * light, haze(world)).rgb;
    project(world);
}
#else
void main() {
    pixel = vec4(v_color, 1.0);
}
#endif
