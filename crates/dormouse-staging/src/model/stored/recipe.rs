//! A model's recipe as its file has it.

use dormouse_core::EpochLength;
use dormouse_signal::Wavelet;
use serde::{Deserialize, Serialize};

use super::role;
use crate::features::{LeadBands, Recipe, Transform, WaveletFeatures};
use crate::span::Span;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum StoredRecipe {
    Bands(Vec<StoredBands>),
    Night(Vec<StoredBands>),
    DwtPsd { leads: Vec<StoredBands>, epoch_s: f64 },
    WaveletStats { leads: Vec<StoredBands>, epoch_s: f64, wavelet: String, level: usize, features: String },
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
            Recipe::Night(_) => Self::Night(leads),
            Recipe::Waves(_, Transform::DwtPsd, length) => Self::DwtPsd { leads, epoch_s: length.seconds() },
            Recipe::Waves(_, Transform::Stats { wavelet, level, features }, length) => Self::WaveletStats {
                leads,
                epoch_s: length.seconds(),
                wavelet: wavelet.name().into(),
                level,
                features: features.to_string(),
            },
        }
    }

    pub(super) fn recipe(self) -> Result<Recipe, String> {
        let bands = |leads: Vec<StoredBands>| {
            leads.into_iter().map(StoredBands::bands).collect::<Result<Vec<_>, _>>()
        };
        let length = |epoch_s: f64| EpochLength::from_seconds(epoch_s).map_err(|cause| cause.to_string());
        Ok(match self {
            Self::Bands(leads) => Recipe::Bands(bands(leads)?),
            Self::Night(leads) => Recipe::Night(bands(leads)?),
            Self::DwtPsd { leads, epoch_s } => {
                Recipe::Waves(bands(leads)?, Transform::DwtPsd, length(epoch_s)?)
            }
            Self::WaveletStats { leads, epoch_s, wavelet, level, features } => {
                let wavelet = Wavelet::named(&wavelet)
                    .filter(|_| crate::Method::LEVELS.contains(&level))
                    .ok_or("its wavelet is unknown")?;
                let features = WaveletFeatures::ALL
                    .into_iter()
                    .find(|known| known.to_string() == features)
                    .ok_or("its features are unknown")?;
                Recipe::Waves(bands(leads)?, Transform::Stats { wavelet, level, features }, length(epoch_s)?)
            }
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
