//! Learned weights in a grammar's text: compressed with a checksum, and written in Base64.

use std::io::{Read, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use flate2::Compression;
use flate2::bufread::ZlibDecoder;
use flate2::write::ZlibEncoder;

#[derive(Debug, PartialEq, Eq)]
pub struct Payload {
    text: String,
    bytes: Vec<u8>,
}

impl Payload {
    /// Stands for the layout of the bytes and for the features that the weights belong to.
    pub const VERSION: u32 = 1;

    pub fn new(bytes: Vec<u8>) -> Payload {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        let packed = encoder.write_all(&bytes).and_then(|()| encoder.finish()).expect("memory can be written to");
        Payload { text: STANDARD_NO_PAD.encode(packed), bytes }
    }

    /// `None` if the text is damaged.
    pub fn read(text: &str) -> Option<Payload> {
        /// Far more than training writes.
        const MOST_BYTES: u64 = 1 << 26;
        let packed = STANDARD_NO_PAD.decode(text).ok()?;
        let mut decoder = ZlibDecoder::new(&packed[..]);
        let mut bytes = Vec::new();
        decoder.by_ref().take(MOST_BYTES).read_to_end(&mut bytes).ok()?;
        decoder.get_ref().is_empty().then(|| Payload { text: text.to_owned(), bytes })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The end of the text, where the checksum is, so it tells payloads apart.
    pub fn ending(&self) -> &str {
        &self.text[self.text.len().saturating_sub(8)..]
    }
}
