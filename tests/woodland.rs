//! The mixed forest: where its trees grow, and the branching models that draw them.

use crate::common::*;
use farwood::internals::game::player::Controls;
use farwood::internals::math::Rng;
use farwood::internals::scene::quality::{LOW, QUALITIES};
use farwood::internals::shapes::trees::TreeSet;
use farwood::internals::shapes::trees::meshes::TreeMeshes;
use farwood::internals::shapes::trees::skeleton::{Order, Stem, grow};
use farwood::internals::shapes::trees::species::MODELS;
use farwood::internals::terrain::chunk_of;
use farwood::internals::world::World;
use farwood::internals::world::place::exclusion::ExclusionMask;
use farwood::internals::world::place::things::Things;
use farwood::internals::world::place::trees::place_large;
use farwood::internals::world::species::Form;
use farwood::internals::world::stream::chunks::Chunk;
use farwood::{Kind, Thing};
use glam::{DVec2, Vec2, Vec3, Vec3Swizzles};

/// In a close stand of beeches.
const THICK: &str = "--at 15959,11768 --look 100,12";

fn large(world: &World, chunk: [i32; 2]) -> Vec<Thing> {
    let mut large = Things::default();
    place_large(&ExclusionMask::find(world, chunk), &mut large);
    large.iter().collect()
}

fn is_grown(tree: &Thing) -> bool {
    tree.kind.is_tree() && [Form::Open, Form::Close].contains(&Form::ALL[usize::from(tree.variant)])
}

#[test]
fn species_keep_to_their_habitats_and_most_of_the_land_is_wooded() {
    let world = world("wilds");
    // From the start, which is in a range, to the lowland round the origin.
    let [i, j] = start_of(&world).map(|at| (at / 32.0) as i32);
    let round = |[i, j]: [i32; 2]| (0..50 * 50).map(move |n| [i + (n % 50 - 25) * 5, j + (n / 50 - 25) * 5]);
    let chunks: Vec<_> = round([i, j]).chain(round([-300, -300])).collect();
    let stands: Vec<_> = chunks.iter().map(|&chunk| large(&world, chunk)).collect();
    let trees = || stands.iter().flatten().filter(|tree| is_grown(tree));
    let mean = |kind: Kind, measure: &dyn Fn(&Thing) -> f64| {
        let values: Vec<_> = trees().filter(|tree| tree.kind == kind).map(measure).collect();
        assert!(values.len() > 50, "{kind:?}");
        values.iter().sum::<f64>() / values.len() as f64
    };
    let altitudes = [Kind::Oak, Kind::Beech, Kind::Spruce, Kind::Larch].map(|kind| mean(kind, &|tree| tree.y));
    assert!(altitudes.is_sorted(), "{altitudes:?}");
    let faces_south = |tree: &Thing| world.height(tree.x, tree.z - 5.0) - world.height(tree.x, tree.z + 5.0);
    assert!(mean(Kind::Pine, &faces_south) > mean(Kind::Spruce, &faces_south));
    let by_water = |tree: &Thing| f64::from(world.terrain.water([tree.x, tree.y, tree.z], 0.0).depth > -3.0);
    assert!(mean(Kind::Birch, &by_water) > 5.0 * mean(Kind::Beech, &by_water));
    for kind in [Kind::Spruce, Kind::Beech, Kind::Oak, Kind::Pine] {
        assert!((18.0..35.0).contains(&mean(kind, &|tree| 2.4 * tree.scale)), "{kind:?}");
    }

    for tree in stands.iter().flatten().filter(|thing| thing.kind.is_tree()) {
        let ground = world.height(tree.x, tree.z);
        assert!(world.water(tree.x, tree.z, ground).is_none() && ground < world.spec.altitude.tree_limit(), "{tree:?}");
    }
    let is_low_and_dry = |&(&[i, j], _): &(&[i32; 2], _)| {
        let [x, z] = [i, j].map(|at| f64::from(at) * 32.0 + 16.0);
        let ground = world.height(x, z);
        ground < world.spec.altitude.subalpine && world.water(x, z, ground).is_none()
    };
    let wooded: Vec<_> = chunks.iter().zip(&stands).filter(is_low_and_dry).map(|(_, stand)| stand.len() > 10).collect();
    let share = wooded.iter().filter(|&&is| is).count() as f64 / wooded.len() as f64;
    assert!((0.55..0.95).contains(&share), "{share}");
}

#[test]
fn any_world_can_be_planted_and_its_trees_keep_apart_in_no_rows_and_out_of_clearings() {
    let world = world_of(
        r#"{ "base": "glens", "terrain": { "size": 257 }, "growth": { "trees": { "planting": "mixed", "threshold": -0.6 }, "cabins": { "threshold": 0.3 } } }"#,
    );
    let chunks = || (0..3600).map(|n| [n % 60 - 30, n / 60 - 30]);
    let things: Vec<_> = chunks().flat_map(|chunk| large(&world, chunk)).collect();
    let backwards: Vec<_> = chunks().rev().map(|chunk| large(&world, chunk)).collect();
    assert!(backwards.into_iter().rev().flatten().eq(things.iter().copied()));

    let at = |thing: &Thing| DVec2::new(thing.x, thing.z);
    let cabins: Vec<_> = things.iter().filter(|thing| thing.kind == Kind::Cabin).collect();
    let trees = things.iter().filter(|thing| thing.kind.is_tree());
    assert!(
        !cabins.is_empty()
            && trees.flat_map(|tree| cabins.iter().map(|cabin| at(cabin).distance(at(tree)))).all(|gap| gap >= 10.0)
    );

    let grown: Vec<_> = things.iter().filter(|tree| is_grown(tree)).map(at).collect();
    let nearest = |&from: &DVec2| {
        grown
            .iter()
            .filter(|&&other| other != from)
            .map(|&other| other - from)
            .min_by(|a, b| a.length().total_cmp(&b.length()))
    };
    let gaps: Vec<_> = grown.iter().step_by(grown.len() / 1500).filter_map(nearest).collect();
    assert!(gaps.iter().all(|gap| gap.length() >= 3.5));
    assert!((4.0..8.0).contains(&(gaps.iter().map(|gap| gap.length()).sum::<f64>() / gaps.len() as f64)));
    // In rows, the nearest tree would nearly always lie along an axis. At random, half do, within 22.5 degrees.
    let along_an_axis = gaps.iter().filter(|gap| gap.abs().min_element() < 0.414 * gap.abs().max_element()).count();
    assert!((0.4..0.62).contains(&(along_an_axis as f64 / gaps.len() as f64)), "{along_an_axis} of {}", gaps.len());
}

#[test]
fn the_floor_of_a_close_stand_is_deep_in_plants() {
    const OF_THE_FLOOR: [Kind; 5] = [Kind::Fern, Kind::Bilberry, Kind::Ramsons, Kind::Sedge, Kind::Sticks];
    let mut chunk = Chunk::default();
    chunk.build(&World::open("wilds", Some(745)).unwrap(), chunk_of(15_959.0, 11_768.0));
    let counts = OF_THE_FLOOR.map(|kind| chunk.things().filter(|thing| thing.kind == kind).count());
    // More than one to a square metre.
    assert!(counts.iter().all(|&count| count > 40) && counts.iter().sum::<usize>() > 32 * 32, "{counts:?}");
}

#[test]
fn no_branch_or_spray_floats() {
    let distance = |stem: &Stem, point: Vec3| {
        (0..=400).map(|n| stem.point(n as f32 / 400.0).distance(point)).fold(f32::MAX, f32::min)
    };
    for skeleton in MODELS.iter().map(grow) {
        let grows_from = |point: Vec3, wanted: &dyn Fn(Order) -> bool| {
            let near = |stem: &&Stem| stem.order == Order::Trunk || stem.points[4].distance(point) < 0.4;
            skeleton
                .stems
                .iter()
                .filter(|stem| wanted(stem.order))
                .filter(near)
                .any(|stem| distance(stem, point) < 0.002)
        };
        for stem in &skeleton.stems[1..] {
            let parent = if stem.order == Order::Limb { Order::Trunk } else { Order::Limb };
            assert!(grows_from(stem.points[0], &|order| order == parent));
        }
        assert!(skeleton.sprays.iter().step_by(7).all(|spray| grows_from(spray.root, &|_| true)));
    }
}

/// The area that a model covers from the side, where its cards are opaque, and the mean of its leaves' green.
fn coverage(meshes: &TreeMeshes, (texels, width): &(Vec<[u8; 4]>, usize)) -> [f32; 2] {
    const SIDE: usize = 128;
    let mut covered = vec![false; SIDE * SIDE];
    let mut rng = Rng(1);
    for (mesh, is_card) in [(&meshes.wood, false), (&meshes.leaves, true)] {
        for [a, b, c] in mesh.triangles() {
            let area = (b.position - a.position).xy().perp_dot((c.position - a.position).xy()).abs() / 2.0;
            for _ in 0..(area * 4000.0 + rng.unit() as f32) as usize {
                let [u, v] = [0; 2].map(|_| rng.unit() as f32);
                let [u, v] = if u + v > 1.0 { [1.0 - u, 1.0 - v] } else { [u, v] };
                let at = (a.position + (b.position - a.position) * u + (c.position - a.position) * v).xy();
                let uv = Vec2::from(a.uv) * (1.0 - u - v) + Vec2::from(b.uv) * u + Vec2::from(c.uv) * v;
                let texel = (uv * Vec2::new(*width as f32, (texels.len() / width) as f32)).as_uvec2();
                if !is_card || texels[(texel.y as usize * width + texel.x as usize) % texels.len()][3] > 127 {
                    let cell =
                        ((at + Vec2::new(1.5, 0.2)) / 3.0 * SIDE as f32).as_uvec2().min([SIDE as u32 - 1; 2].into());
                    covered[cell.y as usize * SIDE + cell.x as usize] = true;
                }
            }
        }
    }
    let green =
        meshes.leaves.vertices.iter().map(|vertex| vertex.color.y).sum::<f32>() / meshes.leaves.vertices.len() as f32;
    [covered.iter().filter(|&&is| is).count() as f32, green]
}

#[test]
fn each_lod_covers_about_what_the_one_before_does_in_the_same_colour() {
    for winter in [false, true] {
        let set = TreeSet { row: 1, winter };
        let foliage = (set.style().foliage)();
        for (n, model) in set.models().iter().enumerate() {
            let [near, far] = model.lods.each_ref().map(|meshes| coverage(meshes, &foliage[0]));
            let ratios = [0, 1].map(|measure| far[measure] / near[measure]);
            assert!((0.68..1.3).contains(&ratios[0]) && (0.88..1.12).contains(&ratios[1]), "model {n}: {ratios:?}");
            let triangles =
                model.lods.each_ref().map(|meshes| (meshes.wood.indices.len() + meshes.leaves.indices.len()) / 3);
            // No more than one giant is ever near.
            let most = if MODELS[n].form == Form::Giant { 24_000 } else { 8000 };
            assert!(triangles[0] < most && 2 * triangles[1] < triangles[0], "model {n}: {triangles:?}");
            let top = model.lods[0]
                .leaves
                .vertices
                .iter()
                .chain(&model.lods[0].wood.vertices)
                .map(|v| v.position.y)
                .fold(0.0, f32::max);
            assert!((2.25..=2.5).contains(&top) || MODELS[n].form == Form::Snag, "model {n} is {top} tall");
        }
    }
}

#[test]
fn a_walker_slides_round_tall_trunks() {
    let mut game = game(World::open("wilds", Some(745)).unwrap(), LOW, THICK);
    let from = game.player.feet.xz();
    let mut brushes = 0;
    for frame in 0..6000 {
        let feet = game.player.feet.xz();
        let trees = large(&game.world, chunk_of(feet.x, feet.y));
        for tree in trees.iter().filter(|tree| is_grown(tree)) {
            // No grown trunk is thinner than a hundred and fiftieth of its height.
            let gap = DVec2::new(tree.x, tree.z).distance(feet) - 2.4 * tree.scale / 150.0 - 0.25;
            assert!(gap > 0.0, "inside {tree:?}");
            brushes += u32::from(gap < 0.5);
        }
        game.player.look(if frame % 1500 == 0 { 40.0 } else { 0.0 }, 0.0);
        game.simulate(&Controls { walk: DVec2::Y, rise: 0.0, sprint: false, zoom: false }, 1.0 / 30.0);
        game.stream.chunks.step(&game.world, feet.into(), &mut 0);
    }
    assert!(brushes > 20 && game.player.feet.xz().distance(from) > 300.0, "{brushes}");
}

#[test]
fn the_thickest_stand_leaves_room_for_its_floor_at_every_quality() {
    for quality in &QUALITIES {
        let game = game(World::open("wilds", Some(745)).unwrap(), quality, THICK);
        let lists = &game.scene.lists;
        assert!(lists.triangles_left > 0 && lists.calls_left > 0, "{}: {}", quality.name, lists.triangles_left);
    }
}
