#ifndef CIA_ODEINT_EXPRESSION_DETAIL_INSTRUCTION_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_INSTRUCTION_HPP

#include <cia_odeint/expression/detail/operation.hpp>

#include <array>
#include <cstddef>
#include <cstdint>

namespace cia_odeint::detail {

/// Instructions that a graph does not have.
enum class fusion : std::uint8_t {
    none,
    copy,
    sine_and_cosine, ///< The cosine goes to the slot `operands[1]`.
    product_plus,    ///< a b + c
    product_minus,   ///< a b - c
    minus_product    ///< c - a b
};

struct instruction {
    operation op;
    fusion fused;
    std::uint32_t result;
    std::array<std::uint32_t, 3> operands;
};

/// A row of a tile, or one vector of equal values that stands for a row.
struct slot {
    double* values;
    bool is_uniform;
};

/// A uniform slot holds this many equal values.
inline constexpr std::size_t uniform_size = 8;

/// Runs each on `count` nodes, rounded up to whole vectors. Rows need not be aligned.
void run_instructions(const instruction* first, const instruction* last, const slot* slots,
                      std::size_t count);

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/expression/detail/impl/instruction.ipp>
#endif

#endif
