//! Ranges of frequency, and how power in one set of them is carried over to another.

use dormouse_core::Band;

/// Delta, theta, sigma, two of beta and two of gamma. Mains, at 50 or 60 Hz, falls in none of them.
pub(crate) const BROAD: [Span; 7] = [
    Span(0.5, 4.5),
    Span(5.5, 9.5),
    Span(9.5, 15.5),
    Span(15.5, 24.5),
    Span(24.5, 29.5),
    Span(30.5, 45.5),
    Span(65.5, 95.5),
];

/// From one frequency to another, in Hz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span(pub f32, pub f32);

impl Span {
    /// What each column stands for: a band for itself, a density for all that is nearer to it than to the next.
    pub(crate) fn of_bands(bands: &[Band]) -> Vec<Self> {
        let span = |band: &Band| {
            let distances = bands.iter().map(|other| (other.centre_hz() - band.centre_hz()).abs());
            let spacing = distances.filter(|&hz| hz > 0.0).reduce(f64::min).unwrap_or(1.0);
            let reach = if band.is_density() { spacing / 2.0 } else { 0.0 };
            Self((band.low_hz - reach).max(0.0) as f32, (band.high_hz + reach) as f32)
        };
        bands.iter().map(span).collect()
    }

    /// What a density at a whole number of hertz stands for.
    pub(crate) fn of_hertz(hz: f32) -> Self {
        Self((hz - 0.5).max(0.0), hz + 0.5)
    }

    pub(crate) fn width(self) -> f32 {
        self.1 - self.0
    }

    pub(crate) fn centre(self) -> f32 {
        (self.0 + self.1) / 2.0
    }

    fn overlap(self, other: Self) -> f32 {
        (self.1.min(other.1) - self.0.max(other.0)).max(0.0)
    }

    /// How to get its mean density from those of `columns`; `None` if they cover under half of it.
    pub(crate) fn blend_of(self, columns: &[Self]) -> Option<Blend> {
        // Where columns overlap each other, the very same band is the best source.
        if let Some(same) = columns.iter().position(|&column| column == self) {
            return Some(Blend(vec![(same, 1.0)]));
        }
        let overlaps = columns.iter().map(|&column| self.overlap(column)).enumerate();
        let parts: Vec<(usize, f32)> = overlaps.filter(|&(_, hz)| hz > 0.0).collect();
        let covered: f32 = parts.iter().map(|(_, hz)| hz).sum();
        (covered > 0.0 && covered >= self.width() / 2.0)
            .then(|| Blend(parts.into_iter().map(|(column, hz)| (column, hz / covered)).collect()))
    }

    /// Whether `columns` cover it with none of them much wider than itself.
    pub(crate) fn is_resolved_by(self, columns: &[Self]) -> bool {
        let narrow = |&(column, _): &(usize, f32)| columns[column].width() <= 2.1 * self.width();
        self.blend_of(columns).is_some_and(|blend| blend.0.iter().all(narrow))
    }
}

/// Columns and their weights.
#[derive(Clone, Debug)]
pub(crate) struct Blend(Vec<(usize, f32)>);

impl Blend {
    pub(crate) fn of(&self, densities: &[f32]) -> f32 {
        self.0.iter().map(|&(column, weight)| densities[column] * weight).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_takes_the_mean_of_the_bins_it_overlaps() {
        let columns = Span::of_bands(&[0.0, 1.0, 2.0, 3.0].map(Band::at));
        assert_eq!(columns[..2], [Span(0.0, 0.5), Span(0.5, 1.5)]);
        assert_eq!(Span(0.5, 2.0).blend_of(&columns).unwrap().of(&[9.0, 3.0, 6.0, 9.0]), 4.0);
        assert!(Span(3.0, 8.0).blend_of(&columns).is_none());
    }
}
