//! The first rows of a table of stages, with a choice above each column of what it holds.

use dormouse_formats::{Column, ColumnRole, Layout, TablePreview, TimeUnit};
use egui::{ComboBox, Frame, Grid, Label, RichText, ScrollArea, Ui};

use crate::theme::palette;
use crate::widgets;

const COLUMN_WIDTH: f32 = 112.0;
/// A table of powers has a hundred more, which nobody needs to see.
const MAX_COLUMNS: usize = 40;

/// Gives the layout if the user has changed it.
pub(super) fn show(ui: &mut Ui, table: &TablePreview) -> Option<Layout> {
    let mut layout = table.layout.clone();
    let frame = Frame::group(ui.style()).stroke((1.0, palette(ui).control)).inner_margin(8);
    frame.show(ui, |ui| {
        // A bar that floats is hidden until the pointer finds it, and further columns with it.
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        ScrollArea::horizontal().auto_shrink([false, true]).show(ui, |ui| {
            let grid = Grid::new("columns").min_col_width(COLUMN_WIDTH).max_col_width(COLUMN_WIDTH + 40.0);
            grid.min_row_height(15.0).spacing([8.0, 3.0]).show(ui, |ui| rows(ui, table, &mut layout));
        });
    });
    (layout != table.layout).then_some(layout)
}

fn rows(ui: &mut Ui, table: &TablePreview, layout: &mut Layout) {
    let shown = layout.0.len().min(MAX_COLUMNS);
    let columns = &mut layout.0[..shown];
    for (index, column) in columns.iter_mut().enumerate() {
        role(ui, index + 1, column);
    }
    ui.end_row();
    if columns.iter().any(|column| column.role.has_unit()) {
        for (index, column) in columns.iter_mut().enumerate() {
            unit(ui, index + 1, column);
        }
        ui.end_row();
    }
    let header = table.names.iter().any(|name| !name.is_empty()).then_some(&table.names);
    for (row, cells) in header.into_iter().chain(&table.rows).enumerate() {
        for (cell, column) in cells.iter().zip(&*columns) {
            let text = if row == 0 && header.is_some() { widgets::strong(cell) } else { RichText::new(cell) };
            let text = if column.role == ColumnRole::Ignored { text.weak() } else { text };
            ui.add(Label::new(text.size(12.0)).truncate());
        }
        ui.end_row();
    }
}

fn role(ui: &mut Ui, number: usize, column: &mut Column) {
    let mut role = column.role;
    let name = RichText::new(role.name());
    let name = if role == ColumnRole::Ignored { name.weak() } else { name };
    let choice =
        ComboBox::from_id_salt(("role", number)).width(COLUMN_WIDTH).height(360.0).selected_text(name);
    let choice = choice.show_ui(ui, |ui| {
        for &each in ColumnRole::ALL {
            ui.selectable_value(&mut role, each, each.name());
        }
    });
    choice.response.accessible_name(format!("Role of column {number}"));
    if role != column.role {
        *column = role.into();
    }
}

fn unit(ui: &mut Ui, number: usize, column: &mut Column) {
    if !column.role.has_unit() {
        ui.label("");
        return;
    }
    let choice = ComboBox::from_id_salt(("unit", number)).width(COLUMN_WIDTH).height(360.0);
    let choice = choice.selected_text(column.unit.map_or("unit…", TimeUnit::name)).show_ui(ui, |ui| {
        for &each in TimeUnit::ALL {
            if (column.role, each) != (ColumnRole::Duration, TimeUnit::Clock) {
                ui.selectable_value(&mut column.unit, Some(each), each.name());
            }
        }
    });
    choice.response.accessible_name(format!("Unit of column {number}"));
}
