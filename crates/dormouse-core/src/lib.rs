//! The vocabulary of sleep scoring: recordings, roles, stages and scorings. It does no I/O.

mod agreement;
mod cohort;
mod epoch;
mod event;
mod guess;
mod history;
mod lead;
mod marks;
mod prediction;
mod progress;
mod pulses;
mod recording;
mod scoring;
mod setup;
mod species;
mod spectra;
mod spot_check;
mod stage;
mod video_link;
mod viewing;

pub use agreement::Agreement;
pub use cohort::{Cohort, Member, ScoredRecording};
pub use epoch::{Epoch, EpochGrid, EpochLength, EpochLengthError, EpochRange};
pub use event::{Detection, Event, EventKind, EventSource, Events, Interval, Search, Verdict};
pub use guess::names_a_camera;
pub use history::{Edit, History};
pub use lead::{Lead, LeadError};
pub use prediction::{Defect, Prediction};
pub use progress::{Cancelled, LossCurve, Progress};
pub use pulses::Pulses;
pub use recording::{
    Annotation, Body, Channel, Gap, MemorySamples, PowerTable, ReadError, Recording, SampleSource,
    microvolts_in,
};
pub use scoring::{Blinding, Bout, Label, Mark, Scoring, Source};
pub use setup::{Assignment, Role, Setup, SetupError, SetupStatus};
pub use species::{Convention, Profile, Species};
pub use spectra::{Band, Spectra, SpectrumSettings};
pub use spot_check::{BlindAnswer, SpotCheck};
pub use stage::{Stage, StageName};
pub use video_link::{VideoLink, VideoSync};
pub use viewing::{LeadDisplay, Viewing};
