#ifndef CIA_ODEINT_MPI_DETAIL_GHOST_FORM_HPP
#define CIA_ODEINT_MPI_DETAIL_GHOST_FORM_HPP

#include <cia_odeint/mpi/detail/mpi_halo.hpp>
#include <cia_odeint/network/detail/form/sparse_form.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <numeric>
#include <string_view>
#include <utility>

namespace cia_odeint::detail {

/// A rank's sparse entries.
struct ghost_entries {
    sparse_matrix own;     ///< From its own nodes,
    sparse_matrix foreign; ///< and from its ghosts.
    std::shared_ptr<const mpi_halo> halo;
};

/// Entries among the rank's own nodes are summed while the ghosts travel.
template <class Real>
class ghost_product final : public form_product<Real> {
    using form_product<Real>::table;

public:
    explicit ghost_product(const ghost_entries& entries) : entries_(entries) {}

    void prepare(std::size_t threads) override {
        const std::size_t lanes = table.lanes;
        const std::size_t ghosts = entries_.halo->ghosts();
        std::fill_n(at_least(ghosts_, (ghosts + 1) * lanes) + ghosts * lanes, lanes, Real{0});
        Real* sums = at_least(sums_, table.size * lanes);
        entries_.halo->exchange(table.rows, lanes * sizeof(Real), ghosts_.data(), [&] {
            const sparse_matrix& own = entries_.own;
            parallel_for(own.panels(), threads, [&](std::size_t panel, std::size_t /*thread*/) {
                table.multiply(own, panel, table.rows, sums + panel * own.panel_rows() * lanes,
                               sum_mode::assign);
            });
        });
        const sparse_matrix& foreign = entries_.foreign;
        parallel_for(foreign.panels(), threads, [&](std::size_t panel, std::size_t /*thread*/) {
            table.multiply(foreign, panel, ghosts_.data(),
                           sums + panel * foreign.panel_rows() * lanes, sum_mode::add);
        });
    }

    void add_to(std::size_t first, std::size_t last, Real* sums) const override {
        std::transform(sums, sums + (last - first) * table.lanes,
                       sums_.data() + first * table.lanes, sums, std::plus<>());
    }

    const Real* foreign_rows() const override { return ghosts_.data(); }

private:
    const ghost_entries& entries_;
    buffer<Real> ghosts_;
    buffer<Real> sums_;
};

class ghost_form final : public basic_form<ghost_form, ghost_product>, public ghost_entries {
public:
    static constexpr std::string_view name = "a rank's sparse entries";

    explicit ghost_form(ghost_entries entries)
        : basic_form(entries.own.rows()), ghost_entries(std::move(entries)) {}

    row_lister rows(row_filter /*wanted*/) const override { fail_to_list(); }

    double cost(std::size_t features) const override {
        return load_cost(features) * (sparse_cost(own) + sparse_cost(foreign));
    }
    std::size_t terms() const override { return own.entries() + foreign.entries(); }
    std::size_t bytes() const override { return own.bytes() + foreign.bytes(); }
    double links() const override { return to_double(terms()); }

    link_route route() const override { return link_route::stored; }
    std::unique_ptr<local_product> make_local_product() const override {
        return std::make_unique<local_entries>(*this);
    }

    void list_taken(weight_signs signs, entry_sink visit) const override {
        list_opposed(own, signs, 0, visit);
        list_opposed(foreign, signs, size, visit);
    }

    /// The ranks tell each other the positions of their ghosts.
    piece_lister pieces(const distribution& scope) const override {
        std::vector<std::size_t> positions(size + halo->ghosts());
        std::iota(positions.data(), positions.data() + size, scope.first());
        halo->exchange(positions.data(), sizeof(std::size_t), positions.data() + size, [] {});
        row_matrix all = gather_rows(size, [&](auto&& emit) {
            own.for_each_entry(
                [&](std::size_t m, std::size_t l, double a) { emit(m, positions[l], a); });
            foreign.for_each_entry(
                [&](std::size_t m, std::size_t l, double a) { emit(m, positions[size + l], a); });
        });
        return [all = std::move(all)](std::size_t row, row_pieces& pieces) {
            all.for_each_in_row(row, [&](std::size_t l, double a) { pieces.entries.add(l, a); });
        };
    }

private:
    struct local_entries final : local_product {
        explicit local_entries(const ghost_entries& matrix) : entries(matrix) {}

        void add(const local_job& job) override {
            const link_sink::state_rows states = job.links.make_room(entries.halo->ghosts());
            entries.halo->exchange(states.rows, states.row_bytes,
                                   states.rows + states.first * states.row_bytes,
                                   [&] { job.links.add_entries(entries.own, 0); });
            job.links.add_entries(entries.foreign, states.first);
        }

        const ghost_entries& entries;
    };
};

} // namespace cia_odeint::detail

#endif
