#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_NEAR_FIELDS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_NEAR_FIELDS_HPP

#include <cia_odeint/coupling/detail/kernel/cell_list.hpp>
#include <cia_odeint/coupling/detail/kernel/radial_kernel.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// Sums the fields of a kernel with a cut-off, exactly, over the pairs that a cell list finds. It
/// takes no tangents.
class near_fields {
public:
    /// Returns the number of pairs.
    double add(point_set& set, cell_list& cells, const radial_kernel& phi) {
        const std::size_t width = round_up(set.charges, 4);
        double* charges = at_least(charges_, set.size() * width);
        parallel_for(tile_count(set.size()), set.threads,
                     [&](std::size_t t, std::size_t /*thread*/) {
                         for (std::size_t slot = t * tile_size;
                              slot < std::min(set.size(), (t + 1) * tile_size); ++slot) {
                             const double* own = set.row(cells.points[slot]) + set.dimension;
                             // The spare lanes are never read back.
                             for (std::size_t c = 0; c < width; c += 4)
                                 Eigen::Array4d::Map(charges + slot * width + c) =
                                     Eigen::Array4d::Map(own + c);
                         }
                     });
        at_least(values_, set.threads);
        return cells.for_each_batch([&](const near_pairs& pairs, std::size_t thread) {
            double* values = at_least(values_[thread], padded(pairs.count));
            phi.evaluate(pairs.squares.data(), pairs.count, values, nullptr);
            for (std::size_t c = 0; c < width; c += 4)
                add_four(set, pairs, values, c, width);
        });
    }

private:
    void add_four(point_set& set, const near_pairs& pairs, const double* values, std::size_t first,
                  std::size_t width) const {
        const auto term = [&, slots = pairs.slots.data(),
                           charges = &charges_[first]](std::size_t e) {
            return values[e] * Eigen::Map<const Eigen::Array4d>(charges + slots[e] * width);
        };
        for (const node_index receiver : pairs.receivers)
            __builtin_prefetch(set.field(receiver));
        std::size_t e = 0;
        for (std::size_t r = 0; r < pairs.receivers.size(); ++r) {
            Eigen::Array4d even = Eigen::Array4d::Zero();
            Eigen::Array4d odd = even;
            for (; e + 2 <= pairs.ends[r]; e += 2) {
                even += term(e);
                odd += term(e + 1);
            }
            if (e < pairs.ends[r])
                even += term(e++);
            even += odd;
            double* field = set.field(pairs.receivers[r]) + first;
            if (set.charges - first >= 4)
                Eigen::Array4d::Map(field) = even;
            else
                std::copy_n(even.data(), set.charges - first, field);
        }
    }

    buffer<double> charges_;             // By slot.
    std::vector<buffer<double>> values_; // Of each thread.
};

} // namespace cia_odeint::detail

#endif
