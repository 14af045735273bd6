#ifndef CIA_ODEINT_EXPRESSION_DETAIL_RECORDER_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_RECORDER_HPP

#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/expression/detail/operation.hpp>

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace cia_odeint::detail {

/// Takes down what is done to symbols.
class recorder {
public:
    using value = std::uint64_t;

    virtual value constant(double number) = 0;
    virtual value apply(operation op, value a, value b, value c) = 0;
    /// A vector with an entry for each node.
    virtual value parameter(const void* vector, std::string_view bytes, std::size_t size,
                            function_ref<double(std::size_t)> entry) = 0;

    /// The callable that is running. What lies within it cannot change.
    const char* callable = nullptr;
    std::size_t callable_size = 0;

protected:
    ~recorder() = default;
};

} // namespace cia_odeint::detail

#endif
