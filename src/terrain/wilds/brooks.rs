//! A massif's own water: tarns in cirques at the heads of its high streams, and brooks wherever its drainage gathers
//! enough land. Each brook ends on a valley's river.

use super::lattice::Segment;
use super::massif::{FineRelief, MAX_REACHES, MAX_TARNS, Massif, RIM_RADIUS, UncutGround};
use super::network::{Basin, FREEBOARD, MEANDER, Network};
use super::uplift::Uplift;
use crate::math::{Rng, hash};
use crate::terrain::space::square_offsets;
use crate::terrain::water::channels::{self, Reach};
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};

/// In metres: a brook's half width at its spring, and how far its surface lies under the land.
const HALF_WIDTH: f64 = 0.75;
const SUNK: f64 = 0.45;
/// A tarn lies at least this many metres above the sea, from any valley, and from the next tarn.
const TARN_ALTITUDE: f64 = 760.0;
const TARN_INSET: f64 = 520.0;
const TARNS_APART: f64 = 900.0;
/// A cirque is dug out to this many metres past its tarn.
const CIRQUE: f64 = 220.0;
/// A plunge pool's radius is this many metres more than its brook's half width.
const POOL: f32 = 2.6;
/// Each node makes this many reaches.
const PIECES: usize = 2;
pub const MAX_BROOK_NODES: usize = MAX_REACHES / PIECES;

/// A sample that a brook runs through. The links are indices of other nodes, or of itself where there is none.
#[derive(Clone, Copy)]
pub struct BrookNode {
    sample: usize,
    at: DVec2,
    level: f64,
    /// The level of the lake or the sea that it is in, or else a very low one.
    still: f64,
    downstream: usize,
    /// The tributary that drains the most land.
    upstream: usize,
}

/// Whether a tarn's rim is under the ground, outside its cirque. On too steep a mountain it would fill the gullies, and
/// end in a step at the valley, because the next massif knows nothing of it.
fn is_rim_buried(massif: &Massif, tarn: &Basin) -> bool {
    /// Metres between probes. The rim is taken to be this much wider, which covers the ground between them.
    const GAP: f64 = 50.0;
    let offsets = square_offsets((RIM_RADIUS / GAP) as i32).map(|[i, j]| DVec2::new(i.into(), j.into()) * GAP);
    offsets.filter(|offset| offset.length() > TARN_INSET - MEANDER - GAP).all(|offset| {
        let at = tarn.axis.from + offset;
        tarn.rim(offset.length() - GAP) < massif.spline(at).height || massif.outline.locate(at).distance < -MEANDER
    })
}

/// Digs cirques where a high stream is gentle, and puts a tarn in each.
pub fn dig_tarns(network: &Network, uplift: &Uplift, massif: &mut Massif) {
    let first = massif.lakes.len();
    let cell = massif.outline.cell;
    let mut rng = Rng(hash(network.lattice.seed ^ 3, cell.x, cell.y));
    let heads = network.catchment as f32..2.5 * network.catchment as f32;
    for sample in
        uplift.order.iter().map(|&sample| sample as usize).filter(|&sample| heads.contains(&uplift.catchment[sample]))
    {
        let at = massif.position(sample);
        let level = f64::from(massif.heights[sample]);
        let radius = rng.range(70.0, 125.0);
        let outlet = (0..5).fold(sample, |sample, _| uplift.receivers[sample] as usize);
        let is_gentle = level - f64::from(massif.heights[outlet]) < 52.0;
        let is_alone = massif.lakes[first..].iter().all(|tarn| tarn.axis.from.distance(at) > TARNS_APART);
        let is_high = level > network.sea + TARN_ALTITUDE * network.mountains;
        if !(is_high && is_gentle && is_alone) || massif.outline.locate(at).distance < TARN_INSET {
            continue;
        }
        let level = f64::from(massif.heights[outlet]) + 3.0;
        let tarn = Basin { axis: Segment::new(at, at), radius, level, depth: 7.0 };
        if !is_rim_buried(massif, &tarn) {
            continue;
        }
        massif.lakes.push(tarn);
        let cirque_radius = ((radius + CIRQUE) / massif.step) as i32;
        for [i, j] in square_offsets(cirque_radius) {
            let other = sample.wrapping_add_signed(j as isize * massif.size[0] as isize + i as isize);
            let out = ((massif.position(other).distance(at) - 0.7 * radius) / CIRQUE).max(0.0);
            let bowl = level + FREEBOARD + CIRQUE * out * (0.15 + 1.25 * out);
            massif.heights[other] = massif.heights[other].min(bowl as f32);
        }
        if massif.lakes.len() == first + MAX_TARNS {
            return;
        }
    }
}

/// Finds the nodes, downstream first, and smooths their courses.
pub fn trace(nodes: &mut Vec<BrookNode>, network: &Network, uplift: &Uplift, massif: &Massif) {
    nodes.clear();
    // Both levels are found later.
    let [level, still] = [f64::MAX, f64::MIN];
    let node = |sample, at, downstream, upstream| BrookNode { sample, at, level, still, downstream, upstream };
    let is_brook = |sample: &usize| f64::from(uplift.catchment[*sample]) >= network.catchment;
    for sample in uplift.order.iter().rev().map(|&sample| sample as usize).filter(is_brook) {
        if nodes.len() + 2 > MAX_BROOK_NODES {
            break;
        }
        let receiver = uplift.receivers[sample] as usize;
        let downstream = match nodes.iter().rposition(|node| node.sample == receiver) {
            Some(known) => known,
            None => {
                // The mouth, on the river's centre line. Above a stream's spring there is none, and so no brook.
                let is_mouth = uplift.receivers[receiver] as usize == receiver;
                let river = is_mouth.then(|| massif.valley_at(massif.position(receiver), 300.0)).flatten();
                let Some(river) = river.filter(|river| river.half_width > 0.9 && river.off < 2.0 * massif.step) else {
                    continue;
                };
                let at = river.abreast;
                nodes.push(node(receiver, at, nodes.len(), nodes.len()));
                nodes.len() - 1
            }
        };
        let own = nodes.len();
        nodes.push(node(sample, massif.position(sample), downstream, own));
        let main_stem = nodes[downstream].upstream;
        if main_stem == downstream || uplift.catchment[sample] > uplift.catchment[nodes[main_stem].sample] {
            nodes[downstream].upstream = own;
        }
    }
    // Laplacian smoothing takes the grid's corners out of each course.
    for _ in 0..2 {
        for own in 0..nodes.len() {
            let BrookNode { at, downstream, upstream, .. } = nodes[own];
            if downstream != own && upstream != own {
                nodes[own].at = (nodes[downstream].at + nodes[upstream].at) / 4.0 + at / 2.0;
            }
        }
    }
}

/// Sets each node's level. A brook cuts through whatever is in its way, so it only ever falls.
pub fn level(nodes: &mut [BrookNode], network: &Network, massif: &Massif) {
    for own in (0..nodes.len()).rev() {
        let BrookNode { at, level, downstream, .. } = nodes[own];
        let UncutGround { height: ground, valley, bed } = massif.uncut(network, at, FineRelief::default());
        // It keeps a lake's level until it is through the rim.
        let near =
            massif.lakes.iter().filter(|basin| basin.axis.distance_squared(at).sqrt() < basin.radius + massif.step);
        let still = near.map(|basin| basin.level).fold(network.sea, f64::max);
        let level = match valley {
            Some(valley) if downstream == own => valley.level - bed.lowering,
            _ => level.min(ground - SUNK),
        };
        nodes[own].level = level.max(still);
        nodes[own].still = if ground < still { still } else { f64::MIN };
        nodes[downstream].level = nodes[downstream].level.min(nodes[own].level);
    }
    for own in 0..nodes.len() {
        nodes[own].level = nodes[own].level.max(nodes[nodes[own].downstream].level);
    }
}

/// Joins the nodes by reaches, but for those that are under still water.
pub fn lay(nodes: &[BrookNode], network: &Network, uplift: &Uplift, massif: &mut Massif) {
    for (own, from) in nodes.iter().enumerate() {
        let to = &nodes[from.downstream];
        if from.downstream == own || from.level == from.still && to.level == from.still {
            continue;
        }
        let half_width = HALF_WIDTH * (f64::from(uplift.catchment[from.sample]) / network.catchment).sqrt().sqrt();
        let end = |piece: usize| {
            let share = piece as f64 / PIECES as f64;
            let at = from.at.lerp(to.at, share);
            // One domain warp moves every point but the mouth, so brooks never come apart.
            let wander =
                DVec2::from([0.0, 50.0].map(|shift| network.noise.simplex_at(at.x / 38.0 + shift, at.y / 38.0)));
            let is_mouth = piece == PIECES && to.downstream == from.downstream;
            let at = at - massif.corner + wander * if is_mouth { 0.0 } else { 4.0 };
            Vec3::new(at.x as f32, (from.level + (to.level - from.level) * share) as f32, at.y as f32)
        };
        let ends: [Vec3; PIECES + 1] = std::array::from_fn(end);
        let reaches = ends.array_windows().map(|&[from, to]| Reach { from, to, half_width: half_width as f32 });
        massif.brooks.reaches.extend(reaches);
    }
    massif.index_brooks();
}

/// Finds the waterfalls, and digs a plunge pool under each.
pub fn find_waterfalls(network: &Network, massif: &mut Massif) {
    channels::find_waterfalls(&massif.brooks, massif.corner, &mut massif.waterfalls);
    for fall in &massif.waterfalls {
        let foot = (fall.foot() - DVec3::new(massif.corner.x, 0.0, massif.corner.y)).as_vec3();
        let half_width = POOL + fall.half_width as f32;
        // One that falls into a valley's river needs none.
        let ends_in_river =
            massif.valley_at(fall.foot().xz(), 300.0).is_some_and(|river| river.off < river.half_width + 20.0);
        let next = massif.brooks.reaches_near(foot.xz().as_dvec2()).find(|reach| reach.from.distance(foot) < 0.1);
        if !ends_in_river && let Some(next) = next {
            let to = foot + (next.to - foot).clamp_length_max(half_width);
            massif.brooks.reaches.push(Reach { from: foot, to, half_width });
        }
    }
    for fall in &mut massif.waterfalls {
        let mut guess = fall.course[0].xz();
        for point in &mut fall.course {
            guess = network.lattice.unwarp_from(guess, point.xz());
            *point = DVec3::new(guess.x, point.y, guess.y);
        }
    }
    massif.index_brooks();
}
