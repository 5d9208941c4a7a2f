//! `mote edit` itself: in a real window on a display of its own, and with no display.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::rc::Rc;

use eframe::egui::{Pos2, Rect, vec2};
use glam::Vec3;
use mote_document::edit::Outline;

use crate::support::editor::{TestEditor, wait_for};
use crate::support::{Ran, Sandbox, assert_near};

const FILE: &str = "a.effect.toml";
const TEXT: &str =
    "# Mine.\nformat = 1\n\n[[component]]\nname = \"c\"\nfeatures = [\n  { type = \"Motion\" },\n]\n";
const DISPLAYS: [&str; 3] = ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"];

/// An Xvfb that keeps its screen in a file. It ends with its standard input, and the editor ends with it.
struct Display {
    server: Child,
    variables: [(&'static str, String); 2],
    screen: std::path::PathBuf,
}

impl Display {
    fn start(sandbox: &Sandbox) -> Self {
        let mut server = Command::new("xvfb-run")
            .args(["-a", "-s", "-screen 0 1600x1000x24 -noreset -fbdir ."])
            .args(["sh", "-c", "echo $DISPLAY; echo $XAUTHORITY; read -r _"])
            .current_dir(sandbox.path(""))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(server.stdout.take().unwrap()).lines();
        let variables = ["DISPLAY", "XAUTHORITY"].map(|name| (name, lines.next().unwrap().unwrap()));
        Self { server, variables, screen: sandbox.path("Xvfb_screen0") }
    }

    fn xdotool(&self, arguments: &str) -> String {
        let mut xdotool = Command::new("xdotool");
        Ran::of(xdotool.envs(self.variables.clone()).args(arguments.split_whitespace()))
            .stdout
            .trim()
            .to_owned()
    }

    /// The screen's file is in the XWD format, with four bytes to a pixel.
    fn pixels(&self, area: Rect) -> Vec<u8> {
        let file = fs::read(&self.screen).unwrap();
        let field = |index: usize| u32::from_be_bytes(*file[4 * index..].first_chunk().unwrap()) as usize;
        let rows = file[field(0) + 12 * field(19)..].chunks(field(12));
        let rows = rows.skip(area.top() as usize).take(area.height() as usize);
        rows.flat_map(|row| &row[4 * area.left() as usize..4 * area.right() as usize]).copied().collect()
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        drop(self.server.wait());
    }
}

#[test]
fn with_no_display_it_says_so() {
    let sandbox = Sandbox::new();
    let mut edit = sandbox.command("edit");
    DISPLAYS.into_iter().for_each(|name| _ = edit.env_remove(name));
    Ran::of(&mut edit).exits(1).says(&["no display"]);
}

#[test]
fn a_real_window_adds_drags_undoes_redoes_and_saves() {
    let sandbox = Sandbox::new();
    sandbox.write(FILE, TEXT);
    let display = Display::start(&sandbox);
    let mut edit = sandbox.command(&format!("edit {FILE}"));
    DISPLAYS.into_iter().for_each(|name| _ = edit.env_remove(name));
    edit.envs(display.variables.clone()).env("XDG_STATE_HOME", sandbox.path("state"));
    let mut editor = edit.env("WINIT_X11_SCALE_FACTOR", "1").spawn().unwrap();
    let window = wait_for("the window", || {
        assert_eq!(editor.try_wait().unwrap(), None);
        Some(display.xdotool("search --onlyvisible --name ^a.effect.toml.*mote$")).filter(|id| !id.is_empty())
    });
    let geometry = display.xdotool(&format!("getwindowgeometry --shell {window}"));
    let [x, y, width, height] = ["X=", "Y=", "WIDTH=", "HEIGHT="]
        .map(|key| geometry.lines().find_map(|line| line.strip_prefix(key)).unwrap().parse().unwrap());

    // A twin without a window says where things are.
    let twins_folder = Sandbox::with_plugins(&["probe"]);
    twins_folder.write(FILE, TEXT);
    let mut twin = TestEditor::of_size(Rc::new(twins_folder), FILE, None, vec2(width, height));
    twin.menu(&["Stop", "Add feature"]);
    let (button, item) = (twin.widget("Add feature"), twin.widget("Attractor"));
    twin.click("Attractor");
    let (view, grip) = (twin.view(), twin.label("Move position z").center());
    let goal = view.project(view.on_line(grip, Vec3::ZERO, Vec3::Z) + Vec3::Z);

    let at = |place: Pos2, then: &str| {
        display.xdotool(&format!("mousemove {:.0} {:.0} {then}", x + place.x, y + place.y));
    };
    let expect_edits = |after: &str, has_edits: bool| {
        let title = format!("{FILE}{} - mote", if has_edits { "*" } else { "" });
        wait_for(&format!("{title:?} after {after}"), || {
            (display.xdotool(&format!("getwindowname {window}")) == title).then_some(())
        });
    };
    let press = |keys: &str, has_edits: bool| {
        display.xdotool(&format!("key {keys}"));
        expect_edits(keys, has_edits);
    };
    // A save that has happened shows that it has the keyboard, and two that its first frames are past.
    for _ in 0..2 {
        fs::remove_file(sandbox.path(FILE)).unwrap();
        display.xdotool(&format!("windowfocus --sync {window} key ctrl+s"));
        wait_for("a save", || sandbox.path(FILE).exists().then_some(()));
    }
    display.xdotool("key space");

    let under_menu = || display.pixels(item.translate(vec2(x, y)));
    let closed = under_menu();
    at(button.center(), "click 1");
    wait_for("the palette", || (under_menu() != closed).then_some(()));
    at(item.center(), "click 1");
    expect_edits("the palette", true);
    press("ctrl+s", false);
    assert_eq!(sandbox.read(FILE), twin.text().as_bytes());

    at(grip, "mousedown 1");
    at(goal, "");
    expect_edits("the drag", true);
    display.xdotool("mouseup 1");
    // Unsaved work is put aside when a drag ends.
    let unsaved = sandbox.path("state/mote/unsaved");
    wait_for("the end of the drag", || unsaved.read_dir().ok()?.next().map(drop));
    press("ctrl+z", false);
    press("ctrl+shift+z", true);
    press("ctrl+s", false);
    display.xdotool("key ctrl+q");
    assert!(wait_for("the end", || editor.try_wait().unwrap()).success());

    let saved = String::from_utf8(sandbox.read(FILE)).unwrap();
    let position = Outline::of(&saved).get("component/0/features/1/position").numbers();
    assert!(saved.starts_with("# Mine.\n") && position[..2] == [0.0; 2], "{saved}");
    assert_near(position[2], 1.0, 0.03);
}
