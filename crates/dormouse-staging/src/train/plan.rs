//! Which recipe and which experts a model gets.

use dormouse_core::{EpochLength, Role, Species};

use super::Method;
use crate::features::{Encoder, Front, LeadBands, Lfp, Mls, Recipe, View};
use crate::measure::Transform;
use crate::model::Expert;
use crate::roles::{is_brain, is_rhythmic};
use crate::{Dataset, Error, LearnerKind, RecipeKind};

/// A rodent's epochs at least this long also train experts for the usual short ones.
const LONG_EPOCH_S: f64 = 10.0;

/// Nights at least this long also train experts for naps.
const MIN_NIGHT_S: f64 = 5.0 * 3600.0;

/// One expert to fit.
pub(super) struct Task<'a> {
    pub roles: Vec<Role>,
    pub view: View,
    pub length: EpochLength,
    /// The expert to refine.
    pub start: Option<&'a Expert>,
}

impl<'a> Task<'a> {
    pub(super) fn refining(expert: &'a Expert) -> Self {
        Self {
            roles: expert.roles.clone(),
            view: expert.view,
            length: expert.epoch_length,
            start: Some(expert),
        }
    }

    /// In order of preference.
    pub(super) fn all_from_scratch(
        recipe: &Recipe,
        method: &Method,
        dataset: &Dataset,
        species: Species,
        length: EpochLength,
    ) -> Vec<Self> {
        let mut kinds = vec![(View::InContext, length)];
        if recipe.kind() == RecipeKind::Bands && !species.is_clinical() && length.seconds() >= LONG_EPOCH_S {
            kinds.push((View::Alone, species.profile().model_species.usual_epoch_length()));
        }
        let has_nights =
            dataset.recordings.iter().any(|own| own.measurements.grid.duration_s() >= MIN_NIGHT_S);
        if recipe.kind() == RecipeKind::Night && has_nights && !method.halves {
            kinds.push((View::Nap, length));
        }
        let sets = channel_sets(recipe, method.learner_for(recipe.kind()), dataset);
        let of_kind = |(view, length)| {
            sets.iter().map(move |roles| Self { roles: roles.clone(), view, length, start: None })
        };
        kinds.into_iter().flat_map(of_kind).collect()
    }
}

/// Every role that any recording has, in the bands that all of those resolve.
pub(super) fn fitting_recipe(dataset: &Dataset, method: &Method) -> Result<Recipe, Error> {
    let (_, length) = dataset.kind()?;
    let kind = method.recipe_for(dataset);
    method.check(kind)?;
    let bands = |role: Role| {
        let leads: Vec<_> =
            dataset.recordings.iter().filter_map(|recording| recording.measurements.lead(role)).collect();
        match kind {
            _ if leads.is_empty() => None,
            RecipeKind::Psd90 => LeadBands::of_bins(role, &leads),
            RecipeKind::Mls if !matches!(role, Role::Eeg | Role::Emg | Role::Eye) => None,
            RecipeKind::Lfp if role != Role::Lfp => None,
            _ => Some(LeadBands::fitting(role, &leads)),
        }
    };
    let mut leads: Vec<LeadBands> = Role::ALL.into_iter().filter_map(bands).collect();
    leads.sort_by_key(|lead| !is_rhythmic(lead.role));
    if leads.is_empty() {
        let needs = match kind {
            RecipeKind::Lfp => "lfp",
            RecipeKind::Mls => "eeg, emg or eye",
            _ => "eeg, cerebellar or emg",
        };
        return Err(Error::Cohort(format!(
            "the recipe {kind} needs a working channel with the role {needs}, and no recording has one"
        )));
    }
    let learner = method.learner_for(kind);
    Ok(match kind {
        // What a contrast means depends on the columns for the whole recording. These learners cannot join the
        // two, and take a new animal's own values there for a lean of all its epochs.
        RecipeKind::Bands
            if matches!(learner, LearnerKind::Logistic | LearnerKind::Svm | LearnerKind::Knn) =>
        {
            Recipe::Bands(leads)
        }
        RecipeKind::Bands => Recipe::Contrasts(leads),
        RecipeKind::Night => Recipe::Night(leads.into_iter().map(LeadBands::for_night).collect()),
        RecipeKind::DwtPsd => Recipe::Waves(leads, Transform::DwtPsd, length),
        RecipeKind::WaveletStats => Recipe::Waves(leads, method.stats_transform()?, length),
        RecipeKind::Psd90 => Recipe::Psd90(leads),
        RecipeKind::Mls => {
            Recipe::Mls(leads, Mls { raw: learner.recipe().map(|_| length), ..Mls::default() })
        }
        RecipeKind::Lfp => {
            let contacts =
                dataset.recordings.iter().map(|recording| recording.measurements.contacts().count()).max();
            let segment = Lfp::segment_for(length);
            let front = match &method.wavlm {
                Some(folder) => Front::WavLm(Encoder::open(folder, segment)?),
                None if learner == LearnerKind::Attention => Front::Spectrogram,
                None => Front::Spectrum,
            };
            Recipe::Lfp(leads, Lfp { contacts: contacts.unwrap_or(1), segment, front })
        }
    })
}

/// All channels, all but one, the first with the EMG, each brain channel alone, and whatever any recording
/// has; in order of preference. The slower learners do without most of the lesser sets.
fn channel_sets(recipe: &Recipe, learner: LearnerKind, dataset: &Dataset) -> Vec<Vec<Role>> {
    let all: Vec<Role> = recipe.leads().iter().map(|lead| lead.role).collect();
    let only = |keep: &dyn Fn(Role) -> bool| -> Vec<Role> {
        all.iter().copied().filter(|&role| keep(role)).collect()
    };
    let mut sets = vec![only(&|role| role == all[0] || role == Role::Emg)];
    sets.push(vec![all[0]]);
    if matches!(learner, LearnerKind::Boost | LearnerKind::Ensemble) {
        sets.extend(all.iter().flat_map(|&one| [only(&|role| role != one), vec![one]]));
    }
    sets.retain(|set| set.first().is_some_and(|&first| is_brain(first)));
    if recipe.kind() != RecipeKind::Bands {
        // The second EEG stands in for the first where that is missing.
        sets.retain(|set| set[0] == all[0]);
    }
    sets.push(all.clone());
    sets.extend(
        dataset.recordings.iter().map(|recording| only(&|role| recording.measurements.lead(role).is_some())),
    );
    sets.retain(|set| !set.is_empty());
    sets.sort_by_key(|set| (!is_rhythmic(set[0]), std::cmp::Reverse(set.len()), set.clone()));
    sets.dedup();
    sets
}
