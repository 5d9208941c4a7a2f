//! What a query made of each of its items.

use mote_plugin_api::editor::{
    Canvas, Color, Dock, Editor, EditorTool, Figure, PanelSpec, QueryItem, Request, ScopeKind, Tone, Wish,
};
use mote_plugin_api::glam::{Vec2, Vec3};
use mote_plugin_api::{Params, Value};

use crate::style::{self, TEXT, WHITE};
use crate::values::{list_of, rounded, short_name, text_of};

/// The most dots that are drawn. Beyond that, the items are thinned out, but all results stay.
const MAX_DOTS: usize = 30_000;
/// How many of the best results get a number.
const MAX_NUMBERED: u32 = 20;
/// How near an item a click must be, in points.
const PICK_RADIUS: f32 = 10.0;
const DROPPED: Color = [30, 30, 30, 170];
/// The colour map, from dark for the lowest score to light for the highest.
const SCALE: [[f32; 3]; 4] =
    [[80.0, 40.0, 160.0], [30.0, 130.0, 190.0], [60.0, 200.0, 120.0], [255.0, 235.0, 60.0]];

/// Shows a query's items in the viewport, coloured by score, and what each evaluator said of the one that is clicked.
#[derive(Params)]
#[factory(editor_tool, name = "std::QueryDebugger", guid = "752cb3a5-2933-4553-bf5e-8c6d5d0146b2")]
struct QueryDebugger;

impl EditorTool for QueryDebugger {
    /// The index of the item that was clicked.
    type State = Option<usize>;
    const TITLE: &str = "Query";
    const DOCK: Dock = Dock::Bottom;
    const ORDER: i32 = 5;
    const KINDS: &[&str] = &["query"];

    fn panel(chosen: &mut Option<usize>, Editor { ui, document, .. }: Editor) {
        let items = document.items();
        let mut results: Vec<_> = items
            .iter()
            .enumerate()
            .filter_map(|(index, item)| Some((item.rank.into_option()?, index)))
            .collect();
        results.sort_unstable();
        let passed = items.iter().filter(|item| item.score.is_some()).count();
        ui.label(
            &format!(
                "{} items, {passed} passed, {} kept. Click one in the viewport to see why.",
                items.len(),
                results.len()
            ),
            Tone::Plain,
        );
        ui.scope(ScopeKind::Scroll, "results", "", || {
            for (rank, index) in results.into_iter().take(100) {
                let title = format!(
                    "{}. {}, score {:.3}",
                    rank + 1,
                    place_of(&items[index]),
                    items[index].score.unwrap_or_default()
                );
                if ui.toggle(&title, "", *chosen == Some(index)) {
                    *chosen = Some(index);
                    ui.wish(Wish::Repaint);
                }
            }
        });
    }

    fn viewport(chosen: &mut Option<usize>, Editor { canvas, handles, document, .. }: Editor) {
        let (items, pointer) = (document.items(), canvas.pointer());
        let places = handles.project(items.iter().map(|item| item.position.into()));
        let placed = || {
            items
                .iter()
                .zip(&places)
                .enumerate()
                .filter_map(|(index, (item, place))| Some((index, item, (*place)?)))
        };
        if pointer.clicks > 0 {
            // A result is larger than the others, and lies on top of them.
            let distances = placed().map(|(index, item, place)| {
                (index, place.distance(pointer.position.into()) - if item.rank.is_some() { 5.0 } else { 0.0 })
            });
            *chosen = distances
                .filter(|&(_, distance)| distance < PICK_RADIUS)
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map(|(index, _)| index);
        }

        let range = items
            .iter()
            .filter_map(|item| item.score.into_option())
            .map(|score| (score, score))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = range.unwrap_or_default();
        let stride = items.len().div_ceil(MAX_DOTS).max(1);
        for (index, item, place) in placed()
            .filter(|(index, item, _)| index % stride == 0 || item.rank.is_some() || *chosen == Some(*index))
        {
            let color = item.score.map_or(DROPPED, |score| {
                color_of(if high > low { (score - low) / (high - low) } else { 1.0 })
            });
            match item.rank.into_option().filter(|&rank| rank < MAX_NUMBERED) {
                Some(rank) => {
                    [(9.0, [0, 0, 0, 255]), (7.5, WHITE)].into_iter().for_each(|(radius, color)| {
                        canvas.draw(Figure::Disc(place.into(), radius), color, 8)
                    });
                    canvas.text(
                        &(rank + 1).to_string(),
                        place - Vec2::new(if rank < 9 { 3.0 } else { 6.0 }, 6.5),
                        11.0,
                        [0, 0, 0, 255],
                        8,
                    );
                }
                None => canvas.draw(
                    Figure::Disc(place.into(), if item.score.is_some() { 3.0 } else { 1.5 }),
                    color,
                    10,
                ),
            }
            if *chosen == Some(index) {
                canvas.line(
                    (0..=24_u8)
                        .map(|step| place + 12.0 * Vec2::from_angle(f32::from(step) * 15_f32.to_radians())),
                    2.0,
                    style::ACCENT,
                    7,
                );
            }
        }
        if range.is_some() {
            canvas.panel(overlay([8.0, pointer.size[1] - 48.0, 170.0, 40.0]), || legend(canvas, low, high));
        }
        if let Some((index, item)) = chosen.and_then(|index| Some((index, items.get(index)?))) {
            let report = document.ask(Request::Verdicts(index));
            let (width, height) =
                (330.0, style::ROW_HEIGHT * (list_of(&report, "verdicts").len() + 3) as f32 + 12.0);
            canvas.panel(overlay([pointer.size[0] - width - 8.0, 8.0, width, height]), || {
                verdicts(canvas, item, &report)
            });
        }
    }
}

/// A panel in front of all that is in the scene.
fn overlay(area: [f32; 4]) -> PanelSpec {
    PanelSpec { area, depth: -50, depth_range: [10; 2] }
}

fn fill_background(canvas: Canvas) -> [f32; 2] {
    let size @ [width, height] = canvas.pointer().size;
    canvas.fill([0.0, 0.0, width, height], [20, 20, 22, 235], i16::MAX);
    size
}

fn legend(canvas: Canvas, low: f32, high: f32) {
    let ([width, _], shares) = (fill_background(canvas), [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0]);
    let points = shares.iter().flat_map(|share| [6.0, 16.0].map(|y| [6.0 + share * (width - 12.0), y]));
    canvas.draw(
        Figure::Strip(points.collect(), shares.iter().flat_map(|&share| [color_of(share); 2]).collect()),
        WHITE,
        0,
    );
    for (text, x) in [
        (format!("{low:.2}"), 6.0),
        ("score".to_owned(), 0.5 * width - 15.0),
        (format!("{high:.2}"), width - 32.0),
    ] {
        canvas.text(&text, Vec2::new(x, 20.0), 12.0, TEXT, 0);
    }
}

fn verdicts(canvas: Canvas, item: &QueryItem, report: &Value) {
    let [width, height] = fill_background(canvas);
    let score = item.score.map_or(String::new(), |score| format!(", score {score:.3}"));
    canvas.text(&format!("{}{score}", place_of(item)), Vec2::new(8.0, 8.0), style::TEXT_SIZE, WHITE, 0);
    canvas.text(text_of(report, "fate"), Vec2::new(8.0, 8.0 + style::ROW_HEIGHT), style::TEXT_SIZE, TEXT, 0);
    let row = |(index, evaluator): (usize, &Value)| {
        let [weight, verdict] =
            ["weight", "verdict"].map(|key| evaluator.get(key).and_then(|value| value.number().ok()));
        let verdict = match (weight, verdict) {
            (_, None) => "not asked".to_owned(),
            (None, Some(verdict)) => if verdict == 0.0 { "failed" } else { "passed" }.to_owned(),
            (Some(_), Some(verdict)) => format!("{verdict:.3}"),
        };
        vec![
            format!("{}. {}", index + 1, short_name(text_of(evaluator, "name"))),
            verdict,
            weight.map(|weight| format!("× {weight}")).unwrap_or_default(),
        ]
    };
    let rows: Vec<_> = [["evaluator", "verdict", "weight"].map(str::to_owned).to_vec()]
        .into_iter()
        .chain(list_of(report, "verdicts").iter().enumerate().map(row))
        .collect();
    let top = 6.0 + 2.0 * style::ROW_HEIGHT;
    canvas.panel(PanelSpec::at([6.0, top, width - 12.0, height - top]), || {
        style::table(canvas, "Verdicts", width - 12.0, 72.0, &rows)
    });
}

fn place_of(item: &QueryItem) -> String {
    let [x, y, z] = item.position.map(|axis| rounded(axis, 2));
    format!("({x}, {y}, {z})")
}

fn color_of(share: f32) -> Color {
    let place = share.clamp(0.0, 1.0) * (SCALE.len() - 1) as f32;
    let index = (place as usize).min(SCALE.len() - 2);
    Vec3::from(SCALE[index])
        .lerp(SCALE[index + 1].into(), place - index as f32)
        .extend(255.0)
        .to_array()
        .map(|level| level as u8)
}
