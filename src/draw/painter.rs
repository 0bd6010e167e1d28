//! Makes one draw call at a time, switching material only when it changes, and counts what it submits.

use super::buffers::{Buffer, MeshBuffers};
use super::gl;
use super::materials::{self, Material, Style};
use super::uniforms::Uniforms;
use miniquad::{Pipeline, RenderingBackend, TextureId, UniformsSource};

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
    pub current: Option<Material>,
    pub counts: Counts,
}

impl Painter {
    pub fn draw(
        &mut self,
        ctx: &mut dyn RenderingBackend,
        material: Material,
        skin: TextureId,
        mesh: &MeshBuffers,
        instances: &Buffer,
    ) {
        let (Some(vertices), Some(indices), Some(list), 1..) =
            (mesh.vertices.id, mesh.indices.id, instances.id, instances.len)
        else {
            return;
        };
        let Some(pipeline) = &self.pipelines[material as usize] else { return };
        if self.current.replace(material) != Some(material) {
            ctx.apply_pipeline(pipeline);
            ctx.apply_uniforms(UniformsSource::table(&self.uniforms));
            gl::set_style(material.style(), self.antialiased);
        }
        self.textures[0] = skin;
        ctx.apply_bindings_from_slice(&[vertices, list], indices, &self.textures);
        ctx.draw(0, mesh.indices.len as i32, instances.len as i32);
        self.counts.triangles += (mesh.indices.len / 3 * instances.len) as u32;
        self.counts.draw_calls += 1;
    }

    pub fn end_pass(&mut self, ctx: &mut dyn RenderingBackend) {
        gl::set_style(Style::Closed, false);
        ctx.end_render_pass();
        self.current = None;
    }
}
