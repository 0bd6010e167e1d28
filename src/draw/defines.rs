//! The `#define`s that precede every shader: a name for each uniform and each field of an instance, and the constants
//! that shaders share with Rust. So each number lives once.

use super::{atlas, uniforms};
use crate::scene::lists::{self, PackedField};
use crate::scene::{appearance, caves, daylight, ground, lighting, sprites, terrain_shadow, trees};
use crate::shapes::trees::{lobed, meshes};
use crate::shapes::{animals, impostors, mesh, plants, surface_nets};
use crate::terrain;
use crate::world::caves::mouth;
use crate::world::spec::Colors;
use crate::world::stream::clipmap::{self, MAX_LEVELS};
use crate::world::stream::normal_map;
use crate::world::tile::{self, texels};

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
    for &PackedField { name, first, count } in lists::FIELDS {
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
    let mut define = |name, values: &[f64]| define(name, value(values.iter().map(f64::to_string)));
    /// Defines numbers under the names that they have in a module.
    macro_rules! share {
        ($module:ident: $($name:ident)*) => { $(define(stringify!($name), &[$module::$name as f64]);)* };
    }
    share!(uniforms: WRAP CLOCK FLECK_PERIOD);
    share!(terrain: FLOOR MAX_FLOW_SPEED);
    share!(tile: QUADS);
    share!(texels: HEIGHT_STEPS DEPTH_STEPS PLOT_STEPS PLOT_MARGIN TRAIL_RANGE);
    share!(ground: TALLEST_WOODS REFLECTION_TOLERANCE DEEP_SNOW);
    share!(terrain_shadow: HIGHEST_FLOOR);
    share!(daylight: CLOUD_FRINGE);
    share!(lighting: CASCADE_ZOOM);
    share!(trees: SHRINKING CAMERA_CLEARANCE);
    share!(lobed: HEART LUMPS FLANK_CARD_LOD0 FLANK_CARD_LOD1 TWIG_CARD);
    share!(meshes: SPRAY);
    share!(impostors: MIDDLE VIEW_STEP HALF_HEIGHT VIEWS COLUMNS CORNERS OUTLINES);
    share!(caves: CAVE_DRAW_DISTANCE ISLAND_DRAW_DISTANCE);
    share!(surface_nets: CRYSTAL LIVING WATER CRAG_ROCK DARKNESS);
    share!(mesh: SAWN);
    share!(animals: HEAD ANTLER LEG WING PAINTED);
    share!(sprites: PUFF GLOW LEAF RING WAKE FALL);
    define("TILES", &[clipmap::WRAP.into()]);
    define("GEOMORPH_START", &[clipmap::GEOMORPH[0]]);
    define("GEOMORPH_END", &[clipmap::GEOMORPH[1]]);
    define("ATLAS", &atlas::SIZE.map(f64::from));
    (0..).zip(atlas::LAYERS).for_each(|(n, name)| define(name, &[f64::from(n)]));
    define("NORMAL_TILES", &[normal_map::WRAP.into()]);
    define("NORMAL_ATLAS", &[atlas::NORMAL_SIZE.into()]);
    // Their side, their number, and the radius of the first in metres.
    let radius = terrain_shadow::RADIUS * terrain_shadow::step(0);
    define("CASCADES", &[terrain_shadow::SIDE as f64, terrain_shadow::CASCADES as f64, radius]);
    define("SHADOW_CODE", &terrain_shadow::SHADOW_CODE.map(f64::from));
    define("BLADES", &plants::BLADES.map(f64::from));
    define("DRY", &[terrain::DRY.depth]);
    define("WOBBLE", &ground::WOBBLE.as_dvec2().to_array());
    define("CAVE_DARK", &uniforms::CAVE_DARK);
    define("MOUTH_CUT", &mouth::CUT);
    define("MEADOW", &appearance::MEADOW.as_dvec3().to_array());
}
