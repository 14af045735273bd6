#ifndef CIA_ODEINT_COUPLING_DETAIL_COUPLING_PART_HPP
#define CIA_ODEINT_COUPLING_DETAIL_COUPLING_PART_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/coupling/detail/block_method.hpp>
#include <cia_odeint/coupling/detail/pair_function.hpp>
#include <cia_odeint/coupling/detail/witness.hpp>
#include <cia_odeint/expression/node_input.hpp>

#include <cstddef>
#include <memory>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

using component_list = std::vector<std::size_t>;

inline component_list first_components(std::size_t count, std::size_t first = 0) {
    component_list list(count);
    std::iota(list.begin(), list.end(), first);
    return list;
}

using input_list = std::vector<node_input>;

inline input_list first_inputs(std::size_t count) {
    const component_list components = first_components(count);
    return {components.begin(), components.end()};
}

/// One summand of a coupling, in every form that is known for it.
template <class Real>
struct coupling_part {
    input_list inputs;         ///< What it reads of either node,
    component_list outputs;    ///< and the components that it adds to.
    std::size_t arguments = 0; ///< Of g, where `inputs` leaves out those that it ignores.
    double scale = 1;          ///< Multiplies g.
    bool placed = false;       ///< Whether the user chose the outputs.
    std::shared_ptr<const pair_function<Real>> pairs; ///< Null if it is not pairwise.
    std::shared_ptr<const expansion_family<Real>> features;
    std::shared_ptr<const block_method<Real>> blocks;
    std::vector<witness> witnesses; ///< Of the callables that `features` or `blocks` stand for.
    std::vector<witness> guards;    ///< Of the callables that `pairs` stands for too.
    /// What a term's rounding is relative to, where that may far exceed the term. Null for |g|.
    std::shared_ptr<const pair_function<Real>> sizes;
    double tolerance = 0;       ///< Of a fit or a tree that owes it to each row.
    bool has_named_fit = false; ///< Whether the user asked for a series, which owes a row nothing.
    fit_report report;
    std::vector<std::string> names; ///< Of the sum that each output belongs to, if they have any.
    std::string method;             ///< How it was split, if the library did that.

    void require_unchanged() const {
        for (const witness& one : witnesses)
            one.require_unchanged();
    }
};

/// A part that has only g, on the first components.
template <std::size_t Dimension, class Real, class G>
coupling_part<Real> callable_part(G g) {
    require_real<Real>();
    using function = callable_pair_function<Dimension, Real, G>;
    static_assert(function::outputs > 0, "a coupling must return a number or a std::array");
    coupling_part<Real> part;
    part.inputs = first_inputs(Dimension);
    part.outputs = first_components(function::outputs);
    part.pairs = std::make_shared<function>(std::move(g));
    return part;
}

} // namespace cia_odeint::detail

#endif
