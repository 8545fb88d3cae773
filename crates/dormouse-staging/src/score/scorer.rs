//! The steps from a model's logits to a prediction, with all that does not depend on labels done once.

use std::borrow::Cow;
use std::cell::OnceCell;

use dormouse_core::{Epoch, Prediction, Progress, Stage};
use dormouse_learn::{Table, most_likely};

use super::bias::Bias;
use super::emissions::{Emissions, Target};
use super::{clusters, correction, fit, overrule, predict, warnings};
use crate::features::{Recipe, local_features};
use crate::{Error, Measurements, Model, SetupProblem};

/// What a prediction records as its model when it has only this recording's labels to go by.
const FROM_SCRATCH: &str = "this recording's labels";

/// With a larger bias than this, other epochs are sure, so the clusters are found again.
const READAPT_FROM: f32 = 1.0;

/// The chance that a model knows nothing of a recording whose EEG and EMG seem swapped, or that is unlike its species.
const IGNORANCE_IF_SWAPPED: f32 = 0.9;
const IGNORANCE_IF_UNLIKE: f32 = 0.5;

/// So many labels, of which the model had this share right, show that it can read the recording after all.
const VINDICATING: (usize, f32) = (10, 0.8);

/// How many epochs are asked for while the model cannot tell.
const KEY_EPOCHS: usize = 6;

pub(crate) struct Scorer<'a> {
    measurements: &'a Measurements,
    /// What the model sees, which may go on beyond the recording.
    input: Cow<'a, Measurements>,
    title: String,
    /// Only adapting and learning need them.
    features: OnceCell<Table>,
    /// Adapted to the recording.
    emissions: Option<Emissions>,
    /// For a robust model: its emissions before adapting, and the prior of their bias.
    doubt: Option<(Emissions, Bias)>,
    problem: Option<SetupProblem>,
    unlearned: OnceCell<Outcome>,
    pub(super) warnings: Vec<String>,
}

#[derive(Clone)]
struct Outcome {
    stages: Vec<Stage>,
    probabilities: Table,
    targets: Vec<Target>,
    /// While the model cannot tell, the epochs whose stage depends on that.
    contested: Vec<usize>,
    is_overruled: bool,
}

impl Outcome {
    fn of(emissions: &Emissions, targets: Vec<Target>) -> Self {
        let probabilities = emissions.calibrated(emissions.posteriors(&targets));
        Self {
            stages: emissions.stages.clone(),
            probabilities,
            targets,
            contested: Vec::new(),
            is_overruled: false,
        }
    }
}

impl<'a> Scorer<'a> {
    pub(crate) fn new(
        measurements: &'a Measurements,
        model: Option<&Model>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let mut scorer = Self {
            measurements,
            input: model.map_or(Cow::Borrowed(measurements), |model| model.input(measurements)),
            title: model.map_or_else(|| FROM_SCRATCH.to_owned(), Model::title),
            features: OnceCell::new(),
            emissions: None,
            doubt: None,
            problem: model.and_then(|_| measurements.check_setup().pop()),
            unlearned: OnceCell::new(),
            warnings: Vec::from_iter(model.and_then(|model| warnings::of_species(measurements, model))),
        };
        scorer.warnings.extend(scorer.problem.iter().map(SetupProblem::to_string));
        scorer.warnings.extend(measurements.faults().map(|fault| format!("{fault}.")));
        if measurements.has_reference() && scorer.input.grid == measurements.grid {
            scorer.warnings.push("This way of scoring cannot use a reference, so that was left out.".into());
        }
        let Some(model) = model else { return Ok(scorer) };
        let mut emissions = predict::predict_logits(&scorer.input, model, &mut scorer.warnings, progress)?;
        if model.is_robust() {
            scorer.warnings.extend(warnings::of_steps(&scorer.input, measurements.grid.count));
            // Only contrasts depend on how much of the recording is sleep.
            let bias = match model.0.recipe {
                Recipe::Contrasts(_) => Bias::prior(
                    &emissions,
                    &predict::logits_by_block(&scorer.input, model, progress)?,
                    &scorer.input,
                ),
                _ => Bias::none(),
            };
            scorer.doubt = Some((emissions.clone(), bias));
        }
        if model.0.adapts {
            clusters::adapt(&mut emissions, scorer.features());
        }
        scorer.emissions = Some(emissions);
        Ok(scorer)
    }

    fn features(&self) -> &Table {
        self.features.get_or_init(|| local_features(&self.input))
    }

    /// `labels` are in order of epoch. Without a model there must be some.
    pub(crate) fn predict(&self, labels: &[(usize, Stage)]) -> Prediction {
        let unlearned = || self.unlearned.get_or_init(|| self.outcome(&[]));
        let mut outcome = if labels.is_empty() { unlearned().clone() } else { self.outcome(labels) };
        if self.emissions.is_some() {
            // Beside a person's label stands what the model thought before it was told.
            for target in &outcome.targets {
                let before = unlearned().probabilities.row(target.epoch);
                let (known, new) = outcome.probabilities.row_mut(target.epoch).split_at_mut(before.len());
                known.copy_from_slice(before);
                new.fill(0.0);
            }
        }
        let epochs = self.measurements.grid.count;
        let probabilities = outcome.probabilities.select(0..epochs);
        let calls =
            probabilities.rows().map(|row| (!row[0].is_nan()).then(|| most_likely(row) as u8)).collect();
        let mut prediction =
            Prediction::new(self.title.clone(), outcome.stages.clone(), calls, probabilities.into_values());
        prediction.learned_from = outcome.targets.len();
        prediction.defects = self.measurements.defects.clone();
        prediction.warnings = self.warnings.clone();
        prediction.warnings.extend(warnings::of_outcome(self.measurements, &prediction));
        prediction.warnings.extend(warnings::of_long_rem(self.measurements, &prediction));
        if outcome.is_overruled {
            prediction.warnings.push(
                "The labels contradict the model where it was sure, so the stages come from the labels alone. \
                 Label a few epochs of every stage, and check the channels' roles.".into(),
            );
        }
        let key_epochs = self.key_epochs(&outcome, &prediction);
        if !key_epochs.is_empty() && !outcome.contested.is_empty() {
            let numbers: Vec<String> = key_epochs.iter().map(|epoch| epoch.number().to_string()).collect();
            prediction.warnings.push(format!(
                "The model cannot tell how much of this recording is sleep. Label the epochs {} and let it learn, \
                 or give it a longer recording of the same animal as a reference.",
                numbers.join(", ")
            ));
        }
        prediction.key_epochs = key_epochs;
        prediction
    }

    fn outcome(&self, labels: &[(usize, Stage)]) -> Outcome {
        if let (Some(adapted), Some((unadapted, prior))) = (&self.emissions, &self.doubt)
            && labels.iter().all(|(_, stage)| adapted.stages.contains(&stage.among(&adapted.stages)))
        {
            return self.robust_outcome(adapted, unadapted, prior, adapted.targets(labels));
        }
        let (emissions, targets) = match self.emissions.clone() {
            Some(emissions) if labels.is_empty() => (emissions, Vec::new()),
            emissions => fit::fit(&self.input, self.features(), emissions, labels),
        };
        Outcome::of(&emissions, targets)
    }

    fn robust_outcome(
        &self,
        adapted: &Emissions,
        unadapted: &Emissions,
        prior: &Bias,
        targets: Vec<Target>,
    ) -> Outcome {
        let bias = prior.given(unadapted, &targets);
        let mut shifted = bias.shifted(unadapted, bias.median());
        if overrule::is_overruled(&shifted, &targets, self.problem.is_some()) {
            let emissions = overrule::from_labels(&self.input, self.features(), adapted, &targets);
            return Outcome { is_overruled: true, ..Outcome::of(&emissions, targets) };
        }
        let (mut probabilities, contested) = if bias.median().abs() > READAPT_FROM {
            clusters::adapt(&mut shifted, self.features());
            bias.average(&shifted, bias.median(), &targets)
        } else {
            bias.average(adapted, 0.0, &targets)
        };
        if !targets.is_empty() {
            probabilities =
                correction::correct_posteriors(adapted, &probabilities, self.features(), &targets);
        }
        let ignorance = self.ignorance(&targets);
        let even = ignorance / adapted.stages.len() as f32;
        probabilities.values_mut().iter_mut().for_each(|p| *p = (1.0 - ignorance) * *p + even);
        Outcome { stages: adapted.stages.clone(), probabilities, targets, contested, is_overruled: false }
    }

    /// The chance that the model knows nothing of this recording, because of how it is set up.
    fn ignorance(&self, targets: &[Target]) -> f32 {
        let (Some(problem), Some(emissions)) = (&self.problem, &self.emissions) else { return 0.0 };
        let agreed =
            targets.iter().filter(|target| most_likely(emissions.logits.row(target.epoch)) == target.class);
        match problem {
            _ if targets.len() >= VINDICATING.0
                && agreed.count() as f32 >= VINDICATING.1 * targets.len() as f32 =>
            {
                0.0
            }
            SetupProblem::Swapped { .. } => IGNORANCE_IF_SWAPPED,
            SetupProblem::UnlikeSpecies { .. } => IGNORANCE_IF_UNLIKE,
        }
    }

    /// Epochs spread over all that is in doubt; none if the model can tell.
    fn key_epochs(&self, outcome: &Outcome, prediction: &Prediction) -> Vec<Epoch> {
        let is_all_in_doubt = outcome.is_overruled && outcome.targets.len() < 3 * KEY_EPOCHS
            || !outcome.is_overruled && self.ignorance(&outcome.targets) > 0.0
            || warnings::is_unsure(self.measurements, prediction);
        let mut open = match &outcome.contested {
            contested if contested.is_empty() && is_all_in_doubt => (0..prediction.epochs()).collect(),
            contested => contested.clone(),
        };
        let is_labelled =
            |epoch: usize| outcome.targets.binary_search_by_key(&epoch, |target| target.epoch).is_ok();
        open.retain(|&epoch| prediction.call(Epoch(epoch)).is_some() && !is_labelled(epoch));
        open.chunks(open.len().div_ceil(KEY_EPOCHS).max(1)).map(|part| Epoch(part[part.len() / 2])).collect()
    }
}
