//! The form for a recipe, a learner and their options.

use std::fmt::Display;

use dormouse_core::Role;
use dormouse_staging::{Augmentation, LearnerKind, Method, RecipeKind, Selection, WaveletFeatures};
use egui::{ComboBox, DragValue, Ui};

use crate::path_field::{PathField, Pick};
use crate::view_context::ViewContext;

/// Its parts are rows of a two-column grid.
#[derive(Default)]
pub(super) struct MethodForm {
    method: Method,
    through_wavlm: bool,
    wavlm: PathField,
    shows_options: bool,
}

impl MethodForm {
    /// Without what a hidden row still holds.
    pub(super) fn method(&self) -> Method {
        let mut method = self.method.clone();
        let is_lfp = method.recipe == Some(RecipeKind::Lfp);
        method.wavlm = (is_lfp && self.through_wavlm).then(|| self.wavlm.path().unwrap_or_default());
        method
    }

    pub(super) fn recipe_rows(&mut self, ui: &mut Ui, cx: ViewContext) {
        let method = &mut self.method;
        ui.label("Recipe");
        ui.horizontal(|ui| {
            optional(ui, "Recipe", &mut method.recipe, RecipeKind::ALL, "Usual for the recordings");
            ui.weak(method.recipe.map_or(
                "Band powers, as in the bundled models; lfp for deep-brain contacts alone.",
                RecipeKind::summary,
            ));
        });
        ui.end_row();
        if method.recipe == Some(RecipeKind::WaveletStats) {
            ui.label("Wavelet");
            ui.horizontal(|ui| wavelet(ui, method));
            ui.end_row();
        }
        if method.recipe == Some(RecipeKind::Lfp) {
            ui.label("Front end");
            ui.vertical(|ui| {
                ui.horizontal(|ui| {
                    ui.radio_value(&mut self.through_wavlm, false, "Spectra of 0 to 50 Hz");
                    ui.radio_value(&mut self.through_wavlm, true, "WavLM, from a Hugging Face folder (slow)");
                });
                if self.through_wavlm {
                    self.wavlm.show(ui, cx.jobs, "WavLM folder", Pick::Folder);
                }
            });
            ui.end_row();
        }
    }

    /// For one model. The lab has its own rows for these, since it tries several.
    pub(super) fn learner_rows(&mut self, ui: &mut Ui) {
        let method = &mut self.method;
        ui.label("Learner");
        ui.horizontal(|ui| {
            optional(ui, "Learner", &mut method.learner, LearnerKind::ALL, "Usual for the recipe");
            ui.weak(
                method
                    .learner
                    .map_or("That of the recipe's paper, or else boosted trees.", LearnerKind::summary),
            );
        });
        ui.end_row();
        ui.label("Features");
        let mut top = if let Some(Selection::Top(count)) = method.selection { Some(count) } else { None };
        ui.horizontal(|ui| top_features(ui, "Keep only the best", &mut top));
        method.selection = top.map(Selection::Top);
        ui.end_row();
    }

    /// Folded away until they are asked for.
    pub(super) fn option_rows(&mut self, ui: &mut Ui) {
        if !self.shows_options {
            ui.label("");
            self.shows_options = ui.link("More options…").clicked();
            return ui.end_row();
        }
        let method = &mut self.method;
        ui.label("Settings");
        ui.checkbox(&mut method.search, "Search for the learner's best settings").on_hover_text(
            "By log loss on three inner folds of the training subjects. It takes several times as long.",
        );
        ui.end_row();
        ui.label("Leave out");
        ui.horizontal(|ui| {
            for role in Role::ALL.into_iter().filter(|&role| role != Role::Other) {
                toggle(ui, &mut method.without, role);
            }
        });
        ui.end_row();
        ui.label("Balance");
        ui.horizontal(|ui| {
            ui.checkbox(&mut method.rebalance, "Rebalance bouts").on_hover_text("Trims long bouts and repeats those of rare stages, until all stages are equally common in training");
            let (mut limited, mut percent) = (method.wake_share.is_some(), method.wake_share.map_or(50.0, |share| (100.0 * share).round()));
            ui.checkbox(&mut limited, "Of Wake, train on only");
            ui.add_enabled(limited, DragValue::new(&mut percent).range(1..=100).max_decimals(0).suffix("%")).accessible_name("Share of Wake");
            method.wake_share = limited.then_some(percent / 100.0);
        });
        ui.end_row();
        ui.label("Augment");
        ui.horizontal(|ui| {
            optional(ui, "Augmentation", &mut method.augmentation, Augmentation::ALL, "Usual for the recipe");
            ui.weak("How N1 and REM are tripled for training. Only dwt-psd does so unasked.");
        });
        ui.end_row();
        ui.label("For people");
        ui.horizontal(|ui| {
            ui.checkbox(&mut method.cascade, "Cascade")
                .on_hover_text("First Wake, N1 and REM against N2 and N3, then within each group");
            ui.checkbox(&mut method.age, "Use age")
                .on_hover_text("From the cohort's column \"age\", or as given under Roles and epochs");
            ui.checkbox(&mut method.halves, "A classifier for each half of the night");
        });
        ui.end_row();
    }
}

/// A box that says whether `item` is among the `chosen`, which stay in the order they were ticked in.
pub(super) fn toggle<T: Copy + PartialEq + Display>(
    ui: &mut Ui,
    chosen: &mut Vec<T>,
    item: T,
) -> egui::Response {
    let response = ui.checkbox(&mut chosen.contains(&item), item.to_string());
    if response.changed() && chosen.extract_if(.., |own| *own == item).count() == 0 {
        chosen.push(item);
    }
    response
}

pub(super) fn top_features(ui: &mut Ui, text: &str, top: &mut Option<usize>) {
    let (mut limited, mut count) = (top.is_some(), top.unwrap_or(20));
    ui.checkbox(&mut limited, text);
    ui.add_enabled(limited, DragValue::new(&mut count).range(1..=500).speed(0.2))
        .accessible_name("Number of features");
    *top = limited.then_some(count);
}

fn wavelet(ui: &mut Ui, method: &mut Method) {
    let names =
        ComboBox::from_id_salt("wavelet").width(100.0).selected_text(&method.wavelet).show_ui(ui, |ui| {
            for name in Method::wavelets() {
                ui.selectable_value(&mut method.wavelet, name.to_owned(), name);
            }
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
    value: &mut Option<T>,
    choices: &[T],
    usual: &str,
) {
    let text = |choice: Option<T>| choice.map_or(usual.to_owned(), |choice| choice.to_string());
    let list = ComboBox::from_id_salt(name).width(240.0).height(420.0).selected_text(text(*value)).show_ui(
        ui,
        |ui| {
            for choice in [None].into_iter().chain(choices.iter().copied().map(Some)) {
                ui.selectable_value(value, choice, text(choice));
            }
        },
    );
    list.response.accessible_name(format!("Choice of {}", name.to_lowercase()));
}
