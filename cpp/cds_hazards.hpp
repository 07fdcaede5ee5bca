// The lifetime of libcds's hazard pointers.
//
// libcds has one collector for the whole process, sized for a number of threads when it is made.
// One made for the largest team would slow every smaller team down, and would remember each thread
// that ever ran. So it is made for the lists that are alive, and ends with the last of them.
#pragma once

#include <cstddef>

namespace framebench {

// Keeps the collector alive, with room in it for a team and the thread that coordinates it.
class HazardLease {
public:
    explicit HazardLease(std::size_t threads);
    HazardLease(const HazardLease&) = delete;
    ~HazardLease();

private:
    std::size_t places_;
};

// Lets the calling thread use the collector. A thread may hold several: libcds counts them.
class HazardAttachment {
public:
    HazardAttachment();
    HazardAttachment(const HazardAttachment&) = delete;
    ~HazardAttachment();
};

}  // namespace framebench
