//! What the Models view shows, and the changes that can be asked of it.

use std::sync::Arc;

use dormouse_analysis::{Report, Topic};
use dormouse_core::{Progress, Species};
use dormouse_staging::{
    Dataset, Grouping, Lab, Library, Matrix, Model, Trained, Training, cross_groups, train,
};
use dormouse_workflow::CohortFile;
use dormouse_workflow::library::Catalogue;

use crate::analyse::page;
use crate::jobs::{Job, Outcome, Task};
use crate::message::{Message, Outbox};
use crate::view_context::ViewContext;

/// What the right side shows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Page {
    #[default]
    CardInUse,
    /// Of the model with this title.
    Card(String),
    Training,
    Lab,
    Findings,
}

pub(crate) enum Change {
    Show(Page),
    /// Keep it in the library, and use it for this species if there is one.
    Keep(Model, Option<Species>),
    Train {
        cohort: CohortFile,
        training: Box<Training>,
        name: String,
        notes: String,
    },
    DiscardTrained,
    CrossGroups(CohortFile, Box<Training>, Grouping),
    Compare(CohortFile, Box<Lab>),
    Topic(Topic),
}

/// The library as it now is, and the model that was just kept with what to say of it.
type LibraryUpdate = (Catalogue, Option<(Model, String)>);

#[derive(Default)]
pub(super) struct State {
    pub(super) page: Page,
    pub(super) catalogue: Catalogue,
    updating: Option<Job<LibraryUpdate>>,
    /// A model that awaits the user's decision, and the remarks on its recordings.
    pub(super) training: Task<(Trained, Vec<String>)>,
    pub(super) groups: Task<Matrix>,
    /// Whether `groups` ended in this frame.
    pub(super) has_new_matrix: bool,
    pub(super) comparison: Task<Arc<Report>>,
    pub(super) findings: page::Page,
}

impl State {
    /// The model whose card is shown.
    pub(super) fn chosen(&self) -> Option<&Model> {
        let title = match &self.page {
            Page::CardInUse => self.catalogue.current.first().map(|(_, title)| title),
            Page::Card(title) => Some(title),
            _ => return None,
        };
        let models = &self.catalogue.models;
        models.iter().find(|model| Some(&model.title()) == title).or(models.first())
    }

    pub(super) fn update(&mut self, change: Change, cx: ViewContext) {
        let library = Library::of(cx.data);
        match change {
            Change::Show(page) => self.page = page,
            Change::Topic(topic) => self.findings.topic = topic,
            Change::DiscardTrained => self.training.result = None,
            Change::Keep(..) if self.updating.is_some() => {}
            Change::Keep(model, species) => {
                let data = cx.data.clone();
                self.updating = Some(cx.jobs.start_quietly(move |_| {
                    let model = match species {
                        Some(species) => library.adopt_for(&model, species)?,
                        None => library.add(&model)?,
                    };
                    let news = match species {
                        Some(_) => format!(
                            "{} scores from now on. What is scored already stays as it is.",
                            model.title()
                        ),
                        None => format!("Kept {}. It is not in use yet.", model.title()),
                    };
                    Ok((Catalogue::read(&data), Some((model, news))))
                }));
            }
            Change::Train { cohort, training, name, notes } => {
                self.training.start(with_dataset(cx, "New model", cohort, move |dataset, _, progress| {
                    // One that does not open is reported in the list of models.
                    let current = dataset.species().and_then(|species| library.current(species).ok());
                    let mut trained = train(dataset, &training, current.as_ref(), progress)?;
                    trained.model = trained.model.named(&name, &notes);
                    Ok((trained, dataset.remarks().to_vec()))
                }));
            }
            Change::CrossGroups(cohort, training, grouping) => {
                self.groups.result = None;
                self.groups.start(with_dataset(
                    cx,
                    "Comparing groups",
                    cohort,
                    move |dataset, _, progress| Ok(cross_groups(dataset, &training, &grouping, progress)?),
                ));
            }
            Change::Compare(cohort, lab) => {
                let settings = cx.settings.clone();
                self.comparison.start(with_dataset(
                    cx,
                    "Comparing",
                    cohort,
                    move |dataset, cohort, progress| {
                        let found = cohort.compare(dataset, &lab, progress)?;
                        anyhow::ensure!(
                            found.evaluations().next().is_some(),
                            "{}",
                            found.failures().join(". ")
                        );
                        Ok(Arc::new(Report::of_findings(&found, &|stage| settings.rgb(stage))))
                    },
                ));
            }
        }
    }

    pub(super) fn poll(&mut self, cx: ViewContext, outbox: &mut Outbox) {
        self.training.poll();
        self.has_new_matrix = self.groups.poll();
        if self.comparison.poll() {
            self.findings.start_afresh();
            if self.page == Page::Lab {
                self.page = Page::Findings;
            }
        }
        match Job::take(&mut self.updating) {
            Some(Outcome::Done((catalogue, kept))) => {
                self.catalogue = catalogue;
                if let Some((kept, news)) = kept {
                    // A new model is dropped only when the library has it, so that a failed save loses nothing.
                    self.training.result.take_if(|(new, _)| {
                        new.model.name() == kept.name() && new.model.card() == kept.card()
                    });
                    self.page = Page::Card(kept.title());
                    outbox.status(news);
                }
            }
            Some(Outcome::Failed(cause)) => {
                self.catalogue.problems.push(cause.clone());
                outbox.send(Message::error("Cannot change the lab's models", cause));
            }
            Some(Outcome::Cancelled) | None => {}
        }
        let is_unread = self.catalogue.models.is_empty() && self.catalogue.problems.is_empty();
        if is_unread && self.updating.is_none() {
            let data = cx.data.clone();
            self.updating = Some(cx.jobs.start_quietly(move |_| Ok((Catalogue::read(&data), None))));
        }
    }
}

/// A job that measures the cohort, which is taken to be a tenth of it, and then does `work`.
fn with_dataset<T: Send + 'static>(
    cx: ViewContext,
    title: &str,
    cohort: CohortFile,
    work: impl FnOnce(&Dataset, &CohortFile, &Progress) -> anyhow::Result<T> + Send + 'static,
) -> Job<T> {
    cx.jobs.start(title, move |progress| {
        let dataset = cohort.measure(None, &progress.between(0.0, 0.1))?;
        work(&dataset, &cohort, &progress.between(0.1, 1.0))
    })
}
