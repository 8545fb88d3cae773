//! A trained model: a recipe, and an [`Expert`] for each set of channels and length of epoch.
//!
//! An expert has a [`Predictor`] and the [`Transitions`] of its HMM. `stored` is the file format, and a [`Library`]
//! keeps a lab's models.

mod card;
mod library;
mod predictor;
mod stored;
mod transitions;

use std::borrow::Cow;
use std::fs;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use dormouse_core::{EpochGrid, EpochLength, Role, Species, Stage};

pub use self::card::{Attention, Card, Validation};
pub use self::library::{Library, ModelList};
pub(crate) use self::predictor::{Predictor, RULED_OUT};
pub(crate) use self::stored::MAX_STAGES;
pub(crate) use self::transitions::Transitions;
use crate::features::{Extras, Recipe, View};
use crate::measure::MeasuredLead;
use crate::{Error, Measurements, RecipeKind};

/// The newest of each species first. A version is never taken out, since a study should end with the model it began with.
const BUNDLED: [(Species, &[u8]); 4] = [
    (Species::Mouse, include_bytes!("../../../../assets/models/mouse.json")),
    (Species::Mouse, include_bytes!("../../../../assets/models/mouse-v1.json")),
    (Species::Human, include_bytes!("../../../../assets/models/human.json")),
    (Species::Human, include_bytes!("../../../../assets/models/human-v1.json")),
];

/// An expert that sees context serves epochs down to this share of the length that it was trained on.
const SHORTEST_IN_CONTEXT: f64 = 0.6;

/// A shorter recording goes to the experts for naps.
pub(crate) const MAX_NAP_S: f64 = 3.0 * 3600.0;

/// Cloning is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Model(pub(crate) Arc<Parts>);

/// The version of a model's file, which also fixes how the model is applied, so that it scores the same for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Format {
    First = 1,
    /// Adds the recipe of contrasts, experts for naps, and all of [`Model::is_robust`].
    Second = 2,
}

impl Format {
    pub(crate) fn is_robust(self, adapts: bool) -> bool {
        self >= Self::Second && adapts
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parts {
    pub format: Format,
    pub name: String,
    pub version: u32,
    pub species: Species,
    pub stages: Vec<Stage>,
    pub recipe: Recipe,
    pub extras: Extras,
    /// Whether the recording's own clusters and the neighbouring epochs have a say after the experts. They have
    /// none in a published method, nor where a model is to show what a few features can do.
    pub adapts: bool,
    /// In order of preference.
    pub experts: Vec<Expert>,
    pub card: Card,
}

/// A classifier for one set of channels and about one length of epoch.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expert {
    pub roles: Vec<Role>,
    pub view: View,
    pub epoch_length: EpochLength,
    /// Its classes are the model's first stages: all of them, unless refining added one and passed it by.
    pub predictor: Predictor,
    /// The share of each class in training.
    pub shares: Vec<f32>,
    pub transitions: Transitions,
    /// Above one, it softens the final probabilities.
    pub temperature: f32,
}

impl Model {
    /// The newest model that comes with the program for this species, which may be another species' model.
    pub fn bundled(species: Species) -> Self {
        Self::each_bundled(species).next().unwrap_or_else(|| Self::bundled(Species::default()))
    }

    /// Every version of it, the newest first.
    pub fn bundled_versions(species: Species) -> Vec<Self> {
        Self::each_bundled(species).collect()
    }

    /// Each is parsed when it is first reached.
    fn each_bundled(species: Species) -> impl Iterator<Item = Self> {
        static PARSED: [OnceLock<Model>; BUNDLED.len()] = [const { OnceLock::new() }; BUNDLED.len()];
        let own =
            BUNDLED.iter().zip(&PARSED).filter(move |((own, _), _)| *own == species.profile().model_species);
        own.map(|((_, bytes), parsed)| {
            parsed.get_or_init(|| stored::read(bytes).expect("the tests read every bundled model")).clone()
        })
    }

    pub fn load(path: &Path) -> Result<Self, Error> {
        let bytes = fs::read(path).map_err(|cause| cause.to_string());
        bytes
            .and_then(|bytes| stored::read(&bytes))
            .map_err(|cause| Error::ModelFile { path: path.into(), cause })
    }

    pub fn save(&self, path: &Path) -> Result<(), Error> {
        Ok(dormouse_formats::write_atomically(path, |out| stored::write(self, out))?)
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn version(&self) -> u32 {
        self.0.version
    }

    /// Name and version, as a scoring records them.
    pub fn title(&self) -> String {
        format!("{} v{}", self.0.name, self.0.version)
    }

    pub fn species(&self) -> Species {
        self.0.species
    }

    pub fn stages(&self) -> &[Stage] {
        &self.0.stages
    }

    /// How its features are made.
    pub fn recipe(&self) -> RecipeKind {
        self.0.recipe.kind()
    }

    /// The sets of channels that it can score from, best first.
    pub fn channel_sets(&self) -> Vec<&[Role]> {
        let mut sets: Vec<&[Role]> = Vec::new();
        for expert in &self.0.experts {
            if !sets.contains(&&expert.roles[..]) {
                sets.push(&expert.roles);
            }
        }
        sets
    }

    pub fn card(&self) -> &Card {
        &self.0.card
    }

    pub(crate) fn with(&self, change: impl FnOnce(&mut Parts)) -> Self {
        let mut parts = Parts::clone(&self.0);
        change(&mut parts);
        Self(Arc::new(parts))
    }

    /// The experts that can score the recording, best first, each with its leads.
    pub(crate) fn experts_for<'a>(
        &'a self,
        measurements: &'a Measurements,
    ) -> impl Iterator<Item = (&'a Expert, Vec<&'a MeasuredLead>)> {
        let view = self.view_of(measurements.grid);
        let experts = self.0.experts.iter().filter(move |expert| expert.view == view);
        let matched =
            experts.filter_map(|expert| Some((expert, measurements.match_channels(&expert.roles)?)));
        let recipe = &self.0.recipe;
        matched.filter(|(expert, leads)| {
            recipe.bands_of(&expert.roles).zip(leads).all(|(bands, lead)| recipe.can_read(bands, lead))
        })
    }

    /// The recording as the experts are to see it: with its reference, and with its gains levelled.
    pub(crate) fn input<'a>(&self, measurements: &'a Measurements) -> Cow<'a, Measurements> {
        let joined = if self.0.recipe.reads_only_spectra() { measurements.joined() } else { None };
        let input = joined.map_or(Cow::Borrowed(measurements), Cow::Owned);
        if self.is_robust() { Cow::Owned(input.levelled()) } else { input }
    }

    /// Whether it levels gains, doubts a recording as a whole, and can be overruled.
    pub(crate) fn is_robust(&self) -> bool {
        self.0.format.is_robust(self.0.adapts)
    }

    /// With the confidence of the experts of one view softened by `temperature`.
    pub(crate) fn with_temperature(&self, view: View, temperature: f32) -> Self {
        self.with(|parts| {
            for expert in parts.experts.iter_mut().filter(|expert| expert.view == view) {
                expert.temperature = (expert.temperature * temperature).clamp(0.7, 4.0);
            }
        })
    }

    pub(crate) fn temperature(&self, view: View) -> f32 {
        self.0.experts.iter().find(|expert| expert.view == view).map_or(1.0, |expert| expert.temperature)
    }

    /// Whether it was trained on the species, or on the one whose model serves it.
    pub(crate) fn suits(&self, species: Species) -> bool {
        [species, species.profile().model_species].contains(&self.species())
    }

    /// How the experts for epochs of this length did in validation.
    pub fn validation_for(&self, length: EpochLength) -> Option<&Validation> {
        let has_own_epochs = self.0.experts.iter().any(|expert| expert.view == View::InContext);
        match self.view_for(length) {
            View::Alone if has_own_epochs => self.0.card.short_epochs.as_ref(),
            _ => self.0.card.validation.as_ref(),
        }
    }

    /// Which of its experts serve a recording with these epochs.
    pub(crate) fn view_of(&self, grid: EpochGrid) -> View {
        let is_nap =
            grid.duration_s() < MAX_NAP_S && self.0.experts.iter().any(|expert| expert.view == View::Nap);
        if is_nap { View::Nap } else { self.view_for(grid.length) }
    }

    /// Which of its experts serve epochs of this length.
    pub(crate) fn view_for(&self, length: EpochLength) -> View {
        let too_long =
            |expert: &Expert| length.seconds() < SHORTEST_IN_CONTEXT * expert.epoch_length.seconds();
        let with_view = |view: View| self.0.experts.iter().find(|expert| expert.view == view);
        match (with_view(View::InContext), with_view(View::Alone)) {
            (Some(expert), Some(_)) if too_long(expert) => View::Alone,
            (Some(_), _) => View::InContext,
            (None, _) => View::Alone,
        }
    }
}
