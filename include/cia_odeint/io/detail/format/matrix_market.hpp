#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_MATRIX_MARKET_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_MATRIX_MARKET_HPP

#include <cia_odeint/io/detail/format/network_format.hpp>
#include <cia_odeint/io/detail/table.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace cia_odeint::detail {

/// The banner in lower case, with one % or two; empty if there is none.
inline std::string matrix_market_banner(const table& rows) {
    for (const std::string_view comment : rows.comments)
        if (std::string text = lower_case(comment);
            starts_with(trimmed(std::string_view(text).substr(
                            std::min(text.size(), text.find_first_not_of('%')))),
                        "matrixmarket"))
            return text;
    return {};
}

/// The entry (i, j) is the influence of j on i. A matrix that is not square is bipartite.
class matrix_market_reader {
public:
    matrix_market_reader(table& rows, link_collector& links)
        : rows_(rows), links_(links), banner_(matrix_market_banner(rows)),
          skew_(contains(banner_, "skew")),
          symmetric_(contains(banner_, "symmetric") || contains(banner_, "hermitian")) {}

    void read() {
        links_.format = "Matrix Market";
        links_.has_rows_that_receive = true;
        if (contains(banner_, "complex"))
            links_.file.fail(1, "a network's weights are real, but this matrix is complex");
        if (rows_.sample.empty())
            links_.file.fail(0, "the matrix has neither a size nor entries");
        if (contains(banner_, "array"))
            read_array();
        else
            read_coordinates();
    }

private:
    std::uint64_t count(const table::row& row, std::size_t column) const {
        const auto value = parse_count(row[column]);
        if (!value)
            links_.file.fail(row.line, "column ", column + 1,
                             " must hold a whole number, but holds ", quoted_text(row[column]));
        return *value;
    }

    void declare(std::uint64_t height, std::uint64_t width, std::size_t line) {
        bipartite_ = height != width;
        if (bipartite_ && symmetric_)
            links_.file.fail(line, "a symmetric matrix must be square, but this one is ", height,
                             " x ", width);
        links_.add_numbered(height, line, bipartite_ ? "row " : "");
        if (bipartite_)
            first_column_ = links_.add_numbered(width, line, "column ");
        links_.format += bipartite_ ? ", bipartite" : "";
    }

    void add(std::size_t row, std::size_t column, double value, std::size_t line) {
        const node_index i = to_index(row);
        const node_index j = first_column_ + to_index(column);
        links_.add(j, i, value, skew_ || !(symmetric_ || bipartite_), line);
        if (skew_ && i != j)
            links_.add(i, j, -value, true, line);
    }

    void read_array() {
        const table::row& size = rows_.sample[0];
        const std::uint64_t height = count(size, 0);
        const std::uint64_t width = count(size, 1);
        declare(height, width, size.line);
        std::size_t column = 0;
        std::size_t row = skew_ ? 1 : 0;
        const auto settle = [&] {
            while (row >= height && column < width)
                row = symmetric_ ? ++column + (skew_ ? 1 : 0) : (++column, 0);
        };
        settle();
        rows_.seek(1);
        for (table::row line; rows_.next(line);)
            for (std::size_t cell = 0; cell < line.size(); ++cell, ++row, settle()) {
                if (column == width)
                    links_.file.fail(line.line, "there are more values than the size declares");
                if (const double value = rows_.number(line, cell, "the value"); value != 0)
                    add(row, column, value, line.line);
            }
        if (column < width)
            links_.file.fail(
                size.line,
                "there are fewer values than this size declares; the file may be cut off");
    }

    /// The first row is the size if it has more cells than an entry, or bounds all the entries.
    void read_coordinates() {
        const bool declares_pattern = contains(banner_, "pattern");
        // A file that follows the standard has a size line, and is never taken to lack one.
        const bool is_standard =
            starts_with(banner_, "%%matrixmarket") && words_of(banner_).size() == 5;
        const bool pattern =
            declares_pattern ||
            std::all_of(rows_.sample.begin() + (rows_.sample.size() > 1 ? 1 : 0),
                        rows_.sample.end(), [](const table::row& row) { return row.size() == 2; });
        std::size_t first =
            parse_number(rows_.sample[0][0]) || rows_.sample.size() == 1 ? 0 : 1; // Past a header.
        const table::row& top = rows_.sample[first];
        std::array<std::uint64_t, 2> highest{};
        std::size_t entries = 0;
        bool has_zero = false;
        rows_.seek(first + 1);
        for (table::row row; rows_.next(row); ++entries)
            for (std::size_t k = 0; k < 2; ++k) {
                highest[k] = std::max(highest[k], count(row, k));
                has_zero |= row[k] == "0";
            }
        std::uint64_t height = count(top, 0);
        std::uint64_t width = count(top, 1);
        const bool bounds =
            height >= highest[0] && width >= highest[1] && (height == width || !symmetric_);
        const bool counts = parse_count(top[2]).has_value() && top.size() == 3;
        const bool longer =
            entries == 0 ? pattern || top[2] == "0" : rows_.sample[first + 1].size() == 2;
        const bool has_size =
            counts && (is_standard || longer || (bounds && (entries > 0 || height == width)));
        if (has_size && count(top, 2) != entries)
            links_.file.fail(top.line, "this line declares ", count(top, 2), " entries, but ",
                             entries,
                             " follow. The file may be cut off; if the line is an entry, pass ",
                             links_.option("format", "edges"));
        if (!has_size) {
            has_zero |= height == 0 || width == 0;
            height = width = std::max({height, width, highest[0], highest[1]});
            links_.notes.emplace_back("there is no size line, so the highest index gives the size");
        }
        if (has_zero) {
            links_.notes.emplace_back("an index is 0, so the nodes count from 0");
            height = width = has_size || height + 1 == 0 ? height : height + 1;
        }
        declare(height, width, top.line);
        if (has_zero) {
            label_index from_zero(height);
            for (std::size_t node = 0; node < height; ++node)
                from_zero.add(std::to_string(node));
            links_.nodes = std::move(from_zero);
        }

        const std::size_t base = has_zero ? 0 : 1;
        rows_.seek(has_size ? first + 1 : first);
        for (table::row row; rows_.next(row);) {
            const std::uint64_t i = count(row, 0) - base;
            const std::uint64_t j = count(row, 1) - base;
            if (i >= height || j >= width)
                links_.file.fail(row.line, "the entry (", row[0], ", ", row[1],
                                 ") lies outside the ", height, " x ", width, " matrix");
            const bool has_value = !declares_pattern && (!pattern || row.size() >= 3);
            add(i, j, has_value ? rows_.number(row, 2, "the value") : 1.0, row.line);
        }
    }

    table& rows_;
    link_collector& links_;
    std::string banner_;
    bool skew_;
    bool symmetric_;
    bool bipartite_ = false;
    node_index first_column_ = 0;
};

inline void read_matrix_market(link_collector& links) {
    // Blanks of any kind part its cells, unless a spreadsheet has been at it.
    table rows(links.file);
    if (rows.delimiter() != '\t')
        return matrix_market_reader(rows, links).read();
    table at_blanks(links.file, ' ');
    matrix_market_reader(at_blanks, links).read();
}

inline constexpr network_format matrix_market_format{
    file_format::matrix_market,
    [](const file_start& start, const read_options& /*options*/) {
        for (const std::string_view line : start.lines) {
            if (line[0] != '%' && line[0] != '#')
                break;
            if (starts_with(
                    trimmed(line.substr(std::min(line.size(), line.find_first_not_of('%')))),
                    "matrixmarket"))
                return true;
        }
        return false;
    },
    read_matrix_market};

} // namespace cia_odeint::detail

#endif
