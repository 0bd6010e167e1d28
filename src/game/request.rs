//! What a player asks to see, by flags or by a link. Whatever is absent is left to the save or the world.

use crate::scene::quality::Quality;
use crate::world::{Error, Result, World};

/// A place given as `X,Z`, or as `X,Y,Z` with the eye's height.
#[derive(Clone, Copy)]
pub struct Spot {
    pub x: f64,
    pub y: Option<f64>,
    pub z: f64,
}

#[derive(Clone, Default)]
pub struct Request {
    pub world: Option<String>,
    pub seed: Option<u32>,
    pub at: Vec<Spot>,
    pub look: Option<[f64; 2]>,
    pub hour: Option<f64>,
    pub weather: Option<usize>,
    pub quality: Option<&'static Quality>,
    pub size: Option<[u32; 2]>,
}

impl Request {
    pub fn open_world(&self) -> Result<World> {
        World::open(self.world.as_deref().unwrap_or("forest"), self.seed)
    }
}

/// Reads a seed as it is typed.
pub fn seed(text: &str) -> Result<u32> {
    let whole = text.trim().parse::<f64>().ok().filter(|&number| f64::from(number as u32) == number);
    whole.map(|seed| seed as u32).ok_or_else(|| Error::input(format!("expected a whole number from 0 to {}", u32::MAX)))
}
