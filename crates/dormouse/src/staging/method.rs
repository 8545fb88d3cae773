//! The flags that choose a recipe, a learner and their options.

use std::fmt::Display;
use std::path::PathBuf;

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use dormouse_staging::{Augmentation, LearnerKind, Method, RecipeKind, WaveletFeatures};

#[derive(clap::Args)]
pub(super) struct MethodFlags {
    /// How features are made [default: bands for mice, night for people, lfp for several LFP contacts alone]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = one_of(RecipeKind::ALL))]
    recipe: Option<RecipeKind>,
    /// What learns from them; evaluate takes several [default: boost, but forest for wavelet-stats, bilstm for mls and attention for lfp]
    #[arg(long, value_name = "NAME", value_delimiter = ',', ignore_case = true, value_parser = one_of(LearnerKind::ALL))]
    pub learner: Vec<LearnerKind>,
    /// Choose the learner's settings by their log loss on inner folds
    #[arg(long)]
    search: bool,
    /// Keep only so many of the most important features; evaluate sets that beside all of them
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..))]
    pub top: Option<u16>,
    /// Trim long bouts and repeat those of rare stages in the training folds, until all stages are equally common
    #[arg(long)]
    rebalance: bool,
    /// For lfp: read the contacts through the WavLM in this Hugging Face folder, instead of as spectra
    #[arg(long, value_name = "FOLDER")]
    wavlm: Option<PathBuf>,
    /// First tell Wake, N1 and REM from N2 and N3, and then the stages within each group
    #[arg(long)]
    cascade: bool,
    /// Triple N1 and REM in the training folds [default: adasyn for dwt-psd, else none]
    #[arg(long, value_name = "HOW", ignore_case = true, value_parser = one_of(Augmentation::ALL))]
    augment: Option<Augmentation>,
    /// The share of Wake to train on [default: for wavelet-stats as much as of the next commonest stage, else all]
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u8).range(1..=100))]
    keep_wake: Option<u8>,
    /// Take the cohort's column "age" as a feature
    #[arg(long)]
    with_age: bool,
    /// Train a classifier for each half of the night
    #[arg(long)]
    per_half: bool,
    /// For wavelet-stats: haar, dmey, or a member of db, sym, coif, bior or rbio [default: db4]
    #[arg(long, value_name = "NAME", ignore_case = true, hide_possible_values = true, value_parser = PossibleValuesParser::new(Method::wavelets()))]
    wavelet: Option<String>,
    /// For wavelet-stats: the depth of the transform [default: 5]
    #[arg(long, value_name = "N")]
    level: Option<usize>,
    /// For wavelet-stats: statistics of the coefficients, their principal components, or both [default: stats]
    #[arg(long, value_name = "WHICH", ignore_case = true, value_parser = one_of(&WaveletFeatures::ALL))]
    wavelet_features: Option<WaveletFeatures>,
    /// For wavelet-stats: the number of principal components [default: 50]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=400))]
    components: Option<u16>,
}

/// Reads any of `choices` by the name that it displays.
fn one_of<T: Copy + Display + Send + Sync + 'static>(
    choices: &'static [T],
) -> impl TypedValueParser<Value = T> {
    // clap wants names that last as long as the program, and these do.
    let names = choices.iter().map(|choice| &*choice.to_string().leak());
    PossibleValuesParser::new(names).try_map(|name| {
        choices
            .iter()
            .copied()
            .find(|choice| choice.to_string().eq_ignore_ascii_case(&name))
            .ok_or("it is unknown")
    })
}

impl MethodFlags {
    /// With the first learner, and all features.
    pub(super) fn method(&self) -> anyhow::Result<Method> {
        let shapes_wavelets = self.wavelet.is_some()
            || self.level.is_some()
            || self.wavelet_features.is_some()
            || self.components.is_some();
        ensure!(
            !shapes_wavelets || self.recipe == Some(RecipeKind::WaveletStats),
            "--wavelet, --level, --wavelet-features and --components go with --recipe wavelet-stats"
        );
        let mut method = Method::default();
        (method.recipe, method.cascade, method.augmentation) = (self.recipe, self.cascade, self.augment);
        (method.age, method.halves) = (self.with_age, self.per_half);
        method.wake_share = self.keep_wake.map(|percent| f32::from(percent) / 100.0);
        method.wavelet = self.wavelet.clone().unwrap_or(method.wavelet);
        method.level = self.level.unwrap_or(method.level);
        method.wavelet_features = self.wavelet_features.unwrap_or(method.wavelet_features);
        method.components = self.components.map_or(method.components, usize::from);
        (method.search, method.rebalance, method.wavlm) = (self.search, self.rebalance, self.wavlm.clone());
        method.learner = self.learner.first().copied();
        Ok(method)
    }
}
