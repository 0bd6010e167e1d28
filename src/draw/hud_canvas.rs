//! Text and flat shapes for the HUD, through macroquad. Positions are logical pixels from the top left of
//! the part of the window that is clear of notches.

use crate::scene::topo::Labels;
use crate::shapes::font::{COLUMNS, Font, glyph};
use glam::{Vec2, vec2};
use macroquad::prelude::{Color, DrawTextureParams, Rect, Texture2D, draw_texture_ex, draw_triangle};
use std::fmt::{self, Write};

/// Line heights of the two sizes of text.
pub const SMALL: f32 = 19.0;
pub const LARGE: f32 = 34.0;

/// The logical pixels that the HUD likes to have, and the least that it can do with.
const LANDSCAPE: [Vec2; 2] = [vec2(546.0, 336.0), vec2(480.0, 290.0)];
const PORTRAIT: [Vec2; 2] = [vec2(360.0, 480.0), vec2(318.0, 420.0)];

#[derive(Clone, Copy)]
pub struct TextStyle {
    pub size: f32,
    pub color: Color,
    /// The share of the text that lies left of its position: 0, 0.5 or 1.
    pub anchor: f32,
}

#[derive(Default)]
pub struct HudCanvas {
    /// The clear part in logical pixels. A small window has more of them than its size, so that the HUD fits.
    pub size: Vec2,
    /// The share of its opacity that is taken from whatever is drawn.
    pub faded: f32,
    /// What controls and plates have covered in this frame, so that no other lies over them.
    pub taken: Labels,
    /// Physical pixels, and macroquad's units, to a logical pixel.
    density: f32,
    zoom: f32,
    /// Where the clear part begins, in physical pixels.
    corner: Vec2,
    /// The small font and the large, and their atlases.
    fonts: Vec<(Font, Texture2D)>,
    /// Reused for each line, so that writing allocates nothing.
    line: String,
}

fn draw_part(texture: &Texture2D, source: Rect, at: Vec2, size: Vec2, tint: Color) {
    let params = DrawTextureParams { source: Some(source), dest_size: Some(size), ..Default::default() };
    draw_texture_ex(texture, at.x, at.y, tint, params);
}

impl HudCanvas {
    /// Follows the window's size, and draws the font again if its pixels have changed size.
    pub fn begin(&mut self, ratio: f32, [left, top, right, bottom]: [f32; 4], text_size: f32) {
        let window = Vec2::from(miniquad::window::screen_size());
        let logical = (window / ratio - vec2(left + right, top + bottom)).max(Vec2::ONE);
        self.taken.clear();
        self.corner = (vec2(left, top) * ratio).round();
        // It is enlarged for a large window and by the player's `text_size`, while the HUD still fits.
        let [usual, least] = if logical.x > logical.y { LANDSCAPE } else { PORTRAIT };
        let fitted = (logical / usual).min_element().clamp(0.5, 1.0) * (logical.min_element() / 900.0).max(1.0);
        let zoom = (fitted * text_size).min((logical / least).min_element().max(fitted));
        self.density = ratio * zoom;
        self.size = logical / zoom;
        self.zoom = self.density / miniquad::window::dpi_scale();
        let cells = [SMALL, LARGE].map(|size| (size * self.density).round().clamp(8.0, 160.0) as usize);
        if !self.fonts.iter().map(|(font, _)| font.cell).eq(cells) {
            self.fonts.clear();
            for font in cells.map(Font::new) {
                let width = COLUMNS * font.cell;
                let texture =
                    Texture2D::from_rgba8(width as u16, (font.texels.len() / width) as u16, font.texels.as_flattened());
                self.fonts.push((font, texture));
            }
        }
    }

    pub fn take(&mut self, area: Rect) {
        self.taken.take(area.point(), area.size());
    }

    /// Takes the free place on the window's middle line for a plate of some size, nearest to a `top` and within a `range`.
    pub fn find_room(&mut self, size: Vec2, top: f32, range: f32) -> Option<Rect> {
        const STEP: f32 = 6.0;
        let offsets = (0..(range / STEP) as u16).flat_map(|n| [1.0, -1.0].map(|way| way * STEP * f32::from(n)));
        let tops = offsets.map(|offset| top + offset).filter(|top| (4.0..self.size.y - size.y).contains(top));
        let mut plates = tops.map(|top| Rect::new((self.size.x - size.x) / 2.0, top, size.x, size.y));
        plates.find(|plate| plate.x >= 0.0 && self.taken.claim(plate.point() - 2.0, size + 4.0))
    }

    fn fade(&self, color: Color) -> Color {
        Color { a: color.a * (1.0 - self.faded), ..color }
    }

    /// Where a physical pixel is.
    pub fn to_logical(&self, point: Vec2) -> Vec2 {
        (point - self.corner) / self.density
    }

    pub fn to_physical(&self, area: Rect) -> Rect {
        Rect::new(area.x * self.density, area.y * self.density, area.w * self.density, area.h * self.density)
            .offset(self.corner)
    }

    pub fn width(&self, size: f32, text: &str) -> f32 {
        let (font, _) = &self.fonts[usize::from(size > SMALL)];
        text.chars().map(|letter| font.advances[glyph(letter)]).sum::<f32>() / self.density
    }

    /// The corners of the whole window, notches and all.
    pub fn whole(&self) -> [Vec2; 2] {
        [Vec2::ZERO, miniquad::window::screen_size().into()].map(|corner| self.to_logical(corner))
    }

    /// Writes one line with its top at `at`, over a soft shadow.
    pub fn write(&mut self, at: Vec2, ink: TextStyle, text: fmt::Arguments) {
        self.write_over(&[Vec2::ONE], Color::new(0.0, 0.03, 0.02, 0.55 * ink.color.a), at, ink, text);
    }

    /// The same over a halo of some colour, and over nothing.
    pub fn write_on(&mut self, halo: Color, at: Vec2, ink: TextStyle, text: fmt::Arguments) {
        self.write_over(&[Vec2::ONE, Vec2::NEG_ONE, vec2(1.0, -1.0), vec2(-1.0, 1.0)], halo, at, ink, text);
    }

    pub fn write_plain(&mut self, at: Vec2, ink: TextStyle, text: fmt::Arguments) {
        self.write_over(&[], ink.color, at, ink, text);
    }

    /// Writes a line in a colour at each of some offsets, and then in its ink. Each texel lands on one pixel.
    fn write_over(&mut self, offsets: &[Vec2], under: Color, at: Vec2, ink: TextStyle, text: fmt::Arguments) {
        self.line.clear();
        _ = self.line.write_fmt(text);
        let (font, texture) = &self.fonts[usize::from(ink.size > SMALL)];
        let start = ((at - Vec2::X * ink.anchor * self.width(ink.size, &self.line)) * self.density).round();
        let cell = font.cell as f32;
        let pixel = self.zoom / self.density;
        for (offset, color) in offsets.iter().map(|&offset| (offset, under)).chain([(Vec2::ZERO, ink.color)]) {
            let mut cursor = self.corner + start + offset * self.density.round().max(1.0) - Vec2::X * font.inset;
            for index in self.line.chars().map(glyph) {
                let source = Rect::new((index % COLUMNS) as f32 * cell, (index / COLUMNS) as f32 * cell, cell, cell);
                draw_part(texture, source, cursor * pixel, Vec2::splat(cell * pixel), self.fade(color));
                cursor.x += font.advances[index];
            }
        }
    }

    /// Draws part of a texture over an area.
    pub fn picture(&self, texture: &Texture2D, source: Rect, area: Rect, tint: Color) {
        let at = (area.point() + self.corner / self.density) * self.zoom;
        draw_part(texture, source, at, area.size() * self.zoom, self.fade(tint));
    }

    /// Keeps all drawing within an area, until it is called with none.
    pub fn clip(&self, area: Option<Rect>) {
        let scissor = area.map(|area| self.to_physical(area));
        let scissor = scissor.map(|Rect { x, y, w, h }| (x as i32, y as i32, w.ceil() as i32, h.ceil() as i32));
        // SAFETY: GL boundary. The context is borrowed for this one call, on the only thread.
        unsafe { macroquad::window::get_internal_gl() }.quad_gl.scissor(scissor);
    }

    pub fn triangle(&self, corners: [Vec2; 3], color: Color) {
        let [a, b, c] = corners.map(|at| (at + self.corner / self.density) * self.zoom);
        draw_triangle(a, b, c, self.fade(color));
    }

    pub fn line(&self, [from, to]: [Vec2; 2], width: f32, color: Color) {
        let across = (to - from).normalize_or_zero().perp() * width / 2.0;
        self.triangle([from - across, from + across, to + across], color);
        self.triangle([from - across, to + across, to - across], color);
    }

    /// A rectangle with round corners. With the radius half its side, it is a disc.
    pub fn panel(&self, area: Rect, radius: f32, color: Color) {
        const STEPS: usize = 32;
        let inner = area.size() / 2.0 - radius;
        let rim = |n: usize| {
            let out = Vec2::from_angle((n as f32 + 0.5) / STEPS as f32 * std::f32::consts::TAU);
            area.center() + inner * out.signum() + out * radius
        };
        (0..STEPS).for_each(|n| self.triangle([area.center(), rim(n), rim(n + 1)], color));
    }

    pub fn disc(&self, center: Vec2, radius: f32, color: Color) {
        self.panel(Rect::new(center.x - radius, center.y - radius, 2.0 * radius, 2.0 * radius), radius, color);
    }

    /// A circle's outline, with its edges faded over a pixel.
    pub fn ring(&self, center: Vec2, radius: f32, width: f32, color: Color) {
        const STEPS: usize = 72;
        let at =
            |n: usize, radius: f32| center + Vec2::from_angle(n as f32 / STEPS as f32 * std::f32::consts::TAU) * radius;
        for (half, alpha) in [(width / 2.0, 0.7), (width / 2.0 + 0.35, 0.4), (width / 2.0 + 0.7, 0.25)] {
            let color = Color { a: color.a * alpha, ..color };
            for n in 0..STEPS {
                self.triangle([at(n, radius - half), at(n, radius + half), at(n + 1, radius + half)], color);
                self.triangle([at(n, radius - half), at(n + 1, radius + half), at(n + 1, radius - half)], color);
            }
        }
    }
}
