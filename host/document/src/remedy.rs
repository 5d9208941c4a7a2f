//! Fixes that a message asks for, and that each front end offers in a way of its own.
//!
//! A library knows what would help, but not whether its user has a flag, a menu or a function call for that. So its
//! message holds a [`Remedy`], and the program that shows the message says how to apply it, through [`set_hints`].

use std::fmt;
use std::sync::OnceLock;

/// A fix that lies outside the user's files. It displays as a clause in the imperative, and then the front end's hint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// Run the effect or query in a level.
    GiveLevel,
    /// Load the plugins of another folder.
    AddPluginFolder,
    /// Look a factory up among those of the loaded plugins.
    ChooseFactory,
    /// Allow more live particles.
    RaiseParticleBudget,
    /// Draw on a transparent background.
    UseTransparentBackground,
    /// Draw on an opaque background.
    UseOpaqueBackground,
}

/// A front end's words for how to apply a remedy, such as "under View > Level", if it offers a way.
pub type Hints = fn(Remedy) -> Option<&'static str>;

static HINTS: OnceLock<Hints> = OnceLock::new();

/// Sets the hints for all later messages. A process has one front end, so only the first call counts.
///
/// The hints are global, like a logger, because a message becomes plain text where it arises: it may pass through
/// a plugin, and end up inside the diagnostic of another file.
pub fn set_hints(hints: Hints) {
    HINTS.get_or_init(|| hints);
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::GiveLevel => "give it a level",
            Self::AddPluginFolder => "if a plugin brings it, add its folder",
            Self::ChooseFactory => "choose another factory",
            Self::RaiseParticleBudget => "raise the budget",
            Self::UseTransparentBackground => "render on a transparent background",
            Self::UseOpaqueBackground => "choose a background colour",
        })?;
        HINTS.get().and_then(|hints| hints(*self)).map_or(Ok(()), |hint| write!(f, " {hint}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_front_end_adds_its_hint_to_the_remedies_that_it_offers() {
        assert_eq!(Remedy::GiveLevel.to_string(), "give it a level");
        set_hints(|remedy| (remedy == Remedy::GiveLevel).then_some("by dropping it here"));
        assert_eq!(Remedy::GiveLevel.to_string(), "give it a level by dropping it here");
        assert_eq!(Remedy::RaiseParticleBudget.to_string(), "raise the budget");
    }
}
