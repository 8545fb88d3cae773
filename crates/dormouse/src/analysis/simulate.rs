//! `dormouse simulate`.

use std::path::{Path, PathBuf, absolute};

use anyhow::ensure;
use dormouse_core::{EpochLength, Role};
use dormouse_formats::{protect_inputs, write_edf, write_scores_csv};
use dormouse_simulate::Simulation;

use crate::terminal;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(long, default_value_t = Simulation::default().hours)]
    hours: f64,
    /// The same seed always gives the same mouse
    #[arg(long, default_value_t = Simulation::default().seed)]
    seed: u64,
    /// Samples per second
    #[arg(long, value_name = "HZ", default_value_t = Simulation::default().rate_hz)]
    rate: u32,
    /// Which channels to write, in order
    #[arg(long, value_name = "ROLE,...", value_delimiter = ',', value_parser = role)]
    #[arg(default_value = "eeg,cerebellar,emg,eye")]
    channels: Vec<Role>,
    /// Also write the true stages, as a Scores CSV
    #[arg(long, value_name = "FILE.csv")]
    stages: Option<PathBuf>,
    /// The length of the true stages' epochs
    #[arg(long, value_name = "SECONDS", default_value_t = 4.0, requires = "stages")]
    epoch: f64,
    #[arg(long, value_name = "FILE.edf")]
    out: PathBuf,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let Arguments { hours, seed, rate, channels, stages, epoch, out } = arguments;
    let mut simulation = Simulation::new(hours, seed);
    simulation.rate_hz = rate;
    simulation.roles = channels;
    let (mouse, epoch_length) = (simulation.run()?, EpochLength::chosen(epoch)?);
    // An earlier simulation can be made again; no other recording can.
    if !dormouse_formats::open_recording(&out).is_ok_and(|earlier| earlier.simulated) {
        protect_inputs(&out, None::<&Path>)?;
    }
    if let Some(stages) = &stages {
        ensure!(absolute(stages)? != absolute(&out)?, "--stages and --out name the same file");
        protect_inputs(stages, [&out])?;
    }
    terminal::with_progress(|progress| write_edf(&out, mouse.recording(), progress))?;
    if let Some(stages) = &stages {
        write_scores_csv(stages, &mouse.scoring(epoch_length))?;
    }
    Ok(())
}

fn role(key: &str) -> Result<Role, &'static str> {
    Role::from_key(key).ok_or("the channels are eeg, cerebellar, emg and eye")
}
