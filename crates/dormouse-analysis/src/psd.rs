//! The plain table of one recording's power spectral density by stage.

use std::collections::BTreeMap;

use dormouse_core::{Progress, ScoredRecording, SpectrumSettings, Stage};

use crate::measure::{EpochSpectra, leads};
use crate::stats::Moments;
use crate::{Error, Protocol, Table, table::row};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Psd {
    /// `channel,stage,freq_hz,psd,sem,epochs`.
    pub table: Table,
    /// What was left out or done otherwise than asked, in words for the user.
    pub notes: Vec<String>,
}

/// For each channel and stage, the mean over epochs of Welch's density, from 0 Hz to half the sampling rate.
/// Of the protocol, only the window and whether to keep artifacts count.
pub fn psd(scored: &ScoredRecording, protocol: &Protocol, progress: &Progress) -> Result<Psd, Error> {
    protocol.check()?;
    let ((leads, grid), scoring) = (leads(scored)?, &scored.scoring);
    let settings = SpectrumSettings::hann(protocol.window_s(scored.setup.species), f64::INFINITY);
    let counts =
        |epoch| scoring.stage(epoch).is_state() && (protocol.keep_artifacts || !scoring.is_artifact(epoch));
    let columns = ["channel", "stage", "freq_hz", "psd", "sem", "epochs"];
    let mut table = Table::new("psd", "Power spectral density by stage", &columns);
    for (index, lead) in leads.iter().enumerate() {
        let spectra = EpochSpectra::new(lead.clone(), grid, settings);
        let mut stages: BTreeMap<Stage, Vec<Moments>> = BTreeMap::new();
        spectra.visit(&progress.part(index, leads.len()), |epoch, row| {
            if counts(epoch) {
                let sums =
                    stages.entry(scoring.stage(epoch)).or_insert_with(|| vec![Moments::default(); row.len()]);
                for ((sum, column), &value) in sums.iter_mut().zip(spectra.columns()).zip(row) {
                    sum.add(f64::from(column.density(value)));
                }
            }
        })?;
        for (stage, sums) in stages {
            for (column, sum) in spectra.columns().iter().zip(sums).filter(|(_, sum)| sum.count() > 0) {
                table.push(row![lead.name(), stage, column.centre_hz(), sum.mean(), sum.sem(), sum.count()]);
            }
        }
    }

    let mut notes = Vec::new();
    for &stage in scored.setup.species.stages() {
        if !grid.all().iter().any(|epoch| counts(epoch) && scoring.stage(epoch) == stage) {
            notes.push(format!("there are no epochs of {stage}"));
        }
    }
    if scored.recording.power_table().is_some() {
        notes.extend(
            protocol
                .window_s
                .map(|_| "a power table keeps its own frequencies, whatever the window".to_owned()),
        );
    } else if settings.window_s > grid.length.seconds() {
        notes.push(format!("the window was shortened to the epoch's {}", grid.length));
    }
    Ok(Psd { table, notes })
}
