#ifndef CIA_ODEINT_DELAY_DETAIL_STORE_STEPS_AHEAD_HPP
#define CIA_ODEINT_DELAY_DETAIL_STORE_STEPS_AHEAD_HPP

#include <cia_odeint/delay/detail/delayed_links.hpp>
#include <cia_odeint/network/detail/lanes.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

// On an even grid, a link whose delay is k + f steps, with k whole and 0 <= f < 1, adds at step n
//
//     a_ml ((1 - f) s_l[n - k] + f s_l[n - k - 1]).
//
// For the steps n to n + k - 1, all those samples are known already, and lie next to each other. So
// one visit to the link sums several steps in the lanes of a vector. The arithmetic is the same,
// but the link and its sender's past are fetched once for all of them.
namespace cia_odeint::detail {

inline namespace CIA_ODEINT_ISA {

/// Sums the links whose delays lie in one range, for as many steps at once as the shortest allows.
template <class Real>
class steps_ahead {
public:
    /// Takes the links of `least` to `most` whole steps, that one excluded.
    steps_ahead(const delayed_links& links, const timeline& line, const sample_ring<Real>& ring,
                std::size_t least, double most)
        : ring_(ring), steps_(std::max<std::size_t>(1, least)),
          bands_(bands_for(links, line, ring)), starts_(bands_ * ring.groups + 1),
          sums_(ring.groups * steps_ * ring.width) {
        const auto for_each_own = [&](auto visit) {
            for (const delayed_link& link : links.all()) {
                double lag = line.effective(link.delay) / line.grid;
                lag = std::abs(lag - std::round(lag)) < 1e-9 ? std::round(lag) : lag;
                if (lag >= to_double(least) && lag < most)
                    visit(link, std::floor(lag), lag - std::floor(lag));
            }
        };
        for_each_own([&](const delayed_link& link, double /*whole*/, double part) {
            ++starts_[row_of(link) + 1];
            interpolates_ = interpolates_ || part > 0;
        });
        for (std::size_t m = 0; m < bands_ * ring.groups; ++m)
            starts_[m + 1] += starts_[m];
        terms_.resize(starts_.back());
        earlier_.resize(interpolates_ ? terms_.size() : 0);
        std::vector<std::size_t> next = starts_;
        for_each_own([&](const delayed_link& link, double whole, double part) {
            const std::size_t e = next[row_of(link)]++;
            terms_[e] = {link.source, static_cast<std::uint32_t>(whole) + (interpolates_ ? 1U : 0U),
                         static_cast<Real>(link.weight * (1 - part))};
            if (interpolates_)
                earlier_[e] = static_cast<Real>(link.weight * part);
        });
    }

    /// Goes to a sample, and notes whether the sums must be made anew. With only one step at a time
    /// they always must, since a link may read the present, which changes from stage to stage.
    void move_to(std::size_t sample) {
        is_due_ = steps_ == 1 || !has_begun_ || sample < from_ || sample >= from_ + steps_;
        from_ = is_due_ ? sample : from_;
        step_ = sample - from_;
        slot_ = from_ % ring_.capacity();
        has_begun_ = true;
    }

    /// Adds the sums of the stored feature k to row `rows[k]` of `sums`.
    void add_sums(std::size_t first, std::size_t count, const std::vector<std::size_t>& rows,
                  tile<Real> sums) {
        if (terms_.empty())
            return;
        if (is_due_)
            sum_tile(first, count);
        const std::size_t values = steps_ * ring_.width;
        for (std::size_t k = 0; k < ring_.width; ++k) {
            const Real* __restrict ready = &sums_[first * values + step_ * ring_.width + k];
            Real* row = sums[rows[k]];
            for (std::size_t i = 0; i < count; ++i)
                row[i] += ready[i * values];
        }
    }

private:
    struct term {
        node_index source;
        std::uint32_t lag; // Of the first sample that it reads.
        Real weight;
    };

    /// The senders are taken in bands whose past stays in the cache, while rows are long enough.
    static std::size_t bands_for(const delayed_links& links, const timeline& line,
                                 const sample_ring<Real>& ring) {
        constexpr double band_bytes = 300e3;
        constexpr std::size_t shortest_row = 32;
        const auto wanted =
            static_cast<std::size_t>(ring.bytes_for(ring.reach / line.grid) / band_bytes);
        return 1 + std::min(wanted, links.all().size() / (1 + shortest_row * ring.groups));
    }

    std::size_t row_of(const delayed_link& link) const {
        return link.source * bands_ / ring_.groups * ring_.groups + link.target;
    }

    void sum_tile(std::size_t first, std::size_t count) {
        const std::size_t values = steps_ * ring_.width;
        Real* by_node = &sums_[first * values];
        std::fill_n(by_node, count * values, Real{0});
        for (std::size_t band = 0; band < bands_; ++band)
            for (std::size_t i = 0, row = band * ring_.groups + first; i < count; ++i, ++row)
                if (starts_[row] < starts_[row + 1])
                    sum_row<32>(row, 0, by_node + i * values);
    }

    /// The row's values from `offset` on, in pieces of `Lanes` and then of fewer.
    template <int Lanes>
    void sum_row(std::size_t m, std::size_t offset, Real* sums) const {
        for (; offset + Lanes <= steps_ * ring_.width; offset += Lanes)
            if (interpolates_)
                sum_lanes<Lanes>(m, offset, sums, std::true_type());
            else
                sum_lanes<Lanes>(m, offset, sums, std::false_type());
        if constexpr (Lanes > 1)
            if (offset < steps_ * ring_.width)
                sum_row<Lanes / 2>(m, offset, sums);
    }

    template <int Lanes, class Interpolates>
    void sum_lanes(std::size_t m, std::size_t offset, Real* sums, Interpolates /*tag*/) const {
        const std::size_t width = ring_.width;
        const std::size_t pitch = ring_.pitch();
        const std::size_t capacity = ring_.capacity();
        const std::size_t now = slot_;
        const Real* values = ring_.data() + offset;
        lane_array<Real, Lanes> sum{};
        lane_array<Real, Lanes> earlier{};
        for (std::size_t e = starts_[m]; e < starts_[m + 1]; ++e) {
            const term& one = terms_[e];
            const std::size_t slot = now - one.lag + (one.lag > now ? capacity : 0);
            const Real* past = values + one.source * pitch + slot * width;
            if constexpr (Interpolates::value)
                earlier += load_row<Lanes>(past) * earlier_[e];
            sum += load_row<Lanes>(Interpolates::value ? past + width : past) * one.weight;
        }
        add_to_row(sums + offset, 0, sum + earlier);
    }

    const sample_ring<Real>& ring_;
    std::size_t steps_;
    std::size_t bands_;
    std::vector<std::size_t> starts_; // Of the terms of each band and receiver.
    std::vector<term> terms_;
    std::vector<Real> earlier_; // The weight of the sample before, if it interpolates.
    buffer<Real> sums_;         // By receiver, step and feature.
    bool interpolates_ = false;
    bool has_begun_ = false;
    bool is_due_ = false;
    std::size_t from_ = 0; // The sample of the first step that `sums_` has.
    std::size_t slot_ = 0; // Its place in the ring.
    std::size_t step_ = 0;
};

} // namespace CIA_ODEINT_ISA

} // namespace cia_odeint::detail

#endif
