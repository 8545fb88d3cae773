//! Trains the booster at its default settings, for `scripts/benchmark_boost.py` to time.
//!
//! The arguments are the number of columns, then a training and a test file. Each holds rows of
//! little-endian `f32`: the class (0 to 2), then the columns. It prints the accuracy.

use std::error::Error;

use dormouse_learn::{BoostSettings, Examples, Learner, Table, most_likely};

fn main() -> Result<(), Box<dyn Error>> {
    let [width, training, test] = &std::env::args().skip(1).collect::<Vec<String>>()[..] else {
        return Err("usage: boost_benchmark COLUMNS TRAINING TEST".into());
    };
    let width: usize = width.parse()?;
    let read = |path: &str| -> std::io::Result<Table> {
        let values = std::fs::read(path)?.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
        Ok(Table::new(width + 1, values))
    };
    let (training, test) = (read(training)?, read(test)?);
    let mut examples = Examples::new(width, 3);
    training.rows().for_each(|row| examples.push(&row[1..], row[0] as usize, 1.0));

    let classifier = Learner::Boost(BoostSettings::default()).fit(&examples, 1, &|_| true)?;

    let logits =
        classifier.logits(&Table::new(width, test.rows().flat_map(|row| &row[1..]).copied().collect()));
    let right = logits.rows().zip(test.column(0)).filter(|&(row, class)| most_likely(row) == class as usize);
    println!("{}", right.count() as f64 / test.height() as f64);
    Ok(())
}
