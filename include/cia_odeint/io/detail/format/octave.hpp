#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_OCTAVE_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_OCTAVE_HPP

#include <cia_odeint/io/detail/array_choice.hpp>
#include <cia_odeint/io/detail/format/network_format.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// Octave's text. Each variable has comments such as "# type: matrix", and then its values: row by
/// row, as the entries of a sparse matrix, or by columns below a line with the extents.
class octave_reader {
public:
    explicit octave_reader(const text_file& file) : file_(file) {
        for (row_splitter lines(file); !lines.at_end(); lines.skip_line()) {
            const std::string_view line = trimmed(lines.peek_line());
            const std::size_t colon = line.find(':');
            if (!starts_with(line, "#") || colon == std::string_view::npos)
                continue;
            const std::string_view key = trimmed(line.substr(1, colon - 1));
            const std::string_view value = trimmed(line.substr(colon + 1));
            if (key == "name")
                all_.push_back({{std::string(value), {}}, lines});
            else if (!all_.empty())
                describe(all_.back(), key, value, lines);
        }
    }

    /// A lone table that is not square is left to the reader of edge lists.
    static bool is_marked(const file_start& start, const read_options& options) {
        const auto has = [&](std::string_view comment) {
            return start.any_leading_line([&](std::string_view line, std::string_view /*rest*/) {
                return starts_with(line, comment);
            });
        };
        if (options.columns || options.weight_column || !has("# name:") || !has("# type:"))
            return false;
        const std::vector<variable> all = octave_reader(start.file).all_;
        return std::any_of(all.begin(), all.end(), [&](const variable& one) {
            return one.is_real && one.array.shape.size() >= 2 &&
                   (all.size() > 1 || one.is_sparse || one.by_columns ||
                    one.array.shape[0] == one.array.shape[1]);
        });
    }

    void read(link_collector& links) {
        all_.erase(std::remove_if(all_.begin(), all_.end(),
                                  [](const variable& one) {
                                      return !one.is_real || one.array.shape.size() < 2 ||
                                             (one.is_sparse && one.array.shape.size() > 2);
                                  }),
                   all_.end());
        std::vector<named_array> arrays;
        arrays.reserve(all_.size());
        for (const variable& one : all_)
            arrays.push_back(one.array);
        const array_choice choice(links, arrays);
        links.format = "Octave's matrix " + choice.name();
        const variable& one = all_[choice.index];
        const std::vector<double> values = values_of(one);
        if (!one.is_sparse)
            return choice.add_dense([&](std::size_t k) { return values[k]; }, one.by_columns, true);
        array_matrix matrix(links, one.array.shape[0], one.array.shape[1]);
        for (std::size_t k = 0; k < values.size(); k += 3)
            matrix.add(values[k] - 1, values[k + 1] - 1, values[k + 2]);
        links.add_up_entries();
    }

private:
    struct variable {
        named_array array;
        row_splitter last_heading; // The values follow this line.
        bool is_real = false;
        bool is_sparse = false;
        bool by_columns = false;
        std::uint64_t entries = 0;
    };

    static void describe(variable& one, std::string_view key, std::string_view value,
                         row_splitter lines) {
        if (key == "type") {
            one.is_sparse = contains(value, "sparse");
            one.is_real = contains(value, "matrix") && !contains(value, "complex") &&
                          !contains(value, "diagonal") && !contains(value, "permutation");
        } else if (key == "nnz") {
            one.entries = parse_count(value).value_or(0);
        } else if (key == "rows" || key == "columns") {
            one.array.shape.push_back(parse_count(value).value_or(0));
        } else if (key == "ndims") {
            one.by_columns = true;
            lines.skip_line();
            for (const std::string_view extent : words_of(lines.peek_line()))
                one.array.shape.push_back(parse_count(extent).value_or(0));
        } else {
            return;
        }
        one.last_heading = lines;
    }

    std::vector<double> values_of(const variable& one) const {
        std::vector<double> values;
        row_splitter lines = one.last_heading;
        for (lines.skip_line(); !lines.at_end() && !starts_with(trimmed(lines.peek_line()), "#");
             lines.skip_line())
            for (const std::string_view word : words_of(lines.peek_line())) {
                const auto value = parse_number(word);
                if (!value && !is_one_of(word, {"NaN", "NA", "Inf", "-Inf"}))
                    file_.fail(lines.line, quoted_text(word), " is not a number");
                values.push_back(value.value_or(contains(word, "Inf") ? HUGE_VAL : std::nan("")));
            }
        double declared = 1;
        for (const std::uint64_t extent : one.array.shape)
            declared *= to_double(extent);
        if (one.is_sparse)
            declared = 3 * to_double(one.entries);
        if (to_double(values.size()) != declared)
            file_.fail(one.last_heading.line, quoted_text(one.array.name), " needs ", declared,
                       " numbers, but ", values.size(), " follow; the file may be cut off");
        return values;
    }

    const text_file& file_;
    std::vector<variable> all_;
};

inline constexpr network_format octave_format{
    file_format::octave, octave_reader::is_marked,
    [](link_collector& links) { octave_reader(links.file).read(links); }};

} // namespace cia_odeint::detail

#endif
