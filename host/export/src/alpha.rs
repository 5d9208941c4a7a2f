//! How 8-bit colours hold transparency.

use mote_runtime::Picture;
use serde::Serialize;

/// The alpha convention of an 8-bit output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Alpha {
    /// Straight alpha, for image editors and browsers.
    #[default]
    Straight,
    /// Alpha premultiplied in linear light, so that added light needs no coverage.
    Premultiplied,
}

impl Alpha {
    /// The picture as sRGB and alpha bytes.
    pub(crate) fn to_rgba8(self, picture: &Picture) -> Vec<u8> {
        match self {
            Self::Straight => picture.to_srgb8(),
            Self::Premultiplied => picture.to_premultiplied_srgb8(),
        }
    }
}
