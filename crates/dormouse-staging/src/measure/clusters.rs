//! k-means without chance, so that the same recording always gives the same clusters.

use dormouse_learn::Table;

use crate::series::{Series, mean};

const ITERATIONS: usize = 3;

/// Each row's cluster, below `count`. The widest cluster is split along its widest column, until there are enough.
pub(super) fn k_means(table: &Table, count: usize) -> Vec<usize> {
    let mut clusters = vec![0; table.height()];
    for new in 1..count {
        let centres = centres(table, &clusters, new);
        let mut scatters = Table::filled(new, table.width(), 0.0);
        for (row, &cluster) in table.rows().zip(&clusters) {
            for ((sum, value), centre) in scatters.row_mut(cluster).iter_mut().zip(row).zip(&centres[cluster])
            {
                *sum += (value - centre).powi(2);
            }
        }
        let totals: Series = scatters.rows().map(|row| row.iter().sum()).collect();
        let widest = dormouse_learn::most_likely(&totals);
        let column = dormouse_learn::most_likely(scatters.row(widest));
        for (row, cluster) in table.rows().zip(&mut clusters) {
            if *cluster == widest && row[column] > centres[widest][column] {
                *cluster = new;
            }
        }
        for _ in 0..ITERATIONS {
            clusters = nearest(table, &self::centres(table, &clusters, new + 1));
        }
    }
    clusters
}

/// That of an empty cluster is NaN.
fn centres(table: &Table, clusters: &[usize], count: usize) -> Vec<Series> {
    let centre = |cluster: usize, column: usize| {
        mean(table.column(column).zip(clusters).filter(|(_, own)| **own == cluster).map(|(value, _)| value))
    };
    (0..count).map(|cluster| (0..table.width()).map(|column| centre(cluster, column)).collect()).collect()
}

fn nearest(table: &Table, centres: &[Series]) -> Vec<usize> {
    let of_row = |row: &[f32]| {
        let distances =
            centres.iter().map(|centre| row.iter().zip(centre).map(|(a, b)| (a - b).powi(2)).sum::<f32>());
        let known = distances.enumerate().filter(|(_, distance)| distance.is_finite());
        known.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(cluster, _)| cluster)
    };
    table.rows().map(of_row).collect()
}
