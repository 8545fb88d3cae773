//! Tables in, probabilities out. Nothing here knows of files or of sleep.

mod boost;
mod chain;
mod discriminant;
mod learner;
mod linear;
mod offset;
mod probability;
mod table;

pub use boost::{BoostSettings, Booster};
pub use chain::Chain;
pub use discriminant::discriminate;
pub use learner::{Classifier, FitError, Learner, Watcher};
pub use offset::Offset;
pub use probability::{Calibration, most_likely, normalise, softmax, temperature};
pub use table::{Examples, Table};
