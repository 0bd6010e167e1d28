//! Bloom and god rays, as post-processing: a bright pass, a separable blur at an eighth of the size, and a composite.
//!
//! God rays are a radial blur of the open sky away from the sun, after Mitchell:
//! <https://portfolio.anderskruger.com/2022/04/25/god-rays>. Ours rides in the bloom's alpha channel, so it costs no
//! pass of its own.

use super::buffers::{Attachments, Buffer, MeshBuffers, RenderTarget};
use super::encoder::Encoder;
use super::gl::Gpu;
use super::materials::Material;
use miniquad::{PassAction, TextureId};

/// Each pass's material, and how many times smaller than the frame its target is.
pub const STEPS: [(Material, u32); 4] =
    [(Material::BrightPass, 4), (Material::BlurAcross, 8), (Material::BlurUp, 8), (Material::BloomComposite, 1)];

pub struct Bloom([RenderTarget; STEPS.len()]);

impl Bloom {
    pub fn new(gpu: Gpu) -> Self {
        Self(STEPS.map(|_| RenderTarget::new(gpu, [1, 1], Attachments::Color)))
    }

    /// Returns the finished frame. `whole` is the instance of a `quad` that fills a target.
    pub fn add(
        &mut self,
        gpu: Gpu,
        encoder: &mut Encoder,
        frame: &RenderTarget,
        quad: &MeshBuffers,
        whole: &Buffer,
    ) -> TextureId {
        encoder.samplers.picture_map = frame.texture;
        let mut last = frame.texture;
        for (target, (material, shrink)) in self.0.iter_mut().zip(STEPS) {
            target.fit(gpu, frame.size.map(|side| side.div_ceil(shrink)), Attachments::Color);
            gpu.begin_pass(Some(target.pass), PassAction::Nothing);
            encoder.draw(gpu, material, last, quad, whole);
            encoder.end_pass(gpu);
            last = target.texture;
        }
        last
    }
}
