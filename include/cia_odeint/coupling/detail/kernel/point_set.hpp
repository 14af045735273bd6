#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_POINT_SET_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_POINT_SET_HPP

#include <cia_odeint/coupling/detail/expansion.hpp>
#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// Points in space, each with some charges. The first ones receive, for each charge q, the field
/// sum_l phi(|s_l - s_m|^2) q_l of all senders but themselves.
struct point_set {
    std::size_t dimension = 0;
    std::size_t charges = 0;
    std::size_t planes = 1; ///< 2 with tangents.
    std::size_t receivers = 0;
    bool receivers_send = false; ///< All other points do.
    std::vector<double> weights; ///< Of each point. Its charges include it.
    buffer<double> rows;   ///< For each point and plane, the position and the charges; and 3 spare.
    buffer<double> fields; ///< For each receiver and plane.
    std::size_t threads = 1;
    /// Where it is not whole, other processes have further points, which count only in totals.
    const distribution* scope = nullptr;

    std::size_t size() const { return weights.size(); }
    std::size_t first_sender() const { return receivers_send ? 0 : receivers; }
    std::size_t width() const { return dimension + charges; }
    /// The charges of all planes.
    std::size_t channels() const { return planes * charges; }

    const double* row(std::size_t point) const { return &rows[point * planes * width()]; }
    double* row(std::size_t point) { return &rows[point * planes * width()]; }
    double* field(std::size_t point) { return &fields[point * channels()]; }
};

/// What a sum did, for its description.
struct sum_tally {
    double receivers = 0;
    double pairs = 0;             ///< Of points, summed one by one.
    double cell_width = 0;        ///< Of a cell list, if there was one.
    std::size_t levels = 0;       ///< Of boxes.
    std::size_t longest_axis = 0; ///< The most along an axis, in any series.

    void add(const sum_tally& other) {
        receivers += other.receivers;
        pairs += other.pairs;
        cell_width = std::max(cell_width, other.cell_width);
        levels = std::max(levels, other.levels);
        longest_axis = std::max(longest_axis, other.longest_axis);
    }
};

/// A way to sum fields that may reach any distance.
class field_sum {
public:
    virtual ~field_sum() = default;

    /// For planning: the nanoseconds that it takes.
    virtual double cost(double receivers, double senders, std::size_t charges) const = 0;
    /// Whether it may stand aside for an exact sum of the near pairs.
    virtual bool follows_kernel() const { return true; }

    /// Throws outside_domain if it cannot take positions that spread so far.
    virtual void check(std::size_t /*axis*/, const state_range& /*range*/) const {}
    /// Adds to the fields.
    virtual void add(point_set& points, sum_tally& tally) const = 0;
};

} // namespace cia_odeint::detail

#endif
