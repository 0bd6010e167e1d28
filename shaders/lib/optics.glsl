// The numbers of the one model of light. The sun's and the sky's own are the PALETTE of src/scene/daylight.rs.
//
// Light is linear red, green and blue, in units in which a matte surface's radiance is its albedo times the light on
// it. By day, 1 is about 40,000 lux. Nights are far brighter than life, as they seem to an eye that has adapted.

// The share of the sun that gets through a cumulus, and through a closed canopy as flecks, on average.
const float CLOUD_TRANSMITTANCE = 0.14, FLECKS = 0.14;
// The shares of the sky's light and of the sun's that come down through a closed canopy as diffuse light.
const vec3 CANOPY_SKY = vec3(0.15, 0.185, 0.135), CANOPY_SUN = vec3(0.036, 0.038, 0.018);
// The share of its cover that the canopy keeps in winter.
const float BARE_CANOPY = 0.7;
// The albedos of the land round about, which throws light back up.
const vec3 TURF_ALBEDO = vec3(0.15, 0.15, 0.07), SNOW_ALBEDO = vec3(0.45, 0.48, 0.54);
// The share by which the sky is brighter on the sun's side.
const float SUNWARD_SKY = 0.55;
// The share of the sky that is lost at the very ground, and the metres of height over which that ends.
const float FOOT_OCCLUSION = 0.55, FOOT_HEIGHT = 0.7;

// Multiple scattering: what it multiplies diffuse light by on grass, and the shares that it adds on snow and on
// an upright face over that.
const vec3 SWARD_SCATTER = vec3(2.1, 2.05, 1.45);
const float SNOW_SCATTER = 0.6, SNOW_BOUNCE = 1.0;
// What a leaf transmits, as a multiple of its albedo.
const vec3 LEAF_TRANSMITTANCE = vec3(0.95, 0.88, 0.3);
// What its waxy skin reflects in every colour, as a share of its green.
const float LEAF_REFLECTANCE = 0.06;
// The share of the sun that other leaves pass on to one in their shadow.
const float LEAF_SCATTER = 0.05;
// The peak radiance of the sun's highlight on a dry leaf, and the share of the sky that a wet surface reflects at a
// grazing angle.
const float LEAF_GLOSS = 0.12, WET_GLOSS = 0.5;

// The share of the open air's light that the air of a wood has, and its pollen and damp, as optical depth a metre.
const vec3 WOOD_AIR = vec3(0.09, 0.12, 0.115);
const float WOOD_HAZE = 0.004;
// What forward scattering adds to that share, towards the sun.
const vec3 WOOD_GLOW = vec3(0.06, 0.03, -0.04);
// The optical depth of the open air's lowest layer, half of which lies within so many metres.
const float LOW_HAZE = 0.05, LOW_HAZE_DISTANCE = 350.0;

// The light that the meter calls normal, and its exposure. Exposure makes up a share of any stop away from that.
const float NORMAL_LIGHT = 0.25, NORMAL_EXPOSURE = 1.2, ADAPTED_SHARE = 0.62;
// Exposure compensation, in stops.
const float NIGHT_STOPS = -1.3, RAIN_STOPS = -0.42, SNOW_STOPS = 1.05;
// The most exposure, outside and in a cave, and the most light that it may make of the meter's reading, or of snow.
const float MOST_EXPOSURE = 14.0, CAVE_EXPOSURE = 2.8, PALEST_MIDDLE = 0.6, PALEST_SNOW = 0.9;

// The tone map that every material writes through: Reinhard's, which reaches 1 at this much light, and a gamma of 2.
// It is smooth, so that multisamples resolve well, and post.glsl undoes it.
const float WHITE_POINT = 16.0;

vec3 tone_map(vec3 light) {
    light = max(light * u_pre_exposure, 1e-6);
    return light * inversesqrt(light * (light + 1.0) * (WHITE_POINT / (WHITE_POINT + 1.0)));
}

vec3 inverse_tone_map(vec3 stored) {
    stored *= stored;
    return stored / (((WHITE_POINT + 1.0) / WHITE_POINT - stored) * u_pre_exposure);
}

float luminance(vec3 light) {
    return dot(light, vec3(0.25, 0.65, 0.1));
}
