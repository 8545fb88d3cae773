//! What a user can choose about a new model, and what each recipe chooses when they do not.

use std::fmt;

use dormouse_core::{Species, Stage};
use dormouse_learn::{Examples, Learner, Oversampling};
use dormouse_signal::Wavelet;

use crate::Error;
use crate::features::{Extras, Recipe, Transform, WaveletFeatures};

/// Moctezuma et al. triple N1 and REM.
const OVERSAMPLED: [Stage; 2] = [Stage::N1, Stage::Rem];
const OVERSAMPLING_FACTOR: usize = 3;

/// The second group of the cascade of Moris and Larrabide. The first is Wake, N1 and REM, which look alike.
const DEEP: [Stage; 3] = [Stage::N2, Stage::N3, Stage::Nrem];

/// Lists an enum's variants with their names in files and on the command line.
macro_rules! named {
    ($kind:ident { $($variant:ident = $name:literal),+ }) => {
        impl $kind {
            pub const ALL: &[Self] = &[$(Self::$variant),+];
        }

        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $name),+ })
            }
        }
    };
}

/// How features are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecipeKind {
    /// Band powers against the recording's own range: for mice.
    Bands,
    /// Band powers against the night's own: for people.
    Night,
    DwtPsd,
    WaveletStats,
}
named!(RecipeKind { Bands = "bands", Night = "night", DwtPsd = "dwt-psd", WaveletStats = "wavelet-stats" });

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LearnerKind {
    Boost,
    Forest,
}
named!(LearnerKind { Boost = "boost", Forest = "forest" });

/// How more examples of N1 and REM are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Augmentation {
    None,
    Adasyn,
    Smote,
    Noise,
}
named!(Augmentation { None = "none", Adasyn = "adasyn", Smote = "smote", Noise = "noise" });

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
        }
    }
}

impl Method {
    pub const LEVELS: std::ops::RangeInclusive<usize> = 1..=8;

    /// The wavelets' names, as PyWavelets has them.
    pub fn wavelets() -> impl Iterator<Item = &'static str> {
        Wavelet::all().iter().map(Wavelet::name)
    }

    pub(crate) fn recipe_for(&self, species: Species) -> RecipeKind {
        self.recipe.unwrap_or(match species {
            Species::Mouse => RecipeKind::Bands,
            Species::Human => RecipeKind::Night,
        })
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

    fn learner_for(&self, recipe: RecipeKind) -> LearnerKind {
        self.learner.unwrap_or(if recipe == RecipeKind::WaveletStats {
            LearnerKind::Forest
        } else {
            LearnerKind::Boost
        })
    }

    fn augmentation_for(&self, recipe: RecipeKind) -> Augmentation {
        self.augmentation.unwrap_or(if recipe == RecipeKind::DwtPsd {
            Augmentation::Adasyn
        } else {
            Augmentation::None
        })
    }

    fn thins_wake(&self, recipe: RecipeKind) -> bool {
        self.wake_share.map_or(recipe == RecipeKind::WaveletStats, |share| share < 1.0)
    }

    /// The learner with all that is asked for around it. The first `coefficients` columns are projected.
    pub(super) fn learner(
        &self,
        recipe: RecipeKind,
        boost: Learner,
        stages: &[Stage],
        coefficients: usize,
    ) -> Learner {
        let mut learner = match self.learner_for(recipe) {
            LearnerKind::Boost => boost,
            LearnerKind::Forest => Learner::Forest,
        };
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
        parts.push(format!("learner {}", self.learner_for(kind)));
        let augmentation = self.augmentation_for(kind);
        let options = [
            (self.cascade, "in a cascade".to_owned()),
            (augmentation != Augmentation::None, format!("N1 and REM tripled by {augmentation}")),
            (self.thins_wake(kind), "Wake undersampled".to_owned()),
            (self.age, "with age".to_owned()),
            (self.halves, "for each half of the night".to_owned()),
        ];
        parts.extend(options.into_iter().filter(|(chosen, _)| *chosen).map(|(_, words)| words));
        parts.join(", ")
    }
}

fn classes_of(wanted: &[Stage], stages: &[Stage]) -> Vec<usize> {
    (0..stages.len()).filter(|&class| wanted.contains(&stages[class])).collect()
}
