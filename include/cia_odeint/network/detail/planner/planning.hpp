#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_PLANNING_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_PLANNING_HPP

#include <cia_odeint/network/detail/plan_choice.hpp>
#include <cia_odeint/network/detail/planner/search_budget.hpp>
#include <cia_odeint/network/detail/split.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// What the drafts share while they look for the plans of one matrix. A draft is a function that
/// takes this, and offers any number of plans.
class planning {
public:
    /// `split` is the plan of `groups`; or the plain one, if they are null.
    planning(const row_matrix& rows, const row_likeness& alike, const node_partition* groups,
             std::shared_ptr<const plan> split, const network_options& settings)
        : matrix(rows), likeness(alike), communities(groups), description(std::move(split)),
          options(settings), budget(settings), leanest_(rows.entries()) {}

    const row_matrix& matrix;
    const row_likeness likeness;
    const node_partition* const communities;
    const std::shared_ptr<const plan> description;
    const network_options& options;
    const search_budget budget;

    /// Whether the user has asked for this kind, or has left the choice and it is `promising`.
    bool wants(plan_kind kind, bool promising = true) const {
        return options.plan == kind || (options.plan == plan_kind::automatic && promising);
    }

    /// The fewest terms of any plan so far.
    std::size_t leanest() const { return leanest_; }

    /// Whether a search could still gain much. No plan has fewer than about three terms a node.
    bool worth_a_search() const { return options.effort > 0 && leanest_ > 4 * matrix.size(); }

    /// Whether a search of the whole matrix pays, if it saves the share `hope` of `leanest()`.
    bool repays(double hope, double price) const {
        return worth_a_search() && budget.repays(hope * to_double(leanest_), price, matrix);
    }

    void mention_plain() { choice_.mention_plain(matrix.entries(), matrix.weighted()); }

    void offer(plan_kind kind, const std::shared_ptr<const plan>& candidate) {
        leanest_ = std::min(leanest_, candidate->terms());
        choice_.offer(kind, candidate->describe(), candidate);
    }
    void offer(plan_kind kind, plan candidate) {
        offer(kind, std::make_shared<const plan>(std::move(candidate)));
    }

    /// The blocks of those communities that repay their overhead. One of n nodes with e links
    /// inside replaces e entries by n (n - 1) - e corrections, and so saves 2 e - n (n - 1) loads.
    const plan& paying_blocks() {
        if (paying_)
            return *paying_;
        if (communities == nullptr)
            return paying_.emplace(matrix.size());
        const std::vector<std::size_t> labels = communities->labels();
        std::vector<double> inside(communities->community_count());
        matrix.for_each_entry([&](std::size_t m, std::size_t l, double /*value*/) {
            if (m != l && labels[m] == labels[l] && labels[m] != no_community)
                ++inside[labels[m]];
        });
        const node_partition large = keeping(labels, [&](std::size_t c) {
            const double size = to_double(communities->size_of(c));
            return 2 * inside[c] - size * (size - 1) > cost::group + cost::run * size;
        });
        return paying_.emplace(community_blocks(matrix, large).dense.to_plan());
    }

    plan_choice take_choice() { return std::move(choice_); }

private:
    std::size_t leanest_;
    std::optional<plan> paying_;
    plan_choice choice_;
};

} // namespace cia_odeint::detail

#endif
