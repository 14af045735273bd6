#ifndef CIA_ODEINT_IO_DETAIL_TABLE_HPP
#define CIA_ODEINT_IO_DETAIL_TABLE_HPP

#include <cia_odeint/io/detail/delimiter.hpp>
#include <cia_odeint/io/detail/digit_groups.hpp>
#include <cia_odeint/io/detail/option_text.hpp>
#include <cia_odeint/io/detail/row_splitter.hpp>

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Titles and a header must lie within this many rows of the start.
inline constexpr std::size_t most_leading_rows = 20;

/// The one reader of everything that is a table. It finds the delimiter from the first rows, and
/// passes over comments and empty rows.
class table {
public:
    using row = table_row_text;

    /// Finds the delimiter if it is given as 0.
    explicit table(const text_file& source, char delimiter = 0) : file(source), rows_(source) {
        const std::string first = at_start();
        const delimiter_choice found(first_lines());
        rows_.delimiter = delimiter != 0 ? delimiter : !first.empty() ? first[0] : found.chosen;
        rival_ = delimiter == 0 && first.empty() ? found.rival : '\0';
        const row_splitter start = rows_;
        for (row one; sample.size() < sample_rows && rows_.offset < sample_bytes(sample.size()) &&
                      next(one);) {
            sample.push_back(std::exchange(one, {}));
            comments_above_.push_back(std::exchange(inner_comments, 0));
        }
        comments_above_.push_back(std::exchange(inner_comments, 0));
        comments_above_[0] = static_cast<std::size_t>(
            std::count_if(comments.begin(), comments.end(),
                          [&](std::string_view line) { return looks_like_row(line); }));
        while (!sample.empty() && std::all_of(sample.begin(), sample.end(), [&](const row& one) {
            return one[margin_].empty() && one.size() > margin_;
        }))
            ++margin_;
        for (row& one : sample) {
            drop_margin(one);
            for (const std::string_view cell : one.cells)
                decimal_commas_ |=
                    contains(cell, ",") && !may_group(cell, ',') && parse_number(cell);
        }
        decimal_commas_ |= rows_.delimiter == ';' && has_number_with(',');
        rows_ = start;
        sampled_ = true;
    }

    const text_file& file;
    std::vector<row> sample;                ///< The first rows.
    std::vector<std::string_view> comments; ///< The lines before them.
    std::size_t inner_comments = 0;         ///< Lines among the rows that were taken as comments.

    char delimiter() const { return rows_.delimiter; }

    bool next(row& into) {
        while (!rows_.at_end()) {
            if (skip_comment())
                continue;
            rows_.split(into);
            drop_margin(into);
            drop_name(into);
            if (into.size() > 0)
                return true;
        }
        return false;
    }

    void require_rows() const {
        if (sample.empty())
            file.fail(0, file.text.empty()
                             ? "it is empty"
                             : "there is no network in it: all its lines are empty or comments");
    }

    /// Says what a pass through all rows has left in doubt.
    void add_notes(std::vector<std::string>& notes) const {
        if (inner_comments > 0)
            notes.push_back(message(inner_comments,
                                    inner_comments == 1 ? " line among the rows is a comment"
                                                        : " lines among the rows are comments",
                                    "; quote a label that begins with # or %"));
        if (std::string doubt = groups_.note(delimiter()); !doubt.empty())
            notes.push_back(std::move(doubt));
    }

    /// It is empty unless another mark may part the cells. `options` is null for a file that
    /// takes none.
    std::string delimiter_note(const read_options* options = nullptr) const {
        if (rival_ == 0)
            return {};
        return message("cells are parted by ", delimiter_choice::name_of(delimiter()), ", and the ",
                       delimiter_choice::name_of(rival_), " are text within them; ",
                       options != nullptr ? option_text(*options, "delimiter", {rival_})
                                          : message("a first line 'sep=", rival_, "'"),
                       " chooses those");
    }

    /// Makes this row of the sample the next. The comments just above it count as among the rows.
    void seek(std::size_t index) {
        const bool is_sampled = index < sample.size();
        rows_.offset = is_sampled ? sample[index].offset : file.text.size();
        rows_.line = is_sampled ? sample[index].line : 0;
        inner_comments = index < comments_above_.size() ? comments_above_[index] : 0;
    }

    /// R's write.table gives each row a name, and that column no heading. This drops those names if
    /// the rows below this one of the sample have them, and says whether it did.
    bool drop_row_names(std::size_t header) {
        bool counts = true;
        bool is_quoted = true;
        for (std::size_t r = header + 1; r < sample.size(); ++r) {
            if (sample[r].width != sample[header].width + 1)
                return false;
            counts = counts && sample[r][0] == std::to_string(r - header);
            is_quoted = is_quoted && file.text[sample[r].offset] == '"';
        }
        const auto below = sample.begin() + static_cast<std::ptrdiff_t>(header) + 1;
        const auto is_longer = [&](const row& one) { return one.size() > sample[header].size(); };
        // Between commas, a further cell may as well come from a decimal comma.
        if (!(delimiter() == ',' ? counts && is_quoted : counts || is_quoted) ||
            std::none_of(below, sample.end(), is_longer))
            return false;
        named_from_ = below->offset;
        std::for_each(below, sample.end(), [&](row& one) { drop_name(one); });
        return true;
    }

    /// The rows from one of the sample on, but no more than `most`.
    std::size_t count_from(std::size_t index, std::size_t most) {
        seek(index);
        std::size_t count = 0;
        for (row one; count < most && next(one);)
            ++count;
        return count;
    }

    /// The commonest number of cells in a row of the sample. Ties go to the later rows.
    std::size_t usual_width() const {
        std::map<std::size_t, std::size_t> counts;
        std::size_t usual = 0;
        for (const row& one : sample)
            if (++counts[one.size()] >= counts[usual])
                usual = one.size();
        return usual;
    }

    double number(const row& one, std::size_t column, const char* what) {
        const std::string_view cell = one[column];
        const std::optional<double> value = parse_number(cell);
        if (!value)
            file.fail(one.line, what, " in column ", column + 1, " is ",
                      cell.empty() ? "missing"
                                   : quoted_text(cell) + ", which is not a finite number");
        if (may_group(cell, decimal_commas_ ? '.' : ','))
            file.fail(one.line, what, " ", quoted_text(cell), " in column ", column + 1,
                      " may hold a decimal mark or a thousands separator; save the file without "
                      "thousands separators and with one decimal mark");
        groups_.see(cell, one.line);
        return *value;
    }

    /// A cell as a node's label: without the apostrophe that keeps a formula from running.
    static std::string_view label(std::string_view cell) {
        return !cell.empty() && cell[0] == '\'' && looks_like_formula(cell) ? cell.substr(1) : cell;
    }

private:
    static constexpr std::size_t sample_rows = 200;
    static std::size_t sample_bytes(std::size_t rows) {
        return rows < 24 ? std::string::npos : std::size_t{1} << 22;
    }

    bool has_number_with(char mark) const {
        return std::any_of(sample.begin(), sample.end(), [&](const row& one) {
            return std::any_of(one.cells.begin(), one.cells.end(), [&](std::string_view cell) {
                return cell.find(mark) != std::string_view::npos && parse_number(cell);
            });
        });
    }

    static bool is_comment(std::string_view line) {
        for (const char* spreadsheet_error :
             {"#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"})
            if (starts_with(line, spreadsheet_error))
                return false;
        return starts_with(line, "#") || starts_with(line, "%") || starts_with(line, "//");
    }

    /// Takes a spreadsheet's line "sep=;", and returns its delimiter.
    std::string at_start() {
        const std::string_view line = rows_.peek_line();
        if (line.size() != 5 || lower_case(line.substr(0, 4)) != "sep=" || line[4] == '"')
            return {};
        rows_.skip_line();
        return std::string(line.substr(4));
    }

    bool skip_comment() {
        if (const char first = file.text[rows_.offset]; is_digit(first) || first > '/')
            return false;
        const std::string_view line = trimmed(rows_.peek_line());
        if (!is_comment(line) || (hashtags_ && is_hashtag(line)))
            return false;
        if (sample.empty() && !sampled_)
            comments.push_back(line);
        else if (!sample.empty() && rows_.offset > sample[0].offset)
            ++inner_comments;
        rows_.skip_line();
        return true;
    }

    static bool is_hashtag(std::string_view text) {
        return text.size() > 1 && text[0] == '#' &&
               (is_digit(text[1]) || text[1] >= 'A' || (text[1] & 0x80) != 0);
    }

    /// Whether a comment above all rows may be a row with a label such as #ai.
    bool looks_like_row(std::string_view line) const {
        if (!is_hashtag(line) || sample.empty())
            return false;
        const std::string marks = delimiter() == ' ' ? " \t" : std::string(1, delimiter());
        const std::size_t width =
            delimiter() == ' '
                ? words_of(line).size()
                : 1 + static_cast<std::size_t>(std::count(line.begin(), line.end(), delimiter()));
        const std::string_view last = trimmed(line.substr(line.find_last_of(marks) + 1));
        return width == sample[0].width &&
               (parse_number(last) ||
                std::any_of(sample.begin(), sample.end(), [&](const row& one) {
                    return one[0] == last || one[width - 1] == last;
                }));
    }

    void drop_name(row& one) const {
        if (one.offset < named_from_ || one.size() == 0)
            return;
        one.cells.erase(one.cells.begin());
        --one.width;
    }

    void drop_margin(row& one) const {
        if (margin_ == 0 || one.size() == 0)
            return;
        for (std::size_t column = 0; column < margin_; ++column)
            if (!one[column].empty())
                file.fail(one.line, "column ", column + 1,
                          " is empty in the rows above, but not here");
        one.cells.erase(one.cells.begin(),
                        one.cells.begin() + static_cast<std::ptrdiff_t>(margin_));
        one.width -= margin_;
    }

    static std::string outside_quotes(std::string_view line) {
        std::string rest;
        bool inside = false;
        for (const char c : line) {
            inside = inside != (c == '"');
            rest += inside ? 'q' : c;
        }
        return rest;
    }

    /// The present line, and those that a quote carries it into. Leaves `scan` on the last of them.
    std::string_view take_row_text(row_splitter& scan) const {
        row_splitter ahead = scan;
        std::ptrdiff_t quotes = 0;
        for (int lines = 0; lines < 20 && !ahead.at_end(); ++lines, ahead.skip_line()) {
            const std::string_view line = ahead.peek_line();
            if ((quotes += std::count(line.begin(), line.end(), '"')) % 2 == 0) {
                const std::size_t first = std::exchange(scan, ahead).offset;
                return std::string_view(file.text).substr(first,
                                                          ahead.offset + line.size() - first);
            }
        }
        return scan.peek_line();
    }

    /// They have no comments among them, and their quoted text is masked.
    std::vector<std::string> first_lines() {
        std::vector<std::string> lines;
        for (row_splitter scan = rows_; !scan.at_end() && lines.size() < sample_rows &&
                                        scan.offset < sample_bytes(lines.size());
             scan.skip_line()) {
            const std::string_view line = trimmed(scan.peek_line());
            // Labels may begin with #, if some do in later cells.
            for (std::size_t at = 1; at < line.size() && (!is_comment(line) || is_hashtag(line));
                 ++at)
                hashtags_ |= line[at] == '#' && contains(",;\t|", line.substr(at - 1, 1)) &&
                             is_hashtag(line.substr(at));
            if (!line.empty() && (!is_comment(line) || (hashtags_ && is_hashtag(line)))) {
                lines.push_back(outside_quotes(take_row_text(scan)));
                if (lines.back().find_first_of(",;|") != std::string::npos ||
                    (trimmed(lines.back()).find(' ') != std::string::npos && !contains(line, "\t")))
                    lines.back() = trimmed(lines.back());
            }
        }
        return lines;
    }

    row_splitter rows_;
    std::size_t margin_ = 0;                     // Columns on the left that are empty throughout.
    std::size_t named_from_ = std::string::npos; // The offset from which rows begin with a name.
    std::vector<std::size_t> comments_above_;    // For each row of the sample, and for its end.
    digit_groups groups_;
    char rival_ = 0;
    bool decimal_commas_ = false;
    bool hashtags_ = false;
    bool sampled_ = false;
};

} // namespace cia_odeint::detail

#endif
