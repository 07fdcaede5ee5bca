// The six counters of the thesis (3.2), counting from 0, and what Rust calls on them.
//
// Where the thesis uses an operator of `std::atomic`, and with it sequential consistency, so do we.
// A hand publishes no other data, so those orderings pair with nothing.

#include <atomic>
#include <mutex>

#include "counter.hpp"

using namespace framebench;

namespace {

// Gives the frame at `hand` and moves the hand on, round the pool.
ALWAYS_INLINE inline FrameId step(uint32_t& hand, FrameCount frames) {
    const FrameId frame = hand++;
    if (UNLIKELY(hand >= frames)) {
        // Keeps this a branch. As a conditional move, the comparison would lie on the path from
        // one index to the next.
        asm volatile("");
        hand = 0;
    }
    return frame;
}

class TestAndSetLock {
public:
    // Acquire pairs with the release in `unlock`.
    void lock() {
        while (held_.test_and_set(std::memory_order_acquire)) {
        }
    }

    // Release pairs with the acquire in `lock`.
    void unlock() { held_.clear(std::memory_order_release); }

private:
    std::atomic_flag held_ = ATOMIC_FLAG_INIT;
};

template <class Lock>
struct Locked {
    struct Shared {
        Lock lock;
        uint32_t hand = 0;
    };

    FrameId advance(Shared& shared, FrameCount frames) {
        const std::lock_guard held(shared.lock);
        return step(shared.hand, frames);
    }
};

struct Modulo {
    using Shared = std::atomic<uint64_t>;

    FrameId advance(Shared& count, FrameCount frames) {
        return static_cast<FrameId>(count++ % frames);
    }
};

// Races as the thesis's listing does: between the load and the increment others move the hand.
struct LockFree {
    using Shared = std::atomic<uint32_t>;

    FrameId advance(Shared& hand, FrameCount frames) {
        const FrameId picked = hand;
        if (UNLIKELY(picked >= frames)) {
            return hand = 0;
        }
        ++hand;
        return picked;
    }
};

struct Nothing {};

struct Local {
    using Shared = Nothing;

    FrameId advance(Shared&, FrameCount frames) { return step(hand, frames); }

    uint32_t hand;
};

struct LocalModulo {
    using Shared = Nothing;

    FrameId advance(Shared&, FrameCount frames) { return static_cast<FrameId>(count++ % frames); }

    uint64_t count;
};

}  // namespace

extern "C" {

AnyCounter* framebench_mutex(FrameCount frames) noexcept {
    return new_counter<Locked<std::mutex>>(frames);
}

AnyCounter* framebench_spinlock(FrameCount frames) noexcept {
    return new_counter<Locked<TestAndSetLock>>(frames);
}

AnyCounter* framebench_modulo(FrameCount frames) noexcept {
    return new_counter<Modulo>(frames);
}

AnyCounter* framebench_lock_free(FrameCount frames) noexcept {
    return new_counter<LockFree>(frames);
}

AnyCounter* framebench_local(FrameCount frames) noexcept {
    return new_counter<Local>(frames);
}

AnyCounter* framebench_local_modulo(FrameCount frames) noexcept {
    return new_counter<LocalModulo>(frames);
}

void framebench_counter_delete(AnyCounter* counter) noexcept {
    delete counter;
}

AnyCounterHandle* framebench_counter_handle(AnyCounter* counter) noexcept {
    return guarded([=] { return counter->new_handle(); });
}

void framebench_counter_handle_delete(AnyCounterHandle* handle) noexcept {
    delete handle;
}

void framebench_counter_sweep(AnyCounterHandle* handle, uint64_t steps) noexcept {
    guarded([=] { handle->sweep(steps); });
}

void framebench_counter_sweep_paced(AnyCounterHandle* handle, uint64_t steps,
                                    BusyWork work) noexcept {
    guarded([=] { handle->sweep_paced(steps, work); });
}

void framebench_counter_record(AnyCounterHandle* handle, FrameId* out, size_t length) noexcept {
    guarded([=] { handle->record(out, length); });
}

}  // extern "C"
