//! Everything that shaders are told: one array of `vec4`s for a whole pass, and the constants that they
//! share with Rust. Both are written into the text that precedes every shader.

use super::scene::Scene;
use super::view::{Camera, View};
use super::{atlas, cells, sprites};
use crate::shapes::{impostors, trees};
use crate::world::spec::COLORS;
use crate::world::stream::rings::{MAX_LEVELS, MORPH, WRAP as TILES};
use crate::world::volume::{caves, mouth};
use crate::world::{FLOOR, World, tile};
use glam::{DVec2, Vec3, Vec4, vec4};
use std::f64::consts::TAU;

/// Patterns on the ground repeat after this many metres, and motions after this many seconds, so the numbers
/// that drive them can wrap before `f32` grows coarse. Every period in a shader divides one or the other.
pub const WRAP: f64 = 7168.0;
pub const CLOCK: f64 = 100.0 * TAU;

/// Declares the struct and, from the same list, each field's name and count of `vec4`s.
macro_rules! uniforms {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {
        #[repr(C)]
        #[derive(Clone, Copy, Default)]
        pub struct Uniforms { $($(#[$doc])* pub $name: $type,)* }
        const FIELDS: &[(&str, usize)] = &[$((stringify!($name), size_of::<$type>() / 16),)*];
    };
}

uniforms! {
    view_projection: glam::Mat4,
    shadow: glam::Mat4,
    right: Vec4,
    up: Vec4,
    forward: Vec4,
    /// w: the clock.
    eye: Vec4,
    /// The origin modulo `WRAP`; and its phase in the ground's second, turned texture sample.
    origin: Vec4,
    /// w: 1 if its disc shows.
    sun: Vec4,
    moon: Vec4,
    key: Vec4,
    /// w: how brightly windows glow.
    light: Vec4,
    /// w: night.
    zenith: Vec4,
    /// w: cloud.
    horizon: Vec4,
    /// w: rain.
    glow: Vec4,
    /// w: wetness.
    ambient: Vec4,
    /// Haze a metre, where the ground ends, where the trees end, and how fast the air thins with height.
    fog: Vec4,
    /// Where shadows end, a texel of their map, and the beach's height.
    ranges: Vec4,
    /// Its direction, its strength, and its phase at the origin.
    wind: Vec4,
    /// The water and shore levels, the waves' size, and 1 if there is a mirror.
    water: Vec4,
    /// The level of underground rivers, and the bottom and top of the deep band.
    deep: Vec4,
    /// Subalpine, treeline, alpine and snow.
    zones: Vec4,
    /// The heights of the three greens, and a border's half width.
    greens: Vec4,
    /// How far the clouds have drifted, and how ragged borders are.
    drift: Vec4,
    /// The colour of a forest from afar.
    crowns: Vec4,
    /// w: its reach.
    lamp: Vec4,
    /// w: how fast it falls off.
    lamp_color: Vec4,
    /// The ends of the nearest mouth's first stretch. w: 1 if the ground is cut; the tunnel's radius.
    mouth_from: Vec4,
    mouth_to: Vec4,
    /// One pixel, and the alpha below which a leaf is cut away.
    screen: Vec4,
    rings: [Vec4; MAX_LEVELS],
    color: [Vec4; COLORS.len()],
}

pub const COUNT: usize = size_of::<Uniforms>() / 16;

/// The text between a shader's version and its body.
pub fn prelude() -> String {
    let mut text = format!("uniform vec4 U[{COUNT}];\n");
    let mut define = |name: &str, value: String| text += &format!("#define {name} {value}\n");
    let mut at = 0;
    for &(name, count) in FIELDS {
        match count {
            1 => define(&format!("u_{name}"), format!("U[{at}]")),
            4 => define(&format!("u_{name}"), format!("mat4(U[{at}], U[{}], U[{}], U[{}])", at + 1, at + 2, at + 3)),
            _ => define(&format!("u_{name}(i)"), format!("U[{at} + (i)]")),
        }
        at += count;
    }
    COLORS.iter().enumerate().for_each(|(index, name)| define(&name.to_ascii_uppercase(), index.to_string()));
    define("MAX_LEVELS", MAX_LEVELS.to_string());
    #[rustfmt::skip]
    let constants: [(&str, &[f64]); 19] = [
        ("WRAP", &[WRAP]), ("CLOCK", &[CLOCK]), ("FLOOR", &[FLOOR]),
        ("QUADS", &[tile::QUADS as f64]), ("TILES", &[TILES.into()]), ("ATLAS", &atlas::SIZE.map(f64::from)),
        ("HEIGHT_STEPS", &[tile::HEIGHT_STEPS]), ("PLOT_MARGIN", &[tile::PLOT_MARGIN]),
        ("MORPH_START", &[MORPH[0]]), ("MORPH_END", &[MORPH[1]]),
        ("MIDDLE", &[impostors::MIDDLE.into()]), ("HALF", &impostors::HALF.map(f64::from)), ("VIEW_STEP", &[impostors::VIEW_STEP.into()]),
        ("MEADOW", &super::things::MEADOW.as_dvec3().to_array()), ("CAVE_SIGHT", &[cells::CAVE_SIGHT]), ("CAVE_DARK", &CAVE_DARK),
        ("SHOULDER", &[SHOULDER]), ("PUFF", &[sprites::PUFF.into()]), ("GLOW", &[sprites::GLOW.into()]),
    ];
    for (name, values) in constants {
        let kind = ["float", "vec2", "vec3"][values.len() - 1];
        define(name, format!("{kind}({})", values.iter().map(f64::to_string).collect::<Vec<_>>().join(", ")));
    }
    text
}

/// The light at which the tone map is well into its shoulder. Lower is brighter.
const SHOULDER: f64 = 0.72;
/// What a cave fades to.
const CAVE_DARK: [f64; 3] = [0.005, 0.017, 0.036];

/// `CAVE_DARK` as the screen shows it, for where nothing is drawn.
pub fn background() -> (f32, f32, f32, f32) {
    let [red, green, blue] = CAVE_DARK.map(|light| (light / SHOULDER).sqrt() as f32);
    (red, green, blue, 1.0)
}

fn four(values: [f64; 4]) -> Vec4 {
    Vec4::from(values.map(|v| v as f32))
}

impl Uniforms {
    pub fn new(world: &World, scene: &Scene, view: &View) -> Self {
        let (spec, day, air, camera) = (&world.spec, &scene.daylight, &view.air, &scene.camera);
        let ([x, z], altitude) = (camera.origin, &spec.altitude);
        let turned = DVec2::from_angle(0.5).rotate(DVec2::new(x, z)) * (0.5 * 1.7);
        let mouth = scene.models.mouth.map_or([Vec3::splat(1e6), Vec3::splat(2e6)], |m| {
            [0, 1].map(|n| camera.local(m.path[n].x, m.path[n].y, m.path[n].z))
        });
        let haze = 1.25 / spec.view_distance.min(1.6 * scene.horizon) as f32 * (1.0 + air.cloud)
            + 0.0032 * air.rain * air.rain;
        let crowns = trees::SPECIES.iter().map(trees::Species::color).sum::<Vec3>() / 3.0;
        Self {
            shadow: scene.shadow.matrix,
            origin: four([x.rem_euclid(WRAP), z.rem_euclid(WRAP), turned.x.rem_euclid(1.0), turned.y.rem_euclid(1.0)]),
            eye: Vec4::W * (view.seconds % CLOCK) as f32,
            sun: day.sun.extend(f32::from(day.sun.y > -0.09)),
            moon: day.moon.extend(0.0),
            key: day.key.extend(0.0),
            light: day.direct.extend(day.lamps),
            zenith: day.zenith.extend(day.night),
            horizon: day.horizon.extend(air.cloud),
            glow: day.glow.extend(air.rain),
            ambient: day.ambient.extend(air.wetness),
            fog: vec4(haze, scene.horizon as f32, scene.tree_reach.max(1.0), (1.0 - air.rain) / 260.0),
            ranges: vec4(view.quality.shadows, 1.0 / view.quality.shadow_texels as f32, spec.beach as f32, 0.0),
            wind: vec4(air.heading.cos(), air.heading.sin(), air.wind, (0.07 * x + 0.09 * z).rem_euclid(TAU) as f32),
            water: four([spec.water_level, spec.shore_level, air.waves.into(), 0.0]),
            deep: four([caves::river_level(world), world.bedrock(), spec.bands[0], 0.0]),
            zones: four([altitude.subalpine, altitude.treeline, altitude.alpine, altitude.snow]),
            greens: four([altitude.greens[0], altitude.greens[1], altitude.greens[2], altitude.blend]),
            drift: four([air.drift[0].rem_euclid(WRAP), air.drift[1].rem_euclid(WRAP), altitude.ragged, 0.0]),
            crowns: (crowns * 0.55).extend(0.0),
            lamp: scene.lamp[0],
            lamp_color: scene.lamp[1],
            mouth_from: mouth[0].extend(f32::from(scene.models.mouth_is_open)),
            mouth_to: mouth[1].extend(mouth::RADIUS as f32),
            rings: std::array::from_fn(|level| {
                let (step, tiles) = (tile::step(level), f64::from(TILES) * tile::QUADS as f64);
                four([
                    (x / step).rem_euclid(tiles),
                    (z / step).rem_euclid(tiles),
                    scene.ring_radius[level].clamp(1e-6, 1e9),
                    step,
                ])
            }),
            color: spec.colors.map(|[r, g, b]| four([r, g, b, 0.0])),
            ..Self::default()
        }
    }

    /// Sets what differs between the passes of one frame.
    pub fn aim(&mut self, camera: &Camera, size: [u32; 2], antialiased: bool) {
        self.view_projection = camera.matrix;
        [self.right, self.up, self.forward] = camera.axes.map(|axis| axis.extend(0.0));
        self.eye = camera.eye.extend(self.eye.w);
        self.screen = vec4(1.0 / size[0] as f32, 1.0 / size[1] as f32, if antialiased { 0.2 } else { 0.38 }, 0.0);
    }
}
