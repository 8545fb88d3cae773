//! What each channel is worth, alone and beside the first.

use dormouse_core::Role;

use super::{Experiment, Question};
use crate::dataset::LabelledRecording;
use crate::train::Fitter;
use crate::{Dataset, Protocol, Selection};

/// Wang et al. add so many features of a second channel to the EEG.
const BEST: usize = 5;

/// The channels to compare, and the recordings in which all of them work.
pub(super) struct Alike {
    roles: Vec<Role>,
    dataset: Dataset,
}

/// `None`, with a note, if there is nothing to compare. On other subjects for each, channels could not be compared.
pub(super) fn alike(dataset: &Dataset, protocol: &Protocol, notes: &mut Vec<String>) -> Option<Alike> {
    let has = |recording: &LabelledRecording, role: Role| recording.measurements.lead(role).is_some();
    let is_common = |&role: &Role| {
        !protocol.training.method.without.contains(&role)
            && 2 * dataset.recordings.iter().filter(|recording| has(recording, role)).count()
                >= dataset.recordings.len()
    };
    let roles = Fitter::new(dataset, &protocol.training)
        .map(|fitter| fitter.roles().into_iter().filter(is_common).collect::<Vec<Role>>());
    let mut alike = match roles {
        Ok(roles) if roles.len() > 1 => Alike { roles, dataset: dataset.clone() },
        failed => {
            let cause = failed
                .err()
                .map_or("the recipe reads only one kind that most recordings have".to_owned(), |error| {
                    error.to_string()
                });
            notes.push(format!("Channels were not compared: {cause}."));
            return None;
        }
    };
    let lacks_one = |recording: &mut LabelledRecording| !alike.roles.iter().all(|&role| has(recording, role));
    let left_out: Vec<String> =
        alike.dataset.recordings.extract_if(.., lacks_one).map(|recording| recording.name).collect();
    if alike.dataset.recordings.is_empty() {
        notes.push("Channels were not compared: in no recording do all of them work.".into());
        return None;
    }
    if !left_out.is_empty() {
        notes.push(format!(
            "Channels are compared on the recordings in which all of them work, without {}.",
            left_out.join(", ")
        ));
    }
    Some(alike)
}

impl Alike {
    pub(super) fn experiments(&self, protocol: &Protocol) -> Vec<Experiment<'_>> {
        let experiment = |name: String, kept: &[Role], selection: Option<Selection>| {
            let mut protocol = protocol.clone();
            let method = &mut protocol.training.method;
            let is_recorded = |&role: &Role| {
                self.dataset.recordings.iter().any(|recording| recording.measurements.lead(role).is_some())
            };
            method.recipe = Some(method.recipe_for(&self.dataset));
            method.without =
                Role::ALL.into_iter().filter(is_recorded).filter(|role| !kept.contains(role)).collect();
            method.selection = selection;
            Experiment { question: Question::Channels, name, dataset: &self.dataset, protocol }
        };
        let first = self.roles[0];
        let alone = self.roles.iter().map(|&role| experiment(role.to_string(), &[role], None));
        let beside = |&role: &Role| {
            experiment(
                format!("{first} + {BEST} of {role}"),
                &[first, role],
                Some(Selection::BestOf(role, BEST)),
            )
        };
        alone
            .chain(self.roles[1..].iter().map(beside))
            .chain([experiment("All channels".to_owned(), &self.roles, None)])
            .collect()
    }
}
