//! What is done to a postcard's pixels: a border with the place's name, and a thumbnail.

use crate::scene::topo::{self, INK, PAPER};
use crate::shapes::font;

/// Shares of the picture's shorter side: the border at its top and sides, and at its foot.
const BORDER: [f32; 2] = [0.025, 0.09];
/// A thumbnail has about this many pixels along its longer side.
const THUMBNAIL: usize = 480;

pub struct Postcard {
    pub size: [usize; 2],
    /// Red, green and blue, from the top row down.
    pub pixels: Vec<u8>,
}

impl Postcard {
    pub fn add_border(&mut self, caption: &str) {
        let [width, height] = self.size;
        let [side, foot] = BORDER.map(|share| (share * width.min(height) as f32).ceil() as usize);
        let line = (0.55 * foot as f32).ceil() as usize;
        let (caption_width, letters) = font::banner(caption, line);
        let corner = [width.saturating_sub(caption_width) / 2, height.saturating_sub((foot + line) / 2)];
        for (n, pixel) in self.pixels.chunks_mut(3).enumerate() {
            let [x, y] = [n % width, n / width];
            if x.min(y) < side || x + side >= width || y + foot >= height {
                topo::stain(pixel, PAPER, 1.0);
            }
            let [column, row] = [x.wrapping_sub(corner[0]), y.wrapping_sub(corner[1])];
            if column < caption_width && row < line {
                topo::stain(pixel, INK, f64::from(letters[row * caption_width + column][3]) / 255.0);
            }
        }
    }

    /// The size and RGBA texels of a box-filtered copy.
    pub fn thumbnail(&self) -> ([usize; 2], Vec<u8>) {
        let [width, height] = self.size;
        let step = width.max(height).div_ceil(THUMBNAIL).min(width.min(height));
        let size = self.size.map(|side| side / step);
        let texel = |n: usize| {
            let first = (n / size[0] * width + n % size[0]) * step;
            let covered = (0..step * step).map(|at| 3 * (first + at / step * width + at % step));
            let mean = |channel: usize| {
                covered.clone().map(|at| usize::from(self.pixels[at + channel])).sum::<usize>() / (step * step)
            };
            [mean(0) as u8, mean(1) as u8, mean(2) as u8, u8::MAX]
        };
        (size, (0..size[0] * size[1]).flat_map(texel).collect())
    }
}
