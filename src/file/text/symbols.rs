//! Values that are no numbers: the sides of a coin, tokens over an alphabet, and base64.
//!
//! Only a well-known alphabet is assumed, and only if all of it shows. Otherwise a generator that
//! never picks some symbol would pass as one with a smaller alphabet.

use super::lexer::Token;
use super::lines;
use super::values::Bits;
use crate::Error;
use crate::error::ensure;
use crate::file::{FileOptions, GLANCE};

/// The names of the two sides of a coin, with the one that counts as 0 first.
const COINS: [[&str; 2]; 11] = [
    ["t", "h"],
    ["tails", "heads"],
    ["tail", "head"],
    ["f", "t"],
    ["false", "true"],
    [".false.", ".true."],
    ["np.false_", "np.true_"],
    ["falsch", "wahr"],
    ["n", "y"],
    ["no", "yes"],
    ["-", "+"],
];

/// The forms of base64 and base32 (RFC 4648). These spell bytes.
const CODES: [(&str, &str); 5] = [
    ("A-Za-z0-9+/", "base64"),
    ("A-Za-z0-9-_", "base64"),
    ("A-Z2-7", "base32"),
    ("a-z2-7", "base32"),
    ("0-9A-V", "base32"),
];
/// Other usual alphabets, as ranges of characters.
const ALPHABETS: [&str; 20] = [
    "TH",
    "th",
    "FT",
    "-+",
    "ACGT",
    "acgt",
    "ACGU",
    "0-9a-f",
    "0-9A-F",
    "a-z",
    "A-Z",
    "0-9A-HJKMNP-TV-Z",
    "0-9a-z",
    "0-9A-Z",
    "A-Za-z",
    "1-9A-HJ-NP-Za-km-z",
    "0-9A-Za-z",
    "./0-9A-Za-z",
    "0-9A-Za-z!@#$%^&*",
    "!-~",
];
/// The fewest characters that show an alphabet.
const FEWEST: usize = 64;

/// Values that are whole words, in any case unless that tells them apart.
#[derive(Clone, Debug)]
pub(super) struct Words(pub(super) Vec<String>);

impl Words {
    /// The sides of the coin that nearly all texts name, if there is one.
    pub(super) fn of_coin(texts: &[&[u8]]) -> Option<Self> {
        let count = |sides: &[&str; 2]| {
            let is_side =
                |text: &&&[u8]| sides.iter().any(|side| text.eq_ignore_ascii_case(side.as_bytes()));
            texts.iter().filter(is_side).count()
        };
        let sides = COINS.iter().rev().max_by_key(|sides| count(sides))?;
        (10 * count(sides) >= 9 * texts.len().max(1)).then(|| Self(sides.map(String::from).into()))
    }

    /// The words of a stated alphabet, if commas part it into words.
    pub(super) fn stated(alphabet: &str) -> Result<Option<Self>, Error> {
        let words: Vec<String> = alphabet.split(',').map(|word| word.trim().into()).collect();
        let is_word =
            |word: &String| !word.is_empty() && word.chars().all(|c| !is_special(c) && c != ' ');
        if words.len() < 2 || !words.iter().all(is_word) {
            return Ok(None);
        }
        let are_distinct =
            words.iter().enumerate().all(|(index, word)| !words[..index].contains(word));
        ensure!(are_distinct, "alphabet", "has a word twice");
        Ok(Some(Self(words)))
    }

    pub(super) fn read(&self, token: &Token) -> Result<u64, Error> {
        let by = |same: fn(&[u8], &[u8]) -> bool| {
            self.0.iter().position(|word| same(word.as_bytes(), &token.text))
        };
        let found = by(|a, b| a == b).or_else(|| by(<[u8]>::eq_ignore_ascii_case));
        found
            .map(|place| place as u64)
            .ok_or_else(|| token.error(&format!("is not one of {}", self.0.join(", "))))
    }
}

pub(super) fn are_coins(texts: &[&[u8]]) -> bool {
    Words::of_coin(texts).is_some()
}

/// Whether the lexer takes a character for punctuation.
fn is_special(character: char) -> bool {
    "\"#%'(),;[]`{|}".contains(character)
}

/// Whether the values of a text hold such punctuation: it was stated, or the text has equally long
/// lines of all sorts of letters, with punctuation in some of them.
pub(super) fn have_punctuation(head: &[u8], options: &FileOptions) -> bool {
    if let Some(alphabet) = &options.alphabet {
        return options.column.is_none()
            && alphabet.contains(is_special)
            && matches!(Words::stated(alphabet), Ok(None));
    }
    let all: Vec<&[u8]> = lines(&head[..head.len().min(GLANCE)]).collect();
    let [_, inner @ .., _] = &all[..] else { return false };
    let count = |byte: u8| inner.iter().filter(|line| line.contains(&byte)).count();
    let is_token =
        |line: &&[u8]| line.len() == inner[0].len() && line.iter().all(u8::is_ascii_graphic);
    !options.implies_text()
        && inner.iter().all(is_token)
        && (0..128).filter(|&byte: &u8| byte.is_ascii_alphabetic() && count(byte) > 0).count() >= 48
        && (0..128)
            .any(|byte: u8| is_special(byte.into()) && (2..inner.len()).contains(&count(byte)))
}

/// Values that are single characters.
#[derive(Clone, Debug)]
pub(super) struct Characters {
    /// As a message shows it.
    name: String,
    alphabet: Vec<u8>,
    /// The place of each byte in the alphabet.
    places: Box<[Option<u8>; 256]>,
    /// What starts every token, and what parts its groups, as in `sk_` and `7QX2-M4PD`.
    prefix: Vec<u8>,
    separators: Vec<u8>,
    /// Set if the characters spell bytes.
    code: Option<Code>,
}

#[derive(Clone, Copy, Debug)]
struct Code {
    /// Whether each token starts with a new byte, even where no `=` says so.
    is_per_token: bool,
    bits: Bits,
}

impl Characters {
    fn new(name: &str, alphabet: Vec<u8>, tokens: &[Token]) -> Self {
        let place =
            |byte| alphabet.iter().position(|&known| usize::from(known) == byte).map(|at| at as u8);
        let (places, (prefix, separators)) =
            (Box::new(std::array::from_fn(place)), template(tokens));
        Self { name: name.into(), alphabet, places, prefix, separators, code: None }
    }

    /// The characters of a stated alphabet.
    pub(super) fn stated(alphabet: &str, tokens: &[Token]) -> Result<Self, Error> {
        let bytes = alphabet.as_bytes();
        let is_new =
            |(index, byte): (usize, &u8)| byte.is_ascii_graphic() && !bytes[..index].contains(byte);
        ensure!(
            bytes.len() >= 2 && bytes.iter().enumerate().all(is_new),
            "alphabet",
            "must be two or more different ASCII characters, or words with commas between them"
        );
        let mut characters = Self::new(alphabet, bytes.into(), tokens);
        // What is stated to be a symbol is never set aside.
        characters.separators.retain(|byte| !bytes.contains(byte));
        if characters.prefix.iter().all(|byte| bytes.contains(byte)) {
            characters.prefix.clear();
        }
        Ok(characters)
    }

    /// The alphabet of these tokens, if they are tokens and not prose.
    pub(super) fn of(tokens: &[Token]) -> Result<Option<Self>, Error> {
        let (prefix, separators) = template(tokens);
        let is_padded = are_padded(tokens, prefix.len());
        let texts = tokens.iter().map(|token| &token.text[prefix.len()..]);
        let symbols = texts.flat_map(|text| if is_padded { unpadded(text) } else { text });
        let mut seen: Vec<u8> =
            symbols.copied().filter(|byte| !separators.contains(byte)).collect();
        let count = seen.len();
        seen.sort_unstable();
        let commonest = seen.chunk_by(|a, b| a == b).map(<[u8]>::len).max().unwrap_or(0);
        seen.dedup();
        let length = tokens[0].text.len();
        let others = tokens.iter().filter(|token| token.text.len() != length).count();
        let is_regular =
            others <= 1 + tokens.len() / 10 || tokens[0].cut || is_padded || seen.len() <= 4;
        let has_letters = seen.iter().any(u8::is_ascii_alphabetic) || seen == b"+-";
        if count < FEWEST || !is_regular || !has_letters {
            return Ok(None);
        }
        let covers = |ranges: &str| seen.iter().all(|byte| expand(ranges).contains(byte));
        let all = CODES.iter().map(|code| code.0).chain(ALPHABETS);
        let smallest =
            all.filter(|ranges| covers(ranges)).min_by_key(|ranges| expand(ranges).len());
        let chance =
            |ranges: &&str| (seen.len() as f64 / expand(ranges).len() as f64).powf(count as f64);
        let likely = smallest.filter(|ranges| chance(ranges) > 1e-7);
        // Padding, and the line length of MIME, show base64 whatever its bytes are.
        let has_cases =
            seen.iter().any(u8::is_ascii_lowercase) && seen.iter().any(u8::is_ascii_uppercase);
        let is_mime = length == 76 && tokens.len() > 2 && likely.is_none();
        let code = CODES.iter().find(|code| Some(code.0) == likely);
        let is_evident = has_cases && (is_padded || is_mime);
        let code = code.or(CODES.iter().find(|code| is_evident && covers(code.0)));
        let is_wrapped = code.is_some() && (is_padded || length >= 60);
        if let Some(at) = fixed_place(tokens, prefix.len(), &separators).filter(|_| !is_wrapped) {
            return Err(Error::invalid_input(format!(
                "every token has `{}` as its character {}: cut out what is not meant to be random, \
                 or give `--alphabet` with the possible characters if all of it is",
                tokens[0].text[at].escape_ascii(),
                at + 1
            )));
        }
        match (code, likely) {
            (Some(&(ranges, name)), _) => {
                let characters = Self::new(ranges, expand(ranges), tokens);
                Ok(Some(characters.into_code(name, tokens, is_wrapped)))
            }
            (_, Some(ranges)) => Ok(Some(Self::new(ranges, expand(ranges), tokens))),
            // So common a character is punctuation, and to state it would lead to a failure.
            _ if commonest * seen.len() > 4 * count => Ok(None),
            _ => Err(Error::invalid_input(format!(
                "the input is text, but of no clear format: if it is tokens, give `--alphabet` with \
                 all the characters that they should have. Those at its start are `{}`. For \
                 numbers, give `--format`",
                String::from_utf8_lossy(&seen).escape_debug()
            ))),
        }
    }

    /// The same characters as a code, unless the tokens can be none. Those that were coded one by
    /// one end in empty bits, and the lines of one that `is_wrapped` may end anywhere.
    fn into_code(self, name: &str, tokens: &[Token], is_wrapped: bool) -> Self {
        let width = self.alphabet.len().ilog2() as usize;
        let ends_empty = |token: &Token| {
            let text = unpadded(&token.text[self.prefix.len()..]);
            let last = text.last().and_then(|&byte| self.places[usize::from(byte)]).unwrap_or(0);
            last.trailing_zeros() as usize >= text.len() * width % 8
        };
        let is_per_token = tokens.len() >= 8 && tokens.iter().all(ends_empty);
        if tokens.len() >= 8 && !is_per_token && !is_wrapped {
            return self;
        }
        Self { name: name.into(), code: Some(Code { is_per_token, bits: Bits::default() }), ..self }
    }

    pub(super) fn spell_bytes(&self) -> bool {
        self.code.is_some()
    }

    pub(super) fn alphabet(&self) -> &[u8] {
        &self.alphabet
    }

    pub(super) fn description(&self) -> String {
        let what = match self.code {
            Some(_) => self.name.clone(),
            None => format!("the {} characters `{}`", self.alphabet.len(), self.name),
        };
        match &self.prefix[..] {
            [] => what,
            prefix => format!("{what} after `{}`", String::from_utf8_lossy(prefix)),
        }
    }

    /// Appends the draws or the bytes of a token, which may be the `continued` part of a run.
    pub(super) fn read(
        &mut self,
        token: &Token,
        continued: bool,
        out: &mut Vec<u64>,
    ) -> Result<(), Error> {
        if !continued && !token.text.starts_with(&self.prefix) {
            return Err(token.error("does not start as those before it do"));
        }
        let start = if continued { 0 } else { self.prefix.len() };
        let width = self.alphabet.len().ilog2();
        for (index, byte) in token.text.iter().enumerate().skip(start) {
            match (self.places[usize::from(*byte)], &mut self.code) {
                _ if self.separators.contains(byte) => {}
                (Some(place), None) => out.push(place.into()),
                (Some(place), Some(code)) => code.bits.push(place, width, out),
                (None, Some(code)) if *byte == b'=' => code.bits = Bits::default(),
                (None, _) => {
                    let fault = format!(
                        "is not in the alphabet, `{}`: give another with `--alphabet`",
                        self.name
                    );
                    return Err(token.part(index).error(&fault));
                }
            }
        }
        if let Some(code) = self.code.as_mut().filter(|code| code.is_per_token && !token.cut) {
            code.bits = Bits::default();
        }
        Ok(())
    }
}

/// Whether tokens have `=` where a code has it: to fill a group of four, or at the end of all.
fn are_padded(tokens: &[Token], prefix: usize) -> bool {
    let is_padded = |token: &Token| token.text.ends_with(b"=");
    let fills = |token: &Token| !is_padded(token) || (token.text.len() - prefix).is_multiple_of(4);
    tokens.iter().any(is_padded)
        && tokens.iter().all(|token| !unpadded(&token.text).contains(&b'='))
        && tokens[..tokens.len().saturating_sub(2)].iter().all(fills)
}

fn unpadded(text: &[u8]) -> &[u8] {
    &text[..text.len() - text.iter().rev().take_while(|&&byte| byte == b'=').count()]
}

/// The characters of ranges such as `0-9a-f`. A hyphen that joins no two is itself.
fn expand(ranges: &str) -> Vec<u8> {
    let (mut rest, mut all) = (ranges.as_bytes(), Vec::new());
    while let &[first, ref others @ ..] = rest {
        let (last, after) = match others {
            &[b'-', last, ref after @ ..] => (last, after),
            _ => (first, others),
        };
        all.extend(first..=last);
        rest = after;
    }
    all
}

/// What all tokens share: a prefix that ends in punctuation, and punctuation in the same places.
fn template(tokens: &[Token]) -> (Vec<u8>, Vec<u8>) {
    let [first, others @ ..] = tokens else { return Default::default() };
    // Tokens that are all the same show a broken generator, not a template.
    if others.len() < 8 || others.iter().all(|token| token.text == first.text) || first.cut {
        return Default::default();
    }
    let is_shared =
        |&at: &usize| others.iter().all(|token| token.text.get(at) == first.text.get(at));
    let shared = &first.text[..(0..first.text.len()).take_while(is_shared).count()];
    let length = shared.iter().rposition(|byte| b"_-:.".contains(byte)).map_or(0, |at| at + 1);
    let is_separator = |&byte: &u8| {
        let places =
            |token: &Token| token.text[length..].iter().map(|&b| b == byte).collect::<Vec<_>>();
        first.text[length..].contains(&byte)
            && others.iter().all(|token| places(token) == places(first))
    };
    (shared[..length].into(), b"_-:.".iter().copied().filter(is_separator).collect())
}

/// The first place from `start` on at which many different tokens all have one character.
fn fixed_place(tokens: &[Token], start: usize, separators: &[u8]) -> Option<usize> {
    let first = &tokens[0].text;
    let is_fixed = |&at: &usize| {
        !separators.contains(&first[at])
            && tokens.iter().all(|token| token.text.get(at) == first.get(at))
    };
    let differ = tokens.len() >= 48 && tokens.iter().any(|token| token.text != *first);
    (start..first.len()).find(is_fixed).filter(|_| differ)
}
