//! Filling in each track's overview in the background.

use std::sync::Arc;

use dormouse_analysis::Protocol;
use dormouse_workflow::Swap;

use super::last_overviews::LastOverviews;
use super::{Document, Overview, OverviewKind, Spectrogram, Track};
use crate::jobs::{Job, Outcome};
use crate::message::{Message, Outbox};
use crate::settings::{Settings, Shading};

pub(super) struct Measured {
    /// Each by its lead's name.
    overviews: Vec<(String, Overview)>,
    of_spectra: bool,
    swap: Option<Swap>,
}

impl Document {
    pub(super) fn begin_overviews(&mut self, shading: Shading) {
        let (file, scored) = (self.file.clone(), self.scored.clone());
        let names: Vec<String> = self.tracks.iter().map(|track| track.lead.name().to_owned()).collect();
        self.recalling = Some(self.jobs.start_quietly(move |_| {
            let last = LastOverviews::of(&file, &scored, shading);
            Ok(names
                .into_iter()
                .filter_map(|name| last.as_ref()?.read(&name).map(|overview| (name, overview)))
                .collect())
        }));
        self.measure_overviews(true, shading);
    }

    /// Whether every row that is to have an overview shows one.
    pub(crate) fn has_overviews(&self) -> bool {
        self.tracks
            .iter()
            .all(|track| track.overview.is_some() || OverviewKind::of(track.lead.role()).is_none())
    }

    /// The spectrograms come first, and then the powers, for which the model's measurements are taken.
    fn measure_overviews(&mut self, of_spectra: bool, shading: Shading) {
        let wanted = |track: &Track| {
            let kind = OverviewKind::of(track.lead.role())
                .filter(|kind| (*kind == OverviewKind::Spectra) == of_spectra)?;
            Some((track.lead.clone(), kind))
        };
        let leads: Vec<_> = self.tracks.iter().filter_map(wanted).collect();
        let (grid, scored, file) = (self.grid(), self.scored.clone(), self.file.clone());
        let measurements = self.stager.measurements.clone();
        let settings = Protocol::default().spectrum_settings(&scored.setup);
        let title = if of_spectra { "Computing spectrograms" } else { "Measuring the signals" };
        self.measuring = Some(self.jobs.start(title, move |progress| {
            let last = LastOverviews::of(&file, &scored, shading);
            // If this fails, the job that needs the measurements tries again and reports it.
            let measurements = (!of_spectra).then(|| measurements.get(&scored, progress).ok()).flatten();
            let mut overviews = Vec::new();
            for (index, (lead, kind)) in leads.iter().enumerate() {
                let progress = progress.part(index, leads.len());
                let overview = kind.clone().measure(
                    lead,
                    grid,
                    settings,
                    shading,
                    measurements.as_deref(),
                    &progress,
                )?;
                last.iter().for_each(|last| last.keep(lead.name(), &overview));
                overviews.push((lead.name().to_owned(), overview));
            }
            let swap = measurements.and_then(|own| Swap::suggested(&own, &scored.setup));
            Ok(Measured { overviews, of_spectra, swap })
        }));
    }

    pub(super) fn poll_overviews(&mut self, settings: &Settings, outbox: &mut Outbox) {
        let shading = settings.looks.spectrogram;
        if let Some(Outcome::Done(mut overviews)) = Job::take(&mut self.recalling) {
            overviews.retain(|(name, _)| {
                self.tracks.iter().all(|track| track.lead.name() != name || track.overview.is_none())
            });
            self.show_overviews(overviews);
        }
        match Job::take(&mut self.measuring) {
            Some(Outcome::Done(Measured { overviews, of_spectra, swap })) => {
                self.swap = swap;
                self.show_overviews(overviews);
                if of_spectra {
                    self.review.outdate();
                    self.measure_overviews(false, shading)
                } else {
                    self.find_events_unasked(settings)
                }
            }
            Some(Outcome::Failed(cause)) => {
                outbox.send(Message::error("The spectrograms could not be computed", cause))
            }
            _ => {}
        }
        self.reshade(shading);
    }

    /// Several tracks may show one channel, and each takes one overview of its own kind.
    fn show_overviews(&mut self, mut overviews: Vec<(String, Overview)>) {
        for track in &mut self.tracks {
            let Some(kind) = OverviewKind::of(track.lead.role()) else { continue };
            let is_its = |(name, overview): &(String, Overview)| {
                name == track.lead.name()
                    && matches!(overview, Overview::Spectra { .. }) == (kind == OverviewKind::Spectra)
            };
            if let Some(index) = overviews.iter().position(is_its) {
                track.overview = Some(overviews.remove(index).1);
            }
        }
    }

    /// Brings the spectrograms to this range and contrast, one at a time.
    fn reshade(&mut self, shading: Shading) {
        let mut done = match Job::take(&mut self.reshading) {
            Some(Outcome::Done(done)) => Some(done),
            _ => None,
        };
        for track in &mut self.tracks {
            let Some(Overview::Spectra { spectra: Some(spectra), picture }) = &mut track.overview else {
                continue;
            };
            if let Some((_, new)) = done.take_if(|(name, _)| name == track.lead.name()) {
                *picture = new;
            }
            if picture.shading != shading && self.reshading.is_none() && done.is_none() {
                let (name, spectra) = (track.lead.name().to_owned(), Arc::clone(spectra));
                self.reshading =
                    Some(self.jobs.start_quietly(move |_| Ok((name, Spectrogram::of(&spectra, shading)))));
            }
        }
    }
}
