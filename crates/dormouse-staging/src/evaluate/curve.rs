//! The review curves as the first release drew them. `Figure` lies in a crate above this one, so this stays for
//! the callers of that release alone.

use super::Review;

const LEFT: f64 = 56.0;
const RIGHT: f64 = 380.0;
const TOP: f64 = 34.0;
const BOTTOM: f64 = 236.0;

/// The least distance between two curves' names.
const LINE_HEIGHT: f64 = 15.0;

impl Review {
    /// Mean accuracy against the epochs reviewed: with learning, without it, and at random.
    #[deprecated = "use `dormouse_analysis::review_figure`, which also gives PDF and PNG"]
    pub fn svg(&self) -> String {
        let curves = [
            ("Least confident, learning", "#0072B2", &self.mean.learning),
            ("Least confident, no learning", "#D55E00", &self.mean.without_learning),
            ("At random", "#666666", &self.mean.random),
        ];
        let percents =
            || curves.iter().flat_map(|(_, _, curve)| curve.iter().map(|accuracy| 100.0 * accuracy));
        let low = percents().fold(99.0, f64::min).floor();
        let high = percents().fold(low + 1.0, f64::max).ceil();
        let last = self.reviewed.last().map_or(1, |&last| last.max(1)) as f64;
        let x = |reviewed: usize| LEFT + (RIGHT - LEFT) * reviewed as f64 / last;
        let y = |percent: f64| BOTTOM - (BOTTOM - TOP) * (percent - low) / (high - low);

        let mut parts = vec![
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 570 280" width="570" font-family="sans-serif" font-size="12">"#.to_owned(),
            r#"<rect width="570" height="280" fill="white"/>"#.to_owned(),
            text((LEFT + RIGHT) / 2.0, 272.0, "middle", "black", "Epochs reviewed in each recording"),
            text(LEFT - 24.0, 18.0, "start", "black", "Mean accuracy (%)"),
        ];
        for percent in (low as usize..=high as usize).step_by(((high - low) / 6.0).ceil() as usize) {
            let y = y(percent as f64);
            parts.push(format!(r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#DDDDDD"/>"##));
            parts.push(text(LEFT - 8.0, y + 4.0, "end", "black", &percent.to_string()));
        }
        parts.extend(
            self.reviewed
                .iter()
                .map(|&count| text(x(count), BOTTOM + 18.0, "middle", "black", &count.to_string())),
        );
        let mut name_y = 0.0_f64;
        for (name, colour, curve) in curves {
            let points = self
                .reviewed
                .iter()
                .zip(curve)
                .map(|(&count, accuracy)| format!("{:.1},{:.1}", x(count), y(100.0 * accuracy)));
            let points = points.collect::<Vec<String>>().join(" L");
            parts.push(format!(r#"<path d="M{points}" fill="none" stroke="{colour}" stroke-width="2"/>"#));
            name_y = curve.last().map_or(TOP, |accuracy| y(100.0 * accuracy) + 4.0).max(name_y + LINE_HEIGHT);
            parts.push(text(RIGHT + 8.0, name_y, "start", colour, name));
        }
        parts.join("\n") + "\n</svg>\n"
    }
}

fn text(x: f64, y: f64, anchor: &str, colour: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{colour}">{words}</text>"#)
}
