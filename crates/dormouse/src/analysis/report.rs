//! `dormouse report`.

use std::path::PathBuf;

use anyhow::ensure;
use dormouse_analysis::events::{DETECTORS, Detector};
use dormouse_analysis::{
    Around, Baseline, NamedBand, Phase, Presentation, Protocol, ReferenceHours, Report, Scale, Study,
};
use dormouse_core::{EventKind, Search};
use dormouse_formats::DataFolder;

use super::events;
use crate::terminal;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A cohort CSV, a folder of scored recordings, one scored recording, or a score file
    #[arg(value_name = "COHORT|FILE")]
    cohort: PathBuf,
    /// Compare the groups in this column of the cohort, or in two with their interaction
    #[arg(long, value_name = "COLUMN[,COLUMN]")]
    by: Option<String>,
    /// Set each animal's power and sleep against its own rows with this value
    #[arg(long, value_name = "COLUMN=VALUE", value_parser = baseline)]
    baseline: Option<Baseline>,
    /// The baseline's hours that are 100%: all, same, light, dark, end-of-light (its last 4 h), or Zeitgeber times such as 8-12 [default: all]
    #[arg(long, value_name = "HOURS", requires = "baseline")]
    baseline_hours: Option<ReferenceHours>,
    /// The length of a time course's bins [default: 1]
    #[arg(long, value_name = "HOURS", value_parser = hours)]
    bin: Option<f64>,
    /// Keep a cohort's days apart in time courses, instead of folding them onto 24 h
    #[arg(long)]
    days_apart: bool,
    /// Show the stages, the spectrogram and other channels before and after the events of this kind
    #[arg(long, value_name = "KIND", value_parser = events::kind)]
    around: Option<EventKind>,
    /// How long before their onsets [default: 120 for trains, less for other kinds]
    #[arg(long, value_name = "SECONDS", requires = "around")]
    before: Option<f64>,
    /// How long after their onsets [default: 240 for trains, less for other kinds]
    #[arg(long, value_name = "SECONDS", requires = "around")]
    after: Option<f64>,
    /// Count only these kinds of event [default: all that the recordings have the channels or the marks for]
    #[arg(long, value_name = "KIND,...|none", value_delimiter = ',', value_parser = events::kind)]
    events: Option<Vec<EventKind>>,
    /// Change a detector's setting for every recording, such as microarousals.longest_s=20
    #[arg(long, value_name = "KIND.NAME=VALUE", value_parser = event_setting)]
    set: Vec<(EventKind, String, f64)>,
    /// Take the files' markers with this text for the pulses of trains
    #[arg(long, value_name = "TEXT")]
    marker: Option<String>,
    #[arg(long, value_name = "FOLDER")]
    out: PathBuf,
    /// [default: absolute for one mouse recording, relative for several, db for people]
    #[arg(long, ignore_case = true)]
    scale: Option<ScaleName>,
    /// The frequencies to show and test [default: 0.5-30]
    #[arg(long, value_name = "LOW-HIGH", value_parser = range)]
    frequencies: Option<(f64, f64)>,
    /// The length of Welch's segments [default: 2 for mice, 4 for people]
    #[arg(long, value_name = "SECONDS")]
    window: Option<f64>,
    /// A band for the band-power table; repeat it for more. It replaces the usual ones
    #[arg(long, value_name = "NAME=LOW-HIGH", value_parser = band)]
    band: Vec<NamedBand>,
    /// Analyse only these hours from the start of each recording, or of its row's own hours
    #[arg(long, value_name = "FROM-TO", value_parser = range)]
    hours: Option<(f64, f64)>,
    /// Take spectra from this phase only
    #[arg(long, ignore_case = true)]
    phase: Option<PhaseName>,
    /// [default: 07:00]
    #[arg(long, value_name = "HH:MM", value_parser = time_of_day)]
    lights_on: Option<f64>,
    /// How long the lights stay on [default: 12]
    #[arg(long, value_name = "HOURS")]
    light_hours: Option<f64>,
    /// When recordings that give no start time began
    #[arg(long, value_name = "HH:MM", value_parser = time_of_day)]
    start: Option<f64>,
    /// Keep epochs that are flagged as artifacts in the spectra
    #[arg(long)]
    keep_artifacts: bool,
    /// Leave epochs that the model found clipped, flat or extreme out of the spectra
    #[arg(long)]
    skip_suspect: bool,
    /// Leave epochs beside a change of stage out of the spectra
    #[arg(long)]
    skip_transitions: bool,
    /// Keep channels that look dead beside the rest of the cohort's
    #[arg(long)]
    keep_dead_channels: bool,
    /// Whose data this is, for every caption
    #[arg(long, value_name = "TEXT")]
    credit: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ScaleName {
    Absolute,
    Db,
    Relative,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum PhaseName {
    Light,
    Dark,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let (study, report, page) = terminal::with_progress(|progress| -> anyhow::Result<_> {
        let reading = progress.between(0.0, 0.8);
        let study = Study::read(&arguments.cohort, &DataFolder::locate(), &arguments.protocol(), &reading)?;
        let report = Report::new(&study, &arguments.presentation())?;
        progress.say("writing");
        let page = report.write(&arguments.out, &progress.between(0.8, 1.0))?;
        Ok((study, report, page))
    })?;
    report.notes.iter().chain(&report.leftovers(&arguments.out)).for_each(terminal::warning);
    terminal::note(format_args!("{}: {}", report.extent, page.display()));
    let left_out = study.failures().len();
    ensure!(
        left_out == 0,
        "the report leaves out {left_out} of {} recordings",
        left_out + study.recordings()
    );
    if let Some(kind) = &arguments.around {
        ensure!(
            report.tables().any(|table| table.name() == "around_stages"),
            "the report has nothing around {kind}"
        );
    }
    Ok(())
}

impl Arguments {
    fn protocol(&self) -> Protocol {
        let mut protocol = Protocol::default();
        protocol.window_s = self.window;
        (protocol.low_hz, protocol.high_hz) = self.frequencies.unwrap_or((protocol.low_hz, protocol.high_hz));
        protocol.bands = Some(self.band.clone()).filter(|bands| !bands.is_empty());
        if let Some((from_h, to_h)) = self.hours {
            protocol.from_h = from_h;
            protocol.to_h = Some(to_h);
        }
        protocol.phase = self.phase.map(|phase| match phase {
            PhaseName::Light => Phase::Light,
            PhaseName::Dark => Phase::Dark,
        });
        protocol.lights_on_s = self.lights_on.unwrap_or(protocol.lights_on_s);
        protocol.light_hours = self.light_hours.unwrap_or(protocol.light_hours);
        protocol.assumed_start_s = self.start;
        protocol.baseline.clone_from(&self.baseline);
        if let Some(baseline) = &mut protocol.baseline {
            baseline.hours = self.baseline_hours.unwrap_or_default();
        }
        protocol.keep_artifacts = self.keep_artifacts;
        protocol.skip_suspect = self.skip_suspect;
        protocol.skip_transitions = self.skip_transitions;
        protocol.events.clone_from(&self.events);
        protocol.events.iter_mut().for_each(|kinds| kinds.retain(|kind| kind.key() != "none"));
        protocol.searches = DETECTORS.iter().filter_map(|detector| self.search(detector)).collect();
        protocol.around = self.around.clone().map(Around::new);
        if let Some(around) = &mut protocol.around {
            around.before_s = self.before;
            around.after_s = self.after;
        }
        protocol
    }

    /// `None` if no flag is about this detector.
    fn search(&self, detector: &Detector) -> Option<Search> {
        let mut search = Search::of(detector.kind());
        let own = self.set.iter().filter(|(kind, ..)| kind.key() == detector.key);
        search.settings = own.map(|(_, name, value)| (name.clone(), *value)).collect();
        search.marker = self.marker.clone().filter(|_| detector.takes_markers());
        (search != Search::of(detector.kind())).then_some(search)
    }

    fn presentation(&self) -> Presentation {
        let mut presentation = Presentation::default();
        presentation.scale = self.scale.map(|scale| match scale {
            ScaleName::Absolute => Scale::Absolute,
            ScaleName::Db => Scale::Decibels,
            ScaleName::Relative => Scale::Relative,
        });
        presentation.by.clone_from(&self.by);
        presentation.bin_h = self.bin;
        presentation.days_apart = self.days_apart;
        presentation.keep_dead_channels = self.keep_dead_channels;
        presentation.credit = self.credit.clone().unwrap_or_default();
        presentation
    }
}

fn range(text: &str) -> Result<(f64, f64), &'static str> {
    let ends = dormouse_analysis::parse_range(text).map(Into::into);
    ends.ok_or("write two numbers with a dash between them, such as 0.5-4")
}

fn baseline(text: &str) -> Result<Baseline, &'static str> {
    let (column, value) = text.split_once('=').ok_or("write a column and its value, such as day=baseline")?;
    Ok(Baseline::new(column, value))
}

fn event_setting(text: &str) -> Result<(EventKind, String, f64), &'static str> {
    const HOW: &str = "write a detector's kind, its setting and a number, such as microarousals.longest_s=20";
    let (kind, setting) = text.split_once('.').ok_or(HOW)?;
    let kind = EventKind::named(kind).filter(|kind| Detector::of(kind).is_some()).ok_or(HOW)?;
    events::setting(setting).map(|(name, value)| (kind, name, value)).map_err(|_| HOW)
}

fn hours(text: &str) -> Result<f64, &'static str> {
    text.replace(',', ".").parse().map_err(|_| "write a number of hours, such as 6 or 0.5")
}

fn band(text: &str) -> Result<NamedBand, &'static str> {
    let (name, ends) = text.rsplit_once('=').ok_or("write a name and a range, such as Delta=0.5-4")?;
    range(ends).map(|(low_hz, high_hz)| NamedBand { name: name.to_owned(), low_hz, high_hz })
}

/// In seconds after midnight.
fn time_of_day(text: &str) -> Result<f64, &'static str> {
    dormouse_analysis::parse_time_of_day(text).ok_or("write a time from 00:00 to 23:59")
}
