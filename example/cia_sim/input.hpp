#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_INPUT_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_INPUT_HPP

#include "options.hpp"

#include <cia_odeint/delay/delay.hpp>
#include <cia_odeint/network/hypergraph.hpp>
#include <cia_odeint/network/network.hpp>

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <vector>

namespace cia_sim {

/// Tells whether a run resumes on the data that it began with. It is stored in checkpoints, so it
/// must not change: FNV-1a, on 64-bit words.
class fingerprint {
public:
    void add(double value) {
        std::uint64_t bits = 0;
        std::memcpy(&bits, &value, sizeof bits);
        hash_ = (hash_ ^ bits ^ (bits >> 32U)) * 0x100000001b3;
    }
    void add(const std::string& label) {
        add(static_cast<double>(label.size()));
        for (const char c : label)
            add(static_cast<unsigned char>(c));
    }
    std::string digest() const { return text(std::hex, hash_); }

private:
    std::uint64_t hash_ = 0xcbf29ce484222325;
};

struct input {
    cia::network network;
    std::vector<std::string> labels;
    std::string name;
    std::vector<std::string> description;
    std::string identity;
    std::optional<cia::hypergraph> hyperedges = {};
    std::optional<std::size_t> pairs = {};
    bool directed = false;
    double planning_seconds = 0;
    cia::link_function lengths = nullptr;
    std::vector<std::size_t> shape = {}; ///< Of a lattice.
    std::vector<std::string> ids =
        {}; ///< The file's own, where the labels are the names beside them.
    std::vector<std::string> community_names = {}; ///< Empty if they go by their numbers.

    cia::network_options planning = {}; ///< As it was done.

    /// Adds a line to the description, and prints it on the standard error.
    void tell(const std::string& line);

    std::string community_name(std::size_t community) const {
        return community_names.empty() ? std::to_string(community) : community_names[community];
    }
};

/// Reads or generates the network, plans it, and says on the standard error how. Where a file has
/// both ids and names, the labels are those that the table of nodes or the partition uses.
/// `evaluations` is about how many will follow.
input load_input(const input_options& options, double evaluations,
                 const std::string& node_table = "");

/// A lattice, the complete network, or a planted one.
input generate(const input_options& options);

/// From 0.
std::vector<std::string> numbered_labels(std::size_t count);

/// Gives the network the lengths in a file, whose nodes are matched by their labels.
void load_lengths(input& loaded, const run_options& options);

} // namespace cia_sim

#endif
