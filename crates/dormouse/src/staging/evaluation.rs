//! One evaluation, for scripts and for people.

use dormouse_core::Stage;
use dormouse_staging::{
    Curves, Evaluation, Metric, Review, SliceFigures, Spread, StressFigures, channel_set_name,
};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::figures::{Summary, confusion_table, decimal, figures_table, table};
use super::findings::attention_text;

/// A summary with a few more fields in front.
#[derive(Serialize)]
struct Headed {
    #[serde(flatten)]
    head: Value,
    #[serde(flatten)]
    summary: Summary,
}

#[derive(Serialize)]
pub(super) struct Report {
    #[serde(flatten)]
    overall: Headed,
    spread: Value,
    training_s: Value,
    tuned: Vec<String>,
    attention: Option<Value>,
    subjects: Vec<Headed>,
    channel_sets: Vec<Headed>,
    slices: Vec<Value>,
    stress: Vec<Value>,
    review: Option<Value>,
}

pub(super) fn report(evaluation: &Evaluation) -> Report {
    let headed = |head, figures| Headed { head, summary: Summary::of(figures) };
    let slice = |slice: &SliceFigures| {
        let SliceFigures { kind, slices, accuracy, worst, within_whole, warned, .. } = slice;
        json!({"kind": kind, "slices": slices, "accuracy": accuracy, "worst": worst, "within_whole": within_whole, "warned": warned})
    };
    let stress = |row: &StressFigures| {
        let StressFigures { condition, pieces, accuracy, confidence, worst, sure_and_wrong, .. } = row;
        json!({"condition": condition, "pieces": pieces, "accuracy": accuracy, "confidence": confidence, "worst": worst, "sure_and_wrong": sure_and_wrong})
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
            json!({"method": evaluation.method, "training": evaluation.training, "cautions": evaluation.cautions}),
            &evaluation.overall,
        ),
        subjects: evaluation
            .subjects
            .iter()
            .map(|(name, figures)| headed(json!({"subject": name}), figures))
            .collect(),
        spread: spreads(evaluation),
        training_s: spread(Spread::of(evaluation.training_s.iter().copied())),
        tuned: evaluation.tuned.clone(),
        attention: evaluation.attention.as_ref().map(|attention| {
            let contacts = |own: &Vec<(String, f32)>| {
                own.iter().map(|(name, share)| json!({"contact": name, "share": share})).collect::<Value>()
            };
            let recordings = attention
                .recordings
                .iter()
                .map(|(name, own)| json!({"recording": name, "contacts": contacts(own)}));
            json!({"recordings": recordings.collect::<Value>(), "layers": attention.layers})
        }),
        channel_sets: sets.collect(),
        slices: evaluation.slices.iter().map(slice).collect(),
        stress: evaluation.stress.iter().map(stress).collect(),
        review: evaluation.review.as_ref().map(review),
    }
}

pub(super) fn text(evaluation: &Evaluation) -> String {
    let subjects = evaluation.subjects.iter().map(|(name, figures)| (name.clone(), figures));
    let mut parts = vec![
        format!("Measured with {}.", evaluation.method),
        figures_table("Subject", [("all".to_owned(), &evaluation.overall)].into_iter().chain(subjects)),
        spread_table(evaluation),
        confusion_table("model", &evaluation.overall),
    ];
    parts.extend(
        Spread::of(evaluation.training_s.iter().copied())
            .map(|seconds| format!("The learner took {seconds:.2} s in each split.")),
    );
    parts.extend(
        (!evaluation.tuned.is_empty()).then(|| format!("The search chose: {}.", evaluation.tuned.join("; "))),
    );
    parts.extend(evaluation.attention.as_ref().map(attention_text));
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
    if !evaluation.stress.is_empty() {
        parts.push(stress_table(&evaluation.stress));
    }
    parts.extend(evaluation.review.as_ref().map(review_text));
    parts.join("\n\n")
}

fn stress_table(rows: &[StressFigures]) -> String {
    let header =
        ["Stress", "Pieces", "Accuracy", "Confidence", "Worst", "Sure and wrong"].map(String::from).to_vec();
    let row = |row: &StressFigures| {
        let [accuracy, confidence, worst] = [row.accuracy, row.confidence, row.worst].map(decimal);
        vec![
            row.condition.clone(),
            row.pieces.to_string(),
            accuracy,
            confidence,
            worst,
            row.sure_and_wrong.to_string(),
        ]
    };
    table([header].into_iter().chain(rows.iter().map(row)))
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

pub(super) fn spread(spread: Option<Spread>) -> Value {
    spread.map_or(Value::Null, |Spread { mean, sd, n, .. }| json!({"mean": mean, "sd": sd, "n": n}))
}

fn spreads(evaluation: &Evaluation) -> Value {
    let mut all: Map<String, Value> = [Metric::Accuracy, Metric::Kappa]
        .into_iter()
        .map(|metric| (metric.key().into(), spread(evaluation.spread(metric))))
        .collect();
    for metric in Metric::OF_STAGE {
        let stages = evaluation.overall.agreement.stages().into_iter();
        let of_stages: Map<String, Value> =
            stages.map(|stage| (stage.to_string(), spread(evaluation.spread(metric(stage))))).collect();
        all.insert(metric(Stage::Wake).key().into(), of_stages.into());
    }
    all.into()
}

pub(super) fn spread_cell(spread: Option<Spread>) -> String {
    spread.map_or("-".to_owned(), |spread| spread.to_string())
}

fn spread_table(evaluation: &Evaluation) -> String {
    let titles = Metric::OF_STAGE.map(|metric| metric(Stage::Wake).title().to_owned());
    let row = |stage: Stage| {
        [stage.to_string()]
            .into_iter()
            .chain(Metric::OF_STAGE.map(|metric| spread_cell(evaluation.spread(metric(stage)))))
            .collect()
    };
    let header = ["Mean ± SD of subjects".to_owned()].into_iter().chain(titles).collect();
    table([header].into_iter().chain(evaluation.overall.agreement.stages().into_iter().map(row)))
}
