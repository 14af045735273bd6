#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_RING_LOCAL_RING_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_RING_LOCAL_RING_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/detail/typical_state.hpp>
#include <cia_odeint/network/detail/form/ring/ring_matrix.hpp>
#include <cia_odeint/network/detail/local_product.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace cia_odeint::detail {

/// Sums a ring in runs of `reach` rows. The windows of a run share half of their senders, its core,
/// which gives the pivot. One sweep adds the senders before the core, and another those after it.
class local_ring {
public:
    /// Row m receives from the nodes `line(m)` to `line(m + ring.width() - 1)`.
    using sender_line = function_ref<std::size_t(std::size_t)>;

    void add(const local_job& job, const ring_matrix& ring, std::size_t rows, sender_line line) {
        const bool is_narrow = ring.reach < 16; // Then g itself is faster.
        const std::size_t length = is_narrow ? tile_size : ring.reach;
        at_least(spaces_, job.threads);
        parallel_for(
            divide_up(rows, length), job.threads,
            [&](std::size_t task, std::size_t thread) {
                run work{job, ring, line, thread, spaces_[thread]};
                const auto add_rows = [&](std::size_t first, std::size_t last) {
                    if (!is_narrow)
                        return work.expand(first, last);
                    job.links.add_links(thread, [&](auto&& add) {
                        for (std::size_t m = first; m < last; ++m)
                            work.list_window(m, add);
                    });
                };
                ring.for_each_stretch(task * length, std::min(rows, (task + 1) * length), add_rows);
            },
            schedule::on_demand);
    }

private:
    struct workspace {
        std::vector<double> sums;
        std::vector<std::size_t> outliers; // By their places on the line.
    };

    struct run {
        const local_job& job;
        const ring_matrix& ring;
        sender_line line;
        std::size_t thread;
        workspace& space;
        pivot_tiles& tiles = *job.tiles[thread];

        template <class Add>
        void list_window(std::size_t m, Add& add) const {
            for (std::size_t i = 0; i < ring.width(); ++i)
                if (const double a = ring.weight + (i == ring.reach ? ring.diagonal : 0); a != 0)
                    add(m, line(m + i), a);
        }

        void lift_senders(std::size_t first, std::size_t count) {
            tiles.lift(count, [&](std::size_t i) { return line(first + i); });
            for (std::size_t i = 0; i < count; ++i)
                if (tiles.is_outlier(i))
                    space.outliers.push_back(first + i);
        }

        void lift_receivers(std::size_t first, std::size_t count) {
            tiles.lift(count, [&](std::size_t i) { return first + i; });
        }

        void expand(std::size_t first, std::size_t last) {
            const std::size_t core_end = first + ring.width();
            const node_sample sample(last, core_end);
            for (std::size_t c = 0; c < job.inputs; ++c)
                tiles.set_pivot(
                    c, sample.median([&](std::size_t i) { return tiles.input(line(i), c); }));
            space.outliers.clear();
            space.sums.assign(tiles.features(), 0.0);
            for (std::size_t from = last; from < core_end; from += tile_size) {
                const std::size_t count = std::min(tile_size, core_end - from);
                lift_senders(from, count);
                for (std::size_t k = 0; k < tiles.features(); ++k)
                    space.sums[k] =
                        std::accumulate(tiles.feature(k), tiles.feature(k) + count, space.sums[k]);
            }
            sweep_back(first, last);
            sweep_forth(first, last);
        }

        /// The core, the senders before it, and the diagonal.
        void sweep_back(std::size_t first, std::size_t last) {
            const double own = ring.diagonal / ring.weight;
            for (std::size_t count = 0; last > first; last -= count) {
                count = std::min(tile_size, last - first);
                lift_senders(last - count, count);
                for (std::size_t k = 0; k < tiles.features(); ++k)
                    for (std::size_t i = count; i-- > 0;)
                        tiles.sum(k)[i] = space.sums[k] += tiles.feature(k)[i];
                lift_receivers(last - count, count);
                for (std::size_t k = 0; k < tiles.features(); ++k)
                    for (std::size_t i = 0; i < count; ++i)
                        tiles.sum(k)[i] += own * tiles.feature(k)[i];
                tiles.combine([&](std::size_t /*i*/) { return ring.weight; });
            }
        }

        /// The senders after the core, and then the outliers' links.
        void sweep_forth(std::size_t first, std::size_t last) {
            std::sort(space.outliers.begin(), space.outliers.end());
            std::fill(space.sums.begin(), space.sums.end(), 0.0);
            for (std::size_t from = first; from < last; from += tile_size) {
                const std::size_t count = std::min(tile_size, last - from);
                const std::size_t skipped = from == first ? 1 : 0; // The core ends its window.
                if (count > skipped)
                    lift_senders(from + skipped + ring.width() - 1, count - skipped);
                for (std::size_t k = 0; k < tiles.features(); ++k)
                    for (std::size_t i = 0; i < count; ++i)
                        tiles.sum(k)[i] = space.sums[k] +=
                            i < skipped ? 0 : tiles.feature(k)[i - skipped];
                lift_receivers(from, count);
                tiles.combine([&](std::size_t /*i*/) { return ring.weight; });
                if (!space.outliers.empty())
                    list_outliers(from, count);
            }
        }

        void list_outliers(std::size_t first, std::size_t count) const {
            const std::vector<std::size_t>& outliers = space.outliers;
            job.links.add_links(thread, [&](auto&& add) {
                for (std::size_t m = first; m < first + count; ++m) {
                    if (tiles.is_outlier(m - first)) {
                        list_window(m, add);
                        continue;
                    }
                    for (auto at = std::lower_bound(outliers.begin(), outliers.end(), m);
                         at != outliers.end() && *at < m + ring.width(); ++at)
                        add(m, line(*at), ring.weight);
                }
            });
        }
    };

    std::vector<workspace> spaces_;
};

} // namespace cia_odeint::detail

#endif
