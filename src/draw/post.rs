//! Post-processing: a light meter for auto-exposure; bloom and god rays, by a bright pass and a separable blur; and the
//! grade. `shaders/post.glsl` has each pass.
//!
//! The meter is one texel that stays on the GPU, so nothing is read back. God rays are a radial blur of the open sky
//! away from the sun, after Mitchell: <https://portfolio.anderskruger.com/2022/04/25/god-rays>. Ours rides in the
//! bloom's alpha channel, so it costs no pass of its own.

use super::buffers::{Attachments, Buffer, MeshBuffers, RenderTarget};
use super::encoder::Encoder;
use super::gl::Gpu;
use super::materials::Material::{self, *};
use crate::scene::lighting::Adaptation;
use miniquad::{PassAction, TextureId};

/// Each pass's material, and how many times smaller than the frame its target is.
pub fn steps(bloom: bool) -> &'static [(Material, u32)] {
    const ONE_TEXEL: u32 = u32::MAX;
    if bloom {
        &[(Meter, ONE_TEXEL), (BrightPass, 4), (BlurAcross, 8), (BlurUp, 8), (GradeWithBloom, 1)]
    } else {
        &[(Meter, ONE_TEXEL), (Grade, 1)]
    }
}

pub struct PostProcessing {
    /// The last frame's meter, and then a target for each step.
    targets: [RenderTarget; 6],
    pub clock: Adaptation,
}

impl PostProcessing {
    pub fn new(gpu: Gpu) -> Self {
        let targets = std::array::from_fn(|_| RenderTarget::new(gpu, [1, 1], Attachments::Color));
        Self { targets, clock: Adaptation::default() }
    }

    /// Returns the finished frame. `whole` is the instance of a `quad` that fills a target.
    pub fn run(
        &mut self,
        gpu: Gpu,
        encoder: &mut Encoder,
        frame: &RenderTarget,
        bloom: bool,
        (quad, whole): (&MeshBuffers, &Buffer),
    ) -> TextureId {
        self.targets.swap(0, 1);
        let mut last = self.targets[0].texture;
        encoder.samplers.picture_map = frame.texture;
        for (target, &(material, shrink)) in self.targets[1..].iter_mut().zip(steps(bloom)) {
            target.fit(gpu, frame.size.map(|side| side.div_ceil(shrink)), Attachments::Color);
            gpu.begin_pass(Some(target.pass), PassAction::Nothing);
            encoder.draw(gpu, material, last, quad, whole);
            encoder.end_pass(gpu);
            last = target.texture;
            if material == Meter {
                encoder.samplers.cloud_map = last;
            }
        }
        last
    }
}
