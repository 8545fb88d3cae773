//! Opening a recording of any kind, by its content. EDF and the rigs' own files are read in place, and a power
//! table into memory. `matlab` files and `columns` of text can only be read through, so `spool` decodes them to
//! temporary files, while `timebase` takes the rate and the gaps from their times. Parts can be `joined`, fast
//! channels go through `downsample`, and `growth` looks for what has been written since.

mod column_head;
mod columns;
mod describe;
mod downsample;
mod eeglab;
mod growth;
pub(crate) mod joined;
mod labchart;
mod labchart_text;
mod matlab;
mod matlab_extras;
mod matlab_rates;
mod power_table;
mod spool;
mod timebase;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use dormouse_core::{Annotation, Progress, Recording};

use self::column_head::Head;
pub use self::describe::{Description, Levels, describe_recording};
pub use self::growth::Growth;
use self::joined::Joined;
pub use self::joined::{consecutive_parts, parts_of};
use crate::edf::{Edf, is_edf};
use crate::error::{Fault, InFile, Result, refuse};
use crate::rigs::{self, Rig};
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
    Rig,
    Joined,
    /// Also EEGLAB and NumPy.
    Mat,
    LabChartText,
    PowerTable,
    Columns,
}

fn kind_of(path: &Path) -> Result<Kind, Fault> {
    let head = disk::head(path);
    if head.as_ref().is_ok_and(|head| is_edf(head)) && !rigs::is_raw_samples(path) {
        return Ok(Kind::Edf);
    } else if Rig::of(path).is_some() {
        return Ok(Kind::Rig);
    } else if path.is_dir()
        && let Some(why) =
            disk::files_in(path).iter().flatten().find_map(|file| rigs::why_not_read(file, &[]))
    {
        refuse!("{why}");
    }
    let head = head?;
    if mat::is_mat(&head) || mat::is_numpy(&head) || rigs::eeglab_set_of(path).is_some() {
        return Ok(Kind::Mat);
    } else if let Some(why) = rigs::why_not_read(path, &head) {
        refuse!("{why}");
    }
    let text = text::decode(&head);
    if joined::is_joined(&text) {
        return Ok(Kind::Joined);
    } else if labchart_text::is_export(&text) {
        return Ok(Kind::LabChartText);
    } else if power_table::find(&text).is_some() {
        return Ok(Kind::PowerTable);
    }
    let columns = Head::find(&text);
    if scores::has_stage_column(&text) && !columns.as_ref().is_some_and(Head::is_fast) {
        refuse!("it holds scores, not a recording; open the recording, then import this file")
    } else if columns.is_some() {
        Ok(Kind::Columns)
    } else {
        refuse!(
            "it is not an EDF or BDF file, a power table, a MATLAB file or columns of samples, \
             nor a file of Open Ephys, Intan, Spike2, Sirenia, BrainVision, EEGLAB, LabChart or NumPy"
        )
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
    let mut recording = open_native(path, options)?;
    downsample::offer(&mut recording, Default::default());
    Ok(recording)
}

fn open_native(path: &Path, options: &OpenOptions) -> Result<Recording, Fault> {
    match kind_of(path)? {
        Kind::Rig => rig(path)?.open(),
        Kind::Joined => Joined::read(path)?.open(path),
        Kind::LabChartText => labchart_text::read(path, options.rate_hz),
        Kind::Edf => match Edf::open(path)? {
            edf if edf.has_signals() => Ok(edf.into_recording()),
            _ => refuse!(
                "it holds annotations but no signals; open the recording, then import this file as scores"
            ),
        },
        Kind::PowerTable => power_table::read(path),
        Kind::Mat => matlab::read(&rigs::main_file(path), options.rate_hz),
        Kind::Columns => columns::read(path, options.rate_hz),
    }
}

fn rig(path: &Path) -> Result<Rig, Fault> {
    Rig::of(path).ok_or_else(|| Fault::new("there is no such file or folder"))
}

/// The annotations of an EDF+ or BDF+ file, or a rig's markers and digital pulses, by onset. Files that are read
/// whole have theirs in [`Recording::annotations`] instead.
pub fn read_annotations(path: &Path, progress: &Progress) -> Result<Vec<Annotation>> {
    annotations_of(path, progress).in_file(path)
}

fn annotations_of(path: &Path, progress: &Progress) -> Result<Vec<Annotation>, Fault> {
    match kind_of(path) {
        Ok(Kind::Edf) => {
            let mut annotations = Edf::open(path)?.annotations(progress)?;
            annotations
                .iter_mut()
                .for_each(|annotation| annotation.text = scores::event_text(&annotation.text));
            Ok(annotations)
        }
        Ok(Kind::Rig) => rig(path)?.events(progress),
        Ok(Kind::Joined) => Joined::read(path)?.annotations(&mut Vec::new(), progress),
        _ => disk::open(path).map(|_| Vec::new()),
    }
}

/// Whether the file starts like a recording. A damaged EDF file counts, so that opening it can say what is wrong.
pub fn is_recording(path: &Path) -> bool {
    match kind_of(path) {
        Ok(Kind::Edf) => Edf::open(path).map_or(true, |edf| edf.has_signals()),
        Ok(Kind::PowerTable | Kind::Joined | Kind::LabChartText) => true,
        Ok(Kind::Rig) => rigs::main_file(path) == path,
        Ok(Kind::Mat) => matlab::is_recording(path),
        Ok(Kind::Columns) => disk::head(path)
            .is_ok_and(|head| Head::find(&text::decode(&head)).is_some_and(|head| head.names_a_signal())),
        Err(_) if disk::is_apple_double(path) => false,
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
        && Rig::of(path).is_none()
        && !scores::is_event_table(&text)
        && (is_edf(&head)
            || scores::is_database(&head)
            || mat::is_mat(&head) && !matlab::has_signal(path)
            || store::is_scoring_file(path)
            || text.trim_start().starts_with('<')
            || scores::is_scoring_hero(&text)
            || kind_of(path).is_err() && text.matches('\0').count() < 16 && scores::has_stage_column(&text))
}

/// Whether the file has columns of numbers, which are a recording only to someone who points at them.
pub(crate) fn has_sample_columns(path: &Path) -> bool {
    kind_of(path).is_ok_and(|kind| {
        matches!(kind, Kind::Columns | Kind::Rig) || kind == Kind::Mat && matlab::has_signal(path)
    })
}

/// Whether the file is a recording, or a part of one.
pub(crate) fn is_signal_file(path: &Path) -> bool {
    match kind_of(path) {
        Ok(kind) => matches!(kind, Kind::Mat | Kind::Rig) || is_recording(path),
        Err(_) => disk::head(path)
            .is_ok_and(|head| rigs::why_not_read(path, &head).is_some() || scores::is_database(&head)),
    }
}

/// The recordings in a folder, with `mouse2` before `mouse10`. Only the subfolders that Open Ephys makes are
/// searched. A joined recording stands for its parts, which would else count twice.
pub fn list_recordings(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = disk::files_in(folder)?;
    paths.retain(|path| is_recording(path));
    let below = rigs::recordings_below(folder).into_iter().filter(|path| path.parent() != Some(folder));
    let below: Vec<PathBuf> = below.filter(|path| !paths.contains(path)).collect();
    let parts = paths.iter().flat_map(|path| parts_of(path));
    let parts: HashSet<PathBuf> = parts.map(|part| disk::resolved(&part)).collect();
    paths
        .sort_by(|a, b| natord::compare_ignore_case(&disk::file_name(a), &disk::file_name(b)).then(a.cmp(b)));
    paths.extend(below);
    paths.retain(|path| parts.is_empty() || !parts.contains(&disk::resolved(path)));
    Ok(paths)
}

/// Whether the file is a power table with a column of stages, or was scored in Sirenia.
pub(crate) fn has_own_stages(path: &Path) -> bool {
    scores::holds_sirenia_scores(path)
        || disk::head(path).is_ok_and(|head| {
            power_table::find(&text::decode(&head)).is_some_and(|table| table.has(&["stage"]))
        })
}
