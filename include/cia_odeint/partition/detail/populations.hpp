#ifndef CIA_ODEINT_PARTITION_DETAIL_POPULATIONS_HPP
#define CIA_ODEINT_PARTITION_DETAIL_POPULATIONS_HPP

#include <cia_odeint/detail/row_matrix.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

// Two nodes are as far apart as their rows and columns are, in the sum of squares. Centres are
// picked by the farthest-first rule of Gonzalez, "Clustering to minimize the maximum intercluster
// distance", Theor. Comput. Sci. 38 (1985) 293. Each of at most 64 centres costs one pass over the
// entries.
namespace cia_odeint::detail {

/// Whether it has weights, and links between nearly all pairs.
inline bool is_all_linked(const row_matrix& matrix) {
    const double size = to_double(matrix.size());
    return matrix.weighted() && to_double(matrix.entries()) >= 0.95 * size * (size - 1);
}

/// For each node, the squared distance of its row and column from those of one node. The entries
/// between the two, and self-loops, do not count.
inline std::vector<double> distances_from(const row_matrix& matrix, std::size_t centre,
                                          double unit) {
    std::vector<double> row(matrix.size());
    std::vector<double> column(matrix.size());
    double own = 0;
    for (std::size_t node = 0; node < matrix.size(); ++node)
        if (node != centre) {
            row[node] = matrix.at(centre, node) / unit;
            column[node] = matrix.at(node, centre) / unit;
            own += row[node] * row[node] + column[node] * column[node];
        }
    std::vector<double> distances(matrix.size(), own);
    for (std::size_t m = 0; m < matrix.size(); ++m) {
        double sum = -row[m] * row[m] - column[m] * column[m];
        matrix.for_each_in_row(m, [&, scale = 1 / unit](std::size_t l, double a) {
            a *= l == m || l == centre || m == centre ? 0 : scale;
            sum += a * (a - 2 * row[l]);
            distances[l] += a * (a - 2 * column[m]);
        });
        distances[m] += sum;
    }
    distances[centre] = 0;
    return distances;
}

/// Where all nodes are linked, the links tell nothing, but the members of a population have about
/// the same weights to and from all others.
///
/// It picks as a centre the node furthest from all centres so far. That distance drops once each
/// population has one, and then stays at the level of the noise. Empty if there is no such drop.
inline std::optional<std::vector<node_index>> populations_of(const row_matrix& matrix) {
    constexpr std::size_t most_centres = 64;
    constexpr double least_drop = 1.5;
    double unit = 0;
    for (const double a : matrix.values)
        unit = std::max(unit, std::abs(a));
    if (!is_all_linked(matrix) || matrix.size() < 4 || unit < 1e-300)
        return std::nullopt;
    const double rounding = 1e-12 * to_double(matrix.size());
    std::vector<double> nearest(matrix.size(), HUGE_VAL);
    std::vector<std::vector<node_index>> labels; // For each number of centres, from 1.
    std::vector<double> radii;                   // Likewise.
    for (std::size_t centre = 0; labels.size() < std::min(most_centres, matrix.size() / 2);) {
        labels.push_back(labels.empty() ? std::vector<node_index>(matrix.size()) : labels.back());
        const std::vector<double> distances = distances_from(matrix, centre, unit);
        for (std::size_t node = 0; node < matrix.size(); ++node)
            if (distances[node] < nearest[node]) {
                nearest[node] = distances[node];
                labels.back()[node] = to_index(labels.size() - 1);
            }
        centre = static_cast<std::size_t>(std::max_element(nearest.begin(), nearest.end()) -
                                          nearest.begin());
        radii.push_back(std::max(0.0, nearest[centre]));
        if (radii.back() <= rounding)
            break;
    }
    if (radii[0] <= rounding)
        return std::nullopt;
    const double slight = radii[0] / 500; // So that a few odd links make no populations.
    const auto drop = [&](std::size_t k) { return (radii[k - 1] + slight) / (radii[k] + slight); };
    std::size_t best = 1;
    for (std::size_t k = 2; k < radii.size(); ++k)
        best = drop(k) > drop(best) ? k : best;
    // Where weights change smoothly along a line, each further centre gains up to a factor of 4.
    const bool levels_off =
        drop(best) >= 8 || (2 * best + 4 < radii.size() && radii[best] <= 2 * radii.back());
    std::vector<std::size_t> sizes(best + 1);
    for (const node_index label : labels[best])
        ++sizes[label];
    if (drop(best) < least_drop || !levels_off ||
        std::count_if(sizes.begin(), sizes.end(), [](std::size_t size) { return size > 1; }) < 2)
        return std::nullopt;
    return labels[best];
}

} // namespace cia_odeint::detail

#endif
