#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_SYMMETRY_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_SYMMETRY_HPP

#include <cia_odeint/coupling/detail/kernel/kernel_survey.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The reflections and the exchange of axes that make an offset sorted and not negative. A radial
/// kernel is blind to them, so up to 48 offsets share one matrix. Exchanging axes permutes the
/// basis, and reflecting one changes signs, since T_j(-u) = (-1)^j T_j(u).
class box_symmetry {
public:
    static constexpr std::size_t codes = 72;

    /// A function's place in the basis of the true offset, and its sign there.
    struct signed_index {
        std::uint32_t index;
        float sign;
    };

    explicit box_symmetry(const box_cell& offset) {
        for (std::size_t a = 0; a < 3; ++a) {
            sorted_[a] = std::abs(offset[a]);
            reflected_ |= (offset[a] < 0 ? 1U : 0U) << a;
        }
        for (const std::size_t a : {0U, 1U, 0U})
            if (sorted_[a] < sorted_[a + 1]) {
                std::swap(sorted_[a], sorted_[a + 1]);
                std::swap(axis_[a], axis_[a + 1]);
            }
    }

    const box_cell& sorted() const { return sorted_; }
    /// A number below `codes` that tells this symmetry from the others.
    std::size_t code() const { return (axis_[0] * 3 + axis_[1]) * 8 + reflected_; }

    /// For each function of `shape` under the sorted offset, its place in the `larger` basis.
    std::vector<signed_index> indices_of(box_shape shape, box_shape larger) const {
        const std::array<std::size_t, 3> steps{shape.rest(), shape.along(2), 1};
        const std::array<std::size_t, 3> larger_steps{larger.rest(), larger.along(2), 1};
        std::vector<signed_index> indices;
        for (std::size_t sorted = 0; sorted < shape.functions(); ++sorted) {
            signed_index found{0, 1};
            for (std::size_t a = 0; a < shape.dimension; ++a) {
                const std::size_t j = sorted / steps[a] % shape.size;
                found.index += to_index(j * larger_steps[axis_[a]]);
                found.sign *= (j & (reflected_ >> axis_[a]) & 1U) != 0 ? -1.0F : 1.0F;
            }
            indices.push_back(found);
        }
        return indices;
    }

private:
    box_cell sorted_{};
    std::size_t reflected_ = 0;
    std::array<std::size_t, 3> axis_{0, 1, 2};
};

} // namespace cia_odeint::detail

#endif
