// What every vertex shader is given, and what every fragment shader gives back.
// The u_ names and the constants in capitals come from src/draw/uniforms.rs.

#ifdef VERTEX
in vec3 position;
in vec3 normal;
in vec3 uv;    // z is the layer
in vec4 color; // w is the weight
in vec4 place; // the instance's position from the origin, and its scale
in vec4 pose;  // its turn, the slope that it leans with, and its stretch along its own x
in vec4 tint;  // its colour, and how far it has grown in

vec3 turned(vec3 v) {
    float s = sin(pose.x), c = cos(pose.x);
    return vec3(c * v.x + s * v.z, v.y, c * v.z - s * v.x);
}

// From a model's axes to the world's. Leaning is a shear, so uprights stay upright.
vec3 placed(vec3 v) {
    v = turned(v * vec3(pose.w, 1.0, 1.0)) * place.w;
    return place.xyz + v + vec3(0.0, dot(pose.yz, v.xz), 0.0);
}

void project(vec3 world) {
    gl_Position = u_view_projection * vec4(world, 1.0);
}
#else
out vec4 pixel;
#endif

uniform sampler2D skin;
uniform sampler2D noise_map;

// A point in coordinates that stay put when the origin moves. Whatever is drawn from them must repeat
// every WRAP metres.
vec2 wrapped(vec3 world) {
    return world.xz + u_origin.xy;
}

// Two noises and the first one's slope, each from -1 to 1, with features an eighth of a period wide.
#define NOISE(at, period) (texture(noise_map, (at) / (period)) * 2.0 - 1.0)
#define COARSE_NOISE(at, period, lod) (textureLod(noise_map, (at) / (period), lod) * 2.0 - 1.0)

float hash(vec3 p) {
    p = fract(p * vec3(0.1273, 0.1719, 0.1187));
    p += dot(p, p.zxy + 27.41);
    return fract((p.x + p.z) * p.y);
}
