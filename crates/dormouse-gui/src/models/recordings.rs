//! Choosing the scored recordings to train on, and saying which are of the same animal.

use std::path::{Path, PathBuf};

use dormouse_core::Member;
use dormouse_formats::DataFolder;
use dormouse_workflow::{CohortFile, MemberLabels};
use egui::{Grid, ScrollArea, TextEdit, Ui};

use crate::jobs::{Job, Outcome};
use crate::path_field::{PathField, Pick, file_name};
use crate::view_context::ViewContext;
use crate::widgets::{self, counted, grouped};

struct Candidate {
    member: Member,
    title: String,
    /// How many labels people gave it, in words.
    labels: String,
    chosen: bool,
}

#[derive(Default)]
pub(super) struct Recordings {
    field: PathField,
    listing: Option<Job<(CohortFile, Vec<Candidate>)>>,
    file: Option<CohortFile>,
    candidates: Vec<Candidate>,
    failure: Option<String>,
}

impl Recordings {
    /// Lists the open folder if nothing else was asked for, and in any case counts the labels anew.
    pub(super) fn refresh(&mut self, cx: ViewContext) {
        if self.field.path().is_none()
            && let Some(folder) = cx.folder
        {
            self.field = PathField::new(&folder.path);
        }
        let data = cx.data.clone();
        self.listing = self.field.path().map(|path| cx.jobs.start_quietly(move |_| list(&path, &data)));
        if self.listing.is_none() {
            self.candidates = Vec::new();
            self.failure = None;
        }
    }

    /// The chosen ones; `None` if there are none, or they are still being listed.
    pub(super) fn cohort(&self) -> Option<CohortFile> {
        let mut file = self.file.clone()?;
        let chosen = self.candidates.iter().filter(|candidate| candidate.chosen);
        let member = |candidate: &Candidate| match candidate.member.subject.trim() {
            "" => Member { subject: candidate.title.clone(), ..candidate.member.clone() },
            subject => Member { subject: subject.to_owned(), ..candidate.member.clone() },
        };
        file.cohort.members = chosen.map(member).collect();
        (self.listing.is_none() && !file.cohort.members.is_empty()).then_some(file)
    }

    pub(super) fn path(&self) -> Option<PathBuf> {
        self.field.path()
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: ViewContext) {
        self.poll();
        ui.weak("A folder of scored recordings, a cohort CSV, or one recording.");
        if self.field.show(ui, cx.jobs, "Recordings", Pick::Folder).changed() {
            self.refresh(ViewContext { folder: None, ..cx });
        }
        self.failure.iter().for_each(|cause| widgets::warning_text(ui, cause));
        if self.candidates.is_empty() {
            return;
        }
        ui.horizontal(|ui| {
            let chosen = self.candidates.iter().filter(|candidate| candidate.chosen).count();
            ui.label(format!(
                "{} of {} chosen",
                grouped(chosen),
                counted(self.candidates.len(), "recording", "recordings")
            ));
            for (text, chosen) in [("All", true), ("None", false)] {
                if ui.button(text).clicked() {
                    self.candidates.iter_mut().for_each(|candidate| candidate.chosen = chosen);
                }
            }
            ui.weak("Give recordings of one animal the same subject, so that they are left out together.");
        });
        for warning in self.file.iter().flat_map(|file| &file.warnings) {
            widgets::warning_text(ui, warning);
        }
        ScrollArea::vertical().id_salt("candidates").max_height(180.0).auto_shrink([false, true]).show(
            ui,
            |ui| {
                Grid::new("candidates").min_col_width(180.0).spacing([16.0, 4.0]).show(ui, |ui| {
                    for heading in ["Recording", "Subject", "People's labels"] {
                        ui.weak(heading);
                    }
                    ui.end_row();
                    for Candidate { member, title, labels, chosen } in &mut self.candidates {
                        ui.checkbox(chosen, title.as_str());
                        ui.add(TextEdit::singleline(&mut member.subject).desired_width(180.0))
                            .accessible_name(format!("Subject of {title}"));
                        ui.label(labels.as_str());
                        ui.end_row();
                    }
                });
            },
        );
    }

    fn poll(&mut self) {
        match Job::take(&mut self.listing) {
            Some(Outcome::Done((file, mut candidates))) => {
                for new in &mut candidates {
                    let same = |old: &&Candidate| {
                        old.member.recording == new.member.recording && old.title == new.title
                    };
                    if let Some(old) = self.candidates.iter().find(same) {
                        new.member.subject.clone_from(&old.member.subject);
                        new.chosen = if old.labels == new.labels { old.chosen } else { new.chosen };
                    }
                }
                self.file = Some(file);
                self.candidates = candidates;
                self.failure = None;
            }
            Some(Outcome::Failed(cause)) => (self.candidates, self.failure) = (Vec::new(), Some(cause)),
            Some(Outcome::Cancelled) | None => {}
        }
    }
}

fn list(path: &Path, data: &DataFolder) -> anyhow::Result<(CohortFile, Vec<Candidate>)> {
    let listed = CohortFile::read(path, data)?;
    let candidate = |member: &Member| {
        let file = file_name(&member.recording);
        let title = member.animal.as_ref().map_or(file.clone(), |animal| format!("{file} · {animal}"));
        let (labels, chosen) = match listed.labels_of(member) {
            MemberLabels::ScoreFile => ("from its score file".to_owned(), true),
            MemberLabels::ScoringFile { labelled, epochs } => {
                (format!("{} of {}", grouped(labelled), counted(epochs, "epoch", "epochs")), true)
            }
            MemberLabels::OwnStages => ("the file's own stages".to_owned(), true),
            MemberLabels::None => ("none yet".to_owned(), false),
            MemberLabels::Unreadable(cause) => (cause, false),
        };
        Candidate { member: member.clone(), title, labels, chosen }
    };
    let candidates = listed.cohort.members.iter().map(candidate).collect();
    Ok((listed, candidates))
}
