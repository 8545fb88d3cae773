//! The Models view: the lab's models on the left, and a model's card, a training or the model lab on the right.

mod card;
mod figures;
mod lab;
mod list;
mod method;
mod recordings;
#[cfg(test)]
mod tests;
mod training;
mod transfer;
mod waiting;

use dormouse_core::Species;
use dormouse_formats::DataFolder;
use dormouse_staging::{Library, Model};
use egui::{CentralPanel, Frame, Panel, ScrollArea, Ui};

use self::lab::LabPage;
use self::training::TrainingPage;
use self::transfer::Transfer;
use crate::jobs::{Job, Outcome};
use crate::message::{Message, Outbox};
use crate::theme::palette;
use crate::view_context::ViewContext;

/// Lines of text longer than this are hard to read.
const PAGE_WIDTH: f32 = 860.0;

/// The share of a job that measuring the recordings is taken to be.
const MEASURING: f32 = 0.1;

/// The bundled models and the library's, as they were last read.
#[derive(Default)]
struct Catalogue {
    models: Vec<Model>,
    /// The titles of those in use, one for each species.
    current: Vec<String>,
    problems: Vec<String>,
}

impl Catalogue {
    fn read(data: &DataFolder) -> Self {
        let library = Library::of(data);
        let shelf = library.shelf();
        let mut catalogue =
            Self { problems: shelf.problems.iter().map(ToString::to_string).collect(), ..Self::default() };
        catalogue.models = Species::ALL.into_iter().map(Model::bundled).chain(shelf.models).collect();
        for species in Species::ALL {
            match library.current(species) {
                Ok(model) => catalogue.current.push(model.title()),
                Err(error) => catalogue.problems.push(format!(
                    "The {} model in use does not open, so choose another: {error}",
                    species.key()
                )),
            }
        }
        catalogue
    }

    fn is_current(&self, model: &Model) -> bool {
        self.current.contains(&model.title())
    }
}

/// What the view's parts ask of it.
enum Request {
    Show(String),
    ShowTraining,
    ShowLab,
    /// Keep it in the library, and make it current if `adopt`.
    Keep {
        model: Model,
        adopt: bool,
    },
    Begin(Transfer),
}

/// What the right side shows.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Page {
    #[default]
    Card,
    Training,
    Lab,
}

/// The library after a change, the model to show, and what to say of it.
type Update = (Catalogue, Option<(Model, String)>);

#[derive(Default)]
pub(crate) struct ModelsView {
    catalogue: Option<Catalogue>,
    updating: Option<Job<Update>>,
    /// The title of the model whose card is shown; otherwise that of the first in use.
    chosen: Option<String>,
    page: Page,
    training: TrainingPage,
    lab: LabPage,
    transfer: Option<Transfer>,
}

impl ModelsView {
    pub(crate) fn show(&mut self, ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
        self.poll(cx, outbox);
        let Some(catalogue) = &self.catalogue else { return };
        let title = self.chosen.as_ref().or(catalogue.current.first());
        let chosen =
            catalogue.models.iter().find(|model| Some(&model.title()) == title).or(catalogue.models.first());
        let chosen = chosen.filter(|_| self.page == Page::Card);
        let mut request = None;
        let side = Frame::new().fill(palette(ui).panel).inner_margin(12);
        Panel::left("models").frame(side).resizable(false).exact_size(270.0).show(ui, |ui| {
            request =
                list::show(ui, catalogue, chosen, self.page, [self.training.standing(), self.lab.standing()]);
        });
        CentralPanel::no_frame().show(ui, |ui| {
            if self.page == Page::Lab && self.lab.show_findings(ui, cx, outbox) {
                return;
            }
            ScrollArea::vertical()
                .id_salt((chosen.map(Model::title), self.page == Page::Lab))
                .auto_shrink(false)
                .show(ui, |ui| {
                    Frame::new().inner_margin(24).show(ui, |ui| {
                        ui.set_max_width(ui.available_width().min(PAGE_WIDTH));
                        let asked = match chosen {
                            Some(model) => card::show(ui, model, catalogue.is_current(model), cx),
                            None if self.page == Page::Lab => {
                                self.lab.show_form(ui, cx);
                                None
                            }
                            None => self.training.show(ui, catalogue, cx),
                        };
                        request = request.take().or(asked);
                    });
                });
        });
        if let Some(request) = request.filter(|_| self.updating.is_none()) {
            self.grant(request, cx);
        }
        self.show_transfer(ui, cx, outbox);
    }

    fn poll(&mut self, cx: ViewContext, outbox: &mut Outbox) {
        self.training.poll();
        self.lab.poll();
        match Job::take(&mut self.updating) {
            Some(Outcome::Done((catalogue, changed))) => {
                self.catalogue = Some(catalogue);
                if let Some((model, news)) = changed {
                    self.training.forget_if_kept(&model);
                    (self.chosen, self.page) = (Some(model.title()), Page::Card);
                    outbox.status(news);
                }
            }
            Some(Outcome::Failed(cause)) => {
                self.catalogue.get_or_insert_default();
                outbox.send(Message::error("Cannot change the lab's models", cause));
            }
            Some(Outcome::Cancelled) | None => {}
        }
        if self.catalogue.is_none() && self.updating.is_none() {
            let data = cx.data.clone();
            self.updating = Some(cx.jobs.start_quietly(move |_| Ok((Catalogue::read(&data), None))));
        }
    }

    fn grant(&mut self, request: Request, cx: ViewContext) {
        match request {
            Request::Show(title) => (self.chosen, self.page) = (Some(title), Page::Card),
            Request::ShowTraining => {
                self.page = Page::Training;
                self.training.visit(cx);
            }
            Request::ShowLab => {
                self.page = Page::Lab;
                self.lab.visit(cx);
            }
            Request::Begin(transfer) => self.transfer = Some(transfer),
            Request::Keep { model, adopt } => {
                let data = cx.data.clone();
                self.updating = Some(cx.jobs.start_quietly(move |_| {
                    let library = Library::of(&data);
                    let model = if adopt { library.adopt(&model)? } else { library.add(&model)? };
                    let news = match adopt {
                        true => format!(
                            "{} scores from now on. What is scored already stays as it is.",
                            model.title()
                        ),
                        false => format!("Kept {}. It is not in use yet.", model.title()),
                    };
                    Ok((Catalogue::read(&data), Some((model, news))))
                }));
            }
        }
    }

    fn show_transfer(&mut self, ui: &Ui, cx: ViewContext, outbox: &mut Outbox) {
        let Some(ended) = self.transfer.as_mut().and_then(|transfer| transfer.show(ui.ctx(), cx, outbox))
        else {
            return;
        };
        self.transfer = None;
        if let transfer::Ended::Imported(model) = ended {
            self.grant(Request::Keep { model, adopt: false }, cx);
        }
    }
}
