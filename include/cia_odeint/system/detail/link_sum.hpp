#ifndef CIA_ODEINT_SYSTEM_DETAIL_LINK_SUM_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_LINK_SUM_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/detail/magnitude.hpp>
#include <cia_odeint/network/detail/local_product.hpp>
#include <cia_odeint/network/detail/sparse/sparse_matrix.hpp>
#include <cia_odeint/system/detail/row_weights.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

namespace cia_odeint::detail {

/// Sums g link by link. It keeps the states and the sums node by node, in one order, so that a
/// link touches one cache line at each end; links queue up until they fill a tile.
template <class Real>
class link_sum final : public link_sink {
public:
    /// Copies the states, and clears the sums.
    void start(const evaluation<Real>& call, const coupling_part<Real>& part,
               const node_order& order, std::size_t threads) {
        part_ = &part;
        planes_ = call.planes();
        nodes_ = call.nodes;
        threads_ = threads;
        const std::size_t inputs = part.inputs.size();
        const std::size_t outputs = part.outputs.size();
        const std::size_t scratch =
            std::max(part.pairs->scratch_rows(), part.sizes ? part.sizes->scratch_rows() : 0);
        per_thread_ = planes_ * (2 * inputs + outputs + scratch) * tile_stride;
        errors_ = {};
        at_least(tiles_, threads * per_thread_);
        at_least(queues_, threads);
        const std::size_t states = call.nodes * planes_ * inputs;
        at_least(states_, states + 1)[states] =
            std::numeric_limits<Real>::infinity(); // Pads slices.
        at_least(sums_, call.nodes * planes_ * outputs);
        parallel_ranges(call.nodes, call.nodes * inputs, [&](std::size_t first, std::size_t last) {
            const std::size_t stride = planes_ * inputs;
            for (std::size_t k = 0; k < stride; ++k)
                call.read(order, part.inputs[k % inputs], k / inputs, first, last - first,
                          states_.data() + first * stride + k, stride);
            std::fill(sums_.data() + first * planes_ * outputs,
                      sums_.data() + last * planes_ * outputs, 0.0);
        });
    }

    /// From now on it keeps a bound on each output's error. A link that takes back a term of blocks
    /// with these signs adds this share of itself, and `with_sizes` its own rounding.
    void bound_errors(weight_signs signs, double share, bool with_sizes) {
        notes_sizes_ = with_sizes;
        const std::size_t count = nodes_ * part_->outputs.size();
        errors_ = {signs, share, at_least(bounds_, count)};
        std::fill_n(errors_.bounds, count, 0.0);
    }

    /// Fetches the states of all processes, and returns the number of the first. Collective.
    std::size_t gather_all(const distribution& scope) {
        if (scope.is_whole())
            return 0;
        const std::size_t stride = planes_ * part_->inputs.size();
        std::vector<double> all(scope.total(nodes_) * stride);
        std::copy_n(states_.data(), nodes_ * stride, all.data() + scope.first() * stride);
        scope.sum(all.data(), all.size());
        const std::size_t first = make_room(scope.total(nodes_)).first;
        std::transform(all.begin(), all.end(), states_.data() + first * stride,
                       [](double x) { return static_cast<Real>(x); });
        return first;
    }

    /// A function of the two ends on some links, without their weights: a row for each output, and
    /// then those of their tangents. It lasts until the thread's next links.
    tile<Real> evaluate(std::size_t thread, const link_list& links, const pair_function<Real>& g) {
        return planes_ == 2 ? evaluate<true>(thread, links, g) : evaluate<false>(thread, links, g);
    }

    state_rows make_room(std::size_t further) override {
        const std::size_t stride = planes_ * part_->inputs.size();
        at_least(states_, (nodes_ + 1 + further) * stride);
        return {reinterpret_cast<char*>(states_.data()), stride * sizeof(Real), nodes_ + 1};
    }

    const Real* states() const { return states_.data(); }
    double* sums() { return sums_.data(); }
    double* errors() { return errors_.bounds; }
    const coupling_part<Real>& part() const { return *part_; }
    std::size_t nodes() const { return nodes_; }
    std::size_t planes() const { return planes_; }
    std::size_t threads() const { return threads_; }

    /// A node's outputs, or their tangents if there are any.
    double* results_of(std::size_t node) {
        return sums_.data() + ((node + 1) * planes_ - 1) * part_->outputs.size();
    }

    /// Whether finite states have given a sum that is not.
    bool has_lost_finiteness() const {
        return !all_finite(sums_.data(), nodes_ * planes_ * part_->outputs.size()) &&
               all_finite(states_.data(), nodes_ * planes_ * part_->inputs.size());
    }

    void add_entries(const sparse_matrix& entries, std::size_t first_source) override {
        if (first_source == 0 && planes_ == 1 && entries.is_sliced() &&
            part_->pairs->takes_slices())
            return parallel_for(entries.panels(), threads_, [&](std::size_t panel, std::size_t) {
                entries.for_each_slice(
                    panel, [&g = *part_->pairs, x = states(),
                            out = sums()](const link_slice& links) { g.add_slice(links, x, out); });
            });
        parallel_for(
            entries.panels(), threads_,
            [&](std::size_t panel, std::size_t thread) {
                if (!entries.is_sliced())
                    return entries.list_entries(panel, first_source, queues_[thread],
                                                [&](std::size_t count) { flush(thread, count); });
                const std::size_t first = panel * entries.panel_rows();
                add_links(thread, [&](auto&& add) {
                    entries.for_each_entry(panel, [&](std::size_t row, std::size_t l, double a) {
                        add(first + row, first_source + l, a);
                    });
                });
            },
            schedule::on_demand);
    }

    /// Adds K w_m times the sums to the derivative.
    void finish(const evaluation<Real>& call, const node_order& order, const row_weights& weights) {
        const std::size_t outputs = part_->outputs.size();
        parallel_for(tile_count(call.nodes), std::min(threads_, threads_for(call.nodes * outputs)),
                     [&](std::size_t t, std::size_t thread) {
                         const std::size_t first = t * tile_size;
                         const std::size_t count = std::min(tile_size, call.nodes - first);
                         const tile<Real> result(tiles_.data() + thread * per_thread_);
                         const double* from = sums_.data() + ((first + 1) * planes_ - 1) * outputs;
                         for (std::size_t c = 0; c < outputs; ++c)
                             for (std::size_t i = 0; i < count; ++i)
                                 result[c][i] = static_cast<Real>(from[i * planes_ * outputs + c]);
                         weights.scatter(call, order, part_->outputs, first, count, result);
                     });
    }

private:
    link_list& queue_of(std::size_t thread) override { return queues_[thread]; }

    void flush(std::size_t thread, std::size_t count) override {
        link_list& links = queues_[thread];
        links.count = count;
        if (planes_ == 2 || !part_->pairs->add_links(links, states_.data(), sums_.data(), errors_))
            add_tile(thread, links);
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
        if (k == stride)
            return;
        const Real* last = states_.data() + k;
        Real* row = target[k];
#pragma GCC unroll 4
        for (std::size_t i = 0; i < count; ++i)
            row[i] = last[nodes[i] * stride];
    }

    template <bool Tangent>
    tile<Real> evaluate(std::size_t thread, const link_list& links, const pair_function<Real>& g) {
        using rows = scalar_rows<Real, Tangent>;
        const std::size_t inputs = part_->inputs.size();
        const std::size_t outputs = part_->outputs.size();
        tile<Real> free(tiles_.data() + thread * per_thread_);
        const auto take = [&](std::size_t n) {
            return rows::packed(free.take(rows::planes * n), n);
        };
        const tile_pairs<rows> pairs{take(inputs), take(inputs), links.count,
                                     take(g.scratch_rows())};
        const rows out = take(outputs);
        gather(links.source.data(), links.count, pairs.source.values);
        gather(links.target.data(), links.count, pairs.target.values);
        pairs.source.pad(inputs, links.count);
        pairs.target.pad(inputs, links.count);
        g.evaluate(pairs, out);
        return out.values;
    }

    /// Beside tangents, only an audit reads the values.
    void add_tile(std::size_t thread, const link_list& links) {
        const tile<Real> terms = evaluate(thread, links, *part_->pairs);
        const std::size_t outputs = part_->outputs.size();
        const std::size_t stride = planes_ * outputs;
        const bool notes_errors = errors_.bounds != nullptr && errors_.signs.any();
        for (std::size_t k = errors_.bounds != nullptr ? 0 : stride - outputs; k < stride; ++k)
            if (notes_errors && k < outputs)
                add_with_errors(links, terms[k], k);
            else
                for (std::size_t i = 0; i < links.count; ++i)
                    sums_[links.target[i] * stride + k] +=
                        links.weight[i] * static_cast<double>(terms[k][i]);
        if (!notes_errors || !notes_sizes_)
            return;
        const tile<Real> sizes = evaluate(thread, links, *part_->sizes);
        link_errors{errors_.signs, std::numeric_limits<Real>::epsilon()}.for_each_taken(
            links, [&](std::size_t i, double weight) {
                for (std::size_t c = 0; c < outputs; ++c)
                    bounds_[links.target[i] * outputs + c] +=
                        std::abs(weight * static_cast<double>(sizes[c][i]));
            });
    }

    /// The products go on vector instructions, and one pass then adds both to their rows.
    void add_with_errors(const link_list& links, const Real* terms, std::size_t output) {
        const link_errors errors = errors_;
        const std::size_t count = links.count;
        const std::size_t outputs = part_->outputs.size();
        const std::size_t stride = planes_ * outputs;
        std::array<double, tile_size> added;
        std::array<double, tile_size> taken;
        std::size_t opposed = 0;
        for (std::size_t i = 0; i < count; ++i) {
            const bool opposes = errors.signs.opposes(links.weight[i]);
            added[i] = links.weight[i] * static_cast<double>(terms[i]);
            const double size = std::abs(added[i]);
            taken[i] = opposes ? size : 0;
            opposed += opposes ? 1U : 0U;
        }
        double* sums = sums_.data() + output;
        double* bounds = errors.bounds + output;
        if (opposed == 0)
            for (std::size_t i = 0; i < count; ++i)
                sums[links.target[i] * stride] += added[i];
        else
            for (std::size_t i = 0; i < count; ++i) {
                sums[links.target[i] * stride] += added[i];
                bounds[links.target[i] * outputs] += errors.share * taken[i];
            }
    }

    const coupling_part<Real>* part_ = nullptr;
    std::size_t planes_ = 1;
    std::size_t nodes_ = 0;
    std::size_t threads_ = 1;
    std::size_t per_thread_ = 0;
    buffer<Real> states_;
    buffer<double> sums_; // Of any number of links, for which floats would not do.
    buffer<double> bounds_;
    link_errors errors_;
    bool notes_sizes_ = false;
    buffer<Real> tiles_;
    std::vector<link_list> queues_;
};

} // namespace cia_odeint::detail

#endif
