#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_COSTS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_COSTS_HPP

#include <cia_odeint/coupling/detail/kernel/kernel_survey.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace cia_odeint::detail {

/// Estimates, in nanoseconds, of the ways to sum a pair of boxes. `size` is the number of
/// polynomials along an axis. The figures are constants, so that no route depends on a clock.
struct box_costs {
    static constexpr std::size_t most_sizes = 40;

    std::size_t dimension;
    std::size_t charges;
    double kernel; ///< The time for one value of the kernel.

    /// The time for one pair of points.
    double pair() const { return 0.6 * kernel + 0.06 * to_double(dimension + charges); }

    /// The time to add one point to its box's moments, or to evaluate the box's series there.
    double point(std::size_t size) const {
        const box_shape shape{dimension, size};
        return 12 + 0.05 * to_double(charges * (shape.functions() + 4 * size) + 4 * shape.rest());
    }

    double translation(std::size_t size, double rank) const {
        return 50 + to_double(round_up(charges, 4) * box_shape{dimension, size}.functions()) *
                        (0.4 + 0.085 * rank);
    }

    /// The time to factorise the kernel between two boxes, spread over the 40 evaluations for which
    /// the factors are assumed to last.
    double factors(std::size_t size, double rank) const {
        const double terms = to_double(box_shape{dimension, size}.functions());
        return terms * terms * (kernel + 0.3 * rank) / 40;
    }

    /// About the rank of a series that is right to so many digits.
    double rank_for(std::size_t size, double digits, bool touch) const {
        const double rank = dimension == 1   ? digits
                            : dimension == 2 ? 1.5 * digits
                                             : 0.45 * digits * digits;
        return std::min(to_double(box_shape{dimension, size}.functions()),
                        1 + rank * (touch ? 1 + digits / 2 : 1));
    }

    /// The polynomials that so many digits need. For boxes with one box between them and the usual
    /// kernels, each further one gains about 0.85 digits.
    std::size_t size_for(double digits) const {
        return std::clamp<std::size_t>(static_cast<std::size_t>(0.9 + digits / 0.85), 2,
                                       most_size());
    }

    /// The time for a translation to so many digits, between boxes that do not touch.
    double usual_translation(double digits) const {
        return translation(size_for(digits), rank_for(size_for(digits), digits, false));
    }

    static std::size_t next_size(std::size_t size) { return size + 1 + size / 10; }
    std::size_t most_size() const { return dimension == 3 ? 12 : most_sizes; }
};

} // namespace cia_odeint::detail

#endif
