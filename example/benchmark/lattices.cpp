// Kuramoto on lattices: a kernel of unlimited reach, a small stencil, and a chimera.
#include "harness.hpp"

#include <cia_odeint/coupling/polynomial_difference.hpp>
#include <cia_odeint/model/kuramoto.hpp>
#include <cia_odeint/network/lattice_network.hpp>

#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>

#include <cmath>
#include <optional>

namespace bench {
namespace {

/// peers.py does the same with SciPy, and checks `sample`.
void unlimited_reach(cia::boundary edges, results& out) {
    constexpr std::size_t side = 1000;
    state theta(side * side);
    for (std::size_t m = 0; m < theta.size(); ++m)
        theta[m] = static_cast<double>(m * m % 1009);
    state dxdt = theta;
    const double before = bytes_held();
    reset_peak();
    std::optional<cia::network_system<>> system;
    const double build = seconds_of([&] {
        system = cia::kuramoto(
            cia::lattice_network({side, side}, [](double r) { return 1 / (1 + r); }, {edges}),
            state(theta.size()));
        (*system)(theta, dxdt, 0.0);
    });
    out = {{"seconds", race({calling(*system, theta, dxdt)})[0]},
           {"build_s", build},
           {"bytes_per_node", (peak_bytes() - before) / static_cast<double>(theta.size())},
           {"sample", dxdt[123456]}};
}

/// Diffusion between the four nearest neighbours, against the loop that anyone would write.
void five_points(results& out) {
    constexpr std::size_t side = 1000;
    const state x = uniform(side * side, 0, 1);
    state ours = x;
    state theirs = x;
    const auto system = cia::make_system(
        cia::make_dynamics([](double) { return 0.0; }),
        cia::couple(cia::lattice_network({side, side}, [](double r) { return r == 1 ? 1 : 0; }),
                    cia::polynomial_difference_coupling({0, 1}), 1, cia::normalisation::none));
    const auto loop = [&] {
        for (std::size_t i = 0; i < side; ++i) {
            const double* row = &x[i * side];
            const double* above = &x[(i + side - 1) % side * side];
            const double* below = &x[(i + 1) % side * side];
            const auto at = [&](std::size_t left, std::size_t j, std::size_t right) {
                theirs[i * side + j] = row[left] + row[right] + above[j] + below[j] - 4 * row[j];
            };
            at(side - 1, 0, 1);
            for (std::size_t j = 1; j + 1 < side; ++j)
                at(j - 1, j, j + 1);
            at(side - 2, side - 1, 0);
        }
    };
    const auto times = race({loop, calling(system, x, ours)});
    require_equal(ours, theirs, 1e-13);
    out = {{"time_over_loop", times[1] / times[0]}};
}

/// Of Kuramoto and Battogtokh, whose coherent part turns at -0.769.
void chimera(results& out) {
    namespace odeint = boost::numeric::odeint;
    constexpr std::size_t size = 100000;
    const auto system = cia::kuramoto(
        cia::lattice_network({size}, [](double r) { return std::exp(-4 * r / size); }), state(size),
        1.0, 1.457, cia::normalisation::in_strength);
    state theta = uniform(size, -3, 3);
    for (std::size_t m = 0; m < size; ++m)
        theta[m] *= std::exp(-30 * std::pow(static_cast<double>(m) / size - 0.5, 2));
    const auto advance = [&] {
        odeint::integrate_n_steps(odeint::runge_kutta4<state>(), system, theta, 0.0, 0.25, 1000);
    };
    advance();
    const double before = theta[0];
    out["ns_per_node"] = 1e9 * seconds_of(advance) / 4000 / size;
    out["frequency"] = (theta[0] - before) / 250;
}

const bool lattices_registered =
    add("lattice/periodic", [](results& out) { unlimited_reach(cia::boundary::periodic, out); }) &&
    add("lattice/open", [](results& out) { unlimited_reach(cia::boundary::open, out); }) &&
    add("lattice/five-points", five_points) && add("lattice/chimera", chimera);

} // namespace
} // namespace bench
