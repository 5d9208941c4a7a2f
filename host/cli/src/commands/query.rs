//! `mote query`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use mote_plugin_api::{Error, Param, Result, Value};
use mote_runtime::{Answer, Fate, Level, NoLevel, Request, Vec3, World};

use crate::console::{self, Results};
use crate::heatmap::{self, Item, Map};
use crate::options::{self, ThreadOptions};
use crate::session::PluginOptions;
use crate::{Failure, Outcome, answers, output};

/// Run a spatial query
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Query {
    /// The query
    file: PathBuf,
    /// The level: a scene, OBJ or glTF file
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
        let landmarks = landmarks(&request, level.as_deref());
        let answer = request.run()?;
        level.iter().flat_map(|level| level.tag_warnings()).for_each(console::warn);
        if answer.items().next().is_none() && !self.json && !self.explain {
            console::tell(why_empty(&answer, level.as_deref()));
        }

        if let Some(path) = &self.output {
            let title = self.file.file_name().unwrap_or_default().to_string_lossy();
            let triangles = level.as_deref().map_or(&[][..], Level::triangles);
            let picture = heatmap::draw(&Map {
                title: &title,
                triangles,
                items: &map_items(&answer)?,
                landmarks: &landmarks,
            });
            output::write_png(path, picture.size, picture.pixels)?;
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

/// The query's vectors and the level's named entities.
fn landmarks(request: &Request, level: Option<&Level>) -> Vec<(String, Vec3)> {
    let vectors =
        request.parameters().filter_map(|(name, value)| Some((name, Vec3::from_value(value).ok()?)));
    let entities =
        level.into_iter().flat_map(Level::named_entities).map(|(name, entity)| (name, entity.position));
    vectors.chain(entities).map(|(name, position)| (name.to_owned(), position)).collect()
}

/// The items of the query that gave the results.
fn map_items(answer: &Answer) -> Result<Vec<Item>> {
    let items = answer.histories().last().into_iter().flat_map(|history| history.items()).map(|item| {
        let nowhere = || Error::invalid_input("these items have no position to draw; their plugin can give them one, as a function with the alias `vec3`");
        let fate = match (item.fate(), item.score()) {
            (Fate::Kept(index), Some(score)) => heatmap::Fate::Winner { rank: index + 1, score },
            (_, score) => score.map_or(heatmap::Fate::Dropped, heatmap::Fate::Scored),
        };
        Ok(Item { position: item.position().ok_or_else(nowhere)?, fate })
    });
    items.collect()
}
