//! The words of a score file, each with a choice of the stage that it stands for.

use dormouse_core::{Species, Stage};
use dormouse_formats::{Codes, UnknownCode, UsedCode};
use egui::{CollapsingHeader, ComboBox, Grid, RichText, Ui};

use crate::document::Document;
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets::{self, counted};

const EVENT: &str = "An event, no stage";

struct Word {
    text: String,
    rows: usize,
    /// What it is read as unless the user says otherwise, and whether that is flagged.
    usual: Option<(Stage, bool)>,
}

/// A word stays in the list once it is answered, so that it can be answered again.
#[derive(Default)]
pub(super) struct CodeList(Vec<Word>);

impl CodeList {
    pub(super) fn ask(&mut self, unknown: &[UnknownCode]) {
        unknown.iter().for_each(|code| self.add(&code.text, code.rows, None));
    }

    pub(super) fn offer(&mut self, used: &[UsedCode]) {
        used.iter().for_each(|code| self.add(&code.text, code.rows, Some((code.stage, code.artifact))));
    }

    fn add(&mut self, text: &str, rows: usize, usual: Option<(Stage, bool)>) {
        if self.0.iter().all(|word| word.text != text) {
            self.0.push(Word { text: text.to_owned(), rows, usual });
        }
    }

    pub(super) fn show(&self, ui: &mut Ui, codes: &mut Codes, cx: ViewContext, document: &Document) {
        let stages = stages(cx, document);
        // Every tool has its own digits, so those are worth a look even where the format says what they mean.
        if self.0.iter().any(|word| word.usual.is_none() || word.text.parse::<f64>().is_ok()) {
            widgets::section(ui, "Which stage does each code stand for?");
            self.tools(ui, codes);
            self.grid(ui, codes, &stages);
        } else if !self.0.is_empty() {
            let title = RichText::new("Change what the file's names stand for").weak();
            CollapsingHeader::new(title).show(ui, |ui| self.grid(ui, codes, &stages));
        }
    }

    fn tools(&self, ui: &mut Ui, codes: &mut Codes) {
        let open = || self.0.iter().filter(|word| word.usual.is_none() || word.text.parse::<f64>().is_ok());
        let tools = Codes::TOOLS.into_iter().filter_map(|name| Some((name, Codes::of_tool(name)?)));
        let fitting: Vec<_> =
            tools.filter(|(_, tool)| open().all(|word| tool.get(&word.text).is_some())).collect();
        if fitting.is_empty() {
            return;
        }
        ui.horizontal_wrapped(|ui| {
            ui.label("Fill in as");
            for (name, tool) in fitting {
                if ui.button(name).clicked() {
                    *codes = tool;
                }
            }
        });
    }

    fn grid(&self, ui: &mut Ui, codes: &mut Codes, stages: &[Stage]) {
        Grid::new("codes").num_columns(4).spacing([14.0, 6.0]).show(ui, |ui| {
            for word in &self.0 {
                ui.label(widgets::strong(&word.text));
                meaning(ui, word, codes, stages);
                ui.weak(counted(word.rows, "row", "rows"));
                ui.end_row();
            }
        });
    }
}

/// The recording's own species first, though a file may use another's stages.
fn stages(cx: ViewContext, document: &Document) -> Vec<Stage> {
    let mut stages: Vec<Stage> = cx.settings.stages(document.scored.setup.species).collect();
    stages.extend([Stage::Artifact, Stage::Unscored]);
    for &other in Species::all().flat_map(Species::stages) {
        if !stages.contains(&other) {
            stages.push(other);
        }
    }
    stages
}

fn meaning(ui: &mut Ui, word: &Word, codes: &mut Codes, stages: &[Stage]) {
    let code = word.text.as_str();
    let is_event = codes.is_event(code);
    let before = if is_event { None } else { codes.get(code).or(word.usual) };
    let mut stage = before.map(|(stage, _)| stage);
    let mut flagged = before.is_some_and(|(_, flagged)| flagged);
    let shown = match stage {
        Some(stage) => RichText::new(stage.name()),
        None if is_event => RichText::new(EVENT),
        None => RichText::new("Choose…").color(palette(ui).warning),
    };
    let choice =
        ComboBox::from_id_salt(code).width(150.0).height(420.0).selected_text(shown).show_ui(ui, |ui| {
            for &known in stages {
                ui.selectable_value(&mut stage, Some(known), known.name());
            }
            if let Some(own) = Stage::named(code).filter(|own| !stages.contains(own)) {
                ui.selectable_value(&mut stage, Some(own), format!("A stage of our own, {own}"));
            }
            if ui.selectable_label(is_event, EVENT).clicked() {
                codes.set_event(code);
            }
        });
    choice.response.accessible_name(format!("Stage of {code}"));
    ui.add_enabled(stage.is_some_and(Stage::is_state), egui::Checkbox::new(&mut flagged, "with artifact"));
    if let Some(stage) = stage.filter(|&stage| before != Some((stage, flagged))) {
        codes.set(code, stage, flagged && stage.is_state());
    }
}
