//! Checks of choices: an event, an item, a subset or a string.

mod items;
mod probability;
mod subsets;
mod text;
mod weighted;

use crate::error::{Error, ensure, ensure_within};

/// The most items to choose from. Each gets a count of its own.
const MOST_ITEMS: usize = 1 << 24;

/// Weights as shares that add up to one.
fn shares(weights: &[f64]) -> Result<Vec<f64>, Error> {
    ensure_within("number of weights", weights.len(), 1..=MOST_ITEMS)?;
    let largest = weights.iter().copied().fold(0.0, f64::max);
    for (item, &weight) in weights.iter().enumerate() {
        let is_weight = weight >= 0.0 && weight.is_finite();
        ensure!(is_weight, "weights", "item {item} has {weight:?}, not a finite number from 0 up");
    }
    ensure!(largest > 0.0, "weights", "all are 0");
    let lost = weights.iter().position(|&weight| weight > 0.0 && weight / largest < 1e-290);
    ensure!(lost.is_none(), "weights", "they span more than 290 orders of magnitude");
    let total: f64 = weights.iter().map(|weight| weight / largest).sum();
    Ok(weights.iter().map(|weight| weight / largest / total).collect())
}

/// The complaint about an item that cannot be chosen, after the words "is" or "has".
#[inline(always)]
fn admit(shares: &[f64], item: usize) -> Result<u64, String> {
    if item >= shares.len() {
        Err(format!("item {item}, outside 0..{}", shares.len()))
    } else if shares[item] == 0.0 {
        Err(format!("item {item}, which has weight 0"))
    } else {
        Ok(item as u64)
    }
}

/// Words for a run of items.
fn items_in(run: std::ops::Range<usize>) -> String {
    match run.len() {
        1 => format!("item {}", run.start),
        _ => format!("items {} to {}", run.start, run.end - 1),
    }
}
