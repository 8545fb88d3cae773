//! Cohorts: a CSV that lists recordings, a folder of scored recordings, or one recording.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use dormouse_core::{Cohort, Member};

use crate::disk::{self, DataFolder};
use crate::error::{Fault, FileError, InFile, Result, refuse};
use crate::recording::{has_own_stages, has_sample_columns, is_recording, list_recordings};
use crate::store::{RecordingState, recording_state, saved_animals};
use crate::text::{Row, Table, decode, is_missing, read_text, text_from_cell};

/// Lists a cohort's members. No recording is opened, so one that is missing fails only when it is loaded.
///
/// A folder stands for its `cohort.csv` if it has one, and else for those of its recordings that have a
/// scoring file, a `NAME.scores.csv` or stages of their own.
pub fn read_cohort(path: &Path, data: &DataFolder) -> Result<Cohort> {
    let members = if path.is_dir() {
        match existing(path, "cohort.csv") {
            listing if listing.is_file() => return read_cohort(&listing, data),
            _ => members_in_folder(path, data)?,
        }
    } else if is_recording(path)
        || find(&decode(&disk::head(path).in_file(path)?)).is_none() && has_sample_columns(path)
    {
        Some(scored_members(path, data))
            .filter(|members| !members.is_empty())
            .unwrap_or_else(|| vec![member(path, None)])
    } else {
        members_in_table(path).in_file(path)?
    };
    Ok(Cohort { name: cohort_name(path), members })
}

/// A file called `cohort.csv` is known by its folder.
fn cohort_name(path: &Path) -> String {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    match disk::file_stem(&path) {
        _ if path.is_dir() => disk::file_name(&path),
        stem if stem.eq_ignore_ascii_case("cohort") => disk::file_name(disk::folder_of(&path)),
        stem => stem,
    }
}

fn member(recording: &Path, animal: Option<String>) -> Member {
    let stem = disk::file_stem(recording);
    let subject = animal.as_ref().map_or(stem.clone(), |animal| format!("{stem} {animal}"));
    Member { recording: recording.to_owned(), animal, subject, ..Member::default() }
}

pub(crate) fn members_in_folder(folder: &Path, data: &DataFolder) -> Result<Vec<Member>> {
    let recordings = list_recordings(folder)?;
    let members: Vec<Member> =
        recordings.iter().flat_map(|recording| scored_members(recording, data)).collect();
    match recordings.len() {
        0 => Err(FileError::new(folder, "the folder holds no recordings")),
        count if members.is_empty() => {
            Err(FileError::new(folder, format_args!("none of its {count} recordings has been scored")))
        }
        _ => Ok(members),
    }
}

/// One for each animal of the recording that has scores.
fn scored_members(recording: &Path, data: &DataFolder) -> Vec<Member> {
    let mut animals = saved_animals(recording, data);
    animals.retain(|animal| recording_state(recording, animal.as_deref(), data) != RecordingState::Unscored);
    let scores = crate::scores_beside(recording, None);
    if !animals.is_empty() {
        animals.into_iter().map(|animal| member(recording, animal)).collect()
    } else if has_own_stages(recording) {
        vec![member(recording, None)]
    } else {
        Vec::from_iter(scores.is_file().then(|| Member { scores: Some(scores), ..member(recording, None) }))
    }
}

fn find(text: &str) -> Option<Table<'_>> {
    Table::find(text, |table| table.has(&["recording"]))
}

fn members_in_table(path: &Path) -> Result<Vec<Member>, Fault> {
    let text = read_text(path)?;
    let Some(table) = find(&text) else {
        refuse!("it is neither a recording nor a cohort, whose header has a column \"recording\"")
    };
    let folder = path.parent().unwrap_or(Path::new(""));
    let [recording, scores, subject, animal] =
        ["recording", "scores", "subject", "animal"].map(|key| table.column(&[key]));
    let mut spellings = Spellings::default();
    let mut members = Vec::new();
    table.for_each_row(|row| {
        let filled = |column| Some(row.optional(column)).filter(|cell| !is_missing(cell));
        if table.is_heading(row) {
            return Ok(());
        }
        let Some(file) = filled(recording) else { refuse!("the row names no recording") };
        let mut member = member(&existing(folder, file), filled(animal).map(text_from_cell));
        member.scores = filled(scores).map(|scores| existing(folder, scores));
        if let Some((column, name)) = subject.zip(filled(subject)) {
            member.subject = spellings.first(column, text_from_cell(name));
        }
        let others = table.names.iter().enumerate().filter(|(column, name)| {
            !name.is_empty() && ![recording, scores, subject].contains(&Some(*column))
        });
        let traits = others
            .map(|(column, name)| (name.to_lowercase(), spellings.first(column, trait_value(row, column))));
        member.traits = BTreeMap::from_iter(traits);
        let is_same = |other: &Member| {
            (&other.recording, &other.animal, &other.scores)
                == (&member.recording, &member.animal, &member.scores)
        };
        if members.iter().any(is_same) {
            refuse!("{file} is listed twice, and would count twice");
        }
        members.push(member);
        Ok(())
    })?;
    if members.is_empty() {
        refuse!("it has a header but lists no recording");
    }
    Ok(members)
}

/// A number with a decimal comma is given a point.
fn trait_value(row: &Row, column: usize) -> String {
    let number = row.try_number(column).filter(|_| row.cell(column).contains(','));
    number.map_or_else(|| text_from_cell(row.cell(column)), |number| number.to_string())
}

/// Makes `WT` and `wt` one group, and `M1` and `m1` one subject, under the spelling that comes first.
#[derive(Default)]
struct Spellings(HashMap<(usize, String), String>);

impl Spellings {
    fn first(&mut self, column: usize, value: String) -> String {
        self.0.entry((column, value.to_lowercase())).or_insert(value).clone()
    }
}

/// The path as it is written, or else as Windows would find it: with backslashes, and in any letter case.
fn existing(folder: &Path, written: &str) -> PathBuf {
    let literal = folder.join(written);
    if literal.exists() {
        return literal;
    }
    let step = |path: PathBuf, part: &str| {
        let entries = std::fs::read_dir(if path.as_os_str().is_empty() { Path::new(".") } else { &path });
        let names = entries.into_iter().flatten().flatten().map(|entry| entry.file_name());
        let mut alike = names.filter(|name| name.to_string_lossy().to_lowercase() == part.to_lowercase());
        match alike.next() {
            Some(name) if !path.join(part).exists() => path.join(name),
            _ => path.join(part),
        }
    };
    Some(written.split(['/', '\\']).fold(folder.to_owned(), step))
        .filter(|path| path.exists())
        .unwrap_or(literal)
}
