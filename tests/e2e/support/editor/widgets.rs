//! Finding widgets and texts by their accessible names.

use eframe::egui::{Rect, Role};
use egui_kittest::Node;
use egui_kittest::kittest::NodeT;

use super::TestEditor;

fn name_of(node: &Node<'_>) -> Option<String> {
    let node = node.accesskit_node();
    if node.role() == Role::Label { node.value() } else { node.label() }
}

impl TestEditor {
    pub fn names(&self) -> Vec<String> {
        self.harness.root().children_recursive().filter_map(|node| name_of(&node)).collect()
    }

    pub fn shows(&self, part: &str) -> bool {
        self.names().iter().any(|name| name.contains(part))
    }

    #[track_caller]
    pub fn assert_shows(&self, part: &str) {
        assert!(self.shows(part), "{part:?} is not among {:?}", self.names());
    }

    /// The widgets or the texts of this name.
    pub fn named(&self, name: &str, is_label: bool) -> Vec<Node<'_>> {
        let fits = |node: &Node<'_>| {
            (node.accesskit_node().role() == Role::Label) == is_label
                && name_of(node).is_some_and(|own| own == name)
        };
        self.harness.root().children_recursive().filter(fits).collect()
    }

    /// The last widget of this name.
    #[track_caller]
    pub fn node(&self, name: &str) -> Node<'_> {
        let Some(node) = self.named(name, false).pop() else { panic!("no {name:?} in {:?}", self.names()) };
        node
    }

    #[track_caller]
    pub fn widget(&self, name: &str) -> Rect {
        self.node(name).rect()
    }

    #[track_caller]
    pub fn number(&self, field: &str) -> f64 {
        self.node(field).accesskit_node().numeric_value().unwrap()
    }

    /// The rectangle of a text, or of the grip of a handle.
    #[track_caller]
    pub fn label(&self, name: &str) -> Rect {
        let Some(node) = self.named(name, true).pop() else { panic!("no {name:?} in {:?}", self.names()) };
        node.rect()
    }

    /// The texts on a canvas, in the order in which they were drawn.
    #[track_caller]
    pub fn texts_on(&self, canvas: &str) -> Vec<(String, Rect)> {
        let labels = self.harness.root().children_recursive();
        let (area, mut panel) = (self.widget(canvas), Rect::EVERYTHING);
        // A canvas that scrolls is larger than what shows of it, and lies under other panels.
        if canvas == "Tree" {
            let clips = self.shapes().into_iter().map(|(clip, _)| clip);
            panel =
                clips.filter(|clip| area.expand(1.0).contains_rect(*clip)).fold(Rect::NOTHING, Rect::union);
            panel.max.y = panel.max.y.min(self.widget("History").top());
        }
        labels
            .filter(|node| node.accesskit_node().role() == Role::Label)
            .filter_map(|node| Some((name_of(&node)?, node.rect())))
            .filter(|(_, rect)| area.intersect(panel).contains(rect.center()))
            .collect()
    }

    /// The outliner's rows that show, without that of the whole file.
    pub fn rows(&self) -> Vec<String> {
        let texts = self.texts_on("Tree").into_iter().map(|(text, _)| text);
        texts.filter(|text| !["solo", "Effect", "Query", "Scene"].contains(&text.as_str())).collect()
    }

    #[track_caller]
    pub fn row(&self, name: &str) -> Rect {
        let found = self.texts_on("Tree").into_iter().find(|(text, _)| text == name);
        let Some((_, rect)) = found else { panic!("no {name:?} in {:?}", self.rows()) };
        rect
    }

    /// The cells of the row of a table that starts with `first`, after that one.
    #[track_caller]
    pub fn cells(&self, table: &str, first: &str) -> Vec<String> {
        let texts = self.texts_on(table);
        let own = texts.iter().find(|(text, _)| text == first).unwrap().1;
        let row = texts.into_iter().filter(|(_, rect)| own.y_range().contains(rect.center().y));
        row.map(|(text, _)| text).filter(|text| !text.is_empty()).skip(1).collect()
    }
}
