//! The layers that the networks share, made only of operations whose gradients candle gets right.
//!
//! Its `conv1d` has wrong gradients for batches, and `softmax_last_dim` passes none.

use candle_core::{CpuStorage, CustomOp1, Layout, Result, Shape, Tensor};

use crate::weights::Weights;

/// From `[rows, inputs]` to `[rows, outputs]`.
pub(crate) fn dense(input: &Tensor, outputs: usize, weights: &mut Weights) -> Result<Tensor> {
    product(input, &weights.matrix(input.dim(1)?, outputs)?)?.broadcast_add(&weights.bias(outputs)?)
}

/// As `matmul`, which would also work out the gradient of the data, at twice the cost of all the rest.
pub(crate) fn product(input: &Tensor, matrix: &Tensor) -> Result<Tensor> {
    if input.track_op() || !matrix.track_op() {
        return input.matmul(matrix);
    }
    matrix.apply_op1(OfData { output: input.matmul(&matrix.detach())?, input: input.clone() })
}

struct OfData {
    input: Tensor,
    output: Tensor,
}

impl CustomOp1 for OfData {
    fn name(&self) -> &'static str {
        "product-of-data"
    }

    fn cpu_fwd(&self, _: &CpuStorage, _: &Layout) -> Result<(CpuStorage, Shape)> {
        Ok((CpuStorage::F32(self.output.flatten_all()?.to_vec1()?), self.output.shape().clone()))
    }

    fn bwd(&self, _: &Tensor, _: &Tensor, slope: &Tensor) -> Result<Option<Tensor>> {
        self.input.t()?.matmul(slope).map(Some)
    }
}

/// A rectified convolution from `[batch, time, inputs]` to `[batch, time / stride, outputs]`. Past either end
/// the input holds its last value.
pub(crate) fn convolution(
    input: &Tensor,
    (width, stride): (usize, usize),
    outputs: usize,
    weights: &mut Weights,
) -> Result<Tensor> {
    let (batch, time, inputs) = input.dims3()?;
    let steps = time.div_ceil(stride);
    let window = |step: usize| {
        (0..width).map(move |tap| (step * stride + tap).saturating_sub(width / 2).min(time - 1) as u32)
    };
    let taps = Tensor::from_iter((0..steps).flat_map(window), input.device())?;
    let windows = input.contiguous()?.index_select(&taps, 1)?.reshape((batch * steps, width * inputs))?;
    dense(&windows, outputs, weights)?.relu()?.reshape((batch, steps, outputs))
}

pub(crate) fn log_softmax(input: &Tensor, axis: usize) -> Result<Tensor> {
    let lowered = input.broadcast_sub(&input.detach().max_keepdim(axis)?)?;
    lowered.broadcast_sub(&lowered.exp()?.sum_keepdim(axis)?.log()?)
}

pub(crate) fn softmax(input: &Tensor, axis: usize) -> Result<Tensor> {
    log_softmax(input, axis)?.exp()
}
