//! A page of the manual on screen: headings, paragraphs, lists, tables, code and links, but no pictures.

use egui::{Align, FontId, Frame, Label, Layout, RichText, Ui, vec2};
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use crate::theme::{palette, semibold};

#[derive(Clone, Default)]
struct Run {
    text: String,
    is_strong: bool,
    is_code: bool,
    link: Option<String>,
}

enum Block {
    /// With the size of its letters.
    Heading(f32, String),
    /// With what comes before it in a list.
    Paragraph(Option<String>, Vec<Run>),
    Code(String),
    /// Rows of cells. The first is the header.
    Table(Vec<Vec<Vec<Run>>>),
}

pub(super) struct Page(Vec<Block>);

impl Page {
    /// A link that does not `lead_anywhere` is plain text.
    pub(super) fn parse(text: &str, leads_anywhere: impl Fn(&str) -> bool) -> Self {
        let (mut blocks, mut runs, mut style) = (Vec::new(), Vec::<Run>::new(), Run::default());
        let (mut rows, mut number, mut marker, mut is_picture) = (Vec::<Vec<_>>::new(), None, None, false);
        for event in Parser::new_ext(text, Options::ENABLE_TABLES) {
            let mut plain = || runs.drain(..).map(|run| run.text).collect::<String>();
            match event {
                Event::End(TagEnd::Heading(level)) => {
                    blocks.push(Block::Heading(if level == HeadingLevel::H1 { 22.0 } else { 16.0 }, plain()))
                }
                Event::End(TagEnd::CodeBlock) => blocks.push(Block::Code(plain().trim_end().to_owned())),
                Event::Start(Tag::Image { .. }) => is_picture = true,
                Event::End(TagEnd::Image) => is_picture = false,
                _ if is_picture => {}
                Event::Text(text) => runs.push(Run { text: text.to_string(), ..style.clone() }),
                Event::Code(text) => {
                    runs.push(Run { text: text.to_string(), is_code: true, ..style.clone() })
                }
                Event::SoftBreak | Event::HardBreak => {
                    runs.push(Run { text: " ".to_owned(), ..style.clone() })
                }
                Event::Start(Tag::Strong) => style.is_strong = true,
                Event::End(TagEnd::Strong) => style.is_strong = false,
                Event::Start(Tag::Link { dest_url, .. }) => {
                    style.link = leads_anywhere(&dest_url).then(|| dest_url.to_string())
                }
                Event::End(TagEnd::Link) => style.link = None,
                Event::Start(Tag::List(first)) => number = first,
                Event::Start(Tag::Item) => {
                    marker = Some(number.map_or("•".to_owned(), |number| format!("{number}.")));
                    number = number.map(|number| number + 1);
                }
                Event::End(TagEnd::Paragraph | TagEnd::Item) if !runs.is_empty() => {
                    blocks.push(Block::Paragraph(marker.take(), std::mem::take(&mut runs)))
                }
                Event::Start(Tag::TableHead | Tag::TableRow) => rows.push(Vec::new()),
                Event::End(TagEnd::TableCell) => {
                    rows.last_mut().into_iter().for_each(|row| row.push(std::mem::take(&mut runs)))
                }
                Event::End(TagEnd::Table) => blocks.push(Block::Table(std::mem::take(&mut rows))),
                _ => {}
            }
        }
        Self(blocks)
    }

    /// Scrolls to the heading with this `anchor`, and returns the link that was clicked.
    pub(super) fn show(&self, ui: &mut Ui, anchor: Option<&str>) -> Option<String> {
        let mut clicked = None;
        ui.set_width(ui.available_width() - 12.0);
        for block in &self.0 {
            match block {
                Block::Heading(size, text) => {
                    ui.add_space(8.0);
                    let heading = ui.label(RichText::new(text).font(semibold(*size)));
                    if anchor.is_some_and(|anchor| anchor == anchor_of(text)) {
                        heading.scroll_to_me(Some(Align::Min));
                    }
                }
                Block::Paragraph(marker, runs) => {
                    ui.horizontal_top(|ui| {
                        if let Some(marker) = marker {
                            ui.add_sized(vec2(18.0, 17.0), Label::new(marker));
                        }
                        paragraph(ui, runs, ui.available_width(), false, &mut clicked);
                    });
                }
                Block::Code(text) => {
                    let frame = Frame::new()
                        .fill(palette(ui).control.gamma_multiply(0.5))
                        .inner_margin(8)
                        .corner_radius(4);
                    frame.show(ui, |ui| {
                        ui.add(Label::new(RichText::new(text).font(FontId::monospace(12.0))).selectable(true))
                    });
                }
                Block::Table(rows) => table(ui, rows, &mut clicked),
            }
        }
        clicked
    }
}

fn anchor_of(heading: &str) -> String {
    heading
        .to_lowercase()
        .replace(|letter: char| !letter.is_alphanumeric() && !" -".contains(letter), "")
        .replace(' ', "-")
}

fn paragraph(ui: &mut Ui, runs: &[Run], width: f32, is_strong: bool, clicked: &mut Option<String>) {
    ui.allocate_ui_with_layout(
        vec2(width, 17.0),
        Layout::left_to_right(Align::Max).with_main_wrap(true),
        |ui| {
            ui.set_width(width);
            ui.spacing_mut().item_spacing = vec2(0.0, 2.0);
            for run in runs {
                let text = RichText::new(&run.text).font(match (run.is_code, run.is_strong || is_strong) {
                    (true, _) => FontId::monospace(12.0),
                    (_, true) => semibold(13.0),
                    _ => FontId::proportional(13.0),
                });
                match &run.link {
                    Some(link) => {
                        if ui.link(text).clicked() {
                            *clicked = Some(link.clone());
                        }
                    }
                    None => drop(ui.label(text)),
                }
            }
        },
    );
}

/// A column is wider the more text it has, but less than in proportion.
fn table(ui: &mut Ui, rows: &[Vec<Vec<Run>>], clicked: &mut Option<String>) {
    let letters = |cell: &Vec<Run>| cell.iter().map(|run| run.text.chars().count()).sum::<usize>();
    let weight = |column: usize| {
        (rows.iter().filter_map(|row| row.get(column)).map(letters).max().unwrap_or(0) as f32 + 2.0).sqrt()
    };
    let weights: Vec<f32> = (0..rows.first().map_or(0, Vec::len)).map(weight).collect();
    let per_weight = (ui.available_width() - ui.spacing().item_spacing.x * weights.len() as f32)
        / weights.iter().sum::<f32>();
    for (index, row) in rows.iter().enumerate() {
        let row = ui.horizontal_top(|ui| {
            row.iter()
                .zip(&weights)
                .for_each(|(cell, weight)| paragraph(ui, cell, weight * per_weight, index == 0, clicked));
        });
        ui.painter().hline(
            row.response.rect.x_range(),
            row.response.rect.bottom() + 3.0,
            (1.0, palette(ui).rule),
        );
    }
    ui.add_space(4.0);
}
