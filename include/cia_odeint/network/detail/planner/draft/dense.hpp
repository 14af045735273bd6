#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_DENSE_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_DENSE_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/network/detail/form/dense_form.hpp>
#include <cia_odeint/network/detail/form/strip_form.hpp>
#include <cia_odeint/network/detail/planner/planning.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Whether the dense product is sure to win, judged from a sample in O(size) memory. Every other
/// plan lives on rows that are short or that resemble others. Small matrices are cheap to draft.
inline bool is_plainly_dense(std::size_t size, entry_lookup entry) {
    constexpr std::size_t columns = 128;
    constexpr std::size_t rows = 32;
    if (size <= 512)
        return false;
    random_stream random(0);
    std::vector<double> sample(size * columns);
    for (std::size_t j = 0; j < columns; ++j)
        for (std::size_t m = 0, l = random.below(size); m < size; ++m)
            sample[m * columns + j] = entry(m, l);
    if (std::all_of(sample.begin(), sample.end(), [](double a) { return a == 0 || a == 1; }))
        return false;
    std::size_t unshared = 0;
    for (std::size_t i = 0; i < rows; ++i) {
        const double* own = &sample[random.below(size) * columns];
        std::size_t fewest = columns;
        for (const double* other = sample.data(); other != sample.data() + sample.size();
             other += columns) {
            std::size_t differing = 0;
            for (std::size_t j = 0; j < columns; ++j)
                differing += own[j] != 0 && own[j] != other[j] ? 1U : 0U;
            fewest = other == own ? fewest : std::min(fewest, differing);
        }
        unshared += fewest;
    }
    // A sparse entry costs about four dense ones.
    return 4 * unshared > rows * columns;
}

inline plan dense_plan(std::size_t size, function_ref<void(entry_sink)> generate) {
    dense_matrix values(size, size);
    generate([&](std::size_t m, std::size_t l, double value) { values(m, l) = value; });
    if (strip_form::suits(values))
        return plan(size).add<strip_form>(values);
    return plan(size).add<dense_form>(std::move(values));
}

inline void draft_dense(planning& job) {
    constexpr double least_share = 0.15; // Of all pairs, in the terms of the best plan so far.
    const std::size_t size = job.matrix.size();
    if (job.wants(plan_kind::dense,
                  to_double(job.leanest()) > least_share * to_double(size) * to_double(size)))
        job.offer(plan_kind::dense,
                  dense_plan(size, [&](entry_sink emit) { job.matrix.for_each_entry(emit); }));
}

} // namespace cia_odeint::detail

#endif
