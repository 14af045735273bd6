// spiral_chimera [SIDE] [REPORT.html]
// Identical oscillators on a torus form four spirals, each of which turns round an incoherent core.
#include <cia_odeint/io/html_report.hpp>
#include <cia_odeint/model/kuramoto.hpp>
#include <cia_odeint/network/lattice_network.hpp>

#include <boost/numeric/odeint/integrate/integrate_const.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>

#include <cmath>
#include <iostream>
#include <random>
#include <string>

int main(int argc, char** argv) {
    namespace cia = cia_odeint;
    namespace odeint = boost::numeric::odeint;
    using state = std::vector<double>;

    const std::size_t side = argc > 1 ? std::stoul(argv[1]) : 512;
    const std::string path = argc > 2 ? argv[2] : "spiral_chimera.html";
    const double reach = static_cast<double>(side) / 32;
    const auto torus = cia::lattice_network(
        {side, side}, [&](double r) { return std::exp(-r * r / (2 * reach * reach)); });
    const auto system =
        cia::kuramoto(torus, state(torus.size()), 1.0, 0.6, cia::normalisation::in_strength);

    const auto wave = [&](std::size_t step) {
        return std::cos(2 * std::acos(-1.0) * (static_cast<double>(step) + 0.5) /
                        static_cast<double>(side));
    };
    std::mt19937_64 engine(1);
    state theta(torus.size());
    for (std::size_t m = 0; m < theta.size(); ++m)
        theta[m] = std::atan2(wave(m / side), wave(m % side)) +
                   std::uniform_real_distribution(-0.5, 0.5)(engine);

    cia::html_report page("A spiral chimera", torus);
    odeint::integrate_const(odeint::runge_kutta4<state>(), system, theta, 0.0, 120.0, 0.25,
                            [&](const state& now, double t) {
                                if (std::fmod(t, 40) == 0)
                                    page.add_image("Phases at t = " +
                                                       std::to_string(std::lround(t)),
                                                   {now, side, true});
                            });
    page.write(path);

    // In a core, the phases of neighbours have nothing to do with each other.
    std::size_t rough = 0;
    for (std::size_t m = 0; m + side < theta.size(); ++m)
        rough += std::cos(theta[m + side] - theta[m]) < 0 ? 1U : 0U;
    std::cout << "the cores cover about " << 200 * rough / theta.size() << "% of the torus; see "
              << path << '\n';
}
