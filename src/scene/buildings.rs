//! Culls and lists cabins, stations, floors and the fixtures of trails, and places the two point lights.

use super::camera::View;
use super::lists::{DrawLists, Frame, ModelInstance, PerPass};
use super::mesh_cache::{MAX_FIXTURES, MAX_STATIONS, MeshCache, MeshKey};
use super::occlusion::Cylinder;
use crate::math::ramp;
use crate::shapes::mesh::Mesh;
use crate::shapes::{cabin, fixtures, stations};
use crate::terrain::{Fixture, FixtureKind};
use crate::world::place::cabin_plan::CabinPlan;
use crate::world::place::cabins::fire;
use crate::world::zones::{Structure, Zone};
use crate::world::{Thing, World};
use glam::{Vec3, Vec3Swizzles, vec3};

/// Metres from which a fixture is drawn. A lookout is something to make for, and shows from afar.
fn draw_distance(kind: FixtureKind, view: &View) -> f32 {
    match kind {
        FixtureKind::Lookout(_) => 4.0 * view.quality.buildings,
        FixtureKind::Crossing | FixtureKind::SummitCairn(_) => (0.7 * view.quality.buildings).max(120.0),
        FixtureKind::Signpost | FixtureKind::Cairn => 90.0,
        FixtureKind::Hut | FixtureKind::GiantTree(_) | FixtureKind::Viewpoint(_) => 0.0,
    }
}

/// Fills `found` with the nearest fixtures that are within their draw distance, nearest first.
pub fn find_fixtures(world: &World, view: &View, found: &mut Vec<Fixture>) {
    let distance = |fixture: &Fixture| fixture.at.distance_squared(view.eye);
    found.clear();
    let Some(network) = world.terrain.trails() else { return };
    network.each_built(|trails| {
        let near = trails.fixtures.iter().filter(|f| distance(f) < f64::from(draw_distance(f.kind, view)).powi(2));
        for fixture in near.filter_map(|&fixture| world.seat(fixture)) {
            let place = found.partition_point(|other| distance(other) <= distance(&fixture));
            if place < MAX_FIXTURES {
                found.truncate(MAX_FIXTURES - 1);
                found.insert(place, fixture);
            }
        }
    });
}

pub fn list(frame: &Frame, cabins: &[Thing], fixtures: &[Fixture], models: &mut MeshCache, lists: &mut DrawLists) {
    let &Frame { world, view, camera, culler, .. } = frame;
    let end = view.quality.buildings;
    // Each stands within some `bounds`, whose foot is its origin, and is drawn from `end` metres.
    let mut building = |key, bounds: Cylinder, rotation: f64, end: f32, build: &dyn Fn(&mut Mesh)| {
        /// Metres that footings go down.
        const FOOTINGS: f32 = 1.5;
        let Cylinder { foot, radius, height } = bounds;
        let distance = foot.distance(camera.eye) - radius;
        let grown = ramp(end, 0.85 * end, distance);
        if grown > 0.0 && models.want(key, distance, |_, mesh| build(mesh)) {
            let visible =
                culler.visibility(Cylinder { foot: foot - Vec3::Y * FOOTINGS, radius, height: height + FOOTINGS });
            let passes = PerPass {
                shadow: culler.casts_visible_shadow(foot, radius.max(height - 9.0)),
                reflection: visible.reflected,
                main: visible.direct,
            };
            models.show(key, ModelInstance::at(foot, grown, rotation as f32), passes, lists);
        }
    };
    let wanted = |(_, zone): &(usize, &Zone)| {
        matches!(zone.built, Structure::Floor(_) | Structure::Station(..))
            && zone.distance(view.eye.x, view.eye.z) < end.into()
    };
    for (index, zone) in world.zones.all.iter().enumerate().filter(wanted).take(MAX_STATIONS) {
        let foot = camera.local(zone.center[0], zone.height, zone.center[1]);
        let bounds = Cylinder { foot, radius: zone.size[0].hypot(zone.size[1]) as f32 / 2.0 + 3.0, height: 9.0 };
        building(MeshKey::Station(index), bounds, 0.0, end, &|mesh| stations::build(zone, mesh));
    }
    for thing in cabins {
        let bounds = Cylinder { foot: camera.near(thing.foot()), radius: 7.0, height: 9.0 };
        building(MeshKey::Cabin(thing.seed), bounds, thing.rotation(), end, &|mesh| cabin::build(world, thing, mesh));
    }
    for fixture in fixtures {
        let [radius, height] = fixtures::size(fixture);
        // The halves of a bridge stand on one point, and are told apart by their massifs.
        let key = MeshKey::Fixture(((fixture.at.xz() * 10.0).as_ivec2() + (fixture.cell & 1)).into());
        let bounds = Cylinder { foot: camera.near(fixture.at), radius, height };
        let end = draw_distance(fixture.kind, view) - radius;
        building(key, bounds, 0.0, end, &|mesh| fixtures::build(world, fixture, mesh));
    }
}

#[derive(Default)]
pub struct PointLight {
    pub at: Vec3,
    pub color: Vec3,
    /// How much it dims for each square metre of distance.
    pub falloff: f32,
}

/// The player's lantern, held out to the right. It lights by itself in a cave.
pub fn lantern(&Frame { world, view, camera, lighting, .. }: &Frame) -> PointLight {
    let underground = if world.has_caves() { ramp(0.5, 7.0, view.depth as f32) } else { 0.0 };
    let at = camera.eye + camera.axes[0].normalize() * 0.9 - Vec3::Y * 0.1;
    let color = vec3(0.85, 0.58, 0.32) * underground + vec3(1.7, 0.85, 0.36) * view.lantern * (1.0 - underground);
    PointLight { at, color, falloff: 0.035 - 0.028 * lighting.exposure.in_cave }
}

/// The light of the nearest cabin's lantern, which fades before another is nearer. Once the eye is indoors, it is the
/// fire.
pub fn lamp(&Frame { world, view, camera, lighting, .. }: &Frame, cabins: &[Thing]) -> PointLight {
    let inside =
        |cabin: &Thing| CabinPlan::of(cabin).indoors(view.eye.x, view.eye.y - cabin.y - 1.0, view.eye.z) as f32;
    let home = cabins.iter().take(8).map(|cabin| (cabin, inside(cabin))).max_by(|(_, a), (_, b)| a.total_cmp(b));
    if let Some((cabin, inside)) = home
        && inside > -1.0
    {
        let flicker = 1.0 + 0.07 * ((view.seconds * 9.0).sin() * (view.seconds * 3.7).sin()) as f32;
        let at = camera.near(fire(world, cabin).lerp(cabin.foot().with_y(view.eye.y), 0.3));
        return PointLight { at, color: vec3(2.6, 1.25, 0.45) * flicker * ramp(-1.0, 0.2, inside), falloff: 1.1 };
    }
    let mut position = Vec3::ZERO;
    // Metres to the nearest lantern, and to the next.
    let mut nearest = f32::MAX;
    let mut next = 90.0_f32;
    for cabin in cabins {
        // The light stands a little out from the lantern, so that it falls on the wall as well.
        let plan = CabinPlan::of(cabin);
        let [x, y, z] = plan.lantern();
        let [x, z] = plan.to_world([x, z + 0.9]);
        let at = camera.local(x, cabin.y + y - 0.3, z);
        let distance = at.distance(camera.eye);
        next = next.min(distance.max(nearest));
        if distance < nearest {
            nearest = distance;
            position = at;
        }
    }
    let outdoors = home.map_or(1.0, |(_, inside)| ramp(-1.0, -2.0, inside));
    let glow = lighting.daylight.lamps * ramp(0.0, 6.0, next - nearest) * outdoors;
    PointLight { at: position, color: vec3(1.3, 0.66, 0.2) * glow, falloff: 0.16 }
}
