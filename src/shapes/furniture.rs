//! What is in a cabin, in the axes of its `CabinPlan`.

use super::mesh::{AMBER_GLASS, Mesh, PAINT, SAWN, STONE, Vertex};
use crate::world::place::cabin_plan::CabinPlan;
use glam::{Vec3, vec3};
use std::f32::consts::{PI, TAU};

const WOOD: Vertex = Vertex::paint(vec3(0.4, 0.24, 0.11), SAWN);
const MASONRY: Vertex = Vertex::paint(vec3(0.4, 0.37, 0.34), STONE);
const SOOT: Vertex = Vertex::paint(vec3(0.025, 0.02, 0.02), STONE);
const LINEN: Vertex = Vertex::paint(vec3(0.85, 0.8, 0.68), PAINT);
const COPPER: Vertex = Vertex::paint(vec3(0.6, 0.25, 0.1), PAINT);
const BLANKETS: [Vec3; 3] = [vec3(0.5, 0.07, 0.05), vec3(0.08, 0.17, 0.36), vec3(0.55, 0.36, 0.07)];

/// A box with rounded edges, darker underneath. One that is as tall as it is wide is round, as a pot is.
fn superellipsoid(mesh: &mut Mesh, middle: Vec3, half: Vec3, paint: Vertex) {
    /// Repeats in a metre of the texture of stone, which is so fine that it passes for a weave or a glaze.
    const WEAVE: f32 = 14.0;
    let roundness = if half.y > 0.6 * half.max_element() { 0.8 } else { 0.3 };
    mesh.sheet(8, 4, |u, v| {
        let (ring, y) = (PI * v).sin_cos();
        let out = vec3(ring * (TAU * u).cos(), y, ring * (TAU * u).sin());
        let raised = |power: f32| out.signum() * out.abs().powf(power);
        let at = raised(roundness) * half;
        let normal = (raised(2.0 - roundness) / half).normalize();
        Vertex { layer: STONE, ..paint.shaded(0.8 + 0.2 * y) }.at(
            middle + at,
            normal,
            [WEAVE * at.x, WEAVE * (at.y + at.z)],
        )
    });
}

/// Floorboards and a rug, a hearth with a pot, bunks, and a table with a stool, a candle and an open book.
/// `ground` gives the height of the earth at a point, all in the cabin's axes.
pub fn furnish(plan: &CabinPlan, seed: u32, ground: &dyn Fn([f64; 2]) -> f32, mesh: &mut Mesh) {
    // The boards are laid on the earth, which is what feet stand on.
    let boards = (plan.depth / 0.22) as u32;
    for board in 0..boards {
        let paint = WOOD.shaded(0.62 + 0.09 * (board * 7 % 5) as f32);
        mesh.sheet(5, 1, |u, v| {
            let across = (f64::from(board) + f64::from(v)) / f64::from(boards);
            let [x, z] = [plan.width * (f64::from(u) - 0.5), plan.depth * (across - 0.5)];
            let uv = [z as f32, x as f32 + paint.color.x * 40.0];
            paint.shaded(1.15 - 0.4 * v).at(vec3(x as f32, ground([x, z]) + 0.03, z as f32), Vec3::Y, uv)
        });
    }
    let blanket = Vertex::paint(BLANKETS[seed as usize / 7 % 3], PAINT);
    // Each piece is boxes: a middle and half size, with x towards the door's end of the room. Cloth and pots are rounded.
    let hand = vec3(plan.door.signum() as f32, 1.0, 1.0);
    let mut piece = |at: [f64; 2], boxes: &[([f32; 3], [f32; 3], Vertex)]| {
        let foot = vec3(at[0] as f32, ground(at), at[1] as f32);
        for &(middle, half, paint) in boxes {
            let shape = if paint.layer == PAINT { superellipsoid } else { Mesh::upright };
            shape(mesh, foot + Vec3::from(middle) * hand, half.into(), paint);
        }
    };
    #[rustfmt::skip]
    piece(plan.hearth(), &[
        ([-0.15, -0.1, 0.0], [0.42, 0.17, 0.5], MASONRY), ([-0.33, 0.4, 0.0], [0.25, 0.4, 0.3], SOOT),
        ([-0.25, 0.4, 0.38], [0.42, 0.5, 0.1], MASONRY), ([-0.25, 0.4, -0.38], [0.42, 0.5, 0.1], MASONRY),
        ([-0.25, 0.92, 0.0], [0.43, 0.15, 0.49], MASONRY), ([-0.22, 1.1, 0.0], [0.46, 0.035, 0.54], WOOD),
        ([0.02, 0.11, 0.0], [0.045, 0.04, 0.22], SOOT), ([0.0, 0.17, 0.04], [0.13, 0.035, 0.04], SOOT),
        ([0.0, 0.55, 0.0], [0.1, 0.07, 0.1], COPPER), ([0.0, 0.7, 0.0], [0.008, 0.1, 0.008], SOOT),
        ([0.12, 1.23, 0.4], [0.05, 0.1, 0.05], COPPER), ([0.14, 1.2, -0.42], [0.04, 0.065, 0.04], LINEN),
        ([0.85, 0.03, 0.25], [0.5, 0.012, 0.55], blanket.shaded(0.4)),
        ([0.85, 0.035, 0.25], [0.36, 0.012, 0.41], blanket.shaded(0.2)),
    ]);
    let bed = plan.bed();
    let half = plan.bed_length() as f32 / 2.0;
    for (y, side) in [(0.26, -0.33), (1.3, 0.33)] {
        #[rustfmt::skip]
        piece(bed, &[
            ([half, 0.6, side], [0.04, 1.1, 0.04], WOOD), ([-half, 0.6, side], [0.04, 1.1, 0.04], WOOD),
            ([0.0, y, 0.0], [half, 0.05, 0.34], WOOD), ([0.0, y + 0.11, 0.0], [half - 0.04, 0.06, 0.32], LINEN),
            ([-0.22, y + 0.11, 0.0], [half - 0.27, 0.1, 0.37], blanket),
            ([half - 0.22, y + 0.21, 0.0], [0.15, 0.05, 0.24], LINEN),
        ]);
    }
    #[rustfmt::skip]
    piece(plan.table(), &[
        ([0.0, 0.72, 0.0], [0.38, 0.025, 0.25], WOOD), ([0.0, 0.3, 0.0], [0.3, 0.025, 0.03], WOOD),
        ([0.3, 0.15, 0.0], [0.025, 0.55, 0.17], WOOD), ([-0.3, 0.15, 0.0], [0.025, 0.55, 0.17], WOOD),
        ([0.12, 0.75, 0.0], [0.2, 0.008, 0.14], blanket), ([0.025, 0.765, 0.0], [0.088, 0.014, 0.125], LINEN),
        ([0.215, 0.765, 0.0], [0.088, 0.014, 0.125], LINEN), ([-0.18, 0.82, 0.05], [0.018, 0.08, 0.018], LINEN),
        ([-0.18, 0.92, 0.05], [0.008, 0.018, 0.008], AMBER_GLASS),
        ([0.0, 0.4, -0.2], [0.14, 0.025, 0.13], WOOD), ([0.0, 0.0, -0.2], [0.05, 0.4, 0.05], WOOD),
    ]);
}
