//! What the name of an output says about its format.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

/// The name of an output, and the format that it implies.
#[derive(Clone, Debug)]
pub struct Destination {
    name: PathBuf,
    pub(crate) format: Format,
    /// The numbering, if each frame has a file of its own.
    pattern: Option<Pattern>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    /// A PNG file, which is animated if it has several frames.
    Png,
    Apng,
    Exr,
    Gif,
    Video(Container),
}

/// A video file's format.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Mp4,
    WebM,
    Mov,
    Mkv,
}

impl Container {
    pub fn holds_alpha(self) -> bool {
        self != Self::Mp4
    }
}

/// A file name with `%d` or `%04d` in it.
#[derive(Clone, Debug, PartialEq)]
struct Pattern {
    before: String,
    digits: usize,
    after: String,
}

impl Pattern {
    fn find(text: &str) -> Option<Self> {
        text.rmatch_indices('%').find_map(|(start, _)| {
            let (width, after) = text[start + 1..].split_once('d')?;
            let digits = if width.is_empty() { 0 } else { width.strip_prefix('0')?.parse::<u8>().ok()? };
            let is_in_name = !after.contains(std::path::is_separator);
            is_in_name.then(|| Self {
                before: text[..start].to_owned(),
                digits: digits.into(),
                after: after.to_owned(),
            })
        })
    }

    fn path(&self, frame: u32) -> PathBuf {
        format!("{}{frame:0digits$}{}", self.before, self.after, digits = self.digits).into()
    }
}

impl Destination {
    /// The file that holds this frame.
    pub(crate) fn path(&self, frame: u32) -> PathBuf {
        self.pattern.as_ref().map_or_else(|| self.name.clone(), |pattern| pattern.path(frame))
    }

    pub(crate) fn is_numbered(&self) -> bool {
        self.pattern.is_some()
    }

    /// The files that hold these frames, each once.
    pub(crate) fn paths(&self, frames: Range<u32>) -> impl Iterator<Item = PathBuf> {
        frames.take(if self.is_numbered() { usize::MAX } else { 1 }).map(|frame| self.path(frame))
    }

    /// Whether the name alone asks for an animation.
    pub fn is_animation(&self) -> bool {
        self.is_numbered() || !matches!(self.format, Format::Png | Format::Exr)
    }
}

impl FromStr for Destination {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let ending = Path::new(text).extension().unwrap_or_default().to_ascii_lowercase();
        let format = match ending.to_str().unwrap_or_default() {
            "png" => Format::Png,
            "apng" => Format::Apng,
            "exr" => Format::Exr,
            "gif" => Format::Gif,
            "mp4" => Format::Video(Container::Mp4),
            "webm" => Format::Video(Container::WebM),
            "mov" => Format::Video(Container::Mov),
            "mkv" => Format::Video(Container::Mkv),
            _ => return Err("the name must end in .png, .exr, .apng, .gif, .mp4, .webm, .mov or .mkv"),
        };
        let pattern = Pattern::find(text);
        if pattern.is_some() && !matches!(format, Format::Png | Format::Exr) {
            return Err("numbered frames must end in .png or .exr");
        }
        Ok(Self { name: text.into(), format, pattern })
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.display().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_printf_number_in_the_file_name_makes_a_pattern() {
        let seventh = |text| Pattern::find(text).map(|pattern| pattern.path(7));
        assert_eq!(seventh("out/f_%04d.png"), Some("out/f_0007.png".into()));
        assert_eq!(seventh("50%/%d_100%.png"), Some("50%/7_100%.png".into()));
        assert_eq!(seventh("100% done.png"), None);
        assert_eq!(seventh("my%20dog.png"), None);
        assert_eq!(seventh("5%dark/a.png"), None);
    }
}
