//! Networks as model files have them. These definitions never change, since stored models must open for ever.

use dormouse_learn::{Scaler, stored_forms};

use crate::{Contacts, Design, Network, Waveform};

stored_forms! {
    Network as "Network" => {
        struct Stored { design: Design, width: usize, classes: usize, scaler: Option<Scaler>, weights: Vec<Vec<f32>> }
    }
    Design as "Design" => {
        #[serde(rename_all = "kebab-case")]
        enum Stored {
            BiLstm { run: usize }, Cnn { run: usize }, WaveCnn(Waveform),
            WaveCnnBiLstm { wave: Waveform, run: usize }, Attention(Contacts),
        }
    }
    Waveform as "Waveform" => { struct Stored { samples: usize, channels: usize } }
    Contacts as "Contacts" => { struct Stored { frames: usize, features: usize, layers: usize } }
}
