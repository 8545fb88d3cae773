//! Open Ephys, whose recordings are folders: `legacy` has a file for each channel, and `binary` one for each stream.

pub(super) mod binary;
pub(super) mod legacy;

use std::path::{Path, PathBuf};

use crate::disk;

/// The folders that Open Ephys makes within a session's, each with a number after its name.
const OWN_FOLDERS: [&str; 3] = ["Record Node ", "experiment", "recording"];

/// The kind and the number of such a folder.
fn own_folder(folder: &Path) -> Option<(&'static str, u32)> {
    let name = disk::file_name(folder);
    OWN_FOLDERS.into_iter().find_map(|kind| Some((kind, name.strip_prefix(kind)?.parse().ok()?)))
}

/// The main files of the recordings in a folder, and in those below it that Open Ephys made.
pub(crate) fn recordings_in(folder: &Path) -> Vec<PathBuf> {
    fn search(folder: &Path, depth: usize, found: &mut Vec<PathBuf>) {
        found.extend(legacy::recordings_in(folder));
        found.extend(Some(folder.join(binary::STRUCTURE)).filter(|structure| structure.is_file()));
        if depth == OWN_FOLDERS.len() {
            return;
        }
        for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
            if own_folder(&entry.path()).is_some() {
                search(&entry.path(), depth + 1, found);
            }
        }
    }
    let mut found = Vec::new();
    search(folder, 0, &mut found);
    found.sort_by(|a, b| natord::compare(&a.to_string_lossy(), &b.to_string_lossy()));
    found
}

/// The session's folder, which people name, and the experiment and recording if they are not the first.
fn session_name(main_file: &Path) -> String {
    let main_file = std::path::absolute(main_file).unwrap_or_else(|_| main_file.to_owned());
    let mut names = Vec::new();
    for folder in main_file.ancestors().skip(1) {
        match own_folder(folder) {
            Some((kind, number)) if kind == OWN_FOLDERS[0] || number == 1 => {}
            Some(_) => names.insert(0, disk::file_name(folder)),
            None => {
                names.insert(0, disk::file_name(folder));
                break;
            }
        }
    }
    names.join(" ")
}

/// For a channel that states none: the headstage's are in microvolts, and the other inputs in volts.
fn usual_unit(channel: &str) -> &'static str {
    if channel.contains("ADC") || channel.contains("AUX") { "V" } else { "uV" }
}

fn line_name(line: u64) -> String {
    format!("TTL {line}")
}
