#ifndef CIA_ODEINT_SYSTEM_DETAIL_SWAMP_GUARD_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_SWAMP_GUARD_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/coupling/detail/expansion.hpp>
#include <cia_odeint/detail/simd.hpp>
#include <cia_odeint/network/detail/sum/network_sum.hpp>
#include <cia_odeint/network/detail/taken_links.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

namespace cia_odeint::detail {

inline namespace CIA_ODEINT_ISA {

/// Finds the rows whose sums of features are swamped by senders that their plan takes back.
///
/// Row m's sum of a feature s keeps the rounding of T = sum_l q_ml |s_l|, where q has the weights
/// that are taken back. It is swamped if T exceeds `most_roundings` times M = sum_l |a_ml s_l|.
/// No row's T exceeds the heaviest row of q times the largest |s|, and M is at least the magnitude
/// of the sum itself. So one comparison on vectors clears nearly all rows. For the others, probes
/// give a better M, and then T is added up.
///
/// In order: `start`; `note`, for each tile of features; `prepare`; `check`, for each tile of sums.
template <class Real>
class swamp_guard {
public:
    static constexpr std::size_t probes = 4; ///< That a row needs.

    /// The features come in so many `copies`. Collective on the first use of `links`.
    void start(const taken_links& links, const expansion<Real>& expanded, std::size_t threads,
               std::size_t copies = 1) {
        links_ = &links;
        watched_.clear();
        const std::size_t rank =
            !expanded.is_bounded() && links.heaviest_row() > 0 ? expanded.rank() : 0;
        for (std::size_t k = 0; k < copies * rank; ++k)
            if (!expanded.is_steady(k % rank))
                watched_.push_back(k);
        threads_ = threads;
        pitch_ = round_up(watched_.size(), 8); // A cache line of its own for each thread.
        std::fill_n(at_least(limits_, threads * pitch_), threads * pitch_, 0.0);
    }

    void note(std::size_t thread, const_tile<Real> features, std::size_t count) {
        for (std::size_t w = 0; w < watched_.size(); ++w) {
            double& largest = limits_[thread * pitch_ + w];
            largest = std::max<double>(largest, largest_of(features[watched_[w]], count));
        }
    }

    /// Collective.
    void prepare(const distribution& scope) {
        if (watched_.empty())
            return;
        for (std::size_t w = 0; w < watched_.size(); ++w) {
            for (std::size_t thread = 1; thread < threads_; ++thread)
                limits_[w] = std::max(limits_[w], limits_[thread * pitch_ + w]);
            limits_[w] *= links_->heaviest_row() / most_roundings;
        }
        scope.max(limits_.data(), watched_.size());
    }

    /// Calls `visit(i)` for the swamped rows `first + i`, perhaps more than once.
    template <class Visit>
    void check(const network_sum<Real>& sum, std::size_t first, std::size_t count,
               const_tile<Real> sums, Visit&& visit) const {
        using vector = batch<Real>;
        for (std::size_t w = 0; w < watched_.size(); ++w) {
            const Real* row = sums[watched_[w]];
            const auto limit = static_cast<Real>(limits_[w]);
            const auto is_small = [&](std::size_t from) {
                return xsimd::abs(vector::load_aligned(row + from)) < vector(limit);
            };
            for (std::size_t from = 0; from < count; from += vector::size) {
                // Four vectors at once spare most of the jumps.
                while (from + 4 * vector::size < count &&
                       !xsimd::any(is_small(from) | is_small(from + vector::size) |
                                   is_small(from + 2 * vector::size) |
                                   is_small(from + 3 * vector::size)))
                    from += 4 * vector::size;
                if (BOOST_LIKELY(!xsimd::any(is_small(from))))
                    continue;
                for (std::size_t i = from; i < std::min(count, from + vector::size); ++i)
                    if (std::abs(row[i]) < limit && is_swamped(sum, first + i, w, row[i]))
                        visit(i);
            }
        }
    }

    /// Whether a sender that is taken back has a feature that is not finite, and no probe has.
    bool is_poisoned(const network_sum<Real>& sum, std::size_t row, std::size_t k) const {
        return !std::isfinite(magnitude(sum, links_->taken(), row, k)) &&
               std::isfinite(magnitude(sum, links_->probes().links, row, k));
    }

private:
    static double magnitude(const network_sum<Real>& sum, const row_matrix& entries,
                            std::size_t row, std::size_t k) {
        double total = 0;
        entries.for_each_in_row(row, [&](std::size_t column, double weight) {
            total += weight * std::abs(static_cast<double>(sum.feature(k, column)));
        });
        return total;
    }

    /// It overlooks NaN, which shows in the results.
    static Real largest_of(const Real* values, std::size_t count) {
        using vector = batch<Real>;
        if (count < 2 * vector::size)
            return std::accumulate(values, values + count, Real{0},
                                   [](Real a, Real b) { return std::max(a, std::abs(b)); });
        vector even(Real{0});
        vector odd(Real{0});
        for (std::size_t i = 0; i < count; i += 2 * vector::size) {
            const Real* at = values + std::min(i, count - 2 * vector::size);
            even = larger<Real>(even, xsimd::abs(vector::load_unaligned(at)));
            odd = larger<Real>(odd, xsimd::abs(vector::load_unaligned(at + vector::size)));
        }
        return largest_lane<Real>(larger<Real>(even, odd));
    }

    BOOST_NOINLINE bool is_swamped(const network_sum<Real>& sum, std::size_t row, std::size_t w,
                                   double value) const {
        const std::size_t k = watched_[w];
        const double kept =
            std::max(std::abs(value), magnitude(sum, links_->probes().links, row, k));
        return kept < limits_[w] && magnitude(sum, links_->taken(), row, k) > most_roundings * kept;
    }

    const taken_links* links_ = nullptr;
    std::vector<std::size_t> watched_; // The features that vary.
    std::size_t threads_ = 1;
    std::size_t pitch_ = 0;
    /// Each thread's largest magnitudes. After `prepare`, the first are the least sums that no row
    /// can doubt.
    buffer<double> limits_;
};

} // namespace CIA_ODEINT_ISA

} // namespace cia_odeint::detail

#endif
