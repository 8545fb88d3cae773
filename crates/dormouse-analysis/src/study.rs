//! The recordings of one analysis, each reduced to a summary.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use dormouse_core::{Annotation, Convention, Member, Progress, ScoredRecording, Species};
use dormouse_formats::{DataFolder, LoadOptions, load_member_with, read_annotations, read_cohort};

use crate::measure::Summary;
use crate::notes::Notes;
use crate::{Error, Measured, Protocol, Scale};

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
        let cohort = read_cohort(path, data)?;
        let mut study = Self::empty(cohort.name, protocol, path);
        let listing = if path.is_dir() { path.join("cohort.csv") } else { path.to_owned() };
        if let Some(warning) = dormouse_formats::code_page_warning(&listing) {
            study.notes.say(format!("{}: {warning}", listing.file_name().unwrap_or_default().display()));
        }
        for (index, member) in cohort.members.iter().enumerate() {
            let progress = progress.part(index, cohort.members.len());
            progress.say(format!("{} of {}: {}", index + 1, cohort.members.len(), member.subject));
            study
                .inputs
                .extend([Some(&member.recording), member.scores.as_ref()].into_iter().flatten().cloned());
            match study.read_member(member, data, &progress) {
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
            let measured = Measured::streamed(scored, protocol, progress)?;
            return Self::of_recording(path, scored, &measured, annotations, protocol, progress);
        }
        let name = &scored.recording.name;
        let mut study = Self::empty(name.clone(), protocol, path);
        let member = Member { subject: name.clone(), ..Member::default() };
        let summary = Summary::of(scored, measured, &member, annotations, protocol, progress)?;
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

    fn read_member(&mut self, member: &Member, data: &DataFolder, progress: &Progress) -> Result<(), Error> {
        let (scored, remarks) = load_member_with(member, data, &LoadOptions::default())?;
        let measured = Measured::streamed(&scored, &self.protocol, &progress.between(0.0, 0.2))?;
        let annotations = match scored.setup.species.profile().convention {
            Convention::Clinical => read_annotations(&member.recording, &progress.between(0.2, 0.3))?,
            Convention::Rodent => Vec::new(),
        };
        let progress = progress.between(0.3, 1.0);
        let summary = Summary::of(&scored, &measured, member, &annotations, &self.protocol, &progress)?;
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
        self.species = species;
        self.summaries.push(summary);
        Ok(())
    }
}
