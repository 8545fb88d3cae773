//! Fonts, colours and spacing, light and dark.

use std::sync::Arc;

use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Stroke, TextStyle,
    Theme, Ui, Visuals, vec2,
};

const REGULAR: &[u8] = include_bytes!("../../../assets/fonts/Inter-Regular.otf");
const SEMIBOLD: &[u8] = include_bytes!("../../../assets/fonts/Inter-SemiBold.otf");

/// The colours that are not a stage's.
pub(crate) struct Palette {
    /// Behind bars and side panels.
    pub(crate) panel: Color32,
    /// Behind plots and pages.
    pub(crate) page: Color32,
    pub(crate) control: Color32,
    pub(crate) rule: Color32,
    pub(crate) text: Color32,
    pub(crate) weak: Color32,
    pub(crate) trace: Color32,
    /// Teal, because no built-in stage is.
    pub(crate) accent: Color32,
    pub(crate) on_accent: Color32,
    pub(crate) warning: Color32,
    pub(crate) error: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const LIGHT: Palette = Palette {
    panel: rgb(0xF3F4F6),
    page: rgb(0xFFFFFF),
    control: rgb(0xE2E5EA),
    rule: rgb(0xD5D9E0),
    text: rgb(0x1B2028),
    weak: rgb(0x5F6875),
    trace: rgb(0x1F2937),
    accent: rgb(0x0B7A75),
    on_accent: rgb(0xFFFFFF),
    warning: rgb(0xA15C00),
    error: rgb(0xC2261F),
};

const DARK: Palette = Palette {
    panel: rgb(0x1C2027),
    page: rgb(0x12151A),
    control: rgb(0x2D333D),
    rule: rgb(0x353C47),
    text: rgb(0xE4E7EC),
    weak: rgb(0x97A0AE),
    trace: rgb(0xD9DEE6),
    accent: rgb(0x45C4B8),
    on_accent: rgb(0x06201E),
    warning: rgb(0xF2B14C),
    error: rgb(0xFF7B72),
};

pub(crate) fn palette(ui: &Ui) -> &'static Palette {
    if ui.visuals().dark_mode { &DARK } else { &LIGHT }
}

pub(crate) fn semibold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("semibold".into()))
}

/// For ticks and labels within plots.
pub(crate) fn plot_font() -> FontId {
    FontId::proportional(11.0)
}

/// Black or white, whichever reads better on `background`.
pub(crate) fn ink_on(background: Color32) -> Color32 {
    if background.intensity() > 0.58 { LIGHT.text } else { Color32::WHITE }
}

pub(crate) fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    // The text size is a setting, with commands of its own.
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    for (theme, palette) in [(Theme::Light, &LIGHT), (Theme::Dark, &DARK)] {
        ctx.style_mut_of(theme, |style| {
            style.text_styles.extend([
                (TextStyle::Body, FontId::proportional(13.0)),
                (TextStyle::Button, FontId::proportional(13.0)),
                (TextStyle::Small, FontId::proportional(11.0)),
                (TextStyle::Heading, semibold(17.0)),
            ]);
            style.spacing.item_spacing = vec2(8.0, 6.0);
            style.spacing.button_padding = vec2(9.0, 4.0);
            style.spacing.interact_size.y = 22.0;
            style.spacing.menu_margin = Margin::same(8);
            // The bar is all that says there is more.
            style.spacing.scroll = egui::style::ScrollStyle {
                floating_width: 4.0,
                foreground_color: true,
                dormant_handle_opacity: 0.35,
                active_handle_opacity: 0.5,
                ..egui::style::ScrollStyle::thin()
            };
            style.interaction.selectable_labels = false;
            paint(&mut style.visuals, palette);
        });
    }
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    for (name, bytes, family) in
        [("Inter", REGULAR, FontFamily::Proportional), ("Inter SemiBold", SEMIBOLD, semibold(1.0).family)]
    {
        fonts.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family, [vec![name.to_owned()], fallbacks.clone()].concat());
    }
    fonts
}

fn paint(visuals: &mut Visuals, palette: &Palette) {
    visuals.panel_fill = palette.panel;
    visuals.window_fill = palette.panel;
    visuals.window_stroke = Stroke::new(1.0, palette.rule);
    visuals.extreme_bg_color = palette.page;
    visuals.faint_bg_color = palette.control.gamma_multiply(0.4);
    visuals.weak_text_color = Some(palette.weak);
    visuals.warn_fg_color = palette.warning;
    visuals.error_fg_color = palette.error;
    visuals.hyperlink_color = palette.accent;
    visuals.selection.bg_fill = palette.panel.lerp_to_gamma(palette.accent, 0.25);
    visuals.selection.stroke = Stroke::new(1.0, palette.text);
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;

    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, palette.rule);
    widgets.noninteractive.fg_stroke.color = palette.text;
    for (state, emphasis) in [
        (&mut widgets.inactive, 0.0),
        (&mut widgets.hovered, 0.08),
        (&mut widgets.open, 0.08),
        (&mut widgets.active, 0.16),
    ] {
        state.bg_fill = palette.control.lerp_to_gamma(palette.text, emphasis);
        state.weak_bg_fill = state.bg_fill;
        state.fg_stroke.color = palette.text;
        state.corner_radius = CornerRadius::same(5);
        state.expansion = 0.0;
    }
    widgets.hovered.bg_stroke = Stroke::NONE;
    widgets.active.bg_stroke = Stroke::new(1.0, palette.accent);
}
