//! gzip, bzip2, zstd and xz, recognised by their first bytes.

use std::io::{self, BufRead, BufReader, Read};

use anyhow::bail;
use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::{HEAD_BYTES, Stream, peek};
use crate::replay::memory::has_room;

/// A browser or a mail program may compress a compressed file once more.
const MAX_LAYERS: usize = 3;
/// What `zstd --long=31` asks for, and more than any preset of xz.
const MAX_WINDOW_BYTES: u64 = 1 << 31;
const ZSTD_BLOCK_BYTES: u64 = 1 << 17;

/// Takes off every layer of compression. Returns the start of the contents, and the contents.
pub(super) fn unwrap(mut stream: Stream<'_>) -> anyhow::Result<(Vec<u8>, Stream<'_>)> {
    for _ in 0..=MAX_LAYERS {
        let (head, whole) = peek(stream, HEAD_BYTES)?;
        // A file that is cut short within its magic number counts too.
        let starts = |magic: &[u8]| head.len() > 1 && head.iter().zip(magic).all(|(a, b)| a == b);
        stream = match head[..] {
            _ if starts(b"\x1f\x8b\x08") => labelled("gzip", MultiGzDecoder::new(whole)),
            _ if starts(b"\x28\xb5\x2f\xfd") => labelled("zstd", Zstd::new(whole)),
            [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => labelled("zstd", Zstd::new(whole)),
            [b'B', b'Z', ..] if is_bzip2(&head) => labelled("bzip2", MultiBzDecoder::new(whole)),
            _ if starts(b"\xfd7zXZ\0") || head == [0xfd] => {
                let kib = (MAX_WINDOW_BYTES >> 10) as u32;
                labelled("xz", XzReader::new_mem_limit(BufReader::new(whole), true, kib))
            }
            _ => return Ok((head, whole)),
        };
    }
    bail!("it is compressed more than {MAX_LAYERS} times over; unpack it first")
}

/// A block size is followed by the mark of a block or of the end, as far as the file goes.
fn is_bzip2(head: &[u8]) -> bool {
    let [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] = head else { return b"BZh".starts_with(head) };
    let starts = |mark: &[u8; 6]| rest.iter().zip(mark).all(|(byte, mark)| byte == mark);
    starts(b"1AY&SY") || starts(b"\x17\x72\x45\x38\x50\x90")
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
            if error.kind() == io::ErrorKind::OutOfMemory {
                let fault = "out of memory for the window of its compression; unpack it first";
                return io::Error::new(error.kind(), fault);
            }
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
    /// The most that the frame holds back while its window fills.
    held_bytes: u64,
}

impl<R: Read> Zstd<R> {
    fn new(source: R) -> Self {
        let (source, frame) = (BufReader::new(source), FrameDecoder::new());
        Self { source, frame, in_frame: false, held_bytes: 0 }
    }

    fn open_frame(&mut self) -> io::Result<()> {
        // A used decoder would allocate the whole window at once, however little the frame holds.
        (self.frame, self.held_bytes) = (FrameDecoder::new(), 0);
        self.frame.set_max_window_size(MAX_WINDOW_BYTES);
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

    fn decode_block(&mut self) -> io::Result<()> {
        // The library doubles its buffer at each power of two, and panics if it cannot.
        self.held_bytes += ZSTD_BLOCK_BYTES;
        let doubled = usize::try_from(2 * self.held_bytes.min(MAX_WINDOW_BYTES));
        if self.held_bytes > ZSTD_BLOCK_BYTES
            && self.held_bytes.is_power_of_two()
            && !doubled.is_ok_and(has_room)
        {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        let one_block = BlockDecodingStrategy::UptoBlocks(1);
        self.frame.decode_blocks(&mut self.source, one_block).map(drop).map_err(io::Error::other)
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
                self.held_bytes = 0;
                return self.frame.read(buffer);
            } else if self.frame.is_finished() {
                self.close_frame()?;
            } else {
                self.decode_block()?;
            }
        }
    }
}
