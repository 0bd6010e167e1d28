// A depth prepass of the near ground, so that what is buried in it or behind it is never shaded.
#include "lib/mesh.glsl"

#ifdef VERTEX
#include "lib/clipmap.glsl"

void main() {
    // A depth bias, in metres down and as a share of the distance, so that ground.glsl always draws over it.
    const float LOWER = 0.02, FARTHER = 0.004;
    project(mix(patch_vertex().world - LOWER * Y, u_eye, -FARTHER));
}
#else
void main() {
    frag_color = vec4(0.0);
}
#endif
