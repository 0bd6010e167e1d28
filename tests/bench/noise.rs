//! `cargo bench`: our simplex beside two other crates', and a whole chunk in samples of the `noise` crate.
//! Rounds are interleaved and the best of each is kept, so the ratios hold on a busy machine.

use farwood::internals::terrain::{Noise, Points};
use farwood::internals::world::World;
use farwood::internals::world::stream::chunks::Chunk;
use fastnoise_lite::{FastNoiseLite, NoiseType};
use noise::NoiseFn;
use std::hint::black_box;
use std::time::Instant;

const SIDE: usize = 256;
const SCALE: f64 = 0.05;
const ROUNDS: usize = 40;

/// Nanoseconds for each of the `count` things that `work` does.
fn time(count: usize, work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e9 / count as f64
}

fn main() {
    let blocks: Vec<Points> = Points::grid(SIDE, |i, j| [i as f64 - 100.0, j as f64 - 100.0]).collect();
    // Every contender gets the same points in the same blocks, and may be inlined into its loop.
    let each = |block: &dyn Fn(&Points) -> [f64; 64]| {
        time(SIDE * SIDE, || blocks.iter().for_each(|points| _ = black_box(block(black_box(points)))))
    };
    let ours = Noise::new(42);
    let theirs = noise::Simplex::new(42);
    let mut lite = FastNoiseLite::with_seed(42);
    lite.set_noise_type(Some(NoiseType::OpenSimplex2));
    lite.set_frequency(Some(SCALE as f32));
    let world = World::open("forest", None).expect("the forest is built in");
    let mut chunk = Chunk::default();

    let mut best = [f64::MAX; 6];
    for _ in 0..ROUNDS {
        let round = [
            each(&|p| ours.simplex(p, SCALE, 0.0)),
            each(&|p| ours.simplex_baseline(p, SCALE, 0.0)),
            each(&|p| p.map(|i| black_box(ours.simplex_at(p.x[i] * SCALE, p.z[i] * SCALE)))),
            each(&|p| p.map(|i| theirs.get([p.x[i] * SCALE, p.z[i] * SCALE]))),
            each(&|p| p.map(|i| lite.get_noise_2d(p.x[i], p.z[i]).into())),
            time(21 * 21, || {
                (0..21 * 21).for_each(|n| black_box(&mut chunk).build(&world, [n % 21 - 10, n / 21 - 10]))
            }),
        ];
        best = std::array::from_fn(|i| best[i].min(round[i]));
    }
    let [batch, baseline, single, noise, lite, chunk] = best;
    let names =
        ["farwood, batched", "farwood, batched without AVX2", "farwood, single points", "noise", "fastnoise-lite"];
    for (name, nanoseconds) in names.iter().zip([batch, baseline, single, noise, lite]) {
        println!("{name:30} {nanoseconds:6.2} ns a sample");
    }
    println!("batched is {:.2}x the faster of the other crates (target 2x)", noise.min(lite) / batch);
    println!("batched is {:.2}x noise (target 3x), and {:.2}x itself without AVX2", noise / batch, baseline / batch);
    println!(
        "a chunk with its placement: {:.0} us, or {:.0} samples of noise (limit 16000)",
        chunk / 1e3,
        chunk / noise
    );
}
