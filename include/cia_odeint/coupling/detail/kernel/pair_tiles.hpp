#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_PAIR_TILES_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_PAIR_TILES_HPP

#include <cia_odeint/coupling/detail/kernel/series_tiles.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace cia_odeint::detail {

/// One thread's sum, pair by pair, for a tile of receivers. Senders queue up until they fill a
/// tile.
template <bool Tangent>
class pair_tiles {
    using rows = batch_rows<double, Tangent>;
    using number = typename rows::number;
    using vector = batch<double>;

public:
    static std::size_t row_count(const point_set& set) { return set.width() + 2; }

    pair_tiles(point_set& set, const radial_kernel& phi, point_range receivers, double* memory)
        : set_(set), phi_(phi), receivers_(receivers) {
        rows free = rows::packed(tile<double>(memory), row_count(set));
        senders_ = free.take(set.width());
        pair_ = free.take(2);
    }

    /// The senders must be entries of the same array as the receivers, since a point is told from
    /// itself by its address.
    void add(point_range senders) {
        while (senders.count > 0) {
            const std::size_t taken = std::min(senders.count, tile_size - held_);
            gather_points(set_, {senders.first, taken}, senders_, held_);
            if (senders.first < receivers_.first + receivers_.count &&
                receivers_.first < senders.first + taken) {
                own_ = {senders.first, taken};
                own_slot_ = held_;
            }
            senders = {senders.first + taken, senders.count - taken};
            if ((held_ += taken) == tile_size)
                flush();
        }
    }

    void flush() {
        if (held_ == 0)
            return;
        senders_.pad(set_.width(), held_);
        for (const node_index* point = receivers_.first;
             point < receivers_.first + receivers_.count; ++point) {
            if (set_.dimension == 1)
                find_squares<1>(*point);
            else if (set_.dimension == 2)
                find_squares<2>(*point);
            else
                find_squares<3>(*point);
            phi_.evaluate(pair_.values[0], held_, pair_.values[1],
                          Tangent ? pair_.tangents[1] : nullptr);
            for (std::size_t plane = 0; plane < rows::planes; ++plane) {
                double* values = pair_.plane(plane)[1];
                if (held_ % vector::size != 0)
                    vector(0.0).store_unaligned(values + held_);
                if (own_.count > 0 && point >= own_.first && point < own_.first + own_.count)
                    values[own_slot_ + static_cast<std::size_t>(point - own_.first)] = 0;
            }
            for (std::size_t c = 0; c < set_.charges; c += 4)
                add_charges(*point, c);
        }
        held_ = 0;
        own_.count = 0;
    }

private:
    template <std::size_t Dimension>
    void find_squares(std::size_t point) const {
        const rows senders = senders_;
        const rows pair = pair_;
        std::array<number, Dimension> own;
        for (std::size_t a = 0; a < Dimension; ++a) {
            own[a] = rows::constant(set_.row(point)[a]);
            if constexpr (Tangent)
                own[a].tangent = vector(set_.row(point)[set_.width() + a]);
        }
        for (std::size_t i = 0, held = held_; i < held; i += rows::step) {
            number square = rows::constant(0);
            for (std::size_t a = 0; a < Dimension; ++a) {
                const number gap = senders.load(a, i) - own[a];
                square += gap * gap;
            }
            pair.store(0, i, square);
        }
    }

    /// Adds the fields of up to four charges, from `first` on, to one receiver's.
    void add_charges(std::size_t point, std::size_t first) const {
        const rows pair = pair_;
        std::array<rows, 4> charges;
        std::array<number, 4> sums;
        for (std::size_t k = 0; k < 4; ++k) {
            charges[k] = senders_.from(set_.dimension + std::min(first + k, set_.charges - 1));
            sums[k] = rows::constant(0);
        }
        for (std::size_t i = 0, held = held_; i < held; i += rows::step) {
            const number phi = chain(pair.load(0, i), vector::load_aligned(pair.values[1] + i),
                                     [&] { return vector::load_aligned(pair.tangents[1] + i); });
            unrolled(std::make_index_sequence<4>(),
                     [&](std::size_t k) { sums[k] += phi * charges[k].load(0, i); });
        }
        double* field = set_.field(point) + first;
        unrolled(std::make_index_sequence<4>(), [&](std::size_t k) {
            if (first + k >= set_.charges)
                return;
            field[k] += sum_of_lanes<double>(value_of(sums[k]));
            if constexpr (Tangent)
                field[set_.charges + k] += sum_of_lanes<double>(sums[k].tangent);
        });
    }

    point_set& set_;
    const radial_kernel& phi_;
    point_range receivers_;
    rows senders_;
    rows pair_; // The squared distances, and the kernel.
    std::size_t held_ = 0;
    point_range own_{nullptr, 0}; // The held senders among which the receivers are,
    std::size_t own_slot_ = 0;    // and where they start.
};

} // namespace cia_odeint::detail

#endif
