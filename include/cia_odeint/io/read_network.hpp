#ifndef CIA_ODEINT_IO_READ_NETWORK_HPP
#define CIA_ODEINT_IO_READ_NETWORK_HPP

#include <cia_odeint/io/detail/format/read_any.hpp>
#include <cia_odeint/io/detail/lone_nodes.hpp>
#include <cia_odeint/io/detail/similar_labels.hpp>
#include <cia_odeint/network/hypergraph.hpp>
#include <cia_odeint/network/make_network.hpp>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <istream>
#include <memory>
#include <string>
#include <utility>
#include <vector>

// Needs zlib and pugixml: link the target cia_odeint::io. That adds libzip, matio and utf8proc
// where it finds them.
namespace cia_odeint {

/// A file's nodes and links, to pass to `make_network`.
///
/// Nodes are in the file's order of declaration; in an edge list, in the order of their labels if
/// those are all whole numbers, and otherwise in order of appearance.
class network_file {
public:
    std::vector<std::string> labels;
    /// What the user called the nodes, where the labels are ids that igraph made up; otherwise
    /// empty.
    std::vector<std::string> names;
    /// `lengths(source, target)`, if the file holds the lengths of its links too.
    std::function<double(std::size_t, std::size_t)> lengths;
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

    network_file(detail::text_file file, const read_options& options,
                 const detail::link_quantity& quantity = detail::link_weight) {
        detail::link_collector links(file, options, quantity);
        detail::read_any(links);
        format = links.found;
        std::string().swap(file.text); // The matrix takes its memory.
        data_ = links.matrix();
        directed = links.is_directed();
        weighted = data_.weighted();
        const detail::row_matrix reverse = directed ? transposed(data_) : detail::row_matrix();
        if (links.is_matrix && !options.directed)
            directed = directed && !(reverse == data_);
        count_pairs(reverse);
        add_notes(links, reverse);
        keep_lengths(std::move(links.lengths), options);
        if (quantity.is_length && lengths)
            take_own_lengths();
        names = std::move(links.names);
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

    void add_notes(detail::link_collector& links, const detail::row_matrix& reverse) const {
        const bool mirrors_matrix = links.mirrors_matrix();
        const std::string sum = links.option("repeated", "sum");
        if (const std::size_t merged = links.merged(data_.entries(), self_loops);
            merged > 0 && !mirrors_matrix && links.hyperedges.empty()) {
            std::string note = detail::message(
                merged, merged == 1 ? " repeated link was" : " repeated links were", " merged");
            if (links.rule() == repeated_links::once)
                note += ", so each link counts once" +
                        (links.quantity.is_length ? "" : "; " + sum + " adds them up");
            else if (links.quantity.is_length && links.rule() == repeated_links::sum)
                note += ", and their lengths add up where they differ, so parallel lines make one "
                        "longer link; " +
                        links.option("repeated", "max") + " or last takes one";
            links.notes.push_back(note);
        }
        if (mirrors_matrix && links.rule() == repeated_links::sum)
            links.notes.push_back("with " + sum +
                                  (links.quantity.is_length
                                       ? ", a length is the mean of an entry and its mirror image"
                                       : ", each entry and its mirror image add up, which doubles "
                                         "a symmetric matrix"));
        if (links.has_rows_that_receive && directed && !links.options.transpose &&
            !(reverse == data_))
            links.notes.emplace_back(
                "the matrix is not symmetric, and each row receives from the columns. If a row is "
                "a sender, as NetworkX and igraph write it, pass " +
                links.option("transpose", "true"));
        if (const auto twins = detail::similar_labels(links.nodes))
            links.notes.push_back(
                "the labels " + detail::quoted_text(twins->first) + " and " +
                detail::quoted_text(twins->second) +
                " differ only in their case or Unicode form, and are different nodes");
    }

    /// A link that is mirrored brings its length along.
    void keep_lengths(std::vector<double> values, const read_options& options) {
        if (values.empty())
            return;
        const std::size_t size = data_.size();
        for (std::size_t k = 0; options.directed == false && k < values.size(); ++k)
            if (values[k] == 0)
                values[k] = values[k % size * size + k / size];
        lengths = [all = std::make_shared<const std::vector<double>>(std::move(values)), size,
                   is_transposed = options.transpose](std::size_t source, std::size_t target) {
            return all->at(is_transposed ? source * size + target : target * size + source);
        };
    }

    void take_own_lengths() {
        detail::row_matrix own;
        for (std::size_t target = 0; target < data_.size(); ++target) {
            data_.for_each_in_row(target, [&](detail::node_index source, double /*weight*/) {
                own.append(source, lengths(source, target));
            });
            own.end_row();
        }
        data_ = std::move(own);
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

/// Reads any of the formats, compressed or not; "-" is the standard input. Throws read_error.
inline network_file read_network(const std::filesystem::path& path,
                                 const read_options& options = {}) {
    return detail::access::make<network_file>(
        detail::text_file(path, options.limits, detail::binary_files::kept), options);
}

/// `name` stands for the stream in messages.
inline network_file read_network(std::istream& in, const std::string& name,
                                 const read_options& options = {}) {
    return detail::access::make<network_file>(
        detail::text_file(in, name, options.limits, detail::binary_files::kept), options);
}

/// Reads the links' lengths in place of their weights, for `link_lengths`. A column or an attribute
/// named like "length" wins, unless `weight_column` or `weight_name` picks another.
inline network_file read_lengths(std::istream& in, const std::string& name,
                                 read_options options = {}) {
    options.unweighted = false;
    return detail::access::make<network_file>(
        detail::text_file(in, name, options.limits, detail::binary_files::kept), options,
        detail::link_length);
}

inline network_file read_lengths(const std::filesystem::path& path, read_options options = {}) {
    options.unweighted = false;
    return detail::access::make<network_file>(
        detail::text_file(path, options.limits, detail::binary_files::kept), options,
        detail::link_length);
}

inline network make_network(const network_file& file, const network_options& options = {}) {
    const detail::row_matrix& matrix = detail::access::data(file);
    return detail::plan_network(matrix, detail::communities_without_lone_nodes(matrix, options),
                                options);
}

inline network make_network(const network_file& file, const node_partition& communities,
                            const network_options& options = {}) {
    return detail::plan_network(detail::access::data(file), communities, options);
}

} // namespace cia_odeint

#endif
