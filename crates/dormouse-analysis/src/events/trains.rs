//! Trains of stimulus pulses, from a trigger channel or from a file's markers.

use std::collections::BTreeSet;

use dormouse_core::{Annotation, Interval, Pulses, Role};

use super::detector::{Detector, Findings, Setting, Source, joined, setting};
use super::input::Input;
use crate::Error;
use crate::wording::listed;

const SETTINGS: &[Setting] = &[
    setting("gap_s", "One train if closer than", "s", 5.0, [0.0, 3600.0]),
    setting(
        "threshold",
        "Pulses rise above",
        "% of the highest",
        100.0 * Pulses::USUAL_THRESHOLD as f64,
        [1.0, 95.0],
    ),
];

pub(super) const DETECTOR: Detector = Detector {
    key: "trains",
    title: "Stimulus trains",
    colour: [0x17, 0xB4, 0xC8],
    usual_duration_s: 10.0,
    is_automatic: true,
    source: Source::Pulses,
    stages: &[],
    is_rare: true,
    around_s: [120.0, 240.0],
    settings: |_| SETTINGS,
    find,
    columns: &["pulses", "frequency_hz", "pulse_s", "amplitude"],
    measure,
    method: |values, _| format!("Stimulus pulses less than {} s apart are one train.", values["gap_s"]),
};

fn find(input: &Input) -> Result<Findings, Error> {
    let mut remarks = Vec::new();
    let spans = joined(pulses(input, &mut remarks)?.iter().copied(), input.values()["gap_s"]);
    if spans.iter().map(|span| span.duration_s).sum::<f64>() > 0.55 * input.scored.recording.duration_s {
        remarks.push("Trains fill most of the recording. The pulses may be a camera's, or the line may rest at its high level".to_owned());
    }
    Ok(Findings { spans, blank: Vec::new(), remarks })
}

fn pulses<'a>(input: &'a Input, remarks: &mut Vec<String>) -> Result<&'a [Interval], Error> {
    if let Some(pulses) = input.pulses.get() {
        return Ok(pulses);
    }
    let found = input.lead().pulses(input.values()["threshold"] as f32 / 100.0, &input.progress)?;
    let name = input.lead().name();
    if found.spans.is_empty() {
        remarks.push(format!("Channel \"{name}\" has no pulses that stand out from its noise"));
    } else if !found.is_two_level {
        remarks.push(format!("Channel \"{name}\" does not just switch between two levels, so look at its trains beside the trace. Pulses under {}% of the highest are missed, unless the setting \"threshold\" is lowered", input.values()["threshold"]));
    }
    Ok(input.pulses.get_or_init(|| found.spans))
}

fn measure(input: &Input, spans: &[Interval]) -> Result<Vec<Vec<f64>>, Error> {
    let all = pulses(input, &mut Vec::new())?;
    let row = |span: &Interval| {
        let [first, end] = [span.onset_s - 1e-6, span.end_s() + 1e-6]
            .map(|time_s| all.partition_point(|own| own.onset_s < time_s));
        let own = &all[first..end];
        let count = own.len() as f64;
        let reach_s =
            own.first().zip(own.last()).map_or(f64::NAN, |(first, last)| last.onset_s - first.onset_s);
        let height = input
            .lead
            .as_ref()
            .zip(own.first())
            .map(|(lead, &pulse)| lead.pulse_height(pulse))
            .transpose()?;
        let width_s = own.iter().map(|pulse| pulse.duration_s).sum::<f64>() / count;
        Ok(vec![count, (count - 1.0) / reach_s, width_s, height.map_or(f64::NAN, f64::from)])
    };
    spans.iter().map(row).collect()
}

/// The pulses that the search's marker stands for. Without one, it takes the only marker that can be meant.
pub(super) fn markers(input: &mut Input, annotations: &[Annotation]) -> Result<Vec<Interval>, Error> {
    let mut all: Vec<&Annotation> = annotations.iter().chain(&input.scored.recording.annotations).collect();
    all.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    // The window hands over the recording's own with those that it has read.
    all.dedup();
    let present: BTreeSet<&str> = all.iter().map(|own| own.text.trim()).collect();
    let mut texts = present.clone();
    let endings: BTreeSet<String> = present.iter().filter_map(|text| ending_of(text)).collect();
    texts.retain(|text| !endings.contains(&text.to_lowercase()));
    let candidates: Vec<&str> = match &input.search.marker {
        Some(wanted) => texts
            .iter()
            .copied()
            .filter(|text| text.to_lowercase() == wanted.trim().to_lowercase())
            .take(1)
            .collect(),
        None if texts.len() == 1 && all.len() > 1 => texts.iter().copied().collect(),
        None => texts.iter().copied().filter(|text| Role::names_a_trigger(text)).collect(),
    };
    let [text] = candidates[..] else {
        let known = listed(texts.iter().take(12).map(|text| format!("\"{text}\"")));
        return Err(input.refusal(match &input.search.marker {
            _ if texts.is_empty() => {
                "trains need a channel with the role trigger, or markers, and it has neither".to_owned()
            }
            Some(wanted) => format!("it has no marker \"{wanted}\"; its markers are {known}"),
            None => format!("it has no trigger channel; say which of its markers are the pulses: {known}"),
        }));
    };
    if input.search.marker.replace(text.to_owned()).is_none() {
        input.remarks.push(format!("The markers \"{text}\" are taken for the pulses"));
    }
    let (ending, mut pulses) = (ending_of(text), Vec::<Interval>::new());
    for own in all {
        if own.text.trim().to_lowercase() == text.to_lowercase() {
            pulses.push(Interval::between(own.onset_s, own.onset_s + own.duration_s));
        } else if ending == Some(own.text.trim().to_lowercase())
            && let Some(last) = pulses.last_mut().filter(|last| last.duration_s == 0.0)
        {
            *last = Interval::between(last.onset_s, own.onset_s);
        }
    }
    let unended = pulses.iter().filter(|pulse| pulse.duration_s == 0.0).count();
    if (1..pulses.len()).contains(&unended) {
        input.remarks.push(format!(
            "{unended} of {} markers \"{text}\" have no end, and count as instants",
            pulses.len()
        ));
    }
    Ok(pulses)
}

/// The marker that ends what this one begins, in lower case: `laser off` for `Laser on`.
fn ending_of(text: &str) -> Option<String> {
    let lower = text.to_lowercase();
    [("on", "off"), ("onset", "offset"), ("start", "stop")]
        .iter()
        .find_map(|(begins, ends)| Some(format!("{}{ends}", lower.strip_suffix(begins)?)))
}
