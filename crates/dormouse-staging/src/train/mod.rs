//! Fits a model to the labels that one fold leaves for training.
//!
//! A [`Fitter`] takes its list of experts from `plan`, and gives each a `FitContext`. That draws `examples`, takes its
//! learner's `settings` or makes a `search` for them, and fits the `expert`.

mod augment;
mod examples;
mod excerpts;
mod expert;
mod fit;
mod method;
mod plan;
mod sampler;
mod search;
mod settings;

pub(crate) use self::fit::{Fitted, Fitter, Scope};
pub use self::method::{Method, Selection};
use crate::{Model, Split};

/// How a model is trained, and so how training is validated.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Training {
    /// A model to go on from, without its data. Otherwise training starts from scratch.
    pub refine: Option<Model>,
    /// For training from scratch. A refined model keeps the method of the one it goes on from.
    pub method: Method,
    pub split: Split,
    pub seed: u64,
}

impl Default for Training {
    fn default() -> Self {
        Self { refine: None, method: Method::default(), split: Split::default(), seed: 1 }
    }
}
