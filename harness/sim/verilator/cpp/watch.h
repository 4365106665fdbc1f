// The outputs whose change ends a run early, and their values at its start.
#pragma once

#include <cstdint>

namespace lcdtb {
namespace {

struct Watch {
    uint32_t bus_mask, bus;
    uint64_t panel_mask, panel;

    bool fired(const LCDTB_MODEL& top) const {
        return (((top.lcdtb_bus ^ bus) & bus_mask) | ((top.lcdtb_panel ^ panel) & panel_mask)) != 0;
    }
};

}  // namespace
}  // namespace lcdtb
