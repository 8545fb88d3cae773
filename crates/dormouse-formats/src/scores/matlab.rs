//! Stages in a MATLAB file: buzcode's `SleepState`, AccuSleep's `labels`, or another vector of codes.

use std::path::Path;

use dormouse_core::Stage;

use super::codes::ACCUSLEEP;
use super::events::Entry;
use super::names::known_name;
use super::spacing::median;
use super::{Body, Parsed, Reader};
use crate::error::{Fault, refuse};
use crate::limits;
use crate::mat::{Inventory, Variable};
use crate::resample::Span;
use crate::text::{column_key, listing};

const INTERVALS: &str = "SleepState.ints";

/// Whether the variable is called as a vector of stages is.
pub(crate) fn holds_stages(variable: &Variable) -> bool {
    let key = column_key(variable.name());
    let is_called = |word: &&str| key.trim_end_matches('s').ends_with(word);
    variable.path.starts_with("SleepState.")
        || variable.is_vector()
            && ["label", "stage", "state", "score", "scoring", "hypno", "hypnogram"].iter().any(is_called)
}

pub(super) fn parse(reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    let inventory = Inventory::of(reader.path)?;
    if inventory.get("SleepState.idx.states").is_some()
        && inventory.get("SleepState.idx.timestamps").is_some()
    {
        return buzcode_by_sample(&inventory, reader);
    } else if inventory.numbers().any(|variable| variable.parent() == INTERVALS) {
        return buzcode_by_interval(&inventory, reader);
    }
    let vectors: Vec<&Variable> = inventory.numbers().filter(|variable| holds_stages(variable)).collect();
    let mut remarks = Vec::new();
    reader.stage_columns = vectors.len();
    let chosen = match &reader.options.column {
        Some(wanted) => {
            let by_number =
                wanted.parse::<usize>().ok().and_then(|number| vectors.get(number.checked_sub(1)?).copied());
            by_number.or_else(|| {
                inventory.numbers().find(|own| own.is_vector() && own.path.eq_ignore_ascii_case(wanted))
            })
        }
        None => vectors.iter().copied().find(|vector| vector.path == "labels").or(vectors.first().copied()),
    };
    let Some(chosen) = chosen else {
        let wanted = reader.options.column.as_deref().unwrap_or("labels");
        refuse!("it holds no vector of stages called \"{wanted}\"");
    };
    if vectors.len() > 1 && reader.options.column.is_none() {
        let names = listing(vectors.iter().map(|vector| vector.path.clone()));
        remarks.push(format!("It has the vectors {names}, and {} is read.", chosen.path));
    }
    let codes = values(reader.path, &inventory, &chosen.path)?;
    // AccuSleep has no other codes than these.
    let is_accusleep = chosen.path.eq_ignore_ascii_case("labels")
        && codes.iter().all(|code| [-1.0, 1.0, 2.0, 3.0, 4.0].contains(code));
    if is_accusleep {
        reader.vocabulary.assume(ACCUSLEEP);
        reader.vocabulary.assume(&[("4", Stage::Unscored, false)]);
    }
    let span = |(epoch, code): (usize, &f64)| {
        Ok(Span::imported(epoch as f64, 1.0, reader.vocabulary.meaning(&code.to_string(), 0)?, 0))
    };
    let spans = codes.iter().enumerate().map(span).collect::<Result<_, Fault>>()?;
    let explanation = vec![format!("Read the vector {}, with a value for each epoch.", chosen.path)];
    let format = if is_accusleep { "AccuSleep" } else { "MATLAB vector" };
    Ok(Parsed { remarks, explanation, ..Parsed::new(format, Body::counted(spans, None)) })
}

fn values(file: &Path, inventory: &Inventory, path: &str) -> Result<Vec<f64>, Fault> {
    limits::check_epochs(inventory.get(path).map_or(0, |variable| variable.len() as usize))?;
    crate::mat::read_values(file, path)
}

/// `states` has a number for each of the `timestamps`, which counts into `statenames` from one.
fn buzcode_by_sample(inventory: &Inventory, reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    let states = values(reader.path, inventory, "SleepState.idx.states")?;
    let times_s = values(reader.path, inventory, "SleepState.idx.timestamps")?;
    let step_s = median(times_s.windows(2).map(|pair| pair[1] - pair[0])).unwrap_or(1.0);
    if states.len() != times_s.len() || step_s <= 0.0 || times_s.iter().any(|time_s| time_s.is_nan()) {
        refuse!("SleepState.idx does not have a rising timestamp for each of its states");
    }
    let names = inventory.texts("SleepState.idx.statenames");
    reader.vocabulary.learn_code("0", (Stage::Unscored, false));
    // MATLAB counts from one, so a first stamp of one step is the first sample's.
    let origin_s = if times_s.first() == Some(&step_s) { step_s } else { 0.0 };
    let mut spans = Vec::new();
    for (&state, time_s) in states.iter().zip(times_s) {
        let name = (state as usize)
            .checked_sub(1)
            .and_then(|index| names.get(index))
            .filter(|name| !name.is_empty());
        let meaning = reader.vocabulary.meaning(name.unwrap_or(&state.to_string()), 0)?;
        spans.push(Span::imported(time_s - origin_s, step_s, meaning, 0));
    }
    let explanation = vec!["Read SleepState.idx; the rest of the file is left out.".to_owned()];
    Ok(Parsed { explanation, ..Parsed::new("buzcode", Body::timed(spans)) })
}

/// Each field, such as `NREMstate`, has a row for each bout with its first and its last second.
fn buzcode_by_interval(inventory: &Inventory, reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    let fields: Vec<&Variable> =
        inventory.numbers().filter(|field| field.parent() == INTERVALS && field.len() > 0).collect();
    let kinds = reader.vocabulary.kinds(fields.iter().map(|field| field.name()));
    let mut entries = Vec::new();
    for (field, kind) in fields.into_iter().zip(kinds) {
        let bounds_s = values(reader.path, inventory, &field.path)?;
        let (starts_s, ends_s) = bounds_s.split_at(bounds_s.len() / 2);
        if field.columns != 2 || !starts_s.iter().zip(ends_s).all(|(start_s, end_s)| start_s <= end_s) {
            refuse!("{} is not a list of starts and ends", field.path);
        }
        let entry = |(&onset_s, end_s): (&f64, &f64)| Entry {
            onset_s,
            duration_s: end_s - onset_s,
            text: field.name(),
            kind,
            line: 0,
        };
        entries.extend(starts_s.iter().zip(ends_s).map(entry));
    }
    entries.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    let states: Vec<&Entry<'_>> = entries.iter().filter(|entry| known_name(entry.text).is_some()).collect();
    let hole_s = states
        .windows(2)
        .map(|pair| pair[1].onset_s - pair[0].onset_s - pair[0].duration_s)
        .fold(1.0, f64::min)
        .max(0.0);
    let origin_s = if entries.first().is_some_and(|first| first.onset_s == hole_s) { hole_s } else { 0.0 };
    for entry in &mut entries {
        entry.onset_s -= origin_s;
        entry.duration_s += hole_s;
    }
    let (spans, notes) = reader.separate(&entries)?;
    let explanation = vec![format!("Read {INTERVALS}; the rest of the file is left out.")];
    Ok(Parsed { notes, explanation, ..Parsed::new("buzcode", Body::timed(spans)) })
}
