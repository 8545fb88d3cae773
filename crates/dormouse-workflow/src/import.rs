//! Whether imported scores look like those of the recording that they are about to go onto.

use dormouse_core::{Agreement, Scoring};
use dormouse_formats::Imported;

/// An overhang within this is a clock's error, or an epoch cut short.
const MIN_MISFIT_S: f64 = 60.0;
/// Scorers often leave out a little at either end.
const MAX_UNCOVERED: f64 = 0.1;
/// Fewer epochs say nothing of agreement.
const MIN_SHARED: usize = 30;
/// Two scorings of one recording are far above this, and those of two animals near zero.
const MIN_KAPPA: f64 = 0.4;

/// Each reason to think that they are another's, in words for the user. `own` is the recording's scoring so far.
pub fn import_doubts(imported: &Imported, own: &Scoring) -> Vec<String> {
    let ([first_s, end_s], duration_s) = (imported.extent_s, own.grid().duration_s());
    let is_misfit = |by_s: f64| by_s > MIN_MISFIT_S.max(own.grid().length.seconds());
    let falls_short =
        |by_s: f64| !imported.may_be_sparse && is_misfit(by_s) && by_s > MAX_UNCOVERED * duration_s;
    let mut doubts = Vec::new();
    let length_s = end_s - first_s;
    if is_misfit(length_s - duration_s) || falls_short(duration_s - length_s) {
        doubts.push(format!("They are {} long, and the recording {}.", time(length_s), time(duration_s)));
    }
    if is_misfit(-first_s) {
        doubts.push(format!("They start {} before it.", time(-first_s)));
    } else if falls_short(first_s) || is_misfit(first_s) && is_misfit(end_s - duration_s) {
        doubts.push(format!("They start {} after it.", time(first_s)));
    }
    let mut agreement = Agreement::default();
    own.stages().zip(imported.scoring.stages()).for_each(|(here, there)| agreement.add(here, there, 1));
    let agreement = agreement.among(&agreement.stages());
    let (share, kappa) = (agreement.accuracy().unwrap_or(1.0), agreement.kappa().unwrap_or(1.0));
    // With nearly one stage only, κ is low although they agree. Corrections disagree by their nature.
    let is_partial = imported.may_be_sparse && 2 * imported.scoring.labelled() < own.grid().count;
    if agreement.epochs() >= MIN_SHARED && kappa < MIN_KAPPA && share < 0.85 && !is_partial {
        doubts.push(format!(
            "They agree with the present stages in only {:.0}% of epochs (κ {kappa:.2}).",
            100.0 * share
        ));
    }
    doubts
}

fn time(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}
