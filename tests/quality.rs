//! Adaptive quality, driven by a model of a GPU and its swap chain.

use farwood::internals::game::adaptive_quality::AdaptiveQuality;
use farwood::internals::math::Rng;
use farwood::internals::scene::quality::{LOW, MEDIUM};

#[derive(Clone, Copy, Debug)]
struct Machine {
    /// Milliseconds a frame at low, medium and high, at full resolution.
    costs: [f64; 3],
    hertz: f64,
    /// Whether the GPU may begin a frame while the last waits for its vsync.
    queued: bool,
    timer: bool,
}

type Step = (&'static str, f32);

impl Machine {
    /// In seconds.
    fn cost(self, (name, scale): Step) -> f64 {
        let preset = ["low", "medium", "high"].iter().position(|&preset| preset == name).unwrap();
        self.costs[preset] / 1000.0 * f64::from(scale * scale)
    }
}

#[derive(Default)]
struct Played {
    frames: f64,
    changes: Vec<Step>,
}

fn step(adaptive: &AdaptiveQuality) -> Step {
    (adaptive.quality().name, adaptive.scale())
}

/// Each frame's cost has 15% of jitter, and the clock that the game reads has a millisecond of it.
fn play(adaptive: &mut AdaptiveQuality, seconds: f64, machine: Machine) -> Played {
    let mut rng = Rng(7);
    let mut played = Played::default();
    // When the last frame was finished, and the vsyncs that showed it and the one before.
    let [mut finished, mut shown, mut shown_before, mut clock] = [0.0_f64; 4];
    while shown < seconds {
        let (name, scale) = step(adaptive);
        let cost = machine.cost((name, scale)) * rng.range(0.85, 1.15);
        finished = cost + if machine.queued { finished.max(shown_before) } else { shown };
        shown_before = shown;
        shown = ((finished * machine.hertz).ceil() / machine.hertz).max(shown + 1.0 / machine.hertz);
        let now = shown + rng.range(0.0, 0.001);
        adaptive.watch(now - clock, machine.timer.then_some(cost));
        clock = now;
        played.frames += 1.0;
        if step(adaptive) != (name, scale) {
            played.changes.push(step(adaptive));
        }
    }
    played
}

fn machines(costs: [f64; 3], hertz: f64) -> [Machine; 2] {
    [false, true].map(|timer| Machine { costs, hertz, queued: true, timer })
}

#[test]
fn each_machine_holds_the_best_step_that_is_smooth() {
    // The next step up would cost 20.7, 21.8 and 18.8 ms. On a 50 Hz screen the last of those is fast enough.
    for (costs, best, best_at_50) in [
        ([10.0, 40.0, 90.0], ("medium", 0.6), ("medium", 0.6)),
        ([12.0, 42.0, 90.0], ("medium", 0.6), ("medium", 0.6)),
        ([4.0, 11.0, 26.0], ("high", 0.72), ("high", 0.85)),
        ([1.0, 3.0, 6.0], ("high", 1.0), ("high", 1.0)),
        ([40.0, 140.0, 300.0], ("low", 0.52), ("low", 0.52)),
    ] {
        for machine in [50.0, 60.0, 144.0].into_iter().flat_map(|hertz| machines(costs, hertz)) {
            for first in [LOW, MEDIUM] {
                let mut adaptive = AdaptiveQuality::new(first);
                play(&mut adaptive, 120.0, machine);
                let settled = step(&adaptive);
                assert!(
                    settled == best || machine.hertz == 50.0 && settled == best_at_50,
                    "{settled:?} on {machine:?} from {}",
                    first.name
                );
                let hour = play(&mut adaptive, 3600.0, machine);
                assert!(hour.frames / 3600.0 >= 55.0_f64.min(0.98 * machine.hertz), "{machine:?}");
                assert!(hour.changes.len() <= 8, "{machine:?} {:?}", hour.changes);
            }
        }
    }
}

/// The GPU model's presets are about 1, 1.5 and 2.3 to a pixel. A dense screen gives the better ones more pixels too.
#[test]
fn a_gpu_of_any_speed_is_smooth_and_at_least_half_used_at_the_modelled_costs() {
    for ratios in [[1.0, 1.5, 2.3], [1.0, 3.4, 9.2]] {
        for low in [8.0, 11.0, 14.0, 17.0, 20.0, 28.0, 40.0, 70.0] {
            for machine in machines(ratios.map(|ratio| ratio * low), 60.0) {
                for first in [LOW, MEDIUM] {
                    let mut adaptive = AdaptiveQuality::new(first);
                    play(&mut adaptive, 120.0, machine);
                    assert!(machine.cost(step(&adaptive)) > 0.009, "{:?} on {machine:?}", step(&adaptive));
                    let hour = play(&mut adaptive, 3600.0, machine);
                    assert!(hour.frames / 3600.0 >= 55.0, "{machine:?}");
                    assert!(hour.changes.len() <= 8, "{machine:?} {:?}", hour.changes);
                }
            }
        }
    }
}

#[test]
fn a_swap_chain_with_no_queue_is_not_taken_for_a_30_hertz_screen() {
    for timer in [false, true] {
        let machine = Machine { costs: [9.0, 31.0, 70.0], hertz: 60.0, queued: false, timer };
        let mut adaptive = AdaptiveQuality::new(MEDIUM);
        play(&mut adaptive, 120.0, machine);
        assert!(play(&mut adaptive, 300.0, machine).frames / 300.0 >= 55.0);
        assert_eq!(step(&adaptive), ("medium", 0.6));
    }
}

#[test]
fn a_30_hertz_screen_is_not_a_slow_machine() {
    for machine in machines([2.0, 5.0, 9.0], 30.0) {
        let mut adaptive = AdaptiveQuality::new(MEDIUM);
        assert!(play(&mut adaptive, 4.0, machine).changes.iter().all(|&(_, scale)| scale > 0.7));
        assert_eq!(step(&adaptive), ("medium", 1.0));
        assert_eq!(play(&mut adaptive, 3600.0, machine).changes, []);
        // The cap is lifted, and comes back.
        play(&mut adaptive, 30.0, Machine { hertz: 60.0, ..machine });
        assert_eq!(step(&adaptive), ("high", 1.0));
        play(&mut adaptive, 10.0, machine);
        assert_eq!(step(&adaptive), ("high", 1.0));
    }
}

#[test]
fn a_timer_spares_the_trial_of_a_step_that_is_too_slow() {
    let [blind, timed] =
        machines([5.0, 16.0, 45.0], 60.0).map(|machine| Machine { costs: [5.0, 16.5, 45.0], ..machine });
    assert_eq!(play(&mut AdaptiveQuality::new(MEDIUM), 10.0, blind).changes[0], ("high", 0.72));
    assert_eq!(play(&mut AdaptiveQuality::new(MEDIUM), 500.0, timed).changes, []);
}

#[test]
fn a_hidden_window_or_a_hitch_changes_nothing() {
    let mut adaptive = AdaptiveQuality::new(MEDIUM);
    // Hidden by a desktop that does not say so.
    (0..500).for_each(|n| adaptive.watch(0.99 + 0.01 * f64::from(n % 3), None));
    assert_eq!(step(&adaptive), ("medium", 1.0));
    let [machine, _] = machines([1.0, 3.0, 6.0], 60.0);
    play(&mut adaptive, 30.0, machine);
    for hitch in [0.1, 0.8, 5.0] {
        adaptive.watch(hitch, None);
        assert_eq!(play(&mut adaptive, 3.3, machine).changes, []);
    }
}

#[test]
fn a_machine_that_was_busy_for_a_while_comes_back() {
    for machine in machines([5.0, 15.0, 50.0], 60.0) {
        let mut adaptive = AdaptiveQuality::new(MEDIUM);
        play(&mut adaptive, 5.0, Machine { costs: [60.0, 180.0, 400.0], ..machine });
        assert_eq!(adaptive.quality().name, "low");
        play(&mut adaptive, 100.0, machine);
        assert_eq!(step(&adaptive), ("medium", 1.0));
    }
}
