//! The preview's clock.

use mote_plugin_api::Params;
use mote_plugin_api::editor::{
    Canvas, Clock, Control, Dock, Editor, EditorTool, Figure, NumberFormat, Tone, Ui,
};
use mote_plugin_api::glam::Vec2;

use crate::style::{ACCENT, DIM, FAINT, WELL};
use crate::values::rounded;

const HEIGHT: f32 = 44.0;
const MARGIN: f32 = 10.0;

/// Plays, pauses, steps and scrubs the preview.
#[derive(Params)]
#[factory(editor_tool, name = "std::Timeline", guid = "00d9d30d-fbf5-4a62-b0c8-df7e4daf69fc")]
struct Timeline;

impl EditorTool for Timeline {
    type State = ();
    const TITLE: &str = "Timeline";
    const DOCK: Dock = Dock::Bottom;
    const ORDER: i32 = 0;
    const KINDS: &[&str] = &["effect", "scene"];

    fn panel((): &mut (), Editor { ui, canvas, document, .. }: Editor) {
        let mut clock = document.workspace().clock;
        ui.row("transport", || transport(ui, &mut clock));
        canvas.show("Ruler", Vec2::new(ui.input().room[0], HEIGHT), || ruler(canvas, &mut clock));
        document.change_workspace(|workspace| workspace.clock = clock);
    }
}

fn transport(ui: Ui, clock: &mut Clock) {
    clock.is_playing ^= ui
        .widget(Control::Button(true), if clock.is_playing { "Pause" } else { "Play" }, "Space", 50.0)
        .is_pressed;
    let steps = clock.time / clock.step;
    let jumps = [
        ("Stop", "Pause at the start", 0.0),
        ("Back", "One step back", (steps - 1e-6).ceil() - 1.0),
        ("Step", "One step on", (steps + 1e-6).floor() + 1.0),
    ];
    for (title, tooltip, steps) in jumps {
        if ui.button(title, tooltip) {
            (clock.time, clock.is_playing) = (steps * clock.step, false);
        }
    }
    clock.loops ^= ui.toggle("Loop", "Start again at the end", clock.loops);
    ui.separator();
    if let Some(time) =
        ui.number("Time", rounded(clock.time, 2), &NumberFormat::float(0.0, clock.length, "s"), 60.0)
    {
        (clock.time, clock.is_playing) = (time, false);
    }
    ui.label("of", Tone::Weak);
    clock.length = ui
        .number("Length", clock.length, &NumberFormat::float(0.01, 3600.0, "s"), 50.0)
        .unwrap_or(clock.length);
    ui.label("at", Tone::Weak);
    clock.speed =
        ui.number("Speed", clock.speed, &NumberFormat::float(0.01, 10.0, "×"), 50.0).unwrap_or(clock.speed);
}

fn ruler(canvas: Canvas, clock: &mut Clock) {
    let pointer = canvas.pointer();
    let scale = f64::from((pointer.size[0] - 2.0 * MARGIN).max(1.0)) / clock.length;
    if pointer.is_pressed || pointer.is_dragged {
        (clock.time, clock.is_playing) =
            ((f64::from(pointer.position[0] - MARGIN) / scale).clamp(0.0, clock.length), false);
    }
    let x_of = |time: f64| MARGIN + (time * scale) as f32;
    canvas.fill([0.0, 0.0, pointer.size[0], HEIGHT], WELL, 2);
    canvas.fill([MARGIN, 0.0, x_of(clock.time) - MARGIN, HEIGHT], [255, 190, 70, 14], 1);

    // The least round number of seconds that leaves room for a label.
    let least = 50.0 / scale;
    let tick = [1.0, 2.0, 5.0, 10.0]
        .map(|factor| factor * 10_f64.powf(least.log10().floor()))
        .into_iter()
        .find(|&tick| tick >= least)
        .unwrap_or(least)
        / 5.0;
    for index in 0..=(clock.length / tick + 1e-6) as u32 {
        let (time, is_major) = (tick * f64::from(index), index % 5 == 0);
        canvas.line(
            [
                Vec2::new(x_of(time), HEIGHT - if is_major { 22.0 } else { 8.0 }),
                Vec2::new(x_of(time), HEIGHT),
            ],
            1.0,
            if is_major { DIM } else { FAINT },
            1,
        );
        if is_major {
            canvas.text(&rounded(time, 4).to_string(), Vec2::new(x_of(time) - 4.0, 8.0), 11.0, DIM, 1);
        }
    }
    let x = x_of(clock.time);
    canvas.line([Vec2::new(x, 0.0), Vec2::new(x, HEIGHT)], 1.5, ACCENT, 0);
    canvas.draw(
        Figure::Triangles(vec![[x - 6.0, 0.0], [x + 6.0, 0.0], [x, 8.0]].into(), Default::default()),
        ACCENT,
        0,
    );
}
