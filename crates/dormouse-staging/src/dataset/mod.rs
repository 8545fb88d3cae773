//! Measured recordings with people's labels, and the `folds` that divide them into training and test.

mod folds;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use dormouse_core::{Cohort, EpochLength, Member, Progress, Role, ScoredRecording, Species, Stage};
use dormouse_formats::{DataFolder, LoadOptions};

pub use self::folds::Split;
pub(crate) use self::folds::{Fold, MIN_LABELS, folds};
use crate::score::targets;
use crate::{Error, Measurements};

#[derive(Clone, Debug)]
pub struct Dataset {
    pub(crate) name: String,
    pub(crate) recordings: Vec<LabelledRecording>,
    pub(crate) simulated: bool,
    /// The roles that were taken away on purpose.
    pub(crate) left_out: Vec<Role>,
    remarks: Vec<String>,
    inputs: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
pub(crate) struct LabelledRecording {
    pub name: String,
    pub subject: String,
    /// The cohort's further columns.
    pub traits: BTreeMap<String, String>,
    pub measurements: Measurements,
    /// One for each epoch. Artifacts have none.
    pub labels: Vec<Option<Stage>>,
}

impl LabelledRecording {
    pub(crate) fn is_mostly_labelled(&self) -> bool {
        5 * self.labels.iter().flatten().count() >= 4 * self.labels.len()
    }
}

impl Dataset {
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            recordings: Vec::new(),
            simulated: false,
            left_out: Vec::new(),
            remarks: Vec::new(),
            inputs: Vec::new(),
        }
    }

    /// Opens and measures every member. One without labels is passed over with a remark.
    pub fn load(
        cohort: &Cohort,
        data: &DataFolder,
        options: &LoadOptions,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let mut dataset = Self::new(&cohort.name);
        for (index, member) in cohort.members.iter().enumerate() {
            let progress = progress.part(index, cohort.members.len());
            progress.advance(0.0)?;
            progress.say(format!("Measuring {}", member.recording.file_name().unwrap_or_default().display()));
            let (scored, remarks) = dormouse_formats::load_member_with(member, data, options)?;
            dataset.remarks.extend(remarks);
            dataset.inputs.extend(member.scores.iter().chain([&member.recording]).cloned());
            let before = dataset.recordings.len();
            dataset.add(&member.subject, &scored, &progress)?;
            if let Some(recording) = dataset.recordings.get_mut(before) {
                recording.traits.clone_from(&member.traits);
                recording.traits.retain(|_, value| !Member::is_unknown(value));
                // A large cohort has more files than a program may keep open.
                let member = member.clone();
                let data = data.clone();
                let options = *options;
                recording
                    .measurements
                    .close_file(move || Ok(dormouse_formats::load_member_with(&member, &data, &options)?.0));
            }
        }
        Ok(dataset)
    }

    /// Only people's labels become targets: what they corrected, confirmed, imported or marked as reviewed.
    pub fn add(&mut self, subject: &str, scored: &ScoredRecording, progress: &Progress) -> Result<(), Error> {
        let (name, scoring) = (&scored.recording.name, &scored.scoring);
        let labels = targets(scoring);
        if labels.iter().all(Option::is_none) {
            self.remarks
                .push(format!("{name} was left out: no person has labelled it or marked it as reviewed"));
            return Ok(());
        }
        let measurements = Measurements::take(scored, progress).map_err(|error| error.in_member(name))?;
        if scoring.grid() != measurements.grid {
            return Err(Error::OtherEpochs.in_member(name));
        }
        self.check_alike(&measurements).map_err(|error| error.in_member(name))?;
        self.remarks.extend(measurements.faults().map(|fault| format!("{name}: {fault}")));
        self.simulated |= scored.recording.simulated;
        self.recordings.push(LabelledRecording {
            name: name.clone(),
            subject: subject.into(),
            traits: BTreeMap::new(),
            measurements,
            labels,
        });
        Ok(())
    }

    fn check_alike(&self, new: &Measurements) -> Result<(), Error> {
        let Some(LabelledRecording { name, measurements: old, .. }) = self.recordings.first() else {
            return Ok(());
        };
        let (own, other) = if old.species != new.species {
            (new.species.key().into(), old.species.key().into())
        } else if old.grid.length != new.grid.length {
            (format!("scored at {}", new.grid.length), format!("scored at {}", old.grid.length))
        } else {
            return Ok(());
        };
        Err(Error::Cohort(format!("it is {own} but {name} is {other}, and one model cannot learn from both")))
    }

    /// What was repaired, passed over or left out, in words for the user.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The files that it was loaded from, which no output may replace.
    pub(crate) fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// As if the channels with these roles had not been recorded.
    pub(crate) fn without(&self, roles: &[Role]) -> Result<Cow<'_, Self>, Error> {
        if roles.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        self.kind()?;
        let kept: Vec<Role> = Role::ALL.into_iter().filter(|role| !roles.contains(role)).collect();
        let mut dataset = Self { left_out: roles.to_vec(), ..self.clone() };
        dataset
            .recordings
            .iter_mut()
            .for_each(|recording| recording.measurements = recording.measurements.of_roles(&kept));
        dataset.recordings.retain(|recording| recording.measurements.live().next().is_some());
        if dataset.recordings.is_empty() {
            return Err(Error::Cohort(format!(
                "without {}, no working channel is left",
                crate::channel_set_name(roles)
            )));
        }
        Ok(Cow::Owned(dataset))
    }

    /// `None` while it is empty.
    pub fn species(&self) -> Option<Species> {
        self.recordings.first().map(|first| first.measurements.species)
    }

    /// The species and epoch length that all recordings share.
    pub(crate) fn kind(&self) -> Result<(Species, EpochLength), Error> {
        let first = self.recordings.first().ok_or_else(|| {
            Error::Cohort("no recording has labels from a person: correct, confirm or import some, or mark a recording as reviewed".into())
        })?;
        Ok((first.measurements.species, first.measurements.grid.length))
    }

    pub(crate) fn caution_if_simulated(&self) -> Option<String> {
        self.simulated.then(|| {
            "Some of these recordings are simulated, so the figures say nothing of real ones.".into()
        })
    }

    pub(crate) fn subjects(&self) -> Vec<String> {
        let subjects: BTreeSet<&String> =
            self.recordings.iter().map(|recording| &recording.subject).collect();
        subjects.into_iter().cloned().collect()
    }

    /// How many epochs have each stage, in the order of stages.
    pub(crate) fn label_counts(&self) -> Vec<(Stage, usize)> {
        let mut counts = BTreeMap::new();
        for &stage in self.recordings.iter().flat_map(|recording| &recording.labels).flatten() {
            *counts.entry(stage).or_default() += 1;
        }
        counts.into_iter().collect()
    }
}
