//! Puts every emitter into a group that suits it, after code has changed some.
//!
//! Emitters that change in the same way at the same moment stay together. Groups never merge.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::clock::Clock;
use crate::emitter::{Activity, Emitter, EmitterKey, Emitters, Membership};
use crate::group::{Group, TimeMapping};
use crate::program::EffectProgram;
use crate::spawn::Anchor;

/// What emitters must agree on to share a group: the program, the time scale, and the time on the group's clock.
type GroupKey = (*const EffectProgram, u64, u64);

fn group_key(emitter: &Emitter, time: f64) -> GroupKey {
    (Arc::as_ptr(&emitter.program), emitter.effective_time_scale().to_bits(), time.to_bits())
}

/// Where an emitter's sources and particles go.
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Stay,
    /// The new group with this index.
    Move(usize),
    Remove,
}

/// Splits groups, and puts starting emitters into groups. `now` is the simulation's time, which a group may be
/// behind afterward.
pub(crate) fn regroup(
    groups: &mut Vec<Group>,
    emitters: &mut Emitters,
    effect: &Arc<EffectProgram>,
    now: f64,
) {
    let mut new_groups = Vec::new();
    groups.iter_mut().for_each(|group| new_groups.extend(split(group, emitters, now)));
    groups.append(&mut new_groups);
    emitters.retain(|_, emitter| emitter.membership != Membership::Removed);
    // The plain group stays, so that emitters which come and go reuse its memory.
    let is_plain =
        |group: &Group| group.time_mapping == TimeMapping::IDENTITY && Arc::ptr_eq(&group.program, effect);
    groups.retain(|group| !group.members.is_empty() || group.has_suspended() || is_plain(group));

    // An emitter that starts now, at the simulation's own speed, can join a group that has kept that time.
    let mut open_groups = FxHashMap::default();
    for (index, group) in
        groups.iter().enumerate().filter(|(_, group)| group.time_mapping == TimeMapping::IDENTITY)
    {
        open_groups
            .entry((Arc::as_ptr(&group.program), 1.0_f64.to_bits(), 0.0_f64.to_bits()))
            .or_insert(index);
    }
    for (key, emitter) in
        emitters.iter_mut().filter(|(_, emitter)| emitter.membership == Membership::Starting)
    {
        let (catch_up, scale) = (emitter.age.max(0.0).abs(), emitter.effective_time_scale());
        let index = *open_groups.entry(group_key(emitter, catch_up)).or_insert_with(|| {
            // Any other emitter gets a clock from zero, so that its steps fall as those of a lone emitter do.
            let (time_mapping, time) = if catch_up == 0.0 && scale == 1.0 {
                (TimeMapping::IDENTITY, now)
            } else {
                (TimeMapping { origin: [now, catch_up], scale }, 0.0)
            };
            groups.push(Group::new(emitter.program.clone(), time_mapping, Clock::partial(time, effect.step)));
            groups.len() - 1
        });
        let group = &mut groups[index];
        group.members.push(key);
        (emitter.membership, emitter.start) = (Membership::Member, group.clock.end - emitter.age.min(0.0));
        emitter.age = group.clock_at(now).end - emitter.start;
    }
}

/// Takes out of `group` all that no longer belongs there, and returns the groups that this makes.
fn split(group: &mut Group, emitters: &mut Emitters, now: f64) -> Vec<Group> {
    let (time, time_mapping) = (group.clock.end, group.time_mapping);
    let mut own_key = (Arc::as_ptr(&group.program), time_mapping.scale.to_bits(), time.to_bits());
    let wanted_time = |emitter: &Emitter| {
        if emitter.age > time - emitter.start { emitter.start + emitter.age } else { time }
    };
    let wanted_key = |emitter: &Emitter| {
        matches!(emitter.membership, Membership::Member | Membership::Cleared)
            .then(|| group_key(emitter, wanted_time(emitter)))
    };
    let mapping_of = |emitter: &Emitter| TimeMapping {
        origin: [now, wanted_time(emitter)],
        scale: emitter.effective_time_scale(),
    };

    // If all members want the same new time scale, no particle needs to move.
    let mut wanted_keys = group
        .members
        .iter()
        .map(|&member| &emitters[member])
        .filter_map(|emitter| Some((emitter, wanted_key(emitter)?)));
    if let Some((first, group_key)) =
        wanted_keys.next().filter(|&(_, group_key)| group_key != own_key && group_key.0 == own_key.0)
        && !group.has_suspended()
        && wanted_keys.all(|(_, other)| other == group_key)
    {
        (group.time_mapping, own_key) = (mapping_of(first), group_key);
    }

    let (mut new_groups, mut indices, mut destinations) =
        (Vec::<Group>::new(), FxHashMap::default(), FxHashMap::default());
    group.members.retain(|&member| {
        let emitter = &mut emitters[member];
        let destination = match wanted_key(emitter) {
            None => Destination::Remove,
            Some(group_key) if group_key == own_key => Destination::Stay,
            Some(group_key) => {
                let index = *indices.entry(group_key).or_insert_with(|| {
                    new_groups.push(Group::new(emitter.program.clone(), mapping_of(emitter), group.clock));
                    new_groups.len() - 1
                });
                new_groups[index].members.push(member);
                Destination::Move(index)
            }
        };
        let is_cleared = emitter.membership == Membership::Cleared;
        if is_cleared {
            (emitter.membership, emitter.activity) =
                (Membership::Member, emitter.activity.min(Activity::Emitting));
        }
        if destination != Destination::Stay || is_cleared {
            destinations.insert(member, (destination, is_cleared));
        }
        destination == Destination::Stay
    });
    if !destinations.is_empty() {
        (0..group.populations.len())
            .for_each(|component| migrate(group, component, &destinations, &mut new_groups));
    }
    new_groups
}

/// Moves or removes the sources and particles of one component. `destinations` has the emitters that do not simply
/// stay, each with whether it is cleared.
fn migrate(
    group: &mut Group,
    component: usize,
    destinations: &FxHashMap<EmitterKey, (Destination, bool)>,
    new_groups: &mut [Group],
) {
    let population = &mut group.populations[component];
    // For each source: the destination of its particles, and its index in the new group.
    let mut remap = vec![(Destination::Stay, 0); population.sources.capacity()];
    let mut moves_particles = false;
    population.sources.retain(|index, source, spawner_states| {
        let Some(&(mut destination, is_cleared)) = destinations.get(&source.emitter) else { return true };
        moves_particles |= source.live > 0;
        if is_cleared {
            source.live = 0;
            destination = if source.anchor == Anchor::Emitter && source.requested_times.is_none() {
                destination
            } else {
                Destination::Remove
            };
        }
        let mut new_index = 0;
        if let Destination::Move(new_group) = destination {
            let sources = &mut new_groups[new_group].populations[component].sources;
            new_index = sources.add(*source);
            sources.spawner_states_mut(new_index).copy_from_slice(spawner_states);
        }
        remap[index as usize] = (if is_cleared { Destination::Remove } else { destination }, new_index);
        destination == Destination::Stay
    });
    if moves_particles {
        population.on_gpu.iter_mut().for_each(|on_gpu| {
            on_gpu.download(&mut population.store, &group.program.components()[component])
        });
        population.store.extract(|chunk, index, source| {
            let (destination, new_source) = remap[source as usize];
            if let Destination::Move(new_group) = destination {
                let Group { program, populations, .. } = &mut new_groups[new_group];
                populations[component].store.adopt(
                    &program.components()[component],
                    chunk,
                    index,
                    new_source,
                );
            }
            destination != Destination::Stay
        });
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use crate::testing::{compile, particles, seeded, simulation};
    use crate::{EmitterId, EmitterOptions, Simulation};

    const FOUNTAIN: &str =
        "{ type = 'SpawnRate', rate = 50 }, { type = 'Lifetime', seconds = { value = 0.5, spread = 0.2 } },
        { type = 'VelocityCone' }, { type = 'Motion', gravity = [0, 0, -10] }";

    fn add(simulation: &mut Simulation, seed: u64) -> EmitterId {
        simulation.add_emitter(EmitterOptions::at(Vec3::ZERO).seed(seed)).unwrap()
    }

    fn sizes(simulation: &mut Simulation) -> Vec<usize> {
        simulation.groups().iter().map(|group| group.members.len()).collect()
    }

    #[test]
    fn emitters_stay_together_while_they_change_together() {
        let mut simulation = simulation(&compile(FOUNTAIN));
        let emitters = [0, 1, 2, 3, 4].map(|seed| add(&mut simulation, seed));
        simulation.advance_to(0.3).unwrap();
        add(&mut simulation, 5);
        assert_eq!(sizes(&mut simulation), [6]);

        emitters[..2].iter().for_each(|&id| simulation.emitter(id).unwrap().pause());
        simulation.emitter(emitters[2]).unwrap().set_time_scale(2.0).unwrap();
        assert_eq!(sizes(&mut simulation), [3, 2, 1]);

        emitters[..2].iter().for_each(|&id| simulation.emitter(id).unwrap().set_time_scale(0.5).unwrap());
        emitters[..2].iter().for_each(|&id| simulation.emitter(id).unwrap().play());
        simulation.remove_emitter(emitters[2]).unwrap();
        assert_eq!(sizes(&mut simulation), [3, 2]);
    }

    proptest! {
        #![proptest_config(seeded())]

        /// Times and scales are binary fractions, so that each emitter's age is exact.
        #[test]
        fn through_any_regrouping_an_emitter_has_the_particles_of_a_lone_one(
            changes in vec((0..4_usize, 0..4_u8, 0..20_u8), 1..10),
        ) {
            let effect = compile(FOUNTAIN);
            let mut crowd = simulation(&effect);
            let emitters = [0, 1, 2, 3].map(|seed| add(&mut crowd, seed));
            let (mut scales, mut ages) = ([1.0; 4], [0.0; 4]);
            for (which, halves, ticks) in changes {
                let seconds = f64::from(ticks) / 64.0;
                scales[which] = f64::from(halves) / 2.0;
                crowd.emitter(emitters[which]).unwrap().set_time_scale(scales[which]).unwrap();
                crowd.advance_to(crowd.time() + seconds).unwrap();
                ages = std::array::from_fn(|index| ages[index] + scales[index] * seconds);
            }
            let state = |simulation: &mut Simulation, emitter| -> Vec<_> {
                let all = particles(simulation, emitter, 0).into_iter();
                all.map(|particle| (particle.id, particle.age, particle.position)).collect()
            };
            for (seed, (emitter, age)) in (0..).zip(emitters.into_iter().zip(ages)) {
                let mut lone = simulation(&effect);
                let only = add(&mut lone, seed);
                lone.advance_to(age).unwrap();
                prop_assert_eq!(state(&mut crowd, emitter), state(&mut lone, only));
            }
        }
    }
}
