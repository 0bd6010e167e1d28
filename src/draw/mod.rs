//! The only code that touches the GPU. It draws any world alike.
//!
//! A frame has two halves. `Scene::gather` culls the world into flat lists of instances and needs no
//! display. `Renderer::draw` uploads those lists and draws them in three passes: shadows, the reflection in
//! the water, and the picture itself.

mod atlas;
pub mod batches;
mod buffers;
mod buildings;
mod cells;
pub mod daylight;
pub mod gl;
pub mod materials;
pub mod models;
mod painter;
pub mod pen;
pub mod quality;
pub mod scene;
mod shadow;
mod sprites;
mod things;
mod uniforms;
pub mod view;

use crate::shapes::{canvas, impostors, textures};
use crate::world::World;
use crate::world::error::Result;
use crate::world::stream::Stream;
use batches::{Batch, Instance};
use buffers::{Buffer, MeshBuffers, Target};
use glam::{Vec4, vec4};
use materials::Material;
use miniquad::{BufferType, FilterMode, MipmapFilterMode, PassAction, RenderingBackend, TextureId};
pub use painter::Counts;
use painter::Painter;
use scene::Scene;
use uniforms::Uniforms;
use view::View;

const SHADOW_PASS: usize = 0;
const MIRROR_PASS: usize = 1;
const MAIN_PASS: usize = 2;
/// What each pass adds that the game can do without.
const EXTRAS: [&str; 3] = ["shadows", "reflections", "antialiasing"];

/// Every mesh and texture that does not depend on the world.
pub struct Art {
    pub batches: Vec<Batch>,
    /// In the order of `Skin`, and then the noise; each with its width.
    textures: Vec<(textures::Texture, usize)>,
}

impl Default for Art {
    fn default() -> Self {
        let (batches, leaves) = (batches::table(), [0, 1, 2].map(textures::leaves));
        // The table begins with each species' full trunk and crown.
        let pictures =
            impostors::atlas(&[0, 1, 2].map(|n| (&batches[2 * n].mesh, &batches[2 * n + 1].mesh, &leaves[n])));
        let mut textures = vec![
            (textures::ground(), canvas::SIZE),
            (textures::surfaces(), canvas::SIZE),
            (pictures, impostors::ATLAS[0]),
        ];
        textures.extend(leaves.into_iter().chain([textures::noise()]).map(|texture| (texture, canvas::SIZE)));
        Self { batches, textures }
    }
}

pub struct Renderer {
    batches: Vec<(Batch, MeshBuffers)>,
    lists: [Buffer; batches::list::COUNT],
    /// A mesh and its one instance for each slot of `Models`.
    models: Vec<(MeshBuffers, Buffer)>,
    /// A quad, with an instance each for the frame and the minimap.
    overlay: (MeshBuffers, [Buffer; 2]),
    skins: Vec<TextureId>,
    trilinear: bool,
    atlas: atlas::Atlas,
    targets: [Target; 3],
    painter: Painter,
    /// For each pass, whether the driver has refused what `EXTRAS` names.
    refused: [bool; 3],
    /// What the player has yet to be told of that.
    pub refusals: Vec<String>,
}

impl Renderer {
    pub fn new(art: Art) -> Result<Self> {
        gl::with_context(|ctx| {
            let skins: Vec<_> =
                art.textures.iter().map(|(texels, width)| buffers::texture(ctx, texels, *width)).collect();
            let targets = [0, 1, 1].map(|samples| Target::new(ctx, [1, 1], samples));
            let shadowed = targets[SHADOW_PASS].complete.then(|| materials::compile(ctx, true).ok()).flatten();
            let pipelines = shadowed.map_or_else(|| materials::compile(ctx, false), Ok)?;
            let textures = [skins[0]; _];
            let meshes: Vec<_> = art.batches.iter().map(|batch| MeshBuffers::of(ctx, &batch.mesh)).collect();
            let mut renderer = Self {
                refused: [false; 3],
                refusals: Vec::new(),
                batches: art.batches.into_iter().zip(meshes).collect(),
                lists: std::array::from_fn(|_| Buffer::default()),
                models: (0..models::SLOTS).map(|_| Default::default()).collect(),
                overlay: (MeshBuffers::of(ctx, &batches::quad()), Default::default()),
                skins,
                trilinear: true,
                atlas: atlas::Atlas::new(ctx),
                targets,
                painter: Painter {
                    pipelines,
                    uniforms: Uniforms::default(),
                    textures,
                    antialiased: false,
                    current: None,
                    counts: Counts::default(),
                },
            };
            for pass in [SHADOW_PASS, MIRROR_PASS] {
                let mut needed = renderer.batches.iter().filter_map(|(batch, _)| batch.materials[pass]);
                if needed.any(|material| renderer.painter.pipelines[material as usize].is_none()) {
                    renderer.go_without(pass);
                }
            }
            Ok(renderer)
        })
    }

    fn go_without(&mut self, pass: usize) {
        self.refused[pass] = true;
        self.refusals.push(format!("The graphics driver refused {}, so there will be none", EXTRAS[pass]));
    }

    /// Sizes a pass's target as `wanted`, or as `plain` once the driver has refused that.
    fn fit(&mut self, ctx: &mut dyn RenderingBackend, pass: usize, wanted: ([u32; 2], i32), plain: ([u32; 2], i32)) {
        if !self.refused[pass] {
            self.targets[pass].fit(ctx, wanted.0, wanted.1);
            if self.targets[pass].complete || wanted == plain {
                return;
            }
            self.go_without(pass);
        }
        self.targets[pass].fit(ctx, plain.0, plain.1);
    }

    /// Takes the tiles and meshes that were built this frame. It must follow every step of streaming.
    pub fn upload(&mut self, stream: &Stream, scene: &Scene) {
        gl::with_context(|ctx| {
            stream.fresh_tiles().for_each(|tile| self.atlas.put(ctx, tile));
            scene.models.fresh().for_each(|(slot, mesh)| self.models[slot].0.fill(ctx, mesh));
        });
    }

    /// Draws a gathered scene into the frame, which `present` or `pixels` then shows.
    pub fn draw(&mut self, world: &World, scene: &Scene, view: &View) -> Counts {
        gl::with_context(|ctx| {
            for (buffer, list) in self.lists.iter_mut().zip(&scene.lists.instances) {
                buffer.fill(ctx, BufferType::VertexBuffer, list);
            }
            for shown in &scene.models.shown {
                self.models[shown.slot].1.fill(ctx, BufferType::VertexBuffer, &[shown.instance]);
            }
            let quality = view.quality;
            if std::mem::replace(&mut self.trilinear, quality.trilinear) != quality.trilinear {
                let mipmaps = if quality.trilinear { MipmapFilterMode::Linear } else { MipmapFilterMode::Nearest };
                self.skins.iter().for_each(|&skin| ctx.texture_set_min_filter(skin, FilterMode::Linear, mipmaps));
            }
            let mirror_size = view.size.map(|side| if quality.mirror { side.div_ceil(2) } else { 1 });
            self.fit(ctx, SHADOW_PASS, ([quality.shadow_texels; 2], 0), ([1, 1], 0));
            self.fit(ctx, MIRROR_PASS, (mirror_size, 1), ([1, 1], 1));
            self.fit(ctx, MAIN_PASS, (view.size, quality.antialiasing), (view.size, 1));
            let antialiased = self.targets[MAIN_PASS].samples > 1;
            let mirror_camera = scene.mirror.filter(|_| !self.refused[MIRROR_PASS]);

            let (mut uniforms, [relief, surface, tint]) = (Uniforms::new(world, scene, view), self.atlas.0);
            uniforms.aim(&scene.camera, view.size, antialiased);
            uniforms.water.w = f32::from(mirror_camera.is_some());
            if self.refused[SHADOW_PASS] {
                // Everything then lies off the shadow map.
                uniforms.shadow = glam::Mat4::from_cols(Vec4::ZERO, Vec4::ZERO, Vec4::ZERO, Vec4::ONE);
            }
            let [shadows, mirror, _] = self.targets.each_ref().map(|target| target.texture);
            self.painter.textures = [relief, self.skins[self.skins.len() - 1], shadows, mirror, relief, surface, tint];
            self.painter.counts = Counts::default();

            self.painter.uniforms = Uniforms { view_projection: uniforms.shadow, ..uniforms };
            if !self.refused[SHADOW_PASS] {
                self.pass(ctx, scene, SHADOW_PASS, false);
            }
            if let Some(camera) = &mirror_camera {
                self.painter.uniforms.aim(camera, self.targets[MIRROR_PASS].size, false);
                self.pass(ctx, scene, MIRROR_PASS, false);
            }
            self.painter.uniforms = uniforms;
            self.pass(ctx, scene, MAIN_PASS, antialiased);
            self.painter.counts
        })
    }

    fn pass(&mut self, ctx: &mut dyn RenderingBackend, scene: &Scene, pass: usize, antialiased: bool) {
        let color = (pass != SHADOW_PASS).then(uniforms::background);
        ctx.begin_pass(Some(self.targets[pass].pass), PassAction::Clear { color, depth: Some(1.0), stencil: None });
        self.painter.antialiased = antialiased;
        for shown in &scene.models.shown {
            if let (Some(material), (mesh, instance)) = (shown.materials[pass], &self.models[shown.slot]) {
                self.painter.draw(ctx, material, self.skins[shown.skin as usize], mesh, instance);
            }
        }
        for (batch, mesh) in &self.batches {
            if let Some(material) = batch.materials[pass] {
                self.painter.draw(ctx, material, self.skins[batch.skin as usize], mesh, &self.lists[batch.list]);
            }
        }
        self.painter.end_pass(ctx);
    }

    /// Stretches the frame over the window.
    pub fn present(&mut self) {
        self.overlay(0, Material::Screen, Instance { place: vec4(0.0, 0.0, 1.0, 1.0), ..Instance::default() });
    }

    /// Draws the ground within `metres` of the eye as a disc, whose middle and half size are in shares of
    /// the window from its centre.
    pub fn minimap(&mut self, disc: Vec4, metres: f32) {
        self.overlay(1, Material::Minimap, Instance { place: disc, pose: Vec4::X * metres, ..Instance::default() });
    }

    fn overlay(&mut self, index: usize, material: Material, instance: Instance) {
        gl::with_context(|ctx| {
            let (quad, instances) = &mut self.overlay;
            instances[index].fill(ctx, BufferType::VertexBuffer, &[instance]);
            ctx.begin_default_pass(PassAction::Nothing);
            self.painter.draw(ctx, material, self.targets[MAIN_PASS].texture, quad, &instances[index]);
            self.painter.end_pass(ctx);
            // Unbinds the frame, which the next one draws into.
            ctx.commit_frame();
        });
    }

    /// The frame's size, and its red, green and blue from the top row down.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn pixels(&self) -> ([u32; 2], Vec<u8>) {
        let Target { texture, size, .. } = self.targets[MAIN_PASS];
        let mut bytes = vec![0; 4 * size[0] as usize * size[1] as usize];
        gl::with_context(|ctx| ctx.texture_read_pixels(texture, &mut bytes));
        (
            size,
            bytes
                .chunks(4 * size[0] as usize)
                .rev()
                .flat_map(|row| row.chunks(4))
                .flat_map(|pixel| &pixel[..3])
                .copied()
                .collect(),
        )
    }
}
