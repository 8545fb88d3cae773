//! Each learner's usual settings, and the others that a search tries.

use dormouse_core::Stage;
use dormouse_learn::{BoostSettings, ForestSettings, Growth, Learner, SvmSettings};
use dormouse_neural::{Design, Trainer};

use super::fit::FitContext;
use crate::features::{Recipe, View};
use crate::roles::is_rhythmic;
use crate::{LearnerKind, RecipeKind};

/// The epochs that a network reads in a row.
const RUN: usize = 32;

/// From this many labels on, a learner gets all its rounds. Fewer hold less to learn.
const AMPLE_LABELS: f32 = 20_000.0;

/// With fewer labels than this, a forest's trees are unsteady and quick, so it gets more of them.
const FEW_LABELS: usize = 2000;

/// How to fit one classifier or one network. An ensemble has one of each.
#[derive(Clone, Debug)]
pub(super) enum Setting {
    Table(Learner),
    Network(Trainer),
}

impl Setting {
    /// The examples must come in runs of this many epochs.
    pub(super) fn run(&self) -> usize {
        if let Self::Network(trainer) = self { trainer.design.run() } else { 1 }
    }

    /// What a search chooses from, each with its words. The first is this setting itself.
    pub(super) fn candidates(&self) -> Vec<(String, Self)> {
        match self {
            Self::Table(learner) => {
                table_candidates(learner).into_iter().map(|(words, own)| (words, Self::Table(own))).collect()
            }
            Self::Network(trainer) => {
                let with = |(rate, decay): (f64, f64)| {
                    let mut own = *trainer;
                    (own.learning_rate, own.weight_decay) =
                        (own.learning_rate * rate, own.weight_decay * decay);
                    (
                        format!(
                            "learning rate {:.3}, weight decay {:.2}",
                            own.learning_rate, own.weight_decay
                        ),
                        Self::Network(own),
                    )
                };
                [(1.0, 1.0), (0.3, 1.0), (1.0, 10.0)].map(with).to_vec()
            }
        }
    }
}

fn table_candidates(learner: &Learner) -> Vec<(String, Learner)> {
    match learner {
        Learner::Boost(usual) => {
            let with = |(leaves, rate): (usize, f32)| {
                let mut own = *usual;
                (own.leaves, own.learning_rate) = (leaves, own.learning_rate * rate);
                (format!("{leaves} leaves, learning rate {:.2}", own.learning_rate), Learner::Boost(own))
            };
            [usual.leaves, usual.leaves / 4]
                .into_iter()
                .flat_map(|leaves| [(leaves, 1.0), (leaves, 0.5)])
                .map(with)
                .collect()
        }
        Learner::Forest(usual) => {
            let with = |(depth, fewest_rows_in_leaf)| {
                let mut own = *usual;
                (own.depth, own.fewest_rows_in_leaf) = (depth, fewest_rows_in_leaf);
                (format!("depth {depth}, {fewest_rows_in_leaf} epochs in a leaf"), Learner::Forest(own))
            };
            [(usual.depth, usual.fewest_rows_in_leaf), (usual.depth / 2, 2), (usual.depth, 10)]
                .map(with)
                .to_vec()
        }
        Learner::Logistic { ridge } => [1.0, 0.1, 10.0, 100.0]
            .map(|factor| ridge * factor)
            .map(|ridge| (format!("penalty {ridge}"), Learner::Logistic { ridge }))
            .to_vec(),
        Learner::Svm(usual) => {
            let with = |(cost, reach): (f32, f32)| {
                let mut own = usual.clone();
                (own.cost, own.reach) = (own.cost * cost, own.reach * reach);
                (format!("cost {}, kernel width {}", own.cost, own.reach), Learner::Svm(own))
            };
            [(1.0, 1.0), (0.25, 1.0), (1.0, 4.0), (4.0, 4.0)].map(with).to_vec()
        }
        Learner::Neighbours { count } => [*count, count / 3, count * 3]
            .map(|count| (format!("{count} neighbours"), Learner::Neighbours { count }))
            .to_vec(),
        other => vec![(String::new(), other.clone())],
    }
}

impl FitContext<'_> {
    /// One, or two for an ensemble.
    pub(super) fn settings(&self) -> Vec<Setting> {
        // Short epochs made from long ones have no true neighbours, and a nap may be shorter than a run.
        let run = if self.task.view == View::InContext { RUN } else { 1 };
        let boost = |growth| Setting::Table(Learner::Boost(self.boost(growth)));
        let network = |design| Setting::Network(self.trainer(design));
        let wave = if let Recipe::Mls(_, mls) = self.recipe { mls.waveform(&self.task.roles) } else { None };
        vec![match (self.fitter.learner(), wave, self.recipe) {
            (LearnerKind::Ensemble, ..) if run > 1 => {
                return vec![boost(Growth::LeafWise), network(Design::BiLstm { run })];
            }
            (LearnerKind::BoostDepthwise, ..) => boost(Growth::DepthWise),
            (LearnerKind::BoostOblivious, ..) => boost(Growth::Oblivious),
            (LearnerKind::Forest, ..) => Setting::Table(Learner::Forest(self.forest())),
            (LearnerKind::Logistic, ..) => Setting::Table(Learner::Logistic { ridge: 10.0 }),
            (LearnerKind::Svm, ..) => Setting::Table(Learner::Svm(self.svm())),
            (LearnerKind::Knn, ..) => Setting::Table(Learner::Neighbours { count: 15 }),
            (LearnerKind::BiLstm, ..) => network(Design::BiLstm { run }),
            (LearnerKind::Cnn, ..) => network(Design::Cnn { run }),
            (LearnerKind::RawCnn, Some(wave), _) => network(Design::WaveCnn(wave)),
            (LearnerKind::RawCnnBiLstm, Some(wave), _) => {
                network(Design::WaveCnnBiLstm { wave, run: RUN / 2 })
            }
            (LearnerKind::Attention, _, Recipe::Lfp(_, lfp)) => network(Design::Attention(lfp.layout())),
            _ => boost(Growth::LeafWise),
        }]
    }

    /// The share of its usual rounds that a booster gets: from a half, for few labels, to one.
    fn effort(&self) -> f32 {
        (self.labelled as f32 / AMPLE_LABELS).clamp(0.5, 1.0)
    }

    fn boost(&self, growth: Growth) -> BoostSettings {
        let mut settings = BoostSettings::default();
        let recipe = self.recipe.kind();
        (settings.rounds, settings.leaves, settings.learning_rate, settings.column_share) =
            match self.task.view {
                _ if self.task.start.is_some() => (40, 12, 0.1, 0.25),
                View::Nap => (100, 20, 0.12, 0.15),
                _ if recipe == RecipeKind::Night => (150, 24, 0.1, 0.1),
                _ if recipe == RecipeKind::Mls => (100, 24, 0.1, 0.7),
                _ if recipe != RecipeKind::Bands => (100, 24, 0.1, 0.3),
                View::Alone => (110, 20, 0.12, 0.2),
                // Without the cortex there is less to learn.
                View::InContext if !is_rhythmic(self.task.roles[0]) => (60, 20, 0.15, 0.25),
                View::InContext => (150, 24, 0.1, 0.15),
            };
        if self.task.start.is_none() {
            settings.rounds = (settings.rounds as f32 * self.effort()) as usize;
            settings.learning_rate /= self.effort().sqrt();
        }
        if growth != Growth::LeafWise {
            settings.leaves = settings.leaves.next_power_of_two();
        }
        (settings.growth, settings.bins, settings.ridge) = (growth, 63, 5.0);
        settings.fewest_rows_in_leaf = (self.labelled / 25).clamp(4, 40);
        if self.task.view != View::InContext {
            // The examples of one excerpt share many columns, and no leaf should fit a single excerpt.
            settings.fewest_rows_in_leaf = (self.labelled / 100).clamp(settings.fewest_rows_in_leaf, 120);
        }
        settings
    }

    /// A quick booster, whose gains rank the features.
    pub(super) fn ranker(&self) -> BoostSettings {
        let mut settings = self.boost(Growth::LeafWise);
        (settings.rounds, settings.leaves, settings.learning_rate, settings.column_share) =
            (40, 16, 0.15, 0.4);
        settings
    }

    fn forest(&self) -> ForestSettings {
        let mut settings = ForestSettings::default();
        settings.most_rows = (self.labelled / 10).clamp(800, settings.most_rows);
        if self.labelled < FEW_LABELS {
            settings.trees_per_class *= 3;
        }
        settings
    }

    /// Wang et al. take 2,000 epochs of Wake, 1,000 of NREM and 200 of REM.
    fn svm(&self) -> SvmSettings {
        let mut settings = SvmSettings::default();
        let most = |stage: &Stage| match stage {
            Stage::Wake => 2000,
            Stage::Rem | Stage::N1 | Stage::Custom(_) => 200,
            _ => 1000,
        };
        settings.most_rows = self.fitter.stages.iter().map(most).collect();
        settings
    }

    fn trainer(&self, design: Design) -> Trainer {
        let mut trainer = Trainer::new(design);
        // About ten looks at every label.
        trainer.steps = match design {
            Design::BiLstm { .. } | Design::Cnn { .. } => {
                (10 * self.labelled / trainer.batch_rows).clamp(200, 2000)
            }
            _ => (4 * self.labelled / trainer.batch_rows).clamp(200, 800),
        };
        if self.recipe.kind() == RecipeKind::Mls {
            // Among ten features, none is to spare.
            trainer.dropout = 0.0;
        }
        trainer
    }
}
