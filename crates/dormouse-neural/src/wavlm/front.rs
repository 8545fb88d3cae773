//! From samples to frames: strided convolutions, a projection, and the convolution that says where a frame is.

use candle_core::{Module, Result, Tensor};
use candle_nn::{GroupNorm, LayerNorm, Linear};

use super::folder::{Folder, Norm};

/// PyTorch's own, which these layers keep whatever the settings say.
const EPSILON: f64 = 1e-5;

enum Normaliser {
    None,
    OverTime(GroupNorm),
    OverChannels(LayerNorm),
}

struct Convolution {
    kernel: Tensor,
    bias: Option<Tensor>,
    stride: usize,
    normaliser: Normaliser,
}

pub(super) struct Front {
    convolutions: Vec<Convolution>,
    norm: LayerNorm,
    projection: Linear,
    position_kernel: Tensor,
    position_bias: Tensor,
    position_groups: usize,
}

impl Convolution {
    fn new(folder: &Folder, index: usize) -> Result<Self> {
        let (config, name) = (&folder.config, format!("feature_extractor.conv_layers.{index}"));
        let (inputs, outputs) =
            (index.checked_sub(1).map_or(1, |last| config.conv_dim[last]), config.conv_dim[index]);
        let affine = || folder.affine(&format!("{name}.layer_norm"), outputs);
        Ok(Self {
            kernel: folder
                .tensor(&format!("{name}.conv.weight"), (outputs, inputs, config.conv_kernel[index]))?,
            bias: config
                .conv_bias
                .then(|| folder.tensor(&format!("{name}.conv.bias"), outputs)?.unsqueeze(1))
                .transpose()?,
            stride: config.conv_stride[index],
            normaliser: match config.feat_extract_norm {
                Norm::Group if index > 0 => Normaliser::None,
                Norm::Group => Normaliser::OverTime(
                    affine()
                        .and_then(|(gain, offset)| GroupNorm::new(gain, offset, outputs, outputs, EPSILON))?,
                ),
                Norm::Layer => Normaliser::OverChannels(
                    affine().map(|(gain, offset)| LayerNorm::new(gain, offset, EPSILON))?,
                ),
            },
        })
    }

    /// On `[clips, channels, time]`.
    fn forward(&self, input: &Tensor) -> Result<Tensor> {
        let mut output = input.contiguous()?.conv1d(&self.kernel, 0, self.stride, 1, 1)?;
        if let Some(bias) = &self.bias {
            output = output.broadcast_add(bias)?;
        }
        match &self.normaliser {
            Normaliser::None => output,
            Normaliser::OverTime(norm) => norm.forward(&output)?,
            Normaliser::OverChannels(norm) => norm.forward(&output.t()?.contiguous()?)?.t()?,
        }
        .gelu_erf()
    }
}

impl Front {
    pub(super) fn new(folder: &Folder) -> Result<Self> {
        let (config, position) = (&folder.config, "encoder.pos_conv_embed.conv");
        let (channels, width) = (config.conv_dim[config.conv_dim.len() - 1], config.hidden_size);
        let (taps, groups) = (config.num_conv_pos_embeddings, config.num_conv_pos_embedding_groups);
        // The kernel is kept as a length for each tap and a direction, under names that PyTorch has changed once.
        let [length, direction] = match folder.has(&format!("{position}.weight_g")) {
            true => ["weight_g", "weight_v"],
            false => ["parametrizations.weight.original0", "parametrizations.weight.original1"],
        };
        let length = folder.tensor(&format!("{position}.{length}"), (1, 1, taps))?;
        let direction = folder.tensor(&format!("{position}.{direction}"), (width, width / groups, taps))?;
        Ok(Self {
            convolutions: (0..config.conv_dim.len())
                .map(|index| Convolution::new(folder, index))
                .collect::<Result<_>>()?,
            norm: folder.layer_norm("feature_projection.layer_norm", channels)?,
            projection: folder.linear("feature_projection.projection", channels, width)?,
            position_kernel: direction
                .broadcast_mul(&(length / direction.sqr()?.sum_keepdim((0, 1))?.sqrt()?)?)?,
            position_bias: folder.tensor(&format!("{position}.bias"), width)?,
            position_groups: groups,
        })
    }

    /// From `[clips, 1, samples]` to `[clips, frames, width]`.
    pub(super) fn frames(&self, clips: &Tensor) -> Result<Tensor> {
        let features =
            self.convolutions.iter().try_fold(clips.clone(), |signal, layer| layer.forward(&signal))?;
        let frames = self.projection.forward(&self.norm.forward(&features.t()?.contiguous()?)?)?;
        // Of a kernel much longer than the clip, only the middle ever meets a frame.
        let (count, taps) = (frames.dim(1)?, self.position_kernel.dim(2)?);
        let before = (taps / 2).min(count - 1);
        let kernel = self
            .position_kernel
            .narrow(2, taps / 2 - before, before + (taps - taps / 2).min(count))?
            .contiguous()?;
        let positions = frames.t()?.contiguous()?.conv1d(&kernel, before, 1, 1, self.position_groups)?;
        positions.narrow(2, 0, count)?.t()?.broadcast_add(&self.position_bias)?.gelu_erf()? + frames
    }
}
