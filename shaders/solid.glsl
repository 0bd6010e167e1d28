// Trunks, rocks, logs, cabins and other built things, or their SHADOW. A vertex's weight is 1 in a trunk.
#include "lib/mesh.glsl"
#include "lib/light.glsl"

#ifndef SHADOW
VARYING vec4 v_world;  // w is the sun past the clouds
VARYING vec3 v_normal;
COORDINATE vec3 v_uv;
VARYING vec3 v_albedo;
VARYING vec4 v_fog;
#endif

#ifdef VERTEX
#include "lib/wind.glsl"

void main() {
    // A trunk that is giving way to another level of detail thins, until it is hidden inside that one.
    vec3 world = placed(position - normal * 0.025 * (1.0 - tint.w));
    if (color.w > 0.0) world += trunk_sway(position, place.xyz) * place.w;
#ifdef SHADOW
    project(world);
#else
    v_world = vec4(world, cloud_shade(place.xyz));
    v_normal = turned(normal);
    v_uv = uv;
    // A tree's tint is for its leaves.
    v_albedo = wetted(color.rgb * mix(tint.rgb, vec3(1.0), color.w));
    v_fog = haze(world);
    // Drawn a hair nearer than it is, so that a floor wins over the ground 2 cm below it from any distance.
    project(mix(world, u_eye.xyz, 0.002));
#endif
}
#elif defined(SHADOW)
void main() {
    pixel = vec4(1.0);
}
#else
void main() {
    vec3 n = normalize(v_normal), world = v_world.xyz;
    float grain = 2.0 * dot(texture(skin, v_uv.xy), vec4(lessThan(abs(v_uv.zzzz - vec4(0.0, 1.0, 2.0, 3.0)), vec4(0.5))));
    // Looked up a texel and a half off the surface, which keeps it from shading itself.
    float sun = sunlit(world + (n + u_key.xyz * 0.5) * 3.2 * u_ranges.x * u_ranges.y, 0.7) * v_world.w;
    // A little of the sun, scattered by leaves and ground, gives form to what stands in shade.
    vec3 light = v_albedo * grain * (lighting(world, n, sun) + u_light.rgb * 0.1 * (dot(n, u_key.xyz) * 0.5 + 0.6));
    if (v_uv.z > 3.5) {
        vec3 sky = sky_color(reflect(normalize(world - u_eye.xyz), n));
        light = sky * 0.035 + v_albedo * (0.16 * u_ambient.rgb + 1.7 * u_light.w);
    }
    pixel = shown(light, v_fog);
}
#endif
