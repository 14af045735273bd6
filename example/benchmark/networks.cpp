// Planning and its gain on real and unstructured networks, and the speed of reading.
#include "baselines.hpp"

#include <cia_odeint/io/read_network.hpp>
#include <cia_odeint/model/kuramoto.hpp>
#include <cia_odeint/partition/find_communities.hpp>

#include <boost/graph/adjacency_list.hpp>

#include <fstream>

#include <random>

namespace bench {
namespace {

using graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;

/// About as many as a `dopri5` run to t = 20 takes.
constexpr double typical_run = 1500;

/// By default, without effort, and for a typical run.
std::array<cia::network_options, 3> ways_to_plan() {
    std::array<cia::network_options, 3> ways;
    ways[1].effort = ways[1].partition.effort = 0;
    ways[2].expected_evaluations = typical_run;
    return ways;
}

void against_csr(const graph& links, results& out) {
    std::vector<int> labels(num_vertices(links));
    out["partition_s"] = race({[&] { cia::find_communities(links, labels.data()); }})[0];
    const cia::network network = cia::make_network(links);
    const csr_matrix matrix = links_of(network);
    const state omega = uniform(network.size(), -0.01, 0.01, 2);
    const state theta = uniform(network.size(), 0, 6.283);
    state ours = theta;
    state theirs = theta;
    std::vector<work> contestants = csr_contestants(matrix, omega, theta, theirs);
    contestants[0]();
    for (const cia::network_options& options : ways_to_plan()) {
        contestants.emplace_back(
            [&, system = cia::kuramoto(cia::make_network(links, options), omega)] {
                calling(system, theta, ours)();
            });
        contestants.back()();
        require_equal(ours, theirs, 1e-11);
        contestants.emplace_back(
            [&, options] { cia::kuramoto(cia::make_network(links, options), omega); });
    }
    const auto times = race(contestants);
    const double baseline = std::min(times[0], times[1]);
    const cia::network_summary summary = network.summary();
    out.insert(
        {{"gain", baseline / times[2]},
         {"us", 1e6 * times[2]},
         {"planning_s", times[3]},
         {"planning_in_evaluations", times[3] / baseline},
         {"gain_no_effort", baseline / times[4]},
         {"planning_no_effort", times[5] / baseline},
         {"gain_of_run", typical_run * baseline / (times[7] + typical_run * times[6])},
         {"gain_of_run_by_default", typical_run * baseline / (times[3] + typical_run * times[2])},
         {"corrections", static_cast<double>(summary.corrections)},
         {"entries_per_term",
          static_cast<double>(summary.entries) / static_cast<double>(summary.terms)}});
}

/// Undirected and unweighted, without self-loops.
graph read_graph(const std::filesystem::path& path) {
    cia::read_options options;
    options.directed = false;
    options.unweighted = options.drop_self_loops = true;
    const cia::network_file file = cia::read_network(path, options);
    graph links(file.labels.size());
    file.for_each_link([&](std::size_t source, std::size_t target, double /*one*/) {
        if (source < target)
            add_edge(source, target, links);
    });
    return links;
}

graph erdos_renyi(std::size_t nodes, std::size_t edges) {
    std::mt19937_64 engine(1);
    graph links(nodes);
    for (; edges > 0; --edges)
        add_edge(engine() % nodes, engine() % nodes, links);
    return links;
}

/// Cliques of 3 to 20 nearby nodes, as among co-authors, with the nodes shuffled.
graph overlapping_groups(std::size_t nodes) {
    std::mt19937_64 engine(1);
    std::vector<std::size_t> name(nodes);
    std::iota(name.begin(), name.end(), std::size_t{0});
    std::shuffle(name.begin(), name.end(), engine);
    graph links(nodes);
    for (std::size_t first = 0; first < nodes; first += 5) {
        std::vector<std::size_t> members(3 + engine() % 18);
        for (std::size_t i = 0; i < members.size(); ++i) {
            members[i] = name[(first + engine() % 200) % nodes];
            for (std::size_t j = 0; j < i; ++j)
                add_edge(members[i], members[j], links);
        }
    }
    return links;
}

void planning_growth(graph (*generate)(std::size_t), results& out) {
    const std::array<graph, 2> graphs{generate(10000), generate(100000)};
    std::array<double, 2> bytes{};
    const auto planning = [&](std::size_t which) {
        return [&, which] {
            reset_peak();
            const double before = bytes_held();
            cia::make_network(graphs[which]);
            bytes[which] = peak_bytes() - before;
        };
    };
    const auto times = race({planning(0), planning(1)});
    out = {{"edges", static_cast<double>(num_edges(graphs[1]))},
           {"seconds", times[1]},
           {"time_growth", times[1] / times[0]},
           {"memory_growth", bytes[1] / bytes[0]}};
}

void scale_free_planning(results& out) {
    const scratch_folder folder;
    const std::filesystem::path path = folder / "scale_free.edges";
    write_edges(path, scale_free_edges(1000000, 5));
    const cia::network_file file = cia::read_network(path);
    const auto times = race({[&] { cia::read_network(path); }, [&] { cia::make_network(file); }});
    out = {
        {"reading_s", times[0]}, {"planning_s", times[1]}, {"over_reading", times[1] / times[0]}};
}

void reading(const std::string& prefix, results& out) {
    const scratch_folder folder;
    const std::filesystem::path path = folder / "edges.txt";
    for (const std::size_t lines : {1000000U, 10000000U}) {
        std::mt19937_64 engine(1);
        std::ofstream file(path);
        for (std::size_t line = 0; line < lines; ++line)
            file << prefix << engine() % (lines / 10) << ' ' << prefix << engine() % (lines / 10)
                 << '\n';
        file.close();
        const auto bytes = static_cast<double>(std::filesystem::file_size(path));
        reset_peak();
        const double before = bytes_held();
        out["MB_per_s_" + std::to_string(lines)] =
            1e-6 * bytes / race({[&] { cia::read_network(path); }})[0];
        out["peak_over_size_" + std::to_string(lines)] = (peak_bytes() - before) / bytes;
    }
}

bool add_real_networks() {
    for (const char* name :
         {"aves-wildbird-network.edges", "Network_82.graphml", "jazz.net", "collins2007.txt",
          "email-Eu-core.txt", "facebook_combined.txt.gz", "ca-HepPh.txt.gz",
          "bio-WormNet-v3-benchmark.edges", "out.opsahl-powergrid", "ca-netscience.mtx",
          "polblogs.gml", "socfb-Reed98.mtx", "USAir97.mtx", "M_PL_015.csv", "herm_elec_adj.csv"})
        if (const std::filesystem::path path = real_network(name); !path.empty())
            add(std::string("network/") + name,
                [path](results& out) { against_csr(read_graph(path), out); });
    return true;
}

const bool networks_registered =
    add_real_networks() &&
    add("network/erdos-renyi-dense",
        [](results& out) { against_csr(erdos_renyi(10000, 200000), out); }) &&
    add("network/erdos-renyi-sparse",
        [](results& out) { against_csr(erdos_renyi(10000, 10000), out); }) &&
    add("network/erdos-renyi-large",
        [](results& out) { against_csr(erdos_renyi(200000, 600000), out); }) &&
    add("planning/overlapping-groups",
        [](results& out) { planning_growth(overlapping_groups, out); }) &&
    add("planning/erdos-renyi",
        [](results& out) {
            planning_growth([](std::size_t n) { return erdos_renyi(n, 10 * n); }, out);
        }) &&
    add("planning/scale-free", scale_free_planning) &&
    add("reading/numbers", [](results& out) { reading("", out); }) &&
    add("reading/names", [](results& out) { reading("node_", out); });

} // namespace
} // namespace bench
