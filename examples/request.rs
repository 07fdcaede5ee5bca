//! Workers move money between accounts, each of which is a page of a file that outgrows the pool.
#![forbid(unsafe_code)]

use std::error::Error;
use std::{fs, thread};

use framebench::FrameCount;
use framebench::buffer_pool::{self, BufferPool, FileStorage};
use framebench::random::{SplitMix32, VictimSource, Victims};

const PAGE_BYTES: usize = 4096;
const FRAMES: u64 = 200;
const ACCOUNTS: u64 = 250;
const WORKERS: u64 = 4;
const TRANSFERS: u64 = 20_000;
const OPENING_BALANCE: i64 = 100;

type Pool = BufferPool<u64, FileStorage>;

fn balance(page: &[u8]) -> i64 {
    i64::from_le_bytes(*page.first_chunk().expect("a page has room for a balance"))
}

fn add(page: &mut [u8], amount: i64) {
    let sum = balance(page) + amount;
    page[..8].copy_from_slice(&sum.to_le_bytes());
}

fn transfer(pool: &Pool, from: u64, to: u64) -> Result<(), buffer_pool::Error> {
    if from != to {
        // Every worker takes the lower page first, so none can deadlock.
        let (mut lower, mut higher) = (pool.write(&from.min(to))?, pool.write(&from.max(to))?);
        let amount = if from < to { 1 } else { -1 };
        add(&mut lower, -amount);
        add(&mut higher, amount);
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::temp_dir().join(format!("framebench-request-{}", std::process::id()));
    let pool = Pool::new(FrameCount::new(FRAMES)?, PAGE_BYTES, FileStorage::open(&path)?)?;
    for account in 0..ACCOUNTS {
        add(&mut pool.create(&account)?, OPENING_BALANCE);
    }

    let accounts = FrameCount::new(ACCOUNTS)?;
    let work = |worker: u64| {
        let mut random = Victims::<SplitMix32>::for_worker(42, worker, accounts);
        let mut draw = || u64::from(random.draw().get());
        (0..TRANSFERS).try_for_each(|_| transfer(&pool, draw(), draw()))
    };
    thread::scope(|scope| {
        let workers = Vec::from_iter((0..WORKERS).map(|it| scope.spawn(move || work(it))));
        workers.into_iter().try_for_each(|it| it.join().expect("no worker panics"))
    })?;
    pool.flush_all()?;
    pool.storage().0.sync_data()?;

    let total: i64 = fs::read(&path)?.chunks(PAGE_BYTES).map(balance).sum();
    fs::remove_file(&path)?;
    assert_eq!(total, OPENING_BALANCE * ACCOUNTS as i64, "an update was lost");
    println!("After {} transfers the file still holds {total}.", WORKERS * TRANSFERS);
    Ok(())
}
