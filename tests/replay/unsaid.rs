//! A guess is called one, what is left unread is said, and damage is called damage.

use super::*;

fn warns(reply: &Reply, words: &str) -> bool {
    assert_eq!(reply.code, Some(0), "{}", reply.stderr);
    reply.warnings().any(|warning| warning.contains(words))
}

/// Each format, its extension and twelve rows of it.
fn formats() -> [(&'static str, &'static str, String); 4] {
    [
        ("arc", "lis", lines(|row, page| format!("{page} 1 0 {row}"))),
        ("spc", "spc", lines(|row, page| format!("0,{},512,r,0.{row:02}", 8 * page))),
        ("msr", "msr", lines(|row, page| format!("{row},hm,0,Read,{},512,9", 4096 * page))),
        ("lackey", "lackey", lines(|_, page| format!(" L 0400{page}000,8"))),
    ]
}

#[test]
fn a_format_from_the_content_alone_is_a_guess() {
    let oracle = ("oracle-general", "oracleGeneral", binary::linked(&PAGES, 1));
    let texts = formats().map(|(format, extension, text)| (format, extension, text.into_bytes()));
    for (format, extension, bytes) in texts.into_iter().chain([oracle]) {
        let flag = format!("--format {format}");
        assert!(warns(&pipe(&bytes, ""), &flag), "{format}");
        assert!(!warns(&pipe(&bytes, &flag), ""), "{format}");
        assert!(!warns(&file(&format!("a.{extension}"), &bytes, ""), ""), "{format}");
    }
    let [_, (_, _, spc), ..] = formats();
    assert!(!warns(&pipe(format!("ASU,LBA,Size,Opcode,Timestamp\n{spc}"), ""), ""));
}

#[test]
fn a_table_that_passes_for_a_format_is_never_read_in_silence() {
    let rows: [fn(usize, u64) -> String; 4] = [
        |row, page| format!("{} {page} 0 {row}", 16_384 + page % 2),
        |row, page| format!("{} {page} 0 0", row % 2),
        |row, page| format!("{},{page},{},R,0.{row:02}", page % 2, 1 + row % 4),
        |row, page| format!("{row},{},0,W,{page},1,9", row % 2),
    ];
    for text in rows.map(lines) {
        assert!(warns(&pipe(&text, ""), "--column"), "{text}");
    }
}

#[test]
fn a_column_headed_like_an_operation_or_a_size_is_read_or_warned_of() {
    let operations = ["is_write", "isWrite", "R/W", "op", "IO Type", "dirty", "write_flag", "cmd"];
    let sizes = ["size", "Size (bytes)", "req_len", "nbytes", "IOSize", "sectors"];
    for (flag, headings) in [("--op-column", &operations[..]), ("--size-column", &sizes)] {
        for heading in headings {
            let text = format!("pages,{heading}\n{}", lines(|row, it| format!("{it},{}", row % 2)));
            assert!(warns(&pipe(&text, "--column 1"), &format!("{flag} 2")), "{heading}");
            for choice in ["2", "none"] {
                assert!(!warns(&pipe(&text, &format!("--column 1 {flag} {choice}")), "not read"));
            }
        }
    }
    let sized =
        format!("time,lba,op,size\n{}", lines(|row, it| format!("{row},{},R,8192", 8 * it)));
    assert!(warns(&pipe(&sized, ""), "--size-column 4 (with --offset-unit 512"));
    assert_eq!(tally(&sized, "--size-column 4 --offset-unit 512"), [24, 16, 0]);

    let (runs, flags) = (
        "first,count,op\n1,2,W\n2,1,R\n",
        "--column 1 --size-column 2 --page-size 1 --op-column 3",
    );
    assert!(warns(&pipe(runs, ""), flags));
    assert_eq!(tally(runs, flags), [3, 1, 2]);
    assert!(warns(&pipe(r#"{"page":1} {"page":1,"write":true}"#, ""), "`write` is not read"));
}

#[test]
fn other_unread_columns_and_comments_are_listed_without_a_warning() {
    let reply = pipe("write_time,page,thread\n1,5,0\n#7\n2,5,0\n3,6,0\n", "--column page");
    assert!(!warns(&reply, ""), "{}", reply.stderr);
    for words in ["not read: column 1 (`write_time`), column 3 (`thread`)", "no requests: 1"] {
        assert!(reply.stderr.contains(words), "{}", reply.stderr);
    }
}

#[test]
fn a_damaged_row_is_reported_as_that_wherever_it_stands() {
    let damages: [fn(&str) -> String; 2] = [
        |row| row.chars().take(if row.contains(',') { 7 } else { 1 }).collect(),
        |row| row.replace("512", "5l2").replace(" 1 ", " l ").replace(",8", ",B"),
    ];
    for (format, extension, text) in formats().into_iter().take(3) {
        for (damage, line) in damages.into_iter().flat_map(|it| [(it, 1), (it, 6), (it, 12)]) {
            let mut rows: Vec<_> = text.lines().map(str::to_owned).collect();
            rows[line - 1] = damage(&rows[line - 1]);
            let words = [&*format!("line {line}"), &format!("a line of {format} holds")];
            pipe(rows.join("\n"), "").assert_refused(1, &words);
            file(&format!("a.{extension}"), rows.join("\n"), "").assert_refused(1, &words);
        }
    }
    file("a.spc", "1;4.000;8.192;r;0,10\n", "").assert_refused(1, &["LBA `4.000`"]);
    let joined = "5 1 0 0\n2 1 0 0\n8 1 0 05 1 0 0\n5 1 0 0\n";
    assert!(warns(&pipe(joined, "--format arc"), "line 3"));
}
