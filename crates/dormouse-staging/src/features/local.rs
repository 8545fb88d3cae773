//! Features for learning within one recording: every band of every working channel, whatever its role.

use dormouse_learn::Table;

use super::{LeadBands, Powers};
use crate::Measurements;
use crate::series::{Series, standardised};

/// An artifact counts for no more than this many standard deviations.
const MAX_DEVIATION: f32 = 4.0;

/// Standardised log powers, without NaN.
pub(crate) fn local_features(measurements: &Measurements) -> Table {
    let mut columns: Vec<Series> = Vec::new();
    for lead in measurements.live() {
        let bands = LeadBands::fitting(lead.role, &[lead]);
        let powers = Powers::new(&bands, Some(lead), measurements.grid.count);
        let narrow_top = bands.narrow.last().map_or(0.0, |span| span.1);
        let above = powers.broad.iter().zip(&bands.broad).filter(|(_, span)| span.0 >= narrow_top);
        columns.extend(
            powers.narrow.iter().chain(above.map(|(series, _)| series)).map(|series| standardised(series)),
        );
    }
    columns.iter_mut().flatten().for_each(|value| *value = value.clamp(-MAX_DEVIATION, MAX_DEVIATION));
    Table::from_columns(&columns)
}
