//! `mote query`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use mote_export::heatmap::{self, Map};
use mote_plugin_api::{Result, Value};
use mote_runtime::{Answer, Level, NoLevel, Vec3, World};

use crate::answers;
use crate::console::{self, Results};
use crate::failure::{Failure, Outcome};
use crate::options::{self, ThreadOptions};
use crate::session::PluginOptions;

/// Run a spatial query
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Query {
    /// The query, or its pack
    file: PathBuf,
    /// The level: a scene, OBJ or glTF file, or the pack of a scene
    #[arg(long, value_name = "S")]
    scene: Option<PathBuf>,
    /// Set one of the query's [params], as in spacing=0.5, me=1,2,3 or target=guard (repeatable)
    #[arg(long, value_name = "NAME=VALUE", value_parser = options::assignment)]
    param: Vec<(String, Value)>,
    /// Chooses the random numbers
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = options::seed)]
    seed: u64,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also print how every item scored, or why it was dropped
    #[arg(long)]
    explain: bool,
    /// Draw the level from above, with the items coloured by score
    #[arg(short, long, value_name = "HEATMAP.png", value_parser = png_path)]
    output: Option<PathBuf>,
    #[command(flatten)]
    threads: ThreadOptions,
}

fn png_path(text: &str) -> Result<PathBuf, &'static str> {
    text.to_lowercase().ends_with(".png").then(|| text.into()).ok_or("the name must end in .png")
}

impl Query {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        self.threads.apply()?;
        let session = plugins.start()?;
        let query = session.load_query(&self.file)?;
        console::warnings(query.report());
        let level = self.scene.as_ref().map(|scene| session.load_level(scene).map(Arc::new)).transpose()?;
        let world = level.clone().map_or(Arc::new(NoLevel) as Arc<dyn World>, |level| level);

        let mut request = query.request(world).seed(self.seed).history(self.explain || self.output.is_some());
        for (name, value) in &self.param {
            let blame = |error| {
                Failure::Usage(format!("in `--param {name}={}`: {error}", value.text().unwrap_or_default()))
            };
            request = request.parameter(name, value.clone()).map_err(blame)?;
        }
        let landmarks = heatmap::landmarks(&request, level.as_deref());
        let answer = request.run()?;
        level.iter().flat_map(|level| level.tag_warnings()).for_each(console::warn);
        if answer.items().next().is_none() && !self.json && !self.explain {
            console::tell(why_empty(&answer, level.as_deref()));
        }

        if let Some(path) = &self.output {
            let title = self.file.file_name().unwrap_or_default().to_string_lossy();
            let triangles = level.as_deref().map_or(&[][..], Level::triangles);
            let map =
                Map { title: &title, triangles, items: &heatmap::items(&answer)?, landmarks: &landmarks };
            // A query reads no textures, but those of its level are the user's files all the same.
            let inputs =
                || self.scene.iter().chain([&self.file]).flat_map(|file| session.inputs(file)).collect();
            heatmap::write(&map, path, inputs)?;
        }
        if self.json {
            answers::print_json(&answer, self.explain, results)
        } else {
            answers::print_text(&answer, self.explain, results)
        }
    }
}

fn why_empty(answer: &Answer, level: Option<&Level>) -> String {
    if answer.generated() > 0 {
        return "note: `--explain` shows which tests dropped the items".to_owned();
    }
    let corners = || level.iter().flat_map(|level| level.triangles().as_flattened()).copied();
    let extent = corners().reduce(Vec3::min).zip(corners().reduce(Vec3::max));
    let extent = extent
        .map(|(low, high)| format!("; the level reaches from {low:.1} to {high:.1}"))
        .unwrap_or_default();
    format!("note: the generator found nothing{extent}")
}
