//! Options for the user to paste into a shell.

/// An option with a value from the input, quoted so that a POSIX shell hands it over as it is.
pub(super) fn option(flag: &str, value: &str) -> String {
    // Rust escapes all that does not print, and also quotes and an accent with no letter before it.
    let prints = |c: char| "'\"\\".contains(c) || format!("a{c}").escape_debug().count() == 2;
    let word = if value.chars().all(prints) {
        format!("'{}'", value.replace('\'', r"'\''"))
    } else {
        format!("$'{}'", value.as_bytes().escape_ascii())
    };
    // A word of its own that starts with a hyphen would be taken for another option.
    format!("{flag}{}{word}", if value.starts_with('-') { '=' } else { ' ' })
}

#[cfg(target_os = "linux")]
#[test]
fn a_shell_gives_the_value_back() {
    for value in
        ["Bob's data!", "$HOME `id` \"\\", "é\u{301}*", "a\r'\\n", "\u{202e}1\u{a0}f", "-1!"]
    {
        let hint = option("--column", value);
        assert!(!hint.contains(['\r', '\u{202e}', '\u{a0}']), "{hint}");
        let script = format!("printf '<%s>' {hint}");
        let output = std::process::Command::new("bash").args(["-c", &script]).output().unwrap();
        let between = if value == "-1!" { "=" } else { "><" };
        assert_eq!(String::from_utf8_lossy(&output.stdout), format!("<--column{between}{value}>"));
    }
}
