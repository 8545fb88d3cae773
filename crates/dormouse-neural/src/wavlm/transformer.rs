//! WavLM's transformer, whose attention has a gated bias for the distance between two frames.

use candle_core::{D, Module, Result, Tensor};
use candle_nn::ops::{sigmoid, softmax_last_dim};
use candle_nn::{LayerNorm, Linear};

use super::folder::{Config, Folder};

/// Each of the bias's two gates is the sum of this many outputs.
const GATE_TERMS: usize = 4;

pub(super) struct Transformer {
    config: Config,
    norm: LayerNorm,
    /// `[buckets, heads]`, for all layers.
    distances: Tensor,
    layers: Vec<Layer>,
}

struct Layer {
    /// Of queries, keys, values and the output.
    maps: [Linear; 4],
    gate: Linear,
    gate_scale: Tensor,
    attention_norm: LayerNorm,
    widen: Linear,
    narrow: Linear,
    final_norm: LayerNorm,
}

impl Transformer {
    pub(super) fn new(folder: &Folder) -> Result<Self> {
        let config = folder.config.clone();
        Ok(Self {
            norm: folder.layer_norm("encoder.layer_norm", config.hidden_size)?,
            distances: folder.tensor(
                "encoder.layers.0.attention.rel_attn_embed.weight",
                (config.num_buckets, config.num_attention_heads),
            )?,
            layers: (0..config.num_hidden_layers)
                .map(|index| Layer::new(folder, &format!("encoder.layers.{index}")))
                .collect::<Result<_>>()?,
            config,
        })
    }

    /// The input and each layer's output, as `[clips, frames, width]`.
    pub(super) fn hidden_states(&self, frames: &Tensor) -> Result<Vec<Tensor>> {
        let (is_large, count) = (self.config.do_stable_layer_norm, frames.dim(1)?);
        let buckets = (0..count).flat_map(|from| (0..count).map(move |to| self.bucket(from, to) as u32));
        let bias = self
            .distances
            .index_select(&Tensor::from_iter(buckets, frames.device())?, 0)?
            .t()?
            .reshape(((), count, count))?;
        let mut state = if is_large { frames.clone() } else { self.norm.forward(frames)? };
        let mut states = Vec::new();
        for layer in &self.layers {
            let next = layer.forward(&state, &bias, is_large)?;
            states.push(std::mem::replace(&mut state, next));
        }
        states.push(if is_large { self.norm.forward(&state)? } else { state });
        Ok(states)
    }

    /// Near frames have a bucket each, and far ones share them on a logarithmic scale.
    fn bucket(&self, from: usize, to: usize) -> usize {
        let (each_way, distance) = (self.config.num_buckets / 2, from.abs_diff(to));
        let exact = each_way / 2;
        let log = |distance: usize| (distance as f32 / exact as f32).ln();
        let far =
            exact as f32 + log(distance) / log(self.config.max_bucket_distance) * (each_way - exact) as f32;
        usize::from(to > from) * each_way
            + if distance < exact { distance } else { (far as usize).min(each_way - 1) }
    }
}

impl Layer {
    fn new(folder: &Folder, name: &str) -> Result<Self> {
        let Config { hidden_size: width, intermediate_size: inner, num_attention_heads: heads, .. } =
            folder.config;
        let map = |part: &str| folder.linear(&format!("{name}.attention.{part}_proj"), width, width);
        Ok(Self {
            maps: [map("q")?, map("k")?, map("v")?, map("out")?],
            gate: folder.linear(
                &format!("{name}.attention.gru_rel_pos_linear"),
                width / heads,
                2 * GATE_TERMS,
            )?,
            gate_scale: folder.tensor(&format!("{name}.attention.gru_rel_pos_const"), (1, heads, 1, 1))?,
            attention_norm: folder.layer_norm(&format!("{name}.layer_norm"), width)?,
            widen: folder.linear(&format!("{name}.feed_forward.intermediate_dense"), width, inner)?,
            narrow: folder.linear(&format!("{name}.feed_forward.output_dense"), inner, width)?,
            final_norm: folder.layer_norm(&format!("{name}.final_layer_norm"), width)?,
        })
    }

    fn forward(&self, input: &Tensor, bias: &Tensor, is_large: bool) -> Result<Tensor> {
        let feed = |state: &Tensor| self.narrow.forward(&self.widen.forward(state)?.gelu_erf()?);
        if is_large {
            let state = (input + self.attend(&self.attention_norm.forward(input)?, bias)?)?;
            feed(&self.final_norm.forward(&state)?)? + state
        } else {
            let state = self.attention_norm.forward(&(input + self.attend(input, bias)?)?)?;
            self.final_norm.forward(&(feed(&state)? + state)?)
        }
    }

    /// `bias` is `[heads, frames, frames]`.
    fn attend(&self, input: &Tensor, bias: &Tensor) -> Result<Tensor> {
        let ((clips, frames, width), heads) = (input.dims3()?, bias.dim(0)?);
        let by_head = |state: &Tensor| {
            state.reshape((clips, frames, heads, width / heads))?.transpose(1, 2)?.contiguous()
        };
        let gates = self.gate.forward(&by_head(input)?)?.reshape((clips, heads, frames, 2, GATE_TERMS))?;
        let gates = sigmoid(&gates.sum(D::Minus1)?)?;
        let update = (gates.narrow(3, 1, 1)?.broadcast_mul(&self.gate_scale)? - 1.0)?;
        let bias = ((gates.narrow(3, 0, 1)? * update)? + 2.0)?.broadcast_mul(bias)?;

        let [queries, keys, values, output] = &self.maps;
        let mapped = |map: &Linear| by_head(&map.forward(input)?);
        let scores = (mapped(queries)?.matmul(&mapped(keys)?.t()?)? / ((width / heads) as f64).sqrt())?;
        let mixed = softmax_last_dim(&(scores + bias)?)?.matmul(&mapped(values)?)?;
        output.forward(&mixed.transpose(1, 2)?.reshape((clips, frames, width))?)
    }
}
