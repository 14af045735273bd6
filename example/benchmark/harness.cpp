#include "harness.hpp"

#include <cia_odeint/network/planted_network.hpp>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <random>
#include <stdexcept>

#if defined(_OPENMP)
#include <omp.h>
#endif

namespace bench {

bool add(const std::string& name, const std::function<void(results&)>& compare) {
    const auto run = [compare](benchmark::State& status) {
        use_threads(1);
        try {
            while (status.KeepRunning())
                compare(status.counters);
        } catch (const std::exception& error) {
            status.SkipWithError(error.what());
        }
    };
    benchmark::RegisterBenchmark(name.c_str(), run)->Iterations(1)->Unit(benchmark::kSecond);
    return true;
}

void use_threads([[maybe_unused]] int count) {
#if defined(_OPENMP)
    omp_set_num_threads(count);
#endif
}

double seconds_of(const work& once) {
    const auto start = std::chrono::steady_clock::now();
    once();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::vector<double> race(const std::vector<work>& contestants) {
    std::vector<int> calls;
    double round = 0;
    for (const work& once : contestants) {
        double warm = seconds_of(once);
        warm = warm < 0.5 ? seconds_of(once) : warm;
        calls.push_back(static_cast<int>(std::clamp(0.02 / warm, warm < 0.2 ? 3.0 : 1.0, 1e5)));
        round += calls.back() * warm;
    }
    std::vector<std::vector<double>> times(contestants.size());
    for (int left = static_cast<int>(std::clamp(4 / round, 3.0, 15.0)); left > 0; --left)
        for (std::size_t c = 0; c < contestants.size(); ++c)
            times[c].push_back(seconds_of([&] {
                                   for (int call = 0; call < calls[c]; ++call)
                                       contestants[c]();
                               }) /
                               calls[c]);
    std::vector<double> medians;
    for (std::vector<double>& one : times) {
        std::sort(one.begin(), one.end());
        medians.push_back(one[one.size() / 2]);
    }
    return medians;
}

double require_equal(const state& a, const state& b, double tolerance) {
    double error = 0;
    double largest = 1e-300;
    for (std::size_t i = 0; i < a.size(); ++i) {
        error = std::isnan(a[i] - b.at(i)) ? HUGE_VAL : std::max(error, std::abs(a[i] - b[i]));
        largest = std::max({largest, std::abs(a[i]), std::abs(b[i])});
    }
    if (error > tolerance * largest)
        throw std::runtime_error("the results differ by " +
                                 std::to_string(error / largest / tolerance) + " tolerances");
    return error / largest;
}

cia::network paper_network(std::size_t nodes, double flips) {
    const std::size_t tenth = nodes / 10;
    return cia::planted_network({tenth, 2 * tenth, 3 * tenth, nodes - 6 * tenth}, flips, 1);
}

state uniform(std::size_t count, double low, double high, std::uint64_t seed) {
    std::mt19937_64 engine(seed);
    state values(count);
    std::generate(values.begin(), values.end(),
                  [&] { return std::uniform_real_distribution(low, high)(engine); });
    return values;
}

namespace {

template <class Generate>
csr_matrix to_csr(std::size_t nodes, Generate&& generate) {
    std::vector<Eigen::Triplet<double>> entries;
    generate([&](std::size_t source, std::size_t target, double weight) {
        entries.emplace_back(static_cast<int>(target), static_cast<int>(source), weight);
    });
    csr_matrix matrix(static_cast<Eigen::Index>(nodes), static_cast<Eigen::Index>(nodes));
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
}

} // namespace

csr_matrix links_of(const cia::network& network) {
    return to_csr(network.size(), [&](auto&& add) { network.for_each_link(add); });
}

csr_matrix corrections_of(const cia::network& network) {
    return to_csr(network.size(), [&](auto&& add) { network.for_each_correction(add); });
}

edge_list scale_free_edges(std::size_t nodes, std::size_t edges_per_node) {
    std::mt19937_64 engine(1);
    std::vector<std::size_t> name(nodes);
    std::iota(name.begin(), name.end(), std::size_t{0});
    std::shuffle(name.begin(), name.end(), engine);
    edge_list edges{{name[0], name[1]}};
    for (std::size_t node = 2; node < nodes; ++node)
        for (std::size_t k = 0, before = edges.size(); k < edges_per_node; ++k) {
            const auto [one, other] = edges[engine() % before];
            edges.emplace_back(name[node], engine() % 2 == 0 ? one : other);
        }
    return edges;
}

void write_edges(const std::filesystem::path& path, const edge_list& edges) {
    std::ofstream file(path);
    for (const auto& [one, other] : edges)
        file << one << ' ' << other << '\n';
}

scratch_folder::scratch_folder()
    : path_(std::filesystem::temp_directory_path() /
            ("cia_benchmark_" + std::to_string(std::random_device()()))) {
    if (!std::filesystem::create_directory(path_))
        throw std::runtime_error(path_.string() + " is there already");
}

scratch_folder::~scratch_folder() {
    std::error_code unknown;
    std::filesystem::remove_all(path_, unknown);
}

std::filesystem::path real_network(const std::string& name) {
    const char* folder = std::getenv("CIA_ODEINT_NETWORKS");
    if (folder == nullptr || !std::filesystem::exists(std::filesystem::path(folder) / name))
        return {};
    return std::filesystem::path(folder) / name;
}

} // namespace bench

BENCHMARK_MAIN();
