//! Small neural networks that train on the CPU, and the frozen WavLM encoder. Nothing here knows of sleep.
//!
//! A [`Trainer`] takes the same examples as any other learner, and its [`Network`] gives the same logits.

mod contacts;
mod design;
mod layers;
mod lstm;
mod network;
mod stored;
mod train;
mod wavlm;
mod weights;

pub use design::{Contacts, Design, Waveform};
pub use network::Network;
pub use train::{LossWatcher, Trainer};
pub use wavlm::{EncoderError, WavLm};
