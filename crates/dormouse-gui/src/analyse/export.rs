//! Saving a figure, a table or the whole report.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dormouse_analysis::figure::{Figure, Format};
use dormouse_analysis::{Report, Table, workbook};
use dormouse_core::Progress;
use egui::{Context, Ui};

use crate::jobs::{Job, Outcome};
use crate::message::{Message, Outbox};
use crate::path_field::{PathField, Pick};
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer};

pub(crate) enum Item {
    Figure(Figure),
    Table(Table),
    Workbook,
    Report,
}

#[derive(Default)]
pub(crate) struct Exporter {
    asking: Option<Question>,
    /// Each gives the path that it wrote. A second export does not cancel the first.
    saving: Vec<Option<Job<String>>>,
    /// Where the last one went.
    folder: Option<PathBuf>,
}

struct Question {
    item: Item,
    report: Arc<Report>,
    field: PathField,
}

impl Exporter {
    /// Asks where to save `item`, suggesting a place beside `source`.
    pub(crate) fn begin(&mut self, item: Item, report: &Arc<Report>, source: Option<&Path>) {
        let beside = source.and_then(Path::parent).filter(|folder| folder.is_dir()).map(Path::to_owned);
        let folder = self.folder.clone().or(beside).or_else(std::env::home_dir).unwrap_or_default();
        let stem = source.and_then(Path::file_stem).map_or("sleep".into(), |stem| stem.to_string_lossy());
        let name = match &item {
            Item::Figure(figure) => format!("{}.pdf", figure.name),
            Item::Table(table) => format!("{}.csv", table.name()),
            Item::Workbook => "tables.xlsx".to_owned(),
            Item::Report => report.kind().to_lowercase(),
        };
        let field = PathField::new(&folder.join(format!("{stem} {name}")));
        self.asking = Some(Question { item, report: Arc::clone(report), field });
    }

    pub(crate) fn is_asking(&self) -> bool {
        self.asking.is_some()
    }

    pub(crate) fn show(&mut self, ctx: &Context, cx: ViewContext, outbox: &mut Outbox) {
        for slot in &mut self.saving {
            match Job::take(slot) {
                Some(Outcome::Done(news)) => outbox.status(news),
                Some(Outcome::Failed(cause)) => outbox.send(Message::error("It could not be saved", cause)),
                Some(Outcome::Cancelled) | None => {}
            }
        }
        self.saving.retain(Option::is_some);
        let Some(question) = &mut self.asking else { return };
        let answer = widgets::dialog(ctx, question.item.title(), 560.0, |ui| question.show(ui, cx));
        if let Some(question) = self.asking.take_if(|_| answer != Answer::Pending)
            && let (Answer::Accept, Some(path)) = (answer, question.path())
        {
            self.folder = path.parent().map(Path::to_owned);
            self.saving.push(Some(cx.jobs.start("Saving", move |progress| question.save(path, progress))));
        }
    }
}

impl Item {
    fn title(&self) -> &'static str {
        match self {
            Self::Figure(_) => "Save the figure",
            Self::Table(_) => "Save the table",
            Self::Workbook => "Save all tables",
            Self::Report => "Save the report",
        }
    }

    /// The first is the usual one.
    fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Figure(_) => [Format::Pdf, Format::Svg, Format::Png].map(Format::extension).to_vec(),
            Self::Table(_) => vec!["csv"],
            Self::Workbook => vec!["xlsx"],
            Self::Report => Vec::new(),
        }
    }
}

impl Question {
    /// What was typed, with the usual extension added if it has none that fits.
    fn path(&self) -> Option<PathBuf> {
        let (path, extensions) = (self.field.path()?, self.item.extensions());
        match extensions.first() {
            Some(usual) if !extensions.iter().any(|own| has_extension(&path, own)) => {
                Some(path.with_added_extension(usual))
            }
            _ => Some(path),
        }
    }

    fn show(&mut self, ui: &mut Ui, cx: ViewContext) -> Answer {
        let is_report = matches!(self.item, Item::Report);
        if is_report {
            ui.label("A folder with an HTML page, every figure as SVG, PDF and PNG, and every table as CSV and in one workbook.");
        } else if let (Item::Figure(_), Some(path)) = (&self.item, self.path()) {
            ui.horizontal(|ui| {
                for extension in self.item.extensions() {
                    if ui
                        .selectable_label(has_extension(&path, extension), extension.to_uppercase())
                        .clicked()
                    {
                        self.field = PathField::new(&path.with_extension(extension));
                    }
                }
                ui.weak("180 mm wide; PNG at 300 dpi");
            });
        }
        self.field.show(ui, cx.jobs, "Save to", if is_report { Pick::Folder } else { Pick::NewFile });
        let path = self.path();
        if path
            .as_ref()
            .is_some_and(|path| if is_report { path.join(Report::PAGE).exists() } else { path.exists() })
        {
            widgets::warning_text(ui, "This replaces the one that is there.");
        }
        widgets::accept_or_cancel(ui, "Save", path.is_some())
    }

    /// Returns what to tell the user.
    fn save(self, path: PathBuf, progress: &Progress) -> anyhow::Result<String> {
        let bytes = match &self.item {
            Item::Figure(figure) => figure.encode(Format::of(&path).unwrap_or(Format::Pdf))?,
            Item::Table(table) => table.csv()?,
            Item::Workbook => workbook(self.report.tables())?,
            Item::Report => {
                let page = self.report.write(&path, progress)?;
                let leftovers = self.report.leftovers(&path).map(|warning| format!(". {warning}"));
                return Ok(format!("Saved {}{}", page.display(), leftovers.unwrap_or_default()));
            }
        };
        self.report.write_one(&path, &bytes)?;
        Ok(format!("Saved {}", path.display()))
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}
