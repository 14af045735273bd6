#include "../support/truth.hpp"

#include <boost/graph/adjacency_matrix.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/reverse_graph.hpp>

BOOST_AUTO_TEST_SUITE(networks)

/// Checks a network's sums against a matrix: in tables of each width, and for each normalisation.
void check_against(const cia::network& network, const matrix& a) {
    const state x = uniform(network.size(), -3, 3, 9);
    const double scale =
        1e-13 * (1 + a.cwiseAbs().rowwise().sum().sum() / static_cast<double>(1 + a.rows()));
    BOOST_TEST((dense_of(network) - a).cwiseAbs().sum() <= 100 * scale);
    for (const auto rule : {cia::normalisation::node_count, cia::normalisation::none,
                            cia::normalisation::in_strength})
        for (const cia::fourier_series& h : std::vector<cia::fourier_series>{
                 {{}, {}, 1}, {{1}, {0.3}}, {{1}, {}, 2}, {{1, 2, 3, 4, 5}, {1}, 1}})
            BOOST_TEST(
                distance(derivative(coupled(network, cia::fourier_difference_coupling(h), rule), x),
                         scalar_sum(
                             a, x,
                             [&](double l, double m) {
                                 double sum =
                                     h.constant +
                                     (h.cosines.empty() ? 0 : h.cosines[0] * std::cos(l - m));
                                 for (std::size_t k = 1; k <= h.sines.size(); ++k)
                                     sum += h.sines[k - 1] *
                                            std::sin(static_cast<double>(k) * (l - m));
                                 return sum;
                             },
                             rule)) <= 20 * scale);
    const auto within = [](double l, double m) { return std::abs(l - m) <= 1 ? l - m : 0; };
    BOOST_TEST(distance(derivative(cia::hegselmann_krause(network, 1, 1), x),
                        scalar_sum(a, x, within)) <= scale);
}

BOOST_AUTO_TEST_CASE(every_plan_equals_the_dense_product) {
    using kind = cia::plan_kind;
    for (std::uint64_t seed = 0; seed < 12; ++seed)
        for (const kind plan : {kind::automatic, kind::plain, kind::communities, kind::blocks,
                                kind::shared_sums, kind::ring, kind::dense})
            BOOST_TEST_CONTEXT("seed " << seed << ", plan " << to_string(plan)) {
                const matrix a = random_matrix(seed == 4 ? 270 : 5 + 6 * seed, seed, seed % 4 > 1,
                                               static_cast<weights>(seed % 3), seed > 5);
                cia::network_options options;
                options.plan = plan;
                options.partition.effort = 0;
                const cia::network network = cia::make_network(a, options);
                check_against(network, a);
                BOOST_TEST((plan == kind::automatic || network.plans().front().kind == plan));
                BOOST_TEST(network.summary().entries ==
                           static_cast<std::size_t>((a.array() != 0).count()));
            }
}

BOOST_AUTO_TEST_CASE(a_dense_plan_skips_its_gaps) {
    matrix a = matrix::Random(275, 275).triangularView<Eigen::Lower>();
    a.middleRows(16, 17).setZero();
    a(100, 3) = 0;
    cia::network_options options;
    options.plan = cia::plan_kind::dense;
    const cia::network network = cia::make_network(a, options);
    BOOST_TEST(network.plans().front().terms < 275U * 150);
    check_against(network, a);
    check_against(-2 * network, -2 * a);
    state v(275, 1.0);
    v[3] = HUGE_VAL; // Node 100 does not hear it, though others in its strip do.
    state product = v;
    cia::linear_system(network)(v, product, 0);
    BOOST_TEST(std::abs(product[100] - a.row(100).sum()) < 1e-12);
}

BOOST_AUTO_TEST_CASE(any_partition_gives_the_direct_sum) {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        std::mt19937_64 engine(seed);
        const std::size_t size = seed < 3 ? seed : engine() % 70;
        matrix a = random_matrix(size, seed, seed % 3 == 0, weights::ones, seed % 2 == 0);
        std::vector<int> labels(size);
        for (int& label : labels)
            label = static_cast<int>(engine() % (2 + seed % 7)) - 1;
        cia::network_options options;
        options.plan = cia::plan_kind::communities;
        const cia::network network = cia::make_network(a, labels, options);
        check_against(network, a);
        std::size_t corrections = 0;
        for (std::size_t m = 0; m < size; ++m)
            for (std::size_t l = 0; l < size; ++l)
                corrections +=
                    l != m && (entry(a, m, l) != 0) != (labels[l] == labels[m] && labels[m] >= 0)
                        ? 1U
                        : 0U;
        BOOST_TEST(network.summary().corrections == corrections);
    }
}

template <class Graph>
Graph path_graph() {
    Graph g(3);
    add_edge(vertex(0, g), vertex(1, g), g);
    add_edge(vertex(1, g), vertex(2, g), g);
    add_edge(vertex(2, g), vertex(2, g), g);
    return g;
}

BOOST_AUTO_TEST_CASE(an_edge_acts_on_its_target_in_every_container) {
    using namespace boost;
    matrix a(3, 3);
    a << 0, 0, 0, 1, 0, 0, 0, 1, 1;
    const matrix both = a.cwiseMax(a.transpose());
    const auto is = [](const auto& source, const matrix& expected) {
        return dense_of(cia::make_network(source)) == expected;
    };
    BOOST_TEST(is(path_graph<adjacency_list<vecS, vecS, directedS>>(), a));
    BOOST_TEST(is(path_graph<adjacency_list<listS, listS, undirectedS>>(), both));
    BOOST_TEST(is(path_graph<adjacency_matrix<directedS>>(), a));
    BOOST_TEST(is(path_graph<adjacency_matrix<undirectedS>>(), both));
    const std::vector<std::pair<int, int>> arcs{{0, 1}, {1, 2}, {2, 2}};
    BOOST_TEST(is(compressed_sparse_row_graph<>(edges_are_sorted, arcs.begin(), arcs.end(), 3), a));
    BOOST_TEST(is(Eigen::SparseMatrix<double>(a.sparseView()), a));
    BOOST_TEST(is(Eigen::SparseMatrix<float, Eigen::RowMajor>(a.cast<float>().sparseView()), a));

    adjacency_list<vecS, vecS, directedS, no_property, property<edge_weight_t, double>> weighted(2);
    add_edge(0, 1, 2.0, weighted);
    add_edge(0, 1, -3.0, weighted);
    BOOST_TEST(throws("weights 2 and -3", [&] { cia::make_network(weighted); }));
    cia::network_options options;
    options.repeated = cia::repeated_links::sum;
    BOOST_TEST(dense_of(cia::make_network(weighted, options))(1, 0) == -1);
    BOOST_TEST(dense_of(cia::make_network(
                   cia::with_weights(weighted, static_property_map<double>(4))))(1, 0) == 4);
}

BOOST_AUTO_TEST_CASE(bundled_weights_count) {
    using namespace boost;
    struct road {
        int lanes;
        float weight;
    };
    adjacency_list<vecS, vecS, bidirectionalS, no_property, road> roads(2);
    add_edge(0, 1, road{3, 0.5F}, roads);
    BOOST_TEST(dense_of(cia::make_network(roads))(1, 0) == 0.5);
    BOOST_TEST(dense_of(cia::make_network(make_reverse_graph(roads)))(0, 1) == 0.5);
    BOOST_TEST(
        dense_of(cia::make_network(cia::with_weights(roads, get(&road::lanes, roads))))(1, 0) == 3);
    adjacency_list<vecS, vecS, undirectedS, no_property, double> plain(2);
    add_edge(0, 1, -2.0, plain);
    BOOST_TEST(dense_of(cia::make_network(plain))(0, 1) == -2);
}

BOOST_AUTO_TEST_CASE(given_forms_equal_the_dense_product) {
    for (const std::size_t size : {0U, 1U, 2U, 9U, 10U, 300U})
        for (const std::size_t reach : {0U, 4U, 140U})
            check_against(cia::ring_network(size, reach), ring_matrix(size, reach));
    check_against(cia::ring_network(20, 3, cia::self_loops::yes), ring_matrix(20, 3, 1));
    check_against(cia::complete_network(300), ring_matrix(300, 300));

    const matrix random = random_matrix(40, 1, true, weights::any, true);
    const matrix left = random.leftCols(3);
    const matrix right = random.rightCols(3);
    check_against(cia::low_rank_network(left, right), left * right.transpose());
    const Eigen::Vector3d degrees(1, 0, 3);
    check_against(cia::annealed_network({1, 0, 3}), degrees * degrees.transpose() / 4);
    check_against(cia::rank_one_network({1, 0, 3}, {-1, -1, -1}),
                  -degrees * Eigen::RowVector3d::Ones());
    check_against(cia::make_network(random) + cia::ring_network(40, 5) +
                      cia::low_rank_network(left, right),
                  random + ring_matrix(40, 5) + left * right.transpose());

    const cia::node_partition groups(std::vector<int>{1, 0, -1, 1, 0});
    matrix a(5, 5);
    a << 0, -1, 0, 3, -1, 2, 0, 0, 2, 1, 7, 0, 0, 0, 0, 3, -1, 0, 0, -1, 2, 1, 0, 2, 0;
    check_against(cia::population_network(groups, (matrix(2, 2) << 1, 2, -1, 3).finished(),
                                          {{0, 2, 7}},
                                          {cia::self_loops::no, cia::directedness::directed}),
                  a);
    a << 1, 0, 1, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1;
    check_against(cia::block_network(groups, {{0, 2, 1}, {0, 3, -1}}, {cia::self_loops::yes}), a);
}

BOOST_AUTO_TEST_CASE(in_strengths_are_right_where_forms_cancel) {
    constexpr std::size_t size = 200;
    const matrix values = random_matrix(size, 1, true, weights::any, true);
    const matrix signs = (matrix(3, 3) << -1, 0.5, 0, -2, 1, 0, 0, -1, -1).finished();
    const auto populations = [&](std::size_t run, double scale) {
        std::vector<int> labels(size);
        for (std::size_t m = 0; m < size; ++m)
            labels[m] = static_cast<int>(m / run % 4) - 1;
        return cia::population_network(labels, scale * signs, {{1, 2, -1}, {9, 150, 0.25}});
    };
    const std::vector<cia::network> parts{
        populations(1, 1),
        populations(1, -1),
        populations(17, 1),
        cia::ring_network(size, 3),
        cia::ring_network(size, 70, cia::self_loops::yes),
        cia::make_network(values),
        cia::low_rank_network(values.leftCols(2), values.rightCols(2)),
        cia::low_rank_network(-values.leftCols(2), values.rightCols(2)),
        cia::low_rank_network(matrix::Random(size, 4), matrix::Random(size, 4))};
    const auto one = cia::fourier_difference_coupling({{}, {}, 1});
    const auto check = [&](const cia::network& network) {
        const state plain =
            derivative(coupled(network, one, cia::normalisation::none), state(size));
        state expected = plain;
        const matrix a = dense_of(network);
        for (std::size_t m = 0; m < size; ++m) {
            const double strength = a.row(static_cast<Eigen::Index>(m)).cwiseAbs().sum();
            expected[m] = strength > 0 ? plain[m] / strength : 0;
        }
        BOOST_TEST(distance(derivative(coupled(network, one, cia::normalisation::in_strength),
                                       state(size)),
                            expected) <= 1e-12 * (1 + magnitude(expected)));
    };
    for (std::size_t i = 0; i < parts.size(); ++i)
        for (std::size_t j = 0; j <= i; ++j)
            BOOST_TEST_CONTEXT(i << " and " << j) {
                check(parts[i] + parts[j]);
                check(parts[i] + parts[j] + parts[3] + parts[4]);
            }
    check(parts.back());
}

BOOST_AUTO_TEST_CASE(a_sparse_community_is_shown_as_a_block_but_not_stored_as_one) {
    constexpr std::size_t size = 1000;
    const matrix a = ring_matrix(size, 2);
    const cia::network network = cia::make_network(a, cia::node_partition::from_sizes({600, 400}));
    BOOST_TEST(network.summary().bytes < 100 * size);
    matrix rest = a;
    rest.topLeftCorner(600, 600).array() -= 1;
    rest.bottomRightCorner(400, 400).array() -= 1;
    rest.diagonal().setZero();
    BOOST_TEST(network.summary().corrections ==
               static_cast<std::size_t>((rest.array() != 0).count()));
    network.for_each_correction(
        [&](std::size_t l, std::size_t m, double s) { entry(rest, m, l) -= s; });
    BOOST_TEST(rest.isZero());
    BOOST_TEST((dense_of(cia::blow_up(network, size).network) == a));
}

BOOST_AUTO_TEST_CASE(a_dense_weighted_matrix_is_stored_once) {
    constexpr std::size_t size = 520;
    matrix a = matrix::Random(size, size);
    a.topLeftCorner(40, 40).setConstant(2);
    for (const cia::network& network :
         {cia::make_network(a), cia::make_network(Eigen::SparseMatrix<double>(a.sparseView()))}) {
        const cia::network_summary summary = network.summary();
        BOOST_TEST(summary.bytes < 9 * size * size);
        BOOST_TEST(network.communities().size_of(0) == 40U);
        BOOST_TEST(summary.corrections == size * (size - 1) - std::size_t{40} * 39);
        BOOST_TEST(
            (dense_of(cia::blow_up(network, size).network) - a).topRightCorner(500, 20).isZero());
    }
    check_against(cia::make_network(a), a);
    a(7, 3) = NAN;
    BOOST_TEST(throws("3 -> 7 has the weight nan", [&] { cia::make_network(a); }));

    a.setConstant(0.4); // Equal weights are still worth a plan.
    a.topLeftCorner(200, 200).setConstant(0.6);
    BOOST_TEST(cia::make_network(a).summary().terms < 10 * size);
}

BOOST_AUTO_TEST_CASE(a_long_ring_does_not_drift) {
    constexpr std::size_t size = 10000000;
    constexpr std::size_t reach = 3;
    const state x = uniform(size, 0.9, 1.1);
    const auto source =
        cia::separable_coupling([](double l) { return l; }, [](double /*m*/) { return 1.0; });
    const state sums = derivative(coupled(cia::ring_network(size, reach, cia::self_loops::yes),
                                          source, cia::normalisation::none),
                                  x);
    double worst = 0;
    for (std::size_t m = size - 5000; m < size + 5000; ++m) {
        double sum = 0;
        for (std::size_t l = m - reach; l <= m + reach; ++l)
            sum += x[l % size];
        worst = std::max(worst, std::abs(sum - sums[m % size]));
    }
    BOOST_TEST(worst < 1e-12); // One running sum would be off by 1e-9.
}

/// Checks a network of these links alone against a sum over them: by features, and link by link.
void check_links(std::size_t size, const std::vector<cia::correction>& links, double tolerance) {
    const cia::network network =
        cia::block_network(cia::node_partition::from_sizes({}, size), links,
                           {cia::self_loops::no, cia::directedness::directed});
    const auto system = coupled(network, cia::sine_coupling(), cia::normalisation::none);
    derivative(system, uniform(size, 0, 6, 2)); // It leaves sums behind.
    const state x = uniform(size, 0, 6);
    state sines(size);
    state gaps(size);
    for (const auto& [l, m, weight] : links) {
        sines[m] += weight * std::sin(x[l] - x[m]);
        gaps[m] += std::abs(x[l] - x[m]) <= 1 ? weight * (x[l] - x[m]) : 0;
    }
    BOOST_TEST(distance(derivative(system, x), sines) < tolerance);
    BOOST_TEST(
        distance(derivative(cia::hegselmann_krause(network, 1, 1, cia::normalisation::none), x),
                 gaps) < tolerance);
}

BOOST_AUTO_TEST_CASE(large_tables_equal_a_sum_over_the_corrections) {
    constexpr std::size_t size = 300000; // Beyond 16-bit columns, and beyond the caches.
    std::mt19937_64 engine(1);
    std::vector<cia::correction> links;
    for (std::size_t m = 0; m < size; ++m)
        for (const double weight : {1.0, -1.0, 0.25})
            links.push_back({3 * (engine() % (size / 3)) + links.size() % 3, m, weight});
    check_links(size, links, 1e-14);
}

BOOST_AUTO_TEST_CASE(slices_keep_hubs_empty_rows_and_the_last_column) {
    for (const std::size_t size : {700U, 32767U, 32768U, 65535U}) { // Round the limits of 16 bits.
        std::vector<cia::correction> links;
        for (std::size_t l = 0; l < 513; ++l) // Hubs of every kind of entry, in several runs.
            links.insert(links.end(), {{size - 1 - l, 0, 1}, {l, 5, l % 2 == 0 ? -1 : 0.5}});
        for (std::size_t m = 6; m < size; m += m % 50 == 0 || m > 512 ? 2 : 1)
            links.push_back({size - m + 5, m, 1});
        check_links(size, links, 1e-12);
    }
}

BOOST_AUTO_TEST_CASE(the_corners_of_the_tallest_tiles_keep_their_links) {
    constexpr std::size_t side = 32768;
    constexpr std::size_t size = 52 * side - 1;
    const std::array<std::size_t, 5> corners{0, side - 1, side, 2 * side - 1, size - 1};
    const state x = uniform(size, 0, 6);
    std::vector<cia::correction> links;
    state expected(size);
    for (const std::size_t m : corners)
        for (const std::size_t l : corners) {
            links.push_back({l, m, 1});
            expected[m] += std::sin(x[l] - x[m]);
        }
    const cia::network network =
        cia::block_network(cia::node_partition::from_sizes({}, size), links,
                           {cia::self_loops::no, cia::directedness::directed});
    BOOST_TEST(
        distance(derivative(coupled(network, cia::sine_coupling(), cia::normalisation::none), x),
                 expected) < 1e-14);
}

BOOST_AUTO_TEST_CASE(the_planted_network_flips_distinct_pairs) {
    for (const double flips : {0.0, 3.0, 29.0}) {
        matrix blocks = zeros(30);
        blocks.topLeftCorner(10, 10).setOnes();
        blocks.bottomRightCorner(20, 20).setOnes();
        blocks.diagonal().setZero();
        const matrix a = dense_of(cia::planted_network({10, 20}, flips, 4));
        BOOST_TEST((a - blocks).cwiseAbs().sum() == 30 * flips);
        BOOST_TEST((a == a.transpose()));
        BOOST_TEST(a.diagonal().isZero());
        BOOST_TEST((a == a.cwiseAbs2()));
    }
    BOOST_TEST((dense_of(cia::planted_network({10, 20}, 3, 1)) !=
                dense_of(cia::planted_network({10, 20}, 3, 2))));
}

BOOST_AUTO_TEST_CASE(a_blow_up_keeps_communities_and_corrections_per_node) {
    const matrix small = random_matrix(80, 1);
    const cia::network original = cia::make_network(small);
    BOOST_TEST((dense_of(cia::blow_up(original, 80).network) == small));
    const cia::blown_up_network grown = cia::blow_up(original, 40000, 1);
    const auto per_node = [](const cia::network& n) {
        return static_cast<double>(n.summary().corrections) / static_cast<double>(n.size());
    };
    BOOST_TEST(per_node(grown.network) == per_node(original), boost::test_tools::tolerance(0.03));
    const auto before = original.communities().labels();
    const auto after = grown.network.communities().labels();
    std::size_t wrong = 0;
    for (std::size_t node = 0; node < after.size(); ++node)
        wrong += after[node] != before[grown.originals[node]] ? 1U : 0U;
    matrix corrections = zeros(80);
    original.for_each_correction(
        [&](std::size_t l, std::size_t m, double s) { entry(corrections, m, l) = s; });
    grown.network.for_each_correction([&](std::size_t l, std::size_t m, double s) {
        wrong += entry(corrections, grown.originals[m], grown.originals[l]) != s ? 1U : 0U;
    });
    BOOST_TEST(wrong == 0U);
}

BOOST_AUTO_TEST_CASE(compression_reports_its_error) {
    const matrix a = matrix::NullaryExpr(40, 40, [](Eigen::Index m, Eigen::Index l) {
        return 1 / static_cast<double>(1 + m + 2 * l);
    });
    const cia::compressed_network compressed = cia::compress_network(a, 1e-6);
    BOOST_TEST(compressed.rank < 12U);
    BOOST_TEST(compressed.error <= 1e-6);
    BOOST_TEST((dense_of(compressed.network) - a).norm() / a.norm() == compressed.error,
               boost::test_tools::tolerance(1e-3));
}

BOOST_AUTO_TEST_CASE(bad_networks_are_named) {
    BOOST_TEST(throws("2 x 3", [] { cia::make_network(matrix(matrix::Zero(2, 3))); }));
    BOOST_TEST(throws("nan", [] { cia::make_network(matrix(matrix::Constant(2, 2, NAN))); }));
    BOOST_TEST(throws<std::length_error>("5000000000 nodes",
                                         [] { cia::planted_network({5000000000}, 1); }));
    BOOST_TEST(throws("flips_per_node", [] { cia::planted_network({5}, -1); }));
    BOOST_TEST(throws("0 -> 9", [] {
        cia::block_network(cia::node_partition::from_sizes({3}), {{0, 9, 1}});
    }));
    BOOST_TEST(
        throws("3 and 4", [] { return cia::complete_network(3) + cia::complete_network(4); }));
}

BOOST_AUTO_TEST_SUITE_END()
