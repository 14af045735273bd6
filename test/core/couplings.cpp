#include "../support/truth.hpp"

#include <array>
#include <complex>

BOOST_AUTO_TEST_SUITE(couplings)

using pair = std::array<double, 2>;
using scalar_function = std::function<double(double, double)>;

struct fixture {
    matrix a = random_matrix(90, 2, true, weights::ones, true);
    cia::network network = cia::make_network(a);

    /// Relative to the largest value that g takes on these states.
    double error_of(const cia::coupling<>& fitted, const scalar_function& g, const state& x) const {
        double largest = 0;
        const state expected = scalar_sum(
            a, x,
            [&](double l, double m) {
                largest = std::max(largest, std::abs(g(l, m)));
                return g(l, m);
            },
            cia::normalisation::in_strength);
        return distance(derivative(coupled(network, fitted, cia::normalisation::in_strength), x),
                        expected) /
               largest;
    }
};

double bump(double d) {
    return std::exp(std::sin(d)) / (1.5 + std::cos(d));
}
double bell(double d) {
    return d / (1 + d * d);
}
double wave(double l, double m) {
    return std::exp(std::cos(l - 2 * m)) * std::sin(l + 0.3);
}
double saturating(double l, double m) {
    return std::tanh(l * m + l) + m;
}

BOOST_FIXTURE_TEST_CASE(every_fit_keeps_its_tolerance, fixture) {
    const state angles = uniform(90, -20, 20);
    const state numbers = uniform(90, -1, 1.5);
    for (int digits = 3; digits <= 12; ++digits)
        BOOST_TEST_CONTEXT("1e-" << digits) {
            const double tolerance = std::pow(10.0, -digits);
            const auto check = [&](const cia::coupling<>& fitted, const scalar_function& g,
                                   const state& x) {
                BOOST_TEST(fitted.report().error <= tolerance);
                BOOST_TEST(error_of(fitted, g, x) <= tolerance);
            };
            check(
                cia::fit_fourier_difference(bump, tolerance),
                [](double l, double m) { return bump(l - m); }, angles);
            check(cia::fit_fourier(wave, tolerance), wave, angles);
            check(cia::fit_polynomial(saturating, -1, 1.5, tolerance), saturating, numbers);
            check(
                cia::fit_polynomial_difference(bell, 2.5, tolerance),
                [](double l, double m) { return bell(l - m); }, numbers);
        }
}

BOOST_FIXTURE_TEST_CASE(a_fit_of_two_components_keeps_its_tolerance, fixture) {
    const auto g = [](const pair& l, const pair& m) {
        return pair{std::sin(l[0] - m[0]) * std::exp(0.3 * l[1] * m[1]), l[1] * std::cos(m[0])};
    };
    const state x = uniform(180, -1, 1);
    const state expected = dense_sum(a, x, [&](const double* l, const double* m, std::size_t c) {
        return g({l[0], l[1]}, {m[0], m[1]})[c];
    });
    for (const double tolerance : {1e-3, 1e-6, 1e-9, 1e-12}) {
        const auto system = coupled<2>(
            network,
            cia::fit_coupling(g, std::array{cia::axis::periodic(), cia::axis::interval(-1, 1)},
                              tolerance));
        BOOST_TEST(distance(derivative(system, x), expected) <= tolerance * magnitude(expected));
        BOOST_TEST(jacobian_error(system, x) < 1e-7 + 100 * tolerance);
    }
}

BOOST_FIXTURE_TEST_CASE(series_from_coefficients_are_exact, fixture) {
    using namespace std::complex_literals;
    const state x = uniform(90, -30, 30);
    const double k = 2 * M_PI / 3;
    BOOST_TEST(error_of(
                   cia::fourier_difference_coupling({{1, 0, 2}, {0.5}, 0.25, 3}),
                   [&](double l, double m) {
                       return 0.25 + std::sin(k * (l - m)) + 2 * std::sin(3 * k * (l - m)) +
                              0.5 * std::cos(k * (l - m));
                   },
                   x) < 1e-13);
    BOOST_TEST(error_of(
                   cia::complex_fourier_difference_coupling({0.5i, 1.0, -0.5i}),
                   [](double l, double m) { return 1 + std::sin(l - m); }, x) < 1e-14);
    matrix c = zeros(3);
    c(2, 1) = 2;
    c(0, 2) = -1;
    BOOST_TEST(error_of(
                   cia::fourier_coupling(c, 3),
                   [&](double l, double m) {
                       return 2 * std::sin(k * l) * std::cos(k * m) - std::sin(k * m);
                   },
                   x) < 1e-13);
    BOOST_TEST(error_of(
                   cia::complex_fourier_coupling(1i * c),
                   [](double l, double m) { return -2 * std::sin(l) + std::sin(m - l); },
                   x) < 1e-14);
    BOOST_TEST(error_of(
                   cia::polynomial_coupling(c),
                   [](double l, double m) { return 2 * l * l * m - m * m; }, x) < 1e-14);
    BOOST_TEST(cia::fourier_coupling(c).report().rank == 2U);
}

BOOST_FIXTURE_TEST_CASE(polynomials_lose_nothing_far_from_the_origin, fixture) {
    const state x = uniform(90, 1e6, 1e6 + 1);
    const auto cubic = [](double l, double m) { return (l - m) - 2 * std::pow(l - m, 3); };
    BOOST_TEST(error_of(cia::polynomial_difference_coupling({0, 1, 0, -2}), cubic, x) < 1e-14);
    BOOST_TEST(error_of(
                   cia::fit_polynomial_difference(bell, 1, 1e-12),
                   [](double l, double m) { return bell(l - m); }, x) < 1e-12);
    BOOST_TEST(error_of(cia::fit_polynomial(cubic, 1e6, 1e6 + 1, 1e-12), cubic, x) < 1e-12);
    matrix c = zeros(3);
    c(2, 1) = 1;
    BOOST_TEST(error_of(
                   cia::polynomial_coupling(c, 1e6),
                   [](double l, double m) { return (l - 1e6) * (l - 1e6) * (m - 1e6); },
                   x) < 1e-13);
}

BOOST_AUTO_TEST_CASE(the_cost_follows_the_rank) {
    const auto product = [](double l, double m) {
        return std::exp(std::sin(l)) * std::exp(std::cos(m));
    };
    const cia::fit_report report = cia::fit_fourier(product, 1e-10).report();
    BOOST_TEST(report.rank == 1U);
    BOOST_TEST(report.order >= 9U);
    const cia::fit_report fixed = cia::fit_fourier_difference(bump, cia::fixed_order(3)).report();
    BOOST_TEST(fixed.order == 3U);
    BOOST_TEST(fixed.error > 1e-3);
    BOOST_TEST(fixed.error < 0.1);
}

BOOST_FIXTURE_TEST_CASE(sums_and_products_of_components, fixture) {
    const auto own = cia::separable_coupling<2>(
        [](const pair& l) {
            return pair{l[0], l[1] * l[1]};
        },
        [](const pair& m) {
            return std::array{pair{m[1], 1}, pair{0, m[0]}};
        });
    const auto g =
        cia::sine_coupling().reading({0}) * cia::polynomial_difference_coupling({1, 0, 1}).on(1) +
        own + cia::direct_coupling([](double l, double m) { return std::cosh(l - m); });
    const state x = uniform(180, -1, 1);
    const state expected = dense_sum(a, x, [](const double* l, const double* m, std::size_t c) {
        return c == 0 ? l[0] * m[1] + l[1] * l[1] + std::cosh(l[0] - m[0])
                      : std::sin(l[0] - m[0]) * (1 + std::pow(l[1] - m[1], 2)) + l[1] * l[1] * m[0];
    });
    const auto system = coupled<2>(network, g);
    BOOST_TEST(distance(derivative(system, x), expected) < 1e-14);
    BOOST_TEST(distance(derivative(cia::direct_sum(system), x), expected) < 1e-14);
    BOOST_TEST(jacobian_error(system, x) < 1e-8);
    BOOST_TEST(throws("component 1", [&] { coupled(network, g); }));
}

BOOST_AUTO_TEST_CASE(a_tolerance_out_of_reach_names_the_way_out) {
    BOOST_TEST(throws<cia::fit_error>("direct_coupling", [] {
        cia::fit_fourier_difference([](double d) { return std::abs(d); }, 1e-8);
    }));
    BOOST_TEST(throws<cia::fit_error>("direct_coupling", [] {
        cia::fit_polynomial_difference([](double d) { return d > 0.1 ? 1.0 : 0.0; }, 1, 1e-3);
    }));
    BOOST_TEST(throws<cia::fit_error>("direct_coupling", [] {
        cia::fit_polynomial([](double l, double m) { return 1 / (l - m); }, 0, 1, 1e-3);
    }));
    BOOST_TEST(throws<cia::fit_error>("below what float",
                                      [] { cia::fit_fourier_difference<float>(bump, 1e-10); }));
}

BOOST_FIXTURE_TEST_CASE(states_outside_the_domain_are_followed_or_named, fixture) {
    const auto following = cia::fit_polynomial(saturating, -0.5, 0.5, 1e-9);
    const state inside = uniform(90, -0.5, 0.5);
    const state before = derivative(coupled(network, following), inside);
    BOOST_TEST(error_of(following, saturating, uniform(90, -2, 1)) < 1e-9);
    BOOST_TEST(derivative(coupled(network, following), inside) == before);

    state x = inside;
    x[17] = 0.75;
    const auto strict =
        coupled(network, cia::fit_polynomial(saturating, -0.5, 0.5, 1e-9, cia::outside::fail));
    BOOST_TEST(
        throws<cia::domain_error>("node 17 has the value 0.75", [&] { derivative(strict, x); }));
    x[17] = -3;
    const auto root = coupled(
        network, cia::fit_polynomial([](double l, double m) { return std::sqrt(2 + l) * m; }, -0.5,
                                     0.5, 1e-9));
    BOOST_TEST(throws<cia::domain_error>("node 17 has the value -3", [&] { derivative(root, x); }));
}

BOOST_FIXTURE_TEST_CASE(float_works_as_double_does, fixture) {
    const state wide = uniform(90, -1, 1);
    const std::vector<float> x(wide.begin(), wide.end());
    const state rounded(x.begin(), x.end());
    const auto g = cia::sine_coupling<float>() + cia::diffusive_coupling<float>() +
                   cia::fit_polynomial<float>(saturating, -1, 1, 1e-6) +
                   cia::bounded_confidence_coupling<float>(3);
    BOOST_TEST(
        distance(derivative(coupled(network, g), x), scalar_sum(a, rounded, [](double l, double m) {
                     return std::sin(l - m) + 2 * (l - m) + saturating(l, m);
                 })) < 5e-6);
}

BOOST_AUTO_TEST_SUITE_END()
