// Bedded rock, for bare ground and for outcrops, and the projection that keeps textures from stretching on a slope.
//
// Triplanar mapping would take three fetches for each texture. This projects along one axis only, and the seams where
// the axis changes pass for more fractures. They would show the smallest mipmap, so the gradients are given by hand.
// The coordinates are not in a struct, whose members have only 16 bits on some phones.

uniform sampler2D detail_map;

// Rock's albedo as a share of the world's alpine colour, what iron stains add to it, and how dark a wet streak is.
const vec3 ROCK_ALBEDO = vec3(0.52, 0.52, 0.52), STAIN = vec3(0.17, 0.1, 0.03);
const float STREAKS = 0.55;
// What lichen adds to it.
const vec3 LICHEN = vec3(0.05, 0.06, 0.03);
// The periods in metres of four sizes of fracture, and of the streaks across and down.
const float CRACKS = 3.5, BLOCKS = 14.0, LEDGES = 64.0, BUTTRESSES = 256.0;
const vec2 STREAK_PERIOD = vec2(7.0, 56.0);

// Set by project_textures(): coordinates in metres, their gradients on the screen, and the ways in which they grow.
vec2 uv, uv_dx, uv_dy;
vec3 uv_across = vec3(1.0, 0.0, 0.0), uv_up = vec3(0.0, 0.0, 1.0);

void project_textures(vec3 world, bool is_steep, bool faces_east) {
    vec3 at = vec3(wrapped(world), world.y).xzy;
    vec3 dx = dFdx(world) * u_gradient_scale.x, dy = dFdy(world) * u_gradient_scale.y;
    bool along_z = is_steep && faces_east;
    uv = vec2(along_z ? at.z : at.x, is_steep ? at.y : at.z);
    uv_dx = vec2(along_z ? dx.z : dx.x, is_steep ? dx.y : dx.z);
    uv_dy = vec2(along_z ? dy.z : dy.x, is_steep ? dy.y : dy.z);
    if (along_z) uv_across = uv_up;
    if (is_steep) uv_up = Y;
}

// A texture that repeats every `period` metres, less a half. It may be fetched inside a branch.
#define PROJECTED(map, at, period) (textureGrad(map, (at) / (period), uv_dx / (period), uv_dy / (period)) - 0.5)
// The same on its side, gradients and all.
#define TURNED(map, at, period) (textureGrad(map, (at).yx / (period), uv_dx.yx / (period), uv_dy.yx / (period)) - 0.5)

// The slope across and up, and the shade, of one size of fracture.
vec3 fractures(vec2 at, float period, float weight) {
    return PROJECTED(detail_map, at, period).rgb * (3.0 * weight);
}

// The albedo of rock with some `shade` from its fractures. `stain` is a noise.
vec3 rock_color(float shade, float stain) {
    return u_color_alpine * (ROCK_ALBEDO + STAIN * (stain + 0.4 * shade)) * max(1.0 + 0.75 * shade, 0.2);
}

// What shows from close by: streaks where water runs down, crusts of lichen, and a `grit` around 1.
vec3 weathered(vec3 stone, float grit) {
    float streak = PROJECTED(noise_map, uv, STREAK_PERIOD).g * uv_up.y;
    float crust = PROJECTED(noise_map, uv, CRACKS).r + 0.3 * grit;
    stone *= 1.0 - STREAKS * clamp(6.0 * streak - 0.2, -0.3, 1.0);
    return (stone + LICHEN * clamp(28.0 * crust - 12.6, 0.0, 1.0)) * grit;
}
