//! Model files as the first release wrote them. Never change the files: what users stored must open for ever.

use std::path::Path;

use dormouse_core::{Role, Stage};
use dormouse_staging::{Model, RecipeKind};

use crate::lfp::{patient, share_right};
use crate::mls::with_telling_eyes;
use crate::{Mouse, auto_score};

#[test]
fn a_version_1_model_of_each_recipe_opens_and_still_means_the_same() {
    let mouse = Mouse::sampled(2.0, 2, &[Role::Eeg], 128, 10.0);
    let measurements = mouse.measured();
    for recipe in [RecipeKind::Bands, RecipeKind::Night, RecipeKind::DwtPsd, RecipeKind::WaveletStats] {
        let model = stored(&recipe.to_string());
        assert_eq!(
            (model.recipe(), model.title(), model.card().epoch_s),
            (recipe, format!("{recipe} v1"), 10.0)
        );
        let kappa = mouse.agreement(&auto_score(&measurements, &model).unwrap()).kappa().unwrap();
        assert!(kappa > 0.7, "{recipe}: {kappa}");
    }
}

#[test]
fn a_version_1_model_of_each_learner_opens_and_still_means_the_same() {
    let (mouse, eyes, patient) =
        (Mouse::new(1.0, 3, &[Role::Eeg]), with_telling_eyes(0.75, 3), patient(3, 3, 1, false));
    for learner in ["boost-oblivious", "forest", "logistic", "svm", "knn", "cnn", "ensemble"] {
        let accuracy =
            mouse.accuracy(&auto_score(&mouse.measured(), &stored(&format!("psd90-{learner}"))).unwrap());
        assert!(accuracy > 0.8, "{learner}: {accuracy}");
    }
    for learner in ["bilstm", "raw-cnn", "raw-cnn-bilstm"] {
        let prediction = auto_score(&eyes.measured(), &stored(&format!("mls-{learner}"))).unwrap();
        assert!(eyes.agreement(&prediction).f1(Stage::Rem) > Some(0.8), "{learner}");
    }
    assert!(share_right(&patient, &stored("lfp-attention")) > 0.9);
}

fn stored(name: &str) -> Model {
    Model::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/simulated/version-1/{name}.json")))
        .unwrap()
}
