//! The two published recipes that read the samples themselves, through the discrete wavelet transform.

use dormouse_signal::{Average, Filter, Taper, Wavelet, Welch, complexities, statistics};

use crate::span::Span;

/// Both papers work on Sleep-EDF's rate.
pub(crate) const RATE_HZ: f64 = 100.0;

/// Delta, theta, alpha, sigma and beta, as Moctezuma et al. have them.
const PSD_BANDS_HZ: [(f64, f64); 5] = [(0.5, 4.0), (4.0, 8.0), (8.0, 12.0), (11.5, 15.5), (15.5, 30.0)];
const PSD_WINDOW_S: f64 = 4.0;
const DWT_PSD_WAVELET: &str = "bior2.2";
const DWT_PSD_LEVEL: usize = 4;

const STATISTICS: [&str; 5] = ["mean", "median", "standard deviation", "kurtosis", "skewness"];
const COMPLEXITIES: [&str; 10] = [
    "Sevcik dimension",
    "Katz dimension",
    "Petrosian dimension",
    "Higuchi dimension",
    "energy",
    "Teager energy",
    "mobility",
    "complexity",
    "kurtosis",
    "skewness",
];

/// What `wavelet-stats` takes from the coefficients.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
#[non_exhaustive]
pub enum WaveletFeatures {
    /// Each sub-band's mean, median, standard deviation, kurtosis and skewness.
    #[default]
    #[strum(serialize = "stats")]
    Statistics,
    /// The coefficients themselves, through their principal components.
    #[strum(serialize = "pca")]
    Components,
    #[strum(serialize = "both")]
    Both,
}

impl WaveletFeatures {
    pub const ALL: [Self; 3] = [Self::Statistics, Self::Components, Self::Both];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Transform {
    /// Moctezuma et al.: ten descriptors of each sub-band, and five band powers.
    DwtPsd,
    /// Moris and Larrabide.
    Stats { wavelet: &'static Wavelet, level: usize, features: WaveletFeatures },
}

impl Transform {
    pub(crate) const LEVELS: std::ops::RangeInclusive<usize> = 1..=8;

    /// What the signal passes through before it is brought to [`RATE_HZ`].
    pub(crate) fn filter(self, rate_hz: f64) -> Filter {
        match self {
            Self::DwtPsd => Filter::new(rate_hz).high_pass(0.4, 4).low_pass(30.0, 6),
            // Only what would fold back is taken away.
            Self::Stats { .. } if rate_hz > RATE_HZ => Filter::new(rate_hz).low_pass(0.45 * RATE_HZ, 8),
            Self::Stats { .. } => Filter::new(rate_hz),
        }
    }

    /// The numbers of coefficients and of descriptors that an epoch of `samples` gives.
    pub(crate) fn widths(self, samples: usize) -> [usize; 2] {
        self.describe(&vec![0.0; samples], &mut Self::welch(samples)).map(|columns| columns.len())
    }

    /// The band of each of a lead's descriptors, and its name unless it is the band's power.
    pub(crate) fn descriptors(self) -> Vec<(Span, Option<&'static str>)> {
        let (level, names, powers): (usize, &[&'static str], &[(f64, f64)]) = match self {
            Self::DwtPsd => (DWT_PSD_LEVEL, &COMPLEXITIES, &PSD_BANDS_HZ),
            Self::Stats { features: WaveletFeatures::Components, .. } => return Vec::new(),
            Self::Stats { level, .. } => (level, &STATISTICS, &[]),
        };
        let top_hz = |band: usize| RATE_HZ as f32 / (2 << (level - band)) as f32;
        let sub_bands =
            (0..=level).map(|band| Span(if band == 0 { 0.0 } else { top_hz(band - 1) }, top_hz(band)));
        let named = sub_bands.flat_map(|span| names.iter().map(move |&name| (span, Some(name))));
        named.chain(powers.iter().map(|&(low, high)| (Span(low as f32, high as f32), None))).collect()
    }

    pub(crate) fn welch(samples: usize) -> Welch {
        Welch::new(RATE_HZ, samples.min((PSD_WINDOW_S * RATE_HZ) as usize), Taper::Hann, Average::Mean)
    }

    /// One epoch's raw coefficients, if they are wanted, and its descriptors.
    pub(crate) fn describe(self, epoch: &[f32], welch: &mut Welch) -> [Vec<f32>; 2] {
        match self {
            Self::DwtPsd => {
                let bands =
                    Wavelet::named(DWT_PSD_WAVELET).map(|wavelet| wavelet.decompose(epoch, DWT_PSD_LEVEL));
                let shapes = bands.iter().flatten().flat_map(|band| complexities(band));
                [Vec::new(), shapes.chain(log_band_powers(epoch, welch)).collect()]
            }
            Self::Stats { wavelet, level, features } => {
                let bands = wavelet.decompose(epoch, level);
                let descriptors = || bands.iter().flat_map(|band| statistics(band)).collect();
                match features {
                    WaveletFeatures::Statistics => [Vec::new(), descriptors()],
                    WaveletFeatures::Components => [bands.concat(), Vec::new()],
                    WaveletFeatures::Both => [bands.concat(), descriptors()],
                }
            }
        }
    }
}

fn log_band_powers(epoch: &[f32], welch: &mut Welch) -> [f32; 5] {
    let mut density = vec![0.0; welch.bins()];
    let step_hz = welch.resolution_hz();
    welch.density(epoch, &mut density);
    PSD_BANDS_HZ.map(|(low, high)| {
        let within =
            density.iter().enumerate().filter(|&(bin, _)| (low..high).contains(&(bin as f64 * step_hz)));
        let power = within.map(|(_, density)| density).sum::<f32>() * step_hz as f32;
        if power > 0.0 { power.log10() } else { f32::NAN }
    })
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use super::*;

    #[test]
    fn dwt_psd_has_fifty_descriptors_and_the_power_of_a_sine_in_its_band() {
        let spindle: Vec<f32> =
            (0..3000).map(|index| 20.0 * (TAU * 13.5 * index as f32 / 100.0).sin()).collect();
        let [coefficients, descriptors] = Transform::DwtPsd.describe(&spindle, &mut Transform::welch(3000));
        assert_eq!((coefficients.len(), descriptors.len()), (0, 55));
        assert!((descriptors[53] - 200.0_f32.log10()).abs() < 1e-3, "{descriptors:?}");
        assert!([50, 51, 52, 54].iter().all(|&band| descriptors[band] < -3.0));
    }
}
