//! Every public item of the release, used with its types. Written by `pin_items.py`; never edit it.
#![allow(dead_code, deprecated, non_snake_case, unreachable_patterns, clippy::all)]

mod analysis_Cell {
    fn variants(value: dormouse_analysis::Cell) {
        match value {
            dormouse_analysis::Cell::Text(f0) => {
                let _: String = f0;
            }
            dormouse_analysis::Cell::Number(f0) => {
                let _: f64 = f0;
            }
            dormouse_analysis::Cell::Empty => {}
            _ => {}
        }
    }
    fn number(a: &dormouse_analysis::Cell) -> f64 {
        dormouse_analysis::Cell::number(a)
    }
    fn traits()
    where
        dormouse_analysis::Cell: From<&'static str>
            + From<String>
            + From<dormouse_core::Stage>
            + From<f64>
            + From<usize>
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod analysis_Error {
    fn variants(value: dormouse_analysis::Error) {
        match value {
            dormouse_analysis::Error::Setting(f0) => {
                let _: String = f0;
            }
            dormouse_analysis::Error::Setup { name, cause } => {
                let _: String = name;
                let _: dormouse_core::SetupError = cause;
            }
            dormouse_analysis::Error::Unscored(f0) => {
                let _: String = f0;
            }
            dormouse_analysis::Error::NothingToAnalyse(f0) => {
                let _: String = f0;
            }
            dormouse_analysis::Error::Encoding { name, cause } => {
                let _: String = name;
                let _: String = cause;
            }
            dormouse_analysis::Error::Folder { folder, cause } => {
                let _: std::path::PathBuf = folder;
                let _: std::io::Error = cause;
            }
            dormouse_analysis::Error::File(f0) => {
                let _: dormouse_formats::FileError = f0;
            }
            dormouse_analysis::Error::Read(f0) => {
                let _: dormouse_core::ReadError = f0;
            }
            dormouse_analysis::Error::Cancelled(f0) => {
                let _: dormouse_core::Cancelled = f0;
            }
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_analysis::Error: From<dormouse_core::Cancelled>
            + From<dormouse_core::LeadError>
            + From<dormouse_core::ReadError>
            + From<dormouse_formats::FileError>
            + Send
            + Sync
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod analysis_Measured {
    fn take(
        a: &dormouse_core::ScoredRecording,
        b: &dormouse_analysis::Protocol,
        c: &dormouse_core::Progress,
    ) -> Result<dormouse_analysis::Measured, dormouse_analysis::Error> {
        dormouse_analysis::Measured::take(a, b, c)
    }
    fn fits(
        a: &dormouse_analysis::Measured,
        b: &dormouse_core::ScoredRecording,
        c: &dormouse_analysis::Protocol,
    ) -> bool {
        dormouse_analysis::Measured::fits(a, b, c)
    }
    fn traits()
    where
        dormouse_analysis::Measured: Send + Sync,
    {
    }
}

mod analysis_NamedBand {
    fn fields(value: dormouse_analysis::NamedBand) {
        let dormouse_analysis::NamedBand { name, low_hz, high_hz } = value;
        let _: String = name;
        let _: f64 = low_hz;
        let _: f64 = high_hz;
    }
    fn usual(a: dormouse_core::Species) -> Vec<dormouse_analysis::NamedBand> {
        dormouse_analysis::NamedBand::usual(a)
    }
    fn traits()
    where
        dormouse_analysis::NamedBand:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display,
    {
    }
}

mod analysis_Phase {
    fn variants(value: dormouse_analysis::Phase) {
        match value {
            dormouse_analysis::Phase::Light => {}
            dormouse_analysis::Phase::Dark => {}
        }
    }
    fn traits()
    where
        dormouse_analysis::Phase: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::Ord
            + std::cmp::PartialEq
            + std::cmp::PartialOrd
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod analysis_Presentation {
    fn fields(value: dormouse_analysis::Presentation) {
        let dormouse_analysis::Presentation { scale, by, keep_dead_channels, credit, colours, .. } = value;
        let _: Option<dormouse_analysis::Scale> = scale;
        let _: Option<String> = by;
        let _: bool = keep_dead_channels;
        let _: String = credit;
        let _: std::collections::BTreeMap<dormouse_core::Stage, dormouse_analysis::figure::Colour> = colours;
    }
    fn traits()
    where
        dormouse_analysis::Presentation:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod analysis_Protocol {
    fn fields(value: dormouse_analysis::Protocol) {
        let dormouse_analysis::Protocol {
            window_s,
            low_hz,
            high_hz,
            bands,
            from_h,
            to_h,
            phase,
            keep_artifacts,
            skip_suspect,
            skip_transitions,
            lights_on_s,
            light_hours,
            assumed_start_s,
            ..
        } = value;
        let _: Option<f64> = window_s;
        let _: f64 = low_hz;
        let _: f64 = high_hz;
        let _: Option<Vec<dormouse_analysis::NamedBand>> = bands;
        let _: f64 = from_h;
        let _: Option<f64> = to_h;
        let _: Option<dormouse_analysis::Phase> = phase;
        let _: bool = keep_artifacts;
        let _: bool = skip_suspect;
        let _: bool = skip_transitions;
        let _: f64 = lights_on_s;
        let _: f64 = light_hours;
        let _: Option<f64> = assumed_start_s;
    }
    fn spectrum_settings(
        a: &dormouse_analysis::Protocol,
        b: &dormouse_core::Setup,
    ) -> dormouse_core::SpectrumSettings {
        dormouse_analysis::Protocol::spectrum_settings(a, b)
    }
    const WINDOWS_S: std::ops::RangeInclusive<f64> = dormouse_analysis::Protocol::WINDOWS_S;
    fn usual_window_s(a: dormouse_core::Species) -> f64 {
        dormouse_analysis::Protocol::usual_window_s(a)
    }
    fn check(a: &dormouse_analysis::Protocol) -> Result<(), dormouse_analysis::Error> {
        dormouse_analysis::Protocol::check(a)
    }
    fn traits()
    where
        dormouse_analysis::Protocol:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod analysis_Psd {
    fn fields(value: dormouse_analysis::Psd) {
        let dormouse_analysis::Psd { table, notes, .. } = value;
        let _: dormouse_analysis::Table = table;
        let _: Vec<String> = notes;
    }
    fn traits()
    where
        dormouse_analysis::Psd: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod analysis_Report {
    fn fields(value: dormouse_analysis::Report) {
        let dormouse_analysis::Report { title, extent, sections, methods, notes, alerts, .. } = value;
        let _: String = title;
        let _: String = extent;
        let _: Vec<dormouse_analysis::Section> = sections;
        let _: String = methods;
        let _: Vec<String> = notes;
        let _: Vec<String> = alerts;
    }
    const PAGE: &str = dormouse_analysis::Report::PAGE;
    fn write(
        a: &dormouse_analysis::Report,
        b: &std::path::Path,
        c: &dormouse_core::Progress,
    ) -> Result<std::path::PathBuf, dormouse_analysis::Error> {
        dormouse_analysis::Report::write(a, b, c)
    }
    fn leftovers(a: &dormouse_analysis::Report, b: &std::path::Path) -> Option<String> {
        dormouse_analysis::Report::leftovers(a, b)
    }
    fn write_one(
        a: &dormouse_analysis::Report,
        b: &std::path::Path,
        c: &[u8],
    ) -> Result<(), dormouse_analysis::Error> {
        dormouse_analysis::Report::write_one(a, b, c)
    }
    fn of_findings(
        a: &dormouse_staging::Findings,
        b: &dyn std::ops::Fn(dormouse_core::Stage) -> dormouse_analysis::figure::Colour,
    ) -> dormouse_analysis::Report {
        dormouse_analysis::Report::of_findings(a, b)
    }
    fn new(
        a: &dormouse_analysis::Study,
        b: &dormouse_analysis::Presentation,
    ) -> Result<dormouse_analysis::Report, dormouse_analysis::Error> {
        dormouse_analysis::Report::new(a, b)
    }
    fn kind<'s>(a: &'s dormouse_analysis::Report) -> &'s str {
        dormouse_analysis::Report::kind(a)
    }
    fn figures<'s>(
        a: &'s dormouse_analysis::Report,
    ) -> impl std::iter::Iterator<Item = &'s dormouse_analysis::figure::Figure> {
        dormouse_analysis::Report::figures(a)
    }
    fn tables<'s>(
        a: &'s dormouse_analysis::Report,
    ) -> impl std::iter::Iterator<Item = &'s dormouse_analysis::Table> {
        dormouse_analysis::Report::tables(a)
    }
    fn traits()
    where
        dormouse_analysis::Report: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod analysis_Scale {
    fn variants(value: dormouse_analysis::Scale) {
        match value {
            dormouse_analysis::Scale::Absolute => {}
            dormouse_analysis::Scale::Decibels => {}
            dormouse_analysis::Scale::Relative => {}
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_analysis::Scale:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod analysis_Section {
    fn fields(value: dormouse_analysis::Section) {
        let dormouse_analysis::Section { topic, verdict, figures, tables, .. } = value;
        let _: dormouse_analysis::Topic = topic;
        let _: Option<dormouse_analysis::Table> = verdict;
        let _: Vec<dormouse_analysis::figure::Figure> = figures;
        let _: Vec<dormouse_analysis::Table> = tables;
    }
    fn traits()
    where
        dormouse_analysis::Section: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod analysis_Study {
    fn read(
        a: &std::path::Path,
        b: &dormouse_formats::DataFolder,
        c: &dormouse_analysis::Protocol,
        d: &dormouse_core::Progress,
    ) -> Result<dormouse_analysis::Study, dormouse_analysis::Error> {
        dormouse_analysis::Study::read(a, b, c, d)
    }
    fn of_recording(
        a: &std::path::Path,
        b: &dormouse_core::ScoredRecording,
        c: &dormouse_analysis::Measured,
        d: &[dormouse_core::Annotation],
        e: &dormouse_analysis::Protocol,
        f: &dormouse_core::Progress,
    ) -> Result<dormouse_analysis::Study, dormouse_analysis::Error> {
        dormouse_analysis::Study::of_recording(a, b, c, d, e, f)
    }
    fn protocol<'s>(a: &'s dormouse_analysis::Study) -> &'s dormouse_analysis::Protocol {
        dormouse_analysis::Study::protocol(a)
    }
    fn species(a: &dormouse_analysis::Study) -> dormouse_core::Species {
        dormouse_analysis::Study::species(a)
    }
    fn recordings(a: &dormouse_analysis::Study) -> usize {
        dormouse_analysis::Study::recordings(a)
    }
    fn usual_scale(a: &dormouse_analysis::Study) -> dormouse_analysis::Scale {
        dormouse_analysis::Study::usual_scale(a)
    }
    fn has_traces(a: &dormouse_analysis::Study) -> bool {
        dormouse_analysis::Study::has_traces(a)
    }
    fn columns(a: &dormouse_analysis::Study) -> Vec<String> {
        dormouse_analysis::Study::columns(a)
    }
    fn failures<'s>(a: &'s dormouse_analysis::Study) -> &'s [String] {
        dormouse_analysis::Study::failures(a)
    }
    fn inputs<'s>(a: &'s dormouse_analysis::Study) -> &'s [std::path::PathBuf] {
        dormouse_analysis::Study::inputs(a)
    }
    fn lacks_start_times(a: &dormouse_analysis::Study) -> bool {
        dormouse_analysis::Study::lacks_start_times(a)
    }
    fn traits()
    where
        dormouse_analysis::Study: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod analysis_Table {
    fn new(a: &str, b: impl Into<String>, c: &[&str]) -> dormouse_analysis::Table {
        dormouse_analysis::Table::new(a, b, c)
    }
    fn for_reading(a: dormouse_analysis::Table) -> dormouse_analysis::Table {
        dormouse_analysis::Table::for_reading(a)
    }
    fn push(a: &mut dormouse_analysis::Table, b: Vec<dormouse_analysis::Cell>) {
        dormouse_analysis::Table::push(a, b)
    }
    fn name<'s>(a: &'s dormouse_analysis::Table) -> &'s str {
        dormouse_analysis::Table::name(a)
    }
    fn title<'s>(a: &'s dormouse_analysis::Table) -> &'s str {
        dormouse_analysis::Table::title(a)
    }
    fn columns<'s>(a: &'s dormouse_analysis::Table) -> &'s [String] {
        dormouse_analysis::Table::columns(a)
    }
    fn rows<'s>(a: &'s dormouse_analysis::Table) -> &'s [Vec<dormouse_analysis::Cell>] {
        dormouse_analysis::Table::rows(a)
    }
    fn csv(a: &dormouse_analysis::Table) -> Result<Vec<u8>, dormouse_analysis::Error> {
        dormouse_analysis::Table::csv(a)
    }
    fn readable(a: &dormouse_analysis::Table) -> Option<Vec<Vec<String>>> {
        dormouse_analysis::Table::readable(a)
    }
    fn traits()
    where
        dormouse_analysis::Table: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod analysis_Topic {
    fn variants(value: dormouse_analysis::Topic) {
        match value {
            dormouse_analysis::Topic::Spectra => {}
            dormouse_analysis::Topic::Architecture => {}
            dormouse_analysis::Topic::Groups => {}
            dormouse_analysis::Topic::Learners => {}
            dormouse_analysis::Topic::Features => {}
            dormouse_analysis::Topic::Channels => {}
            dormouse_analysis::Topic::Contacts => {}
            dormouse_analysis::Topic::Methods => {}
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_analysis::Topic: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod analysis_attention_figures {
    fn attention_figures(a: &dormouse_staging::Attention) -> Vec<dormouse_analysis::figure::Figure> {
        dormouse_analysis::attention_figures(a)
    }
}

mod analysis_eye_movements {
    fn eye_movements(
        a: &dormouse_core::Lead,
        b: dormouse_core::EpochGrid,
        c: dormouse_core::Species,
        d: &dormouse_core::Progress,
    ) -> Result<Vec<f64>, dormouse_analysis::Error> {
        dormouse_analysis::eye_movements(a, b, c, d)
    }
}

mod analysis_figure_Anchor {
    fn variants(value: dormouse_analysis::figure::Anchor) {
        match value {
            dormouse_analysis::figure::Anchor::Start => {}
            dormouse_analysis::figure::Anchor::Middle => {}
            dormouse_analysis::figure::Anchor::End => {}
        }
    }
    fn traits()
    where
        dormouse_analysis::figure::Anchor:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Axis {
    fn numbers(a: impl Into<String>) -> dormouse_analysis::figure::Axis {
        dormouse_analysis::figure::Axis::numbers(a)
    }
    fn hours(a: impl Into<String>, b: bool) -> dormouse_analysis::figure::Axis {
        dormouse_analysis::figure::Axis::hours(a, b)
    }
    fn categories(
        a: impl Into<String>,
        b: impl std::iter::IntoIterator<Item = impl ToString>,
    ) -> dormouse_analysis::figure::Axis {
        dormouse_analysis::figure::Axis::categories(a, b)
    }
    fn including(a: dormouse_analysis::figure::Axis, b: f64, c: f64) -> dormouse_analysis::figure::Axis {
        dormouse_analysis::figure::Axis::including(a, b, c)
    }
    fn traits()
    where
        dormouse_analysis::figure::Axis: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Colour {
    fn alias(value: dormouse_analysis::figure::Colour) -> [u8; 3] {
        value
    }
}

mod analysis_figure_Figure {
    fn fields(value: dormouse_analysis::figure::Figure) {
        let dormouse_analysis::figure::Figure { name, title, caption, columns, panels, .. } = value;
        let _: String = name;
        let _: String = title;
        let _: String = caption;
        let _: usize = columns;
        let _: Vec<dormouse_analysis::figure::Panel> = panels;
    }
    fn encode(
        a: &dormouse_analysis::figure::Figure,
        b: dormouse_analysis::figure::Format,
    ) -> Result<Vec<u8>, dormouse_analysis::Error> {
        dormouse_analysis::figure::Figure::encode(a, b)
    }
    fn lay_out(a: &dormouse_analysis::figure::Figure, b: f32, c: f32) -> dormouse_analysis::figure::Scene {
        dormouse_analysis::figure::Figure::lay_out(a, b, c)
    }
    fn read_out(
        a: &dormouse_analysis::figure::Figure,
        b: &dormouse_analysis::figure::Scene,
        c: dormouse_analysis::figure::Position,
    ) -> Option<dormouse_analysis::figure::ReadOut> {
        dormouse_analysis::figure::Figure::read_out(a, b, c)
    }
    fn new(
        a: &str,
        b: impl Into<String>,
        c: String,
        d: Vec<dormouse_analysis::figure::Panel>,
    ) -> dormouse_analysis::figure::Figure {
        dormouse_analysis::figure::Figure::new(a, b, c, d)
    }
    fn traits()
    where
        dormouse_analysis::figure::Figure:
            Send + Sync + std::clone::Clone + std::default::Default + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Format {
    fn variants(value: dormouse_analysis::figure::Format) {
        match value {
            dormouse_analysis::figure::Format::Svg => {}
            dormouse_analysis::figure::Format::Pdf => {}
            dormouse_analysis::figure::Format::Png => {}
            _ => {}
        }
    }
    const ALL: [dormouse_analysis::figure::Format; 3] = dormouse_analysis::figure::Format::ALL;
    fn extension(a: dormouse_analysis::figure::Format) -> &'static str {
        dormouse_analysis::figure::Format::extension(a)
    }
    fn of(a: &std::path::Path) -> Option<dormouse_analysis::figure::Format> {
        dormouse_analysis::figure::Format::of(a)
    }
    fn traits()
    where
        dormouse_analysis::figure::Format:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Ink {
    fn variants(value: dormouse_analysis::figure::Ink) {
        match value {
            dormouse_analysis::figure::Ink::Text => {}
            dormouse_analysis::figure::Ink::Weak => {}
            dormouse_analysis::figure::Ink::Faint => {}
            dormouse_analysis::figure::Ink::Data(f0, f1) => {
                let _: dormouse_analysis::figure::Colour = f0;
                let _: f32 = f1;
            }
        }
    }
    fn traits()
    where
        dormouse_analysis::figure::Ink:
            Copy + Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Layer {
    fn variants(value: dormouse_analysis::figure::Layer) {
        match value {
            dormouse_analysis::figure::Layer::Line(f0) => {
                let _: dormouse_analysis::figure::Series = f0;
            }
            dormouse_analysis::figure::Layer::Guide(f0) => {
                let _: dormouse_analysis::figure::Series = f0;
            }
            dormouse_analysis::figure::Layer::Bars { series, width } => {
                let _: dormouse_analysis::figure::Series = series;
                let _: f64 = width;
            }
            dormouse_analysis::figure::Layer::Means(f0) => {
                let _: dormouse_analysis::figure::Series = f0;
            }
            dormouse_analysis::figure::Layer::Dots { colour, dots } => {
                let _: dormouse_analysis::figure::Colour = colour;
                let _: Vec<(dormouse_analysis::figure::Point, String)> = dots;
            }
            dormouse_analysis::figure::Layer::Heat { rows, full, colour, unit } => {
                let _: Vec<Vec<f64>> = rows;
                let _: f64 = full;
                let _: dormouse_analysis::figure::Colour = colour;
                let _: String = unit;
            }
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_analysis::figure::Layer: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Panel {
    fn fields(value: dormouse_analysis::figure::Panel) {
        let dormouse_analysis::figure::Panel { title, x, y, layers, significance, shaded, .. } = value;
        let _: String = title;
        let _: dormouse_analysis::figure::Axis = x;
        let _: dormouse_analysis::figure::Axis = y;
        let _: Vec<dormouse_analysis::figure::Layer> = layers;
        let _: Vec<dormouse_analysis::figure::Significance> = significance;
        let _: Vec<[f64; 2]> = shaded;
    }
    fn new(
        a: impl Into<String>,
        b: dormouse_analysis::figure::Axis,
        c: dormouse_analysis::figure::Axis,
        d: Vec<dormouse_analysis::figure::Layer>,
    ) -> dormouse_analysis::figure::Panel {
        dormouse_analysis::figure::Panel::new(a, b, c, d)
    }
    fn traits()
    where
        dormouse_analysis::figure::Panel: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Point {
    fn fields(value: dormouse_analysis::figure::Point) {
        let dormouse_analysis::figure::Point { x, y, error, .. } = value;
        let _: f64 = x;
        let _: f64 = y;
        let _: f64 = error;
    }
    fn new(a: f64, b: f64) -> dormouse_analysis::figure::Point {
        dormouse_analysis::figure::Point::new(a, b)
    }
    fn with_error(a: f64, b: f64, c: f64) -> dormouse_analysis::figure::Point {
        dormouse_analysis::figure::Point::with_error(a, b, c)
    }
    fn traits()
    where
        dormouse_analysis::figure::Point: Copy + Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Position {
    fn alias(value: dormouse_analysis::figure::Position) -> [f32; 2] {
        value
    }
}

mod analysis_figure_ReadOut {
    fn fields(value: dormouse_analysis::figure::ReadOut) {
        let dormouse_analysis::figure::ReadOut { heading, lines, marks, .. } = value;
        let _: String = heading;
        let _: Vec<(Option<dormouse_analysis::figure::Colour>, String)> = lines;
        let _: Vec<(dormouse_analysis::figure::Colour, dormouse_analysis::figure::Position)> = marks;
    }
    fn traits()
    where
        dormouse_analysis::figure::ReadOut:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Scene {
    fn fields(value: dormouse_analysis::figure::Scene) {
        let dormouse_analysis::figure::Scene { size, shapes, .. } = value;
        let _: [f32; 2] = size;
        let _: Vec<dormouse_analysis::figure::Shape> = shapes;
    }
    fn traits()
    where
        dormouse_analysis::figure::Scene:
            Send + Sync + std::clone::Clone + std::default::Default + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Series {
    fn fields(value: dormouse_analysis::figure::Series) {
        let dormouse_analysis::figure::Series { name, colour, points, .. } = value;
        let _: String = name;
        let _: dormouse_analysis::figure::Colour = colour;
        let _: Vec<dormouse_analysis::figure::Point> = points;
    }
    fn new(
        a: impl Into<String>,
        b: dormouse_analysis::figure::Colour,
        c: Vec<dormouse_analysis::figure::Point>,
    ) -> dormouse_analysis::figure::Series {
        dormouse_analysis::figure::Series::new(a, b, c)
    }
    fn traits()
    where
        dormouse_analysis::figure::Series: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Shape {
    fn variants(value: dormouse_analysis::figure::Shape) {
        match value {
            dormouse_analysis::figure::Shape::Line { points, width, ink } => {
                let _: Vec<dormouse_analysis::figure::Position> = points;
                let _: f32 = width;
                let _: dormouse_analysis::figure::Ink = ink;
            }
            dormouse_analysis::figure::Shape::Band { edges, ink } => {
                let _: Vec<[dormouse_analysis::figure::Position; 2]> = edges;
                let _: dormouse_analysis::figure::Ink = ink;
            }
            dormouse_analysis::figure::Shape::Rectangle { min, max, ink } => {
                let _: dormouse_analysis::figure::Position = min;
                let _: dormouse_analysis::figure::Position = max;
                let _: dormouse_analysis::figure::Ink = ink;
            }
            dormouse_analysis::figure::Shape::Dot { centre, radius, ink } => {
                let _: dormouse_analysis::figure::Position = centre;
                let _: f32 = radius;
                let _: dormouse_analysis::figure::Ink = ink;
            }
            dormouse_analysis::figure::Shape::Text(f0) => {
                let _: dormouse_analysis::figure::Text = f0;
            }
        }
    }
    fn traits()
    where
        dormouse_analysis::figure::Shape:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Significance {
    fn fields(value: dormouse_analysis::figure::Significance) {
        let dormouse_analysis::figure::Significance { label, colours, spans, .. } = value;
        let _: String = label;
        let _: [dormouse_analysis::figure::Colour; 2] = colours;
        let _: Vec<[f64; 2]> = spans;
    }
    fn new(
        a: impl Into<String>,
        b: [dormouse_analysis::figure::Colour; 2],
        c: Vec<[f64; 2]>,
    ) -> dormouse_analysis::figure::Significance {
        dormouse_analysis::figure::Significance::new(a, b, c)
    }
    fn traits()
    where
        dormouse_analysis::figure::Significance: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod analysis_figure_Text {
    fn fields(value: dormouse_analysis::figure::Text) {
        let dormouse_analysis::figure::Text { text, at, anchor, size, bold, upright, ink, .. } = value;
        let _: String = text;
        let _: dormouse_analysis::figure::Position = at;
        let _: dormouse_analysis::figure::Anchor = anchor;
        let _: f32 = size;
        let _: bool = bold;
        let _: bool = upright;
        let _: dormouse_analysis::figure::Ink = ink;
    }
    fn traits()
    where
        dormouse_analysis::figure::Text:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod analysis_parse_time_of_day {
    fn parse_time_of_day(a: &str) -> Option<f64> {
        dormouse_analysis::parse_time_of_day(a)
    }
}

mod analysis_psd {
    fn psd(
        a: &dormouse_core::ScoredRecording,
        b: &dormouse_analysis::Protocol,
        c: &dormouse_core::Progress,
    ) -> Result<dormouse_analysis::Psd, dormouse_analysis::Error> {
        dormouse_analysis::psd(a, b, c)
    }
}

mod analysis_workbook {
    fn workbook<'a>(
        a: impl std::iter::IntoIterator<Item = &'a dormouse_analysis::Table>,
    ) -> Result<Vec<u8>, dormouse_analysis::Error> {
        dormouse_analysis::workbook(a)
    }
}

mod core_Agreement {
    fn add(a: &mut dormouse_core::Agreement, b: dormouse_core::Stage, c: dormouse_core::Stage, d: usize) {
        dormouse_core::Agreement::add(a, b, c, d)
    }
    fn merge(a: &mut dormouse_core::Agreement, b: &dormouse_core::Agreement) {
        dormouse_core::Agreement::merge(a, b)
    }
    fn among(a: &dormouse_core::Agreement, b: &[dormouse_core::Stage]) -> dormouse_core::Agreement {
        dormouse_core::Agreement::among(a, b)
    }
    fn stages(a: &dormouse_core::Agreement) -> Vec<dormouse_core::Stage> {
        dormouse_core::Agreement::stages(a)
    }
    fn count(a: &dormouse_core::Agreement, b: dormouse_core::Stage, c: dormouse_core::Stage) -> usize {
        dormouse_core::Agreement::count(a, b, c)
    }
    fn epochs(a: &dormouse_core::Agreement) -> usize {
        dormouse_core::Agreement::epochs(a)
    }
    fn accuracy(a: &dormouse_core::Agreement) -> Option<f64> {
        dormouse_core::Agreement::accuracy(a)
    }
    fn kappa(a: &dormouse_core::Agreement) -> Option<f64> {
        dormouse_core::Agreement::kappa(a)
    }
    fn precision(a: &dormouse_core::Agreement, b: dormouse_core::Stage) -> Option<f64> {
        dormouse_core::Agreement::precision(a, b)
    }
    fn recall(a: &dormouse_core::Agreement, b: dormouse_core::Stage) -> Option<f64> {
        dormouse_core::Agreement::recall(a, b)
    }
    fn specificity(a: &dormouse_core::Agreement, b: dormouse_core::Stage) -> Option<f64> {
        dormouse_core::Agreement::specificity(a, b)
    }
    fn f1(a: &dormouse_core::Agreement, b: dormouse_core::Stage) -> Option<f64> {
        dormouse_core::Agreement::f1(a, b)
    }
    fn traits()
    where
        dormouse_core::Agreement: Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug,
    {
    }
}

mod core_Annotation {
    fn fields(value: dormouse_core::Annotation) {
        let dormouse_core::Annotation { onset_s, duration_s, text } = value;
        let _: f64 = onset_s;
        let _: f64 = duration_s;
        let _: String = text;
    }
    fn traits()
    where
        dormouse_core::Annotation: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Assignment {
    fn fields(value: dormouse_core::Assignment) {
        let dormouse_core::Assignment { role, label, minus } = value;
        let _: dormouse_core::Role = role;
        let _: String = label;
        let _: Option<String> = minus;
    }
    fn new(a: dormouse_core::Role, b: impl Into<String>) -> dormouse_core::Assignment {
        dormouse_core::Assignment::new(a, b)
    }
    fn name(a: &dormouse_core::Assignment) -> String {
        dormouse_core::Assignment::name(a)
    }
    fn traits()
    where
        dormouse_core::Assignment:
            Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Band {
    fn fields(value: dormouse_core::Band) {
        let dormouse_core::Band { low_hz, high_hz } = value;
        let _: f64 = low_hz;
        let _: f64 = high_hz;
    }
    fn at(a: f64) -> dormouse_core::Band {
        dormouse_core::Band::at(a)
    }
    fn is_density(a: dormouse_core::Band) -> bool {
        dormouse_core::Band::is_density(a)
    }
    fn centre_hz(a: dormouse_core::Band) -> f64 {
        dormouse_core::Band::centre_hz(a)
    }
    fn density(a: dormouse_core::Band, b: f32) -> f32 {
        dormouse_core::Band::density(a, b)
    }
    fn traits()
    where
        dormouse_core::Band: Copy + Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Body {
    fn variants(value: dormouse_core::Body) {
        match value {
            dormouse_core::Body::Signals(f0) => {
                let _: std::sync::Arc<dyn dormouse_core::SampleSource> = f0;
            }
            dormouse_core::Body::Powers(f0) => {
                let _: dormouse_core::PowerTable = f0;
            }
        }
    }
    fn traits()
    where
        dormouse_core::Body: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod core_Bout {
    fn fields(value: dormouse_core::Bout) {
        let dormouse_core::Bout { stage, epochs } = value;
        let _: dormouse_core::Stage = stage;
        let _: dormouse_core::EpochRange = epochs;
    }
    fn traits()
    where
        dormouse_core::Bout:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Cancelled {
    fn traits()
    where
        dormouse_core::Cancelled: Copy
            + From<dormouse_core::Cancelled>
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod core_Channel {
    fn fields(value: dormouse_core::Channel) {
        let dormouse_core::Channel { label, unit, rate_hz, stored_samples, limits, usable } = value;
        let _: String = label;
        let _: String = unit;
        let _: f64 = rate_hz;
        let _: u64 = stored_samples;
        let _: Option<(f32, f32)> = limits;
        let _: bool = usable;
    }
    fn traits()
    where
        dormouse_core::Channel: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Cohort {
    fn fields(value: dormouse_core::Cohort) {
        let dormouse_core::Cohort { name, members } = value;
        let _: String = name;
        let _: Vec<dormouse_core::Member> = members;
    }
    fn traits()
    where
        dormouse_core::Cohort: Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug,
    {
    }
}

mod core_Defect {
    fn variants(value: dormouse_core::Defect) {
        match value {
            dormouse_core::Defect::Clipping => {}
            dormouse_core::Defect::FlatLine => {}
            dormouse_core::Defect::ExtremeAmplitude => {}
        }
    }
    fn traits()
    where
        dormouse_core::Defect:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Edit {
    fn variants(value: dormouse_core::Edit) {
        match value {
            dormouse_core::Edit::Marks(f0) => {
                let _: Vec<(dormouse_core::Epoch, dormouse_core::Mark)> = f0;
            }
            dormouse_core::Edit::Prediction(f0) => {
                let _: Option<std::sync::Arc<dormouse_core::Prediction>> = f0;
            }
            dormouse_core::Edit::Notes(f0) => {
                let _: Vec<dormouse_core::Annotation> = f0;
            }
            dormouse_core::Edit::Together(f0) => {
                let _: Vec<dormouse_core::Edit> = f0;
            }
            _ => {}
        }
    }
    fn is_empty(a: &dormouse_core::Edit) -> bool {
        dormouse_core::Edit::is_empty(a)
    }
    fn traits()
    where
        dormouse_core::Edit: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Epoch {
    fn fields(value: dormouse_core::Epoch) {
        let dormouse_core::Epoch(f0) = value;
        let _: usize = f0;
    }
    fn number(a: dormouse_core::Epoch) -> usize {
        dormouse_core::Epoch::number(a)
    }
    fn traits()
    where
        dormouse_core::Epoch: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::Ord
            + std::cmp::PartialEq
            + std::cmp::PartialOrd
            + std::default::Default
            + std::fmt::Debug
            + std::hash::Hash,
    {
    }
}

mod core_EpochGrid {
    fn fields(value: dormouse_core::EpochGrid) {
        let dormouse_core::EpochGrid { length, count } = value;
        let _: dormouse_core::EpochLength = length;
        let _: usize = count;
    }
    fn covering(a: f64, b: dormouse_core::EpochLength) -> dormouse_core::EpochGrid {
        dormouse_core::EpochGrid::covering(a, b)
    }
    fn all(a: dormouse_core::EpochGrid) -> dormouse_core::EpochRange {
        dormouse_core::EpochGrid::all(a)
    }
    fn onset_s(a: dormouse_core::EpochGrid, b: dormouse_core::Epoch) -> f64 {
        dormouse_core::EpochGrid::onset_s(a, b)
    }
    fn duration_s(a: dormouse_core::EpochGrid) -> f64 {
        dormouse_core::EpochGrid::duration_s(a)
    }
    fn nearest(a: dormouse_core::EpochGrid, b: f64) -> dormouse_core::Epoch {
        dormouse_core::EpochGrid::nearest(a, b)
    }
    fn overlapping(a: dormouse_core::EpochGrid, b: f64, c: f64) -> dormouse_core::EpochRange {
        dormouse_core::EpochGrid::overlapping(a, b, c)
    }
    fn traits()
    where
        dormouse_core::EpochGrid:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_EpochLength {
    const CHOICES_S: std::ops::RangeInclusive<f64> = dormouse_core::EpochLength::CHOICES_S;
    fn from_seconds(a: f64) -> Result<dormouse_core::EpochLength, dormouse_core::EpochLengthError> {
        dormouse_core::EpochLength::from_seconds(a)
    }
    fn chosen(a: f64) -> Result<dormouse_core::EpochLength, dormouse_core::EpochLengthError> {
        dormouse_core::EpochLength::chosen(a)
    }
    fn seconds(a: dormouse_core::EpochLength) -> f64 {
        dormouse_core::EpochLength::seconds(a)
    }
    fn traits()
    where
        dormouse_core::EpochLength: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::Ord
            + std::cmp::PartialEq
            + std::cmp::PartialOrd
            + std::fmt::Debug
            + std::fmt::Display
            + std::hash::Hash,
    {
    }
}

mod core_EpochLengthError {
    fn traits()
    where
        dormouse_core::EpochLengthError: Send
            + Sync
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod core_EpochRange {
    fn fields(value: dormouse_core::EpochRange) {
        let dormouse_core::EpochRange { start, end } = value;
        let _: dormouse_core::Epoch = start;
        let _: dormouse_core::Epoch = end;
    }
    fn spanning(a: dormouse_core::Epoch, b: dormouse_core::Epoch) -> dormouse_core::EpochRange {
        dormouse_core::EpochRange::spanning(a, b)
    }
    fn len(a: dormouse_core::EpochRange) -> usize {
        dormouse_core::EpochRange::len(a)
    }
    fn is_empty(a: dormouse_core::EpochRange) -> bool {
        dormouse_core::EpochRange::is_empty(a)
    }
    fn contains(a: dormouse_core::EpochRange, b: dormouse_core::Epoch) -> bool {
        dormouse_core::EpochRange::contains(a, b)
    }
    fn indices(a: dormouse_core::EpochRange) -> std::ops::Range<usize> {
        dormouse_core::EpochRange::indices(a)
    }
    fn iter(
        a: dormouse_core::EpochRange,
    ) -> impl std::iter::DoubleEndedIterator<Item = dormouse_core::Epoch>
    + std::iter::ExactSizeIterator
    + std::clone::Clone {
        dormouse_core::EpochRange::iter(a)
    }
    fn traits()
    where
        dormouse_core::EpochRange: Copy
            + From<std::ops::Range<usize>>
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod core_Gap {
    fn fields(value: dormouse_core::Gap) {
        let dormouse_core::Gap { onset_s, duration_s } = value;
        let _: f64 = onset_s;
        let _: f64 = duration_s;
    }
    fn traits()
    where
        dormouse_core::Gap: Copy + Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_History {
    fn apply<Context>(
        a: &mut dormouse_core::History<Context>,
        b: &mut dormouse_core::Scoring,
        c: dormouse_core::Edit,
        d: Context,
    ) -> bool {
        dormouse_core::History::apply(a, b, c, d)
    }
    fn undo<'s, Context>(
        a: &'s mut dormouse_core::History<Context>,
        b: &mut dormouse_core::Scoring,
    ) -> Option<&'s Context> {
        dormouse_core::History::undo(a, b)
    }
    fn redo<'s, Context>(
        a: &'s mut dormouse_core::History<Context>,
        b: &mut dormouse_core::Scoring,
    ) -> Option<&'s Context> {
        dormouse_core::History::redo(a, b)
    }
    fn can_undo<Context>(a: &dormouse_core::History<Context>) -> bool {
        dormouse_core::History::can_undo(a)
    }
    fn can_redo<Context>(a: &dormouse_core::History<Context>) -> bool {
        dormouse_core::History::can_redo(a)
    }
}

mod core_Label {
    fn variants(value: dormouse_core::Label) {
        match value {
            dormouse_core::Label::Technician(f0) => {
                let _: dormouse_core::Stage = f0;
            }
            dormouse_core::Label::Imported(f0) => {
                let _: dormouse_core::Stage = f0;
            }
        }
    }
    fn stage(a: dormouse_core::Label) -> dormouse_core::Stage {
        dormouse_core::Label::stage(a)
    }
    fn source(a: dormouse_core::Label) -> dormouse_core::Source {
        dormouse_core::Label::source(a)
    }
    fn traits()
    where
        dormouse_core::Label:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Lead {
    fn role(a: &dormouse_core::Lead) -> dormouse_core::Role {
        dormouse_core::Lead::role(a)
    }
    fn name<'s>(a: &'s dormouse_core::Lead) -> &'s str {
        dormouse_core::Lead::name(a)
    }
    fn unit<'s>(a: &'s dormouse_core::Lead) -> &'s str {
        dormouse_core::Lead::unit(a)
    }
    fn rate_hz(a: &dormouse_core::Lead) -> f64 {
        dormouse_core::Lead::rate_hz(a)
    }
    fn limits(a: &dormouse_core::Lead) -> Option<(f32, f32)> {
        dormouse_core::Lead::limits(a)
    }
    fn table<'s>(a: &'s dormouse_core::Lead) -> Option<&'s std::sync::Arc<dormouse_core::Spectra>> {
        dormouse_core::Lead::table(a)
    }
    fn sample_at(a: &dormouse_core::Lead, b: f64) -> u64 {
        dormouse_core::Lead::sample_at(a, b)
    }
    fn read(
        a: &dormouse_core::Lead,
        b: std::ops::Range<u64>,
        c: &mut Vec<f32>,
    ) -> Result<(), dormouse_core::ReadError> {
        dormouse_core::Lead::read(a, b, c)
    }
    fn measure_epochs(
        a: &dormouse_core::Lead,
        b: dormouse_core::EpochGrid,
        c: usize,
        d: &dormouse_core::Progress,
        e: impl std::ops::FnMut(&[f32], &mut [f32]) + std::clone::Clone + Send,
    ) -> Result<Vec<f32>, dormouse_core::LeadError> {
        dormouse_core::Lead::measure_epochs(a, b, c, d, e)
    }
    fn welch(
        a: &dormouse_core::Lead,
        b: dormouse_core::EpochGrid,
        c: dormouse_core::SpectrumSettings,
    ) -> (dormouse_signal::Welch, Vec<dormouse_core::Band>) {
        dormouse_core::Lead::welch(a, b, c)
    }
    fn spectra_at_hand(
        a: &dormouse_core::Lead,
        b: dormouse_core::EpochGrid,
        c: dormouse_core::SpectrumSettings,
    ) -> Option<std::sync::Arc<dormouse_core::Spectra>> {
        dormouse_core::Lead::spectra_at_hand(a, b, c)
    }
    fn spectra(
        a: &dormouse_core::Lead,
        b: dormouse_core::EpochGrid,
        c: dormouse_core::SpectrumSettings,
        d: &dormouse_core::Progress,
    ) -> Result<std::sync::Arc<dormouse_core::Spectra>, dormouse_core::LeadError> {
        dormouse_core::Lead::spectra(a, b, c, d)
    }
    fn traits()
    where
        dormouse_core::Lead: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod core_LeadDisplay {
    fn fields(value: dormouse_core::LeadDisplay) {
        let dormouse_core::LeadDisplay { name, gain, hidden, high_pass_hz, low_pass_hz, notch_hz } = value;
        let _: String = name;
        let _: f32 = gain;
        let _: bool = hidden;
        let _: Option<f64> = high_pass_hz;
        let _: Option<f64> = low_pass_hz;
        let _: Option<f64> = notch_hz;
    }
    fn traits()
    where
        dormouse_core::LeadDisplay: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_LeadError {
    fn variants(value: dormouse_core::LeadError) {
        match value {
            dormouse_core::LeadError::Read(f0) => {
                let _: dormouse_core::ReadError = f0;
            }
            dormouse_core::LeadError::Cancelled(f0) => {
                let _: dormouse_core::Cancelled = f0;
            }
        }
    }
    fn traits()
    where
        dormouse_core::LeadError: From<dormouse_core::Cancelled>
            + From<dormouse_core::ReadError>
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod core_LossCurve {
    fn points(a: &dormouse_core::LossCurve) -> Vec<[f32; 2]> {
        dormouse_core::LossCurve::points(a)
    }
    fn add(a: &dormouse_core::LossCurve, b: f32, c: f32) {
        dormouse_core::LossCurve::add(a, b, c)
    }
    fn traits()
    where
        dormouse_core::LossCurve: Send + Sync + std::clone::Clone + std::default::Default + std::fmt::Debug,
    {
    }
}

mod core_Mark {
    fn fields(value: dormouse_core::Mark) {
        let dormouse_core::Mark { label, artifact } = value;
        let _: Option<dormouse_core::Label> = label;
        let _: bool = artifact;
    }
    fn traits()
    where
        dormouse_core::Mark: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug,
    {
    }
}

mod core_Member {
    fn fields(value: dormouse_core::Member) {
        let dormouse_core::Member { recording, scores, animal, subject, traits } = value;
        let _: std::path::PathBuf = recording;
        let _: Option<std::path::PathBuf> = scores;
        let _: Option<String> = animal;
        let _: String = subject;
        let _: std::collections::BTreeMap<String, String> = traits;
    }
    fn is_unknown(a: &str) -> bool {
        dormouse_core::Member::is_unknown(a)
    }
    fn traits()
    where
        dormouse_core::Member: Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug,
    {
    }
}

mod core_MemorySamples {
    fn fields(value: dormouse_core::MemorySamples) {
        let dormouse_core::MemorySamples(f0) = value;
        let _: Vec<Vec<f32>> = f0;
    }
    fn traits()
    where
        dormouse_core::MemorySamples: Send + Sync + dormouse_core::SampleSource + std::fmt::Debug,
    {
    }
}

mod core_PowerTable {
    fn fields(value: dormouse_core::PowerTable) {
        let dormouse_core::PowerTable { epoch_length, spectra, marks } = value;
        let _: dormouse_core::EpochLength = epoch_length;
        let _: Vec<std::sync::Arc<dormouse_core::Spectra>> = spectra;
        let _: Vec<dormouse_core::Mark> = marks;
    }
    fn traits()
    where
        dormouse_core::PowerTable: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod core_Prediction {
    fn fields(value: dormouse_core::Prediction) {
        let dormouse_core::Prediction { model, learned_from, defects, warnings, .. } = value;
        let _: String = model;
        let _: usize = learned_from;
        let _: std::collections::BTreeMap<dormouse_core::Epoch, dormouse_core::Defect> = defects;
        let _: Vec<String> = warnings;
    }
    fn new(
        a: String,
        b: Vec<dormouse_core::Stage>,
        c: Vec<Option<u8>>,
        d: Vec<f32>,
    ) -> dormouse_core::Prediction {
        dormouse_core::Prediction::new(a, b, c, d)
    }
    fn stages<'s>(a: &'s dormouse_core::Prediction) -> &'s [dormouse_core::Stage] {
        dormouse_core::Prediction::stages(a)
    }
    fn epochs(a: &dormouse_core::Prediction) -> usize {
        dormouse_core::Prediction::epochs(a)
    }
    fn call(a: &dormouse_core::Prediction, b: dormouse_core::Epoch) -> Option<usize> {
        dormouse_core::Prediction::call(a, b)
    }
    fn stage(a: &dormouse_core::Prediction, b: dormouse_core::Epoch) -> dormouse_core::Stage {
        dormouse_core::Prediction::stage(a, b)
    }
    fn probabilities<'s>(a: &'s dormouse_core::Prediction, b: dormouse_core::Epoch) -> &'s [f32] {
        dormouse_core::Prediction::probabilities(a, b)
    }
    fn confidence(a: &dormouse_core::Prediction, b: dormouse_core::Epoch) -> Option<f32> {
        dormouse_core::Prediction::confidence(a, b)
    }
    fn traits()
    where
        dormouse_core::Prediction: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Progress {
    fn between(a: &dormouse_core::Progress, b: f32, c: f32) -> dormouse_core::Progress {
        dormouse_core::Progress::between(a, b, c)
    }
    fn part(a: &dormouse_core::Progress, b: usize, c: usize) -> dormouse_core::Progress {
        dormouse_core::Progress::part(a, b, c)
    }
    fn advance(a: &dormouse_core::Progress, b: f32) -> Result<(), dormouse_core::Cancelled> {
        dormouse_core::Progress::advance(a, b)
    }
    fn check(a: &dormouse_core::Progress) -> Result<(), dormouse_core::Cancelled> {
        dormouse_core::Progress::check(a)
    }
    fn say(a: &dormouse_core::Progress, b: impl Into<String>) {
        dormouse_core::Progress::say(a, b)
    }
    fn detail(a: &dormouse_core::Progress, b: impl Into<String>) {
        dormouse_core::Progress::detail(a, b)
    }
    fn new_curve(a: &dormouse_core::Progress) -> dormouse_core::LossCurve {
        dormouse_core::Progress::new_curve(a)
    }
    fn forget_curves(a: &dormouse_core::Progress) {
        dormouse_core::Progress::forget_curves(a)
    }
    fn curves(a: &dormouse_core::Progress) -> Vec<dormouse_core::LossCurve> {
        dormouse_core::Progress::curves(a)
    }
    fn cancel(a: &dormouse_core::Progress) {
        dormouse_core::Progress::cancel(a)
    }
    fn fraction(a: &dormouse_core::Progress) -> f32 {
        dormouse_core::Progress::fraction(a)
    }
    fn message(a: &dormouse_core::Progress) -> String {
        dormouse_core::Progress::message(a)
    }
    fn traits()
    where
        dormouse_core::Progress: Send + Sync + std::clone::Clone + std::default::Default + std::fmt::Debug,
    {
    }
}

mod core_ReadError {
    fn fields(value: dormouse_core::ReadError) {
        let dormouse_core::ReadError(f0) = value;
        let _: String = f0;
    }
    fn traits()
    where
        dormouse_core::ReadError: From<dormouse_core::ReadError>
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod core_Recording {
    fn fields(value: dormouse_core::Recording) {
        let dormouse_core::Recording {
            name,
            start,
            duration_s,
            channels,
            annotations,
            gaps,
            repairs,
            simulated,
            body,
            ..
        } = value;
        let _: String = name;
        let _: Option<chrono::NaiveDateTime> = start;
        let _: f64 = duration_s;
        let _: Vec<dormouse_core::Channel> = channels;
        let _: Vec<dormouse_core::Annotation> = annotations;
        let _: Vec<dormouse_core::Gap> = gaps;
        let _: Vec<String> = repairs;
        let _: bool = simulated;
        let _: dormouse_core::Body = body;
    }
    fn new(
        a: impl Into<String>,
        b: f64,
        c: Vec<dormouse_core::Channel>,
        d: dormouse_core::Body,
    ) -> dormouse_core::Recording {
        dormouse_core::Recording::new(a, b, c, d)
    }
    fn channel_index(a: &dormouse_core::Recording, b: &str) -> Option<usize> {
        dormouse_core::Recording::channel_index(a, b)
    }
    fn power_table<'s>(a: &'s dormouse_core::Recording) -> Option<&'s dormouse_core::PowerTable> {
        dormouse_core::Recording::power_table(a)
    }
    fn clock_at(a: &dormouse_core::Recording, b: f64) -> Option<chrono::NaiveDateTime> {
        dormouse_core::Recording::clock_at(a, b)
    }
    fn traits()
    where
        dormouse_core::Recording: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod core_Role {
    fn variants(value: dormouse_core::Role) {
        match value {
            dormouse_core::Role::Eeg => {}
            dormouse_core::Role::Eeg2 => {}
            dormouse_core::Role::Cerebellar => {}
            dormouse_core::Role::Emg => {}
            dormouse_core::Role::Eye => {}
            dormouse_core::Role::Lfp => {}
            dormouse_core::Role::Other => {}
            _ => {}
        }
    }
    const ALL: [dormouse_core::Role; 7] = dormouse_core::Role::ALL;
    fn key(a: dormouse_core::Role) -> &'static str {
        dormouse_core::Role::key(a)
    }
    fn from_key(a: &str) -> Option<dormouse_core::Role> {
        dormouse_core::Role::from_key(a)
    }
    fn repeats(a: dormouse_core::Role) -> bool {
        dormouse_core::Role::repeats(a)
    }
    fn traits()
    where
        dormouse_core::Role: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::Ord
            + std::cmp::PartialEq
            + std::cmp::PartialOrd
            + std::fmt::Debug
            + std::fmt::Display
            + std::hash::Hash,
    {
    }
}

mod core_SampleSource {
    struct Own;
    impl dormouse_core::SampleSource for Own {
        fn read(
            self: &Self,
            _: usize,
            _: std::ops::Range<u64>,
            _: &mut Vec<f32>,
        ) -> Result<(), dormouse_core::ReadError> {
            unreachable!()
        }
    }
}

mod core_ScoredRecording {
    fn fields(value: dormouse_core::ScoredRecording) {
        let dormouse_core::ScoredRecording { recording, setup, scoring } = value;
        let _: std::sync::Arc<dormouse_core::Recording> = recording;
        let _: dormouse_core::Setup = setup;
        let _: dormouse_core::Scoring = scoring;
    }
    fn traits()
    where
        dormouse_core::ScoredRecording: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod core_Scoring {
    fn unscored(a: dormouse_core::EpochGrid) -> dormouse_core::Scoring {
        dormouse_core::Scoring::unscored(a)
    }
    fn with_marks(a: dormouse_core::EpochGrid, b: Vec<dormouse_core::Mark>) -> dormouse_core::Scoring {
        dormouse_core::Scoring::with_marks(a, b)
    }
    fn grid(a: &dormouse_core::Scoring) -> dormouse_core::EpochGrid {
        dormouse_core::Scoring::grid(a)
    }
    fn marks<'s>(
        a: &'s dormouse_core::Scoring,
    ) -> impl std::iter::Iterator<Item = &'s dormouse_core::Mark> + std::clone::Clone {
        dormouse_core::Scoring::marks(a)
    }
    fn changed_since(a: &dormouse_core::Scoring, b: &dormouse_core::Scoring) -> dormouse_core::EpochRange {
        dormouse_core::Scoring::changed_since(a, b)
    }
    fn mark(a: &dormouse_core::Scoring, b: dormouse_core::Epoch) -> dormouse_core::Mark {
        dormouse_core::Scoring::mark(a, b)
    }
    fn prediction<'s>(
        a: &'s dormouse_core::Scoring,
    ) -> Option<&'s std::sync::Arc<dormouse_core::Prediction>> {
        dormouse_core::Scoring::prediction(a)
    }
    fn notes<'s>(a: &'s dormouse_core::Scoring) -> &'s [dormouse_core::Annotation] {
        dormouse_core::Scoring::notes(a)
    }
    fn label(a: &dormouse_core::Scoring, b: dormouse_core::Epoch) -> Option<dormouse_core::Stage> {
        dormouse_core::Scoring::label(a, b)
    }
    fn predicted(a: &dormouse_core::Scoring, b: dormouse_core::Epoch) -> dormouse_core::Stage {
        dormouse_core::Scoring::predicted(a, b)
    }
    fn stage(a: &dormouse_core::Scoring, b: dormouse_core::Epoch) -> dormouse_core::Stage {
        dormouse_core::Scoring::stage(a, b)
    }
    fn stages<'s>(
        a: &'s dormouse_core::Scoring,
    ) -> impl std::iter::ExactSizeIterator<Item = dormouse_core::Stage> + 's {
        dormouse_core::Scoring::stages(a)
    }
    fn source(a: &dormouse_core::Scoring, b: dormouse_core::Epoch) -> Option<dormouse_core::Source> {
        dormouse_core::Scoring::source(a, b)
    }
    fn is_artifact(a: &dormouse_core::Scoring, b: dormouse_core::Epoch) -> bool {
        dormouse_core::Scoring::is_artifact(a, b)
    }
    fn labelled(a: &dormouse_core::Scoring) -> usize {
        dormouse_core::Scoring::labelled(a)
    }
    fn bouts(a: &dormouse_core::Scoring) -> Vec<dormouse_core::Bout> {
        dormouse_core::Scoring::bouts(a)
    }
    fn remark(
        a: &dormouse_core::Scoring,
        b: dormouse_core::EpochRange,
        c: impl std::ops::FnMut(dormouse_core::Epoch, dormouse_core::Mark) -> dormouse_core::Mark,
    ) -> dormouse_core::Edit {
        dormouse_core::Scoring::remark(a, b, c)
    }
    fn confirmation(a: &dormouse_core::Scoring, b: dormouse_core::EpochRange) -> dormouse_core::Edit {
        dormouse_core::Scoring::confirmation(a, b)
    }
    fn apply(a: &mut dormouse_core::Scoring, b: dormouse_core::Edit) -> dormouse_core::Edit {
        dormouse_core::Scoring::apply(a, b)
    }
    fn traits()
    where
        dormouse_core::Scoring: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Setup {
    fn fields(value: dormouse_core::Setup) {
        let dormouse_core::Setup { species, epoch_length, assignments, animal, age_years } = value;
        let _: dormouse_core::Species = species;
        let _: dormouse_core::EpochLength = epoch_length;
        let _: Vec<dormouse_core::Assignment> = assignments;
        let _: Option<String> = animal;
        let _: Option<u8> = age_years;
    }
    fn guess(a: &dormouse_core::Recording, b: dormouse_core::Species) -> dormouse_core::Setup {
        dormouse_core::Setup::guess(a, b)
    }
    fn guess_animals(a: &dormouse_core::Recording, b: dormouse_core::Species) -> Vec<dormouse_core::Setup> {
        dormouse_core::Setup::guess_animals(a, b)
    }
    fn suggest(a: &dormouse_core::Recording, b: dormouse_core::Species) -> Option<dormouse_core::Setup> {
        dormouse_core::Setup::suggest(a, b)
    }
    fn grid(
        a: &dormouse_core::Setup,
        b: &dormouse_core::Recording,
    ) -> Result<dormouse_core::EpochGrid, dormouse_core::SetupError> {
        dormouse_core::Setup::grid(a, b)
    }
    fn leads(
        a: &dormouse_core::Setup,
        b: &std::sync::Arc<dormouse_core::Recording>,
    ) -> Result<Vec<dormouse_core::Lead>, dormouse_core::SetupError> {
        dormouse_core::Setup::leads(a, b)
    }
    fn traits()
    where
        dormouse_core::Setup:
            Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_SetupError {
    fn variants(value: dormouse_core::SetupError) {
        match value {
            dormouse_core::SetupError::NoRoles { channels } => {
                let _: String = channels;
            }
            dormouse_core::SetupError::NoSuchChannel { label, channels } => {
                let _: String = label;
                let _: String = channels;
            }
            dormouse_core::SetupError::Unusable(f0) => {
                let _: String = f0;
            }
            dormouse_core::SetupError::RepeatedRole(f0) => {
                let _: dormouse_core::Role = f0;
            }
            dormouse_core::SetupError::Derivation { name, reason } => {
                let _: String = name;
                let _: &'static str = reason;
            }
            dormouse_core::SetupError::ShorterThanAnEpoch { duration_s, epoch_length } => {
                let _: f64 = duration_s;
                let _: dormouse_core::EpochLength = epoch_length;
            }
            dormouse_core::SetupError::FixedEpochLength { own, asked } => {
                let _: dormouse_core::EpochLength = own;
                let _: dormouse_core::EpochLength = asked;
            }
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_core::SetupError: Send
            + Sync
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod core_Source {
    fn variants(value: dormouse_core::Source) {
        match value {
            dormouse_core::Source::Model => {}
            dormouse_core::Source::Technician => {}
            dormouse_core::Source::Imported => {}
        }
    }
    fn key(a: dormouse_core::Source) -> &'static str {
        dormouse_core::Source::key(a)
    }
    fn from_key(a: &str) -> Option<dormouse_core::Source> {
        dormouse_core::Source::from_key(a)
    }
    fn traits()
    where
        dormouse_core::Source:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Species {
    fn variants(value: dormouse_core::Species) {
        match value {
            dormouse_core::Species::Mouse => {}
            dormouse_core::Species::Human => {}
            _ => {}
        }
    }
    fn guess(a: &dormouse_core::Recording) -> Option<dormouse_core::Species> {
        dormouse_core::Species::guess(a)
    }
    const ALL: [dormouse_core::Species; 2] = dormouse_core::Species::ALL;
    fn key(a: dormouse_core::Species) -> &'static str {
        dormouse_core::Species::key(a)
    }
    fn from_key(a: &str) -> Option<dormouse_core::Species> {
        dormouse_core::Species::from_key(a)
    }
    fn stages(a: dormouse_core::Species) -> &'static [dormouse_core::Stage] {
        dormouse_core::Species::stages(a)
    }
    fn usual_epoch_length(a: dormouse_core::Species) -> dormouse_core::EpochLength {
        dormouse_core::Species::usual_epoch_length(a)
    }
    fn traits()
    where
        dormouse_core::Species: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug
            + std::hash::Hash,
    {
    }
}

mod core_Spectra {
    fn new(a: Vec<dormouse_core::Band>, b: Vec<f32>) -> dormouse_core::Spectra {
        dormouse_core::Spectra::new(a, b)
    }
    fn bands<'s>(a: &'s dormouse_core::Spectra) -> &'s [dormouse_core::Band] {
        dormouse_core::Spectra::bands(a)
    }
    fn epochs(a: &dormouse_core::Spectra) -> usize {
        dormouse_core::Spectra::epochs(a)
    }
    fn row<'s>(a: &'s dormouse_core::Spectra, b: dormouse_core::Epoch) -> &'s [f32] {
        dormouse_core::Spectra::row(a, b)
    }
    fn rows<'s>(a: &'s dormouse_core::Spectra) -> std::slice::ChunksExact<'s, f32> {
        dormouse_core::Spectra::rows(a)
    }
    fn traits()
    where
        dormouse_core::Spectra: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_SpectrumSettings {
    fn fields(value: dormouse_core::SpectrumSettings) {
        let dormouse_core::SpectrumSettings { window_s, highest_hz, taper, average } = value;
        let _: f64 = window_s;
        let _: f64 = highest_hz;
        let _: dormouse_signal::Taper = taper;
        let _: dormouse_signal::Average = average;
    }
    fn hann(a: f64, b: f64) -> dormouse_core::SpectrumSettings {
        dormouse_core::SpectrumSettings::hann(a, b)
    }
    fn traits()
    where
        dormouse_core::SpectrumSettings:
            Copy + Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod core_Stage {
    fn variants(value: dormouse_core::Stage) {
        match value {
            dormouse_core::Stage::Wake => {}
            dormouse_core::Stage::Nrem => {}
            dormouse_core::Stage::N1 => {}
            dormouse_core::Stage::N2 => {}
            dormouse_core::Stage::N2N3 => {}
            dormouse_core::Stage::N3 => {}
            dormouse_core::Stage::Rem => {}
            dormouse_core::Stage::Custom(f0) => {
                let _: dormouse_core::StageName = f0;
            }
            dormouse_core::Stage::Artifact => {}
            dormouse_core::Stage::Unscored => {}
        }
    }
    const LONGEST_NAME: usize = dormouse_core::Stage::LONGEST_NAME;
    fn named(a: &str) -> Option<dormouse_core::Stage> {
        dormouse_core::Stage::named(a)
    }
    fn name<'s>(a: &'s dormouse_core::Stage) -> &'s str {
        dormouse_core::Stage::name(a)
    }
    fn is_state(a: dormouse_core::Stage) -> bool {
        dormouse_core::Stage::is_state(a)
    }
    fn is_sleep(a: dormouse_core::Stage) -> bool {
        dormouse_core::Stage::is_sleep(a)
    }
    fn among(a: dormouse_core::Stage, b: &[dormouse_core::Stage]) -> dormouse_core::Stage {
        dormouse_core::Stage::among(a, b)
    }
    fn species(a: dormouse_core::Stage) -> Option<dormouse_core::Species> {
        dormouse_core::Stage::species(a)
    }
    fn colour(a: dormouse_core::Stage) -> [u8; 3] {
        dormouse_core::Stage::colour(a)
    }
    fn traits()
    where
        dormouse_core::Stage: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::Ord
            + std::cmp::PartialEq
            + std::cmp::PartialOrd
            + std::fmt::Debug
            + std::fmt::Display
            + std::hash::Hash,
    {
    }
}

mod core_StageName {
    fn traits()
    where
        dormouse_core::StageName: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::Ord
            + std::cmp::PartialEq
            + std::cmp::PartialOrd
            + std::fmt::Debug
            + std::hash::Hash,
    {
    }
}

mod core_Viewing {
    fn fields(value: dormouse_core::Viewing) {
        let dormouse_core::Viewing { position, trace_span_s, context_span_s, leads } = value;
        let _: dormouse_core::Epoch = position;
        let _: Option<f64> = trace_span_s;
        let _: Option<f64> = context_span_s;
        let _: Vec<dormouse_core::LeadDisplay> = leads;
    }
    fn traits()
    where
        dormouse_core::Viewing:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod core_microvolts_in {
    fn microvolts_in(a: &str) -> Option<f64> {
        dormouse_core::microvolts_in(a)
    }
}

mod formats_Codes {
    const TOOLS: [&str; 5] = dormouse_formats::Codes::TOOLS;
    fn of_tool(a: &str) -> Option<dormouse_formats::Codes> {
        dormouse_formats::Codes::of_tool(a)
    }
    fn set(a: &mut dormouse_formats::Codes, b: &str, c: dormouse_core::Stage, d: bool) {
        dormouse_formats::Codes::set(a, b, c, d)
    }
    fn get(a: &dormouse_formats::Codes, b: &str) -> Option<(dormouse_core::Stage, bool)> {
        dormouse_formats::Codes::get(a, b)
    }
    fn traits()
    where
        dormouse_formats::Codes: Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug
            + std::str::FromStr,
    {
    }
}

mod formats_Comparison {
    fn fields(value: dormouse_formats::Comparison) {
        let dormouse_formats::Comparison { first, second, agreement, epoch_length, .. } = value;
        let _: dormouse_formats::Imported = first;
        let _: dormouse_formats::Imported = second;
        let _: dormouse_core::Agreement = agreement;
        let _: Option<dormouse_core::EpochLength> = epoch_length;
    }
    fn traits()
    where
        dormouse_formats::Comparison: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod formats_DataFolder {
    fn locate() -> dormouse_formats::DataFolder {
        dormouse_formats::DataFolder::locate()
    }
    fn at(a: impl Into<std::path::PathBuf>) -> dormouse_formats::DataFolder {
        dormouse_formats::DataFolder::at(a)
    }
    fn path<'s>(a: &'s dormouse_formats::DataFolder) -> &'s std::path::Path {
        dormouse_formats::DataFolder::path(a)
    }
    fn traits()
    where
        dormouse_formats::DataFolder:
            Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod formats_DateOrder {
    fn variants(value: dormouse_formats::DateOrder) {
        match value {
            dormouse_formats::DateOrder::DayFirst => {}
            dormouse_formats::DateOrder::MonthFirst => {}
        }
    }
    fn traits()
    where
        dormouse_formats::DateOrder:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod formats_Description {
    fn fields(value: dormouse_formats::Description) {
        let dormouse_formats::Description { recording, levels, .. } = value;
        let _: dormouse_core::Recording = recording;
        let _: Vec<Option<dormouse_formats::Levels>> = levels;
    }
    fn traits()
    where
        dormouse_formats::Description: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod formats_Export {
    fn fields<'a>(value: dormouse_formats::Export<'a>) {
        let dormouse_formats::Export { scoring, format, start, recording, .. } = value;
        let _: &'a dormouse_core::Scoring = scoring;
        let _: dormouse_formats::ExportFormat = format;
        let _: Option<chrono::NaiveDateTime> = start;
        let _: Option<&'a std::path::Path> = recording;
    }
    fn new<'a>(
        a: &'a dormouse_core::Scoring,
        b: dormouse_formats::ExportFormat,
    ) -> dormouse_formats::Export<'a> {
        dormouse_formats::Export::new(a, b)
    }
    fn losses<'a>(a: &dormouse_formats::Export<'a>) -> Vec<String> {
        dormouse_formats::Export::losses(a)
    }
    fn write<'a>(
        a: &dormouse_formats::Export<'a>,
        b: &std::path::Path,
        c: &dormouse_core::Progress,
    ) -> Result<(), dormouse_formats::FileError> {
        dormouse_formats::Export::write(a, b, c)
    }
}

mod formats_ExportFormat {
    fn variants(value: dormouse_formats::ExportFormat) {
        match value {
            dormouse_formats::ExportFormat::ScoresCsv => {}
            dormouse_formats::ExportFormat::Bouts => {}
            dormouse_formats::ExportFormat::Edf => {}
            dormouse_formats::ExportFormat::EdfCopy => {}
            dormouse_formats::ExportFormat::Sirenia => {}
            dormouse_formats::ExportFormat::AccuSleePy => {}
            dormouse_formats::ExportFormat::Visbrain => {}
            dormouse_formats::ExportFormat::Bids => {}
            dormouse_formats::ExportFormat::Luna => {}
            _ => {}
        }
    }
    const ALL: &[dormouse_formats::ExportFormat] = dormouse_formats::ExportFormat::ALL;
    fn key(a: dormouse_formats::ExportFormat) -> &'static str {
        dormouse_formats::ExportFormat::key(a)
    }
    fn name(a: dormouse_formats::ExportFormat) -> &'static str {
        dormouse_formats::ExportFormat::name(a)
    }
    fn holds_dates(a: dormouse_formats::ExportFormat) -> bool {
        dormouse_formats::ExportFormat::holds_dates(a)
    }
    fn file_name(a: dormouse_formats::ExportFormat, b: &std::path::Path, c: Option<&str>) -> String {
        dormouse_formats::ExportFormat::file_name(a, b, c)
    }
    fn files(a: dormouse_formats::ExportFormat, b: &std::path::Path) -> Vec<std::path::PathBuf> {
        dormouse_formats::ExportFormat::files(a, b)
    }
    fn protect(
        a: dormouse_formats::ExportFormat,
        b: &std::path::Path,
        c: impl std::iter::IntoIterator<Item = impl AsRef<std::path::Path>> + std::clone::Clone,
    ) -> Result<(), dormouse_formats::FileError> {
        dormouse_formats::ExportFormat::protect(a, b, c)
    }
    fn traits()
    where
        dormouse_formats::ExportFormat: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod formats_FileError {
    fn questions<'s>(a: &'s dormouse_formats::FileError) -> &'s [dormouse_formats::Question] {
        dormouse_formats::FileError::questions(a)
    }
    fn cause(a: &dormouse_formats::FileError) -> String {
        dormouse_formats::FileError::cause(a)
    }
    fn traits()
    where
        dormouse_formats::FileError: Send
            + Sync
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod formats_FolderExport {
    fn plan(
        a: &std::path::Path,
        b: dormouse_formats::ExportFormat,
        c: &std::path::Path,
        d: &dormouse_formats::DataFolder,
    ) -> Result<dormouse_formats::FolderExport, dormouse_formats::FileError> {
        dormouse_formats::FolderExport::plan(a, b, c, d)
    }
    fn paths<'s>(
        a: &'s dormouse_formats::FolderExport,
    ) -> impl std::iter::ExactSizeIterator<Item = &'s std::path::Path> {
        dormouse_formats::FolderExport::paths(a)
    }
    fn write(
        a: &dormouse_formats::FolderExport,
        b: usize,
        c: &dormouse_formats::LoadOptions,
        d: &dormouse_formats::DataFolder,
        e: &dormouse_core::Progress,
    ) -> Result<Vec<String>, dormouse_formats::FileError> {
        dormouse_formats::FolderExport::write(a, b, c, d, e)
    }
    fn traits()
    where
        dormouse_formats::FolderExport: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod formats_ImportOptions {
    fn fields(value: dormouse_formats::ImportOptions) {
        let dormouse_formats::ImportOptions {
            codes,
            date_order,
            epoch_length,
            ignore_timestamps,
            column,
            own_stages,
            ..
        } = value;
        let _: dormouse_formats::Codes = codes;
        let _: Option<dormouse_formats::DateOrder> = date_order;
        let _: Option<dormouse_core::EpochLength> = epoch_length;
        let _: bool = ignore_timestamps;
        let _: Option<String> = column;
        let _: bool = own_stages;
    }
    fn traits()
    where
        dormouse_formats::ImportOptions:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod formats_Imported {
    fn fields(value: dormouse_formats::Imported) {
        let dormouse_formats::Imported {
            scoring,
            format,
            start,
            undecided_date,
            assumed_epoch_length,
            stage_columns,
            remarks,
            ..
        } = value;
        let _: dormouse_core::Scoring = scoring;
        let _: &'static str = format;
        let _: Option<chrono::NaiveDateTime> = start;
        let _: Option<dormouse_formats::Question> = undecided_date;
        let _: Option<dormouse_core::EpochLength> = assumed_epoch_length;
        let _: usize = stage_columns;
        let _: Vec<String> = remarks;
    }
    fn traits()
    where
        dormouse_formats::Imported: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod formats_Levels {
    fn fields(value: dormouse_formats::Levels) {
        let dormouse_formats::Levels { min, max, mean, .. } = value;
        let _: f64 = min;
        let _: f64 = max;
        let _: f64 = mean;
    }
    fn traits()
    where
        dormouse_formats::Levels:
            Copy + Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod formats_LoadOptions {
    fn fields(value: dormouse_formats::LoadOptions) {
        let dormouse_formats::LoadOptions { species, epoch_length, rate_hz } = value;
        let _: Option<dormouse_core::Species> = species;
        let _: Option<dormouse_core::EpochLength> = epoch_length;
        let _: Option<f64> = rate_hz;
    }
    fn traits()
    where
        dormouse_formats::LoadOptions: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug,
    {
    }
}

mod formats_Notice {
    fn fields(value: dormouse_formats::Notice) {
        let dormouse_formats::Notice { kind, text, .. } = value;
        let _: dormouse_formats::NoticeKind = kind;
        let _: String = text;
    }
    fn traits()
    where
        dormouse_formats::Notice: Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod formats_NoticeKind {
    fn variants(value: dormouse_formats::NoticeKind) {
        match value {
            dormouse_formats::NoticeKind::Damaged => {}
            dormouse_formats::NoticeKind::Rescued => {}
            dormouse_formats::NoticeKind::Replaced => {}
            dormouse_formats::NoticeKind::Resized => {}
            dormouse_formats::NoticeKind::Merged => {}
            dormouse_formats::NoticeKind::Conflict => {}
            dormouse_formats::NoticeKind::KeptCopy => {}
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_formats::NoticeKind:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod formats_OpenOptions {
    fn fields(value: dormouse_formats::OpenOptions) {
        let dormouse_formats::OpenOptions { rate_hz } = value;
        let _: Option<f64> = rate_hz;
    }
    fn traits()
    where
        dormouse_formats::OpenOptions: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug,
    {
    }
}

mod formats_Opened {
    fn fields(value: dormouse_formats::Opened) {
        let dormouse_formats::Opened { store, work, earlier, notices, .. } = value;
        let _: dormouse_formats::ScoringStore = store;
        let _: Option<dormouse_formats::Work> = work;
        let _: Option<dormouse_formats::Work> = earlier;
        let _: Vec<dormouse_formats::Notice> = notices;
    }
    fn traits()
    where
        dormouse_formats::Opened: Send + Sync + std::fmt::Debug,
    {
    }
}

mod formats_Question {
    fn variants(value: dormouse_formats::Question) {
        match value {
            dormouse_formats::Question::SamplingRate => {}
            dormouse_formats::Question::EpochLength => {}
            dormouse_formats::Question::Codes(f0) => {
                let _: Vec<dormouse_formats::UnknownCode> = f0;
            }
            dormouse_formats::Question::DateOrder { day_first, month_first } => {
                let _: chrono::NaiveDateTime = day_first;
                let _: chrono::NaiveDateTime = month_first;
            }
            dormouse_formats::Question::Alignment { scores, recording } => {
                let _: chrono::NaiveDateTime = scores;
                let _: chrono::NaiveDateTime = recording;
            }
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_formats::Question:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display,
    {
    }
}

mod formats_RecordingState {
    fn variants(value: dormouse_formats::RecordingState) {
        match value {
            dormouse_formats::RecordingState::Unscored => {}
            dormouse_formats::RecordingState::Scored(f0) => {
                let _: dormouse_formats::Summary = f0;
            }
            dormouse_formats::RecordingState::Unreadable(f0) => {
                let _: String = f0;
            }
        }
    }
    fn traits()
    where
        dormouse_formats::RecordingState:
            Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod formats_Saved {
    fn fields(value: dormouse_formats::Saved) {
        let dormouse_formats::Saved { path, diverted, incoming, notices, .. } = value;
        let _: std::path::PathBuf = path;
        let _: Option<String> = diverted;
        let _: Option<dormouse_core::Edit> = incoming;
        let _: Vec<dormouse_formats::Notice> = notices;
    }
    fn traits()
    where
        dormouse_formats::Saved: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod formats_ScoringStore {
    fn open(
        a: &std::path::Path,
        b: &dormouse_core::Recording,
        c: Option<&str>,
        d: &dormouse_formats::DataFolder,
    ) -> Result<dormouse_formats::Opened, dormouse_formats::FileError> {
        dormouse_formats::ScoringStore::open(a, b, c, d)
    }
    fn path<'s>(a: &'s dormouse_formats::ScoringStore) -> &'s std::path::Path {
        dormouse_formats::ScoringStore::path(a)
    }
    fn save(
        a: &mut dormouse_formats::ScoringStore,
        b: &dormouse_formats::Work,
    ) -> Result<dormouse_formats::Saved, dormouse_formats::FileError> {
        dormouse_formats::ScoringStore::save(a, b)
    }
    fn traits()
    where
        dormouse_formats::ScoringStore: Send + Sync + std::fmt::Debug,
    {
    }
}

mod formats_Summary {
    fn fields(value: dormouse_formats::Summary) {
        let dormouse_formats::Summary { epochs, scored, labelled, done, .. } = value;
        let _: usize = epochs;
        let _: usize = scored;
        let _: usize = labelled;
        let _: bool = done;
    }
    fn labelled_share(a: dormouse_formats::Summary) -> f32 {
        dormouse_formats::Summary::labelled_share(a)
    }
    fn traits()
    where
        dormouse_formats::Summary:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod formats_UnknownCode {
    fn fields(value: dormouse_formats::UnknownCode) {
        let dormouse_formats::UnknownCode { text, rows, .. } = value;
        let _: String = text;
        let _: usize = rows;
    }
    fn traits()
    where
        dormouse_formats::UnknownCode:
            Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod formats_Work {
    fn fields(value: dormouse_formats::Work) {
        let dormouse_formats::Work { setup, scoring, scorer, viewing, done, .. } = value;
        let _: dormouse_core::Setup = setup;
        let _: dormouse_core::Scoring = scoring;
        let _: String = scorer;
        let _: dormouse_core::Viewing = viewing;
        let _: bool = done;
    }
    fn new(a: dormouse_core::Setup, b: dormouse_core::Scoring) -> dormouse_formats::Work {
        dormouse_formats::Work::new(a, b)
    }
    fn traits()
    where
        dormouse_formats::Work: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod formats_compare_scores {
    fn compare_scores(
        a: &std::path::Path,
        b: &std::path::Path,
        c: Option<dormouse_core::EpochLength>,
        d: &dormouse_formats::ImportOptions,
    ) -> Result<dormouse_formats::Comparison, dormouse_formats::FileError> {
        dormouse_formats::compare_scores(a, b, c, d)
    }
}

mod formats_describe_recording {
    fn describe_recording(
        a: &std::path::Path,
        b: &dormouse_formats::OpenOptions,
        c: &dormouse_core::Progress,
    ) -> Result<dormouse_formats::Description, dormouse_formats::FileError> {
        dormouse_formats::describe_recording(a, b, c)
    }
}

mod formats_import_scores {
    fn import_scores(
        a: &std::path::Path,
        b: &dormouse_core::Recording,
        c: dormouse_core::EpochGrid,
        d: &dormouse_formats::ImportOptions,
    ) -> Result<dormouse_formats::Imported, dormouse_formats::FileError> {
        dormouse_formats::import_scores(a, b, c, d)
    }
}

mod formats_is_recording {
    fn is_recording(a: &std::path::Path) -> bool {
        dormouse_formats::is_recording(a)
    }
}

mod formats_is_scores {
    fn is_scores(a: &std::path::Path) -> bool {
        dormouse_formats::is_scores(a)
    }
}

mod formats_labels_lacking {
    fn labels_lacking(
        a: &dormouse_core::Scoring,
        b: &std::path::Path,
        c: &dormouse_core::Recording,
    ) -> usize {
        dormouse_formats::labels_lacking(a, b, c)
    }
}

mod formats_list_recordings {
    fn list_recordings(a: &std::path::Path) -> Result<Vec<std::path::PathBuf>, dormouse_formats::FileError> {
        dormouse_formats::list_recordings(a)
    }
}

mod formats_load_member {
    fn load_member(
        a: &dormouse_core::Member,
        b: &dormouse_formats::DataFolder,
    ) -> Result<dormouse_core::ScoredRecording, dormouse_formats::FileError> {
        dormouse_formats::load_member(a, b)
    }
}

mod formats_load_member_with {
    fn load_member_with(
        a: &dormouse_core::Member,
        b: &dormouse_formats::DataFolder,
        c: &dormouse_formats::LoadOptions,
    ) -> Result<(dormouse_core::ScoredRecording, Vec<String>), dormouse_formats::FileError> {
        dormouse_formats::load_member_with(a, b, c)
    }
}

mod formats_open_recording {
    fn open_recording(a: &std::path::Path) -> Result<dormouse_core::Recording, dormouse_formats::FileError> {
        dormouse_formats::open_recording(a)
    }
}

mod formats_open_recording_with {
    fn open_recording_with(
        a: &std::path::Path,
        b: &dormouse_formats::OpenOptions,
    ) -> Result<dormouse_core::Recording, dormouse_formats::FileError> {
        dormouse_formats::open_recording_with(a, b)
    }
}

mod formats_protect_inputs {
    fn protect_inputs(
        a: &std::path::Path,
        b: impl std::iter::IntoIterator<Item = impl AsRef<std::path::Path>>,
    ) -> Result<(), dormouse_formats::FileError> {
        dormouse_formats::protect_inputs(a, b)
    }
}

mod formats_read_annotations {
    fn read_annotations(
        a: &std::path::Path,
        b: &dormouse_core::Progress,
    ) -> Result<Vec<dormouse_core::Annotation>, dormouse_formats::FileError> {
        dormouse_formats::read_annotations(a, b)
    }
}

mod formats_read_cohort {
    fn read_cohort(
        a: &std::path::Path,
        b: &dormouse_formats::DataFolder,
    ) -> Result<dormouse_core::Cohort, dormouse_formats::FileError> {
        dormouse_formats::read_cohort(a, b)
    }
}

mod formats_read_scores {
    fn read_scores(
        a: &std::path::Path,
        b: Option<&dormouse_core::Recording>,
        c: Option<dormouse_core::EpochLength>,
        d: &dormouse_formats::ImportOptions,
    ) -> Result<dormouse_formats::Imported, dormouse_formats::FileError> {
        dormouse_formats::read_scores(a, b, c, d)
    }
}

mod formats_read_work {
    fn read_work(
        a: &std::path::Path,
        b: &dormouse_core::Recording,
        c: Option<&str>,
        d: &dormouse_formats::DataFolder,
    ) -> Result<Option<dormouse_formats::Work>, dormouse_formats::FileError> {
        dormouse_formats::read_work(a, b, c, d)
    }
}

mod formats_recording_state {
    fn recording_state(
        a: &std::path::Path,
        b: Option<&str>,
        c: &dormouse_formats::DataFolder,
    ) -> dormouse_formats::RecordingState {
        dormouse_formats::recording_state(a, b, c)
    }
}

mod formats_remembered_rate {
    fn remembered_rate(a: &std::path::Path, b: &dormouse_formats::DataFolder) -> Option<f64> {
        dormouse_formats::remembered_rate(a, b)
    }
}

mod formats_resample {
    fn resample(a: &dormouse_core::Scoring, b: dormouse_core::EpochGrid) -> dormouse_core::Scoring {
        dormouse_formats::resample(a, b)
    }
}

mod formats_saved_animals {
    fn saved_animals(a: &std::path::Path, b: &dormouse_formats::DataFolder) -> Vec<Option<String>> {
        dormouse_formats::saved_animals(a, b)
    }
}

mod formats_scored_as {
    fn scored_as(
        a: &std::path::Path,
        b: &dormouse_core::Recording,
    ) -> Option<(dormouse_core::Species, dormouse_core::EpochLength)> {
        dormouse_formats::scored_as(a, b)
    }
}

mod formats_scores_beside {
    fn scores_beside(a: &std::path::Path, b: Option<&str>) -> std::path::PathBuf {
        dormouse_formats::scores_beside(a, b)
    }
}

mod formats_text_cell {
    fn text_cell(a: &str) -> std::borrow::Cow<'_, str> {
        dormouse_formats::text_cell(a)
    }
}

mod formats_write_atomically {
    fn write_atomically(
        a: &std::path::Path,
        b: impl std::ops::FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>,
    ) -> Result<(), dormouse_formats::FileError> {
        dormouse_formats::write_atomically(a, b)
    }
}

mod formats_write_bytes {
    fn write_bytes(a: &std::path::Path, b: &[u8]) -> Result<(), dormouse_formats::FileError> {
        dormouse_formats::write_bytes(a, b)
    }
}

mod formats_write_edf {
    fn write_edf(
        a: &std::path::Path,
        b: &dormouse_core::Recording,
        c: &dormouse_core::Progress,
    ) -> Result<(), dormouse_formats::FileError> {
        dormouse_formats::write_edf(a, b, c)
    }
}

mod formats_write_scores_csv {
    fn write_scores_csv(
        a: &std::path::Path,
        b: &dormouse_core::Scoring,
    ) -> Result<(), dormouse_formats::FileError> {
        dormouse_formats::write_scores_csv(a, b)
    }
}

mod gui_Start {
    fn variants(value: dormouse_gui::Start) {
        match value {
            dormouse_gui::Start::Empty => {}
            dormouse_gui::Start::Path(f0) => {
                let _: std::path::PathBuf = f0;
            }
            dormouse_gui::Start::Demo => {}
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_gui::Start: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod gui_run {
    fn run(a: dormouse_gui::Start) -> anyhow::Result<()> {
        dormouse_gui::run(a)
    }
}

mod learn_BoostSettings {
    fn fields(value: dormouse_learn::BoostSettings) {
        let dormouse_learn::BoostSettings {
            growth,
            rounds,
            learning_rate,
            leaves,
            fewest_rows_in_leaf,
            ridge,
            column_share,
            bins,
            ..
        } = value;
        let _: dormouse_learn::Growth = growth;
        let _: usize = rounds;
        let _: f32 = learning_rate;
        let _: usize = leaves;
        let _: usize = fewest_rows_in_leaf;
        let _: f32 = ridge;
        let _: f32 = column_share;
        let _: usize = bins;
    }
    fn traits()
    where
        dormouse_learn::BoostSettings: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug,
    {
    }
}

mod learn_Booster {
    fn traits()
    where
        dormouse_learn::Booster: Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod learn_Calibration {
    fn add(a: &mut dormouse_learn::Calibration, b: f32, c: bool, d: f32) {
        dormouse_learn::Calibration::add(a, b, c, d)
    }
    fn merge(a: &mut dormouse_learn::Calibration, b: &dormouse_learn::Calibration) {
        dormouse_learn::Calibration::merge(a, b)
    }
    fn log_loss(a: &dormouse_learn::Calibration) -> Option<f64> {
        dormouse_learn::Calibration::log_loss(a)
    }
    fn expected_error(a: &dormouse_learn::Calibration) -> Option<f64> {
        dormouse_learn::Calibration::expected_error(a)
    }
    fn traits()
    where
        dormouse_learn::Calibration:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod learn_Cascade {
    fn traits()
    where
        dormouse_learn::Cascade: Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod learn_Chain {
    fn new(a: usize, b: impl std::ops::Fn(usize, usize) -> f32) -> dormouse_learn::Chain {
        dormouse_learn::Chain::new(a, b)
    }
    fn posteriors(a: &dormouse_learn::Chain, b: &dormouse_learn::Table) -> dormouse_learn::Table {
        dormouse_learn::Chain::posteriors(a, b)
    }
    fn traits()
    where
        dormouse_learn::Chain: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod learn_Classifier {
    fn variants(value: dormouse_learn::Classifier) {
        match value {
            dormouse_learn::Classifier::Boost(f0) => {
                let _: dormouse_learn::Booster = f0;
            }
            dormouse_learn::Classifier::Forest(f0) => {
                let _: dormouse_learn::Forest = f0;
            }
            dormouse_learn::Classifier::Logistic(f0) => {
                let _: dormouse_learn::Logistic = f0;
            }
            dormouse_learn::Classifier::Svm(f0) => {
                let _: dormouse_learn::Svm = f0;
            }
            dormouse_learn::Classifier::Neighbours(f0) => {
                let _: dormouse_learn::Neighbours = f0;
            }
            dormouse_learn::Classifier::Cascade(f0) => {
                let _: Box<dormouse_learn::Cascade> = f0;
            }
            dormouse_learn::Classifier::Projection(f0) => {
                let _: Box<dormouse_learn::Projection> = f0;
            }
            dormouse_learn::Classifier::Switch(f0) => {
                let _: Box<dormouse_learn::Switch> = f0;
            }
            _ => {}
        }
    }
    fn width(a: &dormouse_learn::Classifier) -> usize {
        dormouse_learn::Classifier::width(a)
    }
    fn class_count(a: &dormouse_learn::Classifier) -> usize {
        dormouse_learn::Classifier::class_count(a)
    }
    fn is_sound(a: &dormouse_learn::Classifier) -> bool {
        dormouse_learn::Classifier::is_sound(a)
    }
    fn logits(a: &dormouse_learn::Classifier, b: &dormouse_learn::Table) -> dormouse_learn::Table {
        dormouse_learn::Classifier::logits(a, b)
    }
    fn traits()
    where
        dormouse_learn::Classifier: Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod learn_Examples {
    fn oversample(
        a: &mut dormouse_learn::Examples,
        b: &[usize],
        c: usize,
        d: dormouse_learn::Oversampling,
        e: u64,
    ) {
        dormouse_learn::Examples::oversample(a, b, c, d, e)
    }
    fn undersample(a: &mut dormouse_learn::Examples, b: usize, c: Option<f32>, d: u64) {
        dormouse_learn::Examples::undersample(a, b, c, d)
    }
    fn new(a: usize, b: usize) -> dormouse_learn::Examples {
        dormouse_learn::Examples::new(a, b)
    }
    fn push(a: &mut dormouse_learn::Examples, b: &[f32], c: usize, d: f32) {
        dormouse_learn::Examples::push(a, b, c, d)
    }
    fn select(
        a: &dormouse_learn::Examples,
        b: impl std::iter::Iterator<Item = usize>,
    ) -> dormouse_learn::Examples {
        dormouse_learn::Examples::select(a, b)
    }
    fn select_columns(a: dormouse_learn::Examples, b: &[usize]) -> dormouse_learn::Examples {
        dormouse_learn::Examples::select_columns(a, b)
    }
    fn thinned(a: &dormouse_learn::Examples, b: usize) -> dormouse_learn::Examples {
        dormouse_learn::Examples::thinned(a, b)
    }
    fn table<'s>(a: &'s dormouse_learn::Examples) -> &'s dormouse_learn::Table {
        dormouse_learn::Examples::table(a)
    }
    fn classes<'s>(a: &'s dormouse_learn::Examples) -> &'s [usize] {
        dormouse_learn::Examples::classes(a)
    }
    fn weights<'s>(a: &'s dormouse_learn::Examples) -> &'s [f32] {
        dormouse_learn::Examples::weights(a)
    }
    fn class_count(a: &dormouse_learn::Examples) -> usize {
        dormouse_learn::Examples::class_count(a)
    }
    fn len(a: &dormouse_learn::Examples) -> usize {
        dormouse_learn::Examples::len(a)
    }
    fn is_empty(a: &dormouse_learn::Examples) -> bool {
        dormouse_learn::Examples::is_empty(a)
    }
    fn shares(a: &dormouse_learn::Examples) -> Vec<f32> {
        dormouse_learn::Examples::shares(a)
    }
    fn traits()
    where
        dormouse_learn::Examples: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod learn_FitError {
    fn variants(value: dormouse_learn::FitError) {
        match value {
            dormouse_learn::FitError::Stopped => {}
            dormouse_learn::FitError::NoExamples => {}
            dormouse_learn::FitError::Mismatch => {}
            dormouse_learn::FitError::NotRefinable => {}
            dormouse_learn::FitError::TooFew(f0) => {
                let _: usize = f0;
            }
            dormouse_learn::FitError::Solver(f0) => {
                let _: String = f0;
            }
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_learn::FitError: Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod learn_Forest {
    fn traits()
    where
        dormouse_learn::Forest: Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod learn_ForestSettings {
    fn fields(value: dormouse_learn::ForestSettings) {
        let dormouse_learn::ForestSettings { trees_per_class, depth, fewest_rows_in_leaf, most_rows, .. } =
            value;
        let _: usize = trees_per_class;
        let _: usize = depth;
        let _: usize = fewest_rows_in_leaf;
        let _: usize = most_rows;
    }
    fn traits()
    where
        dormouse_learn::ForestSettings: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug,
    {
    }
}

mod learn_Growth {
    fn variants(value: dormouse_learn::Growth) {
        match value {
            dormouse_learn::Growth::LeafWise => {}
            dormouse_learn::Growth::DepthWise => {}
            dormouse_learn::Growth::Oblivious => {}
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_learn::Growth:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod learn_Learner {
    fn variants(value: dormouse_learn::Learner) {
        match value {
            dormouse_learn::Learner::Boost(f0) => {
                let _: dormouse_learn::BoostSettings = f0;
            }
            dormouse_learn::Learner::Forest(f0) => {
                let _: dormouse_learn::ForestSettings = f0;
            }
            dormouse_learn::Learner::Logistic { ridge } => {
                let _: f32 = ridge;
            }
            dormouse_learn::Learner::Svm(f0) => {
                let _: dormouse_learn::SvmSettings = f0;
            }
            dormouse_learn::Learner::Neighbours { count } => {
                let _: usize = count;
            }
            dormouse_learn::Learner::Cascade { inner, second } => {
                let _: Box<dormouse_learn::Learner> = inner;
                let _: Vec<usize> = second;
            }
            dormouse_learn::Learner::Projection { inner, columns, components } => {
                let _: Box<dormouse_learn::Learner> = inner;
                let _: usize = columns;
                let _: usize = components;
            }
            dormouse_learn::Learner::Switch { inner } => {
                let _: Box<dormouse_learn::Learner> = inner;
            }
            _ => {}
        }
    }
    fn fit(
        a: &dormouse_learn::Learner,
        b: &dormouse_learn::Examples,
        c: u64,
        d: dormouse_learn::Watcher<'_>,
    ) -> Result<dormouse_learn::Classifier, dormouse_learn::FitError> {
        dormouse_learn::Learner::fit(a, b, c, d)
    }
    fn refine(
        a: &dormouse_learn::Learner,
        b: &dormouse_learn::Classifier,
        c: &dormouse_learn::Examples,
        d: u64,
        e: dormouse_learn::Watcher<'_>,
    ) -> Result<dormouse_learn::Classifier, dormouse_learn::FitError> {
        dormouse_learn::Learner::refine(a, b, c, d, e)
    }
    fn traits()
    where
        dormouse_learn::Learner: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod learn_Logistic {
    fn traits()
    where
        dormouse_learn::Logistic: Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod learn_Neighbours {
    fn traits()
    where
        dormouse_learn::Neighbours: Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod learn_Offset {
    fn fit(a: &dormouse_learn::Examples, b: &dormouse_learn::Table, c: f32) -> dormouse_learn::Offset {
        dormouse_learn::Offset::fit(a, b, c)
    }
    fn add_to(a: &dormouse_learn::Offset, b: &mut dormouse_learn::Table, c: &dormouse_learn::Table) {
        dormouse_learn::Offset::add_to(a, b, c)
    }
    fn traits()
    where
        dormouse_learn::Offset: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod learn_Oversampling {
    fn variants(value: dormouse_learn::Oversampling) {
        match value {
            dormouse_learn::Oversampling::Adasyn => {}
            dormouse_learn::Oversampling::Smote => {}
            dormouse_learn::Oversampling::Noise => {}
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_learn::Oversampling:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod learn_Projection {
    fn traits()
    where
        dormouse_learn::Projection: Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod learn_Roc {
    fn of(a: Vec<(f32, bool)>) -> dormouse_learn::Roc {
        dormouse_learn::Roc::of(a)
    }
    fn merge(a: &mut dormouse_learn::Roc, b: &dormouse_learn::Roc) {
        dormouse_learn::Roc::merge(a, b)
    }
    fn as_one(a: &dormouse_learn::Roc) -> dormouse_learn::Roc {
        dormouse_learn::Roc::as_one(a)
    }
    fn area(a: &dormouse_learn::Roc) -> Option<f64> {
        dormouse_learn::Roc::area(a)
    }
    fn points(a: &dormouse_learn::Roc) -> impl std::iter::Iterator<Item = (f64, f64)> {
        dormouse_learn::Roc::points(a)
    }
    fn traits()
    where
        dormouse_learn::Roc:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod learn_Scaler {
    fn of(a: &dormouse_learn::Table) -> dormouse_learn::Scaler {
        dormouse_learn::Scaler::of(a)
    }
    fn width(a: &dormouse_learn::Scaler) -> usize {
        dormouse_learn::Scaler::width(a)
    }
    fn apply(a: &dormouse_learn::Scaler, b: &mut [f32]) {
        dormouse_learn::Scaler::apply(a, b)
    }
    fn traits()
    where
        dormouse_learn::Scaler: Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod learn_Svm {
    fn traits()
    where
        dormouse_learn::Svm: Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod learn_SvmSettings {
    fn fields(value: dormouse_learn::SvmSettings) {
        let dormouse_learn::SvmSettings { cost, reach, most_rows, .. } = value;
        let _: f32 = cost;
        let _: f32 = reach;
        let _: Vec<usize> = most_rows;
    }
    fn traits()
    where
        dormouse_learn::SvmSettings:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod learn_Switch {
    fn traits()
    where
        dormouse_learn::Switch: Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod learn_Table {
    fn new(a: usize, b: Vec<f32>) -> dormouse_learn::Table {
        dormouse_learn::Table::new(a, b)
    }
    fn filled(a: usize, b: usize, c: f32) -> dormouse_learn::Table {
        dormouse_learn::Table::filled(a, b, c)
    }
    fn from_columns(a: &[impl AsRef<[f32]>]) -> dormouse_learn::Table {
        dormouse_learn::Table::from_columns(a)
    }
    fn width(a: &dormouse_learn::Table) -> usize {
        dormouse_learn::Table::width(a)
    }
    fn height(a: &dormouse_learn::Table) -> usize {
        dormouse_learn::Table::height(a)
    }
    fn row<'s>(a: &'s dormouse_learn::Table, b: usize) -> &'s [f32] {
        dormouse_learn::Table::row(a, b)
    }
    fn row_mut<'s>(a: &'s mut dormouse_learn::Table, b: usize) -> &'s mut [f32] {
        dormouse_learn::Table::row_mut(a, b)
    }
    fn rows<'s>(a: &'s dormouse_learn::Table) -> std::slice::ChunksExact<'s, f32> {
        dormouse_learn::Table::rows(a)
    }
    fn rows_mut<'s>(a: &'s mut dormouse_learn::Table) -> std::slice::ChunksExactMut<'s, f32> {
        dormouse_learn::Table::rows_mut(a)
    }
    fn column<'s>(
        a: &'s dormouse_learn::Table,
        b: usize,
    ) -> impl std::iter::ExactSizeIterator<Item = f32> + std::clone::Clone + 's {
        dormouse_learn::Table::column(a, b)
    }
    fn select(
        a: &dormouse_learn::Table,
        b: impl std::iter::IntoIterator<Item = usize>,
    ) -> dormouse_learn::Table {
        dormouse_learn::Table::select(a, b)
    }
    fn select_columns(a: &dormouse_learn::Table, b: &[usize]) -> dormouse_learn::Table {
        dormouse_learn::Table::select_columns(a, b)
    }
    fn values<'s>(a: &'s dormouse_learn::Table) -> &'s [f32] {
        dormouse_learn::Table::values(a)
    }
    fn values_mut<'s>(a: &'s mut dormouse_learn::Table) -> &'s mut [f32] {
        dormouse_learn::Table::values_mut(a)
    }
    fn into_values(a: dormouse_learn::Table) -> Vec<f32> {
        dormouse_learn::Table::into_values(a)
    }
    fn traits()
    where
        dormouse_learn::Table: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod learn_Watcher {
    fn alias<'a>(value: dormouse_learn::Watcher<'a>) -> &'a (dyn std::ops::Fn(f32) -> bool + Sync) {
        value
    }
}

mod learn_discriminate {
    fn discriminate(a: &dormouse_learn::Table, b: &dormouse_learn::Table, c: f32) -> dormouse_learn::Table {
        dormouse_learn::discriminate(a, b, c)
    }
}

mod learn_importance {
    fn importance(
        a: &dormouse_learn::Examples,
        b: &dormouse_learn::BoostSettings,
        c: u64,
        d: dormouse_learn::Watcher<'_>,
    ) -> Result<Vec<f64>, dormouse_learn::FitError> {
        dormouse_learn::importance(a, b, c, d)
    }
}

mod learn_most_likely {
    fn most_likely(a: &[f32]) -> usize {
        dormouse_learn::most_likely(a)
    }
}

mod learn_normalise {
    fn normalise(a: &mut [f32]) {
        dormouse_learn::normalise(a)
    }
}

mod learn_softmax {
    fn softmax(a: &mut [f32]) {
        dormouse_learn::softmax(a)
    }
}

mod learn_temperature {
    fn temperature(a: &dormouse_learn::Table, b: &[usize]) -> f32 {
        dormouse_learn::temperature(a, b)
    }
}

mod neural_Contacts {
    fn fields(value: dormouse_neural::Contacts) {
        let dormouse_neural::Contacts { frames, features, layers } = value;
        let _: usize = frames;
        let _: usize = features;
        let _: usize = layers;
    }
    fn width(a: dormouse_neural::Contacts) -> usize {
        dormouse_neural::Contacts::width(a)
    }
    fn traits()
    where
        dormouse_neural::Contacts: Copy
            + Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod neural_Design {
    fn variants(value: dormouse_neural::Design) {
        match value {
            dormouse_neural::Design::BiLstm { run } => {
                let _: usize = run;
            }
            dormouse_neural::Design::Cnn { run } => {
                let _: usize = run;
            }
            dormouse_neural::Design::WaveCnn(f0) => {
                let _: dormouse_neural::Waveform = f0;
            }
            dormouse_neural::Design::WaveCnnBiLstm { wave, run } => {
                let _: dormouse_neural::Waveform = wave;
                let _: usize = run;
            }
            dormouse_neural::Design::Attention(f0) => {
                let _: dormouse_neural::Contacts = f0;
            }
            _ => {}
        }
    }
    fn run(a: dormouse_neural::Design) -> usize {
        dormouse_neural::Design::run(a)
    }
    fn traits()
    where
        dormouse_neural::Design: Copy
            + Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod neural_EncoderError {
    fn traits()
    where
        dormouse_neural::EncoderError: Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod neural_LossWatcher {
    fn alias<'a>(value: dormouse_neural::LossWatcher<'a>) -> &'a (dyn std::ops::Fn(f32, f32) -> bool + Sync) {
        value
    }
}

mod neural_Network {
    fn design(a: &dormouse_neural::Network) -> dormouse_neural::Design {
        dormouse_neural::Network::design(a)
    }
    fn width(a: &dormouse_neural::Network) -> usize {
        dormouse_neural::Network::width(a)
    }
    fn class_count(a: &dormouse_neural::Network) -> usize {
        dormouse_neural::Network::class_count(a)
    }
    fn is_sound(a: &dormouse_neural::Network, b: usize) -> bool {
        dormouse_neural::Network::is_sound(a, b)
    }
    fn logits(a: &dormouse_neural::Network, b: &dormouse_learn::Table) -> dormouse_learn::Table {
        dormouse_neural::Network::logits(a, b)
    }
    fn contact_shares(
        a: &dormouse_neural::Network,
        b: &dormouse_learn::Table,
    ) -> Option<dormouse_learn::Table> {
        dormouse_neural::Network::contact_shares(a, b)
    }
    fn layer_shares(a: &dormouse_neural::Network) -> Option<Vec<f32>> {
        dormouse_neural::Network::layer_shares(a)
    }
    fn traits()
    where
        dormouse_neural::Network: Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod neural_Trainer {
    fn fields(value: dormouse_neural::Trainer) {
        let dormouse_neural::Trainer {
            design,
            steps,
            batch_rows,
            learning_rate,
            weight_decay,
            dropout,
            focal,
            ..
        } = value;
        let _: dormouse_neural::Design = design;
        let _: usize = steps;
        let _: usize = batch_rows;
        let _: f64 = learning_rate;
        let _: f64 = weight_decay;
        let _: f32 = dropout;
        let _: bool = focal;
    }
    fn new(a: dormouse_neural::Design) -> dormouse_neural::Trainer {
        dormouse_neural::Trainer::new(a)
    }
    fn fit(
        a: &dormouse_neural::Trainer,
        b: &dormouse_learn::Examples,
        c: u64,
        d: dormouse_neural::LossWatcher<'_>,
    ) -> Result<dormouse_neural::Network, dormouse_learn::FitError> {
        dormouse_neural::Trainer::fit(a, b, c, d)
    }
    fn traits()
    where
        dormouse_neural::Trainer:
            Copy + Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod neural_WavLm {
    fn load(a: &std::path::Path) -> Result<dormouse_neural::WavLm, dormouse_neural::EncoderError> {
        dormouse_neural::WavLm::load(a)
    }
    fn layers(a: &dormouse_neural::WavLm) -> usize {
        dormouse_neural::WavLm::layers(a)
    }
    fn width(a: &dormouse_neural::WavLm) -> usize {
        dormouse_neural::WavLm::width(a)
    }
    fn frames(a: &dormouse_neural::WavLm, b: usize) -> usize {
        dormouse_neural::WavLm::frames(a, b)
    }
    fn fingerprint(a: &dormouse_neural::WavLm) -> u64 {
        dormouse_neural::WavLm::fingerprint(a)
    }
    fn hidden_states(
        a: &dormouse_neural::WavLm,
        b: &dormouse_learn::Table,
    ) -> Result<Vec<dormouse_learn::Table>, dormouse_neural::EncoderError> {
        dormouse_neural::WavLm::hidden_states(a, b)
    }
    fn traits()
    where
        dormouse_neural::WavLm: Send + Sync,
    {
    }
}

mod neural_Waveform {
    fn fields(value: dormouse_neural::Waveform) {
        let dormouse_neural::Waveform { samples, channels } = value;
        let _: usize = samples;
        let _: usize = channels;
    }
    fn traits()
    where
        dormouse_neural::Waveform: Copy
            + Send
            + Sync
            + serde::Serialize
            + serde::de::DeserializeOwned
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::fmt::Debug,
    {
    }
}

mod signal_Average {
    fn variants(value: dormouse_signal::Average) {
        match value {
            dormouse_signal::Average::Mean => {}
            dormouse_signal::Average::Median => {}
        }
    }
    fn traits()
    where
        dormouse_signal::Average:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod signal_Extent {
    fn fields(value: dormouse_signal::Extent) {
        let dormouse_signal::Extent { min, max } = value;
        let _: f32 = min;
        let _: f32 = max;
    }
    fn union(a: dormouse_signal::Extent, b: dormouse_signal::Extent) -> dormouse_signal::Extent {
        dormouse_signal::Extent::union(a, b)
    }
    fn traits()
    where
        dormouse_signal::Extent:
            Copy + Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod signal_Filter {
    fn new(a: f64) -> dormouse_signal::Filter {
        dormouse_signal::Filter::new(a)
    }
    fn high_pass(a: dormouse_signal::Filter, b: f64, c: usize) -> dormouse_signal::Filter {
        dormouse_signal::Filter::high_pass(a, b, c)
    }
    fn low_pass(a: dormouse_signal::Filter, b: f64, c: usize) -> dormouse_signal::Filter {
        dormouse_signal::Filter::low_pass(a, b, c)
    }
    fn notch(a: dormouse_signal::Filter, b: f64) -> dormouse_signal::Filter {
        dormouse_signal::Filter::notch(a, b)
    }
    fn margin_samples(a: &dormouse_signal::Filter) -> usize {
        dormouse_signal::Filter::margin_samples(a)
    }
    fn apply(a: &dormouse_signal::Filter, b: &mut [f32]) {
        dormouse_signal::Filter::apply(a, b)
    }
    fn traits()
    where
        dormouse_signal::Filter: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod signal_Pyramid {
    fn new(a: Vec<f32>) -> dormouse_signal::Pyramid {
        dormouse_signal::Pyramid::new(a)
    }
    fn values<'s>(a: &'s dormouse_signal::Pyramid) -> &'s [f32] {
        dormouse_signal::Pyramid::values(a)
    }
    fn extent(a: &dormouse_signal::Pyramid, b: std::ops::Range<usize>) -> Option<dormouse_signal::Extent> {
        dormouse_signal::Pyramid::extent(a, b)
    }
    fn traits()
    where
        dormouse_signal::Pyramid: Send + Sync + std::clone::Clone + std::default::Default + std::fmt::Debug,
    {
    }
}

mod signal_Taper {
    fn variants(value: dormouse_signal::Taper) {
        match value {
            dormouse_signal::Taper::Hann => {}
            dormouse_signal::Taper::Hamming => {}
        }
    }
    fn traits()
    where
        dormouse_signal::Taper:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod signal_Wavelet {
    fn all() -> &'static [dormouse_signal::Wavelet] {
        dormouse_signal::Wavelet::all()
    }
    fn named(a: &str) -> Option<&'static dormouse_signal::Wavelet> {
        dormouse_signal::Wavelet::named(a)
    }
    fn name(a: &dormouse_signal::Wavelet) -> &'static str {
        dormouse_signal::Wavelet::name(a)
    }
    fn decompose(a: &dormouse_signal::Wavelet, b: &[f32], c: usize) -> Vec<Vec<f32>> {
        dormouse_signal::Wavelet::decompose(a, b, c)
    }
    fn traits()
    where
        dormouse_signal::Wavelet: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod signal_Welch {
    fn new(
        a: f64,
        b: usize,
        c: dormouse_signal::Taper,
        d: dormouse_signal::Average,
    ) -> dormouse_signal::Welch {
        dormouse_signal::Welch::new(a, b, c, d)
    }
    fn bins(a: &dormouse_signal::Welch) -> usize {
        dormouse_signal::Welch::bins(a)
    }
    fn resolution_hz(a: &dormouse_signal::Welch) -> f64 {
        dormouse_signal::Welch::resolution_hz(a)
    }
    fn density(a: &mut dormouse_signal::Welch, b: &[f32], c: &mut [f32]) {
        dormouse_signal::Welch::density(a, b, c)
    }
    fn traits()
    where
        dormouse_signal::Welch: Send + Sync + std::clone::Clone,
    {
    }
}

mod signal_complexities {
    fn complexities(a: &[f32]) -> [f32; 10] {
        dormouse_signal::complexities(a)
    }
}

mod signal_interpolate {
    fn interpolate(a: &[f32], b: f64) -> f32 {
        dormouse_signal::interpolate(a, b)
    }
}

mod signal_quantiles {
    fn quantiles<const N: usize>(
        a: impl std::iter::IntoIterator<Item = f32>,
        b: [f64; N],
    ) -> Option<[f32; N]> {
        dormouse_signal::quantiles(a, b)
    }
}

mod signal_statistics {
    fn statistics(a: &[f32]) -> [f32; 5] {
        dormouse_signal::statistics(a)
    }
}

mod simulate_SimulatedMouse {
    fn recording<'s>(
        a: &'s dormouse_simulate::SimulatedMouse,
    ) -> &'s std::sync::Arc<dormouse_core::Recording> {
        dormouse_simulate::SimulatedMouse::recording(a)
    }
    fn assignments(a: &dormouse_simulate::SimulatedMouse) -> Vec<dormouse_core::Assignment> {
        dormouse_simulate::SimulatedMouse::assignments(a)
    }
    fn stages(
        a: &dormouse_simulate::SimulatedMouse,
        b: dormouse_core::EpochLength,
    ) -> Vec<dormouse_core::Stage> {
        dormouse_simulate::SimulatedMouse::stages(a, b)
    }
    fn scoring(
        a: &dormouse_simulate::SimulatedMouse,
        b: dormouse_core::EpochLength,
    ) -> dormouse_core::Scoring {
        dormouse_simulate::SimulatedMouse::scoring(a, b)
    }
    fn traits()
    where
        dormouse_simulate::SimulatedMouse: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod simulate_Simulation {
    fn fields(value: dormouse_simulate::Simulation) {
        let dormouse_simulate::Simulation { hours, seed, rate_hz, roles, .. } = value;
        let _: f64 = hours;
        let _: u64 = seed;
        let _: u32 = rate_hz;
        let _: Vec<dormouse_core::Role> = roles;
    }
    fn new(a: f64, b: u64) -> dormouse_simulate::Simulation {
        dormouse_simulate::Simulation::new(a, b)
    }
    fn run(
        a: &dormouse_simulate::Simulation,
    ) -> Result<dormouse_simulate::SimulatedMouse, dormouse_simulate::SimulationError> {
        dormouse_simulate::Simulation::run(a)
    }
    fn traits()
    where
        dormouse_simulate::Simulation:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod simulate_SimulationError {
    fn variants(value: dormouse_simulate::SimulationError) {
        match value {
            dormouse_simulate::SimulationError::Length { hours } => {
                let _: f64 = hours;
            }
            dormouse_simulate::SimulationError::Rate { rate_hz } => {
                let _: u32 = rate_hz;
            }
            dormouse_simulate::SimulationError::Channels => {}
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_simulate::SimulationError: Send
            + Sync
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod staging_Attention {
    fn fields(value: dormouse_staging::Attention) {
        let dormouse_staging::Attention { recordings, layers, .. } = value;
        let _: Vec<(String, Vec<(String, f32)>)> = recordings;
        let _: Vec<f32> = layers;
    }
    fn traits()
    where
        dormouse_staging::Attention:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod staging_Augmentation {
    fn variants(value: dormouse_staging::Augmentation) {
        match value {
            dormouse_staging::Augmentation::None => {}
            dormouse_staging::Augmentation::Adasyn => {}
            dormouse_staging::Augmentation::Smote => {}
            dormouse_staging::Augmentation::Noise => {}
            _ => {}
        }
    }
    const ALL: &[dormouse_staging::Augmentation] = dormouse_staging::Augmentation::ALL;
    fn traits()
    where
        dormouse_staging::Augmentation: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod staging_Card {
    fn fields(value: dormouse_staging::Card) {
        let dormouse_staging::Card {
            made,
            notes,
            method,
            cohort,
            recordings,
            subjects,
            epoch_s,
            labels,
            refines,
            simulated,
            validation,
            attention,
            ..
        } = value;
        let _: String = made;
        let _: String = notes;
        let _: String = method;
        let _: String = cohort;
        let _: usize = recordings;
        let _: Vec<String> = subjects;
        let _: f64 = epoch_s;
        let _: Vec<(dormouse_core::Stage, usize)> = labels;
        let _: Option<String> = refines;
        let _: bool = simulated;
        let _: Option<dormouse_staging::Validation> = validation;
        let _: Option<dormouse_staging::Attention> = attention;
    }
    fn traits()
    where
        dormouse_staging::Card:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod staging_Curves {
    fn fields(value: dormouse_staging::Curves) {
        let dormouse_staging::Curves { learning, without_learning, same_without_learning, random, .. } =
            value;
        let _: Vec<f64> = learning;
        let _: Vec<f64> = without_learning;
        let _: Vec<f64> = same_without_learning;
        let _: Vec<f64> = random;
    }
    fn traits()
    where
        dormouse_staging::Curves:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod staging_Dataset {
    fn new(a: impl Into<String>) -> dormouse_staging::Dataset {
        dormouse_staging::Dataset::new(a)
    }
    fn load(
        a: &dormouse_core::Cohort,
        b: &dormouse_formats::DataFolder,
        c: &dormouse_formats::LoadOptions,
        d: &dormouse_core::Progress,
    ) -> Result<dormouse_staging::Dataset, dormouse_staging::Error> {
        dormouse_staging::Dataset::load(a, b, c, d)
    }
    fn add(
        a: &mut dormouse_staging::Dataset,
        b: &str,
        c: &dormouse_core::ScoredRecording,
        d: &dormouse_core::Progress,
    ) -> Result<(), dormouse_staging::Error> {
        dormouse_staging::Dataset::add(a, b, c, d)
    }
    fn remarks<'s>(a: &'s dormouse_staging::Dataset) -> &'s [String] {
        dormouse_staging::Dataset::remarks(a)
    }
    fn species(a: &dormouse_staging::Dataset) -> Option<dormouse_core::Species> {
        dormouse_staging::Dataset::species(a)
    }
    fn traits()
    where
        dormouse_staging::Dataset: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod staging_Doubt {
    fn fields(value: dormouse_staging::Doubt) {
        let dormouse_staging::Doubt { epochs, reason } = value;
        let _: dormouse_core::EpochRange = epochs;
        let _: dormouse_staging::Reason = reason;
    }
    fn traits()
    where
        dormouse_staging::Doubt:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod staging_Error {
    fn variants(value: dormouse_staging::Error) {
        match value {
            dormouse_staging::Error::Cancelled(f0) => {
                let _: dormouse_core::Cancelled = f0;
            }
            dormouse_staging::Error::Read(f0) => {
                let _: dormouse_core::ReadError = f0;
            }
            dormouse_staging::Error::File(f0) => {
                let _: dormouse_formats::FileError = f0;
            }
            dormouse_staging::Error::Setup(f0) => {
                let _: dormouse_core::SetupError = f0;
            }
            dormouse_staging::Error::NoLiveChannel(f0) => {
                let _: String = f0;
            }
            dormouse_staging::Error::NoFit { model, needs, has } => {
                let _: String = model;
                let _: String = needs;
                let _: String = has;
            }
            dormouse_staging::Error::TooFewLabels => {}
            dormouse_staging::Error::NeedsSamples { recipe, length } => {
                let _: dormouse_staging::RecipeKind = recipe;
                let _: Option<dormouse_core::EpochLength> = length;
            }
            dormouse_staging::Error::Encoder(f0) => {
                let _: String = f0;
            }
            dormouse_staging::Error::OtherEpochs => {}
            dormouse_staging::Error::ModelFile { path, cause } => {
                let _: std::path::PathBuf = path;
                let _: String = cause;
            }
            dormouse_staging::Error::Member { recording, cause } => {
                let _: String = recording;
                let _: Box<dormouse_staging::Error> = cause;
            }
            dormouse_staging::Error::Cohort(f0) => {
                let _: String = f0;
            }
            _ => {}
        }
    }
    fn is_cancelled(a: &dormouse_staging::Error) -> bool {
        dormouse_staging::Error::is_cancelled(a)
    }
    fn traits()
    where
        dormouse_staging::Error: From<dormouse_core::Cancelled>
            + From<dormouse_core::LeadError>
            + From<dormouse_core::ReadError>
            + From<dormouse_core::SetupError>
            + From<dormouse_formats::FileError>
            + From<dormouse_learn::FitError>
            + From<dormouse_neural::EncoderError>
            + Send
            + Sync
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod staging_Evaluation {
    fn fields(value: dormouse_staging::Evaluation) {
        let dormouse_staging::Evaluation {
            method,
            overall,
            subjects,
            channel_sets,
            slices,
            review,
            cautions,
            training,
            training_s,
            tuned,
            attention,
            ..
        } = value;
        let _: String = method;
        let _: dormouse_staging::Figures = overall;
        let _: Vec<(String, dormouse_staging::Figures)> = subjects;
        let _: Vec<(Vec<dormouse_core::Role>, usize, dormouse_staging::Figures)> = channel_sets;
        let _: Vec<dormouse_staging::SliceFigures> = slices;
        let _: Option<dormouse_staging::Review> = review;
        let _: Vec<String> = cautions;
        let _: String = training;
        let _: Vec<f64> = training_s;
        let _: Vec<String> = tuned;
        let _: Option<dormouse_staging::Attention> = attention;
    }
    fn spread(
        a: &dormouse_staging::Evaluation,
        b: dormouse_staging::Metric,
    ) -> Option<dormouse_staging::Spread> {
        dormouse_staging::Evaluation::spread(a, b)
    }
    fn roc(a: &dormouse_staging::Evaluation, b: dormouse_core::Stage) -> dormouse_learn::Roc {
        dormouse_staging::Evaluation::roc(a, b)
    }
    fn traits()
    where
        dormouse_staging::Evaluation: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod staging_Explainer {
    fn new(
        a: &dormouse_staging::Measurements,
        b: &dormouse_staging::Model,
        c: &dormouse_core::Prediction,
        d: &dormouse_core::Progress,
    ) -> Result<Option<dormouse_staging::Explainer>, dormouse_staging::Error> {
        dormouse_staging::Explainer::new(a, b, c, d)
    }
    fn explain(
        a: &dormouse_staging::Explainer,
        b: dormouse_core::Epoch,
        c: dormouse_core::Stage,
    ) -> Option<dormouse_staging::Explanation> {
        dormouse_staging::Explainer::explain(a, b, c)
    }
    fn traits()
    where
        dormouse_staging::Explainer: Send + Sync,
    {
    }
}

mod staging_Explanation {
    fn fields(value: dormouse_staging::Explanation) {
        let dormouse_staging::Explanation { reasons, overruled, .. } = value;
        let _: Vec<String> = reasons;
        let _: Option<dormouse_core::Stage> = overruled;
    }
    fn traits()
    where
        dormouse_staging::Explanation:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod staging_Figures {
    fn fields(value: dormouse_staging::Figures) {
        let dormouse_staging::Figures { agreement, calibration, rocs, .. } = value;
        let _: dormouse_core::Agreement = agreement;
        let _: dormouse_learn::Calibration = calibration;
        let _: std::collections::BTreeMap<dormouse_core::Stage, dormouse_learn::Roc> = rocs;
    }
    fn value(a: &dormouse_staging::Figures, b: dormouse_staging::Metric) -> Option<f64> {
        dormouse_staging::Figures::value(a, b)
    }
    fn traits()
    where
        dormouse_staging::Figures:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod staging_Finding {
    fn fields(value: dormouse_staging::Finding) {
        let dormouse_staging::Finding { question, name, learner, split, outcome, .. } = value;
        let _: dormouse_staging::Question = question;
        let _: String = name;
        let _: Option<dormouse_staging::LearnerKind> = learner;
        let _: dormouse_staging::Split = split;
        let _: Result<dormouse_staging::Evaluation, String> = outcome;
    }
    fn traits()
    where
        dormouse_staging::Finding: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod staging_Findings {
    fn fields(value: dormouse_staging::Findings) {
        let dormouse_staging::Findings {
            cohort,
            subjects,
            epoch_length,
            simulated,
            seed,
            stopped,
            findings,
            importance,
            notes,
            inputs,
            ..
        } = value;
        let _: String = cohort;
        let _: usize = subjects;
        let _: dormouse_core::EpochLength = epoch_length;
        let _: bool = simulated;
        let _: u64 = seed;
        let _: Option<(usize, usize)> = stopped;
        let _: Vec<dormouse_staging::Finding> = findings;
        let _: Option<Result<dormouse_staging::Importance, String>> = importance;
        let _: Vec<String> = notes;
        let _: Vec<std::path::PathBuf> = inputs;
    }
    fn evaluations<'s>(
        a: &'s dormouse_staging::Findings,
    ) -> impl std::iter::Iterator<Item = (&'s dormouse_staging::Finding, &'s dormouse_staging::Evaluation)>
    {
        dormouse_staging::Findings::evaluations(a)
    }
    fn failures(a: &dormouse_staging::Findings) -> Vec<String> {
        dormouse_staging::Findings::failures(a)
    }
    fn cautions(a: &dormouse_staging::Findings) -> Vec<String> {
        dormouse_staging::Findings::cautions(a)
    }
    fn traits()
    where
        dormouse_staging::Findings: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod staging_Grouping {
    fn variants(value: dormouse_staging::Grouping) {
        match value {
            dormouse_staging::Grouping::Column { name, edges } => {
                let _: String = name;
                let _: Vec<f64> = edges;
            }
            dormouse_staging::Grouping::Halves => {}
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_staging::Grouping: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod staging_Importance {
    fn fields(value: dormouse_staging::Importance) {
        let dormouse_staging::Importance { method, features, .. } = value;
        let _: String = method;
        let _: Vec<dormouse_staging::RankedFeature> = features;
    }
    const SHOWN: usize = dormouse_staging::Importance::SHOWN;
    fn traits()
    where
        dormouse_staging::Importance: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod staging_Lab {
    fn new(a: &dormouse_staging::Protocol, b: &dormouse_staging::Questions) -> dormouse_staging::Lab {
        dormouse_staging::Lab::new(a, b)
    }
    fn cerebellar_study(a: usize, b: u64) -> dormouse_staging::Lab {
        dormouse_staging::Lab::cerebellar_study(a, b)
    }
    fn run(
        a: &dormouse_staging::Lab,
        b: &dormouse_staging::Dataset,
        c: &dormouse_core::Progress,
    ) -> Result<dormouse_staging::Findings, dormouse_staging::Error> {
        dormouse_staging::Lab::run(a, b, c)
    }
    fn traits()
    where
        dormouse_staging::Lab: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod staging_LearnerKind {
    fn variants(value: dormouse_staging::LearnerKind) {
        match value {
            dormouse_staging::LearnerKind::Boost => {}
            dormouse_staging::LearnerKind::BoostDepthwise => {}
            dormouse_staging::LearnerKind::BoostOblivious => {}
            dormouse_staging::LearnerKind::Forest => {}
            dormouse_staging::LearnerKind::Logistic => {}
            dormouse_staging::LearnerKind::Svm => {}
            dormouse_staging::LearnerKind::Knn => {}
            dormouse_staging::LearnerKind::BiLstm => {}
            dormouse_staging::LearnerKind::Cnn => {}
            dormouse_staging::LearnerKind::Ensemble => {}
            dormouse_staging::LearnerKind::RawCnn => {}
            dormouse_staging::LearnerKind::RawCnnBiLstm => {}
            dormouse_staging::LearnerKind::Attention => {}
            _ => {}
        }
    }
    const ALL: &[dormouse_staging::LearnerKind] = dormouse_staging::LearnerKind::ALL;
    fn summary(a: dormouse_staging::LearnerKind) -> &'static str {
        dormouse_staging::LearnerKind::summary(a)
    }
    fn recipe(a: dormouse_staging::LearnerKind) -> Option<dormouse_staging::RecipeKind> {
        dormouse_staging::LearnerKind::recipe(a)
    }
    fn traits()
    where
        dormouse_staging::LearnerKind: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod staging_Library {
    fn in_folder(a: std::path::PathBuf) -> dormouse_staging::Library {
        dormouse_staging::Library::in_folder(a)
    }
    fn of(a: &dormouse_formats::DataFolder) -> dormouse_staging::Library {
        dormouse_staging::Library::of(a)
    }
    fn current(
        a: &dormouse_staging::Library,
        b: dormouse_core::Species,
    ) -> Result<dormouse_staging::Model, dormouse_staging::Error> {
        dormouse_staging::Library::current(a, b)
    }
    fn current_for(
        a: &dormouse_staging::Library,
        b: &dormouse_staging::Measurements,
    ) -> Result<dormouse_staging::Model, dormouse_staging::Error> {
        dormouse_staging::Library::current_for(a, b)
    }
    fn titled(
        a: &dormouse_staging::Library,
        b: &str,
        c: dormouse_core::Species,
    ) -> Option<dormouse_staging::Model> {
        dormouse_staging::Library::titled(a, b, c)
    }
    fn adopt(
        a: &dormouse_staging::Library,
        b: &dormouse_staging::Model,
    ) -> Result<dormouse_staging::Model, dormouse_staging::Error> {
        dormouse_staging::Library::adopt(a, b)
    }
    fn add(
        a: &dormouse_staging::Library,
        b: &dormouse_staging::Model,
    ) -> Result<dormouse_staging::Model, dormouse_staging::Error> {
        dormouse_staging::Library::add(a, b)
    }
    fn shelf(a: &dormouse_staging::Library) -> dormouse_staging::Shelf {
        dormouse_staging::Library::shelf(a)
    }
    fn traits()
    where
        dormouse_staging::Library: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod staging_Matrix {
    fn fields(value: dormouse_staging::Matrix) {
        let dormouse_staging::Matrix { method, groups, cells, cautions, .. } = value;
        let _: String = method;
        let _: Vec<(String, usize)> = groups;
        let _: Vec<Vec<dormouse_core::Agreement>> = cells;
        let _: Vec<String> = cautions;
    }
    fn stages(a: &dormouse_staging::Matrix) -> Vec<dormouse_core::Stage> {
        dormouse_staging::Matrix::stages(a)
    }
    fn traits()
    where
        dormouse_staging::Matrix: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod staging_Measurements {
    fn take(
        a: &dormouse_core::ScoredRecording,
        b: &dormouse_core::Progress,
    ) -> Result<dormouse_staging::Measurements, dormouse_staging::Error> {
        dormouse_staging::Measurements::take(a, b)
    }
    fn log_power(a: &dormouse_staging::Measurements, b: &str, c: f32, d: f32) -> Option<Vec<f32>> {
        dormouse_staging::Measurements::log_power(a, b, c, d)
    }
    fn traits()
    where
        dormouse_staging::Measurements: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod staging_Method {
    fn fields(value: dormouse_staging::Method) {
        let dormouse_staging::Method {
            recipe,
            learner,
            cascade,
            augmentation,
            wake_share,
            wavelet,
            level,
            wavelet_features,
            components,
            age,
            halves,
            rebalance,
            search,
            selection,
            without,
            wavlm,
            ..
        } = value;
        let _: Option<dormouse_staging::RecipeKind> = recipe;
        let _: Option<dormouse_staging::LearnerKind> = learner;
        let _: bool = cascade;
        let _: Option<dormouse_staging::Augmentation> = augmentation;
        let _: Option<f32> = wake_share;
        let _: String = wavelet;
        let _: usize = level;
        let _: dormouse_staging::WaveletFeatures = wavelet_features;
        let _: usize = components;
        let _: bool = age;
        let _: bool = halves;
        let _: bool = rebalance;
        let _: bool = search;
        let _: Option<dormouse_staging::Selection> = selection;
        let _: Vec<dormouse_core::Role> = without;
        let _: Option<std::path::PathBuf> = wavlm;
    }
    const LEVELS: std::ops::RangeInclusive<usize> = dormouse_staging::Method::LEVELS;
    fn wavelets() -> impl std::iter::Iterator<Item = &'static str> {
        dormouse_staging::Method::wavelets()
    }
    fn traits()
    where
        dormouse_staging::Method:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod staging_Metric {
    fn variants(value: dormouse_staging::Metric) {
        match value {
            dormouse_staging::Metric::Accuracy => {}
            dormouse_staging::Metric::Kappa => {}
            dormouse_staging::Metric::Precision(f0) => {
                let _: dormouse_core::Stage = f0;
            }
            dormouse_staging::Metric::Recall(f0) => {
                let _: dormouse_core::Stage = f0;
            }
            dormouse_staging::Metric::Specificity(f0) => {
                let _: dormouse_core::Stage = f0;
            }
            dormouse_staging::Metric::F1(f0) => {
                let _: dormouse_core::Stage = f0;
            }
            dormouse_staging::Metric::Auc(f0) => {
                let _: dormouse_core::Stage = f0;
            }
            _ => {}
        }
    }
    const OF_STAGE: [fn(dormouse_core::Stage) -> dormouse_staging::Metric; 5] =
        dormouse_staging::Metric::OF_STAGE;
    fn summing_up(
        a: &[dormouse_core::Stage],
    ) -> impl std::iter::Iterator<Item = (dormouse_staging::Metric, String)> {
        dormouse_staging::Metric::summing_up(a)
    }
    fn key(a: dormouse_staging::Metric) -> &'static str {
        dormouse_staging::Metric::key(a)
    }
    fn title(a: dormouse_staging::Metric) -> &'static str {
        dormouse_staging::Metric::title(a)
    }
    fn traits()
    where
        dormouse_staging::Metric:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod staging_Model {
    fn file_name(a: &dormouse_staging::Model) -> String {
        dormouse_staging::Model::file_name(a)
    }
    fn bundled(a: dormouse_core::Species) -> dormouse_staging::Model {
        dormouse_staging::Model::bundled(a)
    }
    fn load(a: &std::path::Path) -> Result<dormouse_staging::Model, dormouse_staging::Error> {
        dormouse_staging::Model::load(a)
    }
    fn save(a: &dormouse_staging::Model, b: &std::path::Path) -> Result<(), dormouse_staging::Error> {
        dormouse_staging::Model::save(a, b)
    }
    fn name<'s>(a: &'s dormouse_staging::Model) -> &'s str {
        dormouse_staging::Model::name(a)
    }
    fn version(a: &dormouse_staging::Model) -> u32 {
        dormouse_staging::Model::version(a)
    }
    fn title(a: &dormouse_staging::Model) -> String {
        dormouse_staging::Model::title(a)
    }
    fn species(a: &dormouse_staging::Model) -> dormouse_core::Species {
        dormouse_staging::Model::species(a)
    }
    fn stages<'s>(a: &'s dormouse_staging::Model) -> &'s [dormouse_core::Stage] {
        dormouse_staging::Model::stages(a)
    }
    fn recipe(a: &dormouse_staging::Model) -> dormouse_staging::RecipeKind {
        dormouse_staging::Model::recipe(a)
    }
    fn channel_sets<'s>(a: &'s dormouse_staging::Model) -> Vec<&'s [dormouse_core::Role]> {
        dormouse_staging::Model::channel_sets(a)
    }
    fn card<'s>(a: &'s dormouse_staging::Model) -> &'s dormouse_staging::Card {
        dormouse_staging::Model::card(a)
    }
    fn named(a: &dormouse_staging::Model, b: &str, c: &str) -> dormouse_staging::Model {
        dormouse_staging::Model::named(a, b, c)
    }
    fn traits()
    where
        dormouse_staging::Model: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod staging_Protocol {
    fn fields(value: dormouse_staging::Protocol) {
        let dormouse_staging::Protocol { model, training, channel_sets, slices, review, .. } = value;
        let _: Option<dormouse_staging::Model> = model;
        let _: dormouse_staging::Training = training;
        let _: bool = channel_sets;
        let _: bool = slices;
        let _: Option<usize> = review;
    }
    fn traits()
    where
        dormouse_staging::Protocol: Send + Sync + std::clone::Clone + std::default::Default + std::fmt::Debug,
    {
    }
}

mod staging_Question {
    fn variants(value: dormouse_staging::Question) {
        match value {
            dormouse_staging::Question::Learners => {}
            dormouse_staging::Question::Features => {}
            dormouse_staging::Question::Channels => {}
            _ => {}
        }
    }
    const ALL: [dormouse_staging::Question; 3] = dormouse_staging::Question::ALL;
    fn traits()
    where
        dormouse_staging::Question: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod staging_Questions {
    fn fields(value: dormouse_staging::Questions) {
        let dormouse_staging::Questions { learners, splits, importance, top, ablation, .. } = value;
        let _: Vec<dormouse_staging::LearnerKind> = learners;
        let _: Vec<dormouse_staging::Split> = splits;
        let _: bool = importance;
        let _: Option<usize> = top;
        let _: bool = ablation;
    }
    fn traits()
    where
        dormouse_staging::Questions:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug,
    {
    }
}

mod staging_RankedFeature {
    fn fields(value: dormouse_staging::RankedFeature) {
        let dormouse_staging::RankedFeature { name, role, share, .. } = value;
        let _: String = name;
        let _: Option<dormouse_core::Role> = role;
        let _: dormouse_staging::Spread = share;
    }
    fn traits()
    where
        dormouse_staging::RankedFeature: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod staging_Reason {
    fn variants(value: dormouse_staging::Reason) {
        match value {
            dormouse_staging::Reason::Doubtful => {}
            dormouse_staging::Reason::Transition { from, to } => {
                let _: dormouse_core::Stage = from;
                let _: dormouse_core::Stage = to;
            }
            dormouse_staging::Reason::Defect(f0) => {
                let _: dormouse_core::Defect = f0;
            }
        }
    }
    fn traits()
    where
        dormouse_staging::Reason: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod staging_RecipeKind {
    fn variants(value: dormouse_staging::RecipeKind) {
        match value {
            dormouse_staging::RecipeKind::Bands => {}
            dormouse_staging::RecipeKind::Night => {}
            dormouse_staging::RecipeKind::DwtPsd => {}
            dormouse_staging::RecipeKind::WaveletStats => {}
            dormouse_staging::RecipeKind::Psd90 => {}
            dormouse_staging::RecipeKind::Mls => {}
            dormouse_staging::RecipeKind::Lfp => {}
            _ => {}
        }
    }
    const ALL: &[dormouse_staging::RecipeKind] = dormouse_staging::RecipeKind::ALL;
    fn summary(a: dormouse_staging::RecipeKind) -> &'static str {
        dormouse_staging::RecipeKind::summary(a)
    }
    fn traits()
    where
        dormouse_staging::RecipeKind: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod staging_Review {
    fn fields(value: dormouse_staging::Review) {
        let dormouse_staging::Review { reviewed, mean, recordings, .. } = value;
        let _: Vec<usize> = reviewed;
        let _: dormouse_staging::Curves = mean;
        let _: Vec<(String, dormouse_staging::Curves)> = recordings;
    }
    fn svg(a: &dormouse_staging::Review) -> String {
        dormouse_staging::Review::svg(a)
    }
    fn lowest<'s>(a: &'s dormouse_staging::Review) -> Option<(&'s str, f64)> {
        dormouse_staging::Review::lowest(a)
    }
    fn least_gain<'s>(a: &'s dormouse_staging::Review) -> Option<(&'s str, f64)> {
        dormouse_staging::Review::least_gain(a)
    }
    fn traits()
    where
        dormouse_staging::Review: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod staging_Selection {
    fn variants(value: dormouse_staging::Selection) {
        match value {
            dormouse_staging::Selection::Top(f0) => {
                let _: usize = f0;
            }
            dormouse_staging::Selection::BestOf(f0, f1) => {
                let _: dormouse_core::Role = f0;
                let _: usize = f1;
            }
            _ => {}
        }
    }
    fn traits()
    where
        dormouse_staging::Selection:
            Copy + Send + Sync + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod staging_Shelf {
    fn fields(value: dormouse_staging::Shelf) {
        let dormouse_staging::Shelf { models, problems, .. } = value;
        let _: Vec<dormouse_staging::Model> = models;
        let _: Vec<dormouse_staging::Error> = problems;
    }
    fn traits()
    where
        dormouse_staging::Shelf: Send + Sync + std::default::Default + std::fmt::Debug,
    {
    }
}

mod staging_SliceFigures {
    fn fields(value: dormouse_staging::SliceFigures) {
        let dormouse_staging::SliceFigures { kind, slices, accuracy, worst, within_whole, warned, .. } =
            value;
        let _: &'static str = kind;
        let _: usize = slices;
        let _: f64 = accuracy;
        let _: f64 = worst;
        let _: f64 = within_whole;
        let _: usize = warned;
    }
    fn traits()
    where
        dormouse_staging::SliceFigures:
            Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod staging_Split {
    fn variants(value: dormouse_staging::Split) {
        match value {
            dormouse_staging::Split::Folds(f0) => {
                let _: usize = f0;
            }
            dormouse_staging::Split::LeaveOneOut => {}
            dormouse_staging::Split::Repeated { ratio, repeats } => {
                let _: (u8, u8) = ratio;
                let _: usize = repeats;
            }
            dormouse_staging::Split::Random => {}
            dormouse_staging::Split::Chronological => {}
            _ => {}
        }
    }
    const RATIOS: [(u8, u8); 3] = dormouse_staging::Split::RATIOS;
    const REPEATS: usize = dormouse_staging::Split::REPEATS;
    fn caution(a: dormouse_staging::Split) -> Option<&'static str> {
        dormouse_staging::Split::caution(a)
    }
    fn traits()
    where
        dormouse_staging::Split: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod staging_Spread {
    fn fields(value: dormouse_staging::Spread) {
        let dormouse_staging::Spread { mean, sd, n, .. } = value;
        let _: f64 = mean;
        let _: Option<f64> = sd;
        let _: usize = n;
    }
    fn of(a: impl std::iter::IntoIterator<Item = f64>) -> Option<dormouse_staging::Spread> {
        dormouse_staging::Spread::of(a)
    }
    fn traits()
    where
        dormouse_staging::Spread: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::PartialEq
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod staging_Trained {
    fn fields(value: dormouse_staging::Trained) {
        let dormouse_staging::Trained { model, method, new, current, cautions, .. } = value;
        let _: dormouse_staging::Model = model;
        let _: String = method;
        let _: dormouse_staging::Figures = new;
        let _: Option<(String, dormouse_staging::Figures)> = current;
        let _: Vec<String> = cautions;
    }
    fn traits()
    where
        dormouse_staging::Trained: Send + Sync + std::clone::Clone + std::fmt::Debug,
    {
    }
}

mod staging_Training {
    fn fields(value: dormouse_staging::Training) {
        let dormouse_staging::Training { refine, method, split, seed, .. } = value;
        let _: Option<dormouse_staging::Model> = refine;
        let _: dormouse_staging::Method = method;
        let _: dormouse_staging::Split = split;
        let _: u64 = seed;
    }
    fn traits()
    where
        dormouse_staging::Training: Send + Sync + std::clone::Clone + std::default::Default + std::fmt::Debug,
    {
    }
}

mod staging_Validation {
    fn fields(value: dormouse_staging::Validation) {
        let dormouse_staging::Validation { method, agreement, .. } = value;
        let _: String = method;
        let _: dormouse_core::Agreement = agreement;
    }
    fn traits()
    where
        dormouse_staging::Validation: Send + Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug,
    {
    }
}

mod staging_WaveletFeatures {
    fn variants(value: dormouse_staging::WaveletFeatures) {
        match value {
            dormouse_staging::WaveletFeatures::Statistics => {}
            dormouse_staging::WaveletFeatures::Components => {}
            dormouse_staging::WaveletFeatures::Both => {}
            _ => {}
        }
    }
    const ALL: [dormouse_staging::WaveletFeatures; 3] = dormouse_staging::WaveletFeatures::ALL;
    fn traits()
    where
        dormouse_staging::WaveletFeatures: Copy
            + Send
            + Sync
            + std::clone::Clone
            + std::cmp::Eq
            + std::cmp::PartialEq
            + std::default::Default
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }
}

mod staging_auto_score {
    fn auto_score(
        a: &dormouse_staging::Measurements,
        b: &dormouse_staging::Model,
        c: &dormouse_core::Progress,
    ) -> Result<dormouse_core::Prediction, dormouse_staging::Error> {
        dormouse_staging::auto_score(a, b, c)
    }
}

mod staging_channel_set_name {
    fn channel_set_name(a: &[dormouse_core::Role]) -> String {
        dormouse_staging::channel_set_name(a)
    }
}

mod staging_cross_groups {
    fn cross_groups(
        a: &dormouse_staging::Dataset,
        b: &dormouse_staging::Training,
        c: &dormouse_staging::Grouping,
        d: &dormouse_core::Progress,
    ) -> Result<dormouse_staging::Matrix, dormouse_staging::Error> {
        dormouse_staging::cross_groups(a, b, c, d)
    }
}

mod staging_evaluate {
    fn evaluate(
        a: &dormouse_staging::Dataset,
        b: &dormouse_staging::Protocol,
        c: &dormouse_core::Progress,
    ) -> Result<dormouse_staging::Evaluation, dormouse_staging::Error> {
        dormouse_staging::evaluate(a, b, c)
    }
}

mod staging_expected_accuracy {
    fn expected_accuracy(a: &dormouse_core::Scoring) -> Option<f64> {
        dormouse_staging::expected_accuracy(a)
    }
}

mod staging_learn {
    fn learn(
        a: &dormouse_staging::Measurements,
        b: Option<&dormouse_staging::Model>,
        c: &dormouse_core::Scoring,
        d: &dormouse_core::Progress,
    ) -> Result<dormouse_core::Prediction, dormouse_staging::Error> {
        dormouse_staging::learn(a, b, c, d)
    }
}

mod staging_review_queue {
    fn review_queue(a: &dormouse_core::Scoring) -> Vec<dormouse_staging::Doubt> {
        dormouse_staging::review_queue(a)
    }
}

mod staging_spot_check {
    fn spot_check(a: &dormouse_core::Scoring, b: usize, c: u64) -> Vec<dormouse_core::Epoch> {
        dormouse_staging::spot_check(a, b, c)
    }
}

mod staging_train {
    fn train(
        a: &dormouse_staging::Dataset,
        b: &dormouse_staging::Training,
        c: Option<&dormouse_staging::Model>,
        d: &dormouse_core::Progress,
    ) -> Result<dormouse_staging::Trained, dormouse_staging::Error> {
        dormouse_staging::train(a, b, c, d)
    }
}
