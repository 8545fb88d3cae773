//! Classifiers made of others, whichever learner those come from.

mod cascade;
mod projection;
mod switch;

pub use cascade::Cascade;
pub use projection::Projection;
pub use switch::Switch;

use crate::{Classifier, Examples, FitError, Learner, Watcher};

/// Fits `learner` as one of `parts` equal parts of the work that `watch` follows.
fn fit_part(
    learner: &Learner,
    examples: &Examples,
    seed: u64,
    watch: Watcher<'_>,
    (part, parts): (usize, usize),
) -> Result<Classifier, FitError> {
    learner.fit(examples, seed, &|done| watch((part as f32 + done) / parts as f32))
}
