#include "hooks.h"

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <utility>

#include "verilated.h"

namespace lcdtb {
namespace {

std::string place(const char* file, int line) {
    return file && *file ? std::string{" at "} + file + ":" + std::to_string(line) : "";
}

// An assertion's message is printed just before it stops the simulation.
std::string last_message() {
    const HookState& state = *hook_state();
    if (state.last_printed.empty() || state.printed_at != Verilated::threadContextp()->time()) return ".";
    return ", after printing: " + state.last_printed;
}

}  // namespace

HookState*& hook_state() {
    static thread_local HookState* current = nullptr;
    return current;
}

int print_list(const char* format, va_list arguments) {
    char text[400];
    const int length = std::vsnprintf(text, sizeof text, format, arguments);
    if (HookState* const state = hook_state()) {
        state->has_reached_out = true;
        state->last_printed = text;
        state->printed_at = Verilated::threadContextp()->time();
    }
    return length;
}

int print(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = print_list(format, arguments);
    va_end(arguments);
    return length;
}

void stop_endless_loop() { throw Fault{"The design hangs: one of its loops never ends."}; }

void check_long_loop() {
    const uint64_t time = Verilated::threadContextp()->time();
    if (std::exchange(hook_state()->loop_checked_at, time) == time) stop_endless_loop();
}

uint64_t read_time() {
    hook_state()->has_reached_out = true;
    return Verilated::threadContextp()->time();
}

// SplitMix64. Verilator's generator belongs to a thread, so a test's result would depend on the others.
uint64_t next_random() {
    hook_state()->has_reached_out = true;
    uint64_t value = hook_state()->random_state += 0x9E3779B97F4A7C15;
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
    value = (value ^ value >> 27) * 0x94D049BB133111EB;
    return value ^ value >> 31;
}

void read_memory(bool hex, int bits, uint64_t depth, int lowest, const std::string& name, void* memory,
                 uint64_t first, uint64_t last) {
    const HookState& state = *hook_state();
    if (!state.rom.empty()) {
        std::copy_n(state.rom.begin(), std::min<uint64_t>(depth, state.rom.size()), static_cast<uint8_t*>(memory));
        return;
    }
    // Projects often hold a path that suits only their author's machine, so the bare name is tried too.
    const std::string bare = name.substr(name.find_last_of("/\\") + 1);
    for (const std::string& candidate : {name, bare}) {
        for (const std::string& folder : state.folders) {
            const std::string path = candidate[0] == '/' ? candidate : folder + "/" + candidate;
            if (std::ifstream{path}.peek() != EOF) {
                return VL_READMEM_N(hex, bits, depth, lowest, path, memory, first, last);
            }
        }
    }
    throw Fault{name, FaultKind::MissingMemoryFile};
}

}  // namespace lcdtb

void vl_finish(const char* file, int line, const char*) {
    throw lcdtb::Fault{"The design called $finish" + lcdtb::place(file, line) + lcdtb::last_message()};
}

void vl_stop(const char* file, int line, const char*) {
    if (lcdtb::hook_state()->in_reset) return;
    throw lcdtb::Fault{"The design stopped, by $stop, $fatal, $error or a failed assertion," +
                              lcdtb::place(file, line) + lcdtb::last_message()};
}

void vl_fatal(const char* file, int line, const char*, const char* message) {
    const std::string text = message;
    if (text.find("did not converge") != std::string::npos) {
        throw lcdtb::Fault{"The design never settles: it has a combinational loop that oscillates."};
    }
    throw lcdtb::Fault{"Verilator stopped" + lcdtb::place(file, line) + ": " + text};
}

void vl_warn(const char*, int, const char*, const char*) {}
