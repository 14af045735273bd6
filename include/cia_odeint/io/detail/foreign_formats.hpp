#ifndef CIA_ODEINT_IO_DETAIL_FOREIGN_FORMATS_HPP
#define CIA_ODEINT_IO_DETAIL_FOREIGN_FORMATS_HPP

#include <cia_odeint/detail/text/strings.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// A format that is known but not read.
struct foreign_format {
    std::string_view name;
    std::string_view way_out;
    std::string_view columns = {}; ///< Those of the nodes, once the way out is taken.

    std::string refusal() const {
        return "this is " + std::string(name) + ", which is not read; " + std::string(way_out);
    }
};

/// By the first bytes of a file.
inline std::optional<foreign_format> foreign_binary(std::string_view start) {
    using namespace std::string_view_literals;
    constexpr std::string_view unpack = "unpack it first";
    constexpr std::string_view as_csv = "save the matrix or the edges as CSV";
    struct signature {
        std::size_t offset;
        std::string_view bytes;
        foreign_format format;
    };
    constexpr std::array<signature, 20> signatures{
        {{0, "\xD0\xCF\x11\xE0", {"an Excel workbook (xls)", as_csv}},
         {0, "MATLAB 7.3", {"a MATLAB 7.3 file (HDF5)", "save it again with the option -v7"}},
         {0, "\x89HDF", {"HDF5", "save the matrix with numpy.save, or as CSV"}},
         {0,
          "\x80\x02",
          {"a Python pickle", "since loading one runs code, save the network as GraphML"}},
         {0,
          "\x80\x03",
          {"a Python pickle", "since loading one runs code, save the network as GraphML"}},
         {0,
          "\x80\x04",
          {"a Python pickle", "since loading one runs code, save the network as GraphML"}},
         {0,
          "\x80\x05",
          {"a Python pickle", "since loading one runs code, save the network as GraphML"}},
         {0, "RDX2\n", {"R's RData", as_csv}},
         {0, "RDX3\n", {"R's RData", as_csv}},
         {0, "X\n\0\0"sv, {"R's RDS", as_csv}},
         {0, "PAR1\x15", {"Parquet", as_csv}},
         {0, "ARROW1\0"sv, {"Feather", as_csv}},
         {0, "SQLite format 3", {"an SQLite database", as_csv}},
         {0, "\xE2\x9B\xBE gt", {"graph-tool's gt", "save it as GraphML"}},
         {0, "%PDF-", {"a PDF document", as_csv}},
         {0, "\x89PNG", {"a PNG picture", as_csv}},
         {0, "\xFD\x37zXZ", {"compressed by xz", "decompress it first, or use gzip"}},
         {0, "\x28\xB5\x2F\xFD", {"compressed by zstd", "decompress it first, or use gzip"}},
         {0, "7z\xBC\xAF", {"a 7z archive", unpack}},
         {257, "ustar", {"a tar archive", unpack}}}};
    for (const signature& one : signatures)
        if (start.size() > one.offset && starts_with(start.substr(one.offset), one.bytes) &&
            (one.offset < 257 || contains(start.substr(0, 257), "\0\0"sv)))
            return one.format;
    if (starts_with(start, "PK\3\4") &&
        (contains(start, "[Content_Types].xml") || contains(start, "xl/workbook") ||
         contains(start, "xl/worksheets") || contains(start, "docProps/")))
        return foreign_format{"an Excel workbook (xlsx)", as_csv};
    if (starts_with(start, "PK\3\4") && contains(start, "opendocument"))
        return foreign_format{"an OpenDocument spreadsheet (ods)", as_csv};
    return std::nullopt;
}

inline std::vector<std::string_view> words_of(std::string_view line) {
    std::vector<std::string_view> words;
    for (line = trimmed(line); !line.empty(); line = trimmed(line.substr(words.back().size())))
        words.push_back(line.substr(0, line.find_first_of(" \t\v\f")));
    return words;
}

/// LGL has a line "# node" above each node's neighbours, which may have weights.
inline bool is_lgl(const std::vector<std::string_view>& lines) {
    std::vector<std::string_view> heads;
    std::vector<std::string_view> neighbours;
    bool is_no_edge_list = false;
    bool has_later_head = false;
    for (const std::string_view line : lines) {
        const std::vector<std::string_view> words = words_of(line);
        const bool is_head = words[0] == "#";
        if (is_head ? words.size() != 2
                    : heads.empty() || words.size() > 2 ||
                          line.find_first_of(",;|") != std::string_view::npos ||
                          (words.size() == 2 && !parse_number(words[1])))
            return false;
        has_later_head = has_later_head || (is_head && !neighbours.empty());
        is_no_edge_list =
            is_no_edge_list || (!is_head && (words.size() == 1 || !parse_count(words[1])));
        (is_head ? heads : neighbours).push_back(words[is_head ? 1 : 0]);
    }
    return is_no_edge_list ||
           (has_later_head && (std::find_first_of(heads.begin(), heads.end(), neighbours.begin(),
                                                  neighbours.end()) != heads.end() ||
                               std::all_of(heads.begin(), heads.end(), [](std::string_view head) {
                                   return parse_count(head).has_value();
                               })));
}

/// By the first lines that are not empty, in lower case.
inline std::optional<foreign_format> foreign_text(const std::vector<std::string_view>& lines) {
    constexpr std::string_view export_it = "export the network as GraphML, GML or an edge list";
    const auto any_line = [&](auto holds) {
        return std::any_of(lines.begin(), lines.end(), holds);
    };
    const auto content = std::find_if(lines.begin(), lines.end(), [](std::string_view line) {
        return !contains("#%*", line.substr(0, 1)) && !starts_with(line, "//") &&
               !starts_with(line, "/*");
    });
    if (content == lines.end())
        return std::nullopt;
    const std::string_view first = *content;
    const std::vector<std::string_view> words = words_of(first);
    if (any_line([](std::string_view line) { return contains(line, "\x1B["); }))
        return foreign_format{"a terminal's output with colour codes",
                              "save it again without colours"};
    if (contains("{[", first.substr(0, 1)) &&
        (starts_with(first, "[[") || first == "[" ||
         any_line([](std::string_view line) { return contains(line, "\":"); })))
        return foreign_format{"JSON", export_it};
    if ((is_one_of(words[0].substr(0, words[0].find('{')), {"graph", "digraph", "strict"})) &&
        (contains(first, "{") || (content + 1 != lines.end() && starts_with(content[1], "{"))))
        return foreign_format{"Graphviz's DOT", "convert it by gv2gml"};
    if (any_line([](std::string_view line) {
            return (starts_with(line, "mpc.") || starts_with(line, "function mpc")) &&
                   contains(line, "=");
        }))
        return foreign_format{"a MATPOWER case",
                              "save the rows of mpc.branch in a file of their own", "1,2"};
    if (is_one_of(words[0], {"c", "p"}) && any_line([](std::string_view line) {
            const std::vector<std::string_view> problem = words_of(line);
            return problem.size() >= 4 && problem[0] == "p" && !parse_number(problem[1]) &&
                   parse_count(problem[2]) && parse_count(problem[3]);
        }))
        return foreign_format{"DIMACS", "keep only its lines of edges", "2,3"};
    if (is_one_of(first.substr(0, first.find_first_of(" \t,")), {"dl"}) &&
        any_line([](std::string_view line) {
            return starts_with(line, "data:") || contains(line, "n=") || contains(line, "n =");
        }))
        return foreign_format{"UCINET's DL",
                              "export it as Pajek, or keep only the lines below \"data:\""};
    if (is_lgl(lines))
        return foreign_format{"LGL", "write it as ncol or GraphML instead"};
    if (starts_with(first, "(tlp") || first == "leda.graph" || starts_with(first, ">>graph6<<") ||
        starts_with(first, ">>sparse6<<") || starts_with(first, "nodedef>"))
        return foreign_format{first[0] == '('   ? "Tulip's TLP"
                              : first[0] == 'l' ? "LEDA"
                              : first[0] == 'n' ? "GDF"
                                                : "graph6",
                              export_it};
    return std::nullopt;
}

} // namespace cia_odeint::detail

#endif
