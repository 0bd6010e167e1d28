//! The GL boundary: the way to miniquad's context, and the few switches that it has no call for.
//! All of it needs the window's context, which exists for as long as any `Renderer` does.

use miniquad::gl::*;
use miniquad::{PassAction, RawId, RenderPass, RenderingBackend, TextureId};

const SAMPLE_ALPHA_TO_COVERAGE: u32 = 0x809E;
const TEXTURE_MAX_ANISOTROPY: u32 = 0x84FE;
const TEXTURE_COMPARE_MODE: u32 = 0x884C;
const COMPARE_REF_TO_TEXTURE: i32 = 0x884E;

pub type Gpu<'a> = &'a mut dyn RenderingBackend;

/// Runs `work` with the window's context. `work` must not call into macroquad.
pub fn with_context<T>(work: impl FnOnce(Gpu) -> T) -> T {
    // SAFETY: GL boundary. There is one thread, and the borrow ends before macroquad is used again.
    work(unsafe { macroquad::window::get_internal_gl() }.quad_context)
}

#[derive(Clone, Copy, PartialEq)]
pub enum RenderState {
    /// Opaque, with backface culling.
    Closed,
    TwoSided,
    /// Two-sided, with alpha to coverage when there is MSAA.
    Leafy,
    /// Premultiplied alpha, which is tested against depth and does not write it.
    Blended,
    Lines,
    /// With no depth at all: opaque, and with premultiplied alpha.
    Flat,
    Overlay,
}

/// Sets what a render state needs beyond its pipeline. `RenderState::Closed` puts everything back.
pub fn set_state(state: RenderState, antialiased: bool) {
    // SAFETY: GL boundary. These take no pointers, and miniquad keeps no copy of either state.
    unsafe {
        glDepthMask((state != RenderState::Blended).into());
        if state == RenderState::Leafy && antialiased {
            glEnable(SAMPLE_ALPHA_TO_COVERAGE);
        } else {
            glDisable(SAMPLE_ALPHA_TO_COVERAGE);
        }
    }
}

fn set_texture_parameter(gpu: Gpu, texture: TextureId, name: u32, value: i32) {
    // This empties miniquad's record of bound textures, and the slot is left empty to match.
    gpu.commit_frame();
    // SAFETY: GL boundary. The id is of a live texture of this context.
    unsafe {
        #[allow(irrefutable_let_patterns, reason = "Apple targets have a second variant")]
        if let RawId::OpenGl(id) = gpu.texture_raw_id(texture) {
            glActiveTexture(GL_TEXTURE0);
            glBindTexture(GL_TEXTURE_2D, id);
            glTexParameteri(GL_TEXTURE_2D, name, value);
            glBindTexture(GL_TEXTURE_2D, 0);
        }
    }
}

/// Makes a depth texture answer comparisons, as a `sampler2DShadow` needs.
pub fn compare_depth(gpu: Gpu, texture: TextureId) {
    set_texture_parameter(gpu, texture, TEXTURE_COMPARE_MODE, COMPARE_REF_TO_TEXTURE);
}

/// The driver must have the extension. It clamps the taps to its own limit.
pub fn filter_anisotropically(gpu: Gpu, texture: TextureId) {
    set_texture_parameter(gpu, texture, TEXTURE_MAX_ANISOTROPY, 8);
}

/// Runs `work` with a pass's framebuffer bound, and does not resolve it afterwards.
pub fn while_bound<T>(gpu: Gpu, pass: RenderPass, work: impl FnOnce() -> T) -> T {
    gpu.begin_pass(Some(pass), PassAction::Nothing);
    let outcome = work();
    gpu.begin_default_pass(PassAction::Nothing);
    gpu.end_render_pass();
    outcome
}

/// Whether the driver will draw into a pass. One with `no_color` must say so, or macOS calls it incomplete.
pub fn is_complete(gpu: Gpu, pass: RenderPass, no_color: bool) -> bool {
    // SAFETY: GL boundary. The pass is bound, and the list has the one item that is stated.
    let status = while_bound(gpu, pass, || unsafe {
        if no_color {
            glDrawBuffers(1, &GL_NONE);
            glReadBuffer(GL_NONE);
        }
        glCheckFramebufferStatus(GL_FRAMEBUFFER)
    });
    status == GL_FRAMEBUFFER_COMPLETE
}

/// Waits until everything submitted has been drawn.
#[cfg(not(target_arch = "wasm32"))]
pub fn finish() {
    // SAFETY: GL boundary. It takes no arguments.
    unsafe { glFinish() }
}

/// Runs `draw` and waits for it. Returns how many fragments it shaded, if the driver counts them.
#[cfg(not(target_arch = "wasm32"))]
pub fn count_fragments(draw: impl FnOnce()) -> Option<u64> {
    const FRAGMENT_SHADER_INVOCATIONS: u32 = 0x82F4;
    let mut query = 0;
    let mut count = 0;
    // SAFETY: GL boundary. Each pointer is to one local. Where the query is unknown, it is an error and no more.
    unsafe {
        glGetError();
        glGenQueries(1, &mut query);
        glBeginQuery(FRAGMENT_SHADER_INVOCATIONS, query);
        let known = glGetError() == 0;
        draw();
        if known {
            glEndQuery(FRAGMENT_SHADER_INVOCATIONS);
            glGetQueryObjectui64v(query, GL_QUERY_RESULT, &mut count);
        }
        glDeleteQueries(1, &query);
        glFinish();
        known.then_some(count)
    }
}

/// The driver's name for whatever does the drawing. A browser gives only its own.
#[cfg(not(target_arch = "wasm32"))]
pub fn renderer_name() -> String {
    const RENDERER: u32 = 0x1F01;
    // SAFETY: GL boundary. With a context, this gives a static string that ends in a zero.
    unsafe { std::ffi::CStr::from_ptr(glGetString(RENDERER).cast()) }.to_string_lossy().into_owned()
}
