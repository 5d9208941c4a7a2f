//! Panels that list something: problems, the history, statistics and plugins.

use mote_plugin_api::editor::{Control, Dock, Editor, EditorTool, Request, ScopeKind, Tone, parent};
use mote_plugin_api::{Params, Value};

use crate::style;
use crate::values::{list_of, number_of, text_of};

/// Lists the file's errors and warnings.
#[derive(Params)]
#[factory(editor_tool, name = "std::Problems", guid = "2c8e10b0-7b87-4ce1-a6b0-3f50725b7ec3")]
struct Problems;

impl EditorTool for Problems {
    type State = ();
    const TITLE: &str = "Problems";
    const DOCK: Dock = Dock::Bottom;
    const ORDER: i32 = 10;

    fn panel((): &mut (), Editor { ui, document, .. }: Editor) {
        let problems = document.problems();
        ui.scope(ScopeKind::Scroll, "problems", "", || {
            if problems.is_empty() {
                ui.label("There are no errors or warnings.", Tone::Weak);
            }
            for problem in problems {
                ui.label(&problem.message, if problem.is_error { Tone::Error } else { Tone::Warning });
                if ui.button("Show", "Select what it is about") {
                    document.ping(owner(&problem.address));
                }
            }
        });
    }
}

/// The nearest address at or above this one that the outliner has a row for.
fn owner(address: &str) -> &str {
    const LISTS: [&str; 11] = [
        "component",
        "features",
        "evaluator",
        "chain",
        "fallback",
        "mesh",
        "entity",
        "emitter",
        "decal",
        "light",
        "camera",
    ];
    let (above, last) = parent(address);
    let is_row = last == "generator" || last.parse::<usize>().is_ok() && LISTS.contains(&parent(above).1);
    if is_row || address.is_empty() { address } else { owner(above) }
}

/// Lists the steps that can be undone, and jumps between them.
#[derive(Params)]
#[factory(editor_tool, name = "std::History", guid = "3a1d6540-b45e-4a40-861e-7c44e40f837e")]
struct History;

impl EditorTool for History {
    type State = ();
    const TITLE: &str = "History";
    const DOCK: Dock = Dock::LowerLeft;
    const ORDER: i32 = 20;

    fn panel((): &mut (), Editor { ui, document, .. }: Editor) {
        let history = document.ask(Request::History);
        let (steps, done) = (list_of(&history, "steps"), number_of(&history, "done") as usize);
        ui.scope(ScopeKind::Scroll, "steps", "", || {
            // The newest is on top, where it shows without scrolling.
            for count in (0..=steps.len()).rev() {
                let description =
                    count.checked_sub(1).map_or("The start", |last| steps[last].text().unwrap_or(""));
                let title = format!("{description}{}", if count > done { " (undone)" } else { "" });
                if ui.widget(Control::Toggle(count == done), &title, "", 0.0).is_pressed {
                    document.jump(count);
                }
            }
        });
    }
}

/// Shows what each component costs.
#[derive(Params)]
#[factory(editor_tool, name = "std::Statistics", guid = "85094ceb-6397-496c-84ca-8c4fba743e72")]
struct Statistics;

impl EditorTool for Statistics {
    type State = ();
    const TITLE: &str = "Statistics";
    const DOCK: Dock = Dock::Bottom;
    const ORDER: i32 = 30;
    const KINDS: &[&str] = &["effect", "scene"];

    fn panel((): &mut (), Editor { ui, canvas, document, .. }: Editor) {
        let components = document.ask(Request::Statistics);
        let components = components.list().unwrap_or(&[]);
        let row = |name: &str, number: &dyn Fn(&str) -> f64| {
            let counts = ["live", "spawned"].map(|key| format!("{}", number(key)));
            let costs = [
                format!("{:.3} ms", number("seconds") * 1000.0 / 60.0),
                format!("{:.0} KiB", number("bytes") / 1024.0),
                // The sum of no fills is −0.
                format!("{:.0}%", 100.0 * number("fill").abs()),
            ];
            [name.to_owned()].into_iter().chain(counts).chain(costs).collect()
        };
        let head = ["component", "live", "spawned", "per 1/60 s", "memory", "screen fill"]
            .map(str::to_owned)
            .to_vec();
        let total =
            row("all", &|key| components.iter().fold(0.0, |sum, component| sum + number_of(component, key)));
        let rows: Vec<_> = [head, total]
            .into_iter()
            .chain(
                components
                    .iter()
                    .map(|component| row(text_of(component, "name"), &|key| number_of(component, key))),
            )
            .collect();
        ui.scope(ScopeKind::Scroll, "components", "", || {
            style::table(canvas, "Costs", ui.input().room[0], 90.0, &rows)
        });
    }
}

/// Lists the libraries that were loaded, and those that were refused and why.
#[derive(Params)]
#[factory(editor_tool, name = "std::Plugins", guid = "af5b4b71-7a8b-4a9e-b7ee-37eac9c94451")]
struct Plugins;

impl EditorTool for Plugins {
    type State = ();
    const TITLE: &str = "Plugins";
    const DOCK: Dock = Dock::LowerLeft;
    const ORDER: i32 = 40;

    fn panel((): &mut (), Editor { ui, document, .. }: Editor) {
        let plugins = document.ask(Request::Plugins);
        let (loaded, refused): (Vec<&Value>, _) =
            plugins.list().unwrap_or(&[]).iter().partition(|plugin| text_of(plugin, "reason").is_empty());
        ui.scope(ScopeKind::Scroll, "plugins", "", || {
            refused.into_iter().for_each(|plugin| ui.label(text_of(plugin, "reason"), Tone::Error));
            for plugin in loaded {
                ui.widget(
                    Control::Label(Tone::Plain),
                    &format!("{} {}", text_of(plugin, "name"), text_of(plugin, "version")),
                    text_of(plugin, "path"),
                    0.0,
                );
            }
        });
    }
}
