//! Splits the text of OBJ and MTL files into statements and words.

use mote_plugin_api::{Context, Error, Result};

/// Calls `read` with the words and the first line of each statement, and adds the line number to errors.
pub(super) fn statements<'a>(
    text: &'a str,
    mut read: impl FnMut(&[&'a str], &'a str) -> Result<()>,
) -> Result<()> {
    let mut words = Vec::new();
    // A lone carriage return ends a line too.
    let mut lines = (1_usize..).zip(text.lines().flat_map(|line| line.split('\r'))).peekable();
    while let Some(&(number, first_line)) = lines.peek() {
        words.clear();
        for (_, line) in lines.by_ref() {
            let code = line.split_once('#').map_or(line, |(code, _)| code).trim_end();
            let continued = code.strip_suffix('\\');
            words.extend(continued.unwrap_or(code).split(is_blank).filter(|word| !word.is_empty()));
            // A material's path may end in a backslash, which must not swallow the next vertex or face.
            if continued.is_none() || matches!(words[..], ["mtllib" | "usemtl" | "newmtl", _, ..]) {
                break;
            }
        }
        read(&words, first_line).context(|| format!("line {number}"))?;
    }
    Ok(())
}

/// White space, the byte-order marks inside joined files, and the end-of-file mark of DOS.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{1a}')
}

/// The name or path that fills a line after its keyword. It may hold spaces and `#`, as `Material #2` does.
pub(super) fn argument(line: &str) -> &str {
    split_word(line.split_once(" # ").map_or(line, |(code, _)| code)).1
}

/// The first word of a text, and the rest.
pub(super) fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_matches(is_blank);
    text.split_once(is_blank).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// The first `N` words as numbers. Those that are left out are zero.
pub(super) fn numbers<const N: usize>(words: &[&str]) -> Result<[f32; N]> {
    let mut values = [0.0; N];
    for (value, word) in values.iter_mut().zip(words) {
        *value = number(word)?;
    }
    Ok(values)
}

pub(super) fn number(word: &str) -> Result<f32> {
    word.parse().map_err(|_| {
        Error::invalid_input(format!("{} is not a number; write it like `-1.5`, with a point", quote(word)))
    })
}

/// The start of a word, made safe to print.
pub(super) fn quote(word: &str) -> String {
    format!("`{}`", word.chars().take(32).flat_map(char::escape_debug).collect::<String>())
}
