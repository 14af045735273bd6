#ifndef CIA_ODEINT_EXAMPLE_BENCHMARK_BASELINES_HPP
#define CIA_ODEINT_EXAMPLE_BENCHMARK_BASELINES_HPP

#include "harness.hpp"

#include <cia_odeint/coupling/detail/kernel/radial_kernel.hpp>
#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/sincos.hpp>

#include <Eigen/Core>
#include <xsimd/xsimd.hpp>

#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <memory>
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

template <int Size>
using numbers = Eigen::Array<double, Size, 1>;

/// The sum of `term(l)` over a row's senders. It reads no weights, since all are 1, and keeps
/// several sums going, so that additions do not wait for each other.
template <int Size, int Ways = 4, class Term>
BOOST_FORCEINLINE numbers<Size> sum_over_row(const csr_matrix& links, std::size_t row, Term term) {
    static_assert(Ways == 2 || Ways == 4);
    const auto* senders = reinterpret_cast<const unsigned*>(links.innerIndexPtr());
    const auto* starts = reinterpret_cast<const unsigned*>(links.outerIndexPtr());
    const std::size_t end = starts[row + 1];
    std::size_t e = starts[row];
    numbers<Size> a = numbers<Size>::Zero();
    numbers<Size> b = a;
    numbers<Size> c = a;
    numbers<Size> d = a;
    for (; e + Ways <= end; e += Ways) {
        a += term(senders[e]);
        b += term(senders[e + 1]);
        if constexpr (Ways == 4) {
            c += term(senders[e + 2]);
            d += term(senders[e + 3]);
        }
    }
    if (Ways == 4 && e + 2 <= end) {
        c += term(senders[e++]);
        d += term(senders[e++]);
    }
    if (e < end)
        a += term(senders[e]);
    if constexpr (Ways == 4)
        return (a + b) + (c + d);
    else
        return a + b;
}

/// The same for a table with `Size` adjacent features for each node.
template <int Size, int Ways = 4>
BOOST_FORCEINLINE numbers<Size> sum_of_features(const csr_matrix& links, std::size_t row,
                                                const double* table) {
    return sum_over_row<Size, Ways>(links, row, [table](std::size_t l) {
        return Eigen::Map<const numbers<Size>>(table + Size * l);
    });
}

inline double degree_of(const csr_matrix& links, std::size_t row) {
    return links.outerIndexPtr()[row + 1] - links.outerIndexPtr()[row];
}

/// The direct sum as the paper times it.
inline auto sine_per_edge(const csr_matrix& links, const state& omega) {
    return [&links, &omega](const state& theta, state& dxdt, double /*t*/) {
        for (std::size_t m = 0; m < theta.size(); ++m)
            dxdt[m] = omega[m] + sum_over_row<1>(links, m,
                                                 [&](std::size_t l) {
                                                     return std::sin(theta[l] - theta[m]);
                                                 })[0] /
                                     static_cast<double>(theta.size());
    };
}

/// x_m' = f(x_m) + the sum of x_l - x_m, over N.
template <int Size, class F>
auto direct_diffusion(const csr_matrix& links, F f) {
    return [&links, f](const state& x, state& dxdt, double /*t*/) {
        const std::size_t nodes = x.size() / Size;
        const double scale = 1 / static_cast<double>(nodes);
        for (std::size_t m = 0; m < nodes; ++m) {
            const numbers<Size> own(&x[Size * m]);
            numbers<Size>::Map(&dxdt[Size * m]) =
                f(own) +
                scale * (sum_of_features<Size>(links, m, x.data()) - degree_of(links, m) * own);
        }
    };
}

inline auto direct_desai_zwanzig(const csr_matrix& links) {
    return direct_diffusion<1>(links,
                               [](const numbers<1>& x) -> numbers<1> { return x - x * x * x; });
}

/// The kernel cannot be taken out of the loop, so a row's are evaluated together, by the library's
/// own power on vector instructions.
inline auto direct_cucker_smale(const csr_matrix& links) {
    using row_values = cia::detail::buffer<double>;
    const std::size_t room = cia::detail::padded(static_cast<std::size_t>(links.rows()));
    return [&links, phi = cia::detail::power_law_kernel(1, 0.2),
            rows = std::make_shared<std::array<row_values, 2>>(std::array{
                row_values(room), row_values(room)})](const state& x, state& dxdt, double /*t*/) {
        auto& [squares, kernels] = *rows;
        const auto half = [&](std::size_t node, std::size_t which) {
            return numbers<2>::Map(&x[4 * node + 2 * which]);
        };
        for (std::size_t m = 0; 4 * m < x.size(); ++m) {
            const numbers<2> position = half(m, 0);
            const numbers<2> velocity = half(m, 1);
            double* square = squares.data();
            for_each_in_row(links, m, [&](std::size_t l, double /*one*/) {
                *square++ = (half(l, 0) - position).square().sum();
            });
            phi.evaluate(squares.data(), static_cast<std::size_t>(square - squares.data()),
                         kernels.data(), nullptr);
            const double* kernel = kernels.data();
            numbers<2>::Map(&dxdt[4 * m]) = velocity;
            numbers<2>::Map(&dxdt[4 * m + 2]) =
                40 / static_cast<double>(x.size()) *
                sum_over_row<2>(links, m, [&](std::size_t l) -> numbers<2> {
                    return *kernel++ * (half(l, 1) - velocity);
                });
        }
    };
}

/// Without noise.
inline auto direct_bornholdt_rohlf(const csr_matrix& links) {
    return [&links](const state& v, state& next, double /*t*/) {
        for (std::size_t m = 0; m < v.size(); ++m) {
            const double field = v[m] + sum_of_features<1>(links, m, v.data())[0];
            next[m] = static_cast<double>(int{field > 0} - int{field < 0});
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
inline void vector_sines(const state& theta, feature_matrix& features) {
    using batch = xsimd::batch<double>;
    double* pairs = features.data();
    std::size_t m = 0;
    const auto take = [&](auto abreast) {
        for (; m + abreast * batch::size <= theta.size(); m += abreast * batch::size) {
            std::array<batch, abreast> angles;
            for (std::size_t k = 0; k < abreast; ++k)
                angles[k] = batch::load_unaligned(&theta[m + k * batch::size]);
            const auto points = cia::detail::unit_circles(angles);
            for (std::size_t k = 0; k < abreast; ++k)
                xsimd::batch<std::complex<double>>(points[k].im, points[k].re)
                    .store_unaligned(reinterpret_cast<std::complex<double>*>(pairs) + m +
                                     k * batch::size);
        }
    };
    take(std::integral_constant<std::size_t, 4>());
    take(std::integral_constant<std::size_t, 1>());
    for (; m < theta.size(); ++m) {
        pairs[2 * m] = std::sin(theta[m]);
        pairs[2 * m + 1] = std::cos(theta[m]);
    }
}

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

/// By a CSR product that stores no values.
template <int Ways>
auto csr_kuramoto(const csr_matrix& links, const state& omega) {
    return feature_kuramoto(omega, [&links](const feature_matrix& features, feature_matrix& sums) {
        const double* table = features.data();
        double* __restrict out = sums.data();
        for (std::size_t m = 0, nodes = static_cast<std::size_t>(links.rows()); m < nodes; ++m)
            numbers<2>::Map(out + 2 * m) = sum_of_features<2, Ways>(links, m, table);
    });
}

/// Two sums suit short rows, and four long ones. Callers race both, and take the faster.
inline std::vector<work> csr_contestants(const csr_matrix& links, const state& omega,
                                         const state& theta, state& dxdt) {
    const auto contestant = [&](auto system) -> work {
        return [system, &theta, &dxdt] { calling(system, theta, dxdt)(); };
    };
    return {contestant(csr_kuramoto<2>(links, omega)), contestant(csr_kuramoto<4>(links, omega))};
}

/// All-to-all Kuramoto with the sines on vector instructions.
inline auto vector_mean_field(const state& omega, double strength) {
    return [&omega, strength, table = std::make_shared<feature_matrix>(omega.size(), 2)](
               const state& theta, state& dxdt, double /*t*/) {
        vector_sines(theta, *table);
        const double* own = table->data();
        numbers<16> sums = numbers<16>::Zero();
        std::size_t i = 0;
        for (; i + 16 <= 2 * theta.size(); i += 16)
            sums += numbers<16>::Map(own + i);
        numbers<2> field = sums.reshaped(2, 8).rowwise().sum();
        for (; i < 2 * theta.size(); i += 2)
            field += numbers<2>::Map(own + i);
        field *= strength / static_cast<double>(theta.size());
        for (std::size_t m = 0; m < theta.size(); ++m)
            dxdt[m] = omega[m] + field[0] * own[2 * m + 1] - field[1] * own[2 * m];
    };
}

} // namespace bench

#endif
