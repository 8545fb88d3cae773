//! Markers and the pulses of digital lines, gathered as annotations.

use std::collections::BTreeMap;

use dormouse_core::Annotation;

use crate::limits;

#[derive(Default)]
pub(super) struct Events {
    all: Vec<Annotation>,
    /// Since when each line has been high.
    high_since_s: BTreeMap<String, f64>,
    /// The earliest of those that there was no room for.
    left_out_s: Option<f64>,
}

impl Events {
    pub(super) fn add(&mut self, onset_s: f64, duration_s: f64, text: &str) {
        if !(onset_s + duration_s).is_finite() {
            return;
        }
        if self.all.len() + 1 < limits::ANNOTATIONS {
            let text = text.replace(char::is_control, " ").trim().to_owned();
            self.all.push(Annotation { onset_s, duration_s: duration_s.max(0.0), text });
        } else {
            self.left_out_s = Some(self.left_out_s.map_or(onset_s, |earliest_s| earliest_s.min(onset_s)));
        }
    }

    /// A pulse is one event, from its rising edge to its falling one.
    pub(super) fn edge(&mut self, line: &str, time_s: f64, is_rising: bool) {
        if is_rising {
            self.high_since_s.entry(line.to_owned()).or_insert(time_s);
        } else if let Some(onset_s) = self.high_since_s.remove(line) {
            self.add(onset_s, time_s - onset_s, line);
        }
    }

    /// Those within the recording, by onset.
    pub(super) fn finish(mut self, duration_s: f64) -> Vec<Annotation> {
        /// A marker of the start is often stamped just before the first sample.
        const SLACK_S: f64 = 1.0;
        for (line, onset_s) in std::mem::take(&mut self.high_since_s) {
            self.add(onset_s, duration_s - onset_s, &line);
        }
        self.all.retain(|event| {
            event.onset_s + event.duration_s >= -SLACK_S && event.onset_s <= duration_s + SLACK_S
        });
        if let Some(onset_s) = self.left_out_s {
            let text = format!("Events are left out from here on: the limit is {}", limits::ANNOTATIONS);
            self.all.push(Annotation { onset_s, duration_s: 0.0, text });
        }
        for event in self.all.iter_mut().filter(|event| event.onset_s < 0.0) {
            event.duration_s = (event.onset_s + event.duration_s).max(0.0);
            event.onset_s = 0.0;
        }
        self.all.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
        self.all
    }
}
