//! A BIDS data set as a cohort: a member for each scored recording, with its participant's columns.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use dormouse_core::{Member, Species};

use crate::disk::{self, DataFolder};
use crate::error::{Fault, FileError, InFile, Result, refuse};
use crate::store::{RecordingState, recording_state};
use crate::text::{Table, counted, listing, read_text};

const PARTICIPANTS: &str = "participants.tsv";
const DESCRIPTION: &str = "dataset_description.json";
const MODALITIES: [&str; 2] = ["eeg", "ieeg"];
const RECORDINGS: [&str; 4] = ["edf", "bdf", "vhdr", "set"];
const ENTITIES: [(&str, &str); 4] =
    [("ses", "session"), ("task", "task"), ("acq", "acquisition"), ("run", "run")];

type Traits = BTreeMap<String, String>;

/// The data set's folder, if `path` is that or one of the two files that describe it.
pub(crate) fn root_of(path: &Path) -> Option<&Path> {
    let is_own_file = [PARTICIPANTS, DESCRIPTION].iter().any(|name| path.ends_with(name));
    let root = if is_own_file { disk::folder_of(path) } else { path };
    let is_described = [PARTICIPANTS, DESCRIPTION].iter().any(|name| root.join(name).is_file());
    // A lab's own list says which of its recordings are meant.
    let is_listed = !is_own_file && root.join("cohort.csv").is_file();
    (is_described && !is_listed && !entries(root, "sub-").is_empty()).then_some(root)
}

/// Links whose targets have not been downloaded are among them.
fn entries(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let all = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut paths: Vec<PathBuf> = all.filter(|path| disk::file_name(path).starts_with(prefix)).collect();
    paths.sort_by(|a, b| natord::compare(&disk::file_name(a), &disk::file_name(b)));
    paths
}

/// The files that share a name up to its last part.
#[derive(Default)]
struct Run {
    name: String,
    recording: Option<PathBuf>,
    events: Option<PathBuf>,
}

fn runs_of(subject: &Path) -> Vec<Run> {
    let sessions = std::iter::once(subject.to_owned()).chain(entries(subject, "ses-"));
    let folders = sessions.flat_map(|session| MODALITIES.map(|modality| session.join(modality)));
    let mut runs: Vec<Run> = Vec::new();
    for file in folders.flat_map(|folder| entries(&folder, "sub-")) {
        let file_name = disk::file_name(&file);
        let Some((name, ending)) = file_name.rsplit_once('_') else { continue };
        let Some((suffix, extension)) = ending.split_once('.') else { continue };
        let is_recording = MODALITIES.contains(&suffix) && RECORDINGS.contains(&&*extension.to_lowercase());
        if !is_recording && ending != "events.tsv" {
            continue;
        }
        let index = runs.iter().position(|run| run.name == name).unwrap_or(runs.len());
        if index == runs.len() {
            runs.push(Run { name: name.to_owned(), ..Run::default() });
        }
        let slot = if is_recording { &mut runs[index].recording } else { &mut runs[index].events };
        *slot = slot.take().or(Some(file).filter(|file| file.is_file()));
    }
    runs
}

/// BIDS names a species in Latin.
fn species_key(name: &str) -> Option<&'static str> {
    let latin = [
        ("mus musculus", Species::Mouse),
        ("rattus norvegicus", Species::Rat),
        ("homo sapiens", Species::Human),
    ];
    latin.into_iter().find(|(own, _)| name.eq_ignore_ascii_case(own)).map(|(_, species)| species.key())
}

fn participants(path: &Path) -> Result<BTreeMap<String, Traits>, Fault> {
    let text = read_text(path)?;
    let Some(table) = Table::find(&text, |table| table.names.iter().any(|name| name == "participant_id"))
    else {
        refuse!("it has no column \"participant_id\"")
    };
    let mut participants = BTreeMap::new();
    table.for_each_row(|row| {
        let cells = table
            .names
            .iter()
            .enumerate()
            .map(|(column, name)| (name.to_lowercase(), row.cell(column).to_owned()));
        let mut traits: Traits = cells.filter(|(name, _)| !name.is_empty()).collect();
        let id = traits.remove("participant_id").unwrap_or_default();
        if let Some(species) = traits.get_mut("species") {
            *species = species_key(species).unwrap_or(species).to_owned();
        }
        let id = format!("sub-{}", id.trim_start_matches("sub-"));
        if participants.insert(id.clone(), traits).is_some() {
            refuse!("{id} is listed twice");
        }
        Ok(())
    })?;
    Ok(participants)
}

pub(crate) fn members(root: &Path, data: &DataFolder, warnings: &mut Vec<String>) -> Result<Vec<Member>> {
    let table = root.join(PARTICIPANTS);
    let participants = if table.is_file() { participants(&table).in_file(&table)? } else { BTreeMap::new() };
    let subjects: Vec<(String, Vec<Run>)> =
        entries(root, "sub-").iter().map(|subject| (disk::file_name(subject), runs_of(subject))).collect();
    let has_signals = subjects.iter().flat_map(|(_, runs)| runs).any(|run| run.recording.is_some());
    let mut members = Vec::new();
    let mut unscored = Vec::new();
    let mut without_signals = Vec::new();
    for (subject, runs) in subjects {
        for Run { name, recording, events } in runs {
            let is_scored = |path: &Path| recording_state(path, None, data) != RecordingState::Unscored;
            let (recording, scores) = match (recording, events) {
                (Some(recording), events) if events.is_some() || is_scored(&recording) => (recording, events),
                (Some(_), _) => {
                    unscored.push(name);
                    continue;
                }
                (None, Some(events)) if !has_signals => (events, None),
                (None, _) => {
                    without_signals.push(name);
                    continue;
                }
            };
            let mut traits = participants.get(&subject).cloned().unwrap_or_default();
            for (key, value) in name.split('_').filter_map(|entity| entity.split_once('-')) {
                if let Some((_, column)) = ENTITIES.iter().find(|(own, _)| *own == key) {
                    traits.entry((*column).to_owned()).or_insert_with(|| value.to_owned());
                }
            }
            members.push(Member { recording, scores, subject: subject.clone(), traits, ..Member::default() });
        }
    }
    if members.is_empty() {
        return Err(FileError::new(
            root,
            "it is a BIDS data set, but has no EEG recording with an events file or a scoring",
        ));
    }
    if !has_signals {
        warnings.push("None of the data set's signals are here, so only its stages are read.".to_owned());
    }
    for (names, why) in [(unscored, "having no scores"), (without_signals, "having no signals here")] {
        if !names.is_empty() {
            warnings.push(format!(
                "Left out for {why}, {}: {}.",
                counted(names.len(), "recording"),
                listing(names)
            ));
        }
    }
    let absent = participants.keys().filter(|id| members.iter().all(|member| member.subject != **id)).count();
    if absent > 0 {
        warnings.push(format!(
            "{PARTICIPANTS} lists {} with no scored recording here.",
            counted(absent, "participant")
        ));
    }
    Ok(members)
}
