#ifndef CIA_ODEINT_COUPLING_DETAIL_HARMONIC_EXPANSION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_HARMONIC_EXPANSION_HPP

#include <cia_odeint/coupling/detail/expansion.hpp>
#include <cia_odeint/coupling/detail/first_harmonic.hpp>
#include <cia_odeint/coupling/fourier_series.hpp>
#include <cia_odeint/detail/sincos.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

// A Fourier series of the difference d = x_l - x_m, here for the period 2 pi:
//
//     h(d) = c + sum_k (a_k cos(k d) + b_k sin(k d)).
//
// Since exp(i k d) = exp(i k x_l) exp(-i k x_m), the network sums Z_k = sum_l a_ml exp(i k x_l),
// and row m is c sum_l a_ml + sum_k (a_k Re + b_k Im) (Z_k exp(-i k x_m)). That is exact. Each
// harmonic takes two features. A node costs one sine and cosine, and a complex product for each
// order up to the highest. The rounding is relative to the coefficients, even where h(d) is far
// smaller.
namespace cia_odeint::detail {

/// Features cos(k x) and sin(k x) for each harmonic that occurs, and 1 if there is a constant.
/// Where h(0) = 0 by cancellation they are cos(k x) - 1 instead, so that states of 0 give exactly
/// 0.
template <class Real>
class harmonic_expansion final : public basic_expansion<harmonic_expansion<Real>, Real> {
public:
    harmonic_expansion(fourier_series series, bool vanishes_at_zero)
        : constant_(static_cast<Real>(series.constant)), period_(series.period) {
        require_all_finite(series.sines, "sines");
        require_all_finite(series.cosines, "cosines");
        require_finite(series.constant, "the constant term");
        require_positive(series.period, "the period");
        const std::size_t order = series.order();
        series.sines.resize(order);
        series.cosines.resize(order);
        for (std::size_t k = 0; k < order; ++k)
            if (series.sines[k] != 0 || series.cosines[k] != 0)
                harmonics_.push_back({k + 1, static_cast<Real>(series.sines[k]),
                                      static_cast<Real>(series.cosines[k])});
        is_anchored_ = vanishes_at_zero && std::any_of(harmonics_.begin(), harmonics_.end(),
                                                       [](harmonic h) { return h.cosine != 0; });
        constant_ = vanishes_at_zero ? 0 : constant_;
        has_constant_ = constant_ != 0 || harmonics_.empty() || is_anchored_;
        if (!has_constant_ && is_first_harmonic())
            on_rows_.emplace(harmonics_[0].sine, harmonics_[0].cosine);
    }

    std::size_t rank() const override { return 2 * harmonics_.size() + (has_constant_ ? 1 : 0); }
    bool is_bounded() const override { return true; }
    bool combines_states() const override { return false; }
    bool lifts_cheaply() const override { return true; }
    const row_kernels<Real>* on_rows() const override { return on_rows_ ? &*on_rows_ : nullptr; }

    template <class Nodes, class Rows>
    void lift_tile(const Nodes& nodes, Rows features) const {
        using vector = typename Rows::vector;
        const Rows x = nodes.x;
        const double period = period_;
        const std::size_t count = nodes.count;
        if (!Rows::has_tangent && is_first_harmonic()) {
            unit_circle_row(x.values[0], count, features.values[0], features.values[1]);
        } else {
            for (std::size_t i = 0; i < count; i += Rows::step) {
                const auto first = unit_circle(x.load(0, i), period);
                auto power = first;
                for (std::size_t h = 0, k = 1; h < harmonics_.size(); ++h) {
                    for (; k < harmonics_[h].order; ++k)
                        power = power * first;
                    store(features, h, i, power);
                }
            }
        }
        for (std::size_t i = 0; has_constant_ && i < count; i += Rows::step)
            features.store(2 * harmonics_.size(), i, Rows::constant(1));
        for (std::size_t h = 0; is_anchored_ && h < harmonics_.size(); ++h)
            for (std::size_t i = 0; i < count; i += Rows::step)
                features.store(2 * h, i, features.load(2 * h, i) - vector(Real{1}));
    }

    /// sum_l exp(i k (x_l - x_m)) is the sum of the features times the node's own, conjugated.
    template <class Nodes, class Rows>
    void combine_tile(const Nodes& nodes, Rows own, Rows sums, Rows out) const {
        using vector = typename Rows::vector;
        const std::size_t count = nodes.count;
        for (std::size_t i = 0; has_constant_ && i < count; i += Rows::step)
            out.store(0, i, vector(constant_) * sums.load(2 * harmonics_.size(), i));
        for (std::size_t h = 0; h < harmonics_.size(); ++h) {
            const vector sine(harmonics_[h].sine);
            const vector cosine(harmonics_[h].cosine);
            const bool adds = has_constant_ || h > 0;
            for (std::size_t i = 0; i < count; i += Rows::step) {
                using complex = complex_number<typename Rows::number>;
                const complex sent{sums.load(2 * h, i), sums.load(2 * h + 1, i)};
                const complex turn{own.load(2 * h, i), -own.load(2 * h + 1, i)};
                complex z = sent * turn;
                if (is_anchored_) { // (sent + n) (turn + 1) - n
                    const auto links = sums.load(2 * harmonics_.size(), i);
                    z = z + sent + complex{links * turn.re, links * turn.im};
                }
                const auto term = sine * z.im + cosine * z.re;
                out.store(0, i, adds ? out.load(0, i) + term : term);
            }
        }
    }

private:
    struct harmonic {
        std::size_t order;
        Real sine;
        Real cosine;
    };

    bool is_first_harmonic() const {
        return harmonics_.size() == 1 && harmonics_[0].order == 1 && period_ == two_pi;
    }

    template <class Rows, class Complex>
    static void store(Rows features, std::size_t h, std::size_t i, const Complex& z) {
        features.store(2 * h, i, z.re);
        features.store(2 * h + 1, i, z.im);
    }

    std::vector<harmonic> harmonics_;
    Real constant_;
    bool has_constant_;
    bool is_anchored_;
    double period_;
    std::optional<first_harmonic<Real>> on_rows_;
};

} // namespace cia_odeint::detail

#endif
