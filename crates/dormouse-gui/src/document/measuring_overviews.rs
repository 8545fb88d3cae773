//! Filling in each track's overview in the background.

use std::sync::Arc;

use dormouse_analysis::Protocol;
use dormouse_workflow::Swap;

use super::last_overviews::LastOverviews;
use super::{Document, Overview, OverviewKind, Spectrogram, Track};
use crate::jobs::{Job, Outcome};
use crate::message::{Message, Outbox};
use crate::settings::{Settings, Shading};

/// Three jobs follow each other, so that what is on screen does not share the cores with what is not.
pub(super) enum Measured {
    /// From an earlier opening, each by its lead's name.
    Recalled(Vec<(String, Overview)>),
    Overviews(Vec<(String, Overview)>),
    /// The model's measurements are ready.
    Signals(Option<Swap>),
}

impl Document {
    pub(super) fn begin_overviews(&mut self, shading: Shading) {
        let (file, scored) = (self.file.clone(), self.scored.clone());
        let names: Vec<String> = self.tracks.iter().map(|track| track.lead.name().to_owned()).collect();
        self.measuring = Some(self.jobs.start_quietly(move |_| {
            let last = LastOverviews::of(&file, &scored, shading);
            let recall = |name: String| last.as_ref()?.read(&name).map(|overview| (name, overview));
            Ok(Measured::Recalled(names.into_iter().filter_map(recall).collect()))
        }));
    }

    /// Whether every row that is to have an overview shows one.
    pub(crate) fn has_overviews(&self) -> bool {
        self.tracks
            .iter()
            .all(|track| track.overview.is_some() || OverviewKind::of(track.lead.role()).is_none())
    }

    fn measure_overviews(&mut self, shading: Shading) {
        let wanted = |track: &Track| Some((track.lead.clone(), OverviewKind::of(track.lead.role())?));
        let leads: Vec<_> = self.tracks.iter().filter_map(wanted).collect();
        let (grid, scored, file) = (self.grid(), self.scored.clone(), self.file.clone());
        let settings = Protocol::default().spectrum_settings(&scored.setup);
        self.measuring = Some(self.jobs.start("Computing spectrograms", move |progress| {
            let last = LastOverviews::of(&file, &scored, shading);
            let mut overviews = Vec::new();
            for (index, (lead, kind)) in leads.iter().enumerate() {
                let overview = kind.clone().measure(
                    lead,
                    grid,
                    settings,
                    shading,
                    &progress.part(index, leads.len()),
                )?;
                last.iter().for_each(|last| last.keep(lead.name(), &overview));
                overviews.push((lead.name().to_owned(), overview));
            }
            Ok(Measured::Overviews(overviews))
        }));
    }

    fn measure_signals(&mut self) {
        let (scored, measurements) = (self.scored.clone(), self.stager.measurements.clone());
        self.measuring = Some(self.jobs.start("Measuring the signals", move |progress| {
            // If this fails, the job that needs the measurements tries again and reports it.
            let measurements = measurements.get(&scored, progress).ok();
            Ok(Measured::Signals(measurements.and_then(|own| Swap::suggested(&own, &scored.setup))))
        }));
    }

    pub(super) fn poll_overviews(&mut self, settings: &Settings, outbox: &mut Outbox) {
        let shading = settings.looks.spectrogram;
        match Job::take(&mut self.measuring) {
            Some(Outcome::Done(Measured::Recalled(overviews))) => {
                self.show_overviews(overviews);
                self.measure_overviews(shading);
            }
            Some(Outcome::Done(Measured::Overviews(overviews))) => {
                self.show_overviews(overviews);
                self.review.outdate();
                self.measure_signals();
            }
            Some(Outcome::Done(Measured::Signals(swap))) => {
                self.swap = swap;
                self.find_events_unasked(settings);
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
