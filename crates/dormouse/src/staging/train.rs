//! `dormouse train`.

use std::path::PathBuf;

use anyhow::Context;
use dormouse_staging::{Selection, Trained, train};

use super::figures::{confusion_table, figures_table};
use super::options::{ModelChoice, Source};
use crate::terminal;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The model file to write
    #[arg(long, value_name = "MODEL")]
    out: PathBuf,
    /// What scorings will call the model [default: the file's name]
    #[arg(long)]
    name: Option<String>,
    /// Words for the model's card, such as credit for the data
    #[arg(long, value_name = "TEXT", default_value = "")]
    notes: String,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let Arguments { source, out, .. } = arguments;
    let cohort = source.cohort()?;
    source.check_output(out, &cohort, None)?;
    anyhow::ensure!(
        source.method.learner.len() <= 1 && source.split.splits().len() == 1,
        "a model has one learner and is validated by one split; `dormouse evaluate` compares several"
    );
    let dataset = source.dataset(&cohort)?;
    let mut training = source.training(&dataset)?;
    training.method.selection = source.method.top.map(|count| Selection::Top(count.into()));
    let current = match &training.refine {
        Some(start) => Some(start.clone()),
        None => ModelChoice::Current
            .load(dataset.species().unwrap_or_default())
            .inspect_err(|error| {
                terminal::warning(format_args!("there is no model to compare with: {error:#}"))
            })
            .ok(),
    };
    let trained = terminal::with_progress(|progress| train(&dataset, &training, current.as_ref(), progress));
    let trained = trained.with_context(|| source.name())?;
    let stem = out.file_stem().unwrap_or_default().to_string_lossy();
    let model = trained.model.named(arguments.name.as_deref().unwrap_or(&stem), &arguments.notes);
    model.save(out)?;
    trained.cautions.iter().for_each(terminal::warning);
    terminal::note(format_args!("Wrote the model {} to {}", model.title(), out.display()));
    terminal::result(comparison(&trained))
}

fn comparison(trained: &Trained) -> String {
    let current = trained.current.iter().map(|(title, figures)| (format!("current ({title})"), figures));
    let models: Vec<_> = [("new".to_owned(), &trained.new)].into_iter().chain(current).collect();
    let mut parts = vec![format!("Validated by {}.", trained.method), figures_table("Model", models.clone())];
    parts.extend(models.iter().map(|(name, figures)| confusion_table(name, figures)));
    let card = trained.model.card();
    for validation in [&card.short_epochs, &card.naps].into_iter().flatten() {
        let accuracy = validation.agreement.accuracy();
        parts.extend(accuracy.map(|accuracy| format!("Accuracy {accuracy:.4} by {}.", validation.method)));
    }
    parts.extend(card.attention.as_ref().map(super::findings::attention_text));
    parts.join("\n\n")
}
