//! The geometry that all rows share, so that their plot areas line up to the pixel.

use dormouse_core::{Epoch, EpochGrid, EpochRange};
use egui::{Align2, Color32, Mesh, Painter, Rangef, Rect, Stroke, Ui, pos2};

use crate::clock::Clock;
use crate::document::{Runs, Span};
use crate::theme::{Palette, palette, plot_font};

/// Room for the rows' names.
const LEFT_GUTTER: f32 = 98.0;
/// Room for scale bars and colour bars.
const RIGHT_GUTTER: f32 = 62.0;
pub(super) const AXIS_HEIGHT: f32 = 18.0;

/// One time scale's part of the view: a stack of rows over the same span.
pub(super) struct Plot {
    /// Paints anywhere, the gutters included.
    pub(super) margins: Painter,
    /// Paints within the plot area only.
    pub(super) inside: Painter,
    pub(super) palette: &'static Palette,
    pub(super) area: Rect,
    pub(super) span: Span,
    pub(super) grid: EpochGrid,
}

impl Plot {
    pub(super) fn new(ui: &Ui, rect: Rect, span: Span, grid: EpochGrid) -> Self {
        let left = (rect.left() + LEFT_GUTTER).round();
        let x = Rangef::new(left, (rect.right() - RIGHT_GUTTER).round().max(left + 1.0));
        let area = Rect::from_x_y_ranges(x, rect.y_range());
        Self {
            margins: ui.painter().clone(),
            inside: ui.painter_at(area),
            palette: palette(ui),
            area,
            span,
            grid,
        }
    }

    pub(super) fn screen_from_time(&self, time_s: f64) -> f32 {
        let share = (time_s - self.span.start_s) / self.span.length_s();
        // Far-off times are pulled in, since huge coordinates lose precision on the graphics card.
        self.area.left() + share.clamp(-20.0, 20.0) as f32 * self.area.width()
    }

    pub(super) fn time_from_screen(&self, x: f32) -> f64 {
        self.span.start_s + f64::from((x - self.area.left()) / self.area.width()) * self.span.length_s()
    }

    pub(super) fn screen_from_epochs(&self, epochs: EpochRange) -> Rangef {
        let x = |epoch: Epoch| self.screen_from_time(self.grid.onset_s(epoch));
        Rangef::new(x(epochs.start), x(epochs.end))
    }

    pub(super) fn visible_epochs(&self) -> EpochRange {
        self.grid.overlapping(self.span.start_s, self.span.end_s)
    }

    /// The width of one physical pixel.
    pub(super) fn pixel(&self) -> f32 {
        1.0 / self.inside.pixels_per_point()
    }

    /// Each column of physical pixels, with the time it spans.
    pub(super) fn columns(&self) -> impl Iterator<Item = (Rangef, Span)> {
        (0..(self.area.width() / self.pixel()).ceil() as usize).map(|column| {
            let left = self.area.left() + column as f32 * self.pixel();
            let x = Rangef::new(left, left + self.pixel());
            (x, Span { start_s: self.time_from_screen(x.min), end_s: self.time_from_screen(x.max) })
        })
    }

    pub(super) fn fill(&self, x: Rangef, y: Rangef, colour: Color32) {
        self.inside.rect_filled(Rect::from_x_y_ranges(x, y), 0.0, colour);
    }

    /// Fills a column from the bottom of `y` up to `share` of its height wherever there is one.
    pub(super) fn bars(&self, y: Rangef, colour: Color32, share: impl Fn(EpochRange) -> Option<f32>) {
        let mut mesh = Mesh::default();
        for (x, span) in self.columns() {
            if let Some(share) = share(self.grid.overlapping(span.start_s, span.end_s)) {
                let top = y.max - (share.clamp(0.0, 1.0) * y.span()).max(self.pixel());
                mesh.add_colored_rect(Rect::from_x_y_ranges(x, top..=y.max), colour);
            }
        }
        self.inside.add(mesh);
    }

    /// Paints `runs` across `y`. A pixel that they cover in part is paler, but never below `faintest`,
    /// so that a lone epoch still shows among thousands.
    pub(super) fn runs(&self, runs: &Runs, y: Rangef, colour: Color32, faintest: f32) {
        let width = self.area.width() / self.pixel();
        let mut cover = vec![0.0_f32; width as usize + 1];
        for &run in runs.touching(self.visible_epochs()) {
            let x = self.screen_from_epochs(run);
            let [left, right] =
                [x.min, x.max].map(|x| ((x - self.area.left()) / self.pixel()).clamp(0.0, width));
            let (first, last) = (left as usize, right as usize);
            if first == last {
                cover[first] += right - left;
            } else {
                cover[first] += (first + 1) as f32 - left;
                cover[first + 1..last].fill(1.0);
                cover[last] += right - last as f32;
            }
        }
        let mut mesh = Mesh::default();
        let mut left = self.area.left();
        for alike in cover.chunk_by(|a, b| a == b) {
            let right = left + alike.len() as f32 * self.pixel();
            if alike[0] > 0.0 {
                let colour = colour.gamma_multiply(faintest + (1.0 - faintest) * alike[0].min(1.0));
                mesh.add_colored_rect(Rect::from_x_y_ranges(left..=right, y), colour);
            }
            left = right;
        }
        self.inside.add(mesh);
    }

    /// Names a row in the left gutter, on as many lines as its height allows.
    pub(super) fn name_row(&self, y: Rangef, name: &str, colour: Color32) {
        let mut job = egui::text::LayoutJob::simple(name.to_owned(), plot_font(), colour, LEFT_GUTTER - 12.0);
        job.halign = egui::Align::RIGHT;
        job.wrap.max_rows = ((y.span() / 13.0) as usize).max(1);
        let galley = self.margins.layout_job(job);
        self.margins.galley(pos2(self.area.left() - 8.0, y.center() - galley.size().y / 2.0), galley, colour);
    }

    /// The left gutter beside a row.
    pub(super) fn gutter(&self, y: Rangef) -> Rect {
        Rect::from_x_y_ranges(self.area.left() - LEFT_GUTTER..=self.area.left(), y)
    }

    /// Small print in the right gutter, `indent` from the plot.
    pub(super) fn annotate(&self, indent: f32, y: f32, anchor: Align2, text: impl ToString) {
        self.margins.text(pos2(self.area.right() + indent, y), anchor, text, plot_font(), self.palette.weak);
    }

    /// A message in the middle of a row.
    pub(super) fn say(&self, y: Rangef, text: &str, colour: Color32) {
        self.inside.text(
            pos2(self.area.center().x, y.center()),
            Align2::CENTER_CENTER,
            text,
            plot_font(),
            colour,
        );
    }

    /// Draws the time axis below `top`.
    pub(super) fn axis(&self, top: f32, clock: Clock) {
        let stroke = Stroke::new(1.0, self.palette.rule);
        self.margins.hline(self.area.x_range(), top, stroke);
        let end_s = self.span.end_s.min(self.grid.duration_s());
        let most = (self.screen_from_time(end_s) - self.area.left()) / 78.0;
        for (time_s, label) in clock.ticks(self.span.start_s, end_s, most) {
            let x = self.screen_from_time(time_s);
            self.margins.vline(x, top..=top + 4.0, Stroke::new(1.0, self.palette.weak));
            self.margins.text(pos2(x, top + 4.0), Align2::CENTER_TOP, label, plot_font(), self.palette.weak);
        }
        let corner = pos2(self.area.left() - LEFT_GUTTER + 8.0, top + 4.0);
        self.margins.text(corner, Align2::LEFT_TOP, clock.name(), plot_font(), self.palette.weak);
    }
}

/// Deals out rows from the top of a plot downward, on whole points.
pub(super) struct Stack(pub(super) f32);

impl Stack {
    pub(super) fn take(&mut self, height: f32, gap: f32) -> Rangef {
        let row = Rangef::new(self.0.round(), (self.0 + height).round());
        self.0 += height + gap;
        row
    }
}
