//! What a user chooses once for all recordings.
//!
//! Views change it by sending a whole new [`Settings`]. `stored` is its file.

mod looks;
mod stored;
mod stored_looks;

use std::path::{Path, PathBuf};

use dormouse_analysis::events::Detector;
use dormouse_core::{EventKind, Recording, Search, Setup, Species, Stage};
use dormouse_formats::ImportOptions;
use dormouse_workflow::RememberedSetup;
use egui::{Color32, Key, KeyboardShortcut, ThemePreference};

use crate::clock::Lights;
use crate::command::Command;
pub(crate) use looks::{Looks, Shading, TraceStyle, VideoLooks};
pub(crate) use stored::SettingsFile;

const MAX_RECENT: usize = 10;
const MAX_REMEMBERED: usize = 50;

/// What the digits 1, 2 and 3 score in mice, on which other tools disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Digits {
    Sirenia,
    AccuSleep,
}

impl Digits {
    pub(crate) fn stages(self) -> [Stage; 3] {
        match self {
            Self::Sirenia => [Stage::Wake, Stage::Nrem, Stage::Rem],
            Self::AccuSleep => [Stage::Rem, Stage::Wake, Stage::Nrem],
        }
    }
}

/// A stage that the lab has added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OwnStage {
    pub(crate) stage: Stage,
    pub(crate) key: Key,
    pub(crate) colour: [u8; 3],
}

/// How the last table of stages with this signature was read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RememberedLayout {
    pub(crate) signature: String,
    pub(crate) options: ImportOptions,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    pub(crate) scorer: String,
    pub(crate) theme: ThemePreference,
    pub(crate) sidebar: bool,
    pub(crate) digits: Digits,
    pub(crate) lights: Lights,
    pub(crate) zeitgeber: bool,
    pub(crate) learn_after_pause: bool,
    pub(crate) review_in_time_order: bool,
    pub(crate) own_stages: Vec<OwnStage>,
    /// Newest first.
    pub(crate) recent: Vec<PathBuf>,
    /// Newest first.
    pub(crate) remembered: Vec<RememberedSetup>,
    /// Newest first.
    pub(crate) layouts: Vec<RememberedLayout>,
    pub(crate) looks: Looks,
    /// Newest first.
    pub(crate) trace_styles: Vec<TraceStyle>,
    /// The keys that the user has chosen.
    pub(crate) keys: Vec<(Command, KeyboardShortcut)>,
    /// The detectors' settings that were last chosen, where they are not the usual ones.
    pub(crate) searches: Vec<(Species, Search)>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            scorer: String::new(),
            theme: ThemePreference::System,
            sidebar: true,
            digits: Digits::Sirenia,
            lights: Lights { on_s: 7.0 * 3600.0, duration_s: 12.0 * 3600.0 },
            zeitgeber: false,
            learn_after_pause: false,
            review_in_time_order: false,
            own_stages: Vec::new(),
            recent: Vec::new(),
            remembered: Vec::new(),
            layouts: Vec::new(),
            looks: Looks::default(),
            trace_styles: Vec::new(),
            keys: Vec::new(),
            searches: Vec::new(),
        }
    }
}

impl Settings {
    /// The species' stages, and then the lab's own.
    pub(crate) fn stages(&self, species: Species) -> impl Iterator<Item = Stage> {
        species.stages().iter().copied().chain(self.own_stages.iter().map(|own| own.stage))
    }

    pub(crate) fn search(&self, species: Species, kind: &EventKind) -> Option<&Search> {
        self.searches
            .iter()
            .find(|(own, search)| *own == species && search.kind == *kind)
            .map(|(_, search)| search)
    }

    /// Keeps the settings for the next recording. Its channels and its unit may be others.
    pub(crate) fn remember_search(&mut self, species: Species, search: &Search) {
        let mut kept = Search::of(search.kind.clone());
        for setting in Detector::of(&search.kind)
            .map_or(&[][..], |own| own.settings(species))
            .iter()
            .filter(|own| !own.is_of_one_file())
        {
            let changed = search.settings.get(setting.key).filter(|&&value| value != setting.usual);
            kept.settings.extend(changed.map(|&value| (setting.key.to_owned(), value)));
        }
        self.searches.retain(|(own, known)| (*own, &known.kind) != (species, &search.kind));
        self.searches.extend((!kept.settings.is_empty()).then_some((species, kept)));
    }

    /// The stage's colour everywhere in the window.
    pub(crate) fn rgb(&self, stage: Stage) -> [u8; 3] {
        self.own_stages.iter().find(|own| own.stage == stage).map_or(stage.colour(), |own| own.colour)
    }

    pub(crate) fn colour(&self, stage: Stage) -> Color32 {
        let [r, g, b] = self.rgb(stage);
        Color32::from_rgb(r, g, b)
    }

    /// Keeps the answers that hold for every file of a layout, and not those about one file's dates or scorers.
    pub(crate) fn remember_layout(&mut self, signature: &str, answers: &ImportOptions) {
        let mut options = ImportOptions::default();
        options.layout.clone_from(&answers.layout);
        options.codes.clone_from(&answers.codes);
        options.epoch_length = answers.epoch_length;
        options.blanks = answers.blanks;
        self.layouts.retain(|known| known.signature != signature);
        if options != ImportOptions::default() {
            self.layouts.insert(0, RememberedLayout { signature: signature.to_owned(), options });
            self.layouts.truncate(MAX_REMEMBERED);
        }
    }

    pub(crate) fn remember_style(&mut self, style: TraceStyle) {
        self.trace_styles.retain(|known| (&known.channels, &known.lead) != (&style.channels, &style.lead));
        self.trace_styles.insert(0, style);
        self.trace_styles.truncate(4 * MAX_REMEMBERED);
    }

    /// The key is taken from whichever command had it.
    pub(crate) fn bind(&mut self, command: Command, key: KeyboardShortcut) {
        self.keys.retain(|&(other, taken)| other != command && taken != key);
        self.keys.push((command, key));
    }

    pub(crate) fn note_opened(&mut self, path: &Path) {
        self.recent.retain(|known| known != path);
        self.recent.insert(0, path.to_owned());
        self.recent.truncate(MAX_RECENT);
    }

    pub(crate) fn remember(&mut self, recording: &Recording, setup: &Setup) {
        RememberedSetup::add(&mut self.remembered, recording, setup);
        self.remembered.truncate(MAX_REMEMBERED);
    }
}
