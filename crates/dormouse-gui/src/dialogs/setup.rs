//! The dialog that confirms a recording's species, epoch length and channel roles.

use std::sync::Arc;

use dormouse_core::{
    Assignment, EpochGrid, EpochLength, Recording, Role, Scoring, Setup, SetupStatus, Species,
};
use egui::{Button, ComboBox, Context, DragValue, Grid, ScrollArea, Ui};

use super::signal_previews::{self, SignalPreviews};
use crate::message::{Message, Outbox};
use crate::opening::{Proposal, Request};
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer};

const USUAL_EPOCHS_S: [f64; 5] = [2.5, 4.0, 5.0, 10.0, 30.0];

/// What the setup is asked for.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Open,
    Change,
    /// So many files of the folder have these channels.
    ScoreAll {
        files: usize,
    },
}

pub(crate) struct SetupDialog {
    purpose: Purpose,
    request: Request,
    recording: Arc<Recording>,
    /// One for each animal.
    setups: Vec<Setup>,
    from_signals: bool,
    /// Which of the setups is shown.
    chosen: usize,
    derivations: bool,
    previews: SignalPreviews,
    /// The labels that a change of epoch length would move.
    labels: Option<Scoring>,
    /// How many of them an epoch length leaves, and how many of them it overrules or drops.
    remaining: Option<(EpochLength, usize, usize)>,
}

impl SetupDialog {
    pub(crate) fn new(Proposal { request, file, setups }: Proposal, purpose: Purpose) -> Self {
        let from_signals = setups.iter().any(|(_, status)| *status == SetupStatus::FromSignals);
        let setups: Vec<Setup> = setups.into_iter().map(|(setup, _)| setup).collect();
        let chosen = setups.iter().position(|setup| request.animal.is(setup)).unwrap_or(0);
        let derivations =
            setups.iter().flat_map(|setup| &setup.assignments).any(|given| given.minus.is_some());
        Self {
            purpose,
            request,
            recording: file.recording,
            setups,
            from_signals,
            chosen,
            derivations,
            previews: SignalPreviews::default(),
            labels: None,
            remaining: None,
        }
    }

    pub(crate) fn changing(self, scoring: &Scoring) -> Self {
        let labels = Scoring::with_marks(scoring.grid(), scoring.marks().copied().collect());
        Self { labels: (labels.labelled() > 0).then_some(labels), ..self }
    }

    fn warn_of_resampling(&mut self, ui: &mut Ui) {
        let length = self.setups[self.chosen].epoch_length;
        let Some(labels) = self.labels.as_ref().filter(|labels| labels.grid().length != length) else {
            return;
        };
        self.remaining.take_if(|(known, ..)| *known != length);
        let &mut (_, left, lost) = self.remaining.get_or_insert_with(|| {
            let old = labels.grid();
            let moved =
                dormouse_formats::resample(labels, EpochGrid::covering(self.recording.duration_s, length));
            let at_middle =
                |epoch| moved.label(moved.grid().nearest(old.onset_s(epoch) + old.length.seconds() / 2.0));
            let lost = old
                .all()
                .iter()
                .filter(|&epoch| labels.label(epoch).is_some_and(|own| at_middle(epoch) != Some(own)));
            (length, moved.labelled(), lost.count())
        });
        let text = format!(
            "{} at {} will become {} at {length}, by majority, and {} of them will be lost. The History keeps the present ones.",
            widgets::counted(labels.labelled(), "label", "labels"),
            labels.grid().length,
            widgets::grouped(left),
            widgets::grouped(lost),
        );
        widgets::warning_text(ui, text);
    }

    pub(super) fn show(&mut self, ctx: &Context, cx: ViewContext, outbox: &mut Outbox) -> Answer {
        self.previews.poll(&self.recording, cx.jobs);
        let previews =
            if self.recording.power_table().is_none() { signal_previews::SIZE.x + 16.0 } else { 0.0 };
        let width = previews + if self.derivations { 580.0 } else { 470.0 };
        let answer = widgets::dialog(ctx, "Roles and epochs", width, |ui| self.form(ui, cx));
        self.setups.iter_mut().for_each(|setup| setup.assignments.sort_by_key(|given| given.role));
        let recording = Arc::clone(&self.recording);
        match (answer, self.purpose) {
            (Answer::Accept, Purpose::ScoreAll { .. }) => {
                outbox.send(Message::BatchSetups(recording, self.setups.clone()))
            }
            (Answer::Cancel, Purpose::ScoreAll { .. }) => {
                outbox.send(Message::BatchSetups(recording, Vec::new()))
            }
            (Answer::Accept, _) => {
                let setup = Some(self.setups[self.chosen].clone());
                outbox.send(Message::Open(Request { setup, ..self.request.clone() }));
            }
            _ => {}
        }
        answer
    }

    fn form(&mut self, ui: &mut Ui, cx: ViewContext) -> Answer {
        let recording = Arc::clone(&self.recording);
        let start = recording
            .start
            .filter(|_| cx.blind_scorer().is_none())
            .map(|start| start.format(" from %-d %b %Y, %H:%M").to_string())
            .unwrap_or_default();
        ui.weak(format!(
            "{} · {}{start}",
            cx.masked(&recording.name),
            crate::clock::length(recording.duration_s)
        ));
        if let Purpose::ScoreAll { files } = self.purpose {
            let files = widgets::counted(files, "recording", "recordings");
            ui.label(format!("These channels are new. This setup holds for {files} in the folder."));
        }
        ui.add_space(4.0);
        Grid::new("kind").num_columns(2).spacing([16.0, 8.0]).show(ui, |ui| {
            if self.setups.len() > 1
                || (recording.channels.len() > 2
                    && recording.power_table().is_none()
                    && !self.setups[0].species.is_clinical())
            {
                self.animals(ui);
            }
            species_and_epochs(ui, &mut self.setups[self.chosen], &recording);
        });
        // All of the file's animals are about to be scored, not only the one that is shown.
        let is_for_all = matches!(self.purpose, Purpose::ScoreAll { .. });
        if is_for_all {
            let Setup { species, epoch_length, .. } = self.setups[self.chosen];
            for setup in &mut self.setups {
                setup.species = species;
                setup.epoch_length = epoch_length;
            }
        }
        ui.separator();
        if self.from_signals {
            widgets::warning_text(
                ui,
                "The labels do not say which channel is which. These roles are suggested from the signals: please check them.",
            );
        }
        let setup = &mut self.setups[self.chosen];
        let list = ScrollArea::vertical()
            .max_height((ui.ctx().content_rect().height() - 400.0).max(120.0))
            .auto_shrink([false, true]);
        list.show(ui, |ui| channels(ui, setup, &recording, self.derivations, &self.previews));
        if recording.power_table().is_none() && recording.channels.len() > 1 {
            let toggle = ui.checkbox(&mut self.derivations, "Subtract a reference channel (A minus B)");
            if toggle.changed() && !self.derivations {
                setup.assignments.iter_mut().for_each(|given| given.minus = None);
            }
        }
        self.warn_of_resampling(ui);
        let used = if is_for_all { &self.setups[..] } else { &self.setups[self.chosen..=self.chosen] };
        let problem = used.iter().find_map(|setup| setup.grid(&recording).and(setup.leads(&recording)).err());
        match &problem {
            Some(dormouse_core::SetupError::NoRoles { .. }) => {
                widgets::error_text(ui, "Give at least one channel a role to score by.")
            }
            Some(problem) => widgets::error_text(ui, format!("{}: {problem}.", cx.masked(&recording.name))),
            None => {}
        }
        let accept = match self.purpose {
            Purpose::Open => "Open",
            Purpose::Change => "Apply",
            Purpose::ScoreAll { .. } => "Confirm and score",
        };
        widgets::accept_or_cancel(ui, accept, problem.is_none())
    }

    fn animals(&mut self, ui: &mut Ui) {
        let setups = &mut self.setups;
        ui.label("Animal");
        ui.horizontal_wrapped(|ui| {
            for (index, setup) in setups.iter().enumerate() {
                let unnamed = if setups.len() == 1 { "The only one" } else { "1" };
                ui.selectable_value(&mut self.chosen, index, setup.animal.as_deref().unwrap_or(unnamed));
            }
            let another = ui.add(Button::new("+ Another").frame_when_inactive(false));
            if another
                .on_hover_text("For a file that holds several animals. Each gets a scoring of its own.")
                .clicked()
            {
                let is_free = |name: &String| setups.iter().all(|setup| setup.animal.as_ref() != Some(name));
                let animal = (setups.len() + 1..).map(|number| number.to_string()).find(is_free);
                setups.push(Setup { animal, assignments: Vec::new(), ..setups[self.chosen].clone() });
                self.chosen = setups.len() - 1;
            }
        });
        ui.end_row();
    }
}

fn species_and_epochs(ui: &mut Ui, setup: &mut Setup, recording: &Recording) {
    let is_table = recording.power_table().is_some();
    ui.label("Species");
    ui.horizontal(|ui| {
        for species in Species::all() {
            if ui.selectable_label(setup.species == species, species.profile().name).clicked() {
                setup.set_species(species, recording);
            }
        }
        if setup.species.is_clinical() {
            age(ui, &mut setup.age_years);
        }
    });
    ui.end_row();

    ui.label("Epoch length");
    ui.horizontal(|ui| {
        if is_table {
            ui.label(format!("{}, as in the table", setup.epoch_length));
            return;
        }
        let mut seconds = setup.epoch_length.seconds();
        for usual in USUAL_EPOCHS_S {
            ui.selectable_value(&mut seconds, usual, format!("{usual} s"));
        }
        ui.weak("or");
        let field = DragValue::new(&mut seconds)
            .range(EpochLength::CHOICES_S)
            .speed(0.1)
            .max_decimals(2)
            .suffix(" s");
        ui.add(field.update_while_editing(false)).accessible_name("Epoch length in seconds");
        setup.epoch_length = EpochLength::chosen(seconds).unwrap_or(setup.epoch_length);
    });
    ui.end_row();
}

fn age(ui: &mut Ui, age_years: &mut Option<u8>) {
    let (mut known, mut years) = (age_years.is_some(), age_years.unwrap_or(40));
    ui.checkbox(&mut known, "Age").on_hover_text("Only for lab models that take age into account");
    if known {
        ui.add(DragValue::new(&mut years).range(0..=120).suffix(" years")).accessible_name("Age in years");
    }
    *age_years = known.then_some(years);
}

fn channels(
    ui: &mut Ui,
    setup: &mut Setup,
    recording: &Recording,
    derivations: bool,
    previews: &SignalPreviews,
) {
    Grid::new("channels").spacing([16.0, 5.0]).min_col_width(90.0).max_col_width(170.0).show(ui, |ui| {
        for (index, channel) in recording.channels.iter().enumerate() {
            let label = &channel.label;
            ui.add(egui::Label::new(label).truncate());
            ui.weak(match (channel.usable, recording.power_table()) {
                (false, _) => "unusable".to_owned(),
                (true, Some(_)) => "powers".to_owned(),
                (true, None) => format!("{} Hz  {}", (channel.rate_hz * 100.0).round() / 100.0, channel.unit),
            });
            if recording.power_table().is_none() {
                previews.show(ui, index, label);
            }
            ui.add_enabled_ui(channel.usable, |ui| role(ui, setup, label));
            if derivations
                && let Some(given) = setup.assignments.iter_mut().find(|given| given.label == *label)
            {
                reference(ui, given, recording);
            }
            ui.end_row();
        }
    });
}

fn role(ui: &mut Ui, setup: &mut Setup, label: &str) {
    let before = setup.assignments.iter().find(|given| given.label == label).map(|given| given.role);
    let name = |role: Option<Role>| match role {
        Some(Role::Other) => "Show only".to_owned(),
        Some(role) => role.to_string(),
        None => "Not used".to_owned(),
    };
    let mut after = before;
    let choice =
        ComboBox::from_id_salt(("role", label)).width(140.0).height(300.0).selected_text(name(before));
    let shown = choice.show_ui(ui, |ui| {
        for role in Role::all().map(Some).chain([None]) {
            ui.selectable_value(&mut after, role, name(role));
        }
    });
    shown.response.accessible_name(format!("Role of {label}"));
    if after != before {
        let minus =
            setup.assignments.iter().find(|given| given.label == label).and_then(|given| given.minus.clone());
        // A role that only one channel can have moves here from wherever it was.
        setup
            .assignments
            .retain(|given| given.label != label && (Some(given.role) != after || given.role.repeats()));
        setup.assignments.extend(after.map(|role| Assignment { role, label: label.to_owned(), minus }));
    }
}

fn reference(ui: &mut Ui, given: &mut Assignment, recording: &Recording) {
    let name = |minus: &Option<String>| {
        minus.as_ref().map_or("as recorded".to_owned(), |label| format!("minus {label}"))
    };
    let choice = ComboBox::from_id_salt(("minus", &given.label))
        .width(130.0)
        .truncate()
        .selected_text(name(&given.minus));
    let shown = choice.show_ui(ui, |ui| {
        let others = recording.channels.iter().filter(|other| other.usable && other.label != given.label);
        for minus in [None].into_iter().chain(others.map(|other| Some(other.label.clone()))) {
            let text = name(&minus);
            ui.selectable_value(&mut given.minus, minus, text);
        }
    });
    shown.response.accessible_name(format!("Reference of {}", given.label));
}
