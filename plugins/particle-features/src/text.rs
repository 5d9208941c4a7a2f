//! Features that show letters in place of an image. A particle's size is the height of a line.

use mote_plugin_api::prelude::*;
use mote_plugin_api::{FontFile, Value};

use crate::WGSL;

/// The placeholder for the number in a text.
const PLACEHOLDER: &str = "{}";

#[derive(Clone, Copy, Choice)]
enum Mode {
    /// Glyphs have antialiased edges.
    Smooth,
    /// Each pixel is either in a glyph or out of it.
    Raster,
    /// Glyphs have antialiased edges, and are fitted to the pixels.
    HintedSmooth,
    /// Glyphs have hard edges, and are fitted to the pixels.
    HintedRaster,
}

#[derive(Params)]
struct Typeface {
    /// A TTF or OTF file. Without one, Ubuntu Light.
    #[param(id = "FONT")]
    font: Option<FontFile>,
    /// The size that glyphs are rasterised at. Without it, as large as they are drawn.
    #[param(id = "PNTS", unit = "pt", min = 1, max = 700)]
    points: Option<f32>,
    /// The number of pixels in 72 points. Only `points` uses it.
    #[param(id = "DPI_", min = 10, max = 1200, default = 96.0)]
    dpi: f32,
    /// Thickens the strokes.
    #[param(id = "BOLD", default = false)]
    bold: bool,
    /// Slants the glyphs.
    #[param(id = "ITAL", default = false)]
    italic: bool,
    /// How glyphs become pixels.
    #[param(id = "MODE", default = Mode::Smooth)]
    mode: Mode,
    /// The width of a black outline, as a share of the font's size.
    #[param(id = "OUTL", min = 0, max = 0.5, default = 0.0)]
    outline: f32,
}

impl Typeface {
    fn show(self, plan: &mut Plan, texts: Value, digits: Option<i32>) {
        let is_idle = self.points.is_none() && self.dpi != 96.0;
        plan.warn_if("dpi", "this needs `points`", move |_| is_idle);
        let record = [
            ("texts", texts),
            ("digits", digits.into()),
            ("font", self.font.into()),
            ("points", self.points.into()),
            ("dpi", self.dpi.into()),
            ("bold", self.bold.into()),
            ("italic", self.italic.into()),
            ("mode", self.mode.into()),
            ("outline", self.outline.into()),
        ];
        plan.set(properties::LETTERS, Value::record(record));
    }
}

/// Shows each particle as one character, chosen by chance.
#[derive(Params)]
#[factory(particle_feature, name = "std::Glyph", guid = "2ff9facc-8263-4b16-b738-0b4492d92d0a")]
struct Glyph {
    /// Up to 256 characters. A character that is listed twice is twice as likely.
    #[param(id = "CHAR", default = "?")]
    characters: String,
    #[param(flatten)]
    typeface: Typeface,
}

impl ParticleFeature for Glyph {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        let count = self.characters.chars().count() as f32;
        self.typeface.show(
            plan,
            self.characters.chars().map(|letter| Value::from(letter.to_string().as_str())).collect(),
            None,
        );
        plan.each(Stage::Initialise, (Mut(FRAME), Random::<1>), move |(frame, [random])| {
            *frame = math::min(math::floor(random * count).0, count - 1.0);
        })
        .on_gpu(WGSL, "std_random_frame", &[count]);
        Ok(())
    }
}

/// Shows each particle as a line of text, which may hold a number of its own.
#[derive(Params)]
#[factory(particle_feature, name = "std::Text", guid = "790156c9-98cb-4d02-9cec-84a15a5f796c")]
struct Text {
    /// Up to 256 characters. The first `{}` stands for the `number`, if there is one.
    #[param(id = "TEXT", default = PLACEHOLDER)]
    text: String,
    /// The number to show. It is rounded, and a particle keeps the value from its birth.
    #[param(id = "NUMB", min = -9_999_999, max = 9_999_999)]
    number: Option<Varying<f32>>,
    /// How many digits there is room for. A number with more shows as all nines.
    #[param(id = "DIGI", min = 1, max = 7, default = 4)]
    digits: i32,
    #[param(flatten)]
    typeface: Typeface,
}

impl ParticleFeature for Text {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        let Some(number) = self.number else {
            self.typeface.show(plan, Value::from_iter([self.text.as_str()]), None);
            let has_gap = self.text.contains(PLACEHOLDER);
            plan.warn_if("text", "there is no `number`, so the braces are shown", move |_| has_gap);
            return Ok(());
        };
        let no_place = || Error::invalid_input("write `{}` where the number goes").at_parameter("text");
        let (prefix, suffix) = self.text.split_once(PLACEHOLDER).ok_or_else(no_place)?;
        self.typeface.show(plan, Value::from_iter([prefix, suffix]), Some(self.digits));
        let most = (10_i32.pow(self.digits.cast_unsigned()) - 1) as f32;
        plan.each(Stage::Initialise, (Mut(FRAME), number), move |(frame, number)| {
            *frame = math::clamp(number, -most, most).round()
        })
        .on_gpu(WGSL, "std_number", &[most]);
        plan.warn_if(
            "number",
            "this can have more digits than there is room for; raise `digits`",
            move |ranges| ranges.magnitude(number) >= most + 0.5,
        );
        Ok(())
    }
}
