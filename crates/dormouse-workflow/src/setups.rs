//! Opening a recording, and settling its species, epoch length and channel roles.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dormouse_core::{Recording, Role, Setup, SetupStatus, Species};
use dormouse_formats::{DataFolder, FileError, read_work, reopen_recording, saved_animals, scored_as};
use dormouse_staging::{Measurements, SetupProblem};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RecordingFile {
    pub path: PathBuf,
    pub recording: Arc<Recording>,
    pub data: DataFolder,
}

/// The setup that was last confirmed for one animal of a file with these channels.
#[derive(Clone, Debug, PartialEq)]
pub struct RememberedSetup {
    pub channels: Vec<String>,
    pub setup: Setup,
}

impl RememberedSetup {
    /// Puts a newly confirmed setup first in `list`, in place of the one that it outdates.
    pub fn add(list: &mut Vec<Self>, recording: &Recording, setup: &Setup) {
        let channels = recording.labels();
        list.retain(|known| known.channels != channels || known.setup.animal != setup.animal);
        list.insert(0, Self { channels, setup: Setup { age_years: None, ..setup.clone() } });
    }
}

/// The offer to exchange the roles of an EEG and an EMG that look like each other.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Swap {
    pub reason: String,
    /// With the two exchanged.
    pub setup: Setup,
}

impl Swap {
    pub fn suggested(measurements: &Measurements, setup: &Setup) -> Option<Self> {
        measurements.check_setup().into_iter().find_map(|problem| {
            let SetupProblem::Swapped { eeg, emg } = &problem else { return None };
            let place = |name: &str| setup.assignments.iter().position(|own| own.name() == name);
            let (eeg, emg) = (place(eeg)?, place(emg)?);
            let mut setup = setup.clone();
            setup.assignments[eeg].role = Role::Emg;
            setup.assignments[emg].role = Role::Eeg;
            setup.assignments.swap(eeg, emg);
            Some(Self { reason: problem.to_string(), setup })
        })
    }
}

impl RecordingFile {
    /// `rate_hz` is for a file that stores none and has not been scored before.
    pub fn open(path: &Path, rate_hz: Option<f64>, data: &DataFolder) -> Result<Self, FileError> {
        let path = &dormouse_formats::main_file(path);
        let recording = Arc::new(reopen_recording(path, rate_hz, data)?);
        Ok(Self { path: path.to_owned(), recording, data: data.clone() })
    }

    /// The path after which outputs are named. A recording that is a folder lends its own name, since its files are
    /// called the same in every such folder.
    pub fn namesake(&self) -> PathBuf {
        let name = &self.recording.name;
        if self.path.ends_with(name) {
            self.path.clone()
        } else {
            self.path.with_file_name(format!("{name}.folder"))
        }
    }

    /// A setup for each animal in the file, of which there is at least one: that of its scoring file, or else a
    /// `remembered` one, or else a guess. The guess is for `species`, or for whichever the file suggests.
    pub fn setups(
        &self,
        species: Option<Species>,
        remembered: &[RememberedSetup],
    ) -> Vec<(Setup, SetupStatus)> {
        let confirmed = self.confirmed_setups(remembered);
        let mut setups: Vec<_> = confirmed.into_iter().map(|setup| (setup, SetupStatus::Confirmed)).collect();
        if setups.is_empty() {
            return self.guessed_setups(species);
        }
        // Whoever confirmed a setup for the file as a whole has said that it holds one animal.
        if let Some((named, _)) = setups.iter().find(|(setup, _)| setup.animal.is_some()) {
            let others = Setup::guess_animals(&self.recording, named.species);
            let others = others.into_iter().filter(|setup| setup.animal.is_some());
            setups.extend(others.map(|setup| (setup, SetupStatus::FromLabels)));
        }
        setups.sort_by(|(a, _), (b, _)| a.animal.cmp(&b.animal));
        setups.dedup_by(|(a, _), (b, _)| a.animal == b.animal);
        setups
    }

    /// Saved ones come before remembered ones.
    fn confirmed_setups(&self, remembered: &[RememberedSetup]) -> Vec<Setup> {
        let Self { path, recording, data } = self;
        let mut setups = Vec::new();
        for animal in saved_animals(path, data) {
            // A scoring file that cannot be read is explained when it is loaded.
            let saved = read_work(path, recording, animal.as_deref(), data).ok().flatten();
            setups.extend(saved.map(|saved| saved.setup));
        }
        let channels = recording.labels();
        for known in remembered.iter().filter(|known| known.channels == channels) {
            let epoch_length =
                recording.power_table().map_or(known.setup.epoch_length, |table| table.epoch_length);
            setups.push(Setup { epoch_length, ..known.setup.clone() });
        }
        setups.retain(|setup| setup.leads(recording).is_ok() && setup.grid(recording).is_ok());
        setups
    }

    fn guessed_setups(&self, species: Option<Species>) -> Vec<(Setup, SetupStatus)> {
        let recording = &self.recording;
        if let Some(species) = species {
            return Setup::propose(recording, species);
        }
        let Some((species, epoch_length)) = scored_as(&self.path, recording) else {
            return Setup::propose(recording, Species::guess(recording).unwrap_or_default());
        };
        let mut setups = Setup::propose(recording, species);
        if recording.power_table().is_none() {
            setups.iter_mut().for_each(|(setup, _)| setup.epoch_length = epoch_length);
        }
        setups
    }
}
