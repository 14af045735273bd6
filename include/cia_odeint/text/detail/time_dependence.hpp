#ifndef CIA_ODEINT_TEXT_DETAIL_TIME_DEPENDENCE_HPP
#define CIA_ODEINT_TEXT_DETAIL_TIME_DEPENDENCE_HPP

#include <cia_odeint/expression/detail/interval.hpp>
#include <cia_odeint/text/detail/expander.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A time that an adaptive step must not pass.
struct time_mark {
    double time = HUGE_VAL;
    bool is_switch = false; ///< The equations jump or kink there, to within `blur_of(time)`.
};

/// How well a switch is located: a few roundings of its time, in a run of this length.
inline double blur_of(double time, double run_length) {
    return 2 * std::numeric_limits<double>::epsilon() * std::max(std::abs(time), 1e-9 * run_length);
}

/// Finds what a model's equations do with the time, which step control sees only at its stages.
///
/// It watches the parts that are made of t and parameters alone. A comparison, `abs`, `min`, `max`
/// or `wrap` of those *switches*, and a sine, `exp`, `tanh`, high power or divisor *turns*.
/// Interval arithmetic proves that a stretch of time holds no switch, and that no argument of a
/// turn moves far in it. Bisection then finds the first switch, in about a hundred passes over the
/// watched parts. What is multiplied by 0 throughout a stretch does not count. Nodes whose watched
/// parts have the same parameters are one *variant*.
class time_dependence {
public:
    /// How far the arguments of turns may move.
    struct fineness {
        double move;  ///< That of `exp` or `tanh`, or the logarithm of a power or a divisor,
        double reach; ///< counted where it is this near to 0, but for a divisor.
        double angle; ///< That of a sine.
    };

    /// Only comparisons open and close the window of a reset.
    enum class watch { all, comparisons };

    time_dependence(const expander& in, std::vector<expression> roots, watch what = watch::all) {
        const graph& g = in.g;
        for (std::size_t known = 0; known < roots.size();) // Sums may stand in averages.
            for (const expression e : g.needed_by(
                     {roots.begin() + to_signed(std::exchange(known, roots.size())), roots.end()}))
                if (const leaf source = g[e].source;
                    g[e].op == operation::leaf && source.kind >= leaf::sum)
                    roots.push_back(
                        (source.kind == leaf::sum ? in.sums : in.averages)[source.index].summand);
        list_parts(g, roots, what);
        list_variants();
    }

    /// None if nothing is watched.
    std::size_t variants() const { return variants_.size(); }

    /// Whether a switch reads parameters of both ends of a link. Those are not watched.
    bool has_link_switches() const { return has_link_switches_; }

    /// One variant, with room for its passes.
    class view {
    public:
        view(const time_dependence& all, double run_length)
            : all_(all), run_length_(run_length), values_(all.parts_.size() + 1),
              matters_(values_.size()) {}

        void select(std::size_t variant) {
            for (const auto& [part, numbers] : all_.parameters_) {
                const double value = (*numbers.values())[all_.variants_[variant]];
                values_[part] = {value, value};
            }
        }

        /// About the longest stretch from here, up to `most`, in which nothing turns far. It is 0
        /// at a singularity. The search starts at `guess`.
        double smooth_length(double from, double most, double guess, fineness fine,
                             int digits = 0) {
            const auto holds = [&](double length) {
                return turns_little(from, from + length, fine);
            };
            double length = std::min(guess, most);
            if (holds(length)) {
                while (length < most && holds(std::min(2 * length, most)))
                    length = std::min(2 * length, most);
            } else {
                while (!holds(length /= 2))
                    if (length < 1e-12 * run_length_)
                        return 0;
            }
            for (double more = length / 2; digits > 0 && length < most; --digits, more /= 2)
                length += holds(length + more) ? more : 0;
            return std::min(length, most);
        }

        /// Infinite if there is none.
        double first_switch(double from, double to) {
            passes_left_ = 2000;
            coarse_ = (to - from) / 1024;
            return search(from, to);
        }

        /// Whether some part goes there and back within this time, as a pulse or a wave does, and
        /// as an edge does not. All that is unknown gets one plain value for this.
        bool has_excursion(double from, double to) {
            constexpr int points = 64;
            std::vector<interval> ranges;
            std::vector<interval> first;
            values_.back() = {0.73, 0.73};
            for (int k = 0; k <= points; ++k) {
                const double t = from + (to - from) * k / points;
                pass(t, t);
                if (k == 0)
                    ranges = first = values_;
                for (std::size_t i = 0; i < ranges.size(); ++i)
                    ranges[i] = hull_of({ranges[i].low, ranges[i].high, values_[i].low});
            }
            values_.back() = {};
            for (std::size_t i = 0; i + 1 < ranges.size(); ++i)
                if (std::abs(values_[i].low - first[i].low) <
                    0.9 * (ranges[i].high - ranges[i].low))
                    return true;
            return false;
        }

    private:
        /// Where intervals stay too wide to decide, it compares the ends of many short stretches.
        double search(double from, double to) {
            pass(from, to);
            if (!any_part([](interval piece, std::size_t /*i*/) { return !piece.is_point(); }))
                return HUGE_VAL;
            const bool is_finest = to - from <= blur_of(to, run_length_);
            if ((is_finest || (--passes_left_ < 0 && to - from <= coarse_)) && !differ(from, to))
                return HUGE_VAL;
            if (is_finest)
                return to;
            const double middle = from + (to - from) / 2;
            const double early = search(from, middle);
            return early < HUGE_VAL ? early : search(middle, to);
        }

        bool differ(double from, double to) {
            std::vector<double> pieces(values_.size(), NAN);
            pass(from, from);
            any_part([&](interval piece, std::size_t i) {
                pieces[i] = piece.low;
                return false;
            });
            pass(to, to);
            return any_part(
                [&](interval piece, std::size_t i) { return std::abs(piece.low - pieces[i]) > 0; });
        }

        /// Of the watched ones that matter. The test gets its piece.
        template <class Test>
        bool any_part(Test test) const {
            return std::any_of(all_.watched_.begin(), all_.watched_.end(), [&](std::size_t i) {
                const part& one = all_.parts_[i];
                return matters_[i] != 0 &&
                       test(piece_of(one.op, values_[one.a], values_[one.b]), i);
            });
        }

        bool turns_little(double from, double to, fineness fine) {
            pass(from, to);
            return !any_part([&](interval /*piece*/, std::size_t i) {
                const operation op = all_.parts_[i].op;
                interval a = values_[all_.parts_[i].a];
                if (op == operation::power) // It is exp(b log|a|).
                    a = apply(operation::multiply,
                              apply(operation::log, magnitude_of(a), {}, false),
                              values_[all_.parts_[i].b], false);
                if (op == operation::sin || op == operation::cos)
                    return a.high - a.low > fine.angle;
                if (op == operation::divide) {
                    const interval divisor = magnitude_of(values_[all_.parts_[i].b]);
                    return std::log(divisor.high / divisor.low) > fine.move;
                }
                return (turns(op) || op == operation::power) &&
                       std::min(a.high, fine.reach) - std::max(a.low, -fine.reach) > fine.move;
            });
        }

        void pass(double from, double to) {
            const std::vector<part>& parts = all_.parts_;
            for (std::size_t i = 0; i < parts.size(); ++i) {
                const part& one = parts[i];
                if (one.op == operation::constant)
                    values_[i] = {one.value, one.value};
                else if (one.op != operation::leaf)
                    values_[i] = apply(one.op, values_[one.a], values_[one.b], one.a == one.b);
                else if (one.has_time)
                    values_[i] = {from, to};
                matters_[i] = one.is_root ? 1 : 0;
            }
            for (std::size_t i = parts.size(); i-- > 0;) {
                const part& one = parts[i];
                const bool masks = one.op == operation::multiply && !one.is_mixed;
                if (matters_[i] == 0 || arity(one.op) == 0)
                    continue;
                const bool is_a_zero = masks && values_[one.a].is_zero();
                if (is_a_zero || !(masks && values_[one.b].is_zero()))
                    matters_[one.a] = 1;
                if (!is_a_zero)
                    matters_[one.b] = 1;
                if (arity(one.op) == 3)
                    matters_[one.c] = 1;
            }
        }

        const time_dependence& all_;
        double run_length_;
        std::vector<interval> values_; // The last one stands for all that is unknown.
        std::vector<char> matters_;
        int passes_left_ = 0;
        double coarse_ = 0;
    };

private:
    struct part {
        operation op;
        std::size_t a;
        std::size_t b;
        std::size_t c;
        double value;
        bool has_time;
        bool is_mixed;
        bool is_root;
    };

    static bool switches(operation op) { return !piece_of(op, {}, {}).is_point(); }

    static bool turns(operation op) {
        return op == operation::sin || op == operation::cos || op == operation::tanh ||
               op == operation::exp || op == operation::expm1 || op == operation::exprel;
    }

    /// Keeps all that reads the time, and all that the watched parts need.
    void list_parts(const graph& g, const std::vector<expression>& roots, watch what) {
        const std::vector<expression> all = g.needed_by(roots);
        std::vector<bool> has_time(g.size());
        std::vector<bool> has_state(g.size());
        std::vector<bool> has_turn(g.size());
        std::vector<expression> watched;
        for (const expression e : all) {
            const graph::node n = g[e];
            if (n.op == operation::leaf) {
                const bool is_input = n.source.kind <= leaf::sender;
                has_time[e] = is_input && g.inputs[n.source.index].is_time();
                has_state[e] =
                    !has_time[e] && !(is_input && g.inputs[n.source.index].values() != nullptr);
            }
            for (std::size_t k = 0; k < arity(n.op); ++k) {
                has_time[e] = has_time[e] || has_time[n.operands[k]];
                has_state[e] = has_state[e] || has_state[n.operands[k]];
                has_turn[e] =
                    has_turn[e] || has_turn[n.operands[k]] || (has_time[e] && turns(n.op));
            }
            const bool is_steep =
                n.op == operation::power &&
                !(g.is_constant(n.operands[1]) && std::abs(g[n.operands[1]].value) <= 8);
            // A divisor that holds a turn, as a sigmoid's does, is watched by that.
            const bool is_fraction =
                n.op == operation::divide && has_time[n.operands[1]] && !has_turn[n.operands[1]];
            if (!has_time[e] || has_state[e] ||
                !(switches(n.op) || turns(n.op) || is_steep || is_fraction))
                continue;
            has_link_switches_ = has_link_switches_ || (g.is_mixed(e) && switches(n.op));
            if (!g.is_mixed(e) &&
                (what == watch::all || n.op == operation::less || n.op == operation::less_equal))
                watched.push_back(e);
        }
        if (watched.empty())
            return;
        const std::vector<expression> needed = g.needed_by(watched);
        std::vector<expression> kept;
        std::copy_if(all.begin(), all.end(), std::back_inserter(kept), [&](expression e) {
            return has_time[e] || std::binary_search(needed.begin(), needed.end(), e);
        });
        const auto place_of = [&](expression e) {
            const auto found = std::lower_bound(kept.begin(), kept.end(), e);
            return found != kept.end() && *found == e
                       ? static_cast<std::size_t>(found - kept.begin())
                       : kept.size();
        };
        for (const expression e : kept) {
            const graph::node n = g[e];
            if (n.op == operation::leaf && !has_time[e])
                parameters_.emplace_back(parts_.size(), g.inputs[n.source.index]);
            parts_.push_back({n.op, place_of(n.operands[0]), place_of(n.operands[1]),
                              place_of(n.operands[2]), n.value, has_time[e], g.is_mixed(e),
                              std::count(roots.begin(), roots.end(), e) > 0});
        }
        std::transform(watched.begin(), watched.end(), std::back_inserter(watched_), place_of);
    }

    void list_variants() {
        if (watched_.empty())
            return;
        variants_.resize(parameters_.empty() ? 1 : parameters_[0].second.values()->size());
        std::iota(variants_.begin(), variants_.end(), std::size_t{0});
        const auto precedes = [&](std::size_t m, std::size_t l) {
            for (const auto& [part, numbers] : parameters_)
                if (const std::vector<double>& values = *numbers.values(); values[m] != values[l])
                    return values[m] < values[l];
            return false;
        };
        std::sort(variants_.begin(), variants_.end(), precedes);
        variants_.erase(std::unique(variants_.begin(), variants_.end(),
                                    [&](std::size_t m, std::size_t l) { return !precedes(m, l); }),
                        variants_.end());
    }

    std::vector<part> parts_;
    std::vector<std::size_t> watched_;
    std::vector<std::pair<std::size_t, node_input>> parameters_; // By their parts.
    std::vector<std::size_t> variants_;                          // A node of each.
    bool has_link_switches_ = false;
};

} // namespace cia_odeint::detail

#endif
