//! The outliner's keys, and the menu that has the same commands.

use mote_plugin_api::editor::Wish;

use super::OutlinerFrame;

/// Each command's title, its key, and the key as the menu shows it.
const COMMANDS: [(&str, &str, &str); 6] = [
    ("Rename", "f2", "F2"),
    ("Cut", "ctrl+x", "Ctrl+X"),
    ("Copy", "ctrl+c", "Ctrl+C"),
    ("Paste", "ctrl+v", "Ctrl+V"),
    ("Duplicate", "ctrl+d", "Ctrl+D"),
    ("Delete", "delete", "Delete"),
];

impl OutlinerFrame<'_> {
    pub(super) fn context_menu(&mut self) {
        let (ui, node) = (self.editor.ui, &self.tree.0[self.main_node()]);
        for (title, key, written) in COMMANDS {
            let is_possible = match title {
                "Rename" => node.name.is_some(),
                "Paste" => !self.state.clipboard.is_empty(),
                _ => !self.editing().outermost().is_empty(),
            };
            if ui.menu_item(title, written, is_possible) {
                self.press(key);
            }
        }
        ui.separator();
        if ui.menu_item(
            if node.is_enabled == Some(false) { "Enable" } else { "Disable" },
            "",
            node.is_enabled.is_some(),
        ) {
            self.switch(&self.selected());
        }
        if ui.menu_item("Solo", "Draw only the components that are solo", node.is_component()) {
            self.solo(self.main_node());
        }
    }

    pub(super) fn follow_keys(&mut self) {
        if !self.input.pasted.is_empty() {
            self.state.clipboard = self.input.pasted.to_string();
        }
        for key in self.input.keys.clone() {
            // After an edit, this frame's tree is stale.
            if self.press(&key) {
                break;
            }
        }
    }

    /// Handles a key, and returns whether the file may have changed.
    fn press(&mut self, key: &str) -> bool {
        let editing = self.editing();
        if matches!(key, "ctrl+c" | "ctrl+x") && !editing.outermost().is_empty() {
            self.state.clipboard = editing.copy();
            self.editor.ui.wish(Wish::Copy(self.state.clipboard.as_str().into()));
        }
        match key {
            "ctrl+x" => editing.delete("Cut"),
            "ctrl+v" => editing.paste(&self.state.clipboard, "Paste"),
            "ctrl+d" => editing.paste(&editing.copy(), "Duplicate"),
            "delete" => editing.delete("Delete"),
            _ => {
                self.navigate(key);
                return false;
            }
        }
        true
    }

    fn navigate(&mut self, key: &str) {
        let node = self.tree.ancestors(self.main_node()).find(|node| self.rows.contains(node)).unwrap_or(0);
        let (row, last) = (self.rows.iter().position(|&own| own == node).unwrap_or(0), self.rows.len() - 1);
        let is_open = self.tree.has_children(node) && !self.is_folded(node);
        let next = match key.trim_start_matches("shift+") {
            "f2" => return self.start_renaming(),
            "left" if is_open => return self.fold(node, true),
            "right" if !is_open => return self.fold(node, false),
            "left" => self.tree.0[node].parent.unwrap_or(0),
            "up" => self.rows[row.saturating_sub(1)],
            "down" | "right" => self.rows[last.min(row + 1)],
            "home" => 0,
            "end" => self.rows[last],
            _ => return,
        };
        self.select(next, key.starts_with("shift+"), false);
        self.state.scroll_target = Some(self.tree.0[next].address.clone());
    }
}
