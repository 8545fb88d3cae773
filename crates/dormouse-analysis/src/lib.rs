//! Spectra by stage, sleep architecture, statistics and figures.
//!
//! A [`Study`] reads scored recordings one at a time, as a [`Protocol`] says, and keeps a small summary of
//! each. A [`Report`] turns a study into figures, tables and a methods paragraph, as a [`Presentation`] says.
//! The findings of the model lab make a report too. [`events`] finds spindles and the like, for reports and the window.

mod architecture;
mod baseline;
mod channel;
mod course;
mod design;
mod error;
mod event_measures;
pub mod events;
pub mod figure;
mod measure;
mod notes;
mod options;
mod psd;
mod report;
mod stats;
mod study;
mod table;
mod wording;

pub use baseline::{Baseline, ReferenceHours};
pub use error::Error;
pub use events::eye_movements;
pub use measure::Measured;
pub use options::{Around, NamedBand, Phase, Presentation, Protocol, Scale};
pub use psd::{Psd, psd};
pub use report::{Report, Section, Topic, attention_figures, review_figure};
pub use study::Study;
pub use table::{Cell, Table, workbook};
pub use wording::{parse_range, parse_time_of_day};
