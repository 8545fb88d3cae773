//! `dormouse events`.

use std::path::PathBuf;

use anyhow::ensure;
use dormouse_analysis::events::{Detector, EventList};
use dormouse_core::{EpochLength, EventKind, Member, Progress, ScoredRecording, Search, Species};
use dormouse_formats::{
    DataFolder, LoadOptions, Question, load_member_with, protect_inputs, read_annotations,
};

use crate::setup_flags::{self, ChannelChoice};
use crate::terminal;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A recording; for microarousals, a score file will do
    file: PathBuf,
    /// spindles, slow-waves, microarousals, eye-movements, trains, or a kind that people marked
    #[arg(long, value_parser = kind)]
    kind: EventKind,
    /// [default: the saved one, else what the stages or the labels suggest, else mouse]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = setup_flags::species())]
    species: Option<Species>,
    /// Its stages [default: its scoring file; without any, all of the recording is searched]
    #[arg(long)]
    scores: Option<PathBuf>,
    /// Give a role to a channel, or to "A - B"; that channel is then the one searched
    #[arg(long, value_name = "ROLE=LABEL")]
    channel: Vec<ChannelChoice>,
    /// Take the file's markers with this text for the pulses of trains
    #[arg(long, value_name = "TEXT")]
    marker: Option<String>,
    /// Change one of the detector's settings, such as longest_s=20; repeat it for more
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<(String, f64)>,
    /// Which animal, in a file that holds several
    #[arg(long, value_name = "NAME")]
    animal: Option<String>,
    /// The sampling rate of a file that stores none
    #[arg(long, value_name = "HZ")]
    rate: Option<f64>,
    /// A table, or EDF+ annotations
    #[arg(long, value_name = "FILE.csv|FILE.edf")]
    out: PathBuf,
}

pub(super) fn kind(text: &str) -> Result<EventKind, &'static str> {
    EventKind::named(text).ok_or("write a kind of event, such as spindles")
}

pub(super) fn setting(text: &str) -> Result<(String, f64), &'static str> {
    let parsed = text.split_once('=').and_then(|(name, value)| {
        Some((name.trim().to_lowercase(), value.trim().replace(',', ".").parse().ok()?))
    });
    parsed.ok_or("write a setting's name and a number, such as longest_s=20")
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let inputs: Vec<&std::path::Path> =
        arguments.scores.iter().chain([&arguments.file]).map(PathBuf::as_path).collect();
    protect_inputs(&arguments.out, &inputs)?;
    let mut scored = load(arguments)?;
    ChannelChoice::apply(&arguments.channel, &mut scored.setup, &scored.recording);
    let search = search(arguments, &scored)?;
    let list = terminal::with_progress(|progress: &Progress| -> anyhow::Result<EventList> {
        let mut annotations = Vec::new();
        if EventList::needs_markers(&search, &scored) {
            annotations = read_annotations(&arguments.file, &progress.between(0.0, 0.2))?;
        }
        Ok(EventList::of(&search, &scored, &annotations, &progress.between(0.2, 1.0))?)
    })?;
    let name = &scored.recording.name;
    list.remarks.iter().for_each(|remark| terminal::warning(format_args!("{name}: {remark}.")));
    EventList::write(std::slice::from_ref(&list), &arguments.out, &scored, &inputs)?;
    terminal::note(&list.method);
    let (species, count, out) = (scored.setup.species.key(), list.rows.len(), arguments.out.display());
    terminal::note(format_args!("{name}, as a {species}: {} found: {count}; wrote {out}", list.kind));
    Ok(())
}

fn load(arguments: &Arguments) -> anyhow::Result<ScoredRecording> {
    let Arguments { file, scores, animal, .. } = arguments;
    let member = Member {
        recording: file.clone(),
        scores: scores.clone(),
        animal: animal.clone(),
        ..Member::default()
    };
    let load = |epoch_length| {
        load_member_with(
            &member,
            &DataFolder::locate(),
            &LoadOptions { species: arguments.species, epoch_length, rate_hz: arguments.rate },
        )
    };
    let (scored, remarks) = match load(None) {
        Err(error) if error.questions().contains(&Question::SamplingRate) => {
            anyhow::bail!("{error}. Use --rate HZ")
        }
        // Events need no whole epoch, so a recording that is shorter than one is given short ones.
        Err(error) if scores.is_none() => load(EpochLength::from_seconds(0.1).ok())
            .ok()
            .filter(|(own, _)| own.recording.duration_s < 30.0)
            .ok_or(error)?,
        Err(error) if !error.questions().is_empty() => {
            anyhow::bail!("{error}. `dormouse convert` can settle that and write a Scores CSV")
        }
        loaded => loaded?,
    };
    remarks.iter().for_each(terminal::warning);
    Ok(scored)
}

/// The saved one, with what the flags overrule.
fn search(arguments: &Arguments, scored: &ScoredRecording) -> anyhow::Result<Search> {
    let mut search = EventList::last_search(&arguments.kind, scored);
    let detector = Detector::of(&arguments.kind);
    let given =
        |role| arguments.channel.iter().find(|choice| choice.role == role)?.assignment(&scored.recording);
    if let Some(assignment) = detector.and_then(|own| own.roles().iter().copied().find_map(given)) {
        search.channel = Some(assignment.name());
        search.marker = None;
    }
    if let Some(marker) = &arguments.marker {
        ensure!(detector.is_some_and(Detector::takes_markers), "--marker is for trains only");
        search.marker = Some(marker.clone());
    }
    search.settings.extend(arguments.set.iter().cloned());
    Ok(search)
}
