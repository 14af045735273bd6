#ifndef CIA_ODEINT_COUPLING_DETAIL_PRODUCT_HPP
#define CIA_ODEINT_COUPLING_DETAIL_PRODUCT_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/detail/simd.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

// Products of a factor that has one output with a factor that has any number. The product's
// inputs are the first factor's, then the second's.
namespace cia_odeint::detail {

/// Its features are all products of the factors' features.
template <class Real>
class product_expansion final : public basic_expansion<product_expansion<Real>, Real> {
public:
    using factor = std::shared_ptr<const expansion<Real>>;

    product_expansion(factor first, factor second, std::size_t first_inputs)
        : first_(std::move(first)), second_(std::move(second)), first_inputs_(first_inputs) {}

    std::size_t rank() const override { return first_->rank() * second_->rank(); }
    std::size_t offset_degree() const override {
        return first_->offset_degree() + second_->offset_degree();
    }
    bool is_bounded() const override { return first_->is_bounded() && second_->is_bounded(); }
    bool needs_audit() const override { return first_->needs_audit() || second_->needs_audit(); }

    bool has_slopes() const override { return first_->has_slopes() && second_->has_slopes(); }

    double relative_error() const override {
        return first_->relative_error() + second_->relative_error();
    }

    std::size_t scratch_rows() const override {
        return first_->rank() + 2 * second_->rank() +
               std::max(first_->scratch_rows(), second_->scratch_rows());
    }

    std::optional<outside_domain> outliers(const state_range* ranges) const override {
        if (auto found = first_->outliers(ranges))
            return found;
        auto found = second_->outliers(ranges + first_inputs_);
        if (found)
            found->input += first_inputs_;
        return found;
    }

    void mark_outliers(const_tile<Real> x, std::size_t count, const state_range* ranges,
                       bool* marks) const override {
        first_->mark_outliers(x, count, ranges, marks);
        second_->mark_outliers(x.from(first_inputs_), count, ranges + first_inputs_, marks);
    }

    template <class Nodes, class Rows>
    void lift_tile(Nodes nodes, Rows features) const {
        const auto [a, b] = lift_factors(nodes);
        const std::size_t rank = first_->rank();
        for (std::size_t j = 0; j < second_->rank(); ++j)
            for (std::size_t k = 0; k < rank; ++k)
                for (std::size_t i = 0; i < nodes.count; i += Rows::step)
                    features.store(j * rank + k, i, a.load(k, i) * b.load(j, i));
    }

    /// Both factors are linear in their sums, so the first combines each slice for the second.
    template <class Nodes, class Rows>
    void combine_tile(Nodes nodes, Rows /*features*/, Rows sums, Rows out) const {
        const auto [a, b] = lift_factors(nodes);
        const Rows partial = nodes.scratch.take(second_->rank());
        for (std::size_t j = 0; j < second_->rank(); ++j)
            first_->combine(nodes, a, sums.from(j * first_->rank()), partial.from(j));
        second_->combine(for_second(nodes), b, partial, out);
    }

private:
    template <class Nodes>
    Nodes for_second(Nodes nodes) const {
        return {nodes.x.from(first_inputs_), nodes.count, nodes.ranges + first_inputs_,
                nodes.scratch};
    }

    template <class Nodes>
    auto lift_factors(Nodes& nodes) const {
        const auto a = nodes.scratch.take(first_->rank());
        const auto b = nodes.scratch.take(second_->rank());
        first_->lift(nodes, a);
        second_->lift(for_second(nodes), b);
        return std::pair(a, b);
    }

    factor first_;
    factor second_;
    std::size_t first_inputs_;
};

template <class Real>
class product_family final : public expansion_family<Real> {
public:
    product_family(const coupling_part<Real>& first, const coupling_part<Real>& second)
        : first_(first.features), second_(second.features), first_inputs_(first.inputs.size()) {
        if (!needs_ranges()) {
            const std::vector<state_range> none(first_inputs_ + second.inputs.size());
            fixed_ = make(none.data(), none.data());
        }
    }

    bool needs_ranges() const override { return first_->needs_ranges() || second_->needs_ranges(); }
    bool needs_cores() const override { return first_->needs_cores() || second_->needs_cores(); }
    std::size_t rank() const override { return first_->rank() * second_->rank(); }
    std::size_t offset_degree() const override {
        return first_->offset_degree() + second_->offset_degree();
    }
    double node_cost() const override {
        return first_->node_cost() * to_double(second_->rank()) + 2 * second_->node_cost();
    }

    std::shared_ptr<const expansion<Real>> select(const state_range* ranges) const override {
        return fixed_ ? fixed_ : make(ranges, ranges + first_inputs_);
    }

private:
    std::shared_ptr<const expansion<Real>> make(const state_range* first_ranges,
                                                const state_range* second_ranges) const {
        auto first = first_->select(first_ranges);
        try {
            auto second = second_->select(second_ranges);
            // The product's gauges know only its rounding.
            if (!first || !second || first->has_error_floor() || second->has_error_floor())
                return nullptr;
            return std::make_shared<product_expansion<Real>>(std::move(first), std::move(second),
                                                             first_inputs_);
        } catch (outside_domain& outside) {
            outside.input += first_inputs_;
            throw;
        }
    }

    std::shared_ptr<const expansion_family<Real>> first_;
    std::shared_ptr<const expansion_family<Real>> second_;
    std::size_t first_inputs_;
    std::shared_ptr<const expansion<Real>> fixed_;
};

template <class Real>
class product_function final : public basic_pair_function<product_function<Real>, Real> {
public:
    product_function(const coupling_part<Real>& first, const coupling_part<Real>& second)
        : first_(first.pairs), second_(second.pairs), first_inputs_(first.inputs.size()),
          outputs_(second.outputs.size()) {}

    std::size_t scratch_rows() const override {
        return 1 + std::max(first_->scratch_rows(), second_->scratch_rows());
    }
    double link_cost() const override { return first_->link_cost() + second_->link_cost(); }

    template <class Pairs, class Rows>
    void evaluate_tile(Pairs pairs, Rows out) const {
        const Rows factor = pairs.scratch.take(1);
        first_->evaluate(pairs, factor);
        second_->evaluate(Pairs{pairs.source.from(first_inputs_), pairs.target.from(first_inputs_),
                                pairs.count, pairs.scratch},
                          out);
        for (std::size_t c = 0; c < outputs_; ++c)
            for (std::size_t i = 0; i < pairs.count; i += Rows::step)
                out.store(c, i, out.load(c, i) * factor.load(0, i));
    }

private:
    std::shared_ptr<const pair_function<Real>> first_;
    std::shared_ptr<const pair_function<Real>> second_;
    std::size_t first_inputs_;
    std::size_t outputs_;
};

} // namespace cia_odeint::detail

#endif
