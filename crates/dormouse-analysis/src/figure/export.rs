//! A figure as a file, at the full width of a journal's page.

use std::error::Error as StdError;
use std::path::Path;
use std::sync::Arc;

use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::{self, Tree};

use super::{Figure, SystemFont, svg, text};
use crate::Error;

/// 180 mm.
const PAGE_WIDTH_PT: f32 = 510.0;
const PLOT_HEIGHT_PT: f32 = 100.0;
const POINTS_PER_INCH: f32 = 72.0;
const PNG_DPI: f32 = 300.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    Svg,
    Pdf,
    Png,
}

impl Format {
    pub const ALL: [Self; 3] = [Self::Svg, Self::Pdf, Self::Png];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Png => "png",
        }
    }

    /// The format that a file's name asks for.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }
}

impl Figure {
    /// The contents of the figure's file.
    pub fn encode(&self, format: Format) -> Result<Vec<u8>, Error> {
        let encoded = match format {
            Format::Svg => Ok(self.svg().into_bytes()),
            Format::Pdf => self.tree().and_then(|tree| pdf(&tree)),
            Format::Png => self.tree().and_then(|tree| png(&tree)),
        };
        encoded.map_err(|cause| Error::encoding(format!("{}.{}", self.name, format.extension()), cause))
    }

    pub(crate) fn svg(&self) -> String {
        svg::svg(&self.lay_out(PAGE_WIDTH_PT, PLOT_HEIGHT_PT), &self.title)
    }

    /// Those that neither the bundled font nor any of the system's has.
    pub(crate) fn unwritable_letters(&self) -> Vec<char> {
        let panels = self.panels.iter().flat_map(|panel| {
            let axes =
                [&panel.x, &panel.y].into_iter().flat_map(|axis| axis.categories.iter().chain([&axis.label]));
            axes.chain([&panel.title])
                .chain(panel.layers.iter().filter_map(|layer| Some(&layer.series()?.name)))
        });
        let letters = panels.chain([&self.title, &self.caption]).flat_map(|own| text::foreign_letters(own));
        letters.filter(|&letter| SystemFont::with(letter).is_none()).collect()
    }

    fn tree(&self) -> Result<Tree, Box<dyn StdError>> {
        let svg = self.svg();
        let mut fonts = vec![text::REGULAR, text::SEMIBOLD];
        for font in text::foreign_letters(&svg).filter_map(SystemFont::with) {
            if !fonts.iter().any(|known| std::ptr::eq(*known, font.bytes)) {
                fonts.push(font.bytes);
            }
        }
        let mut options = usvg::Options { dpi: POINTS_PER_INCH, ..usvg::Options::default() };
        for font in fonts {
            options.fontdb_mut().load_font_source(fontdb::Source::Binary(Arc::new(font)));
        }
        Ok(Tree::from_str(&svg, &options)?)
    }
}

fn pdf(tree: &Tree) -> Result<Vec<u8>, Box<dyn StdError>> {
    let page = svg2pdf::PageOptions { dpi: POINTS_PER_INCH };
    Ok(svg2pdf::to_pdf(tree, svg2pdf::ConversionOptions::default(), page)
        .map_err(|cause| cause.to_string())?)
}

fn png(tree: &Tree) -> Result<Vec<u8>, Box<dyn StdError>> {
    let scale = PNG_DPI / POINTS_PER_INCH;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * scale).round() as u32);
    let mut pixmap = Pixmap::new(width, height).ok_or("the figure is too large")?;
    pixmap.fill(Color::WHITE);
    resvg::render(tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    let per_metre = (PNG_DPI / 0.0254).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header()?.write_image_data(pixmap.data())?;
    Ok(bytes)
}
