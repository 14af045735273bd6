#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_KERNEL_SURVEY_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_KERNEL_SURVEY_HPP

#include <cia_odeint/coupling/detail/kernel/radial_kernel.hpp>
#include <cia_odeint/detail/sincos.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cia_odeint::detail {

/// The distance from one box to another of its size, in widths along each axis.
using box_cell = std::array<std::int64_t, 3>;

/// The least and the greatest distance between two such boxes, in widths, along all axes but one.
inline std::array<double, 2> distances_of(const box_cell& offset, std::size_t dimension,
                                          std::size_t without = 3) {
    std::array<double, 2> reach{};
    for (std::size_t axis = 0; axis < dimension; ++axis)
        if (axis != without) {
            const auto gap = static_cast<double>(offset[axis]);
            reach = {std::hypot(reach[0], std::max(0.0, gap - 1)), std::hypot(reach[1], gap + 1)};
        }
    return reach;
}

/// The basis of a box: all products of `size` functions along each axis, with the last axis running
/// fastest.
struct box_shape {
    std::size_t dimension;
    std::size_t size;

    std::size_t along(std::size_t axis) const { return axis < dimension ? size : 1; }
    std::size_t rest() const { return along(1) * along(2); }
    std::size_t functions() const { return size * rest(); }

    /// Chebyshev's points on [-1, 1].
    double node(std::size_t j) const {
        return std::cos(pi * (to_double(j) + 0.5) / to_double(size));
    }
};

/// Measures how well Chebyshev polynomials follow the kernel between two boxes. The source lies
/// `offset` boxes from the target, with the largest offset first.
///
/// The error of a tensor interpolation is about the sum of the errors along its axes. Each of those
/// is measured on up to 45 lines through the target, by interpolating in one variable. That takes
/// O(p) values of the kernel a line, where the whole matrix has p^(2 d). Such samples would miss a
/// narrow feature of a user's kernel. So that is also tried at every distance that the two boxes'
/// points can have, on a ladder with steps of 0.2%.
class kernel_survey {
public:
    kernel_survey(const radial_kernel& phi, box_shape shape, double width, box_cell offset)
        : phi_(phi), shape_(shape), width_(width), offset_(offset) {
        for (std::size_t j = 0; j < shape.size; ++j) {
            nodes_.push_back(shape.node(j));
            weights_.push_back((j % 2 == 0 ? 1 : -1) * std::sqrt(1 - nodes_[j] * nodes_[j]));
        }
        std::array<double, 3> errors{};
        for (std::size_t axis = 0; axis < shape.dimension; ++axis)
            errors[axis] = error_along(axis);
        if (phi.is_users())
            errors[0] = error_on_ladder(errors[0]);
        error_ = errors[0] + errors[1] + errors[2];
        const auto [nearest, furthest] = distances_of(offset_, shape_.dimension);
        for (int k = 0; k < 6 && phi.is_users(); ++k) {
            const double share = k / 5.0;
            const double distance = width * (nearest + (furthest - nearest) * share * share);
            probes_.emplace_back(phi, distance * distance);
        }
    }

    /// The largest error that was seen. It is infinite where the kernel is not finite.
    double error() const { return error_; }
    /// The largest |phi| that was seen.
    double largest() const { return largest_; }

    /// Whether the kernel is still the one that was surveyed.
    bool is_current() const {
        return std::all_of(probes_.begin(), probes_.end(),
                           [&](const kernel_probe& probe) { return probe.holds_for(phi_); });
    }

private:
    double value_at(double distance) {
        const double value = phi_((width_ * distance) * (width_ * distance));
        largest_ = std::max(largest_, std::abs(value));
        return value;
    }

    /// Samples the kernel at Chebyshev's points u / 2 on a line through the target. The source is
    /// at `source` along that line, and at the distance `across` from it. All is in widths of a
    /// box.
    void start_line(double source, double across) {
        values_.clear();
        for (const double u : nodes_)
            values_.push_back(value_at(std::hypot(source - u / 2, across)));
    }

    /// Compares the line's interpolant at u, by the barycentric formula, with the kernel at
    /// `distance`.
    double error_at(double u, double distance) {
        double above = 0;
        double below = 0;
        for (std::size_t j = 0; j < nodes_.size(); ++j) {
            const double weight = weights_[j] / (u == nodes_[j] ? 1e-30 : u - nodes_[j]);
            above += weight * values_[j];
            below += weight;
        }
        const double error = std::abs(above / below - value_at(distance));
        return std::isnan(error) ? HUGE_VAL : error;
    }

    double error_along(std::size_t axis) {
        const auto [nearest, furthest] = distances_of(offset_, shape_.dimension, axis);
        double worst = 0;
        for (int line = 0; line < (shape_.dimension > 1 ? 45 : 9); ++line) {
            const int ring = line / 9;
            const double across = nearest + (furthest - nearest) * ring * ring / 16;
            const double source = static_cast<double>(offset_[axis]) + (line % 9 - 4) / 8.0;
            start_line(source, across);
            for (std::size_t check = 0; check <= 3 * shape_.size; ++check) {
                const double u = std::cos(pi * to_double(check) / to_double(3 * shape_.size));
                worst = std::max(worst, error_at(u, std::hypot(source - u / 2, across)));
            }
        }
        return worst;
    }

    /// Goes down the distances, along the first axis, from the furthest line to the nearest. It
    /// overshoots both ends, which the rounding of a distance may pass too.
    double error_on_ladder(double worst) {
        const auto [nearest, furthest] = distances_of(offset_, shape_.dimension, 0);
        const auto offset = static_cast<double>(offset_[0]);
        double distance = std::hypot(offset + 1, furthest) * (1 + 1e-9);
        const double lowest = 0x1p-60 * std::min(1.0, 1 / width_);
        for (int ring = shape_.dimension > 1 ? 8 : 0; ring >= 0; --ring)
            for (const double source : {offset + 0.5, std::max(0.5, offset - 0.5)}) {
                const double across = nearest + (furthest - nearest) * ring / 8;
                const double end = std::max(across, std::hypot(source - 0.5, across) * (1 - 1e-9));
                const auto error_of = [&](double at) {
                    return error_at(2 * (source - std::sqrt((at - across) * (at + across))), at);
                };
                start_line(source, across);
                worst = std::max(worst, error_of(end));
                for (; distance > std::max(end, lowest); distance *= 0.998) {
                    if (end == 0 && !(worst < 0.1 * largest_ || worst == 0))
                        return HUGE_VAL; // Hopeless, and the ladder is long.
                    worst = std::max(worst, error_of(distance));
                }
            }
        return worst;
    }

    const radial_kernel& phi_;
    box_shape shape_;
    double width_;
    box_cell offset_;
    std::vector<double> nodes_;
    std::vector<double> weights_;
    std::vector<double> values_;
    std::vector<kernel_probe> probes_;
    double error_ = 0;
    double largest_ = 0;
};

} // namespace cia_odeint::detail

#endif
