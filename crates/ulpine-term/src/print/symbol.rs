//! Which names need no quotes.

/// Words that Ulpine's reader takes as symbols, but a stricter one does not.
const RESERVED_ELSEWHERE: [&str; 12] = [
    "assert",
    "echo",
    "exit",
    "pop",
    "push",
    "reset",
    "lambda",
    "BINARY",
    "DECIMAL",
    "HEXADECIMAL",
    "NUMERAL",
    "STRING",
];

pub fn symbol(name: &str) -> String {
    let numeric = matches!(name.as_bytes(), [] | [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..]);
    let simple = name.bytes().all(is_symbol_byte)
        && !numeric
        && !is_reserved(name.as_bytes())
        && !RESERVED_ELSEWHERE.contains(&name);
    if simple { name.into() } else { format!("|{name}|") }
}

#[inline]
pub fn is_symbol_byte(byte: u8) -> bool {
    static TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], b'!');
        while byte <= b'~' {
            table[byte as usize] =
                !matches!(byte, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'"' | b'\'' | b'`')
                    && !matches!(byte, b'#' | b',' | b':' | b';' | b'\\' | b'|');
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

#[inline]
pub fn is_reserved(word: &[u8]) -> bool {
    matches!(word, b"_" | b"!" | b"as" | b"let" | b"forall" | b"exists" | b"match" | b"par")
}
