//! What the name of an output says about its format.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    /// One PNG, which is animated if it has several frames.
    Png {
        path: PathBuf,
        named_apng: bool,
    },
    Gif(PathBuf),
    /// One PNG for each frame.
    Numbered(Pattern),
}

/// A file name with `%d` or `%04d` in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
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

    pub fn path(&self, frame: u32) -> PathBuf {
        format!("{}{frame:0digits$}{}", self.before, self.after, digits = self.digits).into()
    }
}

impl Destination {
    /// Whether writing here would replace `file`.
    pub fn is(&self, file: &Path) -> bool {
        let (Self::Png { path, .. } | Self::Gif(path)) = self else { return false };
        path.canonicalize().is_ok_and(|own| file.canonicalize().is_ok_and(|other| own == other))
    }

    /// Whether the name alone asks for an animation.
    pub fn is_animation(&self) -> bool {
        !matches!(self, Self::Png { named_apng: false, .. })
    }
}

impl FromStr for Destination {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let ending = Path::new(text).extension().unwrap_or_default().to_ascii_lowercase();
        match (ending.to_str(), Pattern::find(text)) {
            (Some("png"), Some(pattern)) => Ok(Self::Numbered(pattern)),
            (_, Some(_)) => Err("numbered frames must end in .png"),
            (Some(ending @ ("png" | "apng")), None) => {
                Ok(Self::Png { path: text.into(), named_apng: ending == "apng" })
            }
            (Some("gif"), None) => Ok(Self::Gif(text.into())),
            _ => Err("the name must end in .png, .apng or .gif"),
        }
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Png { path, .. } | Self::Gif(path) => path.display().fmt(f),
            Self::Numbered(Pattern { before, digits: 0, after }) => write!(f, "{before}%d{after}"),
            Self::Numbered(Pattern { before, digits, after }) => write!(f, "{before}%0{digits}d{after}"),
        }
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
