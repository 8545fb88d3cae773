//! Which features boosted trees gain most from.

use dormouse_core::{Progress, Role};

use crate::dataset::folds;
use crate::features::{Meaning, Topic};
use crate::parallel::parallel_map;
use crate::train::Fitter;
use crate::{Dataset, Error, Spread, Training};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Importance {
    /// The splits on whose training parts it was measured, in words for the user.
    pub method: String,
    /// All of them, the most important first.
    pub features: Vec<RankedFeature>,
}

impl Importance {
    /// How many features a figure or a listing names.
    pub const SHOWN: usize = 20;
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RankedFeature {
    /// Its channel and frequency, such as `EEG 7 Hz`.
    pub name: String,
    pub role: Option<Role>,
    /// Its share of what all splits of the trees gain, over the splits of the subjects.
    pub share: Spread,
}

pub(super) fn importance(
    dataset: &Dataset,
    training: &Training,
    progress: &Progress,
) -> Result<Importance, Error> {
    progress.say("Ranking the features");
    let dataset = &*dataset.without(&training.method.without)?;
    let fitter = Fitter::new(dataset, training)?;
    let (method, folds) = folds(dataset, training.split, training.seed)?;
    let ranked = parallel_map(folds.len(), |index| {
        match fitter.ranked(&folds[index], &progress.part(index, folds.len())) {
            // A split may leave no recording with every channel for training, which is no reason to lose the others.
            Err(error @ Error::Cohort(_)) => Ok(Err(error)),
            other => other.map(Ok),
        }
    })?;
    let (ranked, failures): (Vec<_>, Vec<_>) = ranked.into_iter().partition(Result::is_ok);
    let ranked: Vec<_> =
        if ranked.is_empty() { failures } else { ranked }.into_iter().collect::<Result<_, _>>()?;
    let feature = |column: usize| {
        let (meaning, _) = ranked[0][column];
        let share = Spread::of(ranked.iter().map(|fold| fold[column].1))?;
        Some(RankedFeature { name: name(meaning, dataset), role: meaning.topic.role, share })
    };
    let mut features: Vec<RankedFeature> = (0..ranked[0].len()).filter_map(feature).collect();
    features.sort_by(|a, b| b.share.mean.total_cmp(&a.share.mean));
    Ok(Importance { method, features })
}

/// A contact goes by its label if all recordings agree on that, since labels may count from zero.
fn name(meaning: Meaning, dataset: &Dataset) -> String {
    let mut labels = dataset
        .recordings
        .iter()
        .filter_map(|recording| Some(recording.measurements.contacts().nth(meaning.topic.contact? - 1)?.0));
    match labels.next().filter(|&first| labels.all(|label| label == first)) {
        Some(label) => {
            format!(
                "{label}, {}",
                Meaning { topic: Topic { role: None, contact: None, ..meaning.topic }, ..meaning }
            )
        }
        None => meaning.to_string(),
    }
}
