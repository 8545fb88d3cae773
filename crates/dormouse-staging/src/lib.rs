//! Sleep-staging models: features, scoring, learning from corrections, review order, training and evaluation.
//!
//! [`Measurements::take`] reads a recording once. [`auto_score`] and [`learn`] turn the measurements into a
//! prediction, and [`review_queue`] says where to look. [`train`], [`evaluate`] and a [`Lab`] work on a
//! [`Dataset`].
//!
//! Each folder uses only those before it: `measure`, `features`, `model`, `score`, `dataset`, `train`, `evaluate`, `lab`.

mod accuracy;
mod dataset;
mod error;
mod evaluate;
mod features;
mod kinds;
mod lab;
mod measure;
mod model;
mod parallel;
mod review;
mod roles;
mod score;
mod series;
mod span;
mod train;

pub use accuracy::{
    AccuracyEstimate, blind_spot_check, estimate_accuracy, expected_accuracy, record_blind_answers,
};
pub use dataset::{Dataset, Split};
pub use error::Error;
pub use evaluate::{
    Curves, Evaluation, Figures, Grouping, Matrix, Metric, Protocol, Review, SliceFigures, Spread,
    StressFigures, cross_groups, evaluate,
};
pub use kinds::{Augmentation, LearnerKind, RecipeKind};
pub use lab::{Finding, Findings, Importance, Lab, Question, Questions, RankedFeature, Trained, train};
pub use measure::{LevelStep, Measurements, SetupProblem, WaveletFeatures};
pub use model::{Attention, Card, Library, Model, ModelList, Validation};
pub use review::{Doubt, Reason, review_queue, spot_check};
pub use roles::channel_set_name;
pub use score::{Explainer, Explanation, auto_score, learn};
pub use train::{Method, Selection, Training};

#[deprecated = "use `ModelList`"]
pub type Shelf = ModelList;
