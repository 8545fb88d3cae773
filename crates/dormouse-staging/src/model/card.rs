//! What a model says of itself: where it comes from and how well it did.

use dormouse_core::{Agreement, Stage};

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Card {
    /// The day of training, as `2026-01-31`.
    pub made: String,
    /// The trainer's own words, such as credit and terms for the data.
    pub notes: String,
    /// The recipe, the learner and their options, in words. Empty if it is not known.
    pub method: String,
    pub cohort: String,
    pub recordings: usize,
    /// All that it has learned from, those of the model it refines included.
    pub subjects: Vec<String>,
    pub epoch_s: f64,
    /// How many epochs of each stage people had labelled.
    pub labels: Vec<(Stage, usize)>,
    /// The title of the model that it was refined from.
    pub refines: Option<String>,
    /// Whether any of its training data was simulated, in which case its figures say nothing of real animals.
    pub simulated: bool,
    /// Of the experts for epochs like those of training.
    pub validation: Option<Validation>,
    /// Of the experts for shorter epochs, if it has any.
    pub short_epochs: Option<Validation>,
    /// Of the experts for naps, if it has any.
    pub naps: Option<Validation>,
    /// For a network with attention: where it looks in the recordings that it was trained on.
    pub attention: Option<Attention>,
}

/// Where a network with attention over contacts looks.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Attention {
    /// For each recording, each contact's name and its mean share of the attention.
    pub recordings: Vec<(String, Vec<(String, f32)>)>,
    /// The share of each of WavLM's layers; empty with spectra.
    pub layers: Vec<f32>,
}

/// How models trained the same way did on what they had not seen.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Validation {
    /// What was left out, in words for the user.
    pub method: String,
    /// People's labels are the reference.
    pub agreement: Agreement,
}
