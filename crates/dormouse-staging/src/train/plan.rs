//! Which experts a model gets, and how each is learned.

use dormouse_core::{EpochLength, Role, Species};
use dormouse_learn::{BoostSettings, Learner};

use super::{Dataset, Method, RecipeKind};
use crate::Error;
use crate::features::{LeadBands, Recipe, Transform, View, is_brain, is_rhythmic};
use crate::model::Expert;

/// Mouse epochs at least this long also train experts for the usual short ones.
const LONG_EPOCH_S: f64 = 10.0;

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
        dataset: &Dataset,
        species: Species,
        length: EpochLength,
    ) -> Vec<Self> {
        let mut kinds = vec![(View::InContext, length)];
        if recipe.kind() == RecipeKind::Bands && species == Species::Mouse && length.seconds() >= LONG_EPOCH_S
        {
            kinds.push((View::Alone, species.usual_epoch_length()));
        }
        let sets = channel_sets(recipe, dataset);
        let of_kind = |(view, length)| {
            sets.iter().map(move |roles| Self { roles: roles.clone(), view, length, start: None })
        };
        kinds.into_iter().flat_map(of_kind).collect()
    }

    /// `labelled` is the number of epochs to learn from.
    pub(super) fn boost(&self, recipe: RecipeKind, labelled: usize) -> Learner {
        let mut settings = BoostSettings::default();
        (settings.rounds, settings.leaves, settings.learning_rate, settings.column_share) = match self.view {
            _ if self.start.is_some() => (40, 12, 0.1, 0.25),
            _ if recipe == RecipeKind::Night => (150, 24, 0.1, 0.1),
            _ if recipe != RecipeKind::Bands => (100, 24, 0.1, 0.3),
            View::Alone => (70, 16, 0.15, 0.3),
            // Without the cortex there is less to learn.
            View::InContext if !is_rhythmic(self.roles[0]) => (60, 20, 0.15, 0.25),
            View::InContext => (150, 24, 0.1, 0.15),
        };
        (settings.bins, settings.ridge) = (63, 5.0);
        settings.fewest_rows_in_leaf = (labelled / 25).clamp(4, 40);
        Learner::Boost(settings)
    }
}

/// Every role that any recording has, in the bands that all of those resolve.
pub(super) fn fitting_recipe(dataset: &Dataset, method: &Method) -> Result<Recipe, Error> {
    let (species, length) = dataset.kind()?;
    let bands = |role: Role| {
        let leads: Vec<_> =
            dataset.specimens.iter().filter_map(|specimen| specimen.measurements.lead(role)).collect();
        (!leads.is_empty()).then(|| LeadBands::fitting(role, &leads))
    };
    let mut leads: Vec<LeadBands> = Role::ALL.into_iter().filter_map(bands).collect();
    leads.sort_by_key(|lead| !is_rhythmic(lead.role));
    Ok(match method.recipe_for(species) {
        RecipeKind::Bands => Recipe::Bands(leads),
        RecipeKind::Night => Recipe::Night(leads.into_iter().map(LeadBands::for_night).collect()),
        RecipeKind::DwtPsd => Recipe::Waves(leads, Transform::DwtPsd, length),
        RecipeKind::WaveletStats => Recipe::Waves(leads, method.stats_transform()?, length),
    })
}

/// All channels, all but one, the first with the EMG, each brain channel alone, and whatever any recording
/// has; in order of preference.
fn channel_sets(recipe: &Recipe, dataset: &Dataset) -> Vec<Vec<Role>> {
    let all: Vec<Role> = recipe.leads().iter().map(|lead| lead.role).collect();
    let only = |keep: &dyn Fn(Role) -> bool| -> Vec<Role> {
        all.iter().copied().filter(|&role| keep(role)).collect()
    };
    let mut sets = vec![only(&|role| role == all[0] || role == Role::Emg)];
    sets.extend(all.iter().flat_map(|&one| [only(&|role| role != one), vec![one]]));
    sets.retain(|set| set.first().is_some_and(|&first| is_brain(first)));
    if recipe.kind() != RecipeKind::Bands {
        // The second EEG stands in for the first where that is missing.
        sets.retain(|set| set[0] == all[0]);
    }
    sets.push(all.clone());
    sets.extend(
        dataset.specimens.iter().map(|specimen| only(&|role| specimen.measurements.lead(role).is_some())),
    );
    sets.sort_by_key(|set| (!is_rhythmic(set[0]), std::cmp::Reverse(set.len()), set.clone()));
    sets.dedup();
    sets
}
