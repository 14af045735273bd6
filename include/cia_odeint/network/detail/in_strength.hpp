#ifndef CIA_ODEINT_NETWORK_DETAIL_IN_STRENGTH_HPP
#define CIA_ODEINT_NETWORK_DETAIL_IN_STRENGTH_HPP

#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/absolute_products.hpp>
#include <cia_odeint/network/detail/row_totals.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// sum_l |a_ml| where forms of mixed sign overlap, without listing the links of blocks, rings or
/// factors. It starts from the factors, and adds what each further form changes where it has links.
///
/// Nodes that share their groups in all block forms are of one kind, so a row's blocks give all
/// senders of a kind one weight.
class overlapping_strengths {
public:
    explicit overlapping_strengths(const plan& matrix) : size_(matrix.size) {
        collect(matrix);
        // Beside factors a ring is listed. The others are nested windows in the user's order.
        for (const plan* part : parts_)
            if (part->ring.size > 0)
                (rank_ == 0 && part->order->is_identity() ? nested_ : listed_).push_back(part);
        std::sort(nested_.begin(), nested_.end(),
                  [](const plan* a, const plan* b) { return a->ring.reach > b->ring.reach; });
        entries_ = gather_rows(size_, [&](auto&& emit) {
            for (const plan* part : parts_)
                part->sparse.for_each_entry([&](std::size_t m, std::size_t l, double value) {
                    emit(part->order->node_at(m), part->order->node_at(l), value);
                });
        });
        sort_into_kinds();
    }

    struct workspace {
        row_accumulator kinds;
        row_accumulator entries;
        std::vector<double> u; // The row's factors, and then a weight of its blocks.
    };

    /// Empty if the forms cancel so far that the result would be mostly rounding.
    std::optional<double> of(std::size_t node, workspace& space) const {
        std::vector<double>& u = space.u;
        u.clear();
        for (const plan* part : parts_)
            for (std::size_t k = 0; k < part->rank(); ++k)
                u.push_back(part->left(part->order->position_of(node), k));
        u.push_back(0);
        double total = rank_ > 0 ? all_->sum(u.data()) : 0;
        double gross = total;
        const auto change = [&](double before, double after) {
            total += after - before;
            gross += before + after;
        };
        double rings = 0;
        for (const plan* part : nested_) {
            const double width = to_double(part->ring.width());
            change(width * std::abs(rings), width * std::abs(rings + part->ring.weight));
            rings += part->ring.weight;
        }
        weigh_kinds(node, space.kinds);
        space.kinds.drain([&](std::size_t kind, double weight) {
            if (rank_ == 0)
                return add_kind(node, kind, weight, change);
            const double before = trees_[kind].sum(u.data());
            u.back() = weight;
            change(before, trees_[kind].sum(u.data()));
            u.back() = 0;
        });
        list_entries(node, space.entries);
        space.entries.drain([&](std::size_t source, double value) {
            const double base = structured(node, source, u.data());
            change(std::abs(base), std::abs(base + value));
        });
        const bool has_factors = std::any_of(u.begin(), u.end(), [](double x) { return x != 0; });
        if (total > 1e-3 * gross + noise_of(u) || (gross == 0 && !has_factors))
            return total;
        return std::nullopt;
    }

private:
    void collect(const plan& matrix) {
        parts_.push_back(&matrix);
        rank_ += matrix.rank();
        for (const auto& addend : matrix.addends)
            collect(*addend);
    }

    void sort_into_kinds() {
        std::map<std::vector<std::size_t>, std::size_t> kinds;
        std::vector<std::size_t> groups;
        kinds_of_group_.resize(parts_.size());
        magnitudes_.resize(rank_);
        for (std::size_t node = 0; node < size_; ++node) {
            groups.clear();
            for (const plan* part : parts_) {
                groups.push_back(part->blocks.group_of(part->order->position_of(node)));
                for (std::size_t k = 0; k < part->rank(); ++k)
                    right_.push_back(part->right(part->order->position_of(node), k));
            }
            for (std::size_t k = 0; k < rank_; ++k)
                magnitudes_[k] += std::abs(right_[node * rank_ + k]);
            const auto [found, is_new] = kinds.try_emplace(groups, kinds.size());
            for (std::size_t p = 0; is_new && p < parts_.size(); ++p)
                at_least(kinds_of_group_[p], parts_[p]->blocks.groups() + 1)[groups[p]].push_back(
                    found->second);
            at_least(members_, kinds.size())[found->second].push_back(to_index(node));
        }
        if (rank_ == 0)
            return;
        all_.emplace(right_, rank_);
        for (const std::vector<node_index>& members : members_) {
            std::vector<double> vectors;
            for (const std::size_t node : members) {
                vectors.insert(vectors.end(), &right_[node * rank_], &right_[node * rank_] + rank_);
                vectors.push_back(1);
            }
            trees_.emplace_back(std::move(vectors), rank_ + 1);
        }
    }

    /// What factors that cancel each other may leave.
    double noise_of(const std::vector<double>& u) const {
        double sum = 0;
        for (std::size_t k = 0; k < rank_; ++k)
            sum += std::abs(u[k]) * magnitudes_[k];
        return 1e-12 * sum;
    }

    void weigh_kinds(std::size_t node, row_accumulator& weights) const {
        weights.resize(members_.size());
        for (std::size_t p = 0; p < parts_.size(); ++p) {
            const block_matrix& blocks = parts_[p]->blocks;
            const std::size_t g = blocks.group_of(parts_[p]->order->position_of(node));
            if (g < blocks.groups())
                blocks.weights.for_each_in_row(g, [&](std::size_t h, double weight) {
                    for (const std::size_t kind : kinds_of_group_[p][h])
                        weights.add(kind, weight);
                });
        }
    }

    /// Takes the kind's members from the outside in: each window holds some of those in the last.
    template <class Change>
    void add_kind(std::size_t node, std::size_t kind, double weight, Change change) const {
        const std::vector<node_index>& members = members_[kind];
        const auto before = [&](std::size_t end) {
            return to_double(end / size_ * members.size()) +
                   static_cast<double>(
                       std::lower_bound(members.begin(), members.end(), end % size_) -
                       members.begin());
        };
        double count = to_double(members.size());
        double rings = 0;
        for (const plan* part : nested_) {
            const std::size_t from = part->ring.window_start(node);
            const double inside = before(from + part->ring.width()) - before(from);
            change((count - inside) * std::abs(rings), (count - inside) * std::abs(rings + weight));
            count = inside;
            rings += part->ring.weight;
        }
        change(count * std::abs(rings), count * std::abs(rings + weight));
    }

    /// All that `structured` leaves out.
    void list_entries(std::size_t node, row_accumulator& row) const {
        row.resize(size_);
        entries_.for_each_in_row(node, [&](std::size_t l, double value) { row.add(l, value); });
        for (const plan* part : parts_) {
            const std::size_t m = part->order->position_of(node);
            if (const std::size_t g = part->blocks.group_of(m); g < part->blocks.groups())
                row.add(node, part->blocks.diagonal[g]);
            for (std::size_t l = 0; l < part->dense.columns(); ++l)
                row.add(part->order->node_at(l), part->dense(m, l));
        }
        for (const plan* part : nested_)
            row.add(node, part->ring.diagonal);
        for (const plan* part : listed_)
            part->ring.for_each_in_row(
                part->order->position_of(node),
                [&](std::size_t l, double a) { row.add(part->order->node_at(l), a); });
    }

    /// The entry of the factors, the blocks and the nested rings, without their diagonal terms.
    double structured(std::size_t node, std::size_t source, const double* u) const {
        double sum = 0;
        for (std::size_t k = 0; k < rank_; ++k)
            sum += u[k] * right_[source * rank_ + k];
        for (const plan* part : parts_) {
            const block_matrix& blocks = part->blocks;
            if (const std::size_t g = blocks.group_of(part->order->position_of(node));
                g < blocks.groups())
                sum += blocks.weight(g, blocks.group_of(part->order->position_of(source)));
        }
        for (const plan* part : nested_)
            sum += node == source ? part->ring.weight : part->ring.coefficient(node, source);
        return sum;
    }

    std::size_t size_;
    std::size_t rank_ = 0;
    std::vector<const plan*> parts_;
    std::vector<const plan*> nested_; // Widest first.
    std::vector<const plan*> listed_;
    row_matrix entries_;
    std::vector<std::vector<node_index>> members_; // Of each kind.
    std::vector<std::vector<std::vector<std::size_t>>> kinds_of_group_;
    std::vector<double> right_;      // Each node's sending factors.
    std::vector<double> magnitudes_; // Of each sending factor.
    std::optional<absolute_products> all_;
    std::vector<absolute_products> trees_; // Of each kind, with a last component of 1.
};

/// sum_l |a_ml| for each node, and exactly 0 for a node with no input.
inline std::vector<double> in_strengths(const std::shared_ptr<const plan>& matrix) {
    row_totals totals(matrix->size);
    add_row_totals(*matrix, totals);
    for (std::size_t node = 0; node < matrix->size; ++node)
        if (totals.links[node] == 0)
            totals.strength[node] = 0;
    if (!totals.has_negative || (matrix->rank() <= 1 && matrix->addends.empty()))
        return std::move(totals.strength);

    const overlapping_strengths overlapping(*matrix);
    const row_reader reader(matrix);
    const std::size_t threads = threads_for(100 * matrix->size);
    std::vector<overlapping_strengths::workspace> spaces(threads);
    parallel_for(matrix->size, threads, [&](std::size_t node, std::size_t thread) {
        const std::optional<double> found = overlapping.of(node, spaces[thread]);
        totals.strength[node] = found.value_or(0);
        if (!found)
            reader.for_each_link(node, spaces[thread].entries, [&](std::size_t, double a) {
                totals.strength[node] += std::abs(a);
            });
    });
    return std::move(totals.strength);
}

} // namespace cia_odeint::detail

#endif
