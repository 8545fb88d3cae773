//! Which contact of a deep-brain electrode carries the stage, and which layers of WavLM.

use dormouse_staging::{Attention, Spread};

use super::figures::point;
use crate::Table;
use crate::design::COLOURS;
use crate::figure::{Axis, Figure, Layer, Panel, Point, Series};
use crate::table::row;

/// The contacts' weights, and the layers' if there are any.
pub fn attention_figures(attention: &Attention) -> Vec<Figure> {
    let count = attention.recordings.iter().map(|(_, contacts)| contacts.len()).max().unwrap_or(0);
    // A contact goes by its label if all recordings agree on that, and otherwise by its place.
    let name = |index: usize| {
        let mut names = attention.recordings.iter().filter_map(|(_, contacts)| Some(&contacts.get(index)?.0));
        names
            .next()
            .filter(|first| names.all(|name| name == *first))
            .cloned()
            .unwrap_or_else(|| format!("Contact {}", index + 1))
    };
    let percent = |contacts: &[(String, f32)], index: usize| {
        contacts.get(index).map_or(f64::NAN, |(_, share)| (1000.0 * f64::from(*share)).round() / 10.0)
    };
    let rows: Vec<Vec<f64>> = (0..count)
        .map(|index| attention.recordings.iter().map(|(_, own)| percent(own, index)).collect())
        .collect();
    let means = (0..).zip(&rows).map(|(place, row)| {
        point(f64::from(place), Spread::of(row.iter().copied().filter(|share| share.is_finite())))
    });
    let bars = Layer::Bars { series: Series::new("", COLOURS[1], means.collect()), width: 0.7 };
    let contacts = || Axis::categories("", (0..count).map(name));
    let recordings = Axis::categories("", attention.recordings.iter().map(|(name, _)| name));
    let panels = vec![
        Panel::new(
            "All recordings",
            Axis::numbers("Share of the attention (%)").within(0.0, 100.0),
            contacts(),
            vec![bars],
        ),
        Panel::new(
            "Each recording",
            recordings,
            contacts(),
            vec![Layer::Heat { rows, full: 100.0, colour: COLOURS[1], unit: String::new() }],
        ),
    ];
    let caption = format!(
        "The weight that the network gives each contact, in per cent, over 100 epochs of each recording; mean ± SD, n = {}. \
         Equal weights would be {:.0}% each. A contact with little weight may still show the stages, if another shows them too.",
        attention.recordings.len(),
        100.0 / count.max(1) as f64
    );
    let mut figures = vec![Figure::new("contacts", "Which contact carries the stage", caption, panels)];
    if !attention.layers.is_empty() {
        let points = (0..)
            .zip(&attention.layers)
            .map(|(layer, &share)| Point::new(f64::from(layer), 100.0 * f64::from(share)));
        let bars = Layer::Bars { series: Series::new("", COLOURS[2], points.collect()), width: 0.7 };
        let panel = Panel::new(
            "",
            Axis::categories("Layer", 0..attention.layers.len()),
            Axis::numbers("Weight (%)"),
            vec![bars],
        );
        figures.push(Figure {
            columns: 1,
            ..Figure::new(
                "layers",
                "The weight of each layer of WavLM",
                "Layer 0 is the input of the transformer.".into(),
                vec![panel],
            )
        });
    }
    figures
}

pub(super) fn table(attention: &Attention) -> Table {
    let mut table =
        Table::new("contacts", "Each contact's share of the attention", &["recording", "contact", "share"]);
    for (recording, contacts) in &attention.recordings {
        contacts
            .iter()
            .for_each(|(name, share)| table.push(row![recording.as_str(), name.as_str(), f64::from(*share)]));
    }
    table
}
