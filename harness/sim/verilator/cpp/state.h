// Verilator's save and restore, in memory.
#pragma once

#include <algorithm>
#include <cstring>
#include <vector>

#include "verilated_save.h"

namespace lcdtb {

class StateWriter final : public VerilatedSerialize {
public:
    explicit StateWriter(std::vector<uint8_t>& bytes) : m_bytes{bytes} { m_bytes.clear(); }

    void flush() override {
        m_bytes.insert(m_bytes.end(), m_bufp, m_cp);
        m_cp = m_bufp;
    }

private:
    std::vector<uint8_t>& m_bytes;
};

class StateReader final : public VerilatedDeserialize {
public:
    StateReader(const uint8_t* bytes, size_t size) : m_next{bytes}, m_left{size} { m_endp = m_bufp; }

private:
    void fill() override {
        if (m_left == 0) return;
        const size_t kept = m_endp - m_cp;
        const size_t added = std::min(m_left, bufferSize() - kept);
        std::memmove(m_bufp, m_cp, kept);
        std::memcpy(m_bufp + kept, m_next, added);
        m_next += added;
        m_left -= added;
        m_cp = m_bufp;
        m_endp = m_bufp + kept + added;
    }

    const uint8_t* m_next;
    size_t m_left;
};

}  // namespace lcdtb
