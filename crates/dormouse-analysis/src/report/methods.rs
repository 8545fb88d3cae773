//! What was done and what was left out, in words.

use std::collections::BTreeSet;

use dormouse_core::{Convention, Role};

use super::basis::{Basis, Question};
use crate::architecture::Measure;
use crate::channel::Channel;
use crate::events::EYE_MOVEMENTS;
use crate::measure::{DAY_S, HOUR_S, Summary};
use crate::notes::Notes;
use crate::stats::ALPHA;
use crate::table::row;
use crate::wording::{counted, duration, listed, significant, time_of_day};
use crate::{Scale, Table};

pub(super) fn extent(basis: &Basis) -> String {
    let summaries = &basis.study.summaries;
    let hours = significant(summaries.iter().map(scored_hours).sum(), 3);
    let simulated = if summaries.iter().any(|summary| summary.simulated) { " of simulated data" } else { "" };
    let recordings = counted(summaries.len(), "recording");
    let subjects: BTreeSet<&String> = summaries.iter().map(|summary| &summary.subject).collect();
    let subjects = counted(subjects.len(), basis.noun());
    format!("{hours} h{simulated} in {recordings} of {subjects}")
}

pub(super) fn paragraph(basis: &Basis) -> String {
    let opening = format!("We analysed {} with Dormouse {}.", extent(basis), env!("CARGO_PKG_VERSION"));
    let spectra = if basis.channels.is_empty() { String::new() } else { format!(" {}", spectra(basis)) };
    format!("{opening} {}{spectra} {} {}", scoring(basis), architecture(basis), statistics(basis))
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
    let (blinding, model) = (super::scorers::blinding(summaries), super::scorers::model(summaries));
    format!("Of {} of {lengths} s, {}. {blinding}{model}", counted(scored, "scored epoch"), listed(shares))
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
    if basis.scale == Scale::Decibels {
        sentences.push(format!("Each {noun}'s mean was then converted to decibels."));
    } else if basis.scale != Scale::Absolute {
        sentences.push(scale(basis).trim_start().to_owned());
    }
    sentences.push(format!("The theta peak is the highest local maximum of each {noun}'s spectrum from {low} to {high} Hz, interpolated between bins."));
    sentences.join(" ")
}

/// What 100% of power is, as a sentence that begins with a space; nothing on other scales.
pub(super) fn scale(basis: &Basis) -> String {
    match (basis.study.baseline(), basis.scale) {
        (Some(baseline), _) => format!(
            " Power is a percentage of the same {}'s in the same stage and at the same frequency, over {} ({} \"{}\").",
            basis.noun(),
            baseline.hours,
            baseline.column,
            baseline.value
        ),
        (None, Scale::Relative) => format!(
            " Power is a percentage of {} total over all frequencies shown, averaged with equal weight over {}.",
            basis.whose_reference(),
            references(basis)
        ),
        _ => String::new(),
    }
}

/// How time courses were made, as sentences that each begin with a space.
pub(super) fn courses(basis: &Basis, has_delta: bool) -> String {
    let mut text = format!(
        " Time in a stage is its share of the scored time in each bin of {}, times that length.",
        duration(basis.timeline.bin_s)
    );
    if has_delta {
        text += &match basis.study.baseline() {
            Some(baseline) => format!(
                " Delta power is a percentage of the same {}'s over {}.",
                basis.noun(),
                baseline.hours
            ),
            None => format!(
                " Delta power is a percentage of {} mean over all the analysed time.",
                basis.whose_reference()
            ),
        };
    }
    if folds_days(basis) {
        text += " A recording's days are folded onto 24 h and averaged.";
    }
    if !basis.is_single() {
        text += &format!(" A bin is shown where at least half of the {}s have it.", basis.noun());
    }
    text + &shading(basis)
}

pub(super) fn gained(basis: &Basis) -> String {
    format!(
        " The running sum of each hour's time in the stage, less the same {}'s at that time of day at baseline.{}",
        basis.noun(),
        shading(basis)
    )
}

fn shading(basis: &Basis) -> String {
    match basis.timeline.is_zeitgeber() {
        true => format!(" Zeitgeber time 0 is lights-on, at {}; the dark phase is shaded.", lights_on(basis)),
        false => String::new(),
    }
}

fn folds_days(basis: &Basis) -> bool {
    let is_long =
        |summary: &Summary| summary.timing.span[1] - summary.timing.span[0] > DAY_S + summary.epoch_s;
    basis.timeline.is_folded && basis.study.summaries.iter().any(is_long)
}

/// `07:00`, or `07:00 or 19:00` if the rows differ.
fn lights_on(basis: &Basis) -> String {
    let cycles = basis.study.summaries.iter().filter_map(|summary| summary.timing.cycle);
    Vec::from_iter(cycles.map(|cycle| time_of_day(cycle.lights_on_s)).collect::<BTreeSet<_>>()).join(" or ")
}

fn architecture(basis: &Basis) -> String {
    let (study, protocol) = (basis.study, &basis.study.protocol);
    let mut text = "A bout is an unbroken run of epochs of one stage. Sleep latency runs to the first epoch of sleep, and REM latency from there to the first of REM.".to_owned();
    if study.species.is_clinical() {
        text += " Architecture was measured from lights off to lights on where these were marked, and otherwise over the scored time; WASO is all wake from sleep onset to the end of that time.";
    } else if study.summaries.iter().any(|summary| summary.timing.cycle.is_some()) {
        let (on, hours) = (lights_on(basis), protocol.light_hours);
        text += &format!(" Lights were taken to be on for {hours} h from {on} (Zeitgeber time 0).");
        if let Some(start_s) = protocol.assumed_start_s {
            text += &format!(
                " Recordings that give no start time were taken to begin at {}.",
                time_of_day(start_s)
            );
        }
    }
    let measures = basis.measures();
    if measures.iter().any(|measure| matches!(measure, Measure::Delta(_))) {
        text += &match study.baseline() {
            Some(baseline) => format!(
                " NREM delta power over time is a percentage of the same {}'s over {}.",
                basis.noun(),
                baseline.hours
            ),
            None => format!(
                " NREM delta power over time is a percentage of {} mean over all the analysed time (% of mean).",
                basis.whose_reference()
            ),
        };
    }
    if measures.iter().any(|measure| matches!(measure, Measure::Gained(..))) {
        text += " Sleep lost and regained is the running sum of each hour's difference from the same time of day at baseline.";
    }
    if folds_days(basis) {
        text += " In time courses, a recording's days were folded onto 24 h and averaged.";
    }
    for kind in &basis.kinds {
        text += &events(basis, kind.kind.key());
    }
    text
}

/// How the events of one kind were found and reviewed, as sentences that each begin with a space.
pub(super) fn events(basis: &Basis, key: &str) -> String {
    let all: Vec<_> =
        basis.study.summaries.iter().filter_map(|summary| summary.events.of_kind(key)).collect();
    let methods: BTreeSet<&String> = all.iter().map(|own| &own.method).collect();
    let mut text = String::new();
    for &method in &methods {
        let count = all.iter().filter(|own| own.method == *method).count();
        text += &if methods.len() > 1 {
            format!(" In {}: {method}", counted(count, "recording"))
        } else {
            format!(" {method}")
        };
    }
    let [accepted, rejected] =
        [0, 1].map(|verdict| all.iter().map(|own| own.reviewed[verdict]).sum::<usize>());
    if let imported @ 1.. = all.iter().map(|own| own.imported).sum() {
        text += &format!(
            " The count includes {} from other sources, in place of any detected there.",
            counted(imported, "imported event")
        );
    }
    if accepted + rejected > 0 {
        text += &format!(" A person accepted or marked {accepted} and rejected {rejected}.");
    }
    text
}

fn statistics(basis: &Basis) -> String {
    let noun = basis.noun();
    let mut text = match basis.is_single() {
        true if basis.channels.is_empty() => format!("There is one {noun}."),
        true => format!(
            "With one {noun}, means ± SEM of power are over epochs, and any statistics are descriptive only."
        ),
        false => format!("The {noun} is the unit of analysis, and values are means ± SEM over {noun}s."),
    };
    if let Some(grouping) = &basis.grouping {
        let groups: Vec<String> = grouping.groups.iter().map(|group| basis.legend(group)).collect();
        let groups =
            if groups.iter().any(|name| name.contains(',')) { groups.join("; ") } else { listed(groups) };
        text += &format!(" The groups, by {}, were {groups}.", grouping.factors_in_words(noun));
    }
    let bins = duration(basis.timeline.bin_s);
    let questions = [
        (Question::Stages, "Stages were compared at each frequency, on log power,".to_owned()),
        (
            Question::PowerByGroup,
            "The groups' spectra and bands were compared within each stage, on log power,".to_owned(),
        ),
        (Question::SleepByGroup, "The groups' sleep architecture was compared".to_owned()),
        (
            Question::Course,
            format!("Time courses in bins of {bins} were compared, with time as a factor within {noun}s,"),
        ),
        (Question::GroupsInBins, "Groups were then compared within each bin".to_owned()),
        (Question::EventsByGroup, "The groups' events were compared".to_owned()),
    ];
    let made: Vec<String> = questions
        .iter()
        .filter_map(|(question, what)| Some(format!(" {what} by {}.", basis.tests_of(*question)?)))
        .collect();
    text += &made.concat();
    if basis.grouping.is_some() && !compares_groups(basis) {
        text += " No test between the groups could be made.";
    }
    if made.is_empty() {
        return text + if basis.grouping.is_some() { "" } else { " No test was made." };
    }
    text + &format!(
        " Differences have 95% confidence intervals, which are not corrected for their number beyond Tukey's method, and effect sizes are Hedges' g. P values were corrected by Benjamini and Hochberg's method across frequencies, bands, stages or bins, and called significant at q < {ALPHA}."
    )
}

fn compares_groups(basis: &Basis) -> bool {
    [Question::PowerByGroup, Question::SleepByGroup]
        .into_iter()
        .any(|question| basis.tests_of(question).is_some())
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
    if !basis.is_single()
        && basis.grouping.as_ref().is_some_and(|own| own.groups.len() > 1)
        && !compares_groups(basis)
    {
        let samples: usize = basis.groups().iter().map(|group| group.samples.len()).sum();
        notes.alert(match samples > basis.everyone.samples.len() {
            true => format!("No test between the groups could be made. If each {} is in only some of them, give each factor a column of its own and compare by both, as in --by genotype,treatment", basis.noun()),
            false => format!("No test between the groups could be made, with so few {}s in each", basis.noun()),
        });
    }
    if basis.is_single() && summaries.len() + study.failures().len() > 1 {
        notes.say(format!("The cohort has one {}, so its statistics are descriptive", basis.noun()));
    } else if basis.groups().iter().flat_map(|group| &group.samples).any(|sample| sample.recordings.len() > 1)
    {
        notes.say(format!("Recordings of the same {} are pooled, so that each counts once", basis.noun()));
    }
    if matches!(basis.scale, Scale::Absolute | Scale::Decibels)
        && !basis.is_single()
        && !basis.channels.is_empty()
    {
        notes.say("Absolute power depends on each recording's gain; relative power does not");
    }
    let tables_of_eyes = |summary: &&Summary| {
        study.protocol.events.is_none()
            && summary.events.of_kind(EYE_MOVEMENTS).is_none_or(|own| own.pieces.is_empty())
            && summary.channels.iter().any(|power| power.key.0 == Role::Eye)
    };
    if let count @ 1.. = summaries.iter().filter(tables_of_eyes).count() {
        notes.say(format!(
            "Eye movements are not counted in {} without a live trace of that channel",
            counted(count, "recording")
        ));
    }
    super::scorers::repeat_warnings(summaries, notes);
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
            "Light, dark and Zeitgeber time are left out for want of a start time (a column \"start\", \"Recordings began at\", or --start)",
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
    if folds_days(basis) {
        notes.say("In time courses, a recording's days are averaged (\"Keep days apart\", or --days-apart)");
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
        let (tally, model) =
            (summary.tally, summary.automatic.as_ref().map(|own| own.model.clone()).unwrap_or_default());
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
fn references(basis: &Basis) -> String {
    Vec::from_iter(basis.channels.iter().map(Channel::reference_in_words).collect::<BTreeSet<_>>())
        .join(", or by channel ")
}
