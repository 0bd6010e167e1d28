//! Leaving out what hills, trees and cabins hide must change no pixel.

use crate::common::*;
use farwood::internals::platform;
use farwood::internals::draw::Renderer;
use farwood::internals::game::Game;
use farwood::internals::math::Rng;
use farwood::internals::scene::quality::{LOW, MEDIUM};
use farwood::internals::tools::options::Options;

/// A process can open just one window, so no other test may open one in its own.
#[test]
#[ignore = "needs a display"]
fn culling_what_is_hidden_changes_no_pixel() {
    let compared = platform::open_window(Some([64, 64]), async {
        let mut game = Game::new(world("forest"), MEDIUM);
        let assets = game.make_assets();
        let mut renderer = Renderer::new(assets, farwood::internals::platform::renderer_name())?;
        let mut rng = Rng(14);
        let mut triangles = [0; 2];
        let mut changed = Vec::new();
        for name in ["forest", "island", "continents", "mountains", "canyons"] {
            game.begin_in(world(name));
            game.apply(&Default::default());
            renderer.set_assets(game.make_assets());
            for n in 0..12 {
                let reach = if name == "island" { 250.0 } else { 1500.0 };
                let [x, z] = [(); 2].map(|()| rng.range(-reach, reach).round());
                let y = game.world.height(x, z).max(game.world.spec.water_level) + if n % 4 == 3 { 25.0 } else { 1.6 };
                let yaw = rng.below(36) as u32 * 10;
                let pitch = rng.range(-20.0, 15.0).round();
                let hour = rng.below(24);
                let weather = ["sunny", "rainy"][n % 2];
                let flags = format!("--at {x},{y:.1},{z} --look {yaw},{pitch} --time {hour} --weather {weather}");
                game.apply(&Options::parse(flags.split(' ').map(Into::into))?.request);
                game.set_quality(if n % 3 == 2 { LOW } else { MEDIUM });
                let view = game.view([480, 270]);
                let [culled, whole] = [true, false].map(|wanted| {
                    game.scene.culler.occlusion.enabled = wanted;
                    game.load(&view, false, |stream, scene| renderer.upload(stream, scene));
                    triangles[usize::from(wanted)] += renderer.draw(&game.world, &game.scene, &view).unwrap().triangles;
                    renderer.pixels().1
                });
                let pixels = culled.chunks(3).zip(whole.chunks(3)).filter(|(a, b)| a != b).count();
                changed.extend(
                    (pixels > 0).then(|| format!("{pixels}: --world {name} {flags} --quality {}", game.quality.name)),
                );
            }
        }
        assert!(changed.is_empty(), "{changed:#?}");
        assert!(f64::from(triangles[1]) < 0.8 * f64::from(triangles[0]), "{triangles:?}");
        Ok(())
    });
    compared.unwrap();
}
