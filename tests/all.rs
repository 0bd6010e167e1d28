//! Every test but the heap's, as one program: each program of its own would link the game again.

mod common;

mod cave_routes;
mod caves;
mod cli;
mod controls;
mod flora;
mod formats;
mod heightmaps;
mod heights;
mod landscape;
mod light;
mod menu;
mod occlusion;
mod pictures;
mod placement;
mod platforms;
mod png;
mod promises;
mod quality;
mod saves;
mod shaders;
mod shapes;
mod sound;
mod streaming;
mod structure;
mod surveys;
mod toolbox;
mod trails;
mod walking;
mod water;
mod wildlife;
mod wilds;
mod window;
mod woodland;
mod world_files;
mod zones;

