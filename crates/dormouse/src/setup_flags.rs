//! `--channel` and `--species`, which several subcommands take.

use std::str::FromStr;

use anyhow::anyhow;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use dormouse_core::{Assignment, Recording, Role, Setup, Species};

/// One `--channel ROLE=LABEL`.
#[derive(Clone, Debug)]
pub(crate) struct ChannelChoice {
    pub role: Role,
    label: String,
}

impl FromStr for ChannelChoice {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> anyhow::Result<Self> {
        let choice = text
            .split_once('=')
            .and_then(|(role, label)| Some(Self { role: Role::from_key(role)?, label: label.trim().into() }));
        choice.ok_or_else(|| {
            anyhow!(
                "write ROLE=LABEL, where the role is one of {}",
                Vec::from_iter(Role::all().map(Role::key)).join(", ")
            )
        })
    }
}

impl ChannelChoice {
    /// Each choice takes the place of what had its role or its channel.
    pub(crate) fn apply(choices: &[Self], setup: &mut Setup, recording: &Recording) {
        let given: Vec<Assignment> =
            choices.iter().filter_map(|choice| choice.assignment(recording)).collect();
        setup.assignments.retain(|old| {
            let role_is_given =
                old.role != Role::Other && choices.iter().any(|choice| choice.role == old.role);
            !role_is_given && given.iter().all(|new| new.label != old.label)
        });
        setup.assignments.extend(given);
    }

    /// `None` when the role is to stay empty.
    pub(crate) fn assignment(&self, recording: &Recording) -> Option<Assignment> {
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

pub(crate) fn species() -> impl TypedValueParser<Value = Species> {
    PossibleValuesParser::new(Species::all().map(Species::key))
        .map(|key| Species::from_key(&key).unwrap_or_default())
}
