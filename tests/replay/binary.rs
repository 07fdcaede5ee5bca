//! Compressed files and oracleGeneral.

use std::io::Write;

use super::*;

/// The lines 1, 2 and 1, from `gzip`, `zstd --long=31` and `xz`.
const GZIP: &[u8] =
    b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\x33\xe4\x32\xe2\x32\xe4\x02\x00\x5a\x36\x69\x45\
    \x06\x00\x00\x00";
const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd\x04\xa8\x31\x00\x00\x31\x0a\x32\x0a\x31\x0a\xc8\xe2\x1e\x07";
const XZ: &[u8] =
    b"\xfd\x37\x7a\x58\x5a\x00\x00\x04\xe6\xd6\xb4\x46\x02\x00\x21\x01\x16\x00\x00\x00\x74\x2f\
    \xe5\xa3\x01\x00\x05\x31\x0a\x32\x0a\x31\x0a\x00\x00\x00\xf9\x23\x10\xc7\x7f\x4b\x85\xe7\
    \x00\x01\x1e\x06\xc1\x2f\xa4\x1d\x1f\xb6\xf3\x7d\x01\x00\x00\x00\x00\x04\x59\x5a";
const SKIPPABLE_FRAME: &[u8] = b"\x50\x2a\x4d\x18\x02\0\0\0hi";

fn oracle(records: &[(u64, i64)]) -> Vec<u8> {
    let record = |&(id, next): &(u64, i64)| {
        // This time starts with the bytes of a byte-order mark.
        let (time, size) = (0xfeff_u32.to_le_bytes(), 1_u32.to_le_bytes());
        [&time[..], &id.to_le_bytes(), &size, &next.to_le_bytes()].concat()
    };
    records.iter().flat_map(record).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_member_of_a_compressed_file_is_read() {
    for packed in [GZIP, ZSTD, XZ] {
        assert_eq!(tally(packed, ""), [3, 1, 0]);
        assert_eq!(tally(packed.repeat(2), ""), [6, 4, 0]);
        assert_eq!(tally(gzip(packed), ""), [3, 1, 0]);
    }
    assert_eq!(tally([SKIPPABLE_FRAME, ZSTD, SKIPPABLE_FRAME, ZSTD].concat(), ""), [6, 4, 0]);
}

#[test]
fn a_compressed_file_cut_anywhere_is_refused() {
    for packed in [GZIP, ZSTD, XZ] {
        let twice = packed.repeat(2);
        for length in (2..twice.len()).filter(|&length| length != packed.len()) {
            pipe(&twice[..length], "").assert_refused(1, &["cut short"]);
        }
    }
    pipe([ZSTD, &SKIPPABLE_FRAME[..9]].concat(), "").assert_refused(1, &["cut short"]);
}

#[test]
fn a_changed_byte_fails_the_checksum() {
    for (packed, position) in [(GZIP, GZIP.len() - 8), (ZSTD, ZSTD.len() - 6), (XZ, 29)] {
        let mut damaged = packed.to_vec();
        damaged[position] ^= 1;
        pipe(damaged, "").assert_refused(1, &["damaged"]);
    }
}

#[test]
fn oracle_general_is_read_whole_or_not_at_all() {
    let bytes = oracle(&[(u64::MAX, 3), (0, i64::MAX), (u64::MAX, -1)]);
    assert_eq!(tally(&bytes, ""), [3, 1, 0]);
    assert_eq!(tally(gzip(&bytes), "--format oracleGeneral"), [3, 1, 0]);
    pipe(&bytes[..71], "").assert_refused(1, &["cut short", "record 3"]);
    pipe(&bytes[..7], "").assert_refused(1, &["--format"]);
    assert!(pipe(&bytes[..48], "").stderr.contains("part of a longer trace"));
    pipe(&bytes, "--format text").assert_refused(1, &["binary"]);
    pipe("1\n".repeat(12), "--format oracle-general").assert_refused(1, &["it is text"]);
}

#[test]
fn other_files_are_refused_for_what_they_are() {
    let mut random = fastrand::Rng::with_seed(7);
    let noise: Vec<u8> = (0..2400).map(|_| random.u8(..)).collect();
    for (bytes, words) in [
        (&noise[..], "neither text"),
        (&[0; 2400], "neither text"),
        (b"BZh91AY&SY\x01\x02", "bzip2"),
        (b"PK\x03\x04\x14\0", "zip"),
        (b"1\0\0\0\n\0\0\0", "UTF-32"),
        (&gzip(b""), "empty"),
    ] {
        pipe(bytes, "").assert_refused(1, &[words]);
    }
}
