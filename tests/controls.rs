//! Key bindings, gamepads by made-up events, and the text of postcards.

use crate::common::*;
use farwood::internals::game::input::bindings::{BINDABLE, Bindings};
use farwood::internals::game::input::{Action, Input, InputDevice, Screen};
use farwood::internals::game::request::{parse_postcard, postcard_text};
use farwood::internals::game::settings::Settings;
use farwood::internals::math::Rng;
use farwood::internals::platform::gamepad::{Button, PadState};
use glam::{Vec2, vec2};
use miniquad::KeyCode;
use nanoserde::SerJson;

#[test]
fn rebinding_leaves_every_action_a_key_of_its_own_and_is_saved() {
    let mut settings = Settings::default();
    settings.keys.bind(0, KeyCode::S);
    assert_eq!(
        [KeyCode::S, KeyCode::W].map(|key| settings.keys.action_of(key)),
        [Some(Action::Forward), Some(Action::Back)]
    );
    assert!(settings.serialize_json().contains(r#""keys":{"forward":"S","back":"W"}"#));

    let keys = [
        KeyCode::W,
        KeyCode::Tab,
        KeyCode::Backslash,
        KeyCode::Apostrophe,
        KeyCode::F3,
        KeyCode::KpDecimal,
        KeyCode::LeftShift,
        KeyCode::Key1,
    ];
    let mut rng = Rng(1);
    for _ in 0..300 {
        let row = usize::from(rng.below(BINDABLE.len() as u8));
        let key = keys[usize::from(rng.below(8))];
        settings.keys.bind(row, key);
        assert_eq!(settings.keys.action_of(key), Some(BINDABLE[row].action));
        let names: std::collections::BTreeSet<_> =
            BINDABLE.iter().map(|row| settings.keys.name_of(row.action)).collect();
        assert!(names.len() == BINDABLE.len() && !names.contains(""));
        assert!(parse::<Settings>("settings", settings.serialize_json().as_bytes()).unwrap() == settings);
    }
    assert_eq!(Bindings::default().action_of(KeyCode::Up), Some(Action::Forward));
}

fn frame(input: &mut Input, sticks: [Vec2; 2], buttons: &[Button]) {
    let mut pad = PadState { sticks, buttons: 0 };
    buttons.iter().for_each(|&button| pad.set(button, true));
    input.begin_frame();
    input.follow_pad(pad, 0.1);
}

#[test]
fn a_stick_has_a_dead_zone_and_then_gives_any_speed() {
    let mut input = Input::default();
    frame(&mut input, [vec2(0.1, -0.12); 2], &[]);
    assert!(input.controls().walk.length() == 0.0 && input.turn == Vec2::ZERO && input.device == InputDevice::Keys);
    let speeds = [0.2, 0.5, 0.8, 1.0]
        .map(|tilt| (frame(&mut input, [vec2(0.0, -tilt), vec2(tilt, 0.0)], &[]), input.controls().walk.y).1);
    assert!(
        speeds[0] < 0.05 && speeds.is_sorted() && (0.3..0.5).contains(&speeds[1]) && speeds[3] == 1.0,
        "{speeds:?}"
    );
    assert_near(input.turn.x.into(), 17.0, 0.01);
    assert_eq!([Action::Map, Action::Sleep].map(|action| input.prompt(action)), ["Select", "D-pad up"]);
    // It is unplugged.
    frame(&mut input, [Vec2::NAN; 2], &[]);
    assert!(input.controls().walk.length() == 0.0);
}

#[test]
fn a_button_suits_its_screen_and_sprint_can_be_a_toggle() {
    let mut input = Input::default();
    input.screen = Screen::Menu;
    frame(&mut input, [Vec2::Y, Vec2::ZERO], &[Button::South]);
    assert_eq!(input.pressed, [Action::Confirm, Action::Back]);
    let repeats: usize = (0..10)
        .map(|_| {
            (frame(&mut input, [Vec2::Y, Vec2::ZERO], &[Button::South]), input.repeated.contains(&Action::Back)).1
                as usize
        })
        .sum();
    assert!((2..6).contains(&repeats));
    // The press that left the menu is no jump.
    input.screen = Screen::World;
    let mut rises = |buttons: &[Button]| (frame(&mut input, [Vec2::ZERO; 2], buttons), input.controls().rise).1;
    assert_eq!([&[Button::South][..], &[], &[Button::South]].map(&mut rises), [0.0, 0.0, 1.0]);

    for (toggles, expected) in [(false, [true, false, true, false]), (true, [true, true, false, false])] {
        input.sprint_toggles = toggles;
        let presses = [&[Button::LeftStick][..], &[], &[Button::LeftStick], &[]];
        assert_eq!(
            presses.map(|buttons| (frame(&mut input, [Vec2::ZERO; 2], buttons), input.controls().sprint).1),
            expected
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn three_kinds_of_linux_driver_give_the_standard_layout() {
    use evdev::{AbsoluteAxisCode, InputEvent};
    use farwood::internals::platform::gamepad::linux::PadMapping;
    const KEY: u16 = 1;
    const ABS: u16 = 3;
    // Each has its left stick up, its right stick right, and its right trigger, west button and d-pad's left down.
    let wide = [-32768, 32767];
    let xbox = (
        0x045E,
        vec![(1, wide, -32768), (3, wide, 32767), (5, [0, 1023], 1023), (2, [0, 1023], 20), (16, [-1, 1], -1)],
        vec![0x133],
    );
    let bluetooth =
        (0x045E, vec![(1, [0, 65535], 0), (2, [0, 65535], 65535), (9, [0, 1023], 900), (16, [-1, 1], -1)], vec![0x133]);
    let sony = (0x054C, vec![(1, [0, 255], 0), (3, [0, 255], 255)], vec![0x134, 0x139, 0x222]);
    for (vendor, axes, keys) in [xbox, bluetooth, sony] {
        let ranges = axes.iter().map(|&(axis, range, _)| (AbsoluteAxisCode(axis), range)).collect();
        let mut pad = PadMapping { vendor, axes: ranges, state: PadState::default(), is_stick: [None; 2] };
        axes.iter().for_each(|&(axis, [low, high], _)| pad.apply(InputEvent::new(ABS, axis, (low + high) / 2)));
        axes.iter().for_each(|&(axis, _, value)| pad.apply(InputEvent::new(ABS, axis, value)));
        keys.iter().for_each(|&key| pad.apply(InputEvent::new(KEY, key, 1)));
        assert_eq!(pad.state, PadState { sticks: [Vec2::NEG_Y, Vec2::X], buttons: 1 << 2 | 1 << 7 | 1 << 14 });
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_trigger_on_the_right_stick_s_axis_never_looks() {
    use evdev::{AbsoluteAxisCode, InputEvent};
    use farwood::internals::platform::gamepad::linux::PadMapping;
    let axes = vec![(AbsoluteAxisCode::ABS_Z, [0, 255])];
    let mut pad = PadMapping { vendor: 0, axes, state: PadState::default(), is_stick: [None; 2] };
    for value in [9, 128, 255, 128, 0] {
        pad.apply(InputEvent::new(3, AbsoluteAxisCode::ABS_Z.0, value));
        assert_eq!(pad.state.sticks, [Vec2::ZERO; 2]);
    }
}

#[test]
fn a_modifier_that_is_bound_makes_no_chord_and_the_arrows_always_work_the_menu() {
    use miniquad::{EventHandler, KeyMods};
    let row = |action| BINDABLE.iter().position(|row| row.action == action).unwrap();
    let ctrl = KeyMods { ctrl: true, ..KeyMods::default() };
    let alt = KeyMods { alt: true, ..KeyMods::default() };
    for (key, mods) in [(KeyCode::LeftControl, ctrl), (KeyCode::RightAlt, alt)] {
        let pressed = [false, true].map(|is_bound| {
            let mut input = Input::default();
            input.bindings.bind(row(Action::Sprint), if is_bound { key } else { KeyCode::LeftShift });
            [key, KeyCode::W].into_iter().for_each(|key| input.key_down_event(key, mods, false));
            input.pressed
        });
        assert_eq!(pressed, [vec![], vec![Action::Sprint, Action::Forward]]);
    }
    let mut keys = Bindings::default();
    keys.bind(row(Action::Fly), KeyCode::Up);
    let actions = [Screen::World, Screen::Menu].map(|screen| keys.action_on(screen, KeyCode::Up));
    assert_eq!((actions, keys.name_of(Action::Fly)), ([Some(Action::Fly), Some(Action::Forward)], "Up"));
}

#[test]
fn a_postcard_names_only_a_view_of_a_built_in_world() {
    let view =
        parse_postcard("world=glens&seed=7&at=1,2.5,-3&look=90,-5&time=19:30&weather=rainy&season=winter").unwrap();
    assert!(
        view.world.as_deref() == Some("glens")
            && view.seed == Some(7)
            && view.hour == Some(19.5)
            && matches!(view.at[0], farwood::internals::game::request::Position::Metres(_, Some(2.5)))
    );
    for (text, cause) in [
        ("world=mine.json", "not a built-in world"),
        ("world=forest&world=../forest", "not a built-in world"),
        ("seed=1", "not a built-in world"),
        ("world=forest&size=8192x8192", "no part of a view"),
        ("world=forest&at=nan,0", "nan"),
        ("world=forest&time=25", "HH:MM"),
        ("", "no part of a view"),
        (&"world=forest&".repeat(40), "longer"),
    ] {
        assert!(parse_postcard(text).err().unwrap().to_string().contains(cause), "{text}");
    }
    assert_eq!(postcard_text(&[("world", "mine.json".into())]), None);
}

#[test]
fn a_new_action_never_takes_a_key_that_was_bound() {
    let old = r#"{"version":3,"quality":"auto","sensitivity":1,"invert_y":false,"fov":70,"seen_hint":true,"world":"forest",
        "keys":{"forward":"Z","left":"Q","lantern":"A","mute":"J","hud":"W"}}"#;
    let keys = parse::<Settings>("settings", old.as_bytes()).unwrap().keys;
    let bound = [Action::Forward, Action::Left, Action::Lantern, Action::Mute, Action::Hud, Action::Map];
    assert_eq!(bound.map(|action| keys.name_of(action)), ["Z", "Q", "A", "J", "W", "Tab"]);
    // They get keys that were set free.
    assert_eq!([Action::Journal, Action::Binoculars].map(|action| keys.name_of(action)), ["M", "H"]);
}
