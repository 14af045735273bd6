#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_DENSE_TABLE_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_DENSE_TABLE_HPP

#include <cia_odeint/io/detail/format/edge_columns.hpp>
#include <cia_odeint/io/detail/link_collector.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// A matrix written out in full, with or without labels. A row is a receiver, and an empty cell 0.
class dense_table_reader {
public:
    dense_table_reader(table& rows, link_collector& links) : rows_(rows), links_(links) {
        const std::vector<table::row>& sample = rows.sample;
        if (sample.empty())
            return;
        const bool ends_in_mark = sample.size() > 1 && has_text(sample[0], 1) &&
                                  sample[0].width == sample[0].size() + 1 &&
                                  sample[0].width == sample.back().width;
        const std::size_t width = sample.back().width - (ends_in_mark ? 1 : 0);
        const auto is_title = [&](const table::row& row) {
            return has_text(row, 0) && !row[0].empty() &&
                   (row.width + 1 < width || row.width > width + 1 ||
                    (row.size() + 1 < width && sample[first_ + 1].size() == width &&
                     has_text(sample[first_ + 1], 2)) ||
                    (row.size() == 1 && width > 2 && first_ + 1 < sample.size() &&
                     (has_text(sample[first_ + 1], 1) || sample[first_ + 1][0].empty() ||
                      !has_text(sample.back(), 0))));
        };
        while (first_ + 1 < std::min(sample.size(), most_leading_rows) && is_title(sample[first_]))
            ++first_;
        const table::row& top = sample[first_];
        const auto all_below = [&](auto&& holds) {
            return std::all_of(sample.begin() + to_signed(first_ + 1), sample.end(), holds);
        };
        const bool numbered_columns =
            top.size() > 1 && all_below([](const table::row& row) { return !row[0].empty(); }) &&
            std::none_of(top.cells.begin() + 1, top.cells.end(),
                         [](std::string_view cell) { return cell.empty(); }) &&
            (top[0].empty() || (has_text(top, 0) && all_below([](const table::row& row) {
                                    return !has_text(row, 0);
                                })) ||
             (top.width + 1 == width &&
              all_below([&](const table::row& row) { return row.width == width; })));
        counts_columns_ =
            counts_columns(top) && rows.count_from(first_ + 1, top.size() + 1) == top.size();
        if (sample.size() > first_ + 1 &&
            (has_text(top, 1) || numbered_columns || counts_columns_)) {
            header_ = &top;
            corner_ = top[0].empty() || top.size() >= width ? 1 : 0;
            ++first_;
        }
        const auto body = sample.begin() + to_signed(first_);
        numeric_ = std::none_of(body, sample.end(),
                                [](const table::row& row) { return has_text(row, 1); });
        text_rows_ =
            std::any_of(body, sample.end(), [](const table::row& row) { return is_text(row[0]); });
        for (auto row = body; row != sample.end(); ++row)
            columns_ = std::max(columns_, row->size());
        columns_ = header_ != nullptr ? header_->size()
                                      : std::max(columns_, trailing_mark() ? width - 1 : width);
        height_ = rows.count_from(first_, columns_ + 2);
        row_labels_ = text_rows_ || (header_ != nullptr &&
                                     (top[0].empty() || corner_ == 0 || height_ != columns_) &&
                                     !(corner_ == 0 && trailing_mark()));
        corner_ = row_labels_ ? corner_ : 0;
        columns_ -= header_ != nullptr ? corner_ : row_labels_ ? 1 : 0;
    }

    /// Throws where the table could as well be an edge list.
    bool is_matrix() const {
        const std::vector<table::row>& sample = rows_.sample;
        if (first_ >= sample.size() || !numeric_)
            return false;
        const auto all_rows = [&](auto&& holds) {
            return std::all_of(sample.begin() + to_signed(first_), sample.end(), holds);
        };
        const bool has_ids = all_rows([&](const table::row& row) {
            return (text_rows_ || parse_count(row[0])) && parse_count(row[1]);
        });
        const bool ragged = rows_.delimiter() == ' ' && !all_rows([&](const table::row& row) {
                                return row.size() == sample.back().size();
                            });
        const bool square = height_ == columns_;
        if (counts_columns_ && columns_ <= 4) // As pandas writes a matrix without its index.
            return columns_ > 2 && has_empty_diagonal() ? fail_ambiguous() : false;
        if (header_ != nullptr && row_labels_ && !text_rows_ && !square && has_ids &&
            columns_ <= 4 && parse_count(sample[first_][2]))
            links_.file.fail(
                header_->line,
                "this may be an edge list with numbered rows, or a bipartite matrix; pass ",
                links_.option("columns", "2,3"), " or ", links_.option("format", "bipartite"));
        if (header_ != nullptr && row_labels_ && rows_differ() &&
            ((*header_)[0].empty() || corner_ == 0 || columns_ > 3 || (square && names_its_rows())))
            return true;
        if (ragged)
            return square && columns_ > 8;
        if (square && (columns_ > 4 || (!has_ids && columns_ > 1)) &&
            (!row_labels_ || rows_differ()))
            return true;
        const bool binary = columns_ > 2 && all_rows([&](const table::row& row) {
                                return std::all_of(row.cells.begin() + (row_labels_ ? 1 : 0),
                                                   row.cells.end(), [](std::string_view cell) {
                                                       return cell == "0" || cell == "1";
                                                   });
                            });
        if (square && columns_ > 1 && (header_ == nullptr || columns_ > 2) &&
            (!row_labels_ || rows_differ()))
            return fail_ambiguous();
        if (columns_ > 8 || binary ||
            (columns_ > 3 && header_ == nullptr && has_zeros_everywhere()) ||
            (!has_ids && columns_ > 2 && header_ == nullptr && !text_rows_))
            links_.file.fail(sample[first_].line, "this table of ", columns_,
                             " columns is not square, and does not look like an edge list; pass ",
                             links_.option("format", "bipartite"), ", or ",
                             links_.option("columns", "I,J"));
        return false;
    }

    /// The matrix's entries are directed links unless it is symmetric, which the caller finds out.
    void read(file_format format) {
        const std::vector<std::string> row_names = read_row_names();
        links_.found = file_format::matrix;
        std::vector<std::string> column_names;
        for (std::size_t j = 0; j < columns_; ++j)
            column_names.emplace_back(header_ != nullptr
                                          ? std::string(table::label((*header_)[corner_ + j]))
                                      : row_names.size() == columns_ ? row_names[j]
                                                                     : std::to_string(j + 1));
        const bool square = row_names.size() == columns_;
        const bool bipartite =
            format == file_format::bipartite || (!square && format != file_format::matrix);
        if (!square && !bipartite)
            links_.file.fail(0, "the matrix is ", row_names.size(), " x ", columns_,
                             ", not square; ", links_.option("format", "bipartite"),
                             " reads its rows and columns as different nodes");
        links_.format = message(bipartite ? "a bipartite matrix" : "a dense matrix",
                                header_ != nullptr || row_labels_ ? " with labels" : "");
        if (bipartite && format != file_format::bipartite)
            links_.notes.emplace_back("the table is not square, so its rows and its columns are "
                                      "different nodes; if each row is a link, pass " +
                                      links_.option("columns", "I,J"));
        const std::vector<node_index> senders = bipartite
                                                    ? add_sides(row_names, column_names, format)
                                                    : add_nodes(row_names, column_names, format);
        rows_.seek(first_);
        const std::size_t skipped = row_labels_ ? 1 : 0;
        links_.is_matrix = true;
        links_.has_rows_that_receive = !bipartite;
        node_index receiver = 0;
        for (table::row row; rows_.next(row); ++receiver) {
            if (row.size() > skipped + columns_ || row.width < skipped + columns_)
                links_.file.fail(
                    row.line, "this row has ",
                    std::max(skipped, std::min(row.width, std::max(row.size(), columns_))) -
                        skipped,
                    " values, but the matrix has ", columns_, " columns");
            for (std::size_t j = skipped; j < row.size(); ++j)
                if (!row[j].empty() && row[j] != "0" &&
                    (bipartite || senders[j - skipped] != receiver || counts_as_loop(row, j)))
                    if (const double weight = rows_.number(row, j, "the value"); weight != 0)
                        links_.add(bipartite ? receiver : senders[j - skipped],
                                   bipartite ? senders[j - skipped] : receiver, weight, !bipartite,
                                   row.line);
        }
    }

private:
    static bool is_text(std::string_view cell) {
        return !cell.empty() && !parse_number(cell) &&
               !is_one_of(lower_case(cell), {"nan", "na", "inf", "-inf"});
    }

    static bool has_text(const table::row& row, std::size_t from) {
        return from < row.size() &&
               std::any_of(row.cells.begin() + to_signed(from), row.cells.end(), is_text);
    }

    /// From 0 or from 1.
    static bool counts_columns(const table::row& row) {
        for (std::size_t j = 0; j < row.size(); ++j)
            if (row[j] != std::to_string(j + (row[0] == "1" ? 1 : 0)))
                return false;
        return row.size() > 1;
    }

    bool fail_ambiguous() const {
        links_.file.fail(rows_.sample[first_].line, "a table of ", columns_, " x ", columns_,
                         " numbers may be a matrix or an edge list; pass ",
                         links_.option("format", "matrix"), " or ",
                         links_.option("format", "edges"));
    }

    bool has_empty_diagonal() const {
        for (std::size_t r = first_; r < rows_.sample.size(); ++r)
            if (parse_number(rows_.sample[r][r - first_]) != 0.0)
                return false;
        return true;
    }

    /// As a table of counts has, and a list of edges with their attributes has not.
    bool has_zeros_everywhere() const {
        std::size_t zeros = 0;
        for (std::size_t j = 0; j < columns_; ++j) {
            const auto here =
                std::count_if(rows_.sample.begin() + to_signed(first_), rows_.sample.end(),
                              [&](const table::row& row) { return parse_number(row[j]) == 0.0; });
            if (here == 0)
                return false;
            zeros += static_cast<std::size_t>(here);
        }
        return 4 * zeros >= columns_ * (rows_.sample.size() - first_);
    }

    /// Correlations often have NaN or infinity on their diagonal.
    bool counts_as_loop(const table::row& row, std::size_t j) const {
        if (!links_.options.drop_self_loops && !parse_number(row[j]))
            links_.file.fail(row.line, "the diagonal holds ", quoted_text(row[j]),
                             ", which is not a finite number; ",
                             links_.option("drop_self_loops", "true"), " leaves it out");
        return !links_.options.drop_self_loops;
    }

    /// Whether every row ends with a delimiter that parts nothing.
    bool trailing_mark() const {
        return std::all_of(rows_.sample.begin() + to_signed(first_), rows_.sample.end(),
                           [](const table::row& row) { return row.width == row.size() + 1; });
    }

    bool rows_differ() const {
        label_index seen;
        for (std::size_t r = first_; r < rows_.sample.size(); ++r)
            seen.add(rows_.sample[r][0]);
        // A few repeats are a matrix's mistake, to be reported.
        return 10 * seen.labels.size() > 9 * (rows_.sample.size() - first_);
    }

    bool names_its_rows() const {
        return std::find(header_->cells.begin(), header_->cells.end(), rows_.sample[first_][0]) !=
               header_->cells.end();
    }

    std::vector<std::string> read_row_names() {
        std::vector<std::string> names;
        rows_.seek(first_);
        for (table::row row; rows_.next(row); lines_.push_back(row.line))
            names.emplace_back(row_labels_ ? std::string(table::label(row[0]))
                                           : std::to_string(names.size() + 1));
        for (std::size_t i = 0;
             !row_labels_ && header_ != nullptr && names.size() == columns_ && i < columns_; ++i)
            names[i] = table::label((*header_)[i]);
        return names;
    }

    void add_new(const std::string& label, std::size_t line) {
        if (const std::size_t before = links_.nodes.labels.size();
            label.empty() || links_.nodes.add(label) != before)
            links_.file.fail(line, label.empty()
                                       ? "a label is empty"
                                       : "the label " + quoted_text(label) + " is given twice");
    }

    std::vector<node_index> add_sides(const std::vector<std::string>& row_names,
                                      const std::vector<std::string>& column_names,
                                      file_format format) {
        label_index left;
        for (const std::string& name : row_names)
            left.add(name);
        const bool clash =
            std::any_of(column_names.begin(), column_names.end(),
                        [&](const std::string& name) { return left.find(name) != no_index; });
        if (clash && text_rows_ && header_ != nullptr && format != file_format::bipartite)
            links_.file.fail(header_->line, "the matrix is ", row_names.size(), " x ",
                             column_names.size(),
                             ", but its rows and columns share labels; look for a missing or extra "
                             "one, or pass ",
                             links_.option("format", "bipartite"));
        if (clash)
            links_.notes.emplace_back(
                "rows and columns share labels, so \"row \" and \"column \" are put before them");
        for (std::size_t i = 0; i < row_names.size(); ++i)
            add_new((clash ? "row " : "") + row_names[i], lines_[i]);
        std::vector<node_index> senders;
        for (const std::string& name : column_names) {
            senders.push_back(to_index(links_.nodes.labels.size()));
            add_new((clash ? "column " : "") + name, header_ != nullptr ? header_->line : 0);
        }
        return senders;
    }

    /// Columns are matched to rows by label, or in order where the format is given as a matrix.
    std::vector<node_index> add_nodes(const std::vector<std::string>& row_names,
                                      const std::vector<std::string>& column_names,
                                      file_format format) {
        for (std::size_t i = 0; i < row_names.size(); ++i)
            add_new(row_names[i], lines_[i]);
        std::vector<node_index> senders;
        std::vector<bool> taken(columns_);
        label_index in_any_case;
        for (const std::string& name : row_names)
            in_any_case.add(lower_case(name));
        const bool ignores_case = in_any_case.labels.size() == columns_;
        for (const std::string& name : column_names) {
            node_index node =
                ignores_case ? in_any_case.find(lower_case(name)) : links_.nodes.find(name);
            if (node == no_index &&
                (starts_with(name, "V") || starts_with(name, "X"))) // R's, before a number.
                node = parse_count(name.substr(1)) ? links_.nodes.find(name.substr(1)) : no_index;
            if (node == no_index || taken[node]) {
                if (format != file_format::matrix)
                    links_.file.fail(
                        header_->line, "the column ", quoted_text(name),
                        " matches no row of its own; pass ", links_.option("format", "matrix"),
                        " to pair them in order, or ", links_.option("format", "bipartite"));
                senders.resize(columns_);
                std::iota(senders.begin(), senders.end(), node_index{0});
                break;
            }
            taken[node] = true;
            senders.push_back(node);
        }
        return senders;
    }

    table& rows_;
    link_collector& links_;
    const table::row* header_ = nullptr;
    std::size_t first_ = 0;
    std::size_t corner_ = 0; // Cells of the header before the first column's label.
    std::size_t columns_ = 0;
    std::size_t height_ = 0; // Counted only a little past `columns_`.
    bool row_labels_ = false;
    bool text_rows_ = false;
    bool numeric_ = false;
    bool counts_columns_ = false; // Whether a row of 0, 1, 2 and so on heads a square.
    std::vector<std::size_t> lines_;
};

} // namespace cia_odeint::detail

#endif
