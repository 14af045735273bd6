#ifndef CIA_ODEINT_TEST_STEPPERS_PROBLEM_HPP
#define CIA_ODEINT_TEST_STEPPERS_PROBLEM_HPP

#include "../support/truth.hpp"

#include <boost/numeric/ublas/vector.hpp>

#include <array>
#include <fstream>
#include <sstream>

// A small problem that depends on time, in every type of state, and its solution by the direct sum.

constexpr std::size_t problem_nodes = 6;
constexpr std::size_t problem_size = 2 * problem_nodes;

using array_state = std::array<double, problem_size>;
using ublas_state = boost::numeric::ublas::vector<double>;
using own_state = cia::network_state<>;

struct problem {
    cia::network network =
        cia::block_network(std::vector<int>{0, 1, 0, 1, 0, -1}, {{0, 1, 1}, {2, 5, 1}, {0, 4, -1}});
    matrix a = dense_of(network);
    cia::term<> pull = cia::couple(network, cia::sine_coupling(), 3);
    cia::network_system<> system =
        cia::make_system(cia::make_dynamics<2>([](const std::array<double, 2>& x, double t) {
                             return std::array{x[1], std::sin(2 * t) - x[0]};
                         }),
                         pull);
    cia::second_order_system<> force = cia::make_second_order_system<2>(
        [](const std::array<double, 2>& q) {
            return std::array{-q[1], -q[0]};
        },
        pull);
    state start = uniform(problem_size, -1, 1);
    state momenta = uniform(problem_size, -1, 1, 2);

    /// The first-order state at `t_end`; or, for the second-order problem, its coordinates.
    state solution(double t_end, bool second_order) const;
};

const problem& the_problem();

/// An Eigen matrix has a row for each node.
template <class State>
State state_from(const state& values) {
    State x{};
    if constexpr (std::is_same_v<State, own_state>) {
        x = cia::make_state(the_problem().system, values);
    } else if constexpr (std::is_same_v<State, matrix>) {
        x = Eigen::Map<const matrix>(values.data(), 2, problem_nodes).transpose();
    } else {
        if constexpr (!std::is_same_v<State, array_state>)
            x.resize(problem_size);
        std::copy(values.begin(), values.end(), x.begin());
    }
    return x;
}

template <class State>
state values_of(const State& x) {
    if constexpr (std::is_same_v<State, own_state>) {
        return x.to_vector();
    } else if constexpr (std::is_same_v<State, matrix>) {
        const matrix flat = x.transpose();
        return {flat.data(), flat.data() + flat.size()};
    } else {
        return {x.begin(), x.end()};
    }
}

template <class State>
state values_of(const std::pair<State, State>& x) {
    return values_of(x.first);
}

enum class driver { to, adaptive, constant, n_steps, times, iterator };

/// Integrates from 0 to `end` in steps of `dt`, by our driver or one of odeint's.
using integration = std::function<state(driver, double end, double dt)>;

/// Checks every driver in both directions, and the order unless it is 0.
void check_integration(const integration& integrate, int order, bool second_order,
                       bool dense = false);

/// Fails unless the manual's table has this row.
void check_manual_has(const std::string& row);

template <class Stepper, class System, class State>
integration integration_by(Stepper stepper, System system, State start) {
    return [=](driver how, double end, double dt) {
        State x = start;
        state last;
        const std::function<void(const State&, double)> observe = [&](const State& now, double t) {
            if (std::abs(t - end) < 1e-12)
                last = values_of(now);
        };
        const std::array<double, 3> times{0, end / 2, end};
        if (how == driver::to)
            cia::integrate_to(stepper, system, x, 0.0, end, dt, observe);
        else if (how == driver::adaptive)
            odeint::integrate_adaptive(stepper, system, x, 0.0, end, dt, observe);
        else if (how == driver::constant)
            odeint::integrate_const(stepper, system, x, 0.0, end, dt, observe);
        else if (how == driver::n_steps)
            odeint::integrate_n_steps(stepper, system, x, 0.0, dt,
                                      static_cast<std::size_t>(std::lround(end / dt)), observe);
        else if (how == driver::times)
            odeint::integrate_times(stepper, system, x, times.begin(), times.end(), dt, observe);
        else if constexpr (std::is_same_v<typename Stepper::stepper_category,
                                          odeint::dense_output_stepper_tag> ||
                           std::is_base_of_v<odeint::stepper_tag,
                                             typename Stepper::stepper_category>)
            for (const auto& [now, t] : boost::make_iterator_range(
                     odeint::make_const_step_time_range(stepper, system, x, 0.0, end, dt)))
                observe(now, t);
        else
            for (const auto& [now, t] : boost::make_iterator_range(
                     odeint::make_adaptive_time_range(stepper, system, x, 0.0, end, dt)))
                observe(now, t);
        return last;
    };
}

template <class State, class Algebra = typename odeint::algebra_dispatcher<State>::algebra_type>
struct cell {
    using state_type = State;
    using algebra = Algebra;
};

/// One row of the table. `Row::make<State, Algebra>()` is the stepper.
template <class Row>
void check_row(const std::string& name, int order) {
    const auto check = [&](auto column, const char* type) {
        using State = typename decltype(column)::state_type;
        BOOST_TEST_CONTEXT(name << " with " << type) {
            const auto stepper = Row::template make<State, typename decltype(column)::algebra>();
            const auto start = state_from<State>(the_problem().start);
            if constexpr (Row::second_order)
                check_integration(
                    integration_by(stepper, Row::system(),
                                   std::pair(start, state_from<State>(the_problem().momenta))),
                    order, true);
            else
                check_integration(integration_by(stepper, the_problem().system, start), order,
                                  false, Row::dense);
        }
    };
    const auto algebra_for = [](auto column, auto needs_ours) {
        return std::conditional_t<
            needs_ours(), cell<typename decltype(column)::state_type, cia::parallel_algebra>,
            decltype(column)>();
    };
    const std::bool_constant<Row::needs_our_algebra> ours;
    check(cell<state>(), "std::vector");
    check(cell<state, cia::parallel_algebra>(), "std::vector and parallel_algebra");
    check(cell<array_state>(), "std::array");
    check(cell<own_state>(), "network_state");
    check(algebra_for(cell<Eigen::VectorXd>(), ours), "an Eigen vector");
    check(algebra_for(cell<matrix>(), ours), "an Eigen matrix");
    check(algebra_for(cell<ublas_state>(), ours), "a uBLAS vector");
    constexpr bool has_dense_output = std::is_same_v<
        typename decltype(Row::template make<state, odeint::range_algebra>())::stepper_category,
        odeint::dense_output_stepper_tag>;
    const char* other = Row::needs_our_algebra ? " ours |" : " yes |";
    check_manual_has("| " + name + " | " + (order > 0 ? std::to_string(order) : "adaptive") +
                     " | yes | yes | yes |" + other + other +
                     (Row::dense ? " partly |" : " yes |") +
                     (has_dense_output ? " may hang |" : " yes |"));
}

struct row {
    static constexpr bool second_order = false;
    static constexpr bool needs_our_algebra = false;
    static constexpr bool dense = false; ///< With adaptive steps.
};

constexpr double stepper_tolerance = 1e-10;

#endif
