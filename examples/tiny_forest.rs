//! Farwood's whole idea in one file: `cargo run --release --example tiny_forest`.
//! W A S D walk, the mouse looks, Shift sprints and Esc quits.
//!
//! An endless world needs three things, and they come in this order below:
//!
//! 1. **A world that is a function.** `World` says how high the ground is anywhere, and what stands in any 32 m
//!    chunk. Nothing is stored, and the answers never change, so a chunk can be thrown away and made again.
//! 2. **A pool of chunks** that follows the walker, so memory stays flat however far they go.
//! 3. **A shader** that adds what moves or depends on the eye: wind, light, water and fog.
//!
//! Lengths are metres, with y up and north along -z. The game does the same at scale: docs/tour.md goes on from here.

use farwood::{Error, Kind, Thing, World};
use macroquad::prelude::*;
use std::f32::consts::{PI, TAU};

const CHUNK: f32 = 32.0;
/// Chunks that are kept on each side of the walker's own.
const RADIUS: i32 = 6;
const SIDE: i32 = 2 * RADIUS + 1;
const SLOTS: usize = (SIDE * SIDE) as usize;

/// The pool is sure to reach this far, so by here the fog must hide everything.
const FOG_END: f32 = (RADIUS - 1) as f32 * CHUNK;
const PLANTS_END: f32 = 36.0;
const WATER_LEVEL: f32 = -3.5;
/// The unit vector to the sun, which is low in the south.
const SUN: Vec3 = vec3(0.17, 0.48, 0.86);

// ---- Meshes ----

/// What a vertex is made of.
#[derive(Clone, Copy)]
struct Surface {
    /// Linear, so that lighting can simply multiply it.
    color: Vec3,
    /// Metres by which the wind may move it.
    sway: f32,
    /// From 0 in shadow to 1 in the sun.
    sunlit: f32,
    /// 1 for leaves, which the shader cuts holes in and lights from behind.
    leafy: f32,
}

impl Surface {
    fn solid(color: Vec3, sunlit: f32) -> Self {
        Self { color, sway: 0.0, sunlit, leafy: 0.0 }
    }

    /// We need no textures, so the spare fields of macroquad's vertex carry our own numbers.
    fn vertex(self, position: Vec3, normal: Vec3) -> Vertex {
        // Bytes hold the square root, which keeps dark greens from banding.
        let color = (self.color.powf(0.5).extend(1.0) * 255.0).to_array().map(|channel| channel as u8);
        Vertex { position, uv: vec2(self.sway, self.sunlit), color, normal: normal.extend(self.leafy) }
    }
}

/// Adds a grid of quads. `vertex` is given a column and a row. The ground and every tree are made of these.
fn add_grid(mesh: &mut Mesh, columns: u16, rows: u16, mut vertex: impl FnMut(u16, u16) -> Vertex) {
    for row in 0..=rows {
        for column in 0..=columns {
            let here = mesh.vertices.len() as u16;
            mesh.vertices.push(vertex(column, row));
            if column < columns && row < rows {
                let below = here + columns + 1;
                mesh.indices.extend([here, below, below + 1, here, below + 1, here + 1]);
            }
        }
    }
}

/// The outline of a shape that is turned on a lathe: its radius, at a share of the way up.
type Profile = fn(f32) -> f32;
const TRUNK: Profile = |up| 0.45 + 0.55 * (1.0 - up).powi(3);
const CONE: Profile = |up| (1.0 - up).powf(1.3);
const BALL: Profile = |up| (up * PI).sin().max(0.0).sqrt();

/// Adds a surface of revolution. `size` is its radius and its height.
fn add_lathe(mesh: &mut Mesh, profile: Profile, foot: Vec3, size: Vec2, surface: Surface) {
    const SIDES: u16 = 7;
    const RINGS: u16 = 4;
    add_grid(mesh, SIDES, RINGS, |side, ring| {
        let up = f32::from(ring) / f32::from(RINGS);
        let angle = TAU * f32::from(side % SIDES) / f32::from(SIDES) + foot.y;
        let outward = vec3(angle.cos(), 0.0, angle.sin());
        let taper = (profile((up - 0.1).max(0.0)) - profile((up + 0.1).min(1.0))) / 0.2;
        let normal = (outward * size.y + Vec3::Y * taper * size.x).normalize();
        // Darkening the underside is a cheap stand-in for ambient occlusion.
        let shaded = Surface { color: surface.color * (0.65 + 0.5 * up), ..surface };
        shaded.vertex(foot + outward * profile(up) * size.x + Vec3::Y * up * size.y, normal)
    });
}

/// A random number from 0 to 1 that is always the same for one thing and `salt`.
fn random(thing: &Thing, salt: u32) -> f32 {
    fastrand::Rng::with_seed(thing.x.to_bits() ^ thing.z.to_bits().rotate_left(17) ^ u64::from(salt)).f32()
}

fn foot_of(thing: &Thing) -> Vec3 {
    dvec3(thing.x, thing.y, thing.z).as_vec3()
}

/// The sun never moves, so shadows are baked into vertices. A ray goes to the sun, and each crown is a soft sphere.
fn sunlight(point: Vec3, trees: &[Thing]) -> f32 {
    let passes = |tree: &Thing| {
        let scale = tree.scale as f32;
        let to_crown = foot_of(tree) + Vec3::Y * 1.45 * scale - point;
        if to_crown.dot(SUN) < 0.5 * scale {
            return 1.0;
        }
        let miss = to_crown.reject_from_normalized(SUN).length() / scale;
        (4.0 * miss - 1.4).clamp(0.3, 1.0)
    };
    trees.iter().map(passes).product()
}

/// The ground is coloured by height: sand, two greens, rock and snow. Steep slopes are bare at any height.
fn ground_color(height: f32, upright: f32) -> Vec3 {
    const ROCK: Vec3 = vec3(0.3, 0.28, 0.26);
    const BANDS: [(f32, Vec3); 4] =
        [(-2.6, vec3(0.12, 0.21, 0.03)), (4.0, vec3(0.16, 0.2, 0.04)), (16.0, ROCK), (26.0, Vec3::splat(0.85))];
    let mut color = vec3(0.52, 0.44, 0.27);
    for (from, band) in BANDS {
        color = color.lerp(band, ((height - from) / (0.6 + 0.2 * from.abs())).clamp(0.0, 1.0));
    }
    color.lerp(ROCK, ((0.8 - upright) * 10.0).clamp(0.0, 1.0))
}

fn add_ground(mesh: &mut Mesh, world: &World, chunk: IVec2, trees: &[Thing]) -> Result<(), Error> {
    // A vertex every metre. One more sample all round gives the edges the same normals as the next chunk's.
    const SAMPLES: i32 = CHUNK as i32 + 3;
    let first = chunk * CHUNK as i32 - 1;
    let point = |n: i32| (first + ivec2(n % SAMPLES, n / SAMPLES)).as_dvec2().to_array();
    let heights = world.heights(&(0..SAMPLES * SAMPLES).map(point).collect::<Vec<_>>())?;
    let height = |at: IVec2| heights[(at.y * SAMPLES + at.x) as usize] as f32;

    add_grid(mesh, CHUNK as u16, CHUNK as u16, |column, row| {
        let at = ivec2(column.into(), row.into()) + 1;
        let position = vec3((first.x + at.x) as f32, height(at), (first.y + at.y) as f32);
        let fall = |step: IVec2| height(at - step) - height(at + step);
        let normal = vec3(fall(IVec2::X), 2.0, fall(IVec2::Y)).normalize();
        Surface::solid(ground_color(position.y, normal.y), sunlight(position, trees)).vertex(position, normal)
    });
    Ok(())
}

/// A tree is a trunk and a spiral of lobes. The three species differ only in these numbers.
struct Species {
    bark: Vec3,
    leaves: Vec3,
    lobe: Profile,
    /// At scale 1: the trunk's radius, the lowest lobe's radius and height, and how far lobes stray from the trunk.
    trunk: f32,
    size: Vec2,
    spread: f32,
}

#[rustfmt::skip]
const SPECIES: [Species; 3] = [
    Species { bark: vec3(0.2, 0.11, 0.05), leaves: vec3(0.025, 0.09, 0.035), lobe: CONE, // Pine
              trunk: 0.08, size: vec2(0.72, 0.75), spread: 0.0 },
    Species { bark: vec3(0.2, 0.14, 0.08), leaves: vec3(0.1, 0.2, 0.03), lobe: BALL, // Oak
              trunk: 0.12, size: vec2(0.5, 0.62), spread: 0.46 },
    Species { bark: vec3(0.75, 0.72, 0.65), leaves: vec3(0.17, 0.27, 0.04), lobe: BALL, // Birch
              trunk: 0.06, size: vec2(0.36, 0.65), spread: 0.22 },
];

fn add_tree(mesh: &mut Mesh, tree: &Thing, trees: &[Thing]) {
    const LOBES: u32 = 7;
    let species = &SPECIES[tree.kind as usize];
    let foot = foot_of(tree);
    let scale = tree.scale as f32;
    // The trunk begins under the ground, so that it does not hover on a slope.
    let bark = Surface::solid(species.bark, sunlight(foot + Vec3::Y, trees));
    add_lathe(mesh, TRUNK, foot - Vec3::Y * 0.4, vec2(species.trunk, 1.7) * scale, bark);

    // No two are quite the same green.
    let color = species.leaves * vec3(0.7 + 0.7 * random(tree, 0), 0.8 + 0.4 * random(tree, 1), 1.0);
    for lobe in 0..LOBES {
        let up = lobe as f32 / LOBES as f32;
        // The golden angle never brings two lobes to the same side.
        let aside = Vec2::from_angle(2.4 * lobe as f32 + TAU * random(tree, 2)) * species.spread * (1.0 - up * up);
        let rise = 0.8 + up * (1.45 - 1.5 * species.spread);
        let lobe_foot = foot + vec3(aside.x, rise, aside.y) * scale;
        let size = species.size * scale * (1.0 - up * (0.8 - species.spread));
        let sunlit = sunlight(lobe_foot + Vec3::Y * size.y, trees);
        let leaves = Surface { color, sway: 0.03 * scale * (0.4 + up), sunlit, leafy: 1.0 };
        add_lathe(mesh, species.lobe, lobe_foot, size, leaves);
    }
}

/// A few single triangles that fan out from one spot: blades of grass, or petals held up at a `lift`.
fn add_tuft(mesh: &mut Mesh, thing: &Thing, surface: Surface, lift: f32, size: Vec2) {
    for blade in 0..9 {
        let outward = Vec2::from_angle(2.4 * blade as f32 + TAU * random(thing, 0)).extend(0.0).xzy();
        let root = foot_of(thing) + outward * 0.6 * random(thing, blade + 1) + Vec3::Y * lift;
        let tip = root + (Vec3::Y + 0.5 * outward) * size.y * (0.5 + random(thing, blade + 10));
        let across = outward.cross(Vec3::Y) * size.x;
        let at_root = Surface { sway: 0.15 * lift, ..surface };
        let at_tip = Surface { color: surface.color * 1.7, sway: 0.15 * (tip.y - thing.y as f32), ..surface };
        let first = mesh.vertices.len() as u16;
        // Each takes the ground's normal, so that a meadow is lit as one surface.
        let corners = [(at_root, root - across), (at_root, root + across), (at_tip, tip)];
        mesh.vertices.extend(corners.map(|(surface, position)| surface.vertex(position, Vec3::Y)));
        mesh.indices.extend([first, first + 1, first + 2]);
    }
}

// ---- The chunk pool ----

/// A struct-of-arrays: a column for each field, and a slot for each chunk near the walker.
///
/// The slots are a toroidal grid. A chunk's slot is its position modulo `SIDE`, so the chunk that comes into range
/// ahead takes the slot of the one that has just left behind. There is nothing to search for, and nothing to free.
struct ChunkPool {
    at: [Option<IVec2>; SLOTS],
    ground: [Mesh; SLOTS],
    trees: [Mesh; SLOTS],
    plants: [Mesh; SLOTS],
}

fn slot_of(chunk: IVec2) -> usize {
    (chunk.y.rem_euclid(SIDE) * SIDE + chunk.x.rem_euclid(SIDE)) as usize
}

impl ChunkPool {
    fn new() -> Self {
        let meshes = || std::array::from_fn(|_| Mesh { vertices: Vec::new(), indices: Vec::new(), texture: None });
        Self { at: [None; SLOTS], ground: meshes(), trees: meshes(), plants: meshes() }
    }

    /// Builds the nearest missing chunk. One a frame keeps up with a sprint, and never makes a frame late.
    fn stream(&mut self, world: &World, eye: Vec3) -> Result<(), Error> {
        let middle = (eye.xz() / CHUNK).floor().as_ivec2();
        let in_range = (0..SIDE * SIDE).map(|n| middle + ivec2(n % SIDE, n / SIDE) - RADIUS);
        let missing = in_range.filter(|&chunk| self.at[slot_of(chunk)] != Some(chunk));
        let Some(chunk) = missing.min_by_key(|chunk| chunk.distance_squared(middle)) else { return Ok(()) };

        let slot = slot_of(chunk);
        self.at[slot] = Some(chunk);
        // Clearing a mesh keeps its memory for the next chunk.
        for mesh in [&mut self.ground[slot], &mut self.trees[slot], &mut self.plants[slot]] {
            mesh.vertices.clear();
            mesh.indices.clear();
        }
        // Shadows fall in from the chunks on the sun's side, too.
        let mut trees = Vec::new();
        for near in [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|step| chunk + step) {
            trees.extend(world.place(near.x, near.y)?.into_iter().filter(|thing| thing.kind.is_tree()));
        }
        add_ground(&mut self.ground[slot], world, chunk, &trees)?;
        for thing in &world.place(chunk.x, chunk.y)? {
            let foot = foot_of(thing);
            let lit = |color: Vec3| Surface::solid(color, sunlight(foot, &trees));
            let plants = &mut self.plants[slot];
            match thing.kind {
                Kind::Pine | Kind::Oak | Kind::Birch => add_tree(&mut self.trees[slot], thing, &trees),
                Kind::Grass => add_tuft(plants, thing, lit(ground_color(foot.y, 1.0)), 0.0, vec2(0.02, 0.3)),
                Kind::Fern => add_tuft(plants, thing, lit(vec3(0.06, 0.17, 0.04)), 0.0, vec2(0.07, 0.6)),
                Kind::Drift => add_tuft(plants, thing, lit(vec3(0.58, 0.5, 0.3)), 0.2, vec2(0.03, 0.05)),
                _ => {}
            }
        }
        Ok(())
    }

    fn draw(&self, eye: Vec3, ahead: Vec2) {
        for (slot, chunk) in self.at.iter().enumerate() {
            let Some(chunk) = chunk else { continue };
            let to_chunk = (chunk.as_vec2() + 0.5) * CHUNK - eye.xz();
            let distance = to_chunk.length() - 0.9 * CHUNK;
            // The simplest culling: skip what is behind the eye, or lost in the fog.
            if to_chunk.dot(ahead) < -CHUNK || distance > FOG_END {
                continue;
            }
            draw_mesh(&self.trees[slot]);
            draw_mesh(&self.ground[slot]);
            // The simplest LOD: small things are drawn only nearby.
            if distance < PLANTS_END {
                draw_mesh(&self.plants[slot]);
            }
        }
    }
}

// ---- The shader ----

const VERTEX_SHADER: &str = r"
attribute vec3 position;
attribute vec2 texcoord;
attribute vec4 color0, normal;
uniform mat4 Projection;

void main() {
    // Wind is two sines whose phase travels over the land, so gusts roll through the trees. Roots have no sway.
    float phase = 0.09 * position.x + 0.07 * position.z;
    float gust = sin(1.3 * seconds + phase) + 0.35 * sin(3.7 * seconds + 9.0 * phase + position.y);
    gl_Position = Projection * vec4(position + vec3(0.8, 0.0, 0.6) * gust * texcoord.x, 1.0);
    // Patterns use the unswayed position, so they move with the leaves.
    v_position = position;
    v_normal = normal;
    v_color = vec4(color0.rgb * color0.rgb / (255.0 * 255.0), texcoord.y);
}";

const FRAGMENT_SHADER: &str = r"
const vec3 SUNLIGHT = vec3(2.3, 1.75, 1.05), SKYLIGHT = vec3(0.36, 0.47, 0.62);

// Sines that warp each other make a cheap 3D noise, from -1 to 1.
float noise(vec3 at) {
    at += 1.3 * sin(at.yzx * 0.83 + 1.7 * sin(at.zxy * 0.57));
    return (sin(at.x) + sin(at.y) + sin(at.z)) / 3.0;
}

vec3 sky(vec3 ray) {
    float sunward = max(dot(ray, SUN), 0.0), up = max(ray.y, 0.0);
    vec3 color = mix(vec3(0.07, 0.24, 0.8), vec3(0.85, 0.9, 1.0), pow(1.0 - up, 5.0));
    vec2 overhead = 2.5 * ray.xz / (up + 0.15) + 0.02 * seconds;
    float cloud = noise(overhead.xyx) + 0.4 * noise(3.1 * overhead.yxy) + 0.15 * noise(9.0 * overhead.xyy);
    color = mix(color, vec3(1.5, 1.35, 1.2), smoothstep(0.15, 0.9, cloud) * smoothstep(0.05, 0.3, up));
    return color + SUNLIGHT * (0.3 * pow(sunward, 7.0) + 4.0 * pow(sunward, 900.0));
}

// Water has no mesh. The lake's bed draws it, at the point where its ray crosses the surface.
vec3 water(vec3 bed, vec3 ray) {
    vec3 hit = eye + ray * (WATER_LEVEL - eye.y) / ray.y;
    vec3 ripple = vec3(noise(vec3(2.0 * hit.xz, seconds)), 0.0, noise(vec3(seconds, 2.0 * hit.zx)));
    vec3 n = normalize(vec3(0.0, 1.0, 0.0) + ripple / (14.0 + distance(hit, eye)));
    // Water absorbs red first. By Fresnel's law it reflects more at a grazing angle.
    vec3 below = mix(vec3(0.01, 0.09, 0.11), bed, exp(-distance(hit, v_position) * vec3(0.6, 0.3, 0.25)));
    return mix(below, sky(reflect(ray, n)), 0.03 + 0.6 * pow(max(1.0 + dot(ray, n), 0.0), 5.0));
}

void main() {
    vec3 ray = normalize(v_position - eye), n = normalize(v_normal.xyz + 1e-5);
    float dist = distance(v_position, eye), leafy = v_normal.w;
    // Fine detail fades with distance, before it can shimmer.
    float fine = noise(v_position * 23.0) / (1.0 + 0.03 * dist), coarse = noise(v_position * 5.0);
    // Holes turn a smooth lobe into leaves. There are more towards its outline.
    if (leafy > 0.5 && fine + 0.7 * coarse + 0.7 * abs(dot(n, ray)) < 0.33) discard;

    // THE BACKFACE FIX. Through those holes we see the inside of the crown, whose normals face away from us. Ordinary
    // lighting would leave it black. So leaves wrap the light round, and let some through towards the eye.
    float facing = dot(n, SUN) + 0.4 * leafy * (coarse + fine);
    float wrapped = 0.35 + 0.65 * facing + 0.6 * pow(max(dot(ray, SUN), 0.0), 3.0);
    float diffuse = max(mix(facing, wrapped, leafy), 0.0);
    vec3 albedo = v_color.rgb * (1.0 + (0.3 + 0.4 * leafy) * fine + 0.1 * coarse);
    vec3 color = albedo * (SKYLIGHT * (0.8 + 0.3 * n.y) + SUNLIGHT * diffuse * v_color.a);
    if (v_position.y < WATER_LEVEL) color = water(color, ray);

    // Fog fades to the sky that lies behind, so the edge of the pool is never seen.
    color = mix(color, vec3(0.6, 0.7, 0.85), 1.0 - exp(-0.001 * dist));
    color = mix(color, sky(ray), smoothstep(0.6 * FOG_END, FOG_END, dist));
    // A tone map eases bright light into range, and the square root is the screen's gamma.
    gl_FragColor = vec4(sqrt(1.0 - exp(-1.3 * color)), 1.0);
}";

fn forest_material() -> Result<Material, macroquad::Error> {
    // Both stages begin with this, so the numbers that they share with Rust are written once.
    let prelude = format!(
        "#version 100
        precision highp float;
        const float FOG_END = {FOG_END:?}, WATER_LEVEL = {WATER_LEVEL:?};
        const vec3 SUN = vec3({}, {}, {});
        uniform vec3 eye;
        uniform float seconds;
        varying vec3 v_position;
        varying vec4 v_normal, v_color;",
        SUN.x, SUN.y, SUN.z
    );
    let [vertex, fragment] = [VERTEX_SHADER, FRAGMENT_SHADER].map(|body| prelude.clone() + body);
    let params = MaterialParams {
        pipeline_params: PipelineParams { depth_write: true, depth_test: Comparison::Less, ..Default::default() },
        uniforms: vec![UniformDesc::new("eye", UniformType::Float3), UniformDesc::new("seconds", UniformType::Float1)],
        ..Default::default()
    };
    load_material(ShaderSource::Glsl { vertex: &vertex, fragment: &fragment }, params)
}

// ---- The walker, and the loop ----

struct Walker {
    eye: Vec3,
    /// In radians: clockwise from north, and upward.
    yaw: f32,
    pitch: f32,
}

impl Walker {
    /// The level unit vector that it faces, as x and z.
    fn ahead(&self) -> Vec2 {
        vec2(self.yaw.sin(), -self.yaw.cos())
    }

    fn update(&mut self, world: &World) -> Result<(), Error> {
        let turn = mouse_delta_position();
        self.yaw -= turn.x;
        self.pitch = (self.pitch + 0.6 * turn.y).clamp(-1.4, 1.4);

        let axis = |plus, minus| f32::from(is_key_down(plus)) - f32::from(is_key_down(minus));
        let walk = self.ahead() * axis(KeyCode::W, KeyCode::S) + self.ahead().perp() * axis(KeyCode::D, KeyCode::A);
        let speed = if is_key_down(KeyCode::LeftShift) { 9.0 } else { 3.5 };
        let at = self.eye.xz() + walk.normalize_or_zero() * speed * get_frame_time().min(0.25);
        // There is no physics. The eye asks the world how high the ground is, and floats where that is under water.
        let ground = world.height(at.x.into(), at.y.into())? as f32;
        self.eye = vec3(at.x, ground.max(WATER_LEVEL - 1.0) + 1.7, at.y);
        Ok(())
    }

    fn camera(&self) -> Camera3D {
        let forward = (self.ahead() * self.pitch.cos()).extend(self.pitch.sin()).xzy();
        let target = self.eye + forward;
        Camera3D { position: self.eye, target, up: Vec3::Y, fovy: 1.1, z_near: 0.2, ..Default::default() }
    }
}

fn window() -> macroquad::conf::Conf {
    let miniquad_conf = Conf {
        window_title: "Tiny forest".into(),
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
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let world = World::open("forest", Some(42))?;
    let material = forest_material()?;
    let mut walker = Walker { eye: Vec3::ZERO, yaw: 4.28, pitch: 0.0 };
    let mut pool = ChunkPool::new();
    for _ in 0..SLOTS {
        pool.stream(&world, walker.eye)?;
    }
    set_cursor_grab(true);
    show_mouse(false);
    // Input, stream, cull and draw. The game's own frame has the same steps.
    while !is_key_pressed(KeyCode::Escape) {
        walker.update(&world)?;
        pool.stream(&world, walker.eye)?;
        // This clears the depth buffer, too.
        clear_background(BLACK);
        set_camera(&walker.camera());
        material.set_uniform("eye", walker.eye);
        material.set_uniform("seconds", get_time() as f32);
        gl_use_material(&material);
        pool.draw(walker.eye, walker.ahead());
        // The sky is a ball so far away that it is all fog.
        let mut sky = Mesh { vertices: Vec::new(), indices: Vec::new(), texture: None };
        let size = vec2(2.0, 4.0) * FOG_END;
        add_lathe(&mut sky, BALL, walker.eye - Vec3::Y * size.x, size, Surface::solid(Vec3::ONE, 0.0));
        draw_mesh(&sky);
        next_frame().await;
    }
    Ok(())
}
