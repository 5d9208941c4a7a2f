//! `[shader]`: a material's own WGSL.

use std::sync::Arc;

use super::Material;
use crate::keys::material::{self as keys, hook_file, shader};
use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::{Diagnostic, SourceFile, Span};

/// A piece of WGSL that becomes part of a decal's shader.
#[derive(Clone, Debug)]
pub struct Hook {
    /// The WGSL.
    pub code: String,
    /// The file that the hook is written in: a material's, or one of its own.
    pub source: Arc<SourceFile>,
    /// Where `code` stands verbatim in the text of `source`, unless escapes hide that.
    pub start: Option<usize>,
    /// The span of the whole hook in `source`, with any quotes.
    pub span: Span,
}

impl Hook {
    /// The string at `span`, which TOML reads as `parsed`.
    fn inline(source: Arc<SourceFile>, span: &Span, parsed: &str) -> Self {
        let verbatim = source.text().get(span.clone()).and_then(verbatim_content);
        let code = verbatim.map_or(parsed, |(_, content)| content).to_owned();
        let start = verbatim.map(|(offset, _)| span.start + offset);
        Self { code, source, start, span: span.clone() }
    }

    fn whole_file(source: SourceFile) -> Self {
        let code = source.text().to_owned();
        Self { span: 0..code.len(), code, source: Arc::new(source), start: Some(0) }
    }
}

impl Reader<'_> {
    pub(super) fn hooks(&mut self, root: &Node, material: &mut Material) {
        let Some(table) = self.section(root, keys::root::SHADER) else { return };
        for (index, key) in shader::ALL.iter().enumerate() {
            if let Some(node) = table.get(key.name()) {
                let hook = self.hook(node, material);
                material.hooks[index] = self.keep(hook);
            }
        }
    }

    /// Reads a hook. If it has a file, that becomes one of the `material`'s.
    fn hook(&mut self, node: &Node, material: &mut Material) -> Result<Hook, Diagnostic> {
        match &node.kind {
            Kind::Text(code) => Ok(Hook::inline(self.diagnostics.source().clone(), &node.span, code)),
            Kind::Table(_) => {
                self.allow_keys(node, &[hook_file::ALL]);
                let file = node.require(hook_file::FILE)?;
                let path = file.file(self.diagnostics.source())?;
                material.add_path(path.clone());
                let source =
                    SourceFile::read_at(&path).map_err(|error| Diagnostic::caused_by(&file.span, &error))?;
                Ok(Hook::whole_file(source))
            }
            _ => Err(node.expected("WGSL in quotes, or `{ file = \"ripple.wgsl\" }`")),
        }
    }
}

/// What is between the quotes of a TOML string, and its offset; unless it has escapes.
fn verbatim_content(string: &str) -> Option<(usize, &str)> {
    let quotes = ["'''", "\"\"\"", "'", "\""].into_iter().find(|&quotes| string.starts_with(quotes))?;
    let inside = string.strip_prefix(quotes)?.strip_suffix(quotes)?;
    // A line end right after the opening quotes is no part of the string.
    let content = inside.strip_prefix("\r\n").or(inside.strip_prefix('\n')).unwrap_or(inside);
    let has_escapes = quotes.starts_with('"') && content.contains('\\');
    (!has_escapes).then_some((quotes.len() + inside.len() - content.len(), content))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_is_found_in_its_string_unless_it_has_escapes() {
        assert_eq!(verbatim_content("'''\r\na\r\nb\\'''"), Some((5, "a\r\nb\\")));
        assert_eq!(verbatim_content("\"\"\"\na\n\"\"\""), Some((4, "a\n")));
        assert_eq!(verbatim_content("''"), Some((1, "")));
        assert_eq!(verbatim_content(r#""a\nb""#), None);
    }
}
