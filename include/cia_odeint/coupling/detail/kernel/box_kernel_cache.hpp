#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_KERNEL_CACHE_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_KERNEL_CACHE_HPP

#include <cia_odeint/coupling/detail/kernel/box_kernel.hpp>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <map>
#include <memory>
#include <mutex>
#include <tuple>
#include <utility>

namespace cia_odeint::detail {

/// Boxes are about 2^(rung / 4) wide, so that the same kernels between them recur as a flock moves.
/// A width has few digits, which keeps the centres of boxes exact.
inline double box_width(int rung) {
    constexpr std::array<double, 4> steps{16, 19, 23, 27};
    const int step = rung & 3;
    return std::ldexp(steps[static_cast<std::size_t>(step)], (rung - step) / 4 - 4);
}

using box_centre = std::array<double, 3>;

/// The reflections and the exchange of axes that make an offset sorted and positive.
class box_symmetry {
public:
    box_symmetry(const box_centre& target, const box_centre& source, double width) {
        for (std::size_t a = 0; a < 3; ++a) {
            offset_[a] = std::llrint(std::abs(source[a] - target[a]) / width);
            sign_[a] = source[a] < target[a] ? -1 : 1;
        }
        for (const std::size_t a : {0U, 1U, 0U})
            if (offset_[a] < offset_[a + 1]) {
                std::swap(offset_[a], offset_[a + 1]);
                std::swap(sign_[a], sign_[a + 1]);
                std::swap(axis_[a], axis_[a + 1]);
            }
    }

    const box_cell& offset() const { return offset_; }

    /// Calls `visit(term of the sorted offset, term of the true one, sign)`: T_j(-u) = +-T_j(u).
    template <class Visit>
    void for_each_term(box_shape shape, Visit&& visit) const {
        const std::array<std::size_t, 3> steps{shape.rest(), shape.along(2), 1};
        const std::size_t last = shape.dimension - 1;
        const std::size_t step = steps[axis_[last]];
        for (std::size_t line = 0; line < shape.rest(); ++line) {
            std::size_t at = 0;
            double sign = 1;
            for (std::size_t a = 0; a < last; ++a) {
                const std::size_t j = a + 1 == last ? line % shape.size : line / shape.size;
                at += j * steps[axis_[a]];
                sign *= j % 2 == 1 ? sign_[a] : 1;
            }
            const std::array<double, 2> signs{sign, sign * sign_[last]};
            for (std::size_t j = 0; j < shape.size; ++j)
                visit(line * shape.size + j, at + j * step, signs[j % 2]);
        }
    }

private:
    box_cell offset_{};
    std::array<double, 3> sign_{};
    std::array<std::size_t, 3> axis_{0, 1, 2};
};

/// Remembers kernels between boxes. Each is a function of its key alone, so what is remembered
/// changes the time of an evaluation and never its result.
class box_kernel_cache {
public:
    std::shared_ptr<const box_kernel> get(const radial_kernel& phi, box_shape shape, int rung,
                                          const box_cell& offset) const {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (bytes_ > most_bytes) {
            known_.clear();
            bytes_ = 0;
        }
        if (const auto known = known_.find({shape.size, rung, offset});
            known != known_.end() && known->second && !known->second->is_current())
            known_.clear();
        auto& kernel = known_[{shape.size, rung, offset}];
        if (!kernel) {
            kernel = std::make_shared<box_kernel>(phi, shape, box_width(rung), offset);
            bytes_ += 2048;
        }
        return kernel;
    }

    void factorise(const box_kernel& kernel, double tolerance) const {
        if (const std::size_t bytes = kernel.factorise(tolerance); bytes > 0)
            bytes_ += bytes;
    }

private:
    static constexpr std::size_t most_bytes = std::size_t{256} << 20;

    mutable std::mutex mutex_;
    mutable std::atomic<std::size_t> bytes_{0};
    mutable std::map<std::tuple<std::size_t, int, box_cell>, std::shared_ptr<const box_kernel>>
        known_;
};

} // namespace cia_odeint::detail

#endif
