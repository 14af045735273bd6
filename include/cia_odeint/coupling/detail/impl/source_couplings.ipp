#ifndef CIA_ODEINT_COUPLING_DETAIL_IMPL_SOURCE_COUPLINGS_IPP
#define CIA_ODEINT_COUPLING_DETAIL_IMPL_SOURCE_COUPLINGS_IPP

#include <cia_odeint/coupling/detail/source_couplings.hpp>
#include <cia_odeint/detail/power.hpp>

#include <cmath>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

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

struct identity_source {
    template <class Number>
    static Number value(Number x) {
        return x;
    }
    template <class Number>
    static Number slope(Number /*value*/) {
        return Number(1);
    }
};

struct tanh_source {
    template <class Number>
    static Number value(Number x) {
        if constexpr (std::is_floating_point_v<Number>)
            return std::tanh(x);
        else
            return hyperbolic_tangent<typename Number::value_type>(x);
    }
    template <class Number>
    static Number slope(Number value) {
        return Number(1) - value * value;
    }
};

template <class Real>
coupling<Real> identity_coupling() {
    return source_coupling<Real, identity_source>();
}

template <class Real>
coupling<Real> tanh_coupling() {
    return source_coupling<Real, tanh_source>();
}

} // namespace cia_odeint::detail

#endif
