// Euler steps with delays: against loops over a history array, and against the run without delays.
#include "history_loop.hpp"

#include <cia_odeint/io/read_network.hpp>
#include <cia_odeint/model/kuramoto.hpp>
#include <cia_odeint/network/block_network.hpp>
#include <cia_odeint/text/model_instance.hpp>

#include <boost/numeric/odeint/stepper/euler.hpp>

namespace bench {
namespace {

constexpr double euler_dt = 0.1;
constexpr int steps_per_call = 16; // As many as the library sums at once.

class euler_run {
public:
    euler_run(const cia::network_system<>& system, const state& start, bool rounded)
        : x(cia::make_state(system, start)), system_(system),
          stepper_(cia::with_delays(method(), {0, nullptr, rounded})) {}

    cia::network_state<> x;

    void operator()() {
        for (int k = 0; k < steps_per_call; ++k)
            stepper_.do_step(system_, x, euler_dt * steps_++, euler_dt);
    }

private:
    using method = boost::numeric::odeint::euler<cia::network_state<>>;

    cia::network_system<> system_;
    decltype(cia::with_delays(method())) stepper_;
    double steps_ = 0;
};

template <int Size, class Send, class Slope>
void against_loop(const cia::text_model& text, Send send, Slope slope, results& out) {
    const cia::network network =
        cia::make_network(cia::read_network(real_network("gavg_SC_weights.txt.gz")));
    const cia::link_function lengths =
        cia::link_lengths(cia::read_network(real_network("gavg_SC_distances.txt.gz")));
    const cia::model_instance<> model(text, network, {0, 0, cia::summation::automatic, lengths});
    const state start = model.initial_state().to_vector();
    euler_run rounded(model.system(), start, true);
    euler_run interpolated(model.system(), start, false);
    history_loop<Size> loop(links_of(network), lengths, euler_dt, start);
    for (int round = 0; round < 15; ++round) {
        rounded();
        loop.advance(steps_per_call, send, slope);
    }
    require_equal(rounded.x.to_vector(), loop.x, 1e-10);
    const auto times = race({std::ref(rounded), std::ref(interpolated),
                             [&] { loop.advance(steps_per_call, send, slope); }});
    out = {{"us_rounded", 1e6 * times[0] / steps_per_call},
           {"gain_rounded", times[2] / times[0]},
           {"gain_interpolated", times[2] / times[1]}};
}

void delayed_hopf(results& out) {
    against_loop<2>(cia::read_model(CIA_ODEINT_SOURCE_DIR "/example/models/hopf-connectome.model"),
                    hopf_link, hopf_slope, out);
}

void delayed_kuramoto(results& out) {
    using one = numbers<1>;
    against_loop<1>(
        cia::text_model("phase theta = uniform(0, 6)\ntheta' = 0.2 + 0.1 * sum(sin(theta[j](t - "
                        "length / 12.5) - theta))"),
        [](const one& l, const one& m) { return one(std::sin(l[0] - m[0])); },
        [](const one& /*theta*/, const one& input) -> one { return 0.2 + 0.1 * input; }, out);
}

/// The paper's blocks, with delays of up to ten steps between and within them.
void delayed_blocks(cia::self_loops loops, results& out) {
    const cia::network network = cia::block_network(
        cia::node_partition::from_sizes({100000, 200000, 300000, 400000}), {}, {loops});
    const state omega = uniform(network.size(), -0.01, 0.01, 2);
    const state theta = uniform(network.size(), 0, 6.283);
    const auto turning =
        cia::make_dynamics([&](double, double, std::size_t m) { return omega[m]; });
    const auto lags = cia::delay::between_communities(Eigen::MatrixXd::Constant(4, 4, 1) -
                                                      0.07 * Eigen::MatrixXd::Identity(4, 4));
    const double empty = bytes_held();
    euler_run plain(cia::make_system(network, turning, cia::sine_coupling()), theta, false);
    plain();
    const double one = bytes_held();
    euler_run delayed(cia::make_system(turning, cia::couple(network, cia::sine_coupling(), lags)),
                      theta, false);
    delayed();
    const double both = bytes_held();
    const auto times = race({std::ref(plain), std::ref(delayed)});
    out = {{"time_over_plain", times[1] / times[0]},
           {"bytes_over_plain", (both - one) / (one - empty)}};
}

const bool delays_registered =
    add("delays/blocks-with-loops",
        [](results& out) { delayed_blocks(cia::self_loops::yes, out); }) &&
    add("delays/blocks", [](results& out) { delayed_blocks(cia::self_loops::no, out); }) &&
    !real_network("gavg_SC_distances.txt.gz").empty() && add("delays/hopf", delayed_hopf) &&
    add("delays/kuramoto", delayed_kuramoto);

} // namespace
} // namespace bench
