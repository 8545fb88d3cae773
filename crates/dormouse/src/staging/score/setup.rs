//! From the flags to a setup for each animal of a file.

use anyhow::ensure;
use dormouse_core::{Recording, Setup, SetupStatus, Species};
use dormouse_staging::Model;
use dormouse_workflow::RecordingFile;

use super::{Arguments, ModelChoice};
use crate::setup_flags::ChannelChoice;
use crate::terminal;

/// The setup of each animal to score, with what the flags overrule. `model` is the one that they name.
pub(super) fn animals(
    file: &RecordingFile,
    model: Option<&Model>,
    arguments: &Arguments,
) -> anyhow::Result<Vec<Setup>> {
    let recording = &file.recording;
    let of_model = match arguments.model {
        Some(ModelChoice::Bundled(species) | ModelChoice::Version(species, _)) => Some(species),
        _ => model.map(Model::species),
    };
    if let Some((given, own)) = arguments.species.zip(model.map(Model::species)) {
        let suits = own == given || own == given.profile().model_species;
        ensure!(suits, "--model names a {} model, which cannot score --species {}", own.key(), given.key());
    }
    let species = arguments.species.or(of_model);
    let mut setups = file.setups(Some(species.unwrap_or_default()), &[]);
    choose_animals(&mut setups, recording, arguments)?;
    let adjust = |(mut setup, status): (Setup, SetupStatus)| {
        let warn = |text: &str| terminal::warning(format_args!("{}: {text}", file.path.display()));
        // A model that is named for a rat does not make it a mouse.
        let suits_model =
            arguments.species.is_none() && of_model == Some(setup.species.profile().model_species);
        match species {
            Some(species) if !suits_model => setup.set_species(species, recording),
            None if status != SetupStatus::Confirmed
                && Species::guess(recording).is_some_and(Species::is_clinical) =>
            {
                warn("it looks like a human recording, but is scored as a mouse; --species says which it is");
            }
            _ => {}
        }
        setup.age_years = arguments.age.or(setup.age_years);
        setup.epoch_length = arguments.epoch.unwrap_or(setup.epoch_length);
        if let Some(warning) = assign_channels(&mut setup, status, recording, &arguments.channel)? {
            warn(&warning);
        }
        Ok(setup)
    };
    setups.into_iter().map(adjust).collect()
}

fn choose_animals(
    setups: &mut Vec<(Setup, SetupStatus)>,
    recording: &Recording,
    arguments: &Arguments,
) -> anyhow::Result<()> {
    let names =
        setups.iter().filter_map(|(setup, _)| setup.animal.clone()).collect::<Vec<String>>().join(", ");
    let mut scored = arguments.channel.iter().filter(|choice| choice.role.is_scored());
    if let Some(wanted) = &arguments.animal {
        setups.retain(|(setup, _)| {
            setup.animal.as_ref().is_some_and(|animal| animal.eq_ignore_ascii_case(wanted))
        });
        ensure!(
            !setups.is_empty(),
            "it has no animal \"{wanted}\"; its animals are: {}",
            if names.is_empty() { "one, without a name" } else { &names }
        );
    } else if setups.len() > 1
        && let Some(named) = scored.find_map(|choice| choice.assignment(recording))
    {
        let blank = Setup { assignments: Vec::new(), animal: None, ..setups[0].0.clone() };
        let owner =
            setups.drain(..).find(|(setup, _)| setup.assignments.iter().any(|own| own.label == named.label));
        setups.push(owner.unwrap_or((blank, SetupStatus::FromLabels)));
    }
    ensure!(
        arguments.corrections.is_none() || setups.len() == 1,
        "it holds the animals {names}; say by --animal whose the corrections are"
    );
    Ok(())
}

/// Returns a warning if the roles rest on the look of the signals.
fn assign_channels(
    setup: &mut Setup,
    status: SetupStatus,
    recording: &Recording,
    choices: &[ChannelChoice],
) -> anyhow::Result<Option<String>> {
    const ADVICE: &str = "give the roles with --channel ROLE=LABEL";
    if status == SetupStatus::FromSignals {
        if choices.is_empty() {
            let roles: Vec<String> =
                setup.assignments.iter().map(|each| format!("{}={}", each.role.key(), each.label)).collect();
            let roles = roles.join(" ");
            return Ok(Some(format!(
                "the labels name no kind of signal, and the signals suggest {roles}; if that is wrong, {ADVICE}"
            )));
        }
        setup.assignments.retain(|suggested| !suggested.role.is_scored());
    }
    ChannelChoice::apply(choices, setup, recording);
    let labels: Vec<&str> = recording.channels.iter().map(|channel| channel.label.as_str()).collect();
    let has_roles = setup.assignments.iter().any(|assignment| assignment.role.is_scored());
    ensure!(has_roles, "no usable channel has a role among {}; {ADVICE}", labels.join(", "));
    Ok(None)
}
