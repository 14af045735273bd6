#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_NETWORKX_EDGES_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_NETWORKX_EDGES_HPP

#include <cia_odeint/io/detail/format/network_format.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// Splits Python's text at the marks that stand outside all brackets and quotes.
inline std::vector<std::string_view> python_items(std::string_view text, std::string_view marks) {
    std::vector<std::string_view> items;
    std::size_t depth = 0;
    std::size_t first = 0;
    char quote = 0;
    const auto opens_value = [](std::string_view before) { // Not so in O'Neil.
        return before.empty() || before.back() == ':';
    };

    for (std::size_t at = 0; at <= text.size(); ++at) {
        const char c = at < text.size() ? text[at] : '\0';
        if (at == text.size() ||
            (quote == 0 && depth == 0 && marks.find(c) != std::string_view::npos)) {
            if (const std::string_view item = trimmed(text.substr(first, at - first));
                !item.empty())
                items.push_back(item);
            first = at + 1;
        } else if (quote != 0) {
            quote = c == quote ? '\0' : quote;
            at += c == '\\' && at + 1 < text.size() ? 1U : 0U;
        } else if ((c == '\'' || c == '"') &&
                   (depth > 0 || opens_value(trimmed(text.substr(first, at - first))))) {
            quote = c;
        } else if (c == '(' || c == '[' || c == '{') {
            ++depth;
        } else if (depth > 0 && (c == ')' || c == ']' || c == '}')) {
            --depth;
        }
    }
    return items;
}

/// What write_edgelist writes: two nodes, which may be tuples, and a dictionary or a weight.
class networkx_edge_reader {
public:
    explicit networkx_edge_reader(link_collector& links) : links_(links) {}

    /// The delimiter is what stands before the dictionary.
    static std::vector<std::string_view> cells_of(std::string_view line) {
        const std::size_t brace = line.find('{');
        const std::string_view before =
            brace == std::string_view::npos || brace == 0 ? " " : line.substr(brace - 1, 1);
        return python_items(line, contains(",;|\t", before) ? before : " \t");
    }

    static bool is_marked(const file_start& start, const read_options& options) {
        const auto first = std::find_if(start.lines.begin(), start.lines.end(),
                                        [](std::string_view line) { return line[0] != '#'; });
        if (first == start.lines.end() || options.columns || options.column_names)
            return false;
        const std::vector<std::string_view> cells = cells_of(*first);
        const auto is_within = [](std::string_view cell, char open, char close) {
            return cell.front() == open && cell.back() == close;
        };
        return cells.size() >= 2 &&
               (is_within(cells.back(), '{', '}') ||
                (is_within(cells[0], '(', ')') && is_within(cells[1], '(', ')')));
    }

    void read() {
        links_.format = "NetworkX's edge list";
        std::size_t hidden = 0; // NetworkX does not quote a label such as #ai.
        for (row_splitter lines(links_.file); !lines.at_end(); lines.skip_line()) {
            const std::string_view line = trimmed(lines.peek_line());
            hidden += starts_with(line, "#") && (line_ > 0 || line.back() == '}') ? 1U : 0U;
            if (line.empty() || line[0] == '#')
                continue;
            line_ = lines.line;
            const std::vector<std::string_view> cells = cells_of(line);
            if (cells.size() < 2 || cells.size() > 3 || cells[1][0] == '{')
                links_.file.fail(
                    line_, "an edge is two nodes and its attributes, but this row has ",
                    cells.size(), " parts. If names hold blanks, write it with delimiter=\",\"");
            links_.add(cells[0], cells[1],
                       cells.size() == 2    ? links_.attributes.missing()
                       : cells[2][0] == '{' ? weight_in(cells[2])
                                            : bare_weight(cells[2]),
                       false, line_);
        }
        links_.sort_numbered_nodes();
        if (links_.nodes.labels.empty())
            links_.file.fail(0, "there is no edge in it");
        if (hidden > 0)
            links_.notes.push_back(
                message(hidden, " of the lines among the edges begin with #, and are comments; if "
                                "those are labels, write the network as GraphML"));
        links_.attributes.note(links_.notes);
        links_.note_no_direction();
    }

private:
    /// NumPy 2 writes np.float64(2.5).
    double number(std::string_view text) {
        if (links_.options.unweighted)
            return 1;
        const std::size_t open = starts_with(text, "np.") && text.back() == ')'
                                     ? text.find('(')
                                     : std::string_view::npos;
        return links_.attributes.number(
            open == std::string_view::npos ? text : text.substr(open + 1, text.size() - open - 2),
            line_);
    }

    /// A number without a name is whatever was asked for.
    double bare_weight(std::string_view text) {
        links_.attributes.meet(links_.options.weight_name.empty() ? "weight"
                                                                  : links_.options.weight_name);
        return number(text);
    }

    double weight_in(std::string_view dictionary) {
        if (dictionary.back() != '}')
            links_.file.fail(line_, "a dictionary opens here and never closes");
        double weight = links_.attributes.missing();
        for (const std::string_view item :
             python_items(dictionary.substr(1, dictionary.size() - 2), ",")) {
            const std::vector<std::string_view> parts = python_items(item, ":");
            if (parts.size() < 2)
                links_.file.fail(line_, "expected a key and its value, but found ",
                                 quoted_text(item));
            const std::string_view key =
                parts[0].size() > 1 && contains("'\"", parts[0].substr(0, 1))
                    ? parts[0].substr(1, parts[0].size() - 2)
                    : parts[0];
            if (links_.attributes.meet(key))
                weight = number(parts[1]);
        }
        return weight;
    }

    link_collector& links_;
    std::size_t line_ = 0;
};

inline constexpr network_format networkx_edges_format{
    file_format::networkx_edges, networkx_edge_reader::is_marked,
    [](link_collector& links) { networkx_edge_reader(links).read(); }};

} // namespace cia_odeint::detail

#endif
