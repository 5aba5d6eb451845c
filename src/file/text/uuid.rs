//! UUIDs (RFC 9562), whose version and variant take six of their 128 bits.

use super::lexer::Token;
use super::values::Bits;
use crate::Error;

/// Reads UUIDs of one version, or with none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Uuids {
    version: Option<u8>,
    /// The free bits of the two bytes that hold the fixed ones. They are gathered apart, so that
    /// all other bytes stay whole.
    spare: Bits,
}

impl Uuids {
    /// The reader of these tokens, if they are UUIDs.
    pub(super) fn of(tokens: &[Token]) -> Result<Option<Self>, Error> {
        let all: Vec<[u8; 16]> = tokens.iter().filter_map(|token| parse(&token.text)).collect();
        let Some(first) = all.first().filter(|_| 10 * all.len() >= 9 * tokens.len()) else {
            return Ok(None);
        };
        // Chance gives one in 64 the fixed bits of a version.
        let shared =
            version(first).filter(|_| all.iter().all(|other| version(other) == version(first)));
        let has_hyphens = tokens[0].text.contains(&b'-');
        match shared {
            Some(4) if has_hyphens || all.len() >= 8 => {}
            _ if !has_hyphens => return Ok(None),
            Some(number @ (1 | 2 | 6 | 7)) => {
                return Err(Error::invalid_input(format!(
                    "these are UUIDs of version {number}, which hold a time and perhaps a counter: \
                     cut out the digits that should be random"
                )));
            }
            _ => {}
        }
        Ok(Some(Self {
            version: shared.filter(|version| (3..=8).contains(version)),
            spare: Bits::default(),
        }))
    }

    pub(super) fn description(self) -> String {
        match self.version {
            Some(version) => format!("UUIDs of version {version}, without their 6 fixed bits"),
            None => "UUIDs with no fixed bits".into(),
        }
    }

    /// Appends the free bits of a token, as bytes.
    pub(super) fn read(&mut self, token: &Token, out: &mut Vec<u64>) -> Result<(), Error> {
        let bytes = parse(&token.text)
            .filter(|bytes| self.version.is_none_or(|v| version(bytes) == Some(v)));
        let bytes = bytes.ok_or_else(|| token.error("is not a UUID like those before it"))?;
        for (index, byte) in bytes.into_iter().enumerate() {
            match (self.version, index) {
                (Some(_), 6) => self.spare.push(byte & 0x0f, 4, out),
                (Some(_), 8) => self.spare.push(byte & 0x3f, 6, out),
                _ => out.push(byte.into()),
            }
        }
        Ok(())
    }
}

/// The bytes of 32 hexadecimal digits, with hyphens in the usual places or with none.
fn parse(text: &[u8]) -> Option<[u8; 16]> {
    let text = text.strip_prefix(b"urn:uuid:").unwrap_or(text);
    let is_grouped = text.len() == 36 && [8, 13, 18, 23].iter().all(|&at| text[at] == b'-');
    let digits = text.iter().filter(|&&byte| !is_grouped || byte != b'-');
    let append = |(value, count): (u128, u32), &byte| {
        Some((value << 4 | u128::from(char::from(byte).to_digit(16)?), count + 1))
    };
    let (value, count) = digits.into_iter().try_fold((0, 0), append)?;
    (count == 32).then(|| value.to_be_bytes())
}

/// The version, if the variant is the standard one.
fn version(bytes: &[u8; 16]) -> Option<u8> {
    (bytes[8] >> 6 == 0b10).then_some(bytes[6] >> 4)
}
