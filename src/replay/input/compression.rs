//! gzip, zstd and xz, recognised by their first bytes.

use std::io::{self, BufRead, BufReader, Read};

use anyhow::bail;
use flate2::read::MultiGzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::{Stream, peek};

/// A browser or a mail program may compress a compressed file once more.
const MAX_LAYERS: usize = 3;
/// What `zstd --long=31` asks for, and more than any preset of xz.
const MAX_WINDOW_BYTES: u64 = 1 << 31;

/// Takes off every layer of compression. Returns the start of the contents, and the contents.
pub(super) fn unwrap(mut stream: Stream<'_>) -> anyhow::Result<(Vec<u8>, Stream<'_>)> {
    for _ in 0..=MAX_LAYERS {
        let (head, whole) = peek(stream)?;
        stream = match head[..] {
            [0x1f, 0x8b, 8, ..] | [0x1f, 0x8b] => labelled("gzip", MultiGzDecoder::new(whole)),
            [0x28, 0xb5, 0x2f, 0xfd, ..]
            | [0x28, 0xb5, 0x2f]
            | [0x28, 0xb5]
            | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => labelled("zstd", Zstd::new(whole)),
            [0xfd, ..] if is_xz(&head) => {
                let kib = (MAX_WINDOW_BYTES >> 10) as u32;
                labelled("xz", XzReader::new_mem_limit(BufReader::new(whole), true, kib))
            }
            _ => return Ok((head, whole)),
        };
    }
    bail!("it is compressed more than {MAX_LAYERS} times over; unpack it first")
}

/// Also true of a file that is cut short within the magic number.
fn is_xz(head: &[u8]) -> bool {
    head.iter().zip(b"\xfd7zXZ\0").all(|(byte, magic)| byte == magic)
}

fn labelled<'a>(compression: &'static str, decoder: impl Read + 'a) -> Stream<'a> {
    Box::new(Labelled { compression, decoder })
}

/// Says in a decoder's errors what they mean for the user.
struct Labelled<R> {
    compression: &'static str,
    decoder: R,
}

impl<R: Read> Read for Labelled<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            if error.kind() == io::ErrorKind::Interrupted {
                return error;
            }
            let compression = self.compression;
            io::Error::other(format!(
                "the {compression} data is cut short or damaged ({error}); copy the file again"
            ))
        })
    }
}

/// Every frame of a zstd stream, with its checksum tested. The library's own reader stops after
/// the first frame and tests nothing.
struct Zstd<R> {
    source: BufReader<R>,
    frame: FrameDecoder,
    in_frame: bool,
}

impl<R: Read> Zstd<R> {
    fn new(source: R) -> Self {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(MAX_WINDOW_BYTES);
        Self { source: BufReader::new(source), frame, in_frame: false }
    }

    fn open_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.source) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut skipped = self.source.by_ref().take(length.into());
                if io::copy(&mut skipped, &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }

    fn close_frame(&mut self) -> io::Result<()> {
        self.in_frame = false;
        let stored = self.frame.get_checksum_from_data();
        if stored.is_some() && stored != self.frame.get_calculated_checksum() {
            return Err(io::Error::other("wrong checksum"));
        }
        Ok(())
    }
}

impl<R: Read> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.open_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if self.frame.is_finished() {
                self.close_frame()?;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.source, one_block).map_err(io::Error::other)?;
            }
        }
    }
}
