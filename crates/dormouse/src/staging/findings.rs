//! What the model lab found, for scripts and for people.

use std::collections::BTreeSet;

use dormouse_core::Stage;
use dormouse_staging::{Attention, Evaluation, Finding, Findings, Importance, Metric, Question, Spread};
use serde_json::{Value, json};

use super::evaluation::{self, spread, spread_cell};
use super::figures::{confusion_table, table};

/// A comparison of learners is its findings alone: one object, or an array of several.
pub(super) fn report(found: &Findings, in_full: bool) -> anyhow::Result<Value> {
    let item = |finding: &Finding| {
        let mut item = match &finding.outcome {
            Ok(evaluation) => serde_json::to_value(evaluation::report(evaluation))?,
            Err(cause) => json!({"error": cause}),
        };
        item["question"] = json!(finding.question.to_string().to_lowercase());
        (item["name"], item["split"]) = (json!(finding.name), json!(finding.split.to_string()));
        item["learner"] = json!(finding.learner.map(|learner| learner.to_string()));
        Ok(item)
    };
    let mut items = found.findings.iter().map(item).collect::<anyhow::Result<Vec<Value>>>()?;
    let ranking = |importance: &Importance| {
        let features = importance.features.iter();
        features.map(|own| json!({"feature": own.name, "role": own.role.map(|role| role.key()), "share": spread(Some(own.share))})).collect::<Value>()
    };
    let importance = found.importance.as_ref().and_then(|importance| importance.as_ref().ok()).map(ranking);
    Ok(match items.len() {
        _ if in_full => json!({"findings": items, "importance": importance, "notes": found.notes}),
        1 => items.remove(0),
        _ => items.into(),
    })
}

pub(super) fn text(found: &Findings) -> String {
    let mut parts = Vec::new();
    match (&found.findings[..], found.evaluations().next()) {
        ([_], Some((_, only))) => parts.push(evaluation::text(only)),
        _ => parts.extend(Question::ALL.into_iter().flat_map(|question| side_by_side(found, question))),
    }
    if let Some(Ok(importance)) = &found.importance {
        let row = |own: &dormouse_staging::RankedFeature| vec![own.name.clone(), format!("{:.4}", own.share)];
        let header = vec!["Most important features".to_owned(), "Share of the gain".to_owned()];
        parts.push(table(
            [header].into_iter().chain(importance.features.iter().take(Importance::SHOWN).map(row)),
        ));
    }
    parts.join("\n\n")
}

fn side_by_side(found: &Findings, question: Question) -> Vec<String> {
    let own: Vec<(&Finding, &Evaluation)> =
        found.evaluations().filter(|(finding, _)| finding.question == question).collect();
    if own.is_empty() {
        return Vec::new();
    }
    let stages: BTreeSet<Stage> =
        own.iter().flat_map(|(_, evaluation)| evaluation.overall.agreement.stages()).collect();
    let metrics: Vec<(Metric, String)> =
        [(Metric::Accuracy, "Accuracy".into()), (Metric::Kappa, "Kappa".into())]
            .into_iter()
            .chain(Metric::summing_up(&Vec::from_iter(stages)))
            .collect();
    let titles = metrics.iter().map(|(_, title)| title.clone());
    let header = [question.to_string(), "Split".into()]
        .into_iter()
        .chain(titles)
        .chain(["Training (s)".into()])
        .collect();
    let row = |(finding, evaluation): &(&Finding, &Evaluation)| {
        let values = metrics.iter().map(|(metric, _)| spread_cell(evaluation.spread(*metric)));
        let seconds = Spread::of(evaluation.training_s.iter().copied())
            .map_or("-".into(), |seconds| format!("{:.2}", seconds.mean));
        [finding.name.clone(), finding.split.to_string()].into_iter().chain(values).chain([seconds]).collect()
    };
    let methods = Vec::from_iter(
        own.iter().map(|(_, evaluation)| evaluation.method.as_str()).collect::<BTreeSet<&str>>(),
    );
    let mut parts = vec![format!(
        "{}\nMean ± SD of subjects, measured with {}.",
        table([header].into_iter().chain(own.iter().map(row))),
        methods.join("; ")
    )];
    if question != Question::Learners {
        return parts;
    }
    for (finding, evaluation) in own.iter() {
        let has_more = evaluation.review.is_some()
            || !evaluation.slices.is_empty()
            || !evaluation.stress.is_empty()
            || !evaluation.channel_sets.is_empty();
        let name = format!("{}, {}", finding.name, finding.split);
        if has_more {
            parts.push(format!("{name}\n\n{}", evaluation::text(evaluation)));
        } else {
            parts.push(confusion_table(&name, &evaluation.overall));
            parts.extend(evaluation.attention.as_ref().map(attention_text));
        }
    }
    parts
}

pub(super) fn attention_text(attention: &Attention) -> String {
    let row = |(recording, contacts): &(String, Vec<(String, f32)>)| {
        [recording.clone()]
            .into_iter()
            .chain(contacts.iter().map(|(name, share)| format!("{name} {share:.2}")))
            .collect()
    };
    let layers: Vec<String> = attention.layers.iter().map(|share| format!("{share:.3}")).collect();
    let layers = if layers.is_empty() {
        String::new()
    } else {
        format!("\nShare of each WavLM layer: {}", layers.join(" "))
    };
    format!("Each contact's share of the attention\n{}{layers}", table(attention.recordings.iter().map(row)))
}
