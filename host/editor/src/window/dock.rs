//! The viewport and the tools' panels, as tiles that the user can rearrange.

use egui::{Frame, RichText, Ui, WidgetText};
use egui_tiles::{
    Container, Linear, LinearDir, SimplificationOptions, Tile, TileId, Tiles, Tree, UiResponse,
};
use mote_plugin_api::Guid;
use mote_plugin_api::abi::editor::{Dock, Occasion};

use super::tools::Tools;
use crate::services::{self, Shared};
use crate::viewport::Viewport;

#[derive(Clone, Copy, PartialEq)]
pub enum Pane {
    Viewport,
    Tool(Guid),
}

/// The default layout, with each tool in the dock that it asks for.
pub fn layout(tools: &Tools) -> Tree<Pane> {
    let mut tiles = Tiles::default();
    let [left, lower_left, right, bottom] =
        [Dock::Left, Dock::LowerLeft, Dock::Right, Dock::Bottom].map(|dock| {
            let panes = tools
                .0
                .iter()
                .filter(|tool| tool.dock == dock)
                .map(|tool| tiles.insert_pane(Pane::Tool(tool.factory.guid())))
                .collect();
            tiles.insert_tab_tile(panes)
        });
    let viewport = tiles.insert_pane(Pane::Viewport);
    let mut split = |direction, parts: &[(TileId, f32)]| {
        let mut linear = Linear::new(direction, parts.iter().map(|&(tile, _)| tile).collect());
        parts.iter().for_each(|&(tile, share)| linear.shares.set_share(tile, share));
        tiles.insert_container(linear)
    };
    let side = split(LinearDir::Vertical, &[(left, 2.0), (lower_left, 1.0)]);
    let middle = split(LinearDir::Vertical, &[(viewport, 3.6), (bottom, 1.0)]);
    let root = split(LinearDir::Horizontal, &[(side, 1.0), (middle, 2.6), (right, 1.45)]);
    Tree::new(egui::Id::unique("dock"), root, tiles)
}

/// Adds the panels of new tools beside those that want the same place, and removes those of tools that are gone.
pub fn follow(tree: &mut Tree<Pane>, tools: &Tools) {
    let panes: Vec<_> = tools
        .0
        .iter()
        .filter(|tool| tool.dock != Dock::Nowhere)
        .map(|tool| (Pane::Tool(tool.factory.guid()), tool.dock))
        .collect();
    let is_gone = |tile: &Tile<Pane>| matches!(tile, Tile::Pane(pane @ Pane::Tool(_)) if panes.iter().all(|(own, _)| own != pane));
    for gone in tree.tiles.iter().filter(|(_, tile)| is_gone(tile)).map(|(&id, _)| id).collect::<Vec<_>>() {
        tree.remove_recursively(gone);
    }
    for &(pane, dock) in &panes {
        if tree.tiles.find_pane(&pane).is_some() {
            continue;
        }
        let neighbour = panes
            .iter()
            .filter(|&&(_, own)| own == dock)
            .find_map(|(other, _)| tree.tiles.parent_of(tree.tiles.find_pane(other)?));
        let tile = tree.tiles.insert_pane(pane);
        if let Some(Tile::Container(container)) =
            neighbour.or(tree.root()).and_then(|parent| tree.tiles.get_mut(parent))
        {
            Container::add_child(container, tile);
        }
    }
}

/// Hides the panels of the tools that are for another kind of file.
pub fn hide_unsupported(tree: &mut Tree<Pane>, tools: &Tools, shared: &Shared) {
    for tool in &tools.0 {
        tree.tiles
            .find_pane(&Pane::Tool(tool.factory.guid()))
            .into_iter()
            .for_each(|tile| tree.set_visible(tile, tool.supports_file(shared)));
    }
}

pub struct Panes<'a> {
    pub shared: &'a Shared,
    pub tools: &'a mut Tools,
    pub viewport: &'a mut Viewport,
}

impl egui_tiles::Behavior<Pane> for Panes<'_> {
    fn pane_ui(&mut self, ui: &mut Ui, _: TileId, pane: &mut Pane) -> UiResponse {
        let Self { shared, tools, viewport } = self;
        match *pane {
            Pane::Viewport => viewport.show(ui, shared, |ui, response| {
                for tool in &mut tools.0 {
                    let mut own = ui.new_child(
                        egui::UiBuilder::new().id_salt(tool.factory.guid()).max_rect(response.rect),
                    );
                    tool.run(shared, Occasion::Viewport, |run| {
                        services::on_canvas(&mut own, response.clone(), run)
                    });
                }
            }),
            Pane::Tool(guid) => {
                let Some(tool) = tools.get(guid) else { return UiResponse::None };
                ui.painter().rect_filled(ui.max_rect(), 0.0, ui.visuals().panel_fill);
                Frame::new().inner_margin(6.0).show(ui, |ui| match tool.failure() {
                    None => tool.run(shared, Occasion::Panel, |run| services::enter(ui, run)),
                    Some(error) => {
                        ui.label(
                            RichText::new(format!(
                                "This tool was closed, and your file is as it was.\n\n{error}"
                            ))
                            .color(ui.visuals().error_fg_color),
                        );
                        if ui.button("Open it again").clicked() {
                            tool.reopen();
                        }
                    }
                });
            }
        }
        UiResponse::None
    }

    fn tab_title_for_pane(&mut self, pane: &Pane) -> WidgetText {
        match *pane {
            Pane::Viewport => "Viewport".into(),
            Pane::Tool(guid) => self.tools.get(guid).map_or("", |tool| &tool.title).into(),
        }
    }

    fn simplification_options(&self) -> SimplificationOptions {
        SimplificationOptions { all_panes_must_have_tabs: true, ..Default::default() }
    }

    fn gap_width(&self, _: &egui::Style) -> f32 {
        3.0
    }
}
