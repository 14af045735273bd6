#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_METIS_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_METIS_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/io/detail/format/network_format.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// METIS: "nodes edges [format [weights of a node]]", and then a line for each node, which lists
/// its neighbours from 1. The format's three digits say whether nodes have sizes, nodes weights,
/// and edges weights.
class metis_reader {
public:
    explicit metis_reader(const text_file& file) : file_(file), lines_(file) {
        std::vector<std::string_view> words;
        while (words.empty() && next(words)) {
        }
        std::vector<std::uint64_t> numbers;
        for (std::size_t k = 0; k < std::min<std::size_t>(words.size(), 5); ++k)
            if (const auto number = parse_whole<std::uint64_t>(words[k]))
                numbers.push_back(*number);
        if (numbers.size() != words.size() || numbers.size() < 2 || numbers.size() > 4)
            return;
        const std::uint64_t format = numbers.size() > 2 ? numbers[2] : 0;
        if (format > 111 || format % 10 > 1 || format / 10 % 10 > 1 ||
            numbers[0] > file.text.size() || (numbers.size() > 3 && numbers[3] > file.text.size()))
            return;
        nodes_ = numbers[0];
        edges_ = numbers[1];
        step_ = 1 + format % 10;
        skipped_ = format / 100 + format / 10 % 10 * (numbers.size() > 3 ? numbers[3] : 1);
    }

    /// The content must fit in every way, unless the name says so and the first rows do not object.
    static bool is_marked(const file_start& start, const read_options& options) {
        metis_reader reader(start.file);
        if (reader.nodes_ == 0 || options.columns || options.weight_column || options.header)
            return false;
        std::uint64_t balance = 0; // It returns to 0 if each link has its reverse.
        const std::string fault = reader.for_each_link(
            [&](std::uint64_t node, std::uint64_t other, std::uint64_t /*weight*/) {
                balance += random_bits(node, other) - random_bits(other, node);
            });
        return (fault.empty() && balance == 0) ||
               (!reader.has_bad_row_ &&
                (start.has_extension(".graph") || start.has_extension(".metis")));
    }

    void read(link_collector& links) {
        links.format = "METIS";
        if (nodes_ == 0)
            file_.fail(line_, "a METIS file begins with the numbers of its nodes and edges");
        links.add_numbered(nodes_, line_);
        links.is_matrix = true;
        const std::string fault =
            for_each_link([&](std::uint64_t node, std::uint64_t other, std::uint64_t weight) {
                links.add(to_index(node - 1), to_index(other - 1), static_cast<double>(weight),
                          true, line_);
            });
        if (!fault.empty())
            file_.fail(line_, fault, "; if this is no METIS file, pass ",
                       links.option("format", "edges"));
        if (skipped_ > 0)
            links.notes.emplace_back("the sizes and weights of the nodes are ignored");
    }

private:
    /// An empty line counts: it is a node without links.
    bool next(std::vector<std::string_view>& words) {
        for (; !lines_.at_end(); lines_.skip_line())
            if (const std::string_view line = trimmed(lines_.peek_line());
                !starts_with(line, "%")) {
                words = words_of(line);
                line_ = lines_.line;
                lines_.skip_line();
                return true;
            }
        return false;
    }

    /// Returns what is wrong, if anything.
    template <class Visit>
    std::string for_each_link(Visit visit) {
        std::uint64_t node = 1;
        std::uint64_t ends = 0;
        for (std::vector<std::string_view> words; next(words); ++node) {
            if (words.empty())
                continue;
            has_bad_row_ = true;
            if (node > nodes_)
                return message("there are more rows than the ", nodes_, " nodes");
            if (words.size() < skipped_ || (words.size() - skipped_) % step_ != 0)
                return "this row lacks a weight";
            for (std::size_t k = skipped_; k < words.size(); k += step_, ++ends) {
                const std::uint64_t other = parse_whole<std::uint64_t>(words[k]).value_or(0);
                const auto weight = step_ == 2 ? parse_whole<std::uint64_t>(words[k + 1]) : 1;
                if (other == 0 || other > nodes_ || other == node || !weight)
                    return message("a neighbour is another node from 1 to ", nodes_,
                                   ", and a weight a whole number");
                visit(node, other, *weight);
            }
            has_bad_row_ = false;
        }
        return ends == 2 * edges_
                   ? ""
                   : message("the header declares ", edges_, " edges, but the rows list ", ends,
                             " ends; the file may be cut off");
    }

    const text_file& file_;
    row_splitter lines_;
    std::size_t line_ = 1;
    std::uint64_t nodes_ = 0; // 0 if the header is not valid.
    std::uint64_t edges_ = 0;
    std::uint64_t step_ = 1;
    std::uint64_t skipped_ = 0; // The numbers at the start of a row that are the node's own.
    bool has_bad_row_ = false;
};

inline constexpr network_format metis_format{
    file_format::metis, metis_reader::is_marked,
    [](link_collector& links) { metis_reader(links.file).read(links); }};

} // namespace cia_odeint::detail

#endif
