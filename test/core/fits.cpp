// Fits beyond the ordinary case: outside their domain, and with callables that break their word.
#include "../support/truth.hpp"

#include <array>
#include <atomic>

BOOST_AUTO_TEST_SUITE(fits)

using pair = std::array<double, 2>;
using own_state = cia::network_state<>;

/// The largest error of single links: node m receives from node m + 1 alone.
template <std::size_t Dimension, class G>
pair link_errors(const cia::coupling<>& fitted, const state& x, G g) {
    const std::size_t size = x.size() / Dimension;
    std::vector<cia::correction> links;
    for (std::size_t m = 0; m + 1 < size; ++m)
        links.push_back({m + 1, m, 1});
    const state found = derivative(
        coupled<Dimension>(cia::block_network(cia::node_partition::from_sizes({}, size), links,
                                              {cia::self_loops::no, cia::directedness::directed}),
                           fitted, cia::normalisation::none),
        x);
    pair errors{};
    for (std::size_t i = 0; i + Dimension < x.size(); ++i) {
        const double* m = &x[i - i % Dimension];
        const double error = std::abs(found[i] - g(m + Dimension, m, i % Dimension));
        errors[i % Dimension] =
            std::isnan(error) ? HUGE_VAL : std::max(errors[i % Dimension], error);
    }
    return errors;
}

/// Random, and denser towards the ends.
state dense_at_ends(std::size_t count, double low, double high) {
    state x = uniform(count, 0, M_PI);
    for (double& value : x)
        value = low + (high - low) * (0.5 - 0.5 * std::cos(value));
    return x;
}

BOOST_AUTO_TEST_CASE(every_single_link_is_within_the_tolerance) {
    const auto h = [](double d) { return std::tanh(3 * std::sin(d)) + std::pow(std::sin(d), 2); };
    const auto runge = [](double d) { return d / (0.25 + d * d); };
    const auto g = [](double l, double m) { return std::tanh(2 * l * m + l - m); };
    const auto waves = [](double l, double m) { return std::exp(std::cos(l - 2 * m)); };
    const state angles = uniform(50000, -9, 9);
    const state numbers = dense_at_ends(50000, -1, 1.5);
    for (const double tolerance : {1e-2, 1e-4, 1e-7, 1e-10, 1e-12})
        BOOST_TEST_CONTEXT(tolerance) {
            BOOST_TEST(link_errors<1>(cia::fit_fourier_difference(h, tolerance), angles,
                                      [&](auto l, auto m, auto) { return h(*l - *m); })[0] <=
                       1.99 * tolerance);
            BOOST_TEST(link_errors<1>(cia::fit_fourier(waves, tolerance), angles,
                                      [&](auto l, auto m, auto) { return waves(*l, *m); })[0] <=
                       M_E * tolerance);
            BOOST_TEST(link_errors<1>(cia::fit_polynomial(g, -1, 1.5, tolerance), numbers,
                                      [&](auto l, auto m, auto) { return g(*l, *m); })[0] <=
                       tolerance);
            BOOST_TEST(link_errors<1>(
                           cia::fit_polynomial_difference(runge, 2.5, tolerance), numbers,
                           [&](auto l, auto m, auto) { return runge(*l - *m); })[0] <= tolerance);
        }
}

BOOST_AUTO_TEST_CASE(each_output_has_a_scale_of_its_own) {
    const auto g = [](const pair& l, const pair& m) {
        return pair{1e6 * (l[0] - m[0]), 1e-9 * std::sin(3 * l[1] * m[1] + l[0])};
    };
    const cia::axis unit = cia::axis::interval(-1, 1);
    const pair errors = link_errors<2>(cia::fit_coupling(g, std::array{unit, unit}, 1e-6),
                                       dense_at_ends(50000, -1, 1), [&](auto l, auto m, auto c) {
                                           return g({l[0], l[1]}, {m[0], m[1]})[c];
                                       });
    BOOST_TEST(errors[0] <= 2e6 * 1e-6);
    BOOST_TEST(errors[1] <= 1e-9 * 1e-6);
}

BOOST_AUTO_TEST_CASE(a_wider_fit_is_no_looser) {
    const auto growing =
        cia::fit_polynomial_difference([](double d) { return std::sinh(d); }, 2, 1e-7);
    for (const double far : {1.5, 4.0, 9.0, 15.0}) {
        state x = uniform(2000, -1, 1);
        x[0] = far;
        BOOST_TEST(link_errors<1>(growing, x, [](auto l, auto m, auto) {
                       return std::sinh(*l - *m);
                   })[0] <= std::sinh(2) * 1e-7);
    }
}

BOOST_AUTO_TEST_CASE(leaving_the_domain_costs_calls_in_the_outliers) {
    constexpr std::size_t size = 3000;
    const auto calls = std::make_shared<std::atomic<std::size_t>>();
    const auto root = [](double l, double m) { return std::sqrt(l * m); };
    const auto system =
        coupled(cia::complete_network(size, cia::self_loops::yes),
                cia::fit_polynomial([=](double l, double m) { return ++*calls, root(l, m); }, 0.1,
                                    1, 1e-8));
    const auto calls_for = [&](const state& x) {
        derivative(system, x);
        *calls = 0;
        const state found = derivative(system, x);
        double mean = 0;
        for (const double value : x)
            mean += std::sqrt(value) / size;
        for (std::size_t m = 0; m < size; ++m)
            BOOST_TEST(std::abs(found[m] - mean * std::sqrt(x[m])) <= 1e-8);
        return calls->load();
    };
    BOOST_TEST(calls_for(uniform(size, 0.1, 4)) < 100U); // The box must not grow below 0.
    state x = uniform(size, 0.1, 1);
    x[5] = 0;
    x[6] = 1e7;
    BOOST_TEST(calls_for(x) < 5 * size);
}

BOOST_AUTO_TEST_CASE(a_false_period_is_refused) {
    const auto bell = [](double d) { return d * std::exp(-d * d); };
    const char* text = "does not have the period";
    BOOST_TEST(throws<cia::fit_error>(text, [&] { cia::fit_fourier_difference(bell, 1e-3); }));
    BOOST_TEST(throws<cia::fit_error>(
        text, [&] { cia::fit_fourier_difference(bell, cia::fixed_order(9)); }));
    BOOST_TEST(throws<cia::fit_error>(text, [&] {
        cia::fit_fourier([&](double l, double m) { return std::sin(l) * bell(m); }, 1e-3);
    }));
    const auto wrapped = [&](double d) { return bell(std::remainder(d, 12)); };
    BOOST_TEST(cia::fit_fourier_difference(wrapped, 1e-9, 12).report().error <= 1e-9);
}

BOOST_AUTO_TEST_CASE(a_changed_capture_is_refused) {
    double gain = 1;
    const auto h = [&gain](double d) { return gain * std::sin(d); };
    const state x = uniform(100, 0, 1);
    for (const auto& g :
         {cia::fit_fourier_difference(h, 1e-8), cia::fit_polynomial_difference(h, 2, 1e-8),
          cia::sine_coupling() * cia::fit_fourier_difference(h, 1e-8),
          cia::alignment_coupling(1, h, cia::fourier_box{})}) {
        const auto system = coupled<2>(cia::complete_network(50), g);
        const state before = derivative(system, x);
        gain = 2;
        BOOST_TEST(throws<cia::fit_error>("has changed", [&] { derivative(system, x); }));
        gain = 1;
        BOOST_TEST(derivative(system, x) == before);
    }
}

BOOST_AUTO_TEST_CASE(a_trial_outside_the_domain_is_rejected) {
    // The mean of sqrt(x_l x_m) is x where all agree, so x' = -9 x. A long step goes below 0.
    const auto root = [](double l, double m) { return std::sqrt(l) * std::sqrt(m); };
    const auto decay = cia::make_dynamics([](double x) { return -10 * x; });
    const cia::network all = cia::complete_network(200, cia::self_loops::yes);
    using dopri5 = odeint::runge_kutta_dopri5<own_state>;
    using plain_dopri5 = odeint::runge_kutta_dopri5<state>;
    for (const cia::outside policy : {cia::outside::follow, cia::outside::fail}) {
        const auto system = cia::make_system(
            decay, cia::couple(all, cia::fit_polynomial(root, 0.1, 1, 1e-10, policy), 1,
                               cia::normalisation::node_count, cia::summation::expansion));
        const state start(200, 1.0);
        const state expected(200, std::exp(-9 * 0.25));
        own_state x = cia::make_state(system, start);
        odeint::integrate_adaptive(odeint::make_controlled<dopri5>(1e-9, 1e-9), system, x, 0.0,
                                   0.25, 1.0);
        BOOST_TEST(distance(x.to_vector(), expected) < 1e-8);
        state plain = start;
        cia::integrate_to(odeint::make_controlled<plain_dopri5>(1e-9, 1e-9), system, plain, 0, 0.25,
                          1);
        BOOST_TEST(distance(plain, expected) < 1e-8);

        x.assign(start); // A fixed step cannot be rejected.
        BOOST_TEST(throws<cia::domain_error>("has the value -", [&] {
            odeint::runge_kutta4<own_state>().do_step(system, x, 0.0, 0.5);
        }));
        if (policy == cia::outside::fail)
            BOOST_TEST(throws<cia::domain_error>("outside the interval [0.1, 1]", [&] {
                odeint::integrate_adaptive(odeint::make_controlled<dopri5>(1e-9, 1e-9), system, x,
                                           0.0, 1.0, 0.1);
            }));
    }
}

BOOST_AUTO_TEST_SUITE_END()
