#ifndef CIA_ODEINT_DELAY_DETAIL_FEATURE_STORE_HPP
#define CIA_ODEINT_DELAY_DETAIL_FEATURE_STORE_HPP

#include <cia_odeint/delay/detail/delay_memory.hpp>
#include <cia_odeint/detail/tile.hpp>

#include <cstddef>

namespace cia_odeint::detail {

/// Keeps what one summand of A needs of the senders' features, and gives the delayed sums of them.
/// Different tiles may come from several threads at once.
template <class Real>
class feature_store {
public:
    virtual ~feature_store() = default;

    // A sample is taken in this order.
    virtual void begin_sample(std::size_t /*threads*/) {}
    virtual void store(std::size_t sample, std::size_t first, std::size_t count,
                       const_tile<Real> features) = 0;
    virtual void end_sample(std::size_t /*sample*/, std::size_t /*threads*/) {}

    // And an evaluation goes in this one.
    virtual void recall(const timeline& line) = 0;
    virtual void add_sums(const timeline& line, std::size_t first, std::size_t count,
                          const_tile<Real> present, tile<Real> sums) = 0;
};

} // namespace cia_odeint::detail

#endif
