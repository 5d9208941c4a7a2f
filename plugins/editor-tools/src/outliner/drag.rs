//! Dragging rows.

use mote_plugin_api::editor::{Pointer, Wish};
use mote_plugin_api::glam::Vec2;

use super::edits::Zone;
use super::{INDENT, OutlinerFrame};
use crate::style::{ACCENT, ROW_HEIGHT};

/// How long the pointer rests on a folded row before that opens.
const OPEN_SECONDS: f64 = 0.6;
/// How fast the list scrolls at its ends, in points per second.
const SCROLL_SPEED: f32 = 300.0;

#[derive(Default)]
pub struct Drag {
    /// The node under the pointer, and since when.
    hovered: Option<(usize, f64)>,
    /// The keys of the nodes that are open for this drag alone.
    opened: Vec<String>,
    last_time: Option<f64>,
}

impl Drag {
    pub fn has_opened(&self, key: &str) -> bool {
        self.opened.iter().any(|own| own == key)
    }
}

impl OutlinerFrame<'_> {
    pub(super) fn follow_drag(&mut self, pointer: Pointer) {
        if !pointer.is_dragged && !pointer.is_dropped {
            self.state.drag.take_if(|drag| drag.last_time.is_some());
            return;
        }
        let Some(mut drag) = self.state.drag.take() else { return };
        let (canvas, editing, now) = (self.editor.canvas, self.editing(), self.input.time);
        let (Pointer { position: [x, y], size: [width, _], visible: [_, top, _, height], .. }, target) =
            (pointer, self.node_at(pointer.position[1]).unwrap_or(0));
        let zone = self.zone(target, (y / ROW_HEIGHT).fract());
        let site = editing
            .drop_site(target, zone)
            .filter(|_| (0.0..width).contains(&x) && (top..=top + height).contains(&y));
        if pointer.is_dropped {
            return site.into_iter().for_each(|site| editing.move_to(site));
        }

        let row_top = ROW_HEIGHT * self.rows.iter().position(|&node| node == target).unwrap_or(0) as f32;
        let (left, edge) = (
            INDENT * (self.tree.0[target].depth + 1) as f32,
            row_top + if zone == Zone::After { ROW_HEIGHT } else { 0.0 },
        );
        match zone {
            _ if site.is_none() => {}
            Zone::Into => canvas.fill([0.0, row_top, width, ROW_HEIGHT], [255, 190, 70, 70], -1),
            Zone::Before | Zone::After => {
                canvas.line([Vec2::new(left, edge), Vec2::new(width, edge)], 2.0, ACCENT, -1)
            }
        }

        let (_, since) =
            *drag.hovered.insert(drag.hovered.filter(|&(node, _)| node == target).unwrap_or((target, now)));
        if now - since > OPEN_SECONDS && !drag.has_opened(self.tree.0[target].key()) {
            drag.opened.push(self.tree.0[target].key().to_owned());
        }
        let way = SCROLL_SPEED * (now - drag.last_time.replace(now).unwrap_or(now)) as f32;
        if y < top + ROW_HEIGHT {
            canvas.reveal([0.0, top - way, width, 1.0]);
        } else if y > top + height - ROW_HEIGHT {
            canvas.reveal([0.0, top + height + way, width, 1.0]);
        }
        self.state.drag = Some(drag);
        self.editor.ui.wish(Wish::Repaint);
    }

    /// The drop zone of a row. `share` is how far down the row the pointer is.
    fn zone(&self, target: usize, share: f32) -> Zone {
        let (node, dragged) =
            (&self.tree.0[target], self.editing().outermost().first().map(|&node| self.tree.0[node].role()));
        match share {
            _ if dragged != Some(node.role()) => Zone::Into,
            0.25..0.75 if node.is_component() => Zone::Into,
            ..0.5 => Zone::Before,
            _ => Zone::After,
        }
    }
}
