#ifndef CIA_ODEINT_DELAY_DETAIL_DELAY_MEMORY_HPP
#define CIA_ODEINT_DELAY_DETAIL_DELAY_MEMORY_HPP

#include <cia_odeint/delay/detail/delay_set.hpp>
#include <cia_odeint/delay/detail/sample_ring.hpp>
#include <cia_odeint/detail/error.hpp>
#include <cia_odeint/system/detail/interaction.hpp>

#include <unistd.h>

#include <cmath>
#include <cstddef>
#include <deque>
#include <memory>

namespace cia_odeint::detail {

/// The machine's memory; infinite if that is not known.
inline double physical_bytes() {
    const auto pages = static_cast<double>(sysconf(_SC_PHYS_PAGES));
    return pages > 0 ? pages * static_cast<double>(sysconf(_SC_PAGESIZE)) : HUGE_VAL;
}

/// What one run keeps of its past for one sum or one input.
template <class Real>
class delay_memory {
public:
    virtual ~delay_memory() = default;

    /// Takes a sample of the call's state. The rings have room for it.
    virtual void record(const evaluation<Real>& call, std::size_t sample) = 0;
    /// Once for each evaluation.
    virtual void recall(const timeline& line) = 0;

    std::deque<sample_ring<Real>> rings;
    delay_set delays;
};

/// It finds its memory through `evaluation::history`.
template <class Real>
class delayed_interaction : public interaction<Real> {
public:
    virtual std::unique_ptr<delay_memory<Real>> make_memory() const = 0;
};

} // namespace cia_odeint::detail

#endif
