//! Helpers that several test files use.
#![allow(dead_code, reason = "the heap's test uses few of them")]

pub mod window;

use farwood::internals::draw::batches;
use farwood::internals::game::Game;
use farwood::internals::game::save_file::Saved;
use farwood::internals::scene::quality::Quality;
use farwood::internals::terrain::chunk_of;
use farwood::internals::tools::options::Options;
use farwood::internals::world::World;
use farwood::internals::world::place::cabin_plan::CabinPlan;
use farwood::internals::world::stream::chunks::{Chunk, ChunkView};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const WORLDS: [&str; 11] = [
    "forest",
    "island",
    "continents",
    "hills",
    "mountains",
    "caldera",
    "archipelago",
    "canyons",
    "glens",
    "volcano",
    "wilds",
];
pub const SIZE: [u32; 2] = [1280, 720];

pub const SIX_VIEWS: [&str; 6] = [
    "--at 0,0 --look 0,0 --time 12:00 --weather sunny",
    "--at 0,0 --look 245,0 --time 12:00 --weather sunny",
    "--at 48,60 --look 54,0 --time 10:00 --weather sunny",
    "--at -142,-57 --look 109,-11 --time 15:00 --weather sunny",
    "--at 0,0 --look 245,0 --time 14:00 --weather rainy",
    "--at 48,60 --look 54,0 --time 19:30 --weather sunny",
];

/// How much a long sweep covers. `cargo test` takes a sample, and `FARWOOD_SWEEPS=whole cargo test` all of it.
pub fn sweep<T>(sample: T, whole: T) -> T {
    if std::env::var_os("FARWOOD_SWEEPS").is_some_and(|value| value == "whole") { whole } else { sample }
}

/// A valley in a range of the wilds. The seeds that are swept have fixed ones, so that their land is tested
/// the same wherever walks begin.
pub fn range_of(wilds: &World) -> [f64; 2] {
    let valleys = [
        [3656, 293],
        [22520, 1763],
        [51388, 36587],
        [-22977, 13790],
        [31008, -22546],
        [-18905, 2962],
        [-25387, -5443],
        [1445, -5671],
    ];
    valleys.get(wilds.spec.seed as usize).map_or_else(|| start_of(wilds), |at| at.map(f64::from))
}

/// Where a walk begins in the built-in wilds. Finding that takes a second, so each seed's is found once.
pub fn start_of(wilds: &World) -> [f64; 2] {
    static FOUND: std::sync::Mutex<Vec<(u32, [f64; 2])>> = std::sync::Mutex::new(Vec::new());
    let known = FOUND.lock().unwrap().iter().find(|(seed, _)| *seed == wilds.spec.seed).map(|&(_, at)| at);
    known.unwrap_or_else(|| {
        let at = farwood::internals::world::place::start::find(wilds).at;
        FOUND.lock().unwrap().push((wilds.spec.seed, at));
        at
    })
}

pub fn things_of(chunk: ChunkView<'_>) -> impl Iterator<Item = farwood::Thing> {
    chunk.large.iter().chain(chunk.plants.iter()).chain(chunk.props.iter())
}

pub fn world(name: &str) -> World {
    World::open(name, None).unwrap()
}

pub fn try_world(text: impl AsRef<[u8]>) -> Result<World, String> {
    World::from_text("test.json", text.as_ref()).map_err(|e| e.to_string())
}

pub fn world_of(text: &str) -> World {
    try_world(text).unwrap()
}

/// A game with everything around the view that `flags` give loaded.
pub fn game(world: World, quality: &'static Quality, flags: &str) -> Game {
    let mut game = Game::new(world, quality);
    go(&mut game, flags);
    game
}

pub fn go(game: &mut Game, flags: &str) {
    game.apply(&Options::parse(flags.split_whitespace().map(Into::into)).unwrap().request);
    settle(game);
}

pub fn settle(game: &mut Game) {
    game.use_batches(&batches::table(game.tree_set().models(), game.tree_set().style().has_cores));
    game.load(&game.view(SIZE), false, |_, _| {});
}

/// Checks all that is drawn within 10 m of a cabin: short grass and the beds' plants, and none of it indoors.
pub fn assert_garden(world: &World, cabin: farwood::Thing) {
    let plan = CabinPlan::of(&cabin);
    let mut chunk = Chunk::default();
    let mut lawn = 0;
    let [i, j] = chunk_of(cabin.x - 16.0, cabin.z - 16.0);
    for at in [[i, j], [i + 1, j], [i, j + 1], [i + 1, j + 1]] {
        chunk.build(world, at);
        let all = chunk.large.iter().chain(chunk.props.iter()).chain(chunk.plants.iter());
        for thing in all.filter(|t| *t != cabin && (t.x - cabin.x).hypot(t.z - cabin.z) < 10.0) {
            let [across, along] = plan.to_local(thing.x, thing.z).map(f64::abs);
            assert!(across > plan.width / 2.0 || along > plan.depth / 2.0, "indoors: {thing:?}");
            match thing.kind {
                farwood::Kind::Grass if thing.scale < 0.86 => lawn += 1,
                farwood::Kind::Fern | farwood::Kind::Flower if thing.scale <= 1.6 => {
                    assert!((2.0..4.0).contains(&(along - plan.depth / 2.0)), "in no bed: {thing:?}");
                }
                _ => panic!("wild: {thing:?}"),
            }
        }
    }
    assert!(lawn > 50, "{cabin:?} has {lawn} tufts");
}

/// The rows of a CSV text after its header.
pub fn rows(text: &str) -> Vec<Vec<&str>> {
    text.lines().skip(1).map(|line| line.split(',').collect()).collect()
}

pub fn number(text: &str) -> f64 {
    text.trim().parse().unwrap()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected} within {tolerance}");
}

/// An empty folder for one test.
pub fn folder(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = std::fs::remove_dir_all(&path);
    std::fs::create_dir_all(&path).unwrap();
    path
}

/// The program, to be run in `folder` and to keep its saves there.
pub fn command(folder: &Path, args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_farwood"));
    command.args(args.split_whitespace()).current_dir(folder).env("XDG_DATA_HOME", folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub fn finish(mut command: Command, input: &[u8]) -> Ran {
    let mut child = command.spawn().unwrap();
    _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { code: output.status.code().unwrap(), out, err }
}

/// Runs the program, which must succeed, and returns what it printed.
#[track_caller]
pub fn run(folder: &Path, args: &str) -> String {
    let ran = finish(command(folder, args), b"");
    assert_eq!(ran.code, 0, "{args}: {}", ran.err);
    ran.out
}

pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub bytes: Vec<u8>,
}

impl Picture {
    pub fn open(path: &Path) -> Self {
        let mut reader = png::Decoder::new(std::fs::File::open(path).unwrap()).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size()];
        let frame = reader.next_frame(&mut bytes).unwrap();
        Self { width: frame.width as usize, height: frame.height as usize, bytes }
    }

    /// The red, green and blue of each pixel in a part of the picture, given as shares: left, top, right, bottom.
    pub fn part(&self, [left, top, right, bottom]: [f64; 4]) -> Vec<[f64; 3]> {
        let span = |from: f64, to: f64, count: usize| (from * count as f64) as usize..(to * count as f64) as usize;
        let pixels =
            span(top, bottom, self.height).flat_map(|y| span(left, right, self.width).map(move |x| y * self.width + x));
        pixels.map(|pixel| [0, 1, 2].map(|c| f64::from(self.bytes[3 * pixel + c]))).collect()
    }

    /// The share of a part's pixels that pass a test.
    pub fn share(&self, part: [f64; 4], test: impl Fn([f64; 3]) -> bool) -> f64 {
        let pixels = self.part(part);
        pixels.iter().filter(|&&pixel| test(pixel)).count() as f64 / pixels.len() as f64
    }
}

pub const WHOLE: [f64; 4] = [0.0, 0.0, 1.0, 1.0];

/// Reads a save or the settings, in which nothing may be left out.
pub fn parse<T: Saved>(name: &str, bytes: &[u8]) -> Result<T, farwood::Error> {
    T::parse(name, bytes, &mut |mistake| panic!("{mistake}"))
}
