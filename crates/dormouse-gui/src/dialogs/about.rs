//! What Dormouse is.

use egui::Context;

use crate::view_context::ViewContext;
use crate::widgets::{self, Answer};

pub(super) fn show(ctx: &Context, cx: ViewContext) -> Answer {
    widgets::dialog(ctx, concat!("Dormouse ", env!("CARGO_PKG_VERSION")), 440.0, |ui| {
        ui.label("A workstation for scoring sleep. It is for research and is not a medical device.");
        ui.label("MIT licence. The Inter typeface is under the SIL Open Font License. Each model's card, in the Models view, credits the data it was trained on.");
        ui.weak(format!("Preferences, lab models and the demo are kept in {}", cx.data.path().display()));
        widgets::close_button(ui)
    })
}
