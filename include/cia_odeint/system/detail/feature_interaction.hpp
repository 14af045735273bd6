#ifndef CIA_ODEINT_SYSTEM_DETAIL_FEATURE_INTERACTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_FEATURE_INTERACTION_HPP

#include <cia_odeint/detail/pool.hpp>
#include <cia_odeint/system/detail/local_sum.hpp>
#include <cia_odeint/system/detail/pipeline.hpp>
#include <cia_odeint/system/detail/range_finder.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <utility>

namespace cia_odeint::detail {

/// Sums a coupling by its features: through the pipeline if one set of them serves the whole
/// network, and otherwise with a pivot for each set of senders.
template <class Real>
class feature_interaction final : public interaction<Real> {
public:
    /// `for_local` is the same matrix, as a local sum should take it. By default it is this one.
    feature_interaction(std::shared_ptr<const plan> matrix, coupling_part<Real> part,
                        row_weights weights, std::shared_ptr<const plan> for_local = nullptr)
        : plan_(std::move(matrix)), part_(std::move(part)), weights_(std::move(weights)),
          local_(for_local ? std::move(for_local) : plan_),
          work_(work_in(cost(*plan_, *part_.features))) {}

    static double cost(const plan& matrix, const expansion_family<Real>& features) {
        return matrix.cost(features.rank()) + to_double(matrix.size) * features.node_cost();
    }

    void add_to(const evaluation<Real>& call) const override { add_between(call, {}); }

    void add_between(const evaluation<Real>& call, node_stages stages) const override {
        part_.require_unchanged();
        const auto space = workspaces_.borrow();
        const state_range* ranges = part_.features->needs_ranges()
                                        ? space->ranges.find(call, part_.inputs)
                                        : space->ranges.none(part_.inputs);
        std::shared_ptr<const expansion<Real>>& terms = space->terms;
        try {
            if (!terms || part_.features->needs_ranges())
                terms = part_.features->select(ranges);
        } catch (const outside_domain& outside) {
            fail_at_node(call, part_.inputs, outside);
        }
        const bool is_local = terms->is_local(ranges);
        between_stages(call, stages, !is_local && call.has_order(*plan_->order),
                       [&](node_stages by_tile) {
                           if (is_local)
                               local_.add_to(call, part_, weights_, *terms, ranges);
                           else
                               space->stages.run({call, *plan_, part_, weights_, *terms, ranges,
                                                  by_tile, threads_for(work_)});
                       });
    }

    std::shared_ptr<const node_order> order() const override { return plan_->order; }

    std::string describe() const override {
        if (part_.features->offset_degree() > 1)
            return message(part_.features->rank(),
                           " features about each block's own centre, and other links one by one");
        const std::size_t rank = part_.features->rank();
        return message(rank, rank == 1 ? " feature" : " features", " through ", plan_->terms(),
                       " terms");
    }

private:
    struct workspace {
        range_finder<Real> ranges;
        std::shared_ptr<const expansion<Real>> terms; // The latest.
        pipeline<Real> stages;
    };

    std::shared_ptr<const plan> plan_;
    coupling_part<Real> part_;
    row_weights weights_;
    local_sum<Real> local_;
    std::size_t work_;
    pool<workspace> workspaces_;
};

} // namespace cia_odeint::detail

#endif
