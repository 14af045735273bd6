#ifndef CIA_ODEINT_COUPLING_DETAIL_GRAPH_SCALAR_FUNCTION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_GRAPH_SCALAR_FUNCTION_HPP

#include <cia_odeint/coupling/detail/graph/coupling_program.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// One expression on single numbers.
class scalar_function {
public:
    scalar_function(const graph& g, expression root, const input_rows& inputs) {
        const std::vector<expression> order = g.needed_by({root});
        for (const expression e : order) {
            graph::node n = g[e];
            n.source.index = inputs.row_of(n.source);
            for (expression& operand : n.operands)
                operand = static_cast<expression>(
                    std::lower_bound(order.begin(), order.end(), operand) - order.begin());
            steps_.push_back(n);
        }
    }

    std::size_t size() const { return steps_.size(); }

    double operator()(const double* sender, const double* receiver) const {
        std::array<double, largest> few;
        std::vector<double> many(steps_.size() > largest ? steps_.size() : 0);
        double* values = many.empty() ? few.data() : many.data();
        double last = 0;
        for (std::size_t i = 0; i < steps_.size(); ++i) {
            const graph::node& n = steps_[i];
            last = values[i] =
                n.op == operation::constant ? n.value
                : n.op == operation::leaf
                    ? (n.source.kind == leaf::sender ? sender : receiver)[n.source.index]
                    : apply(n.op, values[n.operands[0]], values[n.operands[1]],
                            values[n.operands[2]]);
        }
        return last;
    }

    static constexpr std::size_t largest = 64; ///< More steps would take too long to sample.

private:
    std::vector<graph::node> steps_;
};

} // namespace cia_odeint::detail

#endif
