//! What an arrival leads on to: the peaks and lakes in sight of a viewpoint, and the places that are next along the way.

use super::journey::{Leads, MAX_SIGHTS};
use super::{Game, collide};
use crate::math::min_max;
use crate::scene::daylight::CloudLayer;
use crate::terrain::landmarks::LANDMARK_KINDS;
use crate::terrain::trails::graph::{self, AtGate, OutEdges};
use crate::terrain::{Landmark, LandmarkKind, Resolution};
use crate::world::sight;
use glam::{DVec2, DVec3, Vec3Swizzles};

/// Metres within which a peak or a lake is labelled.
const SIGHT_RANGE: std::ops::Range<f64> = 150.0..12_000.0;
/// The share of the draw distance at which the land is still clear of the haze that ends it.
const CLEAR_OF_HAZE: f64 = 0.8;
/// A sight is aimed at within this share of the field of view, as it is with no zoom.
const AIM: f64 = 0.15;
/// Places are suggested from up to this many metres of trail away.
const ONWARD_RANGE: f64 = 8000.0;
/// Clouds hide what is in them or beyond them once they fill this share of the sky.
const OVERCAST: f32 = 0.6;

impl Game {
    pub(super) fn update_leads(&mut self) {
        use LandmarkKind::{Hut, Lookout, Pass, Summit};
        let here = self.journey.here.map(|(landmark, _)| landmark.kind);
        let is_by_bench = self.bench().is_some();
        if matches!(here, Some(Summit | Pass | Lookout)) || is_by_bench {
            self.test_a_sight();
        } else {
            self.leads.sights.clear();
        }

        let place = self.journey.here.filter(|&(_, since)| since > 1.0).map(|(landmark, _)| landmark.approach);
        if place != self.leads.chosen_at {
            self.leads.chosen_at = place;
            self.leads.onward = place.map_or([None; _], |place| self.choose_onward(place));
        }
        self.leads.is_reading = here == Some(Hut) && self.faces_book();
        for (landmark, _) in self.leads.onward.iter().flatten().filter(|_| self.leads.is_reading) {
            self.journey.told.insert(landmark.key());
        }
    }

    fn test_a_sight(&mut self) {
        let eye = self.player.eye();
        let drawn = CLEAR_OF_HAZE * self.quality.draw_distances(&self.world).ground;
        let candidates = self.journey.nearby().filter(|landmark| {
            let distance = landmark.at.distance(eye);
            let is_in_range = SIGHT_RANGE.contains(&distance) && distance < drawn;
            matches!(landmark.kind, LandmarkKind::Summit | LandmarkKind::Lake) && is_in_range
        });
        self.leads.tested += 1;
        let Some(&landmark) = candidates.clone().nth(self.leads.tested % candidates.count().max(1)) else { return };
        // The land between must be there already, or the frame would wait for it.
        let is_built = (0..=32).all(|n| {
            let at = eye.lerp(landmark.at, f64::from(n) / 32.0).xz();
            self.world.terrain.prepare(at.into(), 0.0, Resolution::Full, &mut 0)
        });
        let cover = self.air().cover;
        let clouds = CloudLayer::of(&self.world.spec, cover);
        let [low, high] = min_max([eye.y, landmark.at.y]).map(|y| y as f32);
        let is_clouded = cover > OVERCAST && high > clouds.base && low < clouds.base + clouds.depth;
        self.leads.sights.retain(|sight| *sight != landmark);
        let has_room = self.leads.sights.len() < MAX_SIGHTS;
        if has_room && is_built && !is_clouded && sight::is_in_sight(&self.world, eye, landmark.at) {
            let place = self.leads.sights.partition_point(|sight| sight.at.y > landmark.at.y);
            self.leads.sights.insert(place, landmark);
        }
    }

    /// The unvisited places that most reward the walk to them, each of another kind.
    fn choose_onward(&self, from: DVec2) -> [Option<(Landmark, f64)>; 3] {
        let mut best = [None::<(Landmark, f64)>; LANDMARK_KINDS];
        let mut offer = |landmark: Landmark, metres: f64| {
            let held = &mut best[landmark.kind as usize];
            if !self.journey.visited.contains(landmark.key()) && held.is_none_or(|(_, least)| metres < least) {
                *held = Some((landmark, metres));
            }
        };
        if let Some(network) = self.world.terrain.trails()
            && let Some((cell, node)) = network.nearest(from, 100.0)
        {
            let edges = OutEdges::through(network, cell, node);
            let at_gate = |_| AtGate::PassIfBuilt;
            graph::each_landmark(network, &edges, ONWARD_RANGE, at_gate, |landmark, _, metres| offer(landmark, metres));
        } else {
            self.journey.nearby().for_each(|&landmark| offer(landmark, landmark.approach.distance(from)));
        }
        let cost = |(landmark, metres): (Landmark, f64)| (metres / landmark.kind.appeal().sqrt()) as u32;
        best.sort_unstable_by_key(|place| place.map_or(u32::MAX, cost));
        [best[0], best[1], best[2]]
    }

    fn faces_book(&self) -> bool {
        let feet = self.player.feet;
        collide::cabin_around(&self.stream.chunks, feet, 0.0).is_some_and(|plan| {
            let to_table = DVec2::from(plan.to_world(plan.table())) - feet.xz();
            to_table.normalize_or_zero().dot(self.player.heading()) > 0.6
        })
    }

    /// What a postcard calls this place.
    pub fn place_name(&self) -> String {
        let nearest = self.journey.nearby().min_by_key(|landmark| landmark.shortfall(self.player.feet) as u32);
        match (self.journey.here, nearest) {
            (Some((here, _)), _) => format!("{}, {} m", here.name, self.altitude(&here)),
            (_, Some(landmark)) => format!("Near {}", landmark.name),
            _ => "Farwood".into(),
        }
    }

    /// The place among the sights of the one that the player is looking at.
    pub fn aimed_sight(&self) -> Option<usize> {
        let pitch = self.player.pitch.to_radians();
        let forward = (self.player.heading() * pitch.cos()).extend(pitch.sin()).xzy();
        let off = |at: DVec3| (at - self.player.eye()).angle_between(forward).to_degrees();
        let sights = self.leads.sights.iter().map(|sight| off(sight.at)).enumerate();
        sights.filter(|&(_, off)| off < AIM * self.preferences.fov).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(n, _)| n)
    }

    /// The place that Confirm would set the waypoint on: the sight that is aimed at, or the next in a hut's book, or
    /// the best place onward if there is no waypoint.
    pub fn lead(&self) -> Option<Landmark> {
        let Leads { sights, onward, is_reading, .. } = &self.leads;
        let places = onward.iter().flatten().map(|&(landmark, _)| landmark);
        let after = places.clone().skip_while(|place| Some(place.approach) != self.journey.waypoint).nth(1);
        let next = if *is_reading { after.or(places.clone().next()) } else { places.clone().next() };
        let next = next.filter(|_| *is_reading || self.journey.waypoint.is_none());
        self.aimed_sight().map(|n| sights[n]).or(next)
    }
}
