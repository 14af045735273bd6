#ifndef CIA_ODEINT_STATE_PARALLEL_ALGEBRA_HPP
#define CIA_ODEINT_STATE_PARALLEL_ALGEBRA_HPP

#include <cia_odeint/state/detail/step_error.hpp>

#include <boost/numeric/odeint/algebra/norm_result_type.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <exception>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

// Odeint's operations are told apart by their members: it has no traits for them.
template <class Operation, class = void>
inline constexpr bool is_scale_sum = false;
template <class Operation>
inline constexpr bool is_scale_sum<Operation, std::void_t<decltype(Operation::m_alpha1)>> = true;

template <class Operation, class = void>
inline constexpr bool is_scaled_error = false;
template <class Operation>
inline constexpr bool is_scaled_error<Operation, std::void_t<decltype(Operation::m_a_dxdt)>> = true;

/// The arrays may be the same, but entry i depends on entries i alone.
template <class Operation, class... Real>
void apply_to_range(Operation operation, std::size_t first, std::size_t last, Real*... arrays) {
#if defined(_OPENMP) && !defined(__clang__)
#pragma omp simd
#endif
    for (std::size_t i = first; i < last; ++i)
        operation(arrays[i]...);
}

template <class Operation, class Real, class... Others>
void apply_to_views(const Operation& operation, state_view<Real> result,
                    state_view<Others>... others) {
    (require_alike(result, others), ...);
    std::exception_ptr failure;
    ((failure = failure ? failure : others.failure()), ...);
    if constexpr (is_scaled_error<Operation> && sizeof...(Others) == 2) {
        if (failure) // Of the state or its derivative, so no shorter step avoids it.
            std::rethrow_exception(failure);
        scale_errors(result, others..., operation);
    } else {
        if (failure && result.trial == nullptr && !std::is_const_v<Real>)
            std::rethrow_exception(failure);
        if (result.trial != nullptr && !std::is_const_v<Real> &&
            (failure || is_scale_sum<Operation>))
            *result.trial = failure;
        const bool is_final = is_scale_sum<Operation> && result.trial == nullptr &&
                              (result.layout == nullptr || !result.layout->is_checked_by_system());
        const double time = latest_evaluation().time;
        parallel_ranges(result.size, result.size * (1 + sizeof...(Others)) / 4,
                        [&](std::size_t first, std::size_t last) {
                            apply_to_range(operation, first, last, result.values, others.values...);
                            if (is_final)
                                require_finite_range(result.values, first, last, result.layout,
                                                     "state after the step", time);
                        });
    }
}

template <class Arguments, std::size_t... State>
void apply_last_to_rest(const Arguments& arguments, std::index_sequence<State...> /*states*/) {
    apply_to_views(std::get<sizeof...(State)>(arguments), view_of(std::get<State>(arguments))...);
}

} // namespace detail

/// An odeint algebra that runs odeint's operations on vector instructions and threads, for
/// `network_state` and for every other state that a system takes. It never accepts a step that
/// is NaN or infinite.
struct parallel_algebra {
#define CIA_ODEINT_FOR_EACH(states)                                                                \
    template <class... Arguments>                                                                  \
    static void for_each##states(Arguments&&... arguments) {                                       \
        detail::apply_last_to_rest(std::tie(arguments...), std::make_index_sequence<states>{});    \
    }
    CIA_ODEINT_FOR_EACH(1)
    CIA_ODEINT_FOR_EACH(2)
    CIA_ODEINT_FOR_EACH(3)
    CIA_ODEINT_FOR_EACH(4)
    CIA_ODEINT_FOR_EACH(5)
    CIA_ODEINT_FOR_EACH(6)
    CIA_ODEINT_FOR_EACH(7)
    CIA_ODEINT_FOR_EACH(8)
    CIA_ODEINT_FOR_EACH(9)
    CIA_ODEINT_FOR_EACH(10)
    CIA_ODEINT_FOR_EACH(11)
    CIA_ODEINT_FOR_EACH(12)
    CIA_ODEINT_FOR_EACH(13)
    CIA_ODEINT_FOR_EACH(14)
    CIA_ODEINT_FOR_EACH(15)
#undef CIA_ODEINT_FOR_EACH

    /// Infinite if any entry is NaN.
    template <class State>
    static detail::real_of<State> norm_inf(const State& state) {
        const auto view = detail::view_of(state);
        std::atomic<double> largest{0};
        detail::parallel_ranges(view.size, view.size / 4, [&](std::size_t first, std::size_t last) {
            const double here = detail::largest_magnitude(view.values + first, last - first);
            for (double known = largest;
                 known < here && !largest.compare_exchange_weak(known, here);)
                continue;
        });
        double result = largest;
        const detail::distribution& scope = detail::scope_of(view.layout);
        scope.together([&] { scope.max(&result, 1); });
        return static_cast<detail::real_of<State>>(result);
    }
};

} // namespace cia_odeint

namespace boost::numeric::odeint {

/// Odeint's own algebras cannot add arrays, nor measure the error of an Eigen vector in a
/// container.
template <class Element, class Allocator>
struct algebra_dispatcher_sfinae<std::vector<Element, Allocator>,
                                 std::enable_if_t<cia_odeint::detail::is_packed_element<Element>>> {
    using algebra_type = cia_odeint::parallel_algebra;
};

} // namespace boost::numeric::odeint

#endif
