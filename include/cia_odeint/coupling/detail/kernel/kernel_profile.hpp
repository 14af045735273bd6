#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_KERNEL_PROFILE_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_KERNEL_PROFILE_HPP

#include <cia_odeint/coupling/detail/kernel/radial_kernel.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The least and the greatest magnitude of a kernel. A NaN counts as infinite.
struct magnitudes {
    double smallest = HUGE_VAL;
    double largest = 0;

    void add(magnitudes other) {
        smallest = std::min(smallest, other.smallest);
        largest = std::max(largest, other.largest);
    }
};

/// Tells how large a kernel is between two distances, and where its cut-off lies. A user's kernel
/// can only be called, so it is sampled at distances that are 0.2% apart, an octave at a time. A
/// feature that is narrower than that may be missed. What is remembered depends on the kernel
/// alone.
class kernel_profile {
public:
    explicit kernel_profile(std::shared_ptr<const radial_kernel> kernel) : phi(std::move(kernel)) {}

    const std::shared_ptr<const radial_kernel> phi;

    /// Forgets all if the kernel has changed.
    void refresh() const {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (std::all_of(probes_.begin(), probes_.end(),
                        [&](const kernel_probe& probe) { return probe.holds_for(*phi); }))
            return;
        intervals_.clear();
        stretches_.clear();
        probes_.clear();
    }

    /// The least and the greatest |phi| at the distances from `near` to `far`.
    magnitudes between(double near, double far) const {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (const auto found = intervals_.find({near, far}); found != intervals_.end())
            return found->second;
        magnitudes size = near == 0 ? magnitudes_of((*phi)(0)) : magnitudes();
        for (double top = far; top > std::max(near, lowest(far));) {
            const double bottom =
                std::max(near, std::ldexp(1.0, std::ilogb(std::nextafter(top, 0.0))));
            size.add(stretch(bottom, top).size);
            top = bottom;
        }
        intervals_[{near, far}] = size;
        return size;
    }

    /// A distance from which on the kernel is 0, up to `limit`; infinite if there is none.
    double reach(double limit) const {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (!(limit > 1e-100 && limit < 1e150) || !phi->is_users())
            return HUGE_VAL;
        double top = std::ldexp(1.0, std::ilogb(limit) + 1);
        for (; top > lowest(limit); top /= 2)
            if (const double end = stretch(top / 2, top).end; end > 0)
                return end < limit ? end : HUGE_VAL;
        return top;
    }

private:
    struct samples {
        magnitudes size;
        double end = 0; ///< The sample after the last one that is not 0.
    };

    static double lowest(double distance) { return 0x1p-60 * std::min(1.0, distance); }

    static magnitudes magnitudes_of(double value) {
        return std::isnan(value) ? magnitudes{0, HUGE_VAL}
                                 : magnitudes{std::abs(value), std::abs(value)};
    }

    /// Samples a stretch of at most an octave. It goes a little beyond both ends, as a rounded
    /// distance may.
    const samples& stretch(double bottom, double top) const {
        constexpr std::size_t count = 352;
        if (const auto found = stretches_.find({bottom, top}); found != stretches_.end())
            return found->second;
        alignas(64) std::array<double, count> squares;
        alignas(64) std::array<double, count> values;
        const double step = std::pow(top / bottom * (1 + 2e-9), 2 / to_double(count - 1));
        squares[0] = std::pow(bottom * (1 - 1e-9), 2);
        for (std::size_t k = 1; k < count; ++k)
            squares[k] = squares[k - 1] * step;
        phi->evaluate(squares.data(), count, values.data(), nullptr);
        samples found;
        const auto watch = [&](std::size_t k) {
            if (phi->is_users())
                probes_.emplace_back(*phi, squares[k]);
        };
        watch(count / 2);
        for (std::size_t k = 0; k < count; ++k) {
            found.size.add(magnitudes_of(values[k]));
            if (values[k] != 0)
                found.end = std::sqrt(squares[k] * step);
            if (k > 0 && (values[k] == 0) != (values[k - 1] == 0)) {
                watch(k - 1);
                watch(k);
            }
            if (k > 0 && (values[k] < 0) != (values[k - 1] < 0))
                found.size.smallest = 0;
        }
        return stretches_[{bottom, top}] = found;
    }

    mutable std::mutex mutex_;
    // The results of `between` and of `stretch`, by their two distances.
    mutable std::map<std::pair<double, double>, magnitudes> intervals_;
    mutable std::map<std::pair<double, double>, samples> stretches_;
    mutable std::vector<kernel_probe> probes_;
};

} // namespace cia_odeint::detail

#endif
