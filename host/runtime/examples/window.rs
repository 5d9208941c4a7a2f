//! A game with its own window, device and depth buffer, which moves an effect and draws it into its frame.
//!
//! `cargo run --release -p mote-runtime --example window [SECONDS]`

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use mote_runtime::glam::camera::rh::{proj::directx, view};
use mote_runtime::wgpu30::{self, Overlay, wgpu};
use mote_runtime::{Camera, EmitterId, EmitterOptions, Runtime, Simulation, Vec3};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

#[path = "window/level.rs"]
mod level;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

struct Game {
    window: Arc<Window>,
    level: level::Level,
    overlay: Overlay,
    simulation: Simulation,
    fireball: EmitterId,
    start: Instant,
}

fn fireball_at(time: f64) -> Vec3 {
    let angle = 1.3 * time as f32;
    Vec3::new(2.2 * angle.cos(), 1.5 * angle.sin(), 0.25)
}

impl Game {
    fn new(events: &ActiveEventLoop) -> Result<Self> {
        let window =
            Arc::new(events.create_window(Window::default_attributes().with_title("mote in a game"))?);
        let level = level::Level::open(window.clone())?;

        let runtime = Runtime::builder().start()?;
        let effect = runtime
            .load_effect(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/window/fireball.effect.toml"))?;
        let mut simulation = effect.simulation();
        let fireball = simulation.add_emitter(EmitterOptions::at(fireball_at(0.0)))?;
        let overlay = wgpu30::overlay(&[effect], &level.device, &level.queue)?;
        Ok(Self { window, level, overlay, simulation, fireball, start: Instant::now() })
    }

    fn frame(&mut self) -> Result {
        let time = self.start.elapsed().as_secs_f64();
        self.simulation.emitter(self.fireball)?.move_to(fireball_at(time))?;
        self.simulation.advance_to(time)?;

        let Some((frame, depth)) = self.level.next_frame(self.window.inner_size().into()) else {
            return Ok(());
        };
        let view = view::look_at_mat4(Vec3::new(1.5, -6.0, 3.0), Vec3::Z * 0.3, Vec3::Z);
        let projection = directx::perspective(0.7, depth.width() as f32 / depth.height() as f32, 0.1, 100.0);
        self.level.draw(projection * view, &frame.texture, &depth);

        // The smoke fades where it meets the game's depth, and the scorch marks are projected onto it.
        let camera = Camera::from_matrices(view, projection)?;
        self.overlay.draw(&mut self.simulation, &camera, &frame.texture, &depth)?;
        self.level.queue.present(frame);
        Ok(())
    }
}

struct App {
    game: Option<Game>,
    seconds: f64,
    outcome: Result,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.outcome = Game::new(events).map(|game| self.game = Some(game));
        if self.outcome.is_err() {
            events.exit();
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(game) = &mut self.game else { return };
        if event == WindowEvent::RedrawRequested {
            self.outcome = game.frame();
            game.window.request_redraw();
        }
        if event == WindowEvent::CloseRequested
            || self.outcome.is_err()
            || game.simulation.time() > self.seconds
        {
            self.game = None;
            events.exit();
        }
    }
}

fn main() -> Result {
    let seconds = std::env::args().nth(1).map_or(Ok(f64::INFINITY), |text| text.parse())?;
    let mut app = App { game: None, seconds, outcome: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}
