#ifndef CIA_ODEINT_DELAY_DETAIL_DELAYED_PAIRS_HPP
#define CIA_ODEINT_DELAY_DETAIL_DELAYED_PAIRS_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/delay/detail/delayed_links.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/system/detail/row_weights.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Keeps the senders' states, and calls g for each link: the direct sum, and the way of a coupling
/// without lasting features. Inputs other than the state are read as they are now.
template <class Real>
class delayed_pairs final : public delayed_interaction<Real> {
public:
    /// The links are between the user's nodes.
    delayed_pairs(coupling_part<Real> part, row_weights weights,
                  std::shared_ptr<const delayed_links> links, std::size_t nodes)
        : part_(std::move(part)), weights_(std::move(weights)), links_(std::move(links)),
          nodes_(nodes) {}

    std::unique_ptr<delay_memory<Real>> make_memory() const override {
        return std::make_unique<memory>(*this);
    }

    void add_to(const evaluation<Real>& call) const override {
        const auto& kept = static_cast<memory&>(call.history->memory_of(this));
        const double loads = to_double(links_->all().size()) * (30 + part_.pairs->link_cost());
        parallel_for(
            tile_count(nodes_), threads_for(work_in(loads)),
            [&](std::size_t t, std::size_t /*thread*/) { add_tile(call, kept, t * tile_size); },
            schedule::on_demand);
    }

    std::shared_ptr<const node_order> order() const override { return nullptr; }
    std::string describe() const override {
        return message(links_->all().size(), " delayed links one by one");
    }

private:
    struct memory final : delay_memory<Real> {
        explicit memory(const delayed_pairs& sum) {
            for (const node_input& input : sum.part_.inputs)
                if (input.is_state())
                    states.push_back(input);
            this->delays = sum.links_->delays;
            this->rings.emplace_back(sum.nodes_, states.size(), highest_degree, this->delays.most);
        }

        void record(const evaluation<Real>& call, std::size_t sample) override {
            sample_ring<Real>& ring = this->rings[0];
            ring.fill(sample, [&](Real* slot) {
                for (std::size_t k = 0; k < states.size(); ++k)
                    call.read(node_order(), states[k], 0, 0, call.nodes, slot + k, ring.pitch());
            });
        }

        void recall(const timeline& present) override { line = &present; }

        input_list states;
        const timeline* line = nullptr;
    };

    void add_tile(const evaluation<Real>& call, const memory& kept, std::size_t first) const {
        using rows = scalar_rows<Real, false>;
        const std::size_t inputs = part_.inputs.size();
        const std::size_t outputs = part_.outputs.size();
        const std::size_t scratch = part_.pairs->scratch_rows();
        const std::size_t count = std::min(tile_size, nodes_ - first);
        thread_local buffer<Real> space;
        tile<Real> free(at_least(space, (3 * inputs + 2 * outputs + scratch) * tile_stride));
        const auto take = [&](std::size_t height) {
            return rows::packed(free.take(height), height);
        };
        const tile<Real> receivers = free.take(inputs);
        const tile<Real> sums = free.take(outputs);
        const rows values = take(outputs);
        tile_pairs<rows> pairs{take(inputs), take(inputs), 0, take(scratch)};
        call.gather(users_, part_.inputs, first, count, receivers);
        fill_rows(sums, outputs, count, 0);

        const sample_ring<Real>& ring = kept.rings[0];
        timeline::reader times(*kept.line);
        for (const delayed_link *links = links_->begin(first), *end = links_->end(first);
             links != end; links += pairs.count) {
            pairs.count = std::min(tile_size, static_cast<std::size_t>(end - links));
            for (std::size_t i = 0; i < pairs.count; ++i) {
                const stencil& when = times.at(links[i].delay);
                const Real* samples = ring.at(when.first) + links[i].source * ring.pitch();
                for (std::size_t k = 0; k < inputs; ++k) {
                    Real& sent = pairs.source.values[k][i];
                    if (part_.inputs[k].is_state())
                        sent = static_cast<Real>(interpolated(when, samples++, ring.width));
                    else
                        call.read(users_, part_.inputs[k], 0, links[i].source, 1, &sent, 1);
                    pairs.target.values[k][i] = receivers[k][links[i].target - first];
                }
            }
            pairs.source.pad(inputs, pairs.count);
            pairs.target.pad(inputs, pairs.count);
            part_.pairs->evaluate(pairs, values);
            for (std::size_t c = 0; c < outputs; ++c)
                for (std::size_t i = 0; i < pairs.count; ++i)
                    sums[c][links[i].target - first] +=
                        static_cast<Real>(links[i].weight) * values.values[c][i];
        }
        weights_.scatter(call, users_, part_.outputs, first, count, sums);
    }

    coupling_part<Real> part_;
    row_weights weights_;
    std::shared_ptr<const delayed_links> links_;
    std::size_t nodes_;
    node_order users_;
};

} // namespace cia_odeint::detail

#endif
