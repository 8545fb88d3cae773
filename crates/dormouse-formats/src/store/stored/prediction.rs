//! A model's prediction, as the scoring file stores it.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use dormouse_core::{Defect, Epoch, Prediction, Stage};
use serde::{Deserialize, Serialize};

use super::{Unreadable, damaged, known};

const NO_CALL: u8 = u8::MAX;
const DEFECTS: [(Defect, &str); 3] = [
    (Defect::Clipping, "clipping"),
    (Defect::FlatLine, "flat_line"),
    (Defect::ExtremeAmplitude, "extreme_amplitude"),
];

#[derive(PartialEq, Serialize, Deserialize)]
pub(in crate::store) struct StoredPrediction {
    model: String,
    learned_from: usize,
    warnings: Vec<String>,
    defects: Vec<(usize, String)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    key_epochs: Vec<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reference: Option<String>,
    stages: Vec<String>,
    /// A byte for each epoch: an index into `stages`, or 255 for no opinion.
    calls: String,
    /// A row of little-endian 32-bit floats for each epoch.
    probabilities: String,
}

impl StoredPrediction {
    pub(in crate::store) fn of(prediction: &Prediction) -> Self {
        let epochs = || (0..prediction.epochs()).map(Epoch);
        let calls: Vec<u8> =
            epochs().map(|epoch| prediction.call(epoch).map_or(NO_CALL, |call| call as u8)).collect();
        let mut probabilities = Vec::with_capacity(calls.len() * prediction.stages().len() * 4);
        for epoch in epochs() {
            let row = prediction.probabilities(epoch);
            for column in 0..prediction.stages().len() {
                probabilities.extend_from_slice(&row.get(column).unwrap_or(&f32::NAN).to_le_bytes());
            }
        }
        let defect = |(epoch, defect): (&Epoch, &Defect)| {
            Some((epoch.0, DEFECTS.iter().find(|known| known.0 == *defect)?.1.to_owned()))
        };
        Self {
            model: prediction.model.clone(),
            learned_from: prediction.learned_from,
            warnings: prediction.warnings.clone(),
            defects: prediction.defects.iter().filter_map(defect).collect(),
            key_epochs: prediction.key_epochs.iter().map(|epoch| epoch.0).collect(),
            reference: prediction.reference.as_ref().map(|path| path.to_string_lossy().into_owned()),
            stages: prediction.stages().iter().map(Stage::to_string).collect(),
            calls: BASE64.encode(calls),
            probabilities: BASE64.encode(probabilities),
        }
    }

    pub(super) fn prediction(&self) -> Result<Prediction, Unreadable> {
        let stages: Vec<Stage> =
            self.stages.iter().map(|name| known(Stage::named, name)).collect::<Result<_, _>>()?;
        let calls = BASE64.decode(&self.calls).map_err(damaged)?;
        let floats = BASE64.decode(&self.probabilities).map_err(damaged)?;
        let is_call = |&call: &u8| call == NO_CALL || usize::from(call) < stages.len();
        if floats.len() != calls.len() * stages.len() * 4 || !calls.iter().all(is_call) {
            return Err(damaged("the parts of its prediction do not fit together"));
        }
        let calls = calls.into_iter().map(|call| (call != NO_CALL).then_some(call)).collect();
        let probabilities = floats.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
        let mut prediction = Prediction::new(self.model.clone(), stages, calls, probabilities);
        let defect = |(epoch, name): &(usize, String)| {
            Some((Epoch(*epoch), DEFECTS.iter().find(|known| known.1 == name)?.0))
        };
        prediction.defects = self.defects.iter().filter_map(defect).collect();
        prediction.key_epochs = self.key_epochs.iter().copied().map(Epoch).collect();
        prediction.reference = self.reference.as_ref().map(Into::into);
        prediction.learned_from = self.learned_from;
        prediction.warnings.clone_from(&self.warnings);
        Ok(prediction)
    }
}
