//! The model lab: its learners, its splits, and that nothing of a test subject reaches training.

use std::sync::Arc;

use dormouse_core::{Body, PowerTable, Progress, Role, SpectrumSettings, Stage};
use dormouse_staging::LearnerKind::*;
use dormouse_staging::{
    Augmentation, Lab, Measurements, Metric, Protocol, Question, Questions, RecipeKind, Selection, Split,
};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::{EEG_AND_EMG, Mouse, auto_score, dataset, evaluated, stages, stored_model, training};

#[test]
fn every_learner_trains_saves_loads_and_scores_and_a_seed_repeats_it() {
    let mice = dataset(&[1, 2].map(|seed| Mouse::new(1.0, seed, &[Role::Eeg])));
    let unseen = Mouse::new(1.0, 3, &[Role::Eeg]);
    for learner in [Boost, BoostDepthwise, BoostOblivious, Forest, Logistic, Svm, Knn, BiLstm, Cnn, Ensemble]
    {
        let training = training(RecipeKind::Psd90, learner);
        let model = stored_model(&mice, &training);
        let accuracy = unseen.accuracy(&auto_score(&unseen.measured(), &model).unwrap());
        assert!(accuracy > 0.8, "{learner}: {accuracy}");
        assert!(stored_model(&mice, &training) == model, "{learner} varies");
    }
}

#[test]
fn psd90_means_the_same_from_a_power_table_as_from_its_signals() {
    let model =
        stored_model(&dataset(&[Mouse::new(1.0, 1, EEG_AND_EMG)]), &training(RecipeKind::Psd90, Logistic));
    let mouse = Mouse::new(0.5, 2, EEG_AND_EMG);
    let (mut scored, progress) = (mouse.recording(), Progress::default());
    let grid = scored.scoring.grid();
    let leads = scored.setup.leads(&scored.recording).unwrap();
    let spectra =
        leads.iter().map(|lead| lead.spectra(grid, SpectrumSettings::hann(1.0, 29.0), &progress).unwrap());
    Arc::make_mut(&mut scored.recording).body =
        Body::Powers(PowerTable { epoch_length: grid.length, spectra: spectra.collect(), marks: Vec::new() });
    let of_table = auto_score(&Measurements::take(&scored, &progress).unwrap(), &model).unwrap();
    assert_eq!(stages(&of_table), stages(&auto_score(&mouse.measured(), &model).unwrap()));
}

fn shuffled(seed: u64) -> Mouse {
    let mut truth = [Stage::Wake, Stage::Rem].repeat(225);
    truth.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    Mouse::new(0.5, seed, &[Role::Eeg, Role::Cerebellar, Role::Emg]).staged(truth)
}

/// With every step that could leak: scaling, selection, search and resampling.
fn leaky(learner: dormouse_staging::LearnerKind, split: Split) -> dormouse_staging::Training {
    let mut training = training(RecipeKind::Psd90, learner);
    let method = &mut training.method;
    (method.selection, method.search, method.rebalance) = (Some(Selection::Top(5)), true, true);
    (method.augmentation, training.split) = (Some(Augmentation::Smote), split);
    training
}

#[test]
fn shuffled_labels_give_chance_whatever_is_selected_searched_and_resampled() {
    let mice = [1, 2, 3].map(shuffled);
    let ratio = Split::Repeated { ratio: (3, 2), repeats: 3 };
    for (mice, learner, split) in
        [(&mice[..], Knn, Split::LeaveOneOut), (&mice[..], Boost, ratio), (&mice[..1], Knn, Split::Folds(5))]
    {
        let evaluation = evaluated(&dataset(mice), &leaky(learner, split));
        for (metric, chance) in
            [(Metric::Accuracy, 0.5), (Metric::Auc(Stage::Rem), 0.5), (Metric::Kappa, 0.0)]
        {
            let mean = evaluation.spread(metric).unwrap().mean;
            assert!((mean - chance).abs() < 0.1, "{learner}, {split}, {metric:?}: {mean}");
        }
    }
}

#[test]
fn a_subjects_labels_change_nothing_in_how_it_is_scored() {
    let [first, second, third] = [1, 2, 3].map(shuffled);
    let other = |stage: Stage| if stage == Stage::Wake { Stage::Rem } else { Stage::Wake };
    let flipped = first.clone().staged(first.truth.iter().copied().map(other).collect());
    let [as_it_is, flipped] = [first, flipped].map(|first| {
        let mice = dataset(&[first, second.clone(), third.clone()]);
        evaluated(&mice, &leaky(Logistic, Split::LeaveOneOut)).subjects.remove(0).1.agreement
    });
    for (truth, call) in
        [Stage::Wake, Stage::Rem].into_iter().flat_map(|truth| [(truth, Stage::Wake), (truth, Stage::Rem)])
    {
        assert_eq!(as_it_is.count(truth, call), flipped.count(other(truth), call));
    }
}

#[test]
fn each_split_holds_out_what_it_says() {
    let mice = dataset(&[1, 2, 3, 4, 5].map(|seed| Mouse::new(0.25, seed, &[Role::Eeg])));
    let mut training = training(RecipeKind::Psd90, Knn);
    for (split, fits, epochs, words) in [
        (Split::Folds(2), 2, 5 * 225, "2 folds by animal"),
        (Split::LeaveOneOut, 5, 5 * 225, "each of 5 animals"),
        (Split::Repeated { ratio: (1, 4), repeats: 100 }, 5, 5 * 4 * 225, "training on 1 and testing on 4"),
        (Split::Repeated { ratio: (3, 2), repeats: 1 }, 1, 2 * 225, "training on 3 and testing on 2"),
    ] {
        training.split = split;
        let evaluation = evaluated(&mice, &training);
        assert_eq!(
            (evaluation.training_s.len(), evaluation.overall.agreement.epochs()),
            (fits, epochs),
            "{split}"
        );
        assert!(evaluation.method.contains(words), "{}", evaluation.method);
    }
}

#[test]
fn the_lab_finds_the_one_frequency_and_channel_that_carry_the_stage() {
    let with_tone = |seed: u64| {
        let mouse = shuffled(seed);
        mouse.spoiled(Role::Cerebellar, |epoch, samples| {
            let size = 150.0 * f32::from(mouse.truth[epoch] == Stage::Rem);
            samples.iter_mut().zip(0..).for_each(|(sample, index)| {
                *sample += size * (std::f32::consts::TAU * 21.0 * index as f32 / 128.0).sin()
            });
        })
    };
    let (mut protocol, mut questions) = (Protocol::default(), Questions::default());
    protocol.training = training(RecipeKind::Psd90, Boost);
    questions.learners = vec![Boost, Attention, Logistic];
    (questions.importance, questions.top, questions.ablation) = (true, Some(2), true);
    let lab = Lab::new(&protocol, &questions);
    let (mice, progress) = (dataset(&[1, 2].map(with_tone)), Progress::default());
    let found = lab.run(&mice, &progress).unwrap();

    assert_eq!(
        found.failures(),
        ["attention could not be run: the learner attention needs the recipe lfp, and cannot read psd90"]
    );
    let ranking = found.importance.clone().unwrap().unwrap().features;
    assert_eq!(ranking.len(), 90);
    assert!(
        ["Cerebellar EEG 20 Hz", "Cerebellar EEG 21 Hz", "Cerebellar EEG 22 Hz"].contains(&&*ranking[0].name),
        "{ranking:?}"
    );
    let knows = |question: Question| {
        let own = found.evaluations().filter(|(finding, own)| {
            finding.question == question && own.overall.agreement.accuracy() > Some(0.7)
        });
        own.map(|(finding, _)| finding.name.as_str()).collect::<Vec<&str>>()
    };
    assert_eq!(knows(Question::Learners), ["boost", "logistic"]);
    assert_eq!(knows(Question::Features), ["All features", "Top 2"]);
    assert_eq!(knows(Question::Channels), ["Cerebellar EEG", "EEG + 5 of Cerebellar EEG", "All channels"]);
    assert_eq!(found.evaluations().filter(|(finding, _)| finding.question == Question::Channels).count(), 6);

    progress.cancel();
    assert!(lab.run(&mice, &progress).is_err_and(|error| error.is_cancelled()));
}

#[test]
fn stopping_keeps_what_is_finished() {
    let (mut protocol, mut questions) = (Protocol::default(), Questions::default());
    (protocol.training, questions.learners) =
        (training(RecipeKind::Psd90, Knn), vec![Knn, BiLstm, Cnn, Ensemble]);
    let (mice, progress) = (dataset(&[1, 2].map(shuffled)), Progress::default());
    let found = std::thread::scope(|scope| {
        let run = scope.spawn(|| Lab::new(&protocol, &questions).run(&mice, &progress));
        while !progress.message().starts_with("bilstm") && !run.is_finished() {
            std::thread::yield_now();
        }
        progress.cancel();
        run.join().unwrap().unwrap()
    });
    assert_eq!((&*found.findings[0].name, found.findings[0].split), ("knn", Split::Folds(2)));
    assert!(found.cautions()[0].starts_with("It was stopped after"), "{:?}", found.cautions());
}

#[test]
fn a_stage_of_one_subject_and_a_subject_of_few_labels_are_remarked_on() {
    let mut scant = shuffled(3);
    scant.scored.scoring = scant.labelled(&[(0, Stage::Wake)]);
    let mice = dataset(&[shuffled(1), shuffled(2).staged([Stage::Wake, Stage::Nrem].repeat(225)), scant]);
    let cautions = evaluated(&mice, &training(RecipeKind::Psd90, Knn)).cautions.join(" ");
    for words in ["Only 1 of the epochs of simulated 2", "tested REM without", "tested NREM without"] {
        assert!(cautions.contains(words), "{cautions}");
    }
    assert!(!cautions.contains("Wake"), "{cautions}");
}

#[test]
fn features_have_names_of_their_own_and_contacts_go_by_their_labels() {
    let names = |mice: &[Mouse], recipe: RecipeKind| {
        let (mut protocol, mut questions) = (Protocol::default(), Questions::default());
        (protocol.training, questions.importance) = (training(recipe, Knn), true);
        let found = Lab::new(&protocol, &questions).run(&dataset(mice), &Progress::default()).unwrap();
        Vec::from_iter(found.importance.unwrap().unwrap().features.into_iter().map(|feature| feature.name))
    };
    let mut bands = names(&[1, 2].map(shuffled), RecipeKind::Bands);
    bands.sort();
    assert_eq!(bands.array_windows().find(|[a, b]| a == b), None);
    let contacts = names(&[1, 2].map(|seed| crate::lfp::patient(seed, 3, 1, true)), RecipeKind::Lfp);
    assert!(contacts[0].starts_with("STN 1, "), "{contacts:?}");
}
