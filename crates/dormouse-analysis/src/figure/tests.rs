use super::*;

const BLUE: Colour = [0x1F, 0x83, 0xC9];

/// A curve, a confusion matrix and sideways bars, under awkward names.
fn sampler() -> Figure {
    let curve =
        [(0.0, 0.0), (0.1, 0.8), (0.5, f64::NAN), (1.0, 1.0)].map(|(x, y)| Point::with_error(x, y, 0.05));
    let chance = vec![Point::new(0.0, 0.0), Point::new(1.0, 1.0)];
    let lines = vec![
        Layer::Guide(Series::new("", BLUE, chance)),
        Layer::Line(Series::new("<b>&\"REM\"\u{1}", BLUE, curve.to_vec())),
    ];
    let mut roc = Panel::new("ROC", Axis::numbers("False"), Axis::numbers("True"), lines);
    roc.significance.push(Significance::new("a–b", [BLUE; 2], vec![[0.05, 0.2]]));
    let stages = || Axis::categories("", ["Wake", "REM"]);
    let rows = vec![vec![90.0, 10.0], vec![30.0, 70.0]];
    let heat = Layer::Heat { rows, full: 100.0, colour: BLUE, unit: "%".into() };
    let bars = Layer::Bars {
        series: Series::new("", BLUE, vec![Point::new(0.0, 3.0), Point::new(1.0, 2e-9)]),
        width: 0.7,
    };
    let panels = vec![
        roc,
        Panel::new("Confusion 混同", stages(), stages(), vec![heat]),
        Panel::new("Very long ".repeat(30), Axis::numbers("Gain"), stages(), vec![bars]),
        Panel::new("Empty", Axis::numbers(""), Axis::numbers(""), Vec::new()),
    ];
    Figure::new("sampler", "</svg><script>", "A caption. ".repeat(40), panels)
}

#[test]
fn every_format_is_written_and_text_stays_text() {
    let [svg, pdf, png] = Format::ALL.map(|format| sampler().encode(format).unwrap());
    let svg = String::from_utf8(svg).unwrap();
    assert!(
        svg.contains("&lt;b&gt;&amp;&quot;REM&quot;") && !svg.contains("<script") && !svg.contains("NaN")
    );
    let pdf = String::from_utf8_lossy(&pdf);
    assert!(pdf.starts_with("%PDF") && pdf.contains("Inter-Regular") && pdf.contains("Inter-SemiBold"));
    let header = png::Decoder::new(png.as_slice()).read_info().unwrap();
    assert_eq!((header.info().width, header.info().pixel_dims.unwrap().xppu), (2125, 11811));
}

#[test]
fn text_stays_on_the_page_at_any_width() {
    for page_width in [200.0, 510.0, 1100.0] {
        let scene = sampler().lay_out(page_width, 100.0);
        for shape in &scene.shapes {
            let Shape::Text(text @ Text { upright: false, .. }) = shape else { continue };
            let width = text::width(&text.text, text.size);
            let left = text.at[0] - width * f32::from(text.anchor as u8) / 2.0;
            assert!(left >= 0.0 && left + width <= page_width && text.at[1] < scene.size[1], "{text:?}");
        }
    }
}

#[test]
fn the_pointer_reads_curves_cells_and_bars() {
    let figure = sampler();
    let scene = figure.lay_out(510.0, 100.0);
    let read = |panel: usize, x, y| {
        let out = figure.read_out(&scene, scene.plots[panel].place(x, y)).unwrap();
        (out.heading, out.lines.into_iter().map(|(_, line)| line).collect::<Vec<_>>().join("|"))
    };
    let (heading, lines) = read(0, 0.12, 0.3);
    assert!(heading == "False: 0.1" && lines.ends_with("0.800 ± 0.050|a–b differ"), "{lines}");
    assert_eq!(read(1, 0.0, 1.0), ("REM → Wake".into(), "30%".into()));
    assert_eq!(read(2, 0.1, 1.0), ("Wake".into(), "Gain|3".into()));
    assert_eq!(figure.read_out(&scene, [0.0, 0.0]), None);
}

#[test]
#[ignore = "needs a font for Chinese, Japanese and Korean"]
fn names_in_other_scripts_are_drawn_with_a_font_of_the_system() {
    let named = |name: &str| {
        Figure::new(
            "a",
            name,
            String::new(),
            vec![Panel::new("", Axis::numbers(name), Axis::numbers(""), Vec::new())],
        )
    };
    for [one, other] in [["对照", "敲除"], ["ひる", "よる"], ["대조", "실험"]] {
        assert!(
            named(one).encode(Format::Png).unwrap() != named(other).encode(Format::Png).unwrap(),
            "{one}"
        );
    }
    let has_other_font = |name: &str| {
        let pdf = named(name).encode(Format::Pdf).unwrap();
        String::from_utf8_lossy(&pdf)
            .lines()
            .any(|line| line.contains("/BaseFont") && !line.contains("+Inter"))
    };
    assert!(has_other_font("WT 对照") && !has_other_font("WT"));
}
