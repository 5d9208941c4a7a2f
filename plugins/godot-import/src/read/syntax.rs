//! The syntax that scenes and resources share: sections, each with a `[header]` and `key = value` lines.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use base64::prelude::{BASE64_STANDARD, Engine};
use mote_plugin_api::{Error, Result};

use super::{Object, Variant};

/// The deepest nesting of lists, dictionaries and resources, which keeps reading and dropping them within the stack.
const MAX_DEPTH: usize = 128;

/// A section that is no sub-resource or external resource. The class of its header is its kind, such as `node`.
pub struct Section {
    pub header: Object,
    pub body: Object,
}

/// The sections of the file at `path`, with each reference to a resource replaced by that.
pub fn parse(text: &str, path: &Path) -> Result<Vec<Section>> {
    let mut parser = Parser { text, rest: text, path: path.into(), resources: HashMap::new() };
    let mut sections = Vec::new();
    while !parser.skip().is_empty() {
        let Section { header, mut body } = parser.section(sections.is_empty())?;
        let resource = match header.class.as_str() {
            "ext_resource" => {
                Variant::External(header.get("path").text().unwrap_or_default().into(), parser.path.clone())
            }
            "sub_resource" => {
                body.class = header.get("type").text().unwrap_or_default().to_owned();
                Variant::Object(Rc::new(body))
            }
            _ => {
                sections.push(Section { header, body });
                continue;
            }
        };
        parser.resources.insert((header.class == "ext_resource", name_of(header.get("id"))), resource);
    }
    Ok(sections)
}

/// An id or a dictionary's key, which may be a number.
fn name_of(value: &Variant) -> String {
    value.text().map(str::to_owned).or(value.number().map(|number| number.to_string())).unwrap_or_default()
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    path: Rc<Path>,
    /// The resources so far, by whether they are external and by id.
    resources: HashMap<(bool, String), Variant>,
}

impl<'a> Parser<'a> {
    fn section(&mut self, is_first: bool) -> Result<Section> {
        let (mut header, mut body) = (Object::default(), Object::default());
        if self.take('[') {
            header.class = self.word().to_owned();
        }
        if header.class.is_empty() || is_first && !header.class.starts_with("gd_") {
            return Err(self
                .error("expected a header such as `[gd_scene]`; save the scene from Godot as a .tscn file"));
        }
        while !self.take(']') {
            self.property(&mut header)?;
        }
        if is_first {
            check_format(header.get("format").number())?;
        }
        while !self.skip().is_empty() && !self.rest.starts_with('[') {
            self.property(&mut body)?;
        }
        Ok(Section { header, body })
    }

    fn property(&mut self, object: &mut Object) -> Result<()> {
        let key = if self.take('"') {
            self.string()?
        } else {
            self.take_while(|letter| !letter.is_whitespace() && !"=[]".contains(letter)).to_owned()
        };
        self.expect('=')?;
        let value = self.value(0)?;
        self.insert(object, key, value)
    }

    fn insert(&self, object: &mut Object, key: String, value: Variant) -> Result<()> {
        object.depth = object.depth.max(value.depth());
        object.properties.insert(key, value);
        self.check_depth(object.depth)
    }

    fn check_depth(&self, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH {
            Err(self.error(&format!("values may be nested {MAX_DEPTH} deep")))
        } else {
            Ok(())
        }
    }

    fn value(&mut self, depth: usize) -> Result<Variant> {
        self.check_depth(depth)?;
        // These mark a string as a name or a path.
        let _ = self.take('&') || self.take('^');
        if self.take('"') {
            return Ok(Variant::Text(self.string()?.into()));
        }
        if self.take('[') {
            let mut list = Vec::new();
            self.elements(']', |parser| parser.value(depth + 1).map(|value| list.push(value)))?;
            return Ok(Variant::List(list.into()));
        }
        if self.take('{') {
            return self.dictionary('}', depth);
        }
        let start = self.skip();
        match self.word() {
            "null" | "nil" => Ok(Variant::Null),
            "true" | "True" | "TRUE" => Ok(Variant::Bool(true)),
            "false" | "False" | "FALSE" => Ok(Variant::Bool(false)),
            word => match number(word) {
                Some(number) => Ok(Variant::Number(number)),
                None if !word.is_empty() && self.rest.trim_start().starts_with(['(', '[']) => {
                    self.constructed(word, depth)
                }
                None => {
                    self.rest = start;
                    Err(self.error("expected a value"))
                }
            },
        }
    }

    /// Reads a constructor such as `Vector3(1, 2, 3)`, after its name.
    fn constructed(&mut self, name: &str, depth: usize) -> Result<Variant> {
        if self.take('[') {
            // The types of a typed array or dictionary.
            self.take_while(|letter| letter != ']');
            self.expect(']')?;
        }
        self.expect('(')?;
        if name == "Object" {
            self.word();
            self.take(',');
            return self.dictionary(')', depth);
        }
        // Packed arrays are long, so numbers are kept apart.
        let (mut numbers, mut others) = (Vec::new(), Vec::new());
        self.elements(')', |parser| {
            match parser.value(depth + 1)? {
                Variant::Number(number) => numbers.push(number as f32),
                other => others.push(other),
            }
            Ok(())
        })?;
        Ok(match (name, &others[..]) {
            ("SubResource" | "ExtResource", _) => {
                let id = name_of(
                    &others.pop().or(numbers.pop().map(f64::from).map(Variant::Number)).unwrap_or_default(),
                );
                let known = self.resources.get(&(name == "ExtResource", id.clone()));
                known
                    .cloned()
                    .ok_or_else(|| self.error(&format!("no {name} with the id `{id}` stands before this")))?
            }
            ("Resource", [.., Variant::Text(path)]) => Variant::External(path.clone(), self.path.clone()),
            ("PackedByteArray", [Variant::Text(text)]) => Variant::Bytes(
                BASE64_STANDARD.decode(&**text).map_err(|_| self.error("this is no valid Base64"))?.into(),
            ),
            ("PackedByteArray", []) => Variant::Bytes(numbers.iter().map(|&number| number as u8).collect()),
            (_, []) => Variant::Numbers(numbers.into()),
            ("NodePath" | "StringName" | "Array" | "Dictionary", [only]) => only.clone(),
            _ => Variant::List(others.into()),
        })
    }

    fn dictionary(&mut self, end: char, depth: usize) -> Result<Variant> {
        let mut object = Object::default();
        self.elements(end, |parser| {
            let key = name_of(&parser.value(depth + 1)?);
            parser.expect(':')?;
            let value = parser.value(depth + 1)?;
            parser.insert(&mut object, key, value)
        })?;
        Ok(Variant::Object(Rc::new(object)))
    }

    fn elements(&mut self, end: char, mut read: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        while !self.take(end) {
            read(self)?;
            if !self.take(',') {
                return self.expect(end);
            }
        }
        Ok(())
    }

    /// Reads a string, after its opening quote.
    fn string(&mut self) -> Result<String> {
        let (mut text, mut letters) = (String::new(), self.rest.chars());
        loop {
            match letters.next().ok_or_else(|| self.error("this string has no end"))? {
                '"' => break,
                '\\' => text.extend(letters.next().map(|letter| escaped(letter, &mut letters))),
                letter => text.push(letter),
            }
        }
        self.rest = letters.as_str();
        Ok(text)
    }

    fn word(&mut self) -> &'a str {
        self.skip();
        self.take_while(|letter| letter.is_alphanumeric() || "_+-.".contains(letter))
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|letter| !is_wanted(letter)).unwrap_or(self.rest.len()));
        taken
    }

    /// Passes white space and comments, and returns what is left.
    fn skip(&mut self) -> &'a str {
        loop {
            self.rest = self.rest.trim_start();
            if !self.rest.starts_with(';') {
                return self.rest;
            }
            self.take_while(|letter| !"\r\n".contains(letter));
        }
    }

    fn take(&mut self, sign: char) -> bool {
        self.skip().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, sign: char) -> Result<()> {
        if self.take(sign) { Ok(()) } else { Err(self.error(&format!("expected `{sign}`"))) }
    }

    fn error(&self, message: &str) -> Error {
        let before = &self.text[..self.text.len() - self.rest.len()];
        let (line, column) = (
            before.matches('\n').count() + 1,
            before.chars().rev().take_while(|&letter| letter != '\n').count() + 1,
        );
        let hint = match self.rest {
            "" => "; the file ends too early",
            rest if rest.starts_with("<<<<<<<") => "; resolve this merge conflict",
            _ => "",
        };
        Error::invalid_input(format!("{}:{line}:{column}: {message}{hint}", self.path.display()))
    }
}

fn check_format(format: Option<f32>) -> Result<()> {
    Err(Error::invalid_input(match format {
        Some(format @ ..3.0) => format!(
            "it was saved by Godot {}, and mote reads the files of Godot 4. Convert the project there, and save it again",
            format.max(1.0) + 1.0
        ),
        Some(format @ 5.0..) => {
            format!("it has format {format}, from a newer Godot; mote reads the formats 3 and 4 of Godot 4")
        }
        _ => return Ok(()),
    }))
}

fn number(word: &str) -> Option<f64> {
    if word == "inf_neg" { Some(f64::NEG_INFINITY) } else { word.parse().ok() }
}

/// What a backslash and `letter` stand for.
fn escaped(letter: char, rest: &mut std::str::Chars<'_>) -> char {
    let mut code = |digits| {
        let code = u32::from_str_radix(&rest.take(digits).collect::<String>(), 16);
        code.ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
    };
    match letter {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'u' => code(4),
        'U' => code(6),
        other => other,
    }
}
