#ifndef CIA_ODEINT_EXAMPLE_BENCHMARK_BASELINES_HPP
#define CIA_ODEINT_EXAMPLE_BENCHMARK_BASELINES_HPP

#include "harness.hpp"

#include <Eigen/Core>
#include <xsimd/xsimd.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

// What a user would write without the library, each as well as its method allows.
namespace bench {

/// Calls `visit(column, value)` for a row's entries.
template <class Visit>
void for_each_in_row(const csr_matrix& matrix, std::size_t row, Visit&& visit) {
    const int* columns = matrix.innerIndexPtr();
    const double* values = matrix.valuePtr();
    for (int e = matrix.outerIndexPtr()[row], end = matrix.outerIndexPtr()[row + 1]; e < end; ++e)
        visit(static_cast<std::size_t>(columns[e]), values[e]);
}

/// x_m' = f(x_m, m) + K / N sum_l g(x_l, x_m), over the unweighted links. g has `Outputs` values,
/// which act on the last components.
template <std::size_t Dimension, std::size_t Outputs, class F, class G>
auto link_by_link(const csr_matrix& links, double strength, F f, G g) {
    return [&links, strength, f, g](const state& x, state& dxdt, double /*t*/) {
        const auto nodes = static_cast<std::size_t>(links.rows());
        for (std::size_t m = 0; m < nodes; ++m) {
            std::array<double, Outputs> sum{};
            for_each_in_row(links, m, [&](std::size_t l, double /*one*/) {
                const std::array<double, Outputs> term = g(&x[l * Dimension], &x[m * Dimension]);
                for (std::size_t c = 0; c < Outputs; ++c)
                    sum[c] += term[c];
            });
            const std::array<double, Dimension> own = f(&x[m * Dimension], m);
            std::copy(own.begin(), own.end(), &dxdt[m * Dimension]);
            for (std::size_t c = 0; c < Outputs; ++c)
                dxdt[(m + 1) * Dimension - Outputs + c] +=
                    strength / static_cast<double>(nodes) * sum[c];
        }
    };
}

inline auto sine_per_edge(const csr_matrix& links, const state& omega) {
    return link_by_link<1, 1>(
        links, 1, [&omega](const double* /*x*/, std::size_t m) { return std::array{omega[m]}; },
        [](const double* l, const double* m) { return std::array{std::sin(*l - *m)}; });
}

inline auto direct_desai_zwanzig(const csr_matrix& links) {
    return link_by_link<1, 1>(
        links, 1, [](const double* x, std::size_t /*m*/) { return std::array{*x - *x * *x * *x}; },
        [](const double* l, const double* m) { return std::array{*l - *m}; });
}

inline std::array<double, 2> alignment(const double* l, const double* m) {
    const double weight =
        std::pow(1 + (l[0] - m[0]) * (l[0] - m[0]) + (l[1] - m[1]) * (l[1] - m[1]), -0.2);
    return {weight * (l[2] - m[2]), weight * (l[3] - m[3])};
}

inline auto direct_cucker_smale(const csr_matrix& links) {
    return link_by_link<4, 2>(
        links, 10,
        [](const double* x, std::size_t /*m*/) {
            return std::array{x[2], x[3], 0.0, 0.0};
        },
        [](const double* l, const double* m) { return alignment(l, m); });
}

/// Without noise.
inline auto direct_bornholdt_rohlf(const csr_matrix& links) {
    return [&links](const state& v, state& next, double /*t*/) {
        for (std::size_t m = 0; m < v.size(); ++m) {
            double field = v[m];
            for_each_in_row(links, m, [&](std::size_t l, double /*one*/) { field += v[l]; });
            next[m] = field > 0 ? 1 : field < 0 ? -1 : 0;
        }
    };
}

/// The paper's algorithm as printed: two sums for each community, and a sine for each correction.
/// Its communities are consecutive.
class printed_kuramoto {
public:
    printed_kuramoto(const cia::network& network, state omega)
        : communities_(network.communities()), corrections_(corrections_of(network)),
          omega_(std::move(omega)), sines_(omega_.size()), cosines_(omega_.size()) {}

    void operator()(const state& theta, state& dxdt, double /*t*/) const {
        const double scale = 1 / static_cast<double>(theta.size());
        for (std::size_t c = 0, first = 0; c < communities_.community_count();
             first += communities_.size_of(c++)) {
            const std::size_t last = first + communities_.size_of(c);
            double sine_sum = 0;
            double cosine_sum = 0;
            for (std::size_t m = first; m < last; ++m) {
                const double phase = theta[m];
                sine_sum += sines_[m] = std::sin(phase);
                cosine_sum += cosines_[m] = std::cos(phase);
            }
            for (std::size_t m = first; m < last; ++m) {
                double sum = sine_sum * cosines_[m] - cosine_sum * sines_[m];
                for_each_in_row(corrections_, m, [&](std::size_t l, double s) {
                    sum += s * std::sin(theta[l] - theta[m]);
                });
                dxdt[m] = omega_[m] + scale * sum;
            }
        }
    }

private:
    cia::node_partition communities_;
    csr_matrix corrections_;
    state omega_;
    mutable state sines_;
    mutable state cosines_;
};

/// All-to-all Kuramoto in the way of odeint's tutorial: the mean field, then a sine for each node.
inline auto mean_field(const state& omega, double strength) {
    return [&omega, strength](const state& theta, state& dxdt, double /*t*/) {
        double sine_sum = 0;
        double cosine_sum = 0;
        for (const double phase : theta) {
            sine_sum += std::sin(phase);
            cosine_sum += std::cos(phase);
        }
        const double pull =
            strength * std::hypot(sine_sum, cosine_sum) / static_cast<double>(theta.size());
        const double angle = std::atan2(sine_sum, cosine_sum);
        for (std::size_t m = 0; m < theta.size(); ++m)
            dxdt[m] = omega[m] + pull * std::sin(angle - theta[m]);
    };
}

using feature_matrix = Eigen::Matrix<double, Eigen::Dynamic, 2, Eigen::RowMajor>;

/// The library's own sines and cosines, side by side for each node.
void vector_sines(const state& theta, feature_matrix& features);

/// Kuramoto by a product with the sines and cosines: `multiply(features, sums)`.
template <class Multiply>
class feature_kuramoto {
public:
    feature_kuramoto(state omega, Multiply multiply)
        : omega_(std::move(omega)), multiply_(std::move(multiply)),
          features_(static_cast<Eigen::Index>(omega_.size()), 2), sums_(features_.rows(), 2) {}

    void operator()(const state& theta, state& dxdt, double /*t*/) const {
        vector_sines(theta, features_);
        multiply_(features_, sums_);
        const double scale = 1 / static_cast<double>(theta.size());
        const double* own = features_.data();
        const double* sums = sums_.data();
        for (std::size_t m = 0; m < theta.size(); ++m)
            dxdt[m] =
                omega_[m] + scale * (sums[2 * m] * own[2 * m + 1] - sums[2 * m + 1] * own[2 * m]);
    }

private:
    state omega_;
    mutable Multiply multiply_;
    mutable feature_matrix features_;
    mutable feature_matrix sums_;
};

/// Eigen has two ways to do it: both features at once, or one after the other. Callers race both.
inline auto csr_kuramoto(const csr_matrix& links, const state& omega, bool at_once) {
    using columns = Eigen::Matrix<double, Eigen::Dynamic, 2>;
    return feature_kuramoto(omega, [&links, at_once, in = columns(links.rows(), 2),
                                    out = columns(links.rows(), 2)](const feature_matrix& features,
                                                                    feature_matrix& sums) mutable {
        if (at_once) {
            sums.noalias() = links * features;
        } else {
            in = features;
            out.noalias() = links * in;
            sums = out;
        }
    });
}

} // namespace bench

#endif
