//! Makes one draw call at a time, switching material only when it changes, and counts what it submits.

use super::buffers::{Buffer, MeshBuffers};
use super::gl::{self, Gpu, Style};
use super::materials::{self, Material};
use super::uniforms::Uniforms;
use miniquad::{Pipeline, TextureId, UniformsSource};

/// What was submitted, over all passes.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub triangles: u32,
    pub draw_calls: u32,
}

/// What one draw call needs besides its buffers.
pub struct Painter {
    pub pipelines: Vec<Option<Pipeline>>,
    pub uniforms: Uniforms,
    pub textures: [TextureId; materials::TEXTURES.len()],
    pub antialiased: bool,
    current: Option<Material>,
    pub counts: Counts,
}

impl Painter {
    pub fn new(pipelines: Vec<Option<Pipeline>>, blank: TextureId) -> Self {
        let (uniforms, counts) = Default::default();
        Self { pipelines, uniforms, textures: [blank; _], antialiased: false, current: None, counts }
    }

    pub fn draw(&mut self, gpu: Gpu, material: Material, skin: TextureId, mesh: &MeshBuffers, instances: &Buffer) {
        let [Some(vertices), Some(indices), Some(list)] = [mesh.vertices.id, mesh.indices.id, instances.id] else {
            return;
        };
        let (Some(pipeline), 1..) = (&self.pipelines[material as usize], instances.len) else { return };
        if self.current.replace(material) != Some(material) {
            gpu.apply_pipeline(pipeline);
            gpu.apply_uniforms(UniformsSource::table(&self.uniforms));
            gl::set_style(material.style(), self.antialiased);
        }
        self.textures[0] = skin;
        gpu.apply_bindings_from_slice(&[vertices, list], indices, &self.textures);
        gpu.draw(0, mesh.indices.len as i32, instances.len as i32);
        self.counts.triangles += (mesh.indices.len / 3 * instances.len) as u32;
        self.counts.draw_calls += 1;
    }

    pub fn end_pass(&mut self, gpu: Gpu) {
        gl::set_style(Style::Closed, false);
        gpu.end_render_pass();
        self.current = None;
    }
}
