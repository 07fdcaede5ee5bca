// What the timed loops are made of. Each item mirrors the Rust one named beside it.
#pragma once

#include <cstddef>
#include <cstdint>

#define ALWAYS_INLINE __attribute__((always_inline))
#define UNLIKELY(condition) __builtin_expect(static_cast<bool>(condition), false)

namespace framebench {

using std::size_t;
using std::uint32_t;
using std::uint64_t;

using FrameId = uint32_t;
using FrameCount = uint32_t;

// crossbeam's `CachePadded`: two cache lines, because processors prefetch them in pairs.
constexpr size_t PADDING = 128;

// `measure::consume`: puts `frame` in a general register, at the cost of no instruction, so that
// the loop around it can be neither dropped nor vectorised.
ALWAYS_INLINE inline void consume(FrameId frame) {
    asm volatile("" : : "r"(frame));
}

// `std::hint::spin_loop`.
ALWAYS_INLINE inline void spin_loop() {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    asm volatile("isb sy");
#endif
}

// `measure::BusyWork`, with the same layout. Rust calibrates it.
struct BusyWork {
    uint64_t turns;

    ALWAYS_INLINE void run(uint64_t& chain) const {
        for (uint64_t turn = 0; turn < turns; ++turn) {
            chain = (chain * chain) | 3;
            consume(static_cast<FrameId>(chain));
        }
    }
};

// `suite::index_loop::take_singly`: takes `steps` indices from `next` and consumes each singly.
template <class Next>
ALWAYS_INLINE inline void take_singly(uint64_t steps, Next next) {
    constexpr uint64_t UNROLL = 8;
    for (uint64_t rounds = steps / UNROLL; rounds != 0; --rounds) {
#pragma GCC unroll 8
        for (uint64_t step = 0; step < UNROLL; ++step) {
            consume(next());
        }
    }
    for (uint64_t rest = steps % UNROLL; rest != 0; --rest) {
        consume(next());
    }
}

}  // namespace framebench
