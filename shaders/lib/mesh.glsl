// What every vertex shader is given, and what every fragment shader gives back.
// Names in u_ come from src/draw/uniforms.rs, those in capitals from src/draw/defines.rs, and those of instances from
// src/scene/lists.rs.

// The step of the R2 low-discrepancy sequence, and one through the noise map that gives unrelated values.
const vec2 R2 = vec2(0.7548777, 0.5698403);
const float SCRAMBLE = 0.371, MAX_BYTE = 255.0;

const vec3 Y = vec3(0.0, 1.0, 0.0);

#ifdef VERTEX
in vec3 position, normal, uv_layer;
in vec4 paint, I0, I1, I2;
#define vertex_uv uv_layer.xy
#define vertex_layer uv_layer.z
#define vertex_color paint.rgb
#define vertex_weight paint.a

vec3 rotate_y(vec3 v) {
    float s = sin(model_rotation), c = cos(model_rotation);
    return vec3(c * v.x + s * v.z, v.y, c * v.z - s * v.x);
}

// From model space to the world. Leaning is a shear, so uprights stay upright.
vec3 model_to_world(vec3 v, float stretch) {
    v = rotate_y(v * vec3(stretch, 1.0, 1.0)) * model_scale;
    return model_foot + v + vec3(0.0, dot(model_lean, v.xz), 0.0);
}

#define project(world) gl_Position = u_view_projection * vec4(world, 1.0)
#else
out vec4 frag_color;

// Evenly spread noise from -0.5 to 0.5: the R2 low-discrepancy sequence.
float dither() {
    return fract(dot(gl_FragCoord.xy, R2)) - 0.5;
}
#endif

uniform sampler2D material_map;
uniform sampler2D noise_map;

// A point in coordinates that stay put when the floating origin moves. Whatever is drawn from them must repeat every
// WRAP metres.
vec2 wrapped(vec3 world) {
    return world.xz + u_origin;
}

// Two noises and the first one's slope, each from -1 to 1, with features an eighth of a period wide.
#define NOISE(at, period) (texture(noise_map, (at) / (period)) * 2.0 - 1.0)
#define COARSE_NOISE(at, period, lod) (textureLod(noise_map, (at) / (period), lod) * 2.0 - 1.0)

float hash(vec3 p) {
    p = fract(p * vec3(0.1273, 0.1719, 0.1187));
    p += dot(p, p.zxy + 27.41);
    return fract((p.x + p.z) * p.y);
}

// A smoothstep between a named pair of edges.
float ramp(vec2 edges, float x) {
    return smoothstep(edges.x, edges.y, x);
}
