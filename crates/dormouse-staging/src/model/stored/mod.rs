//! The model file: one JSON object, kept apart from the working types so that it opens for ever.

mod card;
mod recipe;

use std::io::{self, Write};
use std::sync::Arc;

use dormouse_core::{EpochLength, Role, Species, Stage};
use dormouse_learn::Classifier;
use dormouse_neural::Network;
use serde::{Deserialize, Serialize};

use self::card::StoredCard;
use self::recipe::StoredRecipe;
use super::{Expert, Format, Model, Parts, Predictor, Transitions};
use crate::features::{Extras, Recipe, View};

const FORMAT: &str = "dormouse-model";

/// A prediction keeps each epoch's stage in a byte, and a lab may add stages while it corrects.
pub(crate) const MAX_STAGES: usize = 64;

#[derive(Deserialize)]
struct Header {
    format: String,
    format_version: u32,
}

#[derive(Serialize, Deserialize)]
struct File {
    format: String,
    format_version: u32,
    name: String,
    version: u32,
    species: String,
    stages: Vec<String>,
    card: StoredCard,
    recipe: StoredRecipe,
    #[serde(default)]
    takes_age: bool,
    #[serde(default)]
    by_half_of_night: bool,
    #[serde(default)]
    unadapted: bool,
    experts: Vec<StoredExpert>,
}

#[derive(Serialize, Deserialize)]
struct StoredExpert {
    roles: Vec<String>,
    context: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    nap: bool,
    epoch_s: f64,
    shares: Vec<f32>,
    changes_per_s: Vec<Vec<f32>>,
    temperature: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    columns: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    classifier: Option<Classifier>,
    #[serde(skip_serializing_if = "Option::is_none")]
    network: Option<Network>,
}

pub(super) fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let parts = &model.0;
    let file = File {
        format: FORMAT.into(),
        format_version: parts.format as u32,
        name: parts.name.clone(),
        version: parts.version,
        species: parts.species.key().into(),
        stages: parts.stages.iter().map(Stage::to_string).collect(),
        card: StoredCard::new(parts.card.clone()),
        recipe: StoredRecipe::new(&parts.recipe),
        takes_age: parts.extras.age,
        by_half_of_night: parts.extras.halves,
        unadapted: !parts.adapts,
        experts: parts.experts.iter().cloned().map(StoredExpert::new).collect(),
    };
    out.write_all(&serde_json::to_vec(&file)?)?;
    writeln!(out)
}

/// The error says what is wrong, in words for the user.
pub(super) fn read(bytes: &[u8]) -> Result<Model, String> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let file = serde_json::from_slice::<File>(bytes);
    let header = match &file {
        Ok(file) => Some(Header { format: file.format.clone(), format_version: file.format_version }),
        Err(_) => serde_json::from_slice(bytes).ok(),
    };
    match header.filter(|header| header.format == FORMAT) {
        Some(header) if header.format_version > Format::Second as u32 => {
            Err("this model was made by a newer version of Dormouse".into())
        }
        Some(_) => {
            let parts = file.map_err(|cause| cause.to_string()).and_then(File::parts);
            parts
                .map(|parts| Model(Arc::new(parts)))
                .map_err(|cause| format!("the model is damaged: {cause}"))
        }
        None => Err("this is not a Dormouse model, or it is cut short".into()),
    }
}

impl File {
    fn parts(self) -> Result<Parts, String> {
        let stages: Vec<Stage> = self.stages.iter().map(|name| stage(name)).collect::<Result<_, _>>()?;
        let distinct = stages.iter().enumerate().all(|(index, stage)| !stages[..index].contains(stage));
        if !distinct || stages.len() > MAX_STAGES || self.experts.is_empty() {
            return Err("its stages or classifiers are not in order".into());
        }
        let recipe = self.recipe.recipe()?;
        let extras = Extras { age: self.takes_age, halves: self.by_half_of_night };
        let experts = self.experts.into_iter().map(|expert| expert.expert(&recipe, extras, stages.len()));
        Ok(Parts {
            format: if self.format_version < Format::Second as u32 { Format::First } else { Format::Second },
            experts: experts.collect::<Result<_, _>>()?,
            name: self.name,
            version: self.version,
            species: Species::from_key(&self.species).ok_or("its species is unknown")?,
            card: self.card.card()?,
            stages,
            recipe,
            extras,
            adapts: !self.unadapted,
        })
    }
}

impl StoredExpert {
    fn new(expert: Expert) -> Self {
        Self {
            roles: expert.roles.iter().map(|role| role.key().into()).collect(),
            context: expert.view != View::Alone,
            nap: expert.view == View::Nap,
            epoch_s: expert.epoch_length.seconds(),
            shares: expert.shares,
            changes_per_s: expert.transitions.0,
            temperature: expert.temperature,
            columns: expert.predictor.columns,
            classifier: expert.predictor.classifier,
            network: expert.predictor.network,
        }
    }

    fn expert(self, recipe: &Recipe, extras: Extras, stage_count: usize) -> Result<Expert, String> {
        let roles: Vec<Role> = self.roles.iter().map(|key| role(key)).collect::<Result<_, _>>()?;
        let view = match (self.context, self.nap) {
            (false, _) => View::Alone,
            (true, false) => View::InContext,
            (true, true) => View::Nap,
        };
        let width = roles
            .iter()
            .all(|&role| recipe.lead(role).is_some())
            .then(|| recipe.width(&roles, view) + extras.width());
        let predictor =
            Predictor { columns: self.columns, classifier: self.classifier, network: self.network };
        let classes = predictor.class_count();
        let fractions =
            |row: &[f32]| row.len() == classes && row.iter().all(|value| (0.0..=10.0).contains(value));
        let sound = !roles.is_empty()
            && width.is_some_and(|width| predictor.is_sound(width))
            && classes <= stage_count
            && fractions(&self.shares)
            && self.shares.iter().all(|&share| share > 0.0)
            && self.changes_per_s.len() == classes
            && self.changes_per_s.iter().all(|row| fractions(row))
            && (0.1..=10.0).contains(&self.temperature);
        if !sound {
            return Err("a classifier does not fit the recipe and the stages".into());
        }
        Ok(Expert {
            roles,
            view,
            epoch_length: EpochLength::from_seconds(self.epoch_s).map_err(|cause| cause.to_string())?,
            predictor,
            shares: self.shares,
            transitions: Transitions(self.changes_per_s),
            temperature: self.temperature,
        })
    }
}

fn stage(name: &str) -> Result<Stage, String> {
    Stage::named(name).filter(|stage| stage.is_state()).ok_or_else(|| format!("\"{name}\" is not a stage"))
}

fn role(key: &str) -> Result<Role, String> {
    Role::from_key(key).ok_or_else(|| format!("\"{key}\" is not a channel role"))
}
