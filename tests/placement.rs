//! What stands where: the measured trees and cabins, and the rules for everything else.

mod common;

use common::*;
use farwood::internals::world::noise::Noise;
use farwood::internals::world::stream::chunks::Chunk;
use farwood::internals::world::{World, math};
use farwood::{Kind, Thing};
use std::collections::{BTreeMap, BTreeSet};

fn square(radius: i32) -> impl Iterator<Item = [i32; 2]> {
    (-radius..=radius).flat_map(move |j| (-radius..=radius).map(move |i| [i, j]))
}

fn things(world: &World, chunk: &mut Chunk, at: [i32; 2]) -> Vec<Thing> {
    chunk.build(world, at);
    chunk.things().collect()
}

#[test]
fn trees_match_the_vectors() {
    let forest = farwood::World::open("forest", None).unwrap();
    let rows = rows(include_str!("vectors/trees.csv"));
    assert_eq!(rows.len(), 232);
    for expected in rows.chunk_by(|a, b| a[..2] == b[..2]) {
        let mut found = forest.place(number(expected[0][0]) as i32, number(expected[0][1]) as i32).unwrap();
        found.retain(|thing| thing.kind.is_tree());
        assert_eq!(found.len(), expected.len());
        for row in expected {
            let matches =
                |t: &Thing| [t.x, t.y, t.z, t.scale].iter().zip(&row[3..]).all(|(a, b)| (a - number(b)).abs() < 1e-6);
            assert!(found.iter().any(|tree| tree.kind.name() == row[2] && matches(tree)), "{row:?}");
        }
    }
}

#[test]
fn cabins_match_the_vectors() {
    let (forest, mut chunk, expected) = (world("forest"), Chunk::default(), rows(include_str!("vectors/cabins.csv")));
    let found: Vec<_> = square(10)
        .flat_map(|at| {
            things(&forest, &mut chunk, at).into_iter().filter(|t| t.kind == Kind::Cabin).map(move |t| (at, t))
        })
        .collect();
    assert_eq!(found.len(), expected.len());
    for row in expected {
        let matches = |&([i, j], c): &([i32; 2], Thing)| {
            [i.into(), j.into(), c.x, c.y, c.z].iter().zip(&row).all(|(a, b)| (a - number(b)).abs() < 1e-6)
        };
        assert!(found.iter().any(matches), "{row:?}");
    }
}

#[test]
fn load_order_changes_nothing() {
    for name in ["forest", "continents"] {
        let (world, mut reused) = (world(name), Chunk::default());
        let first: BTreeMap<_, _> = square(3).map(|at| (at, things(&world, &mut reused, at))).collect();
        let (again, mut order): (_, Vec<_>) = (common::world(name), square(3).collect());
        order.sort_by_key(|&[i, j]| math::hash(1, i, j));
        order.into_iter().for_each(|at| assert_eq!(things(&again, &mut Chunk::default(), at), first[&at]));
    }
}

#[test]
fn every_rule_holds() {
    let mut seen = BTreeSet::new();
    for seed in [42, 7, u32::MAX] {
        let (world, mut chunk) = (World::open("forest", Some(seed)).unwrap(), Chunk::default());
        let all: Vec<Thing> = square(8).flat_map(|at| things(&world, &mut chunk, at)).collect();
        let cabins: Vec<&Thing> = all.iter().filter(|thing| thing.kind == Kind::Cabin).collect();
        let tree_noise = Noise::new(seed.wrapping_add(1));
        for (n, thing) in all.iter().enumerate() {
            let Thing { kind, x, y, z, scale, variant, .. } = *thing;
            seen.insert((kind, variant));
            let ground = if kind.is_tree() { y + 0.15 } else { y - if kind == Kind::Orb { 0.8 } else { 0.0 } };
            let holds = match kind {
                Kind::Pine => {
                    ground <= 18.0 && scale <= 6.0 * (1.0 - (ground - 10.0) / 8.0).clamp(0.3, 1.0) && scale >= 0.75
                }
                Kind::Oak | Kind::Birch => ground <= 10.0 && (2.5..=6.0).contains(&scale),
                // Sand reaches 1.5 m above the shore.
                Kind::Grass => (-1.3..=20.0).contains(&ground),
                Kind::Fern | Kind::Flower => ground <= 16.0,
                Kind::Log | Kind::Stump => {
                    let sizes = if kind == Kind::Log { 1.5..4.0 } else { 0.15..0.25 };
                    ground <= 16.0 && tree_noise.simplex_at(x * 0.05, z * 0.05) > 0.0 && sizes.contains(&scale)
                }
                Kind::Cabin => {
                    (-2.8..=16.0).contains(&world.height(x, z)) && (0.0..=0.6).contains(&(world.height(x, z) - y))
                }
                _ => ground <= 24.0,
            };
            assert!(holds, "{thing:?}");
            if kind == Kind::Cabin {
                continue;
            }
            assert!(
                ground >= -2.8 - 1e-9 && cabins.iter().all(|cabin| (cabin.x - x).hypot(cabin.z - z) >= 10.0),
                "{thing:?}"
            );
            if n % 20 == 0 {
                assert_near(ground, if kind.is_tree() { world.height(x, z) } else { world.ground(x, z) }, 1e-9);
            }
        }
    }
    // Three ferns and rocks, three flowers in six colours, and one of each of the other eight kinds.
    assert_eq!(seen.len(), 3 + 3 + 18 + 8);
}

#[test]
fn rocks_are_denser_above_the_treeline() {
    let rocks = |treeline: f64| {
        let zones = format!(
            r#""subalpine": {}, "treeline": {treeline}, "alpine": {}, "snow": 900"#,
            treeline - 1.0,
            treeline + 1.0
        );
        let (world, mut chunk) = (world_of(&format!(r#"{{ "altitude": {{ {zones} }} }}"#)), Chunk::default());
        square(4).flat_map(|at| things(&world, &mut chunk, at)).filter(|thing| thing.kind == Kind::Rock).count()
    };
    assert!(rocks(-50.0) * 2 > rocks(800.0) * 3);
}

#[test]
fn a_garden_crosses_chunk_edges() {
    // The cabin at 55, 55 lies in chunk 1,1, and its clearing reaches chunks 2,1 and 1,2.
    let (forest, mut west, mut east) = (world("forest"), Chunk::default(), Chunk::default());
    west.build(&forest, [1, 1]);
    east.build(&forest, [2, 1]);
    assert!(east.plants.iter().count() > east.wild);
    assert!(west.tile.relief.iter().any(|texel| texel[3] > 170) && west.tile.relief.iter().any(|texel| texel[3] < 80));
    for row in 0..33 {
        assert_eq!(
            (west.tile.relief[row * 33 + 32], west.tile.tint[row * 33 + 32]),
            (east.tile.relief[row * 33], east.tile.tint[row * 33])
        );
    }
}
