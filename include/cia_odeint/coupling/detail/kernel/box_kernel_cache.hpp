#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_KERNEL_CACHE_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_KERNEL_CACHE_HPP

#include <cia_odeint/coupling/detail/kernel/box_kernel.hpp>

#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <tuple>

namespace cia_odeint::detail {

/// Boxes are about 2^(rung / 4) wide, so that the same kernels between them recur as a flock moves.
/// A width has few digits, which keeps the centres of boxes exact.
inline double box_width(int rung) {
    constexpr std::array<double, 4> steps{16, 19, 23, 27};
    const int step = rung & 3;
    return std::ldexp(steps[static_cast<std::size_t>(step)], (rung - step) / 4 - 4);
}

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

    void factorise(const box_kernel& kernel, double least_allowed) const {
        if (const std::size_t bytes = kernel.factorise(least_allowed); bytes > 0)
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
