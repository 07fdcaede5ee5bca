use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

fn any_requests(write_share: f64) -> impl Strategy<Value = Vec<Request>> {
    let page = prop_oneof![0..6_u32, 0..40_u32].prop_map(PageId::new);
    let request = (page, prop::bool::weighted(write_share));
    prop::collection::vec(request.prop_map(|(page, write)| Request::new(page, write)), 1..400)
}

proptest! {
    #![proptest_config(Config {
        cases: 128,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn nothing_beats_opt_and_no_write_is_lost(requests in any_requests(0.3), frames in 1..45_u64) {
        let trace = trace(&requests);
        let optimum = replay(&trace, "opt", frames).misses;
        let written = requests.iter().filter(|it| it.is_write()).map(|it| it.page());
        let written = written.collect::<std::collections::HashSet<_>>().len() as u64;
        for policy in policies() {
            let counts = replay(&trace, &policy, frames);
            prop_assert!(counts.misses >= optimum, "{policy}");
            let stored = counts.write_backs + counts.dirty_at_end;
            prop_assert!((written..=trace.writes).contains(&stored), "{policy}");
            if frames >= trace.pages.into() {
                prop_assert_eq!(counts.misses, u64::from(trace.pages), "{}", policy);
            }
        }
    }

    #[test]
    fn one_global_hand_equals_fifo(requests in any_requests(0.3), frames in 1..30_u64) {
        let trace = trace(&requests);
        prop_assert_eq!(replay(&trace, "loop", frames), replay(&trace, "fifo", frames));
    }

    #[test]
    fn without_writes_a_liking_for_clean_pages_changes_nothing(
        requests in any_requests(0.0),
        frames in 1..30_u64,
    ) {
        let (trace, count) = (trace(&requests), FrameCount::new(frames).unwrap());
        let (lru, clock) = (lru_misses(&requests, count), clock_misses(&requests, count));
        for (policy, misses) in
            [("lru-c", lru), ("lru-c:flush", lru), ("clock-clean", clock), ("clock-clean:flush", clock)]
        {
            prop_assert_eq!(replay(&trace, policy, frames).misses, misses, "{}", policy);
        }
    }

    #[test]
    fn the_policies_match_their_plain_models(requests in any_requests(0.4), frames in 1..20_u64) {
        let trace = trace(&requests);
        for policy in models::MODELLED {
            let expected = models::count(policy, &requests, frames as usize);
            prop_assert_eq!(replay(&trace, policy, frames), expected, "{}", policy);
        }
    }
}

#[test]
fn any_number_of_threads_gives_the_same_rows() {
    let trace = trace(&requests("1 2w 3 1 4 2 5w 1 2 3 6 1 4w 2 7 1"));
    let job = |name: &String, frames| Job {
        policy: name.parse().unwrap(),
        frames: FrameCount::new(frames).unwrap(),
        seed: 1,
    };
    let jobs: Vec<_> = policies().iter().flat_map(|name| [job(name, 2), job(name, 4)]).collect();
    let threads = NonZeroUsize::new(5).unwrap();
    let rows = Replay { trace: &trace, threads, victims: &victims, progress: &|_| {} }.run(&jobs);
    let alone = |job: &Job| replay(&trace, &job.policy.to_string(), job.frames.get().into());
    let together: Vec<_> = rows.unwrap().iter().map(|row| row.counts).collect();
    assert_eq!(together, jobs.iter().map(alone).collect::<Vec<_>>());
}
