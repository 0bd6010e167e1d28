//! Collision: what stops a body, and where it slides to. A body is an upright cylinder.
//!
//! Trunks, boulders, posts and walls are capsules in plan view, out of which the body is pushed. Caves and sky islands
//! are tested against their density field.

use crate::math::nearest_on;
use crate::terrain::trails::lookout::{self, LookoutPlan};
use crate::terrain::water::cascades::Cascade;
use crate::terrain::{CEILING, FixtureKind, HALF_DECK, Tread};
use crate::world::caves::mouth::{CRAG, Mouth};
use crate::world::kind::{LEDGE_DEPTH, OUTCROPS, RIVER_STONE_TOP, ROCK_RADIUS};
use crate::world::place::cabin_plan::CabinPlan;
use crate::world::stream::chunks::ChunkPool;
use crate::world::waysides::Wayside;
use crate::world::zones::{LAMP_INSET, LAMP_POST, STATIONS, Structure};
use crate::world::{Kind, Thing, World};
use glam::{DVec2, DVec3, IVec3, Vec3Swizzles};

/// Of the body. Lengths are metres.
pub const RADIUS: f64 = 0.25;
pub const HEIGHT: f64 = 1.8;
/// The highest ledge that is stepped onto, and the steepest rock that is climbed, as rise over run.
const STEP: f64 = 0.55;
const CLIMB: f64 = 2.2;
/// The highest stone that is scrambled onto.
const SCRAMBLE: f64 = 1.15;
/// How far a floor or ceiling is looked for.
const SEARCH: f64 = 8.0;
/// Things are looked for this far away: more than any cabin or trunk reaches from its own chunk.
const NEARBY: f64 = 8.0;

/// A body is kept this far under the top of a roof, which sags.
const ROOF_DEPTH: f64 = 0.25;
const FURNITURE_HEIGHT: f64 = 1.5;

/// The gap in the rock that a body is in.
#[derive(Clone, Copy)]
pub struct Clearance {
    pub floor: f64,
    pub ceiling: f64,
    pub water: Option<f64>,
    /// The land's surface in this column.
    pub surface: f64,
    /// Whether it is just the open ground, where any slope can be climbed.
    pub plain: bool,
}

impl Clearance {
    /// The clearance of a body with its feet about here, or `None` if it would be in rock.
    pub fn at(world: &World, feet: DVec3) -> Option<Clearance> {
        let surface = world.ground(feet.x, feet.z);
        let Some(column) =
            world.caves().map(|caves| caves.column(feet.x, feet.z, surface)).filter(|column| !column.is_plain(feet.y))
        else {
            let water = world.water(feet.x, feet.z, surface);
            let floor = surface.max(built_floor(world, feet.xz(), feet.y + STEP));
            return Some(Clearance { floor, ceiling: f64::MAX, water, surface, plain: true });
        };
        let knee = feet.y + STEP;
        if column.density(knee) > 0.0 {
            return None;
        }
        let floor = column.crossing(knee, knee - SEARCH).unwrap_or(knee - SEARCH);
        let ceiling = column.crossing(knee, knee + HEIGHT + 1.0).unwrap_or(f64::MAX);
        let water = water_at(world, feet.with_y(floor.max(feet.y)), surface);
        (ceiling - floor >= HEIGHT).then_some(Clearance { floor, ceiling, water, surface, plain: false })
    }
}

/// The level of the water that a point is in or over, where the land's `surface` is at some height.
pub fn water_at(world: &World, at: DVec3, surface: f64) -> Option<f64> {
    if at.y > surface - 0.5 {
        return world.water(at.x, at.z, surface);
    }
    world.caves()?.column(at.x, at.z, surface).river(at.y)
}

pub fn is_in_rock(world: &World, at: DVec3) -> bool {
    let surface = world.ground(at.x, at.z);
    world.caves().map_or(surface - at.y, |caves| caves.column(at.x, at.z, surface).density(at.y)) > 0.0
}

/// Whether a cave's mouth is within some metres of a point.
pub fn is_by_mouth(world: &World, at: DVec2, metres: f64) -> bool {
    world.caves().and_then(|caves| caves.mouth_at(at.x, at.y)).is_some_and(|mouth| mouth.distance(at.x, at.y) < metres)
}

/// The level of the bridge or the stepping stones at a point, if there are any.
pub fn deck(world: &World, at: DVec2) -> Option<f64> {
    let segment = world.terrain.nearest_segment(at, HALF_DECK)?;
    (segment.tread.is_crossing() && !world.zones.disturb(segment.nearest(at))).then(|| segment.nearest(at).y)
}

/// The lookout that a point is within or beside.
pub fn lookout_at(world: &World, at: DVec2) -> Option<LookoutPlan> {
    let mut found = None;
    world.each_fixture(at, lookout::PLATFORM + 1.0, |fixture| found = found.or(LookoutPlan::of(&fixture)));
    found
}

/// The level of a bridge, a stepping stone or a lookout's floor at a point, if that is no higher than `highest`. Or
/// else it is very low.
fn built_floor(world: &World, at: DVec2, highest: f64) -> f64 {
    let deck = deck(world, at).filter(|&deck| deck <= highest);
    deck.or_else(|| lookout_at(world, at)?.floor(at, highest)).unwrap_or(f64::MIN)
}

/// Where feet that want to move to `wanted` end up within the rails of a bridge or a lookout.
pub fn within_rails(world: &World, feet: DVec3, wanted: DVec2) -> DVec2 {
    /// A body that is more metres than this over a floor is clear of its rails.
    const RAIL: f64 = 1.1;
    let is_on = |floor: f64| (-0.1..RAIL).contains(&(feet.y - floor));
    // One that is already past a rail is only kept from going farther.
    let confine = |middle: DVec2, rail: f64| {
        middle + (wanted - middle).clamp_length_max((rail - RADIUS).max(feet.xz().distance(middle)))
    };
    if let Some(segment) = world.terrain.nearest_segment(feet.xz(), HALF_DECK)
        && segment.tread == Tread::Bridge
        && is_on(segment.nearest(feet.xz()).y)
        && let Some(next) = world.terrain.nearest_segment(wanted, 2.0 * HALF_DECK)
    {
        let middle = next.nearest(wanted).xz();
        return middle + (wanted - middle).clamp_length_max((HALF_DECK - RADIUS).max(segment.distance(feet.xz())));
    }
    let Some(plan) = lookout_at(world, feet.xz()) else { return wanted };
    let Some(floor) = plan.floor(feet.xz(), feet.y + STEP).filter(|&floor| is_on(floor) && floor > plan.foot.y + 0.9)
    else {
        return wanted;
    };
    let wanted = confine(plan.foot.xz(), if floor == plan.top() { lookout::PLATFORM } else { lookout::STAIR });
    let is_level = plan.floor(wanted, floor + STEP).is_some_and(|next| next > floor - STEP);
    if is_level { wanted } else { feet.xz() }
}

/// The roof of the cabin nearest a body, as the height of its floor and its plan. No other can be within a step.
pub struct Roof(Option<(f64, CabinPlan)>);

impl Roof {
    pub fn near(chunks: &ChunkPool, feet: DVec3) -> Self {
        let distance = |cabin: &Thing| feet.xz().distance(DVec2::new(cabin.x, cabin.z));
        let cabins = chunks.around([feet.x, feet.z], 2.0 * NEARBY).flat_map(|chunk| chunk.large.cabins());
        Self(cabins.min_by(|a, b| distance(a).total_cmp(&distance(b))).map(|cabin| (cabin.y, CabinPlan::of(&cabin))))
    }

    fn top(&self, at: DVec2) -> Option<f64> {
        self.0.and_then(|(floor, plan)| Some(floor + plan.roof(plan.to_local(at.x, at.y))?))
    }

    /// Whether moving level to `wanted` would put the roof through a body that is clear of it now.
    pub fn blocks(&self, feet: DVec3, wanted: DVec2) -> bool {
        let cuts =
            |at| self.top(at).is_some_and(|top| feet.y + STEP < top && feet.y + HEIGHT > top - ROOF_DEPTH + 0.01);
        cuts(wanted) && !cuts(feet.xz())
    }

    /// A clearance with the roof as its floor, for feet above it, or else as its ceiling.
    pub fn divide(&self, clearance: Clearance, feet: DVec3) -> Clearance {
        match self.top(feet.xz()) {
            Some(top) if feet.y + STEP >= top => Clearance { floor: clearance.floor.max(top), ..clearance },
            Some(top) => Clearance { ceiling: clearance.ceiling.min(top - ROOF_DEPTH), ..clearance },
            None => clearance,
        }
    }
}

/// The first place with clearance above feet that are in rock.
pub fn way_out(world: &World, feet: DVec3) -> DVec3 {
    let mut above = (1..).map(|metres| feet + DVec3::Y * f64::from(metres)).take_while(|at| at.y < CEILING);
    above.find(|&at| Clearance::at(world, at).is_some()).unwrap_or(feet.with_y(CEILING))
}

/// The nearest place with clearance to feet that are in the wall of a cave, if there is one within a few strides.
pub fn nearest_cave(world: &World, feet: DVec3) -> Option<DVec3> {
    let shell = |radius: i32| {
        let side = 2 * radius + 1;
        let cube = (0..side.pow(3)).map(move |n| IVec3::new(n, n / side, n / side.pow(2)) % side - radius);
        cube.filter(move |at| at.abs().max_element() == radius)
    };
    (1..=10).flat_map(shell).map(|offset| feet + offset.as_dvec3() * 1.5).find_map(|at| {
        let clearance = Clearance::at(world, at).filter(|clearance| !clearance.plain)?;
        Some(at.with_y(at.y.max(clearance.floor).min(clearance.ceiling - HEIGHT)))
    })
}

/// Moves the feet level towards `wanted`, sliding along rock. Returns where they end, and the clearance there.
pub fn along_rock(world: &World, feet: DVec3, clearance: Clearance, wanted: DVec2) -> (DVec3, Clearance) {
    let step = wanted - feet.xz();
    for angle in [0.0_f64, 0.6, -0.6, 1.2, -1.2] {
        let step = DVec2::from_angle(angle).rotate(step) * angle.cos();
        let at = feet + DVec3::new(step.x, 0.0, step.y);
        let Some(next) = Clearance::at(world, at) else { continue };
        // The head keeps a body's radius from walls, so that the eye cannot see through them.
        let head = at + DVec3::Y * (HEIGHT - 0.2) + DVec3::new(step.x, 0.0, step.y).normalize_or_zero() * 2.0 * RADIUS;
        let fits = next.floor - feet.y <= CLIMB * step.length() + 1e-3 && next.ceiling - feet.y > HEIGHT - 0.1;
        if next.plain || fits && !is_in_rock(world, head) {
            return (at, next);
        }
    }
    (feet, clearance)
}

/// A stone or a part of a wayside, as a capsule in plan view with a level top. A low one can be stood on.
struct Perch {
    ends: [DVec2; 2],
    radius: f64,
    top: f64,
}

impl Perch {
    fn all_of(thing: Thing) -> impl Iterator<Item = Self> {
        Wayside::capsules(thing).map(|(ends, radius, top)| Self { ends, radius, top }).chain(Self::of(&thing))
    }

    fn of(thing: &Thing) -> Option<Self> {
        let [top, half_length, radius] = match thing.kind {
            Kind::Outcrop => OUTCROPS[usize::from(thing.variant)],
            Kind::RiverStone => [0.9 * RIVER_STONE_TOP, 0.0, 0.7],
            Kind::Rock => [0.65, 0.0, 0.75].map(|share| share * ROCK_RADIUS[usize::from(thing.variant)]),
            _ => return None,
        }
        .map(|share| share * thing.scale);
        let along = DVec2::from_angle(-thing.rotation()) * half_length;
        let ends = [-along, along].map(|end| thing.foot().xz() + end);
        // Stones below the shin are stepped over.
        (top > 0.2).then_some(Self { ends, radius, top: thing.y + top })
    }
}

/// The rock of the cascades that are near a body.
fn sills(chunks: &ChunkPool, feet: DVec3) -> impl Iterator<Item = Perch> {
    /// Metres of water over it.
    const WADED: f64 = 0.15;
    let is_near = move |cascade: &&Cascade| {
        feet.y > cascade.foot.y - 2.0 * HEIGHT && cascade.foot.xz().distance_squared(feet.xz()) < 36.0 * 36.0
    };
    let perches =
        |cascade: &Cascade| cascade.capsules().map(|(ends, radius, top)| Perch { ends, radius, top: top - WADED });
    chunks.cascades.iter().filter(is_near).flat_map(perches)
}

/// The top of the highest stone that a body is on, or is low enough to scramble onto from where it is.
pub fn foothold(chunks: &ChunkPool, feet: DVec3) -> f64 {
    let things = chunks.around([feet.x, feet.z], NEARBY).flat_map(|chunk| chunk.props.iter());
    let near = things.filter(|thing| thing.foot().xz().distance_squared(feet.xz()) < 36.0);
    let perches = near.flat_map(Perch::all_of).chain(sills(chunks, feet));
    let is_under = |perch: &Perch| feet.xz().distance(nearest_on(perch.ends, feet.xz())) < perch.radius + 0.8 * RADIUS;
    perches.filter(is_under).map(|perch| perch.top).filter(|&top| top <= feet.y + SCRAMBLE).fold(f64::MIN, f64::max)
}

/// Where feet that want to move to `wanted` end up among trunks, boulders and walls.
pub fn around_things(world: &World, chunks: &ChunkPool, feet: DVec3, wanted: DVec2) -> DVec2 {
    let mut at = wanted;
    for _ in 0..4 {
        let before = at;
        each_solid(world, chunks, feet, |ends, radius| {
            let off = at - nearest_on(ends, at);
            at += off.normalize_or(DVec2::X) * (radius + RADIUS - off.length()).max(0.0);
        });
        if at.distance_squared(before) < 1e-12 {
            return at;
        }
    }
    // Wedged between things. Stay put, unless already inside one, as after being set down there.
    let mut inside = false;
    each_solid(world, chunks, feet, |ends, radius| inside |= feet.xz().distance(nearest_on(ends, feet.xz())) < radius);
    if inside { wanted } else { feet.xz() }
}

/// Metres from some feet to the nearest of those, or to the crag of a cave's mouth, if any is close.
pub fn room(world: &World, chunks: &ChunkPool, feet: DVec3) -> f64 {
    let at = feet.xz();
    let crag = |Mouth { path: [outer, inner, ..] }| {
        at.distance(outer.xz().move_towards(inner.xz(), CRAG[1] + 4.0)) - CRAG[1] - 2.0
    };
    let mut least = world.caves().and_then(|caves| caves.mouth_at(at.x, at.y)).map_or(NEARBY, crag);
    each_solid(world, chunks, feet, |ends, radius| least = least.min(at.distance(nearest_on(ends, at)) - radius));
    least
}

/// Calls `solid` with the ends and radius of each capsule near a body, at its height. A post's two ends are the same.
fn each_solid(world: &World, chunks: &ChunkPool, feet: DVec3, mut solid: impl FnMut([DVec2; 2], f64)) {
    let near = |thing: &Thing| {
        (thing.x - feet.x).abs().max((thing.z - feet.z).abs()) < 5.0
            && feet.y + HEIGHT > thing.y - LEDGE_DEPTH * thing.scale.max(1.0)
    };
    for zone in world.zones.near(feet.x, feet.z).filter(|zone| (feet.y - zone.height).abs() < 2.0) {
        let center = DVec2::from(zone.center);
        let mut corner_posts = |half: DVec2, radius: f64| {
            for corner in [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]] {
                solid([center + half * DVec2::from(corner); 2], radius);
            }
        };
        match zone.built {
            Structure::Floor(_) => corner_posts(DVec2::from(zone.size) / 2.0 - LAMP_INSET, 1.2 * LAMP_POST[0]),
            Structure::Station(model, size) if STATIONS[model] == "shelter" => {
                corner_posts(DVec2::from(size) / 2.0, 0.1)
            }
            Structure::Station(_, [width, depth]) => solid([center; 2], width.min(depth) / 2.0),
            Structure::Nothing | Structure::Cabin(_) => {}
        }
    }
    world.each_fixture(feet.xz(), lookout::BASE + 1.0, |fixture| {
        if let Some(plan) = LookoutPlan::of(&fixture).filter(|plan| feet.y < plan.foot.y + HEIGHT) {
            lookout::LEGS.into_iter().for_each(|turns| solid([plan.point(turns, lookout::BASE); 2], lookout::MAST));
        }
        let (radius, height) = match fixture.kind {
            FixtureKind::Signpost => (0.07, 2.5),
            FixtureKind::SummitCairn(_) => (0.6, 1.3),
            FixtureKind::Lookout(turns) => (lookout::MAST, lookout::PITCH * f64::from(turns + 1)),
            _ => return,
        };
        if feet.y < fixture.at.y + height {
            solid([fixture.at.xz(); 2], radius);
        }
    });
    let is_wall = |perch: &Perch| perch.top > feet.y + SCRAMBLE;
    sills(chunks, feet).filter(is_wall).for_each(|sill| solid(sill.ends, sill.radius));
    for chunk in chunks.around([feet.x, feet.z], NEARBY) {
        for thing in chunk.large.iter().chain(chunk.props.iter()).filter(near) {
            let post = [DVec2::new(thing.x, thing.z); 2];
            let above = feet.y - thing.y;
            match thing.kind {
                Kind::Cabin => cabin_solids(&CabinPlan::of(&thing), feet, above, &mut solid),
                Kind::Cactus if above < 2.0 * thing.scale => solid(post, 0.2 * thing.scale),
                // The extra takes in the trunk's bend.
                kind if kind.is_tree() && above < 1.5 * thing.scale => {
                    solid(post, world.trunk_radius(&thing) + (world.tree_style.bend)(thing.scale))
                }
                _ => Perch::all_of(thing).filter(is_wall).for_each(|perch| solid(perch.ends, perch.radius)),
            }
        }
    }
}

/// The same for one cabin, whose floor the feet are `above`.
fn cabin_solids(plan: &CabinPlan, feet: DVec3, above: f64, solid: &mut impl FnMut([DVec2; 2], f64)) {
    let mut add = |ends: [[f64; 2]; 2], radius| solid(ends.map(|end| plan.to_world(end).into()), radius);
    let [x, top, z] = plan.chimney();
    if above < top {
        add([[x, z]; 2], 0.27);
    }
    if above < FURNITURE_HEIGHT {
        let [x, z] = plan.bed();
        add([-0.5, 0.5].map(|end| [x + end * (plan.bed_length() - 0.6), z]), 0.3);
        let [x, z] = plan.hearth();
        add([-0.2, 0.2].map(|end| [x - 0.1 * plan.door.signum(), z + end]), 0.3);
        add([plan.table(); 2], 0.3);
    }
    // The gables reach up to the roof.
    let [_, across] = plan.to_local(feet.x, feet.z);
    let roof = plan.roof([0.0, across]).unwrap_or(0.0);
    if above < roof.max(plan.wall_height()) - STEP {
        plan.walls().into_iter().for_each(|ends| add(ends, plan.log_radius));
    }
}

/// The cabin that some feet are in, or within `margin` metres of.
pub fn cabin_around(chunks: &ChunkPool, feet: DVec3, margin: f64) -> Option<CabinPlan> {
    let mut cabins = chunks.around(feet.xz().into(), 8.0).flat_map(|chunk| chunk.large.cabins());
    let is_around = |cabin: &Thing| CabinPlan::of(cabin).indoors(feet.x, feet.y - cabin.y, feet.z) > -margin;
    cabins.find(is_around).as_ref().map(CabinPlan::of)
}
