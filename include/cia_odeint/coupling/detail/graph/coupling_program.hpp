#ifndef CIA_ODEINT_COUPLING_DETAIL_GRAPH_COUPLING_PROGRAM_HPP
#define CIA_ODEINT_COUPLING_DETAIL_GRAPH_COUPLING_PROGRAM_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/expression/detail/program.hpp>
#include <cia_odeint/expression/detail/tangents.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The inputs of a graph that one part of a coupling reads.
class input_rows {
public:
    input_rows(const graph& g, const std::vector<expression>& roots) {
        for (const expression e : g.needed_by(roots))
            if (const graph::node n = g[e]; n.op == operation::leaf && n.source.kind <= leaf::pivot)
                indices.push_back(n.source.index);
        std::sort(indices.begin(), indices.end());
        indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
        for (const std::size_t index : indices)
            list.push_back(g.inputs[index]);
    }

    std::vector<std::size_t> indices; ///< In the graph, ascending.
    input_list list;

    std::size_t row_of(const leaf& source) const {
        return static_cast<std::size_t>(
            std::lower_bound(indices.begin(), indices.end(), source.index) - indices.begin());
    }
};

/// Some expressions as a program for their values, and one for those and their tangents.
class coupling_program {
public:
    coupling_program(graph& g, const std::vector<expression>& roots)
        : count_(roots.size()), plain_(g, roots), dual_(g, with_tangents(g, roots)) {}

    double cost() const { return plain_.cost(); }
    const std::vector<leaf>& leaves() const { return plain_.leaves(); }

    template <class Rows, class Load>
    void run(std::size_t count, Rows out, Load load) const {
        (Rows::has_tangent ? dual_ : plain_)
            .template run<typename Rows::real>(count, load, [&](std::size_t k) {
                return k < count_ ? out.values[k] : out.tangents[k - count_];
            });
    }

private:
    static std::vector<expression> with_tangents(graph& g, std::vector<expression> roots) {
        const std::vector<expression> tangents = tangents_of(g, roots);
        roots.insert(roots.end(), tangents.begin(), tangents.end());
        return roots;
    }

    std::size_t count_;
    program plain_;
    program dual_;
};

/// g itself, on vectors of links.
template <class Real>
class graph_pair_function final
    : public basic_pair_function<graph_pair_function<Real>, Real, scalar_rows> {
public:
    graph_pair_function(graph& g, const std::vector<expression>& roots, input_rows inputs)
        : inputs_(std::move(inputs)), code_(g, roots), outputs_(roots.size()) {}

    double link_cost() const override {
        return 4 + 2 * to_double(inputs_.list.size() + outputs_) + code_.cost();
    }

    template <class Pairs, class Rows>
    void evaluate_tile(const Pairs& pairs, Rows out) const {
        code_.run(pairs.count, out, [&](const leaf& source, Real* /*spare*/) -> const Real* {
            return (source.kind == leaf::sender ? pairs.source : pairs.target)
                .plane(source.is_tangent ? 1 : 0)[inputs_.row_of(source)];
        });
    }

private:
    input_rows inputs_;
    coupling_program code_;
    std::size_t outputs_;
};

/// A part that is summed link by link, with an output for each root.
template <class Real>
coupling_part<Real> link_part(graph& g, const std::vector<expression>& roots) {
    const input_rows inputs(g, roots);
    coupling_part<Real> part;
    part.inputs = inputs.list;
    part.outputs = first_components(roots.size());
    part.pairs = std::make_shared<graph_pair_function<Real>>(g, roots, inputs);
    return part;
}

} // namespace cia_odeint::detail

#endif
