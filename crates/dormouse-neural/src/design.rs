//! The networks' architectures, and how each reads a row.

use candle_core::{Result, Tensor};

use crate::layers::{convolution, dense};
use crate::weights::Weights;
use crate::{contacts, lstm};

const HIDDEN: usize = 32;
/// More features than this are first mixed down to it, which costs a quarter of giving each to every gate.
const WIDEST_INPUT: usize = 32;

const FEATURE_FILTERS: usize = 24;
const WAVE_FILTERS: usize = 16;
/// The width and the stride, in samples and then in the first layer's steps.
const WAVE_KERNELS: [(usize, usize); 2] = [(32, 8), (4, 4)];

/// Stored networks rely on these staying as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Design {
    /// 16 units each way over runs of so many consecutive rows, and then a perceptron.
    BiLstm { run: usize },
    /// Two convolutions of width 5 across the rows of a run, and then a perceptron.
    Cnn { run: usize },
    /// Two convolutions along each row's waveform, and then a perceptron. Other columns are passed over.
    WaveCnn(Waveform),
    /// The same convolutions beside the other columns, as the input of [`Self::BiLstm`].
    WaveCnnBiLstm { wave: Waveform, run: usize },
    /// Attention over contacts, three convolutions of width 5, and attention over time.
    Attention(Contacts),
}

/// A row begins with `samples` moments, each with a value for every channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Waveform {
    pub samples: usize,
    pub channels: usize,
}

/// A row holds any number of contacts, each as `[frames, features, layers]`. One that is absent is all NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contacts {
    pub frames: usize,
    pub features: usize,
    /// Alternatives for each feature, which the network mixes by a learned weight each.
    pub layers: usize,
}

impl Contacts {
    /// The columns of one contact.
    pub fn width(self) -> usize {
        self.frames.saturating_mul(self.features).saturating_mul(self.layers)
    }
}

impl Design {
    /// Examples must come in runs of this many consecutive rows. A row without weight is only context.
    pub fn run(self) -> usize {
        match self {
            Self::BiLstm { run } | Self::Cnn { run } | Self::WaveCnnBiLstm { run, .. } => run,
            Self::WaveCnn(_) | Self::Attention(_) => 1,
        }
    }

    /// How many of `width` columns, from the first, are signal. The others are features, which get standardised.
    pub(crate) fn signal_columns(self, width: usize) -> usize {
        match self {
            Self::BiLstm { .. } | Self::Cnn { .. } => 0,
            Self::WaveCnn(wave) | Self::WaveCnnBiLstm { wave, .. } => {
                wave.samples.saturating_mul(wave.channels)
            }
            Self::Attention(_) => width,
        }
    }

    /// Whether it can read rows of `width` columns.
    pub(crate) fn reads(self, width: usize) -> bool {
        let signal = self.signal_columns(width);
        (1..=256).contains(&self.run())
            && match self {
                Self::BiLstm { .. } | Self::Cnn { .. } => width > 0,
                Self::WaveCnn(_) | Self::WaveCnnBiLstm { .. } => (1..width).contains(&signal),
                Self::Attention(contacts) => width > 0 && width.is_multiple_of(contacts.width()),
            }
    }

    /// From whole runs of rows to a row of logits for each.
    pub(crate) fn logits(self, rows: &Tensor, classes: usize, weights: &mut Weights) -> Result<Tensor> {
        weights.rewind();
        let (height, width) = rows.dims2()?;
        let hidden = match self {
            Self::BiLstm { run } => lstm::bidirectional(&narrowed(rows, weights)?, run, weights)?,
            Self::Cnn { run } => {
                let mixed = dense(rows, FEATURE_FILTERS, weights)?.relu()?;
                let mut runs = mixed.reshape((height / run, run, FEATURE_FILTERS))?;
                for _ in 0..2 {
                    runs = (convolution(&runs, (5, 1), FEATURE_FILTERS, weights)? + runs)?;
                }
                runs.reshape((height, FEATURE_FILTERS))?
            }
            Self::WaveCnn(wave) => shapes(rows, wave, weights)?,
            Self::WaveCnnBiLstm { wave, run } => {
                let signal = self.signal_columns(width);
                let both = Tensor::cat(
                    &[shapes(rows, wave, weights)?, rows.narrow(1, signal, width - signal)?.contiguous()?],
                    1,
                )?;
                lstm::bidirectional(&both, run, weights)?
            }
            Self::Attention(layout) => {
                return dense(&contacts::summary(rows, layout, weights)?, classes, weights);
            }
        };
        dense(&dense(&hidden, HIDDEN, weights)?.relu()?, classes, weights)
    }
}

fn narrowed(rows: &Tensor, weights: &mut Weights) -> Result<Tensor> {
    if rows.dim(1)? > WIDEST_INPUT { dense(rows, WIDEST_INPUT, weights) } else { Ok(rows.clone()) }
}

/// How strongly each filter answers a row's waveform, on a scale that a large artifact does not swamp.
fn shapes(rows: &Tensor, Waveform { samples, channels }: Waveform, weights: &mut Weights) -> Result<Tensor> {
    let mut signal = rows.narrow(1, 0, samples * channels)?.reshape((rows.dim(0)?, samples, channels))?;
    for kernel in WAVE_KERNELS {
        signal = convolution(&signal, kernel, WAVE_FILTERS, weights)?;
    }
    (signal.mean(1)? + 0.1)?.log()
}
