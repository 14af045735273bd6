#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LOCAL_SETS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LOCAL_SETS_HPP

#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/detail/typical_state.hpp>
#include <cia_odeint/network/detail/block_matrix.hpp>
#include <cia_odeint/network/detail/local_product.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

// Local sums over blocks. An expansion in powers of x - c loses digits as the states move away from
// the pivot c. So each set of senders h gets its own c_h, a median of its states, and
//
//     sum over the l in h of g(x_l, x_m) = sum_k target_k(x_m; c_h) sum_l source_k(x_l; c_h).
//
// The inner sums are found once for each set. A receiver is lifted again for each set that it
// hears, so a block costs its senders plus its receivers, times the cost of a node.
namespace cia_odeint::detail {

/// Sums blocks and products of factors, with a pivot for each set of senders. A link from or to an
/// outlier comes from g itself.
class local_sets {
public:
    void add_blocks(const local_job& job, const block_matrix& blocks) {
        const auto one = [](std::size_t /*node*/) { return 1.0; };
        pivots_.clear();
        for (std::size_t h = 0; h < blocks.groups(); ++h)
            find_pivot(job, {blocks.offsets[h], blocks.offsets[h + 1]},
                       to_double(blocks.size_of(h)));
        sum_senders(job, blocks.offsets, one);
        for_each_task(job, [&](const task& work, std::size_t thread) {
            const std::size_t g = work.set;
            blocks.weights.for_each_in_row(g, [&](std::size_t h, double weight) {
                receive(job, thread, work, {h, blocks.offsets[h], blocks.offsets[h + 1]},
                        h == g ? blocks.diagonal[g] / weight : 0, one,
                        [weight](std::size_t /*node*/) { return weight; });
            });
            if (blocks.diagonal[g] != 0 && blocks.weight(g, g) == 0)
                job.links.add_links(thread, [&](auto&& add) {
                    for (std::size_t m = work.first; m < work.last; ++m)
                        add(m, m, blocks.diagonal[g]);
                });
        });
    }

    /// The matrix whose entries are `receiving(m) * sending(l)`.
    template <class Receiving, class Sending>
    void add_factors(const local_job& job, std::size_t size, Receiving receiving, Sending sending) {
        double total = 0;
        for (std::size_t l = 0; l < size; ++l)
            total += std::abs(sending(l));
        pivots_.clear();
        find_pivot(job, {size, total, sending}, total);
        whole_.assign({0, to_index(size)});
        sum_senders(job, whole_, sending);
        for_each_task(job, [&](const task& work, std::size_t thread) {
            receive(job, thread, work, {0, 0, size}, 0, sending, receiving);
        });
    }

private:
    /// Consecutive nodes of one set.
    struct task {
        std::size_t set;
        std::size_t first;
        std::size_t last;
    };

    template <class Body>
    void for_each_task(const local_job& job, Body&& body) const {
        parallel_for(
            tasks_.size(), job.threads,
            [&](std::size_t t, std::size_t thread) { body(tasks_[t], thread); },
            schedule::on_demand);
    }

    void find_pivot(const local_job& job, const node_sample& sample, double weight) {
        pivots_.push_back(weight);
        for (std::size_t c = 0; c < job.inputs; ++c)
            pivots_.push_back(
                sample.median([&](std::size_t l) { return job.tiles[0]->input(l, c); }));
    }

    pivot_tiles& lift(const local_job& job, std::size_t thread, const task& work,
                      std::size_t senders) const {
        pivot_tiles& tiles = *job.tiles[thread];
        for (std::size_t c = 0; c < job.inputs; ++c)
            tiles.set_pivot(c, pivots_[senders * (job.inputs + 1) + c + 1]);
        tiles.lift(work.last - work.first, [&](std::size_t i) { return work.first + i; });
        return tiles;
    }

    /// A weight of 0 hides any value. Four sums are kept going, so that none waits for another.
    static double weighted_sum(const double* weights, const double* values, std::size_t count) {
        std::array<double, 4> sums{};
        const auto term = [&](std::size_t i) {
            return weights[i] != 0 ? weights[i] * values[i] : 0;
        };
        std::size_t i = 0;
        for (; i + sums.size() <= count; i += sums.size())
            for (std::size_t way = 0; way < sums.size(); ++way)
                sums[way] += term(i + way);
        for (; i < count; ++i)
            sums[0] += term(i);
        return (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }

    /// Cuts the sets into tasks, sums their features, and lists their outliers.
    template <class Sending>
    void sum_senders(const local_job& job, const std::vector<node_index>& offsets,
                     Sending sending) {
        average_over(job.scope, pivots_, job.inputs + 1);
        tasks_.clear();
        for (std::size_t h = 0; h + 1 < offsets.size(); ++h)
            for (std::size_t first = offsets[h]; first < offsets[h + 1]; first += tile_size)
                tasks_.push_back(
                    {h, first, std::min<std::size_t>(offsets[h + 1], first + tile_size)});
        const std::size_t features = job.tiles[0]->features();
        partial_.resize(tasks_.size() * features);
        is_outlier_.resize(offsets.back());
        for_each_task(job, [&](const task& work, std::size_t thread) {
            const pivot_tiles& tiles = lift(job, thread, work, work.set);
            double* sums = &partial_[static_cast<std::size_t>(&work - tasks_.data()) * features];
            const std::size_t count = work.last - work.first;
            std::array<double, tile_size> weights;
            for (std::size_t i = 0; i < count; ++i) {
                weights[i] = sending(work.first + i);
                is_outlier_[work.first + i] = weights[i] != 0 && tiles.is_outlier(i) ? 1 : 0;
            }
            for (std::size_t k = 0; k < features; ++k) {
                for (std::size_t i = 0; k == tiles.first_gauge() && i < count; ++i)
                    weights[i] = std::abs(weights[i]);
                sums[k] = weighted_sum(weights.data(), tiles.feature(k), count);
            }
        });
        totals_.assign((offsets.size() - 1) * features, 0.0);
        for (std::size_t i = 0; i < partial_.size(); ++i)
            totals_[tasks_[i / features].set * features + i % features] += partial_[i];
        outliers_.clear();
        for (std::size_t l = 0; l < is_outlier_.size(); ++l)
            if (is_outlier_[l] != 0)
                outliers_.push_back(l);
        if (!outliers_.empty())
            job.on_outlier();
        job.scope.sum(totals_.data(), totals_.size());
    }

    /// A link weighs `receiving(m) * sending(l)`. A node's link to itself weighs `own` times more.
    template <class Sending, class Receiving>
    void receive(const local_job& job, std::size_t thread, const task& work, const task& senders,
                 double own, Sending sending, Receiving receiving) const {
        pivot_tiles& tiles = lift(job, thread, work, senders.set);
        const std::size_t count = work.last - work.first;
        for (std::size_t k = 0; k < tiles.features(); ++k) {
            const double total = totals_[senders.set * tiles.features() + k];
            for (std::size_t i = 0; i < count; ++i)
                tiles.sum(k)[i] = total + own * tiles.feature(k)[i];
        }
        tiles.combine([&](std::size_t i) { return receiving(work.first + i); });

        const auto first = std::lower_bound(outliers_.begin(), outliers_.end(), senders.first);
        const auto last = std::lower_bound(first, outliers_.end(), senders.last);
        job.links.add_links(thread, [&](auto&& add) {
            for (std::size_t m = work.first; m < work.last; ++m) {
                const auto link = [&](std::size_t l) {
                    const double weight = receiving(m) * (sending(l) + (l == m ? own : 0));
                    if (weight != 0)
                        add(m, l, weight);
                };
                if (!tiles.is_outlier(m - work.first)) {
                    std::for_each(first, last, link);
                } else if (receiving(m) != 0) {
                    job.on_outlier();
                    for (std::size_t l = senders.first; l < senders.last; ++l)
                        link(l);
                }
            }
        });
    }

    std::vector<task> tasks_;
    std::vector<node_index> whole_;
    std::vector<double> pivots_; // For each set, its weight and a pivot for each input.
    std::vector<double> partial_;
    std::vector<double> totals_;
    std::vector<char> is_outlier_;
    std::vector<std::size_t> outliers_;
};

} // namespace cia_odeint::detail

#endif
