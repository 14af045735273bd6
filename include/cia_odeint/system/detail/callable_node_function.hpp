#ifndef CIA_ODEINT_SYSTEM_DETAIL_CALLABLE_NODE_FUNCTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_CALLABLE_NODE_FUNCTION_HPP

#include <cia_odeint/detail/node_value.hpp>
#include <cia_odeint/system/detail/node_call.hpp>
#include <cia_odeint/system/detail/node_function.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace cia_odeint::detail {

template <std::size_t Dimension, std::size_t Sums, class Real, class F>
class callable_node_function final : public node_function<Real> {
    using components = std::array<Real, Dimension>;
    using arguments = std::array<Real, Dimension + Sums + 1>; // The last is the time.

public:
    explicit callable_node_function(F f) : f_(std::move(f)) {}

    void assign(const evaluation<Real>& call, const node_sums<Real>& sums, std::size_t first,
                std::size_t last) const override {
        const auto read = [pitch = sums.pitch](const Real* x, const Real* u, double t,
                                               std::size_t slot) {
            arguments values;
            for (std::size_t c = 0; c < Dimension; ++c)
                values[c] = x[slot * Dimension + c];
            for (std::size_t c = Dimension; c < Dimension + Sums; ++c)
                values[c] = u[(c - Dimension) * pitch + slot];
            values.back() = static_cast<Real>(t);
            return values;
        };
        const auto point = [&read, x = call.x, u = sums.values, t = call.time](std::size_t slot) {
            return read(x, u, t, slot);
        };
        if (call.direction == nullptr)
            return for_each_node(call, first, last, [&](std::size_t slot, std::size_t node) {
                return evaluate(point(slot), node);
            });
        for_each_node(call, first, last, [&](std::size_t slot, std::size_t node) {
            return directional_derivative(
                [&](const arguments& at) { return evaluate(at, node); }, point(slot),
                read(call.direction, sums.tangents, call.time_direction, slot));
        });
    }

private:
    template <class... Leading>
    components call_with(Real t, std::size_t node, const Leading&... leading) const {
        using caller = node_caller<F, Real, Leading...>;
        const auto result =
            caller::template call<caller::template arguments<node_arguments::time>()>(f_, t, node,
                                                                                      leading...);
        static_assert(flat_size<std::decay_t<decltype(result)>> == Dimension,
                      "node dynamics must return a number if the dimension is 1, and a std::array "
                      "of that dimension otherwise");
        return flatten<Real>(result);
    }

    components evaluate(const arguments& at, std::size_t node) const {
        const auto x = to_node_state<Dimension>(at.data());
        if constexpr (Sums == 0)
            return call_with(at.back(), node, x);
        else
            return call_with(at.back(), node, x, to_node_state<Sums>(at.data() + Dimension));
    }

    template <class Compute>
    static void for_each_node(const evaluation<Real>& call, std::size_t first, std::size_t last,
                              Compute&& compute) {
        Real* __restrict out = call.out;
        const auto write = [&](std::size_t slot, std::size_t node) {
            const components values = compute(slot, node);
            for (std::size_t c = 0; c < Dimension; ++c)
                out[slot * Dimension + c] = values[c];
        };
        if (const node_index* nodes = call.layout->nodes())
            for (std::size_t slot = first; slot < last; ++slot)
                write(slot, nodes[slot]);
        else
            for (std::size_t slot = first; slot < last; ++slot)
                write(slot, slot);
    }

    F f_;
};

} // namespace cia_odeint::detail

#endif
