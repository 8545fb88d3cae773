//! Running a detector, and listing the events of one kind as they count: people's over the detector's.

use std::collections::BTreeMap;
use std::path::Path;

use dormouse_core::{
    Annotation, Detection, Event, EventKind, Interval, Progress, ScoredRecording, Search, Stage,
};
use dormouse_formats::{EventRow, protect_inputs, write_events};

use super::DETECTORS;
use super::detector::{Detector, Source};
use super::input::{self, Input, digest, has_stages};
use crate::Error;
use crate::wording::{counted, listed};

/// What one run of a detector gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    pub detection: Detection,
    /// What was assumed, or is doubtful.
    pub remarks: Vec<String>,
}

impl Found {
    /// `annotations` are the recording's own.
    pub fn by(
        search: &Search,
        scored: &ScoredRecording,
        annotations: &[Annotation],
        progress: &Progress,
    ) -> Result<Self, Error> {
        let detector = Detector::of(&search.kind).ok_or_else(|| unknown(&search.kind, scored))?;
        Self::within(detector, &mut Input::new(detector, scored, annotations, search, progress)?)
    }

    /// Whether the detector would now search other epochs than it did.
    pub fn is_outdated(detection: &Detection, scored: &ScoredRecording) -> bool {
        Detector::of(&detection.search.kind)
            .is_some_and(|own| digest(&input::searched(own.stages, scored)) != detection.searched)
    }

    /// Leaves `input` with only those epochs as searched that had a signal.
    fn within(detector: &Detector, input: &mut Input) -> Result<Self, Error> {
        let mut findings = (detector.find)(input)?;
        let searched = digest(&input.searched);
        let mut remarks = [std::mem::take(&mut input.remarks), findings.remarks].concat();
        let scoring = &input.scored.scoring;
        if matches!(detector.source, Source::Lead(_)) && !detector.stages.is_empty() {
            let unscored = scoring.stages().filter(|&stage| stage == Stage::Unscored).count();
            if !has_stages(scoring) {
                remarks.push("It has no stages, so all of it is searched, Wake too".to_owned());
            } else if unscored > 1 {
                remarks.push(format!(
                    "{} without a stage are not searched for {}",
                    counted(unscored, "epoch"),
                    detector.key
                ));
            }
        }
        let was_any = input.searched.contains(&true);
        findings.blank.iter().for_each(|&epoch| input.searched[epoch] = false);
        if was_any && !input.searched.contains(&true) && remarks.is_empty() {
            remarks.push(format!("The channel has no signal where {} are looked for", detector.key));
        }
        if !detector.is_from_stages() {
            findings
                .spans
                .retain(|span| input.is_searched(span.onset_s) && input.is_searched(span.middle_s()));
        }
        Ok(Self { detection: Detection::new(input.search.clone(), searched, findings.spans), remarks })
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EventList {
    pub kind: EventKind,
    /// By onset, without those that were rejected.
    pub rows: Vec<EventRow>,
    /// Sentences for a paper.
    pub method: String,
    pub remarks: Vec<String>,
    /// For each epoch, whether events were looked for in it.
    pub(crate) searched: Vec<bool>,
    pub(crate) rejected: usize,
}

impl EventList {
    /// How the recording's events of this kind were last searched for, or else the usual way.
    pub fn last_search(kind: &EventKind, scored: &ScoredRecording) -> Search {
        let mut search = scored
            .scoring
            .events()
            .detection(kind)
            .map_or_else(|| Search::of(kind.clone()), |own| own.search.clone());
        // People's spindles have other settings than rodents', so those of a search as another species mean nothing.
        if Detector::of(kind).is_some_and(|own| own.values(&search.settings, scored.setup.species).is_err()) {
            search.settings.clear();
        }
        search
    }

    /// Whether the search may need the recording's annotations, which take a pass over the file to read.
    pub fn needs_markers(search: &Search, scored: &ScoredRecording) -> bool {
        Detector::of(&search.kind)
            .is_some_and(|own| own.takes_markers() && (search.marker.is_some() || !own.suits(scored)))
    }

    /// The detector runs again, so that the list is of the stages as they are now. It does not where people have
    /// marked or imported this kind without ever running it.
    pub fn of(
        search: &Search,
        scored: &ScoredRecording,
        annotations: &[Annotation],
        progress: &Progress,
    ) -> Result<Self, Error> {
        let (kind, saved) = (&search.kind, scored.scoring.events());
        let detector = Detector::of(kind);
        // A kind without a detector is begun with an empty detection, so that having found none counts as zero.
        let is_by_hand =
            saved.kinds().contains(kind) && (detector.is_none() || saved.detection(kind).is_none());
        let input =
            detector.map(|own| Input::new(own, scored, annotations, search, &progress.between(0.0, 0.6)));
        let mut list = Self {
            kind: kind.clone(),
            rows: Vec::new(),
            method: format!("Events of the kind \"{kind}\" were marked by people, or imported."),
            remarks: Vec::new(),
            searched: input::searched(&[], scored),
            rejected: 0,
        };
        let (mut events, mut measuring) = match detector.zip(input) {
            Some((detector, input)) if !is_by_hand => {
                let mut input = input?;
                let found = Found::within(detector, &mut input)?;
                list.method = detector.method(input.values(), input.species())?;
                list.remarks = found.remarks;
                list.searched.clone_from(&input.searched);
                (saved.over(kind, Some(&found.detection)), Some((detector, input)))
            }
            _ if !is_by_hand => return Err(unknown(kind, scored)),
            given => {
                let remark = || {
                    format!(
                        "Only the {kind} that people marked or imported are counted, over all the scored time"
                    )
                };
                list.remarks.extend(detector.map(|_| remark()));
                (saved.over(kind, None), given.and_then(|(detector, input)| Some((detector, input.ok()?))))
            }
        };
        list.rejected = events.extract_if(.., |event| !event.counts()).count();
        if events.windows(2).any(|pair| pair[0].span.is_same_event(pair[1].span)) {
            list.remarks
                .push(format!("Some events of the kind \"{kind}\" overlap, as those of several channels do, and each is counted"));
        }
        let stage = |event: &Event| {
            scored.scoring.stage(dormouse_core::Epoch(
                (event.span.onset_s / scored.scoring.grid().length.seconds() + 1e-9) as usize,
            ))
        };
        let row = |event: Event| EventRow {
            stage: stage(&event),
            event,
            measures: Vec::new(),
            unit: String::new(),
        };
        list.rows = events.into_iter().map(row).collect();
        if let Some((detector, input)) = &mut measuring {
            input.progress = progress.between(0.6, 1.0);
            measure(detector, input, &mut list.rows)?;
        }
        Ok(list)
    }

    /// Writes the lists as one file: EDF+ annotations to a name that ends in `.edf`, and else a CSV.
    pub fn write(
        lists: &[Self],
        path: &Path,
        scored: &ScoredRecording,
        inputs: &[&Path],
    ) -> Result<(), Error> {
        protect_inputs(path, inputs)?;
        let mut rows: Vec<EventRow> = lists.iter().flat_map(|list| list.rows.iter().cloned()).collect();
        rows.sort_by(|a, b| a.event.span.onset_s.total_cmp(&b.event.span.onset_s));
        let mut columns = Vec::new();
        for &column in
            lists.iter().filter_map(|list| Detector::of(&list.kind)).flat_map(|detector| detector.columns)
        {
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
        Ok(write_events(path, &rows, &columns, scored.recording.start)?)
    }
}

/// Each event is measured on its own channel.
fn measure(detector: &Detector, input: &Input, rows: &mut [EventRow]) -> Result<(), Error> {
    let mut by_channel: BTreeMap<_, Vec<&mut EventRow>> = BTreeMap::new();
    rows.iter_mut().for_each(|row| by_channel.entry(row.event.channel.clone()).or_default().push(row));
    for (channel, rows) in by_channel {
        let is_searched = channel.is_empty()
            || [&input.search.channel, &input.search.marker]
                .iter()
                .any(|own| own.as_deref() == Some(&channel));
        let other = if is_searched { None } else { input.on_channel(&channel) };
        let Some(input) = other.as_ref().or(is_searched.then_some(input)) else { continue };
        let (factor, unit) = input.amplitude_unit();
        let spans: Vec<Interval> = rows.iter().map(|row| row.event.span).collect();
        for (row, values) in rows.into_iter().zip((detector.measure)(input, &spans)?) {
            row.measures = detector.columns.iter().copied().zip(values).collect();
            for (_, amplitude) in
                row.measures.iter_mut().filter(|(name, value)| *name == "amplitude" && value.is_finite())
            {
                *amplitude *= factor;
                row.unit.clone_from(&unit);
            }
        }
    }
    Ok(())
}

fn unknown(kind: &EventKind, scored: &ScoredRecording) -> Error {
    let mut kinds: Vec<EventKind> =
        DETECTORS.iter().map(Detector::kind).chain(scored.scoring.events().kinds()).collect();
    super::sort(&mut kinds);
    Error::NothingToAnalyse(format!(
        "{}: it has no events of the kind \"{kind}\"; the kinds are {}",
        scored.recording.name,
        listed(kinds)
    ))
}
