// Boost.Lockfree's queue (thesis 1.2.1 and 1.2.2).

#include <boost/lockfree/queue.hpp>
#include <new>

#include "list.hpp"

using namespace framebench;

namespace {

using PointerQueue = boost::lockfree::queue<FrameId>;
using IndexQueue = boost::lockfree::queue<FrameId, boost::lockfree::fixed_sized<true>>;

// An `IndexQueue` has 65,535 nodes at most, one of them the dummy.
constexpr FrameCount MAX_INDEXED_FRAMES = 65'534;

enum class Nodes { on_demand, reserved };

// Boost's queue has no length, so it pays for an outside counter, as in the thesis.
template <class Queue, Nodes NODES>
class Counted {
public:
    using Handle = ByReference<Counted>;

    explicit Counted(Sizes sizes) : queue_(NODES == Nodes::reserved ? sizes.frames : 0) {}

    void push(FrameId frame) {
        // A pop returns its node before it returns its frame, so a reserved node is always there.
        const bool ok = NODES == Nodes::reserved ? queue_.bounded_push(frame) : queue_.push(frame);
        if (UNLIKELY(!ok)) {
            throw std::bad_alloc();
        }
        length_.fetch_add(1, std::memory_order_relaxed);
    }

    bool pop(FrameId& frame) {
        if (!queue_.pop(frame)) {
            return false;
        }
        length_.fetch_sub(1, std::memory_order_relaxed);
        return true;
    }

    size_t approx_len() const { return at_least_zero(length_.load(std::memory_order_relaxed)); }

private:
    Queue queue_;
    // Relaxed everywhere: an estimate that guards no data.
    alignas(PADDING) std::atomic<size_t> length_{0};
};

}  // namespace

extern "C" {

AnyList* framebench_tagged_unbounded(Sizes sizes) noexcept {
    return new_list<Counted<PointerQueue, Nodes::on_demand>>(sizes);
}

AnyList* framebench_tagged_bounded(Sizes sizes) noexcept {
    return sizes.frames <= MAX_INDEXED_FRAMES
               ? new_list<Counted<IndexQueue, Nodes::reserved>>(sizes)
               : new_list<Counted<PointerQueue, Nodes::reserved>>(sizes);
}

}  // extern "C"
