//! Linear discriminant analysis from uncertain classes: a quick and steady learner for few examples.

use crate::Table;
use crate::linear::{add_scaled, dot, project, solve};

/// Each row's log likelihood under each class, up to a constant, if the classes are Gaussians of one shape.
///
/// `table` has standardised columns and no NaN. `memberships` has each row's weight in each class, and may be
/// zero for most rows. `ridge` is added to the variances. A class without members lies at the overall mean.
pub fn discriminate(table: &Table, memberships: &Table, ridge: f32) -> Table {
    let (width, classes) = (table.width(), memberships.width());
    let mut means = Table::filled(classes, width, 0.0);
    let mut scatter = Table::filled(width, width, 0.0);
    let mut totals = vec![1e-6_f32; classes];
    for (row, weights) in table.rows().zip(memberships.rows()) {
        let weight: f32 = weights.iter().sum();
        if weight > 0.0 {
            means.rows_mut().zip(weights).for_each(|(sum, &weight)| add_scaled(sum, weight, row));
            add_scaled(&mut totals, 1.0, weights);
            scatter
                .rows_mut()
                .enumerate()
                .for_each(|(i, sum)| add_scaled(&mut sum[..=i], weight * row[i], row));
        }
    }
    for (mean, &total) in means.rows_mut().zip(&totals) {
        mean.iter_mut().for_each(|sum| *sum /= total);
        scatter.rows_mut().zip(&*mean).for_each(|(sum, &own)| add_scaled(sum, -total * own, mean));
    }
    let total: f32 = totals.iter().sum();
    for (i, row) in scatter.rows_mut().enumerate() {
        row.iter_mut().for_each(|sum| *sum /= total);
        row[i] += ridge;
    }
    let directions = solve(scatter, means.clone());
    let offsets: Vec<f32> = directions.rows().zip(means.rows()).map(|(w, mean)| dot(w, mean)).collect();
    let mut likelihoods = project(table, &directions);
    likelihoods.rows_mut().for_each(|row| add_scaled(row, -0.5, &offsets));
    likelihoods
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odds_are_those_of_two_gaussians() {
        // Means of -2 and 2, variance 1: the log odds are 4x. The last row is of no known class.
        let table = Table::new(1, vec![-3.0, -1.0, 1.0, 3.0, 0.5]);
        let memberships = Table::new(2, vec![1.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0]);
        let likelihoods = discriminate(&table, &memberships, 0.0);
        assert!((likelihoods.row(4)[1] - likelihoods.row(4)[0] - 2.0).abs() < 1e-3);
    }
}
