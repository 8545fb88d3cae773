//! What a column of features stands for, so that it can be named to a PI and to a technician.

use std::fmt;

use dormouse_core::Role;

use crate::span::Span;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Meaning {
    pub topic: Topic,
    pub aspect: Aspect,
}

/// What is measured, and where.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Topic {
    pub role: Option<Role>,
    /// Which of several leads with that role, counted from one.
    pub contact: Option<usize>,
    pub quantity: Quantity,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Power(Span),
    /// The first over the second.
    Ratio(Span, Span),
    ThetaPeak,
    Named(&'static str),
}

/// Which view of its topic a column gives, with the words for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Aspect {
    /// The epoch's own value, which says whether the topic is high or low.
    Itself,
    /// Something else about the epoch.
    Own(&'static str),
    /// About its neighbours.
    Around(&'static str),
    /// About the whole recording.
    Whole(&'static str),
    /// How it goes with another topic, over the whole recording.
    Following(Topic),
}

impl Topic {
    pub(crate) fn new(role: Role, quantity: Quantity) -> Self {
        Self { role: Some(role), contact: None, quantity }
    }

    /// One that belongs to no channel.
    pub(crate) fn general(name: &'static str) -> Self {
        Self { role: None, contact: None, quantity: Quantity::Named(name) }
    }
}

impl fmt::Display for Topic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.role.iter().try_for_each(|role| write!(f, "{role} "))?;
        self.contact.iter().try_for_each(|contact| write!(f, "contact {contact}, "))?;
        match self.quantity {
            Quantity::Power(span) => write!(f, "{} Hz", hertz(span)),
            Quantity::Ratio(over, under) => write!(f, "{} over {} Hz", hertz(over), hertz(under)),
            Quantity::ThetaPeak => f.write_str("theta peak"),
            Quantity::Named(name) => f.write_str(name),
        }
    }
}

/// As `EEG 7 Hz`, or `EMG 15.5–24.5 Hz, the epoch before`.
impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.topic)?;
        match self.aspect {
            Aspect::Itself | Aspect::Whole("") => Ok(()),
            Aspect::Own(words) | Aspect::Around(words) | Aspect::Whole(words) => write!(f, ", {words}"),
            Aspect::Following(other) => write!(f, ", correlation with {other}"),
        }
    }
}

/// A bin of one hertz goes by its centre.
fn hertz(span: Span) -> String {
    let short = |hz: f32| (hz * 100.0).round() / 100.0;
    let nearest = span.centre().round();
    if span == Span::of_hertz(nearest) {
        nearest.to_string()
    } else {
        format!("{}–{}", short(span.0), short(span.1))
    }
}
