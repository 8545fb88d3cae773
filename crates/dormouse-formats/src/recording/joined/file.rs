//! `NAME.joined.json`, as it is stored.

use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Joined, Part};
use crate::error::{Fault, refuse};
use crate::text::read_text;
use crate::{disk, limits};

const FORMAT: &str = "dormouse-joined";
const VERSION: u32 = 1;
const TIME: &str = "%Y-%m-%dT%H:%M:%S%.f";

#[derive(Deserialize)]
struct Head {
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    format: String,
    version: u32,
    by_time: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rate_hz: Option<f64>,
    parts: Vec<StoredPart>,
}

#[derive(Serialize, Deserialize)]
struct StoredPart {
    /// From the file's own folder, with `/` on every system.
    path: String,
    onset_s: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    start: Option<String>,
}

pub(crate) fn is_joined(text: &str) -> bool {
    let value =
        text.split_once("\"format\"").map(|(_, rest)| rest.trim_start().trim_start_matches(':').trim_start());
    text.trim_start().starts_with('{')
        && value.is_some_and(|value| value.starts_with(&format!("\"{FORMAT}\"")))
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(format_args!("its list of parts is damaged ({cause}); join the parts again"))
}

impl Joined {
    pub(crate) fn read(path: &Path) -> Result<Self, Fault> {
        if !is_joined(&crate::text::decode(&disk::head(path)?)) {
            refuse!("it is no joined recording");
        }
        let text = read_text(path)?;
        if serde_json::from_str::<Head>(&text).map_err(damaged)?.version > VERSION {
            refuse!("it was joined by a newer Dormouse; update this one");
        }
        let stored: Stored = serde_json::from_str(&text).map_err(damaged)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut parts = Vec::new();
        for StoredPart { path, onset_s, start } in stored.parts {
            limits::check_duration(onset_s)?;
            let start = start.map(|start| chrono::NaiveDateTime::parse_from_str(&start, TIME));
            let path = folder.join(path.split('/').collect::<PathBuf>());
            parts.push(Part { path, onset_s, start: start.transpose().map_err(damaged)? });
        }
        if parts.first().is_none_or(|first| first.onset_s != 0.0)
            || !parts.is_sorted_by(|a, b| a.onset_s < b.onset_s)
        {
            return Err(damaged("they are not in order"));
        }
        Ok(Self { parts, rate_hz: stored.rate_hz, by_time: stored.by_time })
    }

    pub(crate) fn write(&self, path: &Path) -> Result<(), Fault> {
        let folder = disk::resolved(disk::folder_of(path));
        let mut parts = Vec::new();
        for part in &self.parts {
            let start = part.start.map(|start| start.format(TIME).to_string());
            parts.push(StoredPart { path: relative(&part.path, &folder)?, onset_s: part.onset_s, start });
        }
        let stored = Stored {
            format: FORMAT.to_owned(),
            version: VERSION,
            by_time: self.by_time,
            rate_hz: self.rate_hz,
            parts,
        };
        disk::replace(path, |out| {
            serde_json::to_writer_pretty(&mut *out, &stored)?;
            writeln!(out)
        })
        .map_err(|error| Fault::new(format_args!("cannot write it: {}", Fault::from(error))))
    }
}

/// A part that is a link keeps its own name, beside which its scores are.
fn relative(part: &Path, folder: &Path) -> Result<String, Fault> {
    let part = disk::resolved(disk::folder_of(part)).join(part.file_name().unwrap_or_default());
    let shared = part.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        refuse!("it must be on the same drive as its part {}", part.display());
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let steps: Option<Vec<&str>> =
        up.chain(part.components().skip(shared)).map(|step| step.as_os_str().to_str()).collect();
    let Some(steps) = steps else { refuse!("the name of its part {} is not valid text", part.display()) };
    Ok(steps.join("/"))
}
