#ifndef CIA_ODEINT_IO_DETAIL_DELIMITER_HPP
#define CIA_ODEINT_IO_DETAIL_DELIMITER_HPP

#include <cia_odeint/io/detail/foreign_formats.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Finds what parts the cells of a table's first lines, in which quoted text is masked.
class delimiter_choice {
public:
    explicit delimiter_choice(std::vector<std::string> lines) : lines_(std::move(lines)) {
        for (const char mark : marks)
            if (chosen == ' ' && parts_most(mark))
                chosen = mark;
        if (chosen == ';' && parts_better(','))
            rival = std::exchange(chosen, ',');
        else if (chosen == ',' && parts_better('|'))
            rival = std::exchange(chosen, '|');
        for (const char mark : marks)
            if (rival == 0 && mark != chosen && mark != '\t' && is_text_in_most(mark))
                rival = mark;
    }

    /// The first of tab, semicolon, comma and bar that parts most rows, and otherwise blanks.
    char chosen = ' ';
    char rival = 0; ///< Another mark that may part the cells, if there is one.

    static const char* name_of(char mark) {
        return mark == '\t'  ? "tabs"
               : mark == ';' ? "semicolons"
               : mark == ',' ? "commas"
               : mark == '|' ? "bars"
                             : "blanks";
    }

private:
    static constexpr std::string_view marks = "\t;,|";

    /// Whether a line's first cell would be several, as in "1 2 0,5".
    static bool has_words_before(std::string_view line, char mark) {
        const std::size_t end = line.find(mark);
        const std::string_view first = trimmed(line.substr(0, end));
        const std::size_t gap = first.find_first_of(" \t");
        if (gap == std::string_view::npos)
            return false;
        const std::string_view rest = trimmed(first.substr(gap));
        const std::size_t second_gap = rest.find_first_of(" \t");
        const bool decimal = mark == ',' && second_gap != std::string_view::npos &&
                             parse_number(trimmed(line.substr(line.find_last_of(" \t", end))));
        return decimal ||
               (parse_number(first.substr(0, gap)) && parse_number(rest.substr(0, second_gap)));
    }

    /// Whether the cell after the first tab would be several numbers, as in "1<tab>2 0.5".
    static bool has_numbers_after(std::string_view line) {
        const std::string_view rest = line.substr(line.find('\t') + 1);
        const std::vector<std::string_view> words = words_of(rest.substr(0, rest.find('\t')));
        return words.size() > 1 && parse_number(words[0]) && parse_number(words[1]) &&
               parse_number(trimmed(line.substr(0, line.find('\t'))));
    }

    bool parts_most(char mark) const {
        std::size_t parted = 0;
        std::size_t wordy = 0;
        for (const std::string& line : lines_)
            if (line.find(mark) != std::string::npos) {
                ++parted;
                wordy += has_words_before(line, mark) || (mark == '\t' && has_numbers_after(line))
                             ? 1U
                             : 0U;
            }
        const bool last_parted = parted > 0 && lines_.back().find(mark) != std::string::npos;
        return 2 * parted + (last_parted ? 1 : 0) > lines_.size() && 2 * wordy < parted;
    }

    /// Whether the chosen delimiter leaves the mark within a cell, and not as a decimal comma.
    bool is_text_in(std::string_view line, char mark) const {
        const std::string ends = chosen == ' ' ? " \t" : std::string(1, chosen);
        while (!line.empty()) {
            const std::string_view cell = line.substr(0, line.find_first_of(ends));
            line.remove_prefix(std::min(line.size(), cell.size() + 1));
            if (cell.find(mark) < cell.size() - (line.empty() ? 1 : 0) &&
                !parse_number(trimmed(cell)))
                return true;
        }
        return false;
    }

    bool is_text_in_most(char mark) const {
        return 2 * static_cast<std::size_t>(std::count_if(
                       lines_.begin(), lines_.end(),
                       [&](const std::string& line) { return is_text_in(line, mark); })) >
               lines_.size();
    }

    /// Whether all rows below the titles have the mark equally often, while some lack the chosen
    /// one.
    bool parts_better(char mark) const {
        const auto count = [&](const std::string& line) {
            return std::count(line.begin(), line.end(), mark);
        };
        const auto lacks_chosen = [&](const std::string& line) {
            return line.find(chosen) == std::string::npos;
        };
        const auto is_even = [&](const std::string& line) {
            return count(line) == count(lines_.back());
        };
        const auto first = std::find_if(lines_.begin(), lines_.end(), [&](const std::string& line) {
            return is_even(line) || !lacks_chosen(line);
        });
        return is_text_in(lines_.back(), mark) && std::all_of(first, lines_.end(), is_even) &&
               std::any_of(first, lines_.end(), lacks_chosen);
    }

    std::vector<std::string> lines_;
};

} // namespace cia_odeint::detail

#endif
