#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_PAJEK_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_PAJEK_HPP

#include <cia_odeint/io/detail/format/network_format.hpp>
#include <cia_odeint/io/detail/table.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// Arcs are directed and edges are not. In Pajek's *Matrix, a row is a source.
class pajek_reader {
public:
    explicit pajek_reader(link_collector& links) : rows_(links.file, ' '), links_(links) {}

    void read() {
        links_.format = "Pajek";
        for (table::row row; rows_.next(row);) {
            if (!starts_with(row[0], "*"))
                read_row(row);
            else if (!begin_section(row))
                break;
        }
        end_matrix(0);
        if (!declared_)
            links_.file.fail(0, "a Pajek file needs a line *Vertices");
        for (std::size_t node = 0; node < names_.size(); ++node)
            if (names_[node].empty())
                names_[node] = links_.nodes.labels[node];
        links_.prefer_labels(names_);
    }

private:
    /// False where the first network of a project ends.
    bool begin_section(const table::row& row) {
        end_matrix(row.line);
        section_ = lower_case(row[0]);
        if (declared_ && is_one_of(section_, {"*network", "*vertices", "*partition", "*vector",
                                              "*permutation", "*cluster"})) {
            links_.notes.push_back(message("everything from line ", row.line, " on is ignored"));
            section_.clear();
            return false;
        }
        if (section_ == "*vertices") {
            const auto count = parse_count(row[1]);
            first_mode_ = parse_count(row[2]).value_or(0);
            if (!count || first_mode_ > *count)
                links_.file.fail(row.line, "*Vertices needs their number, but has ",
                                 quoted_text(row[1]));
            links_.add_numbered(*count, row.line);
            size_ = *count;
            declared_ = true;
        } else if (section_ != "*network" &&
                   !(declared_ && is_one_of(section_, {"*arcs", "*edges", "*arcslist", "*edgeslist",
                                                       "*matrix"}))) {
            links_.file.fail(row.line, "the section ", quoted_text(row[0]),
                             " is unknown, or comes before *Vertices");
        }
        return true;
    }

    node_index vertex(const table::row& row, std::size_t column) const {
        const auto number = parse_count(row[column]);
        if (!number || *number == 0 || *number > size_)
            links_.file.fail(row.line, "a vertex is a number from 1 to ", size_, ", but column ",
                             column + 1, " holds ", quoted_text(row[column]));
        return to_index(*number - 1);
    }

    void read_row(const table::row& row) {
        const bool directed = starts_with(section_, "*arcs");
        if (section_ == "*vertices") {
            const node_index node = vertex(row, 0);
            names_.resize(size_);
            names_[node] = row[1];
        } else if (section_ == "*arcs" || section_ == "*edges") {
            // Drawing parameters, which begin with a letter, may follow or replace the weight.
            const bool weighted = row.size() > 2 && (row[2][0] < 'A' || row.size() == 3);
            links_.add(vertex(row, 0), vertex(row, 1),
                       weighted ? rows_.number(row, 2, "the weight") : 1.0, directed, row.line);
        } else if (section_ == "*matrix") {
            read_matrix_row(row);
        } else if (contains(section_, "list")) {
            for (std::size_t column = 1; column < row.size(); ++column)
                links_.add(vertex(row, 0), vertex(row, column), 1, directed, row.line);
        }
    }

    std::size_t matrix_values() const {
        return (first_mode_ > 0 ? first_mode_ : size_) * (size_ - first_mode_);
    }

    void read_matrix_row(const table::row& row) {
        const std::size_t width = size_ - first_mode_;
        for (std::size_t column = 0; column < row.size(); ++column, ++values_) {
            if (values_ == matrix_values())
                links_.file.fail(row.line, "the matrix has more than ", values_, " values");
            if (const double weight = rows_.number(row, column, "the value"); weight != 0)
                links_.add(to_index(values_ / width), to_index(first_mode_ + values_ % width),
                           weight, first_mode_ == 0, row.line);
        }
    }

    void end_matrix(std::size_t line) {
        if (section_ == "*matrix" && values_ != matrix_values())
            links_.file.fail(line, "the matrix ends after ", values_, " of ", matrix_values(),
                             " values");
        values_ = 0;
    }

    table rows_;
    link_collector& links_;
    std::string section_;
    std::vector<std::string> names_;
    bool declared_ = false;
    std::size_t size_ = 0;
    std::size_t first_mode_ = 0; // Of a two-mode network.
    std::size_t values_ = 0;
};

inline constexpr network_format pajek_format{
    file_format::pajek,
    [](const file_start& start, const read_options& /*options*/) {
        return start.any_leading_line([](std::string_view line, std::string_view /*rest*/) {
            return starts_with(line, "*vertices") || starts_with(line, "*network");
        });
    },
    [](link_collector& links) { pajek_reader(links).read(); }};

} // namespace cia_odeint::detail

#endif
