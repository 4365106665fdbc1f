// What generated code is compiled with. LCDTB_TIMING is defined first.
#pragma once

#include "hooks.h"
#include "verilated.h"

#undef VL_TIME_Q
#define VL_TIME_Q() lcdtb::read_time()
#define VL_READMEM_N lcdtb::read_memory
#define VL_RANDOM_I() static_cast<IData>(lcdtb::next_random())
#define VL_RANDOM_Q() lcdtb::next_random()
#define LCDTB_UNLIKELY(...) (__builtin_expect(!!(__VA_ARGS__), 0))

// Goes before a loop, and makes `lcdtb_loop` its guard. The first use of that name is the outer loop's.
#define LCDTB_GUARDED if (lcdtb::LoopGuard lcdtb_inner{&lcdtb_loop}, &lcdtb_loop = lcdtb_inner; true)

namespace lcdtb {
namespace {

struct NoLoop {};

// Counts a loop's iterations, with those of the loops inside it. The count is a local variable, so
// the compiler removes the check from a loop whose bounds it knows.
class LoopGuard {
public:
    explicit LoopGuard(const NoLoop*) {}
    explicit LoopGuard(LoopGuard* outer) : m_outer{outer} {}

    __attribute__((always_inline)) ~LoopGuard() {
        if (m_outer) m_outer->m_iterations += m_iterations;
    }

    __attribute__((always_inline)) void count() {
        if (VL_LIKELY(++m_iterations < kMostIterations)) return;
#if LCDTB_TIMING
        check_long_loop();
        m_iterations = 0;
#else
        stop_endless_loop();
#endif
    }

private:
    // Far more than a loop that fills a large memory takes, and a fraction of a second to reach.
    static constexpr uint64_t kMostIterations = uint64_t{1} << 26;

    LoopGuard* m_outer = nullptr;
    uint64_t m_iterations = 0;
};

}  // namespace
}  // namespace lcdtb

constexpr lcdtb::NoLoop lcdtb_loop;
