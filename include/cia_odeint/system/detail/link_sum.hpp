#ifndef CIA_ODEINT_SYSTEM_DETAIL_LINK_SUM_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_LINK_SUM_HPP

#include <cia_odeint/network/detail/plan.hpp>
#include <cia_odeint/system/detail/interaction.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

namespace cia_odeint::detail {

/// Sums g link by link. It keeps the states and the sums node by node, in one order, so that a
/// link touches one cache line at each end; links queue up until they fill a tile.
template <class Real>
class link_sum {
public:
    /// Copies the states, and clears the sums.
    void start(const evaluation<Real>& call, const coupling_part<Real>& part,
               const node_order& order, std::size_t threads, std::size_t ghosts = 0) {
        part_ = &part;
        planes_ = call.direction == nullptr ? 1 : 2;
        const std::size_t inputs = part.inputs.size();
        const std::size_t outputs = part.outputs.size();
        per_thread_ = planes_ * (2 * inputs + outputs + part.pairs->scratch_rows()) * tile_stride;
        at_least(tiles_, threads * per_thread_);
        at_least(queues_, threads);
        for (link_list& links : queues_)
            links.count = 0;
        const std::size_t states = (call.nodes + ghosts) * planes_ * inputs;
        at_least(states_, states + 1)[states] =
            std::numeric_limits<Real>::infinity(); // Pads slices.
        at_least(sums_, call.nodes * planes_ * outputs);
        parallel_ranges(call.nodes, call.nodes * inputs, [&](std::size_t first, std::size_t last) {
            const std::size_t stride = planes_ * inputs;
            for (std::size_t k = 0; k < stride; ++k) {
                const Real* from = (k < inputs ? call.x : call.direction) + part.inputs[k % inputs];
                Real* to = states_.data() + first * stride + k;
                call.for_each_slot(
                    order, first, last - first,
                    [&](std::size_t i, std::size_t slot) { to[i * stride] = from[slot]; });
            }
            std::fill(sums_.data() + first * planes_ * outputs,
                      sums_.data() + last * planes_ * outputs, 0.0);
        });
    }

    /// Puts the states of other processes' nodes after those of the `nodes` own.
    void fetch_ghosts(const halo& route, std::size_t nodes, function_ref<void()> meanwhile) {
        const std::size_t stride = planes_ * part_->inputs.size();
        route.exchange(states_.data(), stride * sizeof(Real), states_.data() + nodes * stride,
                       meanwhile);
    }

    const Real* states() const { return states_.data(); }
    double* sums() { return sums_.data(); }

    /// Sums the links that `generate(add)` passes to `add(target, source, weight)`. Calls that
    /// overlap must have different targets.
    template <class Generate>
    void add_links(std::size_t thread, Generate&& generate) {
        link_list& links = queues_[thread];
        std::size_t count = 0;
        generate([&](std::size_t target, std::size_t source, double weight) {
            links.source[count] = to_index(source);
            links.target[count] = to_index(target);
            links.weight[count] = weight;
            if (++count == tile_size)
                flush(thread, std::exchange(count, 0));
        });
        if (count > 0)
            flush(thread, count);
    }

    /// Whether finite states have given a sum that is not.
    bool has_lost_finiteness(std::size_t nodes) const {
        return !all_finite(sums_.data(), nodes * planes_ * part_->outputs.size()) &&
               all_finite(states_.data(), nodes * planes_ * part_->inputs.size());
    }

    /// Sums a plan's sparse entries, with those from other processes.
    void add_entries(const plan& matrix, std::size_t threads) {
        const auto add_own = [&] { add_entries(matrix.sparse, 0, threads); };
        if (const remote_links* remote = matrix.remote.get()) {
            fetch_ghosts(*remote->sparse_halo, matrix.size, add_own);
            add_entries(remote->sparse, matrix.size, threads);
        } else if (planes_ == 1 && matrix.sparse.is_sliced() && part_->pairs->takes_slices()) {
            parallel_for(matrix.sparse.panels(), threads, [&](std::size_t panel, std::size_t) {
                matrix.sparse.for_each_slice(
                    panel, [&g = *part_->pairs, x = states(),
                            out = sums()](const link_slice& links) { g.add_slice(links, x, out); });
            });
        } else {
            add_own();
        }
    }

    /// Adds K w_m times the sums to the derivative.
    void finish(const evaluation<Real>& call, const node_order& order, const row_weights& weights,
                std::size_t threads) {
        const std::size_t outputs = part_->outputs.size();
        parallel_for(tile_count(call.nodes), std::min(threads, threads_for(call.nodes * outputs)),
                     [&](std::size_t t, std::size_t thread) {
                         const std::size_t first = t * tile_size;
                         const std::size_t count = std::min(tile_size, call.nodes - first);
                         const tile<Real> result(tiles_.data() + thread * per_thread_);
                         const double* from = sums_.data() + ((first + 1) * planes_ - 1) * outputs;
                         for (std::size_t c = 0; c < outputs; ++c)
                             for (std::size_t i = 0; i < count; ++i)
                                 result[c][i] = static_cast<Real>(from[i * planes_ * outputs + c]);
                         scatter(call, order, part_->outputs, first, count, result, weights);
                     });
    }

private:
    void add_entries(const sparse_matrix& sparse, std::size_t first_source, std::size_t threads) {
        parallel_for(
            sparse.panels(), threads,
            [&](std::size_t panel, std::size_t thread) {
                const std::size_t first = panel * sparse.panel_rows();
                add_links(thread, [&](auto&& add) {
                    sparse.for_each_entry(panel, [&](std::size_t row, std::size_t l, double a) {
                        add(first + row, first_source + l, a);
                    });
                });
            },
            schedule::on_demand);
    }

    void flush(std::size_t thread, std::size_t count) {
        link_list& links = queues_[thread];
        links.count = count;
        if (planes_ == 2)
            add_tile<true>(thread, links);
        else if (!part_->pairs->add_links(links, states_.data(), sums_.data()))
            add_tile<false>(thread, links);
    }

    void gather(const node_index* nodes, std::size_t count, tile<Real> target) const {
        const std::size_t stride = planes_ * part_->inputs.size();
        std::size_t k = 0;
        for (; k + 2 <= stride; k += 2)
            for (std::size_t i = 0; i < count; ++i) {
                const Real* state = states_.data() + nodes[i] * stride + k;
                const Real first = state[0];
                const Real second = state[1];
                target[k][i] = first;
                target[k + 1][i] = second;
            }
        for (std::size_t i = 0; k < stride && i < count; ++i)
            target[k][i] = states_[nodes[i] * stride + k];
    }

    template <bool Tangent>
    void add_tile(std::size_t thread, const link_list& links) {
        using rows = batch_rows<Real, Tangent>;
        const std::size_t inputs = part_->inputs.size();
        const std::size_t outputs = part_->outputs.size();
        tile<Real> free(tiles_.data() + thread * per_thread_);
        const auto take = [&](std::size_t n) {
            return rows::packed(free.take(rows::planes * n), n);
        };
        const tile_pairs<Real, Tangent> pairs{take(inputs), take(inputs), links.count,
                                              take(part_->pairs->scratch_rows())};
        const rows out = take(outputs);
        gather(links.source.data(), links.count, pairs.source.values);
        gather(links.target.data(), links.count, pairs.target.values);
        pairs.source.pad(inputs, links.count);
        pairs.target.pad(inputs, links.count);
        part_->pairs->evaluate(pairs, out);
        const std::size_t stride = rows::planes * outputs;
        for (std::size_t k = stride - outputs; k < stride; ++k)
            for (std::size_t i = 0; i < links.count; ++i)
                sums_[links.target[i] * stride + k] +=
                    links.weight[i] * static_cast<double>(out.values[k][i]);
    }

    const coupling_part<Real>* part_ = nullptr;
    std::size_t planes_ = 1;
    std::size_t per_thread_ = 0;
    buffer<Real> states_;
    buffer<double> sums_; // Of any number of links, for which floats would not do.
    buffer<Real> tiles_;
    std::vector<link_list> queues_;
};

} // namespace cia_odeint::detail

#endif
