//! The save format. `window.rs` has what happens to saves when the game really runs.

use crate::common::*;
use farwood::internals::game::backup::Backup;
use farwood::internals::game::player::Controls;
use farwood::internals::game::save::Save;
use farwood::internals::game::save_file::Saved;
use farwood::internals::game::settings::Settings;
use farwood::internals::scene::quality::LOW;
use farwood::internals::world::place::things::Collected;
use nanoserde::SerJson;

/// Version 1, as it was first written. It must open whole in every later release.
const VERSION_1: &str = r#"{"version":1,"feet":[12.5,3.25,-40.125],"look":[245.0,-10.0],"flying":true,"hour":18.75,"weather":1.5,
"weather_target":2,"wetness":0.25,"orbs":[[-12,-24],[15,-25]],"cabins":[[55,54]],"raised":[[-16.0,2.5,-16.0,1.25]]}"#;
const SETTINGS_1: &str = r#"{"version":1,"quality":"high","sensitivity":1.5,"invert_y":true,"fov":85.0,"seen_hint":true,"world":"island","seed":7}"#;

#[test]
fn version_1_opens_whole() {
    let mut game = game(world("forest"), LOW, "");
    parse::<Save>("save", VERSION_1.as_bytes()).unwrap().restore(&mut game);
    assert_eq!(
        (game.player.feet.to_array(), game.player.yaw, game.player.flying, game.hour),
        ([12.5, 3.25, -40.125], 245.0, true, 18.75)
    );
    assert_eq!((game.orbs.keys().len(), game.world.height(-16.0, -16.0), game.weather.air().rain), (2, 2.5, 0.5));
    let renewed = |text: &str| text.replace(r#""version":1"#, r#""version":4"#).replace('\n', "");
    assert_eq!(
        Save::of(&game).serialize_json(),
        renewed(VERSION_1)
            .replace(r#""orbs""#, r#""season":"summer","orbs""#)
            .replace(r#""weather":"#, r#""day":0,"weather":"#)
            .replace("]]}", r#"]],"landmarks":[],"walked":0.0,"climbed":0.0,"journal":[],"told":[]}"#)
    );
    assert_eq!(
        parse::<Settings>("settings", SETTINGS_1.as_bytes()).unwrap().serialize_json(),
        renewed(SETTINGS_1).replace(r#""seen_hint""#, r#""brightness":1.0,"volume":1.0,"muted":false,"lightning":true,"text_size":1.0,"frame_cap":0,"sprint_toggles":false,"pace":1.0,"day_length":24,"postcard_border":false,"keys":{},"hints":[],"seen_hint""#)
    );
}

#[test]
fn a_save_round_trips_at_its_largest() {
    let mut game = game(world("forest"), LOW, "--at -9999990.123,9999990.456 --look 33.3,7 --weather cloudy");
    (0..99).for_each(|_| game.simulate(&Controls { walk: glam::DVec2::ONE, ..Controls::default() }, 0.0137));
    (game.orbs, game.cabins) =
        [(); 2].map(|()| Collected::of(&(0..20_000).map(|n| [n - 10_000_000, -10_000_000]).collect::<Vec<_>>())).into();
    game.journey.visited = Collected::of(&game.orbs.keys()[..8000]);
    game.journey.waypoint = Some([0.1, -9_999_999.9].into());
    game.journey.told = Collected::of(game.orbs.keys());
    let save = Save {
        raised: vec![[-9_999_999.0, 1.0 / 3.0, -9_999_999.0, -2.0 / 3.0]; 2048],
        journal: vec![[-9_999_999.0 + 1.0 / 3.0; 8]; 8000],
        ..Save::of(&game)
    };
    assert_eq!(parse::<Save>("save", save.serialize_json().as_bytes()).unwrap(), save);
    let plain = Settings::default();
    assert!(parse::<Settings>("settings", plain.serialize_json().as_bytes()).unwrap() == plain);
}

#[test]
fn a_save_cut_off_at_any_byte_is_refused() {
    (0..VERSION_1.len()).for_each(|length| assert!(parse::<Save>("save", &VERSION_1.as_bytes()[..length]).is_err()));
}

#[test]
fn a_newer_save_is_refused_as_newer() {
    let refusal = parse::<Save>("save", br#"{ "version": 5, "body": {} }"#).unwrap_err();
    assert!(refusal.to_string().contains("newer Farwood"));
}

#[test]
fn two_windows_changes_are_merged() {
    let cabin = |x: f64| [x, 1.0, 0.0, 0.0];
    let base =
        Save { raised: [0.0, 20.0, 40.0].map(cabin).into(), ..parse::<Save>("save", VERSION_1.as_bytes()).unwrap() };
    // Each has taken down one cabin, raised another, and gathered an orb.
    let mut ours = Save {
        raised: [20.0, 40.0, 60.0].map(cabin).into(),
        orbs: vec![[-12, -24], [1, 1]],
        hour: 3.0,
        ..base.clone()
    };
    let theirs =
        Save { raised: [0.0, 40.0, 80.0].map(cabin).into(), orbs: vec![[-12, -24], [0, 5]], hour: 5.0, ..base.clone() };
    ours.merge(&base, theirs);
    assert_eq!(
        (ours.raised, ours.orbs, ours.hour),
        ([40.0, 60.0, 80.0].map(cabin).into(), vec![[-12, -24], [0, 5], [1, 1]], 3.0)
    );

    let mut ours = Save { landmarks: vec![[1, 1]], walked: 130.0, ..base.clone() };
    ours.merge(&Save { walked: 100.0, ..base.clone() }, Save { landmarks: vec![[2, 2]], walked: 107.0, ..base });
    assert_eq!((ours.landmarks, ours.walked), (vec![[1, 1], [2, 2]], 137.0));

    let [base, mut ours, mut theirs] = [(); 3].map(|()| Settings::default());
    ours.fov = 90.0;
    theirs.muted = true;
    ours.merge(&base, theirs);
    assert!(ours.fov == 90.0 && ours.muted);
}

#[test]
fn a_window_that_has_not_moved_keeps_the_place_of_one_that_has() {
    let base = parse::<Save>("save", VERSION_1.as_bytes()).unwrap();
    let mut visitor = Save { walked: 30.0, ..base.clone() };
    visitor.merge(&base, Save { feet: [1.0, 2.0, 3.0], hour: 4.0, ..base.clone() });
    assert_eq!((visitor.feet, visitor.hour, visitor.walked), ([1.0, 2.0, 3.0], 4.0, 30.0));
}

#[test]
fn a_bad_setting_loses_only_itself() {
    let text = r#"{"version": 3, "quality": "LOW", "fov": 500, "sensitivity": 2, "colour": {},
        "keys": {"forward": "k", "back": "Esc", "sprint": "ctrl"}, "world": "Island"}"#;
    let mut mistakes = String::new();
    let settings = Settings::parse("s", text.as_bytes(), &mut |mistake| mistakes += &format!("{mistake}\n")).unwrap();
    assert_eq!(
        (&*settings.quality, settings.fov, settings.sensitivity, &*settings.world),
        ("low", 70.0, 2.0, "island")
    );
    assert!(settings.serialize_json().contains(r#""keys":{"forward":"K","sprint":"Ctrl"}"#));
    let named = ["s:1: fov", "\"colour\"", "s:2: keys.back"].iter().zip(mistakes.lines());
    assert_eq!(
        (named.filter(|(key, line)| line.contains(*key)).count(), mistakes.lines().count()),
        (3, 3),
        "{mistakes}"
    );
    for whole in [r#"{"version": 5}"#, "[]", "7", r#"{"fov": 9"#] {
        assert!(Settings::parse("s", whole.as_bytes(), &mut drop).is_err(), "{whole}");
    }
}

#[test]
fn a_backup_with_anything_wrong_in_it_is_refused_whole() {
    let backup = |version: u32, name: &str, text: &str| {
        let files = [("settings.json", SETTINGS_1), (name, text)];
        let files = files.map(|(name, text)| format!(r#"{{"name": {name:?}, "text": {text:?}}}"#));
        format!(r#"{{"farwood_backup": {version}, "files": [{}]}}"#, files.join(","))
    };
    let sound = backup(1, "nowhere-7.json", VERSION_1);
    assert_eq!(Backup::parse("b", sound.as_bytes()).unwrap().counts, [1, 0]);
    assert!((0..sound.len()).all(|length| Backup::parse("b", &sound.as_bytes()[..length]).is_err()));
    for (bad, cause) in [
        (backup(2, "nowhere-7.json", VERSION_1), "farwood_backup"),
        (backup(1, "../nowhere-7.json", VERSION_1), "not the name of a save"),
        (backup(1, "nowhere-7.json", &VERSION_1.replace("18.75", "99")), "hour"),
    ] {
        assert!(Backup::parse("b", bad.as_bytes()).is_err_and(|refusal| refusal.to_string().contains(cause)), "{bad}");
    }
}
