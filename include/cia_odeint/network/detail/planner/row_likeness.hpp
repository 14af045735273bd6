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
/// where they do not, as in random graphs.
struct row_likeness {
    static constexpr std::size_t samples = 32;

    /// An entry is drawn at random. Its set is the columns of its row that have its weight.
    struct sample {
        double length = 0; ///< The size of the set.
        double share = 0;  ///< The share of the set that the most similar other row has too.
    };
    std::array<sample, samples> sampled{};

    template <class Measure>
    double mean(Measure measure) const {
        double sum = 0;
        for (const sample& one : sampled)
            sum += measure(one);
        return sum / samples;
    }
    double share() const {
        return mean([](sample one) { return one.share; });
    }
};

/// Compares 32 sets with every row, in one pass over the entries. Each column has a byte for each
/// set, which is 1 if the set holds it. Adding those bytes along a row gives its overlap with all
/// 32 at once. A set is thinned to 255 columns, so that no byte overflows.
inline row_likeness likeness_of(const row_matrix& matrix) {
    constexpr std::size_t samples = row_likeness::samples;
    constexpr std::size_t most_columns = 255;
    using counts = std::array<std::uint8_t, samples>;
    using bytes = plain_vector<std::uint8_t, samples / 2>::type;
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
        result.sampled[s].length = to_double(alike.size());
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
        result.sampled[s].share = std::max(0.0, best[s] - 2.0) / lengths[s];
    return result;
}

} // namespace cia_odeint::detail

#endif
