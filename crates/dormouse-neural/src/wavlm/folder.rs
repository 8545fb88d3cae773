//! The settings and weights in a Hugging Face folder.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use candle_core::{DType, Device, Error, Result, Shape, Tensor};
use candle_nn::{LayerNorm, Linear};
use serde::Deserialize;

/// A checkpoint with a head for some task keeps the encoder under this name.
const PREFIX: &str = "wavlm.";

#[derive(Deserialize)]
struct Kind {
    model_type: String,
}

#[derive(Clone, Deserialize)]
pub(super) struct Config {
    pub conv_dim: Vec<usize>,
    pub conv_kernel: Vec<usize>,
    pub conv_stride: Vec<usize>,
    pub conv_bias: bool,
    pub feat_extract_norm: Norm,
    feat_extract_activation: String,
    hidden_act: String,
    pub hidden_size: usize,
    pub intermediate_size: usize,
    pub num_hidden_layers: usize,
    pub num_attention_heads: usize,
    pub num_conv_pos_embeddings: usize,
    pub num_conv_pos_embedding_groups: usize,
    pub num_buckets: usize,
    pub max_bucket_distance: usize,
    /// The large layout, which normalises before each block and not after it.
    pub do_stable_layer_norm: bool,
    pub layer_norm_eps: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Norm {
    Group,
    Layer,
}

impl Config {
    fn read(folder: &Path) -> std::result::Result<Self, String> {
        let bytes = fs::read(folder.join("config.json")).map_err(|cause| {
            format!("it is no Hugging Face model folder, since its config.json cannot be read: {cause}")
        })?;
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let damaged = |cause: serde_json::Error| format!("its config.json is not that of a WavLM: {cause}");
        let Kind { model_type } = serde_json::from_slice(bytes).map_err(damaged)?;
        if !model_type.eq_ignore_ascii_case("wavlm") {
            return Err(format!("it holds a model of the type \"{model_type}\", not a WavLM"));
        }
        let config: Self = serde_json::from_slice(bytes).map_err(damaged)?;
        if config.hidden_act != "gelu" || config.feat_extract_activation != "gelu" {
            return Err(
                "its config.json names an activation other than gelu, which no published WavLM has".into()
            );
        }
        config
            .is_sound()
            .then_some(config)
            .ok_or_else(|| "the sizes in its config.json do not fit together".into())
    }

    fn is_sound(&self) -> bool {
        let convolutions = [&self.conv_dim, &self.conv_kernel, &self.conv_stride];
        let divides = |parts: usize| parts > 0 && self.hidden_size.is_multiple_of(parts);
        convolutions.iter().all(|sizes| sizes.len() == self.conv_dim.len().max(1) && !sizes.contains(&0))
            && self.hidden_size > 0
            && divides(self.num_attention_heads)
            && divides(self.num_conv_pos_embedding_groups)
            && self.num_conv_pos_embeddings > 0
            && self.num_buckets >= 4
            && self.max_bucket_distance > self.num_buckets / 4
    }
}

pub(super) struct Folder {
    pub config: Config,
    tensors: HashMap<String, Tensor>,
}

impl Folder {
    /// The error says what is wrong, in words for the user.
    pub(super) fn read(folder: &Path) -> std::result::Result<Self, String> {
        if folder.is_file() {
            return Err(
                "it is a file; give the folder that holds WavLM's config.json and model.safetensors".into()
            );
        }
        let listing =
            fs::read_dir(folder).map_err(|cause| format!("the WavLM folder cannot be opened: {cause}"))?;
        let config = Config::read(folder)?;
        let is_weights = |path: &PathBuf| {
            // On a shared drive, macOS keeps each file's attributes in another of its name after `._`.
            let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            !is_hidden && path.extension().is_some_and(|own| own.eq_ignore_ascii_case("safetensors"))
        };
        let mut files: Vec<PathBuf> =
            listing.flatten().map(|entry| entry.path()).filter(is_weights).collect();
        files.sort();
        if files.is_empty() {
            return Err("it has no .safetensors file. Weights in pytorch_model.bin must be saved as model.safetensors first".into());
        }
        let mut tensors = HashMap::new();
        for file in files {
            let name = file.file_name().unwrap_or_default().display();
            let loaded = candle_core::safetensors::load(&file, &Device::Cpu).map_err(|cause| {
                format!("{name} is damaged or not wholly downloaded: {}", super::first_line(&cause))
            })?;
            tensors.extend(
                loaded.into_iter().map(|(name, tensor)| (name.trim_start_matches(PREFIX).to_owned(), tensor)),
            );
        }
        Ok(Self { config, tensors })
    }

    pub(super) fn tensor(&self, name: &str, shape: impl Into<Shape>) -> Result<Tensor> {
        let (tensor, shape) =
            (self.tensors.get(name).ok_or_else(|| Error::msg(format!("{name} is missing")))?, shape.into());
        if *tensor.shape() != shape {
            return Err(Error::msg(format!("{name} is {:?} and not {shape:?}", tensor.shape())));
        }
        tensor.to_dtype(DType::F32)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.tensors.contains_key(name)
    }

    pub(super) fn linear(&self, name: &str, inputs: usize, outputs: usize) -> Result<Linear> {
        let weight = self.tensor(&format!("{name}.weight"), (outputs, inputs))?;
        Ok(Linear::new(weight, Some(self.tensor(&format!("{name}.bias"), outputs)?)))
    }

    /// The gain and the offset.
    pub(super) fn affine(&self, name: &str, width: usize) -> Result<(Tensor, Tensor)> {
        Ok((self.tensor(&format!("{name}.weight"), width)?, self.tensor(&format!("{name}.bias"), width)?))
    }

    pub(super) fn layer_norm(&self, name: &str, width: usize) -> Result<LayerNorm> {
        let (gain, offset) = self.affine(name, width)?;
        Ok(LayerNorm::new(gain, offset, self.config.layer_norm_eps))
    }

    /// FNV-1a over the signs of a bias in every layer, which survive saving at half precision.
    pub(super) fn fingerprint(&self) -> Result<u64> {
        let mut hash = 0xCBF2_9CE4_8422_2325_u64;
        for layer in 0..self.config.num_hidden_layers {
            let bias = self.tensor(
                &format!("encoder.layers.{layer}.feed_forward.output_dense.bias"),
                self.config.hidden_size,
            )?;
            for value in bias.to_vec1::<f32>()? {
                hash = (hash ^ u64::from(value.is_sign_negative())).wrapping_mul(0x0100_0000_01B3);
            }
        }
        Ok(hash)
    }
}
