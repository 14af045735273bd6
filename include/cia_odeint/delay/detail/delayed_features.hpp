#ifndef CIA_ODEINT_DELAY_DETAIL_DELAYED_FEATURES_HPP
#define CIA_ODEINT_DELAY_DETAIL_DELAYED_FEATURES_HPP

#include <cia_odeint/delay/detail/feature_store.hpp>
#include <cia_odeint/detail/magnitude.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/network_data.hpp>
#include <cia_odeint/system/detail/hand_over.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Features that mean the same at all times; null if they follow the states, or would lose digits
/// without a pivot that does.
template <class Real>
std::shared_ptr<const expansion<Real>> lasting_features(const coupling_part<Real>& part) {
    const bool reads_now =
        std::any_of(part.inputs.begin(), part.inputs.end(),
                    [](const node_input& one) { return one.is_time() || one.is_past(); });
    return part.features && !reads_now ? part.features->lasting(part.inputs.size()) : nullptr;
}

/// Lifts the senders' features when a sample is taken, and combines their delayed sums with the
/// receivers' present states.
template <class Real>
class delayed_features final : public delayed_interaction<Real> {
public:
    using store_list = std::vector<std::unique_ptr<feature_store<Real>>>;

    struct recipe {
        std::shared_ptr<const node_order> order;
        std::function<store_list(delay_memory<Real>&)> make_stores;
        std::string description;
        double work; ///< Of an evaluation, in nanoseconds.
    };

    delayed_features(std::shared_ptr<const network_data> data, coupling_part<Real> part,
                     std::shared_ptr<const expansion<Real>> terms, row_weights weights, recipe how)
        : data_(std::move(data)), part_(std::move(part)), terms_(std::move(terms)),
          weights_(std::move(weights)), how_(std::move(how)), ranges_(part_.inputs.size()) {}

    std::unique_ptr<delay_memory<Real>> make_memory() const override {
        return std::make_unique<memory>(*this);
    }

    void add_to(const evaluation<Real>& call) const override { add_between(call, {}); }

    void add_between(const evaluation<Real>& call, node_stages stages) const override {
        part_.require_unchanged();
        between_stages(call, stages, call.has_order(*how_.order), [&](node_stages by_tile) {
            static_cast<memory&>(call.history->memory_of(this)).add_to(call, by_tile);
        });
    }

    std::shared_ptr<const node_order> order() const override { return how_.order; }
    double loads() const override { return cost::per_nanosecond * how_.work; }

    std::string describe() const override {
        return message(terms_->rank(), terms_->rank() == 1 ? " feature" : " features", ", ",
                       how_.description);
    }

private:
    /// A node without links gets 0, even if its own factor is infinite.
    void clear_isolated(std::size_t first, std::size_t count, tile<Real> result) const {
        for (std::size_t c = 0; c < part_.outputs.size(); ++c)
            if (BOOST_UNLIKELY(!all_finite(result[c], count)))
                for (std::size_t i = 0; i < count; ++i)
                    if (data_->in_strength()[how_.order->node_at(first + i)] == 0)
                        result[c][i] = 0;
    }

    class memory final : public delay_memory<Real> {
    public:
        explicit memory(const delayed_features& sum)
            : sum_(sum), stores_(sum.how_.make_stores(*this)) {}

        void record(const evaluation<Real>& call, std::size_t sample) override {
            const std::size_t threads = thread_count();
            for (const auto& store : stores_)
                store->begin_sample(threads);
            for_each_lifted(call, threads,
                            [&](std::size_t first, std::size_t count, const auto& tiles) {
                                for (const auto& store : stores_)
                                    store->store(sample, first, count, tiles.features);
                            });
            for (const auto& store : stores_)
                store->end_sample(sample, threads);
        }

        void recall(const timeline& line) override {
            line_ = &line;
            for (const auto& store : stores_)
                store->recall(line);
        }

        void add_to(const evaluation<Real>& call, node_stages stages) {
            for_each_lifted(
                call, thread_count(), [&](std::size_t first, std::size_t count, const auto& tiles) {
                    fill_rows(tiles.sums, tiles.sum_rows(), count, 0);
                    for (const auto& store : stores_)
                        store->add_sums(*line_, first, count, tiles.features, tiles.sums);
                    hand_over(call, *sum_.how_.order, sum_.part_, sum_.weights_, stages, first,
                              count, tiles, [&](tile<Real> result) {
                                  sum_.clear_isolated(first, count, result);
                              });
                });
        }

    private:
        std::size_t thread_count() const {
            return threads_for(static_cast<std::size_t>(sum_.how_.work));
        }

        template <class Use>
        void for_each_lifted(const evaluation<Real>& call, std::size_t threads, Use use) {
            const expansion<Real>& terms = *sum_.terms_;
            const std::size_t size =
                expansion_tiles<Real>::rows(terms, sum_.part_, 1, terms.rank()) * tile_stride;
            Real* free = at_least(tiles_, threads * size);
            parallel_for(tile_count(call.nodes), threads, [&](std::size_t t, std::size_t thread) {
                const expansion_tiles<Real> tiles(terms, sum_.part_, 1, terms.rank(),
                                                  sum_.ranges_.data(),
                                                  tile<Real>(free + thread * size));
                const std::size_t count = std::min(tile_size, call.nodes - t * tile_size);
                call.gather(*sum_.how_.order, sum_.part_.inputs, t * tile_size, count, tiles.x);
                tiles.lift(count);
                use(t * tile_size, count, tiles);
            });
        }

        const delayed_features& sum_;
        store_list stores_;
        const timeline* line_ = nullptr;
        buffer<Real> tiles_;
    };

    std::shared_ptr<const network_data> data_;
    coupling_part<Real> part_;
    std::shared_ptr<const expansion<Real>> terms_;
    row_weights weights_;
    recipe how_;
    std::vector<state_range> ranges_; // All pivots are 0.
};

} // namespace cia_odeint::detail

#endif
