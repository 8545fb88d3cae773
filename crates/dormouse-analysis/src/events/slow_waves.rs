//! Slow waves: a trough and the peak after it, between zero crossings. People's are judged as YASA judges them, after
//! Massimini et al. (2004), and rodents' as MiSleep does.

use dormouse_core::{Interval, Species, Stage};
use dormouse_signal::Passband;

use super::blocks::{self, Block, crossings, extremes};
use super::detector::{BRAIN, Detector, Findings, Setting, Source, Values, setting};
use super::input::{Input, SCALE, variance};
use crate::Error;
use crate::stats::Moments;

pub(super) const DETECTOR: Detector = Detector {
    key: "slow-waves",
    title: "Slow waves",
    colour: [0x00, 0x9E, 0x73],
    usual_duration_s: 1.0,
    is_automatic: false,
    source: Source::Lead(BRAIN),
    stages: &[Stage::Nrem, Stage::N2, Stage::N2N3, Stage::N3],
    is_rare: false,
    around_s: [5.0, 5.0],
    settings: |species| if species.is_clinical() { PEOPLE } else { RODENTS },
    find: |input| if input.species().is_clinical() { in_people(input) } else { in_rodents(input) },
    columns: &["amplitude", "frequency_hz", "trough_s"],
    measure,
    method,
};

const PEOPLE: &[Setting] = &[
    setting("low_hz", "From", "Hz", 0.3, [0.1, 4.0]),
    setting("high_hz", "To", "Hz", 1.5, [0.5, 8.0]),
    setting("least", "Peak to peak, from", "µV", 75.0, [0.0, 2000.0]),
    setting("most", "Peak to peak, to", "µV", 350.0, [1.0, 2000.0]),
    setting("trough", "Trough of at least", "µV", 40.0, [0.0, 1000.0]),
    setting("peak", "Peak of at least", "µV", 10.0, [0.0, 1000.0]),
    SCALE,
];

const RODENTS: &[Setting] = &[
    setting("low_hz", "From", "Hz", 0.5, [0.1, 4.0]),
    setting("high_hz", "To", "Hz", 4.0, [0.5, 8.0]),
    setting("least", "Trough and peak, from", "SD", 0.8, [0.0, 50.0]),
    setting("most", "Trough and peak, to", "SD", 10.0, [0.1, 50.0]),
];

/// YASA's limits for the negative and the positive half wave, at its usual band and amplitudes. They follow the settings.
const HALVES_S: [[f64; 2]; 2] = [[0.3, 1.5], [0.1, 1.0]];
const HIGHEST_UV: [f64; 2] = [200.0, 150.0];

fn method(values: &Values, species: Species) -> String {
    let [low, high, least, most] = ["low_hz", "high_hz", "least", "most"].map(|key| values[key]);
    if species.is_clinical() {
        let [trough, peak] = ["trough", "peak"].map(|key| values[key]);
        format!(
            "Slow waves ({low}–{high} Hz) were detected between zero crossings by the criteria of YASA (after Massimini et al., 2004): \
             {least} to {most} µV from peak to peak, with a trough of at least {trough} µV and a peak of at least {peak} µV."
        )
    } else {
        format!(
            "Slow waves ({low}–{high} Hz) were detected between zero crossings as in MiSleep, with a trough and a peak of {least} to {most} \
             standard deviations of the EEG in the searched time. This detector has been checked on simulated signals only."
        )
    }
}

fn band(input: &Input) -> Passband {
    let slope_hz = if input.species().is_clinical() { 0.2 } else { 0.5 };
    Passband::flat(input.values()["low_hz"], input.values()["high_hz"], slope_hz)
}

fn measure(input: &Input, spans: &[Interval]) -> Result<Vec<Vec<f64>>, Error> {
    let mut rows = blocks::measure(input, spans, band(input), |samples, rate_hz| {
        let [lowest, highest] = extremes(samples);
        let trough = samples.iter().position(|&sample| f64::from(sample) == lowest);
        vec![highest - lowest, f64::NAN, trough.map_or(f64::NAN, |index| index as f64 / rate_hz)]
    })?;
    for (row, span) in rows.iter_mut().zip(spans).filter(|(row, _)| !row.is_empty()) {
        row[1] = span.duration_s.recip();
    }
    Ok(rows)
}

/// From one downward zero crossing to the next.
struct Wave {
    span: Interval,
    /// Of the negative and of the positive half.
    durations_s: [f64; 2],
    heights: [f64; 2],
}

fn waves(block: &Block, input: &Input) -> Vec<Wave> {
    let [filtered] = block.filtered([band(input)]);
    let crossings: Vec<(f64, bool)> = crossings(&filtered).collect();
    let wave = |three: &[(f64, bool)]| {
        let &[(start, false), (middle, true), (end, false)] = three else { return None };
        let span = Interval::between(block.time_s(start), block.time_s(end));
        let [lowest, highest] = extremes(&filtered[start as usize..=end as usize]);
        let durations_s = [middle - start, end - middle].map(|samples| samples / block.rate_hz);
        (block.owns(span) && input.is_searched(span.onset_s)).then_some(Wave {
            span,
            durations_s,
            heights: [-lowest, highest],
        })
    };
    crossings.windows(3).filter_map(wave).collect()
}

fn in_people(input: &Input) -> Result<Findings, Error> {
    let (values, mut remarks) = (input.values(), Vec::new());
    let microvolts = f64::from(input.microvolts(&mut remarks)?);
    let usual = DETECTOR.usual_settings(input.species());
    let against_usual = |key: &str| values[key] / usual[key];
    let (shorter, longer, higher) =
        (against_usual("high_hz").recip(), against_usual("low_hz").recip(), against_usual("most"));
    let (size_uv, lowest_uv) = (values["least"]..values["most"], [values["trough"], values["peak"]]);
    let is_slow_wave = |wave: &Wave| {
        let fits = |half: usize| {
            (shorter * HALVES_S[half][0]..longer * HALVES_S[half][1]).contains(&wave.durations_s[half])
                && (lowest_uv[half]..=higher * HIGHEST_UV[half]).contains(&(microvolts * wave.heights[half]))
        };
        fits(0) && fits(1) && size_uv.contains(&(microvolts * (wave.heights[0] + wave.heights[1])))
    };
    let (spans, findings) = blocks::search(input, |block| {
        waves(block, input).into_iter().filter(is_slow_wave).map(|wave| wave.span).collect::<Vec<_>>()
    })?;
    Ok(Findings { spans: spans.concat(), remarks, ..findings })
}

fn in_rodents(input: &Input) -> Result<Findings, Error> {
    let values = input.values();
    let durations_s = values["high_hz"].recip()..=values["low_hz"].recip();
    let (blocks, findings) = blocks::search(input, |block| {
        let epochs = block
            .epochs
            .clone()
            .filter(|&epoch| input.searched[epoch])
            .map(|epoch| block.of_epoch(input, epoch));
        let variances: Moments = epochs.filter(|samples| !blocks::is_blank(samples)).map(variance).collect();
        let waves =
            waves(block, input).into_iter().filter(|wave| durations_s.contains(&wave.span.duration_s));
        (
            variances,
            waves.map(|wave| (wave.span, wave.heights.map(|height| height as f32))).collect::<Vec<_>>(),
        )
    })?;
    let deviation = blocks.iter().fold(Moments::default(), |all, (own, _)| all.merged(*own)).mean().sqrt();
    let heights = (values["least"] * deviation) as f32..=(values["most"] * deviation) as f32;
    let waves = blocks.into_iter().flat_map(|(_, waves)| waves);
    let spans =
        waves.filter(|(_, own)| own.iter().all(|height| heights.contains(height))).map(|(span, _)| span);
    Ok(Findings { spans: spans.collect(), ..findings })
}
