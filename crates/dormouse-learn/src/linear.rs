//! The little linear algebra that the linear learners share.

use crate::Table;

/// In lanes, so that it vectorises.
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut lanes = [0.0_f32; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        (0..8).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
    }
    lanes.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

pub(crate) fn add_scaled(sums: &mut [f32], scale: f32, values: &[f32]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += scale * value);
}

/// The dot product of each row of `table` with each row of `weights`.
pub(crate) fn project(table: &Table, weights: &Table) -> Table {
    let products = table.rows().flat_map(|row| weights.rows().map(move |weights| dot(row, weights)));
    Table::new(weights.height(), products.collect())
}

/// Solves `matrix · x = row` for each row of `sides`, by Cholesky's method. Only the lower triangle is read,
/// and it must be that of a positive definite matrix.
pub(crate) fn solve(mut matrix: Table, mut sides: Table) -> Table {
    let size = matrix.width();
    for i in 0..size {
        for j in 0..=i {
            let rest = matrix.row(i)[j] - dot(&matrix.row(i)[..j], &matrix.row(j)[..j]);
            matrix.row_mut(i)[j] = if i == j { rest.max(1e-9).sqrt() } else { rest / matrix.row(j)[j] };
        }
    }
    for x in sides.rows_mut() {
        for i in 0..size {
            x[i] = (x[i] - dot(&matrix.row(i)[..i], &x[..i])) / matrix.row(i)[i];
        }
        for i in (0..size).rev() {
            x[i] /= matrix.row(i)[i];
            let solved = x[i];
            add_scaled(&mut x[..i], -solved, &matrix.row(i)[..i]);
        }
    }
    sides
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_a_small_system() {
        let matrix = Table::new(3, vec![4.0, 2.0, 1.0, 2.0, 5.0, 3.0, 1.0, 3.0, 6.0]);
        let x = solve(matrix, Table::new(3, vec![3.0, 1.0, 13.0]));
        assert!(x.values().iter().zip([1.0, -2.0, 3.0]).all(|(a, b)| (a - b).abs() < 1e-5), "{x:?}");
    }
}
