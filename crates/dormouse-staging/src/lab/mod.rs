//! The model lab: which learner to trust, which features matter, and which electrodes are worth implanting.
//!
//! A [`Lab`] runs one evaluation for each, and gathers [`Findings`]. [`train`] makes the model that a lab keeps.

mod ablation;
mod findings;
mod importance;
mod new_model;

use dormouse_core::Progress;

pub use self::findings::{Finding, Findings, Question};
pub use self::importance::{Importance, RankedFeature};
pub use self::new_model::{Trained, train};
use crate::{Dataset, Error, LearnerKind, Protocol, RecipeKind, Selection, Split, evaluate};

/// What to find out. Features and channels are tried with the first learner.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Questions {
    /// Without any, the protocol's own.
    pub learners: Vec<LearnerKind>,
    /// Everything is measured under each. Without any, under the protocol's own.
    pub splits: Vec<Split>,
    pub importance: bool,
    /// Train again on so many of the best features.
    pub top: Option<usize>,
    /// Each channel alone, and the first with the best five features of each other one.
    pub ablation: bool,
}

/// A list of evaluations to make.
#[derive(Clone, Debug)]
pub struct Lab {
    learners: Vec<Protocol>,
    /// One for each split under which features and channels are tried.
    by_split: Vec<Protocol>,
    questions: Questions,
}

/// One evaluation, of all recordings or of some.
struct Experiment<'a> {
    question: Question,
    name: String,
    dataset: &'a Dataset,
    protocol: Protocol,
}

impl Lab {
    pub fn new(protocol: &Protocol, questions: &Questions) -> Self {
        let own_split = [protocol.training.split];
        let splits = if questions.splits.is_empty() { &own_split[..] } else { &questions.splits };
        let with = |learner: Option<&LearnerKind>, split: Split| {
            let mut protocol = protocol.clone();
            protocol.training.method.learner = learner.copied().or(protocol.training.method.learner);
            protocol.training.split = split;
            protocol
        };
        let learners = (0..questions.learners.len().max(1)).map(|index| questions.learners.get(index));
        Self {
            learners: learners
                .flat_map(|learner| splits.iter().map(move |&split| with(learner, split)))
                .collect(),
            by_split: splits.iter().map(|&split| with(questions.learners.first(), split)).collect(),
            questions: questions.clone(),
        }
    }

    /// The method of Wang et al., by subject: nine learners with searched settings in five folds, and then the top 20
    /// features and the channels under `repeats` splits at each of their three ratios.
    pub fn cerebellar_study(repeats: usize, seed: u64) -> Self {
        use LearnerKind::*;
        let mut protocol = Protocol::default();
        (protocol.training.method.recipe, protocol.training.seed) = (Some(RecipeKind::Psd90), seed);
        let splits = Split::RATIOS.map(|ratio| Split::Repeated { ratio, repeats }).to_vec();
        let lab = Self::new(
            &protocol,
            &Questions { learners: vec![Boost], splits, importance: true, top: Some(20), ablation: true },
        );
        protocol.training.method.search = true;
        let learners = vec![Boost, BoostDepthwise, BoostOblivious, Forest, Logistic, Svm, Knn, BiLstm, Cnn];
        Self {
            learners: Self::new(&protocol, &Questions { learners, ..Questions::default() }).learners,
            ..lab
        }
    }

    /// Fails only when there are no labels, or it is cancelled before its first finding. What cannot be run says why in
    /// its finding.
    pub fn run(&self, dataset: &Dataset, progress: &Progress) -> Result<Findings, Error> {
        let (_, epoch_length) = dataset.kind()?;
        let mut notes = dataset.remarks().to_vec();
        let alike = self
            .questions
            .ablation
            .then(|| ablation::alike(dataset, &self.by_split[0], &mut notes))
            .flatten();
        let experiments = self.experiments(dataset, alike.as_ref());
        let parts = experiments.len() + usize::from(self.questions.importance);
        let mut findings: Vec<Finding> = Vec::new();
        for (index, experiment) in experiments.iter().enumerate() {
            let training = &experiment.protocol.training;
            progress.say(format!("{} ({} of {parts})", experiment.name, index + 1));
            let same = experiments[..index].iter().position(|earlier| earlier.is_same(experiment));
            progress.forget_curves();
            let outcome = match same {
                Some(same) => Ok(findings[same].outcome.clone()),
                None => unless_cancelled(evaluate(
                    experiment.dataset,
                    &experiment.protocol,
                    &progress.part(index, parts),
                )),
            };
            let outcome = match outcome {
                Err(_) if findings.iter().any(|finding| finding.outcome.is_ok()) => break,
                outcome => outcome?,
            };
            let learner = experiment.learner();
            findings.push(Finding {
                question: experiment.question,
                name: experiment.name.clone(),
                learner,
                split: training.split.among(experiment.dataset.subjects().len()),
                outcome,
            });
        }
        let last = &self.by_split[self.by_split.len() - 1].training;
        let rank =
            || unless_cancelled(importance::importance(dataset, last, &progress.part(parts - 1, parts)));
        let is_due = self.questions.importance && findings.len() == experiments.len();
        let importance = is_due.then(rank).and_then(Result::ok);
        let done = findings.len() + usize::from(importance.is_some());
        Ok(Findings {
            stopped: (done < parts).then_some((done, parts)),
            epoch_length,
            simulated: dataset.simulated,
            cohort: dataset.name.clone(),
            subjects: dataset.subjects().len(),
            seed: last.seed,
            findings,
            importance,
            notes,
            inputs: dataset.inputs().to_vec(),
        })
    }

    fn experiments<'a>(
        &self,
        dataset: &'a Dataset,
        alike: Option<&'a ablation::Alike>,
    ) -> Vec<Experiment<'a>> {
        let mut all = Vec::new();
        for protocol in &self.learners {
            let mut experiment = Experiment {
                question: Question::Learners,
                name: String::new(),
                dataset,
                protocol: protocol.clone(),
            };
            let learner = experiment.learner().map(|learner| learner.to_string());
            experiment.name =
                learner.or(protocol.model.as_ref().map(|model| model.title())).unwrap_or_default();
            all.push(experiment);
        }
        for (count, protocol) in
            self.questions.top.iter().flat_map(|&count| self.by_split.iter().map(move |own| (count, own)))
        {
            for (name, selection) in
                [("All features".to_owned(), None), (format!("Top {count}"), Some(Selection::Top(count)))]
            {
                let mut protocol = protocol.clone();
                protocol.training.method.selection = selection;
                all.push(Experiment { question: Question::Features, name, dataset, protocol });
            }
        }
        all.extend(
            alike
                .into_iter()
                .flat_map(|alike| self.by_split.iter().flat_map(|protocol| alike.experiments(protocol))),
        );
        all
    }
}

impl Experiment<'_> {
    fn learner(&self) -> Option<LearnerKind> {
        let training = &self.protocol.training;
        let usual = || training.method.learner_for(training.method.recipe_for(self.dataset));
        self.protocol
            .model
            .is_none()
            .then(|| if training.refine.is_some() { LearnerKind::Boost } else { usual() })
    }

    fn is_same(&self, other: &Self) -> bool {
        let (own, others) = (&self.protocol.training, &other.protocol.training);
        self.dataset.recordings.len() == other.dataset.recordings.len()
            && (own.split, &own.method) == (others.split, &others.method)
    }
}

fn unless_cancelled<T>(outcome: Result<T, Error>) -> Result<Result<T, String>, Error> {
    match outcome {
        Err(error) if error.is_cancelled() => Err(error),
        outcome => Ok(outcome.map_err(|error| error.to_string())),
    }
}
