//! The command encoder: it makes one draw call at a time, switches material only when that changes, and counts what
//! it submits.

use super::buffers::{Buffer, MeshBuffers};
use super::gl::{self, Gpu, RenderState};
use super::materials::{Material, Samplers};
use super::programs::Programs;
use super::uniforms::Uniforms;
use miniquad::{TextureId, UniformsSource};

/// What was submitted, over all passes.
#[derive(Clone, Copy, Default)]
pub struct DrawCounts {
    pub triangles: u32,
    pub draw_calls: u32,
}

/// What one material cost in a frame.
#[derive(Clone, Copy, Default)]
pub struct MaterialCost {
    pub seconds: f64,
    pub triangles: u32,
    pub fragments: Option<u64>,
}

/// What one draw call needs besides its buffers.
pub struct Encoder {
    pub(super) programs: Programs,
    pub uniforms: Uniforms,
    pub samplers: Samplers,
    pub antialiased: bool,
    current: Option<Material>,
    pub counts: DrawCounts,
    /// A row for each material, while a benchmark wants every draw waited for and measured.
    pub profile: Option<Vec<MaterialCost>>,
}

impl Encoder {
    pub(super) fn new(programs: Programs, blank: TextureId) -> Self {
        Self {
            programs,
            uniforms: Uniforms::default(),
            samplers: Samplers::all(blank),
            antialiased: false,
            current: None,
            counts: DrawCounts::default(),
            profile: None,
        }
    }

    pub fn draw(&mut self, gpu: Gpu, material: Material, texture: TextureId, mesh: &MeshBuffers, instances: &Buffer) {
        let buffers = [mesh.vertices.id, mesh.indices.id, instances.id];
        let [Some(vertices), Some(indices), Some(list)] = buffers else { return };
        let material = if self.programs.is_finished(material) { material } else { material.fallback() };
        let Some(pipeline) = self.programs.pipeline(material) else { return };
        if instances.len == 0 {
            return;
        }
        if self.current != Some(material) {
            self.current = Some(material);
            gpu.apply_pipeline(pipeline);
            gpu.apply_uniforms(UniformsSource::table(&self.uniforms));
            gl::set_state(material.state(), self.antialiased);
        }
        self.samplers.material_map = texture;
        gpu.apply_bindings_from_slice(&[vertices, list], indices, &self.samplers.bindings());
        let triangles = (mesh.indices.len / 3 * instances.len) as u32;
        let draw = || gpu.draw(0, mesh.indices.len as i32, instances.len as i32);
        match &mut self.profile {
            #[cfg(not(target_arch = "wasm32"))]
            Some(profile) => {
                gl::finish();
                let began = std::time::Instant::now();
                let spent = &mut profile[material as usize];
                spent.fragments = gl::count_fragments(draw).map(|more| more + spent.fragments.unwrap_or(0));
                spent.seconds += began.elapsed().as_secs_f64();
                spent.triangles += triangles;
            }
            _ => draw(),
        }
        self.counts.triangles += triangles;
        self.counts.draw_calls += 1;
    }

    pub fn end_pass(&mut self, gpu: Gpu) {
        self.reset();
        gpu.end_render_pass();
    }

    /// Puts back what materials have switched.
    pub fn reset(&mut self) {
        gl::set_state(RenderState::Closed, false);
        self.current = None;
    }
}
