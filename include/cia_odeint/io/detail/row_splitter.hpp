#ifndef CIA_ODEINT_IO_DETAIL_ROW_SPLITTER_HPP
#define CIA_ODEINT_IO_DETAIL_ROW_SPLITTER_HPP

#include <cia_odeint/io/detail/text_file.hpp>

#include <algorithm>
#include <cstddef>
#include <forward_list>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

struct table_row_text {
    std::size_t line = 0;
    std::size_t offset = 0;
    std::vector<std::string_view> cells; ///< Trimmed, and without empty ones at the end.
    std::size_t width = 0;               ///< With those.
    std::forward_list<std::string> unescaped;

    std::size_t size() const { return cells.size(); }
    std::string_view operator[](std::size_t i) const {
        return i < cells.size() ? cells[i] : std::string_view();
    }
};

/// Cuts a file into rows of cells. A delimiter of ' ' stands for any run of blanks. Quotes may hold
/// delimiters, line ends, and quotes that are doubled.
class row_splitter {
public:
    explicit row_splitter(const text_file& source) : file_(&source), text_(source.text) {}

    char delimiter = ' ';
    std::size_t offset = 0;
    std::size_t line = 1;

    bool at_end() const { return offset >= text_.size(); }

    /// The rest of the present line.
    std::string_view peek_line() const {
        const std::string_view rest = text_.substr(offset, text_.find('\n', offset) - offset);
        if (rest.size() > file_->limits.line_bytes)
            file_->fail(line, "the line is longer than the limit of ", file_->limits.line_bytes,
                        " bytes");
        return rest;
    }

    void skip_line() {
        offset = std::min(text_.size(), offset + peek_line().size() + 1);
        ++line;
    }

    void split(table_row_text& row) {
        row.line = line;
        row.offset = offset;
        row.cells.clear();
        row.unescaped.clear();
        end_ = offset + peek_line().size();
        if (delimiter == ' ')
            split_at_blanks(row);
        else
            split_at_delimiter(row);
        row.width = row.cells.size();
        while (!row.cells.empty() && row.cells.back().empty())
            row.cells.pop_back();
        offset = std::min(text_.size(), end_ + 1);
        ++line;
    }

private:
    void skip_blanks() {
        while (offset < end_ && is_blank(text_[offset]) &&
               (text_[offset] != delimiter || delimiter == ' '))
            ++offset;
    }

    void split_at_blanks(table_row_text& row) {
        const char* const text = text_.data();
        for (skip_blanks(); offset < end_; skip_blanks()) {
            if (text[offset] == '"' && take_quoted(row))
                continue;
            const char* const first = text + offset;
            const char* last = first;
            while (static_cast<unsigned char>(*last) > ' ' ||
                   (last != text + end_ && !is_blank(*last)))
                ++last;
            std::string_view cell(first, static_cast<std::size_t>(last - first));
            offset += cell.size();
            if (((*first | last[-1]) & 0x80) != 0)
                cell = trimmed(cell);
            if (cell == "#" || cell == "%") // A comment ends the line.
                return;
            row.cells.push_back(cell);
        }
    }

    void split_at_delimiter(table_row_text& row) {
        for (;; ++offset) {
            skip_blanks();
            if (offset == end_ || text_[offset] != '"' || !take_quoted(row)) {
                const std::size_t first = offset;
                if (offset < end_ && text_[offset] == '\'')
                    skip_geometry();
                while (offset < end_ && text_[offset] != delimiter)
                    ++offset;
                row.cells.push_back(trimmed(text_.substr(first, offset - first)));
            }
            if (offset == end_)
                return;
        }
    }

    /// Tables of power lines have cells such as 'LINESTRING (0 1, 2 3)', in apostrophes.
    void skip_geometry() {
        const std::string_view rest = text_.substr(offset + 1, end_ - offset - 1);
        if (is_one_of(rest.substr(0, rest.find_first_of(" (")),
                      {"LINESTRING", "MULTILINESTRING", "POLYGON", "MULTIPOLYGON"}) &&
            contains(rest, ")'"))
            offset += rest.find(")'") + 3;
    }

    /// False, with nothing taken, if the quotes only begin the cell, as in `"Doc" Smith`.
    bool take_quoted(table_row_text& row) {
        const auto ends_cell = [&](std::size_t at) {
            while (delimiter != ' ' && at < text_.size() && text_[at] == ' ')
                ++at;
            return at >= text_.size() || text_[at] == delimiter || is_blank(text_[at]);
        };
        const auto is_escape = [&](std::size_t at) { // R writes \" for a quote.
            return text_[at + 1] == '"' &&
                   (text_[at] == '"' ||
                    (text_[at] == '\\' && !ends_cell(at + 2) &&
                     (text_[at + 2] != '"' || ends_cell(at + 3)) && delimiter == ' '));
        };
        std::size_t close = offset + 1;
        bool escapes = false;
        for (;; ++close) {
            if (close >= text_.size() || close - offset > file_->limits.line_bytes)
                file_->fail(line, "a quote opens here and never closes");
            if (close + 1 < text_.size() && is_escape(close)) {
                escapes = true;
                ++close;
            } else if (text_[close] == '"') {
                break;
            }
        }
        if (!ends_cell(close + 1)) {
            if (close > end_)
                file_->fail(line, "a quote opens here and never closes");
            return false;
        }
        std::string_view cell = text_.substr(offset + 1, close - offset - 1);
        line += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
        if (escapes) {
            std::string& plain = row.unescaped.emplace_front();
            for (std::size_t at = offset + 1; at < close; ++at)
                plain += text_[is_escape(at) ? ++at : at];
            cell = plain;
        }
        row.cells.push_back(trimmed(cell));
        offset = close + 1;
        if (offset > end_)
            end_ = offset + peek_line().size();
        skip_blanks();
        return true;
    }

    const text_file* file_;
    std::string_view text_;
    std::size_t end_ = 0;
};

} // namespace cia_odeint::detail

#endif
