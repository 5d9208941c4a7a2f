//! The flags and commands that the command line adds to the libraries' messages.

use mote_document::remedy::Remedy;
use mote_export::{Refusal, Warning};

pub fn for_command_line(remedy: Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::GiveLevel => "with `--scene`",
        Remedy::AddPluginFolder => "with `--plugin-dir`",
        Remedy::ChooseFactory => "from the list of `mote factories`",
        Remedy::RaiseParticleBudget => "with `--max-particles`",
        Remedy::UseTransparentBackground => "with `--background transparent`",
        Remedy::UseOpaqueBackground => "with `--background`",
    })
}

pub fn explain_refusal(refusal: &Refusal) -> String {
    let hint = match refusal {
        Refusal::StraightExr => "leave out `--alpha`",
        Refusal::PremultipliedGif => "leave out `--alpha`, or write an .apng",
        Refusal::FastGif => "lower `--fps`, or write an .apng",
        Refusal::AnimatedSheet => "`mote render` writes animations",
        Refusal::EmptyCells => "raise `--size`, or lower `--grid`",
        Refusal::FrameCount { .. } => "change `--duration` or `--fps`",
        Refusal::FrameRange { .. } => "change `--frames`",
        Refusal::Overwrite(_) | Refusal::Camera(_) | Refusal::AnimatedExr => return refusal.to_string(),
    };
    format!("{refusal}; {hint}")
}

pub fn explain_warning(warning: &Warning) -> String {
    match warning {
        Warning::NoParticles { .. } => format!("{warning}; try another `--time` or `--start`"),
        Warning::UnevenGrid { fitting_size: [width, height] } => {
            format!("{warning}; `--size {width}x{height}` fits")
        }
        Warning::Scene(_) | Warning::OpaqueVideo => warning.to_string(),
    }
}
