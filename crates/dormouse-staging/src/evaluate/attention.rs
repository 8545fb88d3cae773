//! Which contacts a network with attention looks at.

use dormouse_core::Progress;

use crate::dataset::LabelledRecording;
use crate::series::mean;
use crate::{Attention, Error, Model};

/// The epochs, spread over a recording, that the shares are averaged over.
const SAMPLED_EPOCHS: usize = 100;
const EPOCHS_AT_ONCE: usize = 10;

/// `None` unless the models have attention over contacts.
pub(crate) fn attention<'a>(
    scored: impl Iterator<Item = (&'a LabelledRecording, &'a Model)>,
    progress: &Progress,
) -> Result<Option<Attention>, Error> {
    let (mut recordings, mut layers) = (Vec::new(), Vec::new());
    for (LabelledRecording { name, measurements, .. }, model) in scored {
        let Some((expert, leads)) = model.experts_for(measurements).next() else { continue };
        let attends = |network: &&dormouse_neural::Network| {
            matches!(network.design(), dormouse_neural::Design::Attention(_))
        };
        let Some(network) = expert.predictor.network.as_ref().filter(attends) else { continue };
        let (recipe, count) = (&model.0.recipe, measurements.grid.count);
        let features = match recipe.features(measurements, &expert.roles, &leads, expert.view, progress) {
            Err(Error::NeedsSamples { .. }) => continue,
            features => features?,
        };
        let sampled = (0..count).step_by(count.div_ceil(SAMPLED_EPOCHS));
        let sampled: Vec<usize> =
            sampled.filter(|&epoch| recipe.has_signal(measurements, &leads, epoch)).collect();
        let mut shares = Vec::new();
        for epochs in sampled.chunks(EPOCHS_AT_ONCE) {
            shares.extend(network.contact_shares(&features.rows(epochs, progress)?));
        }
        let contact = |(index, (name, _)): (usize, (&str, _))| {
            (name.to_owned(), mean(shares.iter().flat_map(|shares| shares.column(index))))
        };
        if !shares.is_empty() {
            recordings.push((name.clone(), measurements.contacts().enumerate().map(contact).collect()));
            layers.extend(network.layer_shares());
        }
    }
    Ok((!recordings.is_empty()).then(|| Attention { recordings, layers: crate::series::across(&layers) }))
}
