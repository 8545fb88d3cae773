//! Model files as the first release wrote them. Never change the files: what users stored must open for ever.

use std::path::Path;

use dormouse_core::Role;
use dormouse_staging::{Model, RecipeKind};

use crate::{Mouse, auto_score};

#[test]
fn a_version_1_model_of_each_recipe_opens_and_still_means_the_same() {
    let mouse = Mouse::sampled(2.0, 2, &[Role::Eeg], 128, 10.0);
    let measurements = mouse.measured();
    for recipe in [RecipeKind::Bands, RecipeKind::Night, RecipeKind::DwtPsd, RecipeKind::WaveletStats] {
        let file =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/simulated/version-1/{recipe}.json"));
        let model = Model::load(&file).unwrap();
        assert_eq!(
            (model.recipe(), model.title(), model.card().epoch_s),
            (recipe, format!("{recipe} v1"), 10.0)
        );
        let kappa = mouse.agreement(&auto_score(&measurements, &model).unwrap()).kappa().unwrap();
        assert!(kappa > 0.7, "{recipe}: {kappa}");
    }
}
