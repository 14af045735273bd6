// The paper's three experiments: explicit Euler with dt = 0.1 to T = 20, direct against CIA.
#include "baselines.hpp"

#include <cia_odeint/cia_odeint.hpp>
#include <cia_odeint/io/read_network.hpp>

#include <optional>

namespace bench {
namespace {

using step_function = std::function<void(const state&, state&, double)>;

constexpr int steps = 200;

struct experiment {
    std::function<cia::network(std::size_t)> network;
    std::function<state(std::size_t)> start;
    std::function<step_function(const cia::network&)> fast;
    std::function<step_function(const csr_matrix&)> direct;
    std::size_t largest_direct;
    bool is_map = false;
    double tolerance = 1e-9;
};

/// Takes at most `most` steps, and stops after `patience` seconds. Returns how many it took.
int advance(const experiment& setup, const step_function& system, state& x, int most,
            double patience, double& seconds) {
    state change = x;
    int taken = 0;
    for (seconds = 0; taken < most && seconds < patience; ++taken)
        seconds += seconds_of([&] {
            system(x, change, 0.0);
            for (std::size_t i = 0; i < x.size(); ++i)
                x[i] = setup.is_map ? change[i] : x[i] + 0.1 * change[i];
        });
    return taken;
}

/// A direct sum that is too slow is stopped; `direct_steps` then says from how many its time is
/// scaled.
void measure(const experiment& setup, std::size_t nodes, results& out) {
    reset_peak();
    double before = bytes_held();
    const cia::network network = setup.network(nodes);
    const step_function fast = setup.fast(network);
    state x = setup.start(nodes);
    double seconds = 0;
    advance(setup, fast, x, steps, HUGE_VAL, seconds);
    out = {{"cia_s", seconds}, {"cia_bytes", peak_bytes() - before}};
    if (nodes > setup.largest_direct)
        return;

    const csr_matrix links = links_of(network);
    reset_peak();
    before = bytes_held();
    state y = setup.start(nodes);
    const int taken = advance(setup, setup.direct(links), y, steps, 2, seconds);
    // An unweighted matrix needs its indices alone.
    out.insert({{"direct_s", seconds * steps / taken},
                {"direct_steps", taken},
                {"direct_bytes", peak_bytes() - before +
                                     4 * static_cast<double>(links.nonZeros() + links.rows())}});
    x = setup.start(nodes);
    advance(setup, fast, x, taken, HUGE_VAL, seconds);
    out["difference"] = require_equal(x, y, setup.tolerance);
}

bool add_series(const std::string& name, const experiment& setup,
                const std::vector<std::size_t>& sizes) {
    for (const std::size_t nodes : sizes)
        add("paper/" + name + "/" + std::to_string(nodes),
            [=](results& out) { measure(setup, nodes, out); });
    return true;
}

void quartic_sum(const state& x, state& dxdt, double /*t*/) {
    for (std::size_t m = 0; m < x.size(); ++m) {
        double sum = 0;
        for (const double a : x)
            for (const double b : x)
                for (const double c : x)
                    sum += std::sin(a - b + c - x[m]);
        dxdt[m] = sum / std::pow(static_cast<double>(x.size()), 3);
    }
}

bool add_experiments() {
    const std::vector<std::size_t> sizes{100,   316,    1000,   3162,   10000,
                                         31623, 100000, 316228, 1000000};
    const auto blocks = [](std::size_t n) { return paper_network(n); };
    const auto phases = [](std::size_t n) { return uniform(n, 0, 6.283); };
    const auto spins = [](std::size_t n) {
        state v = uniform(n, -1, 1);
        std::transform(v.begin(), v.end(), v.begin(),
                       [](double u) { return std::copysign(1.0, u); });
        return v;
    };
    experiment flock{blocks,
                     [](std::size_t n) { return uniform(4 * n, -1, 1); },
                     [](const cia::network& links) { return cia::cucker_smale(links); },
                     direct_cucker_smale,
                     10000,
                     false,
                     1e-5};
    add_series("blocks/cucker-smale", flock, sizes);
    add_series("blocks/kuramoto",
               {blocks, phases,
                [](const cia::network& links) {
                    return cia::kuramoto(links, uniform(links.size(), -1, 1, 2));
                },
                [](const csr_matrix& links) -> step_function {
                    return [&links, omega = uniform(static_cast<std::size_t>(links.rows()), -1, 1,
                                                    2)](const state& x, state& dxdt, double t) {
                        sine_per_edge(links, omega)(x, dxdt, t);
                    };
                },
                10000},
               sizes);
    add_series("blocks/desai-zwanzig",
               {blocks, [](std::size_t n) { return uniform(n, -1, 1); },
                [](const cia::network& links) { return cia::desai_zwanzig(links); },
                direct_desai_zwanzig, 10000},
               sizes);
    add_series("blocks/bornholdt-rohlf",
               {blocks, spins,
                [](const cia::network& links) {
                    return [map = cia::bornholdt_rohlf<>(links, 1, 0)](
                               const state& v, state& next, double /*t*/) { map(v, next, 0); };
                },
                direct_bornholdt_rohlf, 10000, true},
               sizes);

    if (const std::filesystem::path birds = real_network("aves-wildbird-network.edges");
        !birds.empty()) {
        flock.network = [birds](std::size_t n) {
            return cia::blow_up(cia::make_network(cia::read_network(birds)), n, 1).network;
        };
        add_series("birds/cucker-smale", flock, {202, 316, 1000, 3162, 10000, 31623, 100000});
    }
    return add_series("higher-order/kuramoto",
                      {[](std::size_t n) { return cia::complete_network(n, cia::self_loops::yes); },
                       phases,
                       [](const cia::network& links) {
                           return cia::kuramoto_higher_order(links, state(links.size()));
                       },
                       [](const csr_matrix& /*complete*/) { return quartic_sum; }, 100},
                      {10, 18, 32, 56, 100, 1000, 10000, 100000, 1000000});
}

const bool paper_registered = add_experiments();

} // namespace
} // namespace bench
