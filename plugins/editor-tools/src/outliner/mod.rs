//! The tree of a file's components and features.

mod drag;
mod edits;
mod keys;
mod rows;
mod tree;

use std::collections::HashSet;

use edits::Editing;
pub use edits::rename;
use mote_plugin_api::editor::{Dock, Editor, EditorTool, Input, Request, ScopeKind, Tone, Workspace};
use mote_plugin_api::glam::Vec2;
use mote_plugin_api::{Params, Value};
use tree::Tree;

use crate::palette;
use crate::style::ROW_HEIGHT;
use crate::values::list_of;

const MAX_OPEN_ROWS: usize = 40;

/// How far each level of the tree is indented, in points.
const INDENT: f32 = 14.0;

/// Shows the file as a tree, in which to select, rename, move, copy and switch things.
#[derive(Params)]
#[factory(editor_tool, name = "std::Outliner", guid = "746eb2b1-adb5-45ca-8e08-b8a1c94527b8")]
struct Outliner;

#[derive(Default)]
struct State {
    /// The keys of the folded nodes.
    folded: HashSet<String>,
    /// The address at which a range starts.
    anchor: String,
    /// The address of what is being renamed, and whether its field is yet to take the keyboard.
    renaming: Option<(String, bool)>,
    /// The address that flashes, and since when.
    flash: Option<(String, f64)>,
    /// The address to scroll to.
    scroll_target: Option<String>,
    drag: Option<drag::Drag>,
    clipboard: String,
    search: String,
    /// The file as it was opened.
    opened: Value,
}

/// The outliner in one frame.
struct OutlinerFrame<'a> {
    editor: Editor,
    state: &'a mut State,
    tree: &'a Tree,
    workspace: Workspace,
    input: Input,
    /// The nodes that are not folded away.
    rows: Vec<usize>,
}

impl EditorTool for Outliner {
    type State = State;
    const TITLE: &str = "Outliner";
    const DOCK: Dock = Dock::Left;

    fn panel(state: &mut State, editor: Editor) {
        let Editor { ui, canvas, document, .. } = editor;
        ui.row("add", || palette::add_buttons(editor, &mut state.search));
        let (workspace, input) = (document.workspace(), ui.input());
        let tree = &Tree::of(&document.get(""), &workspace.kind);
        if tree.0.len() == 1 && workspace.kind == "effect" {
            ui.label(
                "This effect is empty. Add a component, or start from a sample in the File menu.",
                Tone::Weak,
            );
        }
        let mut view = OutlinerFrame { editor, state, tree, workspace, input, rows: Vec::new() };
        view.reveal_pinged();
        view.rows = (0..tree.0.len())
            .filter(|&node| !tree.ancestors(node).skip(1).any(|above| view.is_folded(above)))
            .collect();
        ui.scope(ScopeKind::Scroll, "tree", "", || {
            let [width, height] = ui.input().room;
            canvas.show(
                "Tree",
                Vec2::new(width, height.max(ROW_HEIGHT * (view.rows.len() + 1) as f32)),
                || {
                    view.draw();
                    view.follow_pointer();
                    ui.scope(ScopeKind::ContextMenu, "menu", "", || view.context_menu());
                },
            );
        });
        view.follow_keys();
    }

    fn changed(state: &mut State, Editor { document, .. }: Editor) {
        let (file, is_fresh) =
            (document.get(""), list_of(&document.ask(Request::History), "steps").is_empty());
        let tree = Tree::of(&file, "effect");
        // A large effect opens as a list of its components.
        if is_fresh && std::mem::replace(&mut state.opened, file) != state.opened {
            let is_leaf =
                |index: &usize| tree.0.iter().all(|node| node.parent != Some(*index) || !node.is_component());
            state.folded = (1..tree.0.len())
                .filter(|index| {
                    tree.0.len() > MAX_OPEN_ROWS && tree.0[*index].is_component() && is_leaf(index)
                })
                .map(|index| tree.0[index].key().to_owned())
                .collect();
        }
        document.change_workspace(|workspace| {
            workspace
                .solo
                .retain(|name| tree.0.iter().any(|node| node.is_component() && node.label == name.as_str()))
        });
    }
}

impl<'a> OutlinerFrame<'a> {
    fn is_folded(&self, node: usize) -> bool {
        let key = self.tree.0[node].key();
        self.state.folded.contains(key) && !self.state.drag.as_ref().is_some_and(|drag| drag.has_opened(key))
    }

    fn fold(&mut self, node: usize, folds: bool) {
        let key = self.tree.0[node].key();
        if folds {
            self.state.folded.insert(key.to_owned())
        } else {
            self.state.folded.remove(key)
        };
        self.editor.ui.wish(mote_plugin_api::editor::Wish::Repaint);
    }

    /// The selected nodes, in the order of the tree.
    fn selected(&self) -> Vec<usize> {
        let mut nodes: Vec<_> =
            self.workspace.selection.iter().map(|address| self.tree.find(address)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    fn main_node(&self) -> usize {
        self.workspace.selection.last().map_or(0, |address| self.tree.find(address))
    }

    fn editing(&self) -> Editing<'a> {
        Editing { document: self.editor.document, tree: self.tree, selected: self.selected() }
    }

    /// Selects a node as a click does: alone, as a range from the anchor, or toggled beside the others.
    fn select(&mut self, node: usize, is_range: bool, toggles: bool) {
        let address = |node: usize| self.tree.0[node].address.as_str().into();
        let row_of = |node| self.rows.iter().position(|&own| own == node);
        let selection = &mut self.workspace.selection;
        match row_of(self.tree.find(&self.state.anchor)).zip(row_of(node)).filter(|_| is_range) {
            Some((from, to)) => {
                *selection = self.rows[from.min(to)..=from.max(to)]
                    .iter()
                    .copied()
                    .filter(|&other| other != node)
                    .chain([node])
                    .map(address)
                    .collect()
            }
            None if toggles && selection.contains(&address(node)) => {
                selection.retain(|own| *own != address(node))
            }
            None if toggles => selection.push(address(node)),
            None => *selection = vec![address(node)].into(),
        }
        if !is_range {
            self.state.anchor.clone_from(&self.tree.0[node].address);
        }
        self.editor.document.change_workspace(|workspace| workspace.selection.clone_from(selection));
    }

    fn reveal_pinged(&mut self) {
        let Some(address) = self.workspace.ping.take().into_option() else { return };
        let node = self.tree.find(&address);
        self.tree.ancestors(node).skip(1).for_each(|above| self.fold(above, false));
        let address = &self.tree.0[node].address;
        (self.state.flash, self.state.scroll_target, self.state.anchor) =
            (Some((address.clone(), self.input.time)), Some(address.clone()), address.clone());
        self.editor.document.change_workspace(|workspace| drop(workspace.ping.take()));
    }
}
