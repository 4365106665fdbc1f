// Keeps a design from printing to, ending or hanging the process. Every file that is compiled with
// Verilator's headers includes this first.
#ifndef LCDTB_HOOKS_H
#define LCDTB_HOOKS_H

#include <cstdarg>
#include <cstdint>
#include <string>
#include <vector>

#include "simulator.h"

#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#define VL_USER_WARN
#define VL_TIME_CONTEXT
#define VL_PRINTF lcdtb::print
#define VL_VPRINTF lcdtb::print_list

namespace lcdtb {

struct Fault {
    std::string text;
    FaultKind kind = FaultKind::Stopped;
};

// What the hooks need of the simulator that this thread is running.
struct HookState {
    std::vector<std::string> folders;
    std::vector<uint8_t> rom;
    // Registers are still random, so a failed assertion means nothing yet.
    bool in_reset = false;
    std::string last_printed;
    uint64_t printed_at = 0;
    // The design has read the time, drawn a random number or printed.
    bool has_reached_out = false;
    uint64_t loop_checked_at = UINT64_MAX;
    uint64_t random_state = 0;
};

HookState*& hook_state();

int print(const char* format, ...);
int print_list(const char* format, va_list arguments);

[[noreturn]] void stop_endless_loop();
// For a loop that may wait for a delay: it is endless if no time has passed since the last call.
void check_long_loop();

// These replace Verilator's own in generated code.
uint64_t read_time();
uint64_t next_random();
void read_memory(bool hex, int bits, uint64_t depth, int lowest, const std::string& name, void* memory,
                 uint64_t first, uint64_t last);

}  // namespace lcdtb

#endif
