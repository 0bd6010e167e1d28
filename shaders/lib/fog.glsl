// The sky's colour, the haze that fades into it, and the one tone map.

vec3 sky_color(vec3 ray) {
    float low = 1.0 - max(ray.y, 0.0);
    low *= low;
    float sunward = max(dot(ray, u_sun.xyz) * 0.5 + 0.5, 0.0);
    sunward *= sunward;
    sunward *= sunward;
    return mix(u_zenith.rgb, u_horizon.rgb, low * low) + u_glow.rgb * sunward * (0.15 + sunward * 0.35 + low * low * low);
}

// The haze in front of a point: its light, and the share of the point that shows through.
vec4 haze(vec3 world) {
    vec3 ray = world - u_eye.xyz;
    float far = length(ray);
    // Air thins with height, so summits stand clear and the land shows from above.
    float thickness = 1.0 / (1.0 + max(0.5 * (world.y + u_eye.y) - u_water.x, 0.0) * u_fog.w);
    float clear = exp(-far * u_fog.x * thickness) * (1.0 - smoothstep(0.6, 0.98, length(ray.xz) / u_fog.y));
    // Thin haze is bluer than the horizon that it finally becomes.
    vec3 light = mix(sky_color(ray / far), u_zenith.rgb * 0.6 + u_horizon.rgb * 0.3, clear * 0.6);
    return vec4(light * (1.0 - clear), clear);
}

// Linear light to the screen: a filmic curve with the display's gamma in it.
vec3 tone(vec3 light) {
    vec3 mapped = light * (6.2 * light + 0.5) / (light * (6.2 * light + 1.7) + 0.06);
    // The curve pales bright colours; this gives some of it back.
    return mix(vec3(dot(mapped, vec3(0.3, 0.55, 0.15))), mapped, 1.12);
}

vec4 shown(vec3 light, vec4 fog) {
    return vec4(tone(light * fog.a + fog.rgb), 1.0);
}
