//! The lab's method, as a paragraph for a paper.

use dormouse_core::Stage;
use dormouse_staging::{Findings, Question};

use super::{Contest, in_order};
use crate::wording::{counted, listed};

pub(super) fn methods(found: &Findings) -> String {
    let mut sentences = vec![format!(
        "Epochs of {} from {} were staged with Dormouse {} (seed {}) and compared with people's labels; unlabelled epochs \
         and artifacts were left out.",
        found.epoch_length,
        counted(found.subjects, "subject"),
        env!("CARGO_PKG_VERSION"),
        found.seed
    )];
    sentences.extend(found.simulated.then(|| "Some or all of the recordings were simulated.".into()));
    for question in Question::ALL {
        let contest = Contest::new(found, question, &Stage::colour);
        // The entry that lacks no feature or channel says how all were trained.
        let plain = match question {
            Question::Features => contest.entries.first(),
            _ => contest.entries.last(),
        };
        let Some((_, plain)) = plain else { continue };
        let training = plain.training.split(", ");
        let training =
            training.filter(|part| question != Question::Learners || !part.starts_with("learner "));
        sentences.push(format!(
            "The {} were {} ({}). They were tested with {}.",
            question.to_string().to_lowercase(),
            listed(contest.names()),
            training.collect::<Vec<&str>>().join(", "),
            in_order(contest.entries.iter().map(|(_, own)| own.method.as_str())).join(", and again with ")
        ));
    }
    sentences.extend(found.notes.iter().filter(|note| note.starts_with("Channels are compared")).cloned());
    if found.evaluations().any(|(_, own)| !own.tuned.is_empty()) {
        sentences.push("Where settings were searched, they were chosen by log loss on three inner folds of the training subjects.".into());
    }
    if found.importance.is_some()
        || found.findings.iter().any(|finding| finding.question != Question::Learners)
    {
        sentences.push("Features were ranked by their share of the gain of boosted trees.".into());
    }
    sentences.push(
        "Scaling, resampling and any choice of features used the training part of each split only. Each figure was \
         computed for each subject, over all splits that tested it, and is given as the mean and standard deviation \
         of the subjects. Precision, recall, specificity, F1 and the area under the ROC curve (AUC) are of one stage \
         against the rest."
            .into(),
    );
    sentences.join(" ")
}
