//! Where the menu goes, and what it lists. `window.rs` and the browser tests work it.

use crate::common::*;
use farwood::internals::game::input::{Input, InputDevice};
use farwood::internals::game::ui::menu::items;
use farwood::internals::game::ui::menu::items::Page;
use farwood::internals::game::ui::menu::layout::MenuLayout;
use farwood::internals::platform;
use glam::{Vec2, vec2};
use std::collections::BTreeSet;

#[test]
fn every_page_fits_every_window_and_every_cell_can_be_reached() {
    // Phones either way up, what a notch or large text leaves of them, and screens up to 4K.
    let sizes = [
        [360.0, 640.0],
        [640.0, 360.0],
        [360.0, 559.0],
        [318.0, 420.0],
        [480.0, 290.0],
        [1280.0, 720.0],
        [1600.0, 900.0],
    ];
    let mut rows = Vec::new();
    let mut layout = MenuLayout::default();
    for screen in sizes.map(Vec2::from) {
        use Page::*;
        for page in [Main, Journal, Share, Worlds, Sky, Settings, Controls, Restore] {
            for device in [InputDevice::Keys, InputDevice::Touch, InputDevice::Gamepad] {
                let mut input = Input::default();
                input.device = device;
                page.list(&input, 30, &mut rows);
                layout.arrange(screen, page, &rows);
                let MenuLayout { panel, window, cells } = &layout;
                let case = format!("{page:?} for {device:?} in {screen}");
                assert!(
                    panel.point().min_element() >= 0.0 && (panel.point() + panel.size()).cmple(screen).all(),
                    "{case}"
                );
                assert!(
                    cells
                        .iter()
                        .all(|cell| cell.h >= 40.0 && cell.x >= window.x && cell.right() < window.right() + 0.1),
                    "{case}"
                );
                assert!(cells.iter().all(|a| cells.iter().filter(|b| a.overlaps(b)).count() == 1), "{case}");
                let mut reached = BTreeSet::from([0]);
                for _ in cells {
                    let next = reached
                        .iter()
                        .flat_map(|&from| [vec2(0.0, 1.0), vec2(1.0, 0.0)].map(|way| layout.beside(from, way)));
                    reached.extend(next.flatten().collect::<Vec<_>>());
                }
                assert_eq!(reached.len(), rows.len(), "{case}");
            }
        }
    }
}

#[test]
fn the_gallery_has_a_picture_and_a_line_for_every_world() {
    let cards = items::cards();
    assert_eq!(cards.iter().map(|card| card.name).collect::<BTreeSet<_>>(), WORLDS.into());
    let sheet = platform::gallery().unwrap();
    for card in cards {
        let corner = card.picture.unwrap().point().as_uvec2();
        let shades: BTreeSet<_> =
            (0..140).map(|n| sheet[4 * ((corner.y + n) * 1024 + corner.x + n) as usize + 1]).collect();
        assert!(shades.len() > 20 && (20..70).contains(&card.about.len()), "{}", card.name);
    }
}
