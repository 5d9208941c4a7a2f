//! Exporting and baking, by the same commands that a script would run.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use crossbeam_channel::Receiver;
use egui::{DragValue, Grid, Ui};
use mote_document::{FileKind, overwrite};
use mote_plugin_api::{Context, Error, Result};
use tempfile::NamedTempFile;

use crate::session::{OpenFile, Session};

#[derive(Clone)]
pub struct Export {
    pub is_sheet: bool,
    /// The width and height of the picture, or of a flipbook's cell.
    size: [u32; 2],
    grid: [u32; 2],
    fps: u32,
    duration: f64,
    loops: bool,
    is_transparent: bool,
    is_premultiplied: bool,
    /// Whether to export only the picture at `time`.
    is_still: bool,
    time: f64,
}

impl Export {
    pub fn new(is_sheet: bool, session: &Session) -> Self {
        let clock = session.workspace.clock;
        Self {
            is_sheet,
            size: [if is_sheet { 256 } else { 512 }; 2],
            grid: [8; 2],
            fps: 30,
            duration: clock.length.min(if is_sheet { 2.0 } else { 4.0 }),
            loops: false,
            is_transparent: is_sheet,
            is_premultiplied: false,
            is_still: false,
            time: clock.time,
        }
    }

    pub fn endings(&self) -> &'static [&'static str] {
        if self.is_sheet || self.is_still {
            &[".png", ".exr"]
        } else {
            &[".gif", ".apng", ".png", ".exr", ".mp4", ".webm", ".mov", ".mkv"]
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        ui.heading(if self.is_sheet { "Bake a flipbook" } else { "Export" });
        let pair = |ui: &mut Ui, name: &str, numbers: &mut [u32; 2], most: u32| {
            ui.label(name);
            ui.horizontal(|ui| {
                numbers.iter_mut().zip(["across", "down"]).for_each(|(number, way)| {
                    drop(
                        ui.add(DragValue::new(number).range(1..=most))
                            .accessible_name(format!("{name} {way}")),
                    )
                })
            });
            ui.end_row();
        };
        Grid::new("export").show(ui, |ui| {
            if self.is_sheet {
                pair(ui, "Cells", &mut self.grid, 64);
            }
            let most = if self.is_sheet { 8192 / self.grid[0].max(self.grid[1]) } else { 8192 };
            pair(ui, if self.is_sheet { "Pixels of a cell" } else { "Pixels" }, &mut self.size, most);
            if !self.is_still {
                ui.label("Duration");
                ui.horizontal(|ui| {
                    ui.add(DragValue::new(&mut self.duration).range(0.01..=600.0).speed(0.05).suffix(" s"))
                        .accessible_name("Seconds");
                    if !self.is_sheet {
                        ui.add(DragValue::new(&mut self.fps).range(1..=240).suffix(" fps"))
                            .accessible_name("Frames per second");
                    }
                });
            }
        });
        if !self.is_sheet {
            ui.checkbox(&mut self.is_still, format!("Only the picture at {:.2} s", self.time));
        }
        ui.add_enabled(!self.is_still, egui::Checkbox::new(&mut self.loops, "Seamless loop"));
        ui.checkbox(&mut self.is_transparent, "Transparent background");
        ui.add_enabled(
            self.is_transparent,
            egui::Checkbox::new(&mut self.is_premultiplied, "Premultiplied alpha, for engines"),
        );
    }

    fn arguments(&self) -> String {
        let (&Self { size: [width, height], grid: [columns, rows], fps, duration, time, .. }, mut words) =
            (self, Vec::new());
        words.push(match (self.is_sheet, self.is_still) {
            (true, _) => format!(
                "bake --grid {columns}x{rows} --size {}x{} --duration {duration}",
                width * columns,
                height * rows
            ),
            (false, true) => format!("render --size {width}x{height} --time {time}"),
            (false, false) => format!("render --size {width}x{height} --duration {duration} --fps {fps}"),
        });
        let flags = [
            (self.loops && !self.is_still, "--loop"),
            (self.is_transparent, "--background transparent"),
            (self.is_transparent && self.is_premultiplied, "--alpha premultiplied"),
            (self.is_sheet && !self.is_transparent, "--background #000000"),
        ];
        words.extend(flags.into_iter().filter(|&(is_on, _)| is_on).map(|(_, flag)| flag.to_owned()));
        words.join(" ")
    }

    /// Starts writing the file as it is now to `output`. The channel receives the command's messages.
    pub fn start(
        &self,
        (program, flags): &(PathBuf, Vec<OsString>),
        session: &Session,
        output: &Path,
        context: egui::Context,
    ) -> Result<Receiver<Result<String>>> {
        let copy = unsaved_copy(&session.file)?;
        if copy.is_some() {
            // The command guards the files that it reads, and reads the copy in place of this one.
            let outputs = [Some(output.to_owned()), self.is_sheet.then(|| output.with_extension("json"))];
            overwrite::check("export", outputs.iter().flatten(), || vec![session.file.path.clone()])
                .map_err(Error::invalid_input)?;
        }
        let mut command = Command::new(program);
        command
            .args(self.arguments().split(' '))
            .args(flags)
            .arg(copy.as_ref().map_or(session.file.path.as_path(), |copy| copy.path()))
            .arg("-o")
            .arg(output);
        if let Some(level) = session.preview.level.as_ref().filter(|_| session.file.kind == FileKind::Effect)
        {
            command.arg("--scene").arg(std::path::absolute(level)?);
        }
        let (done, (sender, receiver)) =
            (format!("Wrote {}", output.display()), crossbeam_channel::bounded(1));
        thread::spawn(move || {
            let outcome =
                command.stdin(Stdio::null()).output().context(|| "cannot start the export").and_then(|ran| {
                    let words = String::from_utf8_lossy(&ran.stderr).trim().to_owned();
                    if ran.status.success() {
                        Ok(format!("{done}\n{words}").trim().to_owned())
                    } else {
                        Err(Error::invalid_input(words))
                    }
                });
            drop((copy, sender.send(outcome)));
            context.request_repaint();
        });
        Ok(receiver)
    }
}

/// A temporary file with the edited content, unless the file on disk has that content already.
fn unsaved_copy(file: &OpenFile) -> Result<Option<NamedTempFile>> {
    if !file.has_edits() && (file.is_packed() || !file.is_untitled) {
        return Ok(None);
    }
    // The copy of a document lies beside it, so that relative paths lead to the same assets.
    let folder = if file.is_packed() { std::env::temp_dir() } else { file.folder().to_owned() };
    let content = file.content()?;
    let write = || {
        let mut copy =
            tempfile::Builder::new().prefix(".mote-").suffix(&file.ending()).tempfile_in(&folder)?;
        copy.write_all(&content).map(|()| Some(copy))
    };
    write().context(|| "cannot export what is not saved from this folder; save it first")
}
