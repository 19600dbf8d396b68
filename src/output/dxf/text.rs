//! Strings as a TEXT entity holds them, in the file's code page.

/// The mean step from one character of CAD's standard font to the next, in heights.
pub(super) const ADVANCE: f64 = 0.9;

pub(super) fn escaped(string: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let has_codes = string.contains(['Ø', '°', '±']) || string.contains("%%");
    for character in string.chars() {
        match character {
            'Ø' => bytes.extend(b"%%c"),
            '°' => bytes.extend(b"%%d"),
            '±' => bytes.extend(b"%%p"),
            '%' if has_codes => bytes.extend(b"%%%"),
            '^' => bytes.extend(b"^ "),
            ' '..='[' | ']'..='~' | '\u{a0}'..='\u{ff}' => bytes.push(character as u8),
            _ => character
                .encode_utf16(&mut [0; 2])
                .iter()
                .for_each(|unit| bytes.extend(format!("\\U+{unit:04X}").bytes())),
        }
    }
    bytes
}

#[cfg(test)]
mod tests {
    #[test]
    fn codes_in_a_string_stay_text() {
        let cases: [(&str, &[u8]); 5] = [
            ("5% Ø8", b"5%%% %%c8"),
            ("%%u 5%", b"%%%%%%u 5%%%"),
            ("a^J\\U+0041", b"a^ J\\U+005CU+0041"),
            ("5% \u{e9}\u{160}", b"5% \xe9\\U+0160"),
            ("\n", b"\\U+000A"),
        ];
        for (string, bytes) in cases {
            assert_eq!(super::escaped(string), bytes, "{string}");
        }
    }
}
