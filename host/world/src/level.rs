//! A level, as the world of queries and particles.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Mutex, OnceLock, PoisonError};

use glam::Vec3;
use mote_assets::mesh;
use mote_cache::Cache;
use mote_document::scene::{DEFAULT_SURFACE, PlacedEntity, Scene};
use mote_document::{Diagnostic, Diagnostics, suggestion};
use mote_plugin_api::world::{Entity, Hit, Point, World};
use mote_plugin_api::{Context, Error, Result};
use mote_source::Location;

use crate::geometry::Geometry;
use crate::navigation::{Agent, Navigation};
use crate::placement::Placement;

/// Triangles with surface types, entities with tags, and a navigation mesh.
pub struct Level {
    geometry: Geometry,
    surfaces: Vec<String>,
    /// The end of each mesh's triangles, and the mesh's surface type.
    meshes: Vec<(usize, u32)>,
    entities: Vec<PlacedEntity>,
    unmatched_tags: Mutex<BTreeSet<String>>,
    agent: Agent,
    cache: Option<Cache>,
    navigation: OnceLock<Result<Navigation>>,
}

impl Level {
    /// A level of these triangles alone, which are counter-clockwise seen from outside.
    pub fn from_triangles(triangles: Vec<[Vec3; 3]>) -> Self {
        Self {
            surfaces: vec![DEFAULT_SURFACE.to_owned()],
            meshes: Vec::new(),
            geometry: Geometry::new(triangles),
            entities: Vec::new(),
            unmatched_tags: Mutex::default(),
            agent: Agent::default(),
            cache: None,
            navigation: OnceLock::new(),
        }
    }

    #[doc(hidden)]
    pub fn from_mesh_file(file: &Location, cache: Option<Cache>) -> Result<Self> {
        Ok(Self { cache, ..Self::from_triangles(mesh::load(file)?) })
    }

    /// The level of a scene. Meshes that cannot be read are reported and left out; past the limit of triangles, all are.
    #[doc(hidden)]
    pub fn from_scene(scene: &Scene, cache: Option<Cache>, diagnostics: &mut Diagnostics) -> Self {
        let (mut placement, mut surfaces, mut meshes) =
            (Placement::default(), vec![DEFAULT_SURFACE.to_owned()], Vec::new());
        let fits = diagnostics.keep(placement.make_room(&scene.meshes)).is_some();
        let mut numbers = HashMap::from([(DEFAULT_SURFACE, 0)]);
        for mesh in &scene.meshes {
            if fits {
                diagnostics
                    .keep(placement.add(mesh).map_err(|error| Diagnostic::caused_by(&mesh.span, &error)));
            }
            let surface = *numbers.entry(&mesh.surface).or_insert_with(|| {
                surfaces.push(mesh.surface.clone());
                surfaces.len() - 1
            });
            meshes.push((placement.triangles.len(), surface as u32));
        }
        let ([radius, height, step, slope], usual) = (scene.agent, Agent::default());
        let agent = Agent {
            radius: radius.unwrap_or(usual.radius),
            height: height.unwrap_or(usual.height),
            step: step.unwrap_or(usual.step),
            slope: slope.unwrap_or(usual.slope),
        };
        Self {
            surfaces,
            meshes,
            entities: scene.entities.clone(),
            agent,
            cache,
            ..Self::from_triangles(placement.triangles)
        }
    }

    /// The level's triangles, in world space.
    pub fn triangles(&self) -> &[[Vec3; 3]] {
        self.geometry.triangles()
    }

    /// The triangles of the scene's mesh with this index, which a [`Hit`] calls its object.
    #[doc(hidden)]
    pub fn triangles_of(&self, mesh: usize) -> &[[Vec3; 3]] {
        let end = |mesh: usize| self.meshes.get(mesh).map_or(self.triangles().len(), |&(end, _)| end);
        &self.triangles()[mesh.checked_sub(1).map_or(0, end)..end(mesh)]
    }

    /// The level's entities that have a name.
    pub fn named_entities(&self) -> impl Iterator<Item = (&str, Entity)> {
        self.numbered_entities().filter_map(|(placed, entity)| Some((placed.name.as_deref()?, entity)))
    }

    /// A warning for each tag that a query has asked for and no entity has, which is often a slip.
    #[doc(hidden)]
    pub fn tag_warnings(&self) -> Vec<String> {
        let known: BTreeSet<_> = self.entities.iter().flat_map(|entity| &entity.tags).collect();
        let unmatched = self.unmatched_tags.lock().unwrap_or_else(PoisonError::into_inner);
        unmatched
            .iter()
            .map(|tag| format!("no entity has the tag `{tag}`; {}", suggestion(tag, &known)))
            .collect()
    }

    /// Builds the navigation mesh, or reads it from the cache. The first query that needs it does this
    /// too, so a game calls it while loading, to keep that work out of a frame.
    pub fn prepare_navigation(&self) -> Result<()> {
        self.navigation().map(drop)
    }

    fn navigation(&self) -> Result<&Navigation> {
        let build = || {
            Navigation::build(self.triangles(), self.agent, self.cache.as_ref())
                .context(|| "cannot build the navigation mesh")
        };
        self.navigation.get_or_init(build).as_ref().map_err(Error::clone)
    }

    fn numbered_entities(&self) -> impl Iterator<Item = (&PlacedEntity, Entity)> {
        (0..).zip(&self.entities).map(|(id, placed)| {
            (placed, Entity { id, position: placed.position, direction: placed.direction })
        })
    }
}

fn pairs(from: &[Point], to: &[Point]) -> impl Iterator<Item = (Vec3, Vec3)> {
    from.iter().zip(to).map(|(&from, &to)| (from.into(), to.into()))
}

impl World for Level {
    fn blocked(&self, from: &[Point], to: &[Point]) -> Result<Vec<bool>> {
        let count = from.len().min(to.len());
        let mut blocked = vec![false; count];
        self.geometry.blocked(&from[..count], &to[..count], &mut blocked);
        Ok(blocked)
    }

    fn cast(&self, from: &[Point], to: &[Point], radii: &[f32]) -> Result<Vec<Option<Hit>>> {
        let cast = |((from, to), &radius)| {
            let contact = self.geometry.cast(from, to, radius)?;
            let mesh = self.meshes.partition_point(|&(end, _)| end <= contact.triangle);
            let [a, b, c] = self.triangles()[contact.triangle];
            Some(Hit {
                distance: contact.distance,
                normal: contact.normal.into(),
                surface: self.meshes.get(mesh).map_or(0, |&(_, surface)| surface),
                object: mesh as u32,
                is_outside: (b - a).cross(c - a).dot(contact.normal) >= 0.0,
            })
        };
        Ok(pairs(from, to).zip(radii).map(cast).collect())
    }

    fn overlaps(&self, centers: &[Point], radii: &[f32]) -> Result<Vec<bool>> {
        Ok(centers
            .iter()
            .zip(radii)
            .map(|(&center, &radius)| self.geometry.overlaps(center.into(), radius))
            .collect())
    }

    fn surface(&self, name: &str) -> Result<u32> {
        let missing = || {
            Error::not_found(format!(
                "the level has no surface type `{name}`; {}",
                suggestion(name, &self.surfaces)
            ))
        };
        self.surfaces.iter().position(|known| known == name).map(|index| index as u32).ok_or_else(missing)
    }

    fn surface_name(&self, number: u32) -> Result<String> {
        self.surfaces
            .get(number as usize)
            .cloned()
            .ok_or_else(|| Error::not_found(format!("this level has no surface type {number}")))
    }

    fn entities(&self, tag: &str) -> Result<Vec<Entity>> {
        let tagged = self
            .numbered_entities()
            .filter(|(placed, _)| tag.is_empty() || placed.tags.iter().any(|own| own == tag));
        let entities: Vec<_> = tagged.map(|(_, entity)| entity).collect();
        if entities.is_empty() && !tag.is_empty() {
            self.unmatched_tags.lock().unwrap_or_else(PoisonError::into_inner).insert(tag.to_owned());
        }
        Ok(entities)
    }

    fn entity(&self, name: &str) -> Result<Entity> {
        let help = || suggestion(name, self.named_entities().map(|(name, _)| name));
        let named = self.named_entities().find(|&(own, _)| own == name).map(|(_, entity)| entity);
        named.ok_or_else(|| Error::not_found(format!("the level has no entity `{name}`; {}", help())))
    }

    fn nearest_walkable(&self, points: &[Point], reach: f32) -> Result<Vec<Option<Point>>> {
        let navigation = self.navigation()?;
        Ok(points.iter().map(|&point| navigation.nearest(point.into(), reach).map(Into::into)).collect())
    }

    fn walkable_floors(&self, points: &[Point]) -> Result<Vec<Point>> {
        let (navigation, mut floors, mut heights) = (self.navigation()?, Vec::new(), Vec::new());
        for &[x, y, _] in points {
            navigation.floors(x, y, &mut heights);
            floors.extend(heights.drain(..).map(|z| [x, y, z]));
        }
        Ok(floors)
    }

    fn reachable(&self, from: &[Point], to: &[Point], reach: f32) -> Result<Vec<bool>> {
        let navigation = self.navigation()?;
        Ok(pairs(from, to).map(|(from, to)| navigation.is_reachable(from, to, reach)).collect())
    }

    fn path_lengths(&self, from: &[Point], to: &[Point], reach: f32) -> Result<Vec<f32>> {
        let navigation = self.navigation()?;
        Ok(pairs(from, to)
            .map(|(from, to)| navigation.path_length(from, to, reach).unwrap_or(f32::INFINITY))
            .collect())
    }
}
