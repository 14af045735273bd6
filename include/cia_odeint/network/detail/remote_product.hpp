#ifndef CIA_ODEINT_NETWORK_DETAIL_REMOTE_PRODUCT_HPP
#define CIA_ODEINT_NETWORK_DETAIL_REMOTE_PRODUCT_HPP

#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/plan.hpp>

#include <algorithm>
#include <cstddef>

namespace cia_odeint::detail {

/// The part of a product with a distributed network that needs other processes' rows.
template <class Real>
class remote_product {
public:
    /// Sums the sparse entries and the ring for all rows. Entries among the process's own nodes are
    /// summed while the ghosts travel.
    void multiply(const plan& matrix, std::size_t lanes, const Real* table, std::size_t threads) {
        const remote_links& remote = *matrix.remote;
        const std::size_t ghosts = remote.sparse.columns();
        std::fill_n(at_least(ghosts_, (ghosts + 1) * lanes) + ghosts * lanes, lanes, Real{0});
        at_least(sums_, matrix.size * lanes);
        remote.sparse_halo->exchange(table, lanes * sizeof(Real), ghosts_.data(), [&] {
            const sparse_matrix& own = matrix.sparse;
            parallel_for(own.panels(), threads, [&](std::size_t panel, std::size_t /*thread*/) {
                const std::size_t first = panel * own.panel_rows();
                const std::size_t rows = std::min(own.panel_rows(), matrix.size - first);
                std::fill_n(sums_.data() + first * lanes, rows * lanes, Real{0});
                own.add_product(lanes, panel, table, sums_.data() + first * lanes);
            });
        });
        parallel_for(remote.sparse.panels(), threads, [&](std::size_t panel, std::size_t) {
            remote.sparse.add_product(lanes, panel, ghosts_.data(),
                                      sums_.data() + panel * remote.sparse.panel_rows() * lanes);
        });
        if (remote.ring.size > 0)
            add_ring(remote, matrix.size, lanes, table);
    }

    const Real* sums() const { return sums_.data(); }

private:
    /// Prefix sums round the whole ring, each with a second double for its rounding error.
    void add_ring(const remote_links& remote, std::size_t rows, std::size_t lanes,
                  const Real* table) {
        const std::size_t width = 2 * lanes;
        double* prefix = at_least(prefix_, (rows + remote.ring_halo->ghosts() + 1) * width);
        double* totals = at_least(totals_, (remote.rank_count + 1) * width);
        const auto add = [&](const double* before, std::size_t lane, double term, double* after) {
            const double error = before[lanes + lane] + addition_error(before[lane], term);
            after[lane] = before[lane] + term;
            after[lanes + lane] = error;
        };
        std::fill_n(totals, (remote.rank_count + 1) * width, 0.0);
        double* own = totals + remote.rank * width;
        for (std::size_t row = 0; row < rows; ++row)
            for (std::size_t lane = 0; lane < lanes; ++lane)
                add(own, lane, static_cast<double>(table[row * lanes + lane]), own);
        remote.ranks->sum(totals, remote.rank_count * width);

        double* whole = totals + remote.rank_count * width;
        for (std::size_t rank = 0; rank < remote.rank_count; ++rank) {
            if (rank == remote.rank)
                std::copy_n(whole, width, prefix);
            for (std::size_t i = 0; i < width; ++i)
                add(whole, i % lanes, totals[rank * width + i], whole);
        }
        for (std::size_t row = 0; row + 1 < rows; ++row)
            for (std::size_t lane = 0; lane < lanes; ++lane)
                add(prefix + row * width, lane, static_cast<double>(table[row * lanes + lane]),
                    prefix + (row + 1) * width);
        remote.ring_halo->exchange(prefix, width * sizeof(double), prefix + rows * width, [] {});

        const ring_matrix& ring = remote.ring;
        parallel_ranges(rows, rows * lanes, [&](std::size_t first, std::size_t last) {
            for (std::size_t row = first; row < last; ++row) {
                const double* from = prefix + remote.ring_ends[2 * row] * width;
                const double* to = prefix + remote.ring_ends[2 * row + 1] * width;
                const std::size_t position = remote.first + row;
                const bool wraps = position < ring.reach || position + ring.reach + 1 >= ring.size;
                const auto part = [&](std::size_t i) {
                    return to[i] + ((wraps ? whole[i] : 0.0) - from[i]) +
                           (wraps ? addition_error(whole[i], -from[i]) : 0.0);
                };
                for (std::size_t lane = 0; lane < lanes; ++lane)
                    sums_[row * lanes + lane] += static_cast<Real>(
                        ring.weight * (part(lane) + part(lanes + lane)) +
                        ring.diagonal * static_cast<double>(table[row * lanes + lane]));
            }
        });
    }

    buffer<Real> ghosts_;
    buffer<Real> sums_;
    buffer<double> prefix_;
    buffer<double> totals_;
};

} // namespace cia_odeint::detail

#endif
