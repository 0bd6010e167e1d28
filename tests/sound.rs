//! Sound, by measurement. Each recording is left in `target/tmp/sound/` as raw 32-bit floats, for spectrograms.

use crate::common::*;
use farwood::internals::game::Game;
use farwood::internals::game::audio::Audio;
use farwood::internals::game::audio::{Vicinity, underfoot};
use farwood::internals::game::player::Controls;
use farwood::internals::game::weather::NAMES;
use farwood::internals::scene::quality::LOW;
use farwood::internals::sound::steps::{SURFACES, Surface};
use farwood::internals::sound::voices::Voice;
use farwood::internals::sound::{Emitter, Listener, RATE, Sample, Sound, Surroundings};
use glam::{DVec2, DVec3, Vec2};
use std::path::Path;

const CABIN: &str = "--at 55.6,54.3";
const SCENES: [(&str, &str, &str); 9] = [
    ("dawn", "forest", "--at 30,-40 --time 06:00 --season spring"),
    ("noon", "forest", "--at 48,60 --time 13:00"),
    ("storm", "forest", "--at 0,0 --look 245,0 --time 14:00 --weather rainy"),
    ("night", "forest", "--at -3,2 --time 23:00"),
    ("winter_night", "forest", "--at 30,80 --time 01:00 --season winter"),
    ("peak", "forest", "--at -142,-57 --weather rainy"),
    ("indoors", "forest", "--at 55.6,54.3 --weather rainy"),
    ("river", "glens", ""),
    ("cave", "continents", "--at -265,-22.4,-41.5"),
];

fn keep(name: &str, samples: &[Sample]) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("sound");
    std::fs::create_dir_all(&folder).unwrap();
    let bytes: Vec<u8> = samples.iter().flat_map(|sample| sample.to_array()).flat_map(f32::to_le_bytes).collect();
    std::fs::write(folder.join(format!("{name}.f32")), bytes).unwrap();
}

fn around(voice: usize, amount: f32, at: Option<DVec3>) -> Surroundings {
    let listener =
        Listener { ahead: Vec2::NEG_Y, in_cave: f32::from(voice == Voice::Cave as usize), ..Listener::default() };
    let mut around = Surroundings { listener, volume: 1.0, ..Surroundings::default() };
    around.sources[voice] = Emitter { amount, at };
    around
}

fn mix(sound: &mut Sound, around: &Surroundings, seconds: f64) -> Vec<Sample> {
    let mut samples = vec![Sample::ZERO; (seconds * RATE as f64) as usize];
    sound.fill(around, &mut samples);
    samples
}

/// Faded in, with nothing to hear.
fn hush() -> (Sound, Surroundings) {
    let mut sound = Sound::new(1);
    let around = around(0, 0.0, None);
    mix(&mut sound, &around, 2.0);
    (sound, around)
}

pub fn record(game: &mut Game, controls: Controls, seconds: usize) -> Vec<Sample> {
    let mut audio = Audio::new(game);
    let mut samples = vec![Sample::ZERO; seconds * RATE];
    for frame in samples.chunks_mut(RATE / 20) {
        game.simulate(&controls, 0.05);
        game.prepare(&game.view([160, 90]));
        audio.follow(game, 0.05, 1.0);
        audio.fill(frame);
    }
    samples
}

fn scene(name: &str, flags: &str, seconds: usize) -> Vec<Sample> {
    record(&mut game(world(name), LOW, flags), Controls::default(), seconds)
}

fn decibels(values: impl ExactSizeIterator<Item = f32>) -> f64 {
    let count = values.len() as f64;
    10.0 * (values.map(|value| f64::from(value).powi(2)).sum::<f64>() / count).log10()
}

pub fn level(samples: &[Sample]) -> f64 {
    decibels(samples.iter().map(|sample| sample.length() / 2_f32.sqrt()))
}

/// The level of the steps between samples over that of the samples: higher for a brighter sound.
fn brightness(samples: &[Sample]) -> f64 {
    decibels(samples.windows(2).map(|pair| pair[1].x - pair[0].x)) - decibels(samples.iter().map(|sample| sample.x))
}

/// The most that a step between samples stands out from the RMS of those within 2 ms, where it could be heard.
/// Noise reaches 5 or so, and a lone jump nearly 14.
fn worst_click(samples: &[Sample]) -> f32 {
    let steps: Vec<f32> = samples.windows(2).map(|pair| (pair[1] - pair[0]).length_squared() / 2.0).collect();
    let around = steps.windows(193).filter(|around| around[96] > 1e-7);
    around.map(|around| (around[96] * 193.0 / around.iter().sum::<f32>()).sqrt()).fold(0.0, f32::max)
}

#[track_caller]
fn assert_clean(name: &str, samples: &[Sample]) {
    keep(name, samples);
    let peak = samples.iter().map(|sample| sample.abs().max_element()).fold(0.0, f32::max);
    assert!(
        samples.iter().all(|sample| sample.is_finite()) && (0.002..0.707).contains(&peak),
        "{name} peaks at {peak}"
    );
    assert!(worst_click(samples) < 7.0, "{name} clicks: {}", worst_click(samples));
}

#[test]
fn the_measure_of_clicks_finds_a_cut() {
    let mut samples = mix(&mut Sound::new(1), &around(Voice::Wind as usize, 1.0, None), 4.0);
    let loud = (3 * RATE..).find(|&n| samples[n].length() > 0.02).unwrap();
    samples[loud..].fill(Sample::ZERO);
    assert!(worst_click(&samples) > 9.0);
}

#[test]
fn every_voice_sounds_and_none_clicks_or_clips() {
    for (n, name) in NAMES.iter().enumerate() {
        let amount = if n >= Voice::Blackbird as usize || n == Voice::Thunder as usize { 6.0 } else { 1.0 };
        assert_clean(name, &mix(&mut Sound::new(3), &around(n, amount, None), 16.0));
    }
}

#[test]
fn every_scene_is_calm() {
    for (name, world, flags) in SCENES {
        let samples = scene(world, flags, sweep(9, 30));
        assert_clean(name, &samples);
        println!("{name}: {:.1} dBFS", level(&samples));
        assert!(samples[2 * RATE..].chunks(7 * RATE).all(|part| (-45.0..-18.0).contains(&level(part))), "{name}");
    }
}

#[test]
fn rain_is_louder_than_calm_and_duller_indoors() {
    let [calm, rain] =
        ["sunny", "rainy"].map(|weather| scene("forest", &format!("--at 48,60 --weather {weather}"), 10));
    assert!(level(&rain) > level(&calm) + 5.0);
    assert!(brightness(&scene("forest", &format!("{CABIN} --weather rainy"), 10)) < brightness(&rain) - 5.0);
}

#[test]
fn a_source_has_a_side_and_fades_and_dulls_with_distance() {
    let river = |x| mix(&mut Sound::new(1), &around(Voice::River as usize, 1.0, Some(DVec3::X * x)), 5.0);
    let leftward = |samples: &[Sample]| decibels(samples.iter().map(|s| s.x)) - decibels(samples.iter().map(|s| s.y));
    assert!(leftward(&river(-10.0)) > 6.0 && leftward(&river(10.0)) < -6.0);
    assert!(
        level(&river(90.0)) < level(&river(10.0)) - 10.0 && brightness(&river(90.0)) < brightness(&river(10.0)) - 0.5
    );
    // The lake lies south of the spawn.
    let [west, east] = [270, 90].map(|yaw| scene("forest", &format!("--at 0,-1 --look {yaw},0 --season winter"), 10));
    assert!(leftward(&west) > 1.0 && leftward(&east) < -1.0);
}

#[test]
fn nothing_repeats() {
    for (name, world, flags) in [SCENES[0], SCENES[2], SCENES[3]] {
        let sides: Vec<f32> = scene(world, flags, sweep(10, 60)).iter().step_by(4).map(|sample| sample.x).collect();
        let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
        // A loop of any length up to a minute would match this piece again.
        let piece = &sides[RATE / 2..][..1500];
        let likeness = sides[RATE..]
            .windows(piece.len())
            .map(|later| dot(piece, later) / (dot(piece, piece) * dot(later, later)).sqrt());
        assert!(likeness.fold(0.0, f32::max) < 0.8, "{name}");
    }
}

#[test]
fn birds_sing_in_bouts_and_most_at_a_spring_dawn() {
    let song = mix(&mut Sound::new(2), &around(Voice::Blackbird as usize, 1.0, None), 240.0);
    let sounding: Vec<bool> = song.chunks(RATE).map(|second| level(second) > -70.0).collect();
    let silences: Vec<usize> = sounding.split(|&sounds| sounds).map(<[_]>::len).filter(|&length| length > 0).collect();
    assert!(
        silences.iter().filter(|&&seconds| seconds >= 9).count() >= 3
            && silences.iter().filter(|&&seconds| seconds < 6).count() >= 8
    );

    let mut game = game(world("forest"), LOW, "--at 30,-40");
    let [dawn, noon, winter, night] =
        ["6 --season spring", "13 --season summer", "13 --season winter", "1"].map(|time| {
            go(&mut game, &format!("--time {time}"));
            let around = farwood::internals::game::audio::surroundings(&game, &Vicinity::of(&game), 1.0);
            around.sources[Voice::Blackbird as usize].amount
        });
    assert!(dawn > 3.0 * noon && noon > 3.0 * winter && winter > 0.0 && night == 0.0);
}

#[test]
fn a_step_has_a_heel_and_a_toe_and_no_two_are_alike() {
    for &ground in SURFACES {
        let (mut sound, around) = hush();
        let steps = [(); 6].map(|()| (sound.step(ground, 1.0), mix(&mut sound, &around, 1.2)).1);
        assert_clean(&format!("{ground:?}"), &steps.concat());
        for pair in steps.windows(2) {
            let difference: Vec<Sample> = pair[0].iter().zip(&pair[1]).map(|(a, b)| *a - *b).collect();
            assert!(level(&difference) > level(&pair[0]) - 4.0, "{ground:?}");
        }
        if matches!(ground, Surface::Boards | Surface::Rock) {
            let at = |milliseconds: usize| {
                steps.iter().map(|step| level(&step[48 * milliseconds..][..48 * 14])).sum::<f64>() / 6.0
            };
            assert!(at(2) > at(42) + 8.0 && at(67) > at(42) + 8.0, "{ground:?}");
        }
    }
}

#[test]
fn the_ground_underfoot_is_what_is_seen_there_and_only_a_walker_steps() {
    let mut game = game(world("forest"), LOW, "");
    for (flags, ground) in [
        ("--at 48,60", Surface::Grass),
        ("--at 0,-6", Surface::Litter),
        (CABIN, Surface::Boards),
        ("--at -142,-57", Surface::Snow),
        ("--at -60,28", Surface::Swimming),
        ("--at 48,60 --season winter", Surface::Snow),
    ] {
        go(&mut game, flags);
        assert_eq!(underfoot(&game, &Vicinity::of(&game)), ground, "{flags}");
    }
    let [still, walking] = [0.0, 1.0].map(|pace| {
        go(&mut game, "--at 48,60 --look 200,0 --time 1");
        record(&mut game, Controls { walk: DVec2::Y * pace, ..Controls::default() }, 6)
    });
    assert_clean("walk", &walking);
    assert!(level(&walking) > level(&still) + 1.5);
}

#[test]
fn orbs_chime_up_a_pentatonic_scale() {
    let (mut sound, around) = hush();
    let chimes: Vec<_> = (0..6).map(|step| (sound.chime(step), mix(&mut sound, &around, 3.0)).1).collect();
    assert_clean("chimes", &chimes.concat());
    // C, D, E, G, A and C.
    for (chime, hertz) in chimes.iter().zip([523.3, 587.3, 659.3, 784.0, 880.0, 1046.5]) {
        let rises = chime[RATE..2 * RATE].windows(2).filter(|pair| pair[0].x < 0.0 && pair[1].x >= 0.0).count();
        assert_near(rises as f64, hertz, 2.0);
    }
}

#[test]
fn it_fades_in_and_out_however_it_is_cut_up() {
    let rain = around(Voice::Rain as usize, 1.0, None);
    let mut whole = Sound::new(1);
    let mut pieces = Sound::new(1);
    let rising = mix(&mut whole, &rain, 3.0);
    let mut cut = vec![Sample::ZERO; rising.len()];
    cut.chunks_mut(777).for_each(|piece| pieces.fill(&rain, piece));
    assert!(cut == rising && level(&rising[..RATE / 5]) < level(&rising[2 * RATE..]) - 30.0);
    let falling = mix(&mut whole, &Surroundings { volume: 0.0, ..rain }, 1.0);
    assert_clean("fades", &[&rising[..], &falling].concat());
    assert!(level(&falling[..RATE / 20]) > -45.0 && falling[RATE / 3..].iter().all(|&sample| sample == Sample::ZERO));
}

#[test]
fn listen_writes_the_same_wav_each_run_with_no_display() {
    let here = folder("listen");
    let [first, second] = [(); 2].map(|()| {
        let mut listen = command(&here, "listen out.wav --seconds 2.5 --weather rainy --at 0,3,0");
        listen.env_remove("DISPLAY");
        assert_eq!(finish(listen, b"").code, 0);
        std::fs::read(here.join("out.wav")).unwrap()
    });
    // 480,000 bytes of 16-bit stereo at 48 kHz.
    let header =
        b"RIFF\x24\x53\x07\0WAVEfmt \x10\0\0\0\x01\0\x02\0\x80\xBB\0\0\0\xEE\x02\0\x04\0\x10\0data\0\x53\x07\0";
    assert!(first == second && first.len() == 480_044 && first.starts_with(header) && !here.join("farwood").exists());
    let sides = first[240_044..].chunks(2).map(|side| f32::from(i16::from_le_bytes([side[0], side[1]])) / 32768.0);
    assert!((-45.0..-18.0).contains(&decibels(sides)));
    for (args, cause) in
        [("listen out.mp3", ".wav"), ("listen", "out.wav"), ("listen out.wav --seconds 0", "0.1 to 3600")]
    {
        let ran = finish(command(&here, args), b"");
        assert!(ran.code == 2 && ran.err.contains(cause), "{ran:?}");
    }
}
