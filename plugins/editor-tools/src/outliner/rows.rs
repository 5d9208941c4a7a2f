//! The outliner's rows, and clicks on them.

use mote_plugin_api::editor::{Control, Edit, Figure, PanelSpec, Pointer, Wish, child};
use mote_plugin_api::glam::Vec2;

use super::drag::Drag;
use super::{INDENT, OutlinerFrame};
use crate::style::{ACCENT, DIM, ERROR, FAINT, ROW_HEIGHT, SELECTED, TEXT, TEXT_SIZE, WARNING, WHITE};

/// The widths of the enable switch and the solo switch, at the right of a row.
const SWITCH_WIDTHS: [f32; 2] = [22.0, 34.0];
const FLASH_SECONDS: f64 = 0.8;

/// The parts of a row, from the left.
#[derive(PartialEq)]
enum Part {
    Arrow,
    Label,
    Solo,
    Switch,
}

impl OutlinerFrame<'_> {
    pub(super) fn draw(&mut self) {
        let (canvas, selected, problems) =
            (self.editor.canvas, self.selected(), self.editor.document.problems());
        let pointer @ Pointer { size: [width, _], visible: [_, top, _, height], .. } = canvas.pointer();
        let problems: Vec<_> =
            problems.iter().map(|problem| (self.tree.find(&problem.address), problem.is_error)).collect();
        let (scroll_target, hovered) =
            (self.state.scroll_target.take(), self.node_at(pointer.position[1]).filter(|_| pointer.is_over));
        self.state.flash.take_if(|(_, since)| self.input.time > *since + FLASH_SECONDS);
        for (row, node) in self.rows.clone().into_iter().enumerate() {
            let (area, address) =
                ([0.0, ROW_HEIGHT * row as f32, width, ROW_HEIGHT], &self.tree.0[node].address);
            if scroll_target.as_ref() == Some(address) {
                canvas.reveal(area);
            }
            if area[1] + ROW_HEIGHT < top || area[1] > top + height {
                continue;
            }
            if selected.contains(&node) || hovered == Some(node) {
                canvas.fill(area, if selected.contains(&node) { SELECTED } else { FAINT }, 2);
            }
            if let Some((_, since)) = self.state.flash.as_ref().filter(|(own, _)| own == address) {
                canvas.fill(
                    area,
                    [255, 190, 70, (140.0 * (1.0 - (self.input.time - since) / FLASH_SECONDS)) as u8],
                    1,
                );
                self.editor.ui.wish(Wish::Repaint);
            }
            let problem = problems.iter().filter(|(own, _)| {
                *own == node || self.is_folded(node) && self.tree.ancestors(*own).any(|above| above == node)
            });
            let problem = problem.map(|&(_, is_error)| is_error).max();
            canvas.panel(PanelSpec::at(area), || self.draw_row(node, width, problem, hovered == Some(node)));
        }
    }

    fn draw_row(&mut self, index: usize, width: f32, problem: Option<bool>, is_hovered: bool) {
        let (canvas, node) = (self.editor.canvas, &self.tree.0[index]);
        let (left, middle) = (INDENT * node.depth as f32, 0.5 * ROW_HEIGHT);
        if self.tree.has_children(index) {
            let corners = if self.is_folded(index) {
                [[4.0, -4.0], [10.0, 0.0], [4.0, 4.0]]
            } else {
                [[3.0, -3.0], [11.0, -3.0], [7.0, 3.0]]
            };
            canvas.draw(
                Figure::Triangles(
                    corners.iter().map(|[x, y]| [left + x, middle + y]).collect(),
                    Default::default(),
                ),
                DIM,
                0,
            );
        }
        if let Some(is_enabled) = node.is_enabled {
            let corner = Vec2::new(width - SWITCH_WIDTHS[0] + 4.0, middle - 6.0);
            canvas.fill([corner.x, corner.y, 12.0, 12.0], FAINT, 0);
            if is_enabled {
                canvas.line(
                    [(2.5, 6.0), (5.0, 9.0), (9.5, 3.0)].map(|point| corner + Vec2::from(point)),
                    1.5,
                    if is_hovered { WHITE } else { DIM },
                    0,
                );
            }
        }
        let is_solo = self.workspace.solo.iter().any(|name| *name == node.label);
        let right = width - SWITCH_WIDTHS.iter().sum::<f32>();
        if node.is_component() {
            canvas.text("solo", Vec2::new(right + 4.0, 3.0), 11.0, if is_solo { ACCENT } else { DIM }, 0);
        }

        let is_off = self.tree.ancestors(index).any(|above| self.tree.0[above].is_enabled == Some(false));
        let color = match problem {
            Some(is_error) => [WARNING, ERROR][usize::from(is_error)],
            None if is_off => DIM,
            None => [TEXT, WHITE][usize::from(self.tree.has_children(index))],
        };
        let room = if node.is_enabled.is_some() { right } else { width } - left - INDENT;
        canvas.panel(PanelSpec::at([left + INDENT, 0.0, room, ROW_HEIGHT]), || {
            match &mut self.state.renaming {
                Some((address, is_new)) if *address == node.address => {
                    let field = self.editor.ui.widget(
                        Control::Text(node.name.as_deref().unwrap_or("").into(), std::mem::take(is_new)),
                        "New name",
                        "",
                        room,
                    );
                    field.value.text().into_iter().for_each(|name| self.editing().rename(index, name));
                    self.state.renaming.take_if(|_| field.is_left);
                }
                _ => canvas.text(&node.label, Vec2::splat(2.0), TEXT_SIZE, color, 0),
            }
        });
    }

    pub(super) fn node_at(&self, y: f32) -> Option<usize> {
        self.rows.get((y / ROW_HEIGHT) as usize).copied()
    }

    fn part_at(&self, node: usize, Pointer { position: [x, _], size: [width, _], .. }: Pointer) -> Part {
        let (left, own) = (INDENT * self.tree.0[node].depth as f32, &self.tree.0[node]);
        match width - x {
            right if right < SWITCH_WIDTHS[0] && own.is_enabled.is_some() => Part::Switch,
            right if right < SWITCH_WIDTHS.iter().sum() && own.is_component() => Part::Solo,
            _ if (left..left + INDENT).contains(&x) && self.tree.has_children(node) => Part::Arrow,
            _ => Part::Label,
        }
    }

    pub(super) fn follow_pointer(&mut self) {
        let (pointer, (shift, ctrl)) = (self.editor.canvas.pointer(), (self.input.shift, self.input.ctrl));
        let node = self.node_at(pointer.position[1]).unwrap_or(0);
        let (part, is_selected) = (self.part_at(node, pointer), self.selected().contains(&node));
        // A press on the selection may be the start of a drag, so that waits for the click.
        if pointer.is_pressed && part == Part::Label && (shift || ctrl || !is_selected)
            || pointer.is_right_clicked && !is_selected
        {
            self.select(node, shift, ctrl);
        }
        if pointer.is_pressed {
            self.state.drag = (part == Part::Label).then(Drag::default);
        }
        match part {
            _ if pointer.clicks == 0 => self.follow_drag(pointer),
            Part::Arrow => self.fold(node, !self.is_folded(node)),
            Part::Switch => self.switch(&[node]),
            Part::Solo => self.solo(node),
            Part::Label if shift || ctrl => {}
            Part::Label => {
                self.select(node, false, false);
                if pointer.clicks == 2 {
                    self.start_renaming();
                }
            }
        }
    }

    pub(super) fn start_renaming(&mut self) {
        let node = &self.tree.0[self.main_node()];
        self.state.renaming = node.name.as_ref().map(|_| (node.address.clone(), true));
        self.state.scroll_target = Some(node.address.clone());
        self.editor.ui.wish(Wish::Repaint);
    }

    /// Disables these nodes, unless the first is disabled.
    pub(super) fn switch(&self, nodes: &[usize]) {
        let (document, mut nodes) = (
            self.editor.document,
            nodes.iter().map(|&node| &self.tree.0[node]).filter(|node| node.is_enabled.is_some()).peekable(),
        );
        let disables = nodes.peek().is_some_and(|first| first.is_enabled == Some(true));
        let step = document.begin(if disables { "Disable" } else { "Enable" });
        nodes.for_each(|node| {
            _ = document.edit(
                &child(&node.address, "enabled"),
                if disables { Edit::Set(false.into()) } else { Edit::Remove },
                "",
            )
        });
        step.accept();
    }

    pub(super) fn solo(&self, node: usize) {
        let name = self.tree.0[node].label.as_str();
        self.editor.document.change_workspace(|workspace| {
            match workspace.solo.iter().position(|own| own == name) {
                Some(index) => drop(workspace.solo.remove(index)),
                None => workspace.solo.push(name.into()),
            }
        });
    }
}
