// The GPU's half of the terrain's normal map (src/world/stream/normal_map.rs).

uniform sampler2D normal_map;

struct Landform {
    vec3 normal;
    // Above 0 in a gully, and below it on a rib. It seldom passes 1.
    float curvature;
    // The steepest rise nearby, as rise over run.
    float rise;
};

// A point's texture coordinates at a level, and that level's weight, which fades out towards its rim. They are those of
// the tile that holds `inside`. A patch lies within one tile, so they can be interpolated across it.
vec3 in_normal_map(int level, vec2 at, vec2 inside) {
    vec4 frame = u_normals(level);
    vec2 tile = floor((inside / frame.w + frame.xy) / QUADS);
    vec2 block = vec2(level % 2, level / 2) * NORMAL_TILES + mod(tile, NORMAL_TILES);
    vec2 texel = block * (QUADS + 1.0) + (at / frame.w + frame.xy - tile * QUADS);
    return vec3((texel + 0.5) / NORMAL_ATLAS, clamp(4.0 - 4.0 * distance(at, u_eye.xz) / frame.z, 0.0, 1.0));
}

// Lays one level over the `sum` of the coarser ones. Curvature of every size counts.
vec4 refined(vec4 sum, vec3 place, float curvature_weight) {
    vec4 texel = textureLod(normal_map, place.xy, 0.0);
    float weight = clamp(place.z, 0.0, 1.0);
    float curvature = 0.7 * sum.z + (texel.z - 0.5) * curvature_weight;
    return mix(sum, vec4(texel.xy, curvature, max(texel.w, 0.9 * sum.w)), weight);
}

Landform landform(vec3 mesh_normal, vec3 fine, vec3 middle, vec3 coarse) {
    vec4 sum = vec4(mesh_normal.xz * 0.5 + 0.5, 0.0, 0.0);
    sum = refined(refined(refined(sum, coarse, 5.2), middle, 5.2), fine, 3.2);
    vec2 level = sum.xy * 2.0 - 1.0;
    float up = sqrt(max(1.0 - dot(level, level), 0.0));
    // On a cliff a texel is stretched into a stripe, so its curvature counts for less.
    return Landform(vec3(level.x, up, level.y), sum.z * min(3.0 * up * up, 1.0), 2.0 * sum.w);
}

// What the land's form asks of the ground, before any fine noise frays the borders.
struct GroundCover {
    // From 0 to 1.
    float bare, scree, snowfall;
    // What is added to the normal's y when snow asks whether it can lie.
    float snow_grip;
};

// Rock shows high up and on cliffs, more on ribs than in gullies, and scree fans out under it. Snow comes lower in
// gullies and on faces that the sun misses. `far` is from 0 where there are blades of grass, which know none of this.
GroundCover cover_of(Landform form, float ragged, float upright, float far) {
    float bare = bareness(ragged - 2.0 * u_zone_blend * far * form.curvature, upright + 0.1 * far * form.curvature);
    float scree = clamp(4.5 * (form.rise + 0.5 * form.curvature - 0.78), 0.0, 1.0);
    scree *= zone(mix(u_subalpine, u_alpine, 0.4), ragged);
    scree *= clamp(min(0.3 + 7.0 * form.curvature, 1.6 - 13.0 * abs(upright - 0.82)), 0.0, 1.0);
    float in_gully = clamp(3.5 * form.curvature, -1.0, 2.5);
    float above = (ragged - u_snowline) * u_per_zone_blend + in_gully - 1.6 * form.normal.z;
    // Far above the snowline it clings to steeper faces.
    float clings = u_snow_clings * clamp(0.25 * above, 0.0, 1.0);
    float grip = upright - form.normal.y + clings + 0.3 * max(form.curvature, -0.35);
    return GroundCover(bare, scree, smoothstep(-2.5, 2.0, above), grip);
}
