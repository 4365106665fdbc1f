// What every model begins with. GCC parses it once, which saves a third of each later build.
#include <array>
#include <memory>
#include <mutex>

#include "hooks.h"
#include "verilated.h"
#include "verilated_save.h"
