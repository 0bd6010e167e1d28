//! Absolute pointers: tablets, virtual machines and remote desktops. Their raw input is a position and not a motion, so
//! it is differenced.

use glam::Vec2;

/// A longer step than this many pixels is a canvas that was lifted and put down elsewhere.
const LONGEST_STEP: f32 = 400.0;

#[derive(Default)]
pub struct AbsolutePointer {
    last: Option<Vec2>,
}

impl AbsolutePointer {
    /// The motion since the last position, in pixels.
    pub fn moved_to(&mut self, position: Vec2) -> Vec2 {
        let step = position - self.last.unwrap_or(position);
        self.last = Some(position);
        if step.length() < LONGEST_STEP { step } else { Vec2::ZERO }
    }

    /// The motion for a reading from a device that claims to be relative. Under X11, remote desktops make that claim
    /// and send positions. Those give themselves away by lying near the cursor, which `cursor` finds.
    #[cfg(unix)]
    pub fn motion(&mut self, reading: Vec2, cursor: impl FnOnce() -> Vec2) -> Vec2 {
        /// A mouse seldom reports more counts than this at once.
        const LARGE: f32 = 100.0;
        let is_near = |place: Vec2| reading.distance(place) < (0.25 * reading.length()).max(20.0);
        let follows_on = self.last.is_some_and(is_near);
        if reading.min_element() >= 0.0 && (follows_on || reading.length() > LARGE && is_near(cursor())) {
            return self.moved_to(reading);
        }
        self.last = None;
        reading
    }
}
