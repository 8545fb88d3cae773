//! The recordings of one analysis, each reduced to a summary.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use dormouse_core::{Annotation, EventKind, Member, Progress, ScoredRecording, Species};
use dormouse_formats::{
    DataFolder, LoadOptions, load_member_with, read_annotations, read_cohort_with_warnings,
};

use crate::measure::{HOUR_S, Row, Schedule, Summary};
use crate::notes::Notes;
use crate::{Baseline, Error, Measured, Protocol, Scale};

#[derive(Clone, Debug)]
pub struct Study {
    pub(crate) name: String,
    pub(crate) species: Species,
    pub(crate) protocol: Protocol,
    /// At least one.
    pub(crate) summaries: Vec<Summary>,
    pub(crate) notes: Notes,
    failures: Vec<String>,
    inputs: Vec<PathBuf>,
}

impl Study {
    /// Reads a cohort file, a folder of scored recordings or one recording, one recording at a time.
    /// Those that cannot be analysed are left out and named in [`Self::failures`].
    pub fn read(
        path: &Path,
        data: &DataFolder,
        protocol: &Protocol,
        progress: &Progress,
    ) -> Result<Self, Error> {
        protocol.check()?;
        let (cohort, warnings) = read_cohort_with_warnings(path, data)?;
        let mut study = Self::empty(cohort.name, protocol, path);
        warnings.iter().for_each(|warning| study.notes.alert(warning));
        let baseline = match &protocol.baseline {
            Some(baseline) => Some((&baseline.column, baseline.spelling_in(&cohort.members)?)),
            None => None,
        };
        let paths: Vec<PathBuf> = cohort.members.iter().map(|member| member.recording.clone()).collect();
        let schedules = Schedule::of_all(&cohort.members, &mut study.notes);
        for (index, (member, schedule)) in cohort.members.iter().zip(schedules).enumerate() {
            let progress = progress.part(index, cohort.members.len());
            progress.say(format!("{} of {}: {}", index + 1, cohort.members.len(), member.subject));
            study
                .inputs
                .extend([Some(&member.recording), member.scores.as_ref()].into_iter().flatten().cloned());
            let file_name = Member::shortest_name(&member.recording, &paths);
            let schedule = schedule.map_err(|cause| Error::Setting(format!("{file_name}: {cause}")));
            let row = schedule.map(|schedule| Row {
                file_name,
                subject: member.subject.clone(),
                traits: member.traits.clone(),
                schedule,
                is_baseline: baseline
                    .as_ref()
                    .is_some_and(|(column, value)| member.traits.get(*column) == Some(value)),
                is_alone: paths.len() == 1,
            });
            match row.and_then(|row| study.read_member(member, row, data, &progress)) {
                Err(error) if cohort.members.len() == 1 => return Err(error),
                Err(error) => study.failures.push(error.to_string()),
                Ok(()) => {}
            }
            progress.advance(1.0)?;
        }
        if study.summaries.is_empty() {
            let causes: String = study.failures.iter().map(|cause| format!("\n{cause}")).collect();
            let text = format!("{}: it has no recording that can be analysed{causes}", path.display());
            return Err(Error::NothingToAnalyse(text));
        }
        Ok(study)
    }

    /// Of a recording that is already open, as it is scored now. `annotations` are the recording's own.
    pub fn of_recording(
        path: &Path,
        scored: &ScoredRecording,
        measured: &Measured,
        annotations: &[Annotation],
        protocol: &Protocol,
        progress: &Progress,
    ) -> Result<Self, Error> {
        protocol.check()?;
        if !measured.fits(scored, protocol) {
            let measured = Measured::streamed(scored, protocol)?;
            return Self::of_recording(path, scored, &measured, annotations, protocol, progress);
        }
        let name = &scored.recording.name;
        let mut study = Self::empty(name.clone(), protocol, path);
        let row = Row { file_name: name.clone(), subject: name.clone(), is_alone: true, ..Row::default() };
        let summary = Summary::of(scored, measured, row, annotations, protocol, progress)?;
        study.add(scored, summary, &scored.recording.repairs)?;
        Ok(study)
    }

    pub fn protocol(&self) -> &Protocol {
        &self.protocol
    }

    pub fn species(&self) -> Species {
        self.species
    }

    /// The number of recordings that were analysed.
    pub fn recordings(&self) -> usize {
        self.summaries.len()
    }

    /// For animals, absolute for one recording and relative for several, whose gains may differ. For people
    /// decibels, since their slow waves would flatten everything else on a linear scale.
    pub fn usual_scale(&self) -> Scale {
        match self.summaries.len() {
            _ if self.baseline().is_some() => Scale::Baseline,
            _ if self.species.is_clinical() => Scale::Decibels,
            1 => Scale::Absolute,
            _ => Scale::Relative,
        }
    }

    /// Whether any spectrum was computed from samples, so that the window's length matters.
    pub fn has_traces(&self) -> bool {
        self.summaries.iter().any(|summary| summary.has_traces)
    }

    /// The cohort's further columns, by which groups can be compared.
    pub fn columns(&self) -> Vec<String> {
        let names: BTreeSet<&String> =
            self.summaries.iter().flat_map(|summary| summary.traits.keys()).collect();
        names.into_iter().cloned().collect()
    }

    /// The values in one of [`Self::columns`], in the order of the cohort.
    pub fn values(&self, column: &str) -> Vec<String> {
        let mut values: Vec<String> = Vec::new();
        for value in self.summaries.iter().filter_map(|summary| summary.traits.get(column)) {
            if !Member::is_unknown(value) && !values.contains(value) {
                values.push(value.clone());
            }
        }
        values
    }

    /// The kinds of event that any recording has, as they are shown.
    pub fn event_kinds(&self) -> Vec<EventKind> {
        let mut kinds =
            self.summaries.iter().flat_map(|own| &own.events.kinds).map(|own| own.kind.clone()).collect();
        crate::events::sort(&mut kinds);
        kinds
    }

    /// Whether any recording has more than its hypnogram.
    pub fn has_spectra(&self) -> bool {
        self.summaries.iter().any(|summary| !summary.channels.is_empty())
    }

    /// One recording by itself has none, whatever the protocol says.
    pub(crate) fn baseline(&self) -> Option<&Baseline> {
        if self.summaries.iter().any(|summary| !summary.traits.is_empty()) {
            self.protocol.baseline.as_ref()
        } else {
            None
        }
    }

    /// Why each recording that was left out altogether could not be analysed.
    pub fn failures(&self) -> &[String] {
        &self.failures
    }

    /// The files that were read, which no output may replace.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Whether an animal's recording does not say at what time of day it began.
    pub fn lacks_start_times(&self) -> bool {
        !self.species.is_clinical() && self.summaries.iter().any(|summary| summary.timing.cycle.is_none())
    }

    fn empty(name: String, protocol: &Protocol, path: &Path) -> Self {
        Self {
            name,
            species: Species::default(),
            protocol: protocol.clone(),
            summaries: Vec::new(),
            notes: Notes::default(),
            failures: Vec::new(),
            inputs: vec![path.to_owned()],
        }
    }

    fn read_member(
        &mut self,
        member: &Member,
        row: Row,
        data: &DataFolder,
        progress: &Progress,
    ) -> Result<(), Error> {
        let (scored, remarks) = load_member_with(member, data, &LoadOptions::default())?;
        let measured = Measured::streamed(&scored, &self.protocol)?;
        let mut annotations = Vec::new();
        if scored.setup.species.is_clinical() || self.protocol.needs_markers(&scored) {
            annotations = read_annotations(&member.recording, &progress.between(0.0, 0.1))?;
        }
        let progress = progress.between(0.1, 1.0);
        let asked_end_s = row.schedule.hours.map_or(0.0, |[_, to_h]| to_h * HOUR_S);
        let summary = Summary::of(&scored, &measured, row, &annotations, &self.protocol, &progress)?;
        if summary.timing.row[1] < asked_end_s - summary.epoch_s {
            self.notes.about(&summary.name, "The recording ends before its row's hours do");
        }
        self.add(&scored, summary, &remarks)
    }

    fn add(&mut self, scored: &ScoredRecording, summary: Summary, remarks: &[String]) -> Result<(), Error> {
        let (name, species) = (&summary.name, scored.setup.species);
        let refuse = |why: String| Err(Error::NothingToAnalyse(format!("{name}: {why}")));
        if !self.summaries.is_empty() && species != self.species {
            let (own, theirs) = (species.key(), self.species.key());
            return refuse(format!("it is a {own} recording, and the cohort begins with a {theirs} one"));
        }
        if !summary.bouts.iter().any(|bout| bout.stage.is_state()) {
            return refuse("no epoch in the time range is scored".to_owned());
        }
        for remark in remarks {
            self.notes.say(format!("{name}: {remark}"));
        }
        summary.events.remarks.iter().for_each(|remark| self.notes.about(name, remark));
        self.species = species;
        self.summaries.push(summary);
        Ok(())
    }
}
