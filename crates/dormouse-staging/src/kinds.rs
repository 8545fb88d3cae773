//! The recipes, learners and augmentations that there are, by name.

use strum::{Display, VariantArray};

/// How features are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum RecipeKind {
    /// Band powers against the recording's own range: for mice.
    Bands,
    /// Band powers against the night's own: for people.
    Night,
    DwtPsd,
    WaveletStats,
    Psd90,
    Mls,
    Lfp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum LearnerKind {
    Boost,
    BoostDepthwise,
    BoostOblivious,
    Forest,
    Logistic,
    Svm,
    Knn,
    #[strum(serialize = "bilstm")]
    BiLstm,
    Cnn,
    /// `boost` and `bilstm`, with equal weight.
    Ensemble,
    RawCnn,
    #[strum(serialize = "raw-cnn-bilstm")]
    RawCnnBiLstm,
    Attention,
}

impl RecipeKind {
    pub const ALL: &[Self] = Self::VARIANTS;

    /// What it is, in a sentence.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Bands => "Band powers against the recording's own, as in the bundled mouse model.",
            Self::Night => "Band powers against the night's own, as in the bundled human model.",
            Self::DwtPsd => "Wavelet descriptors and band powers (Moctezuma et al.). Needs raw signals.",
            Self::WaveletStats => "Wavelet coefficients (Moris and Larrabide). Needs raw signals.",
            Self::Psd90 => "0 to 29 Hz of the EEG, the cerebellar EEG and the EMG (Wang et al.).",
            Self::Mls => "Ten features of the EEG, the EMG and eye movements (Jiang et al.).",
            Self::Lfp => "Every LFP contact, in 5 s segments (Gong et al.). Needs raw signals.",
        }
    }
}

impl LearnerKind {
    pub const ALL: &[Self] = Self::VARIANTS;

    /// What it is, in a sentence.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Boost => "Boosted trees, grown leaf by leaf.",
            Self::BoostDepthwise => "Boosted trees, grown to one depth.",
            Self::BoostOblivious => "Boosted trees with one split for each level.",
            Self::Forest => "A random forest.",
            Self::Logistic => "Logistic regression.",
            Self::Svm => "Support vector machines, on a sample of each stage.",
            Self::Knn => "The nearest neighbours' vote.",
            Self::BiLstm => "A network that reads the epochs before and after.",
            Self::Cnn => "A convolutional network across neighbouring epochs.",
            Self::Ensemble => "boost and bilstm together.",
            Self::RawCnn => "A convolutional network on the raw signals. Goes with mls.",
            Self::RawCnnBiLstm => "raw-cnn and the features, read by bilstm. Goes with mls.",
            Self::Attention => "A network that finds the contact with the stage. Goes with lfp.",
        }
    }

    /// The recipe that it cannot do without, if there is one.
    pub fn recipe(self) -> Option<RecipeKind> {
        match self {
            Self::RawCnn | Self::RawCnnBiLstm => Some(RecipeKind::Mls),
            Self::Attention => Some(RecipeKind::Lfp),
            _ => None,
        }
    }

    pub(crate) fn has_network(self) -> bool {
        matches!(self, Self::BiLstm | Self::Cnn | Self::Ensemble) || self.recipe().is_some()
    }
}

/// How more examples of N1 and REM are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Augmentation {
    None,
    Adasyn,
    Smote,
    Noise,
}

impl Augmentation {
    pub const ALL: &[Self] = Self::VARIANTS;
}
