//! Joining the parts of a recording, with the scores that they have.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dormouse_core::{
    Detection, Edit, Epoch, EpochGrid, Mark, Member, Prediction, Recording, Scoring, Setup, Species, Stage,
};

use crate::disk::{DataFolder, file_name};
use crate::error::{FileError, InFile, Result};
use crate::export::write_scores_csv;
use crate::member::{LoadOptions, load_member_with};
use crate::protect::protect;
use crate::recording::joined::{Joined, Part};
use crate::recording::{has_own_stages, is_signal_file, list_recordings, parts_of};
use crate::resample::{resample, shifted};
use crate::rigs::main_file;
use crate::scores::scores_beside;
use crate::store::{SavedScoring, ScoringStore, remembered_rate, saved_animals};
use crate::text::counted;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct JoinOptions {
    /// For parts that do not store their sampling rate.
    pub rate_hz: Option<f64>,
    /// Puts the parts end to end in the order of their names, whatever their start times say.
    pub by_name: bool,
}

/// Writes a joined recording, which lists the parts and copies nothing of them, and gives it their scores. It may
/// replace an earlier one only by adding parts at its end. Returns what the user should know.
pub fn join_recordings(
    parts: &[PathBuf],
    out: &Path,
    options: &JoinOptions,
    data: &DataFolder,
) -> Result<Vec<String>> {
    let mut paths: Vec<PathBuf> = Vec::new();
    for (given, main) in parts.iter().map(|given| (given, main_file(given))) {
        if main.is_dir() {
            for listed in list_recordings(&main)? {
                let own = parts_of(&listed);
                paths.extend(if own.is_empty() { vec![listed] } else { own });
            }
        } else if !paths.contains(&main) || parts.iter().filter(|other| *other == given).count() > 1 {
            // A wildcard gives each file of a recording that has several, and they count as one.
            paths.push(main);
        }
    }
    let rate_hz = options.rate_hz.or_else(|| {
        let is_asked =
            crate::open_recording(paths.first()?).is_err_and(|error| !error.questions().is_empty());
        paths.iter().filter(|_| is_asked).find_map(|path| remembered_rate(path, data))
    });
    let mut remarks = Vec::new();
    let joined = Joined::plan(&paths, rate_hz, options.by_name, &mut remarks).in_file(out)?;
    let is_same = |(old, new): (&Part, &Part)| {
        old.onset_s == new.onset_s && same_file::is_same_file(&old.path, &new.path).unwrap_or(false)
    };
    let earlier = Joined::read(out).map_or_else(|_| Vec::new(), |earlier| earlier.parts);
    let kept = earlier.iter().zip(&joined.parts).take_while(|&pair| is_same(pair)).count();
    let is_extended = kept > 0 && kept == earlier.len();
    protect(out, &paths, |file| !is_extended && is_signal_file(file))?;
    if out.exists() && !is_extended {
        return Err(FileError::new(
            out,
            "it is there already, and is no joined recording; choose another name",
        ));
    }
    let recording = joined.open(out).in_file(out)?;
    joined.write(out).in_file(out)?;
    let carrier = Carrier { out, recording: &recording, rate_hz, data };
    let new_parts = &joined.parts[kept..];
    let saved = new_parts.iter().flat_map(|part| saved_animals(&part.path, data));
    let guessed = Setup::guess_animals(&recording, Species::default()).into_iter().map(|setup| setup.animal);
    for animal in saved.chain(guessed).chain([None]).collect::<std::collections::BTreeSet<_>>() {
        carrier.carry(new_parts, animal.as_deref(), &mut remarks)?;
    }
    Ok(remarks)
}

struct Carrier<'a> {
    out: &'a Path,
    recording: &'a Recording,
    rate_hz: Option<f64>,
    data: &'a DataFolder,
}

struct Scored {
    onset_s: f64,
    setup: Setup,
    /// Whether the setup is that of a scoring file, and so one that a person has agreed to.
    is_confirmed: bool,
    scoring: Scoring,
}

impl Carrier<'_> {
    fn scores_of(&self, part: &Part, animal: Option<&str>) -> Result<Option<Scored>> {
        let is_confirmed =
            saved_animals(&part.path, self.data).iter().any(|saved| saved.as_deref() == animal);
        let beside =
            Some(scores_beside(&part.path, animal)).filter(|scores| !is_confirmed && scores.is_file());
        if !is_confirmed && beside.is_none() && (animal.is_some() || !has_own_stages(&part.path)) {
            return Ok(None);
        }
        let member = Member {
            recording: part.path.clone(),
            scores: beside,
            animal: animal.map(str::to_owned),
            ..Member::default()
        };
        let options = LoadOptions { rate_hz: self.rate_hz, ..LoadOptions::default() };
        let (loaded, _) = load_member_with(&member, self.data, &options)?;
        Ok(Some(Scored { onset_s: part.onset_s, setup: loaded.setup, is_confirmed, scoring: loaded.scoring }))
    }

    fn carry(&self, parts: &[Part], animal: Option<&str>, remarks: &mut Vec<String>) -> Result<()> {
        let mut scored = Vec::new();
        for part in parts {
            match self.scores_of(part, animal) {
                Ok(own) => scored.extend(own),
                Err(error) => remarks
                    .push(format!("The scores of {} were not carried over: {error}", file_name(&part.path))),
            }
        }
        // Labels fit shorter epochs without loss.
        let by_labels = |part: &&Scored| (part.scoring.labelled() == 0, part.setup.epoch_length);
        let Some(finest) = scored.iter().min_by_key(by_labels) else { return Ok(()) };
        let confirmed = scored.iter().find(|part| part.is_confirmed);
        let setup =
            Setup { epoch_length: finest.setup.epoch_length, ..confirmed.unwrap_or(finest).setup.clone() };
        let mut opened = ScoringStore::open(self.out, self.recording, animal, self.data)?;
        let has_scoring_file = confirmed.is_some() || opened.work.is_some();
        let grid = EpochGrid::covering(self.recording.duration_s, setup.epoch_length);
        let mut work = opened.work.unwrap_or_else(|| SavedScoring::new(setup, Scoring::unscored(grid)));
        let grid = work.scoring.grid();
        let csv = scores_beside(self.out, animal);
        if !has_scoring_file && csv.is_file() {
            let options = crate::ImportOptions { own_stages: true, ..crate::ImportOptions::default() };
            work.scoring = crate::import_scores(&csv, self.recording, grid, &options)?.scoring;
        }
        work.scoring = filled(&work.scoring, &scored);
        work.done = false;
        if has_scoring_file {
            opened.store.save(&work)?;
        } else {
            // A scoring file would make roles that were only guessed count as confirmed.
            write_scores_csv(&csv, &work.scoring)?;
        }
        let whose = animal.map(|animal| format!(" for {animal}")).unwrap_or_default();
        let is_off_grid = |part: &Scored| {
            let epochs = part.onset_s / grid.length.seconds();
            part.setup.epoch_length != grid.length || (epochs - epochs.round()).abs() > 0.01
        };
        let how = if scored.iter().any(is_off_grid) {
            format!(
                " Where their epochs differ from its own of {}, each takes the stage that covers most of it.",
                grid.length
            )
        } else {
            String::new()
        };
        let target = if has_scoring_file { "its scoring file".to_owned() } else { file_name(&csv) };
        remarks.push(format!(
            "The scores of {}{whose} were carried over to {target}.{how}",
            counted(scored.len(), "part")
        ));
        let unpredicted =
            parts.len() - scored.iter().filter(|part| part.scoring.prediction().is_some()).count();
        if unpredicted > 0 && work.scoring.prediction().is_some() {
            remarks.push(format!(
                "No model has scored {}{whose}; score the whole again.",
                counted(unpredicted, "part")
            ));
        }
        if scored.iter().any(|part| part.is_confirmed && part.setup.assignments != work.setup.assignments) {
            remarks.push(format!(
                "The parts{whose} were set up with different roles, and the first one's are used."
            ));
        }
        Ok(())
    }
}

/// The scoring with the parts' marks, notes, events and predictions wherever it has none of its own.
fn filled(whole: &Scoring, parts: &[Scored]) -> Scoring {
    let grid = whole.grid();
    let epoch_s = grid.length.seconds();
    let mut placed = vec![(0, whole.clone())];
    for part in parts {
        let first = (part.onset_s / epoch_s + 1e-6).floor();
        let offset_s = (part.onset_s - first * epoch_s).max(0.0);
        let count = ((offset_s + part.scoring.grid().duration_s()) / epoch_s).ceil() as usize;
        let own_grid = EpochGrid { count, ..grid };
        let moved = if offset_s < 1e-6 {
            resample(&part.scoring, own_grid)
        } else {
            shifted(&part.scoring, offset_s, own_grid)
        };
        placed.push((first as usize, moved));
    }
    let mut marks = vec![Mark::default(); grid.count];
    let mut notes = Vec::new();
    for (first, scoring) in &placed {
        for (mark, own) in marks.iter_mut().skip(*first).zip(scoring.marks()) {
            *mark = Mark { label: mark.label.or(own.label), artifact: mark.artifact || own.artifact };
        }
        for mut note in scoring.notes().iter().cloned() {
            note.onset_s += *first as f64 * epoch_s;
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }
    let mut scoring = Scoring::with_marks(grid, marks);
    scoring.apply(Edit::Notes(notes));
    scoring.apply(scoring.events().edit_to(whole.events()));
    scoring.apply(Edit::Video(whole.video().clone()));
    for (first, part) in &placed {
        // Only a part's search carries over, as an outdated one: its events would pass for those of the whole.
        for Detection { search, .. } in part.events().detections().map(|own| &**own) {
            if scoring.events().detection(&search.kind).is_none() {
                scoring.apply(Edit::Detection(
                    search.kind.clone(),
                    Some(Arc::new(Detection::new(search.clone(), 0, Vec::new()))),
                ));
            }
        }
        scoring.apply(
            scoring.events().adding(part.events().shifted(*first as f64 * epoch_s).entries().to_vec()),
        );
    }
    let predictions = placed.iter().filter_map(|(first, scoring)| Some((*first, &**scoring.prediction()?)));
    scoring.apply(Edit::Prediction(combined(&predictions.collect::<Vec<_>>(), grid.count).map(Arc::new)));
    scoring
}

/// One prediction from several, each with the index of its first epoch.
fn combined(predictions: &[(usize, &Prediction)], epochs: usize) -> Option<Prediction> {
    let mut models: Vec<&str> = Vec::new();
    let mut stages: Vec<Stage> = Vec::new();
    for (_, prediction) in predictions {
        if !models.contains(&prediction.model.as_str()) {
            models.push(&prediction.model);
        }
        let new: Vec<Stage> =
            prediction.stages().iter().copied().filter(|stage| !stages.contains(stage)).collect();
        stages.extend(new);
    }
    let mut calls = vec![None; epochs];
    let mut probabilities = vec![f32::NAN; epochs * stages.len()];
    let column = |stage: Stage| stages.iter().position(|&own| own == stage);
    for &(first, prediction) in predictions {
        for (index, own) in (first..epochs).zip((0..prediction.epochs()).map(Epoch)) {
            if calls[index].is_some() || prediction.call(own).is_none() {
                continue;
            }
            calls[index] = column(prediction.stage(own)).map(|call| call as u8);
            for (&stage, &probability) in prediction.stages().iter().zip(prediction.probabilities(own)) {
                probabilities[index * stages.len() + column(stage)?] = probability;
            }
        }
    }
    let mut whole = Prediction::new(models.join(" and "), stages, calls, probabilities);
    for &(first, prediction) in predictions {
        let key_epochs = prediction.key_epochs.iter().map(|epoch| Epoch(first + epoch.0));
        whole.key_epochs.extend(key_epochs.filter(|epoch| epoch.0 < epochs));
        whole.learned_from += prediction.learned_from;
        let defects = prediction.defects.iter().map(|(epoch, &defect)| (Epoch(first + epoch.0), defect));
        whole.defects.extend(defects.filter(|(epoch, _)| epoch.0 < epochs));
        let new: Vec<String> =
            prediction.warnings.iter().filter(|own| !whole.warnings.contains(own)).cloned().collect();
        whole.warnings.extend(new);
    }
    (!predictions.is_empty()).then_some(whole)
}
