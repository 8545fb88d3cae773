//! Small pieces that every view and dialog shares, so that they all look alike.

use egui::{
    Align, Button, Color32, Context, FontId, Frame, Id, Key, Layout, Modal, Popup, Response, RichText, Sense,
    Ui, vec2,
};

use crate::theme::{palette, semibold};

/// The one button that a view or dialog leads to.
pub(crate) fn primary(ui: &Ui, text: impl Into<String>) -> Button<'static> {
    let palette = palette(ui);
    Button::new(RichText::new(text).color(palette.on_accent).font(semibold(13.0))).fill(palette.accent)
}

/// The heading of a part of a panel or dialog.
pub(crate) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(title).font(semibold(12.0)).color(palette(ui).weak));
}

pub(crate) fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).font(semibold(13.0))
}

/// A small square of colour, as in a legend.
pub(crate) fn swatch(ui: &mut Ui, colour: Color32) {
    let (rect, _) = ui.allocate_exact_size(vec2(11.0, 11.0), Sense::hover());
    ui.painter().rect_filled(rect, 3.0, colour);
}

/// A share from 0 to 1 as a slim bar.
pub(crate) fn meter(ui: &mut Ui, share: f32, width: f32, colour: Color32) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(width, 6.0), Sense::hover());
    ui.painter().rect_filled(rect, 3.0, palette(ui).control);
    if share > 0.004 {
        ui.painter().rect_filled(rect.with_max_x(rect.left() + width * share.min(1.0)), 3.0, colour);
    }
    response
}

pub(crate) fn error_text(ui: &mut Ui, text: impl Into<String>) {
    ui.colored_label(palette(ui).error, text.into());
}

pub(crate) fn warning_text(ui: &mut Ui, text: impl Into<String>) {
    ui.colored_label(palette(ui).warning, text.into());
}

/// Fills a view that has nothing to show with what to do next.
pub(crate) fn empty_state(ui: &mut Ui, title: &str, advice: &str, actions: impl FnOnce(&mut Ui)) {
    ui.vertical_centered(|ui| {
        ui.add_space(ui.available_height() * 0.3);
        ui.heading(title);
        ui.weak(advice);
        ui.add_space(8.0);
        actions(ui);
    });
}

/// What the user did with a dialog in this frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Pending,
    Accept,
    Cancel,
}

/// A modal dialog. Escape cancels it; a click beside it does not, since that would lose what was typed.
pub(crate) fn dialog(ctx: &Context, title: &str, width: f32, body: impl FnOnce(&mut Ui) -> Answer) -> Answer {
    let frame = Frame::popup(&ctx.global_style()).inner_margin(18).corner_radius(10);
    let shown = Modal::new(Id::unique(title)).frame(frame).show(ctx, |ui| {
        ui.set_width(width.min(ctx.content_rect().width() - 60.0));
        ui.heading(title);
        ui.add_space(6.0);
        body(ui)
    });
    let escaped =
        shown.is_top_modal && !shown.any_popup_open && ctx.input(|input| input.key_pressed(Key::Escape));
    if escaped { Answer::Cancel } else { shown.inner }
}

/// A dialog's last row: `accept`, which Enter presses too, and Cancel.
pub(crate) fn accept_or_cancel(ui: &mut Ui, accept: &str, ready: bool) -> Answer {
    button_row(ui, |ui| {
        let accepted = ui.add_enabled(ready, primary(ui, accept)).clicked();
        if ui.button("Cancel").clicked() {
            Answer::Cancel
        } else if accepted || (ready && entered(ui)) {
            Answer::Accept
        } else {
            Answer::Pending
        }
    })
}

/// As [`accept_or_cancel`], for what must not happen by a habit of pressing Enter.
pub(crate) fn click_or_cancel(ui: &mut Ui, accept: &str, ready: bool) -> Answer {
    button_row(ui, |ui| {
        let accepted = ui.add_enabled(ready, Button::new(accept)).clicked();
        match (accepted, ui.button("Cancel").clicked()) {
            (_, true) => Answer::Cancel,
            (true, _) => Answer::Accept,
            _ => Answer::Pending,
        }
    })
}

/// The last row of a dialog that asks nothing.
pub(crate) fn close_button(ui: &mut Ui) -> Answer {
    button_row(ui, |ui| {
        if ui.add(primary(ui, "Close")).clicked() || entered(ui) { Answer::Accept } else { Answer::Pending }
    })
}

/// A row of buttons, laid from the right.
pub(crate) fn button_row<R>(ui: &mut Ui, buttons: impl FnOnce(&mut Ui) -> R) -> R {
    ui.add_space(10.0);
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), buttons).inner).inner
}

/// Whether Enter was pressed with no widget to take it.
fn entered(ui: &Ui) -> bool {
    ui.input(|input| input.key_pressed(Key::Enter))
        && ui.memory(|memory| memory.focused().is_none())
        && !Popup::is_any_open(ui.ctx())
}

/// `text`, without as much of its middle as it takes to fit `width`. Files of one study mostly differ at the end.
pub(crate) fn keeping_end(ui: &Ui, text: &str, font: &FontId, width: f32) -> String {
    let fits = |text: &str| {
        ui.painter().layout_no_wrap(text.to_owned(), font.clone(), Color32::WHITE).size().x <= width
    };
    if fits(text) {
        return text.to_owned();
    }
    let letters: Vec<char> = text.chars().collect();
    let shortened = |kept: usize| {
        letters[..kept / 4]
            .iter()
            .chain(&['…'])
            .chain(&letters[letters.len() - (kept - kept / 4)..])
            .collect::<String>()
    };
    let lengths: Vec<usize> = (0..letters.len()).collect();
    shortened(lengths.partition_point(|&kept| fits(&shortened(kept))).saturating_sub(1))
}

/// `21600` as `21,600`.
pub(crate) fn grouped(number: usize) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

/// `1 epoch`, `21,600 epochs`.
pub(crate) fn counted(number: usize, one: &str, many: &str) -> String {
    format!("{} {}", grouped(number), if number == 1 { one } else { many })
}

/// A share from 0 to 1 in whole per cent, rounded down so that 100% means all.
pub(crate) fn percent(share: f32) -> String {
    format!("{}%", (share * 100.0 + 1e-4).floor())
}
