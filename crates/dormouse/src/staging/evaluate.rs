//! `dormouse evaluate`.

use std::path::PathBuf;

use anyhow::Context;
use dormouse_staging::{
    Curves, Dataset, Evaluation, Protocol, Review, SliceFigures, Training, channel_set_name, cross_groups,
    evaluate,
};
use serde::Serialize;
use serde_json::{Value, json};

use super::figures::{Summary, confusion_table, decimal, figures_table, table};
use super::matrix::{self, MatrixFlags};
use super::options::{ModelChoice, Source};
use crate::terminal;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Judge this model as it is, instead of training in folds
    #[arg(long, value_name = "mouse|human|current|PATH", conflicts_with_all = ["MethodFlags", "refine", "folds"])]
    model: Option<ModelChoice>,
    /// Also score from each lesser set of channels
    #[arg(long)]
    channel_sets: bool,
    /// Also score all-wake, mostly-asleep and ten-minute slices by themselves
    #[arg(long)]
    slices: bool,
    /// Also simulate a technician who reviews this many epochs of each recording, in five rounds
    #[arg(long, value_name = "EPOCHS")]
    review: Option<usize>,
    /// Draw the review's curves
    #[arg(long, value_name = "FILE.svg", requires = "review")]
    curve: Option<PathBuf>,
    #[command(flatten)]
    matrix: MatrixFlags,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let source = &arguments.source;
    let cohort = source.cohort()?;
    if let Some(curve) = &arguments.curve {
        source.check_output(curve, &cohort, arguments.model.as_ref())?;
    }
    let dataset = source.dataset(&cohort)?;
    let trainings = source.trainings(&dataset)?;
    let mut results = Vec::new();
    for training in &trainings {
        let (mut json, text) = judge(arguments, &dataset, training).with_context(|| source.name())?;
        match training.method.learner.filter(|_| trainings.len() > 1) {
            Some(learner) => {
                json["learner"] = json!(learner.to_string());
                results.push((json, format!("Learner {learner}\n\n{text}")));
            }
            None => results.push((json, text)),
        }
    }
    let (json, text): (Vec<Value>, Vec<String>) = results.into_iter().unzip();
    terminal::result(match &json[..] {
        _ if !arguments.json => text.join("\n\n"),
        [only] => serde_json::to_string_pretty(only)?,
        several => serde_json::to_string_pretty(several)?,
    })
}

/// The result for scripts, and for people.
fn judge(arguments: &Arguments, dataset: &Dataset, training: &Training) -> anyhow::Result<(Value, String)> {
    if let Some(grouping) = arguments.matrix.grouping() {
        let matrix =
            terminal::with_progress(|progress| cross_groups(dataset, training, &grouping, progress))?;
        matrix.cautions.iter().for_each(terminal::warning);
        return Ok((matrix::report(&matrix), matrix::text(&matrix)));
    }
    let mut protocol = Protocol::default();
    let species = dataset.species().unwrap_or_default();
    protocol.model = arguments.model.as_ref().map(|choice| choice.load(species)).transpose()?;
    protocol.training = training.clone();
    (protocol.channel_sets, protocol.slices) = (arguments.channel_sets, arguments.slices);
    protocol.review = arguments.review;
    let evaluation = terminal::with_progress(|progress| evaluate(dataset, &protocol, progress))?;
    evaluation.cautions.iter().for_each(terminal::warning);
    if let (Some(path), Some(review)) = (&arguments.curve, &evaluation.review) {
        dormouse_formats::write_bytes(path, review.svg().as_bytes())?;
    }
    Ok((serde_json::to_value(report(&evaluation))?, text(&evaluation)))
}

/// A summary with a few more fields in front.
#[derive(Serialize)]
struct Headed {
    #[serde(flatten)]
    head: Value,
    #[serde(flatten)]
    summary: Summary,
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    overall: Headed,
    subjects: Vec<Headed>,
    channel_sets: Vec<Headed>,
    slices: Vec<Value>,
    review: Option<Value>,
}

fn report(evaluation: &Evaluation) -> Report {
    let headed = |head, figures| Headed { head, summary: Summary::of(figures) };
    let slice = |slice: &SliceFigures| {
        let SliceFigures { kind, slices, accuracy, worst, within_whole, warned, .. } = slice;
        json!({"kind": kind, "slices": slices, "accuracy": accuracy, "worst": worst, "within_whole": within_whole, "warned": warned})
    };
    let curves = |curves: &Curves| {
        let Curves { learning, without_learning, same_without_learning, random, .. } = curves;
        json!({"learning": learning, "without_learning": without_learning, "same_without_learning": same_without_learning, "random": random})
    };
    let review = |review: &Review| {
        let recordings =
            review.recordings.iter().map(|(name, own)| json!({"recording": name, "curves": curves(own)}));
        json!({"reviewed": review.reviewed, "mean": curves(&review.mean), "recordings": recordings.collect::<Value>()})
    };
    let sets = evaluation.channel_sets.iter().map(|(roles, subjects, figures)| {
        headed(
            json!({"roles": roles.iter().map(|role| role.key()).collect::<Value>(), "subjects": subjects}),
            figures,
        )
    });
    Report {
        overall: headed(
            json!({"method": evaluation.method, "cautions": evaluation.cautions}),
            &evaluation.overall,
        ),
        subjects: evaluation
            .subjects
            .iter()
            .map(|(name, figures)| headed(json!({"subject": name}), figures))
            .collect(),
        channel_sets: sets.collect(),
        slices: evaluation.slices.iter().map(slice).collect(),
        review: evaluation.review.as_ref().map(review),
    }
}

fn text(evaluation: &Evaluation) -> String {
    let subjects = evaluation.subjects.iter().map(|(name, figures)| (name.clone(), figures));
    let mut parts = vec![
        format!("Measured with {}.", evaluation.method),
        figures_table("Subject", [("all".to_owned(), &evaluation.overall)].into_iter().chain(subjects)),
        confusion_table("model", &evaluation.overall),
    ];
    if !evaluation.channel_sets.is_empty() {
        let sets = evaluation.channel_sets.iter();
        let rows = sets
            .map(|(roles, subjects, figures)| (format!("{} ({subjects})", channel_set_name(roles)), figures));
        parts.push(figures_table("Channels (subjects)", rows));
    }
    if !evaluation.slices.is_empty() {
        let header =
            ["Slice", "Slices", "Accuracy", "Worst", "Within the whole", "Warned"].map(String::from).to_vec();
        let row = |slice: &SliceFigures| {
            let [accuracy, worst, within] = [slice.accuracy, slice.worst, slice.within_whole].map(decimal);
            vec![
                slice.kind.into(),
                slice.slices.to_string(),
                accuracy,
                worst,
                within,
                slice.warned.to_string(),
            ]
        };
        parts.push(table([header].into_iter().chain(evaluation.slices.iter().map(row))));
    }
    parts.extend(evaluation.review.as_ref().map(review_text));
    parts.join("\n\n")
}

fn review_text(review: &Review) -> String {
    let header = ["Epochs reviewed".to_owned()]
        .into_iter()
        .chain(review.reviewed.iter().map(usize::to_string))
        .collect();
    let curves = [
        ("least confident, learning", &review.mean.learning),
        ("least confident, no learning", &review.mean.without_learning),
        ("at random", &review.mean.random),
    ];
    let rows = curves.map(|(name, curve)| {
        [name.to_owned()].into_iter().chain(curve.iter().copied().map(decimal)).collect()
    });
    let mut lines = vec![table([header].into_iter().chain(rows))];
    lines.extend(
        review.lowest().map(|(name, accuracy)| format!("Lowest after learning: {accuracy:.4} ({name})")),
    );
    lines.extend(review.least_gain().map(|(name, gain)| {
        format!("Least gain over the same corrections without learning: {gain:+.4} ({name})")
    }));
    lines.join("\n")
}
