//! Spectra by stage, sleep architecture, statistics and figures.
