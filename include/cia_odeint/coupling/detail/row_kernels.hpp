#ifndef CIA_ODEINT_COUPLING_DETAIL_ROW_KERNELS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_ROW_KERNELS_HPP

#include <cstddef>

namespace cia_odeint::detail {

/// A short cut for an expansion of two features, one input and one output: it works on the rows of
/// the table itself, where each node's two values are adjacent. On sparse networks, copying them to
/// tiles and back would take a third of the time. No array is aligned or padded.
template <class Real>
class row_kernels {
public:
    virtual void lift(const Real* x, std::size_t count, Real* features) const = 0;
    /// Adds `scale` times the coupling to `out`.
    virtual void combine(const Real* features, const Real* sums, std::size_t count, Real scale,
                         Real* out) const = 0;

protected:
    ~row_kernels() = default;
};

} // namespace cia_odeint::detail

#endif
