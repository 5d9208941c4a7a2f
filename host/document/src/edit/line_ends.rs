//! Gives an edited text back the line ends of its file.

use std::collections::{HashMap, VecDeque};

use crate::SourceFile;

/// How the lines of a file ended when it was read.
pub struct LineEnds {
    /// The line end of most lines, which new and changed lines get.
    usual: &'static str,
    /// The file's text if it mixes line ends, and else empty.
    mixed: String,
}

impl LineEnds {
    /// The line ends of `source`.
    pub fn of(source: &SourceFile) -> Self {
        let text = source.text();
        let (all, with_return) = (text.matches('\n').count(), text.matches("\r\n").count());
        let usual = if source.had_lone_returns {
            "\r"
        } else if 2 * with_return > all {
            "\r\n"
        } else {
            "\n"
        };
        Self { usual, mixed: if (1..all).contains(&with_return) { text.to_owned() } else { String::new() } }
    }

    /// `text` as it is to be stored. A line that the file had keeps its own end.
    pub fn restore(&self, text: &str) -> String {
        let mut known: HashMap<&str, VecDeque<&str>> = HashMap::new();
        for (line, end) in lines(&self.mixed).filter(|(_, end)| !end.is_empty()) {
            known.entry(line).or_default().push_back(end);
        }
        let mut restored = String::with_capacity(text.len());
        for (line, end) in lines(text) {
            restored += line;
            if !end.is_empty() {
                restored += known.get_mut(line).and_then(VecDeque::pop_front).unwrap_or(self.usual);
            }
        }
        restored
    }
}

/// The lines of `text`, each with its line end, which the last may lack.
fn lines(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split_inclusive('\n').map(|whole| {
        let line = whole.strip_suffix("\r\n").or(whole.strip_suffix('\n')).unwrap_or(whole);
        whole.split_at(line.len())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_lines_keep_their_ends_and_new_ones_get_the_usual() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.toml");
        for (stored, expected) in [
            ("a\nb\nc\n", "a\nnew\nb\nc"),
            ("a\r\nb\r\nc", "a\r\nnew\r\nb\r\nc"),
            ("a\rb\rc\r", "a\rnew\rb\rc"),
            ("a\r\nb\nc\r\n", "a\r\nnew\r\nb\nc"),
            ("a\nb\r\nc\n", "a\nnew\nb\r\nc"),
            ("a", "a\nnew\nb\nc"),
        ] {
            std::fs::write(&path, stored).unwrap();
            let ends = LineEnds::of(&SourceFile::read(&path).unwrap());
            assert_eq!(ends.restore("a\nnew\nb\nc"), expected);
        }
    }
}
