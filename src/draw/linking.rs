//! When programs are linked. Those that a frame needs come first. The rest follow in the first seconds of play, and
//! each is drawn once, because Metal and some other drivers finish a program only at its first draw.

use super::batches::Texture;
use super::gl::{self, Gpu, RenderState};
use super::materials::{MATERIALS, Material};
use super::{Renderer, post, single_draw_style};
use crate::error::Result;
use crate::scene::Scene;
use crate::scene::camera::View;
use crate::scene::lists::{PASSES, Pass};
use miniquad::PassAction;

/// How many of the rest are being linked at once. More would take the cores that the game needs.
const AT_ONCE: usize = 2;
/// Frames between one of the rest and the next, for a swap chain to catch up in.
const SPACING: u32 = 4;

impl Renderer {
    /// The materials that `draw` would use.
    fn needed(&self, scene: &Scene, view: &View) -> impl Iterator<Item = Material> + Clone + use<> {
        let mut needed = [false; MATERIALS.len()];
        let mut need = |material: Material| {
            let material = if view.fallback_materials { material.fallback() } else { material };
            needed[material as usize] = true;
        };
        need(Material::Clouds);
        post::steps(view.quality.bloom).iter().for_each(|&(material, _)| need(material));
        for pass in PASSES.into_iter().filter(|&pass| self.camera_for(scene, pass).is_some()) {
            let shown = scene.models.shown.iter().filter(|shown| shown.passes[pass]);
            shown.map(|shown| single_draw_style(shown.key, pass)).for_each(|(material, _)| need(material));
            let listed = self.batches.iter().filter(|(batch, _)| !scene.lists.instances[batch.list.0].is_empty());
            listed.filter_map(|(batch, _)| batch.materials[pass]).for_each(&mut need);
        }
        MATERIALS.iter().copied().filter(move |&material| needed[material as usize])
    }

    /// Has the driver begin on what any first frame needs, so that it links while the land is made.
    pub fn begin_linking(&mut self, has_inland_water: bool) {
        use Material::*;
        let ground: &[_] = if has_inland_water { &[InlandNear, InlandFar] } else { &[] };
        let rest = [Clouds, Sky, Impostor, Grass, Plant, Trunk, Rock, ImpostorShadow, Meter, Screen, Minimap];
        ground.iter().chain(&rest).for_each(|&material| self.encoder.programs.begin(material));
    }

    /// Works on what the first frame of play needs, a program at a call at most. Returns the share that is done.
    pub fn link_first(&mut self, scene: &Scene, view: &View) -> Result<f64> {
        let needed = self.needed(scene, view).chain([Material::Screen, Material::Minimap]);
        let programs = &mut self.encoder.programs;
        gl::with_context(|gpu| {
            for material in needed.clone() {
                programs.begin(material);
                if programs.can_finish(material) {
                    return programs.finish(gpu, material);
                }
            }
            Ok(())
        })?;
        Ok(needed.clone().filter(|&material| programs.is_finished(material)).count() as f64 / needed.count() as f64)
    }

    /// Whether all the cheaper variants of the fallback materials are ready. They are among the first of the rest.
    pub fn has_linked_variants(&self) -> bool {
        MATERIALS[..=Material::ImpostorFar as usize].iter().all(|&material| self.encoder.programs.is_finished(material))
    }

    /// Links whatever a frame needs and lacks. That blocks, which is better than leaving something out.
    pub(super) fn link_needed(&mut self, gpu: Gpu, scene: &Scene, view: &View) -> Result<()> {
        for material in self.needed(scene, view) {
            self.encoder.programs.finish(gpu, material)?;
        }
        if !self.encoder.programs.shadows {
            self.go_without(Pass::Shadow);
        }
        if !self.encoder.programs.reflections {
            self.go_without(Pass::Reflection);
        }
        Ok(())
    }

    /// Does a frame's share of the rest. It goes before `draw`, but not before the first. Returns whether it finished
    /// one.
    pub fn link_rest(&mut self) -> Result<bool> {
        self.frames_since_link += 1;
        if self.frames_since_link < SPACING {
            return Ok(false);
        }
        let programs = &mut self.encoder.programs;
        let mut waiting = [None; AT_ONCE];
        let unfinished = MATERIALS.iter().filter(|&&material| !programs.is_finished(material));
        waiting.iter_mut().zip(unfinished).for_each(|(slot, &material)| *slot = Some(material));
        let ready = waiting.into_iter().flatten().find(|&material| programs.can_finish(material));
        let Some(material) = ready else {
            waiting.into_iter().flatten().for_each(|material| programs.begin(material));
            return Ok(false);
        };
        self.frames_since_link = 0;
        gl::with_context(|gpu| {
            self.encoder.programs.finish(gpu, material)?;
            self.warm_up(gpu, material);
            Ok(true)
        })
    }

    /// Draws a triangle of no area, into a target like the one that the material is for.
    fn warm_up(&mut self, gpu: Gpu, material: Material) {
        let target = match material {
            _ if material.has_switch("SHADOW") => Some(&self.targets.shadow),
            _ if material.has_switch("REFLECTION") => Some(&self.targets.reflection),
            Material::Upscale => None,
            _ if material.state() == RenderState::Flat => Some(&self.reflected_clouds),
            _ => Some(&self.targets.main),
        };
        if target.is_some_and(|target| !target.complete) {
            return;
        }
        // Post-processing leaves the frame bound, and WebGL refuses to draw into what is being sampled.
        self.encoder.samplers = self.samplers();
        gpu.begin_pass(target.map(|target| target.pass), PassAction::Nothing);
        self.encoder.draw(gpu, material, self.texture(Texture::NOISE), &self.point, &self.whole);
        self.encoder.end_pass(gpu);
    }
}
