//! Tables in, probabilities out. Nothing here knows of files or of sleep.

mod balance;
mod boost;
mod chain;
mod compound;
mod discriminant;
mod forest;
mod learner;
mod linear;
mod offset;
mod probability;
mod table;

pub use balance::Oversampling;
pub use boost::{BoostSettings, Booster};
pub use chain::Chain;
pub use compound::{Cascade, Projection, Switch};
pub use discriminant::discriminate;
pub use forest::Forest;
pub use learner::{Classifier, FitError, Learner, Watcher};
pub use offset::Offset;
pub use probability::{Calibration, most_likely, normalise, softmax, temperature};
pub use table::{Examples, Table};
