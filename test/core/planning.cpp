#include "../support/truth.hpp"

BOOST_AUTO_TEST_SUITE(planning)

cia::plan_kind chosen(const matrix& a, const cia::network_options& options = {}) {
    const auto plans = cia::make_network(a, options).plans();
    return std::find_if(plans.begin(), plans.end(), [](const auto& plan) { return plan.chosen; })
        ->kind;
}

cia::network_options expecting(double evaluations) {
    cia::network_options options;
    options.expected_evaluations = evaluations;
    return options;
}

matrix overlapping_groups() {
    matrix a = zeros(600);
    std::mt19937_64 engine(1);
    for (int group = 0; group < 70; ++group) {
        const auto first = static_cast<Eigen::Index>(engine() % 560);
        a.block(first, first, 40, 40).setOnes();
    }
    return a;
}

BOOST_AUTO_TEST_CASE(hidden_structure_is_planned_to_linear_terms) {
    constexpr std::size_t size = 400;
    Eigen::PermutationMatrix<Eigen::Dynamic> shuffle(size);
    shuffle.setIdentity();
    std::shuffle(shuffle.indices().begin(), shuffle.indices().end(), std::mt19937_64(1));
    matrix bipartite = zeros(size);
    bipartite.topRightCorner(150, 250).setOnes();
    bipartite.bottomLeftCorner(250, 150).setOnes();
    matrix core = bipartite;
    core.topLeftCorner(150, 150).setOnes();
    for (const matrix& a : {bipartite, core, ring_matrix(size, size / 10)}) {
        const matrix hidden = shuffle * a * shuffle.transpose();
        const cia::network network = cia::make_network(hidden);
        BOOST_TEST(network.summary().terms <= 6 * size);
        const state x = uniform(size, 0, 6);
        BOOST_TEST(distance(derivative(coupled(network, cia::sine_coupling()), x),
                            scalar_sum(hidden, x, [](double l, double m) {
                                return std::sin(l - m);
                            })) < 1e-14);
    }
}

BOOST_AUTO_TEST_CASE(the_planner_shares_sums_only_where_they_pay) {
    BOOST_TEST((chosen(overlapping_groups()) == cia::plan_kind::shared_sums));
    BOOST_TEST((chosen(dense_of(cia::planted_network(std::vector<std::size_t>(500, 1), 6))) ==
                cia::plan_kind::plain));
    BOOST_TEST((chosen(matrix::Random(100, 100)) == cia::plan_kind::dense));
}

BOOST_AUTO_TEST_CASE(searches_follow_the_expected_evaluations) {
    const matrix groups = overlapping_groups();
    BOOST_TEST(cia::make_network(groups, expecting(10)).plans().size() == 1U);
    BOOST_TEST((chosen(groups, expecting(1500)) == cia::plan_kind::shared_sums));
    BOOST_TEST(cia::make_network(groups, expecting(HUGE_VAL)).summary().terms <
               cia::make_network(groups, expecting(1500)).summary().terms);

    const matrix blocks = dense_of(cia::planted_network({250, 350}, 4));
    cia::network_options idle;
    idle.effort = idle.partition.effort = 0;
    for (const cia::network_options& options : {idle, expecting(1500)})
        BOOST_TEST((chosen(blocks, options) == cia::plan_kind::communities));
    for (const double bad : {-1.0, std::nan("")})
        BOOST_TEST(
            throws("expected evaluations", [&] { cia::make_network(blocks, expecting(bad)); }));
}

BOOST_AUTO_TEST_CASE(every_budget_gives_the_same_sums_and_communities) {
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
        matrix a = random_matrix(90, seed, seed % 2 == 1);
        a.topRows(40).setZero(); // Twins, with a weight of their own and other links.
        a.topLeftCorner(40, 40).setConstant(seed < 2 ? 1 : -0.75);
        a.col(77).setConstant(2);
        a.diagonal().setZero();
        const state x = uniform(90, 0, 6);
        const state sums = scalar_sum(a, x, [](double l, double m) { return std::sin(l - m); });
        const cia::network thorough = cia::make_network(a, expecting(HUGE_VAL));
        for (const double evaluations : {0.0, 1500.0, 3e4, HUGE_VAL})
            for (const auto plan : {cia::plan_kind::automatic, cia::plan_kind::shared_sums}) {
                cia::network_options options = expecting(evaluations);
                options.plan = plan;
                const cia::network network = cia::make_network(a, options);
                BOOST_TEST(distance(derivative(coupled(network, cia::sine_coupling()), x), sums) <
                           1e-14);
                BOOST_TEST(network.communities().labels() == thorough.communities().labels());
                BOOST_TEST(network.summary().corrections == thorough.summary().corrections);
            }
    }
}

BOOST_AUTO_TEST_CASE(a_network_may_do_without_communities) {
    cia::network_options options = expecting(1500);
    options.seeks_communities = false;
    const matrix small = dense_of(cia::planted_network({5, 5, 5}, 0));
    const cia::network_summary summary = cia::make_network(small, options).summary();
    BOOST_TEST(summary.communities == 0U);
    BOOST_TEST(summary.corrections == 60U);
    BOOST_TEST(cia::make_network(dense_of(cia::planted_network({250, 350}, 4)), options)
                   .summary()
                   .communities == 2U);
}

BOOST_AUTO_TEST_SUITE_END()
