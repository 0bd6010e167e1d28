//! What stands where: the measured trees and cabins, and the rules for everything else.

use crate::common::*;
use farwood::internals::math;
use farwood::internals::terrain::Noise;
use farwood::internals::world::World;
use farwood::internals::world::stream::chunks::Chunk;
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
    let forest = world("forest");
    let mut chunk = Chunk::default();
    let expected = rows(include_str!("vectors/cabins.csv"));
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
        let world = world(name);
        let mut reused = Chunk::default();
        let first: BTreeMap<_, _> = square(3).map(|at| (at, things(&world, &mut reused, at))).collect();
        let (again, mut order): (_, Vec<_>) = (crate::common::world(name), square(3).collect());
        order.sort_by_key(|&[i, j]| math::hash(1, i, j));
        order.into_iter().for_each(|at| assert_eq!(things(&again, &mut Chunk::default(), at), first[&at]));
    }
}

#[test]
fn every_rule_holds() {
    let mut seen = BTreeSet::new();
    for seed in [42, 7, u32::MAX] {
        let world = World::open("forest", Some(seed)).unwrap();
        let mut chunk = Chunk::default();
        let all: Vec<Thing> = square(8).flat_map(|at| things(&world, &mut chunk, at)).collect();
        let cabins: Vec<&Thing> = all.iter().filter(|thing| thing.kind == Kind::Cabin).collect();
        let tree_noise = Noise::new(seed.wrapping_add(1));
        for (n, thing) in all.iter().enumerate() {
            let Thing { kind, x, y, z, scale, variant, .. } = *thing;
            seen.insert((kind, variant));
            let ground = y + match kind {
                Kind::Orb => -0.8,
                _ => 0.15 * f64::from(kind.is_tree()),
            };
            let holds = match kind {
                Kind::Pine => {
                    ground <= 18.0 && scale <= 6.0 * (1.0 - (ground - 10.0) / 8.0).clamp(0.3, 1.0) && scale >= 0.75
                }
                Kind::Oak | Kind::Birch => ground <= 10.0 && (2.5..=6.0).contains(&scale),
                // Sand thins out 1.2 m above the shore.
                Kind::Grass => (-1.6..=22.0).contains(&ground),
                Kind::Fern | Kind::Flower => ground <= 16.0,
                Kind::Log | Kind::Stump => {
                    let sizes = if kind == Kind::Log { 1.5..4.0 } else { 0.15..0.25 };
                    ground <= 16.0 && tree_noise.simplex_at(x * 0.05, z * 0.05) > 0.0 && sizes.contains(&scale)
                }
                Kind::Cabin => {
                    (-2.8..=16.0).contains(&world.height(x, z)) && (0.0..=0.6).contains(&(world.height(x, z) - y))
                }
                Kind::Outcrop | Kind::Scree | Kind::Talus => true,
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
    // Three ferns, rocks and toadstools, three flowers in six colours, two outcrops, and one of each of 18 other kinds.
    assert_eq!(seen.len(), 3 * 3 + 18 + 2 + 18);
}

#[test]
fn a_clearing_holds_only_its_lawn_and_beds() {
    let forest = world("forest");
    let mut chunk = Chunk::default();
    for row in rows(include_str!("vectors/cabins.csv")) {
        let home = [0, 1].map(|n| number(row[n]) as i32);
        let at_row = |thing: &Thing| thing.kind == Kind::Cabin && (thing.x - number(row[2])).abs() < 1e-3;
        assert_garden(&forest, things(&forest, &mut chunk, home).into_iter().find(at_row).unwrap());
    }
}

#[test]
fn small_things_stand_in_just_the_cells_that_pass_their_thresholds() {
    let flat = r#"{ "growth": { "cabins": { "threshold": 1 }, "trees": { "threshold": 1 } }, "terrain": { "base": { "height": 0 },
        "streams": { "depth": 0 }, "mountains": { "height": 0, "foothill_height": 0, "valley_dip": 0 } } }"#;
    let world = world_of(flat);
    let mut chunk = Chunk::default();
    let mut totals = [0; 4];
    let noises = [2, 5, 8, 12].map(|offset| Noise::new(42 + offset));
    let [undergrowth, rocks, orbs, logs] = &noises;
    for at in square(6) {
        let all = things(&world, &mut chunk, at);
        let count = |kind, variants: u8| all.iter().filter(|t| t.kind == kind && t.variant >= variants).count();
        let cells = |noise: &Noise, spacing: f64, scale: f64, shift: f64, threshold: f64| {
            let along = |corner: i32| {
                let middles = (0..).map(move |n| (f64::from(n) + 0.5) * spacing).take_while(|&v| v < 32.0);
                middles.map(move |v| (f64::from(corner) * 32.0 + v + shift) * scale)
            };
            along(at[0]).flat_map(|x| along(at[1]).filter(move |&z| noise.simplex_at(x, z) > threshold)).count()
        };
        assert_eq!(count(Kind::Orb, 0), cells(orbs, 12.0, 0.03, 0.0, 0.55));
        assert_eq!(
            [0, 1, 2].map(|size| count(Kind::Rock, size)),
            [0.45, 0.6, 0.75].map(|t| cells(rocks, 5.0, 0.04, 0.0, t))
        );
        let beds = cells(undergrowth, 2.0, 0.08, 200.0, 0.55);
        assert!((4 * beds..=6 * beds).contains(&count(Kind::Flower, 0)));
        let [bare, lush, shaded, open] = [-9.0, -0.15, 0.35, 0.6].map(|t| cells(undergrowth, 1.3, 0.08, 0.0, t));
        assert!((open..=shaded).contains(&count(Kind::Fern, 0)));
        assert!((3 * bare + lush / 2..=3 * bare + 3 * lush / 2).contains(&count(Kind::Grass, 0)));
        assert!(count(Kind::Log, 0) + count(Kind::Stump, 0) <= cells(logs, 8.0, 0.04, 0.0, 0.55));
        totals = std::array::from_fn(|n| totals[n] + count([Kind::Orb, Kind::Rock, Kind::Fern, Kind::Log][n], 0));
    }
    assert!(totals.iter().all(|&total| total > 50), "{totals:?}");
}

#[test]
fn rocks_are_denser_above_the_treeline() {
    let rocks = |treeline: f64| {
        let zones = format!(
            r#""subalpine": {}, "treeline": {treeline}, "alpine": {}, "snow": 900"#,
            treeline - 1.0,
            treeline + 1.0
        );
        let world = world_of(&format!(r#"{{ "altitude": {{ {zones} }} }}"#));
        let mut chunk = Chunk::default();
        square(4).flat_map(|at| things(&world, &mut chunk, at)).filter(|thing| thing.kind == Kind::Rock).count()
    };
    assert!(rocks(-50.0) * 2 > rocks(800.0) * 3);
}

#[test]
fn a_garden_crosses_chunk_edges() {
    // The cabin at 55, 55 lies in chunk 1,1, and its clearing reaches chunks 2,1 and 1,2.
    let forest = world("forest");
    let mut west = Chunk::default();
    let mut east = Chunk::default();
    west.build(&forest, [1, 1]);
    east.build(&forest, [2, 1]);
    assert!(east.large.iter().chain(east.plants.iter()).chain(east.props.iter()).count() > east.things().count());
    assert!(west.tile.relief.iter().any(|texel| texel[3] > 170) && west.tile.relief.iter().any(|texel| texel[3] < 80));
    for row in 0..33 {
        assert_eq!(
            (west.tile.relief[row * 33 + 32], west.tile.tint[row * 33 + 32]),
            (east.tile.relief[row * 33], east.tile.tint[row * 33])
        );
    }
}
