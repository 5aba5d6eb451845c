//! Texts that spell their values in ways which are easy to misread.

use super::*;

#[test]
fn escapes_of_json_are_decoded_wherever_the_strings_stand() {
    let base64: String = ('A'..='Z').chain('a'..='z').chain('0'..='9').chain(['+', '/']).collect();
    for alphabet in [base64, ('!'..='~').collect()] {
        let draws = below(alphabet.len() as u64, 3000);
        let escaped = |&draw: &u64| match alphabet.as_bytes()[draw as usize] {
            byte @ (b'+' | b'<' | b'&') => format!("\\u{byte:04X}"),
            byte @ (b'/' | b'"' | b'\\') => format!("\\{}", char::from(byte)),
            byte => char::from(byte).into(),
        };
        let string =
            |draws: &[u64]| format!("\"{}\"", draws.iter().map(escaped).collect::<String>());
        let strings: Vec<String> = draws.chunks(30).map(string).collect();
        let list = strings.join(", ");
        let texts =
            [format!("{{\"token\"\n\t: [{list}]}}"), format!("[{list}]"), strings.join("\n")];
        for text in texts {
            let found = read(&auto().alphabet(&alphabet), text.as_bytes());
            assert!(
                found == Ok((alphabet.len() as u128, draws.clone())),
                "{text:.50}: {:?}",
                found.err()
            );
        }
    }
    for text in ["[4, null, 6]", "# made today\n{\"x\": 4}\n// and later\n{\"x\": 6}\n"] {
        assert_eq!(read(&auto().range(1..=6), text.as_bytes()), Ok((6, vec![3, 5])));
    }
}

#[test]
fn an_empty_column_beside_a_counter_is_named() {
    let each = |header: &str, spell: fn(u64) -> String| {
        header.to_owned() + &lines(&Vec::from_iter(1..300), spell)
    };
    let texts = [
        each("n,value\n", |n| format!("{n},")),
        each("value;n\n", |n| format!(";{n}")),
        each("Today\nid\ttime\tvalue\n", |n| format!("{n}\t{}\t", 3 * n)),
        each("", |n| format!("{{\"n\": {n}, \"value\": null}}")),
    ];
    for text in &texts {
        assert_refused(&auto(), text, "`value` is empty");
    }
    assert_refused(&auto().column("value"), &texts[0], "`value` is empty");
    let counter = each("next number\n", |n| n.to_string());
    assert_eq!(judge(&auto().bits(16), counter.as_bytes()).unwrap().0, Verdict::Fail);
}

#[test]
fn dumps_in_the_other_byte_order_give_back_their_bytes() {
    let data: Vec<u8> = below(256, 3003).into_iter().map(|byte| byte as u8).collect();
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    let dump = |data: &[u8], spell: &dyn Fn(usize, &[u8], String) -> String| -> String {
        let shown = |&byte: &u8| if (32..127).contains(&byte) { char::from(byte) } else { '.' };
        let line =
            |(n, piece): (usize, &[u8])| spell(16 * n, piece, piece.iter().map(shown).collect());
        data.chunks(16).enumerate().map(line).collect()
    };
    for size in [2, 4, 8] {
        // `xxd -e -g SIZE`
        let little = |word: &[u8]| {
            format!(" {:>1$}", hex(&word.iter().rev().copied().collect::<Vec<_>>()), 2 * size)
        };
        let xxd = dump(&data, &|at, piece, characters| {
            let words: String = piece.chunks(size).map(little).collect();
            format!("{at:08x}:{words:0$}  {characters}\n", 32 + 16 / size)
        });
        // `od --endian=big -t xSIZE`, and the same with `z`
        let big = |piece: &[u8]| -> String {
            piece.chunks(size).map(|word| format!(" {:0<1$}", hex(word), 2 * size)).collect()
        };
        let od = |data: &[u8]| {
            dump(data, &|at, piece, _| format!("{at:07o}{}\n", big(piece)))
                + &format!("{:07o}\n", data.len())
        };
        let odz =
            dump(&data[..2992], &|at, piece, shown| format!("{at:07o}{}  >{shown}<\n", big(piece)));
        for (text, length) in [(xxd, 3003), (od(&data), 3003), (odz, 2992)] {
            let bytes = read(&auto().range(0..=255), text.as_bytes());
            assert!(bytes == read(&auto(), &data[..length]), "{text:.70}");
        }
        let (_, notes) = judge(&auto(), od(&data[..3000]).as_bytes()).unwrap();
        assert!(notes.contains("does not show its byte order"), "{notes}");
    }
}

#[test]
fn uuids_need_no_hyphens() {
    let uuids = |units: &[f64], version: fn(usize) -> u128| -> String {
        let uuid = |(n, piece): (usize, &[f64])| {
            let bits = piece.iter().fold(0, |bits, &x| bits << 8 | u128::from(word(x, 8)));
            format!("{:032x}\n", bits & !(0xf << 76 | 3 << 62) | version(n) << 76 | 2 << 62)
        };
        units.chunks_exact(16).enumerate().map(uuid).collect()
    };
    assert_form(Reading::With(""), |units| uuids(units, |_| 5));
    assert_form(Reading::With(""), |units| uuids(units, |_| 3));
    let sample = units(1, 3000, true);
    assert_refused(&auto(), uuids(&sample, |_| 7), "version 7, which hold a time");
    assert_refused(&auto(), uuids(&sample, |n| [4, 7][n % 2]), "several versions");
    let stuck = uuids(&sample[..16], |_| 7).repeat(200);
    assert_eq!(judge(&auto(), stuck.as_bytes()).unwrap().0, Verdict::Fail);
}

#[test]
fn only_the_last_word_of_a_dump_without_offsets_may_be_padded() {
    type Spell = fn(u64) -> String;
    let spellings: [Spell; 4] = [
        |word| format!(" {word:016x}"),
        |word| format!(" {word:20}"),
        |word| format!(" {:20}", word.cast_signed()),
        |word| format!(" {word:022o}"),
    ];
    let words = random_words(1, 1000);
    for (spell, per_line) in spellings.into_iter().flat_map(|spell| [(spell, 1), (spell, 2)]) {
        let options = if per_line == 1 { auto() } else { auto().column("all") };
        let dump = |parts: &[&[u64]]| -> String {
            let line = |line: &[u64]| line.iter().copied().map(spell).collect::<String>() + "\n";
            parts.concat().chunks(per_line).map(line).collect()
        };
        let count = |text: String| read(&options, text.as_bytes()).unwrap().1.len();
        let (verdict, notes) = judge(&options, dump(&[&words, &[43]]).as_bytes()).unwrap();
        assert!(verdict == Verdict::Pass && notes.contains("part of a word, 1 byte"), "{notes}");
        assert_eq!(count(dump(&[&words, &[1 << 48]])), 1001);
        assert_eq!(count(dump(&[&words, &[43], &words[..1]])), 1002);
        assert_eq!(count(dump(&[&words, &[43, 44]])), 1001);
    }
    let long = lines(&random_words(1, 60_000), spellings[1]) + &lines(&[0], spellings[1]);
    assert_eq!(read(&auto(), long.as_bytes()).unwrap().1.len(), 60_000);
    let ragged = lines(&words, |word| word.to_string()) + "43\n";
    assert_eq!(read(&auto(), ragged.as_bytes()).unwrap().1.len(), 1001);
}

#[test]
fn a_text_of_comments_alone_is_said_to_be_one() {
    for mark in ["#", "%", "//"] {
        let colours = lines(&below(1 << 24, 500), |colour| format!("{mark}{colour:06x}"));
        let (verdict, notes) = judge(&auto().format(FileFormat::Hex), colours.as_bytes()).unwrap();
        assert_eq!(verdict, Verdict::Inconclusive);
        assert!(notes.contains(&format!("only comments: if `{mark}`")), "{notes}");
    }
}
