// The sky's colour, the haze that fades into it, and the one tone map.

vec3 sky_color(vec3 ray) {
    float low = 1.0 - max(ray.y, 0.0);
    low *= low;
    float sunward = max(dot(ray, u_sun) * 0.5 + 0.5, 0.0);
    sunward *= sunward;
    sunward *= sunward;
    return mix(u_zenith, u_horizon, low * low) + u_glow * sunward * (0.15 + sunward * 0.35 + low * low * low);
}

// The haze in front of a point: its light, and the share of the point that shows through.
vec4 haze(vec3 world) {
    vec3 ray = world - u_eye;
    float far = length(ray);
    // Air thins with height, so summits stand clear and the land shows from above.
    float thickness = 1.0 / (1.0 + max(0.5 * (world.y + u_eye.y) - u_water_level, 0.0) * u_thinning);
    float clear = exp(-far * u_haze * thickness) * (1.0 - smoothstep(0.6, 0.98, length(ray.xz) / u_ground_reach));
    // Thin haze is bluer than the horizon that it finally becomes.
    vec3 light = mix(sky_color(ray / far), u_zenith * 0.6 + u_horizon * 0.3, clear * 0.6);
    return vec4(light * (1.0 - clear), clear);
}

// Linear light to the screen: straight in the shadows, with a soft shoulder, and a gamma of 2.
vec3 tone(vec3 light) {
    light = max(light, 0.0);
    return sqrt(light * inversesqrt(light * light + SHOULDER * SHOULDER));
}

vec3 untone(vec3 screen) {
    vec3 mapped = min(screen * screen, 0.98);
    return SHOULDER * mapped * inversesqrt(1.0 - mapped * mapped);
}

vec4 shown(vec3 light, vec4 fog) {
    return vec4(tone(light * fog.a + fog.rgb), 1.0);
}
