//! The report as one page that needs no other file.

use super::{Report, Section, Topic};
use crate::Table;
use crate::figure::escaped;

const STYLE: &str = include_str!("page.css");

pub(super) fn page(report: &Report) -> String {
    let [title, extent, credit] = [&report.title, &report.extent, &report.credit].map(|text| escaped(text));
    let kind = report.kind;
    let link = |section: &Section| format!("<a href=\"#{0}\">{0}</a>", section.topic);
    let links: String = report.sections.iter().map(link).collect();
    let notes: String = report
        .notes
        .iter()
        .filter(|note| !report.alerts.contains(note))
        .map(|note| format!("<li>{}</li>\n", escaped(note)))
        .collect();
    let notes = if notes.is_empty() {
        notes
    } else {
        format!("<aside><h3>Left out or assumed</h3><ul>\n{notes}</ul></aside>")
    };
    let alerts: String =
        report.alerts.iter().map(|alert| format!("<p class=\"alert\">{}</p>\n", escaped(alert))).collect();
    let sections: String = report.sections.iter().map(|own| section(report, own)).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{kind}: {title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <h1>{kind}: {title}</h1>\n<p class=\"weak\">{extent}. {credit}</p>\n<nav>{links}</nav>\n\
         {alerts}{notes}\n{sections}</body>\n</html>\n"
    )
}

fn section(report: &Report, section: &Section) -> String {
    let mut html = format!("<h2 id=\"{0}\">{0}</h2>\n", section.topic);
    if section.topic == Topic::Methods {
        html += &format!("<p>{}</p>\n", escaped(&report.methods));
    }
    html.extend(section.verdict.iter().filter_map(table));
    html.extend(section.figures.iter().map(|figure| format!("<figure>{}</figure>\n", figure.svg())));
    html.extend(section.tables.iter().filter_map(table));
    html
}

fn table(table: &Table) -> Option<String> {
    let line = |(index, cells): (usize, &Vec<String>)| {
        let tag = if index == 0 { "th" } else { "td" };
        let cells: String = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect();
        format!("<tr>{cells}</tr>\n")
    };
    let lines: String = table.readable()?.iter().enumerate().map(line).collect();
    Some(format!(
        "<h3>{}</h3>\n<div class=\"table\"><table>\n{lines}</table></div>\n",
        escaped(table.title())
    ))
}
