//! GPU memory that is made once and refilled: buffers, textures and render targets.

use super::driver;
use super::gl::{self, Gpu};
use crate::scene::lists::Instance;
use crate::shapes::mesh::Mesh;
use miniquad::*;

/// A buffer that is replaced, by one twice the size, only when it is given more than it holds.
#[derive(Default)]
pub struct Buffer {
    pub id: Option<BufferId>,
    pub len: usize,
    capacity: usize,
}

impl Buffer {
    pub fn fill<T>(&mut self, gpu: Gpu, kind: BufferType, items: &[T]) {
        self.len = items.len();
        if items.len() > self.capacity {
            self.capacity = items.len().next_power_of_two();
            let bigger = gpu.new_buffer(kind, BufferUsage::Dynamic, BufferSource::empty::<T>(self.capacity));
            if let Some(old) = self.id.replace(bigger) {
                gpu.delete_buffer(old);
            }
        }
        if let Some(id) = self.id
            && !items.is_empty()
        {
            gpu.buffer_update(id, BufferSource::slice(items));
        }
    }
}

/// For data that changes every frame. It takes turns among three buffers, because some drivers stall if one is
/// overwritten while an earlier frame is still being drawn from it.
#[derive(Default)]
pub struct StreamBuffer {
    buffers: [Buffer; 3],
    turn: usize,
}

impl StreamBuffer {
    pub fn fill(&mut self, gpu: Gpu, instances: &[Instance]) {
        self.turn = (self.turn + 1) % self.buffers.len();
        self.buffers[self.turn].fill(gpu, BufferType::VertexBuffer, instances);
    }

    pub fn current(&self) -> &Buffer {
        &self.buffers[self.turn]
    }
}

#[derive(Default)]
pub struct MeshBuffers {
    pub vertices: Buffer,
    pub indices: Buffer,
}

impl MeshBuffers {
    pub fn of(gpu: Gpu, mesh: &Mesh) -> Self {
        let mut buffers = Self::default();
        buffers.fill(gpu, mesh);
        buffers
    }

    pub fn fill(&mut self, gpu: Gpu, mesh: &Mesh) {
        self.vertices.fill(gpu, BufferType::VertexBuffer, &mesh.vertices);
        self.indices.fill(gpu, BufferType::IndexBuffer, &mesh.indices);
    }
}

/// A repeating texture with mipmaps.
pub fn texture(gpu: Gpu, texels: &[[u8; 4]], width: usize) -> TextureId {
    let params = TextureParams {
        width: width as u32,
        height: (texels.len() / width) as u32,
        wrap: TextureWrap::Repeat,
        mipmap_filter: MipmapFilterMode::Linear,
        allocate_mipmaps: true,
        ..Default::default()
    };
    let texture = gpu.new_texture_from_data_and_format(texels.as_flattened(), params);
    gpu.texture_generate_mipmaps(texture);
    texture
}

#[derive(Clone, Copy, PartialEq)]
pub enum Attachments {
    Color,
    /// A shadow map.
    Depth,
    /// With more than one sample a pixel, it is resolved into a plain texture.
    ColorAndDepth {
        samples: i32,
    },
}

pub const SINGLE_SAMPLED: Attachments = Attachments::ColorAndDepth { samples: 1 };

impl Attachments {
    pub fn samples(self) -> i32 {
        if let Self::ColorAndDepth { samples } = self { samples } else { 1 }
    }
}

/// A framebuffer, and the texture that holds the result.
pub struct RenderTarget {
    pub pass: RenderPass,
    pub texture: TextureId,
    pub size: [u32; 2],
    pub attachments: Attachments,
    /// Whether the driver has accepted it.
    pub complete: bool,
}

impl RenderTarget {
    pub fn new(gpu: Gpu, size: [u32; 2], attachments: Attachments) -> Self {
        let mut image = |format, sample_count| {
            let [width, height] = size;
            gpu.new_render_texture(TextureParams { width, height, format, sample_count, ..Default::default() })
        };
        let samples = attachments.samples();
        let depth = (attachments != Attachments::Color).then(|| image(TextureFormat::Depth32, samples));
        let color = (attachments != Attachments::Depth).then(|| image(TextureFormat::RGBA8, samples));
        let resolved = (samples > 1).then(|| [image(TextureFormat::RGBA8, 1)]);
        let pass = gpu.new_render_pass_mrt(color.as_slice(), resolved.as_ref().map(|list| &list[..]), depth);
        let texture = resolved.map(|[texture]| texture).or(color).or(depth).expect("it has colour or depth");
        if color.is_none() {
            gl::compare_depth(gpu, texture);
        }
        Self { pass, complete: gl::is_complete(gpu, pass, color.is_none()), texture, size, attachments }
    }

    /// Ends a pass that has drawn into it. Depth and multisamples are then of no more use, so they are invalidated, and
    /// a tiled GPU never stores them.
    pub fn end_pass(&self, gpu: Gpu) {
        if self.attachments != Attachments::Depth {
            driver::invalidate(miniquad::gl::GL_DEPTH_ATTACHMENT);
        }
        gpu.end_render_pass();
        if self.attachments.samples() > 1 {
            gl::while_bound(gpu, self.pass, || driver::invalidate(miniquad::gl::GL_COLOR_ATTACHMENT0));
        }
    }

    /// Makes it anew if its size or attachments are to change.
    pub fn fit(&mut self, gpu: Gpu, size: [u32; 2], attachments: Attachments) {
        if size != self.size || attachments != self.attachments {
            gpu.commit_frame();
            gpu.delete_render_pass(self.pass);
            *self = Self::new(gpu, size, attachments);
        }
    }
}
