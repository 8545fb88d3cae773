//! Receiver operating characteristics: how well a score ranks one class above the rest.

/// The mean of several curves, and of the areas under them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Roc {
    curves: usize,
    /// Sums over the curves.
    area: f64,
    hit_rates: Vec<f64>,
}

impl Roc {
    /// Where a curve is kept: densely near zero, where a good one rises.
    const STEPS: usize = 60;

    /// Each example's score, and whether it is of the class. Without both kinds there is no curve.
    pub fn of(mut scored: Vec<(f32, bool)>) -> Self {
        let members = scored.iter().filter(|(_, is_member)| *is_member).count();
        if members == 0 || members == scored.len() {
            return Self::default();
        }
        scored.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        // Examples with one score make one straight piece, so a tie counts half.
        let (mut corners, mut seen, mut hits) = (vec![(0.0, 0.0)], 0, 0);
        for tied in scored.chunk_by(|a, b| a.0 == b.0) {
            seen += tied.len();
            hits += tied.iter().filter(|(_, is_member)| *is_member).count();
            corners
                .push(((seen - hits) as f64 / (scored.len() - members) as f64, hits as f64 / members as f64));
        }
        let area =
            corners.windows(2).map(|ends| (ends[1].0 - ends[0].0) * (ends[0].1 + ends[1].1) / 2.0).sum();
        let hit_rate = |alarms: f64| {
            let next = corners.partition_point(|corner| corner.0 <= alarms);
            let from = corners[next - 1];
            corners.get(next).map_or(1.0, |to| from.1 + (to.1 - from.1) * (alarms - from.0) / (to.0 - from.0))
        };
        Self { curves: 1, area, hit_rates: Self::false_alarm_rates().map(hit_rate).collect() }
    }

    fn false_alarm_rates() -> impl Iterator<Item = f64> {
        (0..=Self::STEPS).map(|step| (step as f64 / Self::STEPS as f64).powi(3))
    }

    pub fn merge(&mut self, more: &Self) {
        self.curves += more.curves;
        self.area += more.area;
        self.hit_rates.resize(self.hit_rates.len().max(more.hit_rates.len()), 0.0);
        self.hit_rates.iter_mut().zip(&more.hit_rates).for_each(|(sum, more)| *sum += more);
    }

    /// The same curve, counting as one when it is merged with others.
    pub fn as_one(&self) -> Self {
        let hit_rates = self.points().map(|(_, hit_rate)| hit_rate).collect();
        Self { curves: self.curves.min(1), area: self.area().unwrap_or(0.0), hit_rates }
    }

    /// Exact, whatever the points that are kept.
    pub fn area(&self) -> Option<f64> {
        (self.curves > 0).then(|| self.area / self.curves as f64)
    }

    /// False positive rates, each with its true positive rate.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        Self::false_alarm_rates().zip(self.hit_rates.iter().map(|sum| sum / self.curves as f64))
    }
}

#[cfg(test)]
mod tests {
    use super::Roc;

    #[test]
    fn the_area_is_the_share_of_pairs_in_the_right_order_with_ties_as_halves() {
        let mut roc = Roc::of(vec![(0.9, true), (0.5, true), (0.5, false), (0.2, true), (0.1, false)]);
        assert!((roc.area().unwrap() - 4.5 / 6.0).abs() < 1e-12);
        let points: Vec<(f64, f64)> = roc.points().collect();
        assert_eq!((points[0], points[60]), ((0.0, 1.0 / 3.0), (1.0, 1.0)));
        assert!((points[30].1 - (1.0 + 0.25) / 3.0).abs() < 1e-12, "a quarter of the way through the tie");

        roc.merge(&Roc::of(vec![(0.3, true), (0.4, true)]));
        roc.merge(&Roc::of(vec![(0.3, true), (0.4, false)]));
        assert!((roc.area().unwrap() - 0.375).abs() < 1e-12);
    }
}
