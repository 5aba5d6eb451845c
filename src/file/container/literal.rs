//! The Python literals of which the header of a `.npy` file is made.

use std::fmt;

/// The most brackets within one another.
const DEEPEST: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Literal {
    Text(String),
    Count(usize),
    Truth(bool),
    Tuple(Vec<Literal>),
    List(Vec<Literal>),
    Dictionary(Vec<(Literal, Literal)>),
}

impl Literal {
    /// The literal that is all of a text, or else the rest of the text from its first fault.
    pub(super) fn parse(text: &str) -> Result<Self, &str> {
        let mut parser = Parser { rest: text };
        let literal = parser.literal(0);
        literal.filter(|_| parser.rest.trim().is_empty()).ok_or(parser.rest)
    }

    /// The value of a key of a dictionary. As in Python, the last one counts.
    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        let Self::Dictionary(entries) = self else { return None };
        let entry = entries.iter().rfind(|entry| matches!(&entry.0, Self::Text(t) if t == key));
        entry.map(|(_, value)| value)
    }
}

impl fmt::Display for Literal {
    /// Shows a simple literal, and only the brackets of any other.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => write!(f, "'{text:.40}'"),
            Self::Count(count) => write!(f, "{count}"),
            Self::Truth(truth) => f.write_str(if *truth { "True" } else { "False" }),
            Self::Tuple(_) => f.write_str("(...)"),
            Self::List(_) => f.write_str("[...]"),
            Self::Dictionary(_) => f.write_str("{...}"),
        }
    }
}

struct Parser<'t> {
    rest: &'t str,
}

impl Parser<'_> {
    /// Passes blanks, and then `word` if that comes next.
    fn takes(&mut self, word: &str) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(word).map(|rest| self.rest = rest).is_some()
    }

    fn literal(&mut self, depth: usize) -> Option<Literal> {
        let inner = |parser: &mut Self| parser.literal(depth + 1);
        if depth > DEEPEST {
            None
        } else if self.takes("{") {
            let entry = |parser: &mut Self| {
                let key = inner(parser).filter(|_| parser.takes(":"))?;
                Some((key, inner(parser)?))
            };
            self.members("}", entry).map(|(entries, _)| Literal::Dictionary(entries))
        } else if self.takes("[") {
            self.members("]", inner).map(|(items, _)| Literal::List(items))
        } else if self.takes("(") {
            // It is the comma that makes a tuple of one.
            match self.members(")", inner)? {
                (mut items, false) if items.len() == 1 => items.pop(),
                (items, _) => Some(Literal::Tuple(items)),
            }
        } else if self.takes("True") {
            Some(Literal::Truth(true))
        } else if self.takes("False") {
            Some(Literal::Truth(false))
        } else if self.rest.starts_with(|c: char| c.is_ascii_digit()) {
            self.count().map(Literal::Count)
        } else {
            self.text().map(Literal::Text)
        }
    }

    /// The members up to a closing bracket, and whether a comma follows the last.
    fn members<T>(
        &mut self,
        close: &str,
        member: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<(Vec<T>, bool)> {
        let (mut members, mut has_comma) = (Vec::new(), true);
        while !self.takes(close) {
            members.push(has_comma.then(|| member(self))??);
            has_comma = self.takes(",");
        }
        Some((members, has_comma))
    }

    /// A whole number, which Python 2 may have marked as long.
    fn count(&mut self) -> Option<usize> {
        let rest = self.rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let count = self.rest[..self.rest.len() - rest.len()].parse().ok()?;
        self.rest = rest.strip_prefix(['L', 'l']).unwrap_or(rest);
        Some(count)
    }

    /// A string in either quotes, which Python 2 may have marked as Unicode.
    fn text(&mut self) -> Option<String> {
        let mut characters = self.rest.strip_prefix(['u', 'U']).unwrap_or(self.rest).chars();
        let quote = characters.next().filter(|quote| matches!(quote, '\'' | '"'))?;
        let mut text = String::new();
        loop {
            match characters.next()? {
                '\\' => unescape(&mut characters, &mut text)?,
                character if character == quote => break,
                character => text.push(character),
            }
        }
        self.rest = characters.as_str();
        Some(text)
    }
}

/// Appends what the characters after a backslash stand for.
fn unescape(characters: &mut std::str::Chars<'_>, text: &mut String) -> Option<()> {
    let letter = characters.next()?;
    let mut coded = |digits: usize| {
        (0..digits).try_fold(0, |code, _| Some(16 * code + characters.next()?.to_digit(16)?))
    };
    let code = match letter {
        'x' => coded(2)?,
        'u' => coded(4)?,
        'U' => coded(8)?,
        'n' => '\n'.into(),
        'r' => '\r'.into(),
        't' => '\t'.into(),
        '\\' | '\'' | '"' => letter.into(),
        _ => {
            text.push('\\');
            letter.into()
        }
    };
    text.push(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER));
    Some(())
}

#[cfg(test)]
mod tests {
    use super::Literal::{self, Count, Dictionary, List, Text, Truth, Tuple};
    use proptest::prelude::*;
    use py_literal::Value;

    /// Literals with blanks, quotes, escapes and last commas wherever Python allows them.
    fn any_text() -> impl Strategy<Value = String> {
        let simple = prop_oneof![
            "True|False|0|[1-9][0-9]{0,8}",
            r#"'([a-z<|é(),:"\]]|\\[nrt\\']|\\x[0-9a-f]{2}|\\u[0-9a-c][0-9A-F]{3}){0,6}'"#,
            r#""([a-z'{} ]|\\"|\\U0001f6[0-4][0-9]){0,6}""#,
        ];
        simple.prop_recursive(3, 12, 3, |inner| {
            let members = prop::collection::vec((inner.clone(), inner, " {0,2}"), 0..3);
            (members, 0..3, " ?, {0,2}", any::<bool>()).prop_map(|(members, kind, comma, ends)| {
                let has_last = !members.is_empty() && (ends || kind == 2 && members.len() == 1);
                let spell = |(key, value, blank): &(String, String, String)| match kind {
                    0 => format!("{key}{blank}:{blank}{value}"),
                    _ => format!("{blank}{value}{blank}"),
                };
                let body = members.iter().map(spell).collect::<Vec<_>>().join(&comma);
                let [open, close] = [["{", "}"], ["[", "]"], ["(", ")"]][kind as usize];
                format!("{open}{body}{}{close}", if has_last { &comma } else { "" })
            })
        })
    }

    fn ours(value: &Value) -> Literal {
        match value {
            Value::String(text) => Text(text.clone()),
            Value::Integer(count) => Count(count.try_into().unwrap()),
            Value::Boolean(truth) => Truth(*truth),
            Value::Tuple(items) => Tuple(items.iter().map(ours).collect()),
            Value::List(items) => List(items.iter().map(ours).collect()),
            Value::Dict(all) => Dictionary(all.iter().map(|(k, v)| (ours(k), ours(v))).collect()),
            other => panic!("{other} is no part of a header"),
        }
    }

    proptest! {
        #![proptest_config(crate::testing::properties())]

        #[test]
        fn agrees_with_py_literal(text in any_text()) {
            prop_assert_eq!(Literal::parse(&text), Ok(ours(&text.parse().unwrap())));
        }
    }

    #[test]
    fn python_2_and_faults() {
        let pair = Tuple(vec![Text("x".into()), Count(3000)]);
        assert_eq!(Literal::parse("(u'x',\n\t3000L)\n"), Ok(pair));
        assert_eq!(Literal::parse("(7)"), Ok(Count(7)));
        for text in ["", "(1 2)", "(,)", "{'a' 1}", "'a", "1 2", "'\\x4'", &"[".repeat(60_000)] {
            assert!(Literal::parse(text).is_err(), "{text:.9}");
        }
    }
}
