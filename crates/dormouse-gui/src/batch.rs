//! "Score all": asks once for each new set of channels, scores in the background, and then says what happened.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};

use dormouse_core::{Recording, Setup};
use dormouse_workflow::RememberedSetup;
use dormouse_workflow::batch::{self, Unconfirmed};

use crate::dialogs::{Dialog, Purpose, SetupDialog};
use crate::folder::Folder;
use crate::jobs::{Job, Outcome};
use crate::message::{Message, Outbox};
use crate::opening::{Proposal, Request};
use crate::path_field::file_name;
use crate::view_context::ViewContext;
use crate::widgets::counted;

pub(crate) struct Batch {
    paths: Vec<PathBuf>,
    /// Its own copy, since the settings keep only the latest.
    remembered: Vec<RememberedSetup>,
    step: Step,
    total: batch::Outcome,
}

enum Step {
    Checking(Option<Job<Vec<Unconfirmed>>>),
    Asking { unanswered: usize },
    Scoring(Option<Job<()>>, Receiver<batch::Outcome>),
    Ended,
}

impl Batch {
    pub(crate) fn begin(folder: &Folder, cx: ViewContext) -> Self {
        let mut paths: Vec<PathBuf> = folder.entries.iter().map(|entry| entry.path.clone()).collect();
        paths.dedup();
        let (files, remembered, data) = (paths.clone(), cx.settings.remembered.clone(), cx.data.clone());
        let job = cx.jobs.start("Checking the channels", move |progress| {
            Ok(batch::unconfirmed(&files, &remembered, &data, progress)?)
        });
        let remembered = cx.settings.remembered.clone();
        Self { paths, remembered, step: Step::Checking(Some(job)), total: batch::Outcome::default() }
    }

    pub(crate) fn is_running(&self) -> bool {
        !matches!(self.step, Step::Ended)
    }

    pub(crate) fn confirm(&mut self, recording: &Recording, setups: &[Setup]) {
        setups.iter().for_each(|setup| RememberedSetup::add(&mut self.remembered, recording, setup));
        if let Step::Asking { unanswered } = &mut self.step {
            *unanswered -= 1;
        }
    }

    /// Returns whether more recordings have been scored since the last call.
    pub(crate) fn poll(&mut self, cx: ViewContext, outbox: &mut Outbox) -> bool {
        if let Step::Checking(job) = &mut self.step {
            match Job::take(job) {
                Some(Outcome::Done(unconfirmed)) => self.ask(unconfirmed, outbox),
                Some(other) => self.end(&other, outbox),
                None => {}
            }
        }
        if let Step::Asking { unanswered: 0 } = self.step {
            self.score(cx);
        }
        let Step::Scoring(job, outcomes) = &mut self.step else { return false };
        let ended = Job::take(job);
        let scored_before = self.total.scored;
        for outcome in outcomes.try_iter() {
            self.total.scored += outcome.scored;
            self.total.warnings.extend(outcome.warnings);
            self.total.failures.extend(outcome.failures);
        }
        if let Some(outcome) = &ended {
            self.end(outcome, outbox);
        }
        ended.is_some() || self.total.scored > scored_before
    }

    fn ask(&mut self, unconfirmed: Vec<Unconfirmed>, outbox: &mut Outbox) {
        self.step = Step::Asking { unanswered: unconfirmed.len() };
        for Unconfirmed { first, setups, files, .. } in unconfirmed {
            let proposal = Proposal { request: Request::default(), file: first, setups };
            outbox.send(Message::Ask(Dialog::Setup(Box::new(SetupDialog::new(
                proposal,
                Purpose::ScoreAll { files },
            )))));
        }
    }

    /// Leaves out the open recording, which the window scores itself.
    fn score(&mut self, cx: ViewContext) {
        let open = cx.document.map(|document| (document.path.clone(), document.scored.setup.animal.clone()));
        let (paths, remembered, data) = (self.paths.clone(), self.remembered.clone(), cx.data.clone());
        let (sender, outcomes) = mpsc::channel();
        let job = cx.jobs.start("Scoring the folder", move |progress| {
            for (index, path) in paths.iter().enumerate() {
                progress.say(format!("{} ({} of {})", file_name(path), index + 1, paths.len()));
                let wanted = |setup: &Setup| open != Some((path.clone(), setup.animal.clone()));
                let outcome =
                    batch::score(path, wanted, &remembered, &data, &progress.part(index, paths.len()));
                progress.check()?;
                sender.send(outcome)?;
            }
            Ok(())
        });
        self.step = Step::Scoring(Some(job), outcomes);
    }

    fn end<T>(&mut self, outcome: &Outcome<T>, outbox: &mut Outbox) {
        self.step = Step::Ended;
        let scored = counted(self.total.scored, "recording", "recordings");
        let mut failures: Vec<String> =
            self.total.failures.iter().map(|error| format!("{error:#}")).collect();
        match outcome {
            Outcome::Done(_) => outbox.status(format!("Scored {scored} in the folder")),
            Outcome::Cancelled => outbox.status(format!("Stopped after scoring {scored}")),
            Outcome::Failed(cause) => failures.push(cause.clone()),
        }
        // A banner, unlike a dialog, takes no keys from someone who is scoring meanwhile.
        self.total.warnings.drain(..).for_each(|warning| outbox.send(Message::Warning(warning)));
        if !failures.is_empty() {
            outbox.send(Message::error("Some recordings were not scored", failures.join("\n\n")));
        }
    }
}
