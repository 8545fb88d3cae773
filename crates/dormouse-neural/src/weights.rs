//! A network's weights, which its forward pass takes in order, so that the network is described only once.

use candle_core::{Device, Error, Result, Tensor, Var};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

pub(crate) struct Weights {
    tensors: Vec<Tensor>,
    taken: usize,
    /// Makes those that do not exist yet. candle's own generator cannot be seeded.
    maker: Option<ChaCha8Rng>,
}

impl Weights {
    pub(crate) fn made_by(maker: ChaCha8Rng) -> Self {
        Self { tensors: Vec::new(), taken: 0, maker: Some(maker) }
    }

    pub(crate) fn of(values: &[Vec<f32>]) -> Result<Self> {
        let tensors = values.iter().map(|values| Tensor::new(&values[..], &Device::Cpu));
        Ok(Self { tensors: tensors.collect::<Result<_>>()?, taken: 0, maker: None })
    }

    /// Begins a forward pass.
    pub(crate) fn rewind(&mut self) {
        self.taken = 0;
    }

    pub(crate) fn are_all_taken(&self) -> bool {
        self.taken == self.tensors.len()
    }

    /// A matrix that starts out keeping the variance of what it multiplies.
    pub(crate) fn matrix(&mut self, inputs: usize, outputs: usize) -> Result<Tensor> {
        self.take((inputs, outputs), (3.0 / inputs as f32).sqrt())
    }

    /// A row that starts out at zero.
    pub(crate) fn bias(&mut self, outputs: usize) -> Result<Tensor> {
        self.take((1, outputs), 0.0)
    }

    fn take(&mut self, (rows, columns): (usize, usize), reach: f32) -> Result<Tensor> {
        if let (None, Some(maker)) = (self.tensors.get(self.taken), &mut self.maker) {
            let values = (0..rows * columns).map(|_| reach * maker.random_range(-1.0..1.0_f32)).collect();
            self.tensors.push(Var::from_vec(values, rows * columns, &Device::Cpu)?.into_inner());
        }
        self.taken += 1;
        self.tensors
            .get(self.taken - 1)
            .ok_or_else(|| Error::msg("weights are missing"))?
            .reshape((rows, columns))
    }

    pub(crate) fn variables(&self) -> Result<Vec<Var>> {
        self.tensors.iter().map(Var::from_tensor).collect()
    }

    /// Rounded to four decimals, so that a stored network is small and predicts exactly as the trained one.
    pub(crate) fn values(&self) -> Result<Vec<Vec<f32>>> {
        let rounded =
            |values: Vec<f32>| values.into_iter().map(|value| (value * 1e4).round() / 1e4).collect();
        self.tensors.iter().map(|tensor| tensor.to_vec1().map(rounded)).collect()
    }
}
