#include "input.hpp"
#include "words.hpp"

#include <cia_odeint/io/csv.hpp>
#include <cia_odeint/network/block_network.hpp>
#include <cia_odeint/network/lattice_network.hpp>
#include <cia_odeint/network/planted_network.hpp>
#include <cia_odeint/text/text_function.hpp>

#include <algorithm>
#include <iostream>

namespace cia_sim {
namespace {

input generated(const cia::network& network, const std::string& name, const std::string& details,
                const std::string& identity) {
    const std::string description = text("generated ", name, ": ", details);
    std::cerr << description << '\n';
    return {network, numbered_labels(network.size()), name, {description}, identity};
}

input planted(const input_options& options) {
    const std::size_t tenth = options.size / 10;
    const double flips = options.flips.value_or(std::min(30.0, static_cast<double>(tenth)));
    return generated(cia::planted_network({tenth, 2 * tenth, 3 * tenth, options.size - 6 * tenth},
                                          flips, options.seed),
                     "a planted network",
                     text(options.size, " nodes in blocks of 1:2:3:4, ", flips,
                          " flips a node, seed ", options.seed),
                     text("planted ", options.size, " ", cia::csv_number(flips)));
}

input complete(std::size_t nodes) {
    if (nodes == 0)
        refuse("--complete needs at least one node");
    input loaded = generated(cia::complete_network(nodes), "the complete network",
                             text(nodes, " nodes"), text("complete ", nodes));
    loaded.pairs = nodes * (nodes - 1) / 2;
    return loaded;
}

std::function<double(double)> kernel_of(const std::string& expression) {
    try {
        return cia::text_function(expression, "r", "--kernel");
    } catch (const cia::model_error& error) {
        refuse(error.what());
    }
}

input lattice(const input_options& options) {
    std::vector<std::size_t> shape;
    for (const std::string& size : split(options.lattice, 'x')) {
        if (size.empty() || size.size() > 18 ||
            size.find_first_not_of("0123456789") != std::string::npos ||
            options.lattice.back() == 'x')
            refuse("--lattice takes a shape such as 1000, 200x300 or 50x50x50, but got \"",
                   options.lattice, "\"");
        shape.push_back(std::stoull(size));
    }
    const cia::network network = cia::lattice_network(
        shape, kernel_of(options.kernel),
        {options.is_open ? cia::boundary::open : cia::boundary::periodic,
         options.forbids_fft ? cia::lattice_method::stencil : cia::lattice_method::automatic});
    const std::string details =
        text(options.lattice, options.is_open ? " nodes, open" : " nodes, periodic",
             ", with the kernel ", options.kernel);
    input loaded = generated(network, "a lattice", details, "lattice of " + details);
    loaded.shape = shape;
    const std::size_t entries = network.summary().entries;
    loaded.pairs = entries / 2;
    if (entries == 0)
        std::cerr << loaded.description.emplace_back(
                         "note: the kernel is 0 at every distance, so no nodes are linked")
                  << '\n';
    return loaded;
}

} // namespace

std::vector<std::string> numbered_labels(std::size_t count) {
    std::vector<std::string> labels;
    labels.reserve(count);
    for (std::size_t node = 0; node < count; ++node)
        labels.push_back(std::to_string(node));
    return labels;
}

input generate(const input_options& options) {
    if (!options.partition.empty() || options.planning.plan != cia::plan_kind::automatic)
        refuse("--partition and --plan need a --network: a generated network has its own");
    return options.complete                                      ? complete(*options.complete)
           : !options.lattice.empty() || !options.kernel.empty() ? lattice(options)
                                                                 : planted(options);
}

} // namespace cia_sim
