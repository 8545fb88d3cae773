//! The form for a new model's recipe, learner and their options.

use std::fmt::Display;

use dormouse_staging::{Augmentation, LearnerKind, Method, RecipeKind, WaveletFeatures};
use egui::{ComboBox, DragValue, Ui};

/// Rows of a two-column grid.
pub(super) fn rows(ui: &mut Ui, method: &mut Method) {
    ui.label("Recipe");
    ui.horizontal(|ui| {
        optional(ui, "Recipe", 240.0, &mut method.recipe, RecipeKind::ALL, "Usual for the species");
        ui.weak(match method.recipe {
            Some(RecipeKind::DwtPsd) => {
                "Wavelet descriptors and band powers (Moctezuma et al.). Needs raw signals."
            }
            Some(RecipeKind::WaveletStats) => {
                "Wavelet coefficients (Moris and Larrabide). Needs raw signals."
            }
            Some(RecipeKind::Night) => "Band powers against the night's own, as in the bundled human model.",
            Some(_) => "Band powers against the recording's own, as in the bundled mouse model.",
            None => "Band powers, as in the bundled models.",
        });
    });
    ui.end_row();
    if method.recipe == Some(RecipeKind::WaveletStats) {
        ui.label("Wavelet");
        ui.horizontal(|ui| wavelet(ui, method));
        ui.end_row();
    }
    ui.label("Learner");
    ui.horizontal(|ui| {
        optional(ui, "Learner", 240.0, &mut method.learner, LearnerKind::ALL, "Usual for the recipe");
        ui.checkbox(&mut method.cascade, "Cascade")
            .on_hover_text("First Wake, N1 and REM against N2 and N3, then within each group");
        ui.checkbox(&mut method.age, "Use age")
            .on_hover_text("From the cohort's column \"age\", or as given under Roles and epochs");
        ui.checkbox(&mut method.halves, "A classifier for each half of the night");
    });
    ui.end_row();
    ui.label("Augment");
    ui.horizontal(|ui| {
        optional(
            ui,
            "Augmentation",
            240.0,
            &mut method.augmentation,
            Augmentation::ALL,
            "Usual for the recipe",
        );
        ui.weak("How N1 and REM are tripled for training. Only dwt-psd does so unasked.");
    });
    ui.end_row();
    ui.label("Wake");
    ui.horizontal(|ui| {
        let (mut limited, mut percent) =
            (method.wake_share.is_some(), method.wake_share.map_or(50.0, |share| (100.0 * share).round()));
        ui.checkbox(&mut limited, "Train on only");
        ui.add_enabled(limited, DragValue::new(&mut percent).range(1..=100).max_decimals(0).suffix("%"))
            .accessible_name("Share of Wake");
        method.wake_share = limited.then_some(percent / 100.0);
    });
    ui.end_row();
}

fn wavelet(ui: &mut Ui, method: &mut Method) {
    let names =
        ComboBox::from_id_salt("wavelet").width(100.0).selected_text(&method.wavelet).show_ui(ui, |ui| {
            Method::wavelets()
                .for_each(|name| _ = ui.selectable_value(&mut method.wavelet, name.to_owned(), name));
        });
    names.response.accessible_name("Wavelet family");
    ui.add(DragValue::new(&mut method.level).range(Method::LEVELS).speed(0.05).prefix("level "))
        .accessible_name("Wavelet level");
    for (features, text) in
        WaveletFeatures::ALL.into_iter().zip(["Statistics", "Principal components", "Both"])
    {
        ui.selectable_value(&mut method.wavelet_features, features, text);
    }
    if method.wavelet_features != WaveletFeatures::Statistics {
        ui.add(DragValue::new(&mut method.components).range(1..=400).suffix(" components"))
            .accessible_name("Components");
    }
}

/// A list of `choices`, headed by the `usual` one.
fn optional<T: Copy + PartialEq + Display>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    value: &mut Option<T>,
    choices: &[T],
    usual: &str,
) {
    let text = |choice: Option<T>| choice.map_or(usual.to_owned(), |choice| choice.to_string());
    let list = ComboBox::from_id_salt(name).width(width).selected_text(text(*value)).show_ui(ui, |ui| {
        for choice in [None].into_iter().chain(choices.iter().copied().map(Some)) {
            ui.selectable_value(value, choice, text(choice));
        }
    });
    list.response.accessible_name(format!("Choice of {}", name.to_lowercase()));
}
