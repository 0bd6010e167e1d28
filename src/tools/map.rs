//! `map`: a topographic sheet, with trails, cabins, landmarks and a scale. North is up.

use super::options::Options;
use super::output::output;
use super::region::with_progress;
use crate::error::Result;
use crate::math::{min_max, smoothstep};
use crate::platform;
use crate::scene::topo::{self, INK, Labels, MARK, NAME_HEIGHT, PAPER};
use crate::shapes::font::{self, COLUMNS, Font};
use crate::shapes::hex;
use crate::terrain::{Landmark, LandmarkKind, Resolution, distance_text};
use crate::world::World;
use crate::world::landmark_search::landmarks_in;
use crate::world::place::cabins;
use crate::world::region::{Region, RowSampler, SurfaceSample};
use glam::{DVec2, DVec3, IVec2, Vec2, Vec3Swizzles, vec2};

/// A sheet of fewer pixels a side than this has no room for names or a scale.
const LETTERED_FROM: usize = 256;
/// Wider maps than this have too many cabins to show.
const CABINS_UP_TO: f64 = 8192.0;
/// A cabin's mark: `#` is its outline and `o` orange.
const HOUSE: [&str; 9] = [
    "....#....",
    "...#o#...",
    "..#ooo#..",
    ".#ooooo#.",
    "#ooooooo#",
    ".#ooooo#.",
    ".#ooooo#.",
    ".#ooooo#.",
    ".#######.",
];

/// The `bands` style: shallow and deep water, and then each colour of land with the share of the relief where it ends.
const WATERS: [u32; 2] = [0x2980b9, 0x1a5276];
const BANDS: [(u32, f64); 4] = [(0xc2b280, 0.33), (0x4d7c0f, 0.58), (0x6b5344, 0.83), (0x8b7355, f64::INFINITY)];

fn band(sample: &SurfaceSample, share: f64, step: f64) -> [u8; 3] {
    let color = |code: u32| hex(code).as_dvec3();
    // Slopes between far-apart samples are gentle, and are steepened so that they still show.
    let normal = (sample.normal * DVec3::new(1.0, (30.0 / step).sqrt().clamp(0.3, 1.0), 1.0)).normalize();
    let shade = 0.18 + 0.8 * normal.dot(DVec3::new(-1.0, 1.3, -1.0).normalize()).max(0.0);
    let linear = match BANDS.iter().find(|&&(_, top)| share < top) {
        Some(&(code, _)) if sample.depth <= 0.0 => color(code) * shade * 1.3,
        _ => color(WATERS[0]).lerp(color(WATERS[1]), smoothstep(0.0, 10.0, sample.depth)),
    };
    linear.to_array().map(|channel| (255.0 * channel.powf(1.0 / 2.2)) as u8)
}

pub fn run(options: &Options) -> Result<()> {
    let (path, world) = output(options, &["png"])?;
    let region = Region::new(&world, options, 1024, f64::MAX)?;
    let size = region.size;
    let step = region.step();
    let interval = topo::contour_interval(&world, step);
    // Only the bands need the relief, which takes a pass of its own.
    let top = if options.bands { min_max(region.heights(&world))[1] } else { 0.0 };
    let sea = world.spec.water_level;
    let is_detailed = region.resolution == Resolution::Full && !options.bands;
    let is_marked = is_detailed && topo::is_marked(&world, LandmarkKind::Summit, step);

    let mut pixels = Vec::with_capacity(size * size);
    let mut sampler = RowSampler::default();
    let mut landmarks = Vec::new();
    let mut trails = Vec::new();
    let mut pending = if is_marked { region.districts(&world) } else { Vec::new() };
    let mut take = |district: IVec2| {
        landmarks_in(&world, district, &mut landmarks);
        if let Some(network) = world.terrain.trails() {
            trails.resize(size * size, 0);
            network.with_trails(district, |own| topo::stroke_trails(own, &region, &mut trails));
        }
    };
    with_progress("Sampling", size, |row| {
        sampler.sample(&world, &region, row, |sample| {
            let share = (sample.height - sea) / (top - sea);
            pixels.push(if options.bands {
                band(&sample, share, step)
            } else {
                topo::land(&world, step, Some(interval), &sample)
            });
        });
        // Each massif is asked while it is still in the pool, so that none is built twice.
        pending.extract_if(.., |&mut district| world.terrain.is_built(district)).for_each(&mut take);
    });
    pixels.iter_mut().zip(trails).for_each(|(pixel, share)| topo::stain(pixel, topo::TRAIL, f64::from(share) / 255.0));

    if is_detailed && size >= LETTERED_FROM {
        let mut sheet =
            Sheet { pixels: &mut pixels, size, font: Font::new(NAME_HEIGHT as usize), labels: Labels::default() };
        sheet.scale_bar(step, interval);
        landmarks.retain(|&Landmark { at, kind, .. }| region.holds(at.x, at.z) && topo::is_marked(&world, kind, step));
        sheet.mark(&region, landmarks);
    }
    if region.extent <= CABINS_UP_TO {
        mark_cabins(&world, &region, &mut pixels);
    }
    platform::write_png(&path, [size as u32; 2], pixels.as_flattened())
}

/// The picture, while it is lettered.
struct Sheet<'a> {
    pixels: &'a mut [[u8; 3]],
    size: usize,
    font: Font,
    labels: Labels,
}

impl Sheet<'_> {
    /// Stains each pixel of a box by the share that `cover` gives for its offset from the corner.
    fn fill(&mut self, corner: Vec2, size: Vec2, color: DVec3, cover: impl Fn(&Font, IVec2) -> f32) {
        for offset in (0..size.y as i32).flat_map(|j| (0..size.x as i32).map(move |i| IVec2::new(i, j))) {
            let [x, y] = (corner.round().as_ivec2() + offset).to_array().map(|at| at as usize);
            if x.max(y) < self.size {
                let share = cover(&self.font, offset).clamp(0.0, 1.0);
                topo::stain(&mut self.pixels[y * self.size + x], color, share.into());
            }
        }
    }

    fn width(&self, text: &str) -> f32 {
        text.chars().map(|letter| self.font.advances[font::glyph(letter)]).sum()
    }

    fn write(&mut self, mut corner: Vec2, color: DVec3, text: &str) {
        for index in text.chars().map(font::glyph) {
            self.fill(corner - Vec2::X * self.font.inset, Vec2::splat(NAME_HEIGHT), color, |font, offset| {
                let row = index / COLUMNS * font.cell + offset.y as usize;
                f32::from(font.texels[(row * COLUMNS + index % COLUMNS) * font.cell + offset.x as usize][3]) / 255.0
            });
            corner.x += self.font.advances[index];
        }
    }

    /// The same, over a halo of paper.
    fn label(&mut self, corner: Vec2, color: DVec3, text: &str) {
        for offset in [vec2(1.0, 1.0), vec2(-1.0, 1.0), vec2(1.0, -1.0), vec2(-1.0, -1.0)] {
            self.write(corner + offset, PAPER, text);
        }
        self.write(corner, color, text);
    }

    fn scale_bar(&mut self, step: f64, interval: f64) {
        let metres = topo::round_number(60.0 * step);
        let text = format!("{}, contours {interval} m", distance_text(metres));
        let corner = vec2(10.0, self.size as f32 - 36.0);
        self.labels.claim(corner, vec2(self.width(&text), 30.0));
        self.label(corner, INK, &text);
        self.fill(corner + Vec2::Y * 22.0, vec2((metres / step) as f32, 3.0), INK, |_, _| 1.0);
    }

    fn mark(&mut self, region: &Region, mut landmarks: Vec<Landmark>) {
        let place = |landmark: &Landmark| {
            ((landmark.at.xz() - DVec2::from(region.point(0, 0))) / region.step()).round().as_vec2()
        };
        topo::rank(&mut landmarks);
        landmarks.retain(|landmark| self.labels.claim_mark(place(landmark)));
        for landmark in &landmarks {
            let at = place(landmark);
            let color = topo::mark_color(landmark.kind);
            // A hut has the mark of any cabin.
            if landmark.kind != LandmarkKind::Hut || region.extent > CABINS_UP_TO {
                self.fill(at - MARK, Vec2::splat(2.0 * MARK + 1.0), color, |_, offset| {
                    MARK + 0.5 - (offset.as_vec2() - MARK).length()
                });
                self.write(at - vec2(6.0, 8.0), PAPER, &font::symbol(landmark.kind).to_string());
            }
            let name = landmark.name.to_string();
            if let Some(corner) = self.labels.claim_name(at, self.width(&name), Vec2::splat(self.size as f32)) {
                self.label(corner, color, &name);
            }
        }
    }
}

fn mark_cabins(world: &World, region: &Region, pixels: &mut [[u8; 3]]) {
    let size = region.size;
    // The mark shrinks to a dot where whole houses would hide the land.
    let small = size < 200 || region.step() > 2.5;
    for chunk in region.chunks() {
        cabins::each_near(world, chunk, |cabin, own| {
            let [column, row] =
                ((cabin.foot().xz() - DVec2::from(region.point(0, 0))) / region.step()).round().to_array();
            let marks = (0..81).map(|n| (n % 9 - 4, n / 9 - 4, HOUSE[n as usize / 9].as_bytes()[n as usize % 9]));
            for (i, j, mark) in marks.filter(|&(i, j, _): &(i32, i32, _)| own && !(small && i.abs().max(j.abs()) > 1)) {
                let [x, y] = [column as i32 + i, row as i32 + j].map(|at| at as usize);
                if mark != b'.' && x.max(y) < size {
                    pixels[y * size + x] = if mark == b'o' { [255, 150, 40] } else { [50, 28, 12] };
                }
            }
        });
    }
}
