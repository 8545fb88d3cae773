//! The `lfp` recipe of Gong et al.: every contact of a deep-brain electrode, in segments of five seconds.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use dormouse_core::{EpochLength, Progress, Role};
use dormouse_formats::DataFolder;
use dormouse_learn::Table;
use dormouse_neural::{Contacts, WavLm};
use rayon::prelude::*;

use super::{Aspect, Features, Meaning, OnDemand, Quantity, Topic};
use crate::measure::{Contact, SEGMENT_RATE_HZ, SPECTRUM_BINS};
use crate::series::standardised;
use crate::span::Span;
use crate::{Error, Measurements, RecipeKind};

/// Shorter epochs are segments themselves.
const SEGMENT_S: f64 = 5.0;

/// A hidden state is folded to this width. Whole ones would take 6 MB for each segment of eight contacts.
const FOLDED_WIDTH: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lfp {
    /// The most that any recording had in training. Absent ones are NaN.
    pub contacts: usize,
    pub segment: EpochLength,
    pub front: Front,
}

/// What a contact's segment is turned into.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Front {
    /// One spectrum up to 50 Hz, for learners that read a table.
    Spectrum,
    /// Such a spectrum every half second.
    Spectrogram,
    WavLm(Encoder),
}

/// The WavLM that a model was trained with. Its weights stay in the user's folder.
#[derive(Clone)]
pub(crate) struct Encoder {
    pub folder: PathBuf,
    pub fingerprint: u64,
    pub layout: Contacts,
    pub loaded: Arc<OnceLock<Arc<WavLm>>>,
}

impl Lfp {
    pub(crate) fn segment_for(length: EpochLength) -> EpochLength {
        EpochLength::from_seconds(length.seconds().min(SEGMENT_S)).unwrap_or(length)
    }

    pub(crate) fn layout(&self) -> Contacts {
        let spectra = |frames: usize| Contacts { frames, features: SPECTRUM_BINS, layers: 1 };
        match &self.front {
            Front::Spectrum => spectra(1),
            Front::Spectrogram => spectra(((2.0 * self.segment.seconds()) as usize).max(2) - 1),
            Front::WavLm(encoder) => encoder.layout,
        }
    }

    pub(crate) fn segments_in(&self, length: EpochLength) -> usize {
        (length.seconds() / self.segment.seconds() + 1e-9) as usize
    }

    /// Only a plain spectrum has columns that mean something one by one.
    pub(super) fn meanings(&self) -> Vec<Meaning> {
        let meaning = |contact: usize, hz: usize| {
            let topic = Topic::new(Role::Lfp, Quantity::Power(Span::of_hertz(hz as f32)));
            Meaning { topic: Topic { contact: Some(contact), ..topic }, aspect: Aspect::Itself }
        };
        let contacts = 1..=if self.front == Front::Spectrum { self.contacts } else { 0 };
        contacts.flat_map(|contact| (0..SPECTRUM_BINS).map(move |hz| meaning(contact, hz))).collect()
    }

    pub(super) fn features(&self, measurements: &Measurements) -> Result<Features, Error> {
        let needs_samples = || Error::NeedsSamples { recipe: RecipeKind::Lfp, length: None };
        let segments = self.segments_in(measurements.grid.length);
        if segments == 0 {
            return Err(Error::NeedsSamples { recipe: RecipeKind::Lfp, length: Some(self.segment) });
        }
        let open = |lead: &crate::measure::MeasuredLead| {
            lead.samples.as_ref().ok_or_else(needs_samples)?.contact(self.segment)
        };
        let mut contacts: Vec<Option<Contact>> =
            measurements.contacts().map(|(_, lead)| lead.map(open).transpose()).collect::<Result<_, _>>()?;
        // Attention takes any number of contacts, and a table only those that it was made with.
        contacts.resize_with(
            if self.front == Front::Spectrum { self.contacts } else { self.contacts.max(contacts.len()) },
            || None,
        );
        let encoder = if let Front::WavLm(encoder) = &self.front {
            Some(encoder.load_for(self.segment)?)
        } else {
            None
        };
        let layout = self.layout();
        let width = contacts.len() * self.layout().width();
        let of_epoch = move |epoch: usize| -> Result<Vec<f32>, Error> {
            let mut rows = Table::filled(segments, width, f32::NAN);
            let mut clips: Vec<((usize, usize), Vec<f32>)> = Vec::new();
            for (place, contact) in contacts.iter().enumerate() {
                let Some(contact) = contact else { continue };
                for (row, clip) in contact.segments(epoch, segments)?.into_iter().enumerate() {
                    let (Some(clip), column) = (clip, place * layout.width()) else { continue };
                    match encoder {
                        Some(_) => clips.push(((row, column), standardised_clip(&clip))),
                        None => contact.spectra(&clip, &mut rows.row_mut(row)[column..][..layout.width()]),
                    }
                }
            }
            encoder.iter().try_for_each(|encoder| encode(encoder, layout, &clips, &mut rows))?;
            Ok(rows.into_values())
        };
        let read = move |epochs: &[usize], progress: &Progress| {
            let rows = epochs
                .par_iter()
                .map(|&epoch| progress.check().map_err(Error::from).and_then(|()| of_epoch(epoch)));
            Ok(rows.collect::<Result<Vec<_>, Error>>()?.concat())
        };
        Ok(Features {
            on_demand: Some(OnDemand { width, rows_per_epoch: segments, read: Box::new(read) }),
            ..Features::default()
        })
    }
}

/// As WavLM's own preprocessing does. The clip is first brought near one, since a signal in volts is tiny.
fn standardised_clip(clip: &[f32]) -> Vec<f32> {
    let largest = clip.iter().fold(f32::MIN_POSITIVE, |largest, value| value.abs().max(largest));
    standardised(&clip.iter().map(|value| value / largest).collect::<Vec<f32>>())
}

/// Each clip comes with its row and first column. Played at WavLM's 16 kHz, it runs 32 times too fast.
fn encode(
    encoder: &WavLm,
    layout: Contacts,
    clips: &[((usize, usize), Vec<f32>)],
    rows: &mut Table,
) -> Result<(), Error> {
    let Some((_, first)) = clips.first() else { return Ok(()) };
    let states = encoder.hidden_states(&Table::new(
        first.len(),
        clips.iter().flat_map(|(_, clip)| clip).copied().collect(),
    ))?;
    let gain = (layout.features as f32 / encoder.width() as f32).sqrt();
    for (index, &((row, column), _)) in clips.iter().enumerate() {
        let out = &mut rows.row_mut(row)[column..][..layout.width()];
        out.fill(0.0);
        for (layer, states) in states.iter().enumerate() {
            for (frame, out) in out.chunks_mut(layout.features * layout.layers).enumerate() {
                // Layers differ in size by orders of magnitude. Folding is linear, so it commutes with their mixing.
                for (unit, value) in
                    standardised(states.row(index * layout.frames + frame)).into_iter().enumerate()
                {
                    out[unit % layout.features * layout.layers + layer] += gain * value;
                }
            }
        }
    }
    Ok(())
}

impl Encoder {
    pub(crate) fn open(folder: &Path, segment: EpochLength) -> Result<Self, Error> {
        let encoder = WavLm::load(folder)?;
        let layout = Self::layout_of(&encoder, segment);
        if layout.frames == 0 {
            return Err(Error::Encoder(format!(
                "{}: segments of {segment} are too short for this encoder",
                folder.display()
            )));
        }
        let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
        Ok(Self {
            folder,
            fingerprint: encoder.fingerprint(),
            layout,
            loaded: Arc::new(Arc::new(encoder).into()),
        })
    }

    fn layout_of(encoder: &WavLm, segment: EpochLength) -> Contacts {
        let frames = encoder.frames((segment.seconds() * SEGMENT_RATE_HZ).round() as usize);
        Contacts { frames, features: encoder.width().min(FOLDED_WIDTH), layers: encoder.layers() }
    }

    /// From where it was in training, or else from the data folder, as on a colleague's computer.
    fn load_for(&self, segment: EpochLength) -> Result<Arc<WavLm>, Error> {
        if let Some(encoder) = self.loaded.get() {
            return Ok(Arc::clone(encoder));
        }
        let spare = DataFolder::locate().path().join("wavlm");
        let checked = |folder: &Path| {
            let encoder = WavLm::load(folder).map_err(|cause| cause.to_string())?;
            let is_same = (encoder.fingerprint(), Self::layout_of(&encoder, segment))
                == (self.fingerprint, self.layout);
            is_same.then_some(encoder).ok_or_else(|| format!("{}: it holds another WavLM", folder.display()))
        };
        let encoder =
            checked(&self.folder).or_else(|cause| if spare.is_dir() { checked(&spare) } else { Err(cause) });
        let encoder = encoder.map_err(|cause| {
            Error::Encoder(format!(
                "{cause}. The model needs the WavLM that it was trained with, in {} or in {}",
                self.folder.display(),
                spare.display()
            ))
        })?;
        Ok(Arc::clone(self.loaded.get_or_init(|| Arc::new(encoder))))
    }
}

impl PartialEq for Encoder {
    fn eq(&self, other: &Self) -> bool {
        (&self.folder, self.fingerprint, self.layout) == (&other.folder, other.fingerprint, other.layout)
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "WavLM in {}", self.folder.display())
    }
}
