//! Order statistics that pass over missing values.

/// The quantiles of the finite `values` at each of `levels` (0 to 1), interpolated as NumPy does.
/// `None` when no value is finite.
pub fn quantiles<const N: usize>(
    values: impl IntoIterator<Item = f32>,
    levels: [f64; N],
) -> Option<[f32; N]> {
    let mut finite: Vec<f32> = values.into_iter().filter(|value| value.is_finite()).collect();
    let last = finite.len().checked_sub(1)?;
    Some(levels.map(|level| {
        let position = level.clamp(0.0, 1.0) * last as f64;
        let (_, &mut below, above) = finite.select_nth_unstable_by(position as usize, f32::total_cmp);
        let next = above.iter().copied().reduce(f32::min).unwrap_or(below);
        below + (next - below) * position.fract() as f32
    }))
}

#[cfg(test)]
mod tests {
    use super::quantiles;

    #[test]
    fn interpolates_and_skips_missing_values() {
        let values = [4.0, f32::NAN, 1.0, 3.0, 2.0];
        assert_eq!(quantiles(values, [0.0, 0.5, 0.75, 1.0]), Some([1.0, 2.5, 3.25, 4.0]));
        assert_eq!(quantiles([f32::NAN], [0.5]), None);
    }
}
