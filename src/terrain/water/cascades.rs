//! Cascades: the steps by which a brook comes down a slope. Each is a level pool behind a sill of rock, and a free fall
//! from its lip. The ground's heights know nothing of them, and they stand proud of its channel.

use super::channels::{Channels, Reach, STEEP, Waterfall, joins};
use crate::math::{Rng, hash};
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};

/// A brook has steps where it drops by more than this for each metre.
const LEAST_SLOPE: f64 = 0.07;
/// In metres: a drop of this much is a fall, with ledges and spray, and a lesser one a step among boulders.
pub const LEAST_FALL: f64 = 2.0;
/// In metres: half the widths of the widest brook that has steps, and of the widest that freezes.
const WIDEST: f32 = 5.5;
pub const FREEZES: f64 = 0.95;
/// Steps are found within this many metres, and falls as far as is asked.
const STEPS_RADIUS: f64 = 130.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cascade {
    /// On the brook's surface: where the pool begins, and where the water lands.
    pub head: DVec3,
    pub foot: DVec3,
    /// The brook's, in metres.
    pub half_width: f64,
    pub seed: u32,
}

impl Cascade {
    pub fn drop(&self) -> f64 {
        self.head.y - self.foot.y
    }

    pub fn downstream(&self) -> DVec2 {
        (self.foot - self.head).xz().normalize_or(DVec2::X)
    }

    /// Metres in plan from the head to the lip, and from there to the foot.
    pub fn run_and_throw(&self) -> [f64; 2] {
        let length = self.head.xz().distance(self.foot.xz());
        let throw = (0.25 + 0.22 * self.drop()).min(0.6 * length);
        [length - throw, throw]
    }

    /// Half the widths in metres of the water at the lip, and of the sill.
    pub fn half_widths(&self) -> [f64; 2] {
        let water = self.half_width + 0.6 * self.drop().sqrt().min(0.25 * self.drop());
        [water, water + 0.4 + (0.55 * self.drop()).min(5.8)]
    }

    /// The rock, as capsules in plan with their radii and tops: the sill's flanks, its middle, and what holds the pool.
    pub fn capsules(&self) -> [([DVec2; 2], f64, f64); 3] {
        let [water, sill] = self.half_widths();
        let way = self.downstream();
        let lip = self.head.xz() + way * self.run_and_throw()[0];
        let thickness = 0.25 * sill;
        let across = |half: f64| [-1.0, 1.0].map(|side| lip - way * thickness + way.perp() * side * (half - thickness));
        let radius = water.midpoint(sill);
        [
            (across(sill), thickness, self.head.y.midpoint(self.foot.y)),
            (across(radius), thickness, self.head.y),
            ([self.head.xz() - way * 0.5 * radius, lip - way * radius], radius, self.head.y),
        ]
    }

    /// Cuts it into so many uneven steps. One that is not `clear` is cut again, until it is too small to matter.
    fn divide(self, steps: u32, is_clear: &impl Fn(&Cascade) -> bool, each: &mut impl FnMut(Cascade)) {
        let mut rng = Rng(self.seed);
        let mut head = self.head;
        for n in 1..=steps {
            let share = (f64::from(n) + rng.range(-0.33, 0.33)) / f64::from(steps);
            let foot = if n == steps { self.foot } else { self.head.lerp(self.foot, share) };
            let step = Cascade { head, foot, seed: rng.bits(), ..self };
            if is_clear(&step) {
                each(step);
            } else if step.drop() > 1.0 {
                step.divide(2, is_clear, each);
            }
            head = foot;
        }
    }
}

/// Some channels, and what their cascades depend on.
pub struct Brooks<'a> {
    pub channels: &'a Channels,
    pub waterfalls: &'a [Waterfall],
    /// Takes a position in the channels to the world.
    pub to_world: &'a dyn Fn(DVec2) -> DVec2,
    /// Whether a capsule in the world is out of the way of trails.
    pub is_clear: &'a dyn Fn([DVec2; 2], f64) -> bool,
}

impl Brooks<'_> {
    /// Calls `each` with the cascades within about `radius` metres of a position in the channels.
    pub fn each_cascade(&self, at: DVec2, radius: f64, each: &mut impl FnMut(Cascade)) {
        let is_clear =
            |step: &Cascade| step.capsules().into_iter().all(|(ends, radius, _)| (self.is_clear)(ends, radius));
        let is_last = |reach: &Reach| self.waterfalls.iter().any(|fall| fall.foot().y == reach.to.y.into());
        // A waterfall ends with its tallest leap, which takes in the reach above.
        let leap =
            |upper: &Reach, last: &Reach| joins(upper, last) && is_last(last) && upper.half_width == last.half_width;
        let near = |end: Vec3| self.channels.reaches_near(end.xz().as_dvec2());
        for reach @ &Reach { from, to, half_width } in self.channels.reaches_within(at, radius) {
            if near(to).any(|last| leap(reach, last)) {
                continue;
            }
            let from = near(from).find(|upper| leap(upper, reach)).map_or(from, |upper| upper.from);
            let drop = f64::from(from.y - to.y);
            let slope = drop / f64::from(from.xz().distance(to.xz()));
            let is_steep = slope > STEEP.into();
            let within = if is_steep { radius } else { STEPS_RADIUS };
            if slope < LEAST_SLOPE || half_width > WIDEST || at.distance(from.xz().as_dvec2()) > within {
                continue;
            }
            let [head, foot] = [from, to].map(|end| {
                let at = (self.to_world)(end.xz().as_dvec2());
                DVec3::new(at.x, end.y.into(), at.y)
            });
            let seed = hash(from.y.to_bits(), from.x as i32, from.z as i32);
            let steps = if is_last(reach) && is_steep {
                1
            } else if is_steep {
                [1, 1, 2, 3][seed as usize % 4]
            } else {
                (drop / (0.3 + 2.2 * slope)).ceil() as u32
            };
            Cascade { head, foot, half_width: half_width.into(), seed }.divide(steps, &is_clear, each);
        }
    }
}
