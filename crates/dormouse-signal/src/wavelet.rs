//! The discrete wavelet transform, as `pywt.wavedec` computes it with its symmetric borders.

use std::sync::LazyLock;

/// A line for each wavelet: its name, its low-pass taps and its high-pass taps.
/// `scripts/wavelet_reference.py` writes it.
const FILTERS: &str = include_str!("wavelet_filters.txt");

static WAVELETS: LazyLock<Vec<Wavelet>> =
    LazyLock::new(|| FILTERS.lines().filter_map(Wavelet::parse).collect());

#[derive(Clone, Debug, PartialEq)]
pub struct Wavelet {
    name: &'static str,
    low: Vec<f64>,
    high: Vec<f64>,
}

impl Wavelet {
    /// Haar, Daubechies, symlets, coiflets, biorthogonal, reverse biorthogonal and discrete Meyer.
    pub fn all() -> &'static [Self] {
        &WAVELETS
    }

    /// By PyWavelets' name, such as `db4` or `bior2.2`, in any letter case.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().iter().find(|wavelet| wavelet.name.eq_ignore_ascii_case(name.trim()))
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    fn parse(line: &'static str) -> Option<Self> {
        let mut fields = line.split(';');
        let name = fields.next()?;
        let mut taps = || fields.next()?.split(' ').map(|tap| tap.parse().ok()).collect::<Option<Vec<f64>>>();
        Some(Self { name, low: taps()?, high: taps()? })
    }

    /// The approximation at `level`, then the details from the coarsest to the finest.
    pub fn decompose(&self, samples: &[f32], level: usize) -> Vec<Vec<f32>> {
        let mut bands = Vec::with_capacity(level + 1);
        let mut approximation = samples.to_vec();
        for _ in 0..level {
            let padded = mirrored(&approximation, self.low.len());
            bands.push(halved(&padded, &self.high));
            approximation = halved(&padded, &self.low);
        }
        bands.push(approximation);
        bands.reverse();
        bands
    }
}

/// `samples` with their mirror images on either side, as far as a filter of `taps` reaches.
fn mirrored(samples: &[f32], taps: usize) -> Vec<f64> {
    let (count, taps) = (samples.len() as isize, taps as isize);
    if count == 0 {
        return Vec::new();
    }
    let at = |index: isize| {
        let folded = index.rem_euclid(2 * count);
        f64::from(samples[folded.min(2 * count - 1 - folded) as usize])
    };
    (2 - taps..count + taps - 1).map(at).collect()
}

/// Every second value of the convolution.
fn halved(padded: &[f64], taps: &[f64]) -> Vec<f32> {
    let convolve = |window: &[f64]| {
        window.iter().zip(taps.iter().rev()).map(|(value, tap)| value * tap).sum::<f64>() as f32
    };
    padded.windows(taps.len()).step_by(2).map(convolve).collect()
}
