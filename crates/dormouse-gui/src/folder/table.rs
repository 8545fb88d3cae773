//! The folder at a glance: a row for each recording, sorted by any column.

use std::collections::BTreeSet;

use dormouse_core::Stage;
use egui::{
    Align, Button, FontId, Frame, Label, Layout, Rect, RichText, ScrollArea, Sense, Ui, UiBuilder, vec2,
};

use super::survey::Glance;
use super::{Entry, Folder};
use crate::command::Command;
use crate::message::{Message, Outbox};
use crate::score::review_progress;
use crate::theme::{palette, semibold};
use crate::view_context::ViewContext;
use crate::widgets::{self, counted, grouped};

const ROW_HEIGHT: f32 = 32.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Name,
    Species,
    Length,
    Hypnogram,
    Share(Stage),
    ToReview,
    Progress,
    Remarks,
}

struct Row<'a> {
    entry: &'a Entry,
    /// `None` until it has been read.
    glance: Option<&'a Glance>,
}

impl Column {
    fn title(&self) -> &str {
        match self {
            Self::Name => "Recording",
            Self::Species => "Species",
            Self::Length => "Length",
            Self::Hypnogram => "Hypnogram",
            Self::Share(stage) => stage.name(),
            Self::ToReview => "To review",
            Self::Progress => "Progress",
            Self::Remarks => "Warnings",
        }
    }

    /// Its least width, and its share of what is left over.
    fn width(self) -> (f32, f32) {
        match self {
            Self::Name => (110.0, 0.25),
            Self::Hypnogram => (90.0, 0.35),
            Self::Remarks => (90.0, 0.4),
            Self::Share(_) => (64.0, 0.0),
            Self::Progress => (146.0, 0.0),
            Self::Species | Self::Length | Self::ToReview => (88.0, 0.0),
        }
    }

    fn is_number(self) -> bool {
        matches!(self, Self::Length | Self::Share(_) | Self::ToReview)
    }

    /// Rows without a value come last. Equal ones keep the folder's order, which is by name.
    fn value(self, row: &Row) -> Option<f64> {
        match self {
            Self::Name | Self::Hypnogram => Some(0.0),
            Self::Species => row.glance?.species.map(|(species, _)| species as usize as f64),
            Self::Length => row.glance?.duration_s,
            Self::Share(stage) => Some(&row.glance?.shares)
                .filter(|all| !all.is_empty())
                .map(|all| all.get(&stage).copied().unwrap_or(0.0)),
            Self::ToReview => row.glance?.to_review.map(|epochs| epochs as f64),
            Self::Progress => Some(review_progress(row.entry, None).1.into()),
            Self::Remarks => row
                .glance
                .map(|own| if own.error.is_some() { f64::MIN } else { -(own.warnings.len() as f64) }),
        }
    }
}

pub(crate) fn show(ui: &mut Ui, cx: ViewContext, folder: &Folder, outbox: &mut Outbox) {
    let mut rows: Vec<Row> =
        folder.entries.iter().map(|entry| Row { entry, glance: folder.survey.glance(entry) }).collect();
    let (column, is_reversed) = folder.order;
    if is_reversed {
        rows.reverse();
    }
    rows.sort_by(|a, b| match (column.value(a), column.value(b)) {
        (Some(a), Some(b)) => {
            if is_reversed {
                b.total_cmp(&a)
            } else {
                a.total_cmp(&b)
            }
        }
        (a, b) => b.is_some().cmp(&a.is_some()),
    });
    let stages: BTreeSet<Stage> =
        rows.iter().filter_map(|row| row.glance).flat_map(|own| own.shares.keys().copied()).collect();
    let columns: Vec<Column> = [Column::Name, Column::Species, Column::Length, Column::Hypnogram]
        .into_iter()
        .chain(stages.into_iter().map(Column::Share))
        .chain([Column::ToReview, Column::Progress, Column::Remarks])
        .collect();
    Frame::new().inner_margin(16).show(ui, |ui| {
        heading(ui, cx, folder, outbox);
        ui.spacing_mut().item_spacing.y = 0.0;
        // Less the scroll bar.
        let width = ui.available_width() - 12.0;
        let (rect, _) = ui.allocate_exact_size(vec2(width, 26.0), Sense::hover());
        cells(ui, rect, &columns, |ui, column| header(ui, column, folder.order, outbox));
        ui.painter().hline(rect.x_range(), rect.bottom(), (1.0, palette(ui).rule));
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, rows.len(), |ui, shown| {
            for row in &rows[shown] {
                let (rect, response) = ui.allocate_exact_size(vec2(width, ROW_HEIGHT), Sense::click());
                let is_open = cx.document.is_some_and(|document| row.entry.is(document));
                if is_open || response.contains_pointer() {
                    ui.painter().rect_filled(
                        rect,
                        4.0,
                        if is_open { ui.visuals().selection.bg_fill } else { palette(ui).panel },
                    );
                }
                cells(ui, rect, &columns, |ui, column| cell(ui, cx, column, row));
                if response.accessible_name(format!("Open {}", row.entry.title())).clicked() {
                    outbox.send(Message::Open(row.entry.request()));
                }
            }
        });
    });
}

fn heading(ui: &mut Ui, cx: ViewContext, folder: &Folder, outbox: &mut Outbox) {
    ui.horizontal(|ui| {
        ui.heading(counted(folder.entries.len(), "recording", "recordings"));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for command in [Command::ScoreBlind, Command::ScoreFolder] {
                cx.button(ui, Button::new(command.text()), command, outbox);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let font = FontId::proportional(12.0);
                let path =
                    widgets::keeping_end(ui, &folder.path.display().to_string(), &font, ui.available_width());
                ui.label(RichText::new(path).font(font).weak());
            });
        });
    });
    ui.add_space(6.0);
}

fn cells(ui: &mut Ui, row: Rect, columns: &[Column], mut content: impl FnMut(&mut Ui, Column)) {
    let spare = (row.width() - columns.iter().map(|column| column.width().0).sum::<f32>()).max(0.0);
    let mut left = row.left();
    for &column in columns {
        let width = column.width().0 + column.width().1 * spare;
        let rect = Rect::from_x_y_ranges(left + 7.0..=left + width - 7.0, row.y_range());
        let layout = if column.is_number() {
            Layout::right_to_left(Align::Center)
        } else {
            Layout::left_to_right(Align::Center)
        };
        content(&mut ui.new_child(UiBuilder::new().max_rect(rect).layout(layout)), column);
        left += width;
    }
}

fn header(ui: &mut Ui, column: Column, order: (Column, bool), outbox: &mut Outbox) {
    let arrow = match order {
        (sorted, _) if sorted != column => "",
        (_, false) => " ↑",
        (_, true) => " ↓",
    };
    let text =
        RichText::new(format!("{}{arrow}", column.title())).font(semibold(12.0)).color(palette(ui).weak);
    if column == Column::Hypnogram {
        ui.label(text);
    } else if ui
        .add(Button::new(text).frame(false).truncate())
        .accessible_name(format!("Sort by {}", column.title()))
        .clicked()
    {
        outbox.send(Message::SortFolder(column));
    }
}

fn cell(ui: &mut Ui, cx: ViewContext, column: Column, row: &Row) {
    let value = column.value(row);
    let text = match (column, row.glance) {
        (Column::Name, _) => {
            widgets::keeping_end(ui, &row.entry.title(), &FontId::proportional(13.0), ui.available_width())
        }
        (Column::Progress, _) => review_progress(row.entry, None).0,
        (Column::Hypnogram, Some(glance)) => {
            return glance.hypnogram.show(ui, vec2(ui.available_width(), 20.0), cx.settings);
        }
        (Column::Remarks, Some(glance)) => return remarks(ui, glance),
        (Column::Species, Some(Glance { species: Some((species, is_guess)), .. })) => {
            format!("{}{}", species.profile().name, if *is_guess { "?" } else { "" })
        }
        (Column::Length, _) => value.map(crate::clock::length).unwrap_or_default(),
        (Column::Share(_), _) => value.map(|share| format!("{:.1}%", 100.0 * share)).unwrap_or_default(),
        (Column::ToReview, _) => value.map(|epochs| grouped(epochs as usize)).unwrap_or_default(),
        _ => String::new(),
    };
    ui.add(Label::new(text).truncate());
}

fn remarks(ui: &mut Ui, glance: &Glance) {
    let all: Vec<&str> = glance.error.iter().chain(&glance.warnings).map(String::as_str).collect();
    let Some(first) = all.first() else { return };
    // An error starts with the recording's path, which the row has said.
    let first = first
        .split_once(": ")
        .filter(|(path, _)| path.contains(['/', '\\']))
        .map_or(*first, |(_, cause)| cause);
    let count = if all.len() > 1 { format!("({}) ", all.len()) } else { String::new() };
    let colour = if glance.error.is_some() { palette(ui).error } else { palette(ui).warning };
    let label = Label::new(RichText::new(format!("{count}{first}")).size(12.0).color(colour)).truncate();
    ui.add(label.show_tooltip_when_elided(false)).on_hover_text(all.join("\n\n"));
}
