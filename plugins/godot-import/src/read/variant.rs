//! Godot's values.

use std::collections::BTreeMap;
use std::rc::Rc;

/// A value. Clones share what is large.
#[derive(Clone, Debug, Default)]
pub enum Variant {
    #[default]
    Null,
    Bool(bool),
    /// A number, wide enough for a mask of 32 bits.
    Number(f64),
    /// A string, a name or a node's path.
    Text(Rc<str>),
    /// A vector, colour, transform or packed array.
    Numbers(Rc<[f32]>),
    Bytes(Rc<[u8]>),
    List(Rc<[Variant]>),
    /// A resource of the same file, or a dictionary, which has no class.
    Object(Rc<Object>),
    /// The path of a resource in another file, and that of the file which names it.
    External(Rc<str>, Rc<std::path::Path>),
}

/// A node, a resource or a dictionary. It has only the properties that differ from their defaults.
#[derive(Clone, Debug, Default)]
pub struct Object {
    pub class: String,
    pub properties: BTreeMap<String, Variant>,
    /// How deeply objects and lists are nested in this object.
    pub depth: usize,
}

impl Object {
    pub fn get(&self, key: &str) -> &Variant {
        self.properties.get(key).unwrap_or(&Variant::Null)
    }
}

impl Variant {
    /// The value as a finite number.
    pub fn number(&self) -> Option<f32> {
        match *self {
            Self::Number(number) => Some(number as f32).filter(|number| number.is_finite()),
            _ => None,
        }
    }

    /// A set of layers.
    pub fn mask(&self) -> Option<u32> {
        if let Self::Number(bits) = *self { Some(bits as i64 as u32) } else { None }
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The value's numbers, if all are finite.
    pub fn numbers(&self) -> Option<&[f32]> {
        let Self::Numbers(numbers) = self else { return None };
        numbers.iter().all(|number| number.is_finite()).then_some(numbers)
    }

    pub fn list(&self) -> &[Self] {
        if let Self::List(list) = self { list } else { &[] }
    }

    pub fn object(&self) -> Option<&Rc<Object>> {
        if let Self::Object(object) = self { Some(object) } else { None }
    }

    pub(super) fn depth(&self) -> usize {
        match self {
            Self::List(list) => 1 + list.iter().map(Self::depth).max().unwrap_or(0),
            Self::Object(object) => 1 + object.depth,
            _ => 0,
        }
    }
}
