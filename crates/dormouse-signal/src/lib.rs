//! Filters, spectra and envelopes of sampled signals. Nothing here knows of files or of sleep.

mod filter;
mod pyramid;
mod quantile;
mod welch;

pub use filter::Filter;
pub use pyramid::{Extent, Pyramid};
pub use quantile::quantiles;
pub use welch::{Average, Taper, Welch};
