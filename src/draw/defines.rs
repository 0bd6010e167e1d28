//! The `#define`s that precede every shader: a name for each uniform and each field of an instance, and the constants
//! that shaders share with Rust. So each number lives once.

use crate::scene::{appearance, caves, daylight, ground, lighting, self, sprites, terrain_shadow};
use crate::scene::instances::{PackedField, self};
use crate::shapes::{animals, impostors, surface_nets};
use crate::shapes::trees::{lobed, meshes};
use crate::terrain::{FLOOR, water};
use crate::world::caves::mouth;
use crate::world::spec::Colors;
use crate::world::stream::normal_map;
use crate::world::stream::clipmap::{MAX_LEVELS, self};
use crate::world::tile::{self, texels};
use super::{atlas, uniforms};

pub fn defines() -> String {
    let mut text = format!("uniform vec4 U[{}];\n#define MAX_LEVELS {MAX_LEVELS}\n", uniforms::COUNT);
    let mut define = |name: &str, value: String| text += &format!("#define {name} {value}\n");
    let uniform = |first, count| unpacked(|row| format!("U[{row}]"), first, count);
    for &PackedField { name, first, count } in uniforms::FIELDS {
        match name {
            "clipmap" | "cascades" | "normals" => define(&format!("u_{name}(n)"), format!("U[{} + (n)]", first / 4)),
            "colors" => {
                for (n, color) in Colors::NAMES.iter().enumerate() {
                    define(&format!("u_color_{color}"), uniform(first + 3 * n, 3));
                }
            }
            _ => define(&format!("u_{name}"), uniform(first, count)),
        }
    }
    for &PackedField { name, first, count } in instances::FIELDS {
        define(name, unpacked(|row| format!("I{row}"), first, count));
    }
    define_constants(&mut define);
    text
}

/// The constructor of a value from one to four floats, or from sixteen.
fn value(floats: impl Iterator<Item = String>) -> String {
    let floats: Vec<_> = floats.collect();
    format!("{}({})", ["float", "vec2", "vec3", "vec4", "mat4"][floats.len().min(5) - 1], floats.join(", "))
}

/// A value that is a run of floats in some `vec4`s, which `row` names.
fn unpacked(row: fn(usize) -> String, first: usize, count: usize) -> String {
    value((first..first + count).map(|n| format!("{}.{}", row(n / 4), ["x", "y", "z", "w"][n % 4])))
}

fn define_constants(define: &mut impl FnMut(&str, String)) {
    let constants: [(&str, &[f64]); _] = [
        // The terrain.
        ("WRAP", &[uniforms::WRAP]),
        ("CLOCK", &[uniforms::CLOCK]),
        ("FLOOR", &[FLOOR]),
        ("QUADS", &[tile::QUADS as f64]),
        ("TILES", &[clipmap::WRAP.into()]),
        ("HEIGHT_STEPS", &[texels::HEIGHT_STEPS]),
        ("PLOT_MARGIN", &[texels::PLOT_MARGIN]),
        ("GEOMORPH_START", &[clipmap::GEOMORPH[0]]),
        ("GEOMORPH_END", &[clipmap::GEOMORPH[1]]),
        ("ATLAS", &atlas::SIZE.map(f64::from)),
        ("NORMAL_TILES", &[normal_map::WRAP.into()]),
        ("NORMAL_ATLAS", &[atlas::NORMAL_SIZE.into()]),
        ("TALLEST_WOODS", &[ground::TALLEST_WOODS.into()]),
        // Its shadows, and the clouds. `CASCADES` is their side, their number, and the radius of the first in metres.
        (
            "CASCADES",
            &[
                terrain_shadow::SIDE as f64,
                terrain_shadow::CASCADES as f64,
                terrain_shadow::RADIUS * terrain_shadow::step(0),
            ],
        ),
        ("SHADOW_CODE", &terrain_shadow::SHADOW_CODE.map(f64::from)),
        ("HIGHEST_FLOOR", &[terrain_shadow::HIGHEST_FLOOR.into()]),
        ("CLOUD_FRINGE", &[daylight::CLOUD_FRINGE.into()]),
        // Water.
        ("DRY", &[water::DRY.depth]),
        ("DEPTH_STEPS", &[texels::DEPTH_STEPS]),
        ("MAX_FLOW_SPEED", &[water::MAX_FLOW_SPEED]),
        ("REFLECTION_TOLERANCE", &[ground::REFLECTION_TOLERANCE.into()]),
        ("WOBBLE", &ground::WOBBLE.as_dvec2().to_array()),
        // Trees and their impostors.
        ("HEART", &[lobed::HEART.into()]),
        ("SPRAY", &[meshes::SPRAY.into()]),
        ("LUMPS", &[lobed::LUMPS.into()]),
        ("FLANK_CARD_LOD0", &[lobed::FLANK_CARD_LOD0.into()]),
        ("FLANK_CARD_LOD1", &[lobed::FLANK_CARD_LOD1.into()]),
        ("TWIG_CARD", &[lobed::TWIG_CARD.into()]),
        ("SHRINKING", &[scene::trees::SHRINKING.into()]),
        ("CAMERA_CLEARANCE", &[scene::trees::CAMERA_CLEARANCE.into()]),
        ("MIDDLE", &[impostors::MIDDLE.into()]),
        ("VIEW_STEP", &[impostors::VIEW_STEP.into()]),
        ("HALF_HEIGHT", &[impostors::HALF_HEIGHT.into()]),
        ("VIEWS", &[impostors::VIEWS as f64]),
        ("COLUMNS", &[impostors::COLUMNS as f64]),
        ("CORNERS", &[impostors::CORNERS as f64]),
        ("OUTLINES", &[impostors::OUTLINES as f64]),
        // Caves and sky islands.
        ("CAVE_DARK", &uniforms::CAVE_DARK),
        ("CAVE_DIMMING", &[(lighting::CAVE / lighting::FIELD).into()]),
        ("MOUTH_CUT", &mouth::CUT),
        ("MEADOW", &appearance::MEADOW.as_dvec3().to_array()),
        ("CAVE_DRAW_DISTANCE", &[caves::CAVE_DRAW_DISTANCE]),
        ("ISLAND_DRAW_DISTANCE", &[caves::ISLAND_DRAW_DISTANCE]),
        ("CRYSTAL", &[surface_nets::CRYSTAL.into()]),
        ("LIVING", &[surface_nets::LIVING.into()]),
        ("WATER", &[surface_nets::WATER.into()]),
        ("CRAG_ROCK", &[surface_nets::CRAG_ROCK.into()]),
        ("DARKNESS", &[surface_nets::DARKNESS.into()]),
        // The parts of animals, and the shapes of sprites.
        ("HEAD", &[animals::HEAD.into()]),
        ("ANTLER", &[animals::ANTLER.into()]),
        ("LEG", &[animals::LEG.into()]),
        ("WING", &[animals::WING.into()]),
        ("PAINTED", &[animals::PAINTED.into()]),
        ("PUFF", &[sprites::PUFF.into()]),
        ("GLOW", &[sprites::GLOW.into()]),
        ("LEAF", &[sprites::LEAF.into()]),
        ("RING", &[sprites::RING.into()]),
        ("WAKE", &[sprites::WAKE.into()]),
        ("FALL", &[sprites::FALL.into()]),
    ];
    for (name, values) in constants {
        define(name, value(values.iter().map(f64::to_string)));
    }
}
