// Makes the edges of a design's one clock, in the quickest way that its generated code allows.
// schedule.rs decides which of these are defined:
//
//   LCDTB_REARM(top)           the design heeds only the clock's rise; this forgets the last one
//   LCDTB_FIND_EDGES(root)     Verilator's search for edges, which fills __VactTriggered
//   LCDTB_RUN_WOKEN(root)      runs the logic that __VnbaTriggered names
//   LCDTB_HAS_NEW_EDGE(root)   whether that has moved a derived clock, an asynchronous reset or the like
#pragma once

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

// Nothing else may evaluate the design while one of these exists.
class Edge {
public:
#ifdef LCDTB_REARM
    static constexpr uint64_t kVisitedEachPeriod = 1;
#else
    static constexpr uint64_t kVisitedEachPeriod = 2;
#endif

#ifdef LCDTB_RUN_WOKEN
    // The design has settled, so the clock's rise is the only edge that the search finds.
    explicit Edge(LCDTB_MODEL& top) : m_top{top}, m_root{*top.rootp} {
        LCDTB_REARM(m_top);
        LCDTB_FIND_EDGES(m_root);
        m_root.__VnbaTriggered = m_rise = m_root.__VactTriggered;
    }

    ~Edge() { m_root.__VnbaTriggered = Triggers{}; }

    void make() {
        LCDTB_RUN_WOKEN(m_root);
        if (LCDTB_HAS_NEW_EDGE(m_root)) settle();
    }

private:
    using Root = std::remove_pointer_t<decltype(LCDTB_MODEL::rootp)>;
    using Triggers = decltype(Root::__VnbaTriggered);

    // Inlined, it would put a second copy of the design in the clock loop.
    __attribute__((noinline)) void settle() {
        m_root.__VnbaTriggered = Triggers{};
        LCDTB_EVAL(m_top);
        m_root.__VnbaTriggered = m_rise;
    }

    LCDTB_MODEL& m_top;
    Root& m_root;
    Triggers m_rise;
#else
    explicit Edge(LCDTB_MODEL& top) : m_top{top} {}

    void make() {
#ifdef LCDTB_REARM
        LCDTB_REARM(m_top);
#else
        m_top.lcdtb_clock0 ^= 1;
#endif
        LCDTB_EVAL(m_top);
    }

private:
    LCDTB_MODEL& m_top;
#endif
};

}  // namespace
}  // namespace lcdtb
