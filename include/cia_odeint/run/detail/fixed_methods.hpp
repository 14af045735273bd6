#ifndef CIA_ODEINT_RUN_DETAIL_FIXED_METHODS_HPP
#define CIA_ODEINT_RUN_DETAIL_FIXED_METHODS_HPP

#include <cia_odeint/run/detail/method.hpp>
#include <cia_odeint/state/parallel_algebra.hpp>
#include <cia_odeint/stepper/extrapolation_stepper.hpp>

#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>

namespace cia_odeint::detail {

template <class Stepper>
class odeint_method final : public fixed_method {
public:
    explicit odeint_method(Stepper stepper = Stepper()) : stepper_(std::move(stepper)) {}

    unsigned short order() const override { return stepper_.order(); }

    void step(derivative_ref f, run_state& x, double t, double dt) override {
        stepper_.do_step(f, x, t, dt);
    }

private:
    Stepper stepper_;
};

class multistep_method final : public fixed_method {
public:
    multistep_method(const network_system<double>& system, double dt) : system_(system), dt_(dt) {}

    unsigned short order() const override { return steps; }

    void step(derivative_ref f, run_state& x, double t, double dt) override {
        if (dt == dt_)
            stepper_.do_step(f, x, t, dt);
        else // Its memory does not suit a last, shorter step.
            boost::numeric::odeint::runge_kutta4<run_state>().do_step(f, x, t, dt);
    }

    bool can_save() const override { return stepper_.is_initialized(); }

    void save(snapshot& into) const override {
        for (std::size_t k = 0; can_save() && k < steps; ++k)
            into.arrays[message("history ", k)] = stepper_.step_storage()[k].m_v.to_vector();
    }

    void load(const snapshot& from) override {
        if (from.arrays.count("history 0") == 0)
            return;
        // Odeint counts a stepper as started only once it has stepped.
        run_state rest = make_state(system_);
        double t = 0;
        const auto still = [](const run_state& x, run_state& dxdt, double /*t*/) { dxdt = x; };
        stepper_.initialize(derivative_ref(still), rest, t, dt_);
        for (std::size_t k = 0; k < steps; ++k)
            stepper_.step_storage()[k].m_v.assign(from[message("history ", k)]);
    }

private:
    static constexpr unsigned short steps = 4;

    network_system<double> system_;
    double dt_;
    adams_bashforth<steps, run_state> stepper_;
};

/// Parts the state into coordinates and momenta.
template <class Stepper>
class symplectic_method final : public fixed_method {
public:
    explicit symplectic_method(const run_system& system) : system_(force_of(system)) {
        parts_.first = parts_.second = make_state(system_.force());
    }

    unsigned short order() const override { return stepper_.order(); }

    void step(derivative_ref /*f*/, run_state& x, double t, double dt) override {
        for (std::size_t node = 0; node < x.node_count(); ++node) {
            parts_.first(node) = x(node, 0);
            parts_.second(node) = x(node, 1);
        }
        stepper_.do_step(std::cref(system_), parts_, t, dt);
        for (std::size_t node = 0; node < x.node_count(); ++node) {
            x(node, 0) = parts_.first(node);
            x(node, 1) = parts_.second(node);
        }
    }

private:
    static const second_order_system<double>& force_of(const run_system& system) {
        if (!system.force)
            fail(
                "a symplectic stepper needs a Hamiltonian model: kuramoto-inertia without damping, "
                "on an undirected network, and not normalised by in-strength");
        if (system.force->force().dimension() != 1 || system.drift.dimension() != 2 ||
            system.resets)
            fail("a symplectic run has one coordinate and its velocity for each node, and no "
                 "resets");
        return *system.force;
    }

    second_order_system<double> system_;
    std::pair<run_state, run_state> parts_;
    Stepper stepper_;
};

class map_method final : public fixed_method {
public:
    map_method(const run_system& system, std::uint64_t steps)
        : map_(system.map), next_(make_state(system.drift)), steps_(steps) {}

    unsigned short order() const override { return 1; }

    void step(derivative_ref /*f*/, run_state& x, double /*t*/, double /*dt*/) override {
        map_(x, next_, steps_++);
        x = next_;
    }

private:
    decltype(run_system::map) map_;
    run_state next_;
    std::uint64_t steps_;
};

} // namespace cia_odeint::detail

#endif
