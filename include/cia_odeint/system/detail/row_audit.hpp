#ifndef CIA_ODEINT_SYSTEM_DETAIL_ROW_AUDIT_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_ROW_AUDIT_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/network/detail/taken_links.hpp>
#include <cia_odeint/system/detail/direct_rows.hpp>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <utility>

namespace cia_odeint::detail {

/// Holds the rows of a `link_sum` to the promise, by the bounds on their errors that it has kept.
///
/// A row may err by E <= (tolerance / 2 + most_roundings eps) L, where L = sum_l |a_ml g|. The
/// other half of the tolerance is for the error that a fit or a tree makes in each true link.
/// Finding L would cost the direct sum, so three things are tried in turn:
/// 1. The row's result is at most L. That settles nearly all rows, in O(1).
/// 2. Where the terms cancel, g is called for a few probes among the row's links.
/// 3. What is still in doubt, or not finite, is summed link by link.
template <class Real>
class row_audit {
public:
    explicit row_audit(const std::shared_ptr<const plan>& matrix)
        : links_(matrix, most_probes), signs_(matrix->set_signs()),
          is_needed_(!matrix->mixes_rows()) {}

    /// `share` is the error of a block's term, relative to the term. If `is_noisy`, the rounding of
    /// a term as it is written may be far more than that.
    void start(link_sum<Real>& sum, double share, bool is_noisy = false) const {
        sum.bound_errors(signs_, std::max<double>(share, epsilon), is_noisy && sum.part().sizes);
    }

    /// Returns the number of rows that went link by link. Collective.
    std::size_t finish(link_sum<Real>& sum, direct_rows<Real>& direct,
                       const distribution& scope) const {
        if (!is_needed_)
            return 0;
        std::atomic<bool> has_marks{false};
        parallel_for(tile_count(sum.nodes()), std::min(sum.threads(), threads_for(sum.nodes())),
                     [&](std::size_t t, std::size_t thread) {
                         if (mark_tile(sum, t * tile_size, thread))
                             has_marks = true;
                     });
        return scope.anywhere(has_marks) ? direct.replace_marked(sum, links_.walker(), scope) : 0;
    }

private:
    static constexpr double epsilon = std::numeric_limits<Real>::epsilon();
    static constexpr std::size_t most_probes = 12;

    bool mark_tile(link_sum<Real>& sum, std::size_t first, std::size_t thread) const {
        const std::size_t outputs = sum.part().outputs.size();
        const double share = sum.part().tolerance / 2 + most_roundings * epsilon;
        const std::size_t stride = sum.planes() * outputs;
        const double* errors = sum.errors();
        double* values = sum.sums();
        bool has_marks = false;
        for (std::size_t row = first, last = std::min(sum.nodes(), first + tile_size); row < last;
             ++row)
            for (std::size_t c = 0; c < outputs; ++c) {
                const double error = errors[row * outputs + c];
                double& result = values[(row + 1) * stride - outputs + c];
                if (BOOST_LIKELY(std::isfinite(result)) &&
                    (error <= share * std::abs(values[row * stride + c]) ||
                     error <= allowed_by_probes(sum, row, c, thread)))
                    continue;
                result = NAN;
                has_marks = true;
            }
        return has_marks;
    }

    BOOST_NOINLINE double allowed_by_probes(link_sum<Real>& sum, std::size_t row,
                                            std::size_t output, std::size_t thread) const {
        const taken_links::probe_table& table = links_.probes();
        link_list probes;
        table.links.for_each_in_row(row, [&](std::size_t column, double weight) {
            probes.source[probes.count] = to_index(column);
            probes.target[probes.count] = to_index(row);
            probes.weight[probes.count++] = weight;
        });
        if (probes.count == 0)
            return 0;
        const auto magnitude = [&](const pair_function<Real>& g) {
            const Real* terms = sum.evaluate(thread, probes, g)[output];
            std::array<double, most_probes> sizes{};
            double total = 0;
            for (std::size_t i = 0; i < probes.count; ++i)
                total += sizes[i] = std::abs(probes.weight[i] * static_cast<double>(terms[i]));
            if (!std::isfinite(total))
                return 0.0;
            // About a quarter of the links are as large as the third largest of a random dozen.
            std::nth_element(sizes.begin(), sizes.begin() + 2, sizes.end(), std::greater<>());
            return std::max(total, sizes[2] * table.population[row] / 4);
        };
        const coupling_part<Real>& part = sum.part();
        const double terms = magnitude(*part.pairs);
        const bool counts_rounding =
            part.sizes && (terms > 0 || part.tolerance == 0); // A fit owes 0.
        return part.tolerance / 2 * terms +
               most_roundings * epsilon * (counts_rounding ? magnitude(*part.sizes) : terms);
    }

    taken_links links_;
    weight_signs signs_;
    bool is_needed_;
};

} // namespace cia_odeint::detail

#endif
