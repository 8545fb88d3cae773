//! The stretches of time that the traces and the context show, and how they follow the cursor.

use dormouse_core::{Epoch, EpochGrid, Interval, Species, Viewing};

const USUAL_CONTEXT_S: f64 = 1800.0;
/// Beyond this the spectrograms say more than traces can.
const MAX_TRACES_S: f64 = 3600.0;
/// Bounds the memory that one trace on screen can need.
const MAX_TRACE_SAMPLES: f64 = 4e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub(crate) start_s: f64,
    pub(crate) end_s: f64,
}

impl Span {
    fn around(centre_s: f64, length_s: f64) -> Self {
        Self { start_s: centre_s - length_s / 2.0, end_s: centre_s + length_s / 2.0 }
    }

    pub(crate) fn length_s(self) -> f64 {
        self.end_s - self.start_s
    }
}

/// The three time scales.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scale {
    Whole,
    Context,
    Traces,
}

#[derive(Clone, Debug)]
pub(crate) struct Viewport {
    grid: EpochGrid,
    usual_traces_s: f64,
    longest_traces_s: f64,
    trace_centre_s: f64,
    context_centre_s: f64,
    pub(super) trace_span_s: Option<f64>,
    pub(super) context_span_s: Option<f64>,
}

fn longest_traces_s(grid: EpochGrid, fastest_rate_hz: f64) -> f64 {
    (MAX_TRACE_SAMPLES / fastest_rate_hz).min(grid.duration_s()).clamp(1.0, MAX_TRACES_S)
}

impl Viewport {
    pub(super) fn new(grid: EpochGrid, species: Species, fastest_rate_hz: f64, viewing: &Viewing) -> Self {
        let epoch_s = grid.length.seconds();
        let epochs = match epoch_s {
            _ if species.is_clinical() => 1.0,
            ..4.0 => 9.0,
            ..8.0 => 7.0,
            _ => 5.0,
        };
        let usable = |span_s: Option<f64>| span_s.filter(|span_s| span_s.is_finite());
        Self {
            grid,
            usual_traces_s: epochs * epoch_s,
            longest_traces_s: longest_traces_s(grid, fastest_rate_hz),
            trace_centre_s: 0.0,
            context_centre_s: 0.0,
            trace_span_s: usable(viewing.trace_span_s),
            context_span_s: usable(viewing.context_span_s),
        }
    }

    pub(super) fn extend(&mut self, grid: EpochGrid, fastest_rate_hz: f64) {
        self.grid = grid;
        self.longest_traces_s = longest_traces_s(grid, fastest_rate_hz);
    }

    pub(crate) fn span(&self, scale: Scale) -> Span {
        let duration_s = self.grid.duration_s();
        let (centre_s, length_s) = match scale {
            Scale::Whole => (0.0, duration_s),
            Scale::Traces => (self.trace_centre_s, self.length_s(scale)),
            Scale::Context => (self.context_centre_s, self.length_s(scale)),
        };
        Span::around(centre_s.max(length_s / 2.0).min(duration_s - length_s / 2.0), length_s)
    }

    fn length_s(&self, scale: Scale) -> f64 {
        let epoch_s = self.grid.length.seconds();
        if scale == Scale::Traces {
            self.trace_span_s.unwrap_or(self.usual_traces_s).clamp(1.0, self.longest_traces_s)
        } else {
            let usual_s = USUAL_CONTEXT_S.max(240.0 * epoch_s);
            self.context_span_s.unwrap_or(usual_s).max(12.0 * epoch_s).min(self.grid.duration_s())
        }
    }

    /// Whether the context spans all of the recording, so that the whole would only repeat it.
    pub(crate) fn is_context_whole(&self) -> bool {
        self.length_s(Scale::Context) >= self.grid.duration_s()
    }

    pub(super) fn page_epochs(&self) -> usize {
        ((self.length_s(Scale::Traces) / self.grid.length.seconds()).round() as usize).max(1)
    }

    /// Brings `epoch` into view. A scale that the pointer is `holding` stays put beneath it, and the
    /// context moves only when the cursor nears its edge, so that the spectrograms do not crawl.
    pub(super) fn follow(&mut self, epoch: Epoch, holding: Option<Scale>) {
        let time_s = self.grid.onset_s(epoch) + self.grid.length.seconds() / 2.0;
        if holding != Some(Scale::Traces) {
            self.trace_centre_s = time_s;
        }
        let context = self.span(Scale::Context);
        let margin_s = if holding == Some(Scale::Context) { 0.0 } else { 0.1 * context.length_s() };
        if holding == Some(Scale::Whole)
            || !(context.start_s + margin_s..=context.end_s - margin_s).contains(&time_s)
        {
            self.context_centre_s = time_s;
        }
    }

    /// Brings an event into view, where the traces are too short to show it with its epoch.
    pub(super) fn reveal(&mut self, event: Interval) {
        let shown = self.span(Scale::Traces);
        if event.onset_s < shown.start_s || event.end_s() > shown.end_s {
            self.trace_centre_s = event.middle_s().min(event.onset_s + 0.4 * shown.length_s());
        }
    }

    /// Slides the traces by `by_s`, and returns the epoch that is then in their middle.
    pub(super) fn pan(&mut self, by_s: f64) -> Epoch {
        self.trace_centre_s = (self.trace_centre_s + by_s).clamp(0.0, self.grid.duration_s());
        let epoch = self.grid.nearest(self.trace_centre_s);
        self.follow(epoch, Some(Scale::Traces));
        epoch
    }

    /// Shows `factor` times as much time around `epoch`.
    pub(super) fn zoom(&mut self, scale: Scale, factor: f64, epoch: Epoch) {
        let length_s = Some(self.length_s(scale) * factor);
        if scale == Scale::Traces {
            self.trace_span_s = length_s;
            self.follow(epoch, None);
        } else {
            self.context_span_s = length_s;
            self.follow(epoch, Some(Scale::Whole));
        }
    }

    /// The factor that takes the traces to the next odd number of epochs, so that whole ones are shown.
    pub(super) fn next_trace_zoom(&self, outward: bool) -> f64 {
        const EPOCHS: [f64; 16] =
            [0.125, 0.25, 0.5, 1.0, 3.0, 5.0, 7.0, 9.0, 15.0, 25.0, 45.0, 75.0, 151.0, 301.0, 601.0, 1801.0];
        let now = self.length_s(Scale::Traces) / self.grid.length.seconds();
        let mut factors = EPOCHS.into_iter().map(|epochs| epochs / now);
        let factor = if outward {
            factors.find(|&factor| factor > 1.01)
        } else {
            factors.rfind(|&factor| factor < 0.99)
        };
        factor.unwrap_or(1.0)
    }
}
