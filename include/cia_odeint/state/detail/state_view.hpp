#ifndef CIA_ODEINT_STATE_DETAIL_STATE_VIEW_HPP
#define CIA_ODEINT_STATE_DETAIL_STATE_VIEW_HPP

#include <cia_odeint/state/detail/node_element.hpp>
#include <cia_odeint/state/network_state.hpp>

#include <cstddef>
#include <exception>
#include <type_traits>
#include <utility>

namespace cia_odeint::detail {

/// Any state as an array. `Real` is const for a state that is only read.
template <class Real>
struct state_view {
    Real* values = nullptr;
    std::size_t size = 0;
    const state_layout* layout = nullptr; ///< Null for a plain container.
    std::exception_ptr* trial = nullptr;  ///< The `failure` of a trial; null for any other state.
    /// Of a matrix, with the one along which its entries are adjacent first. 0 for a vector.
    std::size_t inner = 0;
    std::size_t outer = 0;
    bool row_major = false;
    std::size_t node_width = 0; ///< Of a container with an element for each node; otherwise 0.
    bool is_share = false; ///< One process's part of a state, which odeint reduces across them.
    const double* absolute_tolerances = nullptr; ///< For each component, if the state has its own.

    std::exception_ptr failure() const { return trial != nullptr ? *trial : nullptr; }
};

template <class State, class = void>
inline constexpr bool is_matrix = false;
template <class State>
inline constexpr bool is_matrix<State, std::void_t<decltype(std::declval<State>().innerStride())>> =
    true;

/// The address of a container's first element. uBLAS gives its storage instead.
template <class State>
auto first_element(State& state) -> decltype(&state.data()[0]) {
    if constexpr (std::is_pointer_v<decltype(state.data())>)
        return state.data();
    else
        return state.size() > 0 ? &state.data()[0] : nullptr;
}

template <class State>
using element_of = node_element<std::decay_t<decltype(*first_element(std::declval<State&>()))>>;

/// Specialised by opt-in headers for the states that they bring.
template <class State, class = void>
struct state_traits {
    static constexpr bool is_state = false;
};

template <class State>
struct state_traits<State,
                    std::enable_if_t<std::is_floating_point_v<typename element_of<State>::real>>> {
    static constexpr bool is_state = true;

    template <class Qualified>
    static auto view(Qualified& state) {
        using element = element_of<State>;
        auto* first = first_element(state);
        using real = std::conditional_t<std::is_const_v<std::remove_pointer_t<decltype(first)>>,
                                        const typename element::real, typename element::real>;
        state_view<real> result{reinterpret_cast<real*>(first),
                                static_cast<std::size_t>(state.size()) * element::width};
        result.node_width = element::width > 1 ? element::width : 0;
        if constexpr (is_matrix<State>) {
            const bool is_vector = state.rows() == 1 || state.cols() == 1;
            if (!is_vector && element::width > 1)
                fail("a matrix state must be real; keep complex values in a vector");
            if ((state.innerSize() > 1 && state.innerStride() != 1) ||
                (state.outerSize() > 1 && state.outerStride() != state.innerSize()))
                fail("the entries of a state must be adjacent in memory; copy this Eigen "
                     "block into a vector or matrix");
            result.inner = is_vector ? 0 : static_cast<std::size_t>(state.innerSize());
            result.outer = is_vector ? 0 : static_cast<std::size_t>(state.outerSize());
            result.row_major = State::IsRowMajor;
        }
        return result;
    }
};

template <class Real>
struct state_traits<network_state<Real>> {
    static constexpr bool is_state = true;

    template <class Qualified>
    static auto view(Qualified& state) {
        auto& data = access::data(state);
        state_view<std::remove_pointer_t<decltype(data.values.data())>> result{
            data.values.data(), data.values.size(), data.layout.get(),
            data.is_trial ? &data.failure : nullptr};
        result.absolute_tolerances = data.absolute_tolerances;
        return result;
    }
};

template <class... States>
constexpr bool are_states() {
    constexpr bool all = (state_traits<std::remove_const_t<States>>::is_state && ...);
    static_assert(
        all, "cia_odeint cannot take this type of state. Use make_state(system); or a std::vector "
             "of float, double, std::complex, std::array or Eigen vectors of a fixed size; or a "
             "std::array, an Eigen vector, array or matrix, or a uBLAS vector");
    return all;
}

template <class State>
auto view_of(State& state) {
    if constexpr (are_states<State>())
        return state_traits<std::remove_const_t<State>>::view(state);
    else
        return state_view<std::conditional_t<std::is_const_v<State>, const double, double>>();
}

template <class State>
using real_of =
    std::remove_const_t<std::remove_pointer_t<decltype(view_of(std::declval<State&>()).values)>>;

/// Whether a matrix keeps all nodes' first components first. Its rows are the nodes, unless only
/// its columns can be.
template <class Real>
bool is_by_component(const state_view<Real>& state, std::size_t nodes) {
    if (state.inner == 0)
        return false;
    if (state.inner != nodes && state.outer != nodes)
        fail("a matrix state needs a row or a column for each of ", nodes, " nodes, but is ",
             state.row_major ? state.outer : state.inner, " x ",
             state.row_major ? state.inner : state.outer);
    return state.inner == state.outer ? !state.row_major : state.inner == nodes;
}

/// The user's number for the node in a slot of a state that `system` has taken.
template <class Real>
std::size_t name_at(const state_view<Real>& state, const state_layout& system, std::size_t slot) {
    return state.layout != nullptr ? state.layout->name_at(slot) : system.scope->name_of(slot);
}

/// Throws non_finite_error wherever the state is used, if any entry is not finite.
template <class Real>
void require_finite_state(const state_view<Real>& state, double time) {
    scope_of(state.layout).together([&] {
        require_finite_values(state.values, state.size, state.layout, "state", time);
    });
}

template <class First, class Second>
void require_alike(const state_view<First>& a, const state_view<Second>& b) {
    if (a.size != b.size)
        fail("states of ", a.size, " and ", b.size, " values cannot be combined");
    if (!same_layout(a.layout, b.layout))
        fail("states that were made for different networks, or of different kinds, cannot be "
             "combined; a stepper that has stepped one cannot step the other");
}

} // namespace cia_odeint::detail

#endif
