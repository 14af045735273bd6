#include "../support/truth.hpp"

#include <complex>

namespace {

using pair_state = std::array<double, 2>;

template <class State>
State solved(const cia::network_system<>& system, State x) {
    odeint::integrate_adaptive(
        odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(1e-10, 1e-10), system, x, 0.0,
        1.0, 0.1);
    odeint::runge_kutta4<State>().do_step(system, x, 1.0, 0.01);
    return x;
}

state time_derivative(const cia::network_system<>& system, const state& x, double t) {
    matrix unused = zeros(x.size());
    state dfdt(x.size());
    const cia::dense_jacobian<> jacobian(system);
    jacobian(x, unused, t, dfdt);
    return dfdt;
}

state difference_in_time(const cia::network_system<>& system, const state& x, double t) {
    state change = derivative(system, x, t + 1e-5);
    const state before = derivative(system, x, t - 1e-5);
    for (std::size_t i = 0; i < x.size(); ++i)
        change[i] = (change[i] - before[i]) / 2e-5;
    return change;
}

} // namespace

struct general_fixture {
    static constexpr std::size_t size = 300;
    matrix a = random_matrix(size, 6, true, weights::few);
    cia::network network = cia::make_network(a);
    state x = uniform(size, -1, 1);
    state lag = uniform(size, 0, 1, 2);
    cia::dynamics<> still = cia::make_dynamics([](double) { return 0.0; });

    /// (1 / N) sum_l a_ml g(l, m)
    state by_nodes(const std::function<double(std::size_t, std::size_t)>& g) const {
        return dense_sum(a, x, [&](const double* l, const double* m, std::size_t) {
            return g(static_cast<std::size_t>(l - x.data()),
                     static_cast<std::size_t>(m - x.data()));
        });
    }

    void check(const cia::network_system<>& system, const state& expected, double t = 0.7) const {
        BOOST_TEST(distance(derivative(system, x, t), expected) < 1e-13);
        BOOST_TEST(distance(derivative(cia::direct_sum(system), x, t), expected) < 1e-13);
        const auto own = cia::make_state(system, x);
        auto result = own;
        system(own, result, t);
        BOOST_TEST(distance(result.to_vector(), expected) < 1e-13);
        BOOST_TEST(jacobian_error(system, x, t) < 1e-7);
        BOOST_TEST(distance(time_derivative(system, x, t), difference_in_time(system, x, t)) <
                   1e-7);
    }
};

BOOST_FIXTURE_TEST_SUITE(general_equation, general_fixture)

BOOST_AUTO_TEST_CASE(dynamics_do_anything_with_their_sums) {
    const state first = by_nodes([&](auto l, auto m) { return std::sin(x[l] - x[m]); });
    const state second =
        by_nodes([&](auto l, auto m) { return std::abs(x[l] - x[m]) <= 9 ? x[l] - x[m] : 0; });
    state expected(size);
    for (std::size_t m = 0; m < size; ++m)
        expected[m] =
            std::tanh(first[m] * 0.7) / (2 + second[m] * second[m]) - lag[m] * x[m] + first[m];
    const auto f = [lag = lag](auto own, auto u, auto t, auto node) {
        return cia::math::tanh(u[0] * t) / (2 + u[1] * u[1]) - cia::math::at(lag, node) * own;
    };
    const auto sines = cia::couple(network, cia::sine_coupling());
    const auto gaps = cia::couple(network, cia::bounded_confidence_coupling(9));
    check(cia::make_system(cia::make_dynamics_with_sums<1, 2>(f), sines, gaps) + sines, expected);
    check(cia::make_system(cia::make_dynamics_with_sums<1, 2>(cia::vectorised(f)), sines, gaps) +
              sines,
          expected);
    BOOST_TEST(throws("take 2 sums",
                      [&] { cia::make_system(cia::make_dynamics_with_sums<1, 2>(f), sines); }));

    const cia::network large = cia::planted_network({9000, 11000}, 8);
    const auto system = cia::make_system(
        large, cia::make_dynamics_with_sums([](double own, double u) { return own * u; }),
        cia::sine_coupling());
    BOOST_TEST(ignores_threads([&] { return derivative(system, uniform(20000, -1, 1)); }));
}

BOOST_AUTO_TEST_CASE(couplings_read_parameters_and_the_time) {
    const state expected =
        by_nodes([&](auto l, auto m) { return lag[l] * std::sin(x[l] - x[m] - lag[m] * 0.7); });
    const auto g = [](const auto& l, const auto& m) {
        return l[1] * cia::math::sin(l[0] - m[0] - m[1] * m[2]);
    };
    const std::vector<cia::node_input> inputs{0, lag, cia::node_input::time()};
    for (const auto& coupling :
         {cia::direct_coupling<3>(g), cia::direct_coupling<3>(cia::vectorised(g)),
          cia::make_coupling<3>(cia::vectorised(g))})
        check(cia::make_system(network, still, coupling.with_inputs(inputs)), expected);
    BOOST_TEST(cia::make_coupling<3>(cia::vectorised(g)).report().rank == 2);
    BOOST_TEST(throws("has 2 values",
                      [&] { cia::couple(network, cia::sine_coupling().with_inputs({state(2)})); }));
}

BOOST_AUTO_TEST_CASE(strengths_vary_and_couplings_scale) {
    const state expected = by_nodes([&](auto l, auto m) {
        return lag[m] * std::cos(0.7) * (3 * std::sin(x[l] - x[m]) - (x[l] - x[m]));
    });
    const auto wave = [](double t) { return std::cos(t); };
    const auto g = 1.5 * cia::sine_coupling() - cia::diffusive_coupling() * 0.5;
    check(cia::make_system(still, 2 * (wave * cia::couple(network, g, lag))), expected);
    check(cia::make_system(network, still, 2 * g, cia::coupling_strength(lag) * wave), expected);
    BOOST_TEST(throws("the strength has 3 values", [&] { cia::couple(network, g, state(3)); }));

    const cia::hypergraph triangle(3, {{0, 1, 2}});
    const auto term = cia::couple(triangle, {1, 1, -2}, 1, cia::normalisation::none);
    BOOST_TEST(derivative(cia::make_system(still, state{5, 1, 1} * (wave * term)), {0, 1, 0},
                          1)[0] == 10 * std::cos(1) * std::sin(1),
               boost::test_tools::tolerance(1e-14));
}

BOOST_AUTO_TEST_CASE(networks_scale_and_multiply_vectors) {
    const cia::network ring = cia::ring_network(size, 30);
    const cia::network factors = cia::rank_one_network(lag, x);
    for (const auto kind :
         {cia::plan_kind::automatic, cia::plan_kind::shared_sums, cia::plan_kind::dense}) {
        const cia::network all =
            -0.5 * (cia::make_network(a, cia::network_options{{}, kind}) - ring * 3 + factors) +
            0 * ring;
        const matrix whole = -0.5 * (a - 3 * dense_of(ring) + dense_of(factors));
        BOOST_TEST((dense_of(all) - whole).cwiseAbs().maxCoeff() < 1e-15);
        BOOST_TEST(distance(all * x, scalar_sum(
                                         whole, x, [](double l, double) { return l; },
                                         cia::normalisation::none)) < 1e-12);
        const auto rule = cia::normalisation::in_strength;
        BOOST_TEST(
            distance(
                derivative(coupled(all, cia::polynomial_difference_coupling({0, 0, 1}), rule), x),
                scalar_sum(
                    whole, x, [](double l, double m) { return (l - m) * (l - m); }, rule)) < 1e-13);
    }
    BOOST_TEST((2 * network).summary().corrections == network.summary().corrections);
    BOOST_TEST((0 * network).summary().entries == 0);
}

BOOST_AUTO_TEST_CASE(a_vectorised_callable_has_an_exact_jacobian_and_cannot_change) {
    double rate = 1e6;
    const auto f = cia::vectorised([&rate, this](auto own, auto /*t*/, auto node) {
        return cia::math::select(own > 0, cia::math::sin(rate * own),
                                 own * cia::math::at(lag, node));
    });
    const auto g = cia::separable_coupling(cia::vectorised([](auto l) {
                                               return std::array{sin(l), cos(l)};
                                           }),
                                           cia::vectorised([](auto m) {
                                               return std::array{cos(m), -sin(m)};
                                           }));
    const auto system = cia::make_system(network, cia::make_dynamics(f), g);
    BOOST_TEST(g.report().rank == 2);
    state product(size);
    system.jacobian_times(x, state(size, 1.0), product, 0); // The coupling ignores a common turn.
    for (std::size_t m = 0; m < size; ++m)
        BOOST_TEST(std::abs(product[m] - (x[m] > 0 ? rate * std::cos(rate * x[m]) : lag[m])) <
                   1e-9);
    for (double* changed : {&rate, &lag[7]}) {
        *changed += 1;
        BOOST_TEST(throws<cia::fit_error>("has changed", [&] { derivative(system, x); }));
        *changed = changed == &rate ? 1e6 : uniform(size, 0, 1, 2)[7];
        BOOST_CHECK_NO_THROW(derivative(system, x));
    }
}

BOOST_AUTO_TEST_CASE(a_state_may_have_an_element_for_each_node) {
    const auto system = cia::fitzhugh_nagumo(cia::ring_network(5, 1));
    const state start = uniform(10, -1, 1);
    const state expected = solved(system, start);
    std::vector<std::complex<double>> complex;
    std::vector<pair_state> arrays;
    std::vector<Eigen::Vector2d> vectors;
    for (std::size_t m = 0; m < 5; ++m) {
        complex.emplace_back(start[2 * m], start[2 * m + 1]);
        arrays.push_back({start[2 * m], start[2 * m + 1]});
        vectors.emplace_back(start[2 * m], start[2 * m + 1]);
    }
    BOOST_TEST(std::abs(solved(system, complex)[3].imag() - expected[7]) < 1e-9);
    BOOST_TEST(std::abs(solved(system, arrays)[3][1] - expected[7]) < 1e-9);
    BOOST_TEST(std::abs(solved(system, vectors)[3].y() - expected[7]) < 1e-9);
    BOOST_TEST(std::abs(solved(system, Eigen::ArrayXd(Eigen::ArrayXd::Map(start.data(), 10)))(7) -
                        expected[7]) < 1e-9);
    BOOST_TEST(throws("an element of this vector has 2",
                      [&] { solved(cia::hopfield(cia::ring_network(10, 1)), arrays); }));

    cia::network_state<> own = cia::make_state(cia::hopfield(network));
    std::copy(x.begin(), x.end(), own.begin());
    BOOST_TEST(own.to_vector() == x);
    BOOST_TEST(state(std::as_const(own).begin(), std::as_const(own).end()) == x);
    std::sort(own.begin(), own.end());
    BOOST_TEST(own(0) == *std::min_element(x.begin(), x.end()));
}

// dx = s x dW from 1: log x(1) has the variance s^2, and the mean -s^2 / 2 for Ito or 0 for
// Stratonovich.
BOOST_AUTO_TEST_CASE(noise_has_the_sense_that_it_is_given) {
    const cia::network nodes = cia::ring_network(8000, 0);
    const auto amplitudes = cia::make_system(
        nodes,
        cia::make_dynamics([](double own, std::size_t node) { return node % 2 == 0 ? own : 0; }));
    const auto check = [&](const char* name, auto stepper, double expected) {
        state walk(8000, 1.0);
        odeint::integrate_n_steps(stepper, cia::make_system(nodes, still), walk, 0.0, 0.005, 200);
        double mean = 0;
        double square = 0;
        for (std::size_t m = 0; m < 8000; m += 2) {
            mean += std::log(walk[m]) / 4000;
            square += std::pow(std::log(walk[m]) - expected, 2) / 4000;
        }
        BOOST_TEST_CONTEXT(name) {
            BOOST_TEST(std::abs(mean - expected) < 0.06);
            BOOST_TEST(std::abs(square - 1) < 0.09);
            BOOST_TEST(walk[1] == 1);
        }
    };
    check("Euler and Maruyama", cia::euler_maruyama<state>(cia::ito_noise(amplitudes), 1), -0.5);
    check("Heun for Ito", cia::stochastic_heun<state>(cia::ito_noise(amplitudes), 1), -0.5);
    check("Heun for Stratonovich",
          cia::stochastic_heun<state>(cia::stratonovich_noise(amplitudes), 1), 0);
}

// x' = 2 - x from 0 reaches 1 after log 2, and so after 7 steps.
BOOST_AUTO_TEST_CASE(a_reset_starts_a_stepper_afresh) {
    const cia::network one = cia::complete_network(1);
    const auto charge = cia::make_system(one, cia::make_dynamics([](double v) { return 2 - v; }));
    const auto fire =
        cia::make_system(one, cia::make_dynamics([](double v) { return v >= 1 ? 0 : v; }));
    state v{0};
    odeint::integrate_n_steps(cia::with_resets(odeint::runge_kutta_dopri5<state>(), fire), charge,
                              v, 0.0, 0.1, 3 * 7 + 2);
    BOOST_TEST(std::abs(v[0] - 2 * (1 - std::exp(-0.2))) < 1e-8);
}

BOOST_AUTO_TEST_SUITE_END()
