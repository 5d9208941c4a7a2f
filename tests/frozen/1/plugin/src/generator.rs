use mote_plugin_api::prelude::*;

use crate::item::Seat;

/// The seats of a hall, row by row: item i has the row i / width and the number i mod width.
#[derive(Params)]
#[factory(generator, name = "frozen::Seats")]
#[factory(guid = "3b0db3e1-06dc-4a8d-9a98-2a72cb6b5712")]
struct Seats {
    /// The number of rows.
    #[param(id = "ROWS", min = 0, max = 100, default = 4)]
    rows: i32,
    /// The seats in each.
    #[param(id = "WIDT", min = 1, max = 100, default = 8)]
    width: i32,
}

impl Generator for Seats {
    type Item = Seat;

    fn start(self, _: &QueryContext) -> Result<Items<Seat>> {
        let Self { rows, width } = self;
        let seat = move |index| Seat { row: index as i32 / width, number: index as i32 % width };
        Ok(Items::from_fn((rows * width) as u64, seat))
    }
}
