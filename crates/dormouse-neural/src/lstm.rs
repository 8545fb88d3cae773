//! A bidirectional LSTM.
//!
//! The recurrence is one operation with its own gradient. Made of candle's, it would spend most of its time
//! on setting up some twenty tiny tensors for every step.

use std::array::from_fn;

use candle_core::{CpuStorage, CustomOp2, Error, Layout, Result, Shape, Tensor};

use crate::layers::dense;
use crate::weights::Weights;

const UNITS: usize = 16;
/// The input, forget, candidate and output gates, side by side.
const GATES: usize = 4 * UNITS;

/// A cell starts out remembering more than it forgets.
const FORGET_BIAS: f32 = 1.0;

/// From `[runs × run, inputs]` to `[runs × run, 2 × UNITS]`.
pub(crate) fn bidirectional(input: &Tensor, run: usize, weights: &mut Weights) -> Result<Tensor> {
    let mut direction = |backward: bool| {
        dense(input, GATES, weights)?.apply_op2(&weights.matrix(UNITS, GATES)?, Recurrence { run, backward })
    };
    Tensor::cat(&[direction(false)?, direction(true)?], 1)
}

/// Takes what the inputs give each row's gates, and the matrix of what the last output gives them.
struct Recurrence {
    run: usize,
    backward: bool,
}

#[derive(Clone, Copy)]
struct Step {
    gates: [[f32; UNITS]; 4],
    cell: [f32; UNITS],
    output: [f32; UNITS],
}

const START: Step = Step { gates: [[0.0; UNITS]; 4], cell: [0.0; UNITS], output: [0.0; UNITS] };

/// Lambert's continued fraction, which is within 1e-4 and, unlike the library's, vectorises.
fn tanh(value: f32) -> f32 {
    let value = value.clamp(-4.97, 4.97);
    let square = value * value;
    value * (135_135.0 + square * (17_325.0 + square * (378.0 + square)))
        / (135_135.0 + square * (62_370.0 + square * (3150.0 + square * 28.0)))
}

fn sigmoid(value: f32) -> f32 {
    0.5 + 0.5 * tanh(0.5 * value)
}

fn add_scaled<const N: usize>(sums: &mut [f32; N], factor: f32, values: &[f32; N]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

impl Recurrence {
    /// The row of a run that is read at this step.
    fn row(&self, step: usize) -> usize {
        if self.backward { self.run - 1 - step } else { step }
    }

    /// One run's states in the order of reading, after [`START`].
    fn steps(&self, inputs: &[[f32; GATES]], matrix: &[[f32; GATES]]) -> Vec<Step> {
        let mut steps = Vec::with_capacity(self.run + 1);
        steps.push(START);
        for step in 0..self.run {
            let (last, mut sums) = (steps[step], inputs[self.row(step)]);
            last.output.iter().zip(matrix).for_each(|(&output, row)| add_scaled(&mut sums, output, row));
            let sum = |gate: usize, unit: usize| sums[gate * UNITS + unit];
            let gates @ [input, forget, candidate, output]: [[f32; UNITS]; 4] = [
                from_fn(|unit| sigmoid(sum(0, unit))),
                from_fn(|unit| sigmoid(sum(1, unit) + FORGET_BIAS)),
                from_fn(|unit| tanh(sum(2, unit))),
                from_fn(|unit| sigmoid(sum(3, unit))),
            ];
            let cell = from_fn(|unit| forget[unit] * last.cell[unit] + input[unit] * candidate[unit]);
            steps.push(Step { gates, cell, output: from_fn(|unit| output[unit] * tanh(cell[unit])) });
        }
        steps
    }
}

fn values<'a>(storage: &'a CpuStorage, layout: &Layout) -> Result<&'a [f32]> {
    let (start, end) =
        layout.contiguous_offsets().ok_or_else(|| Error::msg("the gates are not contiguous"))?;
    Ok(&storage.as_slice()?[start..end])
}

impl CustomOp2 for Recurrence {
    fn name(&self) -> &'static str {
        "lstm"
    }

    fn cpu_fwd(
        &self,
        inputs: &CpuStorage,
        of_inputs: &Layout,
        matrix: &CpuStorage,
        of_matrix: &Layout,
    ) -> Result<(CpuStorage, Shape)> {
        let (inputs, matrix) =
            (values(inputs, of_inputs)?.as_chunks().0, values(matrix, of_matrix)?.as_chunks().0);
        let mut outputs = Vec::with_capacity(inputs.len() * UNITS);
        for run in inputs.chunks_exact(self.run) {
            let steps = self.steps(run, matrix);
            (0..self.run).for_each(|row| outputs.extend(steps[self.row(row) + 1].output));
        }
        Ok((CpuStorage::F32(outputs), (inputs.len(), UNITS).into()))
    }

    fn bwd(
        &self,
        inputs: &Tensor,
        matrix: &Tensor,
        _: &Tensor,
        slopes: &Tensor,
    ) -> Result<(Option<Tensor>, Option<Tensor>)> {
        let flat = |tensor: &Tensor| tensor.flatten_all()?.to_vec1::<f32>();
        let (device, transposed) = (inputs.device(), flat(&matrix.t()?)?);
        let (inputs, matrix, slopes) = (flat(inputs)?, flat(matrix)?, flat(slopes)?);
        let (inputs, slopes) = (inputs.as_chunks::<GATES>().0, slopes.as_chunks::<UNITS>().0);
        let (mut of_inputs, mut of_matrix) = (vec![[0.0; GATES]; inputs.len()], [[0.0; GATES]; UNITS]);
        let runs = inputs.chunks_exact(self.run).zip(slopes.chunks_exact(self.run));
        for ((inputs, slopes), of_inputs) in runs.zip(of_inputs.chunks_exact_mut(self.run)) {
            let steps = self.steps(inputs, matrix.as_chunks().0);
            let (mut of_output, mut of_cell) = ([0.0; UNITS], [0.0; UNITS]);
            for step in (0..self.run).rev() {
                let (last, now, of_sums) = (&steps[step], &steps[step + 1], &mut of_inputs[self.row(step)]);
                add_scaled(&mut of_output, 1.0, &slopes[self.row(step)]);
                for unit in 0..UNITS {
                    let [input, forget, candidate, output] = from_fn(|gate| now.gates[gate][unit]);
                    let squashed = tanh(now.cell[unit]);
                    let slope = of_cell[unit] + of_output[unit] * output * (1.0 - squashed * squashed);
                    of_sums[unit] = slope * candidate * input * (1.0 - input);
                    of_sums[UNITS + unit] = slope * last.cell[unit] * forget * (1.0 - forget);
                    of_sums[2 * UNITS + unit] = slope * input * (1.0 - candidate * candidate);
                    of_sums[3 * UNITS + unit] = of_output[unit] * squashed * output * (1.0 - output);
                    of_cell[unit] = slope * forget;
                }
                of_matrix
                    .iter_mut()
                    .zip(last.output)
                    .for_each(|(row, output)| add_scaled(row, output, of_sums));
                of_output = [0.0; UNITS];
                of_sums
                    .iter()
                    .zip(transposed.as_chunks().0)
                    .for_each(|(&slope, row)| add_scaled(&mut of_output, slope, row));
            }
        }
        Ok((
            Some(Tensor::from_slice(of_inputs.as_flattened(), (inputs.len(), GATES), device)?),
            Some(Tensor::from_slice(of_matrix.as_flattened(), (UNITS, GATES), device)?),
        ))
    }
}

#[cfg(test)]
mod tests {
    use candle_core::Device;

    use super::*;

    #[test]
    fn each_direction_hears_only_what_it_has_read_of_its_own_run() {
        let changed_rows = |backward: bool| -> Vec<usize> {
            let matrix = Tensor::full(0.1_f32, (UNITS, GATES), &Device::Cpu).unwrap().contiguous().unwrap();
            let [calm, jolted] = [0.3, 2.0_f32].map(|jolt| {
                let values =
                    (0..8 * GATES).map(|index| if index / GATES == 5 { jolt } else { 0.3 }).collect();
                let inputs = Tensor::from_vec(values, (8, GATES), &Device::Cpu).unwrap();
                inputs.apply_op2(&matrix, Recurrence { run: 4, backward }).unwrap().to_vec2::<f32>().unwrap()
            });
            (0..8).filter(|&row| calm[row] != jolted[row]).collect()
        };
        assert_eq!((changed_rows(false), changed_rows(true)), (vec![5, 6, 7], vec![4, 5]));
    }

    #[test]
    fn the_quick_tanh_is_the_true_one() {
        let values = (-800..800).map(|index| index as f32 / 100.0);
        assert!(values.into_iter().all(|value| (tanh(value) - value.tanh()).abs() < 1.1e-4));
    }
}
