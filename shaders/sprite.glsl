// Smoke, rain, snow, fireflies and orbs. pose.xyz is half of a streak, or 0 for something round, and pose.w
// picks the shape. The tint is a light, and its alpha.
#include "lib/mesh.glsl"
#include "lib/fog.glsl"

VARYING vec4 v_at;    // the place in the sprite, its shape, and a phase
VARYING vec4 v_color;

#ifdef VERTEX
void main() {
    vec3 ray = normalize(place.xyz - u_eye.xyz);
    bool streak = pose.y > 0.0;
    vec3 across = normalize(cross(ray, streak ? pose.xyz : u_up.xyz));
    vec3 along = streak ? pose.xyz : cross(across, ray) * place.w;
    vec4 fog = haze(place.xyz);
    v_at = vec4(position.xy, pose.w, pose.x);
    v_color = vec4(tone(tint.rgb), tint.a * fog.a);
    project(place.xyz + across * position.x * place.w + along * position.y);
}
#else
void main() {
    float radius = length(v_at.xy), soft = max(1.0 - radius, 0.0);
    if (abs(v_at.z - PUFF) < 0.5) {
        float wisps = COARSE_NOISE(v_at.xy + v_at.w, 9.0, 1.0).r;
        pixel = vec4(v_color.rgb, 1.0) * v_color.a * smoothstep(0.0, 1.0, soft * (1.2 + wisps));
    } else if (abs(v_at.z - GLOW) < 0.5) {
        // A bright bead in a halo that only adds light.
        float bead = 1.0 - smoothstep(0.19, 0.23, radius);
        vec3 heart = mix(vec3(1.0), v_color.rgb, smoothstep(0.04, 0.23, radius));
        pixel = vec4(heart * bead + v_color.rgb * soft * soft * soft * (1.0 - bead), bead) * v_color.a;
    } else {
        pixel = vec4(v_color.rgb, 1.0) * v_color.a * min(2.0 * soft, 1.0);
    }
}
#endif
