// One network across MPI ranks:  mpirun -n 2 ./distributed [nodes]
#include <cia_odeint/mpi.hpp>

#include <iostream>
#include <string>

namespace cia = cia_odeint;
namespace odeint = boost::numeric::odeint;

int main(int argc, char** argv) {
    const boost::mpi::environment mpi(argc, argv, boost::mpi::threading::funneled);
    const boost::mpi::communicator world;
    try {
        const std::size_t tenth = (argc > 1 ? std::stoul(argv[1]) : 1000000) / 10;
        const auto network =
            cia::mpi::planted_network(world, {tenth, 2 * tenth, 3 * tenth, 4 * tenth}, 2, 1);

        std::vector<double> omega;
        std::vector<double> theta;
        for (const std::size_t node : cia::mpi::local_nodes(network)) {
            omega.push_back(0.1 * std::sin(static_cast<double>(node)));
            theta.push_back(0.5 * static_cast<double>(node % 10));
        }
        const auto system = cia::kuramoto(network, omega, 4.0);
        auto x = cia::make_state(system, theta);
        using stepper = odeint::runge_kutta_dopri5<cia::network_state<>>;
        cia::integrate_to(odeint::make_controlled<stepper>(1e-8, 1e-8), system, x, 0.0, 20.0, 0.1);

        const double r = std::abs(cia::order_parameter(x)); // All ranks take part.
        if (world.rank() == 0)
            std::cout << "r = " << r << " on " << world.size() << " ranks\n";
    } catch (const std::exception& error) {
        if (world.rank() == 0) // Every rank has the same message.
            std::cerr << error.what() << '\n';
        return 1;
    }
}
