#ifndef CIA_ODEINT_MODEL_BORNHOLDT_ROHLF_HPP
#define CIA_ODEINT_MODEL_BORNHOLDT_ROHLF_HPP

#include <cia_odeint/coupling/detail/source_couplings.hpp>
#include <cia_odeint/detail/normal_noise.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <cstddef>
#include <cstdint>
#include <utility>

namespace cia_odeint {

/// The map v_m <- sgn(sum_l a_ml v_l + mu v_m + noise r_m), for `iterate`. r is standard normal,
/// and depends on the seed, the step and the node alone. sgn(0) = 0.
template <class Real = double>
class bornholdt_rohlf {
public:
    explicit bornholdt_rohlf(const network& links, double mu = 1, double noise = 0.1,
                             std::uint64_t seed = 0)
        : field_(make_system(links, make_dynamics<1, Real>([own = static_cast<Real>(mu)](Real v) {
                                 return own * v;
                             }),
                             detail::identity_coupling<Real>(), 1, normalisation::none)),
          noise_(noise), seed_(seed) {
        detail::require_finite(mu, "mu");
        detail::require_non_negative(noise, "the noise");
    }

    /// The argument of the sign, without noise, as a system: for `make_state`, for one.
    const network_system<Real>& field() const { return field_; }

    template <class State>
    void operator()(const State& v, State& next, std::uint64_t step) const {
        field_(v, next, static_cast<double>(step));
        const auto out = detail::view_of(next);
        const detail::state_layout& layout = detail::layout_of(field_);
        const auto name = [&](std::size_t i) { return detail::name_at(out, layout, i); };
        detail::parallel_ranges(
            out.size, (noise_ > 0 ? 8 : 1) * out.size, [&](std::size_t first, std::size_t last) {
                Real* values = out.values;
                detail::require_finite_range(values, first, last, out.layout, "field",
                                             static_cast<double>(step));
                if (noise_ > 0)
                    detail::for_each_normal(seed_, step, first, last, name,
                                            [&](std::size_t i, double r) {
                                                values[i] += static_cast<Real>(noise_ * r);
                                            });
                for (std::size_t i = first; i < last; ++i)
                    values[i] = static_cast<Real>(int{values[i] > 0} - int{values[i] < 0});
            });
    }

    /// The same map, summed link by link.
    friend bornholdt_rohlf direct_sum(bornholdt_rohlf map) {
        map.field_ = direct_sum(map.field_);
        return map;
    }

private:
    network_system<Real> field_;
    double noise_;
    std::uint64_t seed_;
};

} // namespace cia_odeint

#endif
