#ifndef CIA_ODEINT_COUPLING_VECTORISED_HPP
#define CIA_ODEINT_COUPLING_VECTORISED_HPP

#include <cia_odeint/coupling/separable.hpp>
#include <cia_odeint/expression/vectorised.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace cia_odeint {

namespace detail {

/// Its arguments are the sender's state and then the receiver's. At a tolerance of 0 nothing is
/// fitted.
template <class Real>
coupling<Real> traced_coupling(const traced_function& g, bool splits, double tolerance);

template <std::size_t Dimension, class G>
traced_function trace_pair(G g) {
    return trace(2 * Dimension,
                 [g = std::move(g)](const math::symbol* ends, math::node_symbol /*node*/) {
                     return g(to_symbols<Dimension>(ends), to_symbols<Dimension>(ends + Dimension));
                 });
}

} // namespace detail

/// A vectorised `g(source, target)`, which the library splits into features: exactly where algebra
/// allows, and otherwise by a fit to the tolerance. What remains is summed link by link.
template <std::size_t Dimension = 1, class Real = double, class G>
coupling<Real> make_coupling(vectorised_callable<G> g, double tolerance = 1e-6) {
    return detail::traced_coupling<Real>(detail::trace_pair<Dimension>(std::move(g.f)), true,
                                         tolerance);
}

template <std::size_t Dimension = 1, class Real = double, class G>
coupling<Real> direct_coupling(vectorised_callable<G> g) {
    return detail::traced_coupling<Real>(detail::trace_pair<Dimension>(std::move(g.f)), false, 0);
}

template <std::size_t Dimension = 1, class Real = double, class Source, class Target>
coupling<Real> separable_coupling(vectorised_callable<Source> source,
                                  vectorised_callable<Target> target) {
    const auto g = [send = std::move(source.f), weigh = std::move(target.f)](const auto& l,
                                                                             const auto& m) {
        constexpr std::size_t rank = detail::symbol_count<decltype(send(l))>;
        constexpr std::size_t count = detail::symbol_count<decltype(weigh(m))>;
        static_assert(rank > 0 && count > 0 && count % rank == 0,
                      "source must return a number or a std::array of R numbers, and target the "
                      "same or a std::array of such, one for each output");
        std::array<math::symbol, rank> sent;
        std::array<math::symbol, count> weights;
        detail::put_symbols(send(l), sent.data());
        detail::put_symbols(weigh(m), weights.data());
        std::array<math::symbol, count / rank> sums;
        for (std::size_t k = 0; k < count; ++k)
            sums[k / rank] += weights[k] * sent[k % rank];
        return sums;
    };
    return make_coupling<Dimension, Real>(vectorised(g), 0);
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/impl/vectorised.ipp>
#endif

#endif
