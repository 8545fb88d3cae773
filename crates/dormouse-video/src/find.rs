//! Which clips are a recording's, and which camera each is of.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use dormouse_core::Recording;
use dormouse_formats::{is_hidden, is_recording, is_scores, list_recordings};

use crate::name_time::start_in;

const EXTENSIONS: &[&str] =
    &["mp4", "m4v", "mov", "avi", "mkv", "webm", "ogv", "wmv", "asf", "mpg", "mpeg", "ts", "mts", "flv"];
const FOLDER_WORDS: &[&str] = &["video", "cam", "movie", "clip"];
/// A number after one of these tells cameras apart. After anything else it counts one camera's clips.
const CAMERA_WORDS: &[&str] =
    &["cam", "camera", "cage", "box", "ch", "channel", "mouse", "rat", "animal", "subject"];
const TIMES_ENDINGS: &[&str] =
    &["_timestamps", ".timestamps", "-timestamps", "_timestamp", "_frametimes", "_times"];
/// How long before the recording a clip may begin and still be taken to reach into it.
const EARLIEST_S: f64 = -86_400.0;

#[derive(Default)]
pub(crate) struct Cameras {
    /// Each one's clips, in the order of their names.
    pub clips: BTreeMap<String, Vec<PathBuf>>,
    /// Whether they could as well be another recording's.
    pub are_doubtful: bool,
}

impl Cameras {
    /// The clip that a user chose, or all in the folder that they chose.
    pub(crate) fn at(path: &Path) -> anyhow::Result<Self> {
        ensure!(path.exists(), "{}: there is no such file or folder", path.display());
        let (folder, clips) =
            if path.is_dir() { (path, clips_in(path, 2)) } else { (folder_of(path), vec![path.to_owned()]) };
        Ok(Self::of(clips, folder, ""))
    }

    /// Those that are named after the recording, or else those that are named after no other and fit its time.
    pub(crate) fn beside(path: &Path, recording: &Recording) -> Self {
        let (folder, own) = (folder_of(path), stem(path));
        let mut clips = clips_in(folder, 0);
        for below in entries(folder).filter(|entry| entry.is_dir()) {
            let name = name(&below).to_lowercase();
            if FOLDER_WORDS.iter().any(|word| name.contains(word)) || is_named_after(&name, &own) {
                clips.extend(clips_in(&below, 2));
            }
        }
        if clips.is_empty() {
            return Self::default();
        }
        let mut stems: Vec<String> =
            list_recordings(folder).unwrap_or_default().iter().map(|other| stem(other)).collect();
        stems.push(own.clone());
        let owner = |clip: &PathBuf| {
            let names = Vec::from_iter(
                clip.strip_prefix(folder)
                    .unwrap_or(clip)
                    .iter()
                    .map(|part| part.to_string_lossy().to_lowercase()),
            );
            stems
                .iter()
                .filter(|stem| names.iter().any(|name| is_named_after(name, stem)))
                .max_by_key(|stem| stem.len())
        };
        if clips.iter().any(|clip| owner(clip) == Some(&own)) {
            clips.retain(|clip| owner(clip) == Some(&own));
            return Self::of(clips, folder, &own);
        }
        let has_others = stems.iter().any(|stem| *stem != own);
        let fits = |clip: &PathBuf| {
            let starts = start_in(&name(clip)).zip(recording.start);
            starts.map_or(!has_others, |((start, _), origin)| {
                (EARLIEST_S..recording.duration_s).contains(&(start - origin).as_seconds_f64())
            })
        };
        clips.retain(|clip| owner(clip).is_none() && fits(clip));
        let are_doubtful = has_others || clips.iter().any(|clip| start_in(&name(clip)).is_none());
        Self { are_doubtful, ..Self::of(clips, folder, "") }
    }

    fn of(mut clips: Vec<PathBuf>, folder: &Path, recording_stem: &str) -> Self {
        clips.sort_by(|a, b| natord::compare_ignore_case(&a.to_string_lossy(), &b.to_string_lossy()));
        let mut cameras = Self::default();
        for clip in clips {
            cameras.clips.entry(camera_of(&clip, folder, recording_stem)).or_default().push(clip);
        }
        cameras
    }
}

/// The clip's folders and name, without its time, its count, and folders that are only dates.
fn camera_of(clip: &Path, folder: &Path, recording_stem: &str) -> String {
    let mut own = clip.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let time = start_in(&own).map(|(_, place)| place);
    let uncounted = own.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let word = uncounted.trim_end_matches(['-', '_', ' ']).to_lowercase();
    let is_counted = uncounted.len() >= time.as_ref().map_or(recording_stem.len(), |place| place.end)
        && !CAMERA_WORDS.iter().any(|camera| word.ends_with(camera));
    if is_counted {
        own.truncate(uncounted.len());
    }
    if let Some(place) = time {
        own.replace_range(place, "…");
    }
    let folders = folder_of(clip)
        .strip_prefix(folder)
        .into_iter()
        .flatten()
        .map(|part| part.to_string_lossy().into_owned());
    let parts: Vec<String> = folders.filter(|part| part.contains(char::is_alphabetic)).chain([own]).collect();
    parts.join("/")
}

/// The file beside a clip that has the time of each of its frames, and whether its name says that it is one.
pub(crate) fn frame_times_of(clip: &Path, siblings: &[PathBuf]) -> Option<(PathBuf, bool)> {
    let own = stem(clip);
    let start = start_in(&name(clip)).map(|(start, _)| start);
    let tables = || siblings.iter().filter(|path| has_extension(path, &["npy", "csv", "tsv", "txt"]));
    let named = tables()
        .find(|path| stem(path).strip_prefix(&own).is_some_and(|ending| TIMES_ENDINGS.contains(&ending)));
    // Bonsai gives each of the two a word of its own and the time at which it was opened.
    let mut coeval = tables().filter(|path| {
        let starts = start_in(&name(path)).zip(start);
        stem(path).contains("time")
            && starts.is_some_and(|((theirs, _), own)| (theirs - own).abs().as_seconds_f64() <= 2.0)
    });
    let only_coeval = || coeval.next().filter(|_| coeval.next().is_none());
    let namesake = || tables().find(|path| stem(path) == own && !is_recording(path) && !is_scores(path));
    named.or_else(only_coeval).map(|path| (path.clone(), true)).or_else(|| Some((namesake()?.clone(), false)))
}

/// `mouse1_top` is named after `mouse1`, and `mouse10` is not.
fn is_named_after(name: &str, stem: &str) -> bool {
    name.strip_prefix(stem).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
}

fn clips_in(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let mut clips = Vec::new();
    for entry in entries(folder) {
        if has_extension(&entry, EXTENSIONS) && entry.is_file() {
            clips.push(entry);
        } else if depth > 0 && entry.is_dir() {
            clips.extend(clips_in(&entry, depth - 1));
        }
    }
    clips
}

pub(crate) fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| !is_hidden(path))
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(crate) fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// In lower case, and without the `.joined` of a joined recording.
fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
        .trim_end_matches(".joined")
        .to_owned()
}
