#ifndef CIA_ODEINT_IO_READ_OPTIONS_HPP
#define CIA_ODEINT_IO_READ_OPTIONS_HPP

#include <cia_odeint/repeated_links.hpp>

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>

namespace cia_odeint {

enum class file_format {
    automatic, ///< By the content. Hyperedges are never guessed.
    edges,
    matrix,
    bipartite, ///< A matrix whose rows and columns are different nodes.
    matrix_market,
    graphml,
    gml,
    pajek,
    hyperedges,
    adjacency_list, ///< A node on each row, and then those that it is linked to.
    networkx_edges, ///< An edge list with Python's dictionaries or tuples.
    metis,
    gexf,
    npy,
    npz,          ///< Needs libzip.
    connectivity, ///< The Virtual Brain's zip. Needs libzip.
    mat,          ///< MATLAB 4 to 7.2. From 5 on it needs matio.
    octave        ///< The text that Octave's `save` writes.
};

/// Beyond these, a reader refuses before it allocates.
struct read_limits {
    std::size_t bytes = std::size_t{16} << 30; ///< After decompression.
    std::size_t expansion = 500;               ///< Of compressed data, once past 256 MiB.
    std::size_t line_bytes = std::size_t{64} << 20;
    std::size_t nesting = 256;
    /// Nodes that a header may declare beyond one for each byte of the file.
    std::size_t unlisted_nodes = 10000000;
    /// Pairs within hyperedges, beyond a hundred for each byte of the file.
    std::size_t hyperedge_pairs = 10000000;
};

/// What is left unset follows what the file declares.
struct read_options {
    file_format format = file_format::automatic;
    std::optional<bool> directed;
    bool unweighted = false;
    /// Columns of an edge list count from 1.
    std::optional<std::size_t> weight_column;
    std::optional<std::array<std::size_t, 2>> columns;
    std::optional<bool> header; ///< Whether an edge list's first row names its columns.
    bool transpose = false;     ///< Reverse every link.
    bool drop_self_loops = false;
    repeated_links repeated = repeated_links::once;
    read_limits limits;
    /// In place of `columns`: their names in the header.
    std::optional<std::array<std::string, 2>> column_names = {};
    /// In place of `weight_column`: a column's name, or that of an attribute of the edges.
    std::string weight_name = {};
    /// Which array to read where a file has several, or which subject of The Virtual Brain's zip.
    /// "NAME:K" is matrix K of a stack, from 1.
    std::string variable = {};
    char delimiter = 0; ///< Between a table's cells. A blank stands for any run of blanks.
    /// How errors and notes spell an option, for a program that has its own names for them. It gets
    /// the name of a member above, and a value as plain text, such as "edges", "2,3" or "true". The
    /// value may be a placeholder such as "K", and is empty where the option itself is meant.
    std::function<std::string(const std::string& member, const std::string& value)> spelling = {};
};

} // namespace cia_odeint

#endif
