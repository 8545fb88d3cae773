//! The video: in the side panel, or in a window of its own; and the line that shows its moment on the traces.

use dormouse_video::Shot;
use egui::{
    Align2, Button, CentralPanel, Color32, Context, Event, Panel, Rangef, Rect, RichText, Sense, Stroke, Ui,
    Vec2, ViewportBuilder, ViewportId, WidgetInfo, pos2, vec2,
};

use super::Scene;
use super::plot::Plot;
use crate::command::{Action, Command};
use crate::document::{Document, Footage, Gesture};
use crate::message::Outbox;
use crate::settings::VideoLooks;
use crate::theme::plot_font;
use crate::view_context::ViewContext;
use crate::widgets;

pub(super) fn docked(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    if document.shows_video(cx.settings) && !cx.settings.looks.video.is_detached {
        ui.add_space(4.0);
        let shape = document.video.texture().map_or(0.75, |texture| texture.aspect_ratio().recip().min(1.0));
        picture(ui, cx, document, vec2(1.0, shape) * ui.available_width());
        controls(ui, cx, document, outbox);
        ui.separator();
    }
}

/// Keys that are pressed in its window act as in the main one.
pub(super) fn detached(ctx: &Context, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    if !document.shows_video(cx.settings) || !cx.settings.looks.video.is_detached {
        return;
    }
    let window = ViewportBuilder::default()
        .with_title("Dormouse video")
        .with_inner_size([680.0, 600.0])
        .with_min_inner_size([260.0, 220.0]);
    ctx.show_viewport_immediate(ViewportId::from_hash_of("video"), window, |ui, class| {
        Panel::bottom("video controls").show(ui, |ui| {
            ui.add_space(6.0);
            controls(ui, cx, document, outbox);
        });
        CentralPanel::no_frame().show(ui, |ui| picture(ui, cx, document, ui.available_size()));
        if class != egui::ViewportClass::Immediate {
            return;
        }
        if ui.input(|input| input.viewport().close_requested()) {
            outbox.send(Command::ToggleVideo);
        }
        let command = |event: &Event| match *event {
            Event::Key { key, modifiers, pressed: true, .. } => cx.keymap.command(key, modifiers),
            _ => None,
        };
        let is_for_traces = |own: &Command| {
            matches!(own, Command::Do(_) | Command::ToggleVideo)
                && ctx.memory(|memory| memory.top_modal_layer().is_none())
        };
        for command in ui
            .input(|input| Vec::from_iter(input.events.iter().filter_map(command)))
            .into_iter()
            .filter(is_for_traces)
        {
            outbox.send(command);
        }
    });
}

fn picture(ui: &mut Ui, cx: ViewContext, document: &Document, size: Vec2) {
    let (video, clock) = (&document.video, document.clock(cx.settings));
    let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, 0.0, Color32::from_gray(16));
    let counting = video.counting().filter(|_| video.is_behind);
    let words = match (&video.footage, &video.shot) {
        (Footage::Looking, _) => "Looking for video…".to_owned(),
        (Footage::None, _) => "No clip of this recording was found beside it.".to_owned(),
        (Footage::Failed(cause), _) => format!("{cause}."),
        _ if let Some(clip) = counting => format!("Counting the frames of {clip}…"),
        (_, None) => String::new(),
        (_, Some(Shot::Failed(cause))) => cause.clone(),
        (Footage::Opened(opened), Some(Shot::Gap)) => {
            match opened.starts_s.iter().find(|&&start_s| start_s > video.time_s) {
                Some(&next_s) => format!(
                    "No video here. The next clip begins in {}.",
                    crate::clock::length((next_s - video.time_s).ceil())
                ),
                None => "No video here.".to_owned(),
            }
        }
        (_, Some(Shot::Frame(frame))) => {
            if let Some(texture) = video.texture() {
                let fitted = Rect::from_center_size(
                    rect.center(),
                    texture.size_vec2() * (size / texture.size_vec2()).min_elem(),
                );
                // The frame of another moment stays only as a dim placeholder.
                let tint = if video.is_behind { Color32::from_gray(90) } else { Color32::WHITE };
                painter.image(texture.id(), fitted, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), tint);
            }
            let time = clock.exact_reading(frame.time_s.max(0.0));
            let galley = painter.layout_no_wrap(time.clone(), plot_font(), Color32::WHITE);
            let corner =
                Align2::RIGHT_BOTTOM.anchor_size(rect.right_bottom() - vec2(4.0, 3.0), galley.size());
            painter.rect_filled(corner.expand(2.0), 3.0, Color32::from_black_alpha(160));
            painter.galley(corner.min, galley, Color32::WHITE);
            response.widget_info(|| {
                WidgetInfo::labeled(egui::accesskit::Role::Image, true, format!("Video at {time}"))
            });
            response.on_hover_text(&frame.clip);
            return;
        }
    };
    response.widget_info(|| WidgetInfo::labeled(egui::accesskit::Role::Label, true, &words));
    let galley =
        painter.layout(words, egui::FontId::proportional(12.0), Color32::from_gray(220), size.x - 24.0);
    painter.galley(rect.center() - galley.size() / 2.0, galley, Color32::WHITE);
}

fn controls(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    let (video, mut looks) = (&document.video, cx.settings.looks.video);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding.x = 5.0;
        if let Footage::Opened(_) = video.footage {
            let play =
                Button::new(if video.is_playing() { "Stop" } else { "Play" }).min_size(vec2(40.0, 0.0));
            cx.button(ui, play, Action::Play, outbox);
            let speeds =
                egui::ComboBox::from_id_salt("speed").width(48.0).selected_text(format!("{}×", looks.speed));
            let list = speeds.show_ui(ui, |ui| {
                VideoLooks::SPEEDS
                    .map(|speed| ui.selectable_value(&mut looks.speed, speed, format!("{speed}×")))
            });
            list.response.accessible_name("Speed of the video");
        } else if !matches!(video.footage, Footage::Looking) && ui.button("Look again").clicked() {
            outbox.send(Gesture::RetryVideo);
        }
        cx.button(
            ui,
            Button::new(if let Footage::None = video.footage { "Choose…" } else { "Sync…" }),
            Command::SyncVideo,
            outbox,
        );
        if (looks.is_detached || matches!(video.footage, Footage::Opened(_)))
            && ui.button(if looks.is_detached { "Attach" } else { "Detach" }).clicked()
        {
            looks.is_detached ^= true;
        }
    });
    if looks != cx.settings.looks.video {
        cx.change_settings(outbox, |settings| settings.looks.video = looks);
    }
    if let Footage::Opened(opened) = &video.footage {
        ui.label(RichText::new(&opened.how).small().weak());
        let of_clip = if let Some(Shot::Frame(frame)) = &video.shot { frame.warning.as_ref() } else { None };
        for warning in opened.warnings.iter().chain(of_clip) {
            ui.scope(|ui| {
                ui.style_mut().override_text_style = Some(egui::TextStyle::Small);
                widgets::warning_text(ui, warning);
            });
        }
    }
}

pub(super) fn line(plot: &Plot, y: Rangef, scene: &Scene) {
    let video = &scene.document.video;
    if scene.document.shows_video(scene.settings) && video.is_playing() {
        plot.inside.vline(plot.screen_from_time(video.time_s), y, Stroke::new(2.0, plot.palette.error));
    }
}
