//! Cohorts: a CSV that lists recordings, a folder of scored recordings, or one recording.

use std::path::{Path, PathBuf};

use dormouse_core::{Cohort, Member};

use crate::cohort_table::{self, existing};
use crate::disk::{self, DataFolder};
use crate::error::{FileError, InFile, Result};
use crate::recording::{has_own_stages, has_sample_columns, is_recording, is_scores, list_recordings};
use crate::store::{RecordingState, recording_state, saved_animals};
use crate::text::{code_page_warning, decode};

/// Lists a cohort's members. A recording that is missing fails only when it is loaded.
///
/// A folder stands for its `cohort.csv` if it has one, and else for those of its recordings that have a
/// scoring file, a `NAME.scores.csv` or stages of their own.
pub fn read_cohort(path: &Path, data: &DataFolder) -> Result<Cohort> {
    read_cohort_with_warnings(path, data).map(|(cohort, _)| cohort)
}

/// Like [`read_cohort`], and also says what it had to assume of who is who, and of which values are the same.
pub fn read_cohort_with_warnings(path: &Path, data: &DataFolder) -> Result<(Cohort, Vec<String>)> {
    let mut warnings = Vec::new();
    let mut members = if let Some(root) = crate::bids::root_of(path) {
        crate::bids::members(root, data, &mut warnings)?
    } else if path.is_dir() {
        match existing(path, "cohort.csv") {
            listing if listing.is_file() => return read_cohort_with_warnings(&listing, data),
            _ => members_in_folder(path, data).or_else(|error| score_files(path).ok_or(error))?,
        }
    } else if is_one_recording(path)? {
        Some(scored_members(path, data))
            .filter(|members| !members.is_empty())
            .unwrap_or_else(|| vec![member(path, None)])
    } else {
        warnings
            .extend(code_page_warning(path).map(|warning| format!("{}: {warning}", disk::file_name(path))));
        cohort_table::members(path, data, &mut warnings).in_file(path)?
    };
    warnings.extend(name_subjects(&mut members));
    Ok((Cohort { name: cohort_name(path), members }, warnings))
}

fn is_one_recording(path: &Path) -> Result<bool> {
    let is_table = cohort_table::find(&decode(&disk::head(path).in_file(path)?)).is_some();
    Ok(is_recording(path) || !is_table && (is_scores(path) || has_sample_columns(path)))
}

/// The hypnograms of a folder that holds no recording.
fn score_files(folder: &Path) -> Option<Vec<Member>> {
    let mut paths = disk::files_in(folder).ok()?;
    if paths.iter().any(|path| is_recording(path)) {
        return None;
    }
    paths.retain(|path| is_scores(path));
    paths.sort_by(|a, b| natord::compare_ignore_case(&disk::file_name(a), &disk::file_name(b)));
    (!paths.is_empty()).then(|| paths.iter().map(|path| member(path, None)).collect())
}

/// Makes each file whose subject is not named a subject of its own, and says so if there are several.
fn name_subjects(members: &mut [Member]) -> Option<String> {
    let stems: Vec<PathBuf> = members.iter().map(|member| member.recording.with_extension("")).collect();
    let mut assumed = Vec::new();
    for (member, stem) in members.iter_mut().zip(&stems).filter(|(member, _)| member.subject.is_empty()) {
        let name = Member::shortest_name(stem, &stems);
        let name = name.trim_end_matches(".scores");
        member.subject = member.animal.as_ref().map_or(name.to_owned(), |animal| format!("{name} {animal}"));
        if !assumed.contains(&member.subject) {
            assumed.push(member.subject.clone());
        }
    }
    let has_others = members.iter().any(|member| Some(&member.subject) != assumed.first());
    let more = if assumed.len() > 3 { format!(" and {} more", assumed.len() - 3) } else { String::new() };
    (!assumed.is_empty() && has_others).then(|| {
        format!(
            "Nothing says which animal or person some recordings are of, so each is taken to be a different one: {}{more}. \
             If any is recorded twice, n is too high; name them in a cohort's column \"subject\".",
            assumed[..assumed.len().min(3)].join(", ")
        )
    })
}

/// A file called `cohort.csv` is known by its folder.
fn cohort_name(path: &Path) -> String {
    let path = disk::resolved(path);
    match disk::file_stem(&path) {
        _ if path.is_dir() => disk::file_name(&path),
        stem if stem.eq_ignore_ascii_case("cohort") => disk::file_name(disk::folder_of(&path)),
        stem => stem,
    }
}

/// Its subject is named once all members are known.
fn member(recording: &Path, animal: Option<String>) -> Member {
    Member { recording: recording.to_owned(), animal, ..Member::default() }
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
