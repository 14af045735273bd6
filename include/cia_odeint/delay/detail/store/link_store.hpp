#ifndef CIA_ODEINT_DELAY_DETAIL_STORE_LINK_STORE_HPP
#define CIA_ODEINT_DELAY_DETAIL_STORE_LINK_STORE_HPP

#include <cia_odeint/coupling/detail/expansion.hpp>
#include <cia_odeint/delay/detail/feature_store.hpp>
#include <cia_odeint/delay/detail/store/steps_ahead.hpp>

#include <cmath>
#include <cstddef>
#include <vector>

// Delayed sums with a delay for each link: sum_l a_ml s_l(t - D_ml). No two rows share anything, so
// each node's features are kept for the longest delay, and each link interpolates its sender's. An
// evaluation costs O(links) for each feature that varies, and has the error of that interpolation.
// At the points of an even grid, `steps_ahead` does the same work for up to 16 steps at once.
namespace cia_odeint::detail {

/// A node's samples are adjacent in memory, so that a link reads them together.
template <class Real>
class link_store final : public feature_store<Real> {
public:
    link_store(delay_memory<Real>& owner, const delayed_links& links, std::size_t nodes,
               const expansion<Real>& terms)
        : links_(links), strengths_(nodes) {
        for (std::size_t k = 0; k < terms.rank(); ++k)
            (terms.is_constant(k) ? constant_ : varying_).push_back(k);
        for (const delayed_link& link : links.all())
            strengths_[link.target] += link.weight;
        ring_ =
            &owner.rings.emplace_back(nodes, varying_.size(), most_steps + 1, links.delays.most);
        owner.delays.add(links.delays);
    }

    void store(std::size_t sample, std::size_t first, std::size_t count,
               const_tile<Real> features) override {
        ring_->fill(sample, [&, pitch = ring_->pitch()](Real* slot) {
            for (std::size_t k = 0; k < varying_.size(); ++k)
                for (std::size_t i = 0; i < count; ++i)
                    slot[(first + i) * pitch + k] = features[varying_[k]][i];
        });
    }

    void recall(const timeline& line) override {
        if (!line.sample)
            return;
        if (ahead_.empty()) {
            ahead_.emplace_back(links_, line, *ring_, most_steps, HUGE_VAL);
            ahead_.emplace_back(links_, line, *ring_, 4, to_double(most_steps));
            ahead_.emplace_back(links_, line, *ring_, 0, 4);
        }
        for (steps_ahead<Real>& part : ahead_)
            part.move_to(*line.sample);
    }

    void add_sums(const timeline& line, std::size_t first, std::size_t count,
                  const_tile<Real> features, tile<Real> sums) override {
        for (const std::size_t k : constant_)
            for (std::size_t i = 0; i < count; ++i)
                sums[k][i] += features[k][i] * static_cast<Real>(strengths_[first + i]);
        if (line.sample) {
            for (steps_ahead<Real>& part : ahead_)
                part.add_sums(first, count, varying_, sums);
            return;
        }
        timeline::reader times(line);
        const std::size_t width = varying_.size();
        const std::size_t pitch = ring_->pitch();
        std::size_t sample = 0;
        const Real* slot = ring_->at(sample);
        for (const delayed_link *link = links_.begin(first), *end = links_.end(first); link != end;
             ++link) {
            const stencil& when = times.at(link->delay);
            if (when.first != sample)
                slot = ring_->at(sample = when.first);
            for (std::size_t k = 0; k < width; ++k)
                sums[varying_[k]][link->target - first] += static_cast<Real>(
                    link->weight * interpolated(when, slot + link->source * pitch + k, width));
        }
    }

private:
    static constexpr std::size_t most_steps = 16;

    const delayed_links& links_;
    std::vector<std::size_t> varying_;
    std::vector<std::size_t> constant_; // Features that need no past.
    std::vector<double> strengths_;     // sum_l a_ml
    sample_ring<Real>* ring_ = nullptr;
    std::vector<steps_ahead<Real>> ahead_;
};

} // namespace cia_odeint::detail

#endif
