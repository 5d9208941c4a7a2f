//! Finds and checks the images and letters that components show.

use std::sync::Arc;

use mote_assets::image::{Encoding, ImageSource, Lettering, SpriteImage};
use mote_cache::Cache;
use mote_document::material::Image;
use mote_document::{Component, Diagnostic, Diagnostics, Feature};
use mote_particles::Program;
use mote_plugin_api::{Result, properties};

/// Calls `read` with the source of an image. A failure is reported with its place in the file.
pub(crate) fn with_image<T>(image: &Image, read: impl FnOnce(ImageSource) -> Result<T>) -> Result<T> {
    ImageSource::find(&image.written, &image.source)
        .and_then(read)
        .map_err(|error| Diagnostic::caused_by(&image.span, &error).into_error(&image.source))
}

/// The letters that a component shows, if it does and they can be made.
pub(super) fn letters_of(
    program: &Program,
    cache: Option<Cache>,
    diagnostics: &mut Diagnostics,
) -> Option<Arc<Lettering>> {
    let (record, span) =
        (program.property(properties::LETTERS)?, program.span_of_property(properties::LETTERS)?);
    let is_set =
        |name: &&str| program.property(name).is_some_and(|value| *value != mote_plugin_api::Value::None);
    if let Some(other) = [properties::TEXTURE, properties::REGION, properties::SHEET].into_iter().find(is_set)
    {
        let error =
            Diagnostic::error(span, format!("this component shows letters, so it cannot have a {other} too"));
        diagnostics.push(error.help("give each its own component"));
    }
    let letters = Lettering::new(record, &program.component().source, cache);
    let letters = diagnostics.keep(letters.map_err(|error| Diagnostic::caused_by(span, &error)))?;
    let missing: Vec<_> = letters
        .missing()
        .into_iter()
        .map(|letter| format!("{letter:?} (U+{:04X})", u32::from(letter)))
        .collect();
    if !missing.is_empty() {
        let warning = Diagnostic::warning(
            span,
            format!("the font has no glyph for {}, so a box is drawn", missing.join(", ")),
        );
        diagnostics.push(warning.help("name a `font` that has"));
    }
    Some(Arc::new(letters))
}

pub(super) fn check_textures(component: &Component, diagnostics: &mut Diagnostics) {
    for (written, span) in component.features.iter().flat_map(Feature::textures) {
        let outcome = ImageSource::find(written, &component.source)
            .and_then(|image| SpriteImage::whole(image, Encoding::Straight).check());
        let outcome = outcome.map_err(|error| Diagnostic::caused_by(span, &error));
        diagnostics.within(&component.source, |diagnostics| diagnostics.keep(outcome));
    }
}
