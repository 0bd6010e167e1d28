//! How each kind of small thing is drawn: a table with a row for every `Kind`. `undergrowth.rs` culls and lists by it.

use super::blooms::bloom;
use super::camera::View;
use super::lists::ModelInstance;
use super::quality::Quality;
use crate::math::ramp;
use crate::shapes::mesh::Mesh;
use crate::shapes::season::Season;
use crate::shapes::{deadwood, flora, hex, plants, rocks, waysides};
use crate::world::kind::{FLOWER_COLORS, LEDGE_DEPTH, OUTCROPS, ROCK_RADIUS};
use crate::world::waysides::Wayside;
use crate::world::{Kind, Thing, World};
use glam::{Vec2, Vec3, Vec3Swizzles, vec2, vec3};
use std::sync::LazyLock;

/// The golden turf of sky islands.
pub const MEADOW: Vec3 = vec3(0.4, 0.42, 0.1);

/// The slope east and south of the beds in every ledge.
const BEDS_DIP: Vec2 = vec2(0.07, -0.05);

/// Which material draws a kind.
#[derive(Clone, Copy, PartialEq)]
pub enum Shading {
    /// Sways, and takes the colour of the ground.
    Grass,
    /// Sways.
    Plant,
    /// Sways, and may be buried in snow.
    Alpine,
    /// Sways, and so many of its first models cast shadows near the eye.
    Caster(usize),
    /// Is fractured like the bare ground.
    Stone,
    /// Is textured, and casts a shadow.
    Solid,
    /// Is a stone, and casts a shadow.
    Rock,
}

#[derive(Clone, Copy)]
pub struct Appearance {
    /// Makes each of its `models`.
    pub mesh: fn(usize) -> Mesh,
    pub models: usize,
    pub shading: Shading,
    /// In metres. Plants end with the grass at the latest.
    pub draw_distance: fn(&Quality) -> f32,
    /// Its tint in each season, or `GONE`.
    pub tints: [[f32; 3]; 4],
    /// Adjusts an instance that leans with the ground and has the season's tint. Returns which model to draw.
    pub adjust: fn(&Specimen, &mut ModelInstance) -> usize,
}

const PLAIN: [f32; 3] = [1.0; 3];
pub const GONE: [f32; 3] = [0.0; 3];
const FRESH: [f32; 3] = [1.5, 1.2, 0.9];
const STRAW: [f32; 3] = [0.72, 0.58, 0.28];
const PALE: [f32; 3] = [0.3, 0.36, 0.25];
const GONE_IN_WINTER: [[f32; 3]; 4] = [PLAIN, PLAIN, PLAIN, GONE];

const FOLIAGE: Appearance = Appearance {
    mesh: plants::fern,
    models: 1,
    shading: Shading::Plant,
    draw_distance: |quality| quality.plants,
    tints: [PLAIN; 4],
    adjust: varied,
};
const SMALL: Appearance =
    Appearance { draw_distance: |quality| 0.55 * quality.plants, tints: GONE_IN_WINTER, ..FOLIAGE };
const TALL: Appearance = Appearance { draw_distance: |quality| quality.grass_tufts, ..FOLIAGE };
const ALPINE: Appearance = Appearance { shading: Shading::Alpine, ..TALL };
const SOLID: Appearance = Appearance { shading: Shading::Solid, draw_distance: Quality::props, ..FOLIAGE };
const BUSH: Appearance = Appearance { shading: Shading::Caster(1), models: 2, adjust: leafy, ..FOLIAGE };
const STONES: Appearance = Appearance { shading: Shading::Stone, ..FOLIAGE };
const BOULDER: Appearance = Appearance { shading: Shading::Rock, ..SOLID };

pub const fn appearance(kind: Kind) -> Option<Appearance> {
    Some(match kind {
        // `trees.rs`, `buildings.rs` and `sprites.rs` list these.
        Kind::Pine | Kind::Oak | Kind::Birch | Kind::Spruce | Kind::Larch | Kind::Beech | Kind::Cabin | Kind::Orb => {
            return None;
        }
        Kind::Grass => Appearance { mesh: plants::grass, models: 3, shading: Shading::Grass, adjust: grass, ..TALL },
        Kind::Fern => Appearance {
            mesh: plants::fern,
            models: 6,
            shading: Shading::Caster(3),
            adjust: fern,
            tints: [FRESH, PLAIN, [2.5, 0.6, 0.55], GONE],
            ..FOLIAGE
        },
        Kind::Flower => Appearance {
            mesh: plants::flower,
            models: 6,
            adjust: flower,
            tints: [PLAIN, PLAIN, [0.8, 0.7, 0.5], GONE],
            ..FOLIAGE
        },
        Kind::Rock => Appearance { mesh: |_| rocks::BOULDER.mesh(5, 16), adjust: rock, ..BOULDER },
        Kind::Log => Appearance { mesh: |_| deadwood::log(), adjust: log, ..SOLID },
        Kind::Stump => Appearance { mesh: |_| deadwood::stump(), ..SOLID },
        Kind::Toadstool => Appearance { mesh: |_| plants::toadstools(), adjust: toadstool, ..SMALL },
        Kind::Sapling => Appearance {
            mesh: |_| flora::SAPLING.mesh(),
            shading: Shading::Caster(1),
            tints: [[0.3, 0.5, 0.08], [0.17, 0.38, 0.06], [0.75, 0.42, 0.04], GONE],
            ..FOLIAGE
        },
        Kind::Shrub => Appearance {
            mesh: |lod| flora::SHRUB.mesh(lod),
            tints: [[0.14, 0.34, 0.07], [0.08, 0.23, 0.06], [0.38, 0.17, 0.04], GONE],
            ..BUSH
        },
        Kind::Leaves => Appearance {
            mesh: |lod| flora::carpet([150, 30][lod], [0.075, 0.12][lod], [0.022, 0.04][lod]),
            models: 2,
            adjust: carpet,
            tints: [[0.22, 0.13, 0.06], [0.23, 0.14, 0.065], [0.55, 0.2, 0.04], GONE],
            ..SMALL
        },
        Kind::SeedHeads => Appearance {
            mesh: |_| flora::SEED_HEADS.mesh(),
            tints: [[0.45, 0.55, 0.2], STRAW, STRAW, STRAW],
            ..FOLIAGE
        },
        Kind::Drift => Appearance { mesh: flora::drift, models: 4, adjust: drift, tints: GONE_IN_WINTER, ..ALPINE },
        Kind::Reed => Appearance { mesh: |_| flora::REED.mesh(), tints: [[0.16, 0.08, 0.04]; 4], ..TALL },
        Kind::Pebbles => Appearance { mesh: |_| rocks::rubble(7, 0.16, 0.5), adjust: stone, ..STONES },
        Kind::Lily => Appearance { mesh: |_| plants::lilies(), adjust: upright, tints: GONE_IN_WINTER, ..TALL },
        Kind::Outcrop => {
            Appearance { mesh: rocks::outcrop, models: 3 * rocks::OUTCROP_SHAPES, adjust: outcrop, ..BOULDER }
        }
        Kind::RiverStone => Appearance { mesh: |_| rocks::river_stone(), adjust: river_stone, ..BOULDER },
        Kind::Scree => {
            Appearance { mesh: |_| rocks::rubble(5, 0.3, 0.5), shading: Shading::Stone, adjust: rubble, ..TALL }
        }
        Kind::Cushion => Appearance {
            mesh: |_| flora::CUSHION.mesh(),
            tints: [[0.2, 0.27, 0.1], [0.19, 0.24, 0.1], [0.34, 0.22, 0.08], GONE],
            ..ALPINE
        },
        Kind::Cactus => Appearance { mesh: plants::cactus, models: 2, adjust: upright, ..SOLID },
        Kind::Scrub => Appearance {
            mesh: |_| flora::SCRUB.mesh(),
            tints: [[0.3, 0.36, 0.18], [0.36, 0.36, 0.22], STRAW, STRAW],
            ..TALL
        },
        Kind::Heather => Appearance {
            mesh: |_| flora::HEATHER.mesh(),
            tints: [[0.32, 0.2, 0.28], [0.44, 0.2, 0.42], [0.4, 0.15, 0.22], [0.3; 3]],
            ..TALL
        },
        Kind::Lichen => Appearance { mesh: |_| flora::LICHEN.mesh(), tints: [PALE, PALE, PALE, GONE], ..FOLIAGE },
        Kind::Bilberry => Appearance {
            mesh: |lod| flora::BILBERRY.mesh(lod),
            tints: [[0.17, 0.32, 0.06], [0.105, 0.22, 0.055], [0.3, 0.095, 0.04], GONE],
            ..BUSH
        },
        Kind::Ramsons => Appearance {
            mesh: |lod| flora::RAMSONS.mesh(lod),
            tints: [[0.12, 0.28, 0.06], [0.1, 0.21, 0.055], [0.3, 0.26, 0.06], GONE],
            ..BUSH
        },
        Kind::Sedge => Appearance {
            mesh: |lod| flora::SEDGE.mesh(lod),
            shading: Shading::Plant,
            tints: [[0.2, 0.34, 0.08], [0.17, 0.23, 0.08], [0.36, 0.27, 0.09], GONE],
            ..BUSH
        },
        Kind::Sticks => Appearance { mesh: |_| deadwood::sticks(), ..SMALL },
        Kind::Talus => {
            Appearance { mesh: |_| rocks::rubble(20, 0.14, 0.85), adjust: stone, tints: GONE_IN_WINTER, ..STONES }
        }
        Kind::Slab => Appearance { mesh: |_| rocks::SLAB.mesh(7, 22), adjust: slab, ..STONES },
        Kind::Roots => Appearance {
            mesh: deadwood::roots,
            models: 2,
            adjust: |specimen, _| usize::from(specimen.variation[0] > 0.45),
            shading: Shading::Solid,
            ..SMALL
        },
        Kind::Wayside => Appearance { mesh: waysides::mesh, models: Wayside::ALL.len(), adjust: wayside, ..SOLID },
        Kind::FallenTrunk => Appearance { mesh: |_| deadwood::fallen_trunk(), adjust: fallen_trunk, ..SOLID },
        Kind::TallGrass => {
            Appearance { mesh: |_| flora::TALL_GRASS.mesh(), tints: [[0.5, 0.6, 0.22], STRAW, STRAW, STRAW], ..TALL }
        }
    })
}

pub fn tint(kind: Kind, season: Season) -> Vec3 {
    appearance(kind).map_or(PLAIN, |appearance| appearance.tints[season as usize]).into()
}

/// One thing, and what `adjust` needs to know of its surroundings.
pub struct Specimen<'a> {
    pub world: &'a World,
    pub view: &'a View,
    pub thing: Thing,
    pub variant: usize,
    pub variation: [f32; 2],
    /// Metres from its foot to the eye.
    pub distance: f32,
    /// Whether it is on a sky island.
    pub aloft: bool,
    /// The biome's tint.
    pub tint: Vec3,
    /// Their share of the litter.
    pub needles: f32,
}

impl Specimen<'_> {
    /// 0 within about `metres`, and 1 beyond. Each plant switches at a distance of its own, so that no line shows.
    fn lod(&self, metres: f32) -> usize {
        usize::from(self.distance > metres * (0.8 + 0.4 * self.variation[1]) * self.view.quality.pixel_ratio / 1.5)
    }
}

/// Lighter or darker, and warmer or cooler.
fn varied(&Specimen { variation: [a, b], .. }: &Specimen, model: &mut ModelInstance) -> usize {
    model.tint *= vec3(0.8 + 0.4 * b, 1.0, 1.15 - 0.3 * b) * (0.8 + 0.4 * a);
    0
}

fn leafy(specimen: &Specimen, model: &mut ModelInstance) -> usize {
    varied(specimen, model);
    specimen.lod(6.5 * model.scale)
}

/// Some is living wood sorrel, and under conifers all of it.
fn carpet(specimen: &Specimen, model: &mut ModelInstance) -> usize {
    const SORREL: Vec3 = vec3(0.13, 0.24, 0.05);
    if specimen.variation[0] < 0.2 + specimen.needles {
        model.tint = SORREL * specimen.view.air.season.palette().turf;
        model.scale *= 0.75;
    }
    specimen.lod(7.0)
}

fn upright(specimen: &Specimen, model: &mut ModelInstance) -> usize {
    model.lean = Vec2::ZERO;
    specimen.variant
}

fn wayside(specimen: &Specimen, model: &mut ModelInstance) -> usize {
    if Wayside::ALL[specimen.variant].is_level() { upright(specimen, model) } else { specimen.variant }
}

fn toadstool(specimen: &Specimen, model: &mut ModelInstance) -> usize {
    model.tint = [vec3(0.75, 0.05, 0.02), vec3(0.42, 0.2, 0.07), vec3(0.85, 0.5, 0.1)][specimen.variant];
    0
}

fn drift(specimen @ &Specimen { world, view, thing, .. }: &Specimen, model: &mut ModelInstance) -> usize {
    let bloom = bloom(&thing, view.air.season, thing.y > world.spec.altitude.subalpine);
    model.tint = bloom.color;
    model.scale *= bloom.size;
    [bloom.model, flora::FAR_DRIFT][specimen.lod(9.0)]
}

/// A stone's `grown` is how much soil it may hold.
fn stone(specimen: &Specimen, model: &mut ModelInstance) -> usize {
    model.grown = 0.0;
    model.tint *= 0.95 + 0.3 * specimen.variation[0];
    model.stretch = 0.8 + 0.45 * specimen.variation[1];
    0
}

/// Its beds lie nearly level, whatever the slope.
fn outcrop(specimen @ &Specimen { variant, variation: [a, b], .. }: &Specimen, model: &mut ModelInstance) -> usize {
    model.tint = Vec3::splat(0.92 + 0.16 * a);
    model.lean = if variant == 0 { BEDS_DIP } else { (0.7 * model.lean).clamp_length_max(0.35) };
    // The eye can be inside one only after a jump to that place.
    let [top, half_length, radius] = OUTCROPS[variant].map(|share| share as f32 * model.scale);
    let to_eye = (specimen.view.eye - specimen.thing.foot()).as_vec3();
    let [along, out] = Vec2::from_angle(model.rotation).rotate(to_eye.xz()).to_array();
    let is_level = (-LEDGE_DEPTH as f32 * model.scale..top + 0.3).contains(&to_eye.y);
    if is_level && vec2((along.abs() - half_length).max(0.0), out).length() < radius + 0.15 {
        model.scale = 0.0;
    }
    let lod = specimen.lod(10.0 + 7.0 * model.scale);
    // The smaller it is, the sooner it goes.
    let end = specimen.view.quality.plants * (0.4 + 0.9 * model.scale);
    model.scale *= ramp(end, 0.7 * end, specimen.distance);
    rocks::OUTCROP_SHAPES * lod + if variant == 0 { usize::from((a + b).fract() > 0.6) } else { 2 }
}

fn river_stone(&Specimen { variation: [a, b], .. }: &Specimen, model: &mut ModelInstance) -> usize {
    model.tint = Vec3::splat(0.8 + 0.4 * a);
    model.lean = Vec2::ZERO;
    model.rotation += 6.0 * b;
    model.stretch = 0.8 + 0.4 * a;
    0
}

/// `grown` becomes the number of its blades, which falls smoothly through the LODs.
#[inline(always)]
pub fn grass(specimen @ &Specimen { view, distance, .. }: &Specimen, model: &mut ModelInstance) -> usize {
    // Only a few clumps stand out of the winter's snow, and they keep their detail for longer.
    let is_snowy = view.air.season.is_winter() && !specimen.aloft;
    if is_snowy && specimen.variation[1] >= 0.025 {
        model.scale = 0.0;
    }
    let distance = if is_snowy { 0.3 * distance } else { distance };
    let tint = if specimen.aloft { MEADOW } else { specimen.tint };
    model.tint = tint * (0.92 + 0.16 * specimen.variation[0]);
    let [most, fewer, fewest] = plants::BLADES.map(f32::from);
    let near = 0.42 * view.quality.grass_clumps;
    let far = 1.1 * view.quality.grass_clumps;
    model.grown =
        fewest + (fewer - fewest) * ramp(far, near, distance) + (most - fewer) * ramp(near, 0.5 * near, distance);
    usize::from(distance > near) + usize::from(distance > far)
}

fn fern(specimen @ &Specimen { variant, variation: [a, b], tint, .. }: &Specimen, model: &mut ModelInstance) -> usize {
    model.lean = 0.5 * model.lean + 0.4 * (vec2(a, b) - 0.5);
    model.stretch = 0.75 + 0.5 * (a + b).fract();
    model.scale *= 0.85;
    model.tint *= tint * vec3(0.85 + 0.7 * b, 1.0, 0.9) * (0.6 + 0.35 * a);
    variant + 3 * specimen.lod(10.0)
}

fn flower(specimen: &Specimen, model: &mut ModelInstance) -> usize {
    static PETALS: LazyLock<[Vec3; 6]> = LazyLock::new(|| plants::PETAL_COLORS.map(hex));
    model.tint *= PETALS[specimen.variant % usize::from(FLOWER_COLORS)] * 1.15;
    specimen.variant / usize::from(FLOWER_COLORS) + 3 * specimen.lod(8.0)
}

fn rubble(specimen: &Specimen, model: &mut ModelInstance) -> usize {
    model.tint *= 0.8 + 0.3 * specimen.variation[0];
    0
}

fn rock(specimen: &Specimen, model: &mut ModelInstance) -> usize {
    model.scale *= 1.2 * ROCK_RADIUS[specimen.variant] as f32;
    0
}

/// It lies nearly level, so that on a climb it is a step.
fn slab(specimen: &Specimen, model: &mut ModelInstance) -> usize {
    model.tint *= vec3(0.95, 0.92, 0.88);
    model.lean *= 0.25;
    stone(specimen, model)
}

/// The model is scaled to the log's radius and stretched to its length.
fn log(&Specimen { variation: [a, b], .. }: &Specimen, model: &mut ModelInstance) -> usize {
    let radius = 0.1 + 0.08 * a;
    model.stretch = model.scale / radius;
    model.scale = radius;
    model.lean.x += 0.08 * (b - 0.5);
    0
}

fn fallen_trunk(specimen: &Specimen, model: &mut ModelInstance) -> usize {
    model.stretch = deadwood::SLENDERNESS * (0.9 + 0.25 * specimen.variation[0]);
    model.scale /= model.stretch;
    0
}
