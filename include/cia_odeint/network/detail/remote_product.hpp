#ifndef CIA_ODEINT_NETWORK_DETAIL_REMOTE_PRODUCT_HPP
#define CIA_ODEINT_NETWORK_DETAIL_REMOTE_PRODUCT_HPP

#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/form/window_sums.hpp>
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
            with_lanes(lanes, [&](auto width) { add_ring<width()>(remote, table); });
    }

    const Real* sums() const { return sums_.data(); }

private:
    template <int Lanes>
    void index(const Real* table, std::size_t rows) {
        windows_.start(table, rows, Lanes);
        windows_.template reduce_tile<Lanes>(0, rows);
        windows_.prepare();
    }

    /// For each process with fewer rows than a window, the sum of the rows that all its windows
    /// hold. Returns this process's.
    template <int Lanes>
    lane_array<double, Lanes> sum_cores(const remote_links& remote, const Real* table) {
        const ring_matrix& ring = remote.ring;
        const std::size_t processes = remote.bounds.size() - 1;
        double* cores = at_least(cores_, processes * Lanes);
        std::fill_n(cores, processes * Lanes, 0.0);
        index<Lanes>(table, remote.rows);
        std::size_t own = 0;
        for (std::size_t p = 0; p < processes; ++p) {
            const std::size_t rows = remote.bounds[p + 1] - remote.bounds[p];
            own = rows > 0 && remote.bounds[p] == remote.first ? p : own;
            if (rows == 0 || rows >= ring.width())
                continue;
            const std::size_t from = ring.window_start(remote.bounds[p + 1] - 1);
            for (const std::size_t first : {remote.first, remote.first + ring.size}) {
                const auto inside = [&](std::size_t position) {
                    return std::clamp(position, first, first + remote.rows) - first;
                };
                table_row<Lanes>(cores, p) += windows_.template sum_of<Lanes>(
                    inside(from), inside(from + ring.width() - rows + 1));
            }
        }
        remote.ranks->sum(cores, processes * Lanes);
        return table_row<Lanes>(cores, own);
    }

    template <int Lanes>
    void add_ring(const remote_links& remote, const Real* table) {
        const lane_array<double, Lanes> core = sum_cores<Lanes>(remote, table);
        const auto& [numbers, route] = remote.ring_line;
        Real* ghosts = at_least(ghosts_, route->ghosts() * Lanes);
        route->exchange(table, Lanes * sizeof(Real), ghosts, [] {});
        const std::size_t rows = remote.rows;
        Real* line = at_least(line_, numbers.size() * Lanes);
        for (std::size_t i = 0; i < numbers.size(); ++i)
            std::copy_n(numbers[i] < rows ? table + std::size_t{numbers[i]} * Lanes
                                          : ghosts + (numbers[i] - rows) * Lanes,
                        Lanes, line + i * Lanes);
        if (rows > 0 && rows < remote.ring.width())
            table_row<Lanes>(line, rows - 1) = core.template cast<Real>();
        index<Lanes>(line, numbers.size());
        parallel_ranges(rows, rows * Lanes, [&](std::size_t first, std::size_t last) {
            windows_.template add_windows<Lanes>(
                remote.ring, first, std::min(rows, remote.ring.width()), last - first,
                table + first * Lanes, sums_.data() + first * Lanes);
        });
    }

    buffer<Real> ghosts_;
    buffer<Real> sums_;
    buffer<Real> line_;
    buffer<double> cores_;
    window_sums<Real> windows_;
};

} // namespace cia_odeint::detail

#endif
