// What the drivers of libcds's queues share.
#pragma once

#include <cds/algo/atomic.h>

#include <new>

#include "list.hpp"

namespace framebench {

// A queue's default traits, with the counter that `size()` needs, on a cache line of its own.
template <class Defaults>
struct WithLength : Defaults {
    using item_counter = cds::atomicity::cache_friendly_item_counter;
};

template <class Queue>
struct CdsHandle {
    explicit CdsHandle(Queue& shared) : queue(shared) {}

    void push(FrameId frame) {
        if (UNLIKELY(!queue.enqueue(frame))) {
            throw std::bad_alloc();
        }
    }

    bool pop(FrameId& frame) { return queue.dequeue(frame); }
    size_t approx_len() const { return at_least_zero(queue.size()); }

    Queue& queue;
};

}  // namespace framebench
