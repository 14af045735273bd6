#ifndef CIA_ODEINT_STATE_DETAIL_STATE_VIEW_HPP
#define CIA_ODEINT_STATE_DETAIL_STATE_VIEW_HPP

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
    bool is_share = false; ///< One process's part of a state, which odeint reduces across them.

    std::exception_ptr failure() const { return trial != nullptr ? *trial : nullptr; }
};

template <class State, class = void>
inline constexpr bool is_matrix = false;
template <class State>
inline constexpr bool is_matrix<State, std::void_t<decltype(std::declval<State>().innerStride())>> =
    true;

template <class State, class = void>
inline constexpr bool has_data = false;
template <class State>
inline constexpr bool has_data<State, std::void_t<decltype(std::declval<State&>().data())>> = true;

/// Specialised by opt-in headers for the states that they bring.
template <class State>
struct state_traits {
    static_assert(has_data<State>, "a state must be a network_state or keep its values in one "
                                   "array, as std::vector, std::array, Eigen and uBLAS do");

    template <class Qualified>
    static auto view(Qualified& state) {
        const auto size = static_cast<std::size_t>(state.size());
        if constexpr (!std::is_pointer_v<decltype(state.data())>) { // uBLAS
            using real = std::remove_reference_t<decltype(state.data()[0])>;
            return state_view<real>{size > 0 ? &state.data()[0] : nullptr, size};
        } else {
            state_view<std::remove_pointer_t<decltype(state.data())>> result{state.data(), size};
            if constexpr (is_matrix<State>) {
                const bool is_vector = state.rows() == 1 || state.cols() == 1;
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
    }
};

template <class Real>
struct state_traits<network_state<Real>> {
    template <class Qualified>
    static auto view(Qualified& state) {
        auto& data = access::data(state);
        return state_view<std::remove_pointer_t<decltype(data.values.data())>>{
            data.values.data(), data.values.size(), data.layout.get(),
            data.is_trial ? &data.failure : nullptr};
    }
};

template <class State>
auto view_of(State& state) {
    return state_traits<std::remove_const_t<State>>::view(state);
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
