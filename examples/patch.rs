//! A square of the wilds in a plain macroquad scene: `cargo run --release --example patch`.
//! Dragging or the arrows turn it, the wheel zooms, and Esc quits.
//!
//! This is the file to copy into a game of your own. It has no shader, and calls only Farwood's public library:
//!
//! - `probes` gives the ground, its water, its trails and what covers it;
//! - `place` gives the trees, rocks and huts, a chunk of 32 m at a time;
//! - `landmarks` gives the places that have names.
//!
//! Depend on `farwood` with `default-features = false`, and it brings no window of its own.
//!
//! Lengths are metres, with y up and north along -z. The world's positions are `f64`, since an `f32` would jitter far
//! from the origin. So the scene has an origin of its own, in the middle of the square.

use farwood::{Error, Kind, Probe, Thing, World};
use macroquad::prelude::*;
use std::f32::consts::TAU;

/// The square's middle, as x and z, on a corner of a chunk. `farwood map` and `farwood landmarks` help to choose another.
const CENTER: DVec2 = dvec2(23008.0, 34368.0);
const CHUNK: i32 = 32;
/// Chunks from the middle to each edge.
const RADIUS: i32 = 5;
/// The unit vector to the sun.
const SUN: Vec3 = vec3(-0.55, 0.67, 0.5);

// Colours are linear, so that light can simply multiply them.
const MEADOW: Vec3 = vec3(0.2, 0.33, 0.07);
const FOREST_FLOOR: Vec3 = vec3(0.07, 0.11, 0.035);
const ROCK: Vec3 = vec3(0.33, 0.32, 0.3);
const SNOW: Vec3 = vec3(0.85, 0.87, 0.92);
const TRAIL: Vec3 = vec3(0.62, 0.45, 0.24);
const WOOD: Vec3 = vec3(0.2, 0.11, 0.05);
const SHALLOWS: Vec3 = vec3(0.13, 0.42, 0.42);
const DEEPS: Vec3 = vec3(0.02, 0.13, 0.27);

/// The sun never moves, so its light is baked into each vertex.
fn lit(position: Vec3, normal: Vec3, albedo: Vec3) -> Vertex {
    let light = vec3(0.3, 0.36, 0.48) + vec3(1.15, 1.0, 0.75) * normal.dot(SUN).max(0.0);
    Vertex::new2(position, Vec2::ZERO, Color::from_vec((albedo * light).powf(1.0 / 2.2).extend(1.0)))
}

/// The scene's position of a point of the world.
fn in_scene(x: f64, y: f64, z: f64) -> Vec3 {
    dvec3(x - CENTER.x, y, z - CENTER.y).as_vec3()
}

/// Adds a grid of quads. `vertex` is given a column and a row.
fn add_grid(mesh: &mut Mesh, [columns, rows]: [u16; 2], vertex: impl Fn(u16, u16) -> Vertex) {
    for row in 0..=rows {
        for column in 0..=columns {
            let here = mesh.vertices.len() as u16;
            mesh.vertices.push(vertex(column, row));
            if column < columns && row < rows {
                mesh.indices.extend([0, columns + 1, columns + 2, 0, columns + 2, 1].map(|corner| here + corner));
            }
        }
    }
}

// ---- The ground and its water, from probes ----

/// Water is drawn as ground that is level and blue, which is enough from above.
fn surface(probe: &Probe, [x, z]: [f64; 2]) -> Vertex {
    if let Some(level) = probe.water {
        let depth = (level - probe.height) as f32;
        let speed = probe.flow.map_or(0.0, |flow| DVec2::from(flow).length() as f32);
        let color = DEEPS.lerp(SHALLOWS, (-0.3 * depth).exp()).lerp(SNOW, 0.02 * speed * speed);
        return lit(in_scene(x, level, z), Vec3::Y, color);
    }
    let mut color = MEADOW;
    for (layer, share) in
        [(FOREST_FLOOR, probe.forest), (ROCK, probe.rock), (SNOW, probe.snow), (TRAIL, probe.trail.into())]
    {
        color = color.lerp(layer, share as f32);
    }
    lit(in_scene(x, probe.height, z), DVec3::from(probe.normal).as_vec3(), color)
}

fn add_ground(mesh: &mut Mesh, world: &World, chunk: IVec2) -> Result<(), Error> {
    const SIDE: i32 = CHUNK + 1;
    let point = |n: i32| (chunk * CHUNK + ivec2(n % SIDE, n / SIDE)).as_dvec2().to_array();
    let points: Vec<_> = (0..SIDE * SIDE).map(point).collect();
    // One call for many points is several times faster than one for each.
    let probes = world.probes(&points)?;
    add_grid(mesh, [CHUNK as u16; 2], |column, row| {
        let n = usize::from(row * SIDE as u16 + column);
        surface(&probes[n], points[n])
    });
    Ok(())
}

// ---- What stands on it, from placements ----

/// Adds a surface of revolution, turned and scaled as a thing is. Its `outline` is radii and heights, from the foot up.
fn add_lathe(mesh: &mut Mesh, thing: &Thing, sides: u16, outline: &[[f32; 2]], color: Vec3) {
    let foot = in_scene(thing.x, thing.y, thing.z);
    let rings = outline.len() - 1;
    add_grid(mesh, [sides, rings as u16], |side, ring| {
        let ring = usize::from(ring);
        let [radius, height] = outline[ring];
        // Half a side round, so that a box has a wall towards +z and not a corner.
        let angle = thing.rotation() as f32 + TAU * (f32::from(side) + 0.5) / f32::from(sides);
        let outward = Quat::from_rotation_y(angle) * Vec3::Z;
        let tangent = Vec2::from(outline[(ring + 1).min(rings)]) - Vec2::from(outline[ring.saturating_sub(1)]);
        let normal = (outward * tangent.y - Vec3::Y * tangent.x).normalize();
        lit(foot + (outward * radius + Vec3::Y * height) * thing.scale as f32, normal, color)
    });
}

/// These shapes are stand-ins for your own models. Each `Kind` says what its variant and scale mean.
fn add_thing(mesh: &mut Mesh, thing: &Thing) {
    const SNAG: u8 = 4;
    const SPIRE: &[[f32; 2]] =
        &[[0.0, 0.5], [0.36, 0.45], [0.15, 1.1], [0.25, 1.05], [0.08, 1.7], [0.14, 1.65], [0.0, 2.4]];
    const DOME: &[[f32; 2]] = &[[0.0, 0.7], [0.36, 0.95], [0.48, 1.5], [0.3, 2.1], [0.0, 2.4]];
    // Its rotation serves as a random number, so that no two are quite the same colour.
    let tone = 0.75 + 0.5 * (7.0 * thing.rotation()).fract() as f32;
    let mut add = |sides, outline, color: Vec3| add_lathe(mesh, thing, sides, outline, color * tone);
    if thing.kind.is_tree() {
        add(4, &[[0.04, -0.1], [0.02, 1.4]], WOOD);
    }
    match thing.kind {
        _ if thing.kind.is_tree() && thing.variant == SNAG => {}
        Kind::Spruce | Kind::Pine => add(7, SPIRE, vec3(0.025, 0.1, 0.04)),
        Kind::Larch => add(7, SPIRE, vec3(0.12, 0.2, 0.04)),
        Kind::Oak | Kind::Beech => add(7, DOME, vec3(0.09, 0.21, 0.03)),
        Kind::Birch => add(7, DOME, vec3(0.2, 0.32, 0.05)),
        Kind::Outcrop | Kind::RiverStone => add(5, &[[1.0, -0.5], [0.8, 0.35], [0.0, 0.55]], ROCK),
        Kind::Cabin => {
            add(4, &[[3.4, -0.5], [3.4, 2.4]], 2.0 * WOOD);
            add(4, &[[4.2, 2.2], [0.0, 4.6]], vec3(0.5, 0.1, 0.06));
        }
        _ => {}
    }
}

/// Walls of earth and water round the square, down to a `floor`, which show that it is cut from a larger world.
fn walls(world: &World, floor: f64) -> Result<Mesh, Error> {
    const SIDE: i32 = 2 * RADIUS * CHUNK;
    let mut mesh = Mesh { vertices: Vec::new(), indices: Vec::new(), texture: None };
    for outward in [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
        let point = |n: i32| (CENTER + outward.rotate(ivec2(SIDE / 2, n - SIDE / 2).as_dvec2())).to_array();
        let probes = world.probes(&(0..=SIDE).map(point).collect::<Vec<_>>())?;
        add_grid(&mut mesh, [SIDE as u16, 3], |column, row| {
            let [x, z] = point(column.into());
            let Probe { height, water, .. } = probes[usize::from(column)];
            let rows = [(water.unwrap_or(height), SHALLOWS), (height, DEEPS), (height, WOOD), (floor, 0.3 * ROCK)];
            let (y, color) = rows[usize::from(row)];
            lit(in_scene(x, y, z), outward.extend(0.0).xzy().as_vec3(), color)
        });
    }
    Ok(mesh)
}

/// A mesh for each chunk of the square.
fn build(world: &World) -> Result<Vec<Mesh>, Error> {
    let middle = (CENTER / f64::from(CHUNK)).round().as_ivec2();
    let mut meshes = Vec::new();
    for row in -RADIUS..RADIUS {
        for column in -RADIUS..RADIUS {
            let chunk = middle + ivec2(column, row);
            let mut mesh = Mesh { vertices: Vec::new(), indices: Vec::new(), texture: None };
            add_ground(&mut mesh, world, chunk)?;
            world.place(chunk.x, chunk.y)?.iter().for_each(|thing| add_thing(&mut mesh, thing));
            meshes.push(mesh);
        }
    }
    Ok(meshes)
}

// ---- The loop ----

/// Writes a name over a point of the scene.
fn draw_label(camera: &Camera3D, at: Vec3, name: &str) {
    let seen = camera.matrix().project_point3(at);
    if seen.z.abs() < 1.0 {
        let foot = vec2(1.0 + seen.x, 1.0 - seen.y) * vec2(screen_width(), screen_height()) / 2.0;
        let width = measure_text(name, None, 24, 1.0).width;
        draw_line(foot.x, foot.y - 8.0, foot.x, foot.y - 50.0, 1.5, WHITE);
        draw_rectangle(foot.x - width / 2.0 - 8.0, foot.y - 76.0, width + 16.0, 26.0, Color::new(0.0, 0.0, 0.0, 0.55));
        draw_text(name, foot.x - width / 2.0, foot.y - 57.0, 24.0, WHITE);
    }
}

fn window() -> macroquad::conf::Conf {
    let miniquad_conf = Conf {
        window_title: "Patch".into(),
        window_width: 1280,
        window_height: 720,
        sample_count: 4,
        ..Default::default()
    };
    // One draw call must hold the largest mesh.
    let (draw_call_vertex_capacity, draw_call_index_capacity) = (65_000, 200_000);
    macroquad::conf::Conf { miniquad_conf, draw_call_vertex_capacity, draw_call_index_capacity, ..Default::default() }
}

#[macroquad::main(window)]
async fn main() -> Result<(), Error> {
    let world = World::open("wilds", Some(42))?;
    let ground = world.probe(CENTER.x, CENTER.y)?.height;
    let mut meshes = build(&world)?;
    meshes.push(walls(&world, ground - 50.0)?);
    let landmarks = world.landmarks(CENTER.into(), f64::from(2 * RADIUS * CHUNK))?;
    let target = Vec3::Y * ground as f32;
    // In radians: round the square, and above it.
    let mut orbit = vec2(-0.3, 0.42);
    let mut distance = 540.0_f32;
    while !is_key_pressed(KeyCode::Escape) {
        let axis = |plus, minus| f32::from(is_key_down(plus)) - f32::from(is_key_down(minus));
        orbit += vec2(axis(KeyCode::Right, KeyCode::Left), axis(KeyCode::Up, KeyCode::Down)) * get_frame_time();
        let drag = mouse_delta_position();
        if is_mouse_button_down(MouseButton::Left) {
            orbit += drag * vec2(2.0, -1.0);
        }
        orbit.y = orbit.y.clamp(0.1, 1.5);
        distance = (distance * 0.9_f32.powf(mouse_wheel().1.clamp(-1.0, 1.0))).clamp(30.0, 900.0);

        let position = target + Quat::from_euler(EulerRot::YXZ, orbit.x, -orbit.y, 0.0) * Vec3::Z * distance;
        let camera = Camera3D { position, target, up: Vec3::Y, z_near: 1.0, ..Default::default() };
        clear_background(Color::new(0.74, 0.83, 0.92, 1.0));
        set_camera(&camera);
        meshes.iter().for_each(draw_mesh);
        set_default_camera();
        for place in &landmarks {
            draw_label(&camera, in_scene(place.x, place.y, place.z), &place.name);
        }
        next_frame().await;
    }
    Ok(())
}
