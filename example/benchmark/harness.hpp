#ifndef CIA_ODEINT_EXAMPLE_BENCHMARK_HARNESS_HPP
#define CIA_ODEINT_EXAMPLE_BENCHMARK_HARNESS_HPP

#include <cia_odeint/network/network.hpp>

#include <Eigen/SparseCore>
#include <benchmark/benchmark.h>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <utility>
#include <vector>

// Each benchmark is one comparison. Its counters are the result; the time of the whole is not.
namespace bench {

namespace cia = cia_odeint;
using state = std::vector<double>;
using csr_matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using work = std::function<void()>;
using results = benchmark::UserCounters;

/// Registers a comparison that runs on one thread, unless it asks for more.
bool add(const std::string& name, const std::function<void(results&)>& compare);

void use_threads(int count);
double seconds_of(const work& once);

/// The median seconds for a call of each. They take turns, so that all meet the same machine.
std::vector<double> race(const std::vector<work>& contestants);

template <class System>
work calling(const System& system, const state& x, state& dxdt) {
    return [&] {
        system(x, dxdt, 0.0);
        benchmark::ClobberMemory();
    };
}

/// Throws unless the results agree to this share of the larger one's largest entry. Returns the
/// share.
double require_equal(const state& a, const state& b, double tolerance);

/// Bytes from operator new: held now, and the most since `reset_peak`.
double bytes_held();
double peak_bytes();
void reset_peak();

/// Blocks of 1:2:3:4.
cia::network paper_network(std::size_t nodes, double flips = 30);
state uniform(std::size_t count, double low, double high, std::uint64_t seed = 1);
csr_matrix links_of(const cia::network& network);
csr_matrix corrections_of(const cia::network& network);

using edge_list = std::vector<std::pair<std::size_t, std::size_t>>;

/// Barabasi and Albert's, with the nodes shuffled.
edge_list scale_free_edges(std::size_t nodes, std::size_t edges_per_node);
void write_edges(const std::filesystem::path& path, const edge_list& edges);

/// A new folder, which goes again with all that it holds.
class scratch_folder {
public:
    scratch_folder();
    scratch_folder(const scratch_folder&) = delete;
    scratch_folder& operator=(const scratch_folder&) = delete;
    ~scratch_folder();

    std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

private:
    std::filesystem::path path_;
};

/// A file in the folder that the variable CIA_ODEINT_NETWORKS names; empty if it is not there.
std::filesystem::path real_network(const std::string& name);

} // namespace bench

#endif
