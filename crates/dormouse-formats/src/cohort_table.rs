//! The cohort CSV: which column says what, and which of its values are the same.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use dormouse_core::{Member, Setup, Species};

use crate::disk::DataFolder;
use crate::error::{Fault, refuse};
use crate::recording::open_recording;
use crate::store::saved_animals;
use crate::text::{Row, Table, is_missing, read_text, text_from_cell};

/// What labs call the column that says who a recording is of, the surest first.
const SUBJECT_NOUNS: [&str; 11] = [
    "subject",
    "subj",
    "participant",
    "patient",
    "person",
    "mouse",
    "rat",
    "animal",
    "eartag",
    "individual",
    "",
];
const SUBJECT_ENDINGS: [&str; 9] = ["id", "", "name", "no", "nr", "num", "number", "code", "#"];

pub(crate) fn find(text: &str) -> Option<Table<'_>> {
    Table::find(text, |table| table.has(&["recording"]))
}

/// A member's subject is empty where the table does not name it.
pub(crate) fn members(
    path: &Path,
    data: &DataFolder,
    warnings: &mut Vec<String>,
) -> Result<Vec<Member>, Fault> {
    let text = read_text(path)?;
    let Some(table) = find(&text) else {
        refuse!("it is neither a recording nor a cohort, whose header has a column \"recording\"")
    };
    let folder = path.parent().unwrap_or(Path::new(""));
    let [recording, scores, animal, hours] =
        ["recording", "scores", "animal", "hours"].map(|key| table.column(&[key]));
    let subject = subject_column(&table);
    let is_trait = |column: usize| ![recording, scores, table.column(&["subject"])].contains(&Some(column));
    let mut members: Vec<Member> = Vec::new();
    let mut listed = Vec::new();
    table.for_each_row(|row| {
        let filled = |column| Some(row.optional(column)).filter(|cell| !is_missing(cell));
        if table.is_heading(row) {
            return Ok(());
        }
        let Some(file) = filled(recording) else { refuse!("the row names no recording") };
        let names = table.names.iter().enumerate().filter(|(column, name)| !name.is_empty() && is_trait(*column));
        let member = Member {
            recording: existing(folder, file),
            scores: filled(scores).map(|scores| existing(folder, scores)),
            animal: filled(animal).map(text_from_cell),
            subject: filled(subject).map(text_from_cell).unwrap_or_default(),
            traits: names.map(|(column, name)| (name.to_lowercase(), trait_value(row, column))).collect(),
        };
        let identity = (member.recording.clone(), member.animal.clone(), member.scores.clone(), row.optional(hours).to_owned());
        if listed.contains(&identity) {
            refuse!("{file} is listed twice, and would count twice; a column \"hours\" gives each row its own part");
        }
        listed.push(identity);
        members.push(member);
        Ok(())
    })?;
    if members.is_empty() {
        refuse!("it has a header but lists no recording");
    }
    if subject.is_some() && subject == animal {
        // In a file that holds several, "1" is a place on the rig, and the next file's "1" may be another animal.
        for member in members.iter_mut().filter(|member| holds_several(&member.recording, data)) {
            member.subject.clear();
        }
    }
    warnings.extend(unify_spellings(&mut members));
    Ok(members)
}

pub(crate) fn subject_column(table: &Table) -> Option<usize> {
    let mut keys: Vec<String> = Vec::new();
    for noun in SUBJECT_NOUNS {
        let endings = if noun.is_empty() { &SUBJECT_ENDINGS[..1] } else { &SUBJECT_ENDINGS };
        keys.extend(endings.iter().map(|ending| format!("{noun}{ending}")));
    }
    // A bare "animal" may only say which of a file's animals is meant, so every other name goes first.
    keys.sort_by_key(|key| (key == "id", key == "animal", key != "subject"));
    table.column(&keys.iter().map(String::as_str).collect::<Vec<&str>>())
}

fn holds_several(recording: &Path, data: &DataFolder) -> bool {
    saved_animals(recording, data).iter().any(Option::is_some)
        || open_recording(recording)
            .is_ok_and(|opened| Setup::guess_animals(&opened, Species::default()).len() > 1)
}

/// A number with a decimal comma is given a point.
fn trait_value(row: &Row, column: usize) -> String {
    let number = if row.cell(column).contains(',') { row.try_number(column) } else { None };
    number.map_or_else(|| text_from_cell(row.cell(column)), |number| number.to_string())
}

/// Makes `WT` and `wt` one group, and `M1` and `m1` one subject, under the spelling that comes first. Alleles such
/// as `Aa` and `aa` stay apart. Either may be wrong, so it returns a warning for each.
fn unify_spellings(members: &mut [Member]) -> Vec<String> {
    let mut cells: BTreeMap<(&str, String), Vec<&mut String>> = BTreeMap::new();
    for Member { subject, traits, .. } in members {
        let traits = traits.iter_mut().map(|(column, value)| (column.as_str(), value));
        for (column, value) in
            traits.chain([("subject", subject)]).filter(|(_, value)| !Member::is_unknown(value))
        {
            cells.entry((column, value.to_lowercase())).or_default().push(value);
        }
    }
    let mut warnings = Vec::new();
    for ((column, lower), values) in cells {
        let mut spellings: Vec<String> = Vec::new();
        for value in &values {
            if !spellings.contains(value) {
                spellings.push((*value).clone());
            }
        }
        if spellings.len() == 1 {
            continue;
        }
        let listed = spellings.join(", ");
        if column != "subject" && is_pairs_of_alleles(&lower) {
            warnings.push(format!("In the column \"{column}\", {listed} are taken as different genotypes. If they are one, spell them alike."));
        } else {
            warnings.push(format!("In the column \"{column}\", {listed} are taken as one value. If they are not, let more than letter case tell them apart."));
            values.into_iter().for_each(|value| value.clone_from(&spellings[0]));
        }
    }
    warnings
}

/// As in `aa`, `aabb`, `a/a` or `db/db`.
fn is_pairs_of_alleles(lower: &str) -> bool {
    let is_locus = |locus: &str| match locus.split_once('/') {
        Some((first, second)) => first == second,
        None => {
            locus.as_bytes().chunks(2).all(|pair| matches!(pair, [a, b] if a == b && a.is_ascii_alphabetic()))
        }
    };
    lower.split([' ', ';']).filter(|locus| !locus.is_empty()).all(is_locus)
}

/// The path as it is written, or else as Windows would find it: with backslashes, and in any letter case.
pub(crate) fn existing(folder: &Path, written: &str) -> PathBuf {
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
