//! The menus that apply the remedies in the libraries' messages.

use mote_document::remedy::Remedy;

pub fn for_editor(remedy: Remedy) -> Option<&'static str> {
    match remedy {
        Remedy::GiveLevel => Some("under View > Level"),
        Remedy::AddPluginFolder => Some("by starting the editor with `--plugin-dir`"),
        Remedy::UseTransparentBackground | Remedy::UseOpaqueBackground => Some("under File > Export"),
        Remedy::ChooseFactory | Remedy::RaiseParticleBudget => None,
    }
}
