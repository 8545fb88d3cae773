//! Paints any figure in the window's colours, and reads out its values under the pointer.

use std::f32::consts::FRAC_PI_2;

use dormouse_analysis::figure::{Anchor, Colour, Figure, Ink, Position, ReadOut, Scene, Shape, Text};
use egui::epaint::TextShape;
use egui::{
    Color32, FontId, Mesh, Painter, Pos2, Rect, Response, Role, Sense, Stroke, Ui, Vec2, WidgetInfo, vec2,
};

use crate::theme::{Palette, palette, semibold};
use crate::widgets;

/// A figure laid out for the room that it has.
pub(crate) struct Chart {
    scene: Scene,
    /// Screen points to a point of the figure, whose type is sized for paper.
    zoom: f32,
}

struct Canvas<'a> {
    painter: &'a Painter,
    palette: &'a Palette,
    origin: Pos2,
    zoom: f32,
}

impl Chart {
    /// `size` is the figure's width, and the height of each of its plots.
    pub(crate) fn new(figure: &Figure, size: Vec2) -> Self {
        let zoom = (size.x / 700.0).clamp(1.7, 2.0);
        Self { scene: figure.lay_out(size.x / zoom, size.y / zoom), zoom }
    }

    pub(crate) fn show(&self, ui: &mut Ui, figure: &Figure) -> Response {
        let (rect, response) =
            ui.allocate_exact_size(Vec2::from(self.scene.size) * self.zoom, Sense::hover());
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Image, true, format!("{}. {}", figure.title, figure.caption))
        });
        if !ui.is_rect_visible(rect) {
            return response;
        }
        let canvas =
            Canvas { painter: ui.painter(), palette: palette(ui), origin: rect.min, zoom: self.zoom };
        self.scene.shapes.iter().for_each(|shape| canvas.paint(shape));
        let pointer = response.hover_pos().map(|pointer| ((pointer - rect.min) / self.zoom).into());
        if let Some(read_out) = pointer.and_then(|pointer| figure.read_out(&self.scene, pointer)) {
            for &(colour, position) in &read_out.marks {
                canvas.painter.circle(
                    canvas.place(position),
                    4.0,
                    opaque(colour),
                    Stroke::new(1.5, canvas.palette.page),
                );
            }
            egui::Tooltip::always_open(
                ui.ctx().clone(),
                ui.layer_id(),
                response.id,
                egui::PopupAnchor::Pointer,
            )
            .gap(14.0)
            .show(|ui| tooltip(ui, &read_out));
        }
        response
    }
}

fn tooltip(ui: &mut Ui, read_out: &ReadOut) {
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().interact_size.y = 16.0;
    ui.label(widgets::strong(&read_out.heading));
    for (colour, line) in &read_out.lines {
        match colour {
            Some(colour) => {
                ui.horizontal(|ui| {
                    widgets::swatch(ui, opaque(*colour));
                    ui.label(line);
                });
            }
            None => {
                ui.weak(line);
            }
        }
    }
}

fn opaque([r, g, b]: Colour) -> Color32 {
    Color32::from_rgb(r, g, b)
}

impl Canvas<'_> {
    fn place(&self, position: Position) -> Pos2 {
        self.origin + Vec2::from(position) * self.zoom
    }

    fn colour(&self, ink: Ink) -> Color32 {
        match ink {
            Ink::Text => self.palette.text,
            Ink::Weak => self.palette.weak,
            Ink::Faint => self.palette.rule,
            Ink::Data(colour, opacity) => opaque(colour).gamma_multiply(opacity),
        }
    }

    fn paint(&self, shape: &Shape) {
        let shape = match shape {
            Shape::Line { points, width, ink } => {
                let stroke = Stroke::new(width * self.zoom, self.colour(*ink));
                match points[..] {
                    // egui sets a lone segment on the pixel grid, which keeps axes sharp.
                    [from, to] => egui::Shape::line_segment([self.place(from), self.place(to)], stroke),
                    _ => egui::Shape::line(points.iter().map(|&point| self.place(point)).collect(), stroke),
                }
            }
            Shape::Band { edges, ink } => {
                let mut mesh = Mesh::default();
                edges
                    .iter()
                    .flatten()
                    .for_each(|&point| mesh.colored_vertex(self.place(point), self.colour(*ink)));
                (2..mesh.vertices.len() as u32).for_each(|last| mesh.add_triangle(last - 2, last - 1, last));
                mesh.into()
            }
            Shape::Rectangle { min, max, ink } => egui::Shape::rect_filled(
                Rect::from_min_max(self.place(*min), self.place(*max)),
                0.0,
                self.colour(*ink),
            ),
            Shape::Dot { centre, radius, ink } => {
                egui::Shape::circle_filled(self.place(*centre), radius * self.zoom, self.colour(*ink))
            }
            Shape::Text(text) => self.text(text).into(),
        };
        self.painter.add(shape);
    }

    fn text(&self, text: &Text) -> TextShape {
        let (size, colour) = (text.size * self.zoom, self.colour(text.ink));
        let font = if text.bold { semibold(size) } else { FontId::proportional(size) };
        let galley = self.painter.layout_no_wrap(text.text.clone(), font, colour);
        let along = match text.anchor {
            Anchor::Start => 0.0,
            Anchor::Middle => 0.5,
            Anchor::End => 1.0,
        };
        let back = galley.size() * vec2(along, 0.5);
        match text.upright {
            true => TextShape::new(self.place(text.at) + vec2(-back.y, back.x), galley, colour)
                .with_angle(-FRAC_PI_2),
            false => TextShape::new(self.place(text.at) - back, galley, colour),
        }
    }
}
