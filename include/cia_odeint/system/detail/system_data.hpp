#ifndef CIA_ODEINT_SYSTEM_DETAIL_SYSTEM_DATA_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_SYSTEM_DATA_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/pool.hpp>
#include <cia_odeint/state/detail/state_view.hpp>
#include <cia_odeint/system/detail/add_summands.hpp>
#include <cia_odeint/system/detail/node_function.hpp>
#include <cia_odeint/system/detail/summand.hpp>
#include <cia_odeint/system/detail/wanted_result.hpp>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A right-hand side: the nodes' dynamics, which may take some sums, and further sums that add to
/// it.
template <class Real>
class system_data {
public:
    system_data(system_place nodes, dynamics_data<Real> own, summand_list<Real> taken,
                summand_list<Real> more, past<Real>* history = nullptr)
        : place(std::move(nodes)), dynamics(std::move(own)), inputs(std::move(taken)),
          added(std::move(more)), layout(make_layout()), history_(history) {
        require_exact_arithmetic();
        place.scope->together([&] { dynamics.function->require_nodes(place.nodes); });
        has_delays_ = !dynamics.function->past_inputs().empty();
        for_each_summand([&](const summand<Real>& part) {
            has_delays_ = has_delays_ || part.is_delayed || !part.past_inputs.empty();
        });
    }

    const system_place place;
    const dynamics_data<Real> dynamics;
    const summand_list<Real> inputs;
    const summand_list<Real> added;
    const std::shared_ptr<const state_layout> layout;

    bool has_delays() const { return has_delays_; }

    template <class Visit>
    void for_each_summand(Visit&& visit) const {
        for (const summand_list<Real>* list : {&inputs, &added})
            for (const auto& part : *list)
                visit(*part);
    }

    void evaluate(wanted_result what, const state_view<const Real>& x,
                  const state_view<const Real>& direction, const state_view<Real>& out,
                  double t) const {
        latest_evaluation() = {t, layout->nodes, layout->dimension()};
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
                           double t) const {
        layout->scope->together([&] {
            check(x, direction, out);
            // A process without nodes has no array, but must take the others' path.
            const Real nothing = 0;
            const Real* tangent = direction.size > 0 ? direction.values : &nothing;
            evaluation<Real> call{x.values,
                                  what != wanted_result::derivative ? tangent : nullptr,
                                  out.values,
                                  layout->nodes,
                                  layout->dimension(),
                                  layout->dimension(),
                                  x.layout != nullptr ? x.layout->order.get() : &users_,
                                  layout->scope.get(),
                                  t,
                                  what == wanted_result::time_derivative ? 1.0 : 0.0};
            if (x.inner + direction.inner + out.inner > 0)
                run_on_matrices(call, x, direction, out);
            else
                run(call);
            if (layout->is_checked_by_system()) {
                require_finite_values(x.values, x.size, layout.get(), "state", t);
                require_finite_values(out.values, out.size, layout.get(), "derivative", t);
            }
        });
    }

    std::shared_ptr<const state_layout> make_layout() const {
        auto result = std::make_shared<state_layout>();
        *result = {place.nodes, dynamics.is_phase, nullptr, place.source, place.scope};
        const auto require_component = [&](std::size_t count) {
            if (count > dynamics.dimension())
                fail("a coupling uses component ", count - 1,
                     ", but the nodes' states have dimension ", dynamics.dimension());
        };
        for_each_summand([&](const summand<Real>& part) {
            if (part.place.nodes != place.nodes)
                fail("the networks of one system need the same nodes, but have ", place.nodes,
                     " and ", part.place.nodes);
            require_component(part.reads);
            if (part.place.scope->deal_id() != place.scope->deal_id())
                fail("the networks of one system must give each rank the same nodes");
            for (const auto& sum : part.fast)
                if (!result->order)
                    result->order = sum->order();
        });
        for (const auto& part : added)
            require_component(part->writes);
        if (!result->order)
            result->order = std::make_shared<node_order>();
        return result;
    }

    void check(const state_view<const Real>& x, const state_view<const Real>& direction,
               const state_view<Real>& out) const {
        bool is_ours = x.layout == nullptr || x.layout->is_for(place.source);
        for_each_summand([&](const summand<Real>& part) {
            is_ours = is_ours || x.layout->is_for(part.place.source);
        });
        if (!is_ours)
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
        for (const std::size_t width : {x.node_width, direction.node_width, out.node_width})
            if (width != 0 && width != layout->dimension())
                fail("a node's state has ", layout->dimension(),
                     " components, but an element of this vector has ", width);
        require_alike(x, direction);
        require_alike(x, out);
        if (x.size > 0 && (out.values == x.values || out.values == direction.values))
            fail("a system cannot write its result over its argument");
    }

    void run(evaluation<Real> call) const {
        const node_function<Real>& f = *dynamics.function;
        f.require_unchanged();
        if (has_delays_)
            recall(call);
        node_sums<Real> sums;
        const auto assign = [&](std::size_t first, std::size_t last) {
            f.assign(call, sums, first, last);
        };
        const slot_work own = assign;
        if (dynamics.sums == 0)
            return add_summands(added, call, {&own, nullptr});

        // A Jacobian product needs the sums themselves, and then their tangents.
        const auto space = sums_.borrow();
        sums.pitch = round_up(call.nodes, tile_size) + tile_stride - tile_size;
        Real* rows = at_least(*space, call.planes() * dynamics.sums * sums.pitch);
        sums.values = rows;
        sums.tangents = rows + dynamics.sums * sums.pitch;
        for (std::size_t plane = 0; plane < call.planes(); ++plane) {
            evaluation<Real> pass = call;
            pass.direction = plane == 0 ? nullptr : call.direction;
            pass.time_direction = plane == 0 ? 0 : call.time_direction;
            pass.out = rows + plane * dynamics.sums * sums.pitch;
            pass.out_dimension = 1;
            pass.out_pitch = sums.pitch;
            const auto clear = [&](std::size_t first, std::size_t last) {
                for (std::size_t k = 0; k < dynamics.sums; ++k)
                    std::fill_n(pass.out + k * sums.pitch + first, last - first, Real{0});
            };
            const slot_work start = clear;
            add_summands(inputs, pass, {&start, plane + 1 == call.planes() ? &own : nullptr});
        }
        add_summands(added, call, {});
    }

    void recall(evaluation<Real>& call) const {
        if (call.direction != nullptr)
            fail("a system with delays has no Jacobian, and so no implicit stepper");
        if (history_ == nullptr)
            fail("this system has delays, and needs a stepper that keeps their history: wrap yours "
                 "in with_delays");
        call.history = history_;
        history_->recall(call);
    }

    /// Matrices that are stored component by component go through transposed copies.
    void run_on_matrices(evaluation<Real> call, const state_view<const Real>& x,
                         const state_view<const Real>& direction,
                         const state_view<Real>& out) const {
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
        run(call);
        if (call.out != out.values)
            transpose(call.out, call.nodes, call.dimension, out.values);
    }

    past<Real>* history_;
    bool has_delays_ = false;
    node_order users_;
    pool<buffer<Real>> copies_;
    pool<buffer<Real>> sums_;
};

} // namespace cia_odeint::detail

#endif
