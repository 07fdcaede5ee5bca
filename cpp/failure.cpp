#include "failure.hpp"

#include <cstdio>
#include <utility>

namespace {

// A fixed buffer, because the likeliest failure is that memory has run out.
thread_local char last_message[256];
thread_local bool failed = false;

}  // namespace

void framebench::record_failure(const char* message) noexcept {
    std::snprintf(last_message, sizeof last_message, "%s", message);
    failed = true;
}

// Why this thread's last call failed, or null if it did not.
extern "C" const char* framebench_take_failure() noexcept {
    return std::exchange(failed, false) ? last_message : nullptr;
}
