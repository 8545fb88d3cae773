//! "Why this stage", on a mouse whose stages differ as the textbook has it.

use dormouse_core::{Epoch, Progress, Stage};
use dormouse_staging::{Explainer, LearnerKind, RecipeKind};

use crate::{EEG_AND_EMG, Mouse, auto_score, bundled, dataset, stored_model, training};

#[test]
fn each_stage_is_explained_by_what_marks_it_and_never_by_the_opposite() {
    let mouse = Mouse::new(3.0, 2, EEG_AND_EMG);
    let measurements = mouse.measured();
    let network = stored_model(
        &dataset(&[Mouse::new(3.0, 1, EEG_AND_EMG)]),
        &training(RecipeKind::Mls, LearnerKind::BiLstm),
    );
    for model in [bundled(), network] {
        let prediction = auto_score(&measurements, &model).unwrap();
        let explainer =
            Explainer::new(&measurements, &model, &prediction, &Progress::default()).unwrap().unwrap();
        for (stage, marks, opposite) in [
            (Stage::Wake, &["EMG high"][..], "EMG low"),
            (Stage::Wake, &["EMG high"], "delta high"),
            (Stage::Nrem, &["delta high", "sigma high", "alpha high", "amplitude high"], "delta low"),
            (Stage::Rem, &["theta high", "EMG low"], "EMG high"),
        ] {
            let explain = |(epoch, _)| explainer.explain(Epoch(epoch), stage).unwrap().reasons;
            let all: Vec<Vec<String>> = mouse.some(20, stage).into_iter().map(explain).collect();
            let naming = |words: &[&str]| {
                all.iter().filter(|reasons| reasons.iter().any(|own| words.contains(&own.as_str()))).count()
            };
            assert!(!opposite.starts_with("EMG") || naming(&[opposite]) == 0);
            assert!(naming(marks) >= 16 && naming(&[opposite]) <= 1, "{}, {stage}: {all:?}", model.title());
        }
        let (awake, _) = mouse.some(1, Stage::Wake)[0];
        assert_eq!(explainer.explain(Epoch(awake), Stage::Nrem).unwrap().overruled, Some(Stage::Wake));
        assert_eq!(explainer.explain(Epoch(usize::MAX), Stage::Wake), None);
    }
}
