#ifndef CIA_ODEINT_SYSTEM_NORMALISATION_HPP
#define CIA_ODEINT_SYSTEM_NORMALISATION_HPP

namespace cia_odeint {

/// The weight w_m of a node's sum.
enum class normalisation {
    node_count, ///< 1 / N, as in the paper.
    none,       ///< 1.
    in_strength ///< 1 / sum_l |a_ml|, or 0 for a node with no input.
};

} // namespace cia_odeint

#endif
