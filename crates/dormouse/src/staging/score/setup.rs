//! From the flags to a setup for each animal of a file.

use std::path::Path;
use std::str::FromStr;

use anyhow::{anyhow, ensure};
use dormouse_core::{Assignment, Recording, Role, Setup, Species};
use dormouse_formats::{DataFolder, saved_animals};

use super::Arguments;
use crate::terminal;

/// One `--channel ROLE=LABEL`.
#[derive(Clone, Debug)]
pub(super) struct ChannelChoice {
    role: Role,
    label: String,
}

impl FromStr for ChannelChoice {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> anyhow::Result<Self> {
        let choice = text
            .split_once('=')
            .and_then(|(role, label)| Some(Self { role: Role::from_key(role)?, label: label.trim().into() }));
        choice.ok_or_else(|| {
            anyhow!("write ROLE=LABEL, where the role is one of {}", Role::ALL.map(Role::key).join(", "))
        })
    }
}

impl ChannelChoice {
    /// `None` when the role is to stay empty.
    fn assignment(&self, recording: &Recording) -> Option<Assignment> {
        let own =
            |label: &str| Some(recording.channels[recording.channel_index(label.trim())?].label.clone());
        let derived = |(at, _): (usize, &str)| {
            let (label, minus) = (own(&self.label[..at])?, own(&self.label[at + 1..])?);
            Some(Assignment { role: self.role, label, minus: Some(minus) })
        };
        let found = own(&self.label).map(|label| Assignment::new(self.role, label));
        let found = found.or_else(|| self.label.match_indices('-').find_map(derived));
        // A label that the file lacks goes on to the error that lists its channels.
        found.or_else(|| {
            (!self.label.eq_ignore_ascii_case("none")).then(|| Assignment::new(self.role, &self.label))
        })
    }
}

/// The guessed setup of each animal to score.
pub(super) fn animals(
    path: &Path,
    recording: &Recording,
    species: Species,
    arguments: &Arguments,
    data: &DataFolder,
) -> anyhow::Result<Vec<Setup>> {
    let mut setups = Setup::guess_animals(recording, species);
    // Animals that someone set up by hand have scoring files that no guess would find.
    let saved = saved_animals(path, data);
    let unguessed: Vec<_> =
        saved.iter().filter(|animal| setups.iter().all(|setup| setup.animal != **animal)).collect();
    if !unguessed.is_empty() {
        let blank = Setup { assignments: Vec::new(), ..Setup::guess(recording, species) };
        setups.retain(|setup| saved.contains(&setup.animal) || setup.animal.is_some());
        setups.extend(unguessed.into_iter().map(|animal| Setup { animal: animal.clone(), ..blank.clone() }));
    }
    let names = setups.iter().filter_map(|setup| setup.animal.clone()).collect::<Vec<String>>().join(", ");
    let named: Vec<String> = arguments
        .channel
        .iter()
        .filter(|choice| choice.role != Role::Other)
        .filter_map(|choice| Some(choice.assignment(recording)?.label))
        .collect();
    if let Some(wanted) = &arguments.animal {
        setups
            .retain(|setup| setup.animal.as_ref().is_some_and(|animal| animal.eq_ignore_ascii_case(wanted)));
        ensure!(
            !setups.is_empty(),
            "it has no animal \"{wanted}\"; its animals are: {}",
            if names.is_empty() { "one, without a name" } else { &names }
        );
    } else if let Some(label) = named.first().filter(|_| setups.len() > 1) {
        let owner =
            setups.iter().find(|setup| setup.assignments.iter().any(|assignment| assignment.label == *label));
        setups = vec![owner.cloned().unwrap_or_else(|| Setup {
            assignments: Vec::new(),
            animal: None,
            ..setups[0].clone()
        })];
    }
    ensure!(
        arguments.corrections.is_none() || setups.len() == 1,
        "it holds the animals {names}; say by --animal whose the corrections are"
    );
    Ok(setups)
}

/// With what the flags overrule, and with roles from the signals if nothing else gives any.
pub(super) fn adjusted(
    mut setup: Setup,
    recording: &Recording,
    species: Species,
    arguments: &Arguments,
    name: &str,
) -> anyhow::Result<Setup> {
    setup.species = species;
    setup.age_years = arguments.age.or(setup.age_years);
    setup.epoch_length = arguments.epoch.unwrap_or(setup.epoch_length);
    let given: Vec<Assignment> =
        arguments.channel.iter().filter_map(|choice| choice.assignment(recording)).collect();
    let is_overruled = |old: &Assignment| {
        let by_role =
            old.role != Role::Other && arguments.channel.iter().any(|choice| choice.role == old.role);
        by_role || given.iter().any(|new| new.label == old.label)
    };
    setup.assignments.retain(|old| !is_overruled(old));
    setup.assignments.extend(given);
    let has_no_roles = arguments.channel.is_empty()
        && setup.assignments.iter().all(|assignment| assignment.role == Role::Other);
    if has_no_roles {
        let labels: Vec<&str> = recording.channels.iter().map(|channel| channel.label.as_str()).collect();
        let advice = "give the roles with --channel ROLE=LABEL";
        let suggested = Setup::suggest(recording, species);
        ensure!(!labels.is_empty(), "it has no usable channel");
        setup.assignments = suggested
            .ok_or_else(|| anyhow!("no usable channel has a role among {}; {advice}", labels.join(", ")))?
            .assignments;
        let roles: Vec<String> =
            setup.assignments.iter().map(|each| format!("{}={}", each.role.key(), each.label)).collect();
        terminal::warning(format_args!(
            "{name}: the labels name no kind of signal, and the signals suggest {}; if that is wrong, {advice}",
            roles.join(" ")
        ));
    }
    Ok(setup)
}
