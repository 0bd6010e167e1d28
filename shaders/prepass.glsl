// A depth prepass of the near ground, so that what is buried in it or behind it is never shaded.
#include "lib/mesh.glsl"

#ifdef VERTEX
#include "lib/clipmap.glsl"

void main() {
    // It is lower by some metres and farther by a share, so ground.glsl covers it without having the very same depths.
    const float LOWER = 0.02, FARTHER = 0.004;
    project(mix(patch_vertex().world - LOWER * Y, u_eye, -FARTHER));
}
#else
void main() {
    frag_color = vec4(0.0);
}
#endif
