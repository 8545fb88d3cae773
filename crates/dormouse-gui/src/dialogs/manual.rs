//! The manual, which is built into the program so that it needs no network.

use egui::{Button, Context, ScrollArea, Ui, vec2};

use super::markdown::Page;
use crate::widgets::{self, Answer};

macro_rules! pages {
    ($($title:literal $file:literal),* $(,)?) => {
        [$(($title, $file, include_str!(concat!("../../../../docs/", $file)))),*]
    };
}

/// The title, file name and text of each page that is for users.
pub(crate) const PAGES: [(&str, &str, &str); 16] = pages![
    "First steps" "start.md",
    "Scoring" "scoring.md",
    "Events" "events.md",
    "Video" "video.md",
    "Analysis" "analysis.md",
    "Cohorts" "cohorts.md",
    "Models" "models.md",
    "Mice" "mice.md",
    "People" "people.md",
    "Formats" "formats.md",
    "Rigs" "rigs.md",
    "The model lab" "lab.md",
    "Neural stagers" "neural.md",
    "How the models work" "model-design.md",
    "Command line" "command-line.md",
    "Installing" "install.md",
];

pub(crate) struct Manual {
    index: usize,
    page: Page,
    /// The heading to scroll to.
    anchor: Option<String>,
}

impl Default for Manual {
    fn default() -> Self {
        Self::at(0, "")
    }
}

impl Manual {
    fn at(index: usize, anchor: &str) -> Self {
        Self {
            index,
            page: Page::parse(PAGES[index].2, |link| target(link, index).is_some()),
            anchor: Some(anchor.to_owned()),
        }
    }

    pub(super) fn show(&mut self, ctx: &Context) -> Answer {
        widgets::dialog(ctx, "Manual", 1040.0, |ui| {
            let height = (ctx.content_rect().height() - 180.0).max(100.0);
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| self.contents(ui));
                ui.add_space(12.0);
                ui.vertical(|ui| {
                    let page = ScrollArea::vertical()
                        .id_salt(self.index)
                        .max_height(height)
                        .min_scrolled_height(height);
                    let anchor = self.anchor.take();
                    let link =
                        page.auto_shrink(false).show(ui, |ui| self.page.show(ui, anchor.as_deref())).inner;
                    if let Some((index, anchor)) = link.as_deref().and_then(|link| target(link, self.index)) {
                        *self = Self::at(index, anchor);
                    }
                });
            });
            widgets::close_button(ui)
        })
    }

    fn contents(&mut self, ui: &mut Ui) {
        for (index, (title, ..)) in PAGES.iter().enumerate() {
            let button =
                Button::selectable(index == self.index, *title).right_text("").min_size(vec2(170.0, 0.0));
            if ui.add(button).accessible_name(format!("Page {title}")).clicked() {
                *self = Self::at(index, "");
            }
        }
    }
}

/// The page and the heading that a link on page `from` leads to, if that is in the manual.
fn target(link: &str, from: usize) -> Option<(usize, &str)> {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    Some((if file.is_empty() { from } else { PAGES.iter().position(|page| page.1 == file)? }, anchor))
}
