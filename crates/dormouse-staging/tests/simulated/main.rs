//! Behaviour on simulated mice, whose stages are known. Nothing here is a claim about accuracy on real ones.
#![cfg(test)]

mod explaining;
mod lab;
mod learning;
mod lfp;
mod mls;
mod robustness;
mod scoring;
mod stored;
mod training;

use std::sync::Arc;

use dormouse_core::{
    Agreement, Body, Epoch, EpochLength, Label, Mark, MemorySamples, Prediction, Progress, Role,
    ScoredRecording, Scoring, Setup, Species, Stage,
};
use dormouse_simulate::Simulation;
use dormouse_staging::{
    Dataset, Error, Evaluation, LearnerKind, Measurements, Model, Protocol, RecipeKind, Training,
};

const EEG_AND_EMG: &[Role] = &[Role::Eeg, Role::Emg];

/// A simulated mouse held in memory, so that a test can spoil its signals.
#[derive(Clone)]
struct Mouse {
    scored: ScoredRecording,
    /// One for each of the recording's channels.
    signals: Vec<Vec<f32>>,
    truth: Vec<Stage>,
}

impl Mouse {
    fn new(hours: f64, seed: u64, roles: &[Role]) -> Self {
        Self::sampled(hours, seed, roles, 128, 4.0)
    }

    fn sampled(hours: f64, seed: u64, roles: &[Role], rate_hz: u32, epoch_s: f64) -> Self {
        let mut simulation = Simulation::new(hours, seed);
        (simulation.rate_hz, simulation.roles) = (rate_hz, roles.to_vec());
        let mouse = simulation.run().unwrap();
        let epoch_length = EpochLength::chosen(epoch_s).unwrap();
        let setup = Setup {
            species: Species::Mouse,
            epoch_length,
            assignments: mouse.assignments(),
            animal: None,
            age_years: None,
        };
        let read = |lead: dormouse_core::Lead| {
            let mut samples = Vec::new();
            lead.read(0..lead.sample_at(mouse.recording().duration_s), &mut samples).unwrap();
            samples
        };
        let signals = setup.leads(mouse.recording()).unwrap().into_iter().map(read).collect();
        let scored = ScoredRecording {
            recording: mouse.recording().clone(),
            setup,
            scoring: mouse.scoring(epoch_length),
        };
        Self { scored, signals, truth: mouse.stages(epoch_length) }
    }

    /// With each epoch's samples of one role passed through `change`.
    fn spoiled(&self, role: Role, mut change: impl FnMut(usize, &mut [f32])) -> Self {
        let mut mouse = self.clone();
        let channel = self.scored.setup.assignments.iter().position(|each| each.role == role).unwrap();
        let epoch_samples = self.signals[channel].len() / self.truth.len();
        mouse.signals[channel]
            .chunks_mut(epoch_samples)
            .enumerate()
            .for_each(|(epoch, samples)| change(epoch, samples));
        mouse
    }

    fn recording(&self) -> ScoredRecording {
        let mut scored = self.scored.clone();
        Arc::make_mut(&mut scored.recording).body =
            Body::Signals(Arc::new(MemorySamples(self.signals.clone())));
        scored
    }

    fn measured(&self) -> Measurements {
        Measurements::take(&self.recording(), &Progress::default()).unwrap()
    }

    fn auto_scored(&self) -> Prediction {
        auto_score(&self.measured(), &bundled()).unwrap()
    }

    fn agreement(&self, prediction: &Prediction) -> Agreement {
        self.truth.iter().copied().zip(stages(prediction)).collect()
    }

    fn accuracy(&self, prediction: &Prediction) -> f64 {
        self.agreement(prediction).accuracy().unwrap()
    }

    /// `count` epochs of a stage, spread over the recording.
    fn some(&self, count: usize, stage: Stage) -> Vec<(usize, Stage)> {
        let all: Vec<usize> = (0..self.truth.len()).filter(|&epoch| self.truth[epoch] == stage).collect();
        (0..count).map(|index| (all[(2 * index + 1) * all.len() / (2 * count)], stage)).collect()
    }

    fn labelled(&self, labels: &[(usize, Stage)]) -> Scoring {
        let mut marks = vec![Mark::default(); self.truth.len()];
        labels.iter().for_each(|&(epoch, stage)| marks[epoch].label = Some(Label::Technician(stage)));
        Scoring::with_marks(self.scored.scoring.grid(), marks)
    }

    /// With these as its true stages and as people's labels.
    fn staged(mut self, truth: Vec<Stage>) -> Self {
        self.truth = truth;
        self.scored.scoring = self.labelled(&self.truth.iter().copied().enumerate().collect::<Vec<_>>());
        self
    }

    /// A mouse whose wake is called cataplexy in every other ten minutes, when only its eyes show it.
    fn with_cataplexy(hours: f64, seed: u64) -> Self {
        let mut mouse = Self::new(hours, seed, &[Role::Eeg, Role::Emg, Role::Eye]);
        for (epoch, stage) in mouse.truth.iter_mut().enumerate() {
            if *stage == Stage::Wake && epoch / 150 % 2 == 0 {
                *stage = cataplexy();
            }
        }
        mouse.scored.scoring = mouse.labelled(&mouse.truth.iter().copied().enumerate().collect::<Vec<_>>());
        mouse.spoiled(Role::Eye, |epoch, samples| {
            if mouse.truth[epoch] == cataplexy() {
                samples
                    .iter_mut()
                    .enumerate()
                    .for_each(|(index, sample)| *sample += 200.0 * (index as f32).sin());
            }
        })
    }
}

fn auto_score(measurements: &Measurements, model: &Model) -> Result<Prediction, Error> {
    dormouse_staging::auto_score(measurements, model, &Progress::default())
}

fn learn(measurements: &Measurements, model: Option<&Model>, scoring: &Scoring) -> Result<Prediction, Error> {
    dormouse_staging::learn(measurements, model, scoring, &Progress::default())
}

fn dataset(mice: &[Mouse]) -> Dataset {
    let mut dataset = Dataset::new("test");
    for (index, mouse) in mice.iter().enumerate() {
        dataset.add(&format!("simulated {index}"), &mouse.recording(), &Progress::default()).unwrap();
    }
    dataset
}

fn training(recipe: RecipeKind, learner: LearnerKind) -> Training {
    let mut training = Training::default();
    (training.method.recipe, training.method.learner) = (Some(recipe), Some(learner));
    training
}

fn evaluated(dataset: &Dataset, training: &Training) -> Evaluation {
    let mut protocol = Protocol::default();
    protocol.training = training.clone();
    dormouse_staging::evaluate(dataset, &protocol, &Progress::default()).unwrap()
}

/// Trained, saved and loaded again.
fn stored_model(dataset: &Dataset, training: &Training) -> Model {
    let model = dormouse_staging::train(dataset, training, None, &Progress::default()).unwrap().model;
    let folder = tempfile::tempdir().unwrap();
    model.save(&folder.path().join("model.json")).unwrap();
    let loaded = Model::load(&folder.path().join("model.json")).unwrap();
    assert!(loaded == model, "{}", model.card().method);
    loaded
}

fn cataplexy() -> Stage {
    Stage::named("cataplexy").unwrap()
}

fn bundled() -> Model {
    Model::bundled(Species::Mouse)
}

fn stages(prediction: &Prediction) -> Vec<Stage> {
    (0..prediction.epochs()).map(|epoch| prediction.stage(Epoch(epoch))).collect()
}

fn warns(prediction: &Prediction, words: &str) -> bool {
    prediction.warnings.iter().any(|warning| warning.contains(words))
}
