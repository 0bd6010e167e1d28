//! The character controller: walking, swimming, flying and sitting.
//!
//! It runs on a fixed timestep with an accumulator, as in Fiedler's "Fix Your Timestep!". So the frame rate changes
//! nothing, and the eye is interpolated between the last two ticks.

use super::collide::{self, Clearance, Roof};
use super::footing::Footing;
use crate::math::smoothstep;
use crate::terrain::{CEILING, EDGE};
use crate::world::stream::chunks::ChunkPool;
use crate::world::{Thing, World};
use glam::{DVec2, DVec3, Vec3Swizzles};

/// Metres above the feet.
pub const EYE: f64 = 1.6;
const SEATED_EYE: f64 = 1.25;
/// In seconds.
pub const TICK: f64 = 1.0 / 120.0;
const SITTING_DOWN: f64 = 1.4;
/// Speeds are m/s, and gravity m/s².
pub const WALK: f64 = 3.0;
const SPRINT: f64 = 7.0;
const SWIM: f64 = 1.8;
const SCRAMBLING: f64 = 3.2;
const JUMP: f64 = 4.0;
const GRAVITY: f64 = 9.8;
const FASTEST_FALL: f64 = 55.0;
/// Water that is more metres deep than this is swum, with the eyes this far above it.
const WADING: f64 = 1.2;
const SWIMMING_EYE: f64 = 0.45;
/// Flying speed at the ground, and the gain for each metre above it. Sprinting triples it.
const FLY: [f64; 2] = [10.0, 0.35];
const FASTEST_FLIGHT: f64 = 900.0;
/// The share of the gap to the wanted speed that is closed each tick.
const GRIP: f64 = 0.11;

/// What the player is asking for.
#[derive(Clone, Copy, Default)]
pub struct Controls {
    /// Rightward and forward, each from -1 to 1.
    pub walk: DVec2,
    /// Up at 1, which is a jump on foot, and down at -1.
    pub rise: f64,
    pub sprint: bool,
    /// Whether the binoculars are held up.
    pub zoom: bool,
}

#[derive(Clone, Default)]
pub struct Player {
    pub feet: DVec3,
    /// Degrees clockwise from north, and upward.
    pub yaw: f64,
    pub pitch: f64,
    pub flying: bool,
    /// A multiple of the usual walking speed.
    pub stride: f64,
    /// From 0 standing to 1 seated. Only the eye moves, by `to_seat`, and the feet stay where they stood.
    pub sitting: f64,
    to_seat: DVec3,
    /// The way that their bench faces, until they get up.
    seat_yaw: Option<f64>,
    velocity: DVec3,
    /// The feet one tick ago.
    before: DVec3,
    grounded: bool,
    pub footing: Footing,
    /// The accumulator: seconds that have passed and are not yet ticked.
    owed: f64,
}

impl Player {
    pub fn new(feet: DVec3, yaw: f64, pitch: f64, flying: bool) -> Self {
        Self { feet, yaw, pitch, flying, stride: 1.0, before: feet, ..Self::default() }
    }

    /// Someone standing on the surface or, given the `eye`'s height, just there: flying if that is well
    /// clear of any floor. An eye in rock or under water is lifted into the air.
    pub fn set_down(world: &World, x: f64, eye: Option<f64>, z: f64) -> Self {
        let mut feet = DVec3::new(x, eye.map_or_else(|| Self::standing(world, x, z), |eye| eye - EYE), z);
        let is_under_water =
            |eye: DVec3| collide::water_at(world, eye, world.ground(x, z)).is_some_and(|top| eye.y < top);
        if eye.map(|y| feet.with_y(y)).is_some_and(|eye| collide::is_in_rock(world, eye) || is_under_water(eye)) {
            feet = collide::way_out(world, feet);
            feet.y = Clearance::at(world, feet).map_or(feet.y, |clearance| support(&clearance));
        }
        let flying =
            eye.is_some() && Clearance::at(world, feet).is_some_and(|clearance| feet.y > support(&clearance) + 1.0);
        Self::new(feet, 0.0, 0.0, flying)
    }

    /// The height of the feet of someone standing, or afloat, at a point on the surface.
    pub fn standing(world: &World, x: f64, z: f64) -> f64 {
        let ground = world.ground(x, z).max(collide::deck(world, DVec2::new(x, z)).unwrap_or(f64::MIN));
        Clearance::at(world, DVec3::new(x, ground, z)).map_or(ground, |clearance| support(&clearance).max(ground - 8.0))
    }

    pub fn eye(&self) -> DVec3 {
        let standing = self.before.lerp(self.feet, self.owed / TICK) + DVec3::Y * EYE;
        standing + self.to_seat * smoothstep(0.0, 1.0, self.sitting)
    }

    /// Sits down on a bench, or stands up.
    pub fn toggle_seat(&mut self, bench: &Thing) {
        let [x, z] = bench.to_world([0.0, 0.05]).to_array();
        self.to_seat = DVec3::new(x, bench.y + SEATED_EYE - EYE, z) - self.feet;
        self.seat_yaw = self.seat_yaw.is_none().then(|| 180.0 - bench.rotation().to_degrees());
        self.velocity = DVec3::ZERO;
    }

    /// Sitting down turns them to face the view. Any step stands them up.
    fn update_seat(&mut self, controls: &Controls, seconds: f64) {
        self.seat_yaw.take_if(|_| controls.walk.length() > 0.2 || controls.rise != 0.0 || self.flying);
        let change = if self.seat_yaw.is_some() { seconds } else { -2.0 * seconds } / SITTING_DOWN;
        let sitting = (self.sitting + change).clamp(0.0, 1.0);
        if let Some(yaw) = self.seat_yaw.filter(|_| self.sitting < 1.0) {
            let [before, after] = [self.sitting, sitting].map(|share| smoothstep(0.0, 1.0, share));
            let share = (after - before) / (1.0 - before).max(1e-9);
            self.look(((yaw - self.yaw + 180.0).rem_euclid(360.0) - 180.0) * share, -self.pitch * share);
        }
        self.sitting = sitting;
    }

    /// Metres a second over the ground or through the water, or `None` in the air.
    pub fn pace(&self) -> Option<f64> {
        (self.grounded && !self.flying).then(|| self.feet.xz().distance(self.before.xz()) / TICK)
    }

    pub fn is_rushing(&self) -> bool {
        self.velocity.xz().length() > (WALK + SPRINT) / 2.0
    }

    pub fn look(&mut self, right: f64, up: f64) {
        self.yaw = (self.yaw + right).rem_euclid(360.0);
        self.pitch = (self.pitch + up).clamp(-89.0, 89.0);
    }

    /// Looks level, towards a point.
    pub fn face(&mut self, at: DVec2) {
        self.look(self.heading().angle_between(at - self.feet.xz()).to_degrees(), -self.pitch);
    }

    /// The level unit vector that the player faces, as x and z.
    pub fn heading(&self) -> DVec2 {
        DVec2::from_angle(self.yaw.to_radians()).rotate(DVec2::NEG_Y)
    }

    pub fn advance(&mut self, world: &World, chunks: &ChunkPool, controls: &Controls, seconds: f64) {
        self.update_seat(controls, seconds);
        self.owed += seconds;
        while self.owed >= TICK {
            self.owed -= TICK;
            self.before = self.feet;
            self.tick(world, chunks, controls);
        }
    }

    fn tick(&mut self, world: &World, chunks: &ChunkPool, controls: &Controls) {
        // The ground may have been levelled, or the world reloaded, around the player.
        let Some(mut clearance) = Clearance::at(world, self.feet) else {
            self.feet = collide::way_out(world, self.feet);
            return;
        };
        let roof = Roof::near(chunks, self.feet);
        let swimming = clearance.water.is_some_and(|level| level - clearance.floor > WADING)
            && self.feet.y <= support(&clearance) + 0.05;
        let walk = controls.walk.clamp_length_max(1.0);
        let ahead = self.heading();
        let level = |v: DVec2| DVec3::new(v.x, 0.0, v.y);
        if self.flying {
            let (sin, cos) = self.pitch.to_radians().sin_cos();
            let way = level(ahead.perp() * walk.x + ahead * walk.y * cos) + DVec3::Y * (sin * walk.y + controls.rise);
            let speed = (FLY[0] + FLY[1] * (self.feet.y - clearance.surface).max(0.0))
                * if controls.sprint { 3.0 } else { 1.0 };
            self.velocity = self.velocity.lerp(way.clamp_length_max(1.0) * speed.min(FASTEST_FLIGHT), GRIP);
        } else {
            let on_foot = if controls.sprint { SPRINT } else { WALK * self.stride };
            let (speed, jump) = if swimming { (SWIM, 0.6 * JUMP) } else { (on_foot, JUMP) };
            let wanted =
                self.footing.allow(world, self.feet, &clearance, (ahead.perp() * walk.x + ahead * walk.y) * speed);
            let rise = if self.grounded && controls.rise > 0.0 { jump } else { self.velocity.y };
            self.velocity = self.velocity.lerp(level(wanted), GRIP);
            self.velocity.y = (rise - GRAVITY * TICK).max(-FASTEST_FALL);
        }

        // Substeps, so that nothing thin is tunnelled through at speed.
        let steps = (self.velocity.length() * TICK / 0.4).ceil().max(1.0);
        for _ in 0..steps as u32 {
            let step = self.velocity * TICK / steps;
            let wanted = (self.feet.xz() + step.xz()).clamp(DVec2::splat(-EDGE), DVec2::splat(EDGE));
            let wanted = collide::around_things(world, chunks, self.feet, wanted);
            let wanted = if self.flying { wanted } else { collide::within_rails(world, self.feet, wanted) };
            let wanted = if roof.blocks(self.feet, wanted) { self.feet.xz() } else { wanted };
            (self.feet, clearance) = collide::along_rock(world, self.feet, clearance, wanted);
            let clearance = roof.divide(clearance, self.feet);
            let scrambled = collide::foothold(chunks, self.feet).min(self.feet.y + SCRAMBLING * TICK / steps);
            let lowest = support(&clearance).max(scrambled);
            let y = self.feet.y + step.y;
            // Walking down a slope, the feet keep to it.
            self.grounded = y <= lowest || !self.flying && self.grounded && step.y <= 0.0 && y - lowest < 0.25;
            let highest = (clearance.ceiling - collide::HEIGHT).min(CEILING).max(lowest);
            self.feet.y = if self.grounded { lowest } else { y.min(highest) };
            if self.grounded || y > highest {
                self.velocity.y = 0.0;
            }
        }
        // A sliver of rock that the search stepped over still holds the body.
        if !clearance.plain && Clearance::at(world, self.feet).is_none() {
            self.feet = self.before;
            self.velocity = DVec3::ZERO;
            self.grounded = true;
        }
    }
}

/// The height at which the feet are held up: on the floor, or afloat in the water.
fn support(clearance: &Clearance) -> f64 {
    clearance.water.map_or(clearance.floor, |level| clearance.floor.max(level + SWIMMING_EYE - EYE))
}
