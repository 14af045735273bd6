#ifndef CIA_ODEINT_SYSTEM_DETAIL_GRAPH_NODE_FUNCTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_GRAPH_NODE_FUNCTION_HPP

#include <cia_odeint/coupling/detail/witness.hpp>
#include <cia_odeint/expression/detail/program.hpp>
#include <cia_odeint/expression/detail/tangents.hpp>
#include <cia_odeint/system/detail/node_function.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Node dynamics that are expressions of the node's inputs and its sums, one for each component.
template <class Real>
class graph_node_function final : public node_function<Real> {
public:
    graph_node_function(graph& g, const std::vector<expression>& roots,
                        std::optional<witness> guard = std::nullopt)
        : inputs_(g.inputs), value_(g, roots), tangent_(g, tangents_of(g, roots)),
          guard_(std::move(guard)) {}

    void assign(const evaluation<Real>& call, const node_sums<Real>& sums, std::size_t first,
                std::size_t last) const override {
        thread_local buffer<Real> memory;
        const tile<Real> results(at_least(memory, call.dimension * tile_stride));
        for (; first < last; first += tile_size) {
            const std::size_t count = std::min(tile_size, last - first);
            Real* out = call.out + first * call.dimension;
            const bool is_row = call.dimension == 1 && count == tile_size;
            const auto load = [&](const leaf& source, Real* spare) -> const Real* {
                if (source.kind == leaf::sum)
                    return (source.is_tangent ? sums.tangents : sums.values) +
                           source.index * sums.pitch + first;
                const node_input& input = inputs_[source.index];
                return call.row_of(input, source.is_tangent ? 1 : 0, first,
                                   input.is_time() ? 1 : count, spare);
            };
            (call.direction == nullptr ? value_ : tangent_)
                .template run<Real>(count, load,
                                    [&](std::size_t c) { return is_row ? out : results[c]; });
            for (std::size_t c = 0; !is_row && c < call.dimension; ++c)
                for (std::size_t i = 0, stride = call.dimension; i < count; ++i)
                    out[i * stride + c] = results[c][i];
        }
    }

    void require_nodes(std::size_t nodes) const override {
        for (const leaf& one : value_.leaves())
            if (one.kind == leaf::own && inputs_[one.index].values() != nullptr)
                require_node_values(*inputs_[one.index].values(), nodes,
                                    "a parameter of the dynamics");
    }

    std::vector<node_input> past_inputs() const override {
        std::vector<node_input> found;
        for (const leaf& one : value_.leaves())
            if (one.kind == leaf::own && inputs_[one.index].is_past())
                found.push_back(inputs_[one.index]);
        return found;
    }

    void require_unchanged() const override {
        if (guard_)
            guard_->require_unchanged();
    }

private:
    std::vector<node_input> inputs_;
    program value_;
    program tangent_;
    std::optional<witness> guard_;
};

} // namespace cia_odeint::detail

#endif
