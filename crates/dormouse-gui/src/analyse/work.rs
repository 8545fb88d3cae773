//! Keeps the report in step with the data and the settings, in the background, redoing as little as it can.

use std::sync::Arc;

use anyhow::Context as _;
use dormouse_analysis::{Measured, Presentation, Protocol, Report, Study};
use dormouse_core::Progress;

use super::source::Source;
use crate::jobs::{Job, Outcome};
use crate::view_context::ViewContext;

#[derive(Clone, PartialEq)]
struct Request {
    source: Source,
    protocol: Protocol,
    presentation: Presentation,
}

struct Findings {
    source: Source,
    /// The open recording's spectra, which corrections leave as they are.
    measured: Option<Arc<Measured>>,
    study: Arc<Study>,
    report: Result<Arc<Report>, String>,
}

#[derive(Default)]
pub(super) struct Analysis {
    asked: Option<Request>,
    job: Option<Job<Findings>>,
    findings: Option<Findings>,
    /// Why the last request gave no findings.
    failure: Option<String>,
}

pub(super) enum Status<'a> {
    Idle,
    Working(&'a Progress),
    Failed(&'a str),
    /// While the next report is being made, the last one is not `current`.
    Ready {
        report: &'a Arc<Report>,
        current: bool,
    },
}

impl Analysis {
    /// Whether the last request was of this recording or cohort, in whatever state.
    pub(super) fn is_of(&self, source: Option<&Source>) -> bool {
        let identity = |source: &Source| (source.path.clone(), source.is_cohort);
        self.asked.as_ref().map(|asked| identity(&asked.source)) == source.map(identity)
    }

    /// Starts work, unless this is what was last asked for.
    pub(super) fn ask(
        &mut self,
        source: Option<Source>,
        protocol: &Protocol,
        presentation: &Presentation,
        cx: ViewContext,
    ) {
        if !self.is_of(source.as_ref()) {
            *self = Self::default();
        }
        let request = source.map(|source| Request {
            source,
            protocol: protocol.clone(),
            presentation: presentation.clone(),
        });
        if let Some(request) = request.filter(|request| self.asked.as_ref() != Some(request)) {
            self.job = Some(self.start(request.clone(), cx));
            self.asked = Some(request);
            self.failure = None;
        }
    }

    pub(super) fn poll(&mut self) {
        match Job::take(&mut self.job) {
            Some(Outcome::Done(findings)) => self.findings = Some(findings),
            Some(Outcome::Failed(cause)) => self.failure = Some(cause),
            Some(Outcome::Cancelled) => self.failure = Some("The analysis was stopped.".to_owned()),
            None => {}
        }
    }

    pub(super) fn study(&self) -> Option<&Study> {
        self.findings.as_ref().map(|findings| &*findings.study)
    }

    pub(super) fn status(&self) -> Status<'_> {
        match (&self.failure, self.findings.as_ref().map(|findings| &findings.report), &self.job) {
            (None, Some(Ok(report)), job) => Status::Ready { report, current: job.is_none() },
            (None, _, Some(job)) => Status::Working(job.progress()),
            (Some(cause), ..) | (None, Some(Err(cause)), None) => Status::Failed(cause),
            (None, None, None) => Status::Idle,
        }
    }

    fn start(&self, request: Request, cx: ViewContext) -> Job<Findings> {
        let Request { source, protocol, presentation } = request;
        let mut measured = self.findings.as_ref().and_then(|findings| findings.measured.clone());
        let still_holds =
            |findings: &&Findings| findings.source == source && *findings.study.protocol() == protocol;
        let known = self.findings.as_ref().filter(still_holds).map(|findings| Arc::clone(&findings.study));
        let open = cx.document.map(|document| (document.scored.clone(), document.annotations.clone()));
        let data = cx.data.clone();
        cx.jobs.start("Analysing", move |progress| {
            let study = match known {
                Some(study) => study,
                None if source.is_cohort => Arc::new(Study::read(&source.path, &data, &protocol, progress)?),
                None => {
                    let (scored, annotations) = open.context("no recording is open")?;
                    let spectra = match measured.take().filter(|measured| measured.fits(&scored, &protocol)) {
                        Some(measured) => measured,
                        None => Arc::new(Measured::take(&scored, &protocol, &progress.between(0.0, 0.8))?),
                    };
                    let (spectra, rest) = (measured.insert(spectra), progress.between(0.8, 1.0));
                    Arc::new(Study::of_recording(
                        &source.path,
                        &scored,
                        spectra,
                        &annotations,
                        &protocol,
                        &rest,
                    )?)
                }
            };
            let report = Report::new(&study, &presentation).map(Arc::new).map_err(|error| error.to_string());
            Ok(Findings { source, measured, study, report })
        })
    }
}
