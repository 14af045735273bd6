#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_PLANNER_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_PLANNER_HPP

#include <cia_odeint/network/detail/planner/block_model.hpp>
#include <cia_odeint/network/detail/planner/dense_model.hpp>
#include <cia_odeint/network/detail/planner/plan_choice.hpp>
#include <cia_odeint/network/detail/planner/ring_model.hpp>
#include <cia_odeint/network/detail/planner/shared_sums.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// Drafts the plans that might suit a matrix, simplest first, and lets their costs decide.
class planner {
public:
    /// `split` is the plan of `communities`, or the plain one if the options rule out blocks.
    planner(const row_matrix& matrix, const node_partition& communities,
            const std::shared_ptr<const plan>& split, const network_options& options)
        : matrix_(matrix), options_(options), leanest_(matrix.entries()) {
        if (options.plan == plan_kind::given || options.plan == plan_kind::communities ||
            options.plan == plan_kind::plain) {
            choice_.offer(options.plan, describe(*split), split);
            return;
        }
        if (tries(plan_kind::plain, true))
            offer(plan_kind::plain, plain_plan(matrix));
        const plan large = community_blocks(matrix, paying_communities(communities)).dense;
        if (options.plan == plan_kind::automatic) {
            choice_.offer(plan_kind::communities, describe(*split), split);
            if (large.blocks.groups() > 0 && large.blocks.groups() < communities.community_count())
                offer(plan_kind::communities, subtract(matrix, large).packed());
            leanest_ = std::min(leanest_, split->terms());
        }
        const double size = to_double(matrix.size());
        if (tries(plan_kind::dense, to_double(leanest_) > 0.15 * size * size))
            offer(plan_kind::dense,
                  dense_plan(matrix.size(), [&](entry_sink emit) { matrix.for_each_entry(emit); }));
        if (tries(plan_kind::ring, worth_a_search()))
            offer_ring();
        if (tries(plan_kind::blocks, worth_a_search()))
            offer_blocks();
        if (tries(plan_kind::shared_sums, worth_a_search())) {
            offer_shared_sums(plan::empty(matrix.size()), matrix, true);
            const row_matrix corrections = subtract(matrix, large).corrections;
            if (2 * corrections.entries() < matrix.entries() + matrix.entries() / 2)
                offer_shared_sums(large, corrections, false);
        }
    }

    plan_choice take_choice() { return std::move(choice_); }

private:
    bool tries(plan_kind kind, bool promising) const {
        return options_.plan == kind || (options_.plan == plan_kind::automatic && promising);
    }

    /// No plan has fewer than about three terms a node.
    bool worth_a_search() const { return options_.effort > 0 && leanest_ > 4 * matrix_.size(); }

    static std::string describe(const plan& matrix) {
        std::string text;
        if (matrix.blocks.groups() > 0)
            text += message(matrix.blocks.weights.entries(), " blocks, ");
        if (matrix.ring.size > 0)
            text += message(matrix.ring.reach, " neighbours a side, ");
        if (!matrix.shared.empty())
            text += message(matrix.sparse.columns() - matrix.size, " sums in ",
                            matrix.shared.size(), " stages, ");
        return text + (matrix.dense.columns() > 0
                           ? message(matrix.size, " x ", matrix.size, " values")
                           : message(matrix.sparse.entries(), " sparse entries"));
    }

    void offer(plan_kind kind, plan matrix) {
        leanest_ = std::min(leanest_, matrix.terms());
        std::string description = describe(matrix);
        choice_.offer(kind, std::move(description), std::move(matrix));
    }

    /// Those that save more loads than a group and its rows' extra runs cost.
    node_partition paying_communities(const node_partition& communities) const {
        const std::vector<std::size_t> labels = communities.labels();
        std::vector<double> inside(communities.community_count());
        matrix_.for_each_entry([&](std::size_t m, std::size_t l, double /*value*/) {
            if (m != l && labels[m] == labels[l] && labels[m] != no_community)
                ++inside[labels[m]];
        });
        return keeping(labels, [&](std::size_t c) {
            const double size = to_double(communities.size_of(c));
            return 2 * inside[c] - size * (size - 1) > cost::group + cost::run * size;
        });
    }

    void offer_ring() {
        auto [forms, saved] = find_ring(matrix_);
        if (tries(plan_kind::ring, saved > 0.25 * to_double(matrix_.entries())))
            offer(plan_kind::ring, subtract(matrix_, std::move(forms)).packed());
    }

    void offer_blocks() {
        const draft found = block_model(matrix_, options_.effort).make_draft();
        if (tries(plan_kind::blocks, found.forms.blocks.groups() > 0))
            offer(plan_kind::blocks, found.packed());
    }

    /// Both the leanest plan and the one whose sums repay their overhead. A matrix that another
    /// plan has already cut tenfold is not worth the search.
    void offer_shared_sums(const plan& forms, const row_matrix& corrections,
                           bool complete_diagonal) {
        if (!tries(plan_kind::shared_sums,
                   corrections.entries() < 10 * leanest_ && row_similarity(corrections) > 0.1))
            return;
        const shared_sums sums(forms, corrections, complete_diagonal, options_.effort);
        offer(plan_kind::shared_sums, sums.make_plan(2 * cost::run));
        offer(plan_kind::shared_sums, sums.make_plan(0));
    }

    const row_matrix& matrix_;
    const network_options& options_;
    std::size_t leanest_;
    plan_choice choice_;
};

} // namespace cia_odeint::detail

#endif
