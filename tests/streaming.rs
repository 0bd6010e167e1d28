//! The pools, the clipmap and the budgets of what a frame may draw.

use crate::common::*;
use farwood::internals::math::Rng;
use farwood::internals::scene::camera::View;
use farwood::internals::scene::lists::Drawable;
use farwood::internals::scene::quality::{LOW, MEDIUM, QUALITIES, Quality};
use farwood::internals::terrain::{chunk_of, distance_to};
use farwood::internals::world::stream::chunks::{Chunk, ChunkPool};
use farwood::internals::world::stream::clipmap::{GEOMORPH, Patch};
use farwood::internals::world::stream::{BUDGET, Stream};
use farwood::internals::world::tile::Tile;
use glam::Vec3;
use std::collections::BTreeMap;

/// A walk that now and then flies at 100 m/s or jumps a long way.
fn wander(frames: usize) -> impl Iterator<Item = [f64; 2]> {
    let mut rng = Rng(11);
    let mut at = [0.0; 2];
    let mut step = [0.0; 2];
    (0..frames).map(move |frame| {
        if frame % 90 == 0 {
            let speed = [0.05, 0.12, 1.7, 12.0][usize::from(rng.below(4))];
            step = [(); 2].map(|()| rng.range(-speed, speed));
        }
        at = if rng.unit() < 0.008 {
            [(); 2].map(|()| rng.range(-9e6, 9e6))
        } else {
            [at[0] + step[0], at[1] + step[1]]
        };
        at
    })
}

#[test]
fn the_pool_never_grows_and_builds_two_chunks_a_frame_nearest_first() {
    let forest = world("forest");
    let mut pool = ChunkPool::default();
    // Sowing plants would take turns with the building that this counts.
    pool.plants_radius = 0.0;
    for at in wander(4000) {
        let before = pool.at;
        let built = pool.built;
        let [i, j] = chunk_of(at[0], at[1]);
        let whole = pool.step(&forest, at, &mut 1000);
        let live: Vec<[i32; 2]> = pool.at.iter().flatten().copied().collect();
        assert!(pool.built - built <= 2 && pool.tiles.len() == 121 && live.len() <= 113);
        assert!(live.iter().all(|[a, b]| (a - i).abs() + (b - j).abs() <= 7));
        let wanted =
            (-5..=5_i32).flat_map(|a| (-5..=5_i32).map(move |b| [a, b])).filter(|[a, b]| a.abs() + b.abs() <= 5);
        let nearest_missing = wanted.filter(|[a, b]| !live.contains(&[i + a, j + b])).map(|[a, b]| a * a + b * b).min();
        assert_eq!(whole, nearest_missing.is_none());
        for [a, b] in live.iter().filter(|&&chunk| !before.contains(&Some(chunk))) {
            assert!((a - i).pow(2) + (b - j).pow(2) <= nearest_missing.unwrap_or(25));
        }
    }
}

#[test]
fn clipmap_levels_cover_the_view_once_with_built_tiles_and_their_edges_meet() {
    let forest = world("forest");
    for quality in &QUALITIES {
        let reach = quality.draw_distances(&forest);
        let mut stream = Stream::new(reach);
        let mut uploaded = BTreeMap::new();
        let mut rng = Rng(3);
        for (frame, eye) in wander(sweep(150, 500)).enumerate() {
            let mut budget = BUDGET;
            stream.clipmap.look_from(900.0 * (frame as f64 / 40.0).sin());
            stream.step(&forest, eye, &mut budget);
            assert!(budget > -BUDGET / 2, "the budget is overspent by {budget}");
            // As the atlas does: each level's tiles wrap in a grid of 8 by 8.
            uploaded.extend(stream.fresh_tiles().map(|tile| ((tile.level, tile.at.map(|c| c.rem_euclid(8))), tile.at)));
            let mut patches: Vec<Patch> = Vec::new();
            stream.clipmap.patches(eye, &|_| true, &mut |patch| patches.push(patch));
            for patch in &patches {
                for up in 0..=usize::from(patch.level < stream.clipmap.top) {
                    let tile = patch.at.map(|c| c.div_euclid(4 << up));
                    assert_eq!(
                        uploaded.get(&(patch.level + up, tile.map(|c| c.rem_euclid(8)))),
                        Some(&tile),
                        "frame {frame}"
                    );
                }
            }
            let holding = |point: [f64; 2]| {
                patches.iter().filter(move |patch| patch.at == point.map(|v| (v / patch.side()).floor() as i32))
            };
            for _ in 0..25 {
                let angle = rng.range(0.0, 7.0);
                let distance = stream.clipmap.horizon * rng.unit().powi(4);
                let point = [eye[0] + distance * angle.cos(), eye[1] + distance * angle.sin()];
                assert_eq!(holding(point).count(), 1, "frame {frame}");
                // Along an edge with coarser ground, this level has arrived on it, and that one has not set out.
                let patch = holding(point).next().unwrap();
                let corner = |i: i32, j: i32| [patch.at[0] + i, patch.at[1] + j];
                for (beyond, ends) in [
                    ([1, 0], [[1, 0], [1, 1]]),
                    ([-1, 0], [[0, 0], [0, 1]]),
                    ([0, 1], [[0, 1], [1, 1]]),
                    ([0, -1], [[0, 0], [1, 0]]),
                ] {
                    let beside = corner(beyond[0], beyond[1]);
                    if let Some(other) = holding(beside.map(|c| (f64::from(c) + 0.5) * patch.side()))
                        .find(|other| other.level > patch.level)
                    {
                        assert_eq!(other.level, patch.level + 1);
                        assert!(
                            distance_to(eye, beside, patch.side()) >= GEOMORPH[1] * stream.clipmap.radius[patch.level]
                        );
                        for [x, z] in ends.map(|[i, j]| corner(i, j).map(|c| f64::from(c) * patch.side())) {
                            assert!((x - eye[0]).hypot(z - eye[1]) <= GEOMORPH[0] * stream.clipmap.radius[other.level]);
                        }
                    }
                }
            }
        }
    }
}

#[test]
fn a_coarse_vertex_is_a_fine_vertex() {
    let mut fine = Tile::EMPTY;
    let mut coarse = Tile::EMPTY;
    for (name, level) in [("forest", 0), ("forest", 5), ("island", 0), ("continents", 8)] {
        fine.build(&world(name), level, [3, 3]);
        coarse.build(&world(name), level + 1, [1, 1]);
        for (i, j) in (0..17 * 17).map(|n| (n % 17, n / 17)) {
            assert_eq!(fine.relief[2 * j * 33 + 2 * i], coarse.relief[(16 + j) * 33 + 16 + i]);
        }
    }
}

#[test]
fn each_far_tree_is_also_a_near_tree() {
    for name in ["forest", "continents"] {
        let game = game(world(name), MEDIUM, "--at 0,0");
        let mut chunk = Chunk::default();
        let mut checked = 0;
        for (at, slot) in game.stream.far_trees.slots().step_by(9) {
            chunk.build(&game.world, at);
            let pool = &game.stream.far_trees;
            assert!(pool.cabins(slot).chain(pool.trees(slot).iter()).eq(chunk.large.iter()));
            checked += usize::from(distance_to([0.0; 2], at, 32.0) > 550.0);
        }
        assert!(checked > 5);
    }
}

#[test]
fn the_first_frame_does_not_wait_for_everything() {
    let mut game = game(world("forest"), MEDIUM, "");
    game.restream();
    let view = game.view(SIZE);
    game.load(&view, true, |_, _| {});
    assert!(game.stream.clipmap.radius[0] > 0.0 && game.stream.clipmap.radius[5] < 64.0 * 32.0 && !game.prepare(&view));
}

#[test]
fn the_first_frame_has_the_cabin_cave_or_island_that_the_player_is_at() {
    // A mesh is placed by its corner, which for an island is far from whoever is at it.
    for (name, flags, reach) in [
        ("forest", "--at 48,60 --look 54,0", 75.0),
        ("continents", "--at -214,-147 --look 33,6", 75.0),
        ("continents", "--at -204,13.3,-332 --look 330,5", 75.0),
        ("continents", "--at -380,960,1235 --look 318,-4", 400.0),
    ] {
        let mut game = game(world(name), MEDIUM, flags);
        let eye = game.scene.culler.camera.eye;
        let near =
            game.scene.models.shown.iter().filter(|shown| eye.distance(Vec3::from_slice(&shown.instance)) < reach);
        let near: Vec<_> = near.map(|shown| shown.key).collect();
        game.restream();
        game.load(&game.view(SIZE), true, |_, _| {});
        let missing = near.iter().filter(|&&key| game.scene.models.shown.iter().all(|shown| shown.key != key)).count();
        assert!(!near.is_empty() && missing == 0, "{flags}: {missing} of {}", near.len());
    }
}

#[test]
fn the_budgets_are_met_without_thinning_the_six_views() {
    for (quality, (ground, trees, triangles)) in
        QUALITIES.iter().zip([(3000.0, 250.0, 400_000), (3000.0, 600.0, 2_000_000), (6000.0, 1000.0, 6_000_000)])
    {
        let mut game = game(world("forest"), quality, "");
        assert_eq!(
            (quality.draw_distances(&game.world).ground, game.stream.far_trees.radius, quality.triangles),
            (ground, trees, triangles)
        );
        for view in SIX_VIEWS {
            go(&mut game, view);
            assert!(game.scene.lists.triangles_left > 2000, "{} {view}", quality.name);
        }
    }
}

#[test]
fn a_world_too_dense_for_the_budget_loses_undergrowth_and_no_trees() {
    let growth = r#"{ "growth": { "trees": { "threshold": -1 }, "flowers": { "threshold": -1 }, "rocks": { "threshold": -1, "spacing": 4 },
        "logs": { "threshold": -1, "spacing": 4 }, "grass": { "threshold": -1, "fern_threshold": -1 } } }"#;
    const TIGHT: Quality = Quality { triangles: 210_000, ..*LOW };
    let mut game = game(world_of(growth), &TIGHT, "--at 5,-12 --look 0,0");
    // With nothing hidden and a very wide view, the whole of it is asked for.
    game.scene.culler.occlusion.enabled = false;
    game.prepare(&View { fov: 130.0, ..game.view(SIZE) });
    assert!((0..1000).contains(&game.scene.lists.triangles_left), "{}", game.scene.lists.triangles_left);
    assert!(game.scene.lists.instances[Drawable::FarImpostors as usize].iter().any(|&[_, _, z, ..]| z < -200.0));
}

#[test]
fn a_change_of_quality_keeps_the_land_and_ends_as_a_fresh_start_would() {
    let mut changed = game(world("forest"), MEDIUM, SIX_VIEWS[0]);
    let built = changed.stream.chunks.built;
    for (quality, reach_at_once) in [(LOW, 250.0), (&QUALITIES[2], 250.0), (MEDIUM, 600.0)] {
        changed.set_quality(quality);
        changed.prepare(&changed.view(SIZE));
        assert!(changed.stream.far_trees.radius >= reach_at_once && changed.stream.clipmap.radius[0] > 40.0);
        settle(&mut changed);
        assert_eq!(
            changed.scene.lists.triangles_left,
            game(world("forest"), quality, SIX_VIEWS[0]).scene.lists.triangles_left
        );
    }
    assert_eq!(changed.stream.chunks.built, built);
}

#[test]
fn the_shadow_map_follows_a_walker_in_whole_texels() {
    let mut game = game(world("forest"), MEDIUM, "--at 30,30 --time 10:00");
    let phases = (0..40).map(f64::from).map(|step| {
        let mut view = game.view(SIZE);
        view.eye += glam::DVec3::new(0.137, 0.01, 0.071) * step;
        game.prepare(&view);
        let texels = game
            .scene
            .lighting
            .shadow_map
            .matrix
            .transform_point3(game.scene.culler.camera.local(35.0, 1.0, 35.0))
            .truncate()
            * (MEDIUM.shadow_texels / 2) as f32;
        texels - texels.floor()
    });
    let phases: Vec<_> = phases.collect();
    assert!(phases.iter().all(|&phase| ((phase - phases[0]) - (phase - phases[0]).round()).length() < 0.01));
}
