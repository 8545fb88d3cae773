//! The WavLM speech encoder, forward only, from a folder as Hugging Face's `transformers` saves it.

mod folder;
mod front;
mod transformer;

use std::path::{Path, PathBuf};

use candle_core::{Device, Result, Tensor};
use dormouse_learn::Table;

use self::folder::{Config, Folder};
use self::front::Front;
use self::transformer::Transformer;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}: {cause}", folder.display())]
pub struct EncoderError {
    folder: PathBuf,
    cause: String,
}

pub struct WavLm {
    folder: PathBuf,
    config: Config,
    front: Front,
    transformer: Transformer,
    fingerprint: u64,
}

impl WavLm {
    /// Reads `config.json` and the `.safetensors` files in `folder`.
    pub fn load(folder: &Path) -> std::result::Result<Self, EncoderError> {
        let fault = |cause: String| EncoderError { folder: folder.to_owned(), cause };
        let read = Folder::read(folder).map_err(fault)?;
        let parts =
            Front::new(&read).and_then(|front| Ok((front, Transformer::new(&read)?, read.fingerprint()?)));
        let (front, transformer, fingerprint) = parts.map_err(|cause| {
            fault(format!("its weights do not fit its config.json: {}", first_line(&cause)))
        })?;
        Ok(Self { folder: folder.to_owned(), config: read.config, front, transformer, fingerprint })
    }

    /// The number of hidden states: the transformer's input, and each layer's output.
    pub fn layers(&self) -> usize {
        self.config.num_hidden_layers + 1
    }

    /// The width of a hidden state.
    pub fn width(&self) -> usize {
        self.config.hidden_size
    }

    /// The frames that a clip of so many samples comes to.
    pub fn frames(&self, samples: usize) -> usize {
        let layers = self.config.conv_kernel.iter().zip(&self.config.conv_stride);
        layers.fold(samples, |length, (&kernel, &stride)| {
            length.checked_sub(kernel).map_or(0, |rest| rest / stride + 1)
        })
    }

    /// Tells these weights from any others.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// For clips in rows, a table for each layer with a row for each frame of each clip.
    pub fn hidden_states(&self, clips: &Table) -> std::result::Result<Vec<Table>, EncoderError> {
        let states = || -> Result<Vec<Table>> {
            let clips = Tensor::from_slice(clips.values(), (clips.height(), 1, clips.width()), &Device::Cpu)?;
            let states = self.transformer.hidden_states(&self.front.frames(&clips)?)?;
            states.iter().map(|state| Ok(Table::new(self.width(), state.flatten_all()?.to_vec1()?))).collect()
        };
        let fault = |cause: String| EncoderError { folder: self.folder.clone(), cause };
        if self.frames(clips.width()) == 0 {
            return Err(fault(format!("a clip of {} samples is too short for this encoder", clips.width())));
        }
        states().map_err(|cause| fault(first_line(&cause)))
    }
}

/// candle may add a backtrace.
fn first_line(error: &candle_core::Error) -> String {
    error.to_string().lines().next().unwrap_or_default().to_owned()
}
