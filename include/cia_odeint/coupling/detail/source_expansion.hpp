#ifndef CIA_ODEINT_COUPLING_DETAIL_SOURCE_EXPANSION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_SOURCE_EXPANSION_HPP

#include <cia_odeint/coupling/coupling.hpp>

#include <cstddef>
#include <memory>

namespace cia_odeint::detail {

/// g = s(x_l). `Source` has the static templates `value(x)` and `slope(value)`, for numbers and
/// for vectors of them.
template <class Real, class Source>
class source_expansion final : public basic_expansion<source_expansion<Real, Source>, Real> {
public:
    std::size_t rank() const override { return 1; }
    bool combines_states() const override { return false; }

    template <class Nodes, class Rows>
    void lift_tile(const Nodes& nodes, Rows features) const {
        for (std::size_t i = 0; i < nodes.count; i += Rows::step) {
            const auto x = nodes.x.load(0, i);
            const auto value = Source::value(value_of(x));
            features.store(0, i, chain(x, value, [&] { return Source::slope(value); }));
        }
    }

    template <class Nodes, class Rows>
    void combine_tile(const Nodes& nodes, Rows /*features*/, Rows sums, Rows out) const {
        for (std::size_t i = 0; i < nodes.count; i += Rows::step)
            out.store(0, i, sums.load(0, i));
    }
};

template <class Real, class Source>
coupling<Real> source_coupling() {
    auto part = callable_part<1, Real>([](Real x, Real /*target*/) { return Source::value(x); });
    part.features = std::make_shared<source_expansion<Real, Source>>();
    return to_coupling(std::move(part));
}

} // namespace cia_odeint::detail

#endif
