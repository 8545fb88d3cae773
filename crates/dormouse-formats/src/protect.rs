//! The files that no output may replace.

use std::path::Path;

use crate::error::{FileError, Result};
use crate::recording::{is_signal_file, parts_of};
use crate::store::is_scoring_file;

/// Refuses an `output` that is one of the `inputs` under any name or link, or that would replace some other
/// recording or a scoring file.
pub fn protect_inputs(output: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    protect(output, inputs, is_signal_file)
}

/// As [`protect_inputs`], with the caller saying which files count as recordings.
pub(crate) fn protect(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    is_irreplaceable: impl Fn(&Path) -> bool,
) -> Result<()> {
    if !output.is_file() {
        return Ok(());
    }
    let is_output = |input: &Path| input.is_file() && same_file::is_same_file(input, output).unwrap_or(false);
    let is_read = |input: &Path| is_output(input) || parts_of(input).iter().any(|part| is_output(part));
    let what = if inputs.into_iter().any(|input| is_read(input.as_ref())) {
        "an input"
    } else if is_scoring_file(output) {
        "a scoring file"
    } else if is_irreplaceable(output) {
        "a recording"
    } else {
        return Ok(());
    };
    Err(FileError::new(
        output,
        format_args!("it is {what}, which no output may replace; choose another name"),
    ))
}
