// Every short cut that a simulation can take, and when. shortcuts.rs defines those of these macros
// that the generated code allows:
//
//   LCDTB_ROOT_EVAL(top)        eval() without its set-up for threads and tracing
//   LCDTB_RISE_ONLY             a bit for each clock of which the design uses only the rise
//   LCDTB_REARM(top, clock)     forgets the last rise of such a clock, so that the next evaluation sees one
//   LCDTB_FIND_EDGES(root)      Verilator's search for edges, which fills __VactTriggered
//   LCDTB_RUN_TRIGGERED(root)   runs the logic that __VnbaTriggered names
//   LCDTB_HAS_NEW_EDGE(root)    whether that has changed a derived clock, an asynchronous reset or the like
//   LCDTB_CAN_REST              the model's bytes are its whole state, as rest.h needs
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#ifndef LCDTB_RISE_ONLY
#define LCDTB_RISE_ONLY 0
#define LCDTB_REARM(top, clock)
#endif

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

inline CData& clock_pin(LCDTB_MODEL& top, size_t clock) {
    return clock == 0 ? top.lcdtb_clock0 : clock == 1 ? top.lcdtb_clock1 : clock == 2 ? top.lcdtb_clock2 : top.lcdtb_clock3;
}

// Not for the first evaluation, which also runs the initial blocks.
inline void quick_eval(LCDTB_MODEL& top) {
#ifdef LCDTB_ROOT_EVAL
    LCDTB_ROOT_EVAL(top);
#else
    top.eval();
#endif
}

#ifdef LCDTB_RUN_TRIGGERED
using Root = std::remove_pointer_t<decltype(LCDTB_MODEL::rootp)>;
using Triggers = decltype(Root::__VnbaTriggered);

// Inlined, it would put a second copy of the design in the clock loop.
__attribute__((noinline)) void settle(LCDTB_MODEL& top) { quick_eval(top); }
#endif

// For a design that had settled before some of its clocks changed.
inline void quick_edge(LCDTB_MODEL& top) {
#ifdef LCDTB_RUN_TRIGGERED
    Root& root = *top.rootp;
    LCDTB_FIND_EDGES(root);
    root.__VnbaTriggered = root.__VactTriggered;
    LCDTB_RUN_TRIGGERED(root);
    root.__VnbaTriggered = Triggers{};
    if (LCDTB_HAS_NEW_EDGE(root)) settle(top);
#else
    quick_eval(top);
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

    // Whether Rest may jump over clocks. A design with no clock has none to jump over.
    bool can_rest() const {
#ifdef LCDTB_CAN_REST
        return m_allowed && m_clock_count > 0;
#else
        return false;
#endif
    }

    // The pin of such a clock stays high.
    bool skips_fall(size_t clock) const { return m_allowed && (LCDTB_RISE_ONLY >> clock & 1) != 0; }

    // The next evaluation then sees the clock's next edge.
    void prepare_edge(LCDTB_MODEL& top, size_t clock) const {
        if (skips_fall(clock)) {
            LCDTB_REARM(top, clock);
        } else {
            clock_pin(top, clock) ^= 1;
        }
    }

    void eval(LCDTB_MODEL& top) const { m_allowed ? quick_eval(top) : top.eval(); }
    void eval_edge(LCDTB_MODEL& top) const { m_allowed ? quick_edge(top) : top.eval(); }

private:
    bool m_allowed = false;
    size_t m_clock_count = 0;
};

// Makes the edges of a design's only clock. Nothing else may evaluate the design while one exists.
class SingleClock {
public:
#if defined(LCDTB_RUN_TRIGGERED) && LCDTB_RISE_ONLY & 1
    // The design has settled, so the clock's rise is the only edge that the search finds.
    explicit SingleClock(LCDTB_MODEL& top) : m_top{top}, m_root{*top.rootp} {
        LCDTB_REARM(m_top, 0);
        LCDTB_FIND_EDGES(m_root);
        m_root.__VnbaTriggered = m_rise = m_root.__VactTriggered;
    }

    ~SingleClock() { m_root.__VnbaTriggered = Triggers{}; }

    void make_edge() {
        LCDTB_RUN_TRIGGERED(m_root);
        if (!LCDTB_HAS_NEW_EDGE(m_root)) return;
        m_root.__VnbaTriggered = Triggers{};
        settle(m_top);
        m_root.__VnbaTriggered = m_rise;
    }

private:
    LCDTB_MODEL& m_top;
    Root& m_root;
    Triggers m_rise;
#else
    explicit SingleClock(LCDTB_MODEL& top) : m_top{top} {}

    void make_edge() {
        Shortcuts{true, 1}.prepare_edge(m_top, 0);
        quick_edge(m_top);
    }

private:
    LCDTB_MODEL& m_top;
#endif
};

}  // namespace
}  // namespace lcdtb
