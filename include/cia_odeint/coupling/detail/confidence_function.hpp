#ifndef CIA_ODEINT_COUPLING_DETAIL_CONFIDENCE_FUNCTION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_CONFIDENCE_FUNCTION_HPP

#include <cia_odeint/coupling/detail/pair_function.hpp>
#include <cia_odeint/detail/simd.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

namespace cia_odeint::detail {

template <class Real>
class confidence_function final : public basic_pair_function<confidence_function<Real>, Real> {
public:
    explicit confidence_function(Real radius) : radius_(radius) {}

    double link_cost() const override { return 2; }

    template <class Pairs, class Rows>
    void evaluate_tile(const Pairs& pairs, Rows out) const {
        using vector = typename Rows::vector;
        for (std::size_t i = 0; i < pairs.count; i += Rows::step) {
            const auto gap = pairs.source.load(0, i) - pairs.target.load(0, i);
            out.store(0, i,
                      gap * xsimd::select(xsimd::abs(value_of(gap)) > vector(radius_),
                                          vector(Real{0}), vector(Real{1})));
        }
    }

    bool add_links(const link_list& links, const Real* states, double* sums,
                   const link_errors& /*errors*/) const override {
        using vector = batch<Real>;
        alignas(64) std::array<Real, tile_size> gaps;
        for (std::size_t i = 0; i < links.count; ++i)
            gaps[i] = states[links.source[i]] - states[links.target[i]];
        std::fill(gaps.data() + links.count, gaps.data() + padded(links.count), Real{0});
        for (std::size_t i = 0; i < links.count; i += vector::size) {
            const vector gap = vector::load_aligned(&gaps[i]);
            xsimd::select(xsimd::abs(gap) > vector(radius_), vector(Real{0}), gap)
                .store_aligned(&gaps[i]);
        }
        for (std::size_t i = 0; i < links.count; ++i)
            sums[links.target[i]] += links.weight[i] * static_cast<double>(gaps[i]);
        return true;
    }

    bool takes_slices() const override { return true; }

    void add_slice(const link_slice& links, const Real* states, double* sums) const override {
        // The compilers' own vectors have four lanes on any processor, which xsimd's do not.
        using four = typename plain_vector<Real, link_slice::abreast>::type;
        const Real* targets = states + links.first;
        const four own{targets[links.targets[0]], targets[links.targets[1]],
                       targets[links.targets[2]], targets[links.targets[3]]};
        const four radius = four{} + radius_;
        const std::size_t entries = link_slice::abreast * links.length;
        four sum{};
        const auto add_all = [&](auto weigh) {
            for (std::size_t i = 0; i < entries; i += link_slice::abreast) {
                four gap = four{states[links.source(i)], states[links.source(i + 1)],
                                states[links.source(i + 2)], states[links.source(i + 3)]} -
                           own;
                gap = ((gap > radius) | (gap < -radius)) ? four{} : gap;
                weigh(gap, i);
                sum += gap;
            }
        };
        if (links.weights == nullptr)
            add_all([](four& /*gap*/, std::size_t /*i*/) {});
        else
            add_all([&](four& gap, std::size_t i) {
                for (std::size_t k = 0; k < link_slice::abreast; ++k)
                    gap[k] *= static_cast<Real>(links.weights[i + k]);
            });
        for (std::size_t k = 0; k < link_slice::abreast; ++k)
            sums[links.first + links.targets[k]] += links.sign * static_cast<double>(sum[k]);
    }

private:
    Real radius_;
};

} // namespace cia_odeint::detail

#endif
