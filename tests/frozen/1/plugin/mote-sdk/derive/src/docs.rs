//! Doc comments as descriptions.

use syn::{Attribute, Error, Expr, ExprLit, Ident, Lit, Result};

/// The doc comment of `owner`, which must have one.
pub fn description(attributes: &[Attribute], owner: &Ident) -> Result<String> {
    let lines: Vec<String> = attributes.iter().filter_map(doc_line).collect();
    if lines.is_empty() {
        let message = format!("give `{owner}` a doc comment: it is the description that users see");
        return Err(Error::new_spanned(owner, message));
    }
    Ok(lines.join("\n"))
}

fn doc_line(attribute: &Attribute) -> Option<String> {
    let doc = attribute.meta.require_name_value().ok().filter(|meta| meta.path.is_ident("doc"))?;
    let Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) = &doc.value else { return None };
    let line = line.value();
    Some(line.strip_prefix(' ').unwrap_or(&line).to_owned())
}
