// Keeps C++ exceptions out of Rust.
#pragma once

#include <exception>

namespace framebench {

// Keeps `message` for this thread's next call of `framebench_take_failure`.
void record_failure(const char* message) noexcept;

// The result of `body`. If it throws, the failure is recorded and the result is zero.
template <class Body>
auto guarded(Body body) noexcept -> decltype(body()) {
    try {
        return body();
    } catch (const std::exception& error) {
        record_failure(error.what());
    } catch (...) {
        record_failure("an exception of unknown type");
    }
    return decltype(body())();
}

}  // namespace framebench
