//! The 3D renderer. It draws any world alike.
//!
//! It is a forward renderer. `Renderer::draw` uploads a scene's instance lists and draws them in three passes: the
//! shadow map, the planar reflection and the main pass. The clouds go into a low-resolution target before each of the
//! last two, and post-processing follows.

mod atlas;
pub mod batches;
mod buffers;
pub mod defines;
pub mod driver;
pub mod encoder;
pub mod gl;
#[cfg(not(target_arch = "wasm32"))]
pub mod hot_reload;
pub mod hud_canvas;
#[cfg(not(target_arch = "wasm32"))]
pub mod includes;
mod linking;
pub mod materials;
mod post;
mod programs;
mod uniforms;

use crate::error::Result;
use crate::scene::Scene;
use crate::scene::camera::{Camera, View};
use crate::scene::lists::{Drawable, Instance, LISTS, Overlay, PASSES, Pass, PerPass};
use crate::scene::mesh_cache::{self, MeshKey};
use crate::shapes::mesh::{Mesh, Vertex};
use crate::shapes::trees::TreeSet;
use crate::shapes::{detail_map, impostors, textures};
use crate::world::World;
use crate::world::stream::Stream;
use batches::{Batch, Texture};
use buffers::{Attachments, Buffer, MeshBuffers, RenderTarget, SINGLE_SAMPLED, StreamBuffer};
use driver::GpuTimer;
use encoder::{DrawCounts, Encoder};
use gl::Gpu;
use glam::Vec2;
use materials::{Material, Samplers};
use miniquad::{BufferType, FilterMode, MipmapFilterMode, PassAction, TextureId};
use programs::Programs;
use uniforms::{Inputs, Uniforms};

const MSAA_SAMPLES: i32 = 4;
/// What each pass adds that the game can do without.
const EXTRAS: PerPass<&str> = PerPass { shadow: "shadows", reflection: "reflections", main: "antialiasing" };

/// A mesh and its one instance.
#[derive(Default)]
struct SingleDraw {
    mesh: MeshBuffers,
    instance: StreamBuffer,
}

fn single_draw_style(key: MeshKey, pass: Pass) -> (Material, Texture) {
    match key {
        _ if pass == Pass::Shadow => (Material::SolidShadow, Texture::SURFACES),
        MeshKey::Cave(_) | MeshKey::Crag(_) => (Material::Cave, Texture::GROUND),
        MeshKey::Island(_) => (Material::Island, Texture::GROUND),
        _ => (Material::Solid, Texture::SURFACES),
    }
}

/// Every mesh and texture that is made only once, for a set of trees.
pub struct Assets {
    pub trees: TreeSet,
    pub batches: Vec<Batch>,
    /// In the order of `Texture`, each with its width.
    textures: Vec<(textures::Bitmap, usize)>,
}

impl Assets {
    pub fn new(trees: TreeSet) -> Self {
        let models = trees.models();
        let foliage = (trees.style().foliage)();
        let atlas = impostors::atlas(trees, &models, &foliage);
        let mut all = vec![atlas];
        let squares = [textures::noise, detail_map::rock, detail_map::stones, textures::ground, textures::surfaces];
        for bitmap in squares.map(|make| make()) {
            let width = bitmap.len().isqrt();
            all.push((bitmap, width));
        }
        all.extend(foliage);
        Self { trees, batches: batches::table(models, trees.style().has_cores), textures: all }
    }
}

pub struct Renderer {
    /// The set that `batches` and `material_textures` were made for.
    pub trees: TreeSet,
    batches: Vec<(Batch, MeshBuffers)>,
    lists: [StreamBuffer; LISTS],
    /// One for each slot of `MeshCache`.
    models: Vec<SingleDraw>,
    /// A quad, and the instances of it that fill a target and that hold the minimap.
    quad: MeshBuffers,
    whole: Buffer,
    minimap: StreamBuffer,
    /// What a new program is first drawn with: a triangle of no area.
    point: MeshBuffers,
    frames_since_link: u32,
    material_textures: Vec<TextureId>,
    /// Whether there is a GPU, which filters textures well at little cost.
    pub hardware: bool,
    anisotropic: bool,
    trilinear: bool,
    atlas: atlas::Atlas,
    targets: PerPass<RenderTarget>,
    clouds: RenderTarget,
    reflected_clouds: RenderTarget,
    post: post::PostProcessing,
    /// The last frame, finished.
    frame: TextureId,
    pub encoder: Encoder,
    /// The driver's name for what draws, and its timer if it has one.
    pub name: String,
    timer: Option<GpuTimer>,
    /// Whether the driver has refused what `EXTRAS` names.
    refused: PerPass<bool>,
    /// What the player has yet to be told of that.
    pub refusals: Vec<String>,
}

impl Renderer {
    /// It draws nothing until it has assets.
    pub fn new(name: String) -> Result<Self> {
        // The variable lets a software renderer draw what a GPU would.
        let hardware =
            !driver::is_software(&name) || std::env::var_os("FARWOOD_GPU").is_some_and(|kind| kind == "hardware");
        gl::with_context(|gpu| {
            let mut target = |attachments| RenderTarget::new(gpu, [1, 1], attachments);
            let targets = PerPass {
                shadow: target(Attachments::Depth),
                reflection: target(SINGLE_SAMPLED),
                main: target(SINGLE_SAMPLED),
            };
            let programs = Programs::new(gpu, targets.shadow.complete)?;
            let anisotropic = hardware && driver::has_extension("EXT_texture_filter_anisotropic");

            let no_area = Mesh { vertices: vec![Vertex::default()], indices: vec![0; 3] };
            let mut renderer = Self {
                refused: PerPass::default(),
                refusals: Vec::new(),
                trees: TreeSet::default(),
                batches: Vec::new(),
                lists: std::array::from_fn(|_| StreamBuffer::default()),
                models: (0..mesh_cache::SLOTS).map(|_| Default::default()).collect(),
                quad: MeshBuffers::of(gpu, &batches::quad()),
                whole: Buffer::default(),
                minimap: StreamBuffer::default(),
                point: MeshBuffers::of(gpu, &no_area),
                frames_since_link: 0,
                hardware,
                anisotropic,
                name,
                timer: if hardware { GpuTimer::new() } else { None },
                encoder: Encoder::new(programs, targets.main.texture),
                material_textures: Vec::new(),
                trilinear: true,
                atlas: atlas::Atlas::new(gpu),
                clouds: RenderTarget::new(gpu, [1, 1], Attachments::Color),
                reflected_clouds: RenderTarget::new(gpu, [1, 1], Attachments::Color),
                post: post::PostProcessing::new(gpu),
                frame: targets.main.texture,
                targets,
            };
            let whole = Overlay { middle: Vec2::ZERO, half: Vec2::ONE, ..Overlay::default() };
            renderer.whole.fill(gpu, BufferType::VertexBuffer, &[Instance::from(whole)]);
            Ok(renderer)
        })
    }

    /// Replaces its meshes and textures, for another set of trees.
    pub fn set_assets(&mut self, assets: Assets) {
        gl::with_context(|gpu| self.take_assets(gpu, assets));
    }

    fn take_assets(&mut self, gpu: Gpu, assets: Assets) {
        gpu.commit_frame();
        self.material_textures.drain(..).for_each(|texture| gpu.delete_texture(texture));
        let buffers = self.batches.drain(..).flat_map(|(_, mesh)| [mesh.vertices.id, mesh.indices.id]);
        buffers.flatten().for_each(|buffer| gpu.delete_buffer(buffer));

        self.trees = assets.trees;
        self.trilinear = true;
        self.material_textures
            .extend(assets.textures.into_iter().map(|(texels, width)| buffers::texture(gpu, &texels, width)));
        self.encoder.samplers = Samplers::all(self.texture(Texture::NOISE));
        if self.anisotropic {
            // Impostors face the eye. The noise is sampled with an explicit LOD, and drivers disagree on what
            // anisotropy does to that.
            let slanted = &self.material_textures[Texture::DETAIL.0..];
            slanted.iter().for_each(|&texture| gl::filter_anisotropically(gpu, texture));
        }
        for mut batch in assets.batches {
            let mesh = MeshBuffers::of(gpu, &std::mem::take(&mut batch.mesh));
            self.batches.push((batch, mesh));
        }
    }

    fn go_without(&mut self, pass: Pass) {
        if !self.refused[pass] {
            self.refused[pass] = true;
            self.refusals.push(format!("The graphics driver refused {}, so there will be none", EXTRAS[pass]));
        }
    }

    /// Sizes a pass's target. Once the driver has refused that, the main pass goes without MSAA, and another shrinks to
    /// a texel.
    fn fit(&mut self, gpu: Gpu, pass: Pass, size: [u32; 2], attachments: Attachments) {
        let (plain_size, plain) = if pass == Pass::Main { (size, SINGLE_SAMPLED) } else { ([1, 1], attachments) };
        if !self.refused[pass] {
            self.targets[pass].fit(gpu, size, attachments);
            if self.targets[pass].complete || size == plain_size && attachments == plain {
                return;
            }
            self.go_without(pass);
        }
        self.targets[pass].fit(gpu, plain_size, plain);
    }

    /// Takes the tiles and meshes that were built this frame. It must follow every step of streaming.
    pub fn upload(&mut self, stream: &Stream, scene: &Scene) {
        gl::with_context(|gpu| {
            stream.fresh_tiles().for_each(|tile| self.atlas.put(gpu, tile));
            stream.normal_map.fresh.iter().for_each(|tile| self.atlas.put_normals(gpu, tile));
            self.atlas.upload_terrain_shadow(gpu, &scene.lighting.terrain_shadow);
            scene.models.fresh().for_each(|(slot, mesh)| self.models[slot].mesh.fill(gpu, mesh));
        });
    }

    /// Draws a culled scene into the frame, which `present` or `pixels` then shows.
    pub fn draw(&mut self, world: &World, scene: &Scene, view: &View) -> Result<DrawCounts> {
        gl::with_context(|gpu| {
            self.link_needed(gpu, scene, view)?;
            if let Some(timer) = &mut self.timer {
                timer.start();
            }
            for (buffer, list) in self.lists.iter_mut().zip(&scene.lists.instances) {
                buffer.fill(gpu, list);
            }
            for shown in &scene.models.shown {
                self.models[shown.slot].instance.fill(gpu, &[shown.instance]);
            }
            let quality = view.quality;
            if !self.hardware && self.trilinear != quality.trilinear {
                self.trilinear = quality.trilinear;
                let mipmaps = if quality.trilinear { MipmapFilterMode::Linear } else { MipmapFilterMode::Nearest };
                self.material_textures
                    .iter()
                    .for_each(|&texture| gpu.texture_set_min_filter(texture, FilterMode::Linear, mipmaps));
            }
            let reflection_size = view.size.map(|side| side.div_ceil(quality.reflection_pixel));
            self.fit(gpu, Pass::Shadow, [2 * quality.shadow_texels, quality.shadow_texels], Attachments::Depth);
            self.fit(gpu, Pass::Reflection, reflection_size, SINGLE_SAMPLED);
            let samples = if view.antialiased { MSAA_SAMPLES } else { 1 };
            self.fit(gpu, Pass::Main, view.size, Attachments::ColorAndDepth { samples });

            self.encoder.samplers = self.samplers();
            self.encoder.counts = DrawCounts::default();
            let [shadow, reflection, main] = PASSES.map(|pass| self.camera_for(scene, pass).is_some());
            let drawn = PerPass { shadow, reflection, main };
            let anisotropic = self.anisotropic;
            let adaptation = self.post.clock.step(view);
            for pass in PASSES {
                let Some(camera) = self.camera_for(scene, pass) else { continue };
                let RenderTarget { size, attachments, .. } = self.targets[pass];
                let antialiased = attachments.samples() > 1;
                let inputs =
                    Inputs { world, scene, view, camera, size, antialiased, drawn, pass, anisotropic, adaptation };
                if pass != Pass::Shadow {
                    self.clouds(gpu, inputs, pass);
                }
                self.encoder.uniforms = Uniforms::new(inputs);
                self.encoder.antialiased = antialiased;
                self.pass(gpu, scene, pass);
            }
            let screen = (&self.quad, &self.whole);
            self.frame = self.post.run(gpu, &mut self.encoder, &self.targets.main, quality.bloom, screen);
            if let Some(timer) = &mut self.timer {
                timer.stop();
            }
            Ok(self.encoder.counts)
        })
    }

    fn texture(&self, texture: Texture) -> TextureId {
        self.material_textures[texture.0]
    }

    /// What a frame begins with. The noise stands in for what each pass or draw call binds for itself.
    fn samplers(&self) -> Samplers {
        Samplers {
            detail_map: self.texture(Texture::DETAIL),
            stones_map: self.texture(Texture::STONES),
            shadow_map: self.targets.shadow.texture,
            picture_map: self.targets.reflection.texture,
            normal_map: self.atlas.normals,
            terrain_map: self.atlas.terrain,
            terrain_shadow_map: self.atlas.terrain_shadow,
            ..Samplers::all(self.texture(Texture::NOISE))
        }
    }

    /// `None` for a pass that is not drawn.
    fn camera_for<'a>(&self, scene: &'a Scene, pass: Pass) -> Option<&'a Camera> {
        match pass {
            Pass::Shadow | Pass::Reflection if self.refused[pass] => None,
            Pass::Reflection => scene.culler.reflection.as_ref(),
            Pass::Shadow | Pass::Main => Some(&scene.culler.camera),
        }
    }

    /// The GPU's time for a recent frame, if one has been measured since the last call.
    pub fn gpu_seconds(&mut self) -> Option<f64> {
        self.timer.as_mut()?.poll()
    }

    fn clouds(&mut self, gpu: Gpu, inputs: Inputs, pass: Pass) {
        let target = if pass == Pass::Reflection { &mut self.reflected_clouds } else { &mut self.clouds };
        let tiles =
            if pass == Pass::Reflection { &self.whole } else { self.lists[Drawable::Clouds as usize].current() };
        target.fit(gpu, inputs.size.map(|side| side.div_ceil(inputs.view.quality.cloud_pixel)), Attachments::Color);
        self.encoder.uniforms = Uniforms::new(Inputs { size: target.size, ..inputs });
        self.encoder.samplers.cloud_map = target.texture;
        gpu.begin_pass(Some(target.pass), PassAction::clear_color(0.0, 0.0, 0.0, 0.0));
        self.encoder.draw(gpu, Material::Clouds, self.texture(Texture::NOISE), &self.quad, tiles);
        self.encoder.end_pass(gpu);
    }

    fn pass(&mut self, gpu: Gpu, scene: &Scene, pass: Pass) {
        let color = (pass != Pass::Shadow).then(|| uniforms::background(scene));
        gpu.begin_pass(Some(self.targets[pass].pass), PassAction::Clear { color, depth: Some(1.0), stencil: None });
        if pass == Pass::Shadow {
            // The far cascade lies to the left of the near one.
            let side = self.targets.shadow.size[1] as i32;
            gpu.apply_viewport(0, 0, side, side);
            self.draw_lists(gpu, scene, pass, Material::casts_far);
            gpu.apply_viewport(side, 0, side, side);
            self.encoder.uniforms.zoom_to_near_cascade();
        }
        self.draw_lists(gpu, scene, pass, |_| true);
        self.targets[pass].end_pass(gpu);
    }

    fn draw_lists(&mut self, gpu: Gpu, scene: &Scene, pass: Pass, is_wanted: fn(Material) -> bool) {
        for shown in scene.models.shown.iter().filter(|shown| shown.passes[pass]) {
            let (material, texture) = single_draw_style(shown.key, pass);
            let SingleDraw { mesh, instance } = &self.models[shown.slot];
            self.encoder.draw(gpu, material, self.texture(texture), mesh, instance.current());
        }
        for (batch, mesh) in &self.batches {
            if let Some(material) = batch.materials[pass].filter(|&material| is_wanted(material)) {
                let instances = self.lists[batch.list.0].current();
                self.encoder.draw(gpu, material, self.texture(batch.texture), mesh, instances);
            }
        }
        self.encoder.reset();
    }

    /// Stretches the frame over the window.
    pub fn present(&mut self) {
        let (window_width, _) = miniquad::window::screen_size();
        let is_smaller = (self.targets.main.size[0] as f32) < window_width;
        // A software renderer would lose more to the sharper filter than a smaller frame saves.
        let can_upscale = self.hardware && self.encoder.programs.pipeline(Material::Upscale).is_some();
        self.overlay(if is_smaller && can_upscale { Material::Upscale } else { Material::Screen });
    }

    /// Draws the ground around the eye as a disc.
    pub fn minimap(&mut self, disc: Overlay) {
        gl::with_context(|gpu| self.minimap.fill(gpu, &[Instance::from(disc)]));
        self.overlay(Material::Minimap);
    }

    fn overlay(&mut self, material: Material) {
        gl::with_context(|gpu| {
            let instance = if material == Material::Minimap { self.minimap.current() } else { &self.whole };
            gpu.begin_default_pass(PassAction::Nothing);
            self.encoder.draw(gpu, material, self.frame, &self.quad, instance);
            self.encoder.end_pass(gpu);
            // Unbinds the frame, which the next one draws into.
            gpu.commit_frame();
        });
    }

    /// The frame's size, and its red, green and blue from the top row down.
    pub fn pixels(&self) -> ([u32; 2], Vec<u8>) {
        let size = self.targets.main.size;
        let mut bytes = vec![0; 4 * size[0] as usize * size[1] as usize];
        gl::with_context(|gpu| gpu.texture_read_pixels(self.frame, &mut bytes));
        let pixels = bytes.chunks(4 * size[0] as usize).rev().flat_map(|row| row.chunks(4));
        (size, pixels.flat_map(|pixel| &pixel[..3]).copied().collect())
    }
}
