#ifndef CIA_ODEINT_SYSTEM_DETAIL_SYSTEM_DATA_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_SYSTEM_DATA_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/pool.hpp>
#include <cia_odeint/state/detail/state_view.hpp>
#include <cia_odeint/system/detail/summand.hpp>
#include <cia_odeint/system/detail/wanted_result.hpp>
#include <cia_odeint/system/dynamics.hpp>
#include <cia_odeint/system/term.hpp>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A right-hand side: the nodes' own dynamics, to which each summand adds.
template <class Real>
class system_data {
public:
    system_data(dynamics_data<Real> own, summand_list<Real> parts)
        : dynamics(std::move(own)), summands(std::move(parts)), layout(make_layout()) {
        require_exact_arithmetic();
    }

    const dynamics_data<Real> dynamics;
    const summand_list<Real> summands;
    const std::shared_ptr<const state_layout> layout;

    void evaluate(wanted_result what, const state_view<const Real>& x,
                  const state_view<const Real>& direction, const state_view<Real>& out,
                  Real t) const {
        latest_evaluation() = {static_cast<double>(t), layout->nodes, layout->dimension()};
        std::exception_ptr failure = x.failure();
        try {
            if (!failure)
                evaluate_together(what, x, direction, out, t);
        } catch (const domain_error&) {
            if (x.trial == nullptr)
                throw;
            failure = std::current_exception();
        }
        if (out.trial != nullptr)
            *out.trial = failure;
        else if (failure)
            std::rethrow_exception(failure);
        if (failure)
            std::fill_n(out.values, out.size, std::numeric_limits<Real>::quiet_NaN());
    }

private:
    void evaluate_together(wanted_result what, const state_view<const Real>& x,
                           const state_view<const Real>& direction, const state_view<Real>& out,
                           Real t) const {
        layout->scope->together([&] {
            check(x, direction, out);
            // A process without nodes has no array, but must take the others' path.
            const Real nothing = 0;
            const Real* tangent = direction.size > 0 ? direction.values : &nothing;
            evaluation<Real> call{x.values,
                                  what == wanted_result::jacobian_product ? tangent : nullptr,
                                  out.values,
                                  layout->nodes,
                                  layout->dimension(),
                                  layout->dimension(),
                                  x.layout != nullptr ? x.layout->order.get() : &users_,
                                  layout->scope.get()};
            if (x.inner + direction.inner + out.inner > 0)
                run_on_matrices(what, call, x, direction, out, t);
            else
                run(what, call, t);
            if (layout->is_checked_by_system()) {
                require_finite_values(x.values, x.size, layout.get(), "state", t);
                require_finite_values(out.values, out.size, layout.get(), "derivative", t);
            }
        });
    }

    std::shared_ptr<const state_layout> make_layout() const {
        const summand<Real>& first = *summands.front();
        auto result = std::make_shared<state_layout>();
        *result = {first.nodes, dynamics.is_phase, nullptr, first.source, first.scope};
        for (const auto& one : summands) {
            const summand<Real>& part = *one;
            if (part.nodes != first.nodes)
                fail("the networks of one system need the same nodes, but have ", first.nodes,
                     " and ", part.nodes);
            if (part.dimension > dynamics.dimension())
                fail("a coupling uses component ", part.dimension - 1,
                     ", but the nodes' states have dimension ", dynamics.dimension());
            if (part.scope->deal_id() != first.scope->deal_id())
                fail("the networks of one system must give each rank the same nodes");
            for (const auto& sum : part.fast)
                if (!result->order)
                    result->order = sum->order();
        }
        if (!result->order)
            result->order = std::make_shared<node_order>();
        return result;
    }

    void check(const state_view<const Real>& x, const state_view<const Real>& direction,
               const state_view<Real>& out) const {
        const auto made_for = [&](const auto& part) { return x.layout->is_for(part->source); };
        if (x.layout != nullptr && std::none_of(summands.begin(), summands.end(), made_for))
            fail("this state was made for another network; convert it with "
                 "make_state(system, state.to_vector())");
        if (!layout->scope->is_whole() && x.layout == nullptr && !x.is_share)
            fail("a distributed system needs a state from make_state, or an odeint::mpi_state: "
                 "with a plain container each rank would choose its own steps");
        for (const std::size_t size : {x.size, direction.size, out.size})
            if (size != layout->size())
                fail("the system needs ", layout->size(), " values, ", layout->dimension(),
                     " for each of ", layout->nodes, " nodes, but ",
                     x.size == size ? "the state has " : "the other argument has ", size);
        require_alike(x, direction);
        require_alike(x, out);
        if (x.size > 0 && (out.values == x.values || out.values == direction.values))
            fail("a system cannot write its result over its argument");
    }

    void run(wanted_result what, const evaluation<Real>& call, Real t) const {
        const node_function<Real>& f = *dynamics.function;
        if (what == wanted_result::time_derivative)
            return f.assign_time_derivative(call, t, 0, call.nodes);
        const auto own = [&](std::size_t first, std::size_t last) {
            f.assign(call, t, first, last);
        };
        const slot_work start = own;
        node_stages stages{&start, nullptr};
        for (const auto& part : summands)
            for (const auto& sum : part->fast)
                sum->add_between(call, std::exchange(stages, {}));
    }

    /// Matrices that are stored component by component go through transposed copies.
    void run_on_matrices(wanted_result what, evaluation<Real> call, const state_view<const Real>& x,
                         const state_view<const Real>& direction, const state_view<Real>& out,
                         Real t) const {
        const auto space = copies_.borrow();
        Real* free = at_least(*space, 3 * x.size);
        const auto transpose = [](const Real* from, std::size_t rows, std::size_t columns,
                                  Real* to) {
            for (std::size_t i = 0; i < rows; ++i)
                for (std::size_t j = 0; j < columns; ++j)
                    to[j * rows + i] = from[i * columns + j];
            return to;
        };
        if (is_by_component(x, call.nodes))
            call.x = transpose(x.values, call.dimension, call.nodes, free);
        if (call.direction != nullptr && is_by_component(direction, call.nodes))
            call.direction = transpose(direction.values, call.dimension, call.nodes, free + x.size);
        if (is_by_component(out, call.nodes))
            call.out = free + 2 * x.size;
        run(what, call, t);
        if (call.out != out.values)
            transpose(call.out, call.nodes, call.dimension, out.values);
    }

    node_order users_;
    pool<buffer<Real>> copies_;
};

} // namespace cia_odeint::detail

#endif
