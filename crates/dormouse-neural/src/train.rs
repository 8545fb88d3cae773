//! Training, by AdamW on random runs of the examples.

use std::f64::consts::PI;

use candle_core::{Result, Tensor};
use candle_nn::{AdamW, Optimizer, ParamsAdamW};
use dormouse_learn::{Examples, FitError, Scaler, Table};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::layers::log_softmax;
use crate::network::tensor;
use crate::weights::Weights;
use crate::{Design, Network};

/// The learning rate rises over this share of the steps, and then falls along a cosine.
const WARM_UP: f64 = 0.05;

/// Rows that the scale of the features is taken from.
const SCALED_BY: usize = 20_000;

/// Is told the fraction of the work that is done and the last batch's loss, and answers whether to go on.
pub type LossWatcher<'a> = &'a (dyn Fn(f32, f32) -> bool + Sync);

/// A design, and how it is trained.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trainer {
    pub design: Design,
    pub steps: usize,
    pub batch_rows: usize,
    pub learning_rate: f64,
    pub weight_decay: f64,
    /// The share of the features that each run goes without.
    pub dropout: f32,
    /// The focal loss, which plays down easy rows and common classes, in place of cross-entropy.
    pub focal: bool,
}

impl Trainer {
    pub fn new(design: Design) -> Self {
        let (batch_rows, dropout) = match design {
            Design::BiLstm { .. } | Design::Cnn { .. } => (512, 0.1),
            Design::WaveCnnBiLstm { .. } => (128, 0.0),
            Design::WaveCnn(_) | Design::Attention(_) => (48, 0.0),
        };
        let focal = matches!(design, Design::Attention(_));
        Self { design, steps: 300, batch_rows, learning_rate: 0.01, weight_decay: 0.1, dropout, focal }
    }

    /// The same examples and seed give the same network. See [`Design::run`] for their order.
    pub fn fit(
        &self,
        examples: &Examples,
        seed: u64,
        watch: LossWatcher<'_>,
    ) -> std::result::Result<Network, FitError> {
        let width = examples.table().width();
        if !self.design.reads(width) || !examples.len().is_multiple_of(self.design.run()) {
            return Err(FitError::Mismatch);
        }
        if examples.weights().iter().all(|&weight| weight <= 0.0) {
            return Err(FitError::NoExamples);
        }
        let features: Vec<usize> = (self.design.signal_columns(width)..width).collect();
        let scaler = || {
            Scaler::of(
                &examples
                    .table()
                    .select_columns(&features)
                    .select((0..examples.len()).step_by(examples.len().div_ceil(SCALED_BY))),
            )
        };
        let blank = Network {
            design: self.design,
            width,
            classes: examples.class_count(),
            scaler: (!features.is_empty()).then(scaler),
            weights: Vec::new(),
        };
        match self.descend(&blank, examples, seed, watch) {
            Ok(Some(weights)) if weights.iter().flatten().all(|weight| weight.is_finite()) => {
                Ok(Network { weights, ..blank })
            }
            Ok(Some(_)) => Err(FitError::Solver("the network's weights grew without bound".into())),
            Ok(None) => Err(FitError::Stopped),
            Err(cause) => Err(FitError::Solver(cause.to_string())),
        }
    }

    /// `None` if it was told to stop.
    fn descend(
        &self,
        blank: &Network,
        examples: &Examples,
        seed: u64,
        watch: LossWatcher<'_>,
    ) -> Result<Option<Vec<Vec<f32>>>> {
        let (run, mut random) = (self.design.run(), ChaCha8Rng::seed_from_u64(seed));
        let mut weights = Weights::made_by(ChaCha8Rng::seed_from_u64(random.random()));
        self.design.logits(
            &tensor(blank.prepared(examples.table(), 0..run))?,
            blank.classes,
            &mut weights,
        )?;
        let mut optimiser = AdamW::new(
            weights.variables()?,
            ParamsAdamW { weight_decay: self.weight_decay, ..ParamsAdamW::default() },
        )?;
        let class_weights = self.class_weights(examples);
        let mut waiting: Vec<usize> = Vec::new();
        for step in 0..self.steps {
            let mut rows = Vec::new();
            while rows.len() < self.batch_rows.max(1) {
                if waiting.is_empty() {
                    waiting.extend((0..examples.len()).step_by(run));
                    waiting.shuffle(&mut random);
                }
                rows.extend(waiting.pop().into_iter().flat_map(|first| first..first + run));
            }
            let batch = self.dropped(blank.prepared(examples.table(), rows.iter().copied()), &mut random);
            let logits = self.design.logits(&tensor(batch)?, blank.classes, &mut weights)?;
            let loss = self.loss(&logits, targets(examples, &rows, &class_weights))?;
            let done = (step + 1) as f64 / self.steps as f64;
            optimiser
                .set_learning_rate(self.learning_rate * (done / WARM_UP).min(0.5 + 0.5 * (PI * done).cos()));
            optimiser.backward_step(&loss)?;
            if !watch(done as f32, loss.to_scalar()?) {
                return Ok(None);
            }
        }
        weights.values().map(Some)
    }

    fn class_weights(&self, examples: &Examples) -> Vec<f32> {
        examples
            .shares()
            .into_iter()
            .map(|share| if self.focal { share.sqrt().recip() } else { 1.0 })
            .collect()
    }

    fn dropped(&self, mut batch: Table, random: &mut ChaCha8Rng) -> Table {
        let (width, signal) = (batch.width(), self.design.signal_columns(batch.width()));
        if self.dropout > 0.0 {
            // The rows of a run are alike, so dropping a column in only some of them would hide nothing.
            for rows in batch.values_mut().chunks_mut(self.design.run() * width) {
                let factors: Vec<f32> = (signal..width)
                    .map(|_| f32::from(random.random::<f32>() >= self.dropout) / (1.0 - self.dropout))
                    .collect();
                for row in rows.chunks_mut(width) {
                    row[signal..].iter_mut().zip(&factors).for_each(|(value, factor)| *value *= factor);
                }
            }
        }
        batch
    }

    fn loss(&self, logits: &Tensor, targets: Table) -> Result<Tensor> {
        let mut logs = log_softmax(logits, 1)?;
        if self.focal {
            logs = (logs.exp()?.affine(-1.0, 1.0)?.sqr()? * logs)?;
        }
        (logs * tensor(targets)?)?.sum_all()?.neg()
    }
}

/// Each row's share of the batch's weight, in the column of its class.
fn targets(examples: &Examples, rows: &[usize], class_weights: &[f32]) -> Table {
    let weight = |row: usize| examples.weights()[row] * class_weights[examples.classes()[row]];
    let total = rows.iter().map(|&row| weight(row)).sum::<f32>().max(f32::MIN_POSITIVE);
    let mut targets = Table::filled(rows.len(), class_weights.len(), 0.0);
    targets
        .rows_mut()
        .zip(rows)
        .for_each(|(target, &row)| target[examples.classes()[row]] = weight(row) / total);
    targets
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Contacts, Waveform};

    const STEP: f32 = 1e-3;

    /// The slope of the loss by some weights of every tensor: as candle has it, and by moving the weight.
    fn slopes(design: Design, width: usize) -> Vec<Vec<(f32, f32)>> {
        let mut random = ChaCha8Rng::seed_from_u64(3);
        let (trainer, mut examples) = (Trainer::new(design), Examples::new(width, 3));
        for row in 0..8 {
            let values: Vec<f32> = (0..width).map(|_| random.random_range(-2.0..2.0)).collect();
            examples.push(&values, row % 3, 1.0);
        }
        let (rows, all) = (tensor(examples.table().clone()).unwrap(), Vec::from_iter(0..8));
        let loss = |weights: &mut Weights| {
            let targets = targets(&examples, &all, &trainer.class_weights(&examples));
            trainer.loss(&design.logits(&rows, 3, weights).unwrap(), targets).unwrap()
        };
        let mut weights = Weights::made_by(random);
        let gradients = loss(&mut weights).backward().unwrap();
        let variables = weights.variables().unwrap();
        let values: Vec<Vec<f32>> = variables.iter().map(|variable| variable.to_vec1().unwrap()).collect();
        let moved = |tensor: usize, index: usize, by: f32| {
            let mut values = values.clone();
            values[tensor][index] += by;
            loss(&mut Weights::of(&values).unwrap()).to_scalar::<f32>().unwrap()
        };
        let of_tensor = |(tensor, variable): (usize, &candle_core::Var)| {
            let own: Vec<f32> =
                gradients.get(variable).expect("every weight has a gradient").to_vec1().unwrap();
            // A rectifier's corner within the step spoils the difference on that side, and leaves the other.
            let pair = |index: usize| {
                let [below, at, above] = [-STEP, 0.0, STEP].map(|by| moved(tensor, index, by));
                let differences = [(at - below) / STEP, (above - below) / (2.0 * STEP), (above - at) / STEP];
                let miss = |numeric: &f32| (numeric - own[index]).abs();
                (own[index], differences.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap())
            };
            (0..own.len()).step_by(own.len() / 24 * 2 + 1).map(pair).collect()
        };
        variables.iter().enumerate().map(of_tensor).collect()
    }

    #[test]
    fn every_networks_gradient_is_the_numeric_one() {
        let wave = Waveform { samples: 70, channels: 2 };
        for (design, width) in [
            (Design::BiLstm { run: 4 }, 5),
            (Design::BiLstm { run: 4 }, 40),
            (Design::Cnn { run: 4 }, 5),
            (Design::WaveCnn(wave), 143),
            (Design::WaveCnnBiLstm { wave, run: 4 }, 143),
            (Design::Attention(Contacts { frames: 6, features: 4, layers: 1 }), 72),
            (Design::Attention(Contacts { frames: 6, features: 4, layers: 3 }), 144),
        ] {
            for (tensor, pairs) in slopes(design, width).into_iter().enumerate() {
                let norm = |part: fn(&(f32, f32)) -> f32| {
                    pairs.iter().map(|pair| part(pair).powi(2)).sum::<f32>().sqrt()
                };
                let (size, error) = (norm(|pair| pair.1), norm(|pair| pair.0 - pair.1));
                // The floor is the rounding of a loss in f32.
                assert!(error < 0.02 * size + 3e-4, "{design:?}, tensor {tensor}: {error} of {size}");
            }
        }
    }
}
