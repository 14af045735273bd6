#ifndef CIA_ODEINT_MPI_DETAIL_RING_SHARE_FORM_HPP
#define CIA_ODEINT_MPI_DETAIL_RING_SHARE_FORM_HPP

#include <cia_odeint/mpi/detail/mpi_halo.hpp>
#include <cia_odeint/network/detail/form/ring_form.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Rows of the whole network, by their numbers among a rank's own rows and then its ghosts.
struct gathered_rows {
    std::vector<node_index> numbers;
    std::shared_ptr<const mpi_halo> route;
};

/// Collective.
inline gathered_rows gather_positions(const std::shared_ptr<const mpi_peers>& ranks,
                                      const std::vector<std::size_t>& positions) {
    const std::size_t first = ranks->first();
    const std::size_t size = ranks->local_nodes();
    const auto is_own = [&](std::size_t position) { return position - first < size; };
    ghost_list ghosts;
    for (const std::size_t position : positions)
        if (!is_own(position))
            ghosts.add(position);
    ghosts.finish();
    gathered_rows result;
    for (const std::size_t position : positions)
        result.numbers.push_back(
            to_index(is_own(position) ? position - first : size + ghosts.number_of(position)));
    result.route = std::make_shared<mpi_halo>(ranks, ghosts);
    return result;
}

/// A rank's rows of a ring.
struct ring_share {
    std::shared_ptr<const mpi_peers> ranks;
    ring_matrix ring;     ///< The whole ring.
    gathered_rows folded; ///< The rows of `window_line(true)`.

    /// Collective. Fetches the positions in its rows' windows, in order. If `is_folded`, the first
    /// of those that all the windows hold stands for them all, so the line is less than twice as
    /// long as its rows.
    gathered_rows window_line(bool is_folded) const {
        const std::size_t count = ranks->local_nodes();
        const std::size_t width = is_folded ? std::min(count, ring.width()) : ring.width();
        std::vector<std::size_t> line;
        for (std::size_t i = 0; count > 0 && i + 1 < count + width; ++i)
            line.push_back(
                ring.window_start(ranks->first() + i + (i < count ? 0 : ring.width() - width)));
        return gather_positions(ranks, line);
    }
};

inline namespace CIA_ODEINT_ISA {

template <class Real>
class ring_share_product final : public form_product<Real> {
    using form_product<Real>::table;

public:
    explicit ring_share_product(const ring_share& share) : share_(share) {}

    void prepare(std::size_t /*threads*/) override {
        with_lanes(table.lanes, [&](auto lanes) { fetch_line<lanes()>(); });
    }

    void add_to(std::size_t first, std::size_t last, Real* sums) const override {
        with_lanes(table.lanes, [&](auto lanes) {
            windows_.template add_windows<lanes()>(
                share_.ring, first, std::min(table.size, share_.ring.width()), last - first,
                table.rows + first * lanes(), sums);
        });
    }

private:
    template <int Lanes>
    void index(const Real* rows, std::size_t count) {
        windows_.start(rows, count, Lanes);
        windows_.template reduce_tile<Lanes>(0, count);
        windows_.prepare();
    }

    /// For each rank with fewer rows than a window, the sum of the rows that all its windows hold.
    /// Returns this rank's.
    template <int Lanes>
    lane_array<double, Lanes> sum_cores() {
        const ring_matrix& ring = share_.ring;
        const mpi_peers& ranks = *share_.ranks;
        cores_.assign(ranks.count() * Lanes, 0.0);
        index<Lanes>(table.rows, table.size);
        for (std::size_t r = 0; r < ranks.count(); ++r) {
            const std::size_t rows = ranks.bounds[r + 1] - ranks.bounds[r];
            if (rows == 0 || rows >= ring.width())
                continue;
            const std::size_t from = ring.window_start(ranks.bounds[r + 1] - 1);
            for (const std::size_t first : {ranks.first(), ranks.first() + ring.size}) {
                const auto inside = [&](std::size_t position) {
                    return std::clamp(position, first, first + table.size) - first;
                };
                add_to_row(cores_.data(), r,
                           windows_.template sum_of<Lanes>(inside(from),
                                                           inside(from + ring.width() - rows + 1)));
            }
        }
        ranks.sum(cores_.data(), cores_.size());
        return load_row<Lanes>(cores_.data(), ranks.rank());
    }

    template <int Lanes>
    void fetch_line() {
        const lane_array<double, Lanes> core = sum_cores<Lanes>();
        const auto& [numbers, route] = share_.folded;
        Real* ghosts = at_least(ghosts_, route->ghosts() * Lanes);
        route->exchange(table.rows, Lanes * sizeof(Real), ghosts, [] {});
        const std::size_t rows = table.size;
        Real* line = at_least(line_, numbers.size() * Lanes);
        for (std::size_t i = 0; i < numbers.size(); ++i)
            std::copy_n(numbers[i] < rows ? table.rows + std::size_t{numbers[i]} * Lanes
                                          : ghosts + (numbers[i] - rows) * Lanes,
                        Lanes, line + i * Lanes);
        if (rows > 0 && rows < share_.ring.width())
            store_row(line, rows - 1, core.template cast<Real>());
        index<Lanes>(line, numbers.size());
    }

    const ring_share& share_;
    buffer<Real> ghosts_;
    buffer<Real> line_;
    buffer<double> cores_;
    window_sums<Real> windows_;
};

} // namespace CIA_ODEINT_ISA

class ring_share_form final : public basic_form<ring_share_form, ring_share_product>,
                              public ring_share {
public:
    static constexpr std::string_view name = "a rank's share of a ring";

    /// Collective.
    ring_share_form(const std::shared_ptr<const mpi_peers>& owners, ring_matrix whole)
        : basic_form(owners->local_nodes()), ring_share{owners, std::move(whole), {}} {
        folded = window_line(true);
    }

    row_lister rows(row_filter /*wanted*/) const override { fail_to_list(); }

    double cost(std::size_t features) const override {
        return load_cost(features) * to_double(size) * cost::ring_row;
    }
    std::size_t terms() const override { return size * (ring.diagonal != 0 ? 5 : 4); }
    std::size_t bytes() const override { return sizeof(node_index) * folded.numbers.size(); }

    link_route route() const override { return link_route::expanded; }
    /// Collective.
    std::unique_ptr<local_product> make_local_product() const override {
        return std::make_unique<local_windows>(*this);
    }

    weight_signs set_signs() const override { return own_rows().set_signs(); }

    void list_taken(weight_signs signs, entry_sink visit) const override {
        own_rows().list_taken(signs, visit);
    }

    double sample_row(std::size_t row, std::uint64_t bits, column_sink visit) const override {
        return own_rows().sample_row(row, bits, visit);
    }

    piece_lister pieces(const distribution& /*scope*/) const override { return own_rows(); }

private:
    ring_rows own_rows() const { return {ring, ranks->first(), size}; }

    struct local_windows final : local_product {
        explicit local_windows(const ring_share& matrix)
            : ring(matrix.ring), size(matrix.ranks->local_nodes()),
              line(matrix.window_line(false)) {}

        void add(const local_job& job) override {
            const link_sink::state_rows states = job.links.make_room(line.route->ghosts());
            line.route->exchange(states.rows, states.row_bytes,
                                 states.rows + states.first * states.row_bytes, [] {});
            runs.add(job, ring, size, [&](std::size_t i) -> std::size_t {
                return line.numbers[i] < size ? line.numbers[i]
                                              : line.numbers[i] - size + states.first;
            });
        }

        const ring_matrix& ring;
        std::size_t size;
        gathered_rows line;
        local_ring runs;
    };
};

} // namespace cia_odeint::detail

#endif
