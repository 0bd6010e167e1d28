//! Textures and models.

use crate::common::sweep;
use farwood::internals::math::min_max;
use farwood::internals::scene::mesh_cache::MAX_VERTICES;
use farwood::internals::shapes::detail_map;
use farwood::internals::shapes::font::{Font, glyph};
use farwood::internals::shapes::mesh::{Mesh, icosphere};
use farwood::internals::shapes::{cabin, plants, textures, trees};
use farwood::internals::world::place::cabin_plan::CabinPlan;
use farwood::internals::world::place::cabins::raised_on;
use glam::{Vec3, vec3};

#[test]
fn textures_tile() {
    let all = [
        (textures::ground(), 4),
        (detail_map::rock(), 4),
        (detail_map::stones(), 4),
        (textures::surfaces(), 3),
        (textures::noise(), 4),
        (textures::leaves(0), 1),
        (textures::leaves(1), 1),
        (textures::leaves(2), 1),
    ];
    for (index, (texels, channels)) in all.iter().enumerate() {
        let side = texels.len().isqrt();
        for (channel, [across, along]) in
            (0..*channels).flat_map(|channel| [(channel, [1, side]), (channel, [side, 1])])
        {
            // The step from the last line round to the first is hardly rougher than the roughest step inside.
            // By chance it may be the roughest of all, with no seam.
            let texel = |line: usize, n: usize| texels[line % side * across + n * along][channel];
            let step =
                |line: usize| (0..side).map(|n| u32::from(texel(line, n).abs_diff(texel(line + 1, n)))).sum::<u32>();
            let roughest = (0..side - 1).map(step).max().unwrap();
            assert!(roughest > 0 && step(side - 1) <= roughest + roughest / 20, "texture {index}, channel {channel}");
        }
    }
}

#[test]
fn textures_have_contrast_and_are_seldom_clipped() {
    for (index, texels) in [textures::ground(), textures::surfaces()].iter().enumerate() {
        for channel in 0..4 {
            let mut bytes: Vec<u8> = texels.iter().map(|texel| texel[channel]).collect();
            bytes.sort_unstable();
            let [darkest, dark, light, lightest] =
                [0.002, 0.02, 0.98, 0.998].map(|at| bytes[(at * texels.len() as f64) as usize]);
            assert!(darkest > 0 && light - dark > 25 && lightest < 255, "texture {index}, channel {channel}");
        }
    }
}

/// The least and the greatest of some measure of a mesh's vertices.
fn extent(mesh: &Mesh, measure: impl Fn(Vec3) -> Option<f32>) -> [f64; 2] {
    min_max(mesh.vertices.iter().filter_map(|vertex| measure(vertex.position)).map(f64::from))
}

#[test]
fn trees_have_the_sizes_of_their_design() {
    // The trunk's radius at its foot, and the crown's hem, top and radius, in VR Endless Forest.
    let designs = [[0.13, 0.85, 2.45, 0.8], [0.17, 0.82, 2.23, 0.89], [0.07, 1.1, 2.32, 0.56]];
    for (species, [foot, hem, top, radius]) in designs.into_iter().enumerate() {
        for full in [true, false] {
            let trunk = trees::lobed::trunk(species, full);
            let crown = trees::lobed::crown(species, full);
            let [root, tip] = extent(&trunk, |at| Some(at.y));
            assert!(root < -0.2 && (hem + 0.3..top).contains(&tip), "the trunk runs from the soil into the crown");
            let [near, far] = extent(&trunk, |at| [0.09, 0.1].contains(&at.y).then_some(at.z));
            // A trunk of five sides is a tenth narrower than the circle round it.
            crate::common::assert_near((far - near) / 2.0, foot, 0.25 * foot);
            // Leaves stand a little out from the lobes.
            let [low, high] = extent(&crown, |at| Some(at.y));
            let [_, widest] = extent(&crown, |at| Some(at.x.hypot(at.z)));
            for excess in [hem - low, high - top, widest - radius] {
                assert!((-0.08..0.42).contains(&excess), "species {species}, full {full}: {excess}");
            }
            assert!(crown.vertices.iter().all(|vertex| vertex.normal.is_normalized()));
        }
        let triangles = |full| trees::lobed::crown(species, full).triangles().count();
        assert!(3 * triangles(false) < triangles(true));
    }
}

#[test]
fn a_crown_stops_the_light_from_above_and_a_pine_has_no_floor() {
    for species in 0..3 {
        let crown = trees::lobed::crown(species, true);
        let mut lobes = Mesh::default();
        crown.triangles().filter(|corners| corners[0].layer <= 0.0).for_each(|corners| lobes.fan(corners));
        for angle in 0..20 {
            let over = vec3((angle as f32).cos() * 0.15, 4.0, (angle as f32).sin() * 0.15);
            assert!(first_hit(&lobes, over, Vec3::NEG_Y, 4.0).is_some(), "species {species}");
            let under_the_hem = first_hit(&lobes, over.with_y(0.5), Vec3::Y, 0.5);
            assert!(species != 0 || under_the_hem.is_none());
        }
    }
}

#[test]
fn models_have_their_parts() {
    assert_eq!([0, 1, 2].map(|detail| icosphere(detail).len()), [20, 80, 180]);
    // Each LOD of grass has the first blades of the last, or they would pop.
    let tips = [0, 1, 2].map(|lod| {
        let blades = plants::grass(lod).vertices.into_iter().filter(|vertex| vertex.weight == 1.0);
        blades.map(|tip| (tip.uv, tip.position)).collect::<Vec<_>>()
    });
    assert!(tips.windows(2).all(|pair| pair[0].starts_with(&pair[1]) && pair[0].len() > 2 * pair[1].len()));
    for full in 0..3 {
        assert!(8 * plants::fern(full + 3).triangles().count() < plants::fern(full).triangles().count());
        assert!(3 * plants::flower(full + 3).triangles().count() < plants::flower(full).triangles().count());
    }
    // A frond is six quads of stem and 22 pairs of three-triangle leaflets.
    assert_eq!(
        [0, 1, 2].map(|variant| plants::fern(variant).triangles().count()),
        [8, 10, 7].map(|fronds| fronds * (12 + 132))
    );
}

#[test]
fn every_printable_character_has_ink_of_its_own() {
    let font = Font::new(32);
    let ink = |letter| {
        (0..32 * 32)
            .map(|n| font.texels[(glyph(letter) / 16 * 32 + n / 32) * 512 + glyph(letter) % 16 * 32 + n % 32][3])
            .collect::<Vec<_>>()
    };
    assert_eq!((' '..='~').map(ink).collect::<std::collections::BTreeSet<_>>().len(), 95);
    assert_eq!(ink('é'), ink('?'));
}

/// The layer of the first triangle that a ray meets within `reach`.
fn first_hit(mesh: &Mesh, from: Vec3, way: Vec3, reach: f32) -> Option<f32> {
    let hits = mesh.triangles().filter_map(|[a, b, c]| {
        let ab = b.position - a.position;
        let ac = c.position - a.position;
        let off = from - a.position;
        let area = ab.dot(way.cross(ac));
        let [u, v, t] = [off.dot(way.cross(ac)), way.dot(off.cross(ab)), ac.dot(off.cross(ab))].map(|x| x / area);
        (u >= -1e-5 && v >= -1e-5 && u + v <= 1.0 + 1e-5 && (0.0..reach).contains(&t)).then_some((t, a.layer))
    });
    hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|hit| hit.1)
}

#[test]
fn cabins_are_in_range_with_clear_openings_and_closed_roofs() {
    const SHINGLES: Option<f32> = Some(3.0);
    const GLASS: Option<f32> = Some(4.0);
    let mut forest = crate::common::world("forest");
    let mut widths = std::collections::BTreeSet::new();
    for n in 0..sweep(60, 200) {
        let zone = farwood::internals::game::cabins::zone([f64::from(n) * 20.0, 0.0, 0.0, 0.0]);
        let thing = raised_on(&forest, &zone).unwrap();
        forest.zones.register(zone);
        let plan = CabinPlan::of(&thing);
        let mut mesh = Mesh::default();
        cabin::build(&forest, &thing, &mut mesh);
        assert!(
            (2.5..=5.0).contains(&plan.width)
                && (2.0..=4.0).contains(&plan.depth)
                && (0.10..=0.16).contains(&plan.log_radius)
        );
        assert!(plan.courses >= 10 && mesh.vertices.len() < MAX_VERTICES);
        widths.insert(plan.width.to_bits());
        let x = plan.width as f32 / 2.0;
        let z = plan.depth as f32 / 2.0;
        let door = plan.door as f32;

        for (across, up) in
            [-0.45, 0.0, 0.45].into_iter().flat_map(|across| [0.1, 0.7, 1.3, 2.0].map(|up| (across, up)))
        {
            assert_eq!(first_hit(&mesh, vec3(door + across, up, z + 1.0), Vec3::NEG_Z, 1.5), None, "cabin {n}'s door");
        }
        let mut windows = 0;
        for wall in cabin::walls(&plan) {
            let out = wall.foot.normalize();
            for window in wall.openings.into_iter().flatten().filter(|opening| opening.glazed) {
                windows += 1;
                for (across, up) in [(-0.25, -0.3), (0.25, -0.3), (0.15, 0.0), (-0.25, 0.3), (0.25, 0.3)] {
                    let pane = wall.foot + wall.along * (window.middle[0] + across) + Vec3::Y * (window.middle[1] + up);
                    assert_eq!(first_hit(&mesh, pane + out, -out, 2.0), GLASS, "cabin {n}'s window");
                }
            }
        }
        assert_eq!(windows, 3);

        // Rain from above meets the roof or the chimney; none gets as low as the eaves. Nor does the wind
        // blow through the back gable.
        let eaves = plan.wall_height() as f32;
        let mut shingled = 0;
        for (u, v) in [-1.0, -0.5, 0.0, 0.5, 1.0]
            .into_iter()
            .flat_map(|u| [-1.0, -0.5, -0.01, 0.0, 0.01, 0.5, 1.0].map(|v| (u, v)))
        {
            let hit = first_hit(&mesh, vec3(u * x, 9.0, v * z), Vec3::NEG_Y, 9.0 - eaves);
            assert!(hit.is_some(), "cabin {n}'s roof");
            shingled += usize::from(hit == SHINGLES);
        }
        assert!(shingled >= 16);
        for up in (0..60).map(|step| plan.ridge_height() as f32 * step as f32 / 60.0) {
            assert!(
                first_hit(&mesh, vec3(-door.signum() * (x + 1.0), up, 0.0), Vec3::X * door.signum(), 1.3).is_some(),
                "cabin {n}'s gable at {up}"
            );
        }
    }
    assert_eq!(widths.len(), sweep(60, 200));
}
