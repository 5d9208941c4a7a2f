//! Ages and deaths.

use arrayvec::ArrayVec;
use mote_plugin_api::math;
use mote_plugin_api::simd::vectorize;

use super::ChunkStep;
use crate::program::EventKind;
use crate::program::layout::{scratch, stored};
use crate::report::ParticleSnapshot;
use crate::storage::{CAPACITY, float, shift};

/// A 1 for each particle that is dead at the end of the step. The flags of the padding mean nothing.
pub(super) type Deaths = [u8; CAPACITY];

impl ChunkStep<'_> {
    /// Fills the columns of age and life.
    pub(super) fn age(&mut self) -> Deaths {
        let mut deaths = [0; CAPACITY];
        let (particles, columns) =
            (self.chunk.columns.slices(self.chunk.len), self.scratch.columns.slices(self.chunk.len));
        let (ages, lives) = (columns.words(scratch::AGE), columns.words(scratch::LIFE));
        let births = particles.words(stored::BIRTH_STEP).iter().zip(particles.words(stored::BIRTH_OFFSET));
        let lifetimes = self.step.program.columns.lifetime.map(|column| particles.words(column));
        let (clock, flags) = (self.step.clock.ages(), &mut deaths);
        vectorize(
            #[inline(always)]
            move || {
                let Some(lifetimes) = lifetimes else {
                    for (age, (step, offset)) in ages.iter().zip(births) {
                        age.set(clock.age(step.get(), float(offset)).to_bits());
                    }
                    return columns.fill(scratch::LIFE, 0);
                };
                let outputs = ages.iter().zip(lives).zip(flags);
                for (((age, life), is_dead), ((step, offset), lifetime)) in outputs.zip(births.zip(lifetimes))
                {
                    let (own_age, lifetime) = (clock.age(step.get(), float(offset)), float(lifetime));
                    age.set(own_age.to_bits());
                    life.set(math::min(own_age / lifetime, 1.0).to_bits());
                    *is_dead = clock.is_dead(own_age, lifetime).into();
                }
            },
        );
        deaths
    }

    /// Gives newborns only the time since their birth, and the dying only that until their death.
    pub(super) fn shorten_steps(&mut self, deaths: &Deaths, is_newborn: bool) {
        let count = self.chunk.len;
        if !is_newborn && !deaths[..count].contains(&1) {
            return;
        }
        let (particles, columns) = (self.chunk.columns.slices(count), self.scratch.columns.slices(count));
        let (ages, deltas) = (columns.words(scratch::AGE), columns.words(scratch::DELTA));
        if is_newborn {
            deltas.iter().zip(ages).for_each(|(delta, age)| delta.set(age.get()));
        } else {
            columns.fill(scratch::DELTA, self.step.clock.elapsed().to_bits());
        }
        self.scratch.uniforms[scratch::DELTA] = None;

        let Some(lifetimes) = self.step.program.columns.lifetime.map(|column| particles.words(column)) else {
            return;
        };
        let clock = self.step.clock.ages();
        for_each_death(deaths, count, |index| {
            let birth = (
                particles.words(stored::BIRTH_STEP)[index].get(),
                float(&particles.words(stored::BIRTH_OFFSET)[index]),
            );
            let left = float(&lifetimes[index]) - clock.age_before(birth.0, birth.1);
            deltas[index].set(math::clamp(left, 0.0, float(&deltas[index])).to_bits());
            ages[index].set(lifetimes[index].get());
        });
    }

    /// Marks as dead the particles whose lifetime a pass has cut short.
    pub(super) fn find_killed(&self, deaths: &mut Deaths) {
        let Some(lifetimes) =
            self.step.program.columns.lifetime.filter(|_| self.step.program.dies_during_passes)
        else {
            return;
        };
        let (ages, lifetimes) =
            (self.scratch.columns.words(scratch::AGE), self.chunk.columns.words(lifetimes));
        for (is_dead, (&age, &lifetime)) in deaths.iter_mut().zip(ages.iter().zip(lifetimes)) {
            *is_dead |= u8::from(f32::from_bits(age) >= f32::from_bits(lifetime));
        }
    }

    /// Reports where particles have died, and where the others are, if a child needs to know.
    pub(super) fn record_deaths_and_snapshots(&mut self, deaths: &Deaths) {
        let (subscriptions, end) = (self.step.program.subscriptions, self.step.clock.end);
        if subscriptions.deaths || subscriptions.tracking {
            for_each_death(deaths, self.chunk.len, |index| {
                let lifetime = self.stored_or(self.step.program.columns.lifetime, index, 0.0_f32);
                let last = ParticleSnapshot {
                    is_last: true,
                    ..self.snapshot(index, self.birth_time(index) + f64::from(lifetime))
                };
                self.report.snapshots.extend(subscriptions.tracking.then_some(last));
                if subscriptions.deaths {
                    self.record_event(EventKind::Death, index, last, 0);
                }
            });
        }
        if subscriptions.tracking {
            for index in (0..self.chunk.len).filter(|&index| deaths[index] == 0) {
                self.report.snapshots.push(self.snapshot(index, end));
            }
        }
    }

    /// Removes the dead. The scratch columns of age and life, and the `others`, stay in line with the chunk.
    pub(super) fn remove(&mut self, deaths: &Deaths, others: &[(usize, u32)]) {
        let (mut moves, mut len) = (ArrayVec::<(u16, u16), CAPACITY>::new(), self.chunk.len);
        let sources = self.chunk.columns.words(stored::SOURCE);
        for_each_death(deaths, len, |index| {
            len -= 1;
            moves.push((len as u16, index as u16));
            self.report.dead_sources.push(sources[index]);
        });
        if moves.is_empty() {
            return;
        }
        self.chunk.shift(&moves, len);
        for column in
            [scratch::AGE, scratch::LIFE].into_iter().chain(others.iter().map(|&(column, _)| column))
        {
            shift(self.scratch.columns.words_mut(column), &moves);
        }
    }
}

/// Calls `visit` with the index of each dead particle. It tests eight flags at a time, and goes from the back, so
/// that the particle that fills a gap is known to live.
#[inline]
fn for_each_death(deaths: &Deaths, count: usize, mut visit: impl FnMut(usize)) {
    for (group, flags) in deaths.as_chunks().0[..count.div_ceil(8)].iter().enumerate().rev() {
        let mut flags = u64::from_le_bytes(*flags);
        while let Some(bit) = flags.checked_ilog2() {
            flags ^= 1 << bit;
            let index = group * 8 + bit as usize / 8;
            if index < count {
                visit(index);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{compile, compile_file, particles, seeded, start};

    #[test]
    fn a_dying_particle_moves_only_until_its_death() {
        let (mut simulation, emitter) = start(&compile_file(
            "[[component]]\nname = 'a'
            features = [{ type = 'SpawnRate', rate = 70 }, { type = 'Lifetime', seconds = 0.123 },
                { type = 'VelocityDirectional', speed = 10 }, { type = 'Motion' }]
            [[component]]\nname = 'b'\nparent = 'a'\nfeatures = [{ type = 'ChildOnDeath' }, { type = 'SpawnCount' }]",
        ));
        simulation.advance_to(1.0).unwrap();
        let children = particles(&mut simulation, emitter, 1);
        assert_eq!(children.len(), 62);
        for child in children {
            assert!((child.position.z - 1.23).abs() < 1e-5, "{child:?}");
            assert!((child.age - (1.0 - 0.123 - child.id as f32 / 70.0)).abs() < 1e-5, "{child:?}");
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn deaths_are_visited_from_the_back_and_never_in_the_padding(
            flags in vec(0..=1_u8, CAPACITY),
            count in 0..=CAPACITY,
        ) {
            let mut visited = Vec::new();
            for_each_death(flags.as_slice().try_into().unwrap(), count, |index| visited.push(index));
            prop_assert!(visited.into_iter().eq((0..count).rev().filter(|&index| flags[index] == 1)));
        }

        /// Births are at whole milliseconds, deaths half-way between, and readings at a quarter.
        #[test]
        fn the_live_particles_are_those_born_within_one_lifetime(
            lifetime in 0..1500_u64,
            now in 0..2000_u64,
        ) {
            let seconds = (lifetime as f64 + 0.5) / 1000.0;
            let features = format!(
                "{{ type = 'SpawnRate', rate = 1000 }}, {{ type = 'Lifetime', seconds = {seconds} }}"
            );
            let (mut simulation, emitter) = start(&compile(&features));
            simulation.advance_to((now as f64 + 0.25) / 1000.0).unwrap();
            let live = particles(&mut simulation, emitter, 0);
            prop_assert!(live.iter().map(|particle| particle.id).eq(now.saturating_sub(lifetime)..=now));
            for particle in live {
                prop_assert!((1000.0 * particle.age - ((now - particle.id) as f32 + 0.25)).abs() < 1e-3);
            }
        }
    }
}
