#ifndef CIA_ODEINT_COUPLING_DETAIL_GRAPH_GRAPH_EXPANSION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_GRAPH_GRAPH_EXPANSION_HPP

#include <cia_odeint/coupling/detail/graph/coupling_program.hpp>
#include <cia_odeint/expression/detail/separation.hpp>
#include <cia_odeint/expression/detail/term_sizes.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The programs of several separated expressions, which share their equal features.
struct split_roots {
    std::vector<expression> features;
    std::vector<expression> results; ///< Of the receiver's inputs, its own features and the sums.
    std::size_t degree = 0;
    bool is_bounded = true;
    bool may_cancel = false;

    split_roots(graph& g, const std::vector<separated>& splits) {
        for (const separated& one : splits) {
            expression total = g.constant(0);
            for (std::size_t k = 0; k < one.sender.size(); ++k) {
                const auto index = static_cast<std::size_t>(
                    std::find(features.begin(), features.end(), one.sender[k]) - features.begin());
                if (index == features.size())
                    features.push_back(one.sender[k]);
                total = g.plus(total, g.times(one.receiver[k], g.of({leaf::sum, index})));
            }
            results.push_back(total);
            degree = std::max(degree, one.degree);
            is_bounded = is_bounded && one.is_bounded;
            may_cancel = may_cancel || one.may_cancel;
        }
        if (features.empty())
            features.push_back(g.constant(0));
        // What the receiver has lifted already, it need not compute again.
        std::vector<expression> twins;
        for (const expression feature : features)
            twins.push_back(g[feature].depends != 0 ? g.moved(feature, leaf::sender, leaf::own)
                                                    : graph::none);
        results = g.rewritten(results, [&](expression e) {
            const auto index =
                static_cast<std::size_t>(std::find(twins.begin(), twins.end(), e) - twins.begin());
            return index < twins.size() ? g.of({leaf::feature, index}) : graph::none;
        });
    }
};

template <class Real>
class graph_expansion final : public basic_expansion<graph_expansion<Real>, Real, scalar_rows> {
public:
    graph_expansion(graph& g, const split_roots& roots, input_rows inputs)
        : inputs_(std::move(inputs)), rank_(roots.features.size()), degree_(roots.degree),
          is_bounded_(roots.is_bounded), may_cancel_(roots.may_cancel), lift_(g, roots.features),
          combine_(g, roots.results),
          has_pivots_(reads(lift_, leaf::pivot) || reads(combine_, leaf::pivot)),
          combines_states_(reads(combine_, leaf::own)) {
        for (const expression feature : roots.features)
            is_constant_.push_back(g.is_constant(feature));
    }

    std::size_t rank() const override { return rank_; }
    std::size_t offset_degree() const override { return degree_; }
    bool is_bounded() const override { return is_bounded_; }
    bool needs_audit() const override { return may_cancel_; }
    bool is_always_local() const override { return degree_ > 1 || may_cancel_; }
    bool needs_ranges() const override { return has_pivots_; }
    bool combines_states() const override { return combines_states_; }
    bool is_constant(std::size_t feature) const override { return is_constant_[feature]; }
    bool lifts_cheaply() const override { return lift_.cost() <= 4 * to_double(rank_); }
    double node_cost() const override {
        return 4 * to_double(rank_) + lift_.cost() + combine_.cost();
    }

    template <class Nodes, class Rows>
    void lift_tile(const Nodes& nodes, Rows features) const {
        lift_.run(nodes.count, features,
                  [&](const leaf& source, Real* spare) { return input(nodes, source, spare); });
    }

    template <class Nodes, class Rows>
    void combine_tile(const Nodes& nodes, Rows features, Rows sums, Rows out) const {
        combine_.run(nodes.count, out, [&](const leaf& source, Real* spare) -> const Real* {
            if (source.kind != leaf::feature && source.kind != leaf::sum)
                return input(nodes, source, spare);
            return (source.kind == leaf::sum ? sums : features)
                .plane(source.is_tangent ? 1 : 0)[source.index];
        });
    }

private:
    static bool reads(const coupling_program& code, leaf::kind_type kind) {
        return std::any_of(code.leaves().begin(), code.leaves().end(),
                           [&](const leaf& one) { return one.kind == kind; });
    }

    template <class Nodes>
    const Real* input(const Nodes& nodes, const leaf& source, Real* spare) const {
        const std::size_t row = inputs_.row_of(source);
        if (source.kind != leaf::pivot)
            return nodes.x.plane(source.is_tangent ? 1 : 0)[row];
        *spare = static_cast<Real>(nodes.ranges[row].pivot);
        return spare;
    }

    input_rows inputs_;
    std::size_t rank_;
    std::size_t degree_;
    bool is_bounded_;
    bool may_cancel_;
    coupling_program lift_;
    coupling_program combine_;
    bool has_pivots_;
    bool combines_states_;
    std::vector<bool> is_constant_;
};

template <class Real>
std::shared_ptr<const pair_function<Real>> sizes_of(graph& g,
                                                    const std::vector<expression>& roots) {
    return std::make_shared<graph_pair_function<Real>>(g, term_sizes(g, roots),
                                                       input_rows(g, roots));
}

/// A part with features, for roots that have these separations.
template <class Real>
coupling_part<Real> exact_part(graph& g, const std::vector<expression>& roots,
                               const std::vector<separated>& splits) {
    coupling_part<Real> part = link_part<Real>(g, roots);
    part.features =
        std::make_shared<graph_expansion<Real>>(g, split_roots(g, splits), input_rows(g, roots));
    part.sizes = sizes_of<Real>(g, roots);
    part.report.rank = part.features->rank();
    return part;
}

} // namespace cia_odeint::detail

#endif
