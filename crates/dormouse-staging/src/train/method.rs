//! What a user can choose about a new model, and what each recipe chooses when they do not.

use std::path::PathBuf;

use dormouse_core::{Role, Stage};
use dormouse_learn::{Examples, Learner, Oversampling};
use dormouse_signal::Wavelet;

use crate::features::{Extras, Front, Lfp, Recipe};
use crate::measure::{Transform, WaveletFeatures};
use crate::roles::is_brain;
use crate::{Augmentation, Dataset, Error, LearnerKind, RecipeKind};

/// Moctezuma et al. triple N1 and REM.
const OVERSAMPLED: [Stage; 2] = [Stage::N1, Stage::Rem];
const OVERSAMPLING_FACTOR: usize = 3;

/// The second group of the cascade of Moris and Larrabide. The first is Wake, N1 and REM, which look alike.
const DEEP: [Stage; 4] = [Stage::N2, Stage::N2N3, Stage::N3, Stage::Nrem];

/// Which features a model keeps. They are ranked by what boosted trees gain from them on the training folds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// The best so many of all.
    Top(usize),
    /// The best so many of one channel, and all of the others.
    BestOf(Role, usize),
}

/// Whatever is `None` is left to the recipe, and the recipe to the species.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Method {
    pub recipe: Option<RecipeKind>,
    pub learner: Option<LearnerKind>,
    /// First Wake, N1 and REM against N2 and N3, and then within each group.
    pub cascade: bool,
    pub augmentation: Option<Augmentation>,
    /// The share of Wake to train on. `wavelet-stats` keeps as much as there is of the next commonest stage.
    pub wake_share: Option<f32>,
    /// For `wavelet-stats`: one of [`Self::wavelets`].
    pub wavelet: String,
    /// For `wavelet-stats`: within [`Self::LEVELS`].
    pub level: usize,
    pub wavelet_features: WaveletFeatures,
    /// For `wavelet-stats`: how many principal components the coefficients come to.
    pub components: usize,
    /// Take the subject's age as a feature.
    pub age: bool,
    /// Train a classifier for each half of the night.
    pub halves: bool,
    /// Trim long bouts and repeat those of rare stages, until all stages are equally common in training.
    pub rebalance: bool,
    /// Choose the learner's settings by their log loss on inner folds.
    pub search: bool,
    pub selection: Option<Selection>,
    /// The channels with these roles are left out altogether.
    pub without: Vec<Role>,
    /// For `lfp`: a Hugging Face folder with WavLM, to take the place of the spectra.
    pub wavlm: Option<PathBuf>,
}

impl Default for Method {
    fn default() -> Self {
        Self {
            recipe: None,
            learner: None,
            cascade: false,
            augmentation: None,
            wake_share: None,
            wavelet: "db4".to_owned(),
            level: 5,
            wavelet_features: WaveletFeatures::default(),
            components: 50,
            age: false,
            halves: false,
            rebalance: false,
            search: false,
            selection: None,
            without: Vec::new(),
            wavlm: None,
        }
    }
}

impl Method {
    pub const LEVELS: std::ops::RangeInclusive<usize> = Transform::LEVELS;

    /// The wavelets' names, as PyWavelets has them.
    pub fn wavelets() -> impl Iterator<Item = &'static str> {
        Wavelet::all().iter().map(Wavelet::name)
    }

    pub(crate) fn recipe_for(&self, dataset: &Dataset) -> RecipeKind {
        let is_deep_brain = |recording: &crate::dataset::LabelledRecording| {
            let mut brain = recording.measurements.live().filter(|lead| is_brain(lead.role));
            recording.measurements.contacts().count() > 1
                && brain.all(|lead| lead.role == Role::Lfp && lead.samples.is_some())
        };
        let usual = match dataset.species() {
            _ if self.wavlm.is_some() || dataset.recordings.iter().all(is_deep_brain) => RecipeKind::Lfp,
            Some(species) if species.is_clinical() => RecipeKind::Night,
            _ => RecipeKind::Bands,
        };
        self.recipe.or(self.learner.and_then(LearnerKind::recipe)).unwrap_or(usual)
    }

    /// Says why, if the choices do not go together.
    pub(super) fn check(&self, recipe: RecipeKind) -> Result<(), Error> {
        let learner = self.learner_for(recipe);
        let projects =
            recipe == RecipeKind::WaveletStats && self.wavelet_features != WaveletFeatures::Statistics;
        let refused = [
            (learner.has_network() && self.cascade, "a cascade"),
            (learner.has_network() && self.halves, "a classifier for each half of the night"),
            (learner.has_network() && projects, "principal components"),
            (
                learner.has_network() && self.augmentation_for(recipe) != Augmentation::None,
                "made-up epochs of N1 and REM",
            ),
            (learner.has_network() && self.thins_wake(recipe), "thinning Wake; rebalance the bouts instead"),
            (learner.recipe().is_some() && self.selection.is_some(), "a choice of the best features"),
            (learner == LearnerKind::Attention && self.age, "age as a feature"),
            (
                learner != LearnerKind::Attention && self.wavlm.is_some(),
                "WavLM, which only the learner attention reads",
            ),
        ];
        let cause = match (learner.recipe(), refused.into_iter().find(|(is_refused, _)| *is_refused)) {
            (Some(own), _) if own != recipe => {
                format!("the learner {learner} needs the recipe {own}, and cannot read {recipe}")
            }
            (_, Some((_, what))) => format!("the learner {learner} does not go with {what}"),
            _ if projects && self.selection.is_some() => {
                "principal components cannot be ranked as features".into()
            }
            _ => return Ok(()),
        };
        Err(Error::Cohort(cause))
    }

    pub(crate) fn extras(&self) -> Extras {
        Extras { age: self.age, halves: self.halves }
    }

    pub(crate) fn stats_transform(&self) -> Result<Transform, Error> {
        let (name, level) = (&self.wavelet, self.level);
        let wavelet =
            Wavelet::named(name).ok_or_else(|| Error::Cohort(format!("there is no wavelet \"{name}\"")))?;
        if !Self::LEVELS.contains(&level) {
            return Err(Error::Cohort(format!(
                "the wavelet's level must be from 1 to {}, not {level}",
                Self::LEVELS.end()
            )));
        }
        Ok(Transform::Stats { wavelet, level, features: self.wavelet_features })
    }

    pub(crate) fn learner_for(&self, recipe: RecipeKind) -> LearnerKind {
        self.learner.unwrap_or(match recipe {
            RecipeKind::WaveletStats => LearnerKind::Forest,
            RecipeKind::Mls => LearnerKind::BiLstm,
            RecipeKind::Lfp => LearnerKind::Attention,
            _ => LearnerKind::Boost,
        })
    }

    fn augmentation_for(&self, recipe: RecipeKind) -> Augmentation {
        let is_usual = recipe == RecipeKind::DwtPsd && !self.learner_for(recipe).has_network();
        self.augmentation.unwrap_or(if is_usual { Augmentation::Adasyn } else { Augmentation::None })
    }

    fn thins_wake(&self, recipe: RecipeKind) -> bool {
        let is_usual = recipe == RecipeKind::WaveletStats && !self.learner_for(recipe).has_network();
        self.wake_share.map_or(is_usual, |share| share < 1.0)
    }

    /// The learner with all that is asked for around it. The first `coefficients` columns are projected.
    pub(super) fn wrapped(&self, mut learner: Learner, stages: &[Stage], coefficients: usize) -> Learner {
        if self.cascade {
            learner = Learner::Cascade { inner: Box::new(learner), second: classes_of(&DEEP, stages) };
        }
        if self.halves {
            learner = Learner::Switch { inner: Box::new(learner) };
        }
        if coefficients > 0 {
            learner = Learner::Projection {
                inner: Box::new(learner),
                columns: coefficients,
                components: self.components.max(1),
            };
        }
        learner
    }

    /// Only ever given the examples of a training fold.
    pub(super) fn balance(&self, recipe: RecipeKind, examples: &mut Examples, stages: &[Stage], seed: u64) {
        if let (true, &[wake]) = (self.thins_wake(recipe), &classes_of(&[Stage::Wake], stages)[..]) {
            examples.undersample(wake, self.wake_share, seed);
        }
        let method = match self.augmentation_for(recipe) {
            Augmentation::None => return,
            Augmentation::Adasyn => Oversampling::Adasyn,
            Augmentation::Smote => Oversampling::Smote,
            Augmentation::Noise => Oversampling::Noise,
        };
        examples.oversample(&classes_of(&OVERSAMPLED, stages), OVERSAMPLING_FACTOR, method, seed);
    }

    /// In words for a model's card.
    pub(super) fn describe(&self, recipe: &Recipe) -> String {
        let kind = recipe.kind();
        let mut parts = vec![format!("recipe {kind}")];
        if let Some((Transform::Stats { wavelet, level, features }, _)) = recipe.transform() {
            parts.push(format!("{} to level {level} ({features})", wavelet.name()));
        }
        if let Recipe::Lfp(_, Lfp { front: Front::WavLm(_), .. }) = recipe {
            parts.push("through WavLM".to_owned());
        }
        parts.push(format!("learner {}", self.learner_for(kind)));
        let augmentation = self.augmentation_for(kind);
        let options = [
            (self.cascade, "in a cascade".to_owned()),
            (augmentation != Augmentation::None, format!("N1 and REM tripled by {augmentation}")),
            (self.thins_wake(kind), "Wake undersampled".to_owned()),
            (self.age, "with age".to_owned()),
            (self.halves, "for each half of the night".to_owned()),
            (self.rebalance, "bouts rebalanced".to_owned()),
            (self.search, "settings searched on inner folds".to_owned()),
            (!self.without.is_empty(), format!("without {}", crate::channel_set_name(&self.without))),
        ];
        parts.extend(self.selection.map(|selection| match selection {
            Selection::Top(count) => format!("the best {count} features"),
            Selection::BestOf(role, count) => format!("the best {count} features of {role}"),
        }));
        parts.extend(options.into_iter().filter(|(chosen, _)| *chosen).map(|(_, words)| words));
        parts.join(", ")
    }
}

fn classes_of(wanted: &[Stage], stages: &[Stage]) -> Vec<usize> {
    (0..stages.len()).filter(|&class| wanted.contains(&stages[class])).collect()
}
