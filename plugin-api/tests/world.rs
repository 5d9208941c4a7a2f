//! A game's own world, as plugins see it.

use std::sync::Arc;

use mote_plugin_api::abi::{InterfaceId, OwnedInterface, QueryContext, StableAbi, Table};
use mote_plugin_api::world::{Hit, Point, World};
use mote_plugin_api::{Result, Status, Vec3, abi_closure};

abi_closure! {
    fn Danger(x: f32) -> f32;
}

#[repr(C)]
#[derive(StableAbi)]
struct DangerTable {
    at: Danger,
}

impl Table for DangerTable {
    const ID: InterfaceId = InterfaceId::new("game.danger", 1);
}

/// A floor at z = 0, on which the danger rises along x.
struct Field(Arc<f32>);

impl World for Field {
    fn cast(&self, from: &[Point], to: &[Point], _: &[f32]) -> Result<Vec<Option<Hit>>> {
        let hit =
            |(from, to): (&Point, &Point)| (from[2] * to[2] <= 0.0).then(|| Hit::new(from[2].abs(), Vec3::Z));
        Ok(from.iter().zip(to).map(hit).collect())
    }

    fn interface(&self, id: InterfaceId) -> Result<Option<OwnedInterface>> {
        let slope = self.0.clone();
        Ok((id == DangerTable::ID)
            .then(|| OwnedInterface::new(DangerTable { at: Danger::new(move |x| Ok(x * *slope)) })))
    }
}

#[test]
fn a_further_table_is_found_by_its_id_and_freed_with_its_handle() {
    let slope = Arc::new(3.0);
    let context = QueryContext::new(Arc::new(Field(slope.clone())));
    assert!(context.interface(InterfaceId::new("game.danger", 2)).unwrap().is_none());
    let found = context.interface(DangerTable::ID).unwrap().unwrap();
    assert!(found.table::<mote_plugin_api::abi::LogTable>().is_err());
    drop(context);
    assert_eq!(found.table::<DangerTable>().unwrap().at.call(2.0), Ok(6.0));
    drop(found);
    assert_eq!(Arc::strong_count(&slope), 1);
}

#[test]
fn casting_answers_for_sight_and_what_is_missing_is_named() {
    let context = QueryContext::new(Arc::new(Field(Arc::new(0.0))));
    let ends = [1.0, 0.0, -0.0005, -0.002].map(|z| [0.0, 0.0, z]);
    assert_eq!(context.blocked(&[[0.0, 0.0, 2.0]; 4], &ends).unwrap(), [false, false, false, true]);
    let error = context.overlaps(&ends, &[1.0; 4]).unwrap_err();
    assert!(error.status() == Status::NotFound && error.to_string().contains("`World::overlaps`"));
}
