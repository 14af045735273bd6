#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_RING_FORM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_RING_FORM_HPP

#include <cia_odeint/network/detail/form.hpp>
#include <cia_odeint/network/detail/form/ring/local_ring.hpp>
#include <cia_odeint/network/detail/form/ring/window_sums.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// A ring of reach r, weight w and diagonal d gives row m
//
//     w (s_(m-r) + ... + s_(m+r)) + d s_m,  with the indices modulo N.
//
// Neighbouring windows overlap, so `window_sums` finds all of them in a few additions a row,
// whatever r is. A sliding sum would be as quick, but would carry the rounding of every sender that
// it has passed. Here a row has only that of its own window.
namespace cia_odeint::detail {

namespace cost {
inline constexpr double ring_row = 8;
} // namespace cost

inline void add_ring_totals(const ring_matrix& ring, std::size_t node, row_totals& totals) {
    totals.add(node, ring.weight, to_signed(2 * ring.reach));
    totals.add(node, ring.weight + ring.diagonal);
}

/// What the forms of a ring share. Their rows are the ring's [first, first + size).
struct ring_rows {
    const ring_matrix& ring;
    std::size_t first;
    std::size_t size;

    weight_signs set_signs() const { return {ring.weight > 0, ring.weight < 0}; }

    void list_taken(weight_signs signs, entry_sink visit) const {
        for (std::size_t m = 0; signs.opposes(ring.diagonal) && m < size; ++m)
            if (ring.has_row(first + m))
                visit(m, m, ring.diagonal);
    }

    double sample_row(std::size_t row, std::uint64_t bits, column_sink visit) const {
        if (!ring.has_row(first + row))
            return 0;
        if (const std::size_t l = ring.window_start(first + row + bits % ring.width()) - first;
            l < size)
            visit(l, ring.weight);
        return to_double(ring.width());
    }

    /// Adds a row's window as two runs, since it may wrap round. This makes it a `piece_lister`.
    void operator()(std::size_t row, row_pieces& pieces) const {
        if (!ring.has_row(first + row))
            return;
        const std::size_t start = ring.window_start(first + row);
        const std::size_t end = std::min(ring.size, start + ring.width());
        pieces.runs.push_back({start, end, ring.weight});
        pieces.runs.push_back({0, start + ring.width() - end, ring.weight});
        pieces.entries.add(first + row, ring.diagonal);
    }
};

class ring_form;

inline namespace CIA_ODEINT_ISA {

template <class Real>
class ring_product final : public form_product<Real> {
    using form_product<Real>::table;

public:
    explicit ring_product(const ring_form& matrix);

    void reduce_tile(std::size_t first, std::size_t last) override {
        with_lanes(table.lanes,
                   [&](auto lanes) { windows_.template reduce_tile<lanes()>(first, last); });
    }

    void prepare(std::size_t /*threads*/) override { windows_.prepare(); }

    void add_to(std::size_t first, std::size_t last, Real* sums) const override {
        ring_.for_each_stretch(first, last, [&](std::size_t from, std::size_t to) {
            with_lanes(table.lanes, [&](auto lanes) {
                windows_.template add_windows<lanes()>(
                    ring_, ring_.window_start(from), ring_.width(), to - from,
                    table.rows + from * lanes(), sums + (from - first) * lanes());
            });
        });
    }

private:
    void make_room() override { windows_.start(table.rows, table.size, table.lanes); }

    const ring_matrix& ring_;
    window_sums<Real> windows_;
};

} // namespace CIA_ODEINT_ISA

class ring_form final : public basic_form<ring_form, ring_product> {
public:
    static constexpr std::string_view name = "a ring";

    explicit ring_form(ring_matrix matrix) : basic_form(matrix.size), ring(std::move(matrix)) {}

    const ring_matrix ring;

    row_lister rows(row_filter /*wanted*/) const override {
        return [this](std::size_t row, row_sink sink) { ring.for_each_in_row(row, sink); };
    }

    double cost(std::size_t features) const override {
        return load_cost(features) * to_double(size) * cost::ring_row;
    }
    std::size_t terms() const override {
        return size * (ring.diagonal != 0 ? 5 : 4) + tile_count(size);
    }
    std::size_t bytes() const override { return sizeof(node_index) * ring.absent.size(); }
    std::string describe() const override { return message(ring.reach, " neighbours a side"); }
    double links() const override { return to_double(size) * to_double(2 * ring.reach); }

    std::optional<double> at(std::size_t row, std::size_t column) const override {
        return ring.coefficient(row, column);
    }

    link_route route() const override { return link_route::expanded; }
    std::unique_ptr<local_product> make_local_product() const override {
        return std::make_unique<local_windows>(ring);
    }

    weight_signs set_signs() const override { return own_rows().set_signs(); }

    void list_taken(weight_signs signs, entry_sink visit) const override {
        own_rows().list_taken(signs, visit);
    }

    double sample_row(std::size_t row, std::uint64_t bits, column_sink visit) const override {
        return own_rows().sample_row(row, bits, visit);
    }

    piece_lister pieces(const distribution& /*scope*/) const override { return own_rows(); }

    void add_totals(const node_order& order, row_totals& totals) const override {
        for (std::size_t row = 0; row < size; ++row)
            if (ring.has_row(row))
                add_ring_totals(ring, order.node_at(row), totals);
    }

    std::shared_ptr<const form> scaled(double factor) const override {
        return std::make_shared<ring_form>(ring_matrix{size, ring.reach, factor * ring.weight,
                                                       factor * ring.diagonal, ring.absent});
    }

    /// Slides the window round the ring, and counts its nodes in each cell of the image. Up to 64
    /// rows of a cell stand for all of them.
    void draw(const node_order& order, adjacency_image& image) const override {
        if (!ring.absent.empty())
            return form::draw(order, image);
        const std::size_t side = image.side;
        const auto cell_of = [&](std::size_t row) {
            return image.cell_of(order.node_at(row % size));
        };
        std::vector<double> window(side);
        ring.for_each_in_row(0, [&](std::size_t l, double /*value*/) { ++window[cell_of(l)]; });
        const std::size_t stride = divide_up(size, 64 * side);
        std::vector<std::size_t> seen(side);
        for (std::size_t row = 0; row < size; ++row) {
            const std::size_t i = cell_of(row);
            if (seen[i]++ % stride == 0) {
                const double share =
                    std::min(to_double(stride), image.nodes_in(i) + 1 - to_double(seen[i]));
                for (std::size_t j = 0; j < side; ++j)
                    image.sums[i * side + j] += share * ring.weight * window[j];
            }
            image.sums[i * side + i] += ring.diagonal;
            --window[cell_of(row + size - ring.reach)];
            ++window[cell_of(row + ring.reach + 1)];
        }
    }

private:
    ring_rows own_rows() const { return {ring, 0, size}; }

    struct local_windows final : local_product {
        explicit local_windows(const ring_matrix& matrix) : ring(matrix) {}

        void add(const local_job& job) override {
            runs.add(job, ring, ring.size, [&](std::size_t i) { return ring.window_start(i); });
        }

        const ring_matrix& ring;
        local_ring runs;
    };
};

template <class Real>
ring_product<Real>::ring_product(const ring_form& matrix) : ring_(matrix.ring) {}

} // namespace cia_odeint::detail

#endif
