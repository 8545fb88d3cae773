//! What keys do to events: walk through them, and accept, reject, add or resize one.

use std::sync::Arc;

use dormouse_analysis::events::Detector;
use dormouse_core::{Edit, Event, EventKind, EventSource, Interval, Verdict};

use super::{Cursor, Document, Scale, Step};
use crate::command::{Direction, EventAction};
use crate::message::Outbox;

/// An edge moves by the longest of these that is at most a 250th of the traces on screen.
const STEPS_S: [f64; 9] = [5.0, 2.0, 1.0, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01];

impl Document {
    pub(super) fn act_on_events(&mut self, action: EventAction, outbox: &mut Outbox) {
        match (action, self.events.selected.clone()) {
            (EventAction::Walk(direction), _) => self.walk_events(direction, outbox),
            (EventAction::NextKind, _) => {
                let chosen = self.chosen_lane().map(|lane| &lane.kind);
                let after = self.lanes().iter().skip_while(|lane| Some(&lane.kind) != chosen).skip(1);
                if let Some(lane) = after.chain(self.lanes()).next() {
                    outbox.status(format!("The keys now act on: {}", lane.title));
                    self.choose_kind(lane.kind.clone());
                }
            }
            (EventAction::Add, _) => self.add_event(),
            (_, None) => outbox.status("No event is selected. Go to one first, or click it."),
            (EventAction::Accept | EventAction::Reject, Some(mut event)) => {
                let accepts = action == EventAction::Accept;
                event.verdict = if accepts { Verdict::Accepted } else { Verdict::Rejected };
                self.enter(
                    event,
                    Vec::new(),
                    if accepts { "accepting an event" } else { "rejecting an event" },
                );
                self.walk_events(Direction::Forward, outbox);
            }
            (EventAction::MoveStart(direction), Some(event)) => {
                self.resize_event(event, [direction_sign(direction), 0.0])
            }
            (EventAction::MoveEnd(direction), Some(event)) => {
                self.resize_event(event, [0.0, direction_sign(direction)])
            }
        }
    }

    pub(super) fn choose_kind(&mut self, kind: EventKind) {
        self.events.chosen = Some(kind);
        self.events.selected = None;
        self.rebuild_lanes();
    }

    fn walk_events(&mut self, direction: Direction, outbox: &mut Outbox) {
        let Some(lane) = self.chosen_lane() else { return };
        let before = |time_s: f64| lane.events.partition_point(|own| own.span.onset_s < time_s);
        let selected = self.events.selected.as_ref().and_then(|selected| {
            let first = before(selected.span.onset_s);
            Some(first + lane.events[first..].iter().position(|own| own == selected)?)
        });
        let here = before(self.grid().onset_s(self.cursor.at));
        let next = match direction {
            Direction::Forward => Some(selected.map_or(here, |index| index + 1)),
            Direction::Back => selected.unwrap_or(here).checked_sub(1),
        };
        let Some(event) = next.and_then(|index| lane.events.get(index)).cloned() else {
            return outbox.status(format!("There are no more {} that way", lane.title.to_lowercase()));
        };
        self.place(Cursor::on(self.grid().nearest(event.span.onset_s)));
        self.viewport.reveal(event.span);
        self.events.selected = Some(event);
    }

    /// Over the measured stretch, or else the selected epochs, or else in the middle of the current one.
    fn add_event(&mut self) {
        let Some(kind) = self.chosen_lane().map(|lane| lane.kind.clone()) else { return };
        let (grid, selection, detector) = (self.grid(), self.cursor.selection(), Detector::of(&kind));
        let epochs = Interval::between(grid.onset_s(selection.start), grid.onset_s(selection.end));
        let half_s = detector.map_or(epochs.duration_s, |own| own.usual_duration_s) / 2.0;
        let stretch = self.stretch.wanted.take();
        let span = match &stretch {
            Some(own) => Interval::between(own.span.start_s, own.span.end_s),
            None if selection.len() > 1 || 2.0 * half_s >= epochs.duration_s => epochs,
            None => Interval::between(epochs.middle_s() - half_s, epochs.middle_s() + half_s),
        };
        let lead_for =
            |role| self.tracks.iter().find(|track| track.lead.role() == role).map(|track| track.lead.name());
        let searched = self.detection(&kind).map(|own| own.channel()).filter(|own| !own.is_empty());
        let usual = || detector?.roles().iter().copied().find_map(lead_for);
        // A detector's events are measured on its channel, wherever they were drawn.
        let channel =
            searched.or(stretch.as_ref().map(|own| own.lead.as_str())).or_else(usual).unwrap_or_default();
        let event = Event::new(kind, span, channel, EventSource::Technician);
        self.enter(event, Vec::new(), "adding an event");
    }

    fn resize_event(&mut self, old: Event, signs: [f64; 2]) {
        let shown_s = self.viewport.span(Scale::Traces).length_s();
        let step_s = STEPS_S
            .into_iter()
            .find(|&step_s| 250.0 * step_s <= shown_s)
            .unwrap_or(STEPS_S[STEPS_S.len() - 1]);
        let from_s = (old.span.onset_s + signs[0] * step_s).max(0.0);
        let to_s = (old.span.end_s() + signs[1] * step_s).min(self.scored.recording.duration_s);
        if to_s - from_s < step_s / 2.0 {
            return;
        }
        let new = Event::new(
            old.kind.clone(),
            Interval::between(from_s, to_s),
            Arc::clone(&old.channel),
            EventSource::Technician,
        );
        // What was detected here must not come back once the event has moved off it.
        let spans = self.detection(&old.kind).map_or(&[][..], |own| &own.spans);
        let left = spans.iter().filter(|span| span.is_same_event(old.span) && !span.is_same_event(new.span));
        let rejected = |&span: &Interval| {
            let mut event =
                Event::new(old.kind.clone(), span, Arc::clone(&old.channel), EventSource::Detector);
            event.verdict = Verdict::Rejected;
            event
        };
        let rejections = left.map(rejected).collect();
        self.enter(new, rejections, "resizing an event");
    }

    /// Makes `event` a person's entry in place of the selected one, and selects it.
    fn enter(&mut self, event: Event, mut added: Vec<Event>, name: &str) {
        let mut edits = Vec::from_iter(self.saving_detection(&event.kind));
        let removed = self.events.selected.take().filter(|old| old.span.is_same_event(event.span));
        added.push(event.clone());
        edits.push(Edit::Events { removed: Vec::from_iter(removed), added });
        self.step(Edit::Together(edits), Step { name: name.to_owned(), cursor: Some(self.cursor) });
        self.events.selected = Some(event);
    }
}

fn direction_sign(direction: Direction) -> f64 {
    if direction == Direction::Forward { 1.0 } else { -1.0 }
}
