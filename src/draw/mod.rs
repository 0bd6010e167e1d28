//! The only code that touches the GPU. It draws any world alike.
//!
//! `Renderer::draw` uploads a scene's lists and draws them in three passes: shadows, the reflection in the
//! water, and the picture itself. The clouds go into a small picture before it, and the glow is added after.

mod atlas;
pub mod batches;
mod buffers;
pub mod gl;
mod glow;
pub mod materials;
pub mod painter;
pub mod text_and_panels;
mod uniforms;

use crate::scene::instances::{Instance, Overlay};
use crate::scene::models::{self, Key};
use crate::scene::{Scene, lists::LISTS, lists::Row, sight::Sight, sky, view::View};
use crate::shapes::{canvas, impostors, textures, trees};
use crate::world::{Result, World, stream::Stream};
use batches::{Batch, Skin};
use buffers::{Buffer, DEPTH, FLAT, MeshBuffers, Target};
use gl::Gpu;
use glam::Vec2;
use materials::Material;
use miniquad::{BufferType, FilterMode, MipmapFilterMode, PassAction, TextureId};
use painter::{Counts, Painter};
use uniforms::{Inputs, Uniforms};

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
        let batches = batches::table();
        let leaves = [0, 1, 2, 3].map(textures::leaves);
        let models = [0, 1, 2, 3, 4].map(|n| (trees::trunk(n, true), trees::crown(n, true)));
        let pictures = impostors::atlas(&[0, 1, 2, 3, 4].map(|n| (&models[n].0, &models[n].1, &leaves[n.min(3)])));
        let squares = [textures::ground(), textures::surfaces()].into_iter().chain(leaves).chain([textures::noise()]);
        let textures =
            [(pictures, impostors::ATLAS[0])].into_iter().chain(squares.map(|t| (t, canvas::SIZE))).collect();
        Self { batches, textures }
    }
}

pub struct Renderer {
    batches: Vec<(Batch, MeshBuffers)>,
    lists: [Buffer; LISTS],
    /// A mesh and its one instance for each slot of `Models`.
    models: Vec<(MeshBuffers, Buffer)>,
    /// A quad, with an instance each for the frame and the minimap.
    overlay: (MeshBuffers, [Buffer; 2]),
    skins: Vec<TextureId>,
    trilinear: bool,
    atlas: atlas::Atlas,
    targets: [Target; 3],
    /// For the mirror and for the picture itself.
    clouds: [Target; 2],
    glow: glow::Glow,
    /// The last frame, finished.
    frame: TextureId,
    pub painter: Painter,
    /// For each pass, whether the driver has refused what `EXTRAS` names.
    refused: [bool; 3],
    /// What the player has yet to be told of that.
    pub refusals: Vec<String>,
}

impl Renderer {
    pub fn new(art: Art) -> Result<Self> {
        gl::with_context(|gpu| {
            let skins: Vec<_> =
                art.textures.iter().map(|(texels, width)| buffers::texture(gpu, texels, *width)).collect();
            let targets = [DEPTH, 1, 1].map(|samples| Target::new(gpu, [1, 1], samples));
            let shadowed = targets[SHADOW_PASS].complete.then(|| materials::compile(gpu, true).ok()).flatten();
            let pipelines = shadowed.map_or_else(|| materials::compile(gpu, false), Ok)?;
            let meshes: Vec<_> = art.batches.iter().map(|batch| MeshBuffers::of(gpu, &batch.mesh)).collect();
            let mut renderer = Self {
                refused: [false; 3],
                refusals: Vec::new(),
                batches: art.batches.into_iter().zip(meshes).collect(),
                lists: std::array::from_fn(|_| Buffer::default()),
                models: (0..models::SLOTS).map(|_| Default::default()).collect(),
                overlay: (MeshBuffers::of(gpu, &batches::quad()), Default::default()),
                painter: Painter::new(pipelines, skins[0]),
                skins,
                trilinear: true,
                atlas: atlas::Atlas::new(gpu),
                clouds: [FLAT; 2].map(|flat| Target::new(gpu, [1, 1], flat)),
                glow: glow::Glow::new(gpu),
                frame: targets[MAIN_PASS].texture,
                targets,
            };
            let whole = Overlay { middle: Vec2::ZERO, half: Vec2::ONE, metres: 0.0 };
            renderer.overlay.1[0].fill(gpu, BufferType::VertexBuffer, &[Instance::from(whole)]);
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
    fn fit(&mut self, gpu: Gpu, pass: usize, wanted: ([u32; 2], i32), plain: ([u32; 2], i32)) {
        if !self.refused[pass] {
            self.targets[pass].fit(gpu, wanted.0, wanted.1);
            if self.targets[pass].complete || wanted == plain {
                return;
            }
            self.go_without(pass);
        }
        self.targets[pass].fit(gpu, plain.0, plain.1);
    }

    /// Takes the tiles and meshes that were built this frame. It must follow every step of streaming.
    pub fn upload(&mut self, stream: &Stream, scene: &Scene) {
        gl::with_context(|gpu| {
            stream.fresh_tiles().for_each(|tile| self.atlas.put(gpu, tile));
            self.atlas.put_hills(gpu, &scene.sight.hills);
            scene.models.fresh().for_each(|(slot, mesh)| self.models[slot].0.fill(gpu, mesh));
        });
    }

    /// Draws a gathered scene into the frame, which `present` or `pixels` then shows.
    pub fn draw(&mut self, world: &World, scene: &Scene, view: &View) -> Counts {
        gl::with_context(|gpu| {
            for (buffer, list) in self.lists.iter_mut().zip(&scene.lists.instances) {
                buffer.fill(gpu, BufferType::VertexBuffer, list);
            }
            for shown in &scene.models.shown {
                self.models[shown.slot].1.fill(gpu, BufferType::VertexBuffer, &[shown.instance]);
            }
            let quality = view.quality;
            if std::mem::replace(&mut self.trilinear, quality.trilinear) != quality.trilinear {
                let mipmaps = if quality.trilinear { MipmapFilterMode::Linear } else { MipmapFilterMode::Nearest };
                self.skins.iter().for_each(|&skin| gpu.texture_set_min_filter(skin, FilterMode::Linear, mipmaps));
            }
            let mirror_size = view.size.map(|side| if quality.mirror { side.div_ceil(2) } else { 1 });
            self.fit(gpu, SHADOW_PASS, ([quality.shadow_texels; 2], DEPTH), ([1, 1], DEPTH));
            self.fit(gpu, MIRROR_PASS, (mirror_size, 1), ([1, 1], 1));
            self.fit(gpu, MAIN_PASS, (view.size, quality.antialiasing), (view.size, 1));

            let atlas::Atlas { tiles: [relief, surface, tint, water], hills } = self.atlas;
            let [shadows, mirror, frame] = self.targets.each_ref().map(|target| target.texture);
            let noise = self.skins[self.skins.len() - 1];
            self.painter.textures = [noise, noise, shadows, mirror, noise, frame, relief, surface, tint, water, hills];
            self.painter.counts = Counts::default();
            let Sight { camera, mirror, shadow, .. } = &scene.sight;
            let cameras = [
                (!self.refused[SHADOW_PASS]).then_some(camera),
                mirror.as_ref().filter(|_| !self.refused[MIRROR_PASS]),
            ];
            let [shadowed, mirrored] = cameras.map(|camera| camera.is_some());
            for (pass, camera) in cameras.into_iter().chain([Some(camera)]).enumerate() {
                let Some(camera) = camera else { continue };
                let projection = if pass == SHADOW_PASS { shadow.matrix } else { camera.matrix };
                let Target { size, samples, .. } = self.targets[pass];
                let antialiased = samples > 1;
                let inputs = Inputs { world, scene, view, camera, projection, size, antialiased, shadowed, mirrored };
                if pass != SHADOW_PASS {
                    self.clouds(gpu, inputs, pass);
                }
                (self.painter.uniforms, self.painter.antialiased) = (Uniforms::new(inputs), antialiased);
                self.pass(gpu, scene, pass);
            }
            let (quad, [whole, _]) = &self.overlay;
            let main = &self.targets[MAIN_PASS];
            self.frame = if quality.glow { self.glow.add(gpu, &mut self.painter, main, quad, whole) } else { frame };
            self.painter.counts
        })
    }

    fn clouds(&mut self, gpu: Gpu, inputs: Inputs, pass: usize) {
        let (target, material, row) = match pass {
            MIRROR_PASS => (&mut self.clouds[0], Material::CloudsMirror, Row::SkyMirrored),
            _ => (&mut self.clouds[1], Material::Clouds, sky::row(&inputs.scene.sight.daylight)),
        };
        target.fit(gpu, inputs.size.map(|side| side.div_ceil(inputs.view.quality.cloud_pixel)), FLAT);
        self.painter.uniforms = Uniforms::new(Inputs { size: target.size, ..inputs });
        self.painter.textures[materials::CLOUD_MAP] = target.texture;
        gpu.begin_pass(Some(target.pass), PassAction::clear_color(0.0, 0.0, 0.0, 0.0));
        self.painter.draw(gpu, material, self.skins[0], &self.overlay.0, &self.lists[row.list().0]);
        self.painter.end_pass(gpu);
    }

    fn pass(&mut self, gpu: Gpu, scene: &Scene, pass: usize) {
        let color = (pass != SHADOW_PASS).then(|| uniforms::background(scene));
        gpu.begin_pass(Some(self.targets[pass].pass), PassAction::Clear { color, depth: Some(1.0), stencil: None });
        for shown in scene.models.shown.iter().filter(|shown| shown.passes[pass]) {
            let (material, skin) = match shown.key {
                _ if pass == SHADOW_PASS => (Material::SolidShadow, Skin::Surfaces),
                Key::Cave(_) | Key::Crag(_) => (Material::Cave, Skin::Ground),
                Key::Island(_) => (Material::Island, Skin::Ground),
                _ => (Material::Solid, Skin::Surfaces),
            };
            let (mesh, instance) = &self.models[shown.slot];
            self.painter.draw(gpu, material, self.skins[skin as usize], mesh, instance);
        }
        for (batch, mesh) in &self.batches {
            if let Some(material) = batch.materials[pass] {
                self.painter.draw(gpu, material, self.skins[batch.skin as usize], mesh, &self.lists[batch.list.0]);
            }
        }
        self.painter.end_pass(gpu);
    }

    /// Stretches the frame over the window.
    pub fn present(&mut self) {
        self.overlay(0, Material::Screen);
    }

    /// Draws the ground around the eye as a disc.
    pub fn minimap(&mut self, disc: Overlay) {
        gl::with_context(|gpu| self.overlay.1[1].fill(gpu, BufferType::VertexBuffer, &[Instance::from(disc)]));
        self.overlay(1, Material::Minimap);
    }

    fn overlay(&mut self, index: usize, material: Material) {
        gl::with_context(|gpu| {
            let (quad, instances) = &self.overlay;
            gpu.begin_default_pass(PassAction::Nothing);
            self.painter.draw(gpu, material, self.frame, quad, &instances[index]);
            self.painter.end_pass(gpu);
            // Unbinds the frame, which the next one draws into.
            gpu.commit_frame();
        });
    }

    /// The frame's size, and its red, green and blue from the top row down.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn pixels(&self) -> ([u32; 2], Vec<u8>) {
        let size = self.targets[MAIN_PASS].size;
        let mut bytes = vec![0; 4 * size[0] as usize * size[1] as usize];
        gl::with_context(|gpu| gpu.texture_read_pixels(self.frame, &mut bytes));
        let pixels = bytes.chunks(4 * size[0] as usize).rev().flat_map(|row| row.chunks(4));
        (size, pixels.flat_map(|pixel| &pixel[..3]).copied().collect())
    }
}
