// A libFuzzer target: a reader may refuse a file with read_error, and must do nothing worse.
// The first byte chooses the reader and its options. doc/architecture.md says how to run it.
#include <cia_odeint/io/checkpoint.hpp>
#include <cia_odeint/io/partition_file.hpp>
#include <cia_odeint/io/read_network.hpp>

#include <cstdlib>
#include <sstream>

namespace cia = cia_odeint;

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size == 0)
        return 0;
    const unsigned choice = data[0] % 32U;
    const std::string bytes(data + 1, data + size);
    std::istringstream in(bytes);
    cia::read_options options;
    options.limits.bytes = 1U << 18U;
    options.limits.unlisted_nodes = options.limits.hyperedge_pairs = 1000;
    options.format = choice < 9                    ? static_cast<cia::file_format>(choice)
                     : choice >= 16 && choice < 24 ? static_cast<cia::file_format>(choice - 7)
                     : choice == 26                ? cia::file_format::octave
                                                   : cia::file_format::automatic;
    if (choice == 24)
        options.column_names = {"a", "b"};
    if (choice == 28)
        options.variable = "A:2";
    if (choice == 25)
        options.weight_name = "a";
    options.repeated = (data[0] & 64U) != 0 ? cia::repeated_links::sum : cia::repeated_links::once;
    if (choice == 9)
        options.columns = {3, 2};
    if (choice == 10)
        options.header = (data[0] & 32U) != 0;
    if (choice == 11)
        options.weight_column = 3;
    const std::vector<std::string> labels{"1", "2", "3", "a"};
    try {
        if (choice == 13) {
            cia::read_node_table(in, "file", labels, {"x"}, options.limits);
        } else if (choice == 14) {
            cia::read_partition(in, "file", labels, options.limits);
        } else if (choice == 15) {
            cia::detail::parse_checkpoint(bytes, "file");
        } else if (choice == 27) {
            cia::read_lengths(in, "file", options);
        } else {
            const cia::network_file file = cia::read_network(in, "file", options);
            const cia::detail::label_index distinct(file.labels);
            file.for_each_link([&](std::size_t source, std::size_t target, double weight) {
                if (std::max(source, target) >= distinct.labels.size() || weight == 0 ||
                    !std::isfinite(weight))
                    std::abort();
            });
        }
    } catch (const cia::read_error&) {
        return 0;
    }
    return 0;
}
