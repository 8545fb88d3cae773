//! Sleep-staging models: features, scoring, learning from corrections, review order, training and evaluation.
//!
//! [`Measurements::take`] reads a recording once. [`auto_score`] and [`learn`] turn the measurements into a
//! prediction, and [`review_queue`] says where to look. [`train`], [`evaluate`] and a [`Lab`] work on a
//! [`Dataset`].

mod error;
mod evaluate;
mod features;
mod lab;
mod measure;
mod model;
mod parallel;
mod review;
mod score;
mod series;
mod span;
mod train;

pub use error::Error;
pub use evaluate::{
    Curves, Evaluation, Figures, Grouping, Matrix, Metric, Protocol, Review, SliceFigures, Split, Spread,
    cross_groups, evaluate,
};
pub use features::WaveletFeatures;
pub use lab::{Finding, Findings, Importance, Lab, Question, Questions, RankedFeature};
pub use measure::Measurements;
pub use model::{Attention, Card, Library, Model, Shelf, Validation, channel_set_name};
pub use review::{Doubt, Reason, expected_accuracy, review_queue, spot_check};
pub use score::{Explainer, Explanation, auto_score, learn};
pub use train::{
    Augmentation, Dataset, LearnerKind, Method, RecipeKind, Selection, Trained, Training, train,
};
