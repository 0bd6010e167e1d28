//! Materials: a file of `shaders/`, the switches that it is compiled with, and how its triangles are drawn.
//! All share one vertex layout, one set of uniforms and one set of samplers.

use super::defines::defines;
use super::gl::{Gpu, RenderState};
use super::uniforms;
use miniquad::*;
use std::fmt;
use std::sync::LazyLock;

const SHADERS: &[(&str, &[&str])] = include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

/// Declares the struct, and the order in which its fields are bound.
macro_rules! samplers {
    ($($(#[$about:meta])* $name:ident,)*) => {
        /// The texture that is bound to each sampler of the shaders.
        pub struct Samplers { $($(#[$about])* pub $name: TextureId,)* }
        const SAMPLER_NAMES: &[&str] = &[$(stringify!($name),)*];
        impl Samplers {
            pub fn all(texture: TextureId) -> Self { Self { $($name: texture,)* } }
            pub fn bindings(&self) -> [TextureId; SAMPLER_NAMES.len()] { [$(self.$name,)*] }
        }
    };
}

// miniquad has room for no more than twelve.
samplers! {
    /// The draw call's own.
    material_map,
    noise_map,
    detail_map,
    stones_map,
    shadow_map,
    /// What an earlier pass drew: the planar reflection or, in post-processing, the frame.
    picture_map,
    /// The clouds or, in post-processing, the light meter.
    cloud_map,
    normal_map,
    terrain_map,
    terrain_shadow_map,
}

struct Definition {
    file: &'static str,
    switches: &'static str,
    state: RenderState,
}

macro_rules! materials {
    ($($name:ident: $file:literal $switches:literal $state:ident,)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Material { $($name,)* }
        pub const MATERIALS: &[Material] = &[$(Material::$name,)*];
        pub const NAMES: &[&str] = &[$(stringify!($name),)*];
        const TABLE: &[Definition] =
            &[$(Definition { file: $file, switches: $switches, state: RenderState::$state },)*];
    };
}

materials! {
    GroundNear: "ground" "NEAR" Closed,
    GroundNearWet: "ground" "NEAR WET" Closed,
    Lowland: "ground" "NEAR LOWLAND" Closed,
    GroundFar: "ground" "" Closed,
    GroundFarWet: "ground" "WET" Closed,
    InlandNear: "ground" "NEAR WET INLAND" Closed,
    InlandLowland: "ground" "NEAR WET INLAND LOWLAND" Closed,
    Torrent: "ground" "NEAR WET INLAND TORRENT" Closed,
    InlandFar: "ground" "WET INLAND" Closed,
    LakeBed: "ground" "NEAR WET LAKE_BED" Closed,
    GroundCut: "ground" "NEAR WET CUT" Closed,
    GroundReflected: "ground" "REFLECTION" Closed,
    GroundClouded: "ground" "CLOUDED" Blended,
    Prepass: "prepass" "" Closed,
    Wire: "wire" "" Lines,
    Clouds: "sky" "CLOUDS" Flat,
    Sky: "sky" "" TwoSided,
    FullSky: "sky" "FULL" TwoSided,
    Sea: "sky" "SEA" TwoSided,
    Core: "crown" "CLOSE CORE" Closed,
    Leaves: "crown" "CLOSE" Leafy,
    SnowyCore: "crown" "CLOSE CORE SNOWY" Closed,
    SnowyLeaves: "crown" "CLOSE SNOWY" Leafy,
    Sprays: "sprays" "CLOSE" Leafy,
    NearSprays: "sprays" "CLOSE NEAR" Leafy,
    SnowySprays: "sprays" "CLOSE SNOWY" Leafy,
    ImpostorFar: "impostor" "FAR" Leafy,
    Impostor: "impostor" "" Leafy,
    ImpostorShadow: "impostor" "SHADOW" TwoSided,
    SprayShadow: "sprays" "SHADOW" TwoSided,
    PlantShadow: "plant" "SHADOW" TwoSided,
    Grass: "plant" "CLOSE GRASS" TwoSided,
    Plant: "plant" "CLOSE" TwoSided,
    Alpine: "plant" "CLOSE ALPINE" TwoSided,
    Trunk: "solid" "CLOSE TRUNK" Closed,
    Solid: "solid" "" Closed,
    Rock: "outcrop" "" Closed,
    SolidShadow: "solid" "SHADOW" TwoSided,
    Animal: "animal" "" Closed,
    AnimalShadow: "animal" "SHADOW" TwoSided,
    Cave: "cave" "" Closed,
    Island: "island" "" Closed,
    Fall: "fall" "" Blended,
    Mist: "mist" "" Blended,
    Sprite: "sprite" "" Blended,
    ContactShadow: "contact_shadow" "" Blended,
    Sunbeam: "sunbeam" "CLOSE" Blended,
    Meter: "post" "METER" Flat,
    BrightPass: "post" "BRIGHT" Flat,
    BlurAcross: "post" "ACROSS" Flat,
    BlurUp: "post" "" Flat,
    Grade: "post" "GRADE" Flat,
    GradeWithBloom: "post" "GRADE BLOOM" Flat,
    Screen: "screen" "" Flat,
    Upscale: "screen" "UPSCALE" Flat,
    Minimap: "screen" "MINIMAP" Overlay,
}

/// What follows `#version` for OpenGL 3.1, 3.2 and 3.3, and for WebGL2.
pub const DIALECTS: [&str; 4] = ["140", "150", "330 core", WEBGL2];
const WEBGL2: &str = "300 es\nprecision highp float;\nprecision highp sampler2D;\nprecision highp sampler2DShadow;";

impl Material {
    pub fn state(self) -> RenderState {
        TABLE[self as usize].state
    }

    /// The material that draws much the same, and serves until this one is linked. Most have only
    /// themselves.
    pub fn fallback(self) -> Self {
        match self {
            Self::Core => Self::Leaves,
            Self::Alpine => Self::Plant,
            Self::NearSprays => Self::Sprays,
            Self::SnowyCore => Self::SnowyLeaves,
            Self::ImpostorFar => Self::Impostor,
            _ => self,
        }
    }

    /// Whether a shadow's material is drawn in the far cascade as well as the near one.
    pub fn casts_far(self) -> bool {
        !matches!(self, Self::SprayShadow | Self::PlantShadow)
    }

    pub fn has_switch(self, name: &str) -> bool {
        TABLE[self as usize].switches.split(' ').any(|switch| switch == name)
    }

    /// Its name in `shaders/`.
    pub fn file(self) -> String {
        format!("{}.glsl", TABLE[self as usize].file)
    }

    /// Its file as `build.rs` embedded it, with the includes resolved.
    pub fn embedded_body(self) -> String {
        let shader = SHADERS.iter().find(|&&(name, _)| name == TABLE[self as usize].file);
        shader.map_or("#error no such file".into(), |(_, pieces)| pieces.concat())
    }

    /// The text of its vertex and fragment shaders, which sample the shadow map only if there are `shadows`.
    pub fn source(self, dialect: &str, shadows: bool, body: &str) -> [String; 2] {
        static DEFINES: LazyLock<String> = LazyLock::new(defines);
        let switches = TABLE[self as usize].switches;
        let switches: String = switches.split_whitespace().map(|switch| format!("#define {switch}\n")).collect();
        let head =
            format!("#version {dialect}\n// {self}\n#define SHADOWS {}\n{}{switches}", u8::from(shadows), *DEFINES);
        // A VARYING is centroid-sampled, so MSAA never extrapolates it past its triangle. That would spoil the
        // derivatives of a COORDINATE, which textures need.
        [("VERTEX", "out"), ("FRAGMENT", "in")].map(|(stage, way)| {
            format!("{head}#define {stage}\n#define COORDINATE {way}\n#define VARYING centroid {way}\n{body}")
        })
    }
}

impl fmt::Display for Material {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} ({})", self.file(), TABLE[*self as usize].switches)
    }
}

pub fn pipeline(
    gpu: Gpu,
    [vertex, fragment]: &[String; 2],
    state: RenderState,
) -> Result<(Pipeline, ShaderId), ShaderError> {
    let uniforms = vec![UniformDesc::new("U", UniformType::Float4).array(uniforms::COUNT)];
    let images = SAMPLER_NAMES.iter().map(|&name| name.into()).collect();
    let meta = ShaderMeta { images, uniforms: UniformBlockLayout { uniforms } };
    let shader = gpu.new_shader(ShaderSource::Glsl { vertex, fragment }, meta)?;

    use VertexFormat::*;
    let per_vertex = [("position", Float3), ("normal", Float3), ("uv_layer", Float3), ("paint", Float4)];
    let per_vertex = per_vertex.map(|(name, format)| VertexAttribute::new(name, format));
    let per_instance = ["I0", "I1", "I2"].map(|name| VertexAttribute::with_buffer(name, Float4, 1));
    let over = BlendState::new(Equation::Add, BlendFactor::One, BlendFactor::OneMinusValue(BlendValue::SourceAlpha));
    let params = PipelineParams {
        cull_face: if state == RenderState::Closed { CullFace::Back } else { CullFace::Nothing },
        depth_test: Comparison::LessOrEqual,
        // In miniquad this switches the depth test as well.
        depth_write: !matches!(state, RenderState::Flat | RenderState::Overlay),
        color_blend: matches!(state, RenderState::Blended | RenderState::Overlay).then_some(over),
        primitive_type: if state == RenderState::Lines { PrimitiveType::Lines } else { PrimitiveType::Triangles },
        ..Default::default()
    };
    let buffers = [BufferLayout::default(), BufferLayout { step_func: VertexStep::PerInstance, ..Default::default() }];
    Ok((gpu.new_pipeline(&buffers, &[&per_vertex[..], &per_instance].concat(), shader, params), shader))
}
