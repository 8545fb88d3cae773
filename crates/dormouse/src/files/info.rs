//! `dormouse info`.

use std::fmt::{self, Display};
use std::path::PathBuf;

use dormouse_core::{Body, Recording, Role, Setup, SetupStatus, Species};
use dormouse_formats::{Description, describe_recording};
use serde::Serialize;

use super::answers::with_rate;
use crate::terminal;

/// The text form lists this many annotations and gaps; the JSON has them all.
const LISTED: usize = 20;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    /// A recording: EDF, BDF, a rig's own file, MATLAB, NumPy, columns of samples or a power table
    file: PathBuf,
    /// The sampling rate of a file that stores none
    #[arg(long, value_name = "HZ")]
    rate: Option<f64>,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Info {
    file: String,
    start: Option<String>,
    duration_s: f64,
    /// A power table's own.
    epoch_s: Option<f64>,
    simulated: bool,
    channels: Vec<ChannelInfo>,
    annotations: Vec<Event>,
    gaps: Vec<Event>,
    repairs: Vec<String>,
}

#[derive(Serialize)]
struct ChannelInfo {
    label: String,
    role: &'static str,
    /// Whether the role comes from the signal, for want of a telling label.
    role_suggested: bool,
    animal: Option<String>,
    usable: bool,
    rate_hz: Option<f64>,
    unit: String,
    samples: u64,
    min: Option<f64>,
    max: Option<f64>,
    mean: Option<f64>,
}

#[derive(Serialize)]
struct Event {
    onset_s: f64,
    duration_s: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let describe = |options: &_| {
        terminal::with_progress(|progress| describe_recording(&arguments.file, options, progress))
    };
    let info = Info::of(&with_rate(&arguments.file, arguments.rate, describe)?);
    if arguments.json {
        terminal::result(serde_json::to_string_pretty(&info)?)
    } else {
        terminal::result(info.to_string().trim_end())
    }
}

/// The roles that the window would offer, and whether they come from the signals.
fn setups(recording: &Recording) -> (Vec<Setup>, bool) {
    let proposed = Setup::propose(recording, Species::guess(recording).unwrap_or_default());
    let from_signals = proposed.iter().any(|(_, status)| *status == SetupStatus::FromSignals);
    (proposed.into_iter().map(|(setup, _)| setup).collect(), from_signals)
}

impl Info {
    fn of(description: &Description) -> Self {
        let recording = &description.recording;
        let (setups, are_suggested) = setups(recording);
        let channels = recording.channels.iter().zip(&description.levels).map(|(channel, levels)| {
            let assigned = setups.iter().find_map(|setup| {
                Some((setup, setup.assignments.iter().find(|each| each.label == channel.label)?.role))
            });
            let role = assigned.map_or(Role::Other, |(_, role)| role);
            ChannelInfo {
                label: channel.label.clone(),
                role: role.key(),
                role_suggested: are_suggested && role != Role::Other,
                animal: assigned.and_then(|(setup, _)| setup.animal.clone()),
                usable: channel.usable,
                rate_hz: matches!(recording.body, Body::Signals(_)).then_some(channel.rate_hz),
                unit: channel.unit.clone(),
                samples: channel.stored_samples,
                min: levels.map(|levels| levels.min),
                max: levels.map(|levels| levels.max),
                mean: levels.map(|levels| levels.mean),
            }
        });
        let event = |onset_s, duration_s, text| Event { onset_s, duration_s, text };
        let annotations = recording.annotations.iter().cloned();
        let annotations = annotations.map(|each| event(each.onset_s, each.duration_s, Some(each.text)));
        Self {
            file: recording.name.clone(),
            start: recording.start.map(|start| start.format("%Y-%m-%dT%H:%M:%S%.f").to_string()),
            duration_s: recording.duration_s,
            epoch_s: recording.power_table().map(|table| table.epoch_length.seconds()),
            simulated: recording.simulated,
            channels: channels.collect(),
            annotations: annotations.collect(),
            gaps: recording.gaps.iter().map(|gap| event(gap.onset_s, gap.duration_s, None)).collect(),
            repairs: recording.repairs.clone(),
        }
    }

    fn write_channels(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width =
            self.channels.iter().map(|channel| channel.label.chars().count()).max().unwrap_or(0).max(7);
        let mut row = |[label, role, rate, unit, samples, min, max, mean, remark]: [&str; 9]| {
            let line = format!(
                "{label:width$}  {role:10}  {rate:>9}  {unit:7} {samples:>10} {min:>11} {max:>11} {mean:>11}  {remark}"
            );
            writeln!(f, "{}", line.trim_end())
        };
        row(["Channel", "Role", "Rate (Hz)", "Unit", "Samples", "Min", "Max", "Mean", ""])?;
        for channel in &self.channels {
            let [rate, min, max, mean] =
                [channel.rate_hz, channel.min, channel.max, channel.mean].map(rounded);
            let remark = match &channel.animal {
                _ if !channel.usable => "unusable".to_owned(),
                _ if channel.role_suggested => "role suggested by the signal".to_owned(),
                animal => animal.as_ref().map(|name| format!("animal {name}")).unwrap_or_default(),
            };
            let ChannelInfo { label, role, unit, samples, .. } = channel;
            row([label, role, &rate, unit, &samples.to_string(), &min, &max, &mean, &remark])?;
        }
        Ok(())
    }
}

/// Five significant digits.
fn rounded(number: Option<f64>) -> String {
    let Some(number) = number else { return "-".to_owned() };
    let short = format!("{number:.4e}");
    let is_moderate = number == 0.0 || (1e-4..1e9).contains(&number.abs());
    match short.parse::<f64>() {
        Ok(number) if is_moderate => number.to_string(),
        _ => short,
    }
}

fn write_events(f: &mut fmt::Formatter<'_>, title: &str, events: &[Event]) -> fmt::Result {
    if !events.is_empty() {
        writeln!(f, "\n{title} ({})", events.len())?;
    }
    for Event { onset_s, duration_s, text } in events.iter().take(LISTED) {
        let length = if *duration_s > 0.0 { format!(" for {duration_s} s") } else { String::new() };
        let text = text
            .as_ref()
            .map(|text| format!(": {}", text.replace(char::is_control, " ")))
            .unwrap_or_default();
        writeln!(f, "  at {onset_s} s{length}{text}")?;
    }
    if events.len() > LISTED {
        writeln!(f, "  and {} more, which --json lists", events.len() - LISTED)?;
    }
    Ok(())
}

impl Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.duration_s as u64;
        writeln!(f, "{}{}", self.file, if self.simulated { " (simulated)" } else { "" })?;
        writeln!(f, "Start     {}", self.start.as_deref().unwrap_or("unknown").replace('T', " "))?;
        let [hours, minutes, seconds] = [seconds / 3600, seconds / 60 % 60, seconds % 60];
        writeln!(f, "Duration  {hours}:{minutes:02}:{seconds:02} ({} s)", self.duration_s)?;
        if let Some(epoch_s) = self.epoch_s {
            writeln!(f, "A power table with epochs of {epoch_s} s")?;
        }
        writeln!(f)?;
        if self.channels.is_empty() {
            writeln!(f, "No signals: a file of annotations only")
        } else {
            self.write_channels(f)
        }?;
        write_events(f, "Gaps", &self.gaps)?;
        write_events(f, "Annotations", &self.annotations)?;
        if !self.repairs.is_empty() {
            writeln!(f, "\nRepairs")?;
        }
        self.repairs.iter().try_for_each(|repair| writeln!(f, "  {repair}"))
    }
}
