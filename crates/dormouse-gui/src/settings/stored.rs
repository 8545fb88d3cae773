//! The settings file. Its types are apart from the working ones, since it must open in every later release.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;

use anyhow::Context as _;
use dormouse_core::{Assignment, EpochLength, EventKind, Role, Search, Setup, Species, Stage};
use dormouse_formats::{Blanks, DataFolder, ImportOptions};
use dormouse_workflow::RememberedSetup;
use egui::{Key, ThemePreference};
use serde::{Deserialize, Serialize};

use super::stored_looks::{StoredKey, StoredLooks, StoredStyle};
use super::{Digits, OwnStage, RememberedLayout, Settings};
use crate::clock::Lights;

const VERSION: u32 = 1;
const THEMES: [(ThemePreference, &str); 3] =
    [(ThemePreference::System, "system"), (ThemePreference::Light, "light"), (ThemePreference::Dark, "dark")];
const BLANKS: [(Blanks, &str); 3] =
    [(Blanks::Unscored, "unscored"), (Blanks::Ignored, "ignore"), (Blanks::Repeat, "repeat")];
const DIGITS: [(Digits, &str); 2] = [(Digits::Sirenia, "sirenia"), (Digits::AccuSleep, "accusleep")];

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    scorer: String,
    theme: String,
    sidebar: bool,
    digits: String,
    lights_on_s: f64,
    light_period_s: f64,
    zeitgeber: bool,
    learn_after_pause: bool,
    review_in_time_order: bool,
    stages: Vec<StoredStage>,
    recent: Vec<String>,
    setups: Vec<StoredSetup>,
    /// The first release wrote none, and passes over them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    layouts: Vec<StoredLayout>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    looks: Option<StoredLooks>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    trace_styles: Vec<StoredStyle>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    keys: Vec<StoredKey>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    detectors: Vec<StoredDetector>,
}

#[derive(Serialize, Deserialize)]
struct StoredDetector {
    species: String,
    kind: String,
    settings: BTreeMap<String, f64>,
}

impl StoredDetector {
    fn of((species, search): &(Species, Search)) -> Self {
        Self {
            species: species.key().to_owned(),
            kind: search.kind.to_string(),
            settings: search.settings.clone(),
        }
    }

    fn restore(self) -> Option<(Species, Search)> {
        let mut search = Search::of(EventKind::named(&self.kind)?);
        search.settings = self.settings;
        Some((Species::from_key(&self.species)?, search))
    }
}

/// Columns and codes are written as on the command line.
#[derive(Serialize, Deserialize)]
struct StoredLayout {
    signature: String,
    columns: Option<String>,
    codes: String,
    epoch_s: Option<f64>,
    blanks: Option<String>,
}

impl StoredLayout {
    fn of(RememberedLayout { signature, options }: &RememberedLayout) -> Self {
        Self {
            signature: signature.clone(),
            columns: options.layout.as_ref().map(ToString::to_string),
            codes: options.codes.to_string(),
            epoch_s: options.epoch_length.map(EpochLength::seconds),
            blanks: options.blanks.map(|blanks| name_of(&BLANKS, blanks)),
        }
    }

    fn restore(self) -> Option<RememberedLayout> {
        let mut options = ImportOptions::default();
        options.layout = self.columns.map(|columns| columns.parse()).transpose().ok()?;
        options.codes = self.codes.parse().ok()?;
        options.epoch_length = self.epoch_s.map(EpochLength::from_seconds).transpose().ok()?;
        options.blanks = self.blanks.map(|name| value_of(&BLANKS, &name));
        Some(RememberedLayout { signature: self.signature, options })
    }
}

#[derive(Serialize, Deserialize)]
struct StoredStage {
    name: String,
    key: String,
    colour: [u8; 3],
}

#[derive(Serialize, Deserialize)]
struct StoredSetup {
    channels: Vec<String>,
    species: String,
    epoch_s: f64,
    animal: Option<String>,
    /// Role, label, and the label to subtract.
    roles: Vec<(String, String, Option<String>)>,
}

/// Where the settings are kept; nowhere, if the file there must not be replaced.
pub(crate) struct SettingsFile(Option<PathBuf>);

impl SettingsFile {
    /// The settings, and a warning if they are the defaults because the file could not be used.
    pub(crate) fn open(data: &DataFolder) -> (Self, Settings, Option<String>) {
        let path = data.path().join("settings.json");
        let unusable =
            |why: String| Some(format!("{}: {why}. Default preferences are in use.", path.display()));
        let bytes = match fs::read(&path) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return (Self(Some(path)), Settings::default(), None);
            }
            Err(error) => return (Self(None), Settings::default(), unusable(error.to_string())),
        };
        if serde_json::from_slice(&bytes).is_ok_and(|header: Header| header.version > VERSION) {
            let warning = unusable("it is from a newer Dormouse and is left as it is".to_owned());
            return (Self(None), Settings::default(), warning);
        }
        match serde_json::from_slice::<Stored>(&bytes) {
            Ok(stored) => (Self(Some(path)), stored.into(), None),
            Err(error) => {
                let warning =
                    unusable(format!("it is damaged ({error}) and is kept as settings.damaged.json"));
                let set_aside = fs::rename(&path, path.with_extension("damaged.json")).is_ok();
                (Self(set_aside.then_some(path)), Settings::default(), warning)
            }
        }
    }

    pub(crate) fn save(&self, settings: &Settings) -> anyhow::Result<()> {
        let Some(path) = &self.0 else { return Ok(()) };
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        }
        Ok(dormouse_formats::write_bytes(path, &serde_json::to_vec_pretty(&Stored::from(settings))?)?)
    }
}

fn name_of<T: PartialEq>(names: &[(T, &str)], value: T) -> String {
    names.iter().find(|(known, _)| *known == value).map(|(_, name)| (*name).to_owned()).unwrap_or_default()
}

fn value_of<T: Copy>(names: &[(T, &str)], name: &str) -> T {
    names.iter().find(|(_, known)| *known == name).unwrap_or(&names[0]).0
}

impl From<&Settings> for Stored {
    fn from(settings: &Settings) -> Self {
        let stage = |own: &OwnStage| StoredStage {
            name: own.stage.to_string(),
            key: own.key.name().to_owned(),
            colour: own.colour,
        };
        let role =
            |given: &Assignment| (given.role.key().to_owned(), given.label.clone(), given.minus.clone());
        let setup = |RememberedSetup { channels, setup }: &RememberedSetup| StoredSetup {
            channels: channels.clone(),
            species: setup.species.key().to_owned(),
            epoch_s: setup.epoch_length.seconds(),
            animal: setup.animal.clone(),
            roles: setup.assignments.iter().map(role).collect(),
        };
        Self {
            version: VERSION,
            scorer: settings.scorer.clone(),
            theme: name_of(&THEMES, settings.theme),
            sidebar: settings.sidebar,
            digits: name_of(&DIGITS, settings.digits),
            lights_on_s: settings.lights.on_s,
            light_period_s: settings.lights.duration_s,
            zeitgeber: settings.zeitgeber,
            learn_after_pause: settings.learn_after_pause,
            review_in_time_order: settings.review_in_time_order,
            stages: settings.own_stages.iter().map(stage).collect(),
            recent: settings.recent.iter().filter_map(|path| path.to_str().map(str::to_owned)).collect(),
            setups: settings.remembered.iter().map(setup).collect(),
            layouts: settings.layouts.iter().map(StoredLayout::of).collect(),
            looks: StoredLooks::of(settings.looks),
            trace_styles: settings.trace_styles.iter().map(StoredStyle::of).collect(),
            keys: settings.keys.iter().filter_map(StoredKey::of).collect(),
            detectors: settings.searches.iter().map(StoredDetector::of).collect(),
        }
    }
}

impl From<Stored> for Settings {
    fn from(stored: Stored) -> Self {
        let stage = |own: StoredStage| {
            Some(OwnStage {
                stage: Stage::named(&own.name)?,
                key: Key::from_name(&own.key)?,
                colour: own.colour,
            })
        };
        let role = |(role, label, minus): (String, _, _)| {
            Some(Assignment { role: Role::from_key(&role)?, label, minus })
        };
        let remembered = |known: StoredSetup| {
            let setup = Setup {
                species: Species::from_key(&known.species)?,
                epoch_length: EpochLength::from_seconds(known.epoch_s).ok()?,
                assignments: known.roles.into_iter().map(role).collect::<Option<_>>()?,
                animal: known.animal,
                age_years: None,
            };
            Some(RememberedSetup { channels: known.channels, setup })
        };
        Self {
            scorer: stored.scorer,
            theme: value_of(&THEMES, &stored.theme),
            sidebar: stored.sidebar,
            digits: value_of(&DIGITS, &stored.digits),
            lights: Lights {
                on_s: stored.lights_on_s.rem_euclid(86_400.0),
                duration_s: stored.light_period_s.clamp(0.0, 86_400.0),
            },
            zeitgeber: stored.zeitgeber,
            learn_after_pause: stored.learn_after_pause,
            review_in_time_order: stored.review_in_time_order,
            own_stages: stored.stages.into_iter().filter_map(stage).collect(),
            recent: stored.recent.into_iter().map(PathBuf::from).collect(),
            remembered: stored.setups.into_iter().filter_map(remembered).collect(),
            layouts: stored.layouts.into_iter().filter_map(StoredLayout::restore).collect(),
            looks: stored.looks.map(StoredLooks::restore).unwrap_or_default(),
            trace_styles: stored.trace_styles.into_iter().filter_map(StoredStyle::restore).collect(),
            keys: stored.keys.into_iter().filter_map(StoredKey::restore).collect(),
            searches: stored.detectors.into_iter().filter_map(StoredDetector::restore).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As the first release wrote it. Never change this text.
    const VERSION_1: &str = r#"{"version":1,"scorer":"Night shift","theme":"dark","sidebar":false,"digits":"accusleep",
        "lights_on_s":21600.0,"light_period_s":50400.0,"zeitgeber":true,"learn_after_pause":true,
        "review_in_time_order":true,"stages":[{"name":"Cataplexy","key":"C","colour":[1,2,3]}],"recent":["a.edf"],
        "setups":[{"channels":["A","B"],"species":"mouse","epoch_s":2.5,"animal":null,"roles":[["eeg","A","B"]]}]}"#;

    fn open(text: &str) -> (tempfile::TempDir, SettingsFile, Settings, Option<String>) {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("settings.json"), text).unwrap();
        let (file, settings, warning) = SettingsFile::open(&DataFolder::at(folder.path()));
        (folder, file, settings, warning)
    }

    #[test]
    fn version_1_opens_whole() {
        let (.., settings, warning) = open(VERSION_1);
        assert_eq!((settings.digits, warning), (Digits::AccuSleep, None));
        let original: serde_json::Value = serde_json::from_str(VERSION_1).unwrap();
        assert_eq!(serde_json::to_value(Stored::from(&settings)).unwrap(), original);
    }

    #[test]
    fn newer_and_damaged_files_are_never_overwritten() {
        for (text, kept_as) in [(r#"{"version":2}"#, "settings.json"), ("{\"vers", "settings.damaged.json")] {
            let (folder, file, settings, warning) = open(text);
            assert!(warning.unwrap().contains("Default preferences"));
            file.save(&settings).unwrap();
            assert_eq!(fs::read_to_string(folder.path().join(kept_as)).unwrap(), text);
        }
    }
}
