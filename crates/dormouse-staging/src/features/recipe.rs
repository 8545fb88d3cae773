//! Which bands of which channels a model looks at.

use dormouse_core::{EpochLength, Progress, Role};

use super::{Aspect, Features, Lfp, Meaning, Mls, Night, Powers, Quantity, Topic, View};
use crate::measure::{MeasuredLead, Transform, block_epochs, samples_per_epoch};
use crate::roles::is_rhythmic;
use crate::span::{BROAD, Span};
use crate::{Error, Measurements, RecipeKind};

/// The edges of the narrow bands, which resolve the theta peak.
const NARROW_EDGES: [f32; 17] =
    [0.0, 0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5, 9.5, 10.5, 12.5, 15.5, 19.5, 24.5, 29.5];

/// More columns than this are merged, so that a wide table stays quick.
const MAX_BROAD: usize = 8;
const MAX_NARROW: usize = 40;

/// How features are made. What a recipe computes never changes, since stored models rely on it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Recipe {
    /// Log band powers, set against the recording's own range and the neighbouring epochs.
    Bands(Vec<LeadBands>),
    /// What `bands` is from model format 2 on: the same without the absolute shape of the spectrum.
    Contrasts(Vec<LeadBands>),
    /// Log band powers, set against the night's own and the minutes around.
    Night(Vec<LeadBands>),
    /// The wavelet transform of epochs of one length. The bands only say what the leads should reach.
    Waves(Vec<LeadBands>, Transform, EpochLength),
    /// The spectrum as it is, in steps of a hertz.
    Psd90(Vec<LeadBands>),
    Mls(Vec<LeadBands>, Mls),
    Lfp(Vec<LeadBands>, Lfp),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LeadBands {
    pub role: Role,
    pub broad: Vec<Span>,
    /// May be empty.
    pub narrow: Vec<Span>,
}

impl Recipe {
    pub(crate) fn kind(&self) -> RecipeKind {
        match self {
            Self::Bands(_) | Self::Contrasts(_) => RecipeKind::Bands,
            Self::Night(_) => RecipeKind::Night,
            Self::Waves(_, Transform::DwtPsd, _) => RecipeKind::DwtPsd,
            Self::Waves(_, Transform::Stats { .. }, _) => RecipeKind::WaveletStats,
            Self::Psd90(_) => RecipeKind::Psd90,
            Self::Mls(..) => RecipeKind::Mls,
            Self::Lfp(..) => RecipeKind::Lfp,
        }
    }

    /// Whether it has no need of the samples.
    pub(crate) fn reads_only_spectra(&self) -> bool {
        matches!(self, Self::Bands(_) | Self::Contrasts(_) | Self::Night(_) | Self::Psd90(_))
    }

    /// Whether the lead has at least half of the bands, or what can take their place.
    pub(crate) fn can_read(&self, bands: &LeadBands, lead: &MeasuredLead) -> bool {
        let covered = bands.broad.iter().filter(|span| span.blend_of(&lead.spans).is_some()).count();
        2 * covered >= bands.broad.len()
            || (matches!(self, Self::Contrasts(_)) && bands.reads_fast_muscle(lead))
    }

    pub(crate) fn transform(&self) -> Option<(Transform, EpochLength)> {
        if let Self::Waves(_, transform, length) = self { Some((*transform, *length)) } else { None }
    }

    pub(crate) fn leads(&self) -> &[LeadBands] {
        let (Self::Bands(leads)
        | Self::Contrasts(leads)
        | Self::Night(leads)
        | Self::Waves(leads, ..)
        | Self::Psd90(leads)
        | Self::Mls(leads, _)
        | Self::Lfp(leads, _)) = self;
        leads
    }

    /// The features of a recording in which `leads` play `roles`.
    pub(crate) fn features(
        &self,
        measurements: &Measurements,
        roles: &[Role],
        leads: &[&MeasuredLead],
        view: View,
        progress: &Progress,
    ) -> Result<Features, Error> {
        let grid = measurements.grid;
        let powers = || -> Vec<Powers> {
            self.bands_of(roles)
                .zip(leads)
                .map(|(bands, lead)| Powers::new(bands, Some(lead), grid.count))
                .collect()
        };
        Ok(match self {
            Self::Bands(_) => {
                let powers = powers();
                let blocks: Vec<Powers> =
                    powers.iter().map(|powers| powers.pooled(block_epochs(grid))).collect();
                Features::of_bands(&powers, &blocks, view)
            }
            Self::Contrasts(_) => {
                let block = block_epochs(grid);
                let resolved = |(bands, lead): (_, &&MeasuredLead)| {
                    Powers::resolved(bands, Some(lead), grid.count, block)
                };
                let powers: Vec<Powers> = self.bands_of(roles).zip(leads).map(resolved).collect();
                let blocks: Vec<Powers> = powers.iter().map(|powers| powers.pooled(block)).collect();
                Features::of_contrasts(&powers, &blocks, block, view)
            }
            Self::Night(_) if view == View::Nap => Features::of_nap(&powers()),
            Self::Night(_) => Features::of_night(&powers(), &Night::of(leads[0], grid.length)),
            Self::Waves(_, transform, length) => {
                let needs_samples = || Error::NeedsSamples { recipe: self.kind(), length: Some(*length) };
                let waves = |(index, lead): (usize, &&MeasuredLead)| {
                    let samples = lead.samples_in(*length).ok_or_else(needs_samples)?;
                    samples.waves(*transform, &progress.part(index, leads.len()))
                };
                let waves = leads.iter().enumerate().map(waves).collect::<Result<_, _>>()?;
                Features {
                    waves: (waves, transform.widths(samples_per_epoch(*length))),
                    ..Features::default()
                }
            }
            Self::Psd90(_) => Features::of_bins(&powers()),
            Self::Mls(_, mls) => mls.features(
                measurements,
                &roles.iter().copied().zip(leads.iter().copied()).collect::<Vec<_>>(),
                progress,
            )?,
            Self::Lfp(_, lfp) => lfp.features(measurements)?,
        })
    }

    /// Whether there is anything to judge in an epoch, for `leads` in the parts of the recipe's roles.
    pub(crate) fn has_signal(
        &self,
        measurements: &Measurements,
        leads: &[&MeasuredLead],
        epoch: usize,
    ) -> bool {
        match self {
            Self::Lfp(..) => {
                measurements.contacts().filter_map(|(_, lead)| lead).any(|lead| lead.has_signal(epoch))
            }
            _ => leads.iter().all(|lead| lead.has_signal(epoch)),
        }
    }

    /// The number of columns for these roles.
    pub(crate) fn width(&self, roles: &[Role], view: View) -> usize {
        self.unnamed_columns(roles) + self.meanings(roles, view).len()
    }

    /// How many of the first columns are samples, coefficients or the like, which mean nothing one by one.
    pub(crate) fn unnamed_columns(&self, roles: &[Role]) -> usize {
        match self {
            Self::Mls(_, mls) => mls.waveform(roles).map_or(0, |wave| wave.samples * wave.channels),
            Self::Lfp(_, lfp) if lfp.meanings().is_empty() => {
                lfp.contacts.saturating_mul(lfp.layout().width())
            }
            _ => self.coefficients(roles),
        }
    }

    /// Of the columns after the unnamed ones.
    pub(crate) fn meanings(&self, roles: &[Role], view: View) -> Vec<Meaning> {
        let blank: Vec<Powers> = self.bands_of(roles).map(|bands| Powers::new(bands, None, 1)).collect();
        match self {
            Self::Bands(_) => Features::of_bands(&blank, &blank, view).meanings().collect(),
            Self::Contrasts(_) => Features::of_contrasts(&blank, &blank, 1, view).meanings().collect(),
            Self::Night(_) if view == View::Nap => Features::of_nap(&blank).meanings().collect(),
            Self::Night(_) => Features::of_night(&blank, &Night::of_one_epoch()).meanings().collect(),
            Self::Waves(_, transform, _) => {
                let meaning = |role: Role, (span, name): (Span, Option<&'static str>)| Meaning {
                    topic: Topic::new(role, Quantity::Power(span)),
                    aspect: name.map_or(Aspect::Itself, Aspect::Own),
                };
                let of_lead =
                    |&role: &Role| transform.descriptors().into_iter().map(move |own| meaning(role, own));
                roles.iter().flat_map(of_lead).collect()
            }
            Self::Psd90(_) => Features::of_bins(&blank).meanings().collect(),
            Self::Mls(..) => Mls::meanings().to_vec(),
            Self::Lfp(_, lfp) => lfp.meanings(),
        }
    }

    /// How many of the first columns are raw wavelet coefficients.
    pub(crate) fn coefficients(&self, roles: &[Role]) -> usize {
        self.transform()
            .map_or(0, |(transform, length)| roles.len() * transform.widths(samples_per_epoch(length))[0])
    }

    pub(crate) fn bands_of<'a>(&'a self, roles: &'a [Role]) -> impl Iterator<Item = &'a LeadBands> {
        roles.iter().filter_map(|&role| self.lead(role))
    }

    pub(crate) fn lead(&self, role: Role) -> Option<&LeadBands> {
        self.leads().iter().find(|lead| lead.role == role)
    }
}

impl LeadBands {
    /// The usual bands as far as all of `leads` resolve them, or else the first one's own columns.
    pub(crate) fn fitting(role: Role, leads: &[&MeasuredLead]) -> Self {
        let resolved = |span: &Span| leads.iter().all(|lead| span.is_resolved_by(&lead.spans));
        let narrow: Vec<Span> =
            NARROW_EDGES.windows(2).map(|edges| Span(edges[0], edges[1])).filter(resolved).collect();
        let own = leads.first().map_or(&[][..], |lead| &lead.spans);
        if narrow.len() + 3 >= NARROW_EDGES.len() {
            let narrow = if is_rhythmic(role) { narrow } else { Vec::new() };
            Self { role, broad: BROAD.into_iter().filter(resolved).collect(), narrow }
        } else {
            let narrow = if own.len() > MAX_BROAD { merged(own, MAX_NARROW) } else { Vec::new() };
            Self { role, broad: merged(own, MAX_BROAD), narrow }
        }
    }
}

/// Neighbours joined, so that at most `most` remain.
fn merged(spans: &[Span], most: usize) -> Vec<Span> {
    let join = |group: &[Span]| group.iter().copied().reduce(|a, b| Span(a.0.min(b.0), a.1.max(b.1)));
    spans.chunks(spans.len().div_ceil(most).max(1)).filter_map(join).collect()
}
