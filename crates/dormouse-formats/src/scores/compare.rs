//! Two score files side by side.

use std::path::Path;

use dormouse_core::{Agreement, EpochLength, Species};

use super::align::{Anchor, Epochs};
use super::{Body, ImportOptions, Imported, Scores};
use crate::error::{FileError, Question, Result};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    pub first: Imported,
    /// On the epochs of the first.
    pub second: Imported,
    /// With the first as the reference.
    pub agreement: Agreement,
    /// `None` when neither file stores one, and they were compared row by row.
    pub epoch_length: Option<EpochLength>,
}

/// Aligns two score files by their timestamps, at `epoch_length` or else at the shorter of their own.
pub fn compare_scores(
    first: &Path,
    second: &Path,
    epoch_length: Option<EpochLength>,
    options: &ImportOptions,
) -> Result<Comparison> {
    let read = |path| Scores::read(path, None, options);
    let mut lengths = Vec::new();
    for path in [first, second] {
        let scores = read(path)?;
        if !matches!(scores.parsed.body, Body::Counted { stated_s: None, usual_s: None, .. })
            || options.epoch_length.is_some()
        {
            lengths.push(scores.onto(None, Epochs::Length(None))?.scoring.grid().length);
        }
    }
    let known = epoch_length.or(lengths.into_iter().min());
    let length = known.unwrap_or(Species::default().usual_epoch_length());
    let mut reference = read(first)?.onto(None, Epochs::Length(Some(length)))?;
    let starts = match reference.undecided_date {
        Some(Question::DateOrder { day_first, month_first }) => vec![month_first, day_first],
        _ => Vec::from_iter(reference.start),
    };
    let grid = reference.scoring.grid();
    let anchor = Anchor {
        starts,
        duration_s: grid.duration_s(),
        gaps: Vec::new(),
        rate_hz: None,
        name: "the first file",
    };
    let other = read(second)?;
    let epochs = if matches!(other.parsed.body, Body::Counted { .. }) {
        Epochs::Length(Some(length))
    } else {
        Epochs::Grid(grid)
    };
    let mut other = other.onto(Some(&anchor), epochs)?;
    if known.is_none() {
        [&mut reference, &mut other]
            .into_iter()
            .for_each(|each| each.remarks.retain(|remark| !remark.contains("epoch length")));
    }
    let agreement: Agreement = reference.scoring.stages().zip(other.scoring.stages()).collect();
    let agreement = agreement.among(&agreement.stages());
    if agreement.epochs() == 0 {
        return Err(FileError::new(
            second,
            format_args!("no epoch has a stage both here and in {}", first.display()),
        ));
    }
    Ok(Comparison { first: reference, second: other, agreement, epoch_length: known })
}
