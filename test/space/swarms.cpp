#include "../support/truth.hpp"

#include <boost/algorithm/string/replace.hpp>

namespace {

/// Writes a pair's terms, from the gap between the two, its square, and the two states.
using pair_terms =
    std::function<state(const state& gap, double square, const double* l, const double* m)>;

/// The largest error of 25 rows, each relative to the sum of its own terms' sizes.
double row_error(const state& found, const state& x, std::size_t width, const state& periods,
                 const pair_terms& terms,
                 const std::function<double(std::size_t, std::size_t)>& weight = nullptr) {
    const std::size_t size = x.size() / width;
    double worst = 0;
    state gap(periods.size());
    for (std::size_t m = 0; m < size; m += 1 + size / 25) {
        state sums(width);
        double sizes = 1e-290;
        for (std::size_t l = 0; l < size; ++l) {
            const double a = weight ? weight(m, l) : l != m ? 1 : 0;
            double square = 0;
            for (std::size_t c = 0; c < gap.size(); ++c) {
                gap[c] = x[l * width + c] - x[m * width + c];
                gap[c] = periods[c] > 0 ? std::remainder(gap[c], periods[c]) : gap[c];
                square += gap[c] * gap[c];
            }
            const state one = a != 0 ? terms(gap, square, &x[l * width], &x[m * width]) : state();
            for (std::size_t c = 0; c < one.size(); ++c) {
                sums[c] += a * one[c];
                sizes += std::abs(a * one[c]);
            }
        }
        worst = std::max(
            worst, distance(sums, state(&found[m * width], &found[m * width] + width)) / sizes);
    }
    return worst;
}

enum class layout { even, clusters, strays, corners };

/// Positions, and then values between -1 and 1.
state swarm(std::size_t size, std::size_t dimension, std::size_t width, double side,
            layout kind = layout::even) {
    state x = uniform(size * width, -1, 1, 3);
    const state centres = uniform(30, -1, 1, 4);
    for (std::size_t i = 0; i < x.size(); ++i) {
        const std::size_t node = i / width;
        if (kind == layout::strays && node % (1 + size / 25) == 0 && node < size / 5)
            x[i] *= std::pow(10, node % 7);
        if (i % width >= dimension)
            continue;
        x[i] = kind == layout::clusters  ? centres[node % 10 * 3 + i % width] + x[i] / 30
               : kind == layout::corners ? std::round(4 * x[i]) / 4 + 1e-3 * x[i]
                                         : x[i];
        x[i] *= side / 2;
    }
    return x;
}

/// Of the states x, y and v, where dx and dy stand for differences.
cia::network_system<> system_of(std::string text, const cia::network& network) {
    boost::replace_all(text, "dx", "(x[j] - x)");
    boost::replace_all(text, "dy", "(y[j] - y)");
    return cia::model_instance(cia::text_model("state x = 0, y = 0, v = 0\n" + text), network)
        .system();
}

bool runs_as(const cia::network_system<>& system, const std::string& part) {
    return system.describe().find(part) != std::string::npos;
}

} // namespace

BOOST_AUTO_TEST_SUITE(swarms)

BOOST_AUTO_TEST_CASE(poles_jumps_and_cut_offs_keep_the_tolerance) {
    const std::vector<std::function<double(double)>> kernels{
        [](double square) { return 1 / square; },
        [](double square) { return std::exp(-square / 4); },
        [](double square) { return square < 4 ? 1.0 : -0.1 / std::sqrt(square); },
        [](double square) { return square < 1 ? 1 - square : 0.0; }};
    constexpr std::size_t size = 3000;
    for (const std::size_t dimension : {1U, 2U, 3U})
        for (std::size_t k = 0; k < 8; ++k) {
            const auto& phi = kernels[k % 4];
            const double tolerance = dimension == 3 ? 1e-3 : k < 4 ? 1e-5 : 1e-9;
            const auto pull = cia::radial_coupling(
                dimension, phi, cia::polynomial_difference_coupling({0, 1}, 3), tolerance);
            const auto system =
                coupled<3>(cia::complete_network(size), pull, cia::normalisation::none);
            const state x =
                swarm(size, dimension, 3, 12, static_cast<layout>((k + k / 4 + dimension) % 4));
            const double error =
                row_error(derivative(system, x), x, 3, state(dimension),
                          [&](const state&, double square, auto l, auto m) {
                              return state{phi(square) * (l[0] - m[0]), phi(square) * (l[1] - m[1]),
                                           phi(square) * (l[2] - m[2])};
                          });
            BOOST_TEST(error <= tolerance,
                       "case " << k << " in " << dimension << " dimensions: " << error);
        }
}

BOOST_AUTO_TEST_CASE(self_loops_count_where_they_are) {
    const auto count =
        cia::make_coupling(cia::vectorised([](auto /*l*/, auto /*m*/) { return 1.0; }));
    const matrix between{{0, -0.5}, {1, 2}};
    for (const auto loops : {cia::self_loops::no, cia::self_loops::yes})
        for (const double reach : {0.1, 1e3}) {
            const auto phi = [reach](double square) {
                return square < reach ? 1 / (1 + square) : 0.0;
            };
            const cia::network network = cia::population_network(
                cia::node_partition::from_sizes({700, 2300}), between, {}, {loops});
            const auto system =
                coupled<2>(network, cia::radial_coupling(2, phi, count), cia::normalisation::none);
            const state x = swarm(3000, 2, 2, 6);
            BOOST_TEST(
                row_error(
                    derivative(system, x), x, 2, {0, 0},
                    [&](const state&, double square, auto, auto) { return state{phi(square)}; },
                    [&](std::size_t m, std::size_t l) {
                        return l != m || loops == cia::self_loops::yes
                                   ? between(m < 700 ? 0 : 1, l < 700 ? 0 : 1)
                                   : 0;
                    }) < 1e-6);
            BOOST_TEST(runs_as(system, reach < 1 ? "by cells 0.31" : "by series"));
            BOOST_TEST(ignores_threads([&] { return derivative(system, x); }));
        }
}

BOOST_AUTO_TEST_CASE(periodic_boxes_take_the_nearest_image) {
    const auto linear = cia::polynomial_difference_coupling({0, 1}, 3);
    const auto cubic = cia::polynomial_difference_coupling({0, 0, 0, 1}, 3);
    for (const state& periods : {state{3}, {5, 7}, {4, 0, 9}, {2.5, 4, 4}, {1.5, 6}})
        for (const int power : {1, 3}) {
            const auto phi = [](double square) {
                return square < 1 ? std::pow(1 - square, 2) : 0.0;
            };
            const auto system = coupled<3>(cia::complete_network(400),
                                           cia::radial_coupling(cia::space::periodic(periods), phi,
                                                                power == 1 ? linear : cubic),
                                           cia::normalisation::none);
            const state x = swarm(400, periods.size(), 3, 11);
            BOOST_TEST(row_error(derivative(system, x), x, 3, periods,
                                 [&](const state& gap, double square, auto l, auto m) {
                                     state terms(3);
                                     for (std::size_t c = 0; c < 3; ++c)
                                         terms[c] =
                                             phi(square) *
                                             std::pow(c < gap.size() ? gap[c] : l[c] - m[c], power);
                                     return terms;
                                 }) < 1e-11);
            BOOST_TEST(runs_as(system, periods[0] > 2 ? "by cells" : "no cut-off"));
            if (periods[0] > 2) // Otherwise g jumps where the nearest image changes.
                BOOST_TEST(jacobian_error(system, x) < 1e-5);
        }
}

BOOST_AUTO_TEST_CASE(a_cut_off_may_change_between_calls) {
    double reach = 0;
    const auto phi = [&reach](double square) { return square < reach ? 1.0 : 0.0; };
    const auto system =
        coupled<2>(cia::complete_network(800),
                   cia::radial_coupling(2, phi, cia::polynomial_difference_coupling({0, 1}, 2)),
                   cia::normalisation::none);
    const state x = swarm(800, 2, 2, 8);
    for (const double next : {1.0, 1.05, 0.5, 500.0}) {
        reach = next;
        BOOST_TEST(row_error(derivative(system, x), x, 2, {0, 0},
                             [&](const state& gap, double square, auto, auto) {
                                 return state{phi(square) * gap[0], phi(square) * gap[1]};
                             }) < 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(swarmalators_get_the_fast_sum) {
    constexpr std::size_t size = 4000;
    const auto system = cia::model_instance(cia::read_model(CIA_ODEINT_SOURCE_DIR
                                                            "/example/models/swarmalators.model"),
                                            cia::complete_network(size))
                            .system();
    const state x = swarm(size, 2, 3, 2);
    BOOST_TEST(row_error(derivative(system, x), x, 3, {0, 0},
                         [](const state& gap, double square, auto l, auto m) {
                             const double pull =
                                 ((1 + 0.1 * std::cos(l[2] - m[2])) / std::sqrt(square) -
                                  1 / square) /
                                 size;
                             return state{pull * gap[0], pull * gap[1],
                                          std::sin(l[2] - m[2]) / std::sqrt(square) / size};
                         }) < 1e-6);
    BOOST_TEST(runs_as(system, "by series"));
    BOOST_TEST(!runs_as(system, "not split"));
}

BOOST_AUTO_TEST_CASE(model_files_are_recognised_by_their_shape) {
    struct example {
        std::string sum;
        std::string method;
        state periods;
        std::function<double(const state& gap, double square, double dv)> truth;
    };
    const std::vector<example> examples{
        {"(v[j] - v) / (1 + dx^2 + dy^2)^0.3 + dx",
         "by series",
         {0, 0},
         [](auto& gap, double s, double dv) { return dv / std::pow(1 + s, 0.3) + gap[0]; }},
        {"-dy * exp(-sqrt((dx / 2)^2 + (y - y[j])^2 / 4))",
         "by series",
         {0, 0},
         [](auto& gap, double s, double) { return -gap[1] * std::exp(-std::sqrt(s) / 2); }},
        {"(dx * dx + dy * dy < 0.5) * tanh(v[j] - v)",
         "by cells 0.7",
         {0, 0},
         [](auto&, double s, double dv) { return s < 0.5 ? std::tanh(dv) : 0; }},
        {"(abs(dx) < 0.01) * (v[j] - v)",
         "by cells 0.01",
         {0},
         [](auto&, double s, double dv) { return s < 1e-4 ? dv : 0; }},
        {"max(0, 1 - wrap(dx, 3)^2 - wrap(dy, 4)^2) * wrap(dy, 4)",
         "times rank 2",
         {3, 4},
         [](auto& gap, double s, double) { return std::max(0.0, 1 - s) * gap[1]; }},
        {"(v[j] - v) / (1 + dx^2 + 2 * dy^2)",
         "2248500 links one by one",
         {0, 0},
         [](auto& gap, double s, double dv) { return dv / (1 + s + gap[1] * gap[1]); }}};
    for (const example& one : examples)
        BOOST_TEST_CONTEXT(one.sum) {
            const auto system =
                system_of("y' = 0\nv' = 0\nx' = sum(" + one.sum + ")", cia::complete_network(1500));
            const state x = swarm(1500, 2, 3, 5);
            BOOST_TEST(row_error(derivative(system, x), x, 3, one.periods,
                                 [&](const state& gap, double square, auto l, auto m) {
                                     return state{one.truth(gap, square, l[2] - m[2])};
                                 }) < 1e-6);
            BOOST_TEST(runs_as(system, one.method), system.describe());
        }
}

BOOST_AUTO_TEST_CASE(a_stray_of_motsch_and_tadmor_hears_its_nearest_neighbours) {
    const auto system = system_of("phi(a, b) = exp(-a^2 - b^2)\nx' = 0\ny' = 0\nv' = "
                                  "sum(phi(dx, dy) * (v[j] - v)) / sum(phi(dx, dy))",
                                  cia::complete_network(2000));
    state x = swarm(2000, 2, 3, 3);
    for (std::size_t m = 0; m < 20; ++m)
        x[3 * m] = 2 + static_cast<double>(m * m);
    const state found = derivative(system, x);
    const state expected = derivative(cia::direct_sum(system), x);
    BOOST_TEST(distance(state(found.begin(), found.begin() + 30),
                        state(expected.begin(), expected.begin() + 30)) < 1e-6);
    BOOST_TEST(jacobian_error(system, swarm(2000, 2, 3, 3)) < 1e-5);
}

BOOST_AUTO_TEST_CASE(floats_work) {
    const auto g =
        cia::radial_coupling(2, cia::power_law{0.3, 1}, cia::sine_coupling<float>().on(2), 1e-4);
    const state x = swarm(2000, 2, 3, 4);
    const std::vector<float> found =
        derivative(coupled<3>(cia::complete_network(2000), g, cia::normalisation::none),
                   std::vector<float>(x.begin(), x.end()));
    BOOST_TEST(row_error({found.begin(), found.end()}, x, 3, {0, 0},
                         [](const state&, double square, auto l, auto m) {
                             return state{0, 0, std::sin(l[2] - m[2]) / (0.09 + square)};
                         }) < 1e-4);
}

BOOST_AUTO_TEST_SUITE_END()
