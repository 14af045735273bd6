#include "../support/truth.hpp"

namespace {

/// Node m is of population m % 7 % count, so that they differ in size.
matrix populations(const matrix& between, std::size_t size, double noise = 0) {
    const state errors = uniform(size * size, -noise, noise);
    const auto of = [&](std::size_t node) {
        return static_cast<Eigen::Index>(node % 7) % between.rows();
    };
    matrix a = zeros(size);
    for (std::size_t m = 0; m < size; ++m)
        for (std::size_t l = 0; l < size; ++l)
            entry(a, m, l) = l == m ? 0 : between(of(m), of(l)) + errors[m * size + l];
    return a;
}

bool has_populations(const cia::network& network, std::size_t count) {
    const std::vector<std::size_t> labels = network.communities().labels();
    for (std::size_t m = 0; m < labels.size(); ++m)
        if (labels[m] != labels[m % 7 % count])
            return false;
    return network.summary().communities == count;
}

} // namespace

BOOST_AUTO_TEST_SUITE(weighted_populations)

BOOST_AUTO_TEST_CASE(communities_follow_the_weights) {
    for (const matrix& between :
         {matrix{{0.6, 0.4}, {0.4, 0.6}}, matrix{{0.4, 0.6}, {0.6, 0.4}},
          matrix{{1, -1}, {0.5, 0.2}}, matrix{{3, 2, 1}, {2, 3, 2}, {1, 2, 2.5}}})
        for (const std::size_t size : {14U, 98U}) {
            const matrix a = populations(between, size);
            const cia::network network = cia::make_network(a);
            BOOST_TEST(has_populations(network, static_cast<std::size_t>(between.rows())));
            BOOST_TEST(network.summary().corrections == 0);
            BOOST_TEST((dense_of(network) == a));
        }
}

BOOST_AUTO_TEST_CASE(noise_and_odd_links_neither_hide_nor_make_them) {
    const matrix between{{0.6, 0.4}, {0.4, 0.6}};
    BOOST_TEST(has_populations(cia::make_network(populations(between, 98, 0.1)), 2));
    matrix a = populations(between, 98);
    entry(a, 3, 9) = entry(a, 20, 41) = 0;
    BOOST_TEST(has_populations(cia::make_network(a), 2));
    BOOST_TEST(cia::make_network(a).summary().corrections == 2);
    BOOST_TEST(cia::make_network(populations(matrix{{0.5}}, 98, 0.1)).summary().communities == 0);
}

BOOST_AUTO_TEST_SUITE_END()
