// What caves and sky islands share: the triplanar texture and broken look of voxel rock.

uniform sampler2D detail_map;

const vec3 SLATE = vec3(0.24, 0.25, 0.28), SANDSTONE = vec3(0.42, 0.31, 0.22);

// Set by stone(): two noises and a grain, and how level the rock is.
vec4 crag, strata, grain;
float top;

bool is_layer(float layer, float wanted) {
    return abs(layer - wanted) < 0.5;
}

// Triplanar mapping: a texture projected along each axis, and blended by the normal.
vec4 triplanar(sampler2D map, vec3 at, vec3 n) {
    vec3 share = n * n * n * n;
    share /= dot(share, vec3(1.0));
    return texture(map, at.zy) * share.x + texture(map, at.xz) * share.y + texture(map, at.xy) * share.z;
}

// The albedo at a point. Part of each triangle's own `facet` makes the smooth mesh look broken.
vec3 stone(vec3 at, vec3 facet, inout vec3 n) {
    // Periods in metres.
    const float CRAG = 28.0, GRAIN = 3.5, CRACKS = 7.0, STRATA = 448.0;
    crag = triplanar(noise_map, at / CRAG, n) * 2.0 - 1.0;
    grain = vec4(triplanar(material_map, at / GRAIN, n).rgg, triplanar(detail_map, at / CRACKS, n).b) * 2.0;
    strata = NOISE(vec2(at.x + at.z, at.y * 9.0 + crag.g * 5.0), STRATA);
    top = smoothstep(0.72, 0.86, n.y + 0.12 * crag.g);
    n = normalize(n + (0.8 * facet + 0.4 * vec3(crag.b, 0.5 * (crag.a - crag.b), crag.a)) * (1.0 - 0.85 * top));
    return mix(SLATE, SANDSTONE, strata.r + 0.4) * (1.0 + 0.3 * crag.r) * grain.a;
}
