//! Gzip, `.npy` and `.xlsx` files, written from a sound source and from a flawed one.

use super::Reading::{Asks, Suggests, With};
use super::*;
use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};
use std::io::Write;

const PLAIN: Reading = With("");

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn npy(descr: &str, order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}, }}");
    [&b"\x93NUMPY\x01\0\xb6\0"[..], format!("{header:181}\n").as_bytes(), data].concat()
}

fn vector<const N: usize>(reading: Reading, descr: &str, each: impl Fn(f64) -> [u8; N]) {
    assert_form(reading, |units| {
        npy(&format!("'{descr}'"), "False", "(3000,)", &bytes_of(units, &each))
    });
}

fn zip(members: &[(String, String)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (name, text) in members {
        let file = archive.new_file(name).compression_method(rawzip::CompressionMethod::DEFLATE);
        let (mut entry, config) = file.start().unwrap();
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::fast()));
        writer.write_all(text.as_bytes()).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

/// A workbook with the shared strings `x` and `y`, and the sheets `s0`, `s1` and so on.
fn xlsx(sheets: &[String]) -> Vec<u8> {
    let each = |spell: fn(usize) -> String| (0..sheets.len()).map(spell).collect::<String>();
    let list = each(|n| format!(r#"<sheet name="s{n}" sheetId="{n}" r:id="r{n}"/>"#));
    let links = each(|n| format!(r#"<Relationship Id="r{n}" Target="worksheets/{n}.xml"/>"#));
    let mut members = vec![
        ("xl/workbook.xml".into(), format!("<workbook><sheets>{list}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        (
            "xl/sharedStrings.xml".into(),
            "<sst><si><t>x</t></si><si><r><t>y</t></r></si></sst>".into(),
        ),
    ];
    let sheet = |(n, rows)| {
        (
            format!("xl/worksheets/{n}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        )
    };
    members.extend(sheets.iter().enumerate().map(sheet));
    zip(&members)
}

#[test]
fn gzip_holds_any_other_form() {
    assert_form(PLAIN, |units| gzip(rows(units, |n, x| format!("{n},{x}"))));
    assert_form(With("--format u32"), |units| {
        gzip(bytes_of(units, |x| (word(x, 32) as u32).to_le_bytes()))
    });
    assert_form(PLAIN, |units| {
        gzip(npy("'<f8'", "False", "(3000,)", &bytes_of(units, f64::to_le_bytes)))
    });
    let dice = lines(&below(6, 600), |x| x.to_string());
    assert_eq!(
        read(&auto(), &[gzip(&dice[..300]), gzip(&dice[300..])].concat()[..]),
        Ok((6, below(6, 600)))
    );
    let packed = gzip(&dice);
    assert_refused(&auto(), &packed[..packed.len() - 9], "damaged or cut short");
    assert_refused(&auto(), (0..4).fold(packed.clone(), |inner, _| gzip(inner)), "nested 4 deep");
    assert_refused(&auto(), gzip("").repeat(60_000), "no value for more than 1 MiB");
    assert_eq!(read(&stated(FileFormat::Bytes), &packed[..]).unwrap().1.len(), packed.len() / 4);
}

#[test]
fn arrays_of_any_type_and_shape() {
    vector(PLAIN, "<f8", f64::to_le_bytes);
    vector(PLAIN, ">f4", |x| (x as f32).to_be_bytes());
    vector(PLAIN, "<f2", |x| half(x).to_le_bytes());
    vector(PLAIN, "<i8", |x| i64::from(die(x)).to_le_bytes());
    vector(PLAIN, "|i1", |x| [word(x, 8) as u8 ^ 0x80]);
    vector(PLAIN, "|b1", |x| [u8::from(x < 0.5)]);
    vector(PLAIN, "<u8", |x| word(x, 64).to_le_bytes());
    vector(Suggests("--bits 31"), "<u4", |x| (word(x, 31) as u32).to_le_bytes());
    let others = bytes_of(&(0..3000).map(other).collect::<Vec<_>>(), f64::to_le_bytes);
    let doubles = |units: &[f64]| bytes_of(units, f64::to_le_bytes);
    assert_form(PLAIN, |units| npy("'<c16'", "False", "(1500,)", &doubles(units)));
    assert_form(PLAIN, |units| npy("'<f8'", "False", "(300, 10)", &doubles(units)));
    assert_form(Asks("--column 2"), |units| {
        npy("'<f8'", "True", "(3000, 2)", &[&others[..], &doubles(units)].concat())
    });
    assert_form(PLAIN, |units| {
        let records = units
            .iter()
            .zip(0u16..)
            .flat_map(|(x, n)| [&n.to_le_bytes()[..], &x.to_le_bytes()].concat());
        npy("[('id', '<u2'), ('x', '<f8')]", "False", "(3000,)", &records.collect::<Vec<_>>())
    });
    assert_refused(&auto(), npy("'<f8'", "False", "(3001,)", &others), "cut short");
    assert_refused(&auto(), npy("'|O'", "False", "(3,)", &others), "holds no numbers");
    let huge = npy("'<f8'", "True", "(100000000, 2)", &[]);
    let message = read(&auto(), huge.chain(std::io::repeat(0))).unwrap_err().to_string();
    assert!(message.contains("256 MiB at most"), "{message}");
}

#[test]
fn spreadsheets() {
    let header = r#"<row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c></row>"#;
    let column = |units: &[f64]| rows(units, |_, x| format!("<row><c><v>{x}</v></c></row>"));
    let others = column(&(0..3000).map(other).collect::<Vec<_>>());
    assert_form(PLAIN, |units| xlsx(&[header.into(), column(units)]));
    assert_form(Asks("--column s1!"), |units| xlsx(&[others.clone(), column(units)]));
    assert_form(Asks("--column y"), |units| {
        let row = |n, x| {
            format!(
                r#"<row><c r="B{}"><v>{}</v></c><c><f>RAND()</f><v>{x}</v></c></row>"#,
                n + 3,
                other(n)
            )
        };
        xlsx(&[header.to_owned() + &rows(units, row)])
    });
    assert_form(PLAIN, |units| {
        xlsx(&[rows(units, |_, x| format!(r#"<row><c t="b"><v>{}</v></c></row>"#, word(x, 1)))])
    });
    let failed = others.clone() + r#"<row><c t="e"><v>#N/A</v></c></row>"#;
    assert_refused(&auto(), xlsx(&[failed]), "row 3001, column 1: `#N/A`");
    assert_refused(
        &auto(),
        xlsx(&["<row><c><f>RAND()</f><v/></c></row>".into()]),
        "never computed",
    );
    assert_refused(&auto(), xlsx(&[" ".repeat(2 << 20)]), "may have 1 MiB");
    assert_refused(&auto(), zip(&[("a.npy".into(), others)]), "(zip, as .npz");
}
