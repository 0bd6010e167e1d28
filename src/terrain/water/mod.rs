//! Water that is not the sea. Lakes, rivers and tarns all answer one question, how deep it is at a point, and
//! everything that draws, places, swims or maps asks just that. The sea is one level for the whole world.

pub mod cascades;
pub mod channels;
pub mod lakes;
pub mod rivers;

/// Inland water at one point.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct InlandWater {
    /// Metres of water over the ground. On a bank it is below 0, and falls to `DRY` away from the water.
    pub depth: f64,
    /// Metres a second, east and south.
    pub flow: [f64; 2],
}

pub const DRY: InlandWater = InlandWater { depth: -4.0, flow: [0.0; 2] };
/// In metres a second.
pub const MAX_FLOW_SPEED: f64 = 4.0;

impl InlandWater {
    pub fn deeper(self, other: Self) -> Self {
        if other.depth > self.depth { other } else { self }
    }
}
