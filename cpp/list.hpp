// The border between a queue, compiled into its own timed loops, and the dynamic code around them.
//
// A driver is a type with a constructor from `Sizes` and a nested `Handle`. The handle is made
// from a reference to the driver, stays on its thread, and has
//     void push(FrameId);   bool pop(FrameId&);   size_t approx_len() const;
// If the library can take many frames in one step, it also has
//     void push_batch(const FrameId*, size_t);
#pragma once

#include <algorithm>
#include <type_traits>

#include "failure.hpp"
#include "list_loops.hpp"

namespace framebench {

// This struct has the layout of `Sizes` in src/suite/cpp/lists.rs.
struct Sizes {
    FrameCount frames;
    size_t threads;
};

template <class Handle, class = void>
constexpr bool BATCHES = false;
template <class Handle>
constexpr bool BATCHES<Handle, std::void_t<decltype(&Handle::push_batch)>> = true;

// Pushes the frames by the best call that the handle has, and says whether that was a batch.
template <class Handle>
bool push_all(Handle& handle, const FrameId* frames, size_t count) {
    if constexpr (BATCHES<Handle>) {
        handle.push_batch(frames, count);
    } else {
        std::for_each(frames, frames + count, [&handle](FrameId frame) { handle.push(frame); });
    }
    return BATCHES<Handle>;
}

// A count dips below zero when a frame's pop is counted before its push.
inline size_t at_least_zero(size_t count) {
    return static_cast<size_t>(std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(count), 0));
}

struct AnyListHandle {
    virtual ~AnyListHandle() = default;
    virtual void push(FrameId frame) = 0;
    virtual bool push_batch(const FrameId* frames, size_t count) = 0;
    virtual bool pop(FrameId& frame) = 0;
    virtual size_t approx_len() const = 0;
    virtual uint64_t run(Role role, ThreadState& state, uint64_t steps) = 0;
};

struct AnyList {
    virtual ~AnyList() = default;
    virtual AnyListHandle* new_handle() = 0;
};

// The padding gives every list and every handle cache lines of its own.
template <class Driver>
class PaddedListHandle final : public AnyListHandle {
public:
    explicit PaddedListHandle(Driver& driver) : handle_(driver) {}

    void push(FrameId frame) override { handle_.push(frame); }
    bool pop(FrameId& frame) override { return handle_.pop(frame); }
    size_t approx_len() const override { return handle_.approx_len(); }

    bool push_batch(const FrameId* frames, size_t count) override {
        return push_all(handle_, frames, count);
    }

    uint64_t run(Role role, ThreadState& state, uint64_t steps) override {
        switch (role) {
            case Role::evict: return evict(handle_, state, steps);
            case Role::recycle: return recycle(handle_, state, steps);
            case Role::supply: return supply(handle_, state, steps);
            case Role::demand: return demand(handle_, state, steps);
        }
        return 0;
    }

private:
    alignas(PADDING) typename Driver::Handle handle_;
};

template <class Driver>
class PaddedList final : public AnyList {
public:
    explicit PaddedList(Sizes sizes) : driver_(sizes) {}

    AnyListHandle* new_handle() override { return new PaddedListHandle<Driver>(driver_); }

private:
    alignas(PADDING) Driver driver_;
};

template <class Driver>
AnyList* new_list(Sizes sizes) noexcept {
    return guarded([=]() -> AnyList* { return new PaddedList<Driver>(sizes); });
}

// The handle of a driver that keeps nothing for each thread, and has the operations itself.
template <class Driver>
struct ByReference {
    explicit ByReference(Driver& shared) : driver(shared) {}

    void push(FrameId frame) { driver.push(frame); }
    bool pop(FrameId& frame) { return driver.pop(frame); }
    size_t approx_len() const { return driver.approx_len(); }

    Driver& driver;
};

}  // namespace framebench
