#ifndef CIA_ODEINT_COUPLING_DETAIL_TUPLE_EXPANSION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_TUPLE_EXPANSION_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/detail/sincos.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

/// Features exp(i k x), for the sizes k of some integers; a negative one takes the conjugate.
class phase_powers {
public:
    explicit phase_powers(const std::vector<long long>& exponents) {
        for (const long long exponent : exponents)
            orders_.push_back(std::abs(exponent));
        std::sort(orders_.begin(), orders_.end());
        orders_.erase(std::unique(orders_.begin(), orders_.end()), orders_.end());
    }

    struct place {
        std::size_t row;
        bool conjugate;
    };

    std::size_t rows() const { return 2 * orders_.size(); }
    bool has(long long exponent) const {
        return std::binary_search(orders_.begin(), orders_.end(), std::abs(exponent));
    }
    place place_of(long long exponent) const {
        const auto found = std::lower_bound(orders_.begin(), orders_.end(), std::abs(exponent));
        return {2 * static_cast<std::size_t>(found - orders_.begin()), exponent < 0};
    }

    template <class Rows>
    static auto load(Rows rows, place at, std::size_t i) {
        const auto im = rows.load(at.row + 1, i);
        return complex_number<typename Rows::number>{rows.load(at.row, i), at.conjugate ? -im : im};
    }

    template <class Rows>
    void lift(Rows x, std::size_t count, Rows features) const {
        for (std::size_t i = 0; i < count; i += Rows::step) {
            const auto z = unit_circle(x.load(0, i));
            for (std::size_t k = 0; k < orders_.size(); ++k) {
                const auto power = unit_power(z, orders_[k], Rows::constant(1));
                features.store(2 * k, i, power.re);
                features.store(2 * k + 1, i, power.im);
            }
        }
    }

private:
    std::vector<long long> orders_;
};

/// The sum over all tuples of partners is Im of exp(i c_(n+1) x_m) times a product of n sums.
///
/// Over tuples of distinct partners it is, by inclusion and exclusion, a sum over the ways to
/// split the n places into sets that share a partner. A set B has the sum for the exponent
/// sum_B c_k, and the weight (-1)^(|B| - 1) (|B| - 1)!. Subsets are built up in O(3^n).
template <class Real>
class tuple_expansion final : public basic_expansion<tuple_expansion<Real>, Real> {
public:
    tuple_expansion(const std::vector<int>& weights, bool distinct)
        : own_(weights.back()), distinct_(distinct), powers_(exponents(weights, distinct)) {
        for (const long long exponent : exponents(weights, distinct))
            places_.push_back(powers_.place_of(exponent));
        for (std::size_t set = 1; distinct && set <= places_.size(); ++set) {
            const std::size_t smaller = set & (set - 1);
            sizes_.push_back(smaller == 0 ? 1 : sizes_[smaller - 1] + 1);
            factors_.push_back(smaller == 0 ? 1 : -sizes_[smaller - 1] * factors_[smaller - 1]);
        }
    }

    std::size_t rank() const override { return powers_.rows(); }
    std::size_t scratch_rows() const override { return distinct_ ? 2 * places_.size() : 0; }
    bool lifts_cheaply() const override { return true; }
    bool combines_states() const override { return !powers_.has(own_); }

    template <class Nodes, class Rows>
    void lift_tile(const Nodes& nodes, Rows features) const {
        powers_.lift(nodes.x, nodes.count, features);
    }

    template <class Nodes, class Rows>
    void combine_tile(const Nodes& nodes, Rows features, Rows sums, Rows out) const {
        const bool is_feature = powers_.has(own_);
        const phase_powers::place own = powers_.place_of(own_);
        for (std::size_t i = 0; i < nodes.count; i += Rows::step) {
            auto z = is_feature
                         ? phase_powers::load(features, own, i)
                         : unit_power(unit_circle(nodes.x.load(0, i)), own_, Rows::constant(1));
            if (distinct_)
                z = z * distinct_tuples(sums, nodes.scratch, i);
            else
                for (const phase_powers::place at : places_)
                    z = z * phase_powers::load(sums, at, i);
            out.store(0, i, z.im);
        }
    }

private:
    /// Of each place; or of each non-empty set of places, numbered by its bits less one.
    static std::vector<long long> exponents(const std::vector<int>& weights, bool distinct) {
        std::vector<long long> result;
        for (std::size_t k = 0; k + 1 < weights.size(); ++k) {
            const std::size_t earlier = result.size();
            result.push_back(weights[k]);
            for (std::size_t set = 0; distinct && set < earlier; ++set)
                result.push_back(result[set] + weights[k]);
        }
        return result;
    }

    template <class Rows>
    auto distinct_tuples(Rows sums, Rows done, std::size_t i) const {
        using complex = complex_number<typename Rows::number>;
        const auto shared_by = [&](std::size_t set) {
            const complex sum = phase_powers::load(sums, places_[set - 1], i);
            const typename Rows::vector factor(static_cast<Real>(factors_[set - 1]));
            return complex{factor * sum.re, factor * sum.im};
        };
        complex total{Rows::constant(0), Rows::constant(0)};
        for (std::size_t set = 1; set <= places_.size(); ++set) {
            const std::size_t others = set & (set - 1); // All but its first place.
            total = shared_by(set);
            for (std::size_t apart = others; apart != 0; apart = (apart - 1) & others)
                total = total + shared_by(set ^ apart) *
                                    phase_powers::load(done, {2 * (apart - 1), false}, i);
            done.store(2 * (set - 1), i, total.re);
            done.store(2 * (set - 1) + 1, i, total.im);
        }
        return total;
    }

    long long own_;
    bool distinct_;
    phase_powers powers_;
    std::vector<phase_powers::place> places_;
    std::vector<int> sizes_;
    std::vector<int> factors_;
};

template <class Real>
coupling_part<Real> tuple_part(const std::vector<int>& weights, bool distinct) {
    require_real<Real>();
    if (weights.size() < 2)
        fail("a higher-order coupling needs a weight for each partner and one for the node "
             "itself, but got ",
             weights.size());
    if (distinct && weights.size() > 11)
        fail("a hyperedge has at most 11 nodes, but there are ", weights.size(), " weights");
    coupling_part<Real> part;
    part.inputs = {0};
    part.outputs = {0};
    part.features = std::make_shared<tuple_expansion<Real>>(weights, distinct);
    return part;
}

} // namespace cia_odeint::detail

#endif
