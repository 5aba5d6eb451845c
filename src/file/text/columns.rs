//! Which column of a table holds the values.
//!
//! A column is set aside only if it plainly keeps the books: it labels or counts the rows, or has
//! both the name and the look of a seed, a run or a time. A constant with no such name may be a
//! stuck generator, and so leaves a doubt.

use super::{number, symbols};
use crate::file::scale::{RULED_OUT, unsigned};
use std::collections::{HashMap, HashSet};

/// The fewest rows in which a rising column is taken for an index or a clock.
const RISING_ROWS: usize = 8;
/// The fewest rows in which a pattern is no accident, even among coins.
const PATTERN_ROWS: usize = 48;

/// The words in the names of columns that keep the books, and of those that hold values.
const BOOKS: &str = "batch block chain count counter date datetime epoch experiment group i id idx \
    index iter iteration k key line n name no nr offset rep replicate replication row run seed seq \
    step stream t thread time timestamp trial ts unnamed worker";
const VALUES: &str = "output rand random result val value values";

/// The first cells of one column.
#[derive(Debug, Default)]
pub(super) struct Column<'t> {
    pub(super) name: Option<String>,
    cells: Vec<&'t [u8]>,
    /// The cells that are numbers, if most are.
    numbers: Option<Vec<f64>>,
    pub(super) hexadecimal: bool,
}

/// What to read of a table.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Choice {
    /// Every cell: the rows are only a way to wrap a list.
    Everything,
    One(usize),
    /// Each of these could hold the values.
    Doubt(Vec<usize>),
}

impl<'t> Column<'t> {
    /// A column whose numbers are stated to be `hexadecimal`, or not to be.
    pub(super) fn new(cells: Vec<&'t [u8]>, hexadecimal: Option<bool>) -> Self {
        // Labels such as `a` and `b` are no numbers.
        let has_digits = cells.iter().copied().flatten().any(u8::is_ascii_digit);
        let hexadecimal =
            hexadecimal.unwrap_or_else(|| has_digits && number::look_hexadecimal(&cells));
        let value = |text: &&[u8]| match number::integer(text, if hexadecimal { 16 } else { 10 }) {
            Some(integer) => integer as f64,
            None => number::float(text).unwrap_or(0.0),
        };
        let numbers = cells.iter().filter(|text| number::is_number(text, hexadecimal));
        let numbers: Vec<f64> = numbers.map(value).collect();
        // Among a few cells there may be a header.
        let is_numeric =
            4 * numbers.len() >= 3 * cells.len() || cells.len() < 8 && !numbers.is_empty();
        let numbers = (is_numeric && !symbols::are_coins(&cells)).then_some(numbers);
        Self { name: None, cells, numbers, hexadecimal }
    }

    pub(super) fn named(self, name: Option<String>) -> Self {
        Self { name, ..self }
    }

    pub(super) fn cells(&self) -> &[&'t [u8]] {
        &self.cells
    }

    pub(super) fn is_numeric(&self) -> bool {
        self.numbers.is_some()
    }

    /// Whether a text is a word of a header, and neither a cell of this column nor a slip in one.
    pub(super) fn is_foreign(&self, text: &[u8]) -> bool {
        if self.is_numeric() {
            let is_missing = ["nan", "na", "n/a", "inf", "null", "none"]
                .iter()
                .any(|word| text.eq_ignore_ascii_case(word.as_bytes()));
            let rest = String::from_utf8_lossy(unsigned(text).1);
            let is_slip = rest.starts_with(|c: char| c.is_numeric() || c == '#');
            return !number::is_number(text, self.hexadecimal) && !is_missing && !is_slip;
        }
        let is_known = self.cells.iter().any(|cell| cell.eq_ignore_ascii_case(text));
        let length = self.cells.first().map_or(0, |cell| cell.len());
        let is_regular = self.cells.len() > 2 && self.cells.iter().all(|cell| cell.len() == length);
        !is_known
            && length > 0
            && (8 * self.variety() <= self.cells.len() || is_regular && text.len() != length)
    }

    /// The number of different cells.
    pub(super) fn variety(&self) -> usize {
        self.cells.iter().collect::<HashSet<_>>().len()
    }

    /// Whether each number is greater than the last.
    pub(super) fn rises(&self) -> bool {
        self.numbers.as_ref().is_some_and(|all| all.len() > 1 && all.is_sorted_by(|a, b| a < b))
    }

    /// Whether the cells never fall, or never rise.
    fn is_sorted(&self) -> bool {
        match &self.numbers {
            Some(numbers) => numbers.is_sorted() || numbers.iter().rev().is_sorted(),
            None => self.cells.is_sorted() || self.cells.iter().rev().is_sorted(),
        }
    }

    /// Whether the cells are sorted, go round in a cycle, or nearly always take the same step.
    pub(super) fn has_pattern(&self) -> bool {
        let (cells, mut steps) = (&self.cells, HashMap::new());
        for pair in self.numbers.as_deref().unwrap_or_default().windows(2) {
            *steps.entry((pair[1] - pair[0]).to_bits()).or_insert(0) += 1;
        }
        let cycles = (1..=cells.len() / 2).any(|n| cells[n..] == cells[..cells.len() - n]);
        self.is_sorted() || cycles || steps.values().any(|count| 16 * count >= 15 * cells.len())
    }

    fn is_named(&self, words: &str) -> bool {
        self.name.as_deref().is_some_and(|name| has_word(name, words))
    }

    /// Whether the name is that of a seed, a run or the like, and not of the values.
    pub(super) fn has_name_of_books(&self) -> bool {
        self.is_named(BOOKS) && !self.is_named(VALUES)
    }

    /// Whether the column plainly counts, times or groups the rows.
    pub(super) fn keeps_books(&self) -> bool {
        let is_long = self.cells.len() >= RISING_ROWS;
        let is_evident = match &self.numbers {
            Some(numbers) => {
                self.rises() && !could_be_sorted_fractions(numbers) || is_clock(numbers)
            }
            None => self.is_sorted(),
        };
        !self.is_named(VALUES)
            && (is_long && is_evident || self.is_named(BOOKS) && self.has_pattern())
    }

    /// Whether the cells could be random tokens: long, of one length, all different, and not named
    /// as labels.
    fn holds_tokens(&self) -> bool {
        let length = self.cells.first().map_or(0, |cell| cell.len());
        let is_regular = length >= 8 && self.cells.iter().all(|cell| cell.len() == length);
        let is_varied = self.cells.len() >= RISING_ROWS && self.variety() == self.cells.len();
        is_regular && is_varied && !self.has_name_of_books()
    }

    /// Whether a number is more than twice the size of any among many that have no pattern.
    pub(super) fn is_dwarfed_by(&self, number: f64) -> bool {
        let is_telling = self.is_numeric() && !self.hexadecimal && self.cells.len() >= 64;
        is_telling
            && self.extremes().iter().all(|end| 2.0 * end.abs() < number)
            && !self.has_pattern()
    }

    /// The least and the greatest number.
    fn extremes(&self) -> [f64; 2] {
        let numbers = || self.numbers.iter().flatten().copied();
        [numbers().fold(f64::INFINITY, f64::min), numbers().fold(f64::NEG_INFINITY, f64::max)]
    }
}

/// Whether numbers are times since 1970, of which several may be the same.
fn is_clock(numbers: &[f64]) -> bool {
    let &[first, .., last] = numbers else { return false };
    numbers.is_sorted() && 1e9 < first && first < last && last < 1.1 * first
}

/// Whether rising numbers lie between 0 and 1, at steps too uneven for a clock.
fn could_be_sorted_fractions(numbers: &[f64]) -> bool {
    let is_uneven = |three: &[f64]| three[2] - three[1] > 3.0 * (three[1] - three[0]);
    numbers.iter().all(|x| (0.0..1.0).contains(x)) && numbers.windows(3).any(is_uneven)
}

/// Whether a name is that of a seed, a run or the like.
pub(super) fn is_name_of_books(name: &str) -> bool {
    has_word(name, BOOKS)
}

fn has_word(name: &str, words: &str) -> bool {
    let is_listed =
        |part: &str| words.split_whitespace().any(|word| word.eq_ignore_ascii_case(part));
    name.split(|c: char| !c.is_alphabetic()).any(is_listed)
}

/// Whether a column has the name that a user gave, whatever its case and punctuation.
pub(super) fn is_same_name(name: &str, given: &str) -> bool {
    let key = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    name == given || key(name) == key(given) && !key(name).is_empty()
}

/// The columns that could hold the values.
pub(super) fn candidates(columns: &[Column<'_>]) -> Vec<usize> {
    let those = |test: &dyn Fn(usize, &Column<'_>) -> bool| -> Vec<usize> {
        let used = columns.iter().enumerate().filter(|(_, column)| !column.cells.is_empty());
        used.filter(|&(index, column)| test(index, column)).map(|(index, _)| index).collect()
    };
    let numeric = those(&|_, column| column.is_numeric() && !column.keeps_books());
    let are_plausible = numeric.iter().any(|&index| !columns[index].has_name_of_books());
    let used = those(&|_, _| true);
    let found = those(&|index, column| match (column.is_numeric(), column.keeps_books()) {
        (true, false) => true,
        // Beside likely numbers, words are labels.
        (false, false) => {
            !are_plausible
                || column.is_named(VALUES)
                || symbols::are_coins(&column.cells)
                || column.holds_tokens()
        }
        // Where nothing else is left, a counter may be a broken generator.
        (true, true) => numeric.is_empty() && index > used[0] && !column.has_name_of_books(),
        (false, true) => false,
    });
    if found.is_empty() { used.last().copied().into_iter().collect() } else { found }
}

/// What to read of a table, if the user has not said.
pub(super) fn choose(columns: &[Column<'_>]) -> Choice {
    let used: Vec<&Column<'_>> = columns.iter().filter(|column| !column.cells.is_empty()).collect();
    let rows = used.iter().map(|column| column.cells.len()).max().unwrap_or(0);
    let has_names = used.iter().any(|column| column.name.is_some());
    let is_short = rows < RISING_ROWS && (!has_names || used.len() > 2 * RISING_ROWS);
    let is_broken = || used.iter().all(|column| column.is_numeric() && column.has_pattern());
    if used.len() < 2 || is_short || !has_names && is_broken() {
        return Choice::Everything;
    }
    match candidates(columns) {
        found if found.len() == 1 => Choice::One(found[0]),
        found if found.len() == used.len() && found.len() > 2 && !has_names && are_alike(&used) => {
            Choice::Everything
        }
        found => Choice::Doubt(found),
    }
}

/// Whether columns could be parts of one list: of one kind and range, and with no pattern.
pub(super) fn are_alike(columns: &[&Column<'_>]) -> bool {
    let [low, high] = columns
        .iter()
        .map(|column| column.extremes())
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], [least, greatest]| {
            [low.min(least), high.max(greatest)]
        });
    let step = if low.fract() == 0.0 && high.fract() == 0.0 { 1.0 } else { 0.0 };
    columns.iter().all(|column| {
        let ([least, greatest], rows) = (column.extremes(), column.cells.len());
        let share = (greatest - least + step) / (high - low + step);
        let is_narrower =
            column.is_numeric() && share <= 0.75 && share.powi(rows as i32) < RULED_OUT;
        let has_pattern = rows >= PATTERN_ROWS && column.has_pattern();
        column.is_numeric() == columns[0].is_numeric() && !is_narrower && !has_pattern
    })
}
