//! Draws of several different numbers.

use super::*;
use crate::testing::good;

fn lottery(size: usize, is_sorted: bool) -> Vec<Vec<usize>> {
    let mut rng = good(0);
    let draw = |_| {
        let mut items = rand::seq::index::sample(&mut rng, 69, size).into_vec();
        items[..if is_sorted { size } else { 0 }].sort_unstable();
        items
    };
    (0..400).map(draw).collect()
}

/// A header, and the line that `spell` makes of each draw's index and its joined numbers.
fn text(
    draws: &[Vec<usize>],
    header: &str,
    between: &str,
    spell: fn(usize, String) -> String,
) -> String {
    let numbers =
        |draw: &[usize]| draw.iter().map(|item| format!("{:02}", item + 1)).collect::<Vec<_>>();
    let line = |(n, draw): (usize, &Vec<usize>)| spell(n, numbers(draw).join(between)) + "\n";
    header.to_owned() + &draws.iter().enumerate().map(line).collect::<String>()
}

fn subsets(options: &FileOptions, size: usize, text: &str) -> Result<Vec<Vec<usize>>, Error> {
    options.read_subsets(size, text.as_bytes())?.collect()
}

#[test]
fn each_layout_gives_back_its_draws() {
    for (size, is_sorted) in [(5, true), (5, false), (2, true), (3, true), (20, false)] {
        let draws = lottery(size, is_sorted);
        let names: String = (1..=size).map(|n| format!(",n{n}")).collect();
        let dated: fn(usize, String) -> String =
            |n, draw| format!("{}-01-{:02},{draw}", 2000 + n / 28, 1 + n % 28);
        let bonus: fn(usize, String) -> String = |n, draw| format!("{n},{draw},{}", die(other(n)));
        let (span, list) = (format!("2-{}", size + 1), &names[1..]);
        let cases = [
            (None, text(&draws, "", " ", |_, draw| draw)),
            (None, text(&draws, "", ",", |_, draw| draw)),
            (None, text(&draws, "", "\n", |_, draw| draw)),
            (None, text(&draws, "", ", ", |_, draw| draw).replace('\n', ", ")),
            (None, text(&draws, &format!("date{names}\n"), ",", dated)),
            (None, text(&draws, "date,numbers\n", "-", dated)),
            (None, text(&draws, "day,numbers,bonus\n", " ", bonus)),
            (
                Some("numbers"),
                text(&draws, "day,numbers\n", ",", |n, draw| format!("{n},\"{draw}\"")),
            ),
            (Some(&span[..]), text(&draws, "", ",", bonus)),
            (Some(list), text(&draws, &format!("day{names},bonus\n"), ",", bonus)),
            (None, text(&draws, "", ", ", |n, draw| format!("{{\"day\": {n}, \"x\": [{draw}]}}"))),
            (None, text(&draws, "", " ", |n, draw| format!("{{\"day\": {n}, \"x\": \"{draw}\"}}"))),
            (None, text(&draws, "[", ",", |_, draw| format!("[{draw}],")) + "]"),
        ];
        for (column, text) in cases {
            let options = column.into_iter().fold(auto().range(1..=69), FileOptions::column);
            let found = subsets(&options, size, &text);
            assert!(found.as_ref() == Ok(&draws), "{size} in {text:.80}: {:?}", found.err());
        }
    }
}

#[test]
fn a_draw_of_another_size_is_named() {
    let whole = text(&lottery(5, true), "", " ", |_, draw| draw);
    let message = |size, text: &str| subsets(&auto(), size, text).unwrap_err().to_string();
    assert!(message(6, &whole).contains("row 1 has 5 numbers"));
    assert!(message(5, &format!("{whole}1 2 3 4\n{whole}")).contains("row 401 has 4 numbers"));
    assert!(message(5, &format!("{whole}1 2 3 4\n")).contains("the last draw has 4 numbers"));
    assert!(message(0, &whole).contains("at least one item"));
    assert!(message(70, &whole.replace('\n', " ")).contains("70 different numbers of 69"));
    assert!(message(2, "0.25 0.5\n0.125 0.75\n").contains("is not an integer"));
}

#[test]
fn draws_that_are_read_as_a_stream_lead_to_the_option() {
    let (sorted, unsorted) = (lottery(5, true), lottery(5, false));
    let header = "day,a,b,c,d,e\n";
    let in_cells = text(&sorted, header, ",", |n, draw| format!("{n},{draw}"));
    assert_refused(&auto(), &in_cells, "`--subset 5 --column 2-6`");
    assert_refused(&auto().column("all"), &in_cells, "`--subset 5`");
    let with_bonus = text(&sorted, "", ",", |n, draw| format!("{draw},{}", die(other(n))));
    assert_refused(&auto(), with_bonus, "`--subset 5 --column 1-5`");
    let in_one = |draws| text(draws, "day,numbers\n", " ", |n, draw| format!("{n},{draw}"));
    assert_refused(&auto(), in_one(&sorted), "`--subset 5`");
    assert_refused(&auto(), in_one(&unsorted), "`--subset K`");
    let json = text(&sorted, "", ",", |_, draw| format!("{{\"numbers\": [{draw}]}}"));
    assert_refused(&auto(), json, "`--subset 5`");
    let (_, notes) = judge(&auto(), text(&unsorted, "", " ", |_, draw| draw).as_bytes()).unwrap();
    assert!(notes.contains("`--subset 5`"), "{notes}");
    let counter: Vec<Vec<usize>> = (20..420).map(|n| (5 * n..5 * n + 5).collect()).collect();
    let counter = text(&counter, "", " ", |_, row| row);
    assert_eq!(judge(&auto().bits(12), counter.as_bytes()).unwrap().0, Verdict::Fail);
}

#[test]
fn dates_and_weekdays_are_no_numbers_of_a_draw() {
    let draws = lottery(5, true);
    let dates: [fn(usize, String) -> String; 5] = [
        |n, draw| format!("{:02}/{:02}/{},{draw}", 1 + n % 12, 1 + n % 28, 2000 + n / 12),
        |n, draw| format!("{:02}-Feb-{},{draw}", 1 + n % 28, 2000 + n / 28),
        |n, draw| format!("{:02}.01.{},{draw}", 1 + n % 28, 2000 + n / 28),
        |n, draw| format!("\"{} Feb {}\",{draw}", 1 + n % 28, 2000 + n / 28),
        |n, draw| {
            format!("{}-01-{:02},{},{draw}", 2000 + n / 28, 1 + n % 28, ["Wed", "Sat"][n % 2])
        },
    ];
    for (date, names) in dates.into_iter().zip(["date", "date", "date", "date", "date,day"]) {
        for header in [String::new(), format!("{names},n1,n2,n3,n4,n5\n")] {
            let text = text(&draws, &header, ",", date);
            let found = subsets(&auto().range(1..=69), 5, &text);
            assert!(found.as_ref() == Ok(&draws), "{text:.80}: {:?}", found.err());
            let message = subsets(&auto(), 4, &text).unwrap_err().to_string();
            assert!(
                message.contains("has 5 numbers") && message.contains("FIRST-LAST"),
                "{message}"
            );
        }
    }
}
