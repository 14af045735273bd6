#ifndef CIA_ODEINT_COUPLING_FIT_HPP
#define CIA_ODEINT_COUPLING_FIT_HPP

#include <cia_odeint/coupling/axis.hpp>
#include <cia_odeint/coupling/coupling.hpp>
#include <cia_odeint/coupling/detail/sampled_function.hpp>

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

// Fits of any smooth coupling. Callables are always called in double precision. Each fit throws
// fit_error if its tolerance is out of reach.
namespace cia_odeint {
namespace detail {

/// Gives a part its features and its report. With `floating`, g depends on differences only.
template <class Real>
void add_fit(coupling_part<Real>& part, const sampled_function& g, const std::vector<axis>& domain,
             const accuracy& goal, outside policy, bool floating);

/// A function of double states, for states of any type.
template <std::size_t Dimension, class G>
auto in_double_precision(G g) {
    using state = node_state<Dimension, double>;
    static_assert(std::is_invocable_v<const G&, const state&, const state&>,
                  "a fitted coupling is called as g(source, target), with doubles if it has one "
                  "axis and with std::arrays of doubles otherwise");
    return [g = std::move(g)](const auto& source, const auto& target) {
        return g(to_node_state<Dimension>(flatten<double>(source).data()),
                 to_node_state<Dimension>(flatten<double>(target).data()));
    };
}

template <std::size_t Dimension, class Real, class G>
coupling<Real> fitted_coupling(G g, const std::vector<axis>& domain, const accuracy& goal,
                               outside policy, bool floating, bool is_exact = false) {
    require_reachable<Real>(goal.tolerance());
    const auto function = in_double_precision<Dimension>(std::move(g));
    auto part = callable_part<Dimension, Real>(function);
    const auto sample = [function](const double* source, const double* target, double* values) {
        flatten_into(function(to_node_state<Dimension>(source), to_node_state<Dimension>(target)),
                     values);
    };
    add_fit(part, {sample, part.outputs.size(), is_exact}, domain, goal, policy, floating);
    part.has_named_fit = true;
    if (!is_exact)
        part.witnesses.emplace_back([function, domain](random_stream& random) {
            std::array<std::array<double, Dimension>, 2> ends{};
            for (auto& end : ends)
                for (std::size_t a = 0; a < Dimension; ++a)
                    end[a] = domain[a].low() + domain[a].width() * random.uniform();
            return function(ends[0], ends[1]);
        });
    return to_coupling(std::move(part));
}

} // namespace detail

/// Fits `g(source, target)` on states of several components, each with an axis of its own.
/// g takes two `std::array`s, and returns a number or a `std::array`.
template <class Real = double, class G, std::size_t Dimension>
coupling<Real> fit_coupling(G g, const std::array<axis, Dimension>& axes, const accuracy& goal,
                            outside policy = outside::follow) {
    return detail::fitted_coupling<Dimension, Real>(std::move(g), {axes.begin(), axes.end()}, goal,
                                                    policy, false);
}

/// Fits a double Fourier series to a `g(x_l, x_m)` that has the period in both arguments.
template <class Real = double, class G>
coupling<Real> fit_fourier(G g, const accuracy& goal, double period = detail::two_pi) {
    return fit_coupling<Real>(std::move(g), std::array{axis::periodic(period)}, goal);
}

/// Fits Chebyshev polynomials to `g(x_l, x_m)`, for states in [low, high].
template <class Real = double, class G>
coupling<Real> fit_polynomial(G g, double low, double high, const accuracy& goal,
                              outside policy = outside::follow) {
    return fit_coupling<Real>(std::move(g), std::array{axis::interval(low, high)}, goal, policy);
}

/// Fits Chebyshev polynomials to `h(x_l - x_m)`, for states anywhere that differ by at most
/// `spread`.
template <class Real = double, class H>
coupling<Real> fit_polynomial_difference(H h, double spread, const accuracy& goal,
                                         outside policy = outside::follow) {
    static_assert(std::is_invocable_v<const H&, double>, "h is called with a difference");
    detail::require_positive(spread, "the spread");
    return detail::fitted_coupling<1, Real>(
        [h = std::move(h)](double x, double y) { return h(x - y); },
        {axis::interval(-spread / 2, spread / 2)}, goal, policy, true);
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/impl/fit.ipp>
#endif

#endif
