//! The network of Gong et al. for the contacts of a deep-brain electrode.

use candle_core::{Result, Tensor};

use crate::Contacts;
use crate::layers::{convolution, dense, product, softmax};
use crate::weights::Weights;

const WIDTH: usize = 16;
const CONVOLUTIONS: usize = 3;
const KERNEL: (usize, usize) = (5, 1);

/// So many contacts each have a score for their place on the electrode, beside that for their signal.
const PLACES: usize = 64;
/// It has a single weight to learn with where the signal has hundreds, so it takes longer steps.
const PLACE_GAIN: f64 = 2.0;

/// The score of a contact that is absent.
const ABSENT: f32 = -1e4;

/// The share of each layer, which is the first thing that the network takes from its weights.
pub(crate) fn layer_shares(layout: Contacts, weights: &mut Weights) -> Result<Tensor> {
    softmax(&weights.bias(layout.layers)?, 1)?.t()
}

/// Each contact's share as `[rows, contacts]`, and its values as `[rows, contacts, frames × WIDTH]`.
pub(crate) fn attend(rows: &Tensor, layout: Contacts, weights: &mut Weights) -> Result<(Tensor, Tensor)> {
    let (height, count) = (rows.dim(0)?, rows.dim(1)? / layout.width());
    let mut values = rows.flatten_all()?.to_vec1::<f32>()?;
    let absence = |contact: &[f32]| if contact.iter().all(|value| value.is_nan()) { ABSENT } else { 0.0 };
    let absences = Tensor::from_iter(values.chunks(layout.width()).map(absence), rows.device())?
        .reshape((height, count))?;
    values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);

    let mut features = Tensor::from_vec(values, ((), layout.layers), rows.device())?;
    if layout.layers > 1 {
        features = product(&features, &layer_shares(layout, weights)?)?;
    }
    let features = features.reshape(((), layout.features))?;
    let mut mapped = || dense(&features, WIDTH, weights)?.reshape((height, count, layout.frames * WIDTH));
    let (queries, keys, values) = (mapped()?, mapped()?, mapped()?);
    let scores = ((queries * keys)?.sum(2)? / (layout.frames as f64 * (WIDTH as f64).sqrt()))?;
    let places =
        weights.bias(PLACES)?.pad_with_zeros(1, 0, count.saturating_sub(PLACES))?.narrow(1, 0, count)?;
    Ok((softmax(&(scores + absences)?.broadcast_add(&(places * PLACE_GAIN)?)?, 1)?, values))
}

/// One vector for each row.
pub(crate) fn summary(rows: &Tensor, layout: Contacts, weights: &mut Weights) -> Result<Tensor> {
    let (shares, values) = attend(rows, layout, weights)?;
    let height = rows.dim(0)?;
    let mut course =
        values.broadcast_mul(&shares.unsqueeze(2)?)?.sum(1)?.reshape((height, layout.frames, WIDTH))?;
    for _ in 0..CONVOLUTIONS {
        course = convolution(&course, KERNEL, WIDTH, weights)?;
    }
    let scores = course.reshape(((), WIDTH))?.matmul(&weights.matrix(WIDTH, 1)?)?;
    course.broadcast_mul(&softmax(&scores.reshape((height, layout.frames, 1))?, 1)?)?.sum(1)
}
