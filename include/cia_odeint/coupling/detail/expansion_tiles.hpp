#ifndef CIA_ODEINT_COUPLING_DETAIL_EXPANSION_TILES_HPP
#define CIA_ODEINT_COUPLING_DETAIL_EXPANSION_TILES_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/detail/random.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace cia_odeint::detail {

/// The tiles on which one thread runs an expansion. Each has its values and then their tangents.
template <class Real>
class expansion_tiles {
public:
    /// The rows that they take in all, if `features` and `sums` have `wide` each.
    static std::size_t rows(const expansion<Real>& expanded, const coupling_part<Real>& part,
                            std::size_t planes, std::size_t wide) {
        return planes * (part.inputs.size() + part.outputs.size() + expanded.scratch_rows()) +
               2 * wide;
    }

    expansion_tiles() = default;
    expansion_tiles(const expansion<Real>& expanded, const coupling_part<Real>& part,
                    std::size_t planes, std::size_t wide, const state_range* ranges,
                    tile<Real> memory)
        : x(memory.take(planes * part.inputs.size())), features(memory.take(wide)),
          sums(memory.take(wide)), expanded_(&expanded), ranges_(ranges), has_tangent_(planes == 2),
          inputs_(part.inputs.size()), outputs_(part.outputs.size()), rank_(expanded.rank()),
          scratch_rows_(expanded.scratch_rows()), out_(memory.take(planes * outputs_)),
          scratch_(memory) {}

    tile<Real> x;
    tile<Real> features;
    tile<Real> sums;

    std::size_t sum_rows() const { return (has_tangent_ ? 2 : 1) * rank_; }

    /// From `x` to `features`.
    void lift(std::size_t count) const {
        with_rows(count, [&](const auto& nodes, auto packed) {
            expanded_->lift(nodes, packed(features, rank_));
        });
    }

    /// Returns a row for each output: of values, or of tangents if there are any.
    tile<Real> combine(std::size_t count) const {
        with_rows(count, [&](const auto& nodes, auto packed) {
            expanded_->combine(nodes, packed(features, rank_), packed(sums, rank_),
                               packed(out_, outputs_));
        });
        return out_.from(has_tangent_ ? outputs_ : 0);
    }

    /// After `combine`: a row of values for each output, even where there are tangents.
    tile<Real> values() const { return out_; }

    /// From `x` and `features`.
    void lift_gauges(std::size_t count, tile<Real> gauges) const {
        expanded_->lift_gauges(plain_nodes(count), {features, features}, {gauges, gauges});
    }

    /// Sets `errors` to about the error of each output, for these sums of the gauges' magnitudes.
    ///
    /// The error is sum_k |target_k| sum_k, but `combine` knows only sum_k target_k sum_k, which
    /// may cancel. So it gets the sums twice, with irregular factors and with two patterns of
    /// signs. A difference cannot cancel both times, and anything else hardly will. `spare` has
    /// room for the sums, and `values()` is lost.
    void bound_errors(std::size_t count, const_tile<double> gauge_sums, tile<Real> spare,
                      tile<double> errors) const {
        for (std::size_t pattern = 0; pattern < 2; ++pattern) {
            for (std::size_t k = 0; k < expanded_->gauge_count(); ++k) {
                const double factor = (pattern == 1 && k % 2 == 1 ? -1 : 1) *
                                      (1 + to_unit_interval(random_bits(pattern, k)));
                for (std::size_t i = 0; i < count; ++i)
                    spare[k][i] = static_cast<Real>(factor * gauge_sums[k][i]);
                std::fill(spare[k] + count, spare[k] + padded(count), Real{0});
            }
            const double scale = expanded_->combine_gauges(plain_nodes(count), {features, features},
                                                           {spare, spare}, {out_, out_});
            for (std::size_t c = 0; c < outputs_; ++c)
                for (std::size_t i = 0; i < count; ++i) {
                    const double error = scale * std::abs(static_cast<double>(out_[c][i]));
                    errors[c][i] = pattern == 1 && errors[c][i] > error ? errors[c][i] : error;
                }
        }
    }

private:
    tile_states<scalar_rows<Real, false>> plain_nodes(std::size_t count) const {
        return {{x, x}, count, ranges_, {scratch_, scratch_}};
    }

    template <class Use>
    void with_rows(std::size_t count, Use use) const {
        const auto run = [&](auto kind) {
            using rows = decltype(kind);
            use(tile_states<rows>{rows::packed(x, inputs_), count, ranges_,
                                  rows::packed(scratch_, scratch_rows_)},
                [](tile<Real> memory, std::size_t height) { return rows::packed(memory, height); });
        };
        if (has_tangent_)
            run(scalar_rows<Real, true>());
        else
            run(scalar_rows<Real, false>());
    }

    const expansion<Real>* expanded_ = nullptr;
    const state_range* ranges_ = nullptr;
    bool has_tangent_ = false;
    std::size_t inputs_ = 0;
    std::size_t outputs_ = 0;
    std::size_t rank_ = 0;
    std::size_t scratch_rows_ = 0;
    tile<Real> out_;
    tile<Real> scratch_;
};

} // namespace cia_odeint::detail

#endif
