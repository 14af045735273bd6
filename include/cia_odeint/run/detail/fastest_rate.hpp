#ifndef CIA_ODEINT_RUN_DETAIL_FASTEST_RATE_HPP
#define CIA_ODEINT_RUN_DETAIL_FASTEST_RATE_HPP

#include <cia_odeint/delay/delay_history.hpp>
#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/run/detail/component_sizes.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// Estimates the spectral radius of the Jacobian by the power method: (|J^2k v| / |J^k v|)^(1/k),
/// with k = 12, in the maximum norm. The mean over k products evens out a complex pair, and
/// components in different units. It is good to about a tenth, and 0 where the slopes are not
/// finite.
///
/// With delays, the past is taken to be constant, and J is a difference quotient. The rate is then
/// the larger of two: with the past held, and with the past moved along.
class rate_estimate {
public:
    rate_estimate(const network_system<double>& system, const run_state& x, double t)
        : system_(system), x_(x), t_(t), longest_(longest_delay(system)) {}

    /// It stops early, after `least_products`, if they show a rate far below `harmless`.
    double operator()(double harmless, int least_products) {
        double rate = 0;
        for (const bool moves_past : {false, true})
            if (!moves_past || system_.has_delays())
                probes_safely([&] {
                    moves_past_ = moves_past;
                    rate = std::max(rate, iterate(harmless, least_products));
                });
        return rate;
    }

private:
    static constexpr int half = 12;

    double iterate(double harmless, int least_products) {
        run_state v = x_;
        run_state product = x_;
        const state_view<double> start = view_of(v);
        const std::size_t width = x_.dimension();
        for (std::size_t i = 0; i < start.size; ++i) // It has both a mean and every wave.
            start.values[i] =
                1.5 * to_unit_interval(random_bits(start.layout->name_at(i / width), i % width)) -
                0.5;
        double growth = 0; // The logarithm, of the products that count.
        for (int k = 1; k <= 2 * half; ++k) {
            multiply(v, product, 1e-5);
            const double norm = parallel_algebra::norm_inf(product);
            if (!(norm > 0 && std::isfinite(norm)) || (k == 2 * half && is_jump(v, norm)))
                return 0;
            growth = (k == half + 1 ? 0 : growth) + std::log(norm);
            if (k == least_products && std::exp(growth / k) < harmless / 3)
                return std::exp(growth / k);
            parallel_algebra::for_each2(
                v, product, [norm](double& next, double value) { next = value / norm; });
        }
        return std::exp(growth / half);
    }

    /// A jump's difference quotient falls as its step grows.
    bool is_jump(const run_state& v, double norm) {
        if (!system_.has_delays())
            return false;
        run_state product = x_;
        multiply(v, product, 1e-4);
        return parallel_algebra::norm_inf(product) < norm / 3;
    }

    /// A difference moves no component by more than this share of its size.
    void multiply(const run_state& v, run_state& product, double share) {
        if (!system_.has_delays())
            return system_.jacobian_times(x_, v, product, t_);
        if (slope_.dimension() == 0) {
            slope_ = x_;
            derive(x_, x_, slope_);
            sizes_ = component_sizes(x_);
        }
        const std::vector<double> moves = component_sizes(v);
        double step = HUGE_VAL;
        for (std::size_t c = 0; c < x_.dimension(); ++c)
            if (sizes_[c] > 0)
                step = std::min(step, share * sizes_[c] / moves[c]);
        step = step < HUGE_VAL ? step : share * 1e-3;
        run_state moved = x_;
        add_scaled(moved, x_, step, v);
        derive(moves_past_ ? moved : x_, moved, product);
        parallel_algebra::for_each2(
            product, slope_, [step](double& value, double at_x) { value = (value - at_x) / step; });
    }

    /// One step as long as the longest delay needs a history of only a few samples.
    void derive(run_state past, const run_state& now, run_state& slope) const {
        const auto evaluate = [&](const network_system<double>& bound, double dt, bool /*afresh*/) {
            bound(now, slope, t_);
            return attempt<double>{view_of(past), true, dt};
        };
        step_method euler;
        euler.order = 1;
        delayed_step<double>(delay_history<double>(), system_, view_of(past), t_,
                             longest_ > 0 ? longest_ : 1, euler, evaluate);
    }

    const network_system<double>& system_;
    const run_state& x_;
    double t_;
    double longest_;
    bool moves_past_ = false;
    run_state slope_;
    std::vector<double> sizes_;
};

} // namespace cia_odeint::detail

#endif
