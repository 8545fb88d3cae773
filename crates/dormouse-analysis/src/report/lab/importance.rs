//! The most important features, by channel and frequency.

use dormouse_staging::Importance;

use super::in_order;
use super::tables::spread_cells;
use crate::Table;
use crate::design::COLOURS;
use crate::figure::{Axis, Figure, Layer, Panel, Point, Series};
use crate::table::row;

pub(super) fn figure(importance: &Importance) -> Figure {
    let top = &importance.features[..importance.features.len().min(Importance::SHOWN)];
    let mut roles = in_order(importance.features.iter().map(|own| own.role));
    roles.sort_by_key(|&role| (role.is_none(), role));
    let name =
        |role: Option<dormouse_core::Role>| role.map_or("No channel".to_owned(), |role| role.to_string());
    let colour = |index: usize| COLOURS[(index + 1) % COLOURS.len()];
    let bars = |(index, &role): (usize, &Option<_>)| {
        let own = (0..).zip(top).filter(|(_, own)| own.role == role);
        let points: Vec<Point> = own
            .map(|(place, own)| {
                Point::with_error(
                    f64::from(place),
                    100.0 * own.share.mean,
                    100.0 * own.share.sd.unwrap_or(f64::NAN),
                )
            })
            .collect();
        (!points.is_empty()).then(|| Layer::Bars {
            series: Series::new(format!("{} ({})", name(role), points.len()), colour(index), points),
            width: 0.7,
        })
    };
    let total = |(index, &role): (usize, &Option<_>)| {
        let share: f64 =
            importance.features.iter().filter(|own| own.role == role).map(|own| own.share.mean).sum();
        Layer::Bars {
            series: Series::new("", colour(index), vec![Point::new(index as f64, 100.0 * share)]),
            width: 0.6,
        }
    };
    let axis = || Axis::numbers("Share of the gain (%)").within(0.0, 100.0);
    let panels = vec![
        Panel::new(
            format!("The top {}", top.len()),
            axis(),
            Axis::categories("", top.iter().map(|own| &own.name)),
            roles.iter().enumerate().filter_map(bars).collect(),
        ),
        Panel::new(
            "All features of each channel",
            axis(),
            Axis::categories("", roles.iter().copied().map(name)),
            roles.iter().enumerate().map(total).collect(),
        ),
    ];
    let caption = format!(
        "What the splits of boosted trees gain from each feature: mean ± SD over the training parts of {}.",
        importance.method
    );
    // The names need the page's width.
    Figure { columns: 1, ..Figure::new("importance", "The most important features", caption, panels) }
}

pub(super) fn table(importance: &Importance) -> Table {
    let mut table = Table::new(
        "importance",
        "Every feature's importance",
        &["rank", "feature", "role", "mean", "sd", "n"],
    );
    for (rank, own) in (1_usize..).zip(&importance.features) {
        table.push(
            [
                row![rank, own.name.as_str(), own.role.map_or("", |role| role.key())],
                spread_cells(Some(own.share)),
            ]
            .concat(),
        );
    }
    table
}
