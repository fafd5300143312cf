//! Finds a script's encoding and hands it on as bytes in which ASCII is itself.

use std::io::{self, Read};

const CHUNK: usize = 1 << 15;

#[derive(Clone, Copy)]
enum Encoding {
    /// UTF-8 or Latin-1. They differ only within comments, strings and quoted symbols.
    Bytes,
    /// UTF-16 or UTF-32.
    Units { size: usize, big_endian: bool },
}

impl Encoding {
    /// A script starts with a byte-order mark or with ASCII, so its zeros show the encoding.
    fn of(start: &[u8]) -> Encoding {
        let (size, big_endian) = match start {
            [0, 0, ..] => (4, true),
            [_, _, 0, 0, ..] => (4, false),
            [0xFE, 0xFF, ..] | [0, ..] => (2, true),
            [0xFF, 0xFE, ..] | [_, 0, ..] => (2, false),
            _ => return Encoding::Bytes,
        };
        Encoding::Units { size, big_endian }
    }
}

pub(super) struct Decoder<'a> {
    input: &'a mut dyn Read,
    encoding: Option<Encoding>,
    chunk: Vec<u8>,
    /// How much of `chunk` is read and not yet decoded.
    held: usize,
    high_surrogate: Option<u32>,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(input: &'a mut dyn Read) -> Self {
        Decoder { input, encoding: None, chunk: vec![0; CHUNK], held: 0, high_surrogate: None }
    }

    /// Appends what has arrived, waiting only if that is nothing. False at the end of the input.
    pub(super) fn read_into(&mut self, text: &mut Vec<u8>) -> io::Result<bool> {
        let before = text.len();
        while text.len() == before {
            let count = match self.input.read(&mut self.chunk[self.held..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            self.held += count;
            // No command is shorter than four bytes, so this wait keeps no client waiting.
            if self.encoding.is_none() && (self.held >= 4 || count == 0) {
                self.encoding = Some(Encoding::of(&self.chunk[..self.held]));
            }
            match self.encoding {
                None => {}
                Some(Encoding::Bytes) => text.extend(&self.chunk[..std::mem::take(&mut self.held)]),
                Some(Encoding::Units { size, big_endian }) => self.convert(size, big_endian, text),
            }
            if count == 0 {
                break;
            }
        }
        Ok(text.len() > before)
    }

    fn convert(&mut self, size: usize, big_endian: bool, text: &mut Vec<u8>) {
        let whole = self.held - self.held % size;
        for bytes in self.chunk[..whole].chunks(size) {
            let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
            let unit = match big_endian {
                true => bytes.iter().fold(0, append),
                false => bytes.iter().rfold(0, append),
            };
            let code = match (self.high_surrogate.take(), unit) {
                (_, 0xD800..0xDC00) => {
                    self.high_surrogate = Some(unit);
                    continue;
                }
                (Some(high), 0xDC00..0xE000) => 0x10000 + ((high & 0x3FF) << 10 | unit & 0x3FF),
                _ => unit,
            };
            let character = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
            text.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
        self.chunk.copy_within(whole..self.held, 0);
        self.held -= whole;
    }
}
