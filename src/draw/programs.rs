//! The shader programs, each linked only when it is wanted. Linking them all takes a browser on Windows many seconds.
//!
//! `begin` has the driver work on one in the background, where it can. `finish` makes the pipeline, and blocks for
//! whatever is left of that work.

use super::driver;
use super::gl::Gpu;
use super::materials::{self, DIALECTS, MATERIALS, Material};
use crate::error::{Error, Result};
use miniquad::{GlslSupport, Pipeline, ShaderId};

#[derive(Clone, Copy)]
enum Program {
    Unlinked,
    /// With the number of the driver's background job, if it has one.
    Linking(Option<u32>),
    Linked((Pipeline, ShaderId)),
    Refused,
}

pub struct Programs {
    pub dialect: &'static str,
    in_background: bool,
    programs: [Program; MATERIALS.len()],
    /// These turn false if the driver refuses a program for them. The game can do without either.
    pub shadows: bool,
    pub reflections: bool,
}

impl Programs {
    pub fn new(gpu: Gpu, shadows: bool) -> Result<Self> {
        let info = gpu.info();
        let GlslSupport { v130, v150, v330, v300es, .. } = info.glsl_support;
        // miniquad reports OpenGL 3.0 and 3.1 alike.
        let offered = [v130 && !info.gl_version_string.starts_with("3.0"), v150, v330, v300es];
        let Some(dialect) = offered.iter().rposition(|&offered| offered) else {
            let version = info.gl_version_string;
            return Err(Error::failed(format!("drawing needs OpenGL 3.1 or WebGL2, and this is {version}")));
        };
        Ok(Self {
            dialect: DIALECTS[dialect],
            in_background: driver::links_in_background(),
            programs: [Program::Unlinked; _],
            shadows,
            reflections: true,
        })
    }

    pub fn pipeline(&self, material: Material) -> Option<&Pipeline> {
        match &self.programs[material as usize] {
            Program::Linked((pipeline, _)) => Some(pipeline),
            _ => None,
        }
    }

    pub fn is_finished(&self, material: Material) -> bool {
        matches!(self.programs[material as usize], Program::Linked(_) | Program::Refused)
    }

    fn source(&self, material: Material, shadows: bool) -> [String; 2] {
        material.source(self.dialect, shadows, &material.embedded_body())
    }

    pub fn begin(&mut self, material: Material) {
        if let Program::Unlinked = self.programs[material as usize] {
            let job = self.in_background.then(|| driver::begin_program(&self.source(material, self.shadows)));
            self.programs[material as usize] = Program::Linking(job);
        }
    }

    /// Whether it has been begun, and waiting longer would not make `finish` any quicker.
    pub fn can_finish(&self, material: Material) -> bool {
        matches!(self.programs[material as usize], Program::Linking(job) if job.is_none_or(driver::is_program_done))
    }

    pub fn finish(&mut self, gpu: Gpu, material: Material) -> Result<()> {
        if self.is_finished(material) {
            return Ok(());
        }
        let mut link = |shadows| materials::pipeline(gpu, &self.source(material, shadows), material.state());
        let mut linked = link(self.shadows);
        if linked.is_err()
            && self.shadows
            && let Ok(unshadowed) = link(false)
        {
            self.shadows = false;
            linked = Ok(unshadowed);
        }
        if let Program::Linking(Some(job)) = self.programs[material as usize] {
            driver::end_program(job);
        }
        self.programs[material as usize] = match linked {
            Ok(linked) => Program::Linked(linked),
            Err(_) if material.has_switch("SHADOW") => {
                self.shadows = false;
                Program::Refused
            }
            Err(_) if material.has_switch("REFLECTION") => {
                self.reflections = false;
                Program::Refused
            }
            Err(cause) => return Err(Error::failed(format!("{material} does not compile: {cause}"))),
        };
        Ok(())
    }

    /// Links other text in a material's place. Unlike in `finish`, a refusal is the text's fault, and changes nothing.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn replace(&mut self, gpu: Gpu, material: Material, stages: &[String; 2]) -> std::result::Result<(), String> {
        let linked = materials::pipeline(gpu, stages, material.state()).map_err(|log| log.to_string())?;
        match std::mem::replace(&mut self.programs[material as usize], Program::Linked(linked)) {
            Program::Linking(Some(job)) => driver::end_program(job),
            Program::Linked((pipeline, shader)) => {
                gpu.delete_pipeline(pipeline);
                gpu.delete_shader(shader);
            }
            _ => {}
        }
        Ok(())
    }
}
