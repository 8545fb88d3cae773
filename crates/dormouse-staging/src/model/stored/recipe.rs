//! A model's recipe as its file has it.

use dormouse_core::EpochLength;
use dormouse_neural::Contacts;
use dormouse_signal::Wavelet;
use serde::{Deserialize, Serialize};

use super::role;
use crate::features::{Encoder, Front, LeadBands, Lfp, Mls, Recipe};
use crate::measure::{Transform, WaveletFeatures};
use crate::span::Span;

/// More than any electrode or encoder has, of contacts or of columns for each.
const MAX_CONTACTS: usize = 1024;
const WIDEST_CONTACT: usize = 1 << 16;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum StoredRecipe {
    Bands(Vec<StoredBands>),
    Contrasts(Vec<StoredBands>),
    Night(Vec<StoredBands>),
    DwtPsd {
        leads: Vec<StoredBands>,
        epoch_s: f64,
    },
    WaveletStats {
        leads: Vec<StoredBands>,
        epoch_s: f64,
        wavelet: String,
        level: usize,
        features: String,
    },
    Psd90(Vec<StoredBands>),
    Mls {
        leads: Vec<StoredBands>,
        wake_threshold: Option<[f32; 2]>,
        rem_threshold: Option<[f32; 2]>,
        raw_epoch_s: Option<f64>,
    },
    Lfp {
        leads: Vec<StoredBands>,
        contacts: usize,
        segment_s: f64,
        front: StoredFront,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum StoredFront {
    Spectrum,
    Spectrogram,
    /// The fingerprint is in hexadecimal, since many readers of JSON round large numbers.
    Wavlm {
        folder: String,
        fingerprint: String,
        layout: Contacts,
    },
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredBands {
    role: String,
    broad_hz: Vec<(f32, f32)>,
    narrow_hz: Vec<(f32, f32)>,
}

impl StoredRecipe {
    pub(super) fn new(recipe: &Recipe) -> Self {
        let pairs = |spans: &[Span]| spans.iter().map(|span| (span.0, span.1)).collect();
        let bands = |lead: &LeadBands| StoredBands {
            role: lead.role.key().into(),
            broad_hz: pairs(&lead.broad),
            narrow_hz: pairs(&lead.narrow),
        };
        let leads = recipe.leads().iter().map(bands).collect();
        match *recipe {
            Recipe::Bands(_) => Self::Bands(leads),
            Recipe::Contrasts(_) => Self::Contrasts(leads),
            Recipe::Night(_) => Self::Night(leads),
            Recipe::Waves(_, Transform::DwtPsd, length) => Self::DwtPsd { leads, epoch_s: length.seconds() },
            Recipe::Waves(_, Transform::Stats { wavelet, level, features }, length) => Self::WaveletStats {
                leads,
                epoch_s: length.seconds(),
                wavelet: wavelet.name().into(),
                level,
                features: features.to_string(),
            },
            Recipe::Psd90(_) => Self::Psd90(leads),
            Recipe::Mls(_, Mls { thresholds: [wake_threshold, rem_threshold], raw }) => {
                Self::Mls { leads, wake_threshold, rem_threshold, raw_epoch_s: raw.map(EpochLength::seconds) }
            }
            Recipe::Lfp(_, Lfp { contacts, segment, ref front }) => {
                Self::Lfp { leads, contacts, segment_s: segment.seconds(), front: StoredFront::new(front) }
            }
        }
    }

    pub(super) fn recipe(self) -> Result<Recipe, String> {
        let bands = |leads: Vec<StoredBands>| {
            leads.into_iter().map(StoredBands::bands).collect::<Result<Vec<_>, _>>()
        };
        let length = |epoch_s: f64| EpochLength::from_seconds(epoch_s).map_err(|cause| cause.to_string());
        Ok(match self {
            Self::Bands(leads) => Recipe::Bands(bands(leads)?),
            Self::Contrasts(leads) => Recipe::Contrasts(bands(leads)?),
            Self::Night(leads) => Recipe::Night(bands(leads)?),
            Self::DwtPsd { leads, epoch_s } => {
                Recipe::Waves(bands(leads)?, Transform::DwtPsd, length(epoch_s)?)
            }
            Self::WaveletStats { leads, epoch_s, wavelet, level, features } => {
                let (Some(wavelet), true) = (Wavelet::named(&wavelet), Transform::LEVELS.contains(&level))
                else {
                    return Err("its wavelet is unknown".into());
                };
                let features = WaveletFeatures::ALL
                    .into_iter()
                    .find(|known| known.to_string() == features)
                    .ok_or("its features are unknown")?;
                Recipe::Waves(bands(leads)?, Transform::Stats { wavelet, level, features }, length(epoch_s)?)
            }
            Self::Psd90(leads) => Recipe::Psd90(bands(leads)?),
            Self::Mls { leads, wake_threshold, rem_threshold, raw_epoch_s } => {
                let raw = raw_epoch_s.map(length).transpose()?;
                Recipe::Mls(bands(leads)?, Mls { thresholds: [wake_threshold, rem_threshold], raw })
            }
            Self::Lfp { leads, contacts, segment_s, front } => {
                let lfp = Lfp { contacts, segment: length(segment_s)?, front: front.front()? };
                if !(1..=MAX_CONTACTS).contains(&contacts)
                    || !(1..=WIDEST_CONTACT).contains(&lfp.layout().width())
                {
                    return Err("its contacts are not in order".into());
                }
                Recipe::Lfp(bands(leads)?, lfp)
            }
        })
    }
}

impl StoredFront {
    fn new(front: &Front) -> Self {
        match front {
            Front::Spectrum => Self::Spectrum,
            Front::Spectrogram => Self::Spectrogram,
            Front::WavLm(Encoder { folder, fingerprint, layout, .. }) => Self::Wavlm {
                folder: folder.display().to_string(),
                fingerprint: format!("{fingerprint:016x}"),
                layout: *layout,
            },
        }
    }

    fn front(self) -> Result<Front, String> {
        Ok(match self {
            Self::Spectrum => Front::Spectrum,
            Self::Spectrogram => Front::Spectrogram,
            Self::Wavlm { folder, fingerprint, layout } => Front::WavLm(Encoder {
                folder: folder.into(),
                fingerprint: u64::from_str_radix(&fingerprint, 16)
                    .map_err(|_| "its encoder's fingerprint is no number")?,
                layout,
                loaded: std::sync::Arc::default(),
            }),
        })
    }
}

impl StoredBands {
    fn bands(self) -> Result<LeadBands, String> {
        let spans = |pairs: Vec<(f32, f32)>| pairs.into_iter().map(|(low, high)| Span(low, high)).collect();
        if self.broad_hz.is_empty() {
            return Err(format!("it has no bands for {}", self.role));
        }
        Ok(LeadBands { role: role(&self.role)?, broad: spans(self.broad_hz), narrow: spans(self.narrow_hz) })
    }
}
