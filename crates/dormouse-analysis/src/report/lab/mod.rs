//! The model lab's findings as a report: learners, features and channels side by side.
//!
//! Each question gets a section: its `verdict`, its `figures` and its `tables`. `importance` and `contacts` are the
//! sections on features, and `paragraph` is the methods text.

mod contacts;
mod figures;
mod importance;
mod paragraph;
mod review;
mod tables;
mod verdict;

use std::collections::BTreeSet;

use dormouse_core::Stage;
use dormouse_staging::{Evaluation, Finding, Findings, Question, Split};

pub use self::contacts::attention_figures;
pub use self::review::review_figure;
use super::{Report, Section, Topic};
use crate::design::COLOURS;
use crate::figure::Colour;
use crate::wording::counted;

/// The findings of one question that could be run.
struct Contest<'a> {
    question: Question,
    entries: Vec<(&'a Finding, &'a Evaluation)>,
    stages: Vec<Stage>,
    stage_colour: &'a dyn Fn(Stage) -> Colour,
}

impl<'a> Contest<'a> {
    fn new(found: &'a Findings, question: Question, stage_colour: &'a dyn Fn(Stage) -> Colour) -> Self {
        let entries: Vec<_> =
            found.evaluations().filter(|(finding, _)| finding.question == question).collect();
        let stages: BTreeSet<Stage> =
            entries.iter().flat_map(|(_, own)| own.overall.agreement.stages()).collect();
        Self { question, entries, stages: stages.into_iter().collect(), stage_colour }
    }

    /// The stem of the name of one of its files.
    fn file(&self, what: &str) -> String {
        format!("{}_{what}", self.question.to_string().to_lowercase())
    }

    /// In the order in which they were asked for.
    fn splits(&self) -> Vec<Split> {
        in_order(self.entries.iter().map(|(finding, _)| finding.split))
    }

    fn names(&self) -> Vec<&'a str> {
        in_order(self.entries.iter().map(|(finding, _)| finding.name.as_str()))
    }

    /// Those of the last split, which the figures show.
    fn shown(&self) -> Vec<(&'a str, &'a Evaluation)> {
        let last = self.splits().pop();
        let shown = self.entries.iter().filter(|(finding, _)| Some(finding.split) == last);
        shown.map(|(finding, evaluation)| (finding.name.as_str(), *evaluation)).collect()
    }

    /// An entry's, the same in every figure.
    fn colour(&self, name: &str) -> Colour {
        const MORE: [Colour; 5] = [
            [0x1F, 0x4E, 0xC9],
            [0xE0, 0x3C, 0x55],
            [0x7C, 0xB3, 0x42],
            [0x00, 0x83, 0x8F],
            [0xF2, 0xA0, 0x7B],
        ];
        let index = self.names().iter().position(|own| *own == name).unwrap_or(0);
        COLOURS[1..].iter().chain(&MORE).chain(&COLOURS[..1]).cycle().nth(index).copied().unwrap_or_default()
    }
}

fn in_order<T: PartialEq>(all: impl Iterator<Item = T>) -> Vec<T> {
    let mut distinct = Vec::new();
    all.for_each(|item| distinct.extend((!distinct.contains(&item)).then_some(item)));
    distinct
}

impl Report {
    pub fn of_findings(found: &Findings, stage_colour: &dyn Fn(Stage) -> Colour) -> Self {
        let mut sections = Vec::new();
        for (question, topic) in
            Question::ALL.into_iter().zip([Topic::Learners, Topic::Features, Topic::Channels])
        {
            let contest = Contest::new(found, question, stage_colour);
            let mut section = Section { topic, verdict: None, figures: Vec::new(), tables: Vec::new() };
            if let (Question::Features, Some(Ok(ranking))) = (question, &found.importance) {
                section.figures.push(importance::figure(ranking));
                section.tables.push(importance::table(ranking));
            }
            if !contest.entries.is_empty() {
                section.verdict = contest.verdict();
                section.figures.extend(contest.figures());
                section.tables.extend(contest.tables());
            }
            sections.push(section);
        }
        let attended = found.evaluations().filter(|(finding, _)| finding.question == Question::Learners);
        if let Some((attention, own)) =
            attended.filter_map(|(_, own)| Some((own.attention.as_ref()?, own))).last()
        {
            let mut figures = attention_figures(attention);
            figures
                .iter_mut()
                .for_each(|figure| figure.caption += &format!(" Measured with {}.", own.method));
            sections.push(Section {
                topic: Topic::Contacts,
                verdict: None,
                figures,
                tables: vec![contacts::table(attention)],
            });
        }
        sections.retain(|section| !section.figures.is_empty());
        if found.simulated {
            for figure in sections.iter_mut().flat_map(|section| &mut section.figures) {
                figure.caption += " Some or all of the recordings are simulated.";
            }
        }
        let alerts = [found.failures(), found.cautions()].concat();
        sections.push(Section {
            topic: Topic::Methods,
            verdict: None,
            figures: Vec::new(),
            tables: vec![tables::methods(found)],
        });
        Self {
            title: found.cohort.clone(),
            extent: counted(found.subjects, "subject"),
            sections,
            methods: paragraph::methods(found),
            notes: alerts.iter().chain(&found.notes).cloned().collect(),
            alerts,
            kind: "Model lab",
            credit: String::new(),
            inputs: found.inputs.clone(),
        }
    }
}
