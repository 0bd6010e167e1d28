//! A field of grass in the wind, in one draw call: `cargo run --release --example instancing`.
//! Up and Down change the count, Space compares it with one call for each tuft, and Esc quits.
//!
//! A draw call costs the CPU about the same whatever it draws, so the way to draw many things is to make few calls.
//! Instancing takes two buffers. One holds a single tuft, and is read once for each *vertex*. The other holds a few
//! numbers for every tuft in the field, and is read once for each *instance*. The vertex shader puts them together.
//!
//! Neither buffer changes after the start. Even the wind is only a uniform. macroquad's `draw_mesh` cannot instance, so
//! the grass is drawn with miniquad, the layer under it, between macroquad's own sky and text.
//!
//! Lengths are metres, with y up. The game does the same in `scene/lists.rs` and `draw/batches.rs`.

use macroquad::miniquad as gl;
use macroquad::prelude::*;
use std::f32::consts::TAU;

const MOST_TUFTS: usize = 1 << 17;
const BLADES: u16 = 7;
/// A blade has this many quads from root to tip, so that it can bend.
const SEGMENTS: u16 = 3;
const FIELD_RADIUS: f32 = 60.0;
/// The sky at the horizon, which is also the fog, and high up.
const HAZE: Color = Color::new(0.93, 0.89, 0.78, 1.0);
const ZENITH: Color = Color::new(0.33, 0.55, 0.85, 1.0);

fn ground_height(at: Vec2) -> f32 {
    1.6 * (0.075 * at.x + 0.6).sin() * (0.06 * at.y).cos() + 0.35 * (0.21 * at.y + 0.13 * at.x).sin()
}

/// From 0 at the eye to 1 at the field's edge. The shader has the same.
fn fog(distance: f32) -> f32 {
    (distance / FIELD_RADIUS).powi(2).min(1.0)
}

fn random() -> f32 {
    rand::gen_range(0.0, 1.0)
}

// ---- The two buffers ----

/// The one tuft. A vertex is a position, and its share of the way up its blade.
fn tuft_mesh() -> (Vec<Vec4>, Vec<u16>) {
    let mut vertices = Vec::new();
    let mut indices = Vec::new();
    for blade in 0..BLADES {
        // The golden angle never brings two blades to the same side.
        let outward = Vec2::from_angle(2.4 * f32::from(blade)).extend(0.0).xzy();
        let root = outward * (0.05 + 0.2 * random());
        let height = 0.35 + 0.4 * random();
        for segment in 0..=SEGMENTS {
            let up = f32::from(segment) / f32::from(SEGMENTS);
            let middle = root + (Vec3::Y * up + outward * 0.35 * up * up) * height;
            let across = outward.cross(Vec3::Y) * 0.011 * (1.0 - up * up);
            let first = vertices.len() as u16;
            vertices.extend([(middle - across).extend(up), (middle + across).extend(up)]);
            if segment < SEGMENTS {
                indices.extend([0, 1, 3, 0, 3, 2].map(|corner| first + corner));
            }
        }
    }
    (vertices, indices)
}

/// Every tuft: its foot, and its rotation in radians. They are in no order, so the first few are a thinner field.
fn instances() -> Vec<Vec4> {
    let tuft = |_| {
        // They are denser near the eye, where the gaps would show.
        let at = Vec2::from_angle(TAU * random()) * FIELD_RADIUS * random().powf(1.1);
        vec4(at.x, ground_height(at), at.y, TAU * random())
    };
    (0..MOST_TUFTS).map(tuft).collect()
}

// ---- The shader ----

const VERTEX_SHADER: &str = r"
attribute vec4 vertex;   // from the first buffer
attribute vec4 instance; // from the second
uniform mat4 view_projection;
uniform vec4 lone_tuft;  // takes the instance's place, when each tuft has a call of its own
uniform float seconds;

void main() {
    vec4 tuft = instance + lone_tuft;
    float up = vertex.w, distance = length(tuft.xz);
    // The rotation serves as a random number too, so that no two tufts are alike. Far ones are wider, to close the gaps.
    float size = 0.7 + 0.6 * fract(tuft.w * 7.0), c = cos(tuft.w), s = sin(tuft.w);
    vec2 level = mat2(c, -s, s, c) * vertex.xz * (1.0 + 0.07 * distance);

    // A gust is a wave that travels over the field. It bends a blade by the square of its height, so the root stays.
    float gust = sin(1.4 * seconds - 0.33 * tuft.x + 1.5 * sin(0.17 * tuft.z)) + 0.3 * sin(4.3 * seconds + 9.0 * tuft.w);
    vec3 bend = vec3(0.16, -0.05, 0.05) * (0.9 + gust) * up * up;
    gl_Position = view_projection * vec4(tuft.xyz + (vec3(level.x, vertex.y, level.y) + bend) * size, 1.0);

    // Roots are in shade. Tips are dry in patches, and paler where the wind turns them to the sky.
    float dry = 0.5 + 0.35 * sin(0.23 * tuft.x) * sin(0.31 * tuft.z) + 0.3 * (fract(tuft.w * 13.0) - 0.5);
    vec3 tip = mix(vec3(0.4, 0.62, 0.16), vec3(0.85, 0.78, 0.36), dry) * (0.95 + 0.1 * gust);
    color = mix(mix(vec3(0.07, 0.17, 0.05), tip, up), HAZE, min(pow(distance / FIELD_RADIUS, 2.0), 1.0));
}";

const FRAGMENT_SHADER: &str = "void main() { gl_FragColor = vec4(color, 1.0); }";

/// In the order of the shader's own list.
#[repr(C)]
struct Uniforms {
    view_projection: Mat4,
    lone_tuft: Vec4,
    seconds: f32,
}

// ---- The grass ----

struct Grass {
    pipeline: gl::Pipeline,
    /// The tuft with all the instances, and with a single one of zeros.
    together: gl::Bindings,
    alone: gl::Bindings,
    index_count: i32,
    tufts: Vec<Vec4>,
}

impl Grass {
    fn new(gpu: &mut dyn gl::RenderingBackend) -> Result<Self, gl::ShaderError> {
        let (vertices, indices) = tuft_mesh();
        let tufts = instances();
        let mut upload = |kind, data| gpu.new_buffer(kind, gl::BufferUsage::Immutable, data);
        let index_buffer = upload(gl::BufferType::IndexBuffer, gl::BufferSource::slice(&indices));
        let zeros = vec![Vec4::ZERO];
        let [mesh, all, one] =
            [&vertices, &tufts, &zeros].map(|data| upload(gl::BufferType::VertexBuffer, gl::BufferSource::slice(data)));
        let bind = |instances| gl::Bindings { vertex_buffers: vec![mesh, instances], index_buffer, images: Vec::new() };

        let prelude = format!(
            "#version 100
            precision highp float;
            const float FIELD_RADIUS = {FIELD_RADIUS:?};
            const vec3 HAZE = vec3({}, {}, {});
            varying vec3 color;",
            HAZE.r, HAZE.g, HAZE.b
        );
        let [vertex, fragment] = [VERTEX_SHADER, FRAGMENT_SHADER].map(|body| prelude.clone() + body);
        let uniforms = vec![
            UniformDesc::new("view_projection", UniformType::Mat4),
            UniformDesc::new("lone_tuft", UniformType::Float4),
            UniformDesc::new("seconds", UniformType::Float1),
        ];
        let meta = gl::ShaderMeta { uniforms: gl::UniformBlockLayout { uniforms }, images: Vec::new() };
        let shader = gpu.new_shader(ShaderSource::Glsl { vertex: &vertex, fragment: &fragment }, meta)?;

        // THE WHOLE TRICK: the second buffer steps once for each instance, and not for each vertex.
        let per_instance = gl::BufferLayout { step_func: gl::VertexStep::PerInstance, ..Default::default() };
        let attributes = [
            gl::VertexAttribute::with_buffer("vertex", gl::VertexFormat::Float4, 0),
            gl::VertexAttribute::with_buffer("instance", gl::VertexFormat::Float4, 1),
        ];
        let params = PipelineParams { depth_write: true, depth_test: Comparison::Less, ..Default::default() };
        let pipeline = gpu.new_pipeline(&[gl::BufferLayout::default(), per_instance], &attributes, shader, params);
        Ok(Self { pipeline, together: bind(all), alone: bind(one), index_count: indices.len() as i32, tufts })
    }

    /// Draws the first `count` tufts. The picture is the same either way.
    fn draw(&self, gpu: &mut dyn gl::RenderingBackend, camera: &Camera3D, count: usize, is_instanced: bool) {
        let mut uniforms =
            Uniforms { view_projection: camera.matrix(), lone_tuft: Vec4::ZERO, seconds: get_time() as f32 };
        gpu.begin_default_pass(gl::PassAction::Nothing);
        gpu.apply_pipeline(&self.pipeline);
        if is_instanced {
            gpu.apply_bindings(&self.together);
            gpu.apply_uniforms(gl::UniformsSource::table(&uniforms));
            gpu.draw(0, self.index_count, count as i32);
        } else {
            gpu.apply_bindings(&self.alone);
            for &tuft in &self.tufts[..count] {
                uniforms.lone_tuft = tuft;
                gpu.apply_uniforms(gl::UniformsSource::table(&uniforms));
                gpu.draw(0, self.index_count, 1);
            }
        }
        gpu.end_render_pass();
    }
}

// ---- What is behind it, in plain macroquad ----

/// A grid of 28 by 28 quads, which is as many as `draw_mesh` takes. `vertex` is given shares across and along it.
fn sheet(vertex: impl Fn(f32, f32) -> (Vec3, Color)) -> Mesh {
    const QUADS: u16 = 28;
    let mut mesh = Mesh { vertices: Vec::new(), indices: Vec::new(), texture: None };
    for n in 0..(QUADS + 1).pow(2) {
        let [column, row] = [n % (QUADS + 1), n / (QUADS + 1)];
        let (position, color) = vertex(f32::from(column) / f32::from(QUADS), f32::from(row) / f32::from(QUADS));
        mesh.vertices.push(Vertex::new2(position, Vec2::ZERO, color));
        if column < QUADS && row < QUADS {
            mesh.indices.extend([0, 1, QUADS + 2, 0, QUADS + 2, QUADS + 1].map(|corner| n + corner));
        }
    }
    mesh
}

fn blend(from: Color, to: Color, share: f32) -> Color {
    Color::from_vec(from.to_vec().lerp(to.to_vec(), share))
}

fn soil(around: f32, out: f32) -> (Vec3, Color) {
    let at = Vec2::from_angle(TAU * around) * FIELD_RADIUS * out;
    (vec3(at.x, ground_height(at) - 0.05, at.y), blend(Color::new(0.09, 0.18, 0.05, 1.0), HAZE, fog(at.length())))
}

fn sky(around: f32, up: f32) -> (Vec3, Color) {
    let at = Vec2::from_angle(TAU * around) * 2.0 * FIELD_RADIUS;
    (vec3(at.x, 2.0 * FIELD_RADIUS * up, at.y), blend(HAZE, ZENITH, 1.0 - (1.0 - up).powi(4)))
}

fn window() -> Conf {
    Conf {
        window_title: "Instancing".into(),
        window_width: 1280,
        window_height: 720,
        sample_count: 4,
        ..Default::default()
    }
}

#[macroquad::main(window)]
async fn main() -> Result<(), gl::ShaderError> {
    // SAFETY: the context is used only on this thread, and never while macroquad is drawing.
    let mut context = unsafe { get_internal_gl() };
    let grass = Grass::new(context.quad_context)?;
    let backdrop = [sheet(soil), sheet(sky)];
    let mut count = MOST_TUFTS / 4;
    let mut is_instanced = true;
    // In milliseconds, smoothed: the whole frame, and the CPU's time in the draw calls.
    let mut times = Vec2::ZERO;
    while !is_key_pressed(KeyCode::Escape) {
        if is_key_pressed(KeyCode::Up) {
            count = (count * 2).min(MOST_TUFTS);
        } else if is_key_pressed(KeyCode::Down) {
            count = (count / 2).max(1);
        } else if is_key_pressed(KeyCode::Space) {
            is_instanced = !is_instanced;
        }
        let position = Vec3::Y * (ground_height(Vec2::ZERO) + 1.6);
        let ahead = Vec2::from_angle(3.6 + 0.03 * get_time() as f32).extend(-0.2).xzy();
        let camera =
            Camera3D { position, target: position + ahead, up: Vec3::Y, fovy: 0.9, z_near: 0.1, ..Default::default() };
        clear_background(HAZE);
        set_camera(&camera);
        backdrop.iter().for_each(draw_mesh);
        // macroquad gathers its drawing until the frame ends. This has it done now, under the grass.
        context.flush();

        let began = get_time();
        grass.draw(context.quad_context, &camera, count, is_instanced);
        times = times.lerp(1000.0 * vec2(get_frame_time(), (get_time() - began) as f32), 0.1);

        set_default_camera();
        let calls = if is_instanced { "1 draw call".into() } else { format!("{count} draw calls") };
        draw_rectangle(0.0, 0.0, screen_width(), 64.0, Color::new(0.0, 0.0, 0.0, 0.45));
        draw_text(
            format!("{count} tufts in {calls}: {:.2} ms to issue, {:.1} ms a frame", times.y, times.x),
            16.0,
            26.0,
            26.0,
            WHITE,
        );
        draw_text("Up and Down: the count.  Space: one call, or one for each tuft.", 16.0, 52.0, 26.0, WHITE);
        next_frame().await;
    }
    Ok(())
}
