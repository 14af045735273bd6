#ifndef CIA_ODEINT_IO_READ_NETWORK_HPP
#define CIA_ODEINT_IO_READ_NETWORK_HPP

#include <cia_odeint/io/detail/format/read_any.hpp>
#include <cia_odeint/network/hypergraph.hpp>
#include <cia_odeint/network/make_network.hpp>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <istream>
#include <string>
#include <utility>
#include <vector>

// Needs zlib and pugixml: link the target cia_odeint::io.
namespace cia_odeint {

/// A file's nodes and links, to pass to `make_network`.
///
/// Nodes are in the file's order of declaration; in an edge list, in the order of their labels if
/// those are all whole numbers, and otherwise in order of appearance.
class network_file {
public:
    std::vector<std::string> labels;
    std::vector<hyperedge> hyperedges; ///< Of a hyperedge list, whose links are their pairs.
    file_format format = file_format::automatic; ///< The one that it was read as.
    bool directed = false;
    bool weighted = false;
    std::size_t pairs = 0; ///< Of different nodes, with a link in either direction.
    std::size_t self_loops = 0;
    std::string description;        ///< How the file was read, in one line.
    std::vector<std::string> notes; ///< What was ignored or assumed.

    /// Calls `visit(source, target, weight)` for each non-zero of A.
    template <class Visit>
    void for_each_link(Visit&& visit) const {
        data_.for_each_entry([&](std::size_t m, std::size_t l, double a) { visit(l, m, a); });
    }

private:
    friend struct detail::access;

    network_file(detail::text_file file, const read_options& options) {
        detail::link_collector links(file, options);
        format = detail::read_any(links);
        std::string().swap(file.text); // The matrix takes its memory.
        data_ = links.matrix(options.repeated);
        directed = links.is_directed();
        weighted = data_.weighted();
        const detail::row_matrix reverse = directed ? transposed(data_) : detail::row_matrix();
        if (format == file_format::matrix && !options.directed)
            directed = directed && !(reverse == data_);
        count_pairs(reverse);
        labels = std::move(links.nodes.labels);
        hyperedges = std::move(links.hyperedges);
        notes = std::move(links.notes);
        description = detail::message(
            "read ", file.name, " as ", links.format,
            file.encoding.empty() ? "" : " (" + file.encoding + ")", ": ",
            directed ? "directed, " : "undirected, ", weighted ? "weighted, " : "unweighted, ",
            options.transpose ? "transposed, " : "", labels.size(), " nodes, ", pairs,
            " linked pairs, ", self_loops, " self-loops");
    }

    void count_pairs(const detail::row_matrix& reverse) {
        for (std::size_t m = 0; m < data_.size(); ++m) {
            const detail::node_index* first = data_.column.data() + data_.begin[m];
            const detail::node_index* last = first + data_.length(m);
            const detail::node_index* diagonal = std::lower_bound(first, last, m);
            pairs += static_cast<std::size_t>(diagonal - first);
            self_loops += diagonal != last && *diagonal == m ? 1U : 0U;
            if (directed)
                reverse.for_each_in_row(m, [&](detail::node_index l, double /*weight*/) {
                    pairs += l < m && !std::binary_search(first, diagonal, l) ? 1U : 0U;
                });
        }
    }

    detail::row_matrix data_;
};

/// Reads any of the formats, gzipped or not; "-" is the standard input. Throws read_error.
inline network_file read_network(const std::filesystem::path& path,
                                 const read_options& options = {}) {
    return detail::access::make<network_file>(detail::text_file(path, options.limits), options);
}

/// `name` stands for the stream in messages.
inline network_file read_network(std::istream& in, const std::string& name,
                                 const read_options& options = {}) {
    return detail::access::make<network_file>(detail::text_file(in, name, options.limits), options);
}

inline network make_network(const network_file& file, const network_options& options = {}) {
    return detail::plan_network(detail::access::data(file), std::nullopt, options);
}

inline network make_network(const network_file& file, const node_partition& communities,
                            const network_options& options = {}) {
    return detail::plan_network(detail::access::data(file), communities, options);
}

} // namespace cia_odeint

#endif
