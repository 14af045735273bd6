#ifndef CIA_ODEINT_TEST_SUPPORT_TRUTH_HPP
#define CIA_ODEINT_TEST_SUPPORT_TRUTH_HPP

#include "checks.hpp"

#include <cia_odeint/cia_odeint.hpp>

#include <Eigen/Core>

#include <functional>
#include <numeric>

#if defined(_OPENMP)
#include <omp.h>
#endif

// Sums over a dense matrix that share no code with the library.

namespace odeint = boost::numeric::odeint;
using matrix = Eigen::MatrixXd;

inline double& entry(matrix& a, std::size_t row, std::size_t column) {
    return a(static_cast<Eigen::Index>(row), static_cast<Eigen::Index>(column));
}

inline matrix zeros(std::size_t size) {
    return matrix::Zero(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
}

enum class weights { ones, few, any };

/// Noisy blocks on shuffled nodes, of which some are isolated.
inline matrix random_matrix(std::size_t size, std::uint64_t seed, bool directed = false,
                            weights kind = weights::ones, bool loops = false) {
    std::mt19937_64 engine(seed);
    std::vector<std::size_t> group(size);
    for (std::size_t& g : group)
        g = engine() % 13 == 0 ? 9 : engine() % 3;
    matrix a = zeros(size);
    for (std::size_t m = 0; m < size; ++m)
        for (std::size_t l = 0; l < (directed ? size : m + 1); ++l) {
            const bool in_block =
                group[m] == group[l] || (seed % 2 == 0 && group[m] + group[l] == 1);
            if (group[m] == 9 || group[l] == 9 || (l == m && !loops) ||
                engine() % 100 >= (in_block ? 93U : 4U))
                continue;
            const double few = engine() % 20 == 0 ? 3 : group[m] == 1 ? -0.5 : 2;
            entry(a, m, l) = kind == weights::ones  ? 1
                             : kind == weights::few ? few
                                                    : uniform(1, -1, 1, engine())[0];
            if (!directed)
                entry(a, l, m) = entry(a, m, l);
        }
    return a;
}

inline matrix ring_matrix(std::size_t size, std::size_t reach, double diagonal = 0) {
    matrix a = zeros(size);
    for (std::size_t m = 0; m < size; ++m)
        for (std::size_t gap = 0; gap < size; ++gap)
            entry(a, m, (m + gap) % size) = gap == 0                             ? diagonal
                                            : std::min(gap, size - gap) <= reach ? 1
                                                                                 : 0;
    return a;
}

inline matrix dense_of(const cia::network& network) {
    matrix a = zeros(network.size());
    network.for_each_link(
        [&](std::size_t l, std::size_t m, double weight) { entry(a, m, l) = weight; });
    return a;
}

/// w_m sum_l a_ml g(x_l, x_m)[c], where g takes the addresses of two nodes' states.
inline state dense_sum(const matrix& a, const state& x,
                       const std::function<double(const double*, const double*, std::size_t)>& g,
                       cia::normalisation rule = cia::normalisation::node_count) {
    const auto size = static_cast<std::size_t>(a.rows());
    const std::size_t width = size == 0 ? 0 : x.size() / size;
    state sums(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
        const auto row = a.row(static_cast<Eigen::Index>(i / width));
        long double sum = 0;
        for (std::size_t l = 0; l < size; ++l)
            if (const double weight = row(static_cast<Eigen::Index>(l)); weight != 0)
                sum += weight * g(&x[l * width], &x[i - i % width], i % width);
        const double divisor = rule == cia::normalisation::none         ? 1
                               : rule == cia::normalisation::node_count ? static_cast<double>(size)
                                                                        : row.cwiseAbs().sum();
        sums[i] = divisor == 0 ? 0 : static_cast<double>(sum / divisor);
    }
    return sums;
}

inline state scalar_sum(const matrix& a, const state& x,
                        const std::function<double(double, double)>& g,
                        cia::normalisation rule = cia::normalisation::node_count) {
    return dense_sum(
        a, x, [&](const double* l, const double* m, std::size_t /*c*/) { return g(*l, *m); }, rule);
}

template <class Real>
std::vector<Real> derivative(const cia::network_system<Real>& system, const std::vector<Real>& x,
                             double t = 0) {
    std::vector<Real> dxdt(x.size(), NAN);
    system(x, dxdt, t);
    return dxdt;
}

/// A system of nothing but the coupling, which must use its expansion.
template <std::size_t Dimension = 1, class Real>
cia::network_system<Real> coupled(const cia::network& network, const cia::coupling<Real>& g,
                                  cia::normalisation rule = cia::normalisation::node_count) {
    const auto still = cia::make_dynamics<Dimension, Real>(
        [](const auto& x) { return std::decay_t<decltype(x)>{}; });
    return cia::make_system(still, cia::couple(network, g, 1, rule, cia::summation::expansion));
}

/// The error of the Jacobian's product with a random vector, against central differences.
inline double jacobian_error(const cia::network_system<>& system, const state& x, double t = 0) {
    const state direction = uniform(x.size(), -1, 1, 77);
    constexpr double step = 1e-5;
    state ahead = x;
    state behind = x;
    for (std::size_t i = 0; i < x.size(); ++i) {
        ahead[i] += step * direction[i];
        behind[i] -= step * direction[i];
    }
    const auto direct = cia::direct_sum(system);
    state expected = derivative(direct, ahead, t);
    const state before = derivative(direct, behind, t);
    for (std::size_t i = 0; i < x.size(); ++i)
        expected[i] = (expected[i] - before[i]) / (2 * step);
    state product(x.size());
    system.jacobian_times(x, direction, product, t);
    return distance(product, expected) / magnitude(expected);
}

/// Whether the result is the same to the last bit on 1, 2 and 5 threads.
inline bool ignores_threads(const std::function<state()>& compute) {
    std::vector<state> results;
    for ([[maybe_unused]] const int threads : {1, 5, 2}) {
#if defined(_OPENMP)
        omp_set_num_threads(threads);
#endif
        results.push_back(compute());
    }
    return results[0] == results[1] && results[0] == results[2];
}

#endif
