//! The open file, running.

use std::path::PathBuf;
use std::sync::Arc;

use mote_document::{FileKind, Severity};
use mote_plugin_api::editor::{Clock, Problem};
use mote_plugin_api::{Error, Result};
use mote_runtime::{
    Answer, Draft, Effect, NoLevel, Playback, Quality, Query, Renderer, Runtime, Scene, World,
};

use super::OpenFile;

/// The preview's particle budget, so that a mistyped rate gives an error and does not take all memory.
const MAX_PARTICLES: usize = 2_000_000;
/// The seconds that the timeline shows of an effect which goes on for ever, and at most of any.
const LENGTHS: [f64; 2] = [8.0, 60.0];

#[derive(Default)]
pub struct Preview {
    /// The level that an effect or a query is shown in.
    pub level: Option<PathBuf>,
    backdrop: Option<Result<Scene>>,
    /// The text that was last read.
    text: Option<String>,
    /// A counter that rises whenever the scene is replaced.
    pub generation: u64,
    pub scene: Option<Scene>,
    pub playback: Option<Playback>,
    /// The time that the playback has reached, in seconds.
    pub time: f64,
    pub answer: Option<Answer>,
    pub renderer: Option<Renderer>,
    pub problems: Vec<Problem>,
    /// Why the simulation has stopped, which stays until it starts again.
    pub failure: Option<Error>,
    /// The length that the timeline was last given. A timeline of another length was set by the user.
    natural_length: Option<f64>,
}

impl Preview {
    pub fn new(level: Option<PathBuf>) -> Self {
        Self { level, ..Self::default() }
    }

    /// Makes the next refresh read all files again.
    pub fn forget_files(&mut self) {
        (self.backdrop, self.text, self.renderer) = (None, None, None);
    }

    /// The files that the preview has read.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.scene.iter().flat_map(Scene::assets).chain(&self.level).cloned()
    }

    pub fn refresh(&mut self, runtime: &Runtime, file: &mut OpenFile, clock: &mut Clock) {
        if self.text.as_deref() != Some(file.text()) {
            self.text = Some(file.text().to_owned());
            self.problems.clear();
            let outcome = self.load(runtime, file, clock);
            self.note(outcome.err(), true);
        }
        if self.failure.is_none() || clock.time < self.time {
            self.failure = self.seek(clock.time).err();
        }
    }

    fn note(&mut self, message: Option<impl ToString>, is_error: bool) {
        self.problems.extend(message.map(|message| Problem {
            message: message.to_string().into(),
            is_error,
            ..Problem::default()
        }));
    }

    /// Loads the edited text. If it has too many mistakes to run, the last scene stays.
    fn load(&mut self, runtime: &Runtime, file: &mut OpenFile, clock: &mut Clock) -> Result<()> {
        if self.backdrop.is_none() && file.kind != FileKind::Scene {
            self.backdrop = self.level.as_ref().map(|level| runtime.load_scene(level));
        }
        self.note(self.backdrop.as_ref().and_then(|backdrop| backdrop.as_ref().err().cloned()), true);
        let backdrop = self.backdrop.as_ref().and_then(|backdrop| backdrop.as_ref().ok());
        let blank = Scene::without_emitters(backdrop);
        let Draft { scene, query, diagnostics } = Draft::read(runtime, file.kind, file.source(), backdrop)?;
        for (severity, span, message) in diagnostics.messages() {
            let address = span
                .filter(|span| span.end > 0)
                .map(|span| file.outline().address_at(span.start))
                .unwrap_or_default();
            self.problems.push(Problem {
                address: address.into(),
                message: message.into(),
                is_error: severity == Severity::Error,
            });
        }
        // An effect that is yet to get a component has no mistake, and nothing to show.
        let is_blank =
            file.kind == FileKind::Effect && file.outline().has("") && !file.outline().has("component/0");
        self.problems.retain(|problem| !is_blank || !problem.message.contains("[[component]]"));
        let Some(scene) = scene.or((is_blank || self.scene.is_none()).then_some(blank)) else {
            return Ok(());
        };
        for warning in scene.level_warnings() {
            self.note(Some(warning), false);
        }
        if self.renderer.as_mut().is_some_and(|renderer| scene.take_over(renderer).is_err()) {
            self.renderer = None;
        }
        (self.playback, self.failure, self.answer, self.generation) = (None, None, None, self.generation + 1);
        let scene = &*self.scene.insert(scene);
        self.answer = query.map(|query| run(&query, scene)).transpose()?;

        let settled = scene.play(0, Quality::High)?.settling_time()?;
        let length = if scene.effects().iter().any(Effect::is_immortal) || settled == 0.0 {
            settled.max(LENGTHS[0])
        } else {
            settled
        };
        let length = (10.0 * length.min(LENGTHS[1])).ceil() / 10.0;
        if self.natural_length.replace(length).is_none_or(|before| before == clock.length) {
            (clock.length, clock.time) = (length, clock.time.min(length));
        }
        clock.step = file.outline().get("step").number().unwrap_or(1.0 / 60.0);
        Ok(())
    }

    /// Advances the playback to `time`. Seeking backwards replays from the start, so the state is that of plain playing.
    fn seek(&mut self, time: f64) -> Result<()> {
        let Some(scene) = &self.scene else { return Ok(()) };
        let is_past = time < std::mem::replace(&mut self.time, time);
        let mut playback = match self.playback.take().filter(|_| !is_past) {
            Some(running) => running,
            None => {
                let mut playback = scene.play(0, Quality::High)?;
                playback.set_max_particles(MAX_PARTICLES);
                playback.simulations().iter_mut().for_each(|simulation| simulation.measure_times(true));
                playback
            }
        };
        playback.advance_to(time)?;
        self.playback = Some(playback);
        Ok(())
    }
}

fn run(query: &Query, scene: &Scene) -> Result<Answer> {
    let world: Arc<dyn World> = match scene.level() {
        Some(level) => level.clone(),
        None => Arc::new(NoLevel),
    };
    query.request(world).history(true).run()
}
