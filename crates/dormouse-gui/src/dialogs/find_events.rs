//! The dialog that runs a detector, or begins a kind that is marked by hand.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use dormouse_analysis::events::{DETECTORS, Detector};
use dormouse_core::{Detection, Edit, EventKind, Search, Species};
use egui::{Context, Grid, TextEdit, Ui};

use crate::document::{Document, Gesture};
use crate::fields::{choice, decimal};
use crate::message::{EventWork, Message, Outbox};
use crate::settings::Settings;
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer};

/// A file with more has notes, not markers.
const MAX_MARKER_TEXTS: usize = 30;
/// The tallest detector's, so that the dialog does not jump from one kind to the next.
const FORM_HEIGHT: f32 = 262.0;

pub(crate) struct FindEvents {
    /// One for each detector.
    searches: Vec<Search>,
    /// The index of the detector that is shown; `None` for a kind of the user's own.
    shown: Option<usize>,
    own_name: String,
    markers: Vec<String>,
}

/// The distinct texts of the recording's markers.
pub(super) fn marker_texts(document: &Document) -> Vec<String> {
    let texts: BTreeSet<&String> = document.annotations.iter().map(|own| &own.text).collect();
    texts.into_iter().take(MAX_MARKER_TEXTS).cloned().collect()
}

impl FindEvents {
    pub(crate) fn new(document: &Document, settings: &Settings) -> Self {
        let chosen = document.chosen_lane().filter(|lane| document.is_outdated(&lane.kind));
        Self {
            searches: DETECTORS.iter().map(|own| document.search_for(&own.kind(), settings)).collect(),
            shown: DETECTORS
                .iter()
                .position(|own| chosen.map_or(own.suits(&document.scored), |lane| lane.kind == own.kind())),
            own_name: String::new(),
            markers: marker_texts(document),
        }
    }

    pub(super) fn show(
        &mut self,
        ctx: &Context,
        cx: ViewContext,
        document: &Document,
        outbox: &mut Outbox,
    ) -> Answer {
        widgets::dialog(ctx, "Find events", 660.0, |ui| {
            ui.horizontal(|ui| {
                for (index, detector) in DETECTORS.iter().enumerate() {
                    ui.selectable_value(&mut self.shown, Some(index), detector.title);
                }
                ui.selectable_value(&mut self.shown, None, "Your own");
            });
            ui.separator();
            match self.shown {
                Some(index) => self.detector(ui, index, document, outbox),
                None => self.own_kind(ui, cx, document, outbox),
            }
        })
    }

    fn detector(&mut self, ui: &mut Ui, index: usize, document: &Document, outbox: &mut Outbox) -> Answer {
        let (detector, search, species) =
            (&DETECTORS[index], &mut self.searches[index], document.scored.setup.species);
        let form = ui.vertical(|ui| {
            ui.set_min_height(FORM_HEIGHT);
            if !detector.is_from_stages() {
                source(ui, detector, search, &self.markers, document);
            }
            detector_settings(ui, detector, species, &mut search.settings, 2);
            ui.add_space(4.0);
            let method = detector.method(&search.settings, species);
            match &method {
                Ok(method) => drop(ui.weak(format!("A report will say: {method}"))),
                Err(error) => widgets::error_text(ui, error.to_string()),
            }
            ui.weak("What you have accepted, rejected or added stays as it is.");
            method.is_ok()
        });
        let mut is_done = false;
        let answer = ui.horizontal(|ui| {
            ui.vertical(|ui| {
                ui.add_space(10.0);
                ui.horizontal(|ui| {
                    if ui
                        .button("Mark by hand")
                        .on_hover_text("Gives this kind a lane, without running the detector")
                        .clicked()
                    {
                        outbox.send(Gesture::ChooseKind(detector.kind()));
                        is_done = true;
                    }
                    if document.scored.scoring.events().detection(&search.kind).is_some()
                        && ui.button("Drop what was detected").clicked()
                    {
                        let name = format!("dropping the detected {}", detector.title.to_lowercase());
                        outbox.send(Message::Edit { edit: Edit::Detection(detector.kind(), None), name });
                        is_done = true;
                    }
                });
            });
            ui.vertical(|ui| widgets::accept_or_cancel(ui, "Find", form.inner)).inner
        });
        if answer.inner == Answer::Accept && !is_done {
            outbox.send(Message::Events(EventWork::Find(search.clone())));
        }
        if is_done { Answer::Accept } else { answer.inner }
    }

    fn own_kind(&mut self, ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) -> Answer {
        let field = ui.vertical(|ui| {
            ui.set_min_height(FORM_HEIGHT);
            let key = cx.keymap.text(crate::command::EventAction::Add.into());
            ui.label(format!("Name a kind of event that you will mark by hand. Then Ctrl+drag over one on a trace, or select its epochs, and press {key}. Begin it in every recording that you look through, so that reports count those without any as zero."));
            ui.add(TextEdit::singleline(&mut self.own_name).hint_text("Such as seizures").margin(egui::vec2(6.0, 4.0))).accessible_name("Name of the kind")
        });
        let kind = EventKind::named(&self.own_name);
        let (events, own) =
            (document.scored.scoring.events(), kind.clone().filter(|kind| Detector::of(kind).is_none()));
        let is_unused =
            |kind: &&EventKind| events.detection(kind).is_some() && events.entries_of(kind).is_empty();
        if let Some(unused) = own.as_ref().filter(is_unused)
            && ui.button("Remove this kind").clicked()
        {
            outbox.send(Message::Edit {
                edit: Edit::Detection(unused.clone(), None),
                name: format!("removing {unused}"),
            });
            return Answer::Accept;
        }
        let answer = super::prompts::with_focus(ui, &field.inner, "Begin marking", kind.is_some());
        if let (Answer::Accept, Some(kind)) = (answer, kind) {
            if own.is_some() && events.detection(&kind).is_none() {
                let begun = Arc::new(Detection::new(Search::of(kind.clone()), 0, Vec::new()));
                outbox.send(Message::Edit {
                    edit: Edit::Detection(kind.clone(), Some(begun)),
                    name: format!("beginning {kind}"),
                });
            }
            outbox.send(Gesture::ChooseKind(kind));
        }
        answer
    }
}

/// The channel, or the markers that stand in for one.
fn source(ui: &mut Ui, detector: &Detector, search: &mut Search, markers: &[String], document: &Document) {
    let suited = |role| {
        document
            .tracks
            .iter()
            .filter(move |track| track.lead.role() == role)
            .map(|track| track.lead.name().to_owned())
    };
    let mut channels: Vec<String> = detector.roles().iter().copied().flat_map(suited).collect();
    let usual = channels.first().cloned();
    let recorded = document.scored.recording.channels.iter().filter(|own| own.usable && own.rate_hz > 0.0);
    let others: Vec<String> =
        recorded.map(|own| own.label.clone()).filter(|label| !channels.contains(label)).collect();
    channels.extend(others);
    let markers = markers.iter().filter(|_| detector.takes_markers()).map(|text| (None, Some(text.clone())));
    let choices = channels.into_iter().map(|name| (Some(name), None)).chain(markers);
    let mut chosen =
        (search.channel.take().or(usual).filter(|_| search.marker.is_none()), search.marker.take());
    ui.horizontal(|ui| {
        ui.label("Search in");
        choice(ui, "Channel to search", &mut chosen, choices, |own| match own {
            (_, Some(marker)) => format!("Markers “{marker}”"),
            (Some(channel), None) => channel.clone(),
            (None, None) if detector.takes_markers() => "Whichever has pulses".to_owned(),
            (None, None) => "Choose a channel".to_owned(),
        });
    });
    (search.channel, search.marker) = chosen;
}

/// A field for each setting, so many `across`. Only those that are changed get an entry in `values`.
pub(crate) fn detector_settings(
    ui: &mut Ui,
    detector: &Detector,
    species: Species,
    values: &mut BTreeMap<String, f64>,
    across: usize,
) {
    let settings =
        Vec::from_iter(detector.settings(species).iter().filter(|own| across > 1 || !own.is_of_one_file()));
    Grid::new(detector.key).spacing([if across > 1 { 16.0 } else { 6.0 }, 4.0]).show(ui, |ui| {
        for row in settings.chunks(across) {
            for setting in row {
                ui.label(setting.label);
                let mut value = values.get(setting.key).copied().unwrap_or(setting.usual);
                let (limits, name) =
                    (setting.limits[0]..=setting.limits[1], format!("{}: {}", detector.title, setting.label));
                if decimal(ui, &mut value, limits, 4, format!(" {}", setting.unit).trim_end(), &name) {
                    values.insert(setting.key.to_owned(), value);
                }
            }
            ui.end_row();
        }
    });
    let is_changed = settings.iter().any(|own| values.get(own.key).is_some_and(|&value| value != own.usual));
    if is_changed && ui.button("Back to the usual settings").clicked() {
        values.clear();
    }
}
