//! First guesses at a recording's setup, for the user to confirm.
//!
//! `label` reads one channel's label, `animals` tells apart the animals of one file, and `signal` goes by the samples
//! where the labels say nothing. `trigger` finds a stimulus's channel. This file gives each role to the channel that suits it best.

mod animals;
mod label;
mod signal;
#[cfg(test)]
mod tests;
mod trigger;

pub use self::label::names_a_camera;
use self::label::{Kind, Reading, Reference, animal_names};
use crate::{Assignment, Channel, Recording, Role, Setup, SetupStatus, Species};

const MIN_RAW_RATE_HZ: f64 = 32.0;

impl Setup {
    /// Roles from the channels' labels, and a table's own epoch length or else the species' usual one.
    /// In a file with several animals, this is the first of [`Self::guess_animals`].
    pub fn guess(recording: &Recording, species: Species) -> Self {
        Self::guess_animals(recording, species).swap_remove(0)
    }

    /// A setup for each animal in the file, of which there is at least one.
    /// Animals have names only if there are several.
    pub fn guess_animals(recording: &Recording, species: Species) -> Vec<Self> {
        let readings = readings(recording, species);
        let may_be_several = !species.is_clinical() && recording.power_table().is_none();
        let setup = |animal, readings: &[Reading<'_>]| Self {
            animal,
            ..Self::with(recording, species, assign(readings, species))
        };
        match animals::split(&readings) {
            Some(animals) if may_be_several => {
                animals.into_iter().map(|(name, own)| setup(Some(name), &own)).collect()
            }
            _ => vec![setup(None, &readings)],
        }
    }

    /// As [`Self::guess_animals`], but with roles from the signals where the labels give none to score by.
    pub fn propose(recording: &Recording, species: Species) -> Vec<(Self, SetupStatus)> {
        let guessed = Self::guess_animals(recording, species);
        let mut roles = guessed.iter().flat_map(|setup| &setup.assignments).map(|given| given.role);
        let suggested = if roles.any(Role::is_scored) { None } else { Self::suggest(recording, species) };
        let mut setups = match suggested {
            Some(suggested) => vec![(suggested, SetupStatus::FromSignals)],
            None => guessed.into_iter().map(|setup| (setup, SetupStatus::FromLabels)).collect(),
        };
        setups.iter_mut().for_each(|(setup, _)| setup.suggest_trigger(recording));
        setups
    }

    /// Roles from a few minutes of the signals themselves, for channels whose labels say nothing.
    /// `None` if none of those looks like an EEG.
    pub fn suggest(recording: &Recording, species: Species) -> Option<Self> {
        let mut setup = Self::guess(recording, species);
        let is_free = |label: &str| Reading::of(label, species, &[]).kind.is_none();
        let suggested = signal::suggest(recording, is_free);
        let before = setup.assignments.len();
        for assignment in suggested {
            let is_taken = |role| setup.assignments.iter().any(|other| other.role == role);
            let role = if assignment.role == Role::Eeg && is_taken(Role::Eeg) {
                Role::Eeg2
            } else {
                assignment.role
            };
            if !is_taken(role) {
                setup.assignments.push(Assignment { role, ..assignment });
            }
        }
        setup.assignments.sort_by_key(|assignment| assignment.role);
        let has_eeg = setup.assignments.iter().any(|assignment| assignment.role == Role::Eeg);
        (has_eeg && setup.assignments.len() > before).then_some(setup)
    }

    fn with(recording: &Recording, species: Species, assignments: Vec<Assignment>) -> Self {
        let epoch_length =
            recording.power_table().map_or(species.usual_epoch_length(), |table| table.epoch_length);
        Self { species, epoch_length, assignments, animal: None, age_years: None }
    }
}

impl Species {
    /// Human for clinical labels or a table staged N1 to N3; mouse for a cerebellar channel or a table
    /// staged NREM.
    pub fn guess(recording: &Recording) -> Option<Self> {
        let marks = recording.power_table().map_or(&[][..], |table| &table.marks);
        let by_stage = marks.iter().find_map(|mark| mark.label?.stage().species());
        let readings = readings(recording, Self::Mouse);
        let is_cerebellar = readings.iter().any(|reading| reading.kind == Some(Kind::Cerebellar));
        let is_clinical = readings.iter().any(|reading| reading.is_clinical);
        by_stage.or(is_cerebellar.then_some(Self::Mouse)).or(is_clinical.then_some(Self::Human))
    }
}

fn readings(recording: &Recording, species: Species) -> Vec<Reading<'_>> {
    let usable: Vec<&Channel> = recording.channels.iter().filter(|channel| channel.usable).collect();
    let names = animal_names(usable.iter().map(|channel| channel.label.as_str()));
    let mut readings: Vec<Reading<'_>> =
        usable.iter().map(|channel| Reading::of(&channel.label, species, &names)).collect();
    for (reading, channel) in readings.iter_mut().zip(&usable) {
        // What has a value only now and then is computed from a signal, whatever it is called.
        reading.is_derived |= channel.rate_hz > 0.0 && channel.rate_hz < MIN_RAW_RATE_HZ;
    }
    if let [only] = &mut readings[..]
        && only.kind.is_none()
        && is_named_as_a_trigger(&recording.name)
    {
        only.kind = Some(Kind::Trigger);
    }
    let raw: Vec<Option<Kind>> =
        readings.iter().filter(|reading| !reading.is_derived).map(|reading| reading.kind).collect();
    for reading in readings
        .iter_mut()
        .filter(|reading| reading.is_derived && reading.kind.is_some() && raw.contains(&reading.kind))
    {
        reading.kind = Some(Kind::Other);
    }
    readings
}

/// `laser.mat` holds the trigger, but `mouse3_laser_day.mat` is named after its experiment.
fn is_named_as_a_trigger(file_name: &str) -> bool {
    let stem = file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem);
    stem.trim_end_matches(|letter: char| !letter.is_alphabetic()).chars().all(char::is_alphabetic)
        && Role::names_a_trigger(stem)
}

/// Gives each role to the channel that suits it best. Further channels of a kind are shown but not scored.
fn assign(readings: &[Reading<'_>], species: Species) -> Vec<Assignment> {
    /// More than these would crowd the traces out.
    const SHOWN: usize = 4;
    let of_kind = |kind: Kind| {
        let mut found: Vec<&Reading<'_>> =
            readings.iter().filter(|reading| reading.kind == Some(kind)).collect();
        found.sort_by_key(|reading| reading.rank);
        found
    };
    let mut eegs = of_kind(Kind::Eeg);
    if let Some((first, rest)) = eegs.split_first_mut() {
        // The second EEG adds most when it is from another part of the head, such as the back.
        rest.sort_by_key(|other| {
            let is_worse = species.is_clinical()
                && other.reference == Reference::Unnamed
                && first.reference != Reference::Unnamed;
            let is_same_site = other.rank.1 == first.rank.1 && species.is_clinical();
            (is_worse, is_same_site || other.rank == first.rank, species.is_clinical() && !other.is_posterior)
        });
    }
    let only_second = eegs.len() == 1 && eegs[0].label == Role::Eeg2.key() && readings.len() > 1;
    let eeg_roles = &[Role::Eeg, Role::Eeg2][usize::from(only_second)..];
    let mut assignments = Vec::new();
    let mut spare = Vec::new();
    for (roles, found) in [
        (eeg_roles, eegs),
        (&[Role::Cerebellar], of_kind(Kind::Cerebellar)),
        (&[Role::Emg], of_kind(Kind::Emg)),
        (&[Role::Eye], of_kind(Kind::Eye)),
        (&[Role::Trigger], of_kind(Kind::Trigger)),
    ] {
        assignments
            .extend(roles.iter().zip(&found).map(|(&role, reading)| Assignment::new(role, reading.label)));
        spare.extend(found.into_iter().skip(roles.len()).filter(|reading| reading.kind != Some(Kind::Eeg)));
    }
    assignments.extend(of_kind(Kind::Lfp).iter().map(|reading| Assignment::new(Role::Lfp, reading.label)));
    let others = spare.into_iter().chain(of_kind(Kind::Other)).take(SHOWN);
    assignments.extend(others.map(|reading| Assignment::new(Role::Other, reading.label)));
    assignments
}
