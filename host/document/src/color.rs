//! sRGB, as people write colours and as image files hold them.

/// Decodes one sRGB channel, from 0 to 1.
pub fn srgb_to_linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 {
        return encoded / 12.92;
    }
    // In double precision, any libm's error vanishes in the rounding, and all platforms agree.
    ((f64::from(encoded) + 0.055) / 1.055).powf(2.4) as f32
}

/// Encodes one channel of linear light, which is clipped to the range from 0 to 1.
pub fn srgb_from_linear(linear: f32) -> f32 {
    match linear {
        1.0.. => 1.0,
        0.003_130_8.. => 1.055 * linear.powf(1.0 / 2.4) - 0.055,
        0.0.. => linear * 12.92,
        _ => 0.0,
    }
}

/// Reads `#rrggbb` or `#rrggbbaa` as linear light with straight alpha.
pub fn parse_hex_color(text: &str) -> Option<[f32; 4]> {
    let digits =
        text.trim().strip_prefix('#').filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    let number = u32::from_str_radix(digits, 16).ok()?;
    let bytes = match digits.len() {
        6 => number << 8 | 0xff,
        8 => number,
        _ => return None,
    };
    let [red, green, blue, alpha] = bytes.to_be_bytes().map(|byte| f32::from(byte) / 255.0);
    Some([srgb_to_linear(red), srgb_to_linear(green), srgb_to_linear(blue), alpha])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hex_colours_are_srgb_with_linear_alpha() {
        let [red, green, blue, alpha] = parse_hex_color("#FF8000").unwrap();
        assert_eq!((red, blue, alpha), (1.0, 0.0, 1.0));
        assert!((green - 0.215_860_5).abs() < 1e-6);
        assert_eq!(parse_hex_color("#00000033").unwrap()[3], 0.2);
        for wrong in ["ff8000", "#ff800", "#+f8000", "#", "#ff8000ff00"] {
            assert_eq!(parse_hex_color(wrong), None);
        }
    }

    #[test]
    fn every_byte_survives_the_round_trip() {
        for byte in 0..=255_u8 {
            let encoded = srgb_from_linear(srgb_to_linear(f32::from(byte) / 255.0));
            assert_eq!((encoded * 255.0).round() as u8, byte);
        }
    }
}
