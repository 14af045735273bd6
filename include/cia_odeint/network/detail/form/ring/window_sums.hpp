#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_RING_WINDOW_SUMS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_RING_WINDOW_SUMS_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/tile.hpp>
#include <cia_odeint/network/detail/form/ring/ring_matrix.hpp>
#include <cia_odeint/network/detail/lanes.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

namespace cia_odeint::detail {
inline namespace CIA_ODEINT_ISA {

/// Sums of consecutive rows of a table, whose last row is followed by its first. Nothing is ever
/// subtracted, so no row outside a window touches its sum.
///
/// The windows of a run of rows share a core, which comes from a binary tree of sums. Each window
/// adds a suffix of the rows before the core, and a prefix of those after it.
///
/// In order: `start`; `reduce_tile`, for each tile; `prepare`; then the sums.
template <class Real>
class window_sums {
public:
    void start(const Real* table, std::size_t size, std::size_t lanes) {
        table_ = table;
        size_ = size;
        lanes_ = lanes;
        leaves_ = size / leaf_rows;
        at_least(tree_, 2 * leaves_ * lanes);
    }

    template <int Lanes>
    void reduce_tile(std::size_t first, std::size_t last) {
        for (; first + leaf_rows <= std::min(last, size_); first += leaf_rows)
            store_row(tree_.data(), leaves_ + first / leaf_rows,
                      sum_of_rows<Lanes>(first, first + leaf_rows));
    }

    void prepare() {
        for (std::size_t node = leaves_; node-- > 1;)
            for (std::size_t lane = 0; lane < lanes_; ++lane)
                tree_[node * lanes_ + lane] =
                    tree_[2 * node * lanes_ + lane] + tree_[(2 * node + 1) * lanes_ + lane];
    }

    /// Of the rows [first, last), in O(log size).
    template <int Lanes>
    lane_array<double, Lanes> sum_of(std::size_t first, std::size_t last) const {
        std::size_t low = divide_up(first, leaf_rows);
        std::size_t high = last / leaf_rows;
        if (low >= high)
            return sum_of_rows<Lanes>(first, last);
        lane_array<double, Lanes> sum =
            sum_of_rows<Lanes>(first, low * leaf_rows) + sum_of_rows<Lanes>(high * leaf_rows, last);
        for (low += leaves_, high += leaves_; low < high; low /= 2, high /= 2) {
            if (low % 2 == 1)
                sum += load_row<Lanes>(tree_.data(), low++);
            if (high % 2 == 1)
                sum += load_row<Lanes>(tree_.data(), --high);
        }
        return sum;
    }

    /// Row i of `sums` gets the ring's weight times the `width` rows from `from + i` on, and its
    /// diagonal times row i of `own`.
    template <int Lanes>
    void add_windows(const ring_matrix& ring, std::size_t from, std::size_t width,
                     std::size_t count, const Real* own, Real* sums) const {
        const double weight = ring.weight;
        const auto diagonal = static_cast<Real>(ring.diagonal);
        std::array<double, tile_size * Lanes> suffixes;
        for (std::size_t done = 0; done < count;) {
            std::size_t after = from + width - (from + width >= size_ ? size_ : 0);
            const std::size_t run =
                std::min({count - done, width, tile_size, size_ - from, size_ - after});
            const std::size_t core = from + run - 1;
            lane_array<double, Lanes> sum =
                core < after ? sum_of<Lanes>(core, after)
                             : sum_of<Lanes>(core, size_) + sum_of<Lanes>(0, after);
            store_row(suffixes.data(), run - 1, sum);
            for (std::size_t i = run - 1; i-- > 0;)
                store_row(suffixes.data(), i, sum += row<Lanes>(from + i));
            sum = {};
            for (std::size_t i = 0; i < run; ++i, ++done) {
                const auto window = (load_row<Lanes>(suffixes.data(), i) + sum) * weight;
                add_to_row(sums, done,
                           window.template cast<Real>() + load_row<Lanes>(own, done) * diagonal);
                sum += row<Lanes>(after++);
            }
            from = from + run == size_ ? 0 : from + run;
        }
    }

private:
    static constexpr std::size_t leaf_rows = 32;

    template <int Lanes>
    lane_array<double, Lanes> row(std::size_t at) const {
        return load_row<Lanes>(table_, at).template cast<double>();
    }

    template <int Lanes>
    lane_array<double, Lanes> sum_of_rows(std::size_t first, std::size_t last) const {
        lane_array<double, Lanes> sum{};
        for (; first < last; ++first)
            sum += row<Lanes>(first);
        return sum;
    }

    const Real* table_ = nullptr;
    std::size_t size_ = 0;
    std::size_t lanes_ = 0;
    std::size_t leaves_ = 0;
    buffer<double> tree_; // Node k is the sum of 2 k and 2 k + 1; the leaves come last.
};

} // namespace CIA_ODEINT_ISA
} // namespace cia_odeint::detail

#endif
