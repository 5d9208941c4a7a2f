//! Puts every emitter into a group that suits it, after code has changed some.
//!
//! Emitters that change in the same way at the same moment stay together. Groups never merge.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::clock::Clock;
use crate::emitter::{Activity, Emitter, EmitterKey, Emitters, Standing};
use crate::group::{Group, Pace};
use crate::program::EffectProgram;
use crate::spawn::Anchor;

/// What emitters must agree on to share a group: their programs, their pace, and the time by its clock.
type Needs = (*const EffectProgram, u64, u64);

fn needs(emitter: &Emitter, time: f64) -> Needs {
    (Arc::as_ptr(&emitter.program), emitter.pace().to_bits(), time.to_bits())
}

/// Where an emitter's sources and particles go.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Stay,
    /// To the new group with this index.
    Move(usize),
    Vanish,
}

/// `now` is the simulation's time. A group may then be behind it.
pub(crate) fn regroup(
    groups: &mut Vec<Group>,
    emitters: &mut Emitters,
    effect: &Arc<EffectProgram>,
    now: f64,
) {
    let mut offshoots = Vec::new();
    groups.iter_mut().for_each(|group| offshoots.extend(divide(group, emitters, now)));
    groups.append(&mut offshoots);
    emitters.retain(|_, emitter| emitter.standing != Standing::Removed);
    // The plain group stays, so that emitters which come and go reuse its memory.
    let is_plain = |group: &Group| group.pace == Pace::EVEN && Arc::ptr_eq(&group.program, effect);
    groups.retain(|group| !group.members.is_empty() || is_plain(group));

    let mut joined = FxHashMap::default();
    for (key, emitter) in emitters.iter_mut().filter(|(_, emitter)| emitter.standing == Standing::Starting) {
        let lead = emitter.age.max(0.0);
        let index = *joined.entry(needs(emitter, lead)).or_insert_with(|| {
            let is_even = lead == 0.0 && emitter.pace() == 1.0;
            let plain =
                groups.iter().position(is_plain).filter(|_| is_even && Arc::ptr_eq(&emitter.program, effect));
            plain.unwrap_or_else(|| {
                // Any other has a clock of its own from zero, so that its steps fall as those of a lone emitter do.
                let (pace, time) = if is_even {
                    (Pace::EVEN, now)
                } else {
                    (Pace { origin: [now, lead], scale: emitter.pace() }, 0.0)
                };
                groups.push(Group::new(emitter.program.clone(), pace, Clock::partial(time, effect.step)));
                groups.len() - 1
            })
        });
        let group = &mut groups[index];
        group.members.push(key);
        (emitter.standing, emitter.start) = (Standing::Member, group.clock.end - emitter.age.min(0.0));
        emitter.age = group.clock_at(now).end - emitter.start;
    }
}

/// Takes out of `group` all that no longer belongs there, and returns the groups that this makes.
fn divide(group: &mut Group, emitters: &mut Emitters, now: f64) -> Vec<Group> {
    let (time, pace) = (group.clock.end, group.pace);
    let mut own_needs = (Arc::as_ptr(&group.program), pace.scale.to_bits(), time.to_bits());
    let wanted_time = |emitter: &Emitter| {
        if emitter.age > time - emitter.start { emitter.start + emitter.age } else { time }
    };
    let wish = |emitter: &Emitter| {
        matches!(emitter.standing, Standing::Member | Standing::Cleared)
            .then(|| needs(emitter, wanted_time(emitter)))
    };
    let pace_of = |emitter: &Emitter| Pace { origin: [now, wanted_time(emitter)], scale: emitter.pace() };

    // If all want another pace, no particle needs to move.
    let mut wishes = group
        .members
        .iter()
        .map(|&member| &emitters[member])
        .filter_map(|emitter| Some((emitter, wish(emitter)?)));
    if let Some((first, needs)) =
        wishes.next().filter(|&(_, needs)| needs != own_needs && needs.0 == own_needs.0)
        && wishes.all(|(_, other)| other == needs)
    {
        (group.pace, own_needs) = (pace_of(first), needs);
    }

    let (mut offshoots, mut indices, mut fates) =
        (Vec::<Group>::new(), FxHashMap::default(), FxHashMap::default());
    group.members.retain(|&member| {
        let emitter = &mut emitters[member];
        let fate = match wish(emitter) {
            None => Fate::Vanish,
            Some(needs) if needs == own_needs => Fate::Stay,
            Some(needs) => {
                let index = *indices.entry(needs).or_insert_with(|| {
                    offshoots.push(Group::new(emitter.program.clone(), pace_of(emitter), group.clock));
                    offshoots.len() - 1
                });
                offshoots[index].members.push(member);
                Fate::Move(index)
            }
        };
        let is_cleared = emitter.standing == Standing::Cleared;
        if is_cleared {
            (emitter.standing, emitter.activity) =
                (Standing::Member, emitter.activity.min(Activity::Emitting));
        }
        if fate != Fate::Stay || is_cleared {
            fates.insert(member, (fate, is_cleared));
        }
        fate == Fate::Stay
    });
    if !fates.is_empty() {
        (0..group.populations.len())
            .for_each(|component| hand_over(group, component, &fates, &mut offshoots));
    }
    offshoots
}

/// `fates` has the emitters that do not simply stay, each with whether it is cleared.
fn hand_over(
    group: &mut Group,
    component: usize,
    fates: &FxHashMap<EmitterKey, (Fate, bool)>,
    offshoots: &mut [Group],
) {
    let population = &mut group.populations[component];
    // For each source: the fate of its particles, and its index in their new group.
    let mut ways = vec![(Fate::Stay, 0); population.sources.capacity()];
    let mut has_leavers = false;
    population.sources.retain(|index, source, progress| {
        let Some(&(mut fate, is_cleared)) = fates.get(&source.emitter) else { return true };
        has_leavers |= source.live > 0;
        if is_cleared {
            source.live = 0;
            fate = if source.anchor == Anchor::Emitter && source.requests.is_none() {
                fate
            } else {
                Fate::Vanish
            };
        }
        let mut new_index = 0;
        if let Fate::Move(offshoot) = fate {
            let sources = &mut offshoots[offshoot].populations[component].sources;
            new_index = sources.add(*source);
            sources.progress_mut(new_index).copy_from_slice(progress);
        }
        ways[index as usize] = (if is_cleared { Fate::Vanish } else { fate }, new_index);
        fate == Fate::Stay
    });
    if has_leavers {
        population.resident.iter_mut().for_each(|resident| {
            resident.recall(&mut population.store, &group.program.components()[component])
        });
        population.store.extract(|chunk, index, source| {
            let (fate, new_source) = ways[source as usize];
            if let Fate::Move(offshoot) = fate {
                let Group { program, populations, .. } = &mut offshoots[offshoot];
                populations[component].store.adopt(
                    &program.components()[component],
                    chunk,
                    index,
                    new_source,
                );
            }
            fate != Fate::Stay
        });
    }
}
