#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_ROW_LIKENESS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_ROW_LIKENESS_HPP

#include <cia_odeint/detail/plain_vector.hpp>
#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/detail/row_matrix.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cia_odeint::detail {

/// How far the rows of a matrix resemble each other. Blocks and shared sums have nothing to find
/// where they do not, as in random graphs. Both are means over the entries.
struct row_likeness {
    double share = 0;  ///< Of a row's entries of one weight, that its most similar row has too.
    double length = 0; ///< The number of those entries.
};

/// From a sample of rows, in one pass over the entries: each sampled row counts in one byte.
inline row_likeness likeness_of(const row_matrix& matrix) {
    constexpr std::size_t width = 16;
    constexpr std::size_t samples = 2 * width;
    constexpr std::size_t most_columns = 255;
    using counts = std::array<std::uint8_t, samples>;
    using bytes = plain_vector<std::uint8_t, width>::type;
    using halves = std::array<bytes, 2>;
    row_likeness result;
    if (matrix.entries() == 0)
        return result;

    std::vector<counts> marks(1); // The first stands for all columns outside the sample.
    std::vector<std::uint16_t> mark_of(matrix.size());
    std::array<std::size_t, samples> rows{};
    counts lengths{};
    random_stream random(0);
    std::vector<node_index> alike;
    for (std::size_t s = 0; s < samples; ++s) {
        const std::size_t entry = (s * matrix.entries() + random.below(matrix.entries())) / samples;
        rows[s] = static_cast<std::size_t>(
            std::upper_bound(matrix.begin.begin(), matrix.begin.end(), entry) -
            matrix.begin.begin() - 1);
        alike.clear();
        matrix.for_each_in_row(rows[s], [&](node_index column, double value) {
            if (value == matrix.value(entry))
                alike.push_back(column);
        });
        result.length += to_double(alike.size()) / samples;
        for (std::size_t i = 0, step = divide_up(alike.size(), most_columns); i < alike.size();
             i += step, ++lengths[s]) {
            if (mark_of[alike[i]] == 0) {
                mark_of[alike[i]] = static_cast<std::uint16_t>(marks.size());
                marks.emplace_back();
            }
            marks[mark_of[alike[i]]][s] = 1;
        }
    }

    halves highest{};
    for (std::size_t row = 0, next = 0; row < matrix.size(); ++row) {
        bytes low{};
        bytes high{};
        for (std::size_t e = matrix.begin[row]; e < matrix.begin[row + 1]; ++e) {
            const auto mark = same_bits<halves>(marks[mark_of[matrix.column[e]]]);
            low += mark[0];
            high += mark[1];
        }
        for (; next < samples && rows[next] == row; ++next) { // A row does not count for itself.
            counts others{};
            others.fill(0xff);
            others[next] = 0;
            low &= same_bits<halves>(others)[0];
            high &= same_bits<halves>(others)[1];
        }
        highest = {low > highest[0] ? low : highest[0], high > highest[1] ? high : highest[1]};
    }
    const auto best = same_bits<counts>(highest);
    for (std::size_t s = 0; s < samples; ++s) // Two entries in common save nothing.
        result.share += std::max(0.0, best[s] - 2.0) / lengths[s] / samples;
    return result;
}

} // namespace cia_odeint::detail

#endif
