use mote_plugin_api::prelude::*;

use crate::item::Seat;

/// Where a seat is: (number, 2 · row, 0).
#[derive(Clone, Copy, Params)]
#[factory(function, name = "frozen::Place")]
#[factory(guid = "3799c1dd-848e-4168-9f9f-6762302b9c2c")]
struct Place {
    /// The seat.
    #[param(id = "SEAT")]
    seat: Seat,
}

impl Function for Place {
    type Output = Vec3;
    const ALIAS: &str = "vec3";

    fn call(&self) -> Vec3 {
        Vec3::new(self.seat.number as f32, 2.0 * self.seat.row as f32, 0.0)
    }
}
