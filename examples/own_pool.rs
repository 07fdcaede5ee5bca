//! Your own pool beside ours: `cargo run --release --example own_pool -- run pool/habits`.

use std::io::Result;
use std::sync::Mutex;

use framebench::FrameCount;
use framebench::suite::{Contender, PoolStorage, Suite, WholePool};

/// Each page has one frame that it may use, and a change goes straight to the storage.
struct DirectMapped(Vec<Mutex<(Option<u64>, Vec<u8>)>>, PoolStorage);

impl DirectMapped {
    fn with_page<R>(&self, page: u64, visit: impl FnOnce(&mut [u8]) -> Result<R>) -> Result<R> {
        let (held, bytes) = &mut *self.0[page as usize % self.0.len()].lock().unwrap();
        if held.replace(page) != Some(page) {
            self.1.read(page, bytes).inspect_err(|_| *held = None)?;
        }
        visit(bytes)
    }
}

impl WholePool for DirectMapped {
    fn new(frames: FrameCount, storage: PoolStorage) -> Result<Self> {
        let frame = |_| Mutex::new((None, vec![0; PoolStorage::PAGE_BYTES]));
        Ok(Self(frames.ids().map(frame).collect(), storage))
    }
    fn read<R>(&self, page: u64, look: impl Fn(&[u8]) -> R) -> Result<R> {
        self.with_page(page, |bytes| Ok(look(bytes)))
    }
    fn write<R>(&self, page: u64, change: impl FnOnce(&mut [u8]) -> R) -> Result<R> {
        self.with_page(page, |bytes| {
            let outcome = change(bytes);
            self.1.write(page, bytes).map(|()| outcome)
        })
    }
    fn flush(&self) -> Result<()> {
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    let mine = Contender::pool::<DirectMapped>("direct-mapped", "One possible frame for each page");
    Suite::standard().with(mine).main()
}
