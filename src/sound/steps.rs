//! Footsteps. Heel and toe each make a thud, a scuff and some grains, all randomised for every step.

use super::notes::{Note, Singer};
use super::songs::ring;

/// In seconds.
const HEEL_TO_TOE: f32 = 0.065;

/// What one foot does to a ground. Each part has its hertz and decibels.
struct Footfall {
    thud: [f32; 2],
    scuff: [f32; 2],
    /// How long the scuff lasts, and how many grains or bubbles come in that time.
    seconds: f32,
    grains: u8,
    grain: [f32; 2],
    wet: bool,
}

macro_rules! grounds {
    ($($name:ident: $thud:expr, $scuff:expr, $seconds:expr, $grains:expr, $grain:expr, $wet:expr;)*) => {
        #[derive(Clone, Copy, PartialEq, Debug)]
        pub enum Surface { $($name,)* }
        #[cfg(feature = "internals")]
        pub const SURFACES: &[Surface] = &[$(Surface::$name,)*];
        const FOOTFALLS: &[Footfall] =
            &[$(Footfall { thud: $thud, scuff: $scuff, seconds: $seconds, grains: $grains, grain: $grain, wet: $wet },)*];
    };
}

grounds! {
    Grass:    [95.0, -29.0],  [2600.0, -35.0], 0.17, 2, [4200.0, -42.0], false;
    Litter:   [105.0, -29.0], [1900.0, -35.0], 0.15, 7, [3100.0, -29.0], false;
    Sand:     [80.0, -31.0],  [1000.0, -32.0], 0.22, 3, [5200.0, -43.0], false;
    Rock:     [190.0, -30.0], [1500.0, -29.0], 0.05, 2, [3600.0, -35.0], false;
    Snow:     [85.0, -31.0],  [750.0, -34.0],  0.2,  9, [1250.0, -31.0], false;
    Boards:   [165.0, -22.0], [620.0, -29.0],  0.07, 1, [1100.0, -36.0], false;
    Water:    [130.0, -35.0], [1400.0, -31.0], 0.34, 4, [800.0, -28.0],  true;
    Swimming: [70.0, -44.0],  [750.0, -32.0],  0.95, 6, [560.0, -29.0],  true;
}

/// A walker's `force` is 1.
pub(super) fn step(singer: &mut Singer, ground: Surface, force: f32) {
    let Footfall { thud, scuff, seconds, grains, grain, wet } = FOOTFALLS[ground as usize];
    let toe = HEEL_TO_TOE * singer.range(0.88, 1.12);
    for (time, softer) in [(0.0, 0.0), (toe, 2.5)] {
        singer.time = time;
        singer.key = singer.range(0.86, 1.16);
        singer.louder = 6.0 * force.log2() - softer + singer.range(2.0, 5.0);
        singer.add(Note::tone(0.06, [1.25, 1.0, 0.85].map(|by| by * thud[0]), thud[1]).struck(0.005));
        let attack = seconds * if wet { 0.25 } else { 0.08 };
        singer.add(Note::noise(seconds, [0.9, 1.1, 1.0].map(|by| by * scuff[0]), 0.9, scuff[1]).struck(attack));
        for _ in 0..grains {
            singer.time = time + seconds * singer.range(0.0, 0.8) * singer.range(0.0, 1.0);
            if wet {
                ring(singer, 0.06, [0.6 * grain[0], 1.8 * grain[0]], [grain[1], 8.0]);
            } else {
                let note =
                    Note::noise(0.022, [grain[0] * singer.range(0.6, 1.5); 3], 2.5, grain[1] - singer.range(0.0, 8.0));
                singer.add(note.struck(0.003));
            }
        }
    }
}
