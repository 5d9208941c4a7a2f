//! An hour of a game, in which memory stays flat. It has a process to itself, whose resident size it reads: that
//! covers the plugins' allocators too.
#![cfg(all(target_os = "linux", feature = "bundle"))]

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use mote_runtime::{EmitterOptions, Result, Runtime, Scheduler, Vec3};

const FPS: u32 = 10;

fn resident_kib() -> Result<u64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let size = status.split("RssAnon:").nth(1).and_then(|rest| rest.split_whitespace().next()?.parse().ok());
    size.ok_or_else(|| mote_runtime::Error::not_found("there is no resident size"))
}

#[test]
#[expect(clippy::print_stdout, reason = "`--nocapture` shows the figures")]
fn memory_stays_flat_while_emitters_and_queries_come_and_go() -> Result<()> {
    let sample = |name: &str| Path::new(env!("CARGO_MANIFEST_DIR")).join("../../samples").join(name);
    let runtime = Runtime::builder().start()?;
    let level = Arc::new(runtime.load_level(sample("fort.scene.toml"))?);
    let queries =
        ["cover", "flank", "spawn"].map(|name| runtime.load_query(sample(&format!("{name}.query.toml"))));
    let mut shows = Vec::new();
    for name in ["campfire", "welding", "missiles"] {
        let effect = runtime.load_effect(sample(&format!("{name}.effect.toml")))?;
        let mut simulation = effect.simulation_in(level.clone());
        simulation.record_contacts(true);
        shows.push((simulation, VecDeque::new(), runtime.feature(&effect, "{ type = 'Attractor' }")?));
    }

    let (mut scheduler, mut answers, mut sizes) = (Scheduler::new(), 0, Vec::new());
    for frame in 1..=3600 * FPS {
        let (second, time) = (frame / FPS, f64::from(frame) / f64::from(FPS));
        if frame % FPS == 0 {
            let (simulation, emitters, pull) = &mut shows[second as usize % 3];
            let options = EmitterOptions::at(Vec3::new((second % 7) as f32, 0.0, 1.0)).seed(second.into());
            emitters.push_back(simulation.add_emitter(options.spawn_scale(0.25))?);
            let mut emitter = simulation.emitter(emitters[emitters.len() / 2])?;
            match second % 5 {
                0 => emitter.pause(),
                1 => emitter.set_time_scale(0.5)?,
                2 => drop(emitter.add_feature(0, pull)?),
                3 => emitter.move_to(Vec3::Z * 3.0)?,
                _ => emitter.seek(0.5)?,
            }
            if emitters.len() > 2 {
                emitters.pop_front().map(|oldest| simulation.remove_emitter(oldest)).transpose()?;
            }
            let query = queries[second as usize % 3].clone()?;
            let id = scheduler.start(query.request(level.clone()).seed(second.into()), 1);
            if second % 4 == 0 {
                scheduler.update(Duration::from_micros(50));
                scheduler.cancel(id);
            }
        }
        shows.iter_mut().try_for_each(|(simulation, ..)| simulation.advance_to(time))?;
        for (_, answer) in scheduler.update(Duration::from_millis(100)) {
            answers += usize::from(answer?.generated() > 0);
        }
        if frame % (300 * FPS) == 0 {
            sizes.push(resident_kib()?);
        }
    }
    println!("{answers} answers; KiB after each five minutes: {sizes:?}");
    assert!(answers > 2000);
    // Pools find their size in the first minutes. After that, 600 bytes lost with each emitter would show.
    assert!(
        sizes[8..].iter().min() < sizes[..3].iter().max().map(|early| early + 1024).as_ref(),
        "{sizes:?}"
    );
    Ok(())
}
