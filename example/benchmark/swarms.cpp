// Flocks in three dimensions: how their cost grows, and a cut-off against a cell list.
#include "harness.hpp"

#include <cia_odeint/model/cucker_smale.hpp>
#include <cia_odeint/network/block_network.hpp>
#include <cia_odeint/text/model_instance.hpp>

#include <xsimd/xsimd.hpp>

#include <array>
#include <cmath>
#include <numeric>

namespace bench {
namespace {

enum class layout { even, clusters, strays };

state flock_in_space(std::size_t birds, double width, layout kind) {
    state x = uniform(6 * birds, -1, 1);
    const state centres = uniform(24, -1, 1, 2);
    for (std::size_t i = 0; i < x.size(); ++i) {
        x[i] *= kind == layout::strays && i / 6 % 1000 == 0 ? 1000 : 1;
        if (i % 6 < 3)
            x[i] = width / 2 *
                   (kind == layout::clusters ? centres[i / 6 % 8 * 3 + i % 6] + x[i] / 10 : x[i]);
    }
    return x;
}

/// The largest of 100 birds' errors, each relative to the sum of its own terms.
double largest_error(const state& x, const state& dxdt) {
    const std::size_t birds = x.size() / 6;
    const auto part = [&](const state& of, std::size_t first) {
        return Eigen::Vector3d::Map(&of[first]);
    };
    double worst = 0;
    for (std::size_t k = 0, m = 0; k < 100; ++k, m = k * k * 125 % birds) {
        Eigen::Vector3d sum = Eigen::Vector3d::Zero();
        double sizes = 0;
        for (std::size_t l = 0; l < birds; ++l) {
            const Eigen::Vector3d term =
                10 / static_cast<double>(birds) *
                std::pow(1 + (part(x, 6 * l) - part(x, 6 * m)).squaredNorm(), -0.2) *
                (part(x, 6 * l + 3) - part(x, 6 * m + 3));
            sum += term;
            sizes += term.norm();
        }
        worst = std::max(worst, (sum - part(dxdt, 6 * m + 3)).norm() / sizes);
    }
    return worst;
}

void growth(layout kind, results& out) {
    const std::array<std::size_t, 4> sizes{10000, 64000, 100000, 1000000};
    std::vector<cia::network_system<>> systems;
    std::array<state, sizes.size()> starts;
    std::array<state, sizes.size()> slopes;
    std::vector<work> calls;
    systems.reserve(sizes.size());
    for (std::size_t k = 0; k < sizes.size(); ++k) {
        slopes[k] = starts[k] = flock_in_space(sizes[k], 20, kind);
        calls.push_back(
            calling(systems.emplace_back(cia::cucker_smale(cia::complete_network(sizes[k]), 10, 3)),
                    starts[k], slopes[k]));
    }
    const std::vector<double> times = race(calls);
    double error = 0;
    for (std::size_t k = 0; k < sizes.size(); ++k) {
        out["us_" + std::to_string(sizes[k])] = 1e6 * times[k] / static_cast<double>(sizes[k]);
        error = std::max(error, largest_error(starts[k], slopes[k]));
    }
    out["growth_to_100000"] = times[2] / times[0];
    out["growth_to_1000000"] = times[3] / times[2];
    out["error"] = error;
}

/// For the kernel (1 - r^2)^2 up to r = 1, in a known box. The birds are sorted by cell into a row
/// for each component, and each takes its nine runs of neighbours a vector at a time.
class cell_loop {
public:
    explicit cell_loop(double width)
        : half_(width / 2), side_(static_cast<std::size_t>(width) + 3) {}

    void operator()(const state& x, state& dxdt, double /*t*/) const {
        const std::size_t birds = x.size() / 6;
        sort(x);
        std::array<double, vector::size> lanes{};
        std::iota(lanes.begin(), lanes.end(), 0.0);
        for (std::size_t slot = 0; slot < birds; ++slot) {
            const std::size_t m = order_[slot];
            std::array<vector, 3> sums{0.0, 0.0, 0.0};
            for (std::size_t run = 0; run < 9; ++run) {
                const std::size_t cell =
                    cells_[m] + ((run / 3 - 1) * side_ + run % 3 - 1) * side_ - 1;
                for (std::size_t l = starts_[cell], end = starts_[cell + 3]; l < end;
                     l += vector::size) {
                    const auto gap = [&](std::size_t c) {
                        return vector::load_unaligned(&rows_[c][l]) - rows_[c][slot];
                    };
                    const vector rest = 1.0 - gap(0) * gap(0) - gap(1) * gap(1) - gap(2) * gap(2);
                    const vector phi =
                        xsimd::select((rest > vector(0.0)) & (vector::load_unaligned(lanes.data()) <
                                                              vector(static_cast<double>(end - l))),
                                      rest * rest, vector(0.0));
                    for (std::size_t c = 0; c < 3; ++c)
                        sums[c] += phi * gap(3 + c);
                }
            }
            for (std::size_t c = 0; c < 3; ++c) {
                sums[c].store_unaligned(spare_.data());
                dxdt[6 * m + c] = rows_[3 + c][slot];
                dxdt[6 * m + 3 + c] =
                    std::reduce(spare_.begin(), spare_.end()) / static_cast<double>(birds);
            }
        }
    }

private:
    using vector = xsimd::batch<double>;

    void sort(const state& x) const {
        const std::size_t birds = x.size() / 6;
        starts_.assign(side_ * side_ * side_ + 2, 0);
        cells_.resize(birds);
        order_.resize(birds);
        for (state& row : rows_)
            row.resize(birds + vector::size);
        for (std::size_t m = 0; m < birds; ++m) {
            const auto along = [&](std::size_t c) {
                return static_cast<std::size_t>(static_cast<int>(x[6 * m + c] + half_ + 1));
            };
            cells_[m] = static_cast<unsigned>((along(0) * side_ + along(1)) * side_ + along(2));
            ++starts_[cells_[m] + 2];
        }
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        for (unsigned m = 0; m < birds; ++m)
            order_[starts_[cells_[m] + 1]++] = m;
        for (std::size_t slot = 0; slot < birds; ++slot)
            for (std::size_t c = 0; c < 6; ++c)
                rows_[c][slot] = x[6 * std::size_t{order_[slot]} + c];
    }

    double half_;
    std::size_t side_;
    mutable std::vector<unsigned> starts_;
    mutable std::vector<unsigned> cells_;
    mutable std::vector<unsigned> order_;
    mutable std::array<state, 6> rows_;
    mutable std::array<double, vector::size> spare_{};
};

void cut_off(double neighbours, results& out) {
    constexpr std::size_t birds = 100000;
    const double width = std::cbrt(birds * 4.19 / neighbours);
    const state x = flock_in_space(birds, width, layout::even);
    const cia::network network = cia::complete_network(birds);
    const auto system = cia::cucker_smale(
        network, 1, 3, [](double square) { return std::pow(std::max(0.0, 1 - square), 2); });
    const cia::text_model text(R"(state x = 0, y = 0, z = 0, u = 0, v = 0, w = 0
        phi(a, b, c) = max(0, 1 - a^2 - b^2 - c^2)^2
        x' = u
        y' = v
        z' = w
        u' = sum(phi(x[j] - x, y[j] - y, z[j] - z) * (u[j] - u)) / N
        v' = sum(phi(x[j] - x, y[j] - y, z[j] - z) * (v[j] - v)) / N
        w' = sum(phi(x[j] - x, y[j] - y, z[j] - z) * (w[j] - w)) / N)");
    const auto from_text = cia::model_instance(text, network).system();
    const cell_loop loop(width);
    std::array<state, 3> slopes{x, x, x};
    const auto times = race({calling(loop, x, slopes[0]), calling(system, x, slopes[1]),
                             calling(from_text, x, slopes[2])});
    require_equal(slopes[0], slopes[1], 1e-13);
    require_equal(slopes[0], slopes[2], 1e-13);
    out = {{"ns_loop", 1e9 * times[0] / birds},
           {"time_over_loop", times[1] / times[0]},
           {"text_over_loop", times[2] / times[0]}};
}

const bool swarms_registered =
    add("swarm/even", [](results& out) { growth(layout::even, out); }) &&
    add("swarm/clusters", [](results& out) { growth(layout::clusters, out); }) &&
    add("swarm/strays", [](results& out) { growth(layout::strays, out); }) &&
    add("swarm/cut-off/10", [](results& out) { cut_off(10, out); }) &&
    add("swarm/cut-off/50", [](results& out) { cut_off(50, out); }) &&
    add("swarm/cut-off/300", [](results& out) { cut_off(300, out); });

} // namespace
} // namespace bench
