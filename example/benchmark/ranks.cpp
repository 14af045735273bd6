// One evaluation of Kuramoto across ranks:  mpirun -n P cia_benchmark_ranks NODES FLIPS
// Prints rows `benchmark,quantity,value`. Memory and bytes are those of the rank with most.
#include <cia_odeint/model/kuramoto.hpp>
#include <cia_odeint/mpi/networks.hpp>
#include <cia_odeint/network/planted_network.hpp>

#include <boost/mpi/environment.hpp>
#include <sys/resource.h>

#include <algorithm>
#include <iostream>
#include <string>

namespace cia = cia_odeint;

int main(int argc, char** argv) {
    const boost::mpi::environment mpi(argc, argv, boost::mpi::threading::funneled);
    const boost::mpi::communicator world;
    const std::size_t tenth = std::stoul(argc > 1 ? argv[1] : "10000000") / 10;
    const double flips = std::stod(argc > 2 ? argv[2] : "2");
    const std::vector<std::size_t> sizes{tenth, 2 * tenth, 3 * tenth, 4 * tenth};
    const auto report = [&](const char* quantity, double own) {
        const double most = boost::mpi::all_reduce(world, own, boost::mpi::maximum<double>());
        if (world.rank() == 0)
            std::cout << "ranks/" << flips << '/' << world.size() << ',' << quantity << ',' << most
                      << '\n';
    };
    constexpr std::size_t calls = 15;
    const auto median_seconds = [&](const cia::network& network) {
        std::vector<double> theta(network.size());
        for (std::size_t m = 0; m < theta.size(); ++m)
            theta[m] = std::fmod(2.39996 * static_cast<double>(m), 6.283);
        const auto system = cia::kuramoto(network, theta);
        const auto x = cia::make_state(system, theta);
        auto dxdt = x;
        std::vector<double> times(calls);
        for (double& time : times) {
            world.barrier();
            time = -MPI_Wtime();
            system(x, dxdt, 0.0);
            time += MPI_Wtime();
        }
        std::sort(times.begin(), times.end());
        return times[calls / 2];
    };

    const cia::network network = cia::mpi::planted_network(world, sizes, flips, 1);
    const std::size_t before = cia::mpi::bytes_received(network);
    report("seconds", median_seconds(network));
    report("bytes_received",
           static_cast<double>(cia::mpi::bytes_received(network) - before) / calls);
    // Each node of another rank is a ghost unless none of its flips ends here.
    const double share = 1.0 / world.size();
    report("bytes_predicted",
           -16 * 10 * static_cast<double>(tenth) * (1 - share) * std::expm1(-flips * share));
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    report("peak_bytes", 1024 * static_cast<double>(usage.ru_maxrss));
    if (world.size() == 1)
        report("seconds_without_mpi", median_seconds(cia::planted_network(sizes, flips, 1)));
}
