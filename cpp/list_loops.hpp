// The timed loops of the free-list workloads, step for step those of src/suite/free_list/loops.rs,
// which says what each is for. Each queue is compiled into its own copy.
#pragma once

#include <atomic>

#include "measure.hpp"

namespace framebench {

static_assert(sizeof(std::atomic<bool>) == 1 && std::atomic<bool>::is_always_lock_free,
              "the marks are Rust's AtomicBool");

// This enum has the values of `RawRole` in src/suite/cpp/lists.rs.
enum class Role : uint32_t { evict, recycle, supply, demand };

// This struct has the layout of `RawState` in src/suite/cpp/lists.rs.
struct ThreadState {
    // One mark a frame. Relaxed everywhere: a correct list orders a frame's push before its pop,
    // and with it the marks written on either side.
    std::atomic<bool>* used;
    size_t frames;
    size_t batch;
    BusyWork work;
    uint64_t work_chain;
    uint64_t random;
    uint64_t tries_left;
    FrameId bad_frame;
    bool has_bad_frame;

    ALWAYS_INLINE uint64_t patience() const { return 4 * uint64_t{frames}; }

    ALWAYS_INLINE void pause() { work.run(work_chain); }

    template <class List>
    ALWAYS_INLINE bool pop_and_mark(List& list, ThreadState& log) {
        FrameId frame = 0;
        if (!list.pop(frame)) {
            return false;
        }
        if (UNLIKELY(frame >= frames || used[frame].load(std::memory_order_relaxed))) {
            log.bad_frame = frame;
            log.has_bad_frame = true;
        } else {
            used[frame].store(true, std::memory_order_relaxed);
        }
        pause();
        return true;
    }

    template <class List>
    ALWAYS_INLINE bool free_random_frame(List& list) {
        random = random * 0x5851F42D4C957F2D + 1;
        const uint64_t victim = ((random >> 32) * frames) >> 32;
        std::atomic<bool>& mark = used[victim];
        const bool claimed = mark.load(std::memory_order_relaxed) &&
                             mark.exchange(false, std::memory_order_relaxed);
        if (claimed) {
            list.push(static_cast<FrameId>(victim));
            pause();
        }
        return claimed;
    }
};

// Runs `step` on a copy of the state, which can stay in registers across the list's atomics.
template <class Step>
ALWAYS_INLINE inline uint64_t repeat(ThreadState& saved, uint64_t steps, Step step) {
    ThreadState state = saved;
    uint64_t ops = 0;
    for (; steps != 0; --steps) {
        ops += step(state);
    }
    saved = state;
    return ops;
}

template <class List>
[[gnu::noinline]] uint64_t drain(List& list, ThreadState& saved, uint64_t& steps_left) {
    ThreadState state = saved;
    const uint64_t steps = steps_left;
    uint64_t pops = 0;
    while (pops < steps && state.pop_and_mark(list, saved)) {
        ++pops;
    }
    const bool found_empty = pops < steps;
    saved.work_chain = state.work_chain;
    saved.tries_left = found_empty ? state.patience() : 0;
    steps_left = steps - pops - found_empty;
    return pops;
}

template <class List>
[[gnu::noinline]] uint64_t refill(List& list, ThreadState& saved, uint64_t& steps_left) {
    ThreadState state = saved;
    uint64_t steps = steps_left, pushes = 0;
    while (steps > 0 && state.tries_left > 0) {
        --steps;
        if (list.approx_len() >= state.batch) {
            state.tries_left = 0;
        } else if (state.free_random_frame(list)) {
            state.tries_left = state.patience();
            ++pushes;
        } else {
            --state.tries_left;
        }
    }
    saved = state;
    steps_left = steps;
    return pushes;
}

template <class List>
uint64_t evict(List& list, ThreadState& state, uint64_t steps) {
    uint64_t ops = 0;
    while (steps > 0) {
        ops += state.tries_left == 0 ? drain(list, state, steps) : refill(list, state, steps);
    }
    return ops;
}

template <class List>
[[gnu::noinline]] uint64_t recycle(List& list, ThreadState& saved, uint64_t steps) {
    return repeat(saved, steps, [&list](ThreadState& state) ALWAYS_INLINE {
        FrameId frame = 0;
        if (!list.pop(frame)) {
            spin_loop();
            return 0u;
        }
        consume(frame);
        state.pause();
        list.push(frame);
        state.pause();
        return 2u;
    });
}

template <class List>
[[gnu::noinline]] uint64_t supply(List& list, ThreadState& saved, uint64_t steps) {
    return repeat(saved, steps, [&list](ThreadState& state) ALWAYS_INLINE {
        if (list.approx_len() >= state.batch) {
            spin_loop();
            return false;
        }
        return state.free_random_frame(list);
    });
}

template <class List>
[[gnu::noinline]] uint64_t demand(List& list, ThreadState& saved, uint64_t steps) {
    return repeat(saved, steps, [&list](ThreadState& state) ALWAYS_INLINE {
        const bool popped = state.pop_and_mark(list, state);
        if (!popped) {
            spin_loop();
        }
        return popped;
    });
}

}  // namespace framebench
