//! `bench`: timings and counts along fixed routes, as JSON. docs/performance.md explains each field.

use super::heap;
use super::options::Options;
use super::shot::SMALL_WINDOW;
use crate::draw::encoder::{DrawCounts, MaterialCost};
use crate::draw::{Assets, Renderer, gl, materials};
use crate::error::{Error, Result};
use crate::formats::json;
use crate::game::Game;
use crate::game::audio::Audio;
use crate::game::player::{Controls, Player};
use crate::platform;
use crate::scene::quality::MEDIUM;
use crate::sound::{RATE, Sample};
use crate::terrain::Resolution;
use crate::world::World;
use crate::world::caves::mouth::Mouth;
use crate::world::region::Region;
use crate::world::zones::{Structure, Zone};
use glam::{DVec2, DVec3, Vec3Swizzles};
use nanoserde::SerJson;
use std::hint::black_box;
use std::time::Instant;

const FRAME: f64 = 1.0 / 60.0;
/// Each route's name, metres a second, metres above the ground, and frames.
const ROUTES: [(&str, f64, f64, usize); 2] = [("sprint", 7.0, 0.0, 3600), ("flight", 100.0, 60.0, 3000)];
/// Whole frames are timed at this many places along a route.
const DRAWN_FRAMES: usize = 10;

const VIEWS: [(&str, &str); 6] = [
    ("spawn", "--at 0,0 --look 0,0 --time 12:00 --weather sunny"),
    ("lake", "--at 0,0 --look 245,0 --time 12:00 --weather sunny"),
    ("cabin", "--at 48,60 --look 54,0 --time 10:00 --weather sunny"),
    ("peak", "--at -142,-57 --look 109,-11 --time 15:00 --weather sunny"),
    ("rain", "--at 0,0 --look 245,0 --time 14:00 --weather rainy"),
    ("dusk", "--at 48,60 --look 54,0 --time 19:30 --weather sunny"),
];

#[derive(SerJson)]
struct BenchReport {
    world: String,
    quality: String,
    startup_ms: f64,
    routes: Vec<RouteFigures>,
    heap_mb: Heap,
    zone_lookup_ratio: f64,
    /// The time for four times the samples, over the time for one: 4 is in step.
    export_time_ratio: f64,
    toolbox_time_ratio: f64,
    frames: Option<Frames>,
}

#[derive(SerJson)]
struct RouteFigures {
    name: String,
    cpu_ms: Spread,
    /// The part of that which is sound, over the whole route, as a percentage of one core.
    sound_percent: f64,
    chunks_built: u64,
    allocations: usize,
}

#[derive(SerJson)]
struct Spread {
    median: f64,
    p99: f64,
    worst: f64,
}

#[derive(SerJson)]
struct Heap {
    peak: f64,
    after_5_km: f64,
    after_50_km: f64,
}

#[derive(SerJson)]
struct Frames {
    renderer: String,
    size: [u32; 2],
    view_distance: f64,
    /// The routes, and then the six views.
    drawn: Vec<Drawn>,
}

/// Counts are the most in any frame.
#[derive(SerJson)]
struct Drawn {
    name: String,
    frame_ms: f64,
    /// By the driver's timer, if it has one.
    gpu_ms: Option<f64>,
    triangles: u32,
    draw_calls: u32,
    /// Of the last frame, drawn again a call at a time.
    materials: Vec<MaterialShare>,
}

#[derive(SerJson)]
struct MaterialShare {
    name: String,
    ms: f64,
    triangles: u32,
    fragments: Option<u64>,
}

fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64() * 1000.0
}

fn spread(mut times: Vec<f64>) -> Spread {
    times.sort_by(f64::total_cmp);
    let [median, p99, worst] =
        [0.5, 0.99, 1.0].map(|share| rounded(times[((times.len() - 1) as f64 * share).round() as usize]));
    Spread { median, p99, worst }
}

/// How many times longer `work(1)` takes than `work(0)`. They alternate, and the best of each counts.
fn ratio(rounds: usize, mut work: impl FnMut(usize)) -> f64 {
    let best = (0..rounds).fold([f64::MAX; 2], |best, _| [0, 1].map(|n| best[n].min(milliseconds(|| work(n)))));
    rounded(best[1] / best[0])
}

/// Puts the player some metres along the route: north-east from `start`, looking slowly from side to side.
fn follow(game: &mut Game, start: DVec2, metres: f64, altitude: f64) {
    let at = start + DVec2::new(0.8, -0.6) * metres;
    let feet = DVec3::new(at.x, Player::standing(&game.world, at.x, at.y) + altitude, at.y);
    game.player = Player::new(feet, 53.0 + 50.0 * (game.seconds * 0.5).sin(), -altitude / 6.0, altitude > 0.0);
}

pub fn run(options: Options) -> Result<()> {
    let began = Instant::now();
    let size = options.request.size.unwrap_or(platform::DEFAULT_SIZE);
    let world = options.request.open_world()?;

    let mut game = Game::new(world, options.request.quality.unwrap_or(MEDIUM));
    game.apply(&options.request);
    let assets = game.make_assets();
    game.load(&game.view(size), true, |_, _| {});
    let startup_ms = rounded(began.elapsed().as_secs_f64() * 1000.0);
    let start = game.player.feet.xz();

    let mut routes = Vec::new();
    if let Some(Mouth { path }) = game.world.caves().and_then(|caves| caves.mouth_at(start.x, start.y)) {
        // Down the tunnel to the hall, at about a sprint.
        const FRAMES_A_SEGMENT: usize = 200;
        routes.push(time_route(&mut game, size, "cave", FRAMES_A_SEGMENT * (path.len() - 1), &|game, n| {
            let from = path[n / FRAMES_A_SEGMENT];
            let to = path[n / FRAMES_A_SEGMENT + 1];
            let feet = from.lerp(to, (n % FRAMES_A_SEGMENT) as f64 / FRAMES_A_SEGMENT as f64) - DVec3::Y * 2.0;
            game.player = Player::new(feet, (to.x - from.x).atan2(from.z - to.z).to_degrees(), 0.0, false);
        }));
    }
    for (name, speed, altitude, frames) in ROUTES {
        routes.push(time_route(&mut game, size, name, frames, &|game, n| {
            follow(game, start, n as f64 * speed * FRAME, altitude)
        }));
    }
    // The flight ended at 5 km. It goes on in long strides, which only ask more of the pools.
    let megabytes = |bytes: usize| rounded(bytes as f64 / 1e6);
    let after_5_km = megabytes(heap::bytes());
    time_route(&mut game, size, "", 1500, &|game, n| follow(game, start, 5030.0 + 30.0 * n as f64, 60.0));
    let heap_mb = Heap { peak: megabytes(heap::peak()), after_5_km, after_50_km: megabytes(heap::bytes()) };

    let [zone_lookup_ratio, export_time_ratio, toolbox_time_ratio] = ratios(&options)?;
    let world = game.world.name.clone();
    let quality = game.quality.name.into();
    let frames = platform::open_window(SMALL_WINDOW, async move { whole_frames(game, assets, start, size) });
    let frames = frames.inspect_err(|error| platform::log(&format!("whole frames are not timed: {error}"))).ok();
    let report = BenchReport {
        world,
        quality,
        startup_ms,
        routes,
        heap_mb,
        zone_lookup_ratio,
        export_time_ratio,
        toolbox_time_ratio,
        frames,
    };
    platform::print(&(json::parse("bench", report.serialize_json().as_bytes())?.print(3) + "\n"))
}

/// Puts the player where the frame with a number needs them.
type Route<'a> = &'a dyn Fn(&mut Game, usize);

/// Times all of a frame but its drawing.
fn time_route(game: &mut Game, size: [u32; 2], name: &str, frames: usize, place: Route) -> RouteFigures {
    place(game, 0);
    game.load(&game.view(size), false, |_, _| {});
    let mut times = Vec::with_capacity(frames);
    let mut audio = Audio::new(game);
    let mut sound_ms = 0.0;
    let built = game.stream.chunks.built;
    let calls = heap::calls();
    for n in 0..frames {
        place(game, n);
        times.push(milliseconds(|| {
            game.simulate(&Controls::default(), FRAME);
            game.prepare(&game.view(size));
            sound_ms += milliseconds(|| {
                audio.follow(game, FRAME, 1.0);
                audio.fill(black_box(&mut [Sample::ZERO; (FRAME * RATE as f64) as usize]));
            });
        }));
    }
    let allocations = heap::calls() - calls;
    let sound_percent = rounded(sound_ms / (10.0 * FRAME * frames as f64));
    let chunks_built = game.stream.chunks.built - built;
    RouteFigures { name: name.into(), cpu_ms: spread(times), sound_percent, chunks_built, allocations }
}

fn ratios(options: &Options) -> Result<[f64; 3]> {
    let mut worlds = [options.request.open_world()?, options.request.open_world()?];
    for n in 0..1000 {
        let center = [f64::from(1000 + n % 32 * 150), f64::from(1000 + n / 32 * 150)];
        let id = format!("bench {n}");
        let zone = Zone {
            id,
            center,
            size: [10.0; 2],
            height: 0.0,
            blend_radius: 3.0,
            built: Structure::Nothing,
            flood: None,
        };
        worlds[1].zones.register(zone);
    }
    let sample = |world: &World, size| {
        black_box(Region { center: [0.0; 2], extent: 512.0, size, resolution: Resolution::Full }.heights(world));
    };
    let toolbox = |size: usize| {
        let passes = r#"[{ "pass": "faults", "iterations": 1000 }, { "pass": "hills", "iterations": 200 }]"#;
        let text = format!(r#"{{ "base": "hills", "terrain": {{ "size": {size}, "passes": {passes} }} }}"#);
        black_box(World::from_text("bench", text.as_bytes()).is_ok());
    };
    Ok([
        ratio(40, |n| sample(&worlds[n], 200)),
        ratio(3, |n| sample(&worlds[0], 400 << n)),
        ratio(3, |n| toolbox(512 << n)),
    ])
}

/// Times frames from the first step to the last pixel.
fn whole_frames(mut game: Game, assets: Assets, start: DVec2, size: [u32; 2]) -> Result<Frames> {
    let mut renderer = Renderer::new(platform::renderer_name())?;
    renderer.set_assets(assets);
    game.restream();
    let mut measure = |name: &str, game: &mut Game, frames: usize, place: Route| {
        let mut most = DrawCounts::default();
        let mut times = Vec::new();
        let mut gpu_times = Vec::new();
        for n in 0..frames {
            place(game, n);
            let view = game.view(size);
            game.load(&view, false, |stream, scene| renderer.upload(stream, scene));
            // The first drawing links whatever is new.
            let counts = renderer.draw(&game.world, &game.scene, &view)?;
            most.triangles = most.triangles.max(counts.triangles);
            most.draw_calls = most.draw_calls.max(counts.draw_calls);
            gl::finish();
            let began = Instant::now();
            game.prepare(&view);
            renderer.draw(&game.world, &game.scene, &view)?;
            gl::finish();
            times.push(began.elapsed().as_secs_f64() * 1000.0);
            gpu_times.extend(renderer.gpu_seconds().map(|seconds| seconds * 1000.0));
        }
        let DrawCounts { triangles, draw_calls } = most;
        let frame_ms = spread(times).median;
        let gpu_ms = (!gpu_times.is_empty()).then(|| spread(gpu_times).median);
        renderer.encoder.profile = Some(vec![MaterialCost::default(); materials::NAMES.len()]);
        renderer.draw(&game.world, &game.scene, &game.view(size))?;
        let used = materials::NAMES.iter().zip(renderer.encoder.profile.take().unwrap_or_default());
        let mut materials = Vec::new();
        for (name, MaterialCost { seconds, triangles, fragments }) in used.filter(|(_, spent)| spent.triangles > 0) {
            let ms = rounded(seconds * 1000.0);
            materials.push(MaterialShare { name: name.to_string(), ms, triangles, fragments });
        }
        Ok::<_, Error>(Drawn { name: name.into(), frame_ms, gpu_ms, triangles, draw_calls, materials })
    };
    let mut drawn = Vec::new();
    for (name, speed, altitude, frames) in ROUTES {
        let stride = speed * FRAME * (frames / DRAWN_FRAMES) as f64;
        drawn
            .push(measure(name, &mut game, DRAWN_FRAMES, &|game, n| follow(game, start, n as f64 * stride, altitude))?);
    }
    for (name, flags) in VIEWS {
        let options = Options::parse(flags.split(' ').map(Into::into))?;
        drawn.push(measure(name, &mut game, 3, &|game, _| game.apply(&options.request))?);
    }
    let view_distance = game.quality.draw_distances(&game.world).ground;
    Ok(Frames { renderer: gl::renderer_name(), size, view_distance, drawn })
}
