//! A report, one topic at a time: its figures, then its tables.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use dormouse_analysis::figure::Figure;
use dormouse_analysis::{Report, Section, Table, Topic};
use egui::{
    Align, Button, Frame, Grid, Label, Layout, Rect, RichText, ScrollArea, Ui, UiBuilder, Vec2, vec2,
};

use super::chart::Chart;
use super::export::Item;
use crate::message::{Message, Outbox};
use crate::theme::semibold;
use crate::widgets::{self, counted, strong};

/// Sets text level with the titles within figures.
const INDENT: i8 = 10;
const SCROLL_BAR: f32 = 10.0;

#[derive(Default)]
pub(crate) struct Page {
    pub(crate) topic: Topic,
    /// Each visit has scroll positions of its own.
    visit: usize,
    laid_out: RefCell<LaidOut>,
}

/// Kept until the report, the topic or the room changes.
#[derive(Default)]
struct LaidOut {
    of: Option<(Arc<Report>, Topic, Vec2)>,
    verdict: Option<Vec<Vec<String>>>,
    charts: Vec<Chart>,
    tables: Vec<Option<Vec<Vec<String>>>>,
}

impl Page {
    /// For a report that has nothing to do with the last.
    pub(crate) fn start_afresh(&mut self) {
        *self = Self { visit: self.visit + 1, ..Self::default() };
    }

    /// Returns the topic that the user turned to. Only a `current` report can be saved, by default beside `source`.
    pub(crate) fn show(
        &self,
        ui: &mut Ui,
        report: &Arc<Report>,
        current: bool,
        source: Option<&Path>,
        outbox: &mut Outbox,
    ) -> Option<Topic> {
        let section =
            report.sections.iter().find(|section| section.topic == self.topic).or(report.sections.first())?;
        if !report.alerts.is_empty() {
            ScrollArea::vertical().id_salt("alerts").max_height(96.0).show(ui, |ui| {
                report.alerts.iter().for_each(|alert| widgets::warning_text(ui, alert));
            });
        }
        let mut topic = section.topic;
        let mut wanted = None;
        ui.horizontal(|ui| {
            for section in &report.sections {
                ui.selectable_value(&mut topic, section.topic, widgets::strong(section.topic.to_string()));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add_space(8.0);
                if ui.add_enabled(current, widgets::primary(ui, "Save report…")).clicked() {
                    wanted = Some(Item::Report);
                }
                let notes = format!("{} on what was left out", counted(report.notes.len(), "note", "notes"));
                if !report.notes.is_empty() && ui.link(notes).on_hover_text(report.notes.join("\n")).clicked()
                {
                    topic = Topic::Methods;
                }
                let extent = if current {
                    format!("{}: {}", report.title, report.extent)
                } else {
                    "Updating…".to_owned()
                };
                ui.add(Label::new(egui::RichText::new(extent).weak()).truncate());
            });
        });
        ui.separator();
        let mut laid_out = self.laid_out.borrow_mut();
        laid_out.update(report, section, ui.available_size());
        let in_topic = laid_out.show(ui, report, section, self.visit);
        if current && let Some(item) = wanted.or(in_topic) {
            outbox.send(Message::Save {
                item,
                report: Arc::clone(report),
                source: source.map(Path::to_owned),
            });
        }
        (topic != section.topic).then_some(topic)
    }
}

impl LaidOut {
    /// Returns what the user asked to save.
    fn show(&self, ui: &mut Ui, report: &Report, section: &Section, visit: usize) -> Option<Item> {
        let topic = section.topic;
        let mut wanted = None;
        ScrollArea::vertical().id_salt((topic.to_string(), visit)).auto_shrink(false).show(ui, |ui| {
            if let Some((verdict, lines)) = section.verdict.as_ref().zip(self.verdict.as_ref()) {
                Frame::new().inner_margin(INDENT).show(ui, |ui| wanted = show_table(ui, verdict, lines));
            }
            for (figure, chart) in section.figures.iter().zip(&self.charts) {
                let corner = chart.show(ui, figure).rect.right_top();
                let place = Rect::from_min_max(corner + vec2(-120.0, 6.0), corner + vec2(-8.0, 30.0));
                let mut corner = ui
                    .new_child(UiBuilder::new().max_rect(place).layout(Layout::right_to_left(Align::Center)));
                if save_button(&mut corner, &figure.title) {
                    wanted = Some(Item::Figure(figure.clone()));
                }
            }
            Frame::new().inner_margin(INDENT).show(ui, |ui| {
                if topic == Topic::Methods {
                    methods(ui, report);
                }
                wanted = self.show_tables(ui, section).or(wanted.take());
            });
        });
        wanted
    }

    fn update(&mut self, report: &Arc<Report>, section: &Section, room: Vec2) {
        let same = |(own, topic, size): &(_, _, _)| {
            Arc::ptr_eq(own, report) && (*topic, *size) == (section.topic, room)
        };
        if self.of.as_ref().is_some_and(same) {
            return;
        }
        let chart = |figure: &Figure| {
            // A single row of spectra is what the view is for, so it gets the most height.
            let share = if section.topic == Topic::Spectra && figure.panels.len() <= figure.columns {
                0.32
            } else {
                0.22
            };
            Chart::new(figure, vec2(room.x - SCROLL_BAR, (share * room.y).max(150.0)))
        };
        self.verdict = section.verdict.as_ref().and_then(Table::readable);
        self.charts = section.figures.iter().map(chart).collect();
        self.tables = section.tables.iter().map(Table::readable).collect();
        self.of = Some((Arc::clone(report), section.topic, room));
    }

    fn show_tables(&self, ui: &mut Ui, section: &Section) -> Option<Item> {
        let mut wanted = None;
        for (table, lines) in section.tables.iter().zip(&self.tables) {
            let Some(lines) = lines else { continue };
            wanted = show_table(ui, table, lines).or(wanted);
            ui.add_space(14.0);
        }
        widgets::section(ui, "Save a table");
        ui.horizontal_wrapped(|ui| {
            for (table, _) in section.tables.iter().zip(&self.tables).filter(|(_, lines)| lines.is_none()) {
                if ui.button(table.title()).clicked() {
                    wanted = Some(Item::Table(table.clone()));
                }
            }
            if ui.button("All tables in one workbook").clicked() {
                wanted = Some(Item::Workbook);
            }
        });
        wanted
    }
}

fn show_table(ui: &mut Ui, table: &Table, lines: &[Vec<String>]) -> Option<Item> {
    let saving = ui.horizontal(|ui| {
        heading(ui, table.title());
        save_button(ui, table.title())
    });
    grid(ui, table.name(), lines);
    saving.inner.then(|| Item::Table(table.clone()))
}

fn heading(ui: &mut Ui, title: &str) {
    ui.label(RichText::new(title).font(semibold(15.0)));
}

fn save_button(ui: &mut Ui, what: &str) -> bool {
    ui.add(Button::new("Save…")).accessible_name(format!("Save {what}")).clicked()
}

fn grid(ui: &mut Ui, name: &str, lines: &[Vec<String>]) {
    ScrollArea::horizontal().id_salt(name).show(ui, |ui| {
        Grid::new(name).striped(true).spacing([22.0, 3.0]).min_row_height(18.0).show(ui, |ui| {
            for (index, cells) in lines.iter().enumerate() {
                for cell in cells {
                    ui.label(if index == 0 { strong(cell) } else { RichText::new(cell) });
                }
                ui.end_row();
            }
        });
    });
}

fn methods(ui: &mut Ui, report: &Report) {
    ui.scope(|ui| {
        ui.set_max_width(ui.available_width().min(820.0));
        if !report.notes.is_empty() {
            heading(ui, "Left out or assumed");
            for note in &report.notes {
                ui.add(Label::new(format!("• {note}")).selectable(true));
            }
            ui.add_space(14.0);
        }
        ui.horizontal(|ui| {
            heading(ui, "For the paper");
            if ui.button("Copy").clicked() {
                ui.ctx().copy_text(report.methods.clone());
            }
        });
        ui.add(Label::new(RichText::new(&report.methods).line_height(Some(19.0))).selectable(true));
        ui.add_space(14.0);
    });
}
