// Every short cut that a simulation can take, and when. shortcuts.rs defines those of these macros
// that the generated code allows:
//
//   LCDTB_ROOT_EVAL(top)        eval() without its set-up for threads and tracing
//   LCDTB_REARM(top)            the design uses only the first clock's rise; this forgets the last one
//   LCDTB_FIND_EDGES(root)      Verilator's search for edges, which fills __VactTriggered
//   LCDTB_RUN_TRIGGERED(root)   runs the logic that __VnbaTriggered names
//   LCDTB_HAS_NEW_EDGE(root)    whether that has changed a derived clock, an asynchronous reset or the like
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace lcdtb {
namespace {

template <typename Before, typename Now>
bool may_differ([[maybe_unused]] const Before& before, [[maybe_unused]] const Now& now) {
    if constexpr (std::is_arithmetic_v<Before>) {
        return before != static_cast<Before>(now);
    } else {
        return true;
    }
}

// Not for the first evaluation, which also runs the initial blocks.
inline void quick_eval(LCDTB_MODEL& top) {
#ifdef LCDTB_ROOT_EVAL
    LCDTB_ROOT_EVAL(top);
#else
    top.eval();
#endif
}

// The default takes none: every edge of every clock goes through eval(), and no state is saved.
class Shortcuts {
public:
    Shortcuts() = default;

    // `clock_count` is the design file's. The generated code does not mention a clock that it has no use for.
    Shortcuts(bool allowed, size_t clock_count) : m_allowed{allowed}, m_clock_count{clock_count} {}

    bool saves_state() const { return m_allowed && !LCDTB_TIMING; }

    // Whether SingleClock makes the edges.
    bool has_single_clock() const { return m_allowed && !LCDTB_TIMING && m_clock_count == 1; }

    uint64_t edges_per_period() const {
#ifdef LCDTB_REARM
        if (has_single_clock()) return 1;
#endif
        return 2;
    }

    void eval(LCDTB_MODEL& top) const { m_allowed ? quick_eval(top) : top.eval(); }

private:
    bool m_allowed = false;
    size_t m_clock_count = 0;
};

// Makes the edges of a design's only clock. Nothing else may evaluate the design while one exists.
class SingleClock {
public:
#ifdef LCDTB_RUN_TRIGGERED
    // The design has settled, so the clock's rise is the only edge that the search finds.
    explicit SingleClock(LCDTB_MODEL& top) : m_top{top}, m_root{*top.rootp} {
        LCDTB_REARM(m_top);
        LCDTB_FIND_EDGES(m_root);
        m_root.__VnbaTriggered = m_rise = m_root.__VactTriggered;
    }

    ~SingleClock() { m_root.__VnbaTriggered = Triggers{}; }

    void make_edge() {
        LCDTB_RUN_TRIGGERED(m_root);
        if (LCDTB_HAS_NEW_EDGE(m_root)) settle();
    }

private:
    using Root = std::remove_pointer_t<decltype(LCDTB_MODEL::rootp)>;
    using Triggers = decltype(Root::__VnbaTriggered);

    // Inlined, it would put a second copy of the design in the clock loop.
    __attribute__((noinline)) void settle() {
        m_root.__VnbaTriggered = Triggers{};
        quick_eval(m_top);
        m_root.__VnbaTriggered = m_rise;
    }

    LCDTB_MODEL& m_top;
    Root& m_root;
    Triggers m_rise;
#else
    explicit SingleClock(LCDTB_MODEL& top) : m_top{top} {}

    void make_edge() {
#ifdef LCDTB_REARM
        LCDTB_REARM(m_top);
#else
        m_top.lcdtb_clock0 ^= 1;
#endif
        quick_eval(m_top);
    }

private:
    LCDTB_MODEL& m_top;
#endif
};

}  // namespace
}  // namespace lcdtb
