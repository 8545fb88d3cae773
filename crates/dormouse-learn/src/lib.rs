//! Tables in, probabilities out. Nothing here knows of files or of sleep.

mod balance;
mod boost;
mod components;
mod compound;
mod discriminant;
mod forest;
mod hmm;
mod learner;
mod linear;
mod logistic;
mod neighbours;
mod offset;
mod probability;
mod roc;
mod scale;
mod stored;
mod svm;
mod table;

pub use balance::Oversampling;
pub use boost::{BoostSettings, Booster, Growth, importance};
pub use compound::{Cascade, Projection, Switch};
pub use discriminant::discriminate;
pub use forest::{Forest, ForestSettings};
pub use hmm::Hmm;
pub use learner::{Classifier, FitError, Learner, Watcher};
pub use logistic::Logistic;
pub use neighbours::Neighbours;
pub use offset::Offset;
pub use probability::{Calibration, most_likely, normalise, softmax, temperature};
pub use roc::Roc;
pub use scale::Scaler;
pub use svm::{Svm, SvmSettings};
pub use table::{Examples, Table};

#[deprecated = "use `Hmm`"]
pub type Chain = Hmm;
