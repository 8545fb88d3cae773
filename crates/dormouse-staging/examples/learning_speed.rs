//! Times each step that a technician waits for, on a simulated day of four channels at 4 s.

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use dormouse_core::{Edit, Mark, Progress, ScoredRecording, Scoring, Setup, Species};
use dormouse_simulate::Simulation;
use dormouse_staging::{Measurements, Model, auto_score, learn, review_queue};

fn timed<T>(step: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    println!("{step:40}{:8.1} ms", start.elapsed().as_secs_f64() * 1e3);
    result
}

fn main() -> Result<(), Box<dyn Error>> {
    let mouse = Simulation::default().run()?;
    let (species, epoch_length) = (Species::Mouse, Species::Mouse.usual_epoch_length());
    let setup =
        Setup { species, epoch_length, assignments: mouse.assignments(), animal: None, age_years: None };
    let truth = mouse.scoring(epoch_length);
    let scored = ScoredRecording { recording: Arc::clone(mouse.recording()), setup, scoring: truth.clone() };
    let measurements = Measurements::take(&scored, &Progress::default())?;

    let model = timed("read the bundled model", || Model::bundled(species));
    let prediction = timed("auto-score", || auto_score(&measurements, &model, &Progress::default()))?;
    let one_in = |step: usize| {
        let marks = truth.marks().enumerate();
        let marks = marks.map(|(epoch, &mark)| if epoch % step == 0 { mark } else { Mark::default() });
        Scoring::with_marks(truth.grid(), marks.collect())
    };
    let mut some = one_in(144);
    timed("learn from 150 labels", || learn(&measurements, Some(&model), &some, &Progress::default()))?;
    timed("learn from 150 labels, without a model", || {
        learn(&measurements, None, &some, &Progress::default())
    })?;
    timed("learn from all 21,600 labels", || {
        learn(&measurements, Some(&model), &truth, &Progress::default())
    })?;
    some.apply(Edit::Prediction(Some(Arc::new(prediction))));
    timed("rank the review queue", || review_queue(&some));
    Ok(())
}
