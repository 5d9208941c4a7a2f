//! A game that was written against the first release.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use mote_runtime::glam::Vec3;
use mote_runtime::{
    Camera, EmitterOptions, Entity, Hit, Point, Quality, Result, Runtime, Scheduler, Spark, Status, World,
};

/// A wall at y = 2, with a guard behind it.
struct Yard;

impl World for Yard {
    fn cast(&self, from: &[Point], to: &[Point], _: &[f32]) -> Result<Vec<Option<Hit>>> {
        let hit = |(from, to): (&Point, &Point)| {
            let share = (2.0 - from[1]) / (to[1] - from[1]);
            (0.0..=1.0)
                .contains(&share)
                .then(|| Hit::new(share * Vec3::from(*from).distance((*to).into()), Vec3::Y))
        };
        Ok(from.iter().zip(to).map(hit).collect())
    }

    fn entity(&self, _: &str) -> Result<Entity> {
        Ok(Entity { id: 1, position: Vec3::Y * 4.0, direction: Vec3::NEG_Y })
    }

    fn entities(&self, _: &str) -> Result<Vec<Entity>> {
        Ok(vec![self.entity("guard")?])
    }
}

/// `files` is the folder of that name beside this file.
pub fn play(files: &Path) -> Result<()> {
    let runtime = Runtime::builder().bundled_plugins(true).start()?;
    assert_eq!(runtime.hub().find("SpawnRate")?.kind(), "particle-feature");
    assert_eq!(runtime.check(files.join("glow.material.toml"))?.errors(), 0);
    run_an_effect(&runtime, files)?;
    ask_a_query(&runtime, files)?;
    draw_a_scene(&runtime, files)
}

fn run_an_effect(runtime: &Runtime, files: &Path) -> Result<()> {
    let effect = runtime.load_effect_with(files.join("puff.effect.toml"), &[("count", 4.into())])?;
    let smoke = effect.component("smoke")?;
    assert_eq!(effect.component("smog").map_err(|error| error.status()), Err(Status::NotFound));
    let (mut simulation, mut other) = (effect.simulation_in(Arc::new(Yard)), effect.simulation());
    let near = simulation.add_emitter(EmitterOptions::at(Vec3::ZERO).seed(1).quality(Quality::Low))?;
    let far =
        simulation.add_emitter(EmitterOptions::at(Vec3::X * 9.0).parameter("count", 2).time_scale(0.5))?;
    other.add_emitter(EmitterOptions::at(Vec3::ZERO))?;
    assert!(other.emitter(near).is_err());

    simulation.advance_to(0.1)?;
    assert_eq!(simulation.counts(smoke)?.live, 6);
    simulation.emitter(far)?.move_to(Vec3::Z)?;
    simulation.advance_to(0.5)?;
    let counts = simulation
        .for_each_particle(smoke, |particle| assert!(particle.emitter == far && particle.position.x > 8.0))?;
    assert_eq!((counts.live, counts.spawned), (2, 6));
    let mut emitter = simulation.emitter(near)?;
    assert!(emitter.is_finished()?);
    assert!(emitter.spark(Spark { position: Vec3::ZERO, normal: Vec3::Z, velocity: Vec3::ZERO }).is_err());
    simulation.remove_emitter(near)
}

fn ask_a_query(runtime: &Runtime, files: &Path) -> Result<()> {
    let request = runtime.load_query(files.join("hide.query.toml"))?.request(Arc::new(Yard));
    let mut scheduler = Scheduler::new();
    let id = scheduler.start(request.parameter("me", Vec3::NEG_Y)?.seed(1), 1);
    loop {
        if let Some((finished, answer)) = scheduler.update(Duration::from_millis(1)).pop() {
            assert_eq!(
                (finished, answer?.items().next().and_then(|best| best.position())),
                (id, Some(Vec3::NEG_Y))
            );
            return Ok(());
        }
    }
}

fn draw_a_scene(runtime: &Runtime, files: &Path) -> Result<()> {
    let scene = runtime.load_scene(files.join("yard.scene.toml"))?;
    let (mut playback, mut renderer) = (scene.play(0, Quality::High)?, scene.renderer([8, 8])?);
    playback.advance_to(1.0)?;
    // Straight down on the grass.
    let camera = Camera::new(Vec3::new(4.0, -4.1, 5.0), Vec3::new(4.0, -4.0, 0.0), 10.0)?.with_msaa(4)?;
    let mut own = camera.settings();
    own.shadows = Some(false);
    renderer.cameras = vec![camera.with_settings(own)];
    renderer.settings.setup.finish.exposure = 0.5;
    assert_eq!(renderer.render(&mut playback)?.cameras, 1);
    assert!(renderer.capture()?.wait()?.light().all(|[red, green, blue, _]| green > red && red > blue));
    Ok(())
}
