//! Opening a recording of any kind, by its content. EDF is read in place and a power table into memory.
//! `matlab` files and `columns` of text can only be read through, so `spool` decodes them to temporary files,
//! while `timebase` takes the rate and the gaps from their times.

mod column_head;
mod columns;
mod describe;
mod labchart;
mod matlab;
mod power_table;
mod spool;
mod timebase;

use std::path::{Path, PathBuf};

use dormouse_core::{Annotation, Progress, Recording};

use self::column_head::Head;
pub use self::describe::{Description, Levels, describe_recording};
use crate::edf::{Edf, is_edf};
use crate::error::{Fault, InFile, Result, refuse};
use crate::{disk, mat, scores, store, text};

/// What a file may not say about itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OpenOptions {
    /// The sampling rate of a `.mat` file or of CSV columns. It must not contradict a rate that they store.
    /// Other files ignore it.
    pub rate_hz: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Edf,
    Mat,
    PowerTable,
    Columns,
}

fn kind_of(path: &Path) -> Result<Kind, Fault> {
    let head = disk::head(path)?;
    if is_edf(&head) {
        return Ok(Kind::Edf);
    } else if mat::is_mat(&head) {
        return Ok(Kind::Mat);
    }
    let text = text::decode(&head);
    if power_table::find(&text).is_some() {
        return Ok(Kind::PowerTable);
    }
    let columns = Head::find(&text);
    if scores::has_stage_column(&text) && !columns.as_ref().is_some_and(Head::is_fast) {
        refuse!("it holds scores, not a recording; open the recording, then import this file")
    } else if columns.is_some() {
        Ok(Kind::Columns)
    } else {
        refuse!("it is not an EDF or BDF file, a power table, a MATLAB file or columns of samples")
    }
}

/// Opens EDF, BDF or a power table. An EDF file opens at once whatever its length, so its annotations,
/// which are spread all through it, are left to [`read_annotations`].
pub fn open_recording(path: &Path) -> Result<Recording> {
    open_recording_with(path, &OpenOptions::default())
}

/// Like [`open_recording`], and also opens `.mat` files and columns of samples.
pub fn open_recording_with(path: &Path, options: &OpenOptions) -> Result<Recording> {
    open(path, options).in_file(path)
}

fn open(path: &Path, options: &OpenOptions) -> Result<Recording, Fault> {
    match kind_of(path)? {
        Kind::Edf => match Edf::open(path)? {
            edf if edf.has_signals() => Ok(edf.into_recording()),
            _ => refuse!(
                "it holds annotations but no signals; open the recording, then import this file as scores"
            ),
        },
        Kind::PowerTable => power_table::read(path),
        Kind::Mat => matlab::read(path, options.rate_hz),
        Kind::Columns => columns::read(path, options.rate_hz),
    }
}

/// The annotations of an EDF+ or BDF+ file, by onset. Other recordings have none.
pub fn read_annotations(path: &Path, progress: &Progress) -> Result<Vec<Annotation>> {
    if !is_edf(&disk::head(path).in_file(path)?) {
        return Ok(Vec::new());
    }
    let mut annotations = Edf::open(path).and_then(|edf| edf.annotations(progress)).in_file(path)?;
    annotations.iter_mut().for_each(|annotation| annotation.text = scores::event_text(&annotation.text));
    Ok(annotations)
}

/// Whether the file starts like a recording. A damaged EDF file counts, so that opening it can say what is wrong.
pub fn is_recording(path: &Path) -> bool {
    match kind_of(path) {
        Ok(Kind::Edf) => Edf::open(path).map_or(true, |edf| edf.has_signals()),
        Ok(Kind::PowerTable) => true,
        Ok(Kind::Mat) => matlab::is_recording(path),
        Ok(Kind::Columns) => disk::head(path)
            .is_ok_and(|head| Head::find(&text::decode(&head)).is_some_and(|head| head.names_a_signal())),
        // An acquisition that failed leaves such a file, and must not go unnoticed.
        Err(_) => path
            .extension()
            .is_some_and(|extension| ["edf", "bdf"].iter().any(|own| extension.eq_ignore_ascii_case(own))),
    }
}

/// Whether the file starts like scores and is no recording, though some recordings hold scores too.
pub fn is_scores(path: &Path) -> bool {
    let Ok(head) = disk::head(path) else { return false };
    let text = text::decode(&head);
    !is_recording(path)
        && (is_edf(&head)
            || mat::is_mat(&head) && !matlab::has_signal(path)
            || store::is_scoring_file(path)
            || text.trim_start().starts_with('<')
            || scores::is_scoring_hero(&text)
            || kind_of(path).is_err() && text.matches('\0').count() < 16 && scores::has_stage_column(&text))
}

/// Whether the file has columns of numbers, which are a recording only to someone who points at them.
pub(crate) fn has_sample_columns(path: &Path) -> bool {
    kind_of(path).is_ok_and(|kind| kind == Kind::Columns || kind == Kind::Mat && matlab::has_signal(path))
}

/// Whether the file is a recording, or a part of one.
pub(crate) fn is_signal_file(path: &Path) -> bool {
    kind_of(path).is_ok_and(|kind| kind == Kind::Mat || is_recording(path))
}

/// The recordings in a folder, with `mouse2` before `mouse10`. Subfolders are not searched.
pub fn list_recordings(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = disk::files_in(folder)?;
    paths.retain(|path| is_recording(path));
    paths
        .sort_by(|a, b| natord::compare_ignore_case(&disk::file_name(a), &disk::file_name(b)).then(a.cmp(b)));
    Ok(paths)
}

/// Whether the file is a power table with a column of stages.
pub(crate) fn has_own_stages(path: &Path) -> bool {
    disk::head(path)
        .is_ok_and(|head| power_table::find(&text::decode(&head)).is_some_and(|table| table.has(&["stage"])))
}
