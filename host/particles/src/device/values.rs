//! Conversions between the words of columns and the values of WGSL.

/// A WGSL type, and its layout in the words of columns.
#[derive(Clone, Copy)]
pub(super) enum WgslType {
    Float,
    Int,
    Word,
    Flag,
    Vector(usize),
    Floats(usize),
    Words(usize),
    /// A struct, with its name in `shaders/simulation/library.wgsl` and its fields.
    Struct(&'static str, &'static [(&'static str, WgslType)]),
}

use WgslType::{Flag, Float, Floats, Int, Struct, Vector, Word, Words};

const FRAME: WgslType =
    Struct("Frame", &[("position", Vector(3)), ("rotation", Vector(4)), ("scale", Float)]);
const LEG: WgslType = Struct(
    "Leg",
    &[
        ("start", Vector(3)),
        ("velocity", Vector(3)),
        ("seconds", Float),
        ("support", Vector(3)),
        ("number", Word),
        ("is_carried", Flag),
    ],
);
const IMPACT: WgslType = Struct(
    "Impact",
    &[("happened", Flag), ("point", Vector(3)), ("velocity", Vector(3)), ("seconds_left", Float)],
);
const CONTACT: WgslType = Struct(
    "Contact",
    &[
        ("feature", Word),
        ("share", Float),
        ("center", Vector(3)),
        ("normal", Vector(3)),
        ("gaps", Vector(2)),
        ("surface_velocity", Vector(3)),
        ("object", Word),
        ("surface", Word),
    ],
);

impl WgslType {
    pub fn of(type_name: &str, channels: usize) -> Self {
        let known = match type_name.rsplit("::").next().unwrap_or_default() {
            "float" => Float,
            "int" => Int,
            "uint" => Word,
            "bool" => Flag,
            "vec3" => Vector(3),
            "color" | "Quaternion" => Vector(4),
            "floats" => Floats(channels),
            "Frame" => FRAME,
            "Leg" => LEG,
            "Contact" => CONTACT,
            "Impact" => IMPACT,
            _ => Words(channels),
        };
        if known.words("").len() == channels { known } else { Words(channels) }
    }

    /// An expression for the value whose words come next.
    pub fn value<'a>(self, words: &mut impl Iterator<Item = &'a String>) -> String {
        let mut list = |types: &mut dyn Iterator<Item = Self>| {
            types.map(|wgsl_type| wgsl_type.value(words)).collect::<Vec<_>>().join(", ")
        };
        match self {
            Vector(count) => format!("vec{count}f({})", list(&mut std::iter::repeat_n(Float, count))),
            Floats(count) => format!("array<f32, {count}>({})", list(&mut std::iter::repeat_n(Float, count))),
            Words(count) => format!("array<u32, {count}>({})", list(&mut std::iter::repeat_n(Word, count))),
            Struct(name, fields) => {
                format!("{name}({})", list(&mut fields.iter().map(|&(_, wgsl_type)| wgsl_type)))
            }
            Float => format!("float({})", list(&mut [Word].into_iter())),
            Int => format!("bitcast<i32>({})", list(&mut [Word].into_iter())),
            Flag => format!("({} != 0u)", list(&mut [Word].into_iter())),
            Word => words.next().cloned().unwrap_or_default(),
        }
    }

    /// An expression for each word of the value that `name` stands for.
    pub fn words(self, name: &str) -> Vec<String> {
        let elements = |count, wgsl_type: Self| {
            (0..count).flat_map(|index| wgsl_type.words(&format!("{name}[{index}]"))).collect()
        };
        match self {
            Vector(count) | Floats(count) => elements(count, Float),
            Words(count) => elements(count, Word),
            Struct(_, fields) => fields
                .iter()
                .flat_map(|(field, wgsl_type)| wgsl_type.words(&format!("{name}.{field}")))
                .collect(),
            Float | Int => vec![format!("bitcast<u32>({name})")],
            Flag => vec![format!("u32({name})")],
            Word => vec![name.to_owned()],
        }
    }
}

/// An expression for exactly this float.
pub(super) fn literal(number: f32) -> String {
    format!("float({}u)", number.to_bits())
}
