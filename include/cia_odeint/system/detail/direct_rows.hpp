#ifndef CIA_ODEINT_SYSTEM_DETAIL_DIRECT_ROWS_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_DIRECT_ROWS_HPP

#include <cia_odeint/network/detail/row_walker.hpp>
#include <cia_odeint/system/detail/link_sum.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// Sums single rows link by link, where a shortcut could not vouch for them. The results to be
/// replaced are those of a `link_sum` that are not finite, so NaN serves as the mark.
template <class Real>
class direct_rows {
public:
    /// Returns the number of rows. Collective: a distributed network gathers all states for it.
    std::size_t replace_marked(link_sum<Real>& links, const row_walker& walker,
                               const distribution& scope) {
        constexpr std::size_t most_tasks = 16;
        const std::size_t outputs = links.part().outputs.size();
        rows_.clear();
        for (std::size_t row = 0; row < links.nodes(); ++row)
            if (const double* results = links.results_of(row);
                !std::all_of(results, results + outputs, [](double x) { return std::isfinite(x); }))
                rows_.push_back(to_index(row));
        const std::size_t first_source = links.gather_all(scope);
        const std::size_t tasks = std::min(most_tasks, rows_.size());
        at_least(spaces_, links.threads());
        parallel_for(
            tasks, links.threads(),
            [&](std::size_t task, std::size_t thread) {
                row_sum sum{links, spaces_[thread], thread, first_source};
                for (std::size_t r = task * rows_.size() / tasks;
                     r < (task + 1) * rows_.size() / tasks; ++r)
                    sum.replace(walker, rows_[r]);
            },
            schedule::on_demand);
        return rows_.size();
    }

private:
    struct workspace {
        row_pieces pieces;
        link_list queue;
        std::vector<double> totals;
    };

    struct row_sum {
        link_sum<Real>& links;
        workspace& space;
        std::size_t thread;
        std::size_t first_source;
        /// The latest sender whose term was not finite. It is tried first, or one such state would
        /// send its whole block through the direct sum.
        std::size_t culprit = no_index;

        void replace(const row_walker& walker, std::size_t row) {
            double* results = links.results_of(row);
            walker.open(row, space.pieces);
            clear();
            if (const double a = culprit != no_index ? row_walker::at(space.pieces, culprit) : 0;
                a != 0) {
                add(row, culprit, a);
                flush();
            }
            bool is_settled = true;
            for (std::size_t c = 0; c < space.totals.size(); ++c)
                is_settled &= std::isfinite(results[c]) || !std::isfinite(space.totals[c]);
            if (!is_settled) {
                clear();
                row_walker::walk(space.pieces, [&](std::size_t l, double a) { add(row, l, a); });
                flush();
            }
            for (std::size_t c = 0; c < space.totals.size(); ++c)
                results[c] = std::isfinite(results[c]) ? results[c] : space.totals[c];
        }

        void clear() {
            space.queue.count = 0;
            space.totals.assign(links.part().outputs.size(), 0.0);
        }

        void add(std::size_t row, std::size_t column, double weight) {
            link_list& queue = space.queue;
            queue.source[queue.count] = to_index(first_source + column);
            queue.target[queue.count] = to_index(row);
            queue.weight[queue.count] = weight;
            if (++queue.count == tile_size)
                flush();
        }

        void flush() {
            link_list& queue = space.queue;
            if (queue.count == 0)
                return;
            const tile<Real> terms = links.evaluate(thread, queue, *links.part().pairs)
                                         .from((links.planes() - 1) * space.totals.size());
            for (std::size_t c = 0; c < space.totals.size(); ++c) {
                double sum = 0;
                for (std::size_t i = 0; i < queue.count; ++i)
                    sum += queue.weight[i] * static_cast<double>(terms[c][i]);
                space.totals[c] += sum;
                for (std::size_t i = 0; !std::isfinite(sum) && i < queue.count; ++i)
                    culprit = std::isfinite(terms[c][i]) ? culprit : queue.source[i] - first_source;
            }
            queue.count = 0;
        }
    };

    std::vector<node_index> rows_;
    std::vector<workspace> spaces_; // Of each thread.
};

/// How many rows an interaction's latest evaluation summed in that way.
class direct_row_count {
public:
    void set(std::size_t rows) const {
        if (rows_.load(std::memory_order_relaxed) != rows)
            rows_.store(rows, std::memory_order_relaxed);
    }

    /// The end of a description.
    std::string describe() const {
        const std::size_t rows = rows_;
        return rows == 0 ? ""
                         : message("; at the last evaluation ", rows, rows == 1 ? " row" : " rows",
                                   " went link by link, where the shared sums overflowed or their "
                                   "error would have swamped the row's own terms");
    }

private:
    mutable std::atomic<std::size_t> rows_{0};
};

} // namespace cia_odeint::detail

#endif
