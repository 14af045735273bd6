#ifndef CIA_ODEINT_SYSTEM_NETWORK_SYSTEM_HPP
#define CIA_ODEINT_SYSTEM_NETWORK_SYSTEM_HPP

#include <cia_odeint/state/parallel_algebra.hpp>
#include <cia_odeint/system/detail/wanted_result.hpp>
#include <cia_odeint/system/dynamics.hpp>
#include <cia_odeint/system/term.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace cia_odeint {

template <class Real>
class network_system;

namespace detail {

template <class Real>
class system_data;

template <class Real>
const std::shared_ptr<const state_layout>& shared_layout(const network_system<Real>& system);

template <class Real>
const state_layout& layout_of(const network_system<Real>& system) {
    return *shared_layout(system);
}

/// `direction` is `x` unless a Jacobian product is wanted.
template <class Real>
void evaluate(const network_system<Real>& system, wanted_result what,
              const state_view<const Real>& x, const state_view<const Real>& direction,
              const state_view<Real>& out, double t);

/// With a network it may have no terms.
template <class Real>
network_system<Real> system_of(const network* links, const dynamics<Real>& f,
                               const std::vector<term<Real>>& terms);

/// For the nodes that `wanted` marks, or for all.
template <class Real>
network_system<Real> direct_system(const network_system<Real>& system,
                                   const std::vector<bool>& wanted);

} // namespace detail

/// x_m' = f_m(x_m, t) + the sum of its terms, or F_m(x_m, the values of its terms, t), as a system
/// for odeint.
///
/// It never changes. Copies cost O(1), may run on different threads at once, and allocate nothing
/// once warm. A state is a `network_state`, a `std::vector` of numbers or of nodes' states, a
/// `std::array`, an Eigen vector, array or matrix, or a uBLAS vector.
template <class Real = double>
class network_system {
public:
    using value_type = Real;

    std::size_t node_count() const { return detail::layout_of(*this).nodes; }
    std::size_t dimension() const { return detail::layout_of(*this).dimension(); }
    /// The number of values in a state.
    std::size_t size() const { return detail::layout_of(*this).size(); }

    template <class State, class Derivative>
    void operator()(const State& x, Derivative&& dxdt, double t) const {
        call(detail::wanted_result::derivative, x, x, dxdt, t);
    }

    template <class State, class Derivative>
    void operator()(const State& /*q*/, Derivative&& /*dpdt*/) const {
        static_assert(
            sizeof(State) == 0,
            "a first-order system is called as (x, dxdt, t). Symplectic steppers need a "
            "system without friction, from make_second_order_system or hamiltonian_mean_field");
    }

    /// The Jacobian at x times `direction`, at a few times the cost of a derivative.
    template <class State, class Direction, class Product>
    void jacobian_times(const State& x, const Direction& direction, Product&& product,
                        double t) const {
        call(detail::wanted_result::jacobian_product, x, direction, product, t);
    }

    /// How each term is summed, a line for each.
    std::string describe() const;

    /// If so, it needs a stepper from `with_delays`.
    bool has_delays() const;

    /// The system with further terms added to the derivative: another layer, or another order of
    /// interaction.
    friend network_system operator+(const network_system& system, const term<Real>& more) {
        return system.with(more);
    }

private:
    friend struct detail::access;

    explicit network_system(std::shared_ptr<const detail::system_data<Real>> data)
        : data_(std::move(data)) {}

    network_system with(const term<Real>& more) const;

    template <class State, class Direction, class Result>
    void call(detail::wanted_result what, const State& x, const Direction& direction,
              Result& result, double t) const {
        if constexpr (detail::are_states<State, Direction, Result>()) {
            static_assert(
                std::is_same_v<detail::real_of<State>, Real> &&
                    std::is_same_v<detail::real_of<Direction>, Real> &&
                    std::is_same_v<detail::real_of<Result>, Real>,
                "the state's values must have the system's type: both float or both double");
            detail::evaluate(*this, what, detail::view_of(x), detail::view_of(direction),
                             detail::view_of(result), t);
        }
    }

    std::shared_ptr<const detail::system_data<Real>> data_;
};

/// Dynamics with sums take the values of the terms, one after the other. To any others the terms
/// add.
template <class Real, class... Terms>
network_system<Real> make_system(const dynamics<Real>& f, const term<Real>& terms,
                                 const Terms&... more) {
    return detail::system_of<Real>(nullptr, f, {terms, more...});
}

/// The nodes of a network, each on its own: for the amplitude of a noise, or for a reset.
template <class Real>
network_system<Real> make_system(const network& links, const dynamics<Real>& f) {
    return detail::system_of<Real>(&links, f, {});
}

/// x_m' = f_m(x_m, t) + K w_m sum_l a_ml g(x_l, x_m)
template <class Real>
network_system<Real> make_system(const network& links, const dynamics<Real>& f,
                                 const coupling<Real>& g, double strength = 1,
                                 normalisation rule = normalisation::node_count) {
    return make_system(f, couple(links, g, strength, rule));
}

template <class Real>
network_system<Real> make_system(const network& links, const dynamics<Real>& f,
                                 const coupling<Real>& g, const coupling_strength& strength,
                                 normalisation rule = normalisation::node_count) {
    return make_system(f, couple(links, g, strength, rule));
}

/// The same equations with g called for every link, to check results against. O(entries).
template <class Real>
network_system<Real> direct_sum(const network_system<Real>& system) {
    return detail::direct_system(system, {});
}

/// The direct sum for these nodes alone. The derivatives of the others lack their coupling.
template <class Real>
network_system<Real> direct_sum(const network_system<Real>& system,
                                const std::vector<std::size_t>& nodes) {
    std::vector<bool> wanted(system.node_count());
    for (const std::size_t node : nodes) {
        if (node >= wanted.size())
            detail::fail<std::out_of_range>("there is no node ", node, " among ", wanted.size());
        wanted[node] = true;
    }
    return detail::direct_system(system, wanted);
}

/// A state of zeros for this system, and for any other of its dimension on the same network.
template <class Real>
network_state<Real> make_state(const network_system<Real>& system) {
    return detail::access::make<network_state<Real>>(detail::shared_layout(system));
}

/// The same with these values, in the user's order.
template <class Real>
network_state<Real> make_state(const network_system<Real>& system,
                               const std::vector<detail::non_deduced<Real>>& values) {
    network_state<Real> state = make_state(system);
    detail::layout_of(system).scope->together([&] { state.assign(values); });
    return state;
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/system/impl/network_system.ipp>
#endif

#endif
