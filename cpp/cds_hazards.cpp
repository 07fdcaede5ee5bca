#include "cds_hazards.hpp"

#include <cds/gc/hp.h>
#include <cds/init.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <stdexcept>

namespace framebench {
namespace {

// libcds's defaults. The basket queue needs the most hazard pointers, 6.
constexpr std::size_t HAZARDS_PER_THREAD = 8;
constexpr std::size_t MIN_PLACES = 100;

// Only tests have several lists alive at once, and each of theirs is soon gone.
constexpr std::chrono::seconds PATIENCE{60};

struct Collector {
    Collector() { cds::Initialize(); }

    // Guards the fields below.
    std::mutex lock;
    std::condition_variable place_freed;
    std::optional<cds::gc::HP> hazards;
    std::size_t places = 0;
    std::size_t leased = 0;
};

// Never destroyed: a stalled thread may still be using it when the process exits.
Collector& the_collector() {
    static Collector* const collector = new Collector;
    return *collector;
}

}  // namespace

HazardLease::HazardLease(std::size_t threads) : places_(threads + 1) {
    Collector& collector = the_collector();
    std::unique_lock held(collector.lock);
    const auto fits = [&] {
        return collector.leased == 0 || collector.leased + places_ <= collector.places;
    };
    if (!collector.place_freed.wait_for(held, PATIENCE, fits)) {
        throw std::runtime_error("an earlier libcds queue still holds the hazard pointers");
    }
    if (collector.leased == 0) {
        collector.places = std::max(places_, MIN_PLACES);
        collector.hazards.emplace(HAZARDS_PER_THREAD, collector.places);
    }
    collector.leased += places_;
}

HazardLease::~HazardLease() {
    Collector& collector = the_collector();
    const std::lock_guard held(collector.lock);
    collector.leased -= places_;
    if (collector.leased == 0) {
        collector.hazards.reset();
    }
    collector.place_freed.notify_all();
}

HazardAttachment::HazardAttachment() {
    cds::threading::Manager::attachThread();
}

HazardAttachment::~HazardAttachment() {
    cds::threading::Manager::detachThread();
}

}  // namespace framebench
