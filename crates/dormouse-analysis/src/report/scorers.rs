//! What the methods say of blind scoring, and of the model's part.

use std::collections::{BTreeMap, BTreeSet};

use dormouse_staging::AccuracyEstimate;

use crate::measure::{Automatic, Summary};
use crate::notes::Notes;
use crate::wording::{counted, listed};

/// Empty, or a sentence with a space after it.
pub(super) fn blinding(summaries: &[Summary]) -> String {
    let recordings: BTreeMap<&str, _> =
        summaries.iter().map(|own| (own.file.as_str(), own.blinding.as_ref())).collect();
    let blind = || recordings.values().flatten();
    let which = match (blind().count(), recordings.len()) {
        (0, _) => return String::new(),
        (_, 1) => "The".to_owned(),
        (count, all) => format!("In {count} of {all} recordings the"),
    };
    let revised = match blind().filter(|own| own.is_revised).count() {
        0 => String::new(),
        count => format!("; labels were then added or changed unblinded in {}", counted(count, "recording")),
    };
    format!(
        "{which} scorer was blind to the model, to other scorers, and to the recording's name and group{revised}. "
    )
}

/// Swapped channels or a step in gain spoil the spectra too, and whoever reads the report may not have scored.
pub(super) fn repeat_warnings(summaries: &[Summary], notes: &mut Notes) {
    for summary in summaries {
        for warning in summary.automatic.iter().flat_map(|own| &own.warnings) {
            notes.about(&summary.file, format!("The model warned, “{warning}” This concerns"));
        }
    }
}

pub(super) fn model(summaries: &[Summary]) -> String {
    // Several rows may be parts of one recording, whose check counts once.
    let recordings: BTreeMap<&str, &Automatic> = summaries
        .iter()
        .filter_map(|summary| Some((summary.file.as_str(), summary.automatic.as_ref()?)))
        .collect();
    if recordings.is_empty() {
        return "No model of Dormouse's was used.".to_owned();
    }
    let count = |has: fn(&Automatic) -> bool| recordings.values().filter(|own| has(own)).count();
    let models: BTreeSet<&String> = recordings.values().map(|own| &own.model).collect();
    let mut text = format!(
        "Automatic stages came from {}.",
        listed(models.iter().map(|model| format!("the model \"{model}\"")))
    );
    if let scaled @ 1.. = count(|own| own.has_reference) {
        text += &format!(" It scaled {} by a longer reference recording.", counted(scaled, "recording"));
    }
    let checks = || recordings.values().filter_map(|own| own.check.as_ref());
    let agreed = checks().map(|check| check.agreed()).sum();
    let checked = checks().map(|check| check.answers.len()).sum();
    if let Some(result) = AccuracyEstimate::of_answers(agreed, checked).and_then(|own| own.methods()) {
        text += &format!(" {result}");
        if recordings.len() > 1 {
            text += &format!(
                " They came from {} of its {}.",
                checks().count(),
                counted(recordings.len(), "recording")
            );
        }
        if let learned @ 1.. = count(|own| own.has_learned_since) {
            text += &format!(
                " After the check, it learned from further labels in {}.",
                counted(learned, "recording")
            );
        }
    }
    text
}
