//! Filters, spectra, wavelets and envelopes of sampled signals. Nothing here knows of files or of sleep.

mod decimate;
mod descriptors;
mod filter;
mod interpolate;
mod passband;
mod periodograms;
mod pyramid;
mod quantile;
mod vector;
mod wavelet;
mod welch;

pub use decimate::Decimator;
pub use descriptors::{complexities, statistics};
pub use filter::Filter;
pub use interpolate::interpolate;
pub use passband::{Passband, inverse_fft};
pub use pyramid::{Extent, Pyramid};
pub use quantile::quantiles;
pub use vector::vectorised;
pub use wavelet::Wavelet;
pub use welch::{Average, Taper, Welch};
