//! A trained model: a recipe, and an [`Expert`] for each set of channels and length of epoch.
//!
//! An expert has a [`Predictor`] and the [`Transitions`] of its HMM. `stored` is the file format, and a [`Library`]
//! keeps a lab's models.

mod card;
mod library;
mod predictor;
mod stored;
mod transitions;

use std::fs;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use dormouse_core::{EpochLength, Role, Species, Stage};

pub use self::card::{Attention, Card, Validation};
pub use self::library::{Library, ModelList};
pub(crate) use self::predictor::{Predictor, RULED_OUT};
pub(crate) use self::stored::MAX_STAGES;
pub(crate) use self::transitions::Transitions;
use crate::features::{Extras, LeadBands, Recipe, View};
use crate::measure::MeasuredLead;
use crate::{Error, Measurements, RecipeKind};

const BUNDLED: [(Species, &[u8]); 2] = [
    (Species::Mouse, include_bytes!("../../../../assets/models/mouse.json")),
    (Species::Human, include_bytes!("../../../../assets/models/human.json")),
];

/// An expert that sees context serves epochs down to this share of the length that it was trained on.
const SHORTEST_IN_CONTEXT: f64 = 0.6;

/// Cloning is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Model(pub(crate) Arc<Parts>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parts {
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
    /// The model that comes with the program for this species, which may be another species' model.
    pub fn bundled(species: Species) -> Self {
        static PARSED: [OnceLock<Model>; BUNDLED.len()] = [const { OnceLock::new() }; BUNDLED.len()];
        let index = BUNDLED.iter().position(|(own, _)| *own == species.profile().model_species).unwrap_or(0);
        let parse = || stored::read(BUNDLED[index].1).expect("the tests read every bundled model");
        PARSED[index].get_or_init(parse).clone()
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
        let view = self.view_for(measurements.grid.length);
        let experts = self.0.experts.iter().filter(move |expert| expert.view == view);
        let matched =
            experts.filter_map(|expert| Some((expert, measurements.match_channels(&expert.roles)?)));
        let has_half_the_bands = |(bands, lead): (&LeadBands, &&MeasuredLead)| {
            2 * bands.broad.iter().filter(|span| span.blend_of(&lead.spans).is_some()).count()
                >= bands.broad.len()
        };
        matched.filter(move |(expert, leads)| {
            self.0.recipe.bands_of(&expert.roles).zip(leads).all(has_half_the_bands)
        })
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
