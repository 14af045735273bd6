#ifndef CIA_ODEINT_COUPLING_DETAIL_CENTRED_POWERS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_CENTRED_POWERS_HPP

#include <cia_odeint/coupling/detail/expansion.hpp>
#include <cia_odeint/coupling/detail/pair_function.hpp>
#include <cia_odeint/detail/simd.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

// A polynomial h of degree p in the difference. With the offsets u = x - c from a pivot c,
//
//     sum_l a_ml (x_l - x_m)^j = sum_(k <= j) binomial(j, k) (-u_m)^(j - k) sum_l a_ml u_l^k.
//
// So the features are the powers of u up to p, and a node costs O(p^2). That is exact, but the
// products are as large as (|u_l| + |u_m|)^j, and so is the scale of their rounding. From p = 2 on,
// each set of senders therefore gets a pivot of its own.
namespace cia_odeint::detail {

/// h(x_l - x_m) for each of several components, which share the constant feature.
template <class Real>
class centred_powers final : public basic_expansion<centred_powers<Real>, Real> {
public:
    centred_powers(std::vector<Real> coefficients, std::size_t components)
        : coefficients_(std::move(coefficients)), components_(components) {}

    bool needs_ranges() const override { return true; }
    std::size_t offset_degree() const override { return degree(); }
    bool is_steady(std::size_t feature) const override { return feature == 0; }
    bool combines_states() const override { return false; }
    bool lifts_cheaply() const override { return true; }
    std::size_t rank() const override { return 1 + components_ * degree(); }
    std::size_t scratch_rows() const override { return degree() + 1; }

    template <class Nodes, class Rows>
    void lift_tile(const Nodes& nodes, Rows features) const {
        for (std::size_t i = 0; i < nodes.count; i += Rows::step)
            features.store(0, i, Rows::constant(1));
        for (std::size_t c = 0; c < components_; ++c) {
            const typename Rows::vector centre(static_cast<Real>(nodes.ranges[c].pivot));
            for (std::size_t i = 0; i < nodes.count; i += Rows::step) {
                const auto offset = nodes.x.load(c, i) - centre;
                auto power = offset;
                for (std::size_t k = 1; k <= degree(); ++k, power = power * offset)
                    features.store(c * degree() + k, i, power);
            }
        }
    }

    /// Multiplying by (x_l - c) shifts the sums of the powers, so subtracting (x_m - c) times
    /// each from the next, j times over, leaves sum_l (x_l - x_m)^j in front.
    template <class Nodes, class Rows>
    void combine_tile(const Nodes& nodes, Rows own, Rows sums, Rows out) const {
        using vector = typename Rows::vector;
        const std::size_t order = degree();
        for (std::size_t c = 0; c < components_; ++c)
            for (std::size_t i = 0; i < nodes.count; i += Rows::step) {
                const auto offset = own.load(c * order + 1, i);
                auto front = sums.load(0, i);
                auto total = vector(coefficients_[0]) * front;
                Rows rest = sums.from(c * order + 1);
                for (std::size_t j = 1; j <= order; ++j, rest = nodes.scratch) {
                    auto lower = rest.load(0, i);
                    front = lower - offset * front;
                    total += vector(coefficients_[j]) * front;
                    for (std::size_t k = 1; k + j <= order; ++k) {
                        const auto higher = rest.load(k, i);
                        nodes.scratch.store(k - 1, i, higher - offset * lower);
                        lower = higher;
                    }
                }
                out.store(c, i, total);
            }
    }

private:
    std::size_t degree() const { return coefficients_.size() - 1; }

    std::vector<Real> coefficients_;
    std::size_t components_;
};

template <class Real>
class horner_function final : public basic_pair_function<horner_function<Real>, Real> {
public:
    horner_function(std::vector<Real> coefficients, std::size_t components)
        : coefficients_(std::move(coefficients)), components_(components) {}

    double link_cost() const override { return 10.0 * to_double(components_); }

    template <class Pairs, class Rows>
    void evaluate_tile(const Pairs& pairs, Rows out) const {
        for (std::size_t c = 0; c < components_; ++c)
            for (std::size_t i = 0; i < pairs.count; i += Rows::step)
                out.store(c, i, horner(pairs.source.load(c, i) - pairs.target.load(c, i)));
    }

    bool add_links(const link_list& links, const Real* states, double* sums,
                   const link_errors& /*errors*/) const override {
        using vector = batch<Real>;
        const std::size_t width = components_;
        alignas(64) std::array<Real, tile_size> values;
        for (std::size_t c = 0; c < width; ++c) {
            for (std::size_t i = 0; i < links.count; ++i)
                values[i] =
                    states[links.source[i] * width + c] - states[links.target[i] * width + c];
            std::fill(values.data() + links.count, values.data() + padded(links.count), Real{0});
            for (std::size_t i = 0; i < links.count; i += vector::size)
                horner(vector::load_aligned(&values[i])).store_aligned(&values[i]);
            for (std::size_t i = 0; i < links.count; ++i)
                sums[links.target[i] * width + c] +=
                    links.weight[i] * static_cast<double>(values[i]);
        }
        return true;
    }

private:
    template <class Number>
    Number horner(Number d) const {
        Number sum = batch<Real>(coefficients_.back());
        for (std::size_t k = coefficients_.size() - 1; k-- > 0;)
            sum = sum * d + batch<Real>(coefficients_[k]);
        return sum;
    }

    std::vector<Real> coefficients_;
    std::size_t components_;
};

} // namespace cia_odeint::detail

#endif
