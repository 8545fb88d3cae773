//! The controls for a report's events: which kinds, their detectors' settings, and what to look around.

use dormouse_analysis::events::{self, DETECTORS, Detector};
use dormouse_analysis::{Around, Protocol, Study};
use dormouse_core::{EventKind, Search};
use egui::Ui;

use super::controls::row;
use crate::dialogs::detector_settings;
use crate::fields::{choice, number};
use crate::message::Outbox;
use crate::view_context::ViewContext;

pub(super) fn show(
    ui: &mut Ui,
    study: &Study,
    protocol: &mut Protocol,
    cx: ViewContext,
    outbox: &mut Outbox,
) {
    let mut kinds = [study.event_kinds(), protocol.without_events.clone()].concat();
    events::sort(&mut kinds);
    // A file's markers are read only for someone who asks for them.
    let by_markers =
        DETECTORS.iter().filter(|own| own.takes_markers() && study.has_traces()).map(Detector::kind);
    let mut choices: Vec<EventKind> = kinds.iter().cloned().chain(by_markers).collect();
    events::sort(&mut choices);
    around(ui, choices, &mut protocol.around);
    for kind in kinds {
        let mut is_counted = !protocol.without_events.contains(&kind);
        let id = ui.make_persistent_id(kind.key());
        let header = egui::collapsing_header::CollapsingState::load_with_default_open(ui.ctx(), id, false);
        let header = header.show_header(ui, |ui| ui.checkbox(&mut is_counted, events::title(&kind)));
        header.body_unindented(|ui| {
            let Some(detector) = Detector::of(&kind) else {
                return drop(ui.weak("Marked by hand, or imported"));
            };
            let known = cx
                .settings
                .search(study.species(), &kind)
                .cloned()
                .unwrap_or_else(|| Search::of(kind.clone()));
            let mut search = known.clone();
            detector_settings(ui, detector, study.species(), &mut search.settings, 1);
            if search != known {
                cx.change_settings(outbox, |settings| settings.remember_search(study.species(), &search));
            }
        });
        if is_counted == protocol.without_events.contains(&kind) {
            protocol.without_events.retain(|own| *own != kind);
            protocol.without_events.extend((!is_counted).then_some(kind));
        }
    }
}

fn around(ui: &mut Ui, kinds: Vec<EventKind>, around: &mut Option<Around>) {
    let mut kind = around.as_ref().map(|own| own.kind.clone());
    let choices = [None].into_iter().chain(kinds.into_iter().map(Some));
    row(ui, "Around", |ui| {
        choice(ui, "Look around events", &mut kind, choices, |own| {
            own.as_ref().map_or("Nothing".to_owned(), events::title)
        })
    });
    if kind.as_ref() != around.as_ref().map(|own| &own.kind) {
        *around = kind.map(Around::new);
    }
    if let Some(around) = around {
        let [mut before_s, mut after_s] = around.sides_s();
        row(ui, "Before, after", |ui| {
            if number(ui, &mut before_s, Around::SIDES_S, " s", "Time before the events") {
                around.before_s = Some(before_s);
            }
            if number(ui, &mut after_s, Around::SIDES_S, " s", "Time after the events") {
                around.after_s = Some(after_s);
            }
        });
    }
}
