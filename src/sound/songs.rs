//! One call of each voice that has any. Pitches are hertz, and levels decibels at the source.

use super::notes::{Note, Singer};

/// A pitch somewhere in a range, that ends at `rise` times where it began.
fn glide(singer: &mut Singer, [low, high]: [f32; 2], rise: f32) -> [f32; 3] {
    let pitch = low * (high / low).powf(singer.range(0.0, 1.0));
    [pitch, pitch * rise.sqrt(), pitch * rise]
}

/// A whistle that bends either way, by up to a share of its pitch.
fn warble(singer: &mut Singer, range: [f32; 2], bend: f32) -> [f32; 3] {
    glide(singer, range, 1.0).map(|pitch| pitch * singer.range(1.0 - bend, 1.0 + bend))
}

/// A short burst of noise, at up to `softer` decibels under its level.
fn knock(singer: &mut Singer, seconds: f32, range: [f32; 2], q: f32, [level, softer]: [f32; 2]) {
    let note = Note::noise(seconds, glide(singer, range, 0.9), q, level - singer.range(0.0, softer));
    singer.add(note.struck(0.003));
}

/// A bubble rings higher as it nears the surface.
pub fn ring(singer: &mut Singer, seconds: f32, range: [f32; 2], [level, softer]: [f32; 2]) {
    let note = Note::tone(seconds, glide(singer, range, 1.5), level - singer.range(0.0, softer));
    singer.add(note.struck(0.004));
}

pub fn rustle(singer: &mut Singer) {
    let note = Note::noise(singer.range(0.4, 1.2), glide(singer, [2500.0, 5500.0], 0.9), 1.2, -38.0);
    let rate = singer.range(13.0, 24.0);
    singer.add(note.fluttering(rate, 0.6));
}

pub fn lap(singer: &mut Singer) {
    let seconds = singer.range(1.2, 2.6);
    let level = singer.range(-29.0, -22.0);
    let [pitch, ..] = glide(singer, [330.0, 520.0], 1.0);
    singer.add(Note::noise(seconds, [pitch, 2.6 * pitch, 3.2 * pitch], 0.9, level));
    for _ in 0..singer.count(2, 6) {
        singer.time = seconds * singer.range(0.15, 0.55);
        ring(singer, 0.07, [350.0, 1100.0], [-28.0, 10.0]);
    }
}

pub fn bubble(singer: &mut Singer) {
    ring(singer, 0.05, [380.0, 1900.0], [-20.0, 14.0]);
}

pub fn tick(singer: &mut Singer) {
    knock(singer, 0.03, [1400.0, 5000.0], 3.0, [-20.0, 14.0]);
}

pub fn plink(singer: &mut Singer) {
    ring(singer, 0.03, [1600.0, 4800.0], [-23.0, 12.0]);
}

pub fn tap(singer: &mut Singer) {
    knock(singer, 0.05, [300.0, 1200.0], 4.0, [-21.0, 12.0]);
}

pub fn crackle(singer: &mut Singer) {
    for _ in 0..singer.count(1, 3) {
        knock(singer, 0.018, [1100.0, 4500.0], 1.5, [-24.0, 16.0]);
        singer.time += singer.range(0.01, 0.06);
    }
}

pub fn drip(singer: &mut Singer) {
    ring(singer, 0.09, [750.0, 2100.0], [-15.0, 8.0]);
}

/// Far off, so it is all roll and no crack.
pub fn thunder(singer: &mut Singer) {
    for roll in 0..singer.count(3, 6) {
        let note = Note::noise(singer.range(3.0, 6.0), glide(singer, [80.0, 190.0], 0.55), 0.9, -12.0);
        let attack = singer.range(0.3, 0.9);
        let rate = singer.range(2.0, 7.0);
        singer.add(Note { level: note.level - 2.0 * f32::from(roll), ..note }.struck(attack).fluttering(rate, 0.45));
        singer.time += singer.range(0.4, 1.5);
    }
}

/// A few slow, fluting notes, and a thin twitter.
pub fn blackbird(singer: &mut Singer) {
    for _ in 0..singer.count(4, 7) {
        let note = Note::tone(singer.range(0.1, 0.3), warble(singer, [1550.0, 2700.0], 0.12), -20.0);
        let depth = singer.range(-0.8, 0.6).max(0.0);
        singer.sing(note.fluttering(38.0, depth), 0.04);
    }
    for _ in 0..singer.count(0, 5) {
        let note = Note::tone(0.06, warble(singer, [3800.0, 6000.0], 0.2), -30.0);
        singer.sing(note, 0.025);
    }
}

/// Three trills, each lower than the last, and a flourish.
pub fn chaffinch(singer: &mut Singer) {
    for (pitch, seconds, level) in [(5200.0, 0.05, -27.0), (4300.0, 0.06, -23.0), (3400.0, 0.075, -21.0)] {
        for _ in 0..singer.count(4, 7) {
            singer.sing(Note::tone(seconds, [1.15 * pitch, 0.9 * pitch, 0.8 * pitch], level), 0.035);
        }
    }
    singer.sing(Note::tone(0.09, [2800.0, 3800.0, 5200.0], -21.0), 0.02);
    singer.sing(Note::tone(0.2, [4900.0, 3900.0, 2400.0], -20.0).fluttering(55.0, 0.5), 0.0);
}

/// Two notes, like a squeaking pump.
pub fn tit(singer: &mut Singer) {
    for _ in 0..singer.count(3, 6) {
        singer.sing(Note::tone(0.09, [5000.0, 4900.0, 4600.0], -24.0), 0.045);
        singer.sing(Note::tone(0.14, [3600.0, 3450.0, 3400.0], -22.0), 0.1);
    }
}

/// A string of fast rattles.
pub fn wren(singer: &mut Singer) {
    for _ in 0..singer.count(4, 7) {
        let note = Note::tone(singer.range(0.025, 0.07), warble(singer, [3900.0, 6400.0], 0.2), -23.0);
        (0..singer.count(3, 9)).for_each(|_| singer.sing(note, 0.022));
        singer.time += 0.05;
    }
}

pub fn dove(singer: &mut Singer) {
    let coos = [(0.22, 440.0, 0.08), (0.55, 500.0, 0.1), (0.36, 470.0, 0.3), (0.2, 450.0, 0.08), (0.26, 440.0, 0.0)];
    for (seconds, pitch, rest) in coos {
        singer.sing(Note::tone(seconds, [0.9 * pitch, pitch, 0.88 * pitch], -26.0).fluttering(31.0, 0.3), rest);
    }
}

/// An unbroken stream from high above.
pub fn lark(singer: &mut Singer) {
    for _ in 0..singer.count(6, 10) {
        let note = Note::tone(singer.range(0.04, 0.12), warble(singer, [2700.0, 5000.0], 0.22), -26.0);
        (0..singer.count(1, 4)).for_each(|_| singer.sing(note, 0.025));
    }
}

/// One hoot, a long wait, and a quavering one.
pub fn owl(singer: &mut Singer) {
    singer.sing(Note::tone(0.7, [640.0, 740.0, 620.0], -24.0), 2.4);
    singer.sing(Note::tone(0.1, [600.0, 660.0, 610.0], -29.0), 0.4);
    singer.sing(Note::tone(1.4, [670.0, 730.0, 590.0], -24.0).fluttering(12.0, 0.55), 0.0);
}

pub fn cricket(singer: &mut Singer) {
    let pulses = f32::from(singer.count(3, 4));
    singer.sing(Note::tone(pulses / 30.0, [4550.0, 4500.0, 4400.0], -24.0).fluttering(30.0, 1.0), 0.0);
}

pub fn tree_cricket(singer: &mut Singer) {
    let note = Note::tone(singer.range(0.4, 1.1), [2750.0, 2800.0, 2760.0], -28.0);
    singer.sing(note.fluttering(42.0, 0.9), 0.0);
}

pub fn frog(singer: &mut Singer) {
    let note = Note { reedy: 1.0, ..Note::tone(singer.range(0.14, 0.3), glide(singer, [340.0, 400.0], 1.25), -29.0) };
    singer.sing(note.fluttering(46.0, 1.0), 0.05);
    if singer.count(0, 1) == 1 {
        let second = Note { seconds: 0.09, attack: 0.02, pitch: [520.0, 560.0, 500.0], ..note };
        singer.sing(second.fluttering(60.0, 0.9), 0.0);
    }
}

pub fn duck(singer: &mut Singer) {
    for quack in 0..singer.count(2, 6) {
        let level = -27.0 - 1.8 * f32::from(quack);
        singer.add(Note::noise(0.2, [1300.0, 1500.0, 1100.0], 4.0, level - 4.0).fluttering(110.0, 0.8));
        let note = Note { reedy: 1.4, ..Note::tone(0.16, [420.0, 450.0, 340.0], level - 4.0) };
        singer.sing(note.fluttering(110.0, 0.8), 0.09);
    }
}

/// A mew that falls away.
pub fn hawk(singer: &mut Singer) {
    let note = Note::tone(singer.range(0.7, 1.0), [2500.0, 2350.0, 1650.0], -29.0);
    singer.sing(Note { reedy: 0.25, attack: 0.07, ..note }, 0.0);
}

/// A falling third.
pub fn cuckoo(singer: &mut Singer) {
    singer.sing(Note::tone(0.16, [660.0, 700.0, 670.0], -27.0), 0.17);
    singer.sing(Note::tone(0.3, [550.0, 560.0, 545.0], -26.0), 0.0);
}

/// A rippling whistle.
pub fn chough(singer: &mut Singer) {
    let note = Note::tone(singer.range(0.2, 0.4), glide(singer, [3200.0, 4200.0], 0.75), -26.0);
    singer.sing(note.fluttering(48.0, 0.7), 0.0);
}

pub fn marmot(singer: &mut Singer) {
    singer.sing(Note::tone(0.2, [3100.0, 2950.0, 2500.0], -19.0), 0.0);
}
