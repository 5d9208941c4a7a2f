//! "Did you mean …?"

/// The fix for an unknown `word`: the nearest of the `known` ones if any is near, or else a list.
pub fn suggestion<S: AsRef<str>>(word: &str, known: impl IntoIterator<Item = S>) -> String {
    const MAX_LISTED: usize = 24;
    let known: Vec<S> = known.into_iter().collect();
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    let word: String = word.to_lowercase().chars().take(100).collect();
    let nearness = |candidate: &str| strsim::jaro_winkler(&word, &candidate.to_lowercase());
    match known.iter().max_by(|a, b| nearness(a).total_cmp(&nearness(b))) {
        None => "there are none to choose from".to_owned(),
        Some(nearest) if nearness(nearest) > 0.75 => format!("did you mean `{nearest}`?"),
        Some(nearest) if known.len() > MAX_LISTED => format!("the nearest is `{nearest}`"),
        Some(_) => format!("choose from `{}`", known.join("`, `")),
    }
}
