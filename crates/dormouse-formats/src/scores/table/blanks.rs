//! Empty lines and empty cells, which may be spacing, unscored epochs, or "as above".

use super::Context;
use super::sheet::Sheet;
use crate::error::Question;
use crate::scores::Blanks;
use crate::scores::spacing::USUAL_LENGTHS_S;
use crate::text::counted;

/// So many empty lines in a row are no spacing.
const MIN_UNSCORED_RUN: usize = 3;

/// What the empty cells in a column of stages mean.
pub(super) fn of_cells(words: &[&str], context: &Context<'_>) -> Result<Blanks, Question> {
    let filled: Vec<&str> = words.iter().copied().filter(|word| !word.is_empty()).collect();
    let marks_changes = filled.len() > 1
        && filled.len() * 2 <= words.len()
        && filled.windows(2).all(|pair| pair[0] != pair[1]);
    match context.options.blanks {
        Some(blanks) => Ok(blanks),
        None if marks_changes && !context.customs.is_ours => Err(as_above()),
        None => Ok(Blanks::Unscored),
    }
}

fn as_above() -> Question {
    Question::Blanks {
        doubt: "most rows have no stage, and could be unscored or keep the stage above them".to_owned(),
    }
}

/// The first epoch and the number of epochs of each row of a list that has no times, and the number of all epochs.
pub(super) fn place_rows(
    sheet: &Sheet,
    words: &[&str],
    context: &Context<'_>,
    remarks: &mut Vec<String>,
) -> Result<(Vec<f64>, Vec<f64>), Question> {
    // The empty lines above each row, and below the last.
    let above = |line: usize| sheet.blank_lines.partition_point(|&blank| blank < line);
    let sums: Vec<usize> = [0]
        .into_iter()
        .chain(sheet.rows.iter().map(|row| above(row.line)))
        .chain([sheet.blank_lines.len()])
        .collect();
    let mut runs: Vec<usize> = sums.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let blanks = match context.options.blanks {
        Some(blanks) => blanks,
        None => of_lines(&mut runs, words, !sheet.preamble.is_empty(), context, remarks)?,
    };
    if blanks == Blanks::Ignored {
        runs.fill(0);
    }
    let onsets = runs.iter().scan(0, |epoch, run| {
        *epoch += run + 1;
        Some((*epoch - 1) as f64)
    });
    let durations =
        runs[1..].iter().map(|&below| if blanks == Blanks::Repeat { (1 + below) as f64 } else { 1.0 });
    Ok((onsets.take(sheet.rows.len()).collect(), durations.collect()))
}

/// May find that the empty lines at the top are spacing though the others are not, and then takes them out of `runs`.
fn of_lines(
    runs: &mut [usize],
    words: &[&str],
    has_title: bool,
    context: &Context<'_>,
    remarks: &mut Vec<String>,
) -> Result<Blanks, Question> {
    let [leading, ref between @ .., trailing] = *runs else { return Ok(Blanks::Ignored) };
    let inner: usize = between.iter().sum();
    let is_double_spaced = between.len() > 1
        && between.iter().all(|&run| run == between[0] && (1..MIN_UNSCORED_RUN).contains(&run));
    if inner + leading == 0 || is_double_spaced || between.len() == 1 && inner == 1 {
        return Ok(Blanks::Ignored);
    }
    if inner >= words.len() && words.len() > 2 && words.windows(2).all(|pair| pair[0] != pair[1]) {
        return Err(as_above());
    }
    let lengths_s = context.stated_epoch_s.map_or(USUAL_LENGTHS_S.to_vec(), |length_s| vec![length_s]);
    let fills = |blank: usize| {
        let epochs = (words.len() + blank) as f64;
        context.anchor.is_some_and(|anchor| {
            lengths_s.iter().any(|length_s| (anchor.duration_s / length_s + 1e-6).floor() == epochs)
        })
    };
    let has_long_run = between.iter().any(|&run| run >= MIN_UNSCORED_RUN) && between.contains(&0);
    let with_leading = fills(inner + leading) || fills(inner + leading + trailing);
    let without_leading = inner > 0 && (fills(inner) || fills(inner + trailing));
    let counts_leading = match (fills(0), with_leading, without_leading) {
        (true, false, false) => None,
        (false, true, false) => Some(true),
        (false, _, true) if leading == 0 || !with_leading => Some(false),
        _ if context.customs.skips_empty_lines => None,
        _ if has_long_run && (leading == 0 || !has_title) => Some(true),
        (_, false, false) if inner == 0 && (leading < MIN_UNSCORED_RUN || has_title) => None,
        _ => {
            let doubt = format!(
                "{} among the stages could be unscored epochs, or mean nothing",
                counted(inner + leading, "empty line")
            );
            return Err(Question::Blanks { doubt });
        }
    };
    let Some(counts_leading) = counts_leading else {
        if inner > 0 || !has_title && !fills(0) {
            remarks.push(format!(
                "It has {} before or among the stages, taken for no epochs.",
                counted(inner + leading, "empty line")
            ));
        }
        return Ok(Blanks::Ignored);
    };
    if !counts_leading {
        runs[0] = 0;
    }
    remarks.push(format!("It has {}, taken for unscored epochs.", counted(inner + runs[0], "empty line")));
    Ok(Blanks::Unscored)
}
