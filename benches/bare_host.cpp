// The least that can run one of designs/ under Verilator: an evaluation for each edge, and no checks.
// Takes the picoseconds to run, and prints the letters that the design writes.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "Vhost.h"

int main(int, char** arguments) {
    const int64_t end = std::atoll(arguments[1]);
    Vhost host;
    bool was_high = false;
    const auto evaluate = [&] {
        host.eval();
        if (was_high && !host.e && host.rs) std::putchar(host.db);
        was_high = host.e;
    };

    host.eval();
#ifdef SEVERAL_CLOCKS
    CData* const pins[] = {&host.clk, &host.clk2, &host.clk3};
    constexpr int64_t kHalfPeriods[] = {10'000, 12'500, 40'000};
    int64_t edges[] = {0, 0, 0};
    for (int64_t now = 0; now <= end; now = std::min({edges[0], edges[1], edges[2]})) {
        for (int clock = 0; clock < 3; ++clock) {
            if (edges[clock] != now) continue;
            *pins[clock] ^= 1;
            edges[clock] += kHalfPeriods[clock];
        }
        evaluate();
    }
#else
    for (int64_t now = 0; now <= end; now += 20'000) {
        host.clk = 1;
        evaluate();
        host.clk = 0;
        host.eval();
    }
#endif
}
