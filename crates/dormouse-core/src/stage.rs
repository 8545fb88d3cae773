//! Sleep stages, with the names and colours they have everywhere.

use std::fmt;

use arrayvec::ArrayString;

use crate::Species;

/// What an epoch was scored as. Stages sort in the order that tables list them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stage {
    Wake,
    Nrem,
    N1,
    N2,
    /// N2 or N3, from a model that does not tell them apart.
    N2N3,
    N3,
    Rem,
    /// A stage of the lab's own, such as cataplexy.
    Custom(StageName),
    Artifact,
    Unscored,
}

/// The name of a lab's own stage, stored in place so that [`Stage`] stays `Copy`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StageName(ArrayString<{ Stage::LONGEST_NAME }>);

impl Stage {
    /// The most bytes that a stage's name can have.
    pub const LONGEST_NAME: usize = 28;

    const BUILT_IN: [Self; 9] = [
        Self::Wake,
        Self::Nrem,
        Self::N1,
        Self::N2,
        Self::N2N3,
        Self::N3,
        Self::Rem,
        Self::Artifact,
        Self::Unscored,
    ];

    /// The built-in stage of this name in any letter case, or else a stage of the lab's own, whose name
    /// is capitalised so that it too is the same stage in any letter case.
    /// `None` for a name that does not start with a letter, is too long or holds a control character.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim();
        if let Some(stage) = Self::BUILT_IN.into_iter().find(|stage| stage.name().eq_ignore_ascii_case(name))
        {
            return Some(stage);
        }
        let mut letters = name.chars();
        let first = letters.next().filter(|first| first.is_alphabetic())?;
        let name: String = first.to_uppercase().chain(letters.flat_map(char::to_lowercase)).collect();
        let name = ArrayString::from(&name).ok().filter(|name| !name.contains(char::is_control))?;
        Some(Self::Custom(StageName(name)))
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Wake => "Wake",
            Self::Nrem => "NREM",
            Self::N1 => "N1",
            Self::N2 => "N2",
            Self::N2N3 => "N2/N3",
            Self::N3 => "N3",
            Self::Rem => "REM",
            Self::Custom(name) => &name.0,
            Self::Artifact => "Artifact",
            Self::Unscored => "Unscored",
        }
    }

    /// Whether this says what state the subject was in, which `Artifact` and `Unscored` do not.
    pub fn is_state(self) -> bool {
        !matches!(self, Self::Artifact | Self::Unscored)
    }

    pub fn is_sleep(self) -> bool {
        matches!(self, Self::Nrem | Self::N1 | Self::N2 | Self::N2N3 | Self::N3 | Self::Rem)
    }

    /// What it counts as for a scorer who uses `stages`.
    pub fn among(self, stages: &[Self]) -> Self {
        if matches!(self, Self::N2 | Self::N3) && stages.contains(&Self::N2N3) { Self::N2N3 } else { self }
    }

    /// The first species that has this stage, unless all have it.
    pub fn species(self) -> Option<Species> {
        let stage = if self == Self::N2N3 { Self::N2 } else { self };
        let has_it = |species: &Species| species.stages().contains(&stage);
        if Species::all().all(|species| has_it(&species)) { None } else { Species::all().find(has_it) }
    }

    /// Whether it is a stage of other species only.
    pub fn is_foreign_to(self, species: Species) -> bool {
        self.species().is_some_and(|own| own.stages() != species.stages())
    }

    /// The stage's sRGB colour, after Okabe and Ito's palette for colour-blind readers.
    pub fn colour(self) -> [u8; 3] {
        const SPARE: [[u8; 3]; 3] = [[0x00, 0x9E, 0x73], [0xD5, 0x5E, 0x00], [0x99, 0x99, 0x33]];
        match self {
            Self::Wake => [0xE6, 0x9F, 0x00],
            Self::Nrem | Self::N2 => [0x1F, 0x83, 0xC9],
            Self::N1 => [0x7F, 0xCB, 0xEE],
            Self::N2N3 => [0x35, 0x64, 0xBC],
            Self::N3 => [0x4B, 0x45, 0xB0],
            Self::Rem => [0xD1, 0x5F, 0x9E],
            Self::Custom(name) => SPARE[name.0.bytes().map(usize::from).sum::<usize>() % SPARE.len()],
            Self::Artifact => [0x77, 0x77, 0x77],
            Self::Unscored => [0xBB, 0xBB, 0xBB],
        }
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::Stage;

    #[test]
    fn names_are_read_in_any_letter_case() {
        assert_eq!(Stage::named(" nrem "), Some(Stage::Nrem));
        assert_eq!(Stage::named("CATAPLEXY").unwrap().name(), "Cataplexy");
        assert_eq!(Stage::named("CATAPLEXY"), Stage::named("cataplexy"));
    }

    #[test]
    fn digits_formulas_and_essays_are_no_stages() {
        for name in ["", "2", "=SUM(A1)", "a\tb", &"long".repeat(8)] {
            assert_eq!(Stage::named(name), None, "{name:?}");
        }
    }
}
