//! Values that can live in the columns of a batch.

use glam::Vec3;

use crate::Value;
use crate::world::Entity;

/// Plain data of a few 32-bit words, each of which gets a column of its own.
pub trait Element: Copy + Send + Sync + 'static {
    /// The type's name in files and in the list of factories.
    const TYPE: &'static str;
    /// `[u32; N]`, for an element of `N` words.
    type Words: Words;
    /// The number of words.
    const CHANNELS: usize = Self::Words::COUNT;

    /// Converts the value to words.
    fn to_words(self) -> Self::Words;
    /// Converts words to a value. This must not panic on any words, since columns are padded.
    fn from_words(words: Self::Words) -> Self;
}

/// An array of words.
pub trait Words: Copy + AsRef<[u32]> + AsMut<[u32]> {
    /// The length of the array.
    const COUNT: usize;
    /// An array of the same length, of other things.
    type Array<T>: AsRef<[T]> + AsMut<[T]>;

    /// The array whose word `i` is `word(i)`.
    fn from_fn(word: impl FnMut(usize) -> u32) -> Self;
    /// The array whose element `i` is `value(i)`.
    fn array<T: Copy>(value: impl FnMut(usize) -> T) -> Self::Array<T>;
}

/// Like `std::array::from_fn`, but certain to be inlined into the vectorised caller.
#[inline(always)]
fn array_from_fn<T: Copy, const N: usize>(blank: T, mut value: impl FnMut(usize) -> T) -> [T; N] {
    let mut values = [blank; N];
    for (index, slot) in values.iter_mut().enumerate() {
        *slot = value(index);
    }
    values
}

impl<const N: usize> Words for [u32; N] {
    const COUNT: usize = N;
    type Array<T> = [T; N];

    #[inline(always)]
    fn from_fn(word: impl FnMut(usize) -> u32) -> Self {
        array_from_fn(0, word)
    }

    #[inline(always)]
    fn array<T: Copy>(mut value: impl FnMut(usize) -> T) -> [T; N] {
        array_from_fn(value(0), value)
    }
}

/// A colour in linear light, with straight alpha.
///
/// Unlike `glam::Vec4` it is four scalars, which lets the compiler vectorise across particles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rgba {
    /// Red, green and blue, which may exceed 1.
    pub rgb: Vec3,
    /// Opacity, from 0 to 1.
    pub alpha: f32,
}

impl Rgba {
    /// Opaque white.
    pub const WHITE: Self = Self::new(1.0, 1.0, 1.0, 1.0);

    /// A colour from its channels.
    #[inline(always)]
    pub const fn new(red: f32, green: f32, blue: f32, alpha: f32) -> Self {
        Self { rgb: Vec3::new(red, green, blue), alpha }
    }

    /// Red, green, blue and alpha.
    #[inline(always)]
    pub const fn to_array(self) -> [f32; 4] {
        [self.rgb.x, self.rgb.y, self.rgb.z, self.alpha]
    }
}

impl From<Rgba> for Value {
    fn from(value: Rgba) -> Self {
        value.to_array().into_iter().collect()
    }
}

macro_rules! element {
    ($type:ty, $name:literal, $count:literal, |$value:ident| $to:expr, |$words:pat_param| $from:expr) => {
        impl Element for $type {
            const TYPE: &'static str = $name;
            type Words = [u32; $count];

            #[inline(always)]
            fn to_words(self) -> Self::Words {
                let $value = self;
                $to
            }

            #[inline(always)]
            fn from_words($words: Self::Words) -> Self {
                $from
            }
        }
    };
}

element!(bool, "bool", 1, |value| [value.into()], |[word]| word != 0);
element!(i32, "int", 1, |value| [value.cast_unsigned()], |[word]| word.cast_signed());
element!(u32, "uint", 1, |value| [value], |[word]| word);
element!(f32, "float", 1, |value| [value.to_bits()], |[word]| f32::from_bits(word));
element!(Vec3, "vec3", 3, |value| value.to_array().to_words(), |words| Vec3::from_array(
    Element::from_words(words)
));
element!(Rgba, "color", 4, |value| value.to_array().to_words(), |words| {
    let [red, green, blue, alpha] = Element::from_words(words);
    Rgba::new(red, green, blue, alpha)
});

element!(
    Entity,
    "entity",
    7,
    |value| {
        let ([x, y, z], [dx, dy, dz]) = (value.position.to_words(), value.direction.to_words());
        [value.id, x, y, z, dx, dy, dz]
    },
    |[id, x, y, z, dx, dy, dz]| Entity {
        id,
        position: Vec3::from_words([x, y, z]),
        direction: Vec3::from_words([dx, dy, dz])
    }
);

impl<const N: usize> Element for [f32; N] {
    const TYPE: &'static str = "floats";
    type Words = [u32; N];

    #[inline(always)]
    fn to_words(self) -> Self::Words {
        array_from_fn(0, |channel| self[channel].to_bits())
    }

    #[inline(always)]
    fn from_words(words: Self::Words) -> Self {
        array_from_fn(0.0, |channel| f32::from_bits(words[channel]))
    }
}

/// Reads the fields of a derived element, one after the other.
pub struct Reader<'a>(pub &'a [u32]);

impl Reader<'_> {
    /// The next field.
    #[inline(always)]
    pub fn field<T: Element>(&mut self) -> T {
        let (words, rest) = self.0.split_at(T::CHANNELS);
        self.0 = rest;
        T::from_words(Words::from_fn(|channel| words[channel]))
    }
}

/// Writes the fields of a derived element, one after the other.
pub struct Writer<'a>(pub &'a mut [u32]);

impl Writer<'_> {
    /// Appends a field.
    #[inline(always)]
    pub fn field<T: Element>(&mut self, value: T) {
        let (words, rest) = std::mem::take(&mut self.0).split_at_mut(T::CHANNELS);
        self.0 = rest;
        words.copy_from_slice(value.to_words().as_ref());
    }
}
