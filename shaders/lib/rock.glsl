// Fractured rock, for bare ground and for outcrops: the detail map (src/shapes/detail_map.rs) at three sizes.
//
// Triplanar mapping would take three fetches for each. This projects along one axis only, and the seams where the
// axis changes pass for more fractures.

uniform sampler2D detail_map;

struct Projection {
    // In metres, and the directions in the world along which they grow.
    vec2 uv;
    vec3 across, up;
};

// `at` is from wrapped(). `ragged` is a noise that frays the seams.
Projection projection(vec2 at, float height, vec3 n, float ragged) {
    bool faces_east = abs(n.x) + 0.3 * ragged > abs(n.z);
    vec2 along = faces_east ? at.yx : at;
    vec3 across = faces_east ? vec3(0.0, 0.0, 1.0) : vec3(1.0, 0.0, 0.0);
    if (n.y + 0.1 * ragged > 0.8) return Projection(at, vec3(1.0, 0.0, 0.0), vec3(0.0, 0.0, 1.0));
    return Projection(vec2(along.x, 1.2 * height), across, Y);
}

// The slope across and up, and the shade, about 0.
vec3 fractures(vec2 uv, float period, float weight) {
    return (texture(detail_map, uv / period).rgb - 0.5) * (3.0 * weight);
}

// Tilts the normal by some `fractures`, and returns the rock's albedo. `stain` is a noise.
vec3 fractured(inout vec3 n, Projection side, vec3 relief, float height, float stain) {
    n -= side.across * relief.x + side.up * relief.y;
    // Among the trees it is darker with damp and lichen.
    float weathered = mix(0.44, 0.49, clamp((height - u_subalpine) * 0.2 * u_per_zone_blend, 0.0, 1.0));
    return u_color_alpine * (weathered + vec3(0.14, 0.09, 0.035) * stain) * max(1.0 + 0.66 * relief.z, 0.25);
}

// Crusts of pale lichen, where a `noise` is high.
vec3 lichened(vec3 stone, float noise) {
    return mix(stone, (0.6 * stone + 0.08) * vec3(1.05, 1.1, 0.9), clamp(9.0 * noise - 3.2, 0.0, 0.7));
}
