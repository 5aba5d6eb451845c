//! Each byte and bit of a script, followed through its rounds.

use super::script::{BLANK, Script};
use crate::check::engine::Counter;
use crate::error::Error;
use crate::fit::scan::{Chance, Scan, bounded};
use crate::stat_test::Statistic;
use std::f64::consts::LN_2;
use std::sync::Arc;

/// The greatest distance, in bits, at which one bit is compared with another.
const REACH: usize = 128;

/// Counts how often each byte holds what it held before the call.
pub(super) struct Unwritten {
    script: Arc<Script>,
    rounds: u64,
    blank: Vec<u64>,
}

impl Unwritten {
    pub(super) fn new(script: &Arc<Script>) -> Self {
        Self { script: script.clone(), rounds: 0, blank: vec![0; 8 * script.words()] }
    }
}

impl Counter for Unwritten {
    fn add(&mut self, round: &[u64]) {
        let (blank, mut byte) = (&mut *self.blank, 0);
        while byte < blank.len() {
            blank[byte] += ((round[byte / 8] >> (byte % 8 * 8)) as u8 == BLANK) as u64;
            byte += 1;
        }
        self.rounds += 1;
    }

    fn statistics(&self) -> Result<Vec<Statistic>, Error> {
        let mut scan = Scan::default();
        for (byte, &count) in self.blank.iter().enumerate() {
            scan.count(count, self.rounds, Chance::between(0.0, 1.0 / 256.0), || {
                let (_, call, byte) = self.script.locate(byte);
                format!("byte {byte} of {call} is left as it was")
            });
        }
        Ok(vec![scan.finish("largest excess")])
    }
}

/// The bits of one word whose XOR with the bits a distance later has been the same in all rounds.
/// At distance zero, they have been the same themselves.
#[derive(Clone, Copy)]
struct Bond {
    word: u32,
    distance: u32,
    value: u64,
    unbroken: u64,
}

impl Bond {
    #[inline(always)]
    fn read(&self, round: &[u64]) -> u64 {
        let (word, distance) = (self.word as usize, self.distance as usize);
        if distance == 0 {
            return round[word];
        }
        let (later, shift) = (word + distance / 64, distance % 64);
        round[word] ^ (round[later] >> shift | round[later + 1] << 1 << (63 - shift))
    }
}

/// Finds the bond that lasts longest. Each survives a round with probability ½, so nearly all are
/// gone after a few rounds, and the rest cost nothing.
pub(super) struct Bonds {
    script: Arc<Script>,
    distances: std::ops::RangeInclusive<u32>,
    alive: Vec<Bond>,
    started: usize,
    /// The rounds that the longest bond has lasted, and the first such bond.
    longest: Option<(u64, Bond)>,
}

impl Bonds {
    pub(super) fn stuck(script: &Arc<Script>) -> Self {
        Self {
            script: script.clone(),
            distances: 0..=0,
            alive: Vec::new(),
            started: 0,
            longest: None,
        }
    }

    pub(super) fn copied(script: &Arc<Script>) -> Self {
        Self { distances: 1..=REACH as u32, ..Self::stuck(script) }
    }

    fn describe(&self, bond: Bond, rounds: u64) -> String {
        let offset = bond.unbroken.trailing_zeros() as usize;
        let (bit, value) = (64 * bond.word as usize + offset, bond.value >> offset & 1);
        let (number, call, _) = self.script.locate(bit / 8);
        let relation = if bond.distance == 0 {
            format!("was {value}")
        } else {
            let other = bit + bond.distance as usize;
            let (other_number, other_call, _) = self.script.locate(other / 8);
            let owner = match other_number - number {
                0 => "the same call".into(),
                1 => format!("the next call, {other_call},"),
                later => format!("{other_call}, {later} calls later,"),
            };
            let verb = if value == 0 { "equalled" } else { "was the opposite of" };
            format!("{verb} {} of {owner}", self.script.bit(other))
        };
        format!("{} of {call} {relation} in {rounds} rounds running", self.script.bit(bit))
    }
}

impl Counter for Bonds {
    fn add(&mut self, round: &[u64]) {
        if self.started == 0 {
            for word in 0..(round.len() - REACH / 64 - 1) as u32 {
                for distance in self.distances.clone() {
                    let bond = Bond { word, distance, value: 0, unbroken: u64::MAX };
                    self.alive.push(Bond { value: bond.read(round), ..bond });
                }
            }
            self.started = 64 * self.alive.len();
        }
        let (alive, mut kept, mut index) = (&mut *self.alive, 0, 0);
        while index < alive.len() {
            let mut bond = alive[index];
            bond.unbroken &= !(bond.read(round) ^ bond.value);
            alive[kept] = bond;
            kept += (bond.unbroken != 0) as usize;
            index += 1;
        }
        self.alive.truncate(kept);
        if let Some(&bond) = self.alive.first() {
            self.longest = Some((self.longest.map_or(1, |(rounds, _)| rounds + 1), bond));
        }
    }

    fn statistics(&self) -> Result<Vec<Statistic>, Error> {
        let statistic = self.longest.map(|(rounds, bond)| {
            let bonds = self.started as f64;
            bounded("longest streak", rounds as f64, bonds.ln() - (rounds - 1) as f64 * LN_2)
                .with_expected((bonds.log2() + 1.0).round())
                .with_detail(self.describe(bond, rounds))
        });
        Ok(statistic.into_iter().collect())
    }
}
