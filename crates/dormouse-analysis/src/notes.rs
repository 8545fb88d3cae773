//! What was left out or had to be assumed, said once for all the recordings that it concerns.

#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    notes: Vec<(String, Vec<String>)>,
    /// What must be read before the figures.
    pub alerts: Vec<String>,
}

impl Notes {
    /// Names beyond these are only counted.
    const MAX_NAMES: usize = 25;

    pub(crate) fn say(&mut self, text: impl Into<String>) {
        self.names(text.into());
    }

    pub(crate) fn alert(&mut self, text: impl AsRef<str>) {
        self.alerts.push(format!("{}.", text.as_ref().trim_end_matches('.')));
    }

    /// `text` will be followed by the names of all that it was said of.
    pub(crate) fn about(&mut self, name: &str, text: impl Into<String>) {
        let names = self.names(text.into());
        if !names.iter().any(|known| known == name) {
            names.push(name.to_owned());
        }
    }

    fn names(&mut self, text: String) -> &mut Vec<String> {
        let index = self.notes.iter().position(|(known, _)| *known == text).unwrap_or_else(|| {
            self.notes.push((text, Vec::new()));
            self.notes.len() - 1
        });
        &mut self.notes[index].1
    }

    pub(crate) fn sentences(&self) -> Vec<String> {
        let sentence = |(text, names): &(String, Vec<String>)| match names.split_at_checked(Self::MAX_NAMES) {
            _ if names.is_empty() => format!("{}.", text.trim_end_matches('.')),
            Some((first, rest @ [_, ..])) => format!("{text}: {} and {} more.", first.join(", "), rest.len()),
            _ => format!("{text}: {}.", names.join(", ")),
        };
        self.notes.iter().map(sentence).collect()
    }
}
