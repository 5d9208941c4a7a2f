use mote_plugin_api::editor::{Editor, EditorTool, Tone};
use mote_plugin_api::prelude::*;

/// Lengthens an effect: duration += 1 s, from 0 if it has none.
#[derive(Params)]
#[factory(editor_tool, name = "frozen::Longer")]
#[factory(guid = "1445b3ba-a1ba-4760-bfd8-5c0cdc0ab6c7")]
struct Longer;

impl EditorTool for Longer {
    type State = ();
    const TITLE: &str = "Longer";
    const KINDS: &[&str] = &["effect"];

    fn panel(_: &mut (), Editor { ui, document, .. }: Editor) {
        let duration = document.get("duration").number().unwrap_or(0.0);
        if ui.button("Add a second", "") {
            document.set("duration", duration + 1.0);
        }
        ui.label(&format!("It lasts {duration} s"), Tone::Plain);
    }
}
