//! What a plugin tells the Hub about a factory.

use super::{Guid, Interface, ROption, RString, RVec, StableAbi, Value};

/// The parameter types that need no factory. Any other type is the name of the factory that defines it.
pub const BUILT_IN_TYPES: &[&str] = &[
    "bool",
    "int",
    "float",
    "vec3",
    "color",
    "text",
    "choice",
    "texture",
    "entity",
    "curve",
    "generator",
    "mesh",
    "query",
    "file",
    "material",
    "font",
];

/// A factory of any kind.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct FactoryInfo {
    /// The permanent identity.
    pub guid: Guid,
    /// The name in files, such as `std::Motion`.
    pub name: RString,
    /// What the factory makes, such as `function`.
    pub kind: RString,
    /// A description in Markdown, whose first paragraph is a summary.
    pub description: RString,
    /// The parameters, in the order in which arguments are passed.
    pub params: RVec<ParamInfo>,
    /// The type of the values that the factory's products yield, or nothing.
    pub output_type: RString,
    /// The tables that make products. A host uses those that it knows, and needs at least one.
    pub interfaces: RVec<Interface>,
    /// A record of further facts. A host ignores the keys that it does not know.
    pub extras: Value,
}

impl FactoryInfo {
    /// A factory that has no kind yet.
    pub fn new(guid: Guid, name: &str, description: &str, params: Vec<ParamInfo>) -> Self {
        Self {
            guid,
            name: name.into(),
            kind: RString::new(),
            description: description.into(),
            params: params.into(),
            output_type: RString::new(),
            interfaces: RVec::new(),
            extras: Value::None,
        }
    }

    /// Sets the kind, and adds the table that goes with it.
    #[must_use]
    pub fn with_kind(mut self, kind: &str, table: impl super::Table) -> Self {
        self.kind = kind.into();
        self.interfaces.push(Interface::new(table));
        self
    }
}

/// A parameter's update frequency: how often it takes a new value.
#[doc(alias("Frequency", "Rate"))]
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// One value that never changes. The argument is the value.
    Constant,
    /// Values that never change. The argument is a list of values.
    List,
    /// A value for each emitter and step. The argument is the parameter's index.
    PerEmitter,
    /// A value for each particle or item. The argument is the parameter's index.
    Varying,
}

/// One parameter of a factory.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct ParamInfo {
    /// The key in files.
    pub name: RString,
    /// Four ASCII characters that stay when the name changes.
    pub id: [u8; 4],
    /// What the parameter means.
    pub description: RString,
    /// The type: a name in [`BUILT_IN_TYPES`], or the name of a factory.
    pub type_name: RString,
    /// How often the parameter takes a new value.
    pub shape: Shape,
    /// The unit, or nothing.
    pub unit: RString,
    /// The least value of each number in the argument.
    pub min: f64,
    /// The greatest value of each number in the argument.
    pub max: f64,
    /// The value of a parameter that a file leaves out. A parameter without one is required.
    pub default: ROption<Value>,
    /// The values of a `choice`.
    pub choices: RVec<ChoiceInfo>,
    /// A record of further facts. A host ignores the keys that it does not know.
    pub extras: Value,
}

impl ParamInfo {
    /// A required, unbounded constant that has no name yet.
    pub fn of_type(type_name: &str) -> Self {
        Self {
            name: RString::new(),
            id: *b"????",
            description: RString::new(),
            type_name: type_name.into(),
            shape: Shape::Constant,
            unit: RString::new(),
            min: f64::NEG_INFINITY,
            max: f64::INFINITY,
            default: ROption::RNone,
            choices: RVec::new(),
            extras: Value::None,
        }
    }

    /// The id as text.
    pub fn id(&self) -> &str {
        std::str::from_utf8(&self.id).unwrap_or("????")
    }
}

/// One value of a `choice` parameter.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub struct ChoiceInfo {
    /// The value in files, in snake case.
    pub name: RString,
    /// What the choice means.
    pub description: RString,
}
