#include <cia_odeint/cia_odeint.hpp>

#include <cmath>
#include <vector>

namespace odeint = boost::numeric::odeint;
using state = std::vector<double>;

int main() {
    boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS> graph(2);
    add_edge(0, 1, graph);
    state theta{1e9, 1e9 + 2};
    auto system = cia_odeint::kuramoto(cia_odeint::make_network(graph), state{0, 0});
    odeint::integrate_adaptive(
        odeint::make_controlled<odeint::runge_kutta_dopri5<state>>(1e-8, 0.0), system, theta, 0.0,
        1.0, 0.1);
    // Between two oscillators, tan(gap / 2) decays as exp(-t).
    return std::abs(std::tan((theta[1] - theta[0]) / 2) - std::tan(1) * std::exp(-1)) < 1e-5 ? 0
                                                                                             : 1;
}
