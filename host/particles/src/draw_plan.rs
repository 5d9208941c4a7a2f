//! Asks a render feature for its plan, whichever revisions of the table it offers.

use mote_kernel::Factory;
use mote_plugin_api::abi::{DrawPlan2, RenderFeatureTable, RenderFeatureTable2};
use mote_plugin_api::{Result, Value};

/// Whether a factory makes render features.
pub fn is_render_feature(factory: &Factory) -> bool {
    factory.offers::<RenderFeatureTable2>() || factory.offers::<RenderFeatureTable>()
}

/// The plan of a render feature with these arguments, from the newest table that it has.
pub fn plan_draw(factory: &Factory, arguments: &[Value]) -> Result<DrawPlan2> {
    if factory.offers::<RenderFeatureTable2>() {
        factory.table::<RenderFeatureTable2>()?.plan.call(arguments.into())
    } else {
        factory.table::<RenderFeatureTable>()?.plan.call(arguments.into()).map(DrawPlan2::from)
    }
}
