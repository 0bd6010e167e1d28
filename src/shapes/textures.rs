//! Procedural textures, and the canvas that they are painted on. Each is square and channel-packed: it
//! holds four grey images, so that one fetch serves several materials.

use super::Random;
use crate::math::hash;
use glam::{Vec2, vec2};
use std::f32::consts::{PI, TAU};

pub type Bitmap = Vec<[u8; 4]>;

pub const SIZE: usize = 256;
const SIDE: f32 = SIZE as f32;
/// The ground is seen from so close that its textures have this many times the texels along a side.
pub const GROUND_ZOOM: usize = 2;

/// A 2D software rasteriser: one grey channel, whose edges wrap so that whatever is drawn tiles.
pub struct Canvas {
    /// Its texels to a unit of length, of which a side has `SIZE`.
    zoom: usize,
    shade: Vec<f32>,
    /// How much of each texel has been painted.
    pub cover: Vec<f32>,
    /// A normal map, if one is kept: each shape is rounded, and tilted its own way.
    pub tilts: Vec<Vec2>,
}

impl Canvas {
    pub fn new(zoom: usize, shade: f32) -> Self {
        let texels = (zoom * SIZE).pow(2);
        Self { zoom, shade: vec![shade; texels], cover: vec![0.0; texels], tilts: Vec::new() }
    }

    pub fn with_normals(zoom: usize) -> Self {
        Self { tilts: vec![Vec2::ZERO; (zoom * SIZE).pow(2)], ..Self::new(zoom, 1.0) }
    }

    /// Paints a shape along a line. `profile` gives its half width and shade at each share of the way,
    /// and no half width is over `width`.
    fn shape(&mut self, from: Vec2, to: Vec2, width: f32, opacity: f32, profile: impl Fn(f32, f32) -> (f32, f32)) {
        let (zoom, side) = (self.zoom as f32, self.zoom * SIZE);
        let (from, to, width) = (from * zoom, to * zoom, width * zoom);
        // The texels whose middles lie between two places. Moving them by a side lets a cast round them.
        let texels = |low: f32, high: f32| [low, high].map(|at| (at + side as f32 + 0.5) as i32 - side as i32);
        let lean = if self.tilts.is_empty() { Vec2::ZERO } else { Vec2::from_angle(37.0 * to.x + 71.0 * to.y) };
        // Nothing is painted farther from the line than this.
        let margin = width + 0.5;
        let [top, bottom] = texels(from.y.min(to.y) - margin, from.y.max(to.y) + margin);
        let along = to - from;
        let per_length = 1.0 / along.length_squared().max(1e-6);
        for y in top..bottom {
            // Only the part of the line that is within its width of this row can reach it.
            let [above, below] = [-1.0, 1.0].map(|side| y as f32 + 0.5 + side * margin - from.y);
            let across = |rise: f32| from.x + along.x * (rise / along.y).clamp(0.0, 1.0);
            let [a, b] = if along.y.abs() > 1.0 { [across(above), across(below)] } else { [from.x, to.x] };
            let [left, right] = texels(a.min(b) - margin, a.max(b) + margin);
            for x in left..right {
                let point = vec2(x as f32 + 0.5, y as f32 + 0.5) - from;
                let t = (point.dot(along) * per_length).clamp(0.0, 1.0);
                let (half_width, shade) = profile(t, 1.0_f32.copysign(along.perp_dot(point)));
                let off = point - along * t;
                let share = (half_width * zoom + 0.5 - off.length()).clamp(0.0, 1.0) * opacity;
                let texel = (y as usize & (side - 1)) * side + (x as usize & (side - 1));
                self.shade[texel] += (shade - self.shade[texel]) * share;
                self.cover[texel] += (1.0 - self.cover[texel]) * share;
                if let Some(tilt) = self.tilts.get_mut(texel) {
                    *tilt = tilt.lerp(lean * (0.2 + 0.5 * t) + off * (0.6 / width), share);
                }
            }
        }
    }

    /// A line with round ends. With `to` at `from` it is a dot.
    pub fn stroke(&mut self, from: Vec2, to: Vec2, half_width: f32, shade: f32, opacity: f32) {
        self.shape(from, to, half_width, opacity, |_, _| (half_width, shade));
    }

    /// A stroke that bends by `bend` radians along its length.
    fn curve(&mut self, mut from: Vec2, along: Vec2, bend: f32, half_width: f32, shade: f32, opacity: f32) {
        for n in 0..5 {
            let to = from + Vec2::from_angle(bend * (n as f32 - 2.0) / 4.0).rotate(along) / 5.0;
            self.stroke(from, to, half_width, shade, opacity);
            from = to;
        }
    }

    /// A pointed oval, lighter towards its tip and on one side of its rib.
    pub fn leaf(&mut self, from: Vec2, along: Vec2, half_width: f32, shade: f32) {
        let profile = |t: f32, side: f32| {
            (half_width * 4.0 * t * (1.0 - t) * (1.2 - 0.5 * t) - 0.2, shade * (0.85 + 0.25 * t + 0.05 * side))
        };
        self.shape(from, from + along, half_width * 1.05, 1.0, profile);
    }

    /// Bytes in which 128 is the mean shade of what is painted, or of all of it if it is to tile.
    pub fn bytes(&self, tiles: bool) -> impl Iterator<Item = u8> {
        let weight = move |cover: &f32| if tiles { 1.0 } else { *cover };
        let sum: f32 = self.shade.iter().zip(&self.cover).map(|(shade, cover)| shade * weight(cover)).sum();
        let total: f32 = self.cover.iter().map(weight).sum();
        self.shade.iter().map(move |shade| (shade * 128.0 * total / sum) as u8)
    }
}

fn pack(channels: [Vec<u8>; 4]) -> Bitmap {
    (0..channels[0].len()).map(|texel| [0, 1, 2, 3].map(|channel| channels[channel][texel])).collect()
}

/// Paints four images that tile.
fn tiling(zoom: usize, painters: [fn(&mut Canvas, &mut Random); 4]) -> Bitmap {
    pack(std::array::from_fn(|channel| {
        let mut canvas = Canvas::new(zoom, 1.0);
        painters[channel](&mut canvas, &mut Random::new(5 + channel as u32));
        canvas.bytes(true).collect()
    }))
}

/// Calls `paint` at `count` random places.
fn strew(random: &mut Random, count: usize, mut paint: impl FnMut(Vec2, &mut Random)) {
    (0..count).for_each(|_| paint(vec2(random.range(0.0, SIDE), random.range(0.0, SIDE)), random));
}

fn heading(random: &mut Random, shortest: f32, longest: f32) -> Vec2 {
    Vec2::from_angle(random.angle()) * random.range(shortest, longest)
}

/// Tiling fractal value noise in about [-1, 1], `size` texels square, with `cells` across its coarsest octave.
pub fn fractal(seed: u32, size: usize, cells: usize, octaves: usize) -> Vec<f32> {
    let mut sum = vec![0.0; size * size];
    for (cells, weight) in (0..octaves).map(|octave| (cells << octave, 0.68 * 0.55_f32.powi(octave as i32))) {
        let lattice: Vec<f32> =
            (0..cells * cells).map(|n| hash(seed, n as i32, cells as i32) as i32 as f32 / 2.147e9 * weight).collect();
        // Each octave is shifted, or all their lattice lines would fall together and show as a grid.
        let taps: Vec<_> = (0..size)
            .map(|n| n as f32 * cells as f32 / size as f32 + 0.37)
            .map(|at| (at as usize % cells, (at as usize + 1) % cells, at.fract().powi(2) * (3.0 - 2.0 * at.fract())))
            .collect();
        for (row, &(top, bottom, v)) in sum.chunks_mut(size).zip(&taps) {
            let line: Vec<f32> =
                (0..cells).map(|i| lattice[top * cells + i] * (1.0 - v) + lattice[bottom * cells + i] * v).collect();
            row.iter_mut()
                .zip(&taps)
                .for_each(|(texel, &(left, right, u))| *texel += line[left] * (1.0 - u) + line[right] * u);
        }
    }
    sum
}

/// Two unrelated noises, then the first one's slope east and south, for relief.
pub fn noise() -> Bitmap {
    let first = fractal(1, SIZE, 8, 5);
    let second = fractal(2, SIZE, 8, 5);
    let byte = |value: f32| (128.0 + 127.0 * value) as u8;
    let slope = |[east, south]: [usize; 2]| {
        let at = |n: usize, steps: usize| first[(n / SIZE + south * steps) % SIZE * SIZE + (n + east * steps) % SIZE];
        (0..SIZE * SIZE).map(|n| byte(4.0 * (at(n, 1) - at(n, SIZE - 1)))).collect()
    };
    let bytes = |values: &[f32]| values.iter().map(|&value| byte(value)).collect();
    pack([bytes(&first), bytes(&second), slope([1, 0]), slope([0, 1])])
}

/// The soils. A texel is about 4 mm.
pub fn ground() -> Bitmap {
    tiling(GROUND_ZOOM, [thatch, grit, fallen_leaves, needles])
}

/// Bark, birch bark, stone and shingles, in the order of the layers in `mesh`.
pub fn surfaces() -> Bitmap {
    tiling(1, [bark, birch_bark, stone, shingles])
}

/// Small tufts, from above.
fn thatch(canvas: &mut Canvas, random: &mut Random) {
    canvas.shade.fill(0.6);
    strew(random, 520, |at, r| {
        let shade = r.range(0.7, 1.15);
        (0..8).for_each(|_| canvas.leaf(at, heading(r, 4.0, 11.0), 0.75, shade * r.range(0.85, 1.15)));
    });
}

/// Of earth, sand, snow and stone alike.
fn grit(canvas: &mut Canvas, random: &mut Random) {
    let lumps = fractal(6, GROUND_ZOOM * SIZE, 16, 5);
    canvas.shade.iter_mut().zip(lumps).for_each(|(shade, lump)| *shade += 0.3 * lump + random.around(0.1));
    strew(random, 2500, |at, r| canvas.stroke(at, at, r.range(0.2, 0.55), r.range(0.5, 1.7), 0.8));
}

/// Layers of leaves and twigs, each paler than the last. Those on top cast a shadow.
fn fallen_leaves(canvas: &mut Canvas, random: &mut Random) {
    canvas.shade.fill(0.55);
    for shade in [0.76, 0.92, 1.06] {
        strew(random, 640, |at, r| {
            let along = heading(r, 6.0, 12.0);
            let width = along.length() * r.range(0.2, 0.33);
            if shade > 1.0 {
                canvas.stroke(at + 0.3 * along + 0.7, at + 0.7 * along + 0.7, width, 0.35, 0.4);
            }
            canvas.leaf(at, along, width, shade * r.range(0.7, 1.15));
        });
        strew(random, 9, |at, r| canvas.curve(at, heading(r, 15.0, 45.0), r.around(1.2), 0.5, r.range(0.3, 1.2), 0.9));
    }
}

/// A mat of them, with twigs and cones.
fn needles(canvas: &mut Canvas, random: &mut Random) {
    canvas.shade = fractal(7, GROUND_ZOOM * SIZE, 32, 3).iter().map(|damp| 0.75 + 0.45 * damp).collect();
    strew(random, 6000, |at, r| canvas.stroke(at, at + heading(r, 3.0, 8.0), 0.22, r.range(0.55, 1.65), 0.9));
    strew(random, 60, |at, r| canvas.curve(at, heading(r, 8.0, 30.0), r.around(1.0), 0.45, r.range(0.3, 1.4), 0.9));
    strew(random, 14, |at, r| {
        let along = heading(r, 8.0, 13.0);
        canvas.stroke(at + 0.2 * along + 0.8, at + 0.8 * along + 0.8, 2.4, 0.25, 0.7);
        let scales = |t: f32, _| (1.9 * (4.0 * t * (1.0 - t)).powf(0.3), 0.75 + 0.8 * (7.0 * t).fract());
        canvas.shape(at, at + along, 2.0, 1.0, scales);
    });
}

/// Where a texel lies among the cells of Worley noise. Lengths are in cells.
struct WorleyCell {
    /// From the middle of its cell.
    offset: Vec2,
    /// 0 on the border with the next cell, and rising inward.
    border: f32,
    /// From -1 to 1, and the same throughout the cell.
    pick: f32,
}

/// Every texel of tiling Worley (cellular) noise, with so many cells across and down. `warp` moves a texel first.
fn worley(random: &mut Random, [across, down]: [usize; 2], warp: impl Fn(usize) -> Vec2) -> Vec<WorleyCell> {
    let cells = vec2(across as f32, down as f32);
    let points: Vec<_> = (0..across * down).map(|_| random.vector()).collect();
    // With a border of two cells that repeats the far side, so that no lookup need wrap.
    let width = across + 4;
    let point = |n: usize| points[(n / width + 2 * down - 2) % down * across + (n % width + 2 * across - 2) % across];
    let bordered: Vec<_> = (0..width * (down + 4)).map(point).collect();
    let texel = |n: usize| {
        let at = vec2((n % SIZE) as f32, (n / SIZE) as f32) / SIDE * cells + 2.0 + warp(n);
        let mut cell = WorleyCell { offset: Vec2::ZERO, border: 0.0, pick: 0.0 };
        let mut nearest = 9.0_f32;
        let mut next = 9.0_f32;
        for [i, j] in (0..9).map(|k| [at.x as usize + k % 3 - 1, at.y as usize + k / 3 - 1]) {
            let point = bordered[j * width + i];
            let offset = at - vec2(i as f32, j as f32) - 0.5 - 0.42 * point.truncate();
            next = next.min(offset.length_squared().max(nearest));
            if offset.length_squared() < nearest {
                nearest = offset.length_squared();
                cell = WorleyCell { offset, border: 0.0, pick: point.z };
            }
        }
        WorleyCell { border: next - nearest, ..cell }
    };
    (0..SIZE * SIZE).map(texel).collect()
}

/// Slabs, each lit from one side, with seams that open and close.
fn stone(canvas: &mut Canvas, random: &mut Random) {
    let rough = fractal(3, SIZE, 8, 5);
    let warp = |n: usize| Vec2::splat(0.12 * rough[n]);
    for (n, cell) in worley(random, [4, 4], warp).into_iter().enumerate() {
        let seam = (1.0 - cell.border * 16.0).max(0.0) * (0.5 + rough[n]).clamp(0.0, 1.0);
        canvas.shade[n] = 1.0 + 0.22 * rough[n] + 0.1 * cell.pick + 0.16 * cell.offset.y - 0.55 * seam;
    }
    strew(random, 1800, |at, r| canvas.stroke(at, at, r.range(0.4, 1.0), r.range(0.65, 1.35), 0.5));
}

/// Long plates between furrows, from Worley noise that is stretched upright. Each is lit from one side, and flakes.
fn bark(canvas: &mut Canvas, random: &mut Random) {
    let rough = fractal(5, SIZE, 8, 5);
    let warp = |n: usize| vec2(0.55 * rough[n], 0.15 * rough[SIZE * SIZE - 1 - n]);
    for (n, cell) in worley(random, [11, 3], warp).into_iter().enumerate() {
        let ridge = (cell.border * 3.0).min(1.0).sqrt();
        canvas.shade[n] = (0.28 + 0.85 * ridge) * (1.0 + 0.16 * cell.pick + 0.3 * cell.offset.x + 0.2 * rough[n]);
    }
    strew(random, 520, |at, r| canvas.stroke(at, at + vec2(r.around(2.0), r.range(5.0, 22.0)), 0.4, 0.4, 0.45));
    strew(random, 260, |at, r| canvas.stroke(at, at + vec2(r.range(3.0, 9.0), r.around(2.0)), 0.4, 0.4, 0.5));
}

fn birch_bark(canvas: &mut Canvas, random: &mut Random) {
    // Dark marks gather in bands, where two waves of different lengths are both high.
    strew(random, 420, |at, r| {
        let band = (at.y / SIDE * TAU * 2.0).sin() + (at.y / SIDE * TAU * 5.0).sin();
        let dark = band > 1.2 && r.around(1.0) > 0.3;
        let (length, width, shade) =
            if dark { (70.0, r.range(2.0, 6.0), 0.12) } else { (26.0, 0.9, r.range(0.45, 1.1)) };
        canvas.leaf(at, vec2(length * r.range(0.5, 1.2), r.around(2.0)), width, shade);
    });
}

fn shingles(canvas: &mut Canvas, random: &mut Random) {
    const SHINGLE: usize = 32;
    for (n, shade) in canvas.shade.iter_mut().enumerate() {
        let row = n / SIZE / SHINGLE;
        let x = (n + row * 13) % SIZE;
        let tone = hash(4, row as i32, (x / SHINGLE) as i32) as f32 / 4.3e9;
        let down = (n / SIZE % SHINGLE) as f32 / SHINGLE as f32;
        *shade = (0.75 + 0.5 * tone) * (0.4 + 1.6 * down).min(1.0) * if x % SHINGLE < 2 { 0.5 } else { 1.0 };
    }
    strew(random, 500, |at, r| canvas.stroke(at, at + Vec2::Y * r.range(6.0, 20.0), 0.4, r.range(0.4, 1.4), 0.35));
}

/// For each species: leaves on a tile, leaves on a card, and a leaf's length and half width.
/// The last is for any bare tree.
const LEAVES: [(usize, usize, f32, f32); 4] =
    [(3600, 0, 17.0, 1.1), (620, 85, 34.0, 9.5), (1300, 150, 20.0, 7.0), (0, 0, 0.0, 0.0)];

/// A species' foliage: a tile of leaves in red, and a card's shade in green with its outline in alpha.
pub fn leaves(species: usize) -> Bitmap {
    let (on_tile, on_card, length, width) = LEAVES[species];
    let mut random = Random::new(species as u32);
    let mut tile = Canvas::new(1, 0.45);
    let mut card = Canvas::new(1, 0.9);
    strew(&mut random, on_tile, |at, r| {
        tile.leaf(at, heading(r, 0.7 * length, length), width * 0.85, r.range(0.55, 1.35))
    });
    for n in 0..on_card {
        // A spray: leaves point away from the middle, and those on top are lighter.
        let depth = n as f32 / on_card as f32;
        let angle = n as f32 * 2.4;
        let at = Vec2::splat(SIDE / 2.0)
            + Vec2::from_angle(angle) * (SIDE / 2.0 - length - 4.0) * random.range(0.02, 1.0).sqrt();
        let along = Vec2::from_angle(angle + random.around(1.1)) * length * random.range(0.8, 1.0);
        card.leaf(at, along, width, 0.68 + 0.45 * depth + random.around(0.16));
    }
    if on_tile == 0 {
        twig(&mut card, &mut random, vec2(SIDE / 2.0, 4.0), Vec2::Y * 66.0, 5);
    } else if on_card == 0 {
        bough(&mut card, &mut random);
    }
    let outline = card.cover.iter().map(|cover| (cover * 255.0) as u8).collect();
    pack([tile.bytes(true).collect(), card.bytes(false).collect(), vec![0; SIZE * SIZE], outline])
}

/// A twig that `forks` some times more.
fn twig(card: &mut Canvas, random: &mut Random, from: Vec2, along: Vec2, forks: u8) {
    card.stroke(from, from + along, 1.1 + 0.4 * f32::from(forks), random.range(0.8, 1.2), 1.0);
    if forks == 0 {
        return;
    }
    for rotation in [-0.5, 0.5] {
        let next = Vec2::from_angle(rotation + random.around(0.25)).rotate(along) * random.range(0.68, 0.82);
        let at = from + along * random.range(0.6, 1.0);
        twig(card, random, at, next, forks - 1);
    }
}

/// A pine bough that points down the card: twigs off a spine, each bristling with needles.
fn bough(card: &mut Canvas, random: &mut Random) {
    let mut twig = |from: Vec2, along: Vec2, shade: f32| {
        card.stroke(from, from + along, 2.5, shade * 0.7, 1.0);
        for t in (0..(along.length() / 1.6) as usize).map(|n| n as f32 * 1.6 / along.length()) {
            let needle = Vec2::from_angle(random.around(1.0)).rotate(along.normalize()) * random.range(10.0, 16.0);
            card.leaf(from + along * t, needle, 1.5, shade * (0.75 + 0.5 * t + random.around(0.15)));
        }
    };
    for (t, side) in (0..9).flat_map(|n| [(n as f32 / 9.0, -1.0), ((n as f32 + 0.5) / 9.0, 1.0)]) {
        let span = 104.0 * (PI * (0.16 + 0.8 * t)).sin().powf(0.9);
        twig(vec2(SIDE / 2.0, 10.0 + 200.0 * t), vec2(side, 0.75) * span, 0.85 + 0.25 * t);
    }
    twig(vec2(SIDE / 2.0, 10.0), Vec2::Y * 226.0, 1.05);
}
