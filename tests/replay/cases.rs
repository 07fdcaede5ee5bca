//! Files in the layouts that real tools write, most of them with the same twelve requests.

use super::*;

enum Outcome {
    /// The requests, the distinct pages and the misses of `lru` with three frames.
    Read([u64; 3]),
    /// The counts, and a warning that names this flag.
    Warned([u64; 3], &'static str),
    /// The trace is refused with these words.
    Refused(&'static str),
}

use Outcome::*;

const RIGHT: Outcome = Read([12, 5, 10]);
const SIZED: Outcome = Warned([12, 5, 10], "--size-column 3");

#[track_caller]
fn check(name: &str, content: impl AsRef<[u8]>, flags: &str, outcome: Outcome) {
    let reply = file(name, content, &format!("{flags} --policy lru --frames 3 --csv"));
    let (counts, flag) = match outcome {
        Read(counts) => (counts, None),
        Warned(counts, flag) => (counts, Some(flag)),
        Refused(words) => return reply.assert_refused(1, &[words]),
    };
    let record = &reply.records()[0];
    assert_eq!(["requests", "distinct_pages", "misses"].map(|it| number(record, it)), counts);
    let named = |warning: &str| flag.is_none_or(|flag| warning.contains(flag));
    assert_eq!(reply.warnings().any(named), flag.is_some(), "{}", reply.stderr);
}

#[test]
fn four_numbers_are_not_arc() {
    let lrb = lines(|row, page| format!("{} {page} {} 1", row + 1, 300 + page));
    check("time-id-size-feature.tr", &lrb, "", Refused("--column"));
    check("time-id-size-feature.tr", &lrb, "--column 2", RIGHT);
    let threads = lines(|row, page| format!("{} {page} 4096 1", row + 1));
    check("comment-header.txt", format!("# time page size thread\n{threads}"), "", SIZED);
    let next = lines(|_, page| format!("0, {page}, 64, -1"));
    let header = "# time, object, size, next_access_vtime";
    check("object-next-access.csv", format!("{header}\n{next}"), "", SIZED);
}

#[test]
fn five_fields_with_an_operation_are_not_spc() {
    let text = lines(|row, page| format!("{},{page},4096,R,0.{}", 9000 + row, row + 1));
    check("time-page-size-op-latency.csv", &text, "", Refused("--column"));
    check("time-page-size-op-latency.csv", &text, "--column 2", RIGHT);
}

#[test]
fn an_array_of_numbers_is_not_oracle_general() {
    let bytes = [1_u64, 2, 3, 1, 4, 2, 1, 3, 4, 1, 3, 2].map(u64::to_le_bytes).concat();
    check("pages-u64le.bin", &bytes, "", Refused("--format u64le"));
    check("pages-u64le.bin", &bytes, "--format u64le", Read([12, 4, 8]));
}

#[test]
fn addresses_are_divided_into_pages() {
    let address = |row: usize, page: u64| 0x52_a1c0 + page * 4096 + 8 * row as u64;
    let operation = |row: usize| ["R", "R", "W"][row % 3];
    let bare = lines(|row, page| format!("{:08x} {}", address(row, page), operation(row)));
    check("hex-addresses.trace", &bare, "", Warned([12, 12, 12], "--page-size 4096"));
    check("hex-addresses.trace", &bare, "--page-size 4096", RIGHT);
    let marked = lines(|row, page| format!("{:#x},{}", address(row, page), operation(row)));
    check("address-header.csv", format!("address,op\n{marked}"), "--page-size 4096", RIGHT);
}

#[test]
fn sizes_split_requests() {
    let rows = lines(|row, page| format!("{row}.5,R,0,{},8192", page * 4096));
    let text = format!("Timestamp,IOType,LUN,Offset,Size\n{rows}");
    let flags = "--column LUN,Offset --size-column Size --page-size 4096";
    check("offset-and-size.csv", text, flags, Read([24, 8, 22]));
}

#[test]
fn a_slip_in_one_of_two_columns_is_refused() {
    let text = "relation,block\nparts,1\nparts,2\nbins,1\nparts,l\nparts,2\nbins,1\n";
    check("relation-block-slip.csv", text, "--column relation,block", Refused("line 5"));
    check("first.csv", "parts,l\nparts,2\nbins,1\nparts,2\n", "--column 1,2", Refused("line 1"));
}

#[test]
fn what_is_glued_or_ignored_is_warned_of() {
    let glued = lines(|row, page| format!("{}{page}", ["R", "W"][row % 2]));
    check("op-glued.txt", glued, "", Warned([12, 7, 12], "--op-column 1"));
    for step in [0, 1] {
        let timed = lines(|row, page| format!("{}:{page}", 1_700_000_000 + step * row / 6));
        assert!(pipe(timed, "").warnings().any(|it| it.contains("--delimiter ':' --column 2")));
    }
    let rows = "71,SET,30,1,9\n71,GET,30,3,9\n72,GET,0,2,9\n71,GET,30,1,9\n";
    let text = format!("key,op,size,op_count,key_size\n{rows}");
    check("repeat-count.csv", text, "--column key", Warned([4, 2, 2], "--repeat-column 4"));
}

#[test]
fn a_json_list_or_object_is_refused_as_that_under_any_flag() {
    for (value, kind) in [("[1, 2]", "JSON list"), (r#"{"file": 1}"#, "JSON object")] {
        let text = lines(|row, page| format!(r#"{{"at": {row}, "page": {page}, "all": {value}}}"#));
        for flags in ["", "--page-names", "--page-size 4096"] {
            check("a.jsonl", &text, &format!("--column all {flags}"), Refused(kind));
        }
        check("a.jsonl", &text, "--column page", RIGHT);
        assert!(!pipe(&text, "--column all").stderr.contains("--page-names"));
    }
    let absent = r#"{"page":1} {"other":2}"#;
    assert!(!pipe(absent, "").stderr.contains("NULL"));
    let nulls = lines(|row, _| format!(r#"{{"at": {row}, "page": null}}"#));
    check("a.jsonl", nulls, "--column page --page-names", Warned([12, 1, 1], "one page"));
    let quoted = lines(|row, page| format!("{row},\"[{page}, 1]\""));
    check("a.csv", quoted, "--column 2", Warned([12, 5, 10], "look like lists"));
}

#[test]
fn offsets_that_may_count_sectors_get_advice_that_works() {
    for (size, advice) in
        [(16, "--size-column 5 --page-size 8"), (8192, "--size-column 5 --offset-unit 512")]
    {
        let text = lines(|row, page| format!("8,{row},R,{},{size}", 70_000_000 + 8 * page));
        check("a.csv", &text, "--column 4", Warned([12, 5, 10], advice));
        assert!(
            pipe(&text, "--column 4 --page-size 4096").warnings().any(|it| it.contains(advice))
        );
        check("a.csv", &text, &format!("--column 4 {advice}"), Read([24, 8, 22]));
    }
    let bare = lines(|_, page| (63 + 800 * page).to_string());
    check("a.txt", &bare, "--page-size 4096", Warned([12, 2, 2], "--offset-unit 512"));
    check("a.txt", &bare, "--page-size 4096 --offset-unit 512", RIGHT);
    check("a.txt", &bare, "--page-size 4096 --offset-unit 1", Read([12, 2, 2]));
}

#[test]
fn a_row_may_end_in_a_remark_once_the_columns_are_given() {
    let remarks = [" first use", "", " same block, now dirty", " read again", " a 2nd time"];
    let rows = lines(|row, page| format!("{} 1a{page}4{}", row % 2, remarks[(row + 2) % 5]));
    check("a.din", &rows, "--column 2 --op-column 1 --page-size 16", RIGHT);
    check(
        "a.din",
        format!("op addr note\n{rows}"),
        "--column addr --op-column op --radix 16",
        RIGHT,
    );
    let far_down = format!("{}1,6,the last one\n", "1,5\n".repeat(300));
    assert_eq!(tally(far_down, "--column 2"), [301, 299, 0]);
    // Two rows on one line, a page that a comma has shifted, and an operation that is missing.
    for (text, flags) in [
        ("R 5\nR 5 W 6\nR 5\nR 7\n", "--column 2"),
        ("1,x y,5\n2,x,7,5\n3,x y,5\n", "--column 3"),
        ("1,5,xy,W\n2,5,xy\n3,5,xy,R\n", "--column 2"),
    ] {
        check("a.csv", text, flags, Refused("line 2"));
    }
}

#[test]
fn a_header_that_names_the_page_settles_it_unless_another_column_names_a_volume() {
    let headed =
        |last| format!("time,page,op,{last}\n{}", lines(|row, it| format!("{row},{it},R,u{row}")));
    check("a.csv", headed("user"), "", RIGHT);
    check("a.csv", headed("tenant"), "", Warned([12, 5, 10], "--column 4,2"));
    for last in ["file", "file_id", "block"] {
        check("a.csv", headed(last), "", Refused("--column"));
    }
}

#[test]
fn what_programs_print_is_read() {
    let objects = PAGES.map(|page| format!("{{\"page\":{page}}}"));
    check("rows.json", format!("[{}]\n", objects.join(",\n")), "", RIGHT);
    let series = lines(|row, page| format!("{row},{page}"));
    check("unnamed-series.csv", format!(",0\n{series}"), "--column 2", RIGHT);
    let aligned = lines(|_, page| format!("{page:5}"));
    check("psql-aligned.txt", format!(" page \n------\n{aligned}(12 rows)\n\n"), "", RIGHT);
    check("one-line-commas.txt", "5,2,8,5,3,2,5,9,8,3,5,2\n", "", Warned([12, 5, 10], "--format"));
    let words = ["get", "set", "get", "gets", "get", "add", "get", "delete", "get", "get", "incr"];
    let memcached = lines(|row, page| format!("{row},k{page},20,100,3,{},0", words[row % 11]));
    check("memcached-ops.csv", memcached, "--column 2 --op-column 6", RIGHT);
    let reads = lines(|_, page| format!("/d/f read {} 4096", page * 4096));
    let log = format!("fio version 2 iolog\n/d/f add\n/d/f open\n{reads}/d/f close\n");
    check("fio-iolog.txt", log, "", RIGHT);
    check("version1.lcs", binary::lcs(1, &binary::linked(&PAGES, 1)), "", RIGHT);
}
