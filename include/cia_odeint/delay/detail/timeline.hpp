#ifndef CIA_ODEINT_DELAY_DETAIL_TIMELINE_HPP
#define CIA_ODEINT_DELAY_DETAIL_TIMELINE_HPP

#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <deque>
#include <limits>
#include <optional>

namespace cia_odeint::detail {

inline constexpr std::size_t highest_degree = 5;

using sample_weights = std::array<double, highest_degree + 1>;

/// Lagrange's polynomials for the points 0 to `Degree`, given the inverses of their denominators.
template <std::size_t Degree>
sample_weights lagrange_weights(double x, sample_weights weights) {
    double left = 1;
    double right = 1;
    for (std::size_t j = 0; j <= Degree; ++j) {
        weights[j] *= left;
        weights[Degree - j] *= right;
        left *= x - to_double(j);
        right *= x - to_double(Degree - j);
    }
    return weights;
}

/// At a share of a piece of degree 1, 3 or 5.
inline sample_weights weights_at(std::size_t degree, double share) {
    if (degree == 1)
        return {1 - share, share};
    if (degree == 3)
        return lagrange_weights<3>(3 * share, {-1. / 6, 1. / 2, -1. / 2, 1. / 6});
    return lagrange_weights<5>(5 * share,
                               {-1. / 120, 1. / 24, -1. / 12, 1. / 12, -1. / 24, 1. / 120});
}

/// The value at some time is the sum of `weights[j]` times the sample `first + j`.
struct stencil {
    std::size_t first = 0;
    std::size_t count = 0;
    sample_weights weights{};
};

/// When a run's samples were taken, on a clock that starts at 0. The past is cut into pieces, with
/// a polynomial through evenly spaced samples on each. Pieces and samples keep their numbers.
///
/// Where resets make the past jump, a fixed step that reads it off the grid has a jump between its
/// stages. A stage stands for a window of time in the step's quadrature, so it reads the jump times
/// the share of its window that lies beyond. The step then integrates a jump exactly.
struct timeline {
    std::size_t degree = 1;
    bool holds_jumps = false;
    double grid = 0;     ///< The first step, if the steps are fixed.
    bool is_even = true; ///< Whether all steps so far have had that length.
    bool rounds = false;
    std::size_t dropped = 0; ///< The pieces that are forgotten.
    std::deque<double> ends; ///< Of the others.

    // Of the present evaluation.
    double now = 0;
    double lean = 0; ///< Towards its step, to choose between two pieces that meet.
    std::optional<std::size_t> sample; ///< The one that it falls on, if all lie on the grid.
    double behind = 0;                 ///< Its window, where the past holds jumps.
    double ahead = 0;

    /// Otherwise each piece has samples of its own at both ends.
    bool shares_ends() const { return degree == 1 && !holds_jumps; }
    std::size_t first_sample(std::size_t piece) const {
        return shares_ends() ? piece : piece * (degree + 1);
    }

    /// With those of the dropped pieces.
    std::size_t end_count() const { return dropped + ends.size(); }
    void keep_ends(std::size_t count) { ends.resize(count - dropped); }

    double effective(double delay) const {
        return rounds ? std::round(delay / grid) * grid : delay;
    }

    /// The nearest piece, of which there must be one.
    std::size_t piece_at(double time) const {
        return dropped +
               static_cast<std::size_t>(std::upper_bound(ends.begin() + 1, ends.end() - 1, time) -
                                        ends.begin() - 1);
    }

    /// Looks up ever longer delays faster than one by one.
    class reader {
    public:
        explicit reader(const timeline& line) : line_(line) {}

        const stencil& at(double delay) {
            if (delay == delay_)
                return found_;
            delay_ = delay;
            const double time = line_.now - line_.effective(delay);
            if (const double near = time + line_.lean; !(near >= from_ && near < to_)) {
                piece_ = line_.piece_at(near);
                from_ = line_.ends[piece_ - line_.dropped];
                to_ = line_.ends[piece_ - line_.dropped + 1];
            }
            found_.first = line_.first_sample(piece_);
            found_.count = line_.degree + 1;
            // Beyond the last piece it is only a first guess, which must not run away.
            const double share = std::min(2.0, (time - from_) / (to_ - from_));
            found_.weights = weights_at(line_.degree, share);
            if (line_.behind + line_.ahead > 0)
                spread_jump(time);
            return found_;
        }

    private:
        /// The jump is the difference of the two samples that meet at the piece's end.
        void spread_jump(double time) {
            const double window = line_.behind + line_.ahead;
            const double after = std::min(1.0, (time + line_.ahead - to_) / window);
            const double before = std::min(1.0, (from_ - time + line_.behind) / window);
            auto& weights = found_.weights;
            if (after > 1e-6 && piece_ + 2 < line_.end_count()) {
                weights[found_.count - 1] -= after;
                weights[found_.count++] = after;
            } else if (before > 1e-6 && piece_ > line_.dropped) {
                std::copy_backward(weights.begin(), weights.end() - 1, weights.end());
                weights[0] = before;
                weights[1] -= before;
                --found_.first;
                ++found_.count;
            }
        }

        const timeline& line_;
        double delay_ = -1;
        std::size_t piece_ = 0;
        double from_ = 0;
        double to_ = 0;
        stencil found_;
    };

    stencil at(double delay) const { return reader(*this).at(delay); }
};

} // namespace cia_odeint::detail

#endif
