// Kuramoto on the paper's network: against its peers, against the machine, and in memory.
#include "baselines.hpp"

#include <cia_odeint/model/kuramoto.hpp>
#include <cia_odeint/network/block_network.hpp>

#include <boost/numeric/odeint.hpp>
#include <cblas.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

namespace bench {

namespace {

namespace odeint = boost::numeric::odeint;

struct problem {
    explicit problem(const cia::network& links) : network(links) {}

    cia::network network;
    double nodes = static_cast<double>(network.size());
    state omega = uniform(network.size(), -0.01, 0.01, 2);
    state theta = uniform(network.size(), 0, 6.283);
    cia::network_system<> system = cia::kuramoto(network, omega);
    state ours = theta;
    state theirs = theta;
};

/// Reads an array of this size as fast as one thread can.
work streaming(const state& values) {
    return [&values] {
        using batch = xsimd::batch<double>;
        std::array<batch, 8> sums;
        sums.fill(batch(0.0));
        for (std::size_t i = 0; i + 8 * batch::size <= values.size(); i += 8 * batch::size)
            for (std::size_t k = 0; k < 8; ++k)
                sums[k] += batch::load_unaligned(&values[i + k * batch::size]);
        benchmark::DoNotOptimize(sums);
    };
}

void against_printed(std::size_t nodes, results& out) {
    problem p(paper_network(nodes));
    const printed_kuramoto printed(p.network, p.omega);
    // The corrections; theta, omega and the derivative; the two features, written and read.
    const state touched((p.network.summary().bytes + 56 * nodes) / 8, 1.0);
    const state few = uniform(1000, 0, 6.283);
    feature_matrix features(1000, 2);
    const auto on = [&](int threads) {
        return [&p, threads] {
            use_threads(threads);
            p.system(p.theta, p.ours, 0.0);
        };
    };
    const auto times = race({calling(printed, p.theta, p.theirs), on(1), on(2), streaming(touched),
                             [&] { vector_sines(few, features); }});
    require_equal(p.ours, p.theirs, 1e-11);
    const double limit = times[3] + times[4] * p.nodes / 1000;
    out = {{"ns_printed", 1e9 * times[0] / p.nodes},
           {"ns", 1e9 * times[1] / p.nodes},
           {"gain", times[0] / times[1]},
           {"gain_2_threads", times[0] / times[2]},
           {"ns_limit", 1e9 * limit / p.nodes},
           {"over_limit", times[1] / limit},
           {"GB_per_s", 8e-9 * static_cast<double>(touched.size()) / times[3]}};
}

void growth(results& out) {
    problem small(paper_network(10000));
    problem large(paper_network(1000000));
    const auto times = race({calling(small.system, small.theta, small.ours),
                             calling(large.system, large.theta, large.ours)});
    out["per_node_1e6_over_1e4"] = times[1] / times[0] / 100;
}

void against_peers(std::size_t nodes, results& out) {
    problem p(paper_network(nodes));
    const csr_matrix links = links_of(p.network);
    const Eigen::MatrixXd dense = links;
    const auto size = static_cast<int>(nodes);
    const feature_kuramoto blas(p.omega, [&](const feature_matrix& features, feature_matrix& sums) {
        cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, size, 2, size, 1, dense.data(), size,
                    features.data(), 2, 0, sums.data(), 2);
    });
    // Two products with a vector are often faster than one with two columns.
    const feature_kuramoto blas_by_column(
        p.omega, [&](const feature_matrix& features, feature_matrix& sums) {
            for (int c = 0; c < 2; ++c)
                cblas_dsymv(CblasColMajor, CblasLower, size, 1, dense.data(), size,
                            features.data() + c, 2, 0, sums.data() + c, 2);
        });
    const auto edges = sine_per_edge(links, p.omega);
    const auto csr = csr_contestants(links, p.omega, p.theta, p.theirs);
    const std::vector<work> all{calling(p.system, p.theta, p.ours),
                                calling(edges, p.theta, p.theirs),
                                csr[0],
                                csr[1],
                                calling(blas, p.theta, p.theirs),
                                calling(blas_by_column, p.theta, p.theirs)};
    const auto times = race(all);
    for (const work& peer : all) {
        peer();
        require_equal(p.ours, p.theirs, 1e-11);
    }
    out = {{"ns", 1e9 * times[0] / p.nodes},
           {"gain_sine_per_edge", times[1] / times[0]},
           {"gain_csr", std::min(times[2], times[3]) / times[0]},
           {"gain_blas", std::min(times[4], times[5]) / times[0]}};
}

/// Writes the work and its result for peers.py, to the folder that CIA_ODEINT_EXPORT names.
void export_problem(results& out) {
    problem p(paper_network(10000));
    out["seconds"] = race({calling(p.system, p.theta, p.ours)})[0];
    const char* folder = std::getenv("CIA_ODEINT_EXPORT");
    if (folder == nullptr)
        return;
    std::ofstream links(std::filesystem::path(folder) / "links", std::ios::binary);
    p.network.for_each_link([&](std::size_t source, std::size_t target, double /*one*/) {
        const std::array<std::int32_t, 2> ends{static_cast<std::int32_t>(source),
                                               static_cast<std::int32_t>(target)};
        links.write(reinterpret_cast<const char*>(ends.data()), sizeof ends);
    });
    std::ofstream values(std::filesystem::path(folder) / "values", std::ios::binary);
    for (const state* array : {&p.theta, &p.omega, &p.ours})
        values.write(reinterpret_cast<const char*>(array->data()),
                     static_cast<std::streamsize>(8 * array->size()));
}

void without_corrections(std::size_t nodes, results& out) {
    problem p(cia::complete_network(nodes));
    const auto scalar = mean_field(p.omega, 1);
    const auto vectorised = vector_mean_field(p.omega, 1);
    state third = p.theta;
    const auto times = race({calling(scalar, p.theta, p.theirs), calling(p.system, p.theta, p.ours),
                             calling(vectorised, p.theta, third)});
    require_equal(p.ours, p.theirs, 1e-11);
    require_equal(p.ours, third, 1e-11);
    out = {{"ns", 1e9 * times[1] / p.nodes},
           {"gain", times[0] / times[1]},
           {"gain_vector", times[2] / times[1]}};
}

void memory(std::size_t nodes, results& out) {
    const state theta = uniform(nodes, 0, 6.283);
    state dxdt = theta;
    use_threads(2);
    reset_peak();
    const double before = bytes_held();
    const auto system = cia::kuramoto(paper_network(nodes), theta);
    system(theta, dxdt, 0.0);
    const auto size = static_cast<double>(nodes);
    out = {{"bytes_per_node", (bytes_held() - before) / size},
           {"peak_per_node", (peak_bytes() - before) / size},
           {"budget_per_node", 5 * 30 + 64},
           {"ns_2_threads", 1e9 * seconds_of(calling(system, theta, dxdt)) / size}};
}

/// A `dopri5` run with a `network_state`, which keeps the times in and around the right-hand side.
struct timed_run {
    cia::network_system<> system;
    state start;
    state end = {};
    double steps = 0;
    double inside = 0;
    double whole = 0;

    void operator()() {
        using own_state = cia::network_state<>;
        own_state x = cia::make_state(system, start);
        const auto timed = [&](const own_state& at, own_state& dxdt, double t) {
            inside += seconds_of([&] { system(at, dxdt, t); });
        };
        whole += seconds_of([&] {
            steps = static_cast<double>(odeint::integrate_adaptive(
                odeint::make_controlled<odeint::runge_kutta_dopri5<own_state>>(1e-8, 1e-8), timed,
                x, 0.0, 5.0, 0.1));
        });
        end = x.to_vector();
    }
};

void whole_run(results& out) {
    constexpr std::size_t nodes = 1000000;
    const state omega = uniform(nodes, -0.5, 0.5, 2);
    const state start = uniform(nodes, -2, 2);
    timed_run ours{cia::kuramoto(cia::complete_network(nodes), omega, 2.0), start};
    state theirs;
    double their_steps = 0;
    use_threads(2);
    const auto times =
        race({[&] {
                  theirs = start;
                  their_steps = static_cast<double>(odeint::integrate_adaptive(
                      odeint::make_controlled<odeint::runge_kutta_dopri5<state>>(1e-8, 1e-8),
                      vector_mean_field(omega, 2), theirs, 0.0, 5.0, 0.1));
              },
              std::ref(ours)});
    require_equal(ours.end, theirs, 1e-7);
    timed_run flipped{cia::kuramoto(paper_network(nodes), omega, 2.0), start};
    flipped();
    out = {{"gain", times[0] / times[1]},
           {"share_outside", 1 - ours.inside / ours.whole},
           {"share_outside_paper", 1 - flipped.inside / flipped.whole},
           {"steps_theirs", their_steps},
           {"steps", ours.steps}};
}

bool add_sizes(const std::string& name, const std::vector<std::size_t>& sizes,
               void (*compare)(std::size_t, results&)) {
    for (const std::size_t nodes : sizes)
        add("kuramoto/" + name + "/" + std::to_string(nodes),
            [=](results& out) { compare(nodes, out); });
    return true;
}

const bool kuramoto_registered =
    add_sizes("printed", {10000, 100000, 1000000}, against_printed) &&
    add("kuramoto/growth", growth) && add_sizes("peers", {100, 10000}, against_peers) &&
    add_sizes("mean_field", {10000, 100000, 1000000}, without_corrections) &&
    add_sizes("memory", {10000, 100000, 1000000, 10000000}, memory) &&
    add("kuramoto/dopri5", whole_run) && add("kuramoto/export", export_problem);

} // namespace
} // namespace bench
