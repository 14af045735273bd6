#ifndef CIA_ODEINT_SYSTEM_DYNAMICS_HPP
#define CIA_ODEINT_SYSTEM_DYNAMICS_HPP

#include <cia_odeint/detail/access.hpp>
#include <cia_odeint/detail/node_value.hpp>
#include <cia_odeint/system/detail/evaluation.hpp>
#include <cia_odeint/system/detail/node_call.hpp>

#include <array>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

namespace cia_odeint {
namespace detail {

/// f_m(x_m, t) for the slots [first, last). Each call overwrites their outputs.
template <class Real>
class node_function {
public:
    virtual ~node_function() = default;
    virtual void assign(const evaluation<Real>& call, Real t, std::size_t first,
                        std::size_t last) const = 0;
    virtual void assign_time_derivative(const evaluation<Real>& call, Real t, std::size_t first,
                                        std::size_t last) const = 0;
};

template <std::size_t Dimension, class Real, class F>
class callable_node_function final : public node_function<Real> {
    using state = node_state<Dimension, Real>;
    using components = std::array<Real, Dimension>;

public:
    explicit callable_node_function(F f) : f_(std::move(f)) {}

    void assign(const evaluation<Real>& call, Real t, std::size_t first,
                std::size_t last) const override {
        if (call.direction == nullptr)
            return for_each_node(call, first, last, [&](std::size_t slot, std::size_t node) {
                return evaluate(read(call.x, slot), t, node);
            });
        for_each_node(call, first, last, [&](std::size_t slot, std::size_t node) {
            return directional_derivative([&](const components& x) { return evaluate(x, t, node); },
                                          read(call.x, slot), read(call.direction, slot));
        });
    }

    void assign_time_derivative(const evaluation<Real>& call, Real t, std::size_t first,
                                std::size_t last) const override {
        using time = std::array<Real, 1>;
        for_each_node(call, first, last, [&](std::size_t slot, std::size_t node) {
            return directional_derivative(
                [&](const time& at) { return evaluate(read(call.x, slot), at[0], node); }, time{t},
                time{1});
        });
    }

private:
    static components read(const Real* values, std::size_t slot) {
        components x;
        for (std::size_t c = 0; c < Dimension; ++c)
            x[c] = values[slot * Dimension + c];
        return x;
    }

    template <class Result>
    static components checked(const Result& result) {
        static_assert(flat_size<Result> == Dimension,
                      "node dynamics must return a number if the dimension is 1, and a std::array "
                      "of that dimension otherwise");
        return flatten<Real>(result);
    }

    components evaluate(const components& values, Real t, std::size_t node) const {
        return checked(call_node<arguments_of<F, state, Real, node_arguments::time>()>(
            f_, to_node_state<Dimension>(values.data()), t, node));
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

template <class Real>
struct dynamics_data {
    std::shared_ptr<const node_function<Real>> function;
    std::vector<bool> is_phase; ///< For each component.

    std::size_t dimension() const { return is_phase.size(); }
};

} // namespace detail

/// What a node does on its own: f_m(x_m, t).
template <class Real = double>
class dynamics {
public:
    /// Marks components as phases, whose size must not loosen the error control.
    dynamics with_phases(const std::vector<std::size_t>& components) const {
        dynamics result = *this;
        for (const std::size_t component : components) {
            if (component >= data_.dimension())
                detail::fail("there is no component ", component, " in a state of dimension ",
                             data_.dimension());
            result.data_.is_phase[component] = true;
        }
        return result;
    }

private:
    friend struct detail::access;

    explicit dynamics(detail::dynamics_data<Real> data) : data_(std::move(data)) {}

    detail::dynamics_data<Real> data_;
};

/// Node dynamics from `f(x)`, `f(x, t)`, `f(x, node)` or `f(x, t, node)`. A second parameter gets
/// the node if it is declared as a whole number, and otherwise the time. x and the result are
/// numbers if `Dimension` is 1, and `std::array`s otherwise. f is called from several threads at
/// once.
template <std::size_t Dimension = 1, class Real = double, class F>
dynamics<Real> make_dynamics(F f) {
    detail::require_real<Real>();
    static_assert(Dimension > 0, "a node's state needs at least one component");
    return detail::access::make<dynamics<Real>>(detail::dynamics_data<Real>{
        std::make_shared<detail::callable_node_function<Dimension, Real, F>>(std::move(f)),
        std::vector<bool>(Dimension)});
}

} // namespace cia_odeint

#endif
