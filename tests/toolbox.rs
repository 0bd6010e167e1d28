//! The heightmap toolbox, against values worked out by hand or by the slow and obvious loop.

use crate::common::*;
use farwood::internals::formats::grid::Grid;
use farwood::internals::math::Rng;
use farwood::internals::terrain::map::generators;
use farwood::internals::terrain::map::passes::{self, EASINGS};
use farwood::internals::terrain::noise::Fractal;
use farwood::internals::terrain::{Noise, Points};
use std::f64::consts::{PI, TAU};

fn grid(width: usize, cells: &[f32]) -> Grid {
    Grid { width, depth: cells.len() / width, cells: cells.to_vec() }
}

fn map(size: &str, passes: &str) -> farwood::internals::world::World {
    world_of(&format!(r#"{{ "base": "hills", "terrain": {{ "size": {size}, "extent": 100, "passes": [{passes}] }} }}"#))
}

#[test]
fn the_seven_easings() {
    let at_a_quarter = [0.25, 0.0625, 0.4375, 0.15625, 0.4375, 0.116629124, 0.000061035];
    for ((_, ease), expected) in EASINGS.into_iter().zip(at_a_quarter) {
        assert_near(ease(0.25), expected, 1e-8);
        assert_eq!((ease(0.0), ease(1.0)), (0.0, 1.0));
    }
}

#[test]
fn filters_give_worked_values() {
    let filtered = |mut grid: Grid, filter: &dyn Fn(&mut Grid)| {
        filter(&mut grid);
        grid.cells
    };
    let ramp = grid(2, &[-2.0, 0.0, 2.0, 6.0]);
    let linear = EASINGS[0].1;
    assert_eq!(filtered(ramp.clone(), &|g| passes::clamp(g, [-1.0, 3.0])), [-1.0, 0.0, 2.0, 3.0]);
    assert_eq!(filtered(ramp.clone(), &|g| g.stretch([10.0, 26.0], EASINGS[1].1)), [10.0, 11.0, 14.0, 26.0]);
    assert_eq!(filtered(ramp, &|g| passes::terrace(g, 4.0, EASINGS[1].1)), [-3.375, 0.0, 0.625, 4.625]);
    assert_eq!(filtered(grid(2, &[5.0; 4]), &|g| g.stretch([1.0, 2.0], linear)), [1.0; 4]);

    let spike = grid(3, &[0.0, 0.0, 0.0, 0.0, 36.0, 0.0, 0.0, 0.0, 0.0]);
    assert_eq!(filtered(spike.clone(), &|g| passes::smooth(g, 0.0)), [9.0, 6.0, 9.0, 6.0, 4.0, 6.0, 9.0, 6.0, 9.0]);
    assert_eq!(filtered(spike, &|g| passes::smooth(g, 1.0))[3..6], [3.0, 20.0, 3.0]);

    let sunk = filtered(grid(5, &[8.0; 25]), &|g| passes::edges(g, false, 0.0, 2.0, linear));
    assert_eq!(sunk[10..15], [0.0, 4.0, 8.0, 4.0, 0.0]);
    assert_eq!([2, 7, 12, 17, 22].map(|n| sunk[n]), [0.0, 4.0, 8.0, 4.0, 0.0]);
    assert_eq!(
        filtered(grid(5, &[8.0; 25]), &|g| passes::edges(g, true, 20.0, 2.0, linear))[10..15],
        [20.0, 14.0, 8.0, 14.0, 20.0]
    );
    assert_eq!(filtered(grid(5, &[8.0; 25]), &|g| passes::edges(g, true, 0.0, 2.0, linear)), [8.0; 25]);
}

/// Compares a generator with `value` worked out at every cell and stretched to [0, 1].
fn assert_like(found: &Grid, tolerance: f64, value: impl Fn(f64, f64) -> f64) {
    let values: Vec<f64> =
        (0..found.cells.len()).map(|n| value((n % found.width) as f64, (n / found.width) as f64)).collect();
    let (low, high) = values.iter().fold((f64::MAX, f64::MIN), |(low, high), &v| (low.min(v), high.max(v)));
    found
        .cells
        .iter()
        .zip(values)
        .for_each(|(&cell, value)| assert_near(cell.into(), (value - low) / (high - low), tolerance));
}

#[test]
fn fast_faults_equal_the_plain_loop() {
    let mut found = Grid::new([41, 23]);
    let mut rng = Rng(6);
    let reach = 20.0_f64.hypot(11.0);
    generators::faults(&mut found, 6, 300);
    let lines: Vec<_> = (0..300).map(|_| (rng.range(0.0, TAU), rng.range(-reach, reach))).collect();
    assert_like(&found, 1e-6, |x, z| {
        lines.iter().map(|(angle, c)| (angle.cos() * (x - 20.0) + angle.sin() * (z - 11.0) - c).signum()).sum()
    });
}

#[test]
fn fast_hills_equal_the_plain_loop() {
    let mut found = Grid::new([41, 23]);
    let mut rng = Rng(6);
    generators::hills(&mut found, 6, 30, [0.1, 0.3]);
    let hills: Vec<_> = (0..30)
        .map(|_| [(0.0, 40.0), (0.0, 22.0), (4.0, 12.0), (0.1, 0.3)].map(|(low, high)| rng.range(low, high)))
        .collect();
    assert_like(&found, 1e-5, |x, z| {
        hills
            .iter()
            .map(|[a, b, radius, height]| height * ((((x - a).hypot(z - b) / radius).min(1.0) * PI).cos() + 1.0) / 2.0)
            .sum()
    });
}

#[test]
fn layered_noise_is_the_weighted_sum_of_its_layers() {
    let noise = Noise::new(4);
    let p = Points::of([[0.31, -0.12]]);
    let layer = |scale: f64| noise.perlin_at(0.31 * scale + 0.37 + scale, -0.12 * scale + 0.37 + scale);
    let fractal = Fractal { scale: 3.0, octaves: 3, persistence: 0.4, lacunarity: 2.5 };
    assert_near(
        generators::fbm(&noise, &p, fractal)[0],
        (layer(3.0) + 0.4 * layer(7.5) + 0.16 * layer(18.75)) / 1.56,
        1e-12,
    );
    let layers = 0.5 * layer(2.0) + 0.25 * layer(4.0) + 0.125 * layer(10.0) + 0.0625 * layer(20.0);
    assert_near(generators::perlin_layers(&noise, &p, 2.0)[0], (layers + 1.0) / 2.0, 1e-12);
}

#[test]
fn diamond_square_with_no_roughness_only_averages() {
    let mut found = Grid::new([5, 5]);
    generators::diamond_square(&mut found, 2, 1.0, 0.0);
    let mean = |cells: &[usize]| cells.iter().map(|&n| f64::from(found.cells[n])).sum::<f64>() / cells.len() as f64;
    assert_near(mean(&[6]), mean(&[0, 2, 10, 12]), 1e-6);
    assert_near(mean(&[7]), mean(&[2, 6, 8, 12]), 1e-6);
    assert_near(mean(&[1]), mean(&[0, 2, 6]), 1e-6);
    assert_eq!(found.range(), [0.0, 1.0]);
}

#[test]
fn a_default_caldera_is_a_lake_in_a_rim_with_eight_ridges() {
    let (smooth, ridged) = [0.0, 0.4]
        .map(|ridges| {
            format!(r#"{{ "pass": "caldera", "amplitude": 100, "ruggedness": 0, "ridge_height": {ridges} }}"#)
        })
        .map(|pass| map("401", &pass))
        .into();
    // Out from the middle, a metre at a time. The design has the shore at a quarter of the way, the rim's peak
    // at 0.55, and slopes from 0.6 on that fall by e to the 2.5.
    let heights: Vec<f64> = (0..=50).map(|x| smooth.height(x.into(), 0.0)).collect();
    assert!(heights[12] < 0.0 && heights[13] > 0.0 && heights[..=27].is_sorted());
    assert!(heights[28..].is_sorted_by(|a, b| a > b));
    assert_near((heights[30] / heights[50]).ln(), 2.5, 0.01);
    let fine: Vec<f64> = (0..=200).map(|n| smooth.height(f64::from(n) / 4.0, 0.0)).collect();
    assert!(fine.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 3.0), "the rings join");

    let rim = |n: i32| (f64::from(n) * TAU / 80.0).sin_cos();
    let round: Vec<f64> = (-1..=80).map(|n| ridged.height(27.5 * rim(n).1, 27.5 * rim(n).0)).collect();
    let crests: Vec<f64> = round.windows(3).filter(|h| h[1] > h[0] && h[1] > h[2]).map(|h| h[1]).collect();
    assert_eq!(crests.len(), 8);
    crests.iter().for_each(|&crest| assert_near(crest, crests[0], 0.2));
}

#[test]
fn passes_add_by_amplitude_follow_the_seed_and_work_at_any_size() {
    for pass in ["perlin", "simplex", "fbm", "perlin_layers", "diamond_square", "faults", "hills", "caldera"] {
        let with = |size, more: &str| map(size, &format!(r#"{{ "pass": "{pass}", {more} }}"#));
        let sum = |world: &farwood::internals::world::World| {
            (0..20).map(|n| world.height(f64::from(n) * 4.0 - 40.0, 3.0)).sum::<f64>()
        };
        let once = with("33", r#""frequency": 3"#);
        let thrice = with("33", r#""frequency": 3, "amplitude": 3"#);
        assert_near(sum(&thrice), 3.0 * sum(&once), 1e-4);
        assert_ne!(sum(&once), sum(&with("33", r#""frequency": 1"#)), "{pass}");
        let reseeded = world_of(&once.tree.print(0).replace("\"seed\": 42", "\"seed\": 1"));
        assert_ne!(sum(&once), sum(&reseeded), "{pass}");
        for size in ["2", "3", "100", "[2, 50]"] {
            assert!(sum(&with(size, r#""amplitude": 5"#)).is_finite());
        }
    }
}

#[test]
fn a_map_is_sampled_smoothly_and_sits_in_open_sea() {
    let squares = grid(4, &[0.0, 1.0, 4.0, 9.0, 0.0, 1.0, 4.0, 9.0]);
    assert_eq!((squares.sample(1.5, 0.3), squares.sample(2.0, 1.0)), (2.25, 4.0));
    let plateau = map("9", r#"{ "pass": "clamp", "range": [20, 30] }"#);
    assert_eq!((plateau.height(50.0, -50.0), plateau.height(400.0, 0.0)), (20.0, -12.0));
}
