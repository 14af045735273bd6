#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_RING_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_RING_HPP

#include <cia_odeint/network/detail/form/ring_form.hpp>
#include <cia_odeint/network/detail/planner/planning.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

// Finds a ring in A: an order of the nodes and a reach r, such that most rows have one weight on
// the r places to either side. If n(r) rows have all those links, the ring saves about 2 r n(r)
// entries, and `fit_ring` takes the r for which that is largest. It tries the user's order, and one
// that `ring_walk` recovers from the links. Both take about one pass over the entries, up to a
// constant.
namespace cia_odeint::detail {

/// Orders the nodes along a hidden ring.
///
/// Two nodes of a ring have fewer neighbours in common the further apart they are. So the walk
/// ranks an anchor's neighbours by that count, places the nearer ones ahead of it, and makes the
/// last of them the next anchor. A step costs degree^2 and places degree / 4 nodes: O(entries).
class ring_walk {
public:
    explicit ring_walk(const row_matrix& matrix)
        : matrix_(matrix), placed_(matrix.size()), marks_(matrix.size()) {
        const std::size_t degree = matrix.entries() / std::max<std::size_t>(1, matrix.size());
        // Further than this the count stops falling, as neighbourhoods meet round the back.
        const std::size_t stride =
            std::max<std::size_t>(1, std::min(degree / 4, (matrix.size() - degree) / 2));
        for (std::size_t start = 0; start < matrix.size(); ++start) {
            if (placed_[start])
                continue;
            place(start);
            std::size_t previous = start;
            std::size_t anchor = start;
            while (work_ < 16 * matrix.entries() &&
                   advance(previous, anchor, anchor == start ? 1 : stride))
                previous = std::exchange(anchor, order_.back());
        }
    }

    std::vector<node_index> take_order() { return std::move(order_); }

private:
    void place(std::size_t node) {
        placed_[node] = true;
        order_.push_back(to_index(node));
    }

    void toggle(std::size_t node, unsigned bit) {
        matrix_.for_each_in_row(
            node, [&](std::size_t l, double /*weight*/) { marks_[l] ^= l == node ? 0 : bit; });
        marks_[node] ^= bit;
    }

    bool advance(std::size_t previous, std::size_t anchor, std::size_t most) {
        toggle(anchor, 1);
        toggle(previous, 2);
        ahead_.clear();
        matrix_.for_each_in_row(anchor, [&](node_index node, double /*weight*/) {
            if (placed_[node])
                return;
            work_ += matrix_.length(node);
            std::ptrdiff_t with_anchor = marks_[node] & 1U;
            std::ptrdiff_t with_previous = marks_[node] >> 1;
            matrix_.for_each_in_row(node, [&](std::size_t l, double /*weight*/) {
                with_anchor += l == node ? 0 : marks_[l] & 1U;
                with_previous += l == node ? 0 : marks_[l] >> 1;
            });
            if (with_anchor > with_previous || previous == anchor)
                ahead_.emplace_back(-with_anchor, node);
        });
        toggle(anchor, 1);
        toggle(previous, 2);
        std::sort(ahead_.begin(), ahead_.end());
        for (std::size_t i = 0; i < std::min(most, ahead_.size()); ++i)
            place(ahead_[i].second);
        return !ahead_.empty();
    }

    const row_matrix& matrix_;
    std::size_t work_ = 0; // Where there is no ring, steps may place few nodes; so it is bounded.
    std::vector<bool> placed_;
    std::vector<unsigned> marks_;
    std::vector<node_index> order_;
    std::vector<std::pair<std::ptrdiff_t, node_index>> ahead_;
};

/// The ring, in this order, that saves most corrections, and how many it saves.
inline std::pair<plan, double> fit_ring(const row_matrix& matrix, node_order order) {
    const std::size_t size = matrix.size();
    if (size == 0)
        return {plan(0), 0.0};
    std::vector<double> sample;
    for (std::size_t e = 0; e < matrix.entries(); e += 1 + matrix.entries() / 1024)
        sample.push_back(matrix.value(e));
    const double weight = most_frequent(sample);
    // A row belongs to a ring only up to the reach at which it lacks a link.
    std::vector<std::size_t> whole_reach(size);
    std::vector<double> rows_with(size / 2 + 1);
    std::vector<int> sides;
    std::size_t loops = 0;
    for (std::size_t row = 0; row < size; ++row) {
        sides.assign(matrix.length(order.node_at(row)) / 2 + 2, 0);
        matrix.for_each_in_row(order.node_at(row), [&](std::size_t l, double /*value*/) {
            const std::size_t gap = (row + size - order.position_of(l)) % size;
            if (std::min(gap, size - gap) < sides.size())
                ++sides[std::min(gap, size - gap)];
        });
        while (sides[whole_reach[row] + 1] == 2)
            ++rows_with[++whole_reach[row]];
        loops += matrix.at(order.node_at(row), order.node_at(row)) == weight ? 1U : 0U;
    }
    ring_matrix ring{size, 0, weight, 2 * loops > size ? 0 : -weight};
    const double matching = static_cast<double>(std::count(sample.begin(), sample.end(), weight)) /
                            to_double(std::max<std::size_t>(1, sample.size()));
    double best = 0;
    for (std::size_t reach = 1; 2 * reach < size; ++reach)
        if (const double saved = 2 * to_double(reach) * rows_with[reach] * matching; saved > best) {
            best = saved;
            ring.reach = reach;
        }
    for (std::size_t row = 0; row < size; ++row)
        if (whole_reach[row] < ring.reach)
            ring.absent.push_back(to_index(row));
    plan forms(size, std::make_shared<node_order>(std::move(order)));
    return {forms.add<ring_form>(std::move(ring)), best};
}

/// Whether a good part of the nodes are linked to the two before them and the two after them.
inline bool links_successive_nodes(const row_matrix& matrix) {
    const std::size_t size = matrix.size();
    std::size_t sampled = 0;
    std::size_t linked = 0;
    for (std::size_t m = 2; m + 2 < size; m += 1 + size / 61, ++sampled)
        linked += matrix.at(m, m - 2) != 0 && matrix.at(m, m - 1) != 0 &&
                          matrix.at(m, m + 1) != 0 && matrix.at(m, m + 2) != 0
                      ? 1U
                      : 0U;
    return 8 * linked > sampled;
}

/// Whether the degrees are nearly equal, as they are on a ring: their standard deviation is at most
/// half their mean. That also keeps the walk linear.
inline bool has_even_degrees(const row_matrix& matrix) {
    double squares = 0;
    for (std::size_t m = 0; m < matrix.size(); ++m)
        squares += to_double(matrix.length(m)) * to_double(matrix.length(m));
    const double entries = to_double(matrix.entries());
    return squares * to_double(matrix.size()) <= 1.25 * entries * entries;
}

/// The better ring of the given order and the walk's, and the corrections that it saves.
inline std::pair<plan, double> find_ring(const row_matrix& matrix) {
    std::pair<plan, double> given = fit_ring(matrix, node_order());
    if (!has_even_degrees(matrix) || given.second > 0.9 * to_double(matrix.entries()))
        return given;
    std::pair<plan, double> walked = fit_ring(matrix, node_order(ring_walk(matrix).take_order()));
    return walked.second > given.second ? walked : given;
}

inline void draft_ring(planning& job) {
    constexpr double least_share = 0.25; // Of the entries, that the ring must account for.
    if (!job.wants(plan_kind::ring,
                   job.repays(0.5 * job.likeness.share(), cost::ring_search) &&
                       (has_even_degrees(job.matrix) || links_successive_nodes(job.matrix))))
        return;
    auto [forms, saved] = find_ring(job.matrix);
    if (job.wants(plan_kind::ring, saved > least_share * to_double(job.matrix.entries())))
        job.offer(plan_kind::ring, subtract(job.matrix, std::move(forms)).packed());
}

} // namespace cia_odeint::detail

#endif
