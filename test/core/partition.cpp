#include "../support/truth.hpp"

#include <boost/graph/adjacency_matrix.hpp>

#include <map>
#include <set>

BOOST_AUTO_TEST_SUITE(partition)

using graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;
using labels = std::vector<std::size_t>;

graph graph_of(matrix a) {
    graph g(static_cast<std::size_t>(a.rows()));
    for (std::size_t m = 0; m < num_vertices(g); ++m)
        for (std::size_t l = 0; l < m; ++l)
            if (entry(a, m, l) != 0)
                add_edge(l, m, g);
    return g;
}

labels found_in(const graph& g, const cia::partition_options& options = {}) {
    labels result(num_vertices(g));
    const std::size_t count = cia::find_communities(g, result.data(), options);
    BOOST_TEST(count == std::set(result.begin(), result.end()).size());
    return result;
}

/// The sum over ordered pairs within communities of `gain(m, l)`.
double quality(const labels& of, const std::function<double(std::size_t, std::size_t)>& gain) {
    double sum = 0;
    for (std::size_t m = 0; m < of.size(); ++m)
        for (std::size_t l = 0; l < of.size(); ++l)
            sum += l != m && of[l] == of[m] ? gain(m, l) : 0;
    return sum;
}

/// The best over all partitions, which differ from `of` only from node `next` on.
double best_quality(labels& of, std::size_t next,
                    const std::function<double(std::size_t, std::size_t)>& gain) {
    if (next == of.size())
        return quality(of, gain);
    double best = -HUGE_VAL;
    const std::size_t fresh = 1 + *std::max_element(of.data(), of.data() + next);
    for (of[next] = 0; of[next] <= fresh; ++of[next])
        best = std::max(best, best_quality(of, next + 1, gain));
    return best;
}

BOOST_AUTO_TEST_CASE(every_objective_reaches_its_optimum_on_small_graphs) {
    for (std::uint64_t seed = 0; seed < 8; ++seed) {
        matrix a = zeros(8);
        const state draws = uniform(64, 0, 1, seed);
        for (std::size_t m = 0; m < 8; ++m)
            for (std::size_t l = 0; l < m; ++l)
                entry(a, m, l) = entry(a, l, m) = draws[8 * m + l] < 0.45 ? 1 : 0;
        const auto degree = [&](std::size_t m) {
            return a.row(static_cast<Eigen::Index>(m)).sum();
        };
        const std::map<cia::partition_objective, std::function<double(std::size_t, std::size_t)>>
            gains{{cia::partition_objective::corrections,
                   [&](auto m, auto l) { return entry(a, m, l) - 0.5; }},
                  {cia::partition_objective::modularity,
                   [&](auto m, auto l) {
                       return entry(a, m, l) - 1.3 * degree(m) * degree(l) / a.sum();
                   }},
                  {cia::partition_objective::rber_potts,
                   [&](auto m, auto l) { return entry(a, m, l) - 1.3 * a.sum() / 56; }}};
        for (const auto& [objective, gain] : gains) {
            labels all(8);
            BOOST_TEST(quality(found_in(graph_of(a), {objective, 1.3}), gain) >=
                       best_quality(all, 1, gain) - 1e-9);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_shuffled_planted_partition_is_recovered) {
    const cia::network planted = cia::planted_network({60, 120, 180, 240}, 30, 3);
    const labels truth = planted.communities().labels();
    labels name(600);
    std::iota(name.begin(), name.end(), std::size_t{0});
    std::shuffle(name.begin(), name.end(), std::mt19937_64(1));
    graph g(600);
    planted.for_each_link(
        [&](std::size_t l, std::size_t m, double /*one*/) { add_edge(name[l], name[m], g); });
    const labels found = found_in(g);
    std::set<std::pair<std::size_t, std::size_t>> matches;
    for (std::size_t node = 0; node < 600; ++node)
        matches.emplace(truth[node], found[name[node]]);
    BOOST_TEST(matches.size() == 4U);
    BOOST_TEST(std::set(found.begin(), found.end()).size() == 4U);
    BOOST_TEST(cia::make_network(g).summary().corrections == 30U * 600U);
}

BOOST_AUTO_TEST_CASE(a_seed_repeats_its_result) {
    cia::partition_options options;
    options.seed = 5;
    const graph g = graph_of(dense_of(cia::planted_network({20, 20, 20, 20}, 25)));
    BOOST_TEST(found_in(g, options) == found_in(g, options));
}

BOOST_AUTO_TEST_CASE(prices_dissolve_small_communities) {
    const graph g = graph_of(dense_of(cia::planted_network({3, 20}, 0)));
    const auto count = [&](double community_price, double member_price) {
        const labels found =
            found_in(g, {cia::partition_objective::corrections, 1, community_price, member_price});
        return std::set(found.begin(), found.end()).size();
    };
    BOOST_TEST(count(5, 0) == 2U); // The triangle saves 6 corrections.
    BOOST_TEST(count(7, 0) == 4U);
    BOOST_TEST(count(0, 2.5) == 4U);
    BOOST_TEST(count(0, 20) == 23U);
    BOOST_TEST(throws("community price", [&] { count(-1, 0); }));
}

BOOST_AUTO_TEST_CASE(invalid_partitions_are_named) {
    BOOST_TEST(throws("node 1 is in community 0 and again", [] {
        cia::node_partition::from_members(3, {{0, 1}, {1}});
    }));
    BOOST_TEST(throws("holds node 7", [] { cia::node_partition::from_members(3, {{7}}); }));
    BOOST_TEST(throws("label -2", [] { return cia::node_partition(std::vector<int>{0, -2}); }));
    BOOST_TEST(throws("of 2 nodes, but the network has 3", [] {
        cia::make_network(zeros(3), std::vector<int>{0, 0});
    }));
}

BOOST_AUTO_TEST_SUITE_END()
