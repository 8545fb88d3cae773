//! Adding the scoring to its history, and bringing a version back.

use dormouse_core::{Edit, Setup};
use dormouse_formats::{SavedScoring, resample};

use super::Document;
use crate::message::{Message, Outbox};
use crate::opening::Request;

const RESTORING: &str = "restoring a version";

impl Document {
    /// As [`Self::edit`], after the scoring as it is has been added to the history.
    pub(crate) fn sweeping_edit(&mut self, edit: Edit, name: &str) {
        if !edit.is_empty() {
            self.keep_version(name);
            self.edit(edit, name);
        }
    }

    /// One with other epochs, or of another species, needs the recording to be opened again.
    pub(crate) fn restore(&mut self, version: SavedScoring, outbox: &mut Outbox) {
        let (own, Setup { species, epoch_length, .. }) = (&self.scored.scoring, version.setup);
        if (species, epoch_length) != (self.scored.setup.species, self.scored.setup.epoch_length) {
            self.keep_version(RESTORING);
            let request = self.request(Some(Setup { species, epoch_length, ..self.scored.setup.clone() }));
            return outbox
                .send(Message::Open(Request { restored: Some(Box::new(version.scoring)), ..request }));
        }
        let scoring = resample(&version.scoring, own.grid());
        let edit = Edit::Together(vec![
            own.map_marks(own.grid().all(), |epoch, _| scoring.mark(epoch)),
            Edit::Prediction(scoring.prediction().cloned()),
            Edit::Notes(scoring.notes().to_vec()),
            Edit::SpotCheck(scoring.spot_check().cloned()),
            Edit::Blinding(scoring.blinding().cloned()),
            own.events().edit_to(scoring.events()),
        ]);
        self.sweeping_edit(edit, RESTORING);
        outbox.status("Restored. The scoring that it replaced is in the history too.");
    }
}
