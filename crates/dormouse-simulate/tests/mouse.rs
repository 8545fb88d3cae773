//! The simulated mouse is repeatable, and has what a scorer looks for.

use dormouse_core::{Body, Progress, Role, Setup, Species, SpectrumSettings, Stage};
use dormouse_simulate::{SimulatedMouse, Simulation, SimulationError};

fn mouse(hours: f64, seed: u64) -> SimulatedMouse {
    Simulation::new(hours, seed).run().expect("a valid simulation")
}

fn read(mouse: &SimulatedMouse, channel: usize, samples: std::ops::Range<u64>) -> Vec<f32> {
    let Body::Signals(source) = &mouse.recording().body else { panic!("a simulation has signals") };
    let mut out = Vec::new();
    source.read(channel, samples, &mut out).expect("a readable channel");
    out
}

#[test]
fn reads_agree_however_they_are_cut_and_however_long_the_simulation() {
    let (short, long) = (mouse(0.1, 7), mouse(240.0, 7));
    for channel in 0..4 {
        let pieces = [0..1, 1..200, 200..777, 777..72_000].map(|piece| read(&short, channel, piece));
        assert_eq!(pieces.concat(), read(&long, channel, 0..72_000));
    }
    assert_ne!(read(&short, 0, 0..400), read(&mouse(0.1, 8), 0, 0..400));
    let over_the_end = read(&short, 0, 71_999..72_001);
    assert!(over_the_end[0].is_finite() && over_the_end[1].is_nan());
}

#[test]
fn every_seed_sleeps_within_ten_minutes_and_more_in_the_light() {
    let length = Species::Mouse.usual_epoch_length();
    for seed in 0..50 {
        let stages = mouse(24.0, seed).stages(length);
        assert!(Species::Mouse.stages().iter().all(|stage| stages[..150].contains(stage)));
        let sleep = |half: &[Stage]| half.iter().filter(|stage| stage.is_sleep()).count();
        let (light, dark) = stages.split_at(stages.len() / 2);
        assert!(sleep(light) > sleep(dark), "seed {seed}");
        let rem = stages.iter().filter(|&&stage| stage == Stage::Rem).count() as f64 / stages.len() as f64;
        assert!((0.025..0.1).contains(&rem), "seed {seed}: {rem}");
        assert!(!stages.windows(2).any(|pair| pair == [Stage::Wake, Stage::Rem]));
    }
}

#[test]
fn stages_have_their_signatures_at_any_rate() {
    for rate_hz in [100, 512] {
        let mut simulation = Simulation::new(1.0, 3);
        simulation.rate_hz = rate_hz;
        let mouse = simulation.run().unwrap();
        let setup =
            Setup { assignments: mouse.assignments(), ..Setup::guess(mouse.recording(), Species::Mouse) };
        let (leads, truth) = (setup.leads(mouse.recording()).unwrap(), mouse.scoring(setup.epoch_length));
        let power = |lead: usize, hz: usize| {
            let settings = SpectrumSettings::hann(1.0, 40.0);
            let spectra = leads[lead].spectra(truth.grid(), settings, &Progress::default()).unwrap();
            [Stage::Wake, Stage::Nrem, Stage::Rem].map(|stage| {
                let clean = truth.grid().all().iter().filter(|&epoch| !truth.is_artifact(epoch));
                let own = clean.filter(|&epoch| truth.stage(epoch) == stage);
                let powers: Vec<f32> = own.map(|epoch| spectra.row(epoch)[hz]).collect();
                powers.iter().sum::<f32>() / powers.len() as f32
            })
        };
        let ([wake, nrem, rem], [_, _, rem_theta]) = (power(0, 2), power(0, 7));
        assert!(nrem > 2.5 * wake && nrem > 2.5 * rem && rem_theta > 2.5 * rem);
        let [wake, nrem, rem] = power(2, 30);
        assert!(wake > 5.0 * nrem && nrem > 1.3 * rem);
        let [wake, nrem, rem] = power(1, 2);
        assert!(wake > 2.0 * nrem.max(rem));
        let [_, nrem, rem] = power(3, 2);
        assert!(rem > 3.0 * nrem);
    }
}

#[test]
fn impossible_requests_are_refused() {
    assert!(matches!(Simulation::new(f64::NAN, 1).run(), Err(SimulationError::Length { .. })));
    for roles in [vec![], vec![Role::Lfp], vec![Role::Eeg, Role::Eeg]] {
        let mut simulation = Simulation::default();
        simulation.roles = roles;
        assert_eq!(simulation.run().err(), Some(SimulationError::Channels));
    }
}
