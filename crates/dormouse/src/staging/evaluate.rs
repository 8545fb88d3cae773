//! `dormouse evaluate`.

use std::path::PathBuf;

use anyhow::{Context, anyhow, ensure};
use dormouse_analysis::figure::Format;
use dormouse_analysis::{Report, review_figure};
use dormouse_core::Stage;
use dormouse_staging::{Dataset, Findings, Grouping, Lab, Protocol, Questions, cross_groups};
use serde_json::{Value, json};

use super::findings;
use super::matrix::{self, MatrixFlags};
use super::options::{ModelChoice, Source};
use crate::terminal;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Judge this model as it is, instead of training in folds
    #[arg(long, value_name = "mouse|human|current|PATH", conflicts_with_all = ["MethodFlags", "refine", "SplitFlags", "importance", "ablation"])]
    model: Option<ModelChoice>,
    /// Rank the features, and name the top 20 by channel and frequency
    #[arg(long)]
    importance: bool,
    /// Train on each channel alone, and on the first with the best five features of each other one
    #[arg(long)]
    ablation: bool,
    /// The whole cerebellar study of Wang et al.: nine learners, the top 20 features and the channels, on psd90
    #[arg(long, conflicts_with_all = ["MethodFlags", "model", "refine", "without", "split", "folds", "importance", "ablation", "channel_sets", "slices", "stress", "review"])]
    study: bool,
    /// Also write the figures, the tables and a page with all of them
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Also score from each lesser set of channels
    #[arg(long)]
    channel_sets: bool,
    /// Also score all-wake, mostly-asleep and ten-minute slices by themselves
    #[arg(long)]
    slices: bool,
    /// Also score under cuts, steps in gain, filters and interference, with accuracy beside confidence
    #[arg(long)]
    stress: bool,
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
    if let Some(folder) = &arguments.out {
        source.check_output(&folder.join(Report::PAGE), &cohort, arguments.model.as_ref())?;
    }
    let dataset = source.dataset(&cohort)?;
    if let Some(grouping) = arguments.matrix.grouping() {
        return compare_groups(arguments, &dataset, &grouping);
    }
    let lab = arguments.lab(&dataset)?;
    let found = terminal::with_progress(|progress| cohort.compare(&dataset, &lab, progress))
        .with_context(|| source.name())?;
    let failures = found.failures();
    if let ([only], None) = (&found.findings[..], &found.importance) {
        only.outcome.as_ref().map_err(|cause| anyhow!("{}: {cause}", source.name()))?;
    }
    found
        .cautions()
        .iter()
        .chain(&found.notes)
        .filter(|caution| !dataset.remarks().contains(caution))
        .for_each(terminal::warning);
    failures.iter().for_each(|failure| terminal::error(&anyhow!("{failure}")));
    let asks_more =
        arguments.study || arguments.importance || arguments.ablation || source.method.top.is_some();
    terminal::result(match arguments.json {
        true => serde_json::to_string_pretty(&findings::report(&found, asks_more)?)?,
        false => findings::text(&found),
    })?;
    arguments.write(&found)?;
    ensure!(failures.is_empty(), "{} of the comparisons could not be run", failures.len());
    Ok(())
}

impl Arguments {
    fn lab(&self, dataset: &Dataset) -> anyhow::Result<Lab> {
        let source = &self.source;
        if self.study {
            return Ok(Lab::cerebellar_study(source.split.repeats.into(), source.seed));
        }
        let (mut protocol, mut questions) = (Protocol::default(), Questions::default());
        let species = dataset.species().unwrap_or_default();
        protocol.model = self.model.as_ref().map(|choice| choice.load(species)).transpose()?;
        protocol.training = source.training(dataset)?;
        protocol.channel_sets = self.channel_sets;
        protocol.slices = self.slices;
        protocol.stress = self.stress;
        protocol.review = self.review;
        (questions.learners, questions.splits) = (source.method.learner.clone(), source.split.splits());
        (questions.importance, questions.ablation) = (self.importance, self.ablation);
        questions.top = source.method.top.map(usize::from);
        Ok(Lab::new(&protocol, &questions))
    }

    fn write(&self, found: &Findings) -> anyhow::Result<()> {
        let review = found.findings.iter().find_map(|finding| finding.outcome.as_ref().ok()?.review.as_ref());
        if let (Some(path), Some(review)) = (&self.curve, review) {
            dormouse_formats::write_bytes(
                path,
                &review_figure(review).encode(Format::of(path).unwrap_or(Format::Svg))?,
            )?;
        }
        if let Some(folder) = &self.out {
            let report = Report::of_findings(found, &Stage::colour);
            let page = terminal::with_progress(|progress| report.write(folder, progress))?;
            report.leftovers(folder).iter().for_each(terminal::warning);
            terminal::note(format_args!("Wrote {}", page.display()));
        }
        Ok(())
    }
}

fn compare_groups(arguments: &Arguments, dataset: &Dataset, grouping: &Grouping) -> anyhow::Result<()> {
    let (source, learners) = (&arguments.source, &arguments.source.method.learner);
    let (mut training, mut results) = (source.training(dataset)?, Vec::new());
    for index in 0..learners.len().max(1) {
        training.method.learner = learners.get(index).copied();
        let matrix = terminal::with_progress(|progress| cross_groups(dataset, &training, grouping, progress))
            .with_context(|| source.name())?;
        matrix.cautions.iter().for_each(terminal::warning);
        let (mut json, mut text) = (matrix::report(&matrix), matrix::text(&matrix));
        if learners.len() > 1 {
            json["learner"] = json!(learners[index].to_string());
            text = format!("Learner {}\n\n{text}", learners[index]);
        }
        results.push((json, text));
    }
    let (json, text): (Vec<Value>, Vec<String>) = results.into_iter().unzip();
    terminal::result(match &json[..] {
        _ if !arguments.json => text.join("\n\n"),
        [only] => serde_json::to_string_pretty(only)?,
        several => serde_json::to_string_pretty(several)?,
    })
}
