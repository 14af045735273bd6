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

/// The value at some time is the sum of `weights[j]` times the sample `first + j`.
struct stencil {
    std::size_t first = 0;
    std::array<double, highest_degree + 1> weights{};
};

/// When a run's samples were taken, on a clock that starts at 0. The past is cut into pieces, with
/// a polynomial through evenly spaced samples on each. Pieces of degree 1 share their ends; others
/// have ends of their own, so that they can hold a jump. Pieces and samples keep their numbers.
struct timeline {
    std::size_t degree = 1;
    double grid = 0;     ///< The first step, if the steps are fixed.
    bool is_even = true; ///< Whether all steps so far have had that length.
    bool rounds = false;
    std::size_t dropped = 0; ///< The pieces that are forgotten.
    std::deque<double> ends; ///< Of the others.

    // Of the present evaluation.
    double now = 0;
    double lean = 0; ///< Towards its step, to choose between two pieces that meet.
    std::optional<std::size_t> sample; ///< The one that it falls on, if all lie on the grid.

    std::size_t first_sample(std::size_t piece) const {
        return degree == 1 ? piece : piece * (degree + 1);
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
                const std::size_t piece = line_.piece_at(near);
                from_ = line_.ends[piece - line_.dropped];
                to_ = line_.ends[piece - line_.dropped + 1];
                found_.first = line_.first_sample(piece);
            }
            // Beyond the last piece it is only a first guess, which must not run away.
            const double share = std::min(2.0, (time - from_) / (to_ - from_));
            if (line_.degree == 1)
                found_.weights = {1 - share, share};
            else if (line_.degree == 3)
                weigh<3>(3 * share, {-1. / 6, 1. / 2, -1. / 2, 1. / 6});
            else
                weigh<5>(5 * share, {-1. / 120, 1. / 24, -1. / 12, 1. / 12, -1. / 24, 1. / 120});
            return found_;
        }

    private:
        /// Lagrange's polynomials for the points 0 to `Degree`.
        template <std::size_t Degree>
        void weigh(double x, std::array<double, Degree + 1> weights) {
            double left = 1;
            double right = 1;
            for (std::size_t j = 0; j <= Degree; ++j) {
                weights[j] *= left;
                weights[Degree - j] *= right;
                left *= x - to_double(j);
                right *= x - to_double(Degree - j);
            }
            std::copy(weights.begin(), weights.end(), found_.weights.begin());
        }

        const timeline& line_;
        double delay_ = -1;
        double from_ = 0;
        double to_ = 0;
        stencil found_;
    };

    stencil at(double delay) const { return reader(*this).at(delay); }
};

} // namespace cia_odeint::detail

#endif
