// Users' own functions: what their parameters get, and their slopes.
#include "../support/truth.hpp"

#include <array>

BOOST_AUTO_TEST_SUITE(callables)

const cia::term<> no_links = cia::couple(cia::ring_network(3, 0), cia::diffusive_coupling());

BOOST_AUTO_TEST_CASE(a_second_parameter_gets_what_its_type_says) {
    const auto first_order = [](auto f) {
        return derivative(cia::make_system(cia::make_dynamics(f), no_links), state(3), 0.5)[2];
    };
    const auto second_order = [](auto f) {
        state force(3);
        cia::make_second_order_system(f, no_links)(state(3), state(3), force, 0.5);
        return force[2];
    };
    const auto by_node = [](double, const std::size_t& node) { return static_cast<double>(node); };
    const auto by_number = [](auto, unsigned long long node) { return node; };
    const auto by_time = [](double, double t) { return t; };
    const auto by_both = [](double, double t, std::size_t node) {
        return t + static_cast<double>(node);
    };
    const auto by_any = [](double, auto which) { return static_cast<double>(which); };
    BOOST_TEST(first_order(by_node) == 2);
    BOOST_TEST(second_order(by_node) == 2);
    BOOST_TEST(first_order(by_number) == 2);
    BOOST_TEST(first_order(std::cref(by_node)) == 2);
    BOOST_TEST(first_order(by_time) == 0.5);
    BOOST_TEST(second_order(by_time) == 0.5);
    BOOST_TEST(first_order(by_both) == 2.5);
    BOOST_TEST(second_order(by_both) == 2.5);
    BOOST_TEST(first_order(by_any) == 0.5);
    BOOST_TEST(second_order(by_any) == 2);
}

BOOST_AUTO_TEST_CASE(a_stepper_without_time_takes_no_force_that_needs_it) {
    const auto force_of = [](auto f) {
        state force(3);
        cia::make_second_order_system(f, no_links)(state(3, 1.0), force);
        return force[0];
    };
    BOOST_TEST(force_of([](double q, double /*t*/) { return -q; }) == -1);
    BOOST_TEST(
        throws("velocity_verlet", [&] { force_of([](double, double t) { return std::cos(t); }); }));
    BOOST_TEST(throws("velocity_verlet",
                      [&] { force_of([](double, double t) { return t > 5 ? 1 : 0; }); }));
}

template <class Real = double>
double slope_of(const std::function<Real(Real)>& f, Real x) {
    std::vector<Real> product(1);
    cia::make_system(cia::complete_network(1), cia::make_dynamics<1, Real>(f),
                     cia::diffusive_coupling<Real>())
        .jacobian_times(std::vector<Real>{x}, std::vector<Real>{1}, product, 0);
    return product[0];
}

BOOST_AUTO_TEST_CASE(slopes_are_right_on_every_scale) {
    for (int power = -24; power <= 24; power += 3)
        for (const double at : {0.0, 1e-9, 0.3, -0.4, 1.0, 2.0})
            BOOST_TEST_CONTEXT("at " << at << " of the scale 1e" << power) {
                const double s = std::pow(10.0, power);
                const auto error = [&](double (*f)(double), double slope) {
                    return std::abs(
                        slope_of<double>([=](double x) { return s * f(x / s); }, at * s) - slope);
                };
                BOOST_TEST(error([](double u) { return u / (1 + u); }, std::pow(1 + at, -2)) <
                           1e-7);
                BOOST_TEST(error([](double u) { return std::tanh(u); },
                                 std::pow(std::cosh(at), -2)) < 1e-7);
                BOOST_TEST(error([](double u) { return 1 - u * (1 - u); }, 2 * at - 1) < 1e-7);
                BOOST_TEST(error([](double u) { return u * std::exp(-u * u); },
                                 (1 - 2 * at * at) * std::exp(-at * at)) < 1e-7);
            }
}

BOOST_AUTO_TEST_CASE(slopes_are_right_at_edges_and_through_rounding) {
    const auto error = [](double (*f)(double), double x, double slope) {
        return std::abs(slope_of<double>(f, x) - slope) / std::max(1.0, std::abs(slope));
    };
    for (const double x : {0.0, 1e-300, 1e-20, 1e-12, 1e-6}) {
        BOOST_TEST(error([](double u) { return 0.2 + std::pow(u, 2.5) - u; }, x,
                         2.5 * std::pow(x, 1.5) - 1) < 1e-7);
        BOOST_TEST(error([](double u) { return std::pow(-u, 2.5) + u; }, -x,
                         1 - 2.5 * std::pow(x, 1.5)) < 1e-7);
        BOOST_TEST(error([](double u) { return (std::exp(u) - 1) - u; }, x, x) < 1e-8);
        BOOST_TEST(error([](double u) { return std::log(1 + u) - 2 * u; }, x, 1 / (1 + x) - 2) <
                   1e-8);
    }
    BOOST_TEST(error([](double u) { return std::sqrt(u); }, 1e-14, 5e6) < 1e-8);
    BOOST_TEST(error([](double u) { return std::pow(1 - u, 2.5) + u; }, 1, 1) < 1e-7);
    BOOST_TEST(error([](double u) { return std::sin(u); }, 1e6, std::cos(1e6)) < 1e-8);
    BOOST_TEST(error([](double u) { return std::tanh(1e7 * (u - 1)); }, 1, 1e7) < 1e-8);
    BOOST_TEST(error([](double u) { return std::max(0.0, u - 1); }, 1 - 1e-7, 0) < 1e-9);
    BOOST_TEST(error([](double u) { return 1e6 + std::sin(u); }, 1, std::cos(1)) < 1e-5);
    BOOST_TEST(error([](double u) -> double { return std::sin(static_cast<float>(u)); }, 0.7,
                     std::cos(0.7)) < 0.02);
    for (const float s : {1e-6F, 1.0F, 1e6F})
        BOOST_TEST(std::abs(slope_of<float>([s](float x) { return s * x / (s + x); }, s) - 0.25) <
                   1e-3);
}

BOOST_AUTO_TEST_CASE(components_have_scales_of_their_own) {
    using pair = std::array<double, 2>;
    const auto f = cia::make_dynamics<2>([](const pair& x) {
        return pair{1e-9 * std::tanh(1e9 * x[0]), x[1] * (1 - 1e-9 * x[1])};
    });
    state product(2);
    cia::make_system(cia::complete_network(1), f, cia::diffusive_coupling())
        .jacobian_times(state{1e-9, 2e9}, state{1, 1e-20}, product, 0);
    BOOST_TEST(product[0] == std::pow(std::cosh(1), -2), boost::test_tools::tolerance(1e-7));
    BOOST_TEST(product[1] == -3e-20, boost::test_tools::tolerance(1e-7));
}

BOOST_AUTO_TEST_CASE(the_hyperbolic_tangent_keeps_small_states) {
    state x = uniform(4000, -30, 3);
    for (std::size_t m = 0; m < x.size(); ++m)
        x[m] = (m % 2 == 0 ? 1 : -1) * std::pow(10.0, m < 2000 ? x[m] : x[m] / 20 + 0.5);
    const cia::network loops =
        cia::block_network(cia::node_partition::from_sizes(std::vector<std::size_t>(x.size(), 1)),
                           {}, {cia::self_loops::yes});
    const auto check = [&](auto one) {
        using real = decltype(one);
        const std::vector<real> y(x.begin(), x.end());
        const auto found =
            derivative(cia::hopfield<real>(loops, 1024, 0, cia::normalisation::none), y);
        for (std::size_t m = 0; m < y.size(); ++m) {
            const long double pull = 1024 * std::tanh(static_cast<long double>(y[m]));
            BOOST_TEST(std::abs(found[m] - (pull - y[m])) <=
                       4 * std::numeric_limits<real>::epsilon() * std::abs(pull));
        }
    };
    check(1.0);
    check(1.0F);
}

BOOST_AUTO_TEST_SUITE_END()
