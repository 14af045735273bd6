#ifndef CIA_ODEINT_NETWORK_DETAIL_OVERLAPPING_STRENGTHS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_OVERLAPPING_STRENGTHS_HPP

#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/absolute_products.hpp>
#include <cia_odeint/network/detail/form/block_form.hpp>
#include <cia_odeint/network/detail/form/low_rank_form.hpp>
#include <cia_odeint/network/detail/form/ring_form.hpp>
#include <cia_odeint/network/detail/in_strength.hpp>
#include <cia_odeint/network/detail/summands.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

// Where forms of mixed sign overlap, sum_l |a_ml| is not the sum of the forms' own strengths. The
// general way, `in_strengths`, then lists every link, which is O(N^2) for a network that takes O(N)
// to evaluate. This file and absolute_products.hpp spare that. On 20,000 nodes and one thread:
//
//     network                              here     listed
//     a ring less a complete network       3 ms     0.9 s
//     Gaussian factors of rank 2          13 ms     2.0 s
//     Gaussian factors of rank 3          86 ms     2.8 s
//     Gaussian factors of rank 5         460 ms     6.2 s
//
// At a million nodes, listing would take 2,500 times as long, which is more than half an hour.
namespace cia_odeint::detail {

/// sum_l |a_ml| where forms of mixed sign overlap, without listing the links of blocks, rings or
/// factors. It starts from the factors, and adds what each further form changes where it has links.
///
/// Nodes that share their groups in all block forms are of one kind, so a row's blocks give all
/// senders of a kind one weight.
class overlapping_strengths {
public:
    explicit overlapping_strengths(const std::shared_ptr<const plan>& matrix)
        : size_(matrix->size), parts_(summands_of(matrix)) {
        find_base();
        for (const auto& part : parts_)
            for (const auto& one : part->forms())
                if (const auto* factors = form_cast<low_rank_form>(*one);
                    factors != nullptr && base_.first == nullptr) {
                    factors_.emplace_back(factors, part->order.get());
                    rank_ += factors->rank();
                }
        for (const auto& part : parts_)
            for (const auto& one : part->forms())
                sort_form(*one, *part->order);
        std::sort(nested_.begin(), nested_.end(),
                  [](const auto* a, const auto* b) { return a->reach > b->reach; });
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
        for (const auto& [factors, order] : factors_)
            for (std::size_t k = 0; k < factors->rank(); ++k)
                u.push_back(factors->left(order->position_of(node), k));
        u.push_back(0);
        double total = rank_ > 0                ? all_->sum(u.data())
                       : base_.first != nullptr ? base_strengths_[node]
                                                : 0;
        double gross = total;
        const auto change = [&](double before, double after) {
            total += after - before;
            gross += before + after;
        };
        double rings = 0;
        for (const ring_matrix* ring : nested_) {
            const double width = to_double(ring->width());
            change(width * std::abs(rings), width * std::abs(rings + ring->weight));
            rings += ring->weight;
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
    template <class Form>
    using placed = std::pair<Form, const node_order*>;

    /// A form that is none of those kinds, has more links than all others, and can look them up.
    /// Then it starts from that one, and lists the others.
    void find_base() {
        double links = 0;
        placed<const form*> most{};
        for (const auto& part : parts_)
            for (const auto& one : part->forms()) {
                links += one->links();
                if (most.first == nullptr || one->links() > most.first->links())
                    most = {one.get(), part->order.get()};
            }
        if (most.first == nullptr || 2 * most.first->links() <= links || !most.first->at(0, 0) ||
            form_cast<block_form>(*most.first) != nullptr ||
            form_cast<ring_form>(*most.first) != nullptr)
            return;
        base_ = most;
        row_totals totals(size_);
        base_.first->add_totals(*base_.second, totals);
        base_strengths_ = std::move(totals.strength);
    }

    /// Beside factors a ring is listed. The others are nested windows in the user's order.
    void sort_form(const form& one, const node_order& order) {
        const auto* ring = form_cast<ring_form>(one);
        if (&one == base_.first)
            return;
        const bool is_plain = base_.first != nullptr;
        if (const auto* blocks = form_cast<block_form>(one); blocks != nullptr && !is_plain)
            blocks_.emplace_back(blocks, &order);
        else if (ring != nullptr && !is_plain && rank_ == 0 && order.is_identity() &&
                 ring->ring.absent.empty())
            nested_.push_back(&ring->ring);
        else if (is_plain || form_cast<low_rank_form>(one) == nullptr)
            listed_.emplace_back(one.rows([](std::size_t /*row*/) { return true; }), &order);
    }

    void sort_into_kinds() {
        std::map<std::vector<std::size_t>, std::size_t> kinds;
        std::vector<std::size_t> groups;
        kinds_of_group_.resize(blocks_.size());
        magnitudes_.resize(rank_);
        for (std::size_t node = 0; node < size_; ++node) {
            groups.clear();
            for (const auto& [blocks, order] : blocks_)
                groups.push_back(blocks->group_of(order->position_of(node)));
            for (const auto& [factors, order] : factors_)
                for (std::size_t k = 0; k < factors->rank(); ++k)
                    right_.push_back(factors->right(order->position_of(node), k));
            for (std::size_t k = 0; k < rank_; ++k)
                magnitudes_[k] += std::abs(right_[node * rank_ + k]);
            const auto [found, is_new] = kinds.try_emplace(groups, kinds.size());
            for (std::size_t p = 0; is_new && p < blocks_.size(); ++p)
                at_least(kinds_of_group_[p], blocks_[p].first->groups() + 1)[groups[p]].push_back(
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
        for (std::size_t p = 0; p < blocks_.size(); ++p) {
            const block_matrix& blocks = *blocks_[p].first;
            const std::size_t g = blocks.group_of(blocks_[p].second->position_of(node));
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
        for (const ring_matrix* ring : nested_) {
            const std::size_t from = ring->window_start(node);
            const double inside = before(from + ring->width()) - before(from);
            change((count - inside) * std::abs(rings), (count - inside) * std::abs(rings + weight));
            count = inside;
            rings += ring->weight;
        }
        change(count * std::abs(rings), count * std::abs(rings + weight));
    }

    /// All that `structured` leaves out.
    void list_entries(std::size_t node, row_accumulator& row) const {
        row.resize(size_);
        for (const auto& [list, order] : listed_)
            list(order->position_of(node), {row, *order});
        for (const auto& [blocks, order] : blocks_)
            if (const std::size_t g = blocks->group_of(order->position_of(node));
                g < blocks->groups())
                row.add(node, blocks->diagonal[g]);
        for (const ring_matrix* ring : nested_)
            row.add(node, ring->diagonal);
    }

    /// The entry of the factors, the blocks and the nested rings, without their diagonal terms.
    double structured(std::size_t node, std::size_t source, const double* u) const {
        if (const auto& [base, order] = base_; base != nullptr)
            return base->at(order->position_of(node), order->position_of(source)).value_or(0);
        double sum = 0;
        for (std::size_t k = 0; k < rank_; ++k)
            sum += u[k] * right_[source * rank_ + k];
        for (const auto& [blocks, order] : blocks_)
            if (const std::size_t g = blocks->group_of(order->position_of(node));
                g < blocks->groups())
                sum += blocks->weight(g, blocks->group_of(order->position_of(source)));
        for (const ring_matrix* ring : nested_)
            sum += node == source ? ring->weight : ring->coefficient(node, source);
        return sum;
    }

    std::size_t size_;
    std::size_t rank_ = 0;
    std::vector<std::shared_ptr<const plan>> parts_;
    placed<const form*> base_{};
    std::vector<double> base_strengths_;
    std::vector<placed<const factor_pair*>> factors_;
    std::vector<placed<const block_matrix*>> blocks_;
    std::vector<const ring_matrix*> nested_; // Widest first.
    std::vector<placed<row_lister>> listed_;
    std::vector<std::vector<node_index>> members_; // Of each kind.
    std::vector<std::vector<std::vector<std::size_t>>> kinds_of_group_;
    std::vector<double> right_;      // Each node's sending factors.
    std::vector<double> magnitudes_; // Of each sending factor.
    std::optional<absolute_products> all_;
    std::vector<absolute_products> trees_; // Of each kind, with a last component of 1.
};

/// `in_strengths` for a plan whose forms may overlap, without listing them all.
inline std::vector<double> overlapping_in_strengths(const std::shared_ptr<const plan>& matrix) {
    if (std::optional<std::vector<double>> totals = strengths_from_totals(*matrix))
        return std::move(*totals);
    const overlapping_strengths overlapping(matrix);
    const row_reader reader(matrix);
    const std::size_t threads = threads_for(100 * matrix->size);
    std::vector<overlapping_strengths::workspace> spaces(threads);
    std::vector<double> strengths(matrix->size);
    parallel_for(matrix->size, threads, [&](std::size_t node, std::size_t thread) {
        const std::optional<double> found = overlapping.of(node, spaces[thread]);
        strengths[node] = found ? *found : listed_strength(reader, node, spaces[thread].entries);
    });
    return strengths;
}

} // namespace cia_odeint::detail

#endif
