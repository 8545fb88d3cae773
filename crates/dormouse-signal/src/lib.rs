//! Filters, spectra and envelopes of sampled signals. Nothing here knows of files or of sleep.

mod quantile;
mod welch;

pub use quantile::quantiles;
pub use welch::{Average, Taper, Welch};
