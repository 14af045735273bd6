#ifndef CIA_ODEINT_SYSTEM_DETAIL_HYPERGRAPH_INTERACTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_HYPERGRAPH_INTERACTION_HPP

#include <cia_odeint/network/hypergraph.hpp>
#include <cia_odeint/system/detail/feature_interaction.hpp>
#include <cia_odeint/system/normalisation.hpp>

#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A hyperedge is a complete block of its own. So each block and hyperedge gets a copy of its
/// nodes, a seat for each; the seats are a block network, and a node adds up its seats.
struct hypergraph_seats {
    std::vector<std::size_t> sizes;
    std::vector<node_index> nodes;
    row_matrix of_node; ///< With K w_m, negative for a hyperedge that is removed.

    hypergraph_seats(const hypergraph& edges, std::size_t arity, double strength,
                     normalisation rule) {
        std::vector<double> signs;
        std::vector<double> tuples(edges.size());
        const auto seat = [&](const hyperedge& members, double sign) {
            double orderings = sign;
            for (std::size_t k = 1; k < arity; ++k)
                orderings *= to_double(members.size() - k);
            sizes.push_back(members.size());
            for (const std::size_t node : members) {
                nodes.push_back(to_index(node));
                signs.push_back(sign);
                tuples[node] += orderings;
            }
        };
        for (std::size_t c = 0; c < edges.blocks().community_count(); ++c)
            if (edges.blocks().size_of(c) >= arity)
                seat(edges.blocks().members(c), 1);
        for (const auto& [list, sign] : {std::pair(&edges.added(), 1.0), {&edges.removed(), -1.0}})
            for (const hyperedge& members : *list)
                if (members.size() == arity)
                    seat(members, sign);
        if (sizes.empty() && !edges.added().empty())
            fail(arity, " weights act on hyperedges of ", arity, " nodes, but there are none");
        require_node_count(nodes.size());

        const double uniform = rule == normalisation::node_count
                                   ? std::pow(to_double(edges.size()), 1 - to_double(arity))
                                   : 1;
        of_node = gather_rows(edges.size(), [&](auto&& emit) {
            for (std::size_t s = 0; s < nodes.size(); ++s)
                if (const double count = tuples[nodes[s]]; count > 0)
                    emit(nodes[s], s,
                         signs[s] * strength *
                             (rule == normalisation::in_strength ? 1 / count : uniform));
        });
    }
};

template <class Real>
class hypergraph_interaction final : public interaction<Real> {
public:
    hypergraph_interaction(std::shared_ptr<const hypergraph_seats> seats,
                           std::shared_ptr<const plan> blocks, const coupling_part<Real>& part,
                           std::size_t component)
        : seats_(std::move(seats)), on_seats_(std::move(blocks), part, {}), component_(component) {}

    void add_to(const evaluation<Real>& call) const override {
        const auto space = workspaces_.borrow();
        const std::size_t count = seats_->nodes.size();
        Real* x = at_least(*space, 3 * count);
        Real* sums = x + count;
        Real* direction = call.direction != nullptr ? sums + count : nullptr;
        const auto slot_of = [&](std::size_t node) {
            return call.layout->position_of(node) * call.dimension + component_;
        };
        parallel_ranges(count, count, [&](std::size_t first, std::size_t last) {
            for (std::size_t s = first; s < last; ++s) {
                x[s] = call.x[slot_of(seats_->nodes[s])];
                sums[s] = 0;
                if (direction != nullptr)
                    direction[s] = call.direction[slot_of(seats_->nodes[s])];
            }
        });
        const node_order in_seats;
        on_seats_.add_to({x, direction, sums, count, 1, 1, &in_seats, call.scope});
        parallel_ranges(call.nodes, count, [&](std::size_t first, std::size_t last) {
            for (std::size_t node = first; node < last; ++node) {
                double sum = 0;
                seats_->of_node.for_each_in_row(node, [&](std::size_t s, double weight) {
                    sum += weight * static_cast<double>(sums[s]);
                });
                sum *= call.gain * (call.node_gains != nullptr ? call.node_gains[node] : 1);
                call.out[call.layout->position_of(node) * call.out_dimension +
                         component_ * call.out_pitch] += static_cast<Real>(sum);
            }
        });
    }

    std::shared_ptr<const node_order> order() const override { return nullptr; }

    std::string describe() const override {
        return message(seats_->sizes.size(), " hyperedges and complete blocks");
    }

private:
    std::shared_ptr<const hypergraph_seats> seats_;
    feature_interaction<Real> on_seats_;
    std::size_t component_;
    pool<buffer<Real>> workspaces_;
};

} // namespace cia_odeint::detail

#endif
