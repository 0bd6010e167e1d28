//! The four seasons, as a table of colours. None changes a height or a placement.

use glam::{Vec3, vec3};

#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub enum Season {
    Spring,
    #[default]
    Summer,
    Autumn,
    Winter,
}

pub const SEASONS: [Season; 4] = [Season::Spring, Season::Summer, Season::Autumn, Season::Winter];
pub const NAMES: [&str; 4] = ["spring", "summer", "autumn", "winter"];

/// The tints of one species' leaves. Most trees lie between the `cool` and the `warm`, and those warmer than
/// `rare_from` are `rare`.
#[derive(Clone, Copy)]
pub struct Leaves {
    pub cool: Vec3,
    pub warm: Vec3,
    pub rare: Vec3,
    pub rare_from: f32,
}

pub struct SeasonPalette {
    /// The sine of the sun's height at noon.
    pub noon: f32,
    /// Multiplies the greens of the ground.
    pub turf: Vec3,
    /// The colour of the leaves or petals that fall from crowns, and how many there are round the eye.
    pub falling_color: Vec3,
    pub falling_count: i32,
}

pub const fn leaves(cool: [f32; 3], warm: [f32; 3]) -> Leaves {
    Leaves { cool: Vec3::from_array(cool), warm: Vec3::from_array(warm), rare: Vec3::ONE, rare_from: 2.0 }
}

impl Leaves {
    /// The same, but that trees warmer than `rare_from` are `rare`.
    pub const fn or(self, rare_from: f32, rare: [f32; 3]) -> Self {
        Self { rare: Vec3::from_array(rare), rare_from, ..self }
    }

    pub fn mean(&self) -> Vec3 {
        0.5 * (self.cool + self.warm)
    }

    #[inline]
    pub fn tint(&self, warmth: f32) -> Vec3 {
        if warmth > self.rare_from { self.rare } else { self.cool + (self.warm - self.cool) * warmth }
    }
}

pub const GREEN: Leaves = leaves([0.78, 0.95, 1.15], [1.3, 1.05, 0.8]);
/// They are white with rime.
pub const BARE_TWIGS: Leaves = leaves([2.7, 4.2, 7.0], [2.4, 3.4, 5.2]);

pub const NEEDLES: Leaves = leaves([0.8, 0.92, 1.1], [1.3, 1.1, 0.85]);
pub const FRESH: Leaves = leaves([1.2, 1.25, 1.0], [1.7, 1.4, 0.9]);

const PALETTES: [SeasonPalette; 4] = [
    SeasonPalette { noon: 0.76, turf: vec3(0.95, 1.08, 0.9), falling_color: vec3(1.0, 0.7, 0.8), falling_count: 120 },
    SeasonPalette { noon: 0.85, turf: Vec3::ONE, falling_color: Vec3::ONE, falling_count: 0 },
    SeasonPalette { noon: 0.62, turf: vec3(1.4, 0.82, 0.8), falling_color: vec3(0.8, 0.3, 0.04), falling_count: 420 },
    SeasonPalette { noon: 0.38, turf: vec3(1.35, 0.6, 1.2), falling_color: Vec3::ONE, falling_count: 0 },
];

impl Season {
    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    pub fn palette(self) -> &'static SeasonPalette {
        &PALETTES[self as usize]
    }

    pub fn is_winter(self) -> bool {
        self == Season::Winter
    }
}
