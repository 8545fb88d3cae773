//! A scene as SVG, with text kept as text so that it can be edited.

use super::{Anchor, Ink, Position, Scene, Shape, Text};

/// Half the height of Inter's capitals, in ems: from the middle of a line down to its baseline.
const BASELINE_DROP: f32 = 0.364;

pub(super) fn svg(scene: &Scene, title: &str) -> String {
    let [width, height] = scene.size;
    let shapes: String = scene.shapes.iter().map(|shape| element(shape) + "\n").collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}pt\" height=\"{height}pt\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"Inter, Helvetica, Arial, sans-serif\" role=\"img\">\n\
         <title>{}</title>\n<rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n{shapes}</svg>\n",
        escaped(title)
    )
}

/// Text that stays text in XML and HTML, within an element or an attribute.
pub(crate) fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            // XML has no way to write these.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => out.push(' '),
            _ => out.push(letter),
        }
    }
    out
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Line { points, width, ink } => format!(
            r#"<polyline points="{}" fill="none" {} stroke-width="{width}" stroke-linejoin="round"/>"#,
            list(points.iter().copied()),
            paint("stroke", *ink)
        ),
        Shape::Band { edges, ink } => {
            let outline = edges.iter().map(|edge| edge[0]).chain(edges.iter().rev().map(|edge| edge[1]));
            format!(r#"<polygon points="{}" {}/>"#, list(outline), paint("fill", *ink))
        }
        Shape::Rectangle { min: [x, y], max, ink } => {
            let (width, height, fill) = (max[0] - x, max[1] - y, paint("fill", *ink));
            format!(r#"<rect x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" {fill}/>"#)
        }
        Shape::Dot { centre: [x, y], radius, ink } => {
            format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius}" {}/>"#, paint("fill", *ink))
        }
        Shape::Text(text) => text_element(text),
    }
}

fn text_element(text: &Text) -> String {
    let ([x, y], size) = (text.at, text.size);
    let anchor = match text.anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    let weight = if text.bold { r#" font-weight="600""# } else { "" };
    let turn =
        if text.upright { format!(r#" transform="rotate(-90 {x:.2} {y:.2})""#) } else { String::new() };
    format!(
        r#"<text x="{x:.2}" y="{:.2}" font-size="{size}" text-anchor="{anchor}" {}{weight}{turn}>{}</text>"#,
        y + size * BASELINE_DROP,
        paint("fill", text.ink),
        escaped(&text.text)
    )
}

fn list(points: impl Iterator<Item = Position>) -> String {
    points.map(|[x, y]| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ")
}

fn paint(property: &str, ink: Ink) -> String {
    let ([r, g, b], opacity) = match ink {
        Ink::Text => ([0x00; 3], 1.0),
        Ink::Weak => ([0x44; 3], 1.0),
        Ink::Faint => ([0xD8; 3], 1.0),
        Ink::Data(colour, opacity) => (colour, opacity),
    };
    let opacity = if opacity < 1.0 { format!(" {property}-opacity=\"{opacity:.2}\"") } else { String::new() };
    format!("{property}=\"#{r:02x}{g:02x}{b:02x}\"{opacity}")
}
