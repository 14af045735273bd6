// The promise of doc/accuracy.md, row by row: every coupling, on every plan, in both precisions.
#include "../support/truth.hpp"

#include <array>
#include <complex>
#include <limits>

BOOST_AUTO_TEST_SUITE(locality)

using exact = long double;
using node = std::array<exact, 2>;
using pair = std::array<double, 2>;

constexpr std::size_t nodes = 300;
constexpr std::size_t region = 60; // Parts of the networks, and scales of the states, span these.

struct known_network {
    std::string name;
    cia::network network;
    matrix a;
    matrix reach; ///< The weight with which a row may feel a node; 0 if it must not.
};

matrix band(std::size_t first, std::size_t last, std::size_t reach, bool closed) {
    matrix a = zeros(nodes);
    for (std::size_t m = first; m < last; ++m)
        for (std::size_t l = first; l < m; ++l)
            if (m - l <= reach || (closed && last - first - (m - l) <= reach))
                entry(a, m, l) = entry(a, l, m) = 1;
    return a;
}

/// A clique with holes, a bipartite part, a chain, and a sparse part with isolated nodes.
matrix patchwork(bool weighted) {
    std::mt19937_64 engine(1);
    matrix a = band(2 * region, 4 * region, 18, false);
    for (std::size_t m = 0; m < nodes; ++m)
        for (std::size_t l = 0; l < m; ++l) {
            const std::size_t part = m / region == l / region ? m / region : 9;
            const std::size_t percent = part == 0                                   ? 95
                                        : part == 1 && (m % 3 == 0) != (l % 3 == 0) ? 97
                                        : part == 4 && l > 4 * region + 5           ? 6
                                                                                    : 0;
            if (engine() % 100 < percent)
                entry(a, m, l) = entry(a, l, m) = !weighted ? 1 : engine() % 9 == 0 ? -1.7 : 0.3;
        }
    return a;
}

std::vector<known_network> known_networks() {
    using kind = cia::plan_kind;
    std::vector<known_network> all;
    const auto plan = [&](const char* name, const matrix& a, kind which) {
        cia::network_options options;
        options.plan = which;
        options.partition.effort = 0;
        matrix reach = a.cwiseAbs();
        // The members of a block are at most three links apart.
        if (which != kind::plain && which != kind::dense && which != kind::ring)
            reach = (reach + reach * reach + reach * reach * reach).cwiseSign() * reach.maxCoeff();
        all.push_back(
            {std::string(name) + ", " + to_string(which), cia::make_network(a, options), a, reach});
    };
    for (const kind which : {kind::automatic, kind::plain, kind::communities, kind::blocks,
                             kind::shared_sums, kind::ring, kind::dense})
        plan("patchwork", patchwork(which == kind::dense || which == kind::communities), which);
    matrix chain = band(0, nodes, 20, false);
    entry(chain, 100, 110) = 0;
    plan("chain", chain, kind::ring);

    const auto give = [&](const char* name, const cia::network& network, const matrix& a) {
        all.push_back({name, network, a, a.cwiseAbs()});
    };
    give("narrow ring", cia::ring_network(nodes, 2), band(0, nodes, 2, true));
    give("wide ring", cia::ring_network(nodes, 25), band(0, nodes, 25, true));
    matrix left = matrix::Zero(nodes, 2);
    matrix right = left;
    left.col(0).head(region).setLinSpaced(0.5, 2);
    right.col(0).head(region).setLinSpaced(-1, 3);
    left.col(1).segment(region, region).setLinSpaced(-2, -1);
    right.col(1).segment(2 * region, region).setLinSpaced(1e-9, 1);
    const matrix product = left * right.transpose();
    give("low rank", cia::low_rank_network(left, right), product);
    matrix populations = zeros(nodes);
    populations.topLeftCorner(region, region).setConstant(0.6);
    populations.block(0, region, region, 2 * region).setConstant(-0.4);
    populations.diagonal().setZero();
    const cia::network grouped =
        cia::population_network(cia::node_partition::from_sizes({region, 2 * region}, 2 * region),
                                (matrix(2, 2) << 0.6, -0.4, 0, 0).finished());
    give("populations", grouped, populations);
    const matrix ring = band(0, nodes, 17, true);
    all.push_back(
        {"sum", grouped + cia::ring_network(nodes, 17) + cia::low_rank_network(left, right),
         populations + ring + product, populations.cwiseAbs() + ring + product.cwiseAbs()});
    return all;
}

/// Two components a node. The first four are followed by one with a NaN and an infinity.
std::vector<state> known_states(double largest) {
    std::vector<state> all(5, uniform(2 * nodes, -1, 1));
    const state exponents = uniform(2 * nodes, -30, 0, 2);
    for (std::size_t i = 0; i < 2 * nodes; ++i) {
        const std::size_t part = i / 2 / region;
        all[0][i] *= largest * std::pow(10.0, exponents[i]);
        all[1][i] *= std::array{1e-30 * largest, 0.0, 0.0, 1.0, largest}[part];
        all[2][i] = std::array{0.0, 1e6, 0.0, -1e3, 0.0}[part] + (part % 4 == 0 ? 0 : all[2][i]);
        all[3][i] = part % 2 == 0 ? 0 : all[3][i] * (part == 1 ? 1e-20 : 0.9);
    }
    all.push_back(all[3]);
    for (const std::size_t outlier : {7U, 70U, 150U, 299U})
        all.back()[2 * outlier] = all.back()[2 * outlier + 1] = largest;
    all[4][0] = all[4][1] = NAN;
    all[4][260] = all[4][261] = HUGE_VAL;
    return all;
}

template <class Real>
struct known_coupling {
    std::string name;
    cia::coupling<Real> coupling;
    std::function<node(node, node)> g;
    std::function<node(node, node)> size; ///< Of the terms whose rounding counts.
    pair tolerance = {};                  ///< Of a link.
};

template <class Real>
std::vector<known_coupling<Real>> known_couplings() {
    using std::abs;
    const double tolerance = sizeof(Real) == 8 ? 1e-9 : 1e-4;
    const auto scalar = [](exact (*g)(exact, exact)) {
        return [g](node l, node m) { return node{g(l[0], m[0]), 0}; };
    };
    const auto one = scalar([](exact, exact) { return 1.0L; });
    const auto difference = [](node l, node m) { return node{l[0] - m[0], l[1] - m[1]}; };
    const auto both = [](node l, node m) {
        return node{abs(l[0]) + abs(m[0]), abs(l[1]) + abs(m[1])};
    };
    // The difference of two phases of 1e15 would be rounded.
    static constexpr auto sine = [](exact l, exact m) {
        return std::sin(l) * std::cos(m) - std::cos(l) * std::sin(m);
    };
    static constexpr auto cosine = [](exact l, exact m) {
        return std::cos(l) * std::cos(m) + std::sin(l) * std::sin(m);
    };
    const auto mixed = [](const auto& l, const auto& m) {
        return std::array{std::tanh(l[0] - m[0] / 2), 1e-12 * std::tanh(l[1] * m[0])};
    };
    matrix infection = zeros(3);
    infection(1, 0) = infection(2, 1) = 1;
    infection(1, 1) = -1;
    matrix waves = zeros(3);
    waves(1, 1) = 1;
    waves(0, 0) = -1;
    return {
        {"sine", cia::sine_coupling<Real>(), scalar(sine),
         scalar([](exact l, exact m) { return std::min(1.0L, abs(l) + abs(m)); })},
        {"harmonics", cia::fourier_difference_coupling<Real>({{0.5}, {-0.3}, 0.3}),
         scalar([](exact l, exact m) { return sine(l, m) / 2 + 0.3L * (1 - cosine(l, m)); }), one},
        {"double series", cia::fourier_coupling<Real>(waves),
         scalar([](exact l, exact m) { return std::cos(l) * std::cos(m) - 1; }), one},
        {"diffusive", cia::diffusive_coupling<Real>(2), difference, both},
        {"cubic", cia::polynomial_difference_coupling<Real>({0, 1, 0, -2}),
         scalar([](exact l, exact m) { return l - m - 2 * std::pow(l - m, 3); }),
         scalar([](exact l, exact m) { return abs(l - m) + 16 * std::pow(abs(l - m), 3); })},
        {"polynomial", cia::polynomial_coupling<Real>(infection),
         scalar([](exact l, exact m) { return l * (1 - m + l * m); }),
         scalar([](exact l, exact m) { return abs(l) * (1 + abs(m) + abs(l * m)); })},
        {"separable",
         cia::separable_coupling<1, Real>([](Real l) { return l * l; },
                                          [](Real m) { return 2 + m; }),
         scalar([](exact l, exact m) { return l * l * (2 + m); }),
         scalar([](exact l, exact m) { return l * l * (2 + abs(m)); })},
        {"product",
         cia::diffusive_coupling<Real>().reading({0}) * cia::diffusive_coupling<Real>().on(1),
         [](node l, node m) {
             return node{0, (l[0] - m[0]) * (l[1] - m[1])};
         },
         [](node l, node m) {
             return node{0, std::pow(l[0] - m[0], 2) + std::pow(l[1] - m[1], 2)};
         }},
        {"direct", cia::direct_coupling<1, Real>([](Real l, Real m) { return l * m; }),
         scalar([](exact l, exact m) { return l * m; }),
         scalar([](exact l, exact m) { return abs(l * m); })},
        {"bounded confidence", cia::bounded_confidence_coupling<Real>(0.75),
         scalar([](exact l, exact m) { return abs(static_cast<Real>(l - m)) <= 0.75 ? l - m : 0; }),
         scalar([](exact l, exact m) { return abs(l - m) < 3 ? abs(l - m) : 0; })},
        {"alignment", cia::alignment_coupling<Real>(1, cia::power_law{}, tolerance),
         [](node l, node m) {
             return node{0, std::pow(1 + std::pow(l[0] - m[0], 2), -0.2) * (l[1] - m[1])};
         },
         [=](node l, node m) {
             return node{0, abs(l[1] - m[1]) *
                                (1 + tolerance / 32 / std::numeric_limits<Real>::epsilon())};
         }},
        {"fitted harmonics",
         cia::fit_fourier_difference<Real>([](double d) { return std::expm1(std::sin(d)); },
                                           tolerance),
         scalar([](exact l, exact m) { return std::expm1(sine(l, m)); }),
         one,
         {1.72 * tolerance, 0}},
        {"fitted difference",
         cia::fit_polynomial_difference<Real>(
             [](double d) { return std::tanh(d) + d * d / (1 + d * d); }, 2, tolerance),
         scalar([](exact l, exact m) {
             return std::tanh(l - m) + std::pow(l - m, 2) / (1 + std::pow(l - m, 2));
         }),
         one,
         {1.77 * tolerance, 0}},
        {"fitted components",
         cia::fit_coupling<Real>([=](const pair& l, const pair& m) { return mixed(l, m); },
                                 std::array{cia::axis::interval(-1, 1), cia::axis::interval(-1, 1)},
                                 1e-4),
         [=](node l, node m) { return mixed(l, m); },
         [](node, node) {
             return node{1, 1e-12L};
         },
         {0.91e-4, 0.77e-16}}};
}

template <class Real>
void check_rows(const known_coupling<Real>& known, const std::vector<known_network>& networks,
                const state& given) {
    const std::vector<Real> x(given.begin(), given.end());
    const auto at = [&](std::size_t m) { return node{x[2 * m], x[2 * m + 1]}; };
    std::vector<node> values;
    std::vector<node> sizes;
    for (std::size_t i = 0; i < nodes * nodes; ++i) {
        values.push_back(known.g(at(i % nodes), at(i / nodes)));
        sizes.push_back(known.size(at(i % nodes), at(i / nodes)));
    }
    for (const known_network& links : networks) {
        const auto found =
            derivative(coupled<2>(links.network, known.coupling, cia::normalisation::none), x);
        std::size_t checked = 0;
        for (std::size_t i = 0; i < 2 * nodes; ++i) {
            const std::size_t m = i / 2;
            const auto row = links.reach.row(static_cast<Eigen::Index>(m));
            exact sum = 0;
            exact allowed = 0;
            exact heard = 0;
            for (std::size_t l = 0; l < nodes; ++l) {
                const auto column = static_cast<Eigen::Index>(l);
                if (row(column) == 0 && l != m)
                    continue;
                sum += links.a(static_cast<Eigen::Index>(m), column) * values[m * nodes + l][i % 2];
                allowed +=
                    (l == m ? row.maxCoeff() : row(column)) *
                    (32 * std::numeric_limits<Real>::epsilon() * sizes[m * nodes + l][i % 2] +
                     known.tolerance[i % 2] + std::numeric_limits<Real>::min());
                heard += std::abs(at(l)[0]) + std::abs(at(l)[1]);
            }
            if (!std::isfinite(heard))
                continue;
            ++checked;
            if (!(std::abs(found[i] - sum) <= allowed) || (heard == 0 && found[i] != 0)) {
                BOOST_ERROR(links.name << ": node " << m << " has " << found[i] << " for " << sum
                                       << ", off by " << found[i] - sum << " of " << allowed);
                checked = nodes;
                break;
            }
        }
        BOOST_TEST(checked >= nodes / 2);
    }
}

// Some states differ from others only in a few far or poisoned nodes. The bound knows nothing of
// those beyond a row's reach, so they cannot have moved the row by more than it allows.
BOOST_AUTO_TEST_CASE(each_row_is_right_to_its_own_terms) {
    const std::vector<known_network> networks = known_networks();
    const auto check = [&](const auto& couplings, double largest) {
        const std::vector<state> states = known_states(largest);
        for (const auto& known : couplings)
            for (std::size_t s = 0; s < states.size(); ++s)
                BOOST_TEST_CONTEXT(known.name << ", state " << s << " up to " << largest) {
                    check_rows(known, networks, states[s]);
                }
    };
    check(known_couplings<double>(), 1e15);
    check(known_couplings<float>(), 1e8);
}

BOOST_AUTO_TEST_CASE(higher_orders_are_local_too) {
    state x = known_states(1)[3];
    x.resize(nodes);
    x.back() = NAN;
    for (const known_network& links : known_networks()) {
        const state found =
            derivative(coupled(links.network, cia::higher_order_coupling({1, 1, -2}),
                               cia::normalisation::none),
                       x);
        for (std::size_t m = 0; m + 1 < nodes; ++m) {
            const auto row = static_cast<Eigen::Index>(m);
            std::complex<exact> sum;
            exact size = 0;
            for (std::size_t l = 0; l < nodes; ++l)
                if (const auto column = static_cast<Eigen::Index>(l);
                    links.reach(row, column) != 0) {
                    sum += exact{links.a(row, column)} * std::polar(1.0L, exact{x[l]} - x[m]);
                    size += links.reach(row, column) * (std::abs(x[l]) + std::abs(x[m]));
                }
            if (!std::isnan(size))
                BOOST_TEST(std::abs(found[m] - (sum * sum).imag()) <=
                               1e-14 * size * links.reach.row(row).sum(),
                           links.name << ": node " << m);
        }
    }
}

BOOST_AUTO_TEST_CASE(local_sums_have_the_right_jacobian) {
    state x = uniform(nodes, -1, 1);
    for (const std::size_t outlier : {7U, 70U, 150U, 299U})
        x[outlier] = 400;
    const auto bell =
        cia::fit_polynomial_difference([](double d) { return d / (1 + d * d); }, 2, 1e-11);
    for (const known_network& links : known_networks())
        BOOST_TEST_CONTEXT(links.name) {
            BOOST_TEST(jacobian_error(coupled(links.network, bell), x) < 1e-7);
            BOOST_TEST(jacobian_error(coupled(links.network,
                                              cia::polynomial_difference_coupling({1, 0, 1, 1})),
                                      uniform(nodes, -1, 1)) < 1e-8);
        }
}

BOOST_AUTO_TEST_CASE(long_rings_and_large_blocks_keep_small_differences) {
    constexpr std::size_t size = 6000;
    state x = uniform(size, 0, 1);
    for (std::size_t m = 0; m < size; ++m)
        x[m] += m < size / 2 ? 1e9 : 0;
    x[100] = x[size - 100] = -1e5;
    const auto bell = [](auto d) { return d * std::exp(-d * d); };
    const auto fitted = cia::fit_polynomial_difference(bell, 1, 1e-10);
    const auto cubic = cia::polynomial_difference_coupling({0, 0, 0, 1});
    for (const cia::network& network :
         {cia::ring_network(size, 600), cia::planted_network({3000, 3000}, 0)}) {
        std::vector<std::array<exact, 4>> sums(size);
        network.for_each_link([&](std::size_t l, std::size_t m, double /*one*/) {
            if (m % 7 != 2)
                return;
            const exact d = exact{x[l]} - x[m];
            sums[m] = {sums[m][0] + d * d * d, sums[m][1] + std::abs(d * d * d),
                       sums[m][2] + bell(static_cast<double>(d)), sums[m][3] + 1};
        });
        const auto fit_system = coupled(network, fitted, cia::normalisation::none);
        const state cubes = derivative(coupled(network, cubic, cia::normalisation::none), x);
        const state bells = derivative(fit_system, x);
        for (std::size_t m = 2; m < size; m += 7) {
            BOOST_TEST(std::abs(cubes[m] - sums[m][0]) <= 1e-13 * sums[m][1]);
            BOOST_TEST(std::abs(bells[m] - sums[m][2]) <= 0.43e-10 * sums[m][3]);
        }
        BOOST_TEST(ignores_threads([&] { return derivative(fit_system, x); }));
    }
}

BOOST_AUTO_TEST_CASE(a_front_on_a_chain_keeps_its_speed) {
    constexpr std::size_t size = 2000;
    constexpr std::size_t reach = 8;
    Eigen::SparseMatrix<double, Eigen::RowMajor> a(size, size);
    a.reserve(Eigen::VectorXi::Constant(size, 2 * reach));
    const auto for_each_link = [&](auto&& visit) {
        for (std::size_t m = 0; m < size; ++m)
            for (std::size_t l = m - std::min(m, reach); l <= std::min(size - 1, m + reach); ++l)
                if (l != m)
                    visit(m, l);
    };
    for_each_link([&](std::size_t m, std::size_t l) {
        a.insert(static_cast<Eigen::Index>(m), static_cast<Eigen::Index>(l)) = 1;
    });
    const auto run = [&](auto system) {
        state u(size);
        u[0] = 0.5;
        odeint::integrate_n_steps(odeint::runge_kutta4<state>(), system, u, 0.0, 0.1, 600);
        return u;
    };
    const state expected = run([&](const state& u, state& rate, double /*t*/) {
        std::transform(u.begin(), u.end(), rate.begin(), [](double v) { return v * (1 - v); });
        for_each_link([&](std::size_t m, std::size_t l) { rate[m] += 0.05 * (u[l] - u[m]); });
    });
    BOOST_TEST(expected[100] > 0.9);
    BOOST_TEST(expected.back() < 1e-30);
    const cia::network network = cia::make_network(a);
    const auto growth = cia::make_dynamics([](double v) { return v * (1 - v); });
    for (const auto& g :
         {cia::diffusive_coupling(),
          cia::fit_polynomial([](double l, double m) { return l - m; }, 0, 1, 1e-6)})
        BOOST_TEST(distance(run(cia::make_system(growth, cia::couple(network, g, 0.05,
                                                                     cia::normalisation::none,
                                                                     cia::summation::expansion))),
                            expected) < 1e-10);
}

BOOST_AUTO_TEST_CASE(a_hub_keeps_the_digits_of_a_float) {
    for (const std::size_t size : {60000U, 1000000U}) {
        std::vector<cia::correction> spokes;
        for (std::size_t l = 1; l < size; ++l)
            spokes.push_back({l, 0, 1});
        const cia::network star =
            cia::block_network(cia::node_partition::from_sizes({}, size), spokes);
        std::vector<float> x(size, 0.1F);
        x[0] = 0;
        for (const auto& g :
             {cia::diffusive_coupling<float>(), cia::bounded_confidence_coupling<float>(1),
              cia::direct_coupling<1, float>([](float l, float m) { return l - m; })})
            BOOST_TEST(
                std::abs(derivative(coupled(star, g, cia::normalisation::in_strength), x)[0] -
                         0.1F) < 2e-7F);
    }
}

BOOST_AUTO_TEST_SUITE_END()
