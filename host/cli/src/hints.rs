//! The flags and commands that apply the remedies in the libraries' messages.

use mote_document::remedy::Remedy;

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
