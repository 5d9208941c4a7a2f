use mote_plugin_api::prelude::*;

/// A seat in a hall.
#[derive(Clone, Copy, Params)]
#[factory(item, name = "frozen::Seat")]
#[factory(guid = "17331ac7-8548-44e2-8e1e-568de2ad843f")]
pub struct Seat {
    /// The row, from 0.
    #[param(id = "ROW_")]
    pub row: i32,
    /// The place in its row, from 0.
    #[param(id = "NUMB")]
    pub number: i32,
}
