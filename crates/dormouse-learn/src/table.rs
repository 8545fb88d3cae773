//! Numbers in rows and columns, and the same with the answers attached.

use std::slice::{ChunksExact, ChunksExactMut};

/// A row for each example. NaN is a missing value.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    width: usize,
    values: Vec<f32>,
}

impl Table {
    /// `values` holds the rows end to end. A table has at least one column.
    pub fn new(width: usize, values: Vec<f32>) -> Self {
        Self { width: width.max(1), values }
    }

    pub fn filled(height: usize, width: usize, value: f32) -> Self {
        Self::new(width, vec![value; height * width])
    }

    /// The table with these columns, which must be equally long.
    pub fn from_columns(columns: &[impl AsRef<[f32]>]) -> Self {
        let height = columns.first().map_or(0, |column| column.as_ref().len());
        let mut values = Vec::with_capacity(height * columns.len());
        for row in 0..height {
            values.extend(columns.iter().map(|column| column.as_ref()[row]));
        }
        Self::new(columns.len(), values)
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn row(&self, index: usize) -> &[f32] {
        &self.values[index * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, index: usize) -> &mut [f32] {
        &mut self.values[index * self.width..][..self.width]
    }

    pub fn rows(&self) -> ChunksExact<'_, f32> {
        self.values.chunks_exact(self.width)
    }

    pub fn rows_mut(&mut self) -> ChunksExactMut<'_, f32> {
        self.values.chunks_exact_mut(self.width)
    }

    pub fn column(&self, index: usize) -> impl ExactSizeIterator<Item = f32> + Clone + '_ {
        self.rows().map(move |row| row[index])
    }

    /// Each column's mean and standard deviation, missing values apart. Both are zero if all are missing.
    pub(crate) fn moments(&self) -> Vec<(f32, f32)> {
        let mut sums = vec![[0.0_f64; 3]; self.width];
        for row in self.rows() {
            for ([count, sum, squares], &value) in
                sums.iter_mut().zip(row).filter(|(_, value)| value.is_finite())
            {
                (*count, *sum, *squares) =
                    (*count + 1.0, *sum + f64::from(value), *squares + f64::from(value).powi(2));
            }
        }
        let moments = |[count, sum, squares]: [f64; 3]| {
            let mean = sum / count.max(1.0);
            (mean as f32, (squares / count.max(1.0) - mean * mean).max(0.0).sqrt() as f32)
        };
        sums.into_iter().map(moments).collect()
    }

    /// The table of these rows, in this order.
    pub fn select(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        Self::new(self.width, rows.into_iter().flat_map(|row| self.row(row)).copied().collect())
    }

    /// The table of these columns, in this order.
    pub fn select_columns(&self, columns: &[usize]) -> Self {
        Self::new(
            columns.len(),
            self.rows().flat_map(|row| columns.iter().map(|&column| row[column])).collect(),
        )
    }

    /// The rows end to end.
    pub fn values(&self) -> &[f32] {
        &self.values
    }

    pub fn values_mut(&mut self) -> &mut [f32] {
        &mut self.values
    }

    pub fn into_values(self) -> Vec<f32> {
        self.values
    }
}

/// Rows whose class is known.
#[derive(Clone, Debug)]
pub struct Examples {
    pub(crate) table: Table,
    pub(crate) classes: Vec<usize>,
    pub(crate) weights: Vec<f32>,
    pub(crate) class_count: usize,
}

impl Examples {
    pub fn new(width: usize, class_count: usize) -> Self {
        Self { table: Table::new(width, Vec::new()), classes: Vec::new(), weights: Vec::new(), class_count }
    }

    /// # Panics
    /// If the row's width or its class is not one that [`Self::new`] was told of.
    pub fn push(&mut self, row: &[f32], class: usize, weight: f32) {
        assert!(row.len() == self.table.width && class < self.class_count, "the example does not fit");
        self.table.values.extend_from_slice(row);
        self.classes.push(class);
        self.weights.push(weight);
    }

    /// The examples to which `new_class` gives one of `class_count` classes, from their row and their class.
    pub(crate) fn relabelled(
        &self,
        class_count: usize,
        mut new_class: impl FnMut(&[f32], usize) -> Option<usize>,
    ) -> Self {
        let mut examples = Self::new(self.table.width, class_count);
        for ((row, &class), &weight) in self.table.rows().zip(&self.classes).zip(&self.weights) {
            if let Some(class) = new_class(row, class) {
                examples.push(row, class, weight);
            }
        }
        examples
    }

    /// These examples, in this order.
    pub fn select(&self, rows: impl Iterator<Item = usize>) -> Self {
        let mut examples = Self::new(self.table.width, self.class_count);
        rows.for_each(|row| examples.push(self.table.row(row), self.classes[row], self.weights[row]));
        examples
    }

    /// The same examples with only these columns.
    pub fn select_columns(self, columns: &[usize]) -> Self {
        Self { table: self.table.select_columns(columns), ..self }
    }

    /// Up to `most` of the examples that have any weight, spread evenly.
    pub fn thinned(&self, most: usize) -> Self {
        let weighty: Vec<usize> = (0..self.len()).filter(|&row| self.weights[row] > 0.0).collect();
        let count = weighty.len().min(most);
        self.select((0..count).map(|index| weighty[index * weighty.len() / count]))
    }

    pub fn table(&self) -> &Table {
        &self.table
    }

    pub fn classes(&self) -> &[usize] {
        &self.classes
    }

    pub fn weights(&self) -> &[f32] {
        &self.weights
    }

    pub fn class_count(&self) -> usize {
        self.class_count
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// Each class's share of the weight. None is quite zero.
    pub fn shares(&self) -> Vec<f32> {
        let mut totals = vec![0.5_f64; self.class_count];
        self.classes
            .iter()
            .zip(&self.weights)
            .for_each(|(&class, &weight)| totals[class] += f64::from(weight));
        let sum: f64 = totals.iter().sum();
        totals.into_iter().map(|total| (total / sum) as f32).collect()
    }
}
