//! The folder's recordings, each with how far its review has got.

use dormouse_formats::RecordingState;
use egui::{Align2, Button, FontId, Rect, ScrollArea, Sense, Ui, WidgetInfo, vec2};

use crate::command::Command;
use crate::document::Document;
use crate::folder::{Entry, Folder};
use crate::message::{Message, Outbox};
use crate::theme::{palette, plot_font};
use crate::view_context::ViewContext;
use crate::widgets;

const ROW_HEIGHT: f32 = 38.0;

pub(super) fn show(ui: &mut Ui, cx: ViewContext, folder: &Folder, height: f32, outbox: &mut Outbox) {
    widgets::section(ui, "Recordings");
    let open = cx.document.and_then(|document| folder.entries.iter().position(|entry| entry.is(document)));
    let rows = (height / ROW_HEIGHT).floor().max(2.0);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut list = ScrollArea::vertical()
            .id_salt("recordings")
            .max_height(rows * ROW_HEIGHT)
            .auto_shrink([false, true]);
        let id = ui.scope_id().with("scrolled to");
        if ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id), open)) != open {
            list = list.vertical_scroll_offset(
                open.map_or(0.0, |open| (open as f32 - (rows / 2.0).floor()).max(0.0) * ROW_HEIGHT),
            );
        }
        list.show_rows(ui, ROW_HEIGHT, folder.entries.len(), |ui, rows| {
            for index in rows {
                row(
                    ui,
                    folder,
                    &folder.entries[index],
                    if open == Some(index) { cx.document } else { None },
                    outbox,
                );
            }
        });
    });
    if folder.entries.len() > 1 && folder.blind_scorer.is_none() {
        cx.button(ui, Button::new("Score all"), Command::ScoreFolder, outbox)
            .on_hover_text("Auto-score every recording here that no model has scored yet");
    }
}

/// What to say of a recording, and the share of it that a person has reviewed.
pub(crate) fn review_progress(entry: &Entry, open: Option<&Document>) -> (String, f32) {
    let (epochs, scored, labelled, done) = match (open, &entry.state) {
        (Some(open), _) => {
            (open.grid().count, open.summary.scored(), open.summary.labelled(), open.is_done())
        }
        (None, RecordingState::Scored(summary)) => {
            (summary.epochs, summary.scored, summary.labelled, summary.done)
        }
        (None, RecordingState::Unreadable(_)) => return ("Scoring unreadable".to_owned(), 0.0),
        (None, _) => (1, 0, 0, false),
    };
    let share = labelled as f32 / epochs.max(1) as f32;
    match (done || labelled >= epochs, scored, labelled) {
        (true, ..) => ("✓ Done".to_owned(), 1.0),
        (_, 0, _) => ("Unscored".to_owned(), 0.0),
        (_, _, 0) => ("Scored".to_owned(), 0.0),
        _ if share < 0.01 => (format!("{} reviewed", widgets::counted(labelled, "epoch", "epochs")), share),
        _ => (format!("{} reviewed", widgets::percent(share)), share),
    }
}

fn row(ui: &mut Ui, folder: &Folder, entry: &Entry, open: Option<&Document>, outbox: &mut Outbox) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    let (title, (state, share), palette) =
        (folder.title_of(entry), review_progress(entry, open), palette(ui));
    response.widget_info(|| {
        WidgetInfo::labeled(egui::accesskit::Role::Button, true, format!("{title}: {state}"))
    });
    if open.is_some() || response.hovered() {
        ui.painter().rect_filled(
            rect.shrink2(vec2(0.0, 1.0)),
            5.0,
            if open.is_some() { ui.visuals().selection.bg_fill } else { palette.control },
        );
    }
    let inner = rect.shrink2(vec2(7.0, 4.0));
    let font = FontId::proportional(13.0);
    ui.painter().text(
        inner.min,
        Align2::LEFT_TOP,
        widgets::keeping_end(ui, &title, &font, inner.width()),
        font,
        palette.text,
    );
    let caption =
        ui.painter().text(inner.left_bottom(), Align2::LEFT_BOTTOM, &state, plot_font(), palette.weak);
    let bar = Rect::from_x_y_ranges(
        inner.right() - 36.0..=inner.right(),
        caption.center().y - 2.0..=caption.center().y + 2.0,
    );
    if share > 0.0 && bar.left() > caption.right() + 2.0 {
        ui.painter().rect_filled(bar, 2.0, palette.rule);
        ui.painter().rect_filled(
            bar.with_max_x(bar.left() + (share * bar.width()).max(2.0)),
            2.0,
            palette.accent,
        );
    }
    let hint = match &entry.state {
        RecordingState::Unreadable(cause) => cause.clone(),
        _ => entry.path.display().to_string(),
    };
    if response.on_hover_ui(|ui| drop(ui.label(folder.masked(&hint)))).clicked() && open.is_none() {
        outbox.send(Message::Open(entry.request()));
    }
}
