#include "steppers.hpp"

#include <cia_odeint/stepper/extrapolation_stepper.hpp>
#include <cia_odeint/stepper/stochastic.hpp>

#include <boost/numeric/odeint.hpp>

#include <iomanip>
#include <type_traits>
#include <utility>

namespace cia_sim {
namespace {

namespace odeint = boost::numeric::odeint;
using system_type = cia::network_system<double>;

/// Any odeint stepper that needs nothing but the system.
template <class Method>
class plain_stepper final : public stepper {
public:
    plain_stepper(system_type system, Method method)
        : system_(std::move(system)), method_(std::move(method)) {}

    bool try_step(state& x, double t, double& dt) override {
        if constexpr (std::is_base_of_v<odeint::controlled_stepper_tag,
                                        typename Method::stepper_category>) {
            const double from = t;
            const bool succeeded = method_.try_step(system_, x, t, dt) == odeint::success;
            taken_ = t - from;
            return succeeded;
        } else {
            method_.do_step(system_, x, t, dt);
            return true;
        }
    }

    double taken(double tried) const override {
        return system_.has_delays() && taken_ < (1 - 1e-9) * tried ? taken_ : tried;
    }

private:
    system_type system_;
    Method method_;
    double taken_ = 0;
};

class adams_bashforth final : public stepper {
public:
    explicit adams_bashforth(const stepper_context& c)
        : system_(c.model.system), dt_(c.options.dt) {}

    bool try_step(state& x, double t, double& dt) override {
        if (dt == dt_)
            method_.do_step(system_, x, t, dt);
        else // The history does not suit a last, shorter step.
            odeint::runge_kutta4<state>().do_step(system_, x, t, dt);
        return true;
    }

    bool can_save() const override { return method_.is_initialized(); }

    void save(cia::checkpoint& into) const override {
        for (std::size_t k = 0; method_.is_initialized() && k < order; ++k)
            into.arrays[text("history ", k)] = method_.step_storage()[k].m_v.to_vector();
    }

    void load(const cia::checkpoint& from) override {
        if (from.arrays.count("history 0") == 0)
            return;
        // Odeint counts a stepper as started only once it has stepped.
        state rest = cia::make_state(system_);
        double t = 0;
        method_.initialize([](const state& x, state& dxdt, double /*t*/) { dxdt = x; }, rest, t,
                           dt_);
        for (std::size_t k = 0; k < order; ++k)
            method_.step_storage()[k].m_v.assign(from.arrays.at(text("history ", k)));
    }

private:
    static constexpr std::size_t order = 4;

    system_type system_;
    double dt_;
    cia::adams_bashforth<order, state> method_;
};

/// Parts the state (theta, velocity) into coordinates and momenta.
template <class Method>
class symplectic_stepper final : public stepper {
public:
    explicit symplectic_stepper(const cia::hamiltonian_mean_field<double>& system)
        : system_(system),
          parts_(cia::make_state(system.force()), cia::make_state(system.force())) {}

    bool try_step(state& x, double t, double& dt) override {
        for (std::size_t node = 0; node < x.node_count(); ++node) {
            parts_.first(node) = x(node, 0);
            parts_.second(node) = x(node, 1);
        }
        method_.do_step(std::cref(system_), parts_, t, dt);
        for (std::size_t node = 0; node < x.node_count(); ++node) {
            x(node, 0) = parts_.first(node);
            x(node, 1) = parts_.second(node);
        }
        return true;
    }

private:
    cia::hamiltonian_mean_field<double> system_;
    std::pair<state, state> parts_;
    Method method_;
};

class map_stepper final : public stepper {
public:
    explicit map_stepper(const stepper_context& c)
        : map_(c.model.map.value()), next_(cia::make_state(c.model.system)), step_(c.steps_taken) {}

    bool try_step(state& x, double /*t*/, double& /*dt*/) override {
        map_(x, next_, step_++);
        x = next_;
        return true;
    }

private:
    cia::bornholdt_rohlf<double> map_;
    state next_;
    std::size_t step_;
};

/// Any of these with fixed steps, as `with_resets` takes it.
struct as_odeint_stepper {
    using state_type = state;
    using deriv_type = state;
    using value_type = double;
    using time_type = double;
    using stepper_category = odeint::stepper_tag;

    std::unique_ptr<stepper> inner;

    void do_step(const system_type& /*system*/, state& x, double t, double dt) const {
        inner->try_step(x, t, dt);
    }
};

template <class Method>
std::unique_ptr<stepper> drive(const stepper_context& c, Method method) {
    auto delayed = cia::with_delays(std::move(method), c.past);
    return std::make_unique<plain_stepper<decltype(delayed)>>(c.model.system, std::move(delayed));
}

template <class Method>
std::unique_ptr<stepper> fixed(const stepper_context& c) {
    return drive(c, Method());
}

template <class Method>
std::unique_ptr<stepper> controlled(const stepper_context& c) {
    return drive(c, odeint::make_controlled<Method>(c.options.tolerance, c.options.tolerance));
}

std::unique_ptr<stepper> bulirsch_stoer(const stepper_context& c) {
    return drive(c, odeint::bulirsch_stoer<state>(c.options.tolerance, c.options.tolerance));
}

template <class Method>
std::unique_ptr<stepper> stochastic(const stepper_context& c) {
    if (c.model.has_own_noise())
        return drive(c, Method(c.model.instance->noise(), c.options.input.seed, c.steps_taken));
    return drive(c, Method(c.noise, c.options.input.seed, c.steps_taken));
}

template <class Method>
std::unique_ptr<stepper> symplectic(const stepper_context& c) {
    if (!c.model.hamiltonian)
        refuse("a symplectic stepper needs a Hamiltonian model: kuramoto-inertia without damping, "
               "on an undirected network, and not normalised by in-strength");
    return std::make_unique<symplectic_stepper<Method>>(*c.model.hamiltonian);
}

template <class Own>
std::unique_ptr<stepper> own(const stepper_context& c) {
    return std::make_unique<Own>(c);
}

const std::vector<stepper_choice>& all_steppers() {
    static const std::vector<stepper_choice> steppers{
        {"euler", "explicit, fixed step, order 1; Euler-Maruyama with noise", false, 1,
         fixed<odeint::euler<state>>},
        {"rk4", "explicit, fixed step, order 4", false, 4, fixed<odeint::runge_kutta4<state>>},
        {"dopri5", "explicit, adaptive, order 5", true, 6,
         controlled<odeint::runge_kutta_dopri5<state>>},
        {"bulirsch-stoer", "extrapolation, adaptive", true, 20, bulirsch_stoer},
        {"adams-bashforth", "multistep, fixed step, order 4", false, 1, own<adams_bashforth>},
        {"verlet", "symplectic, fixed step, order 2", false, 1,
         symplectic<odeint::velocity_verlet<state>>},
        {"symplectic-rkn", "symplectic, fixed step, order 4", false, 6,
         symplectic<odeint::symplectic_rkn_sb3a_mclachlan<state>>},
        {"rosenbrock4", "implicit, adaptive, order 4; for small networks", true, 200,
         make_rosenbrock4},
        {"implicit-euler", "implicit, fixed step, order 1; for small networks", false, 200,
         make_implicit_euler},
        {"euler-maruyama", "stochastic, fixed step", false, 1,
         stochastic<cia::euler_maruyama<state>>},
        {"heun", "stochastic, fixed step", false, 2, stochastic<cia::stochastic_heun<state>>}};
    return steppers;
}

} // namespace

const stepper_choice& choose_stepper(const std::string& name, bool is_map, bool has_noise,
                                     bool has_resets, bool rounds_delays) {
    static const stepper_choice map{"map", "", false, 1, own<map_stepper>};
    const std::string wanted = name.empty()
                                   ? (has_noise || has_resets || rounds_delays ? "heun" : "dopri5")
                               : has_noise && name == "euler" ? "euler-maruyama"
                                                              : name;
    const stepper_choice& choice = choose(all_steppers(), wanted, "stepper");
    if (is_map)
        return map;
    if (has_noise && wanted != "heun" && wanted != "euler-maruyama")
        refuse("the stepper ", name, " cannot add noise; use heun or euler-maruyama");
    if (has_resets && (choice.adaptive || wanted == "adams-bashforth"))
        refuse("the model's \"when\" needs single steps of a fixed length, which ", name,
               " does not take; use heun, euler or rk4");
    return choice;
}

std::unique_ptr<stepper> make_stepper(const stepper_choice& choice,
                                      const stepper_context& context) {
    if (context.model.system.has_delays() &&
        (choice.name == "adams-bashforth" || choice.name == "rosenbrock4" ||
         choice.name == "implicit-euler"))
        refuse("the stepper ", choice.name, " cannot take delays; use euler, heun, rk4 or dopri5");
    std::unique_ptr<stepper> made = choice.make(context);
    if (!context.model.has_resets())
        return made;
    auto resetting =
        cia::with_resets(as_odeint_stepper{std::move(made)}, context.model.instance->resets());
    return std::make_unique<plain_stepper<decltype(resetting)>>(context.model.system,
                                                                std::move(resetting));
}

std::string stepper_help() {
    std::string help = "Steppers:";
    for (const stepper_choice& one : all_steppers())
        help += text("\n  ", std::left, std::setw(23), one.name, one.description);
    return help;
}

} // namespace cia_sim
