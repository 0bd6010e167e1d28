//! The commands. `query` runs anywhere; the rest need files or a terminal, and are native only.

pub mod query;

#[cfg(target_arch = "wasm32")]
mod page;
#[cfg(target_arch = "wasm32")]
pub use page::main;

macro_rules! native {
    ($($item:item)*) => { $(#[cfg(not(target_arch = "wasm32"))] $item)* };
}

native! {
    mod bench;
    mod export;
    mod glb;
    pub mod heap;
    mod map;
    mod region;
    mod shot;
    mod terminal;
    pub use terminal::main;
}
