//! Reading text as people save it.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) use super::destination::write;
use crate::{Error, Result};

/// The largest file that is read into memory.
const MAX_FILE_BYTES: u64 = 1 << 30;

/// The bytes of a file, unpacked if gzip has packed them; `-` is standard input.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let failed = |cause: std::io::Error| Error::input(format!("cannot read it: {cause}")).in_file(path);
    let too_large = || Error::limit("the file is larger than the limit of 1 GiB").in_file(path);
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        let file = std::fs::File::open(path).map_err(failed)?;
        if file.metadata().map_err(failed)?.len() > MAX_FILE_BYTES {
            return Err(too_large());
        }
        Box::new(file)
    };
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    match bytes[..] {
        _ if bytes.len() as u64 > MAX_FILE_BYTES => Err(too_large()),
        [0x1f, 0x8b, ..] => unpack(&bytes, MAX_FILE_BYTES).map_err(|error| error.in_file(path)),
        _ => Ok(bytes),
    }
}

/// What gzip has packed, if that is at most `most` bytes.
fn unpack(packed: &[u8], most: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = flate2::bufread::MultiGzDecoder::new(packed).take(most + 1).read_to_end(&mut bytes);
    read.map_err(|cause| Error::input(format!("gunzip would fail on this damaged file: {cause}")))?;
    if bytes.len() as u64 > most {
        return Err(Error::limit("unpacked, the file is larger than the limit of 1 GiB"));
    }
    Ok(bytes)
}

/// The text of a file, with every line ending turned into `\n`.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    decode(&read_bytes(path)?).map_err(|error| error.in_file(path))
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Anything else is taken as Windows-1252:
/// numbers and punctuation read the same in every such code page, so only names can differ.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if malformed || text.contains('\0') {
        return Err(Error::input("this is not a text file").with_help("save it as plain text in UTF-8"));
    }
    let text = text.trim_end_matches('\u{1a}');
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() })
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn unpacking_stops_at_the_limit() {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&[7; 1000]).unwrap();
        let twice = encoder.finish().unwrap().repeat(2);
        assert_eq!(unpack(&twice, 2000).unwrap(), [7; 2000]);
        assert_eq!(unpack(&twice, 1999).unwrap_err().kind(), crate::ErrorKind::Limit);
    }
}
