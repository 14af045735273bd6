#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_COMMENTS_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_COMMENTS_HPP

#include <cia_odeint/io/detail/format/edge_columns.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// What SNAP's and KONECT's comments say of an edge list.
struct edge_comments {
    bool is_declared = false;
    bool is_directed = false;
    bool is_bipartite = false;
    bool is_weighted = false;
    bool is_dynamic = false; ///< The third column adds a link by +1, and removes it by -1.
    std::vector<std::uint64_t> counts;   ///< Of the rows, and of the nodes on either side.
    std::vector<std::string_view> names; ///< The words of the last, which may be the header.

    explicit edge_comments(const table& rows) {
        for (const std::string_view comment : rows.comments) {
            const std::string text = lower_case(trimmed(comment.substr(1)));
            const std::string_view kind =
                std::string_view(text).substr(0, text.find_first_of(" \t"));
            const std::string_view rest = trimmed(std::string_view(text).substr(kind.size()));
            if (comment[0] == '%' && is_one_of(kind, {"sym", "asym", "bip"})) {
                is_declared = true;
                is_directed = kind == "asym";
                is_bipartite = kind == "bip";
                is_dynamic = contains(rest, "dynamic");
                is_weighted = contains(rest, "signed") ||
                              (contains(rest, "weighted") && !contains(rest, "unweighted"));
            } else if (is_one_of(kind, {"directed", "undirected"}) &&
                       (rest.empty() || starts_with(rest, "graph") ||
                        starts_with(rest, "network"))) {
                is_declared = true;
                is_directed = kind == "directed";
            } else if (is_declared && comment[0] == '%' && counts.empty()) {
                read_counts(words_of(text));
            }
        }
        for (std::string_view rest =
                 rows.comments.empty() ? "" : trimmed(rows.comments.back().substr(1));
             !rest.empty();) {
            names.push_back(rest.substr(0, rest.find_first_of(" \t,;|")));
            rest = trimmed(rest.substr(std::min(rest.size(), names.back().size() + 1)));
        }
        if (names.size() != rows.usual_width())
            names.clear();
    }

private:
    void read_counts(const std::vector<std::string_view>& words) {
        for (const std::string_view word : words)
            if (const auto count = parse_count(word))
                counts.push_back(*count);
        if (counts.size() != 3 || words.size() != 3)
            counts.clear();
    }
};

} // namespace cia_odeint::detail

#endif
