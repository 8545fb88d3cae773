//! What was done and what was left out, in words.

use std::collections::BTreeSet;

use dormouse_core::{Convention, Role};

use super::basis::Basis;
use crate::channel::Channel;
use crate::measure::{EYE_THRESHOLD, HOUR_S, Summary, Timeline};
use crate::notes::Notes;
use crate::stats::ALPHA;
use crate::table::row;
use crate::wording::{counted, listed, significant, time_of_day};
use crate::{Scale, Table};

pub(super) fn extent(basis: &Basis) -> String {
    let summaries = &basis.study.summaries;
    let hours = significant(summaries.iter().map(scored_hours).sum(), 3);
    let simulated = if summaries.iter().any(|summary| summary.simulated) { " of simulated data" } else { "" };
    let recordings = counted(summaries.len(), "recording");
    let subjects = counted(basis.everyone.samples.len(), basis.noun());
    format!("{hours} h{simulated} in {recordings} of {subjects}")
}

pub(super) fn paragraph(basis: &Basis) -> String {
    let opening = format!("We analysed {} with Dormouse {}.", extent(basis), env!("CARGO_PKG_VERSION"));
    [opening, scoring(basis), spectra(basis), architecture(basis), statistics(basis)].join(" ")
}

/// Which epochs the spectra are of, as sentences that each begin with a space.
pub(super) fn selection(basis: &Basis) -> String {
    let protocol = &basis.study.protocol;
    let mut text = match (protocol.from_h, protocol.to_h) {
        (0.0, None) => String::new(),
        (from, None) => format!(" Only the time from {from} h after the start is analysed."),
        (from, Some(to)) => format!(" Only the time from {from} to {to} h after the start is analysed."),
    };
    if let Some(phase) = protocol.phase {
        text += &format!(" Spectra are of the {} phase.", phase.to_string().to_lowercase());
    }
    if protocol.skip_suspect {
        text += " Epochs whose signal the model found clipped, flat or extreme are left out.";
    }
    text + match (protocol.keep_artifacts, protocol.skip_transitions) {
        (false, false) => " Epochs flagged as artifacts are left out.",
        (false, true) => " Epochs flagged as artifacts or beside a change of stage are left out.",
        (true, false) => " Epochs flagged as artifacts are kept.",
        (true, true) => " Epochs flagged as artifacts are kept, and those beside a change of stage left out.",
    }
}

fn total(basis: &Basis, count: impl Fn(&Summary) -> usize) -> usize {
    basis.study.summaries.iter().map(count).sum()
}

fn scored_hours(summary: &Summary) -> f64 {
    summary.tally.scored() as f64 * summary.epoch_s / HOUR_S
}

/// The distinct values, rising, as in `2.5 and 4`.
fn distinct(values: impl Iterator<Item = f64>) -> String {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    listed(values)
}

/// Never rounded to none or to all.
fn percent(part: usize, whole: usize) -> String {
    let share = 100.0 * part as f64 / whole.max(1) as f64;
    format!("{}%", significant(if part < whole { share.min(99.9) } else { share }, 3))
}

fn scoring(basis: &Basis) -> String {
    let summaries = &basis.study.summaries;
    let scored = total(basis, |summary| summary.tally.scored());
    let lengths = distinct(summaries.iter().map(|summary| summary.epoch_s));
    let reviewed = percent(total(basis, |summary| summary.tally.by_technician), scored);
    let mut shares = vec![format!("{reviewed} were reviewed by a person in Dormouse")];
    if let imported @ 1.. = total(basis, |summary| summary.tally.imported) {
        shares.push(format!(
            "{} were imported with their stages from other scoring",
            percent(imported, scored)
        ));
    }
    if let by_model @ 1.. = total(basis, |summary| summary.tally.by_model) {
        shares.push(format!("{} keep the model's stage unreviewed", percent(by_model, scored)));
    }
    let models: BTreeSet<&String> = summaries.iter().filter_map(|summary| summary.model.as_ref()).collect();
    let model = match models.len() {
        0 => "No model of Dormouse's was used.".to_owned(),
        _ => format!(
            "Automatic stages came from {}.",
            listed(models.iter().map(|model| format!("the model \"{model}\"")))
        ),
    };
    format!("Of {} of {lengths} s, {}. {model}", counted(scored, "scored epoch"), listed(shares))
}

fn spectra(basis: &Basis) -> String {
    let (study, protocol) = (basis.study, &basis.study.protocol);
    let (raw, tables): (Vec<&Summary>, Vec<_>) =
        study.summaries.iter().partition(|summary| summary.has_traces);
    let mut sentences = Vec::new();
    if !raw.is_empty() {
        let windows =
            distinct(raw.iter().map(|summary| protocol.window_s(study.species).min(summary.epoch_s)));
        sentences.push(format!(
            "Each epoch's power spectral density was estimated from the unfiltered signal by Welch's method ({windows} s Hann windows, half overlap, mean removed)."
        ));
    }
    if !tables.is_empty() {
        sentences.push(format!(
            "For {}, spectra were taken as the power tables give them.",
            counted(tables.len(), "recording")
        ));
    }
    let noun = basis.noun();
    let [low, high] = study.species.profile().theta_peak_hz;
    sentences.push(format!(
        "Spectra between {} and {} Hz were averaged over each {noun}'s epochs of each stage.{}",
        protocol.low_hz,
        protocol.high_hz,
        selection(basis)
    ));
    if basis.scale == Scale::Relative {
        let references = references(basis);
        sentences.push(format!(
            "Power is given as a percentage of each recording's total in that range, averaged with equal weight over {references}."
        ));
    } else if basis.scale == Scale::Decibels {
        sentences.push(format!("Each {noun}'s mean was then converted to decibels."));
    }
    sentences.push(format!("The theta peak is the highest local maximum of each {noun}'s spectrum from {low} to {high} Hz, interpolated between bins."));
    sentences.join(" ")
}

fn architecture(basis: &Basis) -> String {
    let (study, protocol) = (basis.study, &basis.study.protocol);
    let mut text = "A bout is an unbroken run of epochs of one stage. Sleep latency runs to the first epoch of sleep, and REM latency from there to the first of REM.".to_owned();
    if study.species.is_clinical() {
        text += " Architecture was measured from lights off to lights on where these were marked, and otherwise over the scored time; WASO is all wake from sleep onset to the end of that time.";
    } else if study.summaries.iter().any(|summary| summary.timing.cycle.is_some()) {
        let (on, hours) = (time_of_day(protocol.lights_on_s), protocol.light_hours);
        text += &format!(" Lights were taken to be on for {hours} h from {on} (Zeitgeber time 0).");
        if let Some(start_s) = protocol.assumed_start_s {
            text += &format!(
                " Recordings that give no start time were taken to begin at {}.",
                time_of_day(start_s)
            );
        }
    }
    if study.summaries.iter().any(|summary| !summary.eye_movements.is_empty()) {
        text += &format!(
            " Eye movements are steps of over {EYE_THRESHOLD} robust standard deviations of the eye channel's background."
        );
    }
    text
}

fn statistics(basis: &Basis) -> String {
    let noun = basis.noun();
    let mut text = match basis.is_single() {
        true => format!(
            "With one {noun}, means ± SEM of power are over epochs, and stages were compared at each frequency by one-way ANOVA with Tukey's pairs on the epochs' log power. These statistics are descriptive only."
        ),
        false => format!(
            "The {noun} is the unit of analysis, and values are means ± SEM over {noun}s. Stages were compared at each frequency by repeated-measures ANOVA on log power with the Greenhouse–Geisser correction, and in pairs by Tukey's test with each pair's own error."
        ),
    };
    if let Some(grouping) = &basis.grouping {
        let groups = listed(
            grouping.groups.iter().map(|group| format!("{} (n = {})", group.name, group.samples.len())),
        );
        text += &format!(
            " Groups by {}, {groups}, were compared within each stage by {}, on log power for spectra and bands; effect sizes are Hedges' g.",
            grouping.column,
            grouping.test().name()
        );
    }
    text + &format!(
        " P values were corrected by Benjamini and Hochberg's method across frequencies, bands or stages, and called significant at q < {ALPHA}."
    )
}

/// What holds of the study as a whole, beyond what its parts have noted.
pub(super) fn add_notes(basis: &Basis, notes: &mut Notes) {
    let (study, summaries) = (basis.study, &basis.study.summaries);
    for stage in &basis.stages {
        let lacking =
            summaries.iter().filter(|summary| summary.bouts.iter().all(|bout| bout.stage != *stage));
        lacking.for_each(|summary| notes.about(&summary.name, format!("There are no epochs of {stage} in")));
    }
    add_timing_notes(basis, notes);
    if basis.is_single() && summaries.len() + study.failures().len() > 1 {
        notes.say(format!("The cohort has one {}, so its statistics are descriptive", basis.noun()));
    } else if basis.everyone.samples.len() < summaries.len() {
        notes.say(format!("Recordings of the same {} are pooled, so that each counts once", basis.noun()));
    }
    if basis.scale != Scale::Relative && !basis.is_single() {
        notes.say("Absolute power depends on each recording's gain; relative power does not");
    }
    let tables_of_eyes = |summary: &&Summary| {
        summary.eye_movements.is_empty() && summary.channels.iter().any(|power| power.key.0 == Role::Eye)
    };
    if let count @ 1.. = summaries.iter().filter(tables_of_eyes).count() {
        notes.say(format!(
            "Eye movements are not counted in {} without a live trace of that channel",
            counted(count, "recording")
        ));
    }
    for (count, fate) in [
        (total(basis, |summary| summary.tally.unscored), "without a stage, left out of everything"),
        (total(basis, |summary| summary.tally.artifacts), "with artifacts, left out of the spectra"),
        (
            total(basis, |summary| summary.tally.transitions),
            "beside a change of stage, left out of the spectra",
        ),
        (
            total(basis, |summary| summary.tally.suspect),
            match study.protocol.skip_suspect {
                true => "with a signal that the model found suspect, left out of the spectra",
                false => {
                    "with a signal that the model found suspect, kept in the spectra; flag them as artifacts, or leave out suspect epochs"
                }
            },
        ),
    ] {
        if count > 0 {
            notes.say(format!("{} {fate}", counted(count, "epoch")));
        }
    }
}

fn add_timing_notes(basis: &Basis, notes: &mut Notes) {
    let (study, summaries) = (basis.study, &basis.study.summaries);
    let (lacks, text): (fn(&Summary) -> bool, _) = match study.species.profile().convention {
        Convention::Clinical => (
            |summary| summary.timing.night.contains(&None),
            "The start or end of the scored time stands in where \"Lights off\" or \"Lights on\" is not marked",
        ),
        Convention::Rodent => (
            |summary| summary.timing.cycle.is_none(),
            "Light, dark and Zeitgeber time are left out for want of a start time (\"Recordings began at\", or --start)",
        ),
    };
    match summaries.iter().all(lacks) {
        true => notes.say(text),
        false => summaries
            .iter()
            .filter(|summary| lacks(summary))
            .for_each(|summary| notes.about(&summary.name, text)),
    }
    let hours = || summaries.iter().map(scored_hours);
    let (shortest, longest) = (hours().fold(f64::MAX, f64::min), hours().fold(0.0, f64::max));
    if longest > 1.05 * shortest {
        let [shortest, longest] = [shortest, longest].map(|hours| significant(hours, 3));
        notes.say(format!("Recordings last from {shortest} to {longest} h, so compare shares and rates rather than totals; n may differ from hour to hour"));
    }
    if summaries.iter().any(|summary| summary.epoch_s != summaries[0].epoch_s) {
        notes.say("Epoch lengths differ between recordings, which affects the numbers and lengths of bouts");
    }
    if basis.timeline == Timeline::FoldedZeitgeber && longest > 25.0 {
        notes.say("In the hourly results, a recording's days are averaged");
    }
}

pub(super) fn recordings(basis: &Basis) -> Table {
    let columns = [
        "recording",
        "subject",
        "hours",
        "epoch_s",
        "channels",
        "model",
        "reviewed",
        "imported",
        "by_model",
        "unscored",
        "artifacts",
    ];
    let mut table = Table::new("recordings_analysed", "Recordings, and their epochs by source", &columns);
    for (index, summary) in basis.study.summaries.iter().enumerate() {
        let channels: Vec<&str> =
            basis.channels.iter().filter(|own| own.has(index)).map(|own| own.title.as_str()).collect();
        let (tally, model) = (summary.tally, summary.model.clone().unwrap_or_default());
        let about = row![
            summary.name.as_str(),
            summary.subject.as_str(),
            scored_hours(summary),
            summary.epoch_s,
            channels.join(", "),
            model
        ];
        table.push(
            [
                about,
                row![tally.by_technician, tally.imported, tally.by_model, tally.unscored, tally.artifacts],
            ]
            .concat(),
        );
    }
    table.for_reading()
}

/// The stages over which the total that relative power is a share of was averaged.
pub(super) fn references(basis: &Basis) -> String {
    Vec::from_iter(basis.channels.iter().map(Channel::reference_in_words).collect::<BTreeSet<_>>())
        .join(", or by channel ")
}
