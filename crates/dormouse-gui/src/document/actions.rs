//! What keys and the mouse do to the open recording.

use dormouse_core::{Annotation, Edit, Epoch, EpochRange, Event, EventKind, Label, LeadDisplay, Mark, Stage};

use super::stager::Task;
use super::{Cursor, Document, Runs, Scale, Step, Stretch, cursor, spot_check};
use crate::command::{Action, Direction, Stride};
use crate::message::Outbox;
use crate::settings::Settings;
use crate::widgets::{counted, grouped};

const GAIN_STEP: f32 = 1.25;

/// A change of place or of looks that has no command of its own.
#[derive(Clone, Debug)]
pub(crate) enum Gesture {
    /// The pointer is down on `epoch` in `scale`.
    Point {
        epoch: Epoch,
        scale: Scale,
        extend: bool,
    },
    GoTo(Epoch),
    Zoom {
        scale: Scale,
        factor: f64,
    },
    Pan {
        by_s: f64,
    },
    Magnify {
        track: usize,
        factor: f32,
    },
    Display {
        track: usize,
        display: LeadDisplay,
    },
    FixScale {
        track: usize,
        microvolts: Option<u32>,
    },
    Measure(Stretch),
    Swap {
        track: usize,
        other: usize,
    },
    EndComparison,
    /// Turns down the offer to swap the EEG and the EMG.
    KeepRoles,
    /// Makes it the kind that the keys act on, and gives it a lane if it has none.
    ChooseKind(EventKind),
    SelectEvent(Event),
    /// Looks for the clips anew, as after ffmpeg has been installed.
    RetryVideo,
}

impl Document {
    pub(crate) fn allows(&self, action: Action) -> bool {
        match action {
            _ if self.is_spot_checking() && spot_check::reveals_model(action) => false,
            Action::AutoScore | Action::Learn if self.blind.is_some() => false,
            Action::SpotCheck if self.is_staging() => false,
            Action::Undo => self.history.can_undo(),
            Action::Redo => self.history.can_redo(),
            Action::Learn => self.summary.labelled() > 0,
            Action::Disagreement(_) | Action::TakeSecond | Action::KeepOwn => self.second.is_some(),
            Action::Changed(_) => !self.changed.is_empty(),
            Action::Doubtful(_) | Action::SpotCheck | Action::Confirm | Action::ConfirmStretch => {
                self.scored.scoring.prediction().is_some()
            }
            Action::ZoomIn | Action::ZoomOut | Action::GainUp | Action::GainDown => self.has_traces(),
            Action::MarkLightsOff | Action::MarkLightsOn => self.scored.setup.species.is_clinical(),
            Action::Event(_) => !self.lanes().is_empty(),
            Action::Play => self.blind.is_none(),
            _ => true,
        }
    }

    pub(crate) fn act(&mut self, action: Action, settings: &Settings, outbox: &mut Outbox) {
        let (selection, at) = (self.cursor.selection(), self.cursor.at);
        match action {
            Action::Stage(stage) => self.score(stage, selection, outbox),
            Action::Confirm => {
                self.label(self.scored.scoring.confirmation(selection), "confirming", selection);
                self.advance(selection, outbox);
            }
            Action::ConfirmStretch => {
                let stretch = self.review.stretch_at(at).map_or(selection, |doubt| doubt.epochs);
                self.label(self.scored.scoring.confirmation(stretch), "confirming", stretch);
                self.go_to_doubt(Direction::Forward, settings, outbox);
            }
            Action::ToggleArtifact => {
                self.toggle_artifact(selection);
                if let Some(next) = self.after_spot(selection, outbox) {
                    self.place(Cursor::on(next));
                }
            }
            Action::ClearLabel => {
                let edit = self.scored.scoring.map_marks(selection, |_, mark| Mark { label: None, ..mark });
                self.label(self.with_answers(edit, selection, Stage::Unscored), "clearing", selection);
            }
            Action::Undo => self.walk_history(Direction::Back, outbox),
            Action::Redo => self.walk_history(Direction::Forward, outbox),
            Action::Move(stride, direction) => self.place(Cursor::on(self.stride(stride, direction))),
            Action::Extend(Stride::Bout, Direction::Forward) => {
                self.place(self.cursor.extended_to(cursor::bout_end(&self.scored.scoring, at)))
            }
            Action::Extend(stride, direction) => {
                self.place(self.cursor.extended_to(self.stride(stride, direction)))
            }
            Action::Deselect if self.stretch.wanted.is_some() => self.stretch.wanted = None,
            Action::Deselect if self.selected_event().is_some() => self.events.selected = None,
            Action::Deselect if self.is_spot_checking() && selection.len() == 1 => {
                self.end_spot_check(outbox)
            }
            Action::Deselect => self.cursor = Cursor::on(at),
            Action::Doubtful(direction) => self.go_to_doubt(direction, settings, outbox),
            Action::Changed(direction) => {
                self.go_to_run(|document| Some(&document.changed), direction, outbox)
            }
            Action::Disagreement(direction) => {
                self.go_to_run(|document| Some(&document.second.as_ref()?.disagreements), direction, outbox)
            }
            Action::TakeSecond | Action::KeepOwn => self.settle(action == Action::TakeSecond, outbox),
            Action::SpotCheck => match self.begin_spot_check() {
                Some(epoch) => self.place(Cursor::on(epoch)),
                None => outbox.status("Every epoch has a label, so there is nothing to check"),
            },
            Action::AutoScore => self.start_staging(Task::AutoScore),
            Action::Learn => self.start_staging(Task::Learn),
            Action::ZoomIn => self.viewport.zoom(Scale::Traces, self.viewport.next_trace_zoom(false), at),
            Action::ZoomOut => self.viewport.zoom(Scale::Traces, self.viewport.next_trace_zoom(true), at),
            Action::ZoomContextIn => self.viewport.zoom(Scale::Context, 0.5, at),
            Action::ZoomContextOut => self.viewport.zoom(Scale::Context, 2.0, at),
            Action::GainUp | Action::GainDown
                if self.shown_tracks().all(|track| track.fixed_microvolts.is_some()) =>
            {
                outbox.status("The scales are fixed. A channel's options change that.")
            }
            Action::GainUp => self.tracks.iter_mut().for_each(|track| track.magnify(GAIN_STEP)),
            Action::GainDown => self.tracks.iter_mut().for_each(|track| track.magnify(1.0 / GAIN_STEP)),
            Action::ResetView => {
                self.tracks.iter_mut().for_each(|track| track.display.gain = 1.0);
                self.viewport.trace_span_s = None;
                self.viewport.context_span_s = None;
                self.viewport.follow(at, None);
            }
            Action::Event(action) => self.act_on_events(action, outbox),
            Action::Play => self.toggle_playing(settings),
            Action::MarkLightsOff => self.mark_moment("Lights off"),
            Action::MarkLightsOn => self.mark_moment("Lights on"),
        }
    }

    pub(crate) fn gesture(&mut self, gesture: Gesture) {
        match gesture {
            Gesture::Point { epoch, scale, extend } => {
                self.stretch.wanted = None;
                self.events.selected = None;
                self.cursor = if extend { self.cursor.extended_to(epoch) } else { Cursor::on(epoch) };
                self.viewport.follow(epoch, Some(scale));
            }
            Gesture::GoTo(epoch) => self.place(Cursor::on(epoch.min(Epoch(self.grid().count - 1)))),
            Gesture::Zoom { scale, factor } => self.viewport.zoom(scale, factor, self.cursor.at),
            Gesture::Pan { by_s } => {
                self.cursor = Cursor::on(self.viewport.pan(by_s));
                // No key may judge an event that has left the screen.
                let shown = self.viewport.span(Scale::Traces);
                self.events
                    .selected
                    .take_if(|own| own.span.end_s() < shown.start_s || own.span.onset_s > shown.end_s);
            }
            Gesture::Magnify { track, factor } => self.tracks[track].magnify(factor),
            Gesture::Display { track, display } => {
                self.tracks[track].set_display(display);
                self.stretch.asked = None;
            }
            Gesture::FixScale { track, microvolts } => self.tracks[track].fixed_microvolts = microvolts,
            Gesture::Measure(stretch) => self.stretch.wanted = Some(stretch),
            Gesture::Swap { track, other } => self.tracks.swap(track, other),
            Gesture::EndComparison => self.second = None,
            Gesture::KeepRoles => self.swap = None,
            Gesture::ChooseKind(kind) => self.choose_kind(kind),
            Gesture::SelectEvent(event) => {
                self.events.chosen = Some(event.kind.clone());
                self.events.selected = Some(event);
            }
            Gesture::RetryVideo => self.video.forget(),
        }
    }

    pub(super) fn place(&mut self, cursor: Cursor) {
        self.stretch.wanted = None;
        self.events.selected = None;
        self.cursor = cursor;
        self.viewport.follow(cursor.at, None);
    }

    fn stride(&self, stride: Stride, direction: Direction) -> Epoch {
        let page = if self.has_traces() { self.viewport.page_epochs() } else { 10 };
        cursor::stride(&self.scored.scoring, self.cursor.at, stride, direction, page)
    }

    fn score(&mut self, stage: Stage, epochs: EpochRange, outbox: &mut Outbox) {
        let (grid, gaps) = (self.grid(), &self.scored.recording.gaps);
        let unrecorded = |epoch: Epoch| {
            let (start_s, end_s) = (grid.onset_s(epoch), grid.onset_s(Epoch(epoch.0 + 1)));
            gaps.iter().any(|gap| gap.onset_s <= start_s && end_s <= gap.onset_s + gap.duration_s)
        };
        if epochs.iter().all(unrecorded) {
            outbox.status("Nothing was recorded here, so it stays unscored");
        }
        let label = Some(Label::Technician(stage));
        let edit = self
            .scored
            .scoring
            .map_marks(epochs, |epoch, mark| if unrecorded(epoch) { mark } else { Mark { label, ..mark } });
        self.label(self.with_answers(edit, epochs, stage), &format!("scoring {stage} on"), epochs);
        self.advance(epochs, outbox);
    }

    fn toggle_artifact(&mut self, epochs: EpochRange) {
        let scoring = &self.scored.scoring;
        let artifact = !epochs.iter().all(|epoch| scoring.mark(epoch).artifact);
        let edit = scoring.map_marks(epochs, |_, mark| Mark { artifact, ..mark });
        self.label(edit, if artifact { "flagging" } else { "unflagging" }, epochs);
    }

    /// Makes a technician's edit of `epochs`, to which undo will return.
    pub(super) fn label(&mut self, edit: Edit, verb: &str, epochs: EpochRange) {
        let name = match epochs.len() {
            1 => format!("{verb} epoch {}", grouped(epochs.start.number())),
            count => format!("{verb} {}", counted(count, "epoch", "epochs")),
        };
        // Any label settles with someone who scored blind.
        let edit = match self.second.as_ref().filter(|second| second.scoring.blinding().is_some()) {
            Some(second) => second.with_note(&self.scored.scoring, edit),
            None => edit,
        };
        if self.step(edit, Step { name, cursor: Some(self.cursor) }) {
            self.stager.note_label();
        }
    }

    /// Goes past the epochs just decided: to the next of a spot check, or else simply to the next.
    fn advance(&mut self, decided: EpochRange, outbox: &mut Outbox) {
        let next = self.after_spot(decided, outbox);
        self.place(Cursor::on(next.unwrap_or(decided.end.min(Epoch(self.grid().count - 1)))));
    }

    fn walk_history(&mut self, direction: Direction, outbox: &mut Outbox) {
        let scoring = &mut self.scored.scoring;
        let before = scoring.clone();
        let (step, verb) = match direction {
            Direction::Back => (self.history.undo(scoring), "Undid"),
            Direction::Forward => (self.history.redo(scoring), "Redid"),
        };
        let Some(step) = step else { return };
        outbox.status(format!("{verb} {}", step.name));
        if let Some(cursor) = step.cursor {
            self.place(cursor);
        }
        // Learning that is due or under way would land on top of the undo, and cut off redo.
        self.stager.cancel_learning();
        self.scoring_changed(&before);
    }

    fn go_to_doubt(&mut self, direction: Direction, settings: &Settings, outbox: &mut Outbox) {
        let scoring = &self.scored.scoring;
        let stretch = match direction {
            Direction::Forward => {
                self.review.next_stretch(scoring, self.cursor.at, settings.review_in_time_order)
            }
            Direction::Back => self.review.previous_stretch(self.cursor.at),
        };
        match (stretch, direction) {
            (Some(epoch), _) => self.place(Cursor::on(epoch)),
            (None, Direction::Forward) => {
                outbox.status("Nothing is left to review. A spot check measures the accuracy of the rest.")
            }
            (None, Direction::Back) => outbox.status("No stretch was visited before this one"),
        }
    }

    fn go_to_run(&mut self, runs: fn(&Self) -> Option<&Runs>, direction: Direction, outbox: &mut Outbox) {
        match runs(self).and_then(|runs| runs.next_start(self.cursor.at, direction)) {
            Some(epoch) => self.place(Cursor::on(epoch)),
            None => outbox.status("There is none"),
        }
    }

    /// Puts the one note that reads `text` at the current epoch.
    fn mark_moment(&mut self, text: &str) {
        let mut notes = self.scored.scoring.notes().to_vec();
        notes.retain(|note| !note.text.eq_ignore_ascii_case(text));
        notes.push(Annotation {
            onset_s: self.grid().onset_s(self.cursor.at),
            duration_s: 0.0,
            text: text.to_owned(),
        });
        self.edit(Edit::Notes(notes), format!("marking {}", text.to_lowercase()));
    }
}
