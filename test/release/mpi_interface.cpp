// The same as interface.cpp, for cia_odeint::mpi on any number of ranks.
#include "expect.hpp"

#include <cia_odeint/mpi.hpp>

int main() {
    namespace cia = cia_odeint;
    using state = std::vector<double>;
    const boost::mpi::environment environment;
    const boost::mpi::communicator world;
    const cia::mpi::node_range own = cia::mpi::even_share(world, 6);
    const Eigen::MatrixXd ones = Eigen::MatrixXd::Ones(static_cast<Eigen::Index>(own.count), 1);
    for (const cia::network& all :
         {cia::mpi::planted_network(world, {6}, 0, 1),
          cia::mpi::block_network(world, own.count, {6}, {}, cia::self_loops::no),
          cia::mpi::population_network(world, own.count, {6}, Eigen::MatrixXd::Ones(1, 1), {},
                                       cia::self_loops::yes),
          cia::mpi::low_rank_network(world, ones, ones),
          cia::mpi::ring_network(world, 6, 3, cia::self_loops::no),
          cia::mpi::scatter_network(world, cia::complete_network(6), 0)}) {
        EXPECT(cia::mpi::total_nodes(all) == 6 && cia::mpi::local_nodes(all).size() == all.size());
        const auto system =
            cia::hopfield(all, 0, 1) + cia::couple(all, cia::diffusive_coupling(), 6);
        const state values = cia::mpi::scatter_values(all, state{1, 0, 0, 0, 0, 0}, 0);
        const cia::network_state<> x = cia::make_state(system, values);
        cia::network_state<> dxdt = x;
        cia::mpi::together(all, [&] { system(x, dxdt, 0.0); });
        boost::numeric::odeint::mpi_state<state> theirs(world);
        theirs() = values;
        auto change = theirs;
        system(theirs, change, 0.0);
        const state whole = cia::mpi::gather_values(all, dxdt, 0);
        EXPECT(whole == cia::mpi::gather_values(all, change(), 0));
        EXPECT(world.rank() > 0 || whole == state{-5, 2, 2, 2, 2, 2});
        EXPECT((cia::mpi::bytes_received(all) > 0) == (world.size() > 1));
    }
    EXPECT(own.first + own.count <= 6);
    return failures() == 0 ? 0 : 1;
}
