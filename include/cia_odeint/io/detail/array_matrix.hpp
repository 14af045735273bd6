#ifndef CIA_ODEINT_IO_DETAIL_ARRAY_MATRIX_HPP
#define CIA_ODEINT_IO_DETAIL_ARRAY_MATRIX_HPP

#include <cia_odeint/io/detail/link_collector.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// Takes the entries of a matrix from a binary file. A row receives, and the nodes count from 1.
class array_matrix {
public:
    array_matrix(link_collector& links, std::uint64_t rows, std::uint64_t columns)
        : links_(links), rows_(rows), columns_(columns),
          is_bipartite_(links.options.format == file_format::bipartite) {
        if (rows != columns && !is_bipartite_)
            links.file.fail(
                0, "the matrix is ", rows, " x ", columns, ", not square; ",
                links.option("format", "bipartite"),
                " reads its rows and columns as different nodes. Save a list of edges as text");
        if (rows == 0 || columns == 0)
            links.file.fail(0, "the matrix is empty");
        links.add_numbered(rows, 0, is_bipartite_ ? "row " : "");
        first_column_ = is_bipartite_ ? links.add_numbered(columns, 0, "column ") : 0;
        links.format += is_bipartite_ ? ", bipartite" : "";
        links.is_matrix = true;
        links.has_rows_that_receive = !is_bipartite_;
    }

    /// They count from 0, and may be anything that the file holds.
    void add(double row, double column, double value) {
        if (!(row >= 0 && row < static_cast<double>(rows_) && column >= 0 &&
              column < static_cast<double>(columns_)))
            links_.file.fail(0, "the entry (", row, ", ", column, ") lies outside the ", rows_,
                             " x ", columns_, " matrix");
        const bool is_loop = row == column && !is_bipartite_;
        if (value == 0 || (is_loop && links_.options.drop_self_loops))
            return;
        if (!std::isfinite(value))
            links_.file.fail(0, "the value in row ", row + 1, " and column ", column + 1, " is ",
                             value,
                             is_loop ? "; " + links_.option("drop_self_loops", "true") +
                                           " leaves the diagonal out"
                                     : "");
        links_.add(first_column_ + static_cast<node_index>(column), static_cast<node_index>(row),
                   value, !is_bipartite_, 0);
    }

    /// `value(k)` runs through the rows, or else through the columns.
    template <class Values>
    void add_dense(const Values& value, bool by_columns) {
        const std::uint64_t inner = by_columns ? rows_ : columns_;
        for (std::uint64_t k = 0; k < rows_ * columns_; ++k)
            if (const double a = value(k); a != 0)
                add(to_double(by_columns ? k % inner : k / inner),
                    to_double(by_columns ? k / inner : k % inner), a);
    }

    /// Compressed rows or columns: those of number k are the entries from `start(k)` to `start(k +
    /// 1)`.
    template <class Start, class Index, class Value>
    void add_compressed(const Start& start, std::size_t starts, const Index& index,
                        const Value& value, std::size_t entries, bool by_columns) {
        if (starts != 1 + (by_columns ? columns_ : rows_))
            links_.file.fail(0, "the sparse matrix is damaged: its offsets do not match its size");
        for (std::size_t k = 0; k + 1 < starts; ++k) {
            if (!(start(k) >= 0 && start(k) <= start(k + 1) && start(k + 1) <= to_double(entries)))
                links_.file.fail(
                    0, "the sparse matrix is damaged: its offsets do not match its entries");
            for (auto e = static_cast<std::size_t>(start(k));
                 e < static_cast<std::size_t>(start(k + 1)); ++e)
                add(by_columns ? index(e) : to_double(k), by_columns ? to_double(k) : index(e),
                    value(e));
        }
    }

private:
    link_collector& links_;
    std::uint64_t rows_;
    std::uint64_t columns_;
    bool is_bipartite_;
    node_index first_column_ = 0;
};

} // namespace cia_odeint::detail

#endif
