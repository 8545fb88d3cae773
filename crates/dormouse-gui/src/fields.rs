//! Fields for choices, numbers and times. Numbers take a decimal comma too.

use std::ops::RangeInclusive;

use egui::{ComboBox, DragValue, Ui};

use crate::clock::Lights;

/// To two decimals. Returns whether it changed.
pub(crate) fn number(
    ui: &mut Ui,
    value: &mut f64,
    range: RangeInclusive<f64>,
    suffix: &str,
    name: &str,
) -> bool {
    decimal(ui, value, range, 2, suffix, name)
}

pub(crate) fn decimal(
    ui: &mut Ui,
    value: &mut f64,
    range: RangeInclusive<f64>,
    decimals: i32,
    suffix: &str,
    name: &str,
) -> bool {
    // Limits such as 4.1 - 0.1 must not leave their rounding error in a value, where captions would show it.
    let round = move |value: f64| (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals);
    let field =
        DragValue::new(value).range(round(*range.start())..=round(*range.end())).speed(0.1).suffix(suffix);
    let field = field.custom_formatter(move |value, _| round(value).to_string());
    let field = field.custom_parser(move |text| text.trim().replace(',', ".").parse().ok().map(round));
    ui.add(field.update_while_editing(false)).accessible_name(name).changed()
}

/// Edits seconds after midnight as `07:00`.
pub(crate) fn time_of_day(ui: &mut Ui, seconds: &mut f64, name: &str) {
    let mut minutes = (*seconds / 60.0) as u32;
    let field = DragValue::new(&mut minutes).range(0..=24 * 60 - 1).speed(2.0).update_while_editing(false);
    let field =
        field.custom_formatter(|minutes, _| format!("{:02}:{:02}", minutes as u32 / 60, minutes as u32 % 60));
    let field =
        field.custom_parser(|text| dormouse_analysis::parse_time_of_day(text).map(|seconds| seconds / 60.0));
    if ui.add(field).accessible_name(name).changed() {
        *seconds = f64::from(minutes * 60);
    }
}

pub(crate) fn lights(ui: &mut Ui, lights: &mut Lights) {
    time_of_day(ui, &mut lights.on_s, "Time of lights on");
    ui.label("for");
    let mut hours = lights.duration_s / 3600.0;
    if number(ui, &mut hours, 0.0..=24.0, " h", "Length of the light phase") {
        lights.duration_s = hours * 3600.0;
    }
}

/// A drop-down list, which screen readers call `name`.
pub(crate) fn choice<T: PartialEq>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    choices: impl IntoIterator<Item = T>,
    text: impl Fn(&T) -> String,
) {
    let list = ComboBox::from_id_salt(name).width(150.0).height(360.0).truncate().selected_text(text(value));
    let list = list.show_ui(ui, |ui| {
        for choice in choices {
            let label = text(&choice);
            ui.selectable_value(value, choice, label);
        }
    });
    list.response.accessible_name(name);
}
