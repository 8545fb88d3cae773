//! A trained model: a recipe, and classifiers for each set of channels and length of epoch.

mod card;
mod judge;
mod library;
mod stored;
mod transitions;

use std::fs;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use dormouse_core::{EpochLength, Role, Species, Stage};

pub use self::card::{Attention, Card, Validation};
pub(crate) use self::judge::Judge;
pub use self::library::{Library, Shelf};
pub(crate) use self::stored::MOST_STAGES;
pub(crate) use self::transitions::Transitions;
use crate::features::{Extras, Recipe, View};
use crate::{Error, RecipeKind};

const MOUSE: &[u8] = include_bytes!("../../../../assets/models/mouse.json");
const HUMAN: &[u8] = include_bytes!("../../../../assets/models/human.json");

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
    pub judge: Judge,
    /// The share of each class in training.
    pub shares: Vec<f32>,
    pub transitions: Transitions,
    /// Above one, it softens the final probabilities.
    pub temperature: f32,
}

impl Model {
    /// The model that comes with the program.
    pub fn bundled(species: Species) -> Self {
        static PARSED: [OnceLock<Model>; 2] = [OnceLock::new(), OnceLock::new()];
        let (parsed, bytes) = match species {
            Species::Mouse => (&PARSED[0], MOUSE),
            Species::Human => (&PARSED[1], HUMAN),
        };
        parsed.get_or_init(|| stored::read(bytes).expect("the tests read every bundled model")).clone()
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

/// Roles as people read them: `EEG + EMG`.
pub fn channel_set_name(roles: &[Role]) -> String {
    roles.iter().map(Role::to_string).collect::<Vec<String>>().join(" + ")
}
