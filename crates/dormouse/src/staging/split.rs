//! The flags that choose what is held out of training.

use anyhow::anyhow;
use dormouse_staging::Split;

#[derive(clap::Args)]
pub(super) struct SplitFlags {
    /// What is held out: folds, loo (leave one out), a ratio of training to test subjects such as 3:2, or a random or chronological tenth of each recording; evaluate takes several [default: folds]
    #[arg(long, value_name = "HOW", value_delimiter = ',', value_parser = split)]
    split: Vec<Split>,
    /// How many groups of subjects are left out in turn
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(2..))]
    folds: u16,
    /// How many random splits are drawn at each ratio
    #[arg(long, value_name = "N", default_value_t = Split::REPEATS as u16, value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub repeats: u16,
}

impl SplitFlags {
    /// At least one.
    pub(super) fn splits(&self) -> Vec<Split> {
        let completed = |index: usize| match self.split.get(index).copied().unwrap_or_default() {
            Split::Folds(_) => Split::Folds(self.folds.into()),
            Split::Repeated { ratio, .. } => Split::Repeated { ratio, repeats: self.repeats.into() },
            other => other,
        };
        (0..self.split.len().max(1)).map(completed).collect()
    }
}

fn split(text: &str) -> anyhow::Result<Split> {
    let part = |text: &str| text.trim().parse::<u8>().ok().filter(|&part| part > 0);
    let ratio = text.split_once(':').and_then(|(training, test)| part(training).zip(part(test)));
    match (text.trim().to_lowercase().as_str(), ratio) {
        (_, Some(ratio)) => Ok(Split::Repeated { ratio, repeats: Split::REPEATS }),
        ("folds", _) => Ok(Split::default()),
        ("loo" | "leave-one-out", _) => Ok(Split::LeaveOneOut),
        ("random", _) => Ok(Split::Random),
        ("chronological", _) => Ok(Split::Chronological),
        _ => Err(anyhow!("write folds, loo, random, chronological, or a ratio such as 3:2")),
    }
}
