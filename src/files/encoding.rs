//! Bytes to text and back, so that what is not edited keeps its bytes.

use std::io;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::TextFile;

const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    MarkedUtf8,
    Utf16 {
        big_endian: bool,
        marked: bool,
    },
    Windows1252,
}

impl Encoding {
    /// A whole file.
    pub fn encode(self, text: &str) -> io::Result<Vec<u8>> {
        let marked = matches!(self, Self::MarkedUtf8 | Self::Utf16 { marked: true, .. });
        let mut bytes = self.encode_part(if marked { "\u{feff}" } else { "" })?;
        bytes.extend(self.encode_part(text)?);
        Ok(bytes)
    }

    /// Text to append to a file.
    pub fn encode_part(self, text: &str) -> io::Result<Vec<u8>> {
        Ok(match self {
            Self::Utf8 | Self::MarkedUtf8 => text.as_bytes().to_vec(),
            Self::Utf16 { big_endian: true, .. } => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Utf16 { big_endian: false, .. } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Windows1252 => match WINDOWS_1252.encode(text) {
                (bytes, _, false) => bytes.into_owned(),
                _ => {
                    return Err(invalid(
                        "it is in Windows-1252, which lacks a character to be written; save it as UTF-8",
                    ));
                }
            },
        })
    }
}

fn invalid(message: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message.into())
}

pub fn decode(bytes: Vec<u8>) -> io::Result<TextFile> {
    let file = match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(invalid("it is in UTF-32; save it as UTF-8")),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(invalid("it is an office document or an archive, not text; export a spreadsheet as CSV"));
        }
        [0xff, 0xfe, rest @ ..] => decode_utf16(rest, false, true)?,
        [0xfe, 0xff, rest @ ..] => decode_utf16(rest, true, true)?,
        [1..=255, 0, ..] => decode_utf16(&bytes, false, false)?,
        [0, 1..=255, ..] => decode_utf16(&bytes, true, false)?,
        _ => decode_bytewise(bytes)?,
    };
    match file.text.find('\0') {
        Some(at) => {
            Err(invalid(format!("it is not text: line {} holds a zero byte", line_at(file.text.as_bytes(), at))))
        }
        None => Ok(file),
    }
}

/// Like [`decode`], for a file that a crash may have cut off inside a character or padded with zero bytes.
pub fn decode_lossy_end(mut bytes: Vec<u8>) -> io::Result<TextFile> {
    let last_line = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    let is_utf16 = bytes.starts_with(b"\xff\xfe") || bytes.iter().take(4).any(|&byte| byte == 0);
    if !is_utf16 && str::from_utf8(&bytes[..last_line]).is_ok() {
        let end = bytes.split_off(last_line);
        bytes.extend(String::from_utf8_lossy(&end).replace('\0', "\u{fffd}").into_bytes());
    }
    decode(bytes)
}

fn decode_utf16(bytes: &[u8], big_endian: bool, marked: bool) -> io::Result<TextFile> {
    let codec = if big_endian { UTF_16BE } else { UTF_16LE };
    let text = codec.decode_without_bom_handling_and_without_replacement(bytes);
    let text = text.ok_or_else(|| invalid("it starts like UTF-16 text, but is damaged or not text"))?;
    Ok(TextFile { text: text.into_owned(), encoding: Encoding::Utf16 { big_endian, marked } })
}

fn decode_bytewise(mut bytes: Vec<u8>) -> io::Result<TextFile> {
    let marked = bytes.starts_with(UTF_8_MARK);
    if marked {
        bytes.drain(..UTF_8_MARK.len());
    }
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok(TextFile { text, encoding: if marked { Encoding::MarkedUtf8 } else { Encoding::Utf8 } }),
        Err(error) => error,
    };
    let bytes = error.as_bytes();
    if marked || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        let line = line_at(bytes, error.utf8_error().valid_up_to());
        return Err(invalid(format!("it mixes UTF-8 with another encoding, first on line {line}; save it as UTF-8")));
    }
    let text = WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
    Ok(TextFile { text, encoding: Encoding::Windows1252 })
}

fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes[..offset].iter().filter(|&&byte| byte == b'\n').count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_is_recognised_and_keeps_its_bytes() {
        let text = "% Zoë pays 5 €\r\nvar 1..3: x;";
        let wide = [(false, false), (false, true), (true, false), (true, true)]
            .map(|(big_endian, marked)| Encoding::Utf16 { big_endian, marked });
        for encoding in [Encoding::Utf8, Encoding::MarkedUtf8, Encoding::Windows1252].into_iter().chain(wide) {
            let bytes = encoding.encode(text).unwrap();
            assert_eq!(decode(bytes).unwrap(), TextFile { text: text.to_owned(), encoding });
        }
    }

    #[test]
    fn what_cannot_be_read_for_sure_is_refused_with_the_cause() {
        let cause = |bytes: &[u8]| decode(bytes.to_vec()).unwrap_err().to_string();
        assert!(cause(b"x \xe2\x89\xa0 y\n% Zo\xeb\n").contains("another encoding, first on line 2"));
        assert!(cause(b"\xff\xfe\0\0x\0\0\0").contains("UTF-32"));
        assert!(cause(b"\xff\xfex\0y").contains("damaged"));
        assert!(cause(b"var\n\0").contains("line 2 holds a zero byte"));
        assert!(Encoding::Windows1252.encode("x ≠ y").is_err());
    }

    #[test]
    fn a_cut_inside_a_character_spoils_only_the_last_line() {
        assert_eq!(decode_lossy_end(b"Zo\xc3\xab\nZo\xc3".to_vec()).unwrap().text, "Zoë\nZo\u{fffd}");
        assert_eq!(decode_lossy_end(b"first\n\0".to_vec()).unwrap().text, "first\n\u{fffd}");
    }
}
