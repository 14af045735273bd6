#ifndef CIA_ODEINT_COUPLING_SEPARABLE_HPP
#define CIA_ODEINT_COUPLING_SEPARABLE_HPP

#include <cia_odeint/coupling/coupling.hpp>
#include <cia_odeint/expression/vectorised.hpp>

#include <array>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

namespace cia_odeint {
namespace detail {

template <std::size_t Dimension, class Real, class Source, class Target>
class separable_expansion final
    : public basic_expansion<separable_expansion<Dimension, Real, Source, Target>, Real,
                             scalar_rows> {
    using state = node_state<Dimension, Real>;
    static_assert(std::is_invocable_v<const Source&, const state&> &&
                      std::is_invocable_v<const Target&, const state&>,
                  "source and target are called with one node's state: a number if the dimension "
                  "is 1, and a std::array otherwise");

    template <class F>
    static constexpr std::size_t values_of =
        flat_size<std::decay_t<std::invoke_result_t<const F&, const state&>>>;
    static constexpr std::size_t products = values_of<Source>;
    static_assert(products > 0 && values_of<Target> > 0 && values_of<Target> % products == 0,
                  "source must return a number or a std::array of R numbers, and target the same "
                  "or a std::array of such, one for each output");
    static constexpr std::size_t outputs = values_of<Target> / products;

public:
    separable_expansion(Source source, Target target)
        : source_(std::move(source)), target_(std::move(target)) {}

    std::size_t rank() const override { return products; }
    std::size_t scratch_rows() const override { return outputs * products; }

    std::array<Real, outputs> operator()(const state& source, const state& target) const {
        const auto sent = flatten<Real>(source_(source));
        const auto weights = flatten<Real>(target_(target));
        std::array<Real, outputs> g{};
        for (std::size_t k = 0; k < weights.size(); ++k)
            g[k / products] += weights[k] * sent[k % products];
        return g;
    }

    template <class Nodes, class Rows>
    void lift_tile(const Nodes& nodes, Rows features) const {
        apply(source_, nodes, features);
    }

    template <class Nodes, class Rows>
    void combine_tile(const Nodes& nodes, Rows /*features*/, Rows sums, Rows out) const {
        apply(target_, nodes, nodes.scratch);
        for (std::size_t c = 0; c < outputs; ++c)
            for (std::size_t i = 0; i < nodes.count; i += Rows::step) {
                auto sum = Rows::constant(0);
                for (std::size_t k = 0; k < products; ++k)
                    sum += nodes.scratch.load(c * products + k, i) * sums.load(k, i);
                out.store(c, i, sum);
            }
        out.pad(outputs, nodes.count);
    }

private:
    template <class F, class Nodes, class Rows>
    static void apply(const F& f, const Nodes& nodes, Rows out) {
        map_nodes<Dimension>(std::array<Rows, 1>{nodes.x}, nodes.count, out, [&](const auto& x) {
            return flatten<Real>(f(to_node_state<Dimension>(x.data())));
        });
    }

    Source source_;
    Target target_;
};

} // namespace detail

/// The exact coupling g(x_l, x_m) = sum_k source(x_l)[k] * target(x_m)[k].
///
/// `source` returns a number or a `std::array` of R. `target` returns the same or, for a
/// vector-valued g, a `std::array` with one of those for each output. Both are called from
/// several threads at once.
template <std::size_t Dimension = 1, class Real = double, class Source, class Target>
coupling<Real> separable_coupling(Source source, Target target) {
    static_assert(!detail::is_vectorised<Source> && !detail::is_vectorised<Target>,
                  "source and target must both be vectorised, or neither");
    const auto expanded =
        std::make_shared<detail::separable_expansion<Dimension, Real, Source, Target>>(
            std::move(source), std::move(target));
    auto part = detail::callable_part<Dimension, Real>(
        [expanded](const auto& from, const auto& to) { return (*expanded)(from, to); });
    part.features = expanded;
    return detail::to_coupling(std::move(part));
}

} // namespace cia_odeint

#endif
