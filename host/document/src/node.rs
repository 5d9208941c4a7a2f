//! TOML as a tree of nodes, each with its span in the text.

use mote_source::Location;
use toml_edit::{Document, Item, TableLike, Value};
use toml_parser::lexer::TokenKind;

use crate::keys::{AnyKey, FACTORY_TYPE};
use crate::{Diagnostic, SourceFile, Span};

/// The most values in a file. A value can take two bytes in a file, and takes hundreds once it is parsed.
const MAX_VALUES: usize = 2_000_000;

#[derive(Debug)]
pub(crate) struct Node {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Bool(bool),
    Number(f64),
    Text(String),
    Date,
    List(Vec<Node>),
    Table(Vec<Field>),
}

#[derive(Debug)]
pub(crate) struct Field {
    pub key: String,
    pub key_span: Span,
    pub value: Node,
}

impl Node {
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        check_value_count(text)?;
        let document = Document::parse(text).map_err(|error| {
            let (span, message) = (error.span().unwrap_or_default(), error.message().trim());
            Diagnostic::error(&span, message)
                .help(syntax_help(message, text.get(span.clone()).unwrap_or_default()))
        })?;
        Ok(Self::from_table(document.as_table(), 0..0))
    }

    /// Parses text of the form `key = value`, and gives the value.
    pub fn parse_value(text: &str) -> Result<Self, Diagnostic> {
        match Self::parse(text)?.kind {
            Kind::Table(mut fields) if fields.len() == 1 => Ok(fields.remove(0).value),
            _ => Err(Diagnostic::error(&(0..text.len()), "expected one value")),
        }
    }

    /// Converts an item. A table that only a dotted key implies has no span of its own, and takes `fallback`.
    fn from_item(item: &Item, fallback: &Span) -> Self {
        let span = item.span().unwrap_or_else(|| fallback.clone());
        match item {
            Item::Value(value) => Self::from_value(value, fallback),
            Item::Table(table) => Self::from_table(table, span),
            Item::ArrayOfTables(tables) => {
                let tables =
                    tables.iter().map(|table| Self::from_table(table, table.span().unwrap_or_default()));
                Self { span: fallback.clone(), kind: Kind::List(tables.collect()) }
            }
            Item::None => Self { span, kind: Kind::Table(Vec::new()) },
        }
    }

    fn from_value(value: &Value, fallback: &Span) -> Self {
        let span = value.span().unwrap_or_else(|| fallback.clone());
        let kind = match value {
            Value::Boolean(flag) => Kind::Bool(*flag.value()),
            Value::Integer(number) => Kind::Number(*number.value() as f64),
            Value::Float(number) => Kind::Number(*number.value()),
            Value::String(text) => Kind::Text(text.value().clone()),
            Value::Datetime(_) => Kind::Date,
            Value::Array(values) => {
                Kind::List(values.iter().map(|value| Self::from_value(value, &span)).collect())
            }
            Value::InlineTable(table) => return Self::from_table(table, span),
        };
        Self { span, kind }
    }

    fn from_table(table: &dyn TableLike, span: Span) -> Self {
        let fields = table.iter().map(|(key, item)| {
            let key_span = table.key(key).and_then(toml_edit::Key::span).unwrap_or_else(|| span.clone());
            Field { key: key.to_owned(), value: Self::from_item(item, &key_span), key_span }
        });
        Self { kind: Kind::Table(fields.collect()), span }
    }

    /// The table `{ type = name }`.
    pub fn naming_type(name: &str, span: &Span) -> Self {
        let value = Self { span: span.clone(), kind: Kind::Text(name.to_owned()) };
        Self {
            span: span.clone(),
            kind: Kind::Table(vec![Field {
                key: FACTORY_TYPE.name.to_owned(),
                key_span: span.clone(),
                value,
            }]),
        }
    }

    /// Whether the node or any node below it is a string.
    pub fn has_text(&self) -> bool {
        match &self.kind {
            Kind::List(values) => values.iter().any(Self::has_text),
            Kind::Table(fields) => fields.iter().any(|field| field.value.has_text()),
            kind => matches!(kind, Kind::Text(_)),
        }
    }

    /// The elements of the list of tables under `key`.
    pub fn tables(&self, key: &str, limit: usize) -> Result<&[Node], Diagnostic> {
        let nodes = self
            .list()
            .map_err(|error| error.help(format!("a list of tables has double brackets: `[[{key}]]`")))?;
        if nodes.len() > limit { Err(self.expected(&format!("at most {limit}"))) } else { Ok(nodes) }
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match &self.kind {
            Kind::Bool(_) => "true or false".to_owned(),
            Kind::Number(_) => "a number".to_owned(),
            Kind::Text(_) => "text".to_owned(),
            Kind::Date => "a date".to_owned(),
            Kind::List(values) => format!("a list of {}", values.len()),
            Kind::Table(_) => "a table".to_owned(),
        };
        Diagnostic::error(&self.span, format!("expected {what}, found {found}"))
    }

    /// A number that is finite, also as an `f32`.
    pub fn number(&self) -> Result<f64, Diagnostic> {
        match self.kind {
            Kind::Number(number) if (number as f32).is_finite() => Ok(number),
            Kind::Number(_) => Err(Diagnostic::error(&self.span, "expected a finite number, below 3e38")),
            _ => Err(self.expected("a number")),
        }
    }

    pub fn text(&self) -> Result<&str, Diagnostic> {
        if let Kind::Text(text) = &self.kind { Ok(text) } else { Err(self.expected("text in quotes")) }
    }

    /// The file that this string names, in `source`.
    pub fn file(&self, source: &SourceFile) -> Result<Location, Diagnostic> {
        source.find(self.text()?).map_err(|error| Diagnostic::caused_by(&self.span, &error))
    }

    pub fn list(&self) -> Result<&[Node], Diagnostic> {
        if let Kind::List(values) = &self.kind { Ok(values) } else { Err(self.expected("a list")) }
    }

    pub fn fields(&self) -> Result<&[Field], Diagnostic> {
        if let Kind::Table(fields) = &self.kind { Ok(fields) } else { Err(self.expected("a table")) }
    }

    /// The value of `key`, if this is a table that has it.
    pub fn get(&self, key: impl AsRef<str>) -> Option<&Node> {
        self.fields().ok()?.iter().find(|field| field.key == key.as_ref()).map(|field| &field.value)
    }

    /// The span of `key`'s value, or else of this table.
    pub fn span_of(&self, key: impl AsRef<str>) -> &Span {
        &self.get(key).unwrap_or(self).span
    }

    /// The value of a key that this table must have.
    pub fn require(&self, key: impl AnyKey) -> Result<&Node, Diagnostic> {
        self.fields()?;
        let (key, example) = (key.name(), key.required_example().unwrap_or("…"));
        let missing = || Diagnostic::error(&self.span, format!("`{key}` is missing"));
        self.get(key).ok_or_else(|| missing().help(format!("add it, as in `{key} = {example}`")))
    }
}

/// Refuses a text with too many values, by counting tokens, which takes no memory.
fn check_value_count(text: &str) -> Result<(), Diagnostic> {
    if text.len() <= MAX_VALUES {
        return Ok(());
    }
    let mut marks = toml_parser::Source::new(text).lex().filter(|token| {
        matches!(token.kind(), TokenKind::Equals | TokenKind::Comma | TokenKind::LeftSquareBracket)
    });
    marks.nth(MAX_VALUES).map_or(Ok(()), |excess| {
        let message = format!("a file may have at most {MAX_VALUES} values");
        Err(Diagnostic::error(&(excess.span().start()..excess.span().end()), message)
            .help("shorten its lists, or split it"))
    })
}

/// What to do about the TOML parser's `message` on the text `blamed`.
fn syntax_help(message: &str, blamed: &str) -> &'static str {
    if message.contains("escaped value") || message.contains("unicode value") {
        r"between double quotes a backslash starts an escape; write a path as 'art\smoke.png', or with `/`"
    } else if blamed.contains(|letter: char| letter.is_whitespace() && !letter.is_ascii()) {
        "this has a no-break or other special space; type a plain one"
    } else if message.contains("unquoted key") && !blamed.is_ascii() {
        "put a key with other letters than A to Z in quotes"
    } else {
        "this is TOML: text goes in quotes, decimals take a point, and commas separate values"
    }
}
