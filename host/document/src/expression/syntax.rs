//! Parses an expression. Operators and `[x, y, z]` become calls, like any other.

use unicode_normalization::char::is_combining_mark;

use crate::{Diagnostic, Span};

/// The limit on the depth of a tree, which every pass over it recurses to.
const MAX_DEPTH: usize = 128;

/// The binary operators, from the lowest precedence to the highest. Where one operator starts another, the longer
/// comes first.
const OPERATORS: [&[&str]; 5] =
    [&["||"], &["&&"], &["<=", ">=", "==", "!=", "<", ">"], &["+", "-"], &["*", "/"]];

#[derive(Debug, PartialEq)]
pub(crate) struct Syntax {
    /// The place in the expression's own text.
    pub span: Span,
    pub form: Form,
    depth: usize,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Form {
    Number(f64),
    Bool(bool),
    Item,
    Name(String),
    Call { function: String, arguments: Vec<Syntax> },
}

/// Whether `text` can name a global parameter.
pub(crate) fn is_name(text: &str) -> bool {
    parse(text).is_ok_and(|syntax| syntax.form == Form::Name(text.to_owned()))
}

/// Parses an expression. The spans of errors are relative to `text`.
pub(crate) fn parse(text: &str) -> Result<Syntax, Diagnostic> {
    let mut parser = Parser { text, position: 0, nesting: 0 };
    let syntax = parser.binary(0)?;
    if parser.rest().is_empty() { Ok(syntax) } else { Err(parser.expected("an operator or the end")) }
}

struct Parser<'a> {
    text: &'a str,
    position: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    /// Skips white space, and returns what is left.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.position..].trim_start();
        self.position = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest().starts_with(symbol);
        self.position += if found { symbol.len() } else { 0 };
        found
    }

    fn expected(&mut self, what: &str) -> Diagnostic {
        let next = self.rest().chars().next();
        let found = next.map_or_else(|| "the end of the expression".to_owned(), |next| format!("`{next}`"));
        let span = self.position..self.position + next.map_or(0, char::len_utf8);
        Diagnostic::error(&span, format!("expected {what}, found {found}"))
    }

    fn too_deep(&self) -> Diagnostic {
        let message = format!("an expression may be nested at most {MAX_DEPTH} deep");
        Diagnostic::error(&(self.position..self.position), message)
    }

    fn call(&self, start: usize, function: &str, arguments: Vec<Syntax>) -> Result<Syntax, Diagnostic> {
        let depth = 1 + arguments.iter().map(|argument| argument.depth).max().unwrap_or(0);
        let span = start..self.text[..self.position].trim_end().len();
        let form = Form::Call { function: function.to_owned(), arguments };
        if depth > MAX_DEPTH { Err(self.too_deep()) } else { Ok(Syntax { span, form, depth }) }
    }

    fn binary(&mut self, level: usize) -> Result<Syntax, Diagnostic> {
        let Some(operators) = OPERATORS.get(level) else { return self.operand() };
        self.rest();
        let start = self.position;
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            let right = self.binary(level + 1)?;
            left = self.call(start, operator, vec![left, right])?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Syntax, Diagnostic> {
        self.nesting += 1;
        if self.nesting > MAX_DEPTH {
            return Err(self.too_deep());
        }
        let operand = self.unary()?;
        self.nesting -= 1;
        Ok(operand)
    }

    fn unary(&mut self) -> Result<Syntax, Diagnostic> {
        let rest = self.rest();
        let start = self.position;
        if let Some(operator) = ["-", "!"].into_iter().find(|operator| self.eat(operator)) {
            return match self.operand()? {
                Syntax { form: Form::Number(number), .. } if operator == "-" => {
                    Ok(self.leaf(start, Form::Number(-number)))
                }
                operand => self.call(start, operator, vec![operand]),
            };
        }
        if self.eat("(") {
            let inner = self.binary(0)?;
            return if self.eat(")") { Ok(inner) } else { Err(self.expected("`)`")) };
        }
        if self.eat("[") {
            let axes = self.arguments("]")?;
            return self.call(start, "vec3", axes);
        }
        match rest.chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some(letter) if letter.is_alphabetic() || letter == '_' => self.name_or_call(),
            _ => Err(self.expected("a number, a name or a call")),
        }
    }

    fn leaf(&self, start: usize, form: Form) -> Syntax {
        Syntax { span: start..self.position, form, depth: 0 }
    }

    /// Takes characters for as long as `accept`, which also sees the one before, says so.
    fn take_while(&mut self, accept: impl Fn(char, char) -> bool) -> &'a str {
        let rest = self.rest();
        let mut previous = ' ';
        let length = rest
            .find(|letter| !accept(std::mem::replace(&mut previous, letter), letter))
            .unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn number(&mut self) -> Result<Syntax, Diagnostic> {
        let start = self.position;
        let digits = self.take_while(|previous, letter| {
            letter.is_alphanumeric() || letter == '.' || matches!((previous, letter), ('e' | 'E', '+' | '-'))
        });
        match digits.parse::<f64>() {
            Ok(number) if (number as f32).is_finite() => Ok(self.leaf(start, Form::Number(number))),
            _ => Err(Diagnostic::error(&(start..self.position), format!("`{digits}` is no finite number"))),
        }
    }

    fn name_or_call(&mut self) -> Result<Syntax, Diagnostic> {
        let start = self.position;
        // Thai, Hindi and Persian words, and decomposed accents, need marks and joiners.
        let is_in_name = |letter: char| {
            letter.is_alphanumeric()
                || is_combining_mark(letter)
                || matches!(letter, '_' | '\u{200c}' | '\u{200d}')
        };
        // A plugin's name may have hyphens, as in `my-plugin::Function`.
        let is_qualified =
            self.rest().trim_start_matches(|letter| is_in_name(letter) || letter == '-').starts_with("::");
        let name =
            self.take_while(|_, letter| is_in_name(letter) || (is_qualified && matches!(letter, '-' | ':')));
        let leaf = self.leaf(
            start,
            match name {
                "item" => Form::Item,
                "true" | "false" => Form::Bool(name == "true"),
                _ => Form::Name(name.to_owned()),
            },
        );
        if !self.eat("(") {
            return Ok(leaf);
        }
        let arguments = self.arguments(")")?;
        self.call(start, name, arguments)
    }

    fn arguments(&mut self, close: &str) -> Result<Vec<Syntax>, Diagnostic> {
        let mut arguments = Vec::new();
        while !self.eat(close) {
            arguments.push(self.binary(0)?);
            if !self.eat(",") && !self.rest().starts_with(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(arguments)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn prefix_form(syntax: &Syntax) -> String {
        match &syntax.form {
            Form::Number(number) => number.to_string(),
            Form::Bool(flag) => flag.to_string(),
            Form::Item => "item".to_owned(),
            Form::Name(name) => name.clone(),
            Form::Call { function, arguments } => {
                format!("({function} {})", arguments.iter().map(prefix_form).collect::<Vec<_>>().join(" "))
            }
        }
    }

    #[test]
    fn operators_bind_as_in_arithmetic() {
        for (text, expected) in [
            ("a + b * 2", "(+ a (* b 2))"),
            ("a-b - c", "(- (- a b) c)"),
            ("a - my-plugin::F(b-c)", "(- a (my-plugin::F (- b c)))"),
            ("-(a + 1e-1) / -2", "(/ (- (+ a 0.1)) -2)"),
            ("a <= 1 && !b || true", "(|| (&& (<= a 1) (! b)) true)"),
            ("std::Vec3Add(item, [0, 0, höhe,])", "(std::Vec3Add item (vec3 0 0 höhe))"),
        ] {
            assert_eq!(prefix_form(&parse(text).unwrap()), expected);
        }
    }

    #[test]
    fn deep_and_long_expressions_are_refused() {
        for text in
            ["(".repeat(100_000), "-".repeat(100_000), "1+".repeat(100_000) + "1", "f(".repeat(100_000)]
        {
            assert!(format!("{:?}", parse(&text).unwrap_err()).contains("nested at most"));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn any_text_parses_within_its_bounds_or_is_refused(text in "[-+*/<>=!&|(),\\[\\] .0-9eé_:a]{0,12}") {
            if let Ok(syntax) = parse(&text) {
                prop_assert!(text.get(syntax.span).is_some());
            }
        }
    }
}
