//! The uniforms: one array of `vec4`s for a whole pass. `defines.rs` gives shaders a name for each field.

use crate::math::ramp;
use crate::scene::camera::{Camera, View};
use crate::scene::lighting::CASCADE_ZOOM;
use crate::scene::lists::{PackedField, Pass, PerPass};
use crate::scene::{Scene, appearance, terrain_shadow};
use crate::shapes::impostors;
use crate::world::spec::Colors;
use crate::world::stream::clipmap::{MAX_LEVELS, WRAP as TILES};
use crate::world::stream::normal_map;
use crate::world::{Kind, World, tile};
use glam::{DVec2, DVec3, Mat4, Vec2, Vec3, Vec3Swizzles, Vec4, vec2, vec3};
use std::f64::consts::TAU;
use std::mem::offset_of;

/// Patterns on the ground repeat after this many metres, and motions after this many seconds, so the numbers
/// that drive them can wrap before `f32` grows coarse. Every period in a shader divides one or the other.
pub const WRAP: f64 = 7168.0;
pub const CLOCK: f64 = 100.0 * TAU;

/// The gaps in the canopy repeat after this many metres.
pub const FLECK_PERIOD: f64 = 21.0;

/// The linear colour that a cave fades to.
pub const CAVE_DARK: [f64; 3] = [0.0025, 0.0085, 0.018];

/// `CAVE_DARK` as the frame holds it, for where nothing is drawn.
pub fn background(scene: &Scene) -> (f32, f32, f32, f32) {
    let [red, green, blue] = CAVE_DARK.map(|light| (light as f32 * scene.lighting.exposure.pre_exposure()).sqrt());
    (red, green, blue, 1.0)
}

/// What uniforms are worked out from: the frame, and the pass that is being drawn.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub world: &'a World,
    pub scene: &'a Scene,
    pub view: &'a View,
    pub camera: &'a Camera,
    pub size: [u32; 2],
    pub antialiased: bool,
    /// Which passes this frame has.
    pub drawn: PerPass<bool>,
    pub pass: Pass,
    pub anisotropic: bool,
    /// How far the light meter moves towards this frame, from 0 to 1.
    pub adaptation: f32,
}

/// Declares the struct, how it is filled, and where each field lies in it.
macro_rules! uniforms {
    ($inputs:pat => { $($setup:stmt;)* } $($name:ident: $type:ty = $value:expr,)*) => {
        #[repr(C, align(16))]
        #[derive(Clone, Copy, Default)]
        pub struct Uniforms { $($name: $type,)* }
        impl Uniforms {
            pub fn new($inputs: Inputs) -> Self { $($setup)* Self { $($name: $value,)* } }
        }
        pub const FIELDS: &[PackedField] = &[$(PackedField {
            name: stringify!($name),
            first: offset_of!(Uniforms, $name) / 4,
            count: size_of::<$type>() / 4,
        },)*];
    };
}

// A shader reads `rain` as `u_rain`.
uniforms! {
    Inputs { world, scene, view, camera, size, antialiased, drawn, pass, anisotropic, adaptation } => {
        let Scene { culler, lighting, radii, lamps: [lamp, lantern], caves, .. } = scene;
        let spec = &world.spec;
        let day = &lighting.daylight;
        let air = &view.air;
        let season = air.season.palette();
        let visibility = spec.view_distance.min(1.6 * radii.horizon) as f32;
        let origin = DVec2::from(camera.origin);
        let wrapped = |at: DVec2, period: f64| at.rem_euclid(DVec2::splat(period)).as_vec2();
        let mist_depth = terrain_shadow::mist_depth(world);
        let valley_floor = lighting.terrain_shadow.cascades[0].floor_at(view.eye.xz());
        let eye_rise = ((view.eye.y as f32 - valley_floor) / mist_depth).clamp(0.0, 30.0);
        let wetness = if air.season.is_winter() { 0.0 } else { air.wetness };
        let style = view.trees.style();
        let [far_conifers, far_broadleaves] = (style.from_afar)(air.season);
        let shadow_texel = 2.0 * view.quality.shadows / view.quality.shadow_texels as f32;
        let clouds = lighting.clouds;
        let mouth = |n: usize| caves.mouth.map_or(Vec3::splat(1e6 * (n + 1) as f32), |m| camera.near(m.path[n]));
    }
    view_projection: Mat4 = if pass == Pass::Shadow { lighting.shadow_map.matrix } else { camera.matrix },
    // With no shadows, everything lies off their map.
    shadow: Mat4 = if drawn.shadow { lighting.shadow_map.matrix } else { Mat4 { w_axis: Vec4::ONE, ..Mat4::ZERO } },
    // For each level: the origin in its steps, its radius, and its step.
    clipmap: [Vec4; MAX_LEVELS] = std::array::from_fn(|level| {
        let corner = wrapped(origin / tile::step(level), f64::from(TILES) * tile::QUADS as f64);
        corner.extend(radii.levels[level].clamp(1e-6, 1e9) as f32).extend(tile::step(level) as f32)
    }),
    // For each cascade of the terrain's shadow: its corner and its step.
    cascades: [Vec4; terrain_shadow::CASCADES] = std::array::from_fn(|n| {
        (lighting.terrain_shadow.cascades[n].corner() - origin).extend(terrain_shadow::step(n)).as_vec3().extend(0.0)
    }),
    // For each level of the normal map: the origin in its texels, its radius, and its step.
    normals: [Vec4; normal_map::STEPS.len()] = std::array::from_fn(|level| {
        let step = normal_map::STEPS[level];
        let corner = wrapped(origin / step, f64::from(normal_map::WRAP) * tile::QUADS as f64);
        corner.extend(radii.normals[level].max(1e-3) as f32).extend(step as f32)
    }),
    colors: [Vec3; Colors::NAMES.len()] = spec.colors.all().map(|color| DVec3::from(color).as_vec3()),

    eye: Vec3 = camera.eye,
    right: Vec3 = camera.axes[0],
    up: Vec3 = camera.axes[1],
    forward: Vec3 = camera.axes[2],
    pixel: Vec2 = 1.0 / vec2(size[0] as f32, size[1] as f32),
    // The threshold of the alpha test.
    alpha_cutoff: f32 = if antialiased { 0.2 } else { 0.38 },
    is_reflection: f32 = f32::from(pass == Pass::Reflection),
    // What the ground's texture gradients are multiplied by. Without anisotropy it would blur at a low angle,
    // where the one up the screen is the longer.
    gradient_scale: Vec2 = if anisotropic { Vec2::ONE } else { vec2(0.6, 0.27) },
    clock: f32 = (view.seconds % CLOCK) as f32,
    origin: Vec2 = wrapped(origin, WRAP),

    sun: Vec3 = day.sun,
    sun_is_up: f32 = f32::from(day.sun.y > -0.09),
    moon: Vec3 = day.moon,
    key: Vec3 = day.key,
    direct: Vec3 = day.direct,
    ambient: Vec3 = day.ambient + air.lightning.length() * vec3(0.05, 0.055, 0.08),
    zenith: Vec3 = day.zenith,
    horizon: Vec3 = day.horizon,
    glow: Vec3 = day.glow,
    night: f32 = day.night,
    lamps: f32 = day.lamps,
    lamp: Vec3 = lamp.at,
    lamp_color: Vec3 = lamp.color,
    lamp_falloff: f32 = lamp.falloff,
    lantern: Vec3 = lantern.at,
    lantern_color: Vec3 = lantern.color,
    lantern_radius: f32 = 24.0 + 32.0 * lighting.exposure.in_cave,
    lantern_falloff: f32 = lantern.falloff,
    pre_exposure: f32 = lighting.exposure.pre_exposure(),
    adaptation: f32 = adaptation,
    brightness: f32 = view.brightness * view.awake.powi(3),
    in_wood: f32 = lighting.exposure.in_wood,
    in_cave: f32 = lighting.exposure.in_cave,
    // How white the land round the eye is, for the light that it throws back.
    snow_around: f32 = ramp(-1.0, 1.0, ((view.eye.y - spec.altitude.snow) / spec.altitude.blend) as f32)
        .max(f32::from(air.season.is_winter())),
    // The sun fades over this many steps of a cascade, each side of the top of a terrain shadow.
    penumbra: f32 = 0.02 + 0.4 * terrain_shadow::slope_of(day.source).min(1.0),
    shadow_distance: f32 = view.quality.shadows,
    shadow_texel: f32 = 1.0 / view.quality.shadow_texels as f32,
    shadow_scroll: Vec2 = wrapped(lighting.shadow_map.scroll, FLECK_PERIOD),
    // A half if the map has moved by an odd number of texels, so that its dither can stay put in the world.
    texel_parity: Vec2 = 0.5 * wrapped((lighting.shadow_map.scroll / f64::from(shadow_texel)).round(), 2.0),
    is_near_cascade: f32 = 0.0,
    mesh_shadow_distance: f32 = view.quality.mesh_shadows.max(1e-3),
    // With no planar reflection, no water is at its level.
    reflection_level: f32 = if drawn.reflection { culler.occlusion.water_level } else { -1e6 },

    cloud: f32 = air.cloud,
    cloud_drift: Vec2 = wrapped(air.drift.into(), WRAP),
    cloud_base: f32 = clouds.base,
    cloud_depth: f32 = clouds.depth,
    cloud_period: f32 = clouds.period,
    // The origin in the clouds' own plane, in periods.
    cloud_origin: Vec2 = wrapped((origin + DVec2::from(air.drift)) / f64::from(clouds.period), 4.0),
    // How far shadows move for each metre that they fall. A low sun's would race, so they are cast from a higher one.
    cloud_run: Vec2 = day.key.xz() / day.key.y.max(0.4),
    // What is added to the clouds' noise.
    cloud_cover: f32 = -0.34 - 0.08 * day.night * (1.0 - air.cover) + 1.1 * air.cover,
    // The light of a cloud where only the sky lights it, and what the sun adds.
    cloud_shade: Vec3 = day.horizon.lerp(day.zenith, 0.3) * 0.3 + day.ambient * (0.6 + 1.7 * air.cloud - 1.4 * air.rain) * (1.0 - 0.8 * day.night),
    cloud_shine: Vec3 = day.direct * (0.22 + 0.5 * day.key.y) * (1.0 - 0.55 * day.night)
        + day.horizon * 0.16 + day.glow * 0.14,
    lightning: Vec2 = air.lightning,
    moon_phase: f32 = view.moon_phase * TAU as f32,
    cloud_steps: f32 = view.quality.cloud_steps,
    rainbow: f32 = if air.season.is_winter() { 0.0 } else {
        ramp(0.2, 0.6, air.wetness) * ramp(0.7, 0.2, air.rain) * ramp(0.0, 0.1, day.sun.y)
    },
    rain: f32 = air.rain,
    wetness: f32 = wetness,
    wet_tint: Vec3 = Vec3::ONE.lerp(vec3(0.62, 0.66, 0.64), wetness),
    waves: f32 = air.waves,
    wind: f32 = air.wind * air.gust,
    downwind: Vec2 = Vec2::from_angle(air.heading),
    origin_wind_phase: f32 = (0.07 * origin.x + 0.09 * origin.y).rem_euclid(TAU) as f32,
    // Haze in a metre of air, and how fast that thins with height. A tall world has deeper air.
    haze: f32 = 1.25 / visibility * (1.0 + 0.5 * air.cloud) + 0.0024 * air.rain * air.rain,
    thinning: f32 = (1.0 - air.rain) / (0.9 * spec.altitude.treeline as f32).max(260.0),
    // Mist in a metre of air on a valley's floor, and the height in which that thins by a factor of e.
    mist: f32 = day.mist * 0.26 / mist_depth,
    mist_depth: f32 = mist_depth,
    eye_rise: f32 = eye_rise,
    mist_on_sky: f32 = day.mist * (0.25 + 0.6 * (-eye_rise).exp()),
    mist_shade: Vec3 = day.horizon * (0.36 - 0.12 * air.rain * (1.0 - day.night))
        + day.ambient * (0.6 - 0.3 * day.night.max(air.rain)),
    ground_draw_distance: f32 = radii.horizon as f32,
    grass_draw_distance: f32 = view.quality.grass_tufts,
    tree_draw_distance: f32 = radii.trees.max(1.0),

    water_level: f32 = spec.water_level as f32,
    shore_level: f32 = spec.shore_level as f32,
    beach_height: f32 = spec.beach as f32,
    low_green: f32 = spec.altitude.greens[0] as f32,
    mid_green: f32 = spec.altitude.greens[1] as f32,
    high_green: f32 = spec.altitude.greens[2] as f32,
    subalpine: f32 = spec.altitude.subalpine as f32,
    treeline: f32 = spec.altitude.treeline as f32,
    alpine: f32 = spec.altitude.alpine as f32,
    snowline: f32 = spec.altitude.snow as f32,
    zone_blend: f32 = spec.altitude.blend as f32,
    per_zone_blend: f32 = 1.0 / spec.altitude.blend as f32,
    // On high mountains, snow holds to faces whose normal's y is lower by this.
    snow_clings: f32 = 0.17 * ramp(200.0, 800.0, spec.altitude.snow as f32),
    ragged: f32 = spec.altitude.ragged as f32,
    turf: Vec3 = season.turf,
    heather: Vec3 = appearance::tint(Kind::Heather, air.season),
    undergrowth: Vec3 = appearance::tint(Kind::Bilberry, air.season),
    winter: f32 = f32::from(air.season.is_winter()),
    // Woods from afar: of conifers, and of broadleaves.
    far_woods: Vec3 = far_conifers + if air.season.is_winter() { 0.1 } else { 0.0 },
    far_leaves: Vec3 = far_broadleaves,
    is_branching: f32 = f32::from(!style.has_cores),
    is_mixed: f32 = f32::from(spec.growth.trees.mixed),
    tree_lean: f32 = style.lean,
    impostor_cell: Vec2 = impostors::cell_share(view.trees),
    // The models below this number hold snow. It is the tint that turns them white.
    evergreens: f32 = style.evergreens as f32,
    snow_on_conifers: Vec3 = 0.6 / (style.evergreen)(),

    river_level: f32 = world.caves().map_or(0.0, |caves| caves.geology.river_level as f32),
    bedrock: f32 = world.terrain.traits.bedrock as f32,
    deep_band_top: f32 = spec.bands[0] as f32,
    // The ends of the nearest mouth's first stretch.
    mouth_from: Vec3 = mouth(0),
    mouth_to: Vec3 = mouth(1),
    mouth_is_open: f32 = f32::from(caves.mouth_is_open),
}

impl Uniforms {
    pub fn zoom_to_near_cascade(&mut self) {
        self.view_projection = Mat4::from_scale(vec3(CASCADE_ZOOM, CASCADE_ZOOM, 1.0)) * self.view_projection;
        self.is_near_cascade = 1.0;
    }
}

pub const COUNT: usize = size_of::<Uniforms>() / 16;
