use mote_plugin_api::prelude::*;

const CHARGE: Attribute<f32> = Attribute::new("frozen::charge", 0.0);

/// Gives each particle a charge at birth, and then lifts it: acceleration.z += field · charge.
#[derive(Params)]
#[factory(particle_feature, name = "frozen::Lift")]
#[factory(guid = "e7772841-9dfb-46bf-a11c-340292040235")]
struct Lift {
    /// The charge at birth.
    #[param(id = "CHRG", min = -10, max = 10, default = 1.0)]
    charge: Varying<f32>,
    /// The acceleration of a charge of one.
    #[param(id = "FILD", unit = "m/s²", min = -100, max = 100, default = 2.0)]
    field: f32,
}

impl ParticleFeature for Lift {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let Self { charge, field } = self;
        let wgsl = include_str!("particle_feature.wgsl");
        plan.each(Stage::Initialise, (Mut(CHARGE), charge), |(own, given)| *own = given)
            .on_gpu(wgsl, "frozen_charge", &[]);
        plan.each(Stage::Forces, (Mut(ACCELERATION), CHARGE), move |(sum, own)| sum.z += field * own)
            .on_gpu(wgsl, "frozen_lift", &[field]);
        plan.reach(move |ranges| {
            let most = Vec3::Z * field.abs() * ranges.magnitude(charge);
            Reach { gravity: Extent::new(-most, most), ..Reach::default() }
        });
        Ok(())
    }
}
