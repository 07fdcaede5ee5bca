//! The words that head a table's columns, and what each says of its column.

/// Words with spaces between them, in lower case and without punctuation.
#[derive(Clone, Copy)]
pub(super) struct Headings(pub &'static str);

/// These words name the page for certain.
pub(super) const PAGE: Headings = Headings(
    "page pages pageid pageno pagenum pagenumber pagename pgno block blockid blockno blocknum \
     blocknumber blkno relblocknumber lba lbn key objid objectid object sector",
);
/// These words may name the page.
pub(super) const VAGUE: Headings = Headings("id pid name address addr value trace request item");
pub(super) const ADDRESS: Headings =
    Headings("address addr vaddr paddr virtualaddress physicaladdress memoryaddress");
pub(super) const OFFSET: Headings = Headings("offset byteoffset fileoffset iooffset");
pub(super) const SECTOR: Headings = Headings("lba lbn sector");
pub(super) const SIZE: Headings = Headings(
    "size sizes sz length len bytes nbytes numbytes bytecount kb kib sectors nsectors numsectors \
     iosize reqsize requestsize objsize objectsize blocksize blksize datasize",
);
pub(super) const OPERATION: Headings = Headings(
    "op ops oper operation opcode optype rw rwbs rwflag readwrite type iotype reqtype requesttype \
     accesstype access kind mode action cmd command method verb event dir direction io \
     write writes written iswrite w wr dirty isdirty modified update store read reads isread r",
);
/// How often a row happened, or for how many pages.
pub(super) const REPEATS: Headings = Headings(
    "count cnt opcount repeat repeats repeatcount repetitions times freq frequency hits accesses \
     accesscount requestcount numaccesses numrequests occurrences n num reps weight \
     nblocks numblocks blocks npages numpages",
);
/// Under these headings 1 and `true` are known to mean a write, and a read.
pub(super) const WRITE: Headings = Headings("write iswrite writes w dirty isdirty");
pub(super) const READ: Headings = Headings("read isread reads r");
/// Such columns are no part of a page's identity.
pub(super) const BYSTANDER: Headings = Headings(
    "time timestamp ts clocktime date seq index op operation opcode rw size objsize objectsize \
     version latency feature nextaccessvtime nextaccess \
     user client session thread threadid tid worker cpu core txn txnid transaction \
     note comment notes remarks description",
);
/// Such a column may say whose page it is, so that the page's number alone would be too little.
pub(super) const VOLUME: Headings = Headings(
    "file fileid fileno filename path relation rel relid relname relfilenode table tableid fork \
     database db tablespace space spaceid segment volume volumeid disk device dev lun asu host",
);

impl Headings {
    /// Compares letters and digits only, in any case: `Page ID` is `pageid`.
    pub fn has(self, field: &[u8]) -> bool {
        self.0.split(' ').any(|heading| is_heading(field, heading))
    }

    /// Whether the field is one of the headings, or has one as a word, as `req_size` and `isWrite` do. `write_time`
    /// is a time.
    pub fn occur_in(self, field: &[u8]) -> bool {
        let is_one_word = |before: &u8, after: &u8| {
            before.is_ascii_alphabetic() && after.is_ascii_lowercase()
                || before.is_ascii_uppercase() && after.is_ascii_uppercase()
        };
        let words = || field.chunk_by(is_one_word);
        self.has(field)
            || words().any(|word| self.has(word))
                && !words().any(|word| Headings("time vtime timestamp latency id next").has(word))
    }
}

pub(super) fn is_heading(field: &[u8], heading: &str) -> bool {
    let kept = field.iter().filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    kept.map(u8::to_ascii_lowercase).eq(heading.bytes().map(|byte| byte.to_ascii_lowercase()))
}

pub(super) fn is_known(field: &[u8]) -> bool {
    [PAGE, VAGUE, ADDRESS, OFFSET, SIZE, BYSTANDER].iter().any(|headings| headings.has(field))
}

/// Letter case does not count, and a space or hyphen is as good as an underscore.
pub(super) fn is_named(field: &[u8], name: &str) -> bool {
    let plain = |text: &str| text.to_lowercase().replace([' ', '-'], "_");
    plain(&String::from_utf8_lossy(field)) == plain(name)
}
