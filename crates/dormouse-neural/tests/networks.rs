//! What each network can learn, on made-up rows whose answer is known.
#![cfg(test)]

use dormouse_learn::{Examples, FitError, most_likely};
use dormouse_neural::{Contacts, Design, Network, Trainer};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A row's class is whether the rows before and after it have the same sign, so alone it says nothing.
fn between_neighbours(seed: u64, rows: usize) -> Examples {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let signs: Vec<f32> = (0..rows + 2).map(|_| if random.random() { 1.0 } else { -1.0 }).collect();
    let mut examples = Examples::new(2, 2);
    signs
        .windows(3)
        .for_each(|near| examples.push(&[100.0 * near[1], f32::NAN], usize::from(near[0] == near[2]), 1.0));
    examples
}

fn accuracy(network: &Network, examples: &Examples) -> f64 {
    let logits = network.logits(examples.table());
    logits.rows().zip(examples.classes()).filter(|&(row, &class)| most_likely(row) == class).count() as f64
        / examples.len() as f64
}

fn trainer(design: Design) -> Trainer {
    let mut trainer = Trainer::new(design);
    (trainer.steps, trainer.batch_rows, trainer.dropout, trainer.learning_rate) = (200, 64, 0.0, 0.02);
    trainer
}

#[test]
fn sequence_networks_read_both_neighbours_and_are_stored_exactly() {
    for design in [Design::BiLstm { run: 16 }, Design::Cnn { run: 16 }] {
        let fit = || trainer(design).fit(&between_neighbours(1, 1600), 1, &|_, _| true).unwrap();
        let network = fit();
        assert!(accuracy(&network, &between_neighbours(2, 1001)) > 0.99, "{design:?}");
        assert!(
            network.logits(between_neighbours(3, 3).table()).values().iter().all(|logit| logit.is_finite())
        );
        assert!(network == fit(), "the same seed gives the same network");

        let text = serde_json::to_string(&network).unwrap();
        let stored = |text: &str| serde_json::from_str::<Network>(text).unwrap();
        assert!(stored(&text) == network && network.is_sound(2) && !network.is_sound(3));
        for (from, to) in [
            ("\"weights\":[[", "\"weights\":[[0,"),
            ("\"run\":16", "\"run\":0"),
            ("\"classes\":2", "\"classes\":3"),
        ] {
            assert!(!stored(&text.replace(from, to)).is_sound(2), "{to}");
        }
        assert_eq!(
            trainer(design).fit(&between_neighbours(1, 64), 1, &|done, _| done < 0.1),
            Err(FitError::Stopped)
        );
    }
}

#[test]
fn the_layer_that_holds_the_class_gets_the_weight_and_an_absent_contact_none() {
    let layout = Contacts { frames: 3, features: 2, layers: 3 };
    let examples = |seed: u64| {
        let (mut random, mut examples) =
            (ChaCha8Rng::seed_from_u64(seed), Examples::new(2 * layout.width(), 2));
        for row in 0..600 {
            let mut values: Vec<f32> = (0..layout.width()).map(|_| random.random_range(-3.0..3.0)).collect();
            values
                .iter_mut()
                .skip(1)
                .step_by(3)
                .for_each(|value| *value = *value / 6.0 + (row % 2) as f32 - 0.5);
            values.resize(2 * layout.width(), f32::NAN);
            examples.push(&values, row % 2, 1.0);
        }
        examples
    };
    let network = trainer(Design::Attention(layout)).fit(&examples(1), 1, &|_, _| true).unwrap();
    assert!(accuracy(&network, &examples(2)) > 0.95);
    assert!(network.layer_shares().unwrap()[1] > 0.6, "{:?}", network.layer_shares());
    assert_eq!(network.contact_shares(examples(2).table()).unwrap().row(0), [1.0, 0.0]);
}
