//! The controls for a cohort's design: its groups and its baseline. One recording has none.

use dormouse_analysis::{Baseline, Phase, Presentation, Protocol, ReferenceHours, Study};
use egui::Ui;

use super::controls::row;
use crate::fields::{choice, number};

/// A column with more values than this names individuals or measures them, and holds no baseline.
const MAX_BASELINE_CHOICES: usize = 12;

pub(super) fn show(ui: &mut Ui, study: &Study, protocol: &mut Protocol, presentation: &mut Presentation) {
    let mut columns = study.columns();
    columns.retain(|column| study.values(column).len() > 1);
    if !columns.is_empty() || presentation.by.is_some() {
        groups(ui, &columns, protocol.baseline.as_ref(), &mut presentation.by);
        baseline(ui, study, &columns, &mut protocol.baseline);
    }
}

fn groups(ui: &mut Ui, columns: &[String], baseline: Option<&Baseline>, by: &mut Option<String>) {
    let (mut first, mut second) = match by.as_ref() {
        Some(by)
            if !columns.contains(by)
                && let Some((first, second)) = by.split_once(',') =>
        {
            (Some(first.to_owned()), Some(second.to_owned()))
        }
        by => (by.cloned(), None),
    };
    let choices = || [None].into_iter().chain(columns.iter().cloned().map(Some));
    let name = |column: &Option<String>, none: &str| {
        column.as_ref().map_or(none.to_owned(), |column| format!("By {column}"))
    };
    let no_groups = if baseline.is_some() { "With baseline" } else { "No groups" };
    row(ui, "Compare", |ui| {
        choice(ui, "Compare groups", &mut first, choices(), |column| name(column, no_groups))
    });
    if first.is_some() && columns.len() > 1 {
        let others = choices().filter(|column| *column != first);
        row(ui, "and", |ui| {
            choice(ui, "Second factor", &mut second, others, |column| name(column, "Nothing else"))
        });
    }
    *by = match (first, second) {
        (Some(first), Some(second)) if first != second => Some(format!("{first},{second}")),
        (first, _) => first,
    };
}

fn baseline(ui: &mut Ui, study: &Study, columns: &[String], baseline: &mut Option<Baseline>) {
    let hours = baseline.as_ref().map(|own| own.hours).unwrap_or_default();
    let mut choices = vec![None];
    for column in columns {
        let values = study.values(column);
        if values.len() <= MAX_BASELINE_CHOICES && !["hours", "start", "lights_on"].contains(&column.as_str())
        {
            choices.extend(values.iter().map(|value| {
                let mut own = Baseline::new(column, value);
                own.hours = hours;
                Some(own)
            }));
        }
    }
    let name = |own: &Option<Baseline>| {
        own.as_ref().map_or("None".to_owned(), |own| format!("{}: {}", own.column, own.value))
    };
    row(ui, "Baseline", |ui| choice(ui, "Baseline rows", baseline, choices, name));
    if let Some(baseline) = baseline {
        reference_hours(ui, &mut baseline.hours);
    }
}

fn reference_hours(ui: &mut Ui, hours: &mut ReferenceHours) {
    use ReferenceHours::{All, EndOfLight, Same, Zeitgeber};
    let range = if let Zeitgeber(..) = hours { *hours } else { Zeitgeber(8.0, 12.0) };
    let choices = [
        All,
        Same,
        EndOfLight,
        ReferenceHours::Phase(Phase::Light),
        ReferenceHours::Phase(Phase::Dark),
        range,
    ];
    let name = |hours: &ReferenceHours| match hours {
        Same => "The same hours".to_owned(),
        EndOfLight => "Last 4 h of light".to_owned(),
        ReferenceHours::Phase(phase) => format!("{phase} phase"),
        Zeitgeber(..) => "Chosen hours".to_owned(),
        _ => "All of it".to_owned(),
    };
    row(ui, "100% is", |ui| choice(ui, "Reference hours", hours, choices, name));
    if let Zeitgeber(from_h, to_h) = hours {
        row(ui, "ZT", |ui| {
            number(ui, from_h, 0.0..=*to_h - 0.5, "", "First reference hour");
            ui.label("to");
            number(ui, to_h, *from_h + 0.5..=24.0, " h", "Last reference hour");
        });
    }
}
