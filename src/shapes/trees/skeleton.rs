//! Grows a tree's skeleton from its row of the table: a trunk, limbs on that, branches on those, and sprays of twigs.
//! The tree is 1 tall here.
//!
//! Weber and Penn give each order a length as a share of its parent's. Ours grows each limb out to the crown's
//! envelope instead, so that a row states the outline directly.

use super::species::{Model, TreeSpecies};
use crate::shapes::{Random, outward};
use crate::world::species::{Form, HEIGHT, TREES};
use glam::{FloatExt, Quat, Vec3, vec3};
use std::f32::consts::{PI, TAU};

/// Points along a stem.
const POINTS: usize = 9;
const GOLDEN_ANGLE: f32 = 2.399_963;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Order {
    Trunk,
    Limb,
    Branch,
}

#[derive(Clone, Copy)]
pub struct Stem {
    pub order: Order,
    pub points: [Vec3; POINTS],
    /// At its root.
    pub radius: f32,
    pub is_dead: bool,
}

/// A card of twigs, which grows from the middle of one edge.
#[derive(Clone, Copy)]
pub struct Spray {
    pub root: Vec3,
    pub along: Vec3,
    /// Half its width.
    pub across: Vec3,
    /// The middle of the clump of foliage that it belongs to.
    pub clump: Vec3,
    pub is_dead: bool,
}

#[derive(Default)]
pub struct Skeleton {
    /// The trunk is the first.
    pub stems: Vec<Stem>,
    pub sprays: Vec<Spray>,
}

impl Stem {
    /// The point at a share of its length.
    pub fn point(&self, share: f32) -> Vec3 {
        let place = share.clamp(0.0, 0.9999) * (POINTS - 1) as f32;
        self.points[place as usize].lerp(self.points[place as usize + 1], place.fract())
    }

    pub fn direction(&self, share: f32) -> Vec3 {
        (self.point(share + 0.06) - self.point(share - 0.06)).normalize_or(Vec3::Y)
    }

    /// A trunk keeps its girth for longer than a limb does.
    pub fn radius_at(&self, share: f32) -> f32 {
        let taper = if self.order == Order::Trunk { share.max(0.0).powf(1.25) } else { share };
        self.radius * (1.0 - 0.93 * taper)
    }

    fn length(&self) -> f32 {
        self.points[0].distance(self.points[1]) * (POINTS - 1) as f32
    }
}

struct Grower<'a> {
    model: &'a Model,
    random: Random,
    skeleton: Skeleton,
}

pub fn grow(model: &Model) -> Skeleton {
    let mut grower = Grower { model, random: Random::new(model.seed), skeleton: Skeleton::default() };
    let trunk = grower.trunk();
    grower.limbs(&trunk);
    grower.skeleton
}

impl Grower<'_> {
    fn trunk(&mut self) -> Stem {
        let Model { species, form, .. } = *self.model;
        let is_windswept = form == Form::Windswept;
        let top = if form == Form::Snag { 0.82 } else { species.leader };
        let phases = [(); 2].map(|()| self.random.angle());
        let points = std::array::from_fn(|n| {
            let share = n as f32 / (POINTS - 1) as f32;
            let wander = vec3((5.0 * share + phases[0]).sin(), 0.0, (7.0 * share + phases[1]).sin());
            let bowed = if is_windswept { 0.4 * share * share } else { 0.0 };
            let crooked = if is_windswept { 4.0 } else { 1.0 };
            vec3(bowed, top * share, 0.0) + wander * species.wander * crooked * (3.0 * share).min(1.0)
        });
        let radius = (TREES[species.kind.species()].radius * form.stoutness() / HEIGHT) as f32;
        let trunk = Stem { order: Order::Trunk, points, radius, is_dead: form == Form::Snag };
        self.skeleton.stems.push(trunk);
        if !trunk.is_dead {
            // The leader's own shoot, seen from both sides.
            let length = self.model.spray();
            let root = trunk.point(1.0 - 0.8 * length);
            for across in [Vec3::X, Vec3::Z].map(|axis| axis * 0.22 * length) {
                self.skeleton.sprays.push(Spray { root, along: Vec3::Y * length, across, clump: root, is_dead: false });
            }
        }
        trunk
    }

    /// The crown's radius at a share of the way up it, as a share of its greatest.
    fn envelope(&self, up: f32) -> f32 {
        let TreeSpecies { widest, fullness, .. } = *self.model.species;
        // A young tree is more of a cone than an old one.
        let (widest, fullness) =
            if self.model.form == Form::Young { (0.6 * widest, fullness.max(0.75)) } else { (widest, fullness) };
        if up < widest { 0.7_f32.lerp(1.0, up / widest) } else { ((1.0 - up) / (1.0 - widest)).max(0.0).powf(fullness) }
    }

    fn limbs(&mut self, trunk: &Stem) {
        let Model { species, form, .. } = *self.model;
        let openness = self.model.openness();
        let is_small = matches!(form, Form::Young | Form::Windswept);
        let base = species.crown_base[0].lerp(species.crown_base[1], openness) * if is_small { 0.55 } else { 1.0 };
        let radius = self.model.crown_radius();
        let top = trunk.point(1.0).y;
        let count = (species.limbs as f32 * if is_small { 0.85 } else { 1.0 + 0.15 * openness }) as usize;
        let whorls = count / species.whorl;
        let spacing = (top - base) / whorls as f32;
        // Whorls with negative numbers are on the bare trunk.
        let lowest = -(((base - 0.1) / spacing).max(0.0) as i32);
        for (whorl, n) in (lowest..whorls as i32).flat_map(|whorl| (0..species.whorl).map(move |n| (whorl, n))) {
            let height = base + spacing * (whorl as f32 + self.random.range(0.0, 0.7));
            let is_dead = whorl < 0 || trunk.is_dead;
            if is_dead && self.random.range(0.0, 1.0) > 0.55 * species.dead_limbs {
                continue;
            }
            let bearing =
                GOLDEN_ANGLE * whorl as f32 + TAU * n as f32 / species.whorl as f32 + self.random.around(0.45);
            let up = ((height - base) / (top - base)).max(0.0);
            let angle =
                (species.angles[0].lerp(species.angles[1], up.powf(1.4)) + self.random.around(9.0)).to_radians();
            let root = trunk.point(height / top);
            let mut direction = outward(bearing) * angle.sin() + Vec3::Y * angle.cos();
            let mut length = self.length_to_crown(root.y, direction, base, radius) * self.random.range(0.72, 1.08);
            if is_dead {
                length = radius * self.random.range(0.15, 0.6);
            } else if form == Form::Windswept {
                // Limbs that face the wind are stunted, and the rest stream away from it.
                length *= 1.3 + 0.65 * bearing.cos();
                direction = (direction + Vec3::X * 0.45).normalize();
            }
            let stoutness =
                if species.branches > 0 { 0.034 } else { 0.014 } * if form == Form::Giant { 1.5 } else { 1.0 };
            let thickness = (length * stoutness).min(0.62 * trunk.radius_at(height / top));
            let limb = self.stem(Order::Limb, root, direction * length, thickness, is_dead);
            if is_dead {
                self.dead_twigs(&limb);
            } else if species.branches == 0 {
                self.sprays(&limb, 0.14);
            } else {
                self.branches(&limb, radius);
            }
        }
    }

    /// How far a limb can grow from a height on the axis before it leaves the crown's envelope.
    fn length_to_crown(&self, height: f32, direction: Vec3, base: f32, radius: f32) -> f32 {
        let is_inside = |length: &f32| {
            let tip = Vec3::Y * height + direction * *length;
            tip.y < 0.97 && tip.x.hypot(tip.z) < radius * self.envelope(((tip.y - base) / (1.0 - base)).max(0.0))
        };
        (1..150).map(|n| n as f32 * 0.005).take_while(is_inside).last().unwrap_or(0.0).max(0.012)
    }

    /// Adds a stem that sets out `along` a vector, and then sags, rises and wanders as its species does.
    fn stem(&mut self, order: Order, root: Vec3, along: Vec3, radius: f32, is_dead: bool) -> Stem {
        let TreeSpecies { sag, tip_rise, crook, .. } = *self.model.species;
        let step = along.length() / (POINTS - 1) as f32;
        let mut points = [root; POINTS];
        let mut drift = Vec3::ZERO;
        for n in 1..POINTS {
            let share = n as f32 / (POINTS - 1) as f32;
            drift = 0.55 * drift + self.random.vector() * crook;
            let lift = if is_dead { 0.0 } else { tip_rise * share * share } - sag * (PI * 0.75 * share).sin() * 0.6;
            points[n] = points[n - 1] + (along.normalize() + drift + Vec3::Y * lift).normalize() * step;
            points[n].y = points[n].y.max(0.03);
        }
        let stem = Stem { order, points, radius, is_dead };
        self.skeleton.stems.push(stem);
        stem
    }

    fn branches(&mut self, limb: &Stem, crown_radius: f32) {
        let size = (limb.length() / (1.2 * crown_radius)).min(1.0);
        let thinning = if matches!(self.model.form, Form::Young | Form::Windswept) { 0.8 } else { 1.0 };
        let count = (self.model.species.branches as f32 * (0.35 + 0.65 * size) * thinning).round() as usize;
        for n in 0..count {
            let share = 0.34 + 0.6 * (n as f32 + self.random.range(0.0, 0.8)) / count as f32;
            let onward = limb.direction(share);
            // Branches leave to left and right by turns, and lean out of the crown.
            let level = onward.cross(Vec3::Y).normalize_or(Vec3::X) * [1.0, -1.0][n % 2];
            let aside = Quat::from_axis_angle(onward, self.random.around(0.9)) * level;
            let root = limb.point(share);
            let direction = (0.55 * onward + 0.8 * aside + 0.3 * root.with_y(0.0).normalize_or_zero()).normalize();
            let length = crown_radius * (0.2 + 0.3 * size) * (1.25 - 0.7 * share) * self.random.range(0.75, 1.2);
            let radius = (0.55 * limb.radius_at(share)).min(0.035 * length);
            let branch = self.stem(Order::Branch, root, direction * length, radius, false);
            self.sprays(&branch, 0.25);
        }
        self.sprays(limb, 0.7);
    }

    /// Clothes a stem from a share of the way along it.
    fn sprays(&mut self, stem: &Stem, from: f32) {
        let TreeSpecies { density, roll, hanging, branches, .. } = *self.model.species;
        let mut length = self.model.spray();
        if branches == 0 {
            // A conifer's short top limbs have short sprays, which keeps its spire sharp.
            length = length.min(0.25 * length + 0.5 * stem.length());
        }
        let crowding = if self.model.form == Form::Windswept { 1.8 } else { 1.0 };
        let count = (density * stem.length() * (1.0 - from) / length * crowding).ceil().max(2.0) as usize;
        for n in 0..count {
            let is_tip = n == 0;
            let share = 1.0 - (0.5 * length / stem.length()).min(0.6) - (0.9 - from) * n as f32 / count as f32;
            let share = share.max(0.5 * from);
            let onward = stem.direction(share);
            let turn = if is_tip { 0.0 } else { [1.0, -1.0][n % 2] * self.random.range(0.45, 1.1) };
            let flattened = (onward * vec3(1.0, 0.55, 1.0)).normalize_or(Vec3::X);
            let mut along = Quat::from_rotation_y(turn) * flattened + self.random.vector() * 0.2;
            let mut tilt = self.random.around(roll).to_radians();
            if !is_tip && self.random.range(0.0, 1.0) < hanging {
                along = 0.6 * along - Vec3::Y * self.random.range(0.6, 1.3);
                tilt = self.random.around(PI / 2.0);
            }
            let along = along.normalize() * length * self.random.range(0.8, 1.2);
            let level = along.cross(Vec3::Y).normalize_or(Vec3::X);
            let across = Quat::from_axis_angle(along.normalize(), tilt) * level * 0.46 * along.length();
            let clump = stem.point(0.6) - Vec3::Y * 0.6 * length;
            self.skeleton.sprays.push(Spray { root: stem.point(share), along, across, clump, is_dead: false });
        }
    }

    fn dead_twigs(&mut self, limb: &Stem) {
        let along = (limb.direction(0.6) - Vec3::Y * 0.3) * (0.7 * limb.length()).min(self.model.spray());
        let across = along.cross(self.random.vector()).normalize_or(Vec3::X) * 0.45 * along.length();
        let root = limb.point(0.5);
        self.skeleton.sprays.push(Spray { root, along, across, clump: root, is_dead: true });
    }
}
