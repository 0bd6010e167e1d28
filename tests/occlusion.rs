//! Leaving out what hills, trees and cabins hide must change no pixel.

use crate::common::*;
use farwood::internals::draw::Renderer;
use farwood::internals::game::Game;
use farwood::internals::math::Rng;
use farwood::internals::platform;
use farwood::internals::scene::quality::{LOW, MEDIUM};
use farwood::internals::tools::options::Options;
use farwood::internals::world::World;

/// Views that chance would miss, by world.
const CHOSEN: [(&str, &str); 10] = [
    // Round a cabin, and over a lake.
    ("forest", "--at 48,60 --look 54,0"),
    ("forest", "--at 55,68 --look 0,0"),
    ("forest", "--at 0,0 --look 245,0"),
    // The open sea.
    ("island", "--at 0,30,900 --look 0,0"),
    // A summit, a lake under mountains, a waterfall, a hut and a wood, all of one massif.
    ("wilds", "--at 18808,22952 --look 200,-10"),
    ("wilds", "--at 18390,810,23109 --look 160,5"),
    ("wilds", "--at 19600,23390 --look 315,5"),
    ("wilds", "--at 17998,24937 --look 0,0"),
    ("wilds", "--at 17470,23830 --look 70,0"),
    ("wilds", "--at 17960,23700 --look 310,10"),
];

fn random_view(world: &World, rng: &mut Rng, n: usize) -> String {
    let reach = if world.name == "island" { 250.0 } else { 1500.0 };
    let [x, z] = [(); 2].map(|()| rng.range(-reach, reach).round());
    let y = world.height(x, z).max(world.spec.water_level) + if n % 4 == 3 { 25.0 } else { 1.6 };
    let yaw = rng.below(36) as u32 * 10;
    let pitch = rng.range(-20.0, 15.0).round();
    let hour = rng.below(24);
    let weather = ["sunny", "rainy"][n % 2];
    format!("--at {x},{y:.1},{z} --look {yaw},{pitch} --time {hour} --weather {weather}")
}

/// A process can open just one window, so no other test may open one in its own.
#[test]
#[ignore = "needs a display"]
fn culling_what_is_hidden_changes_no_pixel() {
    let compared = platform::open_window(Some([64, 64]), async {
        let mut game = Game::new(world("forest"), MEDIUM);
        let assets = game.make_assets();
        let mut renderer = Renderer::new(farwood::internals::platform::renderer_name())?;
        renderer.set_assets(assets);
        let mut rng = Rng(14);
        let mut triangles = [[0; 2]; 2];
        let mut changed = Vec::new();
        for name in ["forest", "island", "continents", "mountains", "canyons", "wilds"] {
            let is_wilds = name == "wilds";
            game.begin_in(World::open(name, is_wilds.then_some(2026))?);
            renderer.set_assets(game.make_assets());
            // Each far place in the wilds would build massifs of its own.
            let random = (0..if is_wilds { 0 } else { 12 })
                .map(|n| (random_view(&game.world, &mut rng, n), if n % 3 == 2 { LOW } else { MEDIUM }));
            let chosen = CHOSEN.iter().filter(|view| view.0 == name);
            let chosen = chosen.map(|view| (format!("{} --time 10 --weather sunny", view.1), MEDIUM));
            for (flags, quality) in random.chain(chosen).collect::<Vec<_>>() {
                game.apply(&Options::parse(flags.split(' ').map(Into::into))?.request);
                game.set_quality(quality);
                let view = game.view([480, 270]);
                let [culled, whole] = [true, false].map(|wanted| {
                    game.scene.culler.occlusion.enabled = wanted;
                    game.load(&view, false, |stream, scene| renderer.upload(stream, scene));
                    let counts = renderer.draw(&game.world, &game.scene, &view).unwrap();
                    triangles[usize::from(is_wilds)][usize::from(wanted)] += counts.triangles;
                    renderer.pixels().1
                });
                let pixels = culled.chunks(3).zip(whole.chunks(3)).filter(|(a, b)| a != b).count();
                let seed = game.world.spec.seed;
                changed.extend(
                    (pixels > 0)
                        .then(|| format!("{pixels}: --world {name} --seed {seed} {flags} --quality {}", quality.name)),
                );
            }
        }
        assert!(changed.is_empty(), "{changed:#?}");
        // Branching trees hide nothing, so less is saved in the wilds.
        let [elsewhere, wilds] = triangles.map(|[whole, culled]| f64::from(culled) / f64::from(whole));
        assert!(elsewhere < 0.88 && wilds < 0.92, "{triangles:?}");
        Ok(())
    });
    compared.unwrap();
}
