#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_SWARM_POINTS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_SWARM_POINTS_HPP

#include <cia_odeint/coupling/detail/expansion_tiles.hpp>
#include <cia_odeint/coupling/detail/kernel/point_set.hpp>
#include <cia_odeint/coupling/detail/kernel/swarm_space.hpp>
#include <cia_odeint/detail/parallel.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace cia_odeint::detail {

/// The factor h of g = phi h.
template <class Real>
struct swarm_factor {
    coupling_part<Real> part;
    std::vector<std::size_t> rows; ///< Where its inputs are among those of g.
};

/// Makes points of the nodes that one group hears, with h's features as their charges, and combines
/// their fields. The features are offsets from a typical receiver, so a fast or distant swarm
/// loses no digits.
template <class Real>
class swarm_points {
public:
    struct setting {
        const block_job<Real>& job;
        const swarm_space& space;
        const swarm_factor<Real>& factor;
        const state_range* ranges; ///< Of the factor's inputs.
        double reach;
        bool bounds_errors; ///< Whether the rounding of the features has to be watched.
    };

    point_set set;
    std::vector<node_index> nodes; ///< Of each point.

    /// If `expanded` is null, the points have positions and no charges.
    void fill(const setting& given, const expansion<Real>* expanded, std::size_t group,
              std::size_t threads) {
        given_ = &given;
        expanded_ = expanded;
        const block_job<Real>& job = given.job;
        set.dimension = given.space.dimension();
        set.charges = expanded != nullptr ? expanded->rank() : 0;
        set.planes = job.tangent && expanded != nullptr ? 2 : 1;
        set.threads = threads;
        set.scope = &job.scope;
        list_points(group);
        if (expanded != nullptr)
            find_pivots();
        at_least(set.rows, set.size() * set.planes * set.width() + 3);
        at_least(set.fields, set.receivers * set.channels());
        for_each_tile(set.size(), [&](std::size_t first, std::size_t count,
                                      const expansion_tiles<Real>& tiles) {
            place(first, count);
            if (expanded_ != nullptr)
                charge(first, count, tiles);
        });
    }

    /// Adds the coupling to the job's sums. A series may have had each point's own charge in it,
    /// which leaves an error of `own_error` times its own h.
    void combine(double own_error) {
        const std::size_t outputs = given_->factor.part.outputs.size();
        for_each_tile(set.receivers, [&](std::size_t first, std::size_t count,
                                         const expansion_tiles<Real>& tiles) {
            lift(first, count, tiles);
            const std::size_t channels = set.channels();
            const double* fields = set.field(first);
            for (std::size_t c = 0; c < channels; ++c)
                for (std::size_t i = 0; i < count; ++i)
                    tiles.sums[c][i] = static_cast<Real>(fields[i * channels + c]);
            pad_rows(tiles.sums, channels, count);
            tiles.combine(count);
            const std::size_t stride = set.planes * outputs;
            double* sums = given_->job.sums + nodes[first] * stride;
            for (std::size_t c = 0; c < stride; ++c)
                for (std::size_t i = 0; i < count; ++i)
                    sums[i * stride + c] += static_cast<double>(tiles.values()[c][i]);
            if (given_->bounds_errors && expanded_->gauge_count() == set.charges)
                bound_errors(first, count, tiles);
            if (own_error > 0 && own_error < HUGE_VAL)
                bound_own_terms(first, count, tiles, own_error);
        });
    }

private:
    using shift = std::array<signed char, 3>; // In periods.

    /// Notes the error of a point's own term where its h is unusually large. For an h of the usual
    /// size, that error is within the tolerance anyway.
    void bound_own_terms(std::size_t first, std::size_t count, const expansion_tiles<Real>& tiles,
                         double own_error) const {
        constexpr double unusual = 16;
        const std::size_t outputs = given_->factor.part.outputs.size();
        for (std::size_t k = 0; k < set.channels(); ++k)
            std::copy_n(tiles.features[k], padded(count), tiles.sums[k]);
        tiles.combine(count);
        for (std::size_t c = 0; c < outputs; ++c) {
            const auto size = [h = tiles.values()[c]](std::size_t i) {
                return std::abs(double{h[i]});
            };
            const double usual = count > 2 ? node_sample(0, count).median(size) : 0;
            for (std::size_t i = 0; i < count; ++i)
                if (size(i) > unusual * usual)
                    given_->job.errors[(nodes[first] + i) * outputs + c] += own_error * size(i);
        }
    }

    /// Notes the rounding of the features. That needs the fields of |q|, for which the magnitudes
    /// of the fields of q stand in: where one term is huge, the two agree.
    void bound_errors(std::size_t first, std::size_t count, const expansion_tiles<Real>& tiles) {
        const std::size_t outputs = given_->factor.part.outputs.size();
        thread_local buffer<double> memory;
        const tile<double> sizes(at_least(memory, (set.charges + outputs) * tile_stride));
        const tile<double> errors = sizes.from(set.charges);
        for (std::size_t k = 0; k < set.charges; ++k)
            for (std::size_t i = 0; i < count; ++i)
                sizes[k][i] = std::abs(set.field(first + i)[k]);
        tiles.bound_errors(count, sizes, tiles.sums, errors);
        for (std::size_t c = 0; c < outputs; ++c)
            for (std::size_t i = 0; i < count; ++i)
                given_->job.errors[(nodes[first] + i) * outputs + c] += errors[c][i];
    }

    double input(std::size_t node, std::size_t row, std::size_t plane = 0) const {
        const block_job<Real>& job = given_->job;
        return static_cast<double>(
            job.states[(node * (job.tangent ? 2 : 1) + plane) * job.inputs + row]);
    }

    double position(std::size_t node, std::size_t axis) const {
        return given_->space.wrapped(axis, input(node, given_->space.axes[axis]));
    }

    void list_points(std::size_t group) {
        const block_job<Real>& job = given_->job;
        nodes.clear();
        set.weights.clear();
        const auto add_group = [&](std::size_t h, double weight) {
            nodes.resize(nodes.size() + job.offsets[h + 1] - job.offsets[h]);
            std::iota(nodes.begin() + to_signed(set.size()), nodes.end(), job.offsets[h]);
            set.weights.resize(nodes.size(), weight);
        };
        const double own = job.weights.at(group, group);
        add_group(group, own);
        set.receivers = set.size();
        set.receivers_send = own != 0;
        job.weights.for_each_in_row(group, [&](std::size_t h, double weight) {
            if (h != group)
                add_group(h, weight);
        });
        first_image_ = set.size();
        shifts_.clear();
        for (std::size_t a = 0; a < set.dimension && given_->reach < HUGE_VAL; ++a)
            if (given_->space.periods[a] > 0)
                add_images(a);
    }

    /// Adds a periodic image, beyond the opposite wall, of each sender within reach of a wall.
    void add_images(std::size_t axis) {
        const double inner = given_->space.periods[axis] / 2 - given_->reach;
        for (std::size_t point = set.first_sender(), last = set.size(); point < last; ++point)
            if (const double place = position(nodes[point], axis); std::abs(place) >= inner) {
                shift moved = point < first_image_ ? shift{} : shifts_[point - first_image_];
                moved[axis] = place > 0 ? -1 : 1;
                shifts_.push_back(moved);
                nodes.push_back(node_index{nodes[point]});
                set.weights.push_back(double{set.weights[point]});
            }
    }

    void find_pivots() {
        const std::vector<std::size_t>& rows = given_->factor.rows;
        const std::vector<std::size_t>& axes = given_->space.axes;
        const node_sample sample(0, set.receivers);
        axis_of_.clear();
        pivots_.assign(1, to_double(set.receivers));
        for (const std::size_t row : rows) {
            const auto axis =
                static_cast<std::size_t>(std::find(axes.begin(), axes.end(), row) - axes.begin());
            axis_of_.push_back(axis);
            pivots_.push_back(sample.median([&](std::size_t point) {
                return axis < axes.size() ? position(nodes[point], axis) : input(nodes[point], row);
            }));
        }
        average_over(*set.scope, pivots_, pivots_.size());
        ranges_.assign(given_->ranges, given_->ranges + rows.size());
        for (std::size_t k = 0; k < rows.size(); ++k)
            ranges_[k].pivot = pivots_[1 + k];
    }

    void for_each_tile(
        std::size_t size,
        function_ref<void(std::size_t, std::size_t, const expansion_tiles<Real>&)> visit) {
        const coupling_part<Real>& part = given_->factor.part;
        const std::size_t wide = set.channels();
        const std::size_t each =
            expanded_ == nullptr
                ? 0
                : expansion_tiles<Real>::rows(*expanded_, part, set.planes, wide) * tile_stride;
        Real* memory = at_least(memory_, set.threads * each);
        parallel_for(tile_count(size), set.threads, [&](std::size_t t, std::size_t thread) {
            visit(t * tile_size, std::min(tile_size, size - t * tile_size),
                  expanded_ == nullptr
                      ? expansion_tiles<Real>()
                      : expansion_tiles<Real>(*expanded_, part, set.planes, wide, ranges_.data(),
                                              tile<Real>(memory + thread * each)));
        });
    }

    void place(std::size_t first, std::size_t count) {
        const swarm_space& space = given_->space;
        for (std::size_t a = 0; a < set.dimension; ++a) {
            for (std::size_t point = first; point < first + count; ++point)
                set.row(point)[a] = position(nodes[point], a);
            for (std::size_t point = std::max(first, first_image_); point < first + count; ++point)
                set.row(point)[a] += space.periods[a] * shifts_[point - first_image_][a];
            for (std::size_t point = first; set.planes == 2 && point < first + count; ++point)
                set.row(point)[set.width() + a] = input(nodes[point], space.axes[a], 1);
        }
    }

    void lift(std::size_t first, std::size_t count, const expansion_tiles<Real>& tiles) const {
        const std::vector<std::size_t>& rows = given_->factor.rows;
        for (std::size_t plane = 0; plane < set.planes; ++plane)
            for (std::size_t k = 0; k < rows.size(); ++k) {
                Real* x = tiles.x[plane * rows.size() + k];
                if (plane == 0 && axis_of_[k] < set.dimension)
                    for (std::size_t i = 0; i < count; ++i)
                        x[i] = static_cast<Real>(set.row(first + i)[axis_of_[k]]);
                else
                    for (std::size_t i = 0; i < count; ++i)
                        x[i] = static_cast<Real>(input(nodes[first + i], rows[k], plane));
            }
        pad_rows(tiles.x, set.planes * rows.size(), count);
        tiles.lift(count);
    }

    void charge(std::size_t first, std::size_t count, const expansion_tiles<Real>& tiles) {
        lift(first, count, tiles);
        const std::size_t stride = set.planes * set.width();
        const double* weights = &set.weights[first];
        for (std::size_t k = 0; k < set.channels(); ++k) {
            double* charges =
                set.row(first) + k / set.charges * set.width() + set.dimension + k % set.charges;
            for (std::size_t i = 0; i < count; ++i)
                charges[i * stride] = weights[i] * static_cast<double>(tiles.features[k][i]);
        }
        if (first < set.receivers)
            std::fill_n(set.field(first), std::min(count, set.receivers - first) * set.channels(),
                        0.0);
    }

    const setting* given_ = nullptr;
    const expansion<Real>* expanded_ = nullptr;
    std::size_t first_image_ = 0;
    std::vector<shift> shifts_; // Of each image.
    std::vector<std::size_t>
        axis_of_; // For each of the factor's inputs; the dimension if it is none.
    std::vector<double> pivots_;
    std::vector<state_range> ranges_;
    buffer<Real> memory_;
};

} // namespace cia_odeint::detail

#endif
