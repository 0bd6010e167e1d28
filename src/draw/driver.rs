//! The optional parts of GL, which miniquad has no call for: extensions, timer queries, linking in the background, and
//! invalidating a framebuffer. A desktop asks its driver, and a page asks `assets/web/host/graphics.js`.

use miniquad::gl::{
    GL_QUERY_RESULT, GL_QUERY_RESULT_AVAILABLE, GL_TIME_ELAPSED, glBeginQuery, glEndQuery, glGenQueries,
    glGetQueryObjectiv,
};

#[cfg(not(target_arch = "wasm32"))]
pub use desktop::*;
#[cfg(target_arch = "wasm32")]
pub use page::*;

/// Whether a renderer's name is that of one that runs on the CPU.
pub fn is_software(name: &str) -> bool {
    ["llvmpipe", "softpipe", "SwiftShader", "Basic Render"].iter().any(|software| name.contains(software))
}

const QUERIES: usize = 5;

/// GPU timer queries. A result comes a few frames late, so the queries form a ring, and none is ever waited for.
pub struct GpuTimer {
    queries: [u32; QUERIES],
    /// How many have been begun, and how many of those have been read.
    begun: usize,
    read: usize,
    running: bool,
}

impl GpuTimer {
    /// `None` if the driver has no timer.
    pub fn new() -> Option<Self> {
        if !has_extension(TIMER_QUERY) {
            return None;
        }
        let mut queries = [0; QUERIES];
        // SAFETY: GL boundary. The list has the length that is stated.
        unsafe { glGenQueries(QUERIES as i32, queries.as_mut_ptr()) };
        Some(Self { queries, begun: 0, read: 0, running: false })
    }

    /// A frame goes untimed if every query is still in flight.
    pub fn start(&mut self) {
        self.running = self.begun - self.read < QUERIES;
        if self.running {
            // SAFETY: GL boundary. The query is ours, and no other of its kind is running.
            unsafe { glBeginQuery(GL_TIME_ELAPSED, self.queries[self.begun % QUERIES]) };
            self.begun += 1;
        }
    }

    pub fn stop(&mut self) {
        if self.running {
            // SAFETY: GL boundary. `start` began it.
            unsafe { glEndQuery(GL_TIME_ELAPSED) };
        }
    }

    /// The seconds of the latest frame that the GPU has finished since the last call.
    pub fn poll(&mut self) -> Option<f64> {
        let mut seconds = None;
        while self.read < self.begun {
            let ask = |what| {
                let mut value = 0;
                // SAFETY: GL boundary. The query has been begun and ended, and the pointer is to one local.
                unsafe { glGetQueryObjectiv(self.queries[self.read % QUERIES], what, &mut value) };
                value
            };
            if ask(GL_QUERY_RESULT_AVAILABLE) == 0 {
                break;
            }
            // A page gives 0 for a measurement that the GPU has spoiled.
            let nanoseconds = ask(GL_QUERY_RESULT);
            seconds = (nanoseconds > 0).then(|| f64::from(nanoseconds) * 1e-9);
            self.read += 1;
        }
        seconds
    }
}

#[cfg(not(target_arch = "wasm32"))]
mod desktop {
    use miniquad::gl::*;
    use std::ffi::CStr;
    use std::sync::OnceLock;

    pub const TIMER_QUERY: &str = "ARB_timer_query";

    pub fn has_extension(name: &str) -> bool {
        let mut count = 0;
        // SAFETY: GL boundary. Each index is below the count, and gives a static string that ends in a zero.
        unsafe {
            glGetIntegerv(GL_NUM_EXTENSIONS, &mut count);
            let listed = |n| CStr::from_ptr(glGetStringi(GL_EXTENSIONS, n).cast()).to_bytes();
            (0..count as u32).any(|n| listed(n).strip_prefix(b"GL_") == Some(name.as_bytes()))
        }
    }

    pub fn links_in_background() -> bool {
        has_extension("KHR_parallel_shader_compile") || has_extension("ARB_parallel_shader_compile")
    }

    /// miniquad cannot adopt a program. But once this one is done, the driver's cache has its work for the same text.
    pub fn begin_program(stages: &[String; 2]) -> u32 {
        // SAFETY: GL boundary. Each text is passed with its length, and is copied.
        unsafe {
            let program = glCreateProgram();
            for (kind, text) in [GL_VERTEX_SHADER, GL_FRAGMENT_SHADER].into_iter().zip(stages) {
                let shader = glCreateShader(kind);
                glShaderSource(shader, 1, &text.as_ptr().cast(), &(text.len() as i32));
                glCompileShader(shader);
                glAttachShader(program, shader);
                glDeleteShader(shader);
            }
            glLinkProgram(program);
            program
        }
    }

    pub fn is_program_done(job: u32) -> bool {
        const COMPLETION_STATUS: u32 = 0x91B1;
        let mut done = 1;
        // SAFETY: GL boundary. The job is a live program, and the pointer is to one local.
        unsafe { glGetProgramiv(job, COMPLETION_STATUS, &mut done) };
        done != 0
    }

    pub fn end_program(job: u32) {
        // SAFETY: GL boundary. Nothing else knows of this program.
        unsafe { glDeleteProgram(job) }
    }

    type Invalidate = unsafe extern "system" fn(target: u32, count: i32, attachments: *const u32);

    /// Says that an attachment of the bound framebuffer will not be read again, so that a tiled GPU need not store it.
    pub fn invalidate(attachment: u32) {
        static FUNCTION: OnceLock<Option<Invalidate>> = OnceLock::new();
        let find = || if has_extension("ARB_invalidate_subdata") { find_invalidate() } else { None };
        if let Some(function) = FUNCTION.get_or_init(find) {
            // SAFETY: GL boundary. The list has the one item that is stated.
            unsafe { function(GL_FRAMEBUFFER, 1, &attachment) }
        }
    }

    /// macOS stops at OpenGL 4.1, which lacks it.
    fn find_invalidate() -> Option<Invalidate> {
        #[cfg(target_os = "macos")]
        return None;
        // SAFETY: GL boundary. The name ends in a zero, and the type is the one in the specification.
        #[cfg(not(target_os = "macos"))]
        unsafe {
            #[cfg(windows)]
            let find = windows_sys::Win32::Graphics::OpenGL::wglGetProcAddress;
            #[cfg(unix)]
            let find = x11_dl::glx::Glx::open().ok()?.glXGetProcAddress;
            let function = find(c"glInvalidateFramebuffer".as_ptr().cast())?;
            Some(std::mem::transmute::<*const (), Invalidate>(function as *const ()))
        }
    }
}

#[cfg(target_arch = "wasm32")]
mod page {
    #[link(wasm_import_module = "env")]
    unsafe extern "C" {
        fn farwood_extension(name: *const u8, length: usize) -> bool;
        fn farwood_begin_program(vertex: *const u8, length: usize, fragment: *const u8, length: usize) -> u32;
        safe fn farwood_program_done(job: u32) -> bool;
        safe fn farwood_invalidate(attachment: u32);
    }

    pub const TIMER_QUERY: &str = "EXT_disjoint_timer_query_webgl2";

    /// Asking also switches it on.
    pub fn has_extension(name: &str) -> bool {
        // SAFETY: host boundary. The page only reads the name.
        unsafe { farwood_extension(name.as_ptr(), name.len()) }
    }

    /// A browser always links apart from the page, even if it cannot say when it is done.
    pub fn links_in_background() -> bool {
        true
    }

    /// The page hands this program to miniquad when that asks for the same text.
    pub fn begin_program([vertex, fragment]: &[String; 2]) -> u32 {
        // SAFETY: host boundary. The page only reads the texts.
        unsafe { farwood_begin_program(vertex.as_ptr(), vertex.len(), fragment.as_ptr(), fragment.len()) }
    }

    pub fn is_program_done(job: u32) -> bool {
        farwood_program_done(job)
    }

    pub fn end_program(_: u32) {}

    pub fn invalidate(attachment: u32) {
        farwood_invalidate(attachment)
    }
}
