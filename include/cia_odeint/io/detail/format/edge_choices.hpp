#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_CHOICES_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_CHOICES_HPP

#include <cia_odeint/io/detail/format/edge_columns.hpp>
#include <cia_odeint/io/detail/link_collector.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Settles the column of an edge list's lengths, and says which columns were chosen.
class edge_choices {
public:
    /// `names` may be empty. `width` is the number of columns.
    edge_choices(link_collector& links, edge_columns& columns, std::vector<std::string_view> names,
                 std::size_t width)
        : links_(links), options_(links.options), columns_(columns), names_(std::move(names)),
          width_(width), has_weights_(columns.weight) {}

    /// A heading decides. Otherwise it is the weights, the third column, or the one after the ends.
    void choose_length() {
        if (is_value_given())
            return;
        if (const auto headed = find_length(names_); headed && !is_end(*headed))
            columns_.weight = headed;
        else if (!columns_.weight)
            columns_.weight = is_end(2) ? std::max(columns_.source, columns_.target) + 1 : 2;
        if (*columns_.weight >= width_)
            links_.file.fail(0, "no column of lengths follows the nodes in ",
                             called(columns_.source), " and ", called(columns_.target),
                             "; name one by ", links_.option("weight_column", "K"));
    }

    /// `other` is a further column that the format reads.
    void note(std::size_t other) const {
        std::string ignored;
        std::size_t count = 0;
        for (std::size_t column = 0; column < width_; ++column)
            if (!is_end(column) && column != columns_.weight && column != columns_.type &&
                column != other && ++count <= 8)
                ignored += message(count > 1 ? ", " : "", column + 1, heading(column));
        const link_quantity& quantity = links_.quantity;
        if (count > 0 && !options_.unweighted)
            links_.notes.push_back(message(
                count > 1 ? "columns " : "column ", ignored, count > 8 ? " and more" : "",
                count > 1 ? " are" : " is", " ignored; ", links_.option("weight_column", "K"),
                " reads ", quantity.name, "s from column K",
                columns_.weight && !is_value_given() ? ", in place of " + called(*columns_.weight)
                                                     : ""));
        if (count > 0 && !options_.columns && !options_.column_names)
            links_.notes.push_back("the links join the nodes in " + called(columns_.source) +
                                   " and " + called(columns_.target) + "; " +
                                   links_.option("columns", "I,J") + " chooses others");
        if (quantity.is_length && !is_value_given() && columns_.weight &&
            (!names_.empty() || has_weights_) && find_length(names_) != columns_.weight)
            links_.notes.push_back("no column is headed \"length\", so the lengths are " +
                                   called(*columns_.weight));
    }

private:
    bool is_end(std::size_t column) const {
        return column == columns_.source || column == columns_.target;
    }
    bool is_value_given() const { return options_.weight_column || !options_.weight_name.empty(); }

    std::string heading(std::size_t column) const {
        return column < names_.size() && !names_[column].empty() ? " " + quoted_text(names_[column])
                                                                 : "";
    }
    std::string called(std::size_t column) const {
        return message("column ", column + 1, heading(column));
    }

    link_collector& links_;
    const read_options& options_;
    edge_columns& columns_;
    std::vector<std::string_view> names_;
    std::size_t width_;
    bool has_weights_; // Whether the file calls a column its weights.
};

} // namespace cia_odeint::detail

#endif
