//! File formats: bytes to plain data and back. Nothing here knows what a world is.

pub mod gltf;
pub mod grid;
pub mod heightmap;
pub mod json;
pub mod reader;
pub mod source;
pub mod wav;
