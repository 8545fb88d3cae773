//! A study's figures, tables and methods.
//!
//! `basis` gathers what all sections need, and a `view` is one channel in one stage of it. `spectra`, `sleep_figures`,
//! `hypnograms`, `courses`, `sleep_tables`, `groups`, `events`, `around` and `methods` fill the sections,
//! with `tested` for comparisons.
//! `files` and `html` write them.

mod around;
mod basis;
mod courses;
mod events;
mod files;
mod groups;
mod html;
mod hypnograms;
mod lab;
mod methods;
mod scorers;
mod sleep_figures;
mod sleep_tables;
mod spectra;
mod tested;
mod view;

use std::fmt;
use std::path::PathBuf;

use crate::figure::Figure;
use crate::{Error, Presentation, Study, Table};
use basis::Basis;
pub use lab::{attention_figures, review_figure};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    pub title: String,
    /// How much was analysed, in a line.
    pub extent: String,
    pub sections: Vec<Section>,
    /// A paragraph for a paper: the settings, the model, how much was reviewed, and the tests.
    pub methods: String,
    /// What was left out or assumed, a sentence each.
    pub notes: Vec<String>,
    /// Those of the notes that must be read before the figures.
    pub alerts: Vec<String>,
    /// What kind of report it is, for its page.
    kind: &'static str,
    credit: String,
    inputs: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    pub topic: Topic,
    /// A table that answers its question, and comes before the figures.
    pub verdict: Option<Table>,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topic {
    #[default]
    Spectra,
    Architecture,
    Groups,
    Learners,
    Features,
    Channels,
    Contacts,
    Methods,
    Events,
}

impl Report {
    /// Fails only when the groups, the baseline or the bins that were asked for cannot be formed.
    pub fn new(study: &Study, presentation: &Presentation) -> Result<Self, Error> {
        let mut notes = study.notes.clone();
        let basis = Basis::new(study, presentation, &mut notes)?;
        let sleep_tests = groups::sleep_tests(&basis);
        let (courses, course_tests) = courses::all(&basis, &mut notes);
        let figures = sleep_figures::all(&basis, &sleep_tests, courses);
        let architecture = Section {
            topic: Topic::Architecture,
            verdict: None,
            figures: [vec![hypnograms::single(&basis)], figures, vec![hypnograms::raster(&basis)]].concat(),
            tables: sleep_tables::all(&basis),
        };
        let mut sections = vec![spectra::section(&basis, &mut notes), architecture];
        sections.extend(
            basis
                .grouping
                .as_ref()
                .map(|grouping| groups::section(&basis, grouping, &sleep_tests, course_tests)),
        );
        sections.push(events::section(&basis, &mut notes));
        sections.push(Section {
            topic: Topic::Methods,
            verdict: None,
            figures: Vec::new(),
            tables: vec![methods::recordings(&basis)],
        });
        for section in &mut sections {
            section.figures.retain(|figure| !figure.panels.is_empty());
            section.tables.retain(|table| !table.rows().is_empty());
        }
        sections.retain(|section| section.topic != Topic::Spectra || study.has_spectra());
        sections.retain(|section| section.topic != Topic::Events || !section.tables.is_empty());
        let unwritable = sections
            .iter()
            .flat_map(|section| &section.figures)
            .flat_map(Figure::unwritable_letters)
            .collect();
        crate::figure::no_font_for(unwritable).into_iter().for_each(|warning| notes.alert(warning));
        methods::add_notes(&basis, &mut notes);
        let failures = study.failures().iter().map(|cause| format!("Left out: {cause}"));
        Ok(Self {
            title: study.name.clone(),
            extent: methods::extent(&basis),
            sections,
            methods: methods::paragraph(&basis),
            notes: notes.alerts.iter().cloned().chain(failures).chain(notes.sentences()).collect(),
            alerts: notes.alerts,
            kind: "Sleep report",
            credit: presentation.credit.trim().to_owned(),
            inputs: study.inputs().to_vec(),
        })
    }

    /// What kind of report it is, such as `Sleep report`.
    pub fn kind(&self) -> &str {
        self.kind
    }

    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.sections.iter().flat_map(|section| &section.figures)
    }

    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        self.sections.iter().flat_map(|section| section.verdict.iter().chain(&section.tables))
    }
}

impl fmt::Display for Topic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Spectra => "Spectra",
            Self::Architecture => "Architecture",
            Self::Groups => "Groups",
            Self::Learners => "Learners",
            Self::Features => "Features",
            Self::Channels => "Channels",
            Self::Contacts => "Contacts",
            Self::Methods => "Methods",
            Self::Events => "Events",
        })
    }
}
