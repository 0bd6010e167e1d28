//! Ground to the horizon, as a geometry clipmap: `cargo run --release --example clipmap`.
//! W A S D fly, G turns geomorphing off and on, C the levels' colours, and Esc quits.
//!
//! A grid fine enough for the ground underfoot would need billions of quads to reach the horizon. A clipmap draws a few
//! small grids round the eye instead, each with twice the step of the one inside it, and with a hole where that one
//! lies. Each level doubles the distance for the same few triangles, and all of them look about one size on screen.
//!
//! ```text
//!  eye   level 0         geomorph   level 1                level 2
//!   o    +-+-+-+-+-+-+-+-.-+-.-+---+---+---+---+-.-+-.-+-------+-------+
//! ```
//!
//! Two faults come with it, and G shows both. Where levels meet, the finer one has vertices that the coarser lacks, so
//! there are **cracks**. And as the eye moves, ground passes from one level to the next and changes shape: it **pops**.
//! One cure serves both. Towards a level's rim, *geomorphing* slides each vertex onto the next level's surface.
//!
//! Lengths are metres, with y up. The game does the same in `world/stream/clipmap.rs` and `shaders/lib/clipmap.glsl`.

use farwood::{Error, World};
use macroquad::prelude::*;

const LEVELS: usize = 8;
/// Metres between the vertices of level 0.
const FINEST: f32 = 4.0;
/// Quads from a level's middle to its rim.
const HALF: i32 = 32;
const SIDE: i32 = 2 * HALF + 1;
/// Heights are sampled this many steps past the rim, for the normals.
const APRON: i32 = 2;
/// The coarsest level is sure to reach this far, so by here the fog must hide everything.
const FOG_END: f32 = (HALF - 2) as f32 * FINEST * (1 << (LEVELS - 1)) as f32;
const HAZE: Color = Color::new(0.76, 0.84, 0.93, 1.0);
const COLORS: [Color; LEVELS] = [RED, ORANGE, YELLOW, GREEN, SKYBLUE, BLUE, VIOLET, PINK];

struct Level {
    /// Metres between its vertices.
    step: f32,
    /// Its middle, in its own steps. Both are even, so that its rim lies on the next level's grid.
    middle: Option<IVec2>,
    mesh: Mesh,
}

impl Level {
    fn new(level: usize) -> Self {
        let mesh = Mesh { vertices: Vec::new(), indices: Vec::new(), texture: None };
        Self { step: FINEST * (1 << level) as f32, middle: None, mesh }
    }

    /// Keeps the grid round the eye. It moves in whole steps, so a vertex that stays is on the same ground as before.
    /// This one samples all of it again. The game samples only the tiles that are new.
    fn follow(&mut self, world: &World, eye: Vec3) -> Result<(), Error> {
        let middle = (eye.xz() / (2.0 * self.step)).round().as_ivec2() * 2;
        if self.middle.replace(middle) == Some(middle) {
            return Ok(());
        }
        let points = square(HALF + APRON).map(|at| ((middle + at).as_vec2() * self.step).as_dvec2().to_array());
        let heights = world.heights(&points.collect::<Vec<_>>())?;
        let height =
            |at: IVec2| heights[((at.y + HALF + APRON) * (SIDE + 2 * APRON) + at.x + HALF + APRON) as usize] as f32;
        // The height, and the slope east and south, as a grid sees them that has every `stride`th vertex.
        let surface = |at: IVec2, stride: i32| {
            let slope = |way: IVec2| {
                (height(at + way * stride) - height(at - way * stride)) / (2.0 * stride as f32 * self.step)
            };
            vec3(height(at), slope(IVec2::X), slope(IVec2::Y))
        };
        self.mesh.vertices.clear();
        for at in square(HALF) {
            // The next level has only the even vertices. An odd one lies halfway along one of its edges or diagonals.
            let odd = at & 1;
            let own = surface(at, 1);
            let next = (surface(at - odd, 2) + surface(at + odd, 2)) / 2.0;
            let place = (middle + at).as_vec2() * self.step;
            // macroquad's vertex has fields to spare, which carry the two surfaces.
            let normal = vec4(own.y, own.z, next.y, next.z);
            self.mesh.vertices.push(Vertex {
                position: vec3(place.x, own.x, place.y),
                uv: vec2(next.x, 0.0),
                color: [0; 4],
                normal,
            });
        }
        Ok(())
    }

    /// Lists its triangles, but for those under the finer level, whose middle is at `hole` in that level's steps.
    fn cut_hole(&mut self, hole: Option<IVec2>) {
        let middle = self.middle.unwrap_or_default();
        self.mesh.indices.clear();
        for (first, at) in (0..).zip(square(HALF)) {
            let is_inside = |off: IVec2| off.min_element() >= -HALF / 2 && off.max_element() < HALF / 2;
            if at.max_element() < HALF && !hole.is_some_and(|hole| is_inside(middle + at - hole / 2)) {
                let below = first + SIDE as u16;
                self.mesh.indices.extend([first, below, below + 1, first, below + 1, first + 1]);
            }
        }
    }
}

/// The points of a grid that reaches so far from its middle, row by row.
fn square(half: i32) -> impl Iterator<Item = IVec2> {
    (-half..=half).flat_map(move |row| (-half..=half).map(move |column| ivec2(column, row)))
}

// ---- The shader ----

const VERTEX_SHADER: &str = r"
attribute vec3 position;
attribute vec2 texcoord;
attribute vec4 normal;
uniform mat4 Projection;
uniform float geomorphing;

void main() {
    // THE GEOMORPH. It goes by the distance from the eye, and not from the level's middle, which moves in jumps.
    // The eye is up to a step from that middle, so it must be complete a little inside the rim.
    vec2 steps = abs(position.xz - eye.xz) / grid_step;
    float morph = geomorphing * smoothstep(0.6 * HALF, HALF - 2.0, max(steps.x, steps.y));
    v_position = vec3(position.x, mix(position.y, texcoord.x, morph), position.z);
    v_slope = mix(normal.xy, normal.zw, morph);
    gl_Position = Projection * vec4(v_position, 1.0);
}";

const FRAGMENT_SHADER: &str = r"
uniform vec4 level_color;
const vec3 SUN = vec3(-0.7, 0.5, 0.5);

void main() {
    vec3 n = normalize(vec3(-v_slope.x, 1.0, -v_slope.y));
    float height = v_position.y;
    vec3 albedo = mix(vec3(0.1, 0.2, 0.05), vec3(0.24, 0.25, 0.1), smoothstep(100.0, 500.0, height));
    albedo = mix(albedo, vec3(0.27, 0.25, 0.23), smoothstep(0.15, 0.3, 1.0 - n.y));
    albedo = mix(albedo, vec3(0.8), smoothstep(0.0, 40.0, height - 620.0 - 500.0 * (1.0 - n.y)));
    albedo = mix(vec3(0.02, 0.1, 0.2), albedo, smoothstep(SEA - 2.0, SEA, height));

    // The level's colour, and the edges of its quads.
    vec2 within = abs(fract(v_position.xz / grid_step) - 0.5);
    float line = smoothstep(0.44, 0.5, max(within.x, within.y));
    albedo = mix(albedo, level_color.rgb * level_color.rgb * (0.55 - 0.4 * line), level_color.a);

    vec3 color = sqrt(albedo * (vec3(0.22, 0.3, 0.45) + vec3(1.35, 1.15, 0.85) * max(dot(n, SUN), 0.0)));
    gl_FragColor = vec4(mix(color, HAZE, min(distance(v_position, eye) / FOG_END, 1.0)), 1.0);
}";

fn ground_material() -> Result<Material, macroquad::Error> {
    let prelude = format!(
        "#version 100
        precision highp float;
        const float HALF = {HALF}.0, FOG_END = {FOG_END:?}, SEA = 64.0;
        const vec3 HAZE = vec3({}, {}, {});
        uniform vec3 eye;
        uniform float grid_step;
        varying vec3 v_position;
        varying vec2 v_slope;",
        HAZE.r, HAZE.g, HAZE.b
    );
    let [vertex, fragment] = [VERTEX_SHADER, FRAGMENT_SHADER].map(|body| prelude.clone() + body);
    let params = MaterialParams {
        pipeline_params: PipelineParams { depth_write: true, depth_test: Comparison::Less, ..Default::default() },
        uniforms: vec![
            UniformDesc::new("eye", UniformType::Float3),
            UniformDesc::new("grid_step", UniformType::Float1),
            UniformDesc::new("geomorphing", UniformType::Float1),
            UniformDesc::new("level_color", UniformType::Float4),
        ],
        ..Default::default()
    };
    load_material(ShaderSource::Glsl { vertex: &vertex, fragment: &fragment }, params)
}

// ---- The loop ----

fn window() -> macroquad::conf::Conf {
    let miniquad_conf = Conf {
        window_title: "Clipmap".into(),
        window_width: 1280,
        window_height: 720,
        sample_count: 4,
        ..Default::default()
    };
    // One draw call must hold a level.
    let (draw_call_vertex_capacity, draw_call_index_capacity) = (5_000, 25_000);
    macroquad::conf::Conf { miniquad_conf, draw_call_vertex_capacity, draw_call_index_capacity, ..Default::default() }
}

#[macroquad::main(window)]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// Metres a second, and metres over the ground.
    const SPEED: f32 = 120.0;
    const CLEARANCE: f32 = 110.0;
    let world = World::open("continents", None)?;
    let material = ground_material()?;
    let mut levels: [Level; LEVELS] = std::array::from_fn(Level::new);
    let mut eye = vec3(-5200.0, 0.0, -2500.0);
    // In radians, clockwise from north.
    let mut yaw = 5.4_f32;
    let mut is_geomorphing = true;
    let mut is_colored = true;
    while !is_key_pressed(KeyCode::Escape) {
        is_geomorphing ^= is_key_pressed(KeyCode::G);
        is_colored ^= is_key_pressed(KeyCode::C);
        let seconds = get_frame_time().min(0.25);
        let axis = |plus, minus| f32::from(is_key_down(plus)) - f32::from(is_key_down(minus));
        yaw += axis(KeyCode::D, KeyCode::A) * seconds;
        let ahead = vec3(yaw.sin(), 0.0, -yaw.cos());
        eye += ahead * axis(KeyCode::W, KeyCode::S) * SPEED * seconds;
        // The eye sinks gently after the ground, and never into it.
        let wanted = world.height(eye.x.into(), eye.z.into())? as f32 + CLEARANCE;
        eye.y = (eye.y + (wanted - eye.y) * seconds).max(wanted - 0.3 * CLEARANCE);

        // Whatever shows through a crack is this colour.
        clear_background(HAZE);
        let target = eye + ahead - 0.2 * Vec3::Y;
        set_camera(&Camera3D {
            position: eye,
            target,
            up: Vec3::Y,
            fovy: 1.0,
            z_near: 2.0,
            z_far: 2.0 * FOG_END,
            ..Default::default()
        });
        gl_use_material(&material);
        material.set_uniform("eye", eye);
        material.set_uniform("geomorphing", f32::from(is_geomorphing));
        let mut hole = None;
        for (level, color) in levels.iter_mut().zip(COLORS) {
            level.follow(&world, eye)?;
            level.cut_hole(hole);
            hole = level.middle;
            material.set_uniform("grid_step", level.step);
            material.set_uniform("level_color", color.to_vec().truncate().extend(0.85 * f32::from(is_colored)));
            draw_mesh(&level.mesh);
        }

        gl_use_default_material();
        set_default_camera();
        let triangles: usize = levels.iter().map(|level| level.mesh.indices.len() / 3).sum();
        let state = if is_geomorphing { "on" } else { "OFF" };
        draw_rectangle(0.0, 0.0, screen_width(), 64.0, Color::new(0.0, 0.0, 0.0, 0.45));
        draw_text(
            format!("{triangles} triangles reach {:.0} km. Geomorphing is {state}.", FOG_END / 1e3),
            16.0,
            26.0,
            26.0,
            WHITE,
        );
        draw_text("W A S D: fly.  G: geomorphing.  C: colours.", 16.0, 52.0, 26.0, WHITE);
        next_frame().await;
    }
    Ok(())
}
