//! Times one step of routing and eroding a 1,025² map, and the whole `erode` pass at three sizes.

use farwood::internals::formats::grid::Grid;
use farwood::internals::progress::finish;
use farwood::internals::terrain::Noise;
use farwood::internals::terrain::drainage::Drainage;
use farwood::internals::terrain::map::erosion::Erosion;
use farwood::internals::terrain::map::generators;
use farwood::internals::terrain::noise::Fractal;
use std::time::Instant;

fn land(side: usize) -> Grid {
    let mut grid = Grid::new([side; 2]);
    let noise = Noise::new(1);
    generators::sample(&mut grid, |p| generators::fbm(&noise, p, Fractal::new(4.0, 8)).map(|v| 500.0 + 700.0 * v));
    grid
}

fn best_ms(mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let began = Instant::now();
        work();
        began.elapsed().as_secs_f64() * 1000.0
    };
    (0..5).map(time).fold(f64::MAX, f64::min)
}

fn main() {
    let target = land(1025);
    let mut drainage = Drainage::default();
    let erosion = Erosion::default();
    let step = best_ms(|| {
        let mut grid = target.clone();
        finish(drainage.route(&grid, f32::MIN, 1, [0, 1]), drop);
        erosion.incise(&mut grid, &target, &drainage, 6.0, f32::MIN, 3);
    });
    println!("one step at 1025: {step:.0} ms");
    for side in [513, 1025, 2049] {
        let grid = land(side);
        let pass = best_ms(|| finish(erosion.run(&mut grid.clone(), 6144.0 / side as f64, -1e3, 1), drop));
        println!("the pass at {side}: {pass:.0} ms");
    }
}
