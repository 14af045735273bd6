#ifndef CIA_ODEINT_COUPLING_DETAIL_COUPLING_PART_HPP
#define CIA_ODEINT_COUPLING_DETAIL_COUPLING_PART_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/coupling/detail/block_method.hpp>
#include <cia_odeint/coupling/detail/pair_function.hpp>
#include <cia_odeint/coupling/detail/witness.hpp>

#include <cstddef>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

using component_list = std::vector<std::size_t>;

inline component_list first_components(std::size_t count, std::size_t first = 0) {
    component_list list(count);
    std::iota(list.begin(), list.end(), first);
    return list;
}

/// One summand of a coupling, in every form that is known for it.
template <class Real>
struct coupling_part {
    component_list inputs;                            ///< The state components that it reads,
    component_list outputs;                           ///< and those whose derivatives it adds to.
    bool placed = false;                              ///< Whether the user chose the outputs.
    std::shared_ptr<const pair_function<Real>> pairs; ///< Null if it is not pairwise.
    std::shared_ptr<const expansion_family<Real>> features;
    std::shared_ptr<const block_method<Real>> blocks;
    std::vector<witness> witnesses; ///< Of the callables that `features` or `blocks` stand for.
    fit_report report;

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
    part.inputs = first_components(Dimension);
    part.outputs = first_components(function::outputs);
    part.pairs = std::make_shared<function>(std::move(g));
    return part;
}

} // namespace cia_odeint::detail

#endif
