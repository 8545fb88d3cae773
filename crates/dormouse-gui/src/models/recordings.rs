//! Choosing the scored recordings to train on, and saying which are of the same animal.

use std::path::{Path, PathBuf};

use dormouse_core::{Cohort, Member};
use dormouse_formats::{DataFolder, RecordingState, read_cohort, recording_state, scores_beside};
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
    listing: Option<Job<(String, Vec<Candidate>)>>,
    name: String,
    candidates: Vec<Candidate>,
    failure: Option<String>,
}

impl Recordings {
    /// Lists the open folder if nothing else was asked for, and in any case counts the labels anew.
    pub(super) fn refresh(&mut self, cx: ViewContext) {
        if let Some(folder) = cx.folder.filter(|_| self.field.path().is_none()) {
            self.field = PathField::new(&folder.path);
        }
        let data = cx.data.clone();
        self.listing = self.field.path().map(|path| cx.jobs.start_quietly(move |_| list(&path, &data)));
        if self.listing.is_none() {
            (self.candidates, self.failure) = (Vec::new(), None);
        }
    }

    pub(super) fn cohort(&self) -> Cohort {
        let chosen = self.candidates.iter().filter(|candidate| candidate.chosen);
        let member = |candidate: &Candidate| match candidate.member.subject.trim() {
            "" => Member { subject: candidate.title.clone(), ..candidate.member.clone() },
            subject => Member { subject: subject.to_owned(), ..candidate.member.clone() },
        };
        Cohort { name: self.name.clone(), members: chosen.map(member).collect() }
    }

    pub(super) fn path(&self) -> Option<PathBuf> {
        self.field.path()
    }

    pub(super) fn is_ready(&self) -> bool {
        self.listing.is_none() && self.candidates.iter().any(|candidate| candidate.chosen)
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
        ScrollArea::vertical().id_salt("candidates").max_height(180.0).auto_shrink([false, true]).show(
            ui,
            |ui| {
                Grid::new("candidates").min_col_width(180.0).spacing([16.0, 4.0]).show(ui, |ui| {
                    ["Recording", "Subject", "People's labels"]
                        .into_iter()
                        .for_each(|heading| _ = ui.weak(heading));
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
            Some(Outcome::Done((name, mut candidates))) => {
                for new in &mut candidates {
                    let same = |old: &&Candidate| {
                        old.member.recording == new.member.recording && old.title == new.title
                    };
                    if let Some(old) = self.candidates.iter().find(same) {
                        new.member.subject.clone_from(&old.member.subject);
                        new.chosen = if old.labels == new.labels { old.chosen } else { new.chosen };
                    }
                }
                (self.name, self.candidates, self.failure) = (name, candidates, None);
            }
            Some(Outcome::Failed(cause)) => (self.candidates, self.failure) = (Vec::new(), Some(cause)),
            Some(Outcome::Cancelled) | None => {}
        }
    }
}

fn list(path: &Path, data: &DataFolder) -> anyhow::Result<(String, Vec<Candidate>)> {
    let cohort = read_cohort(path, data)?;
    let candidate = |member: Member| {
        let file = file_name(&member.recording);
        let title = member.animal.as_ref().map_or(file.clone(), |animal| format!("{file} · {animal}"));
        let (labels, chosen) = match recording_state(&member.recording, member.animal.as_deref(), data) {
            _ if member.scores.is_some() => ("from its score file".to_owned(), true),
            RecordingState::Scored(summary) if summary.labelled == 0 => {
                let has_scores = scores_beside(&member.recording, member.animal.as_deref()).is_file();
                (
                    (if has_scores { "those of its score file, if any" } else { "none yet" }).to_owned(),
                    has_scores,
                )
            }
            RecordingState::Scored(summary) => (
                format!("{} of {}", grouped(summary.labelled), counted(summary.epochs, "epoch", "epochs")),
                true,
            ),
            RecordingState::Unscored => ("the file's own stages".to_owned(), true),
            RecordingState::Unreadable(cause) => (cause, false),
        };
        Candidate { member, title, labels, chosen }
    };
    Ok((cohort.name, cohort.members.into_iter().map(candidate).collect()))
}
