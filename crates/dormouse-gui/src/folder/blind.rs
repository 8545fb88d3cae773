//! A folder as someone who scores blind sees it: in random order, and without names.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use super::Folder;
use crate::opening::Blind;
use crate::path_field::file_name;

/// A recording's place in the order, which is each scorer's own and the same at every sitting.
pub(super) fn rank(scorer: &str, recording: &Path) -> u64 {
    let mut hasher = DefaultHasher::new();
    (scorer.to_lowercase(), super::title_of(recording)).hash(&mut hasher);
    hasher.finish()
}

impl Folder {
    /// `None` unless the folder is being scored blind.
    pub(crate) fn blind(&self, recording: &Path) -> Option<Blind> {
        let scorer = self.blind_scorer.clone()?;
        let files = self.entries.chunk_by(|a, b| a.path == b.path);
        let before = files.take_while(|animals| animals[0].path != recording).count();
        Some(Blind { scorer, alias: format!("Recording {}", before + 1) })
    }

    pub(crate) fn masked(&self, text: &str) -> String {
        if self.blind_scorer.is_none() {
            return text.to_owned();
        }
        let mut names = vec![(self.path.display().to_string(), "…".to_owned())];
        for entry in &self.entries {
            let stem = entry.path.file_stem().unwrap_or_default().to_string_lossy();
            // A very short name would be found within other words.
            for name in [file_name(&entry.path), format!("{stem}.dormouse"), super::title_of(&entry.path)] {
                if name.len() > 3 && text.contains(&name) {
                    names.push((name, self.title_of(entry)));
                }
            }
        }
        names.sort_by_key(|(name, _)| std::cmp::Reverse(name.len()));
        names.iter().fold(text.to_owned(), |text, (name, alias)| text.replace(name, alias))
    }
}
