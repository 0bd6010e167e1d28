//! The massif pool: a fixed number of slots at each of two levels of detail, evicted least recently used first.
//!
//! A massif is built by a fixed list of jobs, most of which take about a millisecond. Streaming runs a few in
//! each frame. A question about a massif that is not there runs them all at once, so no answer depends on the pool.

use super::brooks::{self, BrookNode, MAX_BROOK_NODES};
use super::lattice::OutlineCache;
use super::massif::{Massif, STEPS};
use super::network::Network;
use super::trailblazer::{MAX_ROUTES, Trailblazer, fixtures};
use super::uplift::Uplift;
use crate::math::hash;
use crate::terrain::space::Resolution;
use glam::IVec2;

/// Rounds of routing and solving at each stage.
const ROUNDS: [usize; STEPS.len()] = [22, 12, 6, 3];
/// At the full and the coarse `Resolution`: the last stage of erosion, and the slots.
const LAST_STAGES: [usize; 2] = [3, 1];
const SLOTS: [usize; 2] = [16, 120];
/// The full massifs that a command may keep: those of some 40 km square.
const MOST_KEPT: usize = 200;
/// The grid that trails are routed on is weighed in this many bands.
const ROUTE_BANDS: usize = 3;
/// A job is worth a unit of streaming's budget for so many samples of its grid.
const SAMPLES_A_UNIT: usize = 4000;
/// Preparing a whole grid costs as much as this many passes of erosion.
const PREPARING_PASSES: usize = 32;
/// The units that it takes to work out a massif's valleys.
const PLANNING_COST: i32 = 4;

#[derive(Clone, Copy)]
enum Job {
    BeginStage(usize),
    /// One band of rows, out of so many.
    Prepare(usize, usize),
    Route,
    Accumulate,
    Solve,
    CollapseFaces,
    DigTarns,
    Diffuse,
    TraceBrooks,
    LevelBrooks,
    LayBrooks,
    FindWaterfalls,
    WeighCells(usize),
    PlanTrails,
    RouteTrail(usize),
    WalkTrail(usize),
    LayTrail(usize),
    FurnishVertices,
    FillGaps,
    FinishTrails,
}

fn jobs(last_stage: usize) -> Vec<Job> {
    let mut jobs = Vec::new();
    for (stage, &rounds) in ROUNDS.iter().enumerate().take(last_stage + 1) {
        // Each stage has four times the samples of the last.
        let of = 4_usize.pow(stage as u32).div_ceil(2);
        jobs.push(Job::BeginStage(stage));
        jobs.extend((0..of).map(|band| Job::Prepare(band, of)));
        jobs.extend([Job::Route, Job::Accumulate, Job::Solve].repeat(rounds));
    }
    jobs.push(Job::CollapseFaces);
    if last_stage + 1 == STEPS.len() {
        jobs.extend([Job::DigTarns, Job::Diffuse, Job::Diffuse, Job::TraceBrooks, Job::LevelBrooks, Job::LayBrooks]);
        jobs.push(Job::FindWaterfalls);
        jobs.extend((0..ROUTE_BANDS).map(Job::WeighCells));
        jobs.push(Job::PlanTrails);
        jobs.extend(
            (0..MAX_ROUTES).flat_map(|route| [Job::RouteTrail(route), Job::WalkTrail(route), Job::LayTrail(route)]),
        );
        jobs.extend([Job::FurnishVertices, Job::FillGaps, Job::FinishTrails]);
    }
    jobs
}

/// The slots of one `Resolution`, as a struct-of-arrays.
struct Slots {
    /// The cell in each slot, once it is whole, and when that was last used.
    cells: Vec<Option<IVec2>>,
    used: Vec<u64>,
    massifs: Vec<Massif>,
    jobs: Vec<Job>,
    /// The slot that was last found, which is most often the next wanted.
    last: usize,
}

/// A massif that is part built.
#[derive(Clone, Copy)]
struct Building {
    resolution: Resolution,
    slot: usize,
    jobs_done: usize,
}

pub struct MassifPool {
    slots: [Slots; 2],
    clock: u64,
    building: Option<Building>,
    uplift: Uplift,
    brook_nodes: Vec<BrookNode>,
    trailblazer: Trailblazer,
    pub outlines: OutlineCache,
    /// How many massifs have been built in full.
    pub built: u64,
    /// Whether a new massif gets a new slot, up to `MOST_KEPT`.
    pub grows: bool,
}

impl MassifPool {
    pub fn new(network: &Network, treeline: f64) -> Self {
        let slots = |n: usize| Slots {
            cells: vec![None; SLOTS[n]],
            used: vec![0; SLOTS[n]],
            massifs: (0..SLOTS[n]).map(|_| Massif::with_capacity(network, LAST_STAGES[n])).collect(),
            jobs: jobs(LAST_STAGES[n]),
            last: 0,
        };
        Self {
            slots: [0, 1].map(slots),
            clock: 0,
            building: None,
            uplift: Uplift::default(),
            brook_nodes: Vec::with_capacity(MAX_BROOK_NODES),
            trailblazer: Trailblazer::new(treeline),
            outlines: OutlineCache::default(),
            built: 0,
            grows: false,
        }
    }

    #[inline]
    pub fn find(&mut self, cell: IVec2, resolution: Resolution) -> Option<usize> {
        let slots = &mut self.slots[resolution as usize];
        if slots.cells[slots.last] != Some(cell) {
            slots.last = slots.cells.iter().position(|&held| held == Some(cell))?;
            self.clock += 1;
            slots.used[slots.last] = self.clock;
        }
        Some(slots.last)
    }

    /// The massif of a cell, built now if need be.
    #[inline]
    pub fn get(&mut self, network: &Network, cell: IVec2, resolution: Resolution) -> &Massif {
        loop {
            if let Some(slot) = self.find(cell, resolution) {
                return &self.slots[resolution as usize].massifs[slot];
            }
            self.work_on(network, cell, resolution);
        }
    }

    /// The full massifs that are there now.
    pub fn resident(&self) -> impl Iterator<Item = &Massif> {
        let Slots { cells, massifs, .. } = &self.slots[Resolution::Full as usize];
        massifs.iter().zip(cells).filter(|(_, cell)| cell.is_some()).map(|(massif, _)| massif)
    }

    /// Builds towards a cell while the budget lasts, and returns whether it is there.
    pub fn prepare(&mut self, network: &Network, cell: IVec2, resolution: Resolution, budget: &mut i32) -> bool {
        while self.find(cell, resolution).is_none() {
            if *budget <= 0 {
                return false;
            }
            *budget -= self.work_on(network, cell, resolution);
        }
        true
    }

    /// Does the next job of the massif in hand, or else begins this one. Returns the job's cost.
    fn work_on(&mut self, network: &Network, cell: IVec2, resolution: Resolution) -> i32 {
        let Some(building) = self.building else {
            let slots = &mut self.slots[resolution as usize];
            if self.grows && resolution == Resolution::Full && slots.used.len() < MOST_KEPT && !slots.used.contains(&0)
            {
                slots.cells.push(None);
                slots.used.push(0);
                slots.massifs.push(Massif::with_capacity(network, LAST_STAGES[0]));
            }
            let slot = (0..slots.used.len()).min_by_key(|&slot| slots.used[slot]).unwrap_or(0);
            slots.cells[slot] = None;
            slots.massifs[slot].plan(network, cell);
            self.building = Some(Building { resolution, slot, jobs_done: 0 });
            return PLANNING_COST;
        };
        let Building { resolution, slot, jobs_done } = building;
        self.building = Some(Building { jobs_done: jobs_done + 1, ..building });
        let Slots { cells, used, massifs, jobs, .. } = &mut self.slots[resolution as usize];
        let massif = &mut massifs[slot];
        let Self { uplift, brook_nodes, trailblazer, .. } = self;
        // The job's cost, in passes over the grid.
        let mut passes = 1;
        let cell = massif.outline.cell;
        match jobs[jobs_done] {
            Job::BeginStage(stage) => uplift.begin_stage(massif, stage),
            Job::Prepare(band, of) => {
                passes = PREPARING_PASSES / of;
                uplift.prepare_rows(network, massif, massif.size[1] * band / of..massif.size[1] * (band + 1) / of)
            }
            Job::Route => uplift.route(massif, hash(network.lattice.seed ^ massif.step as u32, cell.x, cell.y)),
            Job::Accumulate => uplift.accumulate(massif),
            Job::Solve => uplift.solve(massif, network.sea as f32),
            Job::CollapseFaces => uplift.collapse_faces(massif),
            Job::DigTarns => brooks::dig_tarns(network, uplift, massif),
            Job::Diffuse => uplift.diffuse(massif),
            Job::TraceBrooks => brooks::trace(brook_nodes, network, uplift, massif),
            Job::LevelBrooks => brooks::level(brook_nodes, network, massif),
            Job::LayBrooks => brooks::lay(brook_nodes, network, uplift, massif),
            Job::FindWaterfalls => brooks::find_waterfalls(network, massif),
            Job::WeighCells(band) => trailblazer.router.weigh_cells(network, massif, band, ROUTE_BANDS),
            Job::PlanTrails => trailblazer.plan(network, massif),
            Job::RouteTrail(route) | Job::WalkTrail(route) | Job::LayTrail(route)
                if route >= trailblazer.routes.len() =>
            {
                passes = 0
            }
            Job::RouteTrail(route) => trailblazer.route(massif, route),
            Job::WalkTrail(route) => trailblazer.walk(network, massif, route),
            Job::LayTrail(route) => trailblazer.lay(network, massif, route),
            Job::FurnishVertices => fixtures::furnish_vertices(network, massif, &mut trailblazer.namer),
            Job::FillGaps => fixtures::fill_gaps(network, massif, &mut trailblazer.namer, trailblazer.treeline),
            Job::FinishTrails => fixtures::finish(massif, trailblazer.treeline),
        }
        if jobs_done + 1 == jobs.len() {
            self.clock += 1;
            cells[slot] = Some(cell);
            used[slot] = self.clock;
            self.building = None;
            if resolution == Resolution::Full {
                self.built += 1;
            }
        }
        (1 + passes * massif.heights.len() / SAMPLES_A_UNIT) as i32
    }
}
