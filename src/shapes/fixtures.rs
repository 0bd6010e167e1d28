//! What is built beside a trail: signposts, cairns, bridges, stepping stones and lookouts. Each mesh counts from its
//! fixture's own position, along the world's axes. Lengths are metres.

use super::carpentry::{PLANK, beam, pole, stone, timber, weathered};
use super::mesh::{Mesh, PAINT, STONE, Vertex};
use super::{Random, font, jitter, outward};
use crate::math::mix;
use crate::terrain::trails::graph::{Board, boards};
use crate::terrain::trails::lookout::{self, LookoutPlan};
use crate::terrain::{Fixture, FixtureKind, HALF_DECK, LandmarkKind, Tread, distance_text};
use crate::world::World;
use glam::{Mat3, Quat, Vec2, Vec3, Vec3Swizzles, vec3};
use std::io::{Cursor, Write};

const RAIL_HEIGHT: f32 = 1.0;
/// A letter's grid unit, which makes capitals 8 cm tall.
const LETTER_UNIT: f32 = 0.0058;
/// A crossing is never longer than this many nodes.
const LONGEST_CROSSING: usize = 14;

/// The radius and the height of a cylinder round a fixture.
pub fn size(fixture: &Fixture) -> [f32; 2] {
    match LookoutPlan::of(fixture) {
        Some(plan) => [6.5, (plan.top() - plan.foot.y) as f32 + 6.0],
        None if fixture.kind == FixtureKind::Crossing => [26.0, 5.0],
        None => [5.0, 8.0],
    }
}

pub fn build(world: &World, fixture: &Fixture, mesh: &mut Mesh) {
    let Some(network) = world.terrain.trails() else { return };
    let mut random = Random::new(fixture.node as u32);
    let ground =
        |at: Vec3| (world.ground(fixture.at.x + f64::from(at.x), fixture.at.z + f64::from(at.z)) - fixture.at.y) as f32;
    let foot = Vec3::Y * ground(Vec3::ZERO);
    match fixture.kind {
        FixtureKind::Signpost => signpost(mesh, foot, boards(network, fixture)),
        FixtureKind::Cairn => cairn(mesh, foot, 0.34, 5, &mut random),
        FixtureKind::SummitCairn(kind) => {
            let facing = vec3(fixture.facing.x as f32, 0.0, fixture.facing.y as f32);
            cairn(mesh, foot, 0.8, 7, &mut random);
            marker(mesh, facing, kind == LandmarkKind::Summit, &ground, &mut random);
        }
        FixtureKind::Crossing => {
            let segments: [_; LONGEST_CROSSING] = network.with_trails(fixture.cell, |trails| {
                std::array::from_fn(|n| trails.segment((fixture.node + n).min(trails.nodes.len() - 1)))
            });
            for segment in segments.iter().take_while(|segment| segment.tread == segments[0].tread) {
                let ends = [segment.from, segment.to].map(|end| (end - fixture.at).as_vec3());
                let build = if segment.tread == Tread::Bridge { bridge } else { stepping_stones };
                build(mesh, ends, &ground, &mut random);
            }
        }
        _ => LookoutPlan::of(fixture).into_iter().for_each(|plan| tower(mesh, &plan, &mut random)),
    }
}

/// Courses of stones, each narrower than the last.
fn cairn(mesh: &mut Mesh, foot: Vec3, radius: f32, courses: u8, random: &mut Random) {
    let half = vec3(1.0, 0.55, 1.0) * (0.1 + 0.2 * radius);
    for course in 0..courses {
        let ring = (radius - half.x) * (1.0 - f32::from(course) / f32::from(courses - 1));
        let count = 1 + (3.6 * ring / half.x) as u8;
        for n in 0..count {
            let around = outward(std::f32::consts::TAU * f32::from(n) / f32::from(count) + f32::from(course));
            let middle = foot + around * ring + Vec3::Y * 1.65 * half.y * f32::from(course);
            stone(mesh, middle, half * random.range(0.85, 1.25), random);
        }
    }
}

/// A mast with strings of flags. On a summit it is a cross, with a box for a book.
fn marker(mesh: &mut Mesh, facing: Vec3, is_cross: bool, ground: &dyn Fn(Vec3) -> f32, random: &mut Random) {
    const FLAGS: [Vec3; 5] = [
        vec3(0.04, 0.16, 0.6),
        Vec3::splat(0.8),
        vec3(0.65, 0.04, 0.03),
        vec3(0.04, 0.35, 0.08),
        vec3(0.8, 0.55, 0.04),
    ];
    let foot = Vec3::Y * ground(Vec3::ZERO);
    let across = facing.cross(Vec3::Y);
    let [height, girth] = if is_cross { [6.6, 0.14] } else { [4.6, 0.06] };
    let up = |share: f32| foot + Vec3::Y * share * height;
    beam(mesh, [up(-0.1), up(1.0)], [girth; 2], timber(random));
    if is_cross {
        beam(mesh, [-1.6, 1.6].map(|side| up(0.76) + across * side), [0.16, 0.13], timber(random));
        let tin = Vertex::paint(vec3(0.55, 0.05, 0.03), PAINT);
        beam(mesh, [0.1, 0.3].map(|out| up(0.27) + facing * out), [0.14, 0.18], tin);
    }
    // They are pegged on the side away from the trail.
    for side in [-1.0, 0.2, 1.0] {
        let end = foot + across * side * 3.8 - facing * 2.4;
        let end = end.with_y(ground(end));
        let cord = |share: f32| up(0.72).lerp(end, share) - Vec3::Y * 2.6 * share * (1.0 - share);
        for (n, back) in (0..18).flat_map(|n| [(n, -1.0), (n, 1.0)]) {
            let [from, to] = [0.0, 0.85].map(|part| cord((n as f32 + part) / 18.0));
            let hang = vec3(0.0, -0.3, 0.0) + 0.12 * jitter(1, from);
            let normal = (to - from).cross(hang).normalize() * back;
            let cloth = Vertex::paint(FLAGS[n % 5], PAINT);
            mesh.fan([from, to, to + hang, from + hang].map(|at| cloth.at(at, normal, [0.0; 2])));
        }
    }
}

/// Finger boards that are lettered on both faces.
fn signpost(mesh: &mut Mesh, foot: Vec3, boards: impl Iterator<Item = Board>) {
    const HALF_HEIGHT: f32 = 0.075;
    const HALF_THICKNESS: f32 = 0.015;
    /// From the post's middle to the first letter.
    const INSET: f32 = 0.13;
    let paint = Vertex::paint(vec3(0.8, 0.62, 0.3), STONE);
    let ink = Vertex::paint(vec3(0.02, 0.012, 0.008), STONE);
    pole(mesh, [foot - Vec3::Y * 0.4, foot + Vec3::Y * 2.5], 0.065);
    for (n, Board { pointing, landmark, metres }) in boards.enumerate() {
        // It is ASCII, and is kept on the stack.
        let mut text = Cursor::new([0; 40]);
        _ = write!(text, "{}  {}", landmark.name, distance_text(metres));
        let letters = text.get_ref()[..text.position() as usize].iter().map(|&byte| char::from(byte));
        let width = LETTER_UNIT * letters.clone().map(|letter| font::strokes(letter, 1, |_, _| ())).sum::<f32>();
        let root = foot + Vec3::Y * (2.33 - 0.17 * n as f32);
        let along = vec3(pointing.x as f32, 0.0, pointing.y as f32);
        let end = INSET + width;
        let outline = [[0.0, 1.0], [end, 1.0], [end + 0.11, 0.0], [end, -1.0], [0.0, -1.0]];
        let outline = outline.map(|[out, up]| root + along * out + Vec3::Y * up * HALF_HEIGHT);
        for &[from, to] in outline.array_windows() {
            let normal = (to - from).cross(Vec3::Y.cross(along)).normalize();
            let across = along.cross(Vec3::Y) * HALF_THICKNESS;
            let edge = [from - across, to - across, to + across, from + across];
            mesh.fan(edge.map(|at| PLANK.at(at, -normal, [0.5; 2])));
        }
        for (rightward, first) in [(along, INSET), (-along, end)] {
            let normal = rightward.cross(Vec3::Y);
            mesh.fan(outline.map(|at| paint.at(at + normal * HALF_THICKNESS, normal, [0.02 * at.x, 0.1 * at.y])));
            let mut pen = root + along * first + normal * (HALF_THICKNESS + 0.004) - Vec3::Y * 6.0 * LETTER_UNIT;
            for letter in letters.clone() {
                let inked = |at: Vec2| pen + (rightward * at.x + Vec3::Y * at.y) * LETTER_UNIT;
                let advance = font::strokes(letter, 6, |from, to| {
                    let ahead = (to - from).normalize_or(Vec2::Y);
                    let side = ahead.perp();
                    let [start, end] = [from - ahead * 0.7, to + ahead * 0.7];
                    let corners = [start + side, end + side, end - side, start - side];
                    mesh.fan(corners.map(|at| ink.at(inked(at), normal, [0.5; 2])));
                });
                pen += rightward * advance * LETTER_UNIT;
            }
        }
    }
}

/// One span: planks on two logs, with rails, on piles that go down to the `ground`.
fn bridge(mesh: &mut Mesh, [from, to]: [Vec3; 2], ground: &dyn Fn(Vec3) -> f32, random: &mut Random) {
    let along = (to - from).normalize();
    let across = along.cross(Vec3::Y).normalize();
    let rotation = Quat::from_mat3(&Mat3::from_cols(across, across.cross(along), -along));
    let planks = (from.distance(to) / 0.24).ceil();
    for n in 0..planks as u32 {
        let middle =
            from.lerp(to, (n as f32 + 0.5) / planks) + across * random.around(0.03) + Vec3::Y * random.around(0.006);
        let half = vec3(HALF_DECK as f32, 0.03, from.distance(to) / planks * 0.47);
        mesh.block(middle, half, rotation, weathered(random));
    }
    let posts = (from.distance(to) / 2.6).ceil();
    for side in [across, -across].map(|side| side * (HALF_DECK as f32 - 0.03)) {
        pole(mesh, [from, to].map(|end| end + 0.7 * side - Vec3::Y * 0.16), 0.13);
        for height in [0.5, 0.95] {
            pole(mesh, [from, to].map(|end| end + side + Vec3::Y * height * RAIL_HEIGHT), 0.025 + 0.025 * height);
        }
        for at in (0..=posts as u32).map(|n| from.lerp(to, n as f32 / posts) + side) {
            pole(mesh, [at.with_y(ground(at).min(at.y) - 0.3), at + Vec3::Y * (RAIL_HEIGHT + 0.08)], 0.065);
        }
    }
}

fn stepping_stones(mesh: &mut Mesh, [from, to]: [Vec3; 2], ground: &dyn Fn(Vec3) -> f32, random: &mut Random) {
    let count = (from.xz().distance(to.xz()) / 1.15).round().max(1.0);
    for n in 0..count as u32 {
        let top = from.lerp(to, (n as f32 + 0.5) / count) + random.vector() * vec3(0.1, 0.02, 0.1) + Vec3::Y * 0.04;
        let half_height = (0.5 * (top.y - ground(top)) + 0.08).max(0.12);
        let half = vec3(random.range(0.4, 0.52), half_height, random.range(0.4, 0.52));
        stone(mesh, top - Vec3::Y * half_height, half, random);
    }
}

/// A spiral stair round a mast, within four braced legs, up to a platform with a roof.
fn tower(mesh: &mut Mesh, plan: &LookoutPlan, random: &mut Random) {
    const STEPS_A_TURN: u32 = 18;
    const RAIL_POSTS: u32 = 12;
    const ROOF: f64 = 2.5;
    let top = plan.top() - plan.foot.y;
    let point = |turns: f64, radius: f64, height: f64| {
        let offset = plan.point(turns, radius) - plan.foot.xz();
        vec3(offset.x as f32, height as f32, offset.y as f32)
    };
    // A sector of floor, with an underside and a riser.
    let mut sector = |mesh: &mut Mesh, [first, last]: [f64; 2], [inner, outer]: [f64; 2], height: f64| {
        let paint = weathered(random);
        let corners = [(first, inner), (first, outer), (last, outer), (last, inner)]
            .map(|(turns, radius)| point(turns, radius, height));
        let under = Vec3::Y * 0.07;
        mesh.fan(corners.map(|at| paint.at(at, Vec3::Y, at.xz().into())));
        mesh.fan(corners.map(|at| paint.at(at - under, Vec3::NEG_Y, at.xz().into())));
        let riser = [corners[0], corners[1], corners[1] - under, corners[0] - under];
        mesh.fan(riser.map(|at| paint.at(at, (corners[1] - corners[2]).normalize(), at.xz().into())));
    };
    pole(mesh, [point(0.0, 0.0, -0.5), point(0.0, 0.0, top + ROOF + 0.9)], lookout::MAST as f32);

    let turn_of = |step: u32| f64::from(step) / f64::from(STEPS_A_TURN);
    let on_rail =
        |step: u32, over: f32| point(turn_of(step), lookout::STAIR, lookout::PITCH * turn_of(step)) + Vec3::Y * over;
    for step in 0..plan.turns as u32 * STEPS_A_TURN {
        let height = lookout::PITCH * (turn_of(step) + turn_of(1) / 2.0);
        sector(mesh, [turn_of(step), turn_of(step + 1) + 0.008], [0.0, lookout::STAIR], height);
        // The first few are open, as the way in.
        if step >= 4 && step % 2 == 0 {
            pole(mesh, [on_rail(step, -0.1), on_rail(step, RAIL_HEIGHT)], 0.025);
            pole(mesh, [step, step + 2].map(|step| on_rail(step, RAIL_HEIGHT)), 0.035);
        }
    }

    let leg = |n: usize, height: f64| {
        let radius = mix(lookout::BASE, lookout::PLATFORM, (height / top).min(1.0));
        point(lookout::LEGS[n % 4], radius, height)
    };
    for n in 0..4 {
        pole(mesh, [leg(n, -1.0), leg(n, top)], 0.26);
        pole(mesh, [leg(n, top), leg(n, top + ROOF + 1.0)], 0.09);
        for storey in (1..plan.turns as u32).map(|storey| lookout::PITCH * f64::from(storey)) {
            let paint = timber(&mut Random::new(storey as u32 + n as u32)).shaded(1.2);
            let above = storey + lookout::PITCH - 0.2;
            beam(mesh, [leg(n, storey), leg(n + 1, storey)], [0.1, 0.2], paint);
            beam(mesh, [leg(n, storey), leg(n + 1, above)], [0.04, 0.08], paint);
            beam(mesh, [leg(n + 1, storey), leg(n, above)], [0.06, 0.08], paint.shaded(0.8));
        }
    }

    let rail = Vec3::Y * RAIL_HEIGHT;
    for n in 0..2 * RAIL_POSTS {
        let turns = [n, n + 1].map(|n| f64::from(n) / f64::from(2 * RAIL_POSTS));
        let is_landing = turns[0] < lookout::LANDING;
        sector(mesh, turns, [if is_landing { 0.0 } else { lookout::STAIR }, lookout::PLATFORM], top);
        let rims = [Some(lookout::PLATFORM), (!is_landing && turns[1] < 0.95).then_some(lookout::STAIR)];
        for [from, to] in rims.into_iter().flatten().map(|radius| turns.map(|turns| point(turns, radius, top))) {
            pole(mesh, [from + rail, to + rail], 0.04);
            pole(mesh, [from, from + rail], 0.022);
        }
    }

    // Shingled skirts keep the rain off the joints, and the top has a roof and a boarded parapet.
    let roof = |mesh: &mut Mesh, [eaves, upper]: [[Vec3; 2]; 2]| {
        let corners = [eaves[0], eaves[1], upper[1], upper[0]];
        let normal = (eaves[1] - eaves[0]).cross(upper[0] - eaves[0]).normalize();
        for normal in [normal, -normal] {
            let uv = |at: Vec3| [0.5 * at.dot((eaves[1] - eaves[0]).normalize()), -0.7 * at.y];
            mesh.fan(corners.map(|at| PLANK.shaded(0.6).at(at, normal, uv(at))));
        }
    };
    for n in 0..4 {
        let edge = |height: f64, spread: f32| [n, n + 1].map(|n| leg(n, height) * vec3(spread, 1.0, spread));
        for storey in (1..plan.turns as u32 - 1).step_by(3).map(|storey| lookout::PITCH * f64::from(storey)) {
            roof(mesh, [edge(storey - 0.3, 1.3), edge(storey + 1.1, 0.95)]);
        }
        roof(mesh, [edge(top - 1.6, 1.0), edge(top - 0.1, 1.45)]);
        roof(mesh, [edge(top - 0.1, 1.45), edge(top + 0.7, 1.45)]);
        roof(mesh, [edge(top + ROOF - 0.2, 1.9), edge(top + ROOF + 2.6, 0.0)]);
    }
}
