//! The JSON sidecar that says what the codes in a BIDS events file mean.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::disk;
use crate::scores::names::{Meaning, known_name, meaning_of_name};
use crate::text::{column_key, read_text};

/// For each column's key, its codes and their meanings.
pub(super) type Levels = BTreeMap<String, BTreeMap<String, Meaning>>;

pub(super) fn levels_beside(events: &Path, remarks: &mut Vec<String>) -> Levels {
    for sidecar in sidecars(events) {
        let json = read_text(&sidecar).map_err(|fault| fault.to_string());
        match json.and_then(|text| serde_json::from_str(&text).map_err(|error| error.to_string())) {
            Ok(json) if !levels_in(&json).is_empty() => return levels_in(&json),
            Ok(_) => {}
            Err(cause) => {
                remarks.push(format!("Its sidecar {} cannot be read: {cause}.", disk::file_name(&sidecar)))
            }
        }
    }
    Levels::new()
}

/// Nearest first. A sidecar applies to the files in and below its folder whose names have all its name's parts.
fn sidecars(events: &Path) -> Vec<PathBuf> {
    // Data type, session, subject and data set.
    const FOLDERS: usize = 4;
    let events = std::path::absolute(events).unwrap_or_else(|_| events.to_owned());
    let stem = disk::file_stem(&events);
    let applies = |path: &PathBuf| {
        let is_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
        let own = disk::file_stem(path);
        is_json
            && (own == stem
                || own.ends_with("events")
                    && own.split('_').all(|part| stem.split('_').any(|other| other == part)))
    };
    let in_folder = |folder: &Path| {
        let mut paths = disk::files_in(folder).unwrap_or_default();
        paths.retain(applies);
        paths.sort_by_key(|path| std::cmp::Reverse(path.as_os_str().len()));
        paths
    };
    events.ancestors().skip(1).take(FOLDERS).flat_map(in_folder).collect()
}

/// The columns whose levels name stages.
fn levels_in(json: &Value) -> Levels {
    let described = json.as_object().into_iter().flatten().filter_map(|(column, description)| {
        let is_ours = description["Description"].as_str().is_some_and(|text| text.contains("Dormouse"));
        let meanings = description["Levels"].as_object()?.iter().filter_map(|(code, level)| {
            let name = level.as_str().or_else(|| level["Description"].as_str())?;
            Some((code.clone(), if is_ours { meaning_of_name(name)? } else { known_name(name)? }))
        });
        let meanings: BTreeMap<String, Meaning> = meanings.collect();
        (!meanings.is_empty()).then(|| (column_key(column), meanings))
    });
    described.collect()
}
